//! Searches for files and pkg-config modules, and how a find module reports on them.

use super::{World, packages, require};
use crate::discover::data::commands::{SEARCH_FLAGS, is_among};
use crate::discover::findings::Maker;
use crate::discover::language::expect_count;
use crate::discover::logic::{Doubt, Guard, Trust};
use crate::discover::state::arguments::{self, UNKNOWN};
use crate::discover::state::unread::Footprint;
use crate::discover::state::{Context, State, cache};
use crate::discover::symbolic::{Item, Val};
use crate::model::{Test, Value, ValueType};

/// Where a search must succeed.
pub fn is_required(s: &mut State, arguments: &[Item]) -> Guard {
    let keyword = |s: &mut State, word| {
        let items = arguments.iter().filter(|item| !s.values.is_list(item.value)).copied();
        let items: Vec<Item> = items.collect();
        arguments::has_keyword(s, &items, word)
    };
    let asked = keyword(s, "REQUIRED");
    if s.policies.cmake() < (4, 1) {
        return asked;
    }
    let (by_default, waived) = (s.is_on("CMAKE_FIND_REQUIRED"), keyword(s, "OPTIONAL"));
    let by_default = s.and(by_default, !waived);
    s.or(asked, by_default)
}

/// `find_library()`, `find_path()`, `find_file()` and `find_program()`.
pub fn find_file(s: &mut State, world: &mut World, arguments: &[Item]) {
    if !expect_count(s, arguments, 2, usize::MAX) {
        return;
    }
    let outline = arguments::outline(s, arguments);
    let words: Vec<&str> = outline.iter().map(|word| &**word).collect();
    let required = is_required(s, arguments);
    let file = words[1..]
        .iter()
        .copied()
        .find(|word| !word.starts_with("NAMES") && !is_among(word, SEARCH_FLAGS));
    let file = file.filter(|word| !matches!(*word, UNKNOWN | "HINTS" | "PATHS"));
    let (kind, help) = match s.stack.site.command.name.trim_start_matches('_') {
        "find_path" => (ValueType::Path, "Path to a file."),
        "find_library" => (ValueType::FilePath, "Path to a library."),
        "find_program" => (ValueType::FilePath, "Path to a program."),
        _ => (ValueType::FilePath, "Path to a file."),
    };
    let doc = arguments::position(s, arguments, "DOC").and_then(|at| arguments.get(at + 1));
    let help = doc.map_or(s.values.text(help), |doc| doc.value);
    let is_cached = !words.contains(&"NO_CACHE");
    s.each_text(arguments[0].value, |s, name| {
        let text = s.values.as_text(name).unwrap_or_default();
        let sought = s.stack.package().unwrap_or_else(|| file.map_or(text.clone(), Into::into));
        if is_cached {
            let input = cache::declare(s, name, (kind, help), Maker::Search).input;
            s.values.input_mut(input).is_searched = true;
        }
        let known = s.read(name);
        let is_settled = is_settled(s, known);
        s.under(!is_settled, |s| {
            let result =
                search_result(s, world, &text, (&sought, file.unwrap_or_default()), required);
            let normal = s.normal(name);
            let is_shadowed = s.values.holds(normal, &Test::Defined);
            s.under(if is_cached { is_shadowed } else { Guard::ALWAYS }, |s| {
                s.define_as(&text, result)
            });
            if is_cached {
                cache::store(s, name, result);
            }
        });
    });
}

/// A search is skipped where its variable has any value but a failure, even OFF or an empty one.
fn is_settled(s: &mut State, value: Val) -> Guard {
    let truthy = s.values.holds(value, &Test::Truthy);
    let Some(failure) =
        s.patterns.get("(^|-)NOTFOUND$").cloned().filter(|_| truthy != Guard::ALWAYS)
    else {
        return truthy;
    };
    let mut is_off = Guard::NEVER;
    for case in s.values.cases(value).iter() {
        let is_text = s.values.as_str(case.value).is_some();
        let input = s.values.text_input(case.value).map(|(input, _)| s.values.input(input));
        let is_given_so = input
            .and_then(|input| input.present())
            .is_some_and(|text| !Value::is_true(text) && !failure.is_match(text));
        if is_text || is_given_so {
            let defined = s.values.holds(case.value, &Test::Defined);
            let has_failed = s.values.holds(case.value, &Test::Matches(failure.clone()));
            let here = s.values.logic.all([case.when, defined, !has_failed]);
            is_off = s.or(is_off, here);
        }
    }
    s.or(truthy, is_off)
}

/// The path that a search stores in the entry `name`, or `name-NOTFOUND`.
pub fn search_result(
    s: &mut State,
    world: &mut World,
    name: &str,
    (sought, file): (&str, &str),
    required: Guard,
) -> Val {
    let evidence = s.tree.result(name).map(|value| Value::is_true(&value));
    let found = world.questions.search(s, sought, &format!("{name} {file}"), evidence);
    let found = require(s, sought, found, required);
    let path = s.values.opaque_true(Doubt::about(format!("where {sought} is found")));
    let missing = s.values.text(&format!("{name}-NOTFOUND"));
    s.findings.sought.entry(missing).or_insert_with(|| sought.into());
    s.values.choice(found, path, missing)
}

pub fn pkg_check_modules(s: &mut State, world: &mut World, arguments: &[Item]) {
    s.each_case(arguments, |s, words, _| {
        let Some((&prefix, rest)) = words.split_first() else { return };
        let modules =
            rest.iter().copied().filter(|word| !is_among(word, SEARCH_FLAGS) && *word != UNKNOWN);
        let modules: Vec<&str> = modules.collect();
        let sought = if modules.is_empty() { prefix.to_owned() } else { modules.join(", ") };
        let asked = s.tree.cached_value(&format!("__pkg_config_arguments_{prefix}"));
        let is_same = asked.is_none_or(|asked| modules.iter().all(|module| asked.contains(module)));
        let evidence =
            s.tree.result(&format!("{prefix}_FOUND")).map(|value| Value::is_true(&value));
        let found = world.questions.search(
            s,
            &sought,
            "pkg-config",
            evidence.filter(|&found| !found || is_same),
        );
        let found = require(s, &sought, found, rest.contains(&"REQUIRED").into());
        let mut footprint = Footprint::of_variables(&format!("{prefix}_*"));
        footprint.targets.push(format!("PkgConfig::{prefix}").into());
        packages::note(s, prefix, found, &footprint, false);
        let (name, value) =
            (s.values.text(&format!("{prefix}_FOUND")), s.values.flag(found, ["1", ""]));
        cache::store(s, name, value);
    });
}

/// `find_package_handle_standard_args()`.
pub fn handle_standard_args(s: &mut State, world: &mut World, arguments: &[Item]) {
    const KEYWORDS: &str = "REQUIRED_VARS FOUND_VAR VERSION_VAR HANDLE_VERSION_RANGE HANDLE_COMPONENTS \
        CONFIG_MODE NAME_MISMATCHED REASON_FAILURE_MESSAGE FAIL_MESSAGE";
    let outline = arguments::outline(s, arguments);
    let [_, second, ..] = &outline[..] else { return };
    let has = |keyword: &str| outline.iter().any(|word| **word == *keyword);
    let mut lists_variables = !is_among(second, KEYWORDS) || &**second == "REQUIRED_VARS";
    let mut found = Guard::ALWAYS;
    for (item, word) in arguments.iter().zip(&outline).skip(2) {
        if is_among(word, KEYWORDS) {
            lists_variables = &**word == "REQUIRED_VARS";
        } else if lists_variables {
            let value = s.read_named(item.value, State::read);
            let is_set = s.values.holds(value, &Test::Truthy);
            let is_met = s.or(!item.when, is_set);
            found = s.and(found, is_met);
        }
    }
    s.each_text(arguments[0].value, |s, name| {
        let (name, mut found) = (s.values.as_text(name).unwrap_or_default(), found);
        let was_found = s.tree.result(&format!("FIND_PACKAGE_MESSAGE_DETAILS_{name}")).is_some();
        let wants_version =
            has("VERSION_VAR") && s.variable(&format!("{name}_FIND_VERSION")) != Val::UNSET;
        if has("CONFIG_MODE") {
            found = s.is_on(&format!("{name}_FOUND"));
        } else if wants_version || has("HANDLE_COMPONENTS") {
            let suits = world.questions.search(s, &name, "as asked", was_found.then_some(true));
            found = s.and(found, suits);
        }
        if was_found && s.is_on_baseline() {
            s.values.logic.learn(found, Trust::Likely);
        }
        let required = s.is_on(&format!("{name}_FIND_REQUIRED"));
        let found = require(s, &name, found, required);
        let found = s.values.logic.compact(found);
        packages::report_found(s, &[&name, &name.to_ascii_uppercase()], found, true);
    });
}
