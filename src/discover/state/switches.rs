//! Variables that are read while undefined: which of them are switches that a user may set.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{State, cache};
use crate::discover::data::names::looks_like_a_switch;
use crate::discover::symbolic::Val;
use crate::discover::syntax::{self, BlockKind, Command, Piece, Statement, Word};
use crate::discover::table::output_positions;

#[derive(Default)]
pub struct Switches {
    /// A condition is being evaluated.
    pub(super) is_testing: bool,
    /// The `<n>` of each `CMAKE_MATCH_<n>` that some file reads, so that it is worth setting.
    /// `None` stands for `CMAKE_MATCH_COUNT`.
    captures_read: BTreeSet<Option<usize>>,
    /// Names that some file declares as cache entries, whether that is reached or not.
    declared: FxHashSet<Val>,
    /// Names that are assigned only as in `if(NOT DEFINED X) set(X default)`, so far.
    defaulted: FxHashSet<Val>,
    /// Names whose spelling has shown that they are no switches.
    others: FxHashSet<Val>,
}

impl Switches {
    pub fn captures_read(&self) -> &BTreeSet<Option<usize>> {
        &self.captures_read
    }

    pub fn is_declared(&self, name: Val) -> bool {
        self.declared.contains(&name)
    }

    pub fn is_defaulted(&self, name: Val) -> bool {
        self.defaulted.contains(&name)
    }

    fn note_captures(&mut self, word: &Word) {
        for rest in word.text.split("CMAKE_MATCH_").skip(1) {
            match rest.bytes().next() {
                Some(digit @ b'0'..=b'9') => {
                    self.captures_read.insert(Some(usize::from(digit - b'0')));
                }
                _ => self.captures_read.extend((0..10).map(Some).chain([None])),
            }
        }
    }
}

/// Says whether a condition is being evaluated, and returns what was said before.
pub fn set_testing(s: &mut State, is_testing: bool) -> bool {
    std::mem::replace(&mut s.switches.is_testing, is_testing)
}

/// Notes what a file reads, assigns and declares anywhere, also on paths that are never taken.
pub fn scan(s: &mut State, body: &[Statement], reads_captures: bool, is_projects: bool) {
    let mut defaults: Vec<*const Command> = Vec::new();
    let mut defined: Vec<String> = Vec::new();
    syntax::each_statement(body, &mut |statement| {
        if let ("macro" | "function", Some(name)) =
            (&*statement.head().name, statement.head().words.first())
        {
            defined.push(name.text.to_ascii_lowercase());
        }
        if reads_captures {
            let words = statement.heads().flat_map(|head| &head.words);
            words.for_each(|word| s.switches.note_captures(word));
        }
        match statement {
            Statement::Block(BlockKind::If, clauses) if is_projects => {
                let calls = clauses[0].body.iter().map(Statement::head);
                let calls = calls.filter(|call| gives_default(&clauses[0].head, call));
                let is_optional = clauses[0].head.words.iter().any(|word| &*word.text == "DEFINED");
                for call in calls {
                    defaults.push(Arc::as_ptr(call));
                    let name = call.words[0].literal().filter(|_| is_optional);
                    s.findings.optional.extend(name.map(|name| s.values.text(name)));
                }
            }
            Statement::Call(command) if is_projects => {
                // The body of the file's own check_foo() tells what that assigns.
                if defined.iter().all(|name| **name != *command.name) {
                    scan_results(s, command);
                }
                scan_call(s, command, defaults.contains(&Arc::as_ptr(command)));
            }
            _ => {}
        }
    });
}

fn scan_call(s: &mut State, command: &Command, is_default: bool) {
    let Some(name) = command.words.first().filter(|word| word.pieces.is_none()) else { return };
    let has = |keyword: &str| command.words.iter().any(|word| *word.text == *keyword);
    let names = match &*command.name {
        "option" | "cmake_dependent_option" => &mut s.switches.declared,
        "set" if has("CACHE") && !has("INTERNAL") => &mut s.switches.declared,
        "set" if is_default => &mut s.switches.defaulted,
        "set" | "find_library" | "find_path" | "find_program" => &mut s.findings.assigned,
        "list" | "string" | "math" | "file" | "get_filename_component" | "get_property" => {
            let words: Vec<&str> = command.words.iter().map(|word| &*word.text).collect();
            let outputs = output_positions(&command.name, &words).into_iter();
            for name in outputs.filter_map(|at| command.words.get(at)?.literal()) {
                s.findings.assigned.insert(s.values.text(name));
            }
            return;
        }
        _ => return,
    };
    names.insert(s.values.text(&name.text));
}

/// Notes the results of checks, and the endings of names like `${option}_DESCRIPTION`.
fn scan_results(s: &mut State, command: &Command) {
    if command.name.starts_with("check_") {
        for name in command.words.iter().filter_map(Word::literal) {
            s.findings.assigned.insert(s.values.text(name));
        }
    } else if let ("set", Some(name)) = (&*command.name, command.words.first())
        && let Some([Piece::Reference(..), Piece::Text(ending)]) = name.pieces.as_deref()
        && !command.words.iter().any(|word| &*word.text == "CACHE")
        && !s.findings.assigned_endings.contains(ending)
    {
        s.findings.assigned_endings.push(ending.clone());
    }
}

/// The value of a variable that is neither in the cache nor, on all of this path, in scope.
/// `bound` is the normal variable on all paths.
pub(super) fn undefined(s: &mut State, name: Val, bound: Val) -> Val {
    let Some(text) = s.values.as_text(name) else { return Val::UNSET };
    let is_offered = s.switches.is_declared(name) || &*text == "CMAKE_BUILD_TYPE";
    // A single word that is not spelled out here is more likely a value than a name.
    let is_spelled = |word: &Word| word.reference().unwrap_or(&word.text) == &*text;
    let is_switch = || {
        s.switches.is_testing
            && !s.stack.is_in_cmakes_file()
            && (bound == Val::UNSET || s.unread.is_guess(name))
            && (!s.findings.assigned.contains(&name) || s.findings.optional.contains(&name))
            && (text.contains('_') || s.stack.site.command.words.iter().any(is_spelled))
            && !s.switches.others.contains(&name)
    };
    if !is_offered && !is_switch() {
        return Val::UNSET;
    } else if !is_offered && (!looks_like_a_switch(&text) || s.findings.is_internal(name, &text)) {
        s.switches.others.insert(name);
        return Val::UNSET;
    }
    cache::open_undeclared(s, name);
    s.read_cached(name)
}

/// Whether `call` is the `set(X ...)` of an `if(NOT X)`, `if(NOT DEFINED X)` or `if(X STREQUAL
/// "")`.
fn gives_default(condition: &Command, call: &Command) -> bool {
    let Some(name) = call.words.first().filter(|_| &*call.name == "set") else { return false };
    let mut words = condition.words.iter().map(|word| word.reference().unwrap_or(&word.text));
    match [(); 4].map(|()| words.next()) {
        [Some("NOT"), Some(read), None, _]
        | [Some("NOT"), Some("DEFINED"), Some(read), None]
        | [Some(read), Some("STREQUAL"), Some(""), None] => *read == *name.text,
        _ => false,
    }
}
