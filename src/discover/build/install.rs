//! `install()` and `export()`: the targets that they name, and export sets.

use rustc_hash::FxHashMap;

use super::targets::text;
use super::{Build, expressions};
use crate::discover::data::commands::is_among;
use crate::discover::findings::Way;
use crate::discover::language::signatures::expect_value;
use crate::discover::logic::Guard;
use crate::discover::state::{Context, State, arguments};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::{self, path};
use crate::model::Certainty;

const KEYWORDS: &str = "EXPORT RUNTIME_DEPENDENCIES RUNTIME_DEPENDENCY_SET ARCHIVE LIBRARY RUNTIME OBJECTS \
    FRAMEWORK BUNDLE PRIVATE_HEADER PUBLIC_HEADER RESOURCE FILE_SET CXX_MODULES_BMI DESTINATION PERMISSIONS \
    CONFIGURATIONS COMPONENT NAMELINK_COMPONENT OPTIONAL EXCLUDE_FROM_ALL NAMELINK_ONLY NAMELINK_SKIP \
    INCLUDES NAMESPACE APPEND FILE EXPORT_LINK_INTERFACE_LIBRARIES ANDROID_MK CXX_MODULES_DIRECTORY";

const AFTER_FILES: &str = "TYPE PERMISSIONS CONFIGURATIONS COMPONENT RENAME OPTIONAL EXCLUDE_FROM_ALL \
    FILES_MATCHING PATTERN REGEX USE_SOURCE_PERMISSIONS FILE_PERMISSIONS DIRECTORY_PERMISSIONS";

#[derive(Default)]
pub struct Exports {
    /// Each export set with a target that joins it.
    pub members: Vec<(Val, Item)>,
    /// Each export set that is installed.
    pub installed: Vec<(Val, Way)>,
    /// For each target: the include directories in the sources or the build tree that it passes on.
    pub passed_on: FxHashMap<Val, Vec<(String, Way)>>,
    /// The link to a library is installed apart, which names its target once more.
    pub may_repeat: bool,
    /// Some target or set has a name that is not known.
    pub has_unknown: bool,
}

pub fn install(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let Some((mode, rest)) = arguments.split_first() else { return };
    match (s.values.as_str(mode.value), rest) {
        (Some("TARGETS"), _) => {
            let mut items = Vec::new();
            rest.iter().for_each(|&item| s.values.extend_with_items(&mut items, item));
            install_targets(s, build, &items);
        }
        (Some("EXPORT"), [set, ..]) if s.stack.site.command.name.ends_with("install") => {
            s.each_text(set.value, |s, set| {
                build
                    .exports
                    .installed
                    .push((set, Way { when: s.path, location: s.stack.location() }));
            });
        }
        (Some("EXPORT"), [set, ..]) => s.each_text(set.value, |s, set| require_set(s, build, set)),
        (Some("FILES" | "PROGRAMS" | "DIRECTORY"), [first, ..]) => {
            if arguments::position(s, rest, "CONFIGURATIONS").is_none() {
                expressions::note(s, build, rest);
            }
            let is_file = |word: &str| !is_among(word, AFTER_FILES) && word != "DESTINATION";
            let has_files = s.values.as_str(first.value).is_some_and(is_file);
            if has_files && arguments::position(s, rest, "TYPE").is_none() {
                s.under(first.when, |s| expect_value(s, arguments, "DESTINATION", AFTER_FILES));
            }
        }
        (None, _) => build.exports.has_unknown = true,
        _ => {}
    }
}

/// `export(EXPORT)` comes after the targets of its set.
fn require_set(s: &mut State, build: &Build, set: Val) {
    let members = build.exports.members.iter().filter(|&&(other, _)| other == set);
    let is_filled = s.any(members.map(|(_, member)| member.when));
    let is_installed = build.exports.installed.iter().any(|&(other, _)| other == set);
    if !build.exports.has_unknown && !is_installed && s.here(is_filled) != Guard::ALWAYS {
        let is_missing = s.and(!is_filled, !s.unread().any_command());
        s.error(
            is_missing,
            Certainty::Possible,
            format!("the export set \"{}\" is exported, but has no targets", text(s, set)),
        );
    }
}

/// Notes the arguments of `target_include_directories()` that may keep the target from an export.
pub fn note_passed_on(s: &mut State, build: &mut Build, target: Item, arguments: &[Item]) {
    let (mut is_passed_on, mut depth) = (false, 0);
    for argument in arguments {
        // One that is not plain text may open an expression, or be a keyword.
        let Some(word) = s.values.as_str(argument.value) else { break };
        let is_plain = depth == 0 && !word.contains("$<") && !word.is_empty();
        depth = text::expressions::depth_after(word, depth);
        match word {
            "PUBLIC" | "INTERFACE" | "PRIVATE" if argument.when != Guard::ALWAYS => break,
            "PUBLIC" | "INTERFACE" | "PRIVATE" => is_passed_on = word != "PRIVATE",
            _ if is_plain && is_passed_on => {
                let (directory, top) = (s.source_path(word), s.stack.top());
                if [&top.source, &top.build].iter().any(|tree| path::is_within(&directory, tree)) {
                    let when = s.all([argument.when, target.when, s.path]);
                    let way = Way { when, location: s.stack.location() };
                    build.exports.passed_on.entry(target.value).or_default().push((directory, way));
                }
            }
            _ => {}
        }
    }
}

fn install_targets(s: &mut State, build: &mut Build, items: &[Item]) {
    let is_keyword = |s: &mut State, item: &Item| {
        let cases = s.values.cases(item.value);
        cases
            .iter()
            .any(|case| s.values.as_str(case.value).is_some_and(|word| is_among(word, KEYWORDS)))
    };
    let count = items.iter().take_while(|item| !is_keyword(s, item)).count();
    let at = arguments::position(s, items, "EXPORT").filter(|&at| at + 1 < items.len());
    build.exports.may_repeat |= arguments::position(s, items, "NAMELINK_ONLY").is_some();
    build.exports.has_unknown |= items.iter().any(|item| s.values.may_be_any_list(item.value));
    for &target in &items[..count] {
        build.targets.each(s, target, true, |s, name, made| {
            let is_custom = made.is(s, "UTILITY");
            if is_custom != Guard::NEVER {
                let message = format!(
                    "the target \"{}\" is installed or exported, but is a custom target",
                    text(s, name)
                );
                s.refuse(is_custom, message);
            }
        });
        let Some([keyword, set]) = at.map(|at| [items[at], items[at + 1]]) else { continue };
        let when = s.and(target.when, keyword.when);
        s.under(when, |s| {
            s.each_text(set.value, |s, set| {
                s.each_text(target.value, |s, value| {
                    build.exports.members.push((set, Item { when: s.path, value }))
                });
            });
        });
    }
}
