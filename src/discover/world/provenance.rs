//! Noting what steers each search and check, also where the cache spares CMake the work.
//!
//! Unlike a probe's question, the values stay open, so that any edit can be held against them.

use std::rc::Rc;

use super::World;
use crate::discover::data::commands::is_among;
use crate::discover::findings::{Steered, Variable};
use crate::discover::logic::Guard;
use crate::discover::state::{State, cache, uses};
use crate::discover::symbolic::{Item, Val};
use crate::model::check::{CHECK_SETTINGS, Check, Parameter};
use crate::model::probe::{Kind, SEARCH_SETTINGS};
use crate::model::{self, Value};

/// A project may look for one thing from every directory. The first calls decide.
const MOST_CALLS: u8 = 4;
const ROOT_POLICY: u32 = 74;

/// It opens no input, and leaves alone what unread code may have set.
fn variable(s: &mut State, name: &str) -> Option<Variable> {
    let key = s.values.text(name);
    let found = uses::peek(s, key, None);
    (found.normal != Val::UNSET || found.cached.is_some() || s.cache().is_given(name))
        .then_some(found)
}

/// Something other than a variable that steers the call.
fn other_setting(s: &mut State, name: &str, normal: Val) -> Variable {
    Variable { name: s.values.text(name), normal, cached: Some(Val::UNSET), kind: None }
}

fn environment(s: &mut State, name: &str) -> Option<Variable> {
    let key = s.values.text(name);
    let value = s.read_environment(key);
    (value != Val::UNSET).then(|| other_setting(s, &format!("ENV{{{name}}}"), value))
}

fn own_arguments(s: &mut State, arguments: &[Item]) -> Variable {
    let value = s.values.append(Val::UNSET, arguments);
    other_setting(s, model::Steered::ARGUMENTS, value)
}

fn note(
    s: &mut State,
    subject: Rc<str>,
    kind: Kind,
    settings: impl FnOnce(&mut State) -> Vec<Variable>,
) {
    let calls = s.findings.steered_calls.entry(subject.clone()).or_default();
    if *calls < MOST_CALLS {
        *calls += 1;
        let (when, location, settings) = (s.path, s.stack.location_of(&subject), settings(s));
        s.findings.steered.push(Steered { subject, kind, when, settings, location });
    }
}

/// `packages` are those under whose roots CMake looks first.
fn search_settings(s: &mut State, packages: &[Rc<str>]) -> Vec<Variable> {
    let honours_roots =
        s.policies.is(&mut s.values.logic, ROOT_POLICY, Some(true)) == Guard::ALWAYS;
    let roots = packages.iter().filter(|_| honours_roots).map(|package| format!("{package}_ROOT"));
    let mut settings = Vec::new();
    // CMake's own prefixes, and the way to find modules, are the same whatever is found.
    let steers = |name: &&str| {
        !name.starts_with("CMAKE_SYSTEM_")
            && !is_among(name, "CMAKE_MODULE_PATH CMAKE_FIND_LIBRARY_PREFIXES")
    };
    for name in roots.chain(SEARCH_SETTINGS.into_iter().filter(steers).map(str::to_owned)) {
        settings.extend(variable(s, &name));
        if name.ends_with("_ROOT") || name.ends_with("_PATH") && !name.contains("_FIND_") {
            settings.extend(environment(s, &name));
        }
    }
    settings
}

fn running_packages(s: &State) -> Vec<Rc<str>> {
    s.stack.searches.iter().rev().map(|(package, _)| package.clone()).collect()
}

/// `find_library()` and the like. `arguments` follow the entry's name.
pub fn note_search(s: &mut State, entry: Rc<str>, kind: Kind, arguments: &[Item]) {
    note(s, entry, kind, |s| {
        let mut settings = search_settings(s, &running_packages(s));
        settings.push(own_arguments(s, arguments));
        settings
    });
}

/// `find_package()`, where the code that looks for the package is not walked.
pub fn note_package(s: &mut State, world: &mut World, name: &str, words: &[&str], hints: &[Item]) {
    note(s, name.into(), Kind::Package, |s| {
        let mut settings = search_settings(s, &[vec![name.into()], running_packages(s)].concat());
        let spellings = [name.to_owned(), name.to_ascii_uppercase()];
        let endings = ["ROOT", "ROOT_DIR", "USE_STATIC_LIBS"].into_iter();
        let names =
            endings.flat_map(|end| spellings.iter().map(move |name| format!("{name}_{end}")));
        // These count only where CMake's find module reads them.
        let own: Vec<Variable> = names.filter_map(|name| variable(s, &name)).collect();
        let module = world.module(&format!("Find{name}")).filter(|_| !own.is_empty());
        let read = module.map(|file| world.steering.words_of(&file));
        for setting in own.into_iter().rev() {
            let name = s.values.as_str(setting.name).unwrap_or_default();
            let is_read = read.as_ref().is_some_and(|words| words.contains(name));
            if is_read && settings.iter().all(|other| other.name != setting.name) {
                settings.insert(0, setting);
            }
        }
        let mut arguments: Vec<Item> =
            words.iter().map(|w| Item::always(s.values.text(w))).collect();
        arguments.extend(hints);
        settings.push(own_arguments(s, &arguments));
        settings
    });
}

/// One of the `check_*()` commands, whose result goes into the entry `variable`.
pub fn note_check(s: &mut State, world: &World, result: Val, arguments: &[Item]) {
    let command = s.stack.site.command.name.clone();
    let check = Check::named(command.trim_start_matches('_'));
    let Some(check) = check.filter(|check| check.is_probed) else { return };
    let Some(entry) = s.values.as_text(result) else { return };
    let words: Vec<Value> = arguments
        .iter()
        .map(|item| s.values.as_str(item.value).unwrap_or_default().into())
        .collect();
    let after_keyword = words.iter().position(|word| &**word == "LANGUAGE").map(|at| at + 1);
    let named = check.position(Parameter::Language).or(after_keyword).and_then(|at| words.get(at));
    let has_c = world.compilers.enabled("C") != Guard::NEVER;
    let language = named.map_or(if has_c { check.language } else { "CXX" }, |name| name);
    note(s, entry, Kind::Check, |s| {
        let names = CHECK_SETTINGS.iter().map(|name| name.replace('*', language));
        let mut settings: Vec<Variable> = names.filter_map(|name| variable(s, &name)).collect();
        let passed = check.parameters.iter().zip(arguments);
        let passed =
            passed.filter(|(kind, _)| matches!(kind, Parameter::Flags | Parameter::Libraries));
        let passed: Vec<Item> = passed.map(|(_, item)| *item).collect();
        settings.extend((!passed.is_empty()).then(|| own_arguments(s, &passed)));
        settings
    });
}

/// At the end of the walk.
pub fn note_orphans(s: &mut State) {
    let names = if s.findings.skipped.is_empty() { (s.tree.entries)() } else { Vec::new() };
    for name in names.into_iter().filter(|name| s.cache().is_given(name)).collect::<Vec<_>>() {
        let key = s.values.text(&name);
        let is_declared = cache::declaration(s, key).is_some() || s.switches().is_declared(key);
        if !is_declared && !s.findings.assigned.contains(&key) && !s.unread().may_declare(&name) {
            s.findings.orphans.push(name);
        }
    }
}
