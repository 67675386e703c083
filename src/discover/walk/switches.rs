//! Variables that are read while undefined: which of them are switches that a user may set.
//!
//! Any variable can be given with `-D`. But most that are undefined belong to another platform,
//! or are the project's own and merely not set on this path, and those are no use to offer.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::Walk;
use crate::discover::symbolic::Val;
use crate::discover::syntax::{self, BlockKind, Command, Piece, Statement};
use crate::model::Comparison;

/// Words in the names of variables that systems, toolchains and SDKs set.
const PLATFORM_WORDS: &[&str] = &[
    "AIX",
    "AMIGA",
    "ANDROID",
    "APPLE",
    "ARDUINO",
    "BEOS",
    "BORLAND",
    "BSD",
    "BSDI",
    "CYGWIN",
    "DARWIN",
    "DJGPP",
    "DOS",
    "DRAGONFLY",
    "EMSCRIPTEN",
    "ESP",
    "FREEBSD",
    "FUCHSIA",
    "GHSMULTI",
    "HAIKU",
    "HPUX",
    "HURD",
    "IDF",
    "IOS",
    "IRIX",
    "LINUX",
    "MACOS",
    "MACOSX",
    "MINGW",
    "MSVC",
    "MSYS",
    "N3DS",
    "NETBSD",
    "NGAGE",
    "NGAGESDK",
    "NINTENDO",
    "OHOS",
    "OPENBSD",
    "OS2",
    "OSX",
    "PICO",
    "PS2",
    "PSP",
    "QNX",
    "QNXNTO",
    "RISCOS",
    "SKBUILD",
    "SOLARIS",
    "SUNOS",
    "TVOS",
    "UNIX",
    "VCPKG",
    "VISIONOS",
    "VITA",
    "VXWORKS",
    "WASI",
    "WATCHOS",
    "WATCOM",
    "WIN",
    "WINCE",
    "WINDOWS",
    "WINRT",
    "XCODE",
    "ZEPHYR",
    "CONAN",
    "GCC",
    "CLANG",
];
/// First words of the names of CMake's own variables and of results.
const OTHER_FIRST_WORDS: [&str; 10] =
    ["CMAKE", "CPACK", "CTEST", "PROJECT", "ARG", "ARGS", "ARGV", "ARGN", "ARGC", "IS"];
/// What a condition is left with when a variable in it is empty.
const KEYWORDS: [&str; 10] =
    ["AND", "OR", "NOT", "DEFINED", "EXISTS", "COMMAND", "POLICY", "TARGET", "MATCHES", "IN_LIST"];
const RESULT_WORDS: [&str; 5] = ["HAVE", "HAS", "FOUND", "POPULATED", "INCLUDED"];
const RESULT_ENDINGS: [&str; 12] = [
    "LIBRARY",
    "LIBRARIES",
    "LIBS",
    "LIB",
    "DIRS",
    "EXECUTABLE",
    "VERSION",
    "SOURCES",
    "CFLAGS",
    "LDFLAGS",
    "LOADED",
    "INCLUDES",
];
/// How `find_package()` passes its arguments to a find module.
const FIND_PACKAGE_ARGUMENTS: [&str; 4] =
    ["_FIND_REQUIRED", "_FIND_QUIETLY", "_FIND_VERSION", "_FIND_COMPONENTS"];
/// With one of these, a name is a switch whatever platform it mentions.
const VERBS: [&str; 9] =
    ["WITH", "WITHOUT", "ENABLE", "DISABLE", "BUILD", "SKIP", "FORCE", "ALLOW", "PLUGIN"];

#[derive(Default)]
pub struct Switches {
    /// A condition is being evaluated.
    pub is_testing: bool,
    /// A condition has read something that nothing defined.
    pub met_undefined: bool,
    /// The `<n>` of each `CMAKE_MATCH_<n>` that some file reads, so that it is worth setting.
    /// `None` stands for `CMAKE_MATCH_COUNT`.
    pub captures_read: BTreeSet<Option<usize>>,
    /// Names that some file declares as cache entries, whether that is reached or not.
    declared: FxHashSet<Val>,
    /// Names that are assigned only as in `if(NOT DEFINED X) set(X default)`, so far.
    defaulted: FxHashSet<Val>,
}

fn names_a_platform(name: &str) -> bool {
    let mut words = name.split('_');
    words.any(|word| {
        let mut rests = PLATFORM_WORDS.iter().filter_map(|known| word.strip_prefix(known));
        rests.any(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
    })
}

pub fn looks_like_a_switch(name: &str) -> bool {
    let words: Vec<&str> = name.split('_').collect();
    let (first, last) = (words[0], words[words.len() - 1]);
    let is_shouted = |word: &str| word.len() > 1 && !word.contains(|c: char| c.is_lowercase());
    let has_verb = words.iter().any(|word| VERBS.contains(word));
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && (is_shouted(name) || has_verb)
        && !KEYWORDS.contains(&name)
        && Comparison::parse(name).is_none()
        && !OTHER_FIRST_WORDS.contains(&first.trim_end_matches(|c: char| c.is_ascii_digit()))
        && !FIND_PACKAGE_ARGUMENTS.iter().any(|infix| name.contains(infix))
        && !words.iter().any(|word| RESULT_WORDS.contains(word))
        && (has_verb
            || !(RESULT_ENDINGS.contains(&last)
                || name.ends_with("_INCLUDE_DIR")
                || names_a_platform(name)))
}

impl Walk<'_> {
    /// Notes what a file assigns and declares anywhere, also on paths that are never taken.
    pub(super) fn survey(&mut self, body: &[Statement]) {
        let mut defaults: Vec<*const Command> = Vec::new();
        syntax::each_statement(body, &mut |statement| {
            for word in statement
                .heads()
                .flat_map(|head| &head.words)
                .filter(|word| word.text.contains('_'))
            {
                for rest in word.text.split("CMAKE_MATCH_").skip(1) {
                    match rest.bytes().next() {
                        Some(digit @ b'0'..=b'9') => {
                            _ = self.switches.captures_read.insert(Some(usize::from(digit - b'0')))
                        }
                        _ => self.switches.captures_read.extend((0..10).map(Some).chain([None])),
                    }
                }
            }
            match statement {
                Statement::Block(BlockKind::If, clauses) => {
                    let calls = clauses[0].body.iter().map(Statement::head);
                    let calls = calls.filter(|call| gives_default(&clauses[0].head, call));
                    defaults.extend(calls.map(std::rc::Rc::as_ptr));
                }
                Statement::Block(..) => {}
                Statement::Call(command) => {
                    self.survey_results(command);
                    let index = usize::from(matches!(&*command.name, "list" | "string" | "math"));
                    let Some(name) = command.words.get(index).and_then(syntax::Word::literal)
                    else {
                        return;
                    };
                    let is_entry = || {
                        command.words.iter().any(|word| &*word.text == "CACHE")
                            && !command.words.iter().any(|word| &*word.text == "INTERNAL")
                    };
                    let names = match &*command.name {
                        "option" | "cmake_dependent_option" => &mut self.switches.declared,
                        "set" if is_entry() => &mut self.switches.declared,
                        "set" if defaults.contains(&std::rc::Rc::as_ptr(command)) => {
                            &mut self.switches.defaulted
                        }
                        "set" | "list" | "string" | "math" | "find_library" | "find_path"
                        | "find_program" => &mut self.findings.assigned,
                        _ => return,
                    };
                    names.insert(self.values.text(name));
                }
            }
        });
    }

    /// Notes the results of checks, and the endings of names like `${option}_DESCRIPTION`.
    fn survey_results(&mut self, command: &Command) {
        if command.name.starts_with("check_") {
            for name in command.words.iter().filter_map(syntax::Word::literal) {
                self.findings.assigned.insert(self.values.text(name));
            }
        } else if let ("set", Some(name)) = (&*command.name, command.words.first())
            && let Some([Piece::Reference(..), Piece::Text(ending)]) = name.pieces.as_deref()
            && !command.words.iter().any(|word| &*word.text == "CACHE")
            && !self.findings.assigned_endings.contains(ending)
        {
            self.findings.assigned_endings.push(ending.clone());
        }
    }

    pub(super) fn note_assignment(&mut self, name: Val) {
        self.allowance.effects += usize::from(self.inputs.contains_key(&name));
        self.allowance.note_assignment(name);
        if !self.switches.defaulted.contains(&name) {
            self.findings.assigned.insert(name);
        }
    }

    /// The value of a variable that is neither in the cache nor, on all of this path, in scope.
    pub(super) fn undefined(&mut self, name: Val, was_never_set: bool) -> Val {
        let Some(text) = self.values.as_text(name) else { return Val::UNSET };
        let is_offered = self.switches.declared.contains(&name) || &*text == "CMAKE_BUILD_TYPE";
        if !is_offered {
            let is_own = self.findings.assigned.contains(&name);
            if let Some(value) = self.cmake_variable(name, &text) {
                return value;
            } else if (!is_own
                || text.ends_with("_FOUND")
                || text.contains("_LIBRAR")
                || text.contains("_INCLUDE_DIR")
                || text.contains("_VERSION"))
                && let Some(value) = self.package_result(name, &text)
            {
                return value;
            }
            let is_unheard_of = was_never_set && !is_own && self.switches.is_testing;
            self.switches.met_undefined |= is_unheard_of;
            // A single word that is not spelled out here is more likely a value than a name.
            let is_name = || {
                text.contains('_')
                    || self
                        .site
                        .command
                        .words
                        .iter()
                        .any(|word| word.reference().unwrap_or(&word.text) == &*text)
            };
            if !is_unheard_of
                || !looks_like_a_switch(&text)
                || !is_name()
                || self.findings.is_assigned(name, &text)
            {
                let is_cmakes = names_a_platform(&text)
                    || text.starts_with("CMAKE_")
                    || text.starts_with("ARG");
                let may_be_set = was_never_set && !is_own && !is_cmakes && is_name();
                return if may_be_set { self.unheard_of(name) } else { Val::UNSET };
            }
        }
        let input = self.input(name, None);
        self.findings.switches.push((input, self.location_of(&text)));
        self.read_cached(name)
    }

    /// Notes a read of an entry that was given to CMake but that the project may never declare.
    pub(super) fn note_given(&mut self, input: crate::discover::logic::InputId) {
        self.findings.switches.push((input, self.location_of(&self.values.input(input).name)));
    }
}

/// Whether `call` is the `set(X ...)` of an `if(NOT X)`, `if(NOT DEFINED X)` or `if(X STREQUAL "")`.
fn gives_default(condition: &Command, call: &Command) -> bool {
    let Some(name) = call.words.first().filter(|_| &*call.name == "set") else { return false };
    let words: Vec<&str> =
        condition.words.iter().map(|word| word.reference().unwrap_or(&word.text)).collect();
    matches!(words[..], ["NOT", read] | ["NOT", "DEFINED", read] | [read, "STREQUAL", ""] if *read == *name.text)
}

#[cfg(test)]
mod tests {
    use super::looks_like_a_switch;

    #[test]
    fn platforms_results_and_locals_are_no_switches() {
        for name in
            ["WITHOUT_X", "COVERAGE", "Foo_ENABLE_BAR", "WITH_MSVC_RUNTIME", "CLIENT_PLUGIN_ZLIB"]
        {
            assert!(looks_like_a_switch(name), "{name}");
        }
        for name in [
            "WIN32",
            "MSVC14",
            "ESP_PLATFORM",
            "HAVE_X",
            "ZLIB_FOUND",
            "ZLIB_FIND_REQUIRED",
            "_X",
            "result",
            "ARGV1",
            "CMAKE_X",
        ] {
            assert!(!looks_like_a_switch(name), "{name}");
        }
    }
}
