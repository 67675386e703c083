//! Compilers, and the checks that are made with them.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{World, searches};
use crate::discover::data::commands::{self, Language};
use crate::discover::findings::Cause;
use crate::discover::logic::{Doubt, Guard, Trust};
use crate::discover::state::arguments::{self, UNKNOWN};
use crate::discover::state::{Context, State, cache};
use crate::discover::symbolic::{Item, Val};
use crate::model::{Certainty, Test, Value};

#[derive(Default)]
pub struct Compilers {
    /// Where each language is enabled, in order.
    languages: Vec<(Rc<str>, Guard)>,
    /// Entries that a check has stored a result in.
    checked: FxHashSet<Val>,
}

impl Compilers {
    pub fn languages(&self) -> &[(Rc<str>, Guard)] {
        &self.languages
    }

    pub fn enabled(&self, language: &str) -> Guard {
        self.languages
            .iter()
            .find(|(name, _)| **name == *language)
            .map_or(Guard::NEVER, |&(_, when)| when)
    }

    pub fn enable(&mut self, s: &mut State, language: &str) {
        match self.languages.iter_mut().find(|(name, _)| **name == *language) {
            Some((_, when)) => *when = s.or_here(*when),
            None => self.languages.push((language.into(), s.path)),
        }
    }
}

/// The path of a language's compiler, or a failed search.
pub fn compiler(s: &mut State, world: &mut World, language: &str, required: Guard) -> Val {
    let sought = format!("a compiler for {}", if language == "CXX" { "C++" } else { language });
    if required != Guard::NEVER && language == "ASM" {
        // The C compiler serves as the assembler.
        return s.values.opaque_true(Doubt::about(sought));
    }
    searches::search_result(
        s,
        world,
        &format!("CMAKE_{language}_COMPILER"),
        (&sought, ""),
        required,
    )
}

pub fn check_language(s: &mut State, world: &mut World, arguments: &[Item]) {
    s.each_case(arguments, |s, words, _| {
        let [language] = *words else { return };
        let name = s.values.text(&format!("CMAKE_{language}_COMPILER"));
        let known = s.read(name);
        let is_known = s.values.holds(known, &Test::Defined);
        s.under(!is_known, |s| {
            let path = compiler(s, world, language, Guard::NEVER);
            cache::store(s, name, path);
        });
    });
}

/// `first` is the command's first argument, and `what` names the command for the user.
pub fn require_language(s: &mut State, world: &World, language: Language, first: &str, what: &str) {
    let enabled = |language| world.compilers.enabled(language);
    let (enabled, name) = match language {
        Language::FirstArgument if first == UNKNOWN => return,
        Language::FirstArgument => (enabled(first), first),
        Language::Named(name) => (enabled(name), name),
        Language::CorCxx => (s.or(enabled("C"), enabled("CXX")), "C or CXX"),
    };
    // Code that was not read may have enabled it.
    let [surely, perhaps] =
        [!s.unread.any_command(), s.unread.any_command()].map(|side| s.and(!enabled, side));
    let message = format!("{what} uses the language {name}, which is not enabled");
    s.error(surely, Certainty::Certain, &*message);
    s.error(perhaps, Certainty::Possible, message);
}

/// One of the `check_*()` commands of CMake's modules.
pub fn check(s: &mut State, world: &mut World, arguments: &[Item]) {
    let name = s.stack.site.command.name.clone();
    let Some(check) = commands::check(name.trim_start_matches('_')) else { return };
    let mut variable = s.values.leading(arguments, check.result + 1)[check.result];
    if name.ends_with("check_type_size") {
        let size = s.values.opaque(Doubt::about("the size of a type"));
        s.each_text(variable, |s, name| _ = cache::fill(s, name, size));
        let have = s.values.text("HAVE_");
        variable = s.values.concat(&[have, variable]);
    }
    let known = s.read_named(variable, State::read);
    let is_known = s.values.holds(known, &Test::Defined);
    s.under(!is_known, |s| {
        let first = arguments::outline(s, &arguments[..arguments.len().min(1)]).concat();
        require_language(s, world, check.language, &first, "a check");
        compile(s, world, variable, ["1", ""]);
    });
}

/// Stores the result of a compile test, as the first text if it passes.
fn compile(s: &mut State, world: &mut World, variable: Val, results: [&str; 2]) {
    s.each_text(variable, |s, name| {
        let text = s.values.as_text(name).unwrap_or_default();
        let passes = s.values.logic.doubt(Doubt::about(format!("the check for {text}")));
        // An entry that the project reuses holds the result of its last check only.
        let is_first = world.compilers.checked.insert(name);
        if let Some(value) = s.tree.result(&text).filter(|_| is_first && s.is_on_baseline()) {
            s.values
                .logic
                .learn(if Value::is_true(&value) { passes } else { !passes }, Trust::Hope);
        }
        let value = s.values.flag(passes, results);
        cache::store(s, name, value);
    });
}

/// Also `test_big_endian()`. These run each time.
pub fn try_compile(s: &mut State, world: &mut World, arguments: &[Item]) {
    let variable = s.values.leading(arguments, 1)[0];
    compile(s, world, variable, ["TRUE", "FALSE"]);
    s.assign_results(
        arguments,
        &["OUTPUT_VARIABLE", "COPY_FILE_ERROR"],
        &Doubt::about("what the compiler says"),
    );
}

pub fn try_run(s: &mut State, world: &mut World, arguments: &[Item]) {
    const OUTPUTS: [&str; 5] = [
        "OUTPUT_VARIABLE",
        "RUN_OUTPUT_VARIABLE",
        "COMPILE_OUTPUT_VARIABLE",
        "RUN_OUTPUT_STDOUT_VARIABLE",
        "RUN_OUTPUT_STDERR_VARIABLE",
    ];
    let [exit, compiled] = s.values.leading(arguments, 2)[..] else { return };
    compile(s, world, compiled, ["TRUE", "FALSE"]);
    let doubt = Doubt::about("how a test program runs");
    s.assign_unknown(exit, doubt.clone());
    s.assign_results(arguments, &OUTPUTS, &doubt);
}

pub fn check_ipo_supported(s: &mut State, world: &mut World, arguments: &[Item]) {
    let what = "link-time optimisation";
    let supported = world.questions.search(s, what, "", None);
    let value = s.values.flag(supported, ["YES", "NO"]);
    s.assign_results(arguments, &["OUTPUT"], &Doubt::about(what));
    match arguments::position(s, arguments, "RESULT") {
        Some(at) => s.assign_output(arguments, at + 1, value),
        None => s.fail(!supported, Cause::Need(what.into())),
    }
}
