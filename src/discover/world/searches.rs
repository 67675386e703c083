//! Searches for files and pkg-config modules, and how a find module reports on them.

use std::cmp::Ordering;

use super::disk::is_in_sources;
use super::questions::{self, Exact, Outcome, SearchSite};
use super::{World, packages, require, steering};
use crate::discover::data::commands::is_among;
use crate::discover::data::names::SET_BY_PKG_CONFIG;
use crate::discover::data::policies::Policy;
use crate::discover::findings::DeclaredBy;
use crate::discover::language::{entries, expect_count};
use crate::discover::logic::{Confidence, Guard, InputId, Unknown};
use crate::discover::state::arguments::{self, UNKNOWN};
use crate::discover::state::unread::{self, Footprint, Storage, UnreadCode};
use crate::discover::state::{Context, State, cache};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::path;
use crate::model::probe::Kind;
use crate::model::search::{Call, Part};
use crate::model::{Comparison, Scale, Test, UnknownKind, Value, ValueType};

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
    let call = Call::parse(Kind::Header, words[1..].iter().copied());
    let file = call.first(Part::Name).filter(|word| *word != UNKNOWN);
    let (kind, help) = match s.command_name() {
        "find_path" => (ValueType::Path, "Path to a file."),
        "find_library" => (ValueType::FilePath, "Path to a library."),
        "find_program" => (ValueType::FilePath, "Path to a program."),
        _ => (ValueType::FilePath, "Path to a file."),
    };
    let doc = arguments::after(s, arguments, "DOC");
    let help = doc.map_or(s.values.text(help), |doc| doc.value);
    let is_cached = !call.has("NO_CACHE");
    let sought_kind = Kind::of(s.command_name()).unwrap_or(Kind::Header);
    s.each_name(arguments[0].value, Storage::Cache, |s, name| {
        let text = s.text_of(name);
        let sought = s.stack.package().unwrap_or_else(|| file.map_or(text.clone(), Into::into));
        if is_cached {
            let input = cache::declare(s, name, (kind, help), DeclaredBy::Search).input;
            s.values.input_mut(input).is_searched = true;
            make_given_absolute(s, world, name, input);
            super::provenance::note_search(s, text.clone(), sought_kind, &arguments[1..]);
        }
        let known = s.read(name);
        let is_settled = is_settled(s, known);
        let need = (sought_kind, file.unwrap_or(&text));
        let is_there = s.is_true(known);
        world.questions.note_known(s, need, known, (is_there, required));
        let mut own = Val::UNSET;
        s.under(!is_settled, |s| own = find_in_sources(s, world, &arguments[1..]));
        let is_own = s.is_defined(own);
        let store = |s: &mut State, result| {
            let normal = s.normal(name);
            let is_shadowed = s.is_defined(normal);
            s.under(if is_cached { is_shadowed } else { Guard::ALWAYS }, |s| {
                s.define_as(&text, result)
            });
            if is_cached {
                cache::store(s, name, result);
            }
        };
        let [is_own, is_open] = [is_own, !is_own].map(|side| s.and(!is_settled, side));
        s.under(is_own, |s| store(s, own));
        s.under(is_open, |s| {
            let evidence = s.tree.result(&text).map(|value| Value::is_true(&value));
            let details = format!("{text} {}", file.unwrap_or_default());
            let unknown = world.questions.search(s, &sought, &details, evidence);
            let asked =
                steering::search(s, world, &[&[Item::always(name)], &arguments[1..]].concat());
            let outcome = world
                .questions
                .ask(s, SearchSite { kind: need.0, name: need.1, unknown, asked, required });
            world.questions.note_failure(s, required, outcome.found);
            let result = search_result(s, (&text, &sought), outcome, required);
            store(s, result);
        });
    });
}

/// What `find_file()` or `find_path()` finds where it is told to look in the sources alone, as for
/// one of the project's own listfiles. Unset where it may look elsewhere, or finds nothing.
fn find_in_sources(s: &mut State, world: &mut World, arguments: &[Item]) -> Val {
    let gives_file = s.stack.site.command.name.ends_with("find_file");
    if !gives_file && !s.stack.site.command.name.ends_with("find_path")
        || arguments::has_keyword(s, arguments, "NO_DEFAULT_PATH") != Guard::ALWAYS
    {
        return Val::UNSET;
    }
    let roots =
        ["CMAKE_FIND_ROOT_PATH", "CMAKE_SYSROOT"].map(|name| s.present_texts(name)).concat();
    let mut results = Vec::new();
    s.each_case(arguments, |s, words, _| {
        let is_rerooted = roots.iter().any(|root| !root.is_empty())
            && !words.contains(&"NO_CMAKE_FIND_ROOT_PATH");
        let call = Call::parse(Kind::Header, words.iter().copied());
        let places = Vec::from_iter(call.all(Part::Hint).chain(call.all(Part::Path)));
        let [name] = call.all(Part::Name).collect::<Vec<_>>()[..] else { return };
        let is_own = |place: &&str| path::is_absolute(place) && is_in_sources(s, place);
        if is_rerooted
            || name == UNKNOWN
            || call.has("ENV")
            || call.has("PATH_SUFFIXES")
            || !places.iter().all(is_own)
        {
            return;
        }
        let files = places.iter().map(|place| (place, path::absolute(name, place)));
        let mut files = files.map(|(place, file)| (world.disk.exists(s, &file, None), place, file));
        if let Some((Guard::ALWAYS, place, file)) = files.find(|(is, ..)| *is != Guard::NEVER) {
            let text = if gives_file { file } else { path::normal(place) };
            results.push(Item { when: s.path, value: s.values.text(&text) });
        }
    });
    results.iter().fold(Val::UNSET, |rest, item| s.values.choice(item.when, item.value, rest))
}

/// A relative path that is given with no type starts from where CMake runs.
fn make_given_absolute(s: &mut State, world: &mut World, name: Val, input: InputId) {
    let given = s.values.input(input).present().filter(|given| !path::is_absolute(given));
    let Some(given) = given.filter(|given| Value::is_true(given)) else { return };
    let file = path::absolute(given, &path::text_of(s.tree.working_directory));
    let is_kept = match world.disk.kind(&file) {
        Some(_) => Guard::NEVER,
        None => s.is_new(Policy::SearchesKeepMissingPaths),
    };
    let is_typed = cache::is_typed(s, name);
    let changes = s.and(!is_typed, !is_kept);
    s.under(changes, |s| entries::make_absolute(s, name));
}

/// A search is skipped where its variable has any value but a failure, even OFF or an empty one.
fn is_settled(s: &mut State, value: Val) -> Guard {
    let truthy = s.is_true(value);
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
            let defined = s.is_defined(case.value);
            let has_failed = s.values.holds(case.value, &Test::Matches(failure.clone()));
            let here = s.all([case.when, defined, !has_failed]);
            is_off = s.or(is_off, here);
        }
    }
    s.or(truthy, is_off)
}

/// The path that a search stores in the entry `name`, or `name-NOTFOUND`.
pub fn search_result(
    s: &mut State,
    (name, sought): (&str, &str),
    outcome: Outcome,
    required: Guard,
) -> Val {
    let found = require(s, sought, outcome.found, required);
    let mut path = s.values.opaque_true(Unknown::of(UnknownKind::Place(sought.into())));
    if let Some(Exact { when: exact, answer, .. }) = outcome.exact
        && let Some(text) = &answer.path
    {
        let text = s.values.text(text);
        let is_exact = s.values.logic.implies(found, exact);
        path = s.values.choice(if is_exact { Guard::ALWAYS } else { exact }, text, path);
    }
    let missing = s.values.text(&format!("{name}-NOTFOUND"));
    s.findings.sought.entry(missing).or_insert_with(|| sought.into());
    s.values.choice(found, path, missing)
}

pub fn pkg_check_modules(s: &mut State, world: &mut World, arguments: &[Item]) {
    s.each_case(arguments, |s, words, values| {
        let Some((&prefix, rest)) = words.split_first() else { return };
        let call = Call::parse(Kind::PkgConfig, rest.iter().copied());
        let modules: Vec<&str> = call.all(Part::Name).filter(|word| *word != UNKNOWN).collect();
        let sought = if modules.is_empty() { prefix.to_owned() } else { modules.join(", ") };
        let asked = s.tree.cached_value(&format!("__pkg_config_arguments_{prefix}"));
        let is_same = asked.is_none_or(|asked| modules.iter().all(|module| asked.contains(module)));
        let evidence =
            s.tree.result(&format!("{prefix}_FOUND")).map(|value| Value::is_true(&value));
        let evidence = evidence.filter(|&found| !found || is_same);
        let unknown = world.questions.search(s, &sought, "pkg-config", evidence);
        let items: Vec<Item> = values.iter().copied().map(Item::always).collect();
        let (asked, required) =
            (steering::search(s, world, &items), rest.contains(&"REQUIRED").into());
        let bare = modules.iter().filter_map(|module| module.split(['<', '>', '=', ' ']).next());
        let name = if modules.is_empty() {
            prefix.to_owned()
        } else {
            bare.collect::<Vec<_>>().join(", ")
        };
        let outcome = world
            .questions
            .ask(s, SearchSite { kind: Kind::PkgConfig, name: &name, unknown, asked, required });
        world.questions.note_failure(s, required, outcome.found);
        let found = require(s, &sought, outcome.found, required);
        let mut footprint = Footprint::of_variables(&format!("{prefix}_*"));
        footprint
            .variables
            .extend(SET_BY_PKG_CONFIG.split(' ').map(|end| format!("{prefix}{end}").into()));
        footprint.targets.push(format!("PkgConfig::{prefix}").into());
        questions::take_effect(s, world, (prefix, found), outcome.exact, |s, _| {
            packages::note(s, prefix, found, &footprint, false)
        });
        let (name, value) =
            (s.values.text(&format!("{prefix}_FOUND")), s.values.flag(found, ["1", ""]));
        cache::store(s, name, value);
        if s.normal(name) != Val::UNSET {
            s.define_as(&format!("{prefix}_FOUND"), value);
        }
    });
}

pub fn cmake_pkg_config(s: &mut State, _: &[Item]) {
    let targets = vec!["@foreign_pkgcfg::*".into()];
    let footprint =
        Footprint { targets, ..Footprint::of_variables("CMAKE_PKG_CONFIG_* PKGCONFIG_*") };
    let unknown = Unknown::about("what cmake_pkg_config() finds");
    unread::note_here(s, UnreadCode::Project, unknown, &footprint);
}

/// Where the version is as asked. `at_most` is for one that is recent enough.
fn suits(s: &mut State, package: &str, version: Val, at_most: Guard, perhaps: Guard) -> Guard {
    let (least, is_exact) = (
        s.variable(&format!("{package}_FIND_VERSION")),
        s.is_on(&format!("{package}_FIND_VERSION_EXACT")),
    );
    let Some(least) = s.values.as_text(least) else { return perhaps };
    let enough = Comparison { scale: Scale::Version, ordering: Ordering::Greater, or_equal: true };
    let cases = s.values.cases(version);
    s.values.where_any(&cases, |values, version| match values.as_str(version) {
        _ if version == Val::UNSET => Guard::ALWAYS,
        Some(text) if !enough.holds(text, &least) => Guard::NEVER,
        Some(text) if text != &*least => values.logic.choose(is_exact, perhaps, at_most),
        Some(_) => Guard::ALWAYS,
        None => perhaps,
    })
}

fn has_components(s: &mut State, package: &str, perhaps: Guard) -> Guard {
    let list = s.variable(&format!("{package}_FIND_COMPONENTS"));
    let Some(list) = s.values.as_text(list).or((list == Val::UNSET).then(Default::default)) else {
        return perhaps;
    };
    list.split(';').filter(|name| !name.is_empty()).fold(Guard::ALWAYS, |all, name| {
        let required = s.is_on(&format!("{package}_FIND_REQUIRED_{name}"));
        let found = s.is_on(&format!("{package}_{name}_FOUND"));
        let is_met = s.or(!required, found);
        s.and(all, is_met)
    })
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
            let is_set = s.is_true(value);
            let is_met = s.or(!item.when, is_set);
            found = s.and(found, is_met);
        }
    }
    s.each_text(arguments[0].value, |s, name| {
        let (name, mut found) = (s.text_of(name), found);
        let was_found = s.tree.result(&format!("FIND_PACKAGE_MESSAGE_DETAILS_{name}")).is_some();
        let wants_version =
            has("VERSION_VAR") && s.variable(&format!("{name}_FIND_VERSION")) != Val::UNSET;
        if has("CONFIG_MODE") {
            found = s.is_on(&format!("{name}_FOUND"));
        } else if wants_version || has("HANDLE_COMPONENTS") {
            let perhaps = world.questions.search(s, &name, "as asked", was_found.then_some(true));
            let at = arguments::position(s, arguments, "VERSION_VAR").filter(|_| wants_version);
            if let Some(variable) = at.and_then(|at| arguments.get(at + 1)) {
                let version = s.read_named(variable.value, State::read);
                let at_most = if has("HANDLE_VERSION_RANGE") { perhaps } else { Guard::ALWAYS };
                let suits = suits(s, &name, version, at_most, perhaps);
                found = s.and(found, suits);
            }
            let components = if has("HANDLE_COMPONENTS") {
                has_components(s, &name, perhaps)
            } else {
                Guard::ALWAYS
            };
            found = s.and(found, components);
        }
        if was_found && s.is_on_baseline() {
            s.values.logic.learn(found, Confidence::Likely);
        }
        let required = s.is_on(&format!("{name}_FIND_REQUIRED"));
        world.questions.note_failure(s, required, found);
        let found = require(s, &name, found, required);
        let found = s.values.logic.compact(found);
        packages::report_found(s, &[&name, &name.to_ascii_uppercase()], found, true);
    });
}
