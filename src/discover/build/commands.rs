//! The commands that make targets and add to them.

use std::rc::Rc;

use super::targets::{Definition, Listed, Origin, Target, Union, text};
use super::{Build, dependencies, expressions, links, standards};
use crate::discover::data::commands::{ALIASES_ARE_CHANGEABLE, RESERVED_TARGETS, is_among};
use crate::discover::data::policies::Policy;
use crate::discover::language::expect_count;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::unread::{self, Footprint, UnreadCode};
use crate::discover::state::{Context, State, arguments, spending};
use crate::discover::symbolic::{Item, Node, Val};
use crate::discover::text::path;
use crate::model::Certainty;

const LIBRARY_TYPES: [&str; 6] = ["STATIC", "SHARED", "MODULE", "OBJECT", "INTERFACE", "UNKNOWN"];
const TARGET_KEYWORDS: &str = "STATIC SHARED MODULE OBJECT INTERFACE UNKNOWN IMPORTED GLOBAL SYMBOLIC EXCLUDE_FROM_ALL WIN32 MACOSX_BUNDLE";

pub fn add_library(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let keywords = arguments.get(1..arguments.len().min(4)).unwrap_or_default();
    let given = LIBRARY_TYPES.map(|word| {
        // An option may hold the type, as in `add_library(x ${LIBRARY_TYPE})`.
        let first = keywords.first().filter(|first| s.values.as_str(first.value).is_none());
        let cases = first.map(|first| s.values.cases(first.value));
        let entry = first.filter(|_| {
            cases
                .iter()
                .flat_map(|cases| cases.iter())
                .any(|case| s.values.text_input(case.value).is_some())
        });
        let by_entry = entry.map_or(Guard::NEVER, |first| s.equals(first.value, word));
        let spelled = arguments::has_keyword(s, keywords, word);
        s.or(by_entry, spelled)
    });
    let is_typed = s.any(given);
    let is_imported = arguments::has_keyword(s, keywords, "IMPORTED");
    let lacks_type = s.and(is_imported, !is_typed);
    if keywords.iter().all(|word| s.values.as_str(word.value).is_some()) {
        s.under(lacks_type, |s| s.reject_arguments(arguments, "an IMPORTED library needs a type"));
    }
    let is_shared =
        if s.here(is_typed) == Guard::ALWAYS { Guard::NEVER } else { s.is_on("BUILD_SHARED_LIBS") };
    let mut kind = s.values.flag(is_shared, ["SHARED_LIBRARY", "STATIC_LIBRARY"]);
    for (word, when) in
        LIBRARY_TYPES.into_iter().zip(given).filter(|&(_, when)| when != Guard::NEVER)
    {
        let own = s.values.text(&format!("{word}_LIBRARY"));
        kind = s.values.choice(when, own, kind);
    }
    let lacks_shared = build.properties.lacks_shared_libraries(s);
    if s.may_hold(lacks_shared) {
        let is_dynamic = s.and(is_shared, !is_typed);
        let is_dynamic = s.any([is_dynamic, given[1], given[2]]);
        let when = s.all([lacks_shared, is_dynamic, !is_imported]);
        let is_refused = s.is_new(Policy::SharedNeedsThePlatform);
        let is_refused = s.and(when, is_refused);
        s.refuse(is_refused, "a shared library is built, and the platform has none");
        let in_its_place = s.values.text("STATIC_LIBRARY");
        kind = s.values.choice(when, in_its_place, kind);
    }
    add_target(s, build, arguments, kind, true);
}

pub fn add_executable(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let kind = s.values.text("EXECUTABLE");
    add_target(s, build, arguments, kind, true);
}

pub fn add_custom_target(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let kind = s.values.text("UTILITY");
    add_target(s, build, &arguments[..arguments.len().min(1)], kind, false);
    note_outputs(s, build, arguments);
    expressions::note(s, build, arguments);
}

fn add_target(s: &mut State, build: &mut Build, arguments: &[Item], kind: Val, has_sources: bool) {
    if !expect_count(s, arguments, 1, usize::MAX) {
        return;
    }
    let (rest, keywords) = (&arguments[1..], &arguments[1..arguments.len().min(4)]);
    let is_imported = arguments::has_keyword(s, keywords, "IMPORTED");
    let aliased = arguments::position(s, keywords, "ALIAS").and_then(|at| rest.get(at + 1));
    aliased.into_iter().for_each(|&aliased| build.targets.require(s, aliased, false));
    let may_repeat = if has_sources {
        Guard::NEVER
    } else {
        build.properties.is_on(s, "ALLOW_DUPLICATE_CUSTOM_TARGETS")
    };
    for case in s.values.concrete(arguments[0].value).iter() {
        s.under(case.when, |s| {
            let Some(text) = s.values.as_text(case.value) else {
                return perhaps_target(s, "*", s.values.why_unknown(case.value));
            };
            s.either_way(is_imported, |s, is_imported| {
                let origin = match aliased {
                    Some(aliased) => Origin::Alias(aliased.value),
                    None if is_imported => {
                        let is_global = arguments::has_keyword(s, keywords, "GLOBAL")
                            != Guard::NEVER
                            || s.is_on("CMAKE_FIND_PACKAGE_TARGETS_GLOBAL") != Guard::NEVER;
                        Origin::Imported((!is_global).then(|| s.stack.directory().id))
                    }
                    None => Origin::Built,
                };
                check_name(s, build, &text, origin);
                check_new(s, build, (case.value, &text), origin, may_repeat);
                if build.targets.get(case.value).is_some() && matches!(origin, Origin::Imported(_))
                {
                    build.properties.forget(s, case.value);
                }
                let target = build.targets.define(s, case.value, kind, origin);
                if origin == Origin::Built {
                    spending::note_result(s);
                    let is_source = |item: &&Item| {
                        s.values
                            .as_str(item.value)
                            .is_none_or(|word| !is_among(word, TARGET_KEYWORDS))
                    };
                    add_sources(s, target, rest.iter().filter(is_source).copied().collect());
                    if has_sources {
                        standards::inherit(s, build, case.value);
                    }
                }
            });
        });
    }
    expressions::note(s, build, rest);
}

fn check_name(s: &mut State, build: &Build, name: &str, origin: Origin) {
    let is_valid = |byte: u8| byte.is_ascii_alphanumeric() || b"_.+-".contains(&byte);
    let (when, why) = match origin {
        Origin::Alias(aliased) => {
            let is_alias = |one: &Definition| matches!(one.origin, Origin::Alias(_));
            let target = build.targets.get(aliased).filter(|_| s.policies.knows_cmake());
            (
                target.map_or(Guard::NEVER, |target| target.when(s, is_alias)),
                "is an alias of an alias",
            )
        }
        Origin::Imported(_) => return,
        _ if !name.bytes().all(is_valid) => (Guard::ALWAYS, "has a name that is not valid"),
        _ if is_among(name, RESERVED_TARGETS) => (Guard::ALWAYS, "has a name that is reserved"),
        _ if name == "test" => (
            s.is_on("CMAKE_TESTING_ENABLED"),
            "has a name that is reserved once testing is enabled",
        ),
        _ => return,
    };
    let is_strict = if origin == Origin::Built {
        s.is_new(Policy::TargetNamesAreChecked)
    } else {
        Guard::ALWAYS
    };
    let when = s.and(when, is_strict);
    if when != Guard::NEVER {
        s.refuse(when, format!("the target \"{name}\" {why}"));
    }
}

fn check_new(
    s: &mut State,
    build: &Build,
    (name, text): (Val, &str),
    origin: Origin,
    may_repeat: Guard,
) {
    let Some(earlier) = build.targets.get(name) else { return };
    let message = format!("the target \"{text}\" is made twice");
    if matches!(origin, Origin::Alias(_)) && s.is_new(Policy::AliasNeedsANewName) == Guard::NEVER {
        return;
    }
    let built = earlier.is_built(s);
    let is_unique = s.is_new(Policy::UniqueTargets);
    let twice = s.all([built, is_unique, !may_repeat]);
    // Whether an alias or an imported target is seen from here has rules of its own.
    let defined = build.targets.defined(s, name);
    let perhaps = s.and(defined, !built);
    let certainty = if origin == Origin::Built { Certainty::Certain } else { Certainty::Possible };
    s.error(twice, certainty, &*message);
    if origin == Origin::Built {
        s.error(perhaps, Certainty::Possible, message);
    }
}

/// Notes that code which the walk does not follow may make a target whose name fits.
pub fn perhaps_target(s: &mut State, pattern: &str, unknown: Unknown) {
    if !unknown.is_hypothetical {
        let footprint = Footprint { targets: vec![pattern.into()], ..Footprint::default() };
        unread::note_here(s, UnreadCode::Other, unknown, &footprint);
    }
}

fn add_sources(s: &State, target: &mut Target, items: Rc<[Item]>) {
    if !items.is_empty() {
        let (directory, location) = (s.stack.directory().clone(), s.stack.location());
        target.sources.push(Listed { when: s.path, items, directory, location });
    }
}

/// Each argument that is no keyword, with where it comes after each of the keywords.
pub(super) fn sections<const N: usize>(
    s: &mut State,
    arguments: &[Item],
    keywords: [&str; N],
) -> Vec<(Item, [Guard; N])> {
    let (mut open, mut items) = ([Guard::NEVER; N], Vec::new());
    for argument in arguments {
        let is_word = match s.values.node(argument.value) {
            Node::Text(text) => keywords.contains(&&*text),
            Node::Choice { .. } | Node::Named { .. } => !s.values.is_list(argument.value),
            _ => false,
        };
        let named = keywords.map(|word| {
            if is_word { arguments::has_keyword(s, &[*argument], word) } else { Guard::NEVER }
        });
        let is_keyword = s.any(named);
        if is_keyword != Guard::NEVER {
            open = std::array::from_fn(|n| s.values.logic.choose(is_keyword, named[n], open[n]));
        }
        let when = s.and(argument.when, !is_keyword);
        items.extend((when != Guard::NEVER).then_some((Item { when, ..*argument }, open)));
    }
    items
}

/// Notes that the command fails if the target is an alias, or takes only INTERFACE and
/// `has_own` holds.
pub(super) fn check_changeable(s: &mut State, (name, target): (Val, &Target), has_own: &mut Union) {
    let is_fixed = s.policies.cmake() < ALIASES_ARE_CHANGEABLE;
    let is_alias = target.when(s, |one| is_fixed && matches!(one.origin, Origin::Alias(_)));
    let is_imported = target.when(s, |one| matches!(one.origin, Origin::Imported(_)));
    let is_interface = target.is(s, "INTERFACE_LIBRARY");
    let is_built = target.is_built(s);
    let is_limited = s.any([is_imported, is_interface]);
    let is_limited =
        if is_imported == Guard::NEVER { is_limited } else { s.and(is_limited, !is_built) };
    let is_limited = has_own.and(s, is_limited);
    let is_custom = match (target.is(s, "UTILITY"), s.command_name()) {
        (Guard::NEVER, _) | (_, "target_sources") => Guard::NEVER,
        (is_custom, "target_link_libraries") => {
            let is_strict = s.is_new(Policy::NoLinksForCustomTargets);
            s.and(is_custom, is_strict)
        }
        (is_custom, _) => is_custom,
    };
    for (when, why) in [
        (is_alias, "is an alias"),
        (is_limited, "takes only INTERFACE"),
        (is_custom, "is a custom target"),
    ] {
        if s.may_hold(when) {
            let (command, text) =
                (&s.stack.site.command.name, s.values.as_str(name).unwrap_or_default());
            s.refuse(when, format!("{command}() is used on the target \"{text}\", which {why}"));
        }
    }
}

/// `target_compile_definitions()` and the like.
pub fn add_to_target(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let Some((&target, rest)) = arguments.split_first() else { return };
    let mut has_own = Union::default();
    for (item, [public, private, _]) in sections(s, rest, ["PUBLIC", "PRIVATE", "INTERFACE"]) {
        let is_own = s.or(public, private);
        // A list may have keywords of its own.
        if is_own != Guard::NEVER && s.values.as_str(item.value).is_some() {
            has_own.add([is_own, item.when]);
        } else if s.values.is_list(item.value) {
            break;
        }
    }
    build.targets.each(s, target, false, |s, name, target| {
        check_changeable(s, (name, target), &mut has_own)
    });
    expressions::note(s, build, rest);
}

pub fn target_include_directories(s: &mut State, build: &mut Build, arguments: &[Item]) {
    add_to_target(s, build, arguments);
    let Some((&target, rest)) = arguments.split_first() else { return };
    links::use_found(s, build, rest);
    super::install::note_passed_on(s, build, target, rest);
}

pub fn target_compile_features(s: &mut State, build: &mut Build, arguments: &[Item]) {
    add_to_target(s, build, arguments);
    for (item, [public, private, _]) in sections(s, arguments, ["PUBLIC", "PRIVATE", "INTERFACE"]) {
        let is_own = s.or(public, private);
        let when = s.and(is_own, item.when);
        if !s.values.is_list(item.value) {
            standards::check_feature(s, Item { when, ..item });
        }
    }
}

pub fn target_sources(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let Some((&target, rest)) = arguments.split_first() else { return };
    let mut sources = Vec::new();
    for (item, [public, private, ..]) in
        sections(s, rest, ["PUBLIC", "PRIVATE", "INTERFACE", "FILE_SET"])
    {
        let is_own = s.or(public, private);
        sources.push(Item { when: s.and(item.when, is_own), ..item });
    }
    // What a file set or an unknown keyword gives is not followed.
    if sources.iter().any(|item| item.when == Guard::NEVER) {
        sources.push(Item::always(s.values.opaque(Unknown::about("a file set"))));
    }
    let sources: Rc<[Item]> =
        sources.into_iter().filter(|item| item.when != Guard::NEVER).collect();
    build.targets.each(s, target, false, |s, name, target| {
        check_changeable(s, (name, target), &mut Union::default());
        add_sources(s, target, sources.clone());
    });
    expressions::note(s, build, rest);
}

pub fn add_dependencies(s: &mut State, build: &mut Build, arguments: &[Item]) {
    expect_count(s, arguments, if s.policies.cmake() < (4, 1) { 2 } else { 1 }, usize::MAX);
    let must_exist = s.is_new(Policy::DependencyMustExist);
    for (index, &target) in arguments.iter().enumerate() {
        let when = if index == 0 { target.when } else { s.and(target.when, must_exist) };
        build.targets.require(s, Item { when, ..target }, index > 0);
        if index > 0 && arguments[0].when == Guard::ALWAYS {
            dependencies::add(s, build, (arguments[0].value, target), false);
        }
    }
}

pub fn add_custom_command(s: &mut State, build: &mut Build, arguments: &[Item]) {
    if let (Some(0), Some(&target)) =
        (arguments::position(s, arguments, "TARGET"), arguments.get(1))
    {
        build.targets.each(s, target, false, check_takes_commands);
        expressions::note(s, build, arguments);
    }
    note_outputs(s, build, arguments);
}

fn check_takes_commands(s: &mut State, name: Val, target: &mut Target) {
    let kinds = ["OBJECT_LIBRARY", "INTERFACE_LIBRARY"].map(|kind| target.is(s, kind));
    let here = s.stack.directory().id;
    let is_here = target.when(s, |one| one.directory.id == here);
    let is_built = target.is_built(s);
    let is_strict = s.is_new(Policy::CommandsNeedTheirTarget);
    for (when, why) in [
        (s.any(kinds), "is not linked"),
        (s.all([is_built, !is_here, is_strict]), "is made in another directory"),
    ] {
        if s.may_hold(when) {
            let name = text(s, name);
            let message = format!("a command is added to the target \"{name}\", which {why}");
            s.refuse(when, message);
        }
    }
}

/// Notes the files after OUTPUT and BYPRODUCTS.
fn note_outputs(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let mut is_output = false;
    for argument in arguments {
        match s
            .values
            .as_str(argument.value)
            .filter(|word| word.bytes().all(|b| b.is_ascii_uppercase() || b == b'_'))
        {
            Some(keyword) => is_output = matches!(keyword, "OUTPUT" | "BYPRODUCTS"),
            None if is_output => note_generated(s, build, &[*argument]),
            None => {}
        }
    }
}

/// Notes that the build may make these files.
pub fn note_generated(s: &mut State, build: &mut Build, arguments: &[Item]) {
    for argument in arguments {
        for item in s.values.items(argument.value).iter() {
            for case in s.values.cases(item.value).iter() {
                match s.values.as_str(case.value).filter(|file| !file.contains("$<")) {
                    Some(file) => _ = build.generated.names.insert(path::name(file).into()),
                    None => build.generated.has_unknown |= case.value != Val::UNSET,
                }
            }
        }
    }
}
