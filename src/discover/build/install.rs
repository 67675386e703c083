//! `install()` and `export()`: the targets that they name, and export sets.

use super::Build;
use crate::discover::data::commands::is_among;
use crate::discover::findings::Way;
use crate::discover::language::signatures::expect_value;
use crate::discover::state::{Context, State, arguments};
use crate::discover::symbolic::{Item, Val};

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
        (Some("FILES" | "PROGRAMS" | "DIRECTORY"), [first, ..]) => {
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

fn install_targets(s: &mut State, build: &mut Build, items: &[Item]) {
    let is_keyword = |s: &mut State, item: &Item| {
        let cases = s.values.cases(item.value);
        cases
            .iter()
            .any(|case| s.values.as_str(case.value).is_some_and(|word| is_among(word, KEYWORDS)))
    };
    let count = items.iter().take_while(|item| !is_keyword(s, item)).count();
    let at = arguments::position(s, items, "EXPORT").filter(|&at| at + 1 < items.len());
    build.exports.has_unknown |= items.iter().any(|item| s.values.may_be_any_list(item.value));
    for &target in &items[..count] {
        build.targets.require(s, target, true);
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
