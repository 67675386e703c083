//! Compilers, and the checks that are made with them.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::questions::{Exact, SearchSite};
use super::steering::{self, Asked};
use super::{World, searches};
use crate::discover::data::commands;
use crate::discover::findings::Cause;
use crate::discover::logic::{Confidence, Guard, Unknown};
use crate::discover::state::arguments::{self, UNKNOWN};
use crate::discover::state::unread::Storage;
use crate::discover::state::{Context, State, cache};
use crate::discover::symbolic::{Item, Val};
use crate::model::check::{Check, Parameter};
use crate::model::probe::{Kind, Question};
use crate::model::{Certainty, UnknownKind, Value};

#[derive(Default)]
pub struct Compilers {
    /// Where each language is enabled, in order.
    languages: Vec<(Rc<str>, Guard)>,
    /// Where NONE was given for one.
    none: Guard,
    /// Entries that a check has stored a result in.
    checked: FxHashSet<Val>,
}

impl Compilers {
    pub fn languages(&self) -> &[(Rc<str>, Guard)] {
        &self.languages
    }

    pub fn note_none(&mut self, s: &mut State) {
        self.none = s.or_here(self.none);
    }

    /// The property ENABLED_LANGUAGES.
    pub fn listed(&self, s: &mut State) -> Val {
        let mut languages = self.languages.clone();
        languages.push(("NONE".into(), self.none));
        languages.sort();
        let item = |(name, when): (Rc<str>, Guard)| Item { when, value: s.values.text(&name) };
        let items: Vec<Item> = languages.into_iter().map(item).collect();
        s.values.append(Val::EMPTY, &items)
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

pub fn language_name(language: &str) -> &str {
    if language == "CXX" { "C++" } else { language }
}

/// The path of a language's compiler or a failed search, and CMake's description of the compiler.
pub fn compiler(
    s: &mut State,
    world: &mut World,
    language: &str,
    asked: Option<Asked>,
    required: Guard,
) -> (Val, Option<Value>) {
    let (name, entry) = (language_name(language), format!("CMAKE_{language}_COMPILER"));
    let sought = format!("a compiler for {name}");
    if required != Guard::NEVER && language == "ASM" {
        // The C compiler serves as the assembler.
        return (s.values.opaque_true(Unknown::about(sought)), None);
    }
    let evidence = s.tree.result(&entry).map(|value| Value::is_true(&value));
    let unknown = world.questions.search(s, &sought, &entry, evidence);
    // One that is named is taken to be there, until a probe says otherwise.
    let is_named = s.is_on(&entry);
    let unknown = s.or(unknown, is_named);
    let outcome =
        world.questions.ask(s, SearchSite { kind: Kind::Language, name, unknown, asked, required });
    let description = outcome.exact.as_ref().and_then(|exact| exact.answer.description.clone());
    (searches::search_result(s, (&entry, &sought), outcome, required), description)
}

pub fn check_language(s: &mut State, world: &mut World, arguments: &[Item]) {
    s.each_case(arguments, |s, words, _| {
        let [language] = *words else { return };
        let name = s.values.text(&format!("CMAKE_{language}_COMPILER"));
        let known = s.read(name);
        let is_known = s.is_defined(known);
        s.under(!is_known, |s| {
            let asked = steering::language(s, world, language, false);
            let (path, _) = compiler(s, world, language, asked, Guard::NEVER);
            cache::store(s, name, path);
        });
    });
}

/// One of the languages must be enabled. `what` names the command for the user.
pub fn require_language(s: &mut State, world: &World, languages: &[&str], what: &str) {
    let enabled = languages.iter().map(|language| world.compilers.enabled(language));
    let (enabled, name) = (enabled.fold(Guard::NEVER, |a, b| s.or(a, b)), languages.join(" or "));
    // Code that was not read may have enabled it.
    let [surely, perhaps] =
        [!s.unread().any_command(), s.unread().any_command()].map(|side| s.and(!enabled, side));
    let message = format!("{what} uses the language {name}, which is not enabled");
    s.refuse(surely, &*message);
    s.error(perhaps, Certainty::Possible, message);
}

/// One of the `check_*()` commands of CMake's modules.
pub fn check(s: &mut State, world: &mut World, arguments: &[Item]) {
    let name = s.stack.site.command.name.clone();
    let Some(check) = Check::named(name.trim_start_matches('_')) else { return };
    let mut variable = s.values.leading(arguments, check.result() + 1)[check.result()];
    let size = name.ends_with("check_type_size").then_some(variable);
    if size.is_some() {
        let have = s.values.text("HAVE_");
        variable = s.values.concat(&[have, variable]);
    }
    super::provenance::note_check(s, world, variable, arguments);
    match size {
        Some(size) => beside_type_size(s, size, arguments),
        None if name.ends_with("_runs") => beside(s, variable, &["_EXITCODE", "_COMPILED"]),
        None => {}
    }
    let known = s.read_named(variable, State::read);
    let is_known = s.is_defined(known);
    s.under(!is_known, |s| {
        let first = arguments::outline(s, &arguments[..arguments.len().min(1)]).concat();
        match check.position(Parameter::Language) {
            Some(_) if first == UNKNOWN => {}
            Some(_) => require_language(s, world, &[&first], "a check"),
            None if check.takes_either => require_language(s, world, &["C", "CXX"], "a check"),
            None => require_language(s, world, &[check.language], "a check"),
        }
        s.each_name(variable, Storage::Cache, |s, name| {
            let text = s.text_of(name);
            let sized = text.strip_prefix("HAVE_").filter(|_| size.is_some());
            let what = sized
                .map_or(UnknownKind::Check((*text).into()), |name| UnknownKind::Size(name.into()));
            let unknown = compile(s, world, name, Unknown::of(what.clone()));
            let asked = steering::check(s, world, arguments);
            let question = asked.as_ref().and_then(|asked| asked.question.clone());
            let names_a_file = |question: &&Arc<Question>| {
                ["include_file", "library_exists"]
                    .iter()
                    .any(|part| question.command.contains(part))
            };
            let file = question
                .as_ref()
                .filter(names_a_file)
                .and_then(|question| question.arguments.first()?.rsplit(';').next());
            let shown = file.filter(|file| !file.is_empty()).unwrap_or(&text);
            let (kind, required) = (Kind::Check, Guard::NEVER);
            let outcome =
                world.questions.ask(s, SearchSite { kind, name: shown, unknown, asked, required });
            let value = s.values.flag(outcome.found, ["1", ""]);
            cache::store(s, name, value);
            if let Some(sized) = sized {
                let mut value = s.values.opaque(Unknown::of(what));
                if let Some(Exact { when: exact, answer, .. }) = outcome.exact {
                    let known = s.values.text(answer.value(sized).map_or("", |size| size));
                    value = s.values.choice(exact, known, value);
                }
                let name = s.values.text(sized);
                cache::store(s, name, value);
            }
        });
    });
}

/// A check leaves variables of these endings beside its result.
fn beside(s: &mut State, result: Val, endings: &[&str]) {
    for ending in endings {
        let ending = s.values.text(ending);
        let name = s.values.concat(&[result, ending]);
        let value = s.values.opaque(Unknown::about("the details of a check"));
        s.each_text(name, |s, name| s.define_as(&s.text_of(name), value));
    }
}

/// It first looks for the headers that define the standard types.
fn beside_type_size(s: &mut State, size: Val, arguments: &[Item]) {
    beside(s, size, &["_CODE", "_KEYS"]);
    s.assign_results(arguments, "RESULT_VARIABLE", &Unknown::about("the details of a check"));
    let skips = arguments::has_keyword(s, arguments, "BUILTIN_TYPES_ONLY");
    for header in ["HAVE_SYS_TYPES_H", "HAVE_STDINT_H", "HAVE_STDDEF_H"] {
        let name = s.values.text(header);
        let known = s.read(name);
        let is_known = s.is_defined(known);
        let runs = s.and(!skips, !is_known);
        s.under(runs, |s| {
            let is_there = s.unknown(Unknown::of(UnknownKind::Check(header.into())));
            s.values.logic.learn(is_there, Confidence::Likely);
            let value = s.values.flag(is_there, ["1", ""]);
            cache::store(s, name, value);
        });
    }
}

/// Where a compile test passes, whose result goes into the entry `name`.
fn compile(s: &mut State, world: &mut World, name: Val, unknown: Unknown) -> Guard {
    let passes = s.unknown(unknown);
    // An entry that the project reuses holds the result of its last check only.
    let is_first = world.compilers.checked.insert(name);
    let earlier = s.values.as_str(name).and_then(|name| s.tree.result(name));
    if let Some(value) = earlier.filter(|_| is_first && s.is_on_baseline()) {
        s.values
            .logic
            .learn(if Value::is_true(&value) { passes } else { !passes }, Confidence::Assumed);
    }
    passes
}

/// Stores the result of a test that no probe repeats.
fn compile_unseen(s: &mut State, world: &mut World, variable: Val, arguments: &[Item]) {
    s.each_name(variable, Storage::Cache, |s, name| {
        let what = format!("whether the test program at {} compiles", s.stack.location());
        let passes = compile(s, world, name, Unknown::about(what));
        let value = s.values.flag(passes, ["TRUE", "FALSE"]);
        keep_result(s, name, value, arguments);
    });
}

fn keep_result(s: &mut State, name: Val, value: Val, arguments: &[Item]) {
    match arguments::position(s, arguments, "NO_CACHE") {
        Some(_) => s.assign(name, value),
        None => cache::store(s, name, value),
    }
}

/// Also `test_big_endian()`. These run each time.
pub fn try_compile(s: &mut State, world: &mut World, arguments: &[Item]) {
    let variable = s.values.leading(arguments, 1)[0];
    compile_unseen(s, world, variable, arguments);
    let copy = arguments::after(s, arguments, "COPY_FILE");
    super::files::note_may_appear(s, world, copy);
    s.assign_results(
        arguments,
        "OUTPUT_VARIABLE COPY_FILE_ERROR",
        &Unknown::about("what the compiler says"),
    );
}

pub fn try_run(s: &mut State, world: &mut World, arguments: &[Item]) {
    const OUTPUTS: &str = "OUTPUT_VARIABLE RUN_OUTPUT_VARIABLE COMPILE_OUTPUT_VARIABLE \
        RUN_OUTPUT_STDOUT_VARIABLE RUN_OUTPUT_STDERR_VARIABLE";
    let [exit, compiled] = s.values.leading(arguments, 2)[..] else { return };
    compile_unseen(s, world, compiled, arguments);
    let unknown = Unknown::about(format!("how the test program at {} runs", s.stack.location()));
    require_emulator(s, [exit, compiled]);
    let code = s.values.opaque(unknown.clone());
    s.each_name(exit, Storage::Cache, |s, name| keep_result(s, name, code, arguments));
    s.assign_results(arguments, OUTPUTS, &unknown);
}

/// A program for another system is run by an emulator, or else the user gives its exit code.
fn require_emulator(s: &mut State, [exit, compiled]: [Val; 2]) {
    let is_cross = s.is_on("CMAKE_CROSSCOMPILING");
    s.under(is_cross, |s| {
        let [given, compiled] = [exit, compiled].map(|name| s.read_named(name, State::read));
        let is_given = s.is_defined(given);
        let (compiles, can_run) = (s.is_true(compiled), s.is_on("CMAKE_CROSSCOMPILING_EMULATOR"));
        let when = s.all([compiles, !is_given, !can_run]);
        let name = s.values.as_str(exit).unwrap_or("its result");
        let message =
            format!("a test program cannot be run when cross-compiling, so {name} must be given");
        s.error(when, Certainty::Possible, message);
    });
}

pub fn check_ipo_supported(s: &mut State, world: &mut World, arguments: &[Item]) {
    let what = "link-time optimisation";
    let unknown = world.questions.search(s, what, "", None);
    let words = arguments::outline(s, arguments);
    let named = words.iter().skip_while(|word| &***word != "LANGUAGES").skip(1);
    let named = named.take_while(|word| !commands::is_among(word, "RESULT OUTPUT"));
    let mut languages: Vec<_> = named.map(|name| (name.clone(), Guard::ALWAYS)).collect();
    if languages.is_empty() {
        languages = world.compilers.languages.clone();
        languages.retain(|(name, _)| commands::is_among(name, "C CXX CUDA Fortran"));
    }
    let mut supported = if languages.is_empty() { unknown } else { Guard::ALWAYS };
    for (language, when) in languages {
        let words = ["RESULT", "IS_SUPPORTED", "LANGUAGES", &language];
        let asked = words.map(|word| Item::always(s.values.text(word)));
        let asked = steering::check(s, world, &asked);
        let site =
            SearchSite { kind: Kind::Check, name: what, unknown, asked, required: Guard::NEVER };
        let works = world.questions.ask(s, site).found;
        let works = s.or(!when, works);
        supported = s.and(supported, works);
    }
    let value = s.values.flag(supported, ["YES", "NO"]);
    s.assign_results(arguments, "OUTPUT", &Unknown::about(what));
    match arguments::position(s, arguments, "RESULT") {
        Some(at) => s.assign_output(arguments, at + 1, value),
        None => s.fail(!supported, Cause::Need(what.into())),
    }
}
