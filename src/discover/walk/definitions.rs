//! The functions and macros that the project has defined.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Walk;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::stack::{Bindings, Listfile};
use crate::discover::state::unread::{self, Footprint, UnreadCode};
use crate::discover::state::{Context, Policies, State, arguments};
use crate::discover::symbolic::Val;
use crate::discover::syntax::{self, BlockKind, Body, Clause};

pub struct Definition {
    pub is_macro: bool,
    pub parameters: Vec<(Rc<str>, Val)>,
    pub body: Body,
    pub file: Rc<Listfile>,
    pub line: u32,
    pub policies: Policies,
    /// Of the macro that it was defined in, whose arguments are part of its text.
    pub bindings: Option<Bindings>,
    /// How many commands unread code had defined before it.
    pub since: usize,
    /// It reads `ARGC` or `ARGV<n>`.
    pub counts_arguments: bool,
    /// It reads `CMAKE_CURRENT_FUNCTION` or the like.
    pub asks_for_itself: bool,
}

type Guarded = Vec<(Guard, Rc<Definition>)>;

#[derive(Default)]
pub struct Definitions {
    /// Of those whose guards hold, the last counts.
    by_name: FxHashMap<Box<str>, Guarded>,
    /// The calls that are running, with their paths.
    pub active: Guarded,
}

impl Definition {
    /// A file that is included again defines the same commands again.
    fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.body, &other.body) && self.bindings == other.bindings
    }
}

impl Definitions {
    pub fn has(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// The definitions that count on this path, each with the part of it where it does, and the
    /// part where none does.
    pub fn here(&self, s: &mut State, name: &str) -> (Guarded, Guard) {
        let (mut found, mut rest): (Guarded, _) = (Vec::new(), Guard::ALWAYS);
        for (when, definition) in self.by_name.get(name).into_iter().flatten().rev() {
            let when = s.here(*when);
            let here = s.and(rest, when);
            rest = s.and(rest, !when);
            match found.last_mut() {
                Some((same, other)) if other.is_same(definition) => *same = s.or(*same, here),
                _ => found.extend((here != Guard::NEVER).then(|| (here, definition.clone()))),
            }
            if rest == Guard::NEVER {
                break;
            }
        }
        (found, rest)
    }

    fn add(&mut self, s: &mut State, name: &str, definition: Rc<Definition>) {
        let mut definitions = self.by_name.remove(name).unwrap_or_default();
        if definitions.last().is_some_and(|(_, other)| !other.is_same(&definition)) {
            self.by_name.insert(format!("_{name}").into(), definitions.clone());
        }
        // The latest stays apart, as it is most often the one that covers the next call.
        if let [.., (older, first), (newer, second)] = &mut definitions[..]
            && first.is_same(&definition)
            && second.is_same(&definition)
        {
            *older = s.values.logic.widen(*older, *newer);
            definitions.pop();
        }
        definitions.push((s.path, definition));
        self.by_name.insert(name.into(), definitions);
    }
}

/// Whether a body counts its arguments, and whether it asks which function it is.
fn reads(body: &Body) -> (bool, bool) {
    let (mut counts, mut asks) = (false, false);
    syntax::each_statement(body, &mut |statement| {
        for word in statement.heads().flat_map(|head| &head.words) {
            counts |= word.text.split("ARG").skip(1).any(|rest| {
                rest.starts_with('C')
                    || rest.starts_with("NC")
                    || rest.starts_with('V') && !matches!(&rest[1..], "" | "}")
            });
            asks |= word.text.contains("CMAKE_CURRENT_FUNCTION");
        }
    });
    (counts, asks)
}

pub fn define(w: &mut Walk, kind: BlockKind, clause: &Clause) {
    let arguments = arguments::of(w, &clause.head.words);
    let Some((name, parameters)) = arguments.split_first() else {
        return w.reject_arguments(&[], "it has no name");
    };
    let (counts_arguments, asks_for_itself) = reads(&clause.body);
    let names = arguments::outline(w, parameters);
    let definition = Rc::new(Definition {
        is_macro: kind == BlockKind::Macro,
        parameters: names.into_iter().map(|name| (name.clone(), w.values.text(&name))).collect(),
        body: clause.body.clone(),
        file: w.stack.site.file.clone(),
        line: clause.head.line,
        policies: w.policies.inner(w.path),
        bindings: w.stack.frame.bindings.clone(),
        since: w.unread().command_count(),
        counts_arguments,
        asks_for_itself,
    });
    w.each_case(&[*name], |w, words, _| match words {
        [name] if *name != arguments::UNKNOWN => {
            w.definitions.add(&mut w.state, &name.to_ascii_lowercase(), definition.clone())
        }
        _ => {
            let footprint = Footprint { defines_any_command: true, ..Footprint::default() };
            unread::note_here(w, UnreadCode::Other, Unknown::intricate(), &footprint);
        }
    });
}
