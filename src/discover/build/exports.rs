//! What CMake asks of an export set that is installed.

use rustc_hash::FxHashMap;

use super::Build;
use super::targets::{Origin, Target, text};
use super::verify::{jointly, refuse};
use crate::discover::findings::Way;
use crate::discover::logic::Guard;
use crate::discover::state::State;
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::path;
use crate::model::Certainty;

pub fn verify(s: &mut State, build: &Build) {
    let exports = &build.exports;
    let certainty = if exports.has_unknown { Certainty::Possible } else { Certainty::Certain };
    let mut exported: FxHashMap<Val, Guard> = FxHashMap::default();
    for (_, member) in &exports.members {
        let when = exported.entry(member.value).or_insert(Guard::NEVER);
        *when = s.or(*when, member.when);
    }
    for (set, way) in &exports.installed {
        let members: Vec<Item> = exports
            .members
            .iter()
            .filter(|(other, _)| other == set)
            .map(|&(_, member)| member)
            .collect();
        let is_filled = s.any(members.iter().map(|member| member.when));
        // Unread code may have been given the set's name.
        let is_empty = s
            .and(way.when, if members.is_empty() { !s.unread().any_command() } else { !is_filled });
        let message = |s: &State| {
            format!("the export set \"{}\" is installed, but has no targets", text(s, *set))
        };
        let at_most = if members.is_empty() { Certainty::Possible } else { certainty };
        refuse(s, is_empty, at_most, &way.location, message);
        for (at, &member) in members.iter().enumerate() {
            for earlier in members[..at]
                .iter()
                .filter(|earlier| earlier.value == member.value && !exports.may_repeat)
            {
                let when = jointly(s, vec![earlier.when, member.when, way.when]);
                refuse(s, when, Certainty::Certain, &way.location, |s| {
                    format!("the target \"{}\" is in an export set twice", text(s, member.value))
                });
            }
            verify_includes(s, build, member, way);
            let is_changed =
                build.properties.is_set_on_target(s, member.value, "INTERFACE_LINK_LIBRARIES");
            let Some(target) = build.targets.get(member.value).filter(|_| !is_changed) else {
                continue;
            };
            for (needed, when) in needed_by(s, build, target) {
                let is_exported = exported.get(&needed).copied().unwrap_or(Guard::NEVER);
                let when =
                    jointly(s, [&[!is_exported][..], &when, &[member.when, way.when]].concat());
                let certainty = match certainty {
                    Certainty::Certain => build.handed_over.certainty(&[member.value, needed]),
                    other => other,
                };
                refuse(s, when, certainty, &way.location, |s| {
                    let [target, needed] = [member.value, needed].map(|name| text(s, name));
                    format!(
                        "the exported target \"{target}\" needs \"{needed}\", which is in no export set"
                    )
                });
            }
        }
    }
}

/// An installed target may pass on no directory of the sources or of the build tree.
fn verify_includes(s: &mut State, build: &Build, member: Item, way: &Way) {
    let Some(ways) = build.exports.passed_on.get(&member.value) else { return };
    if !build.properties.is_set_on_target(s, member.value, "INTERFACE_INCLUDE_DIRECTORIES") {
        let prefixes = s.present_texts("CMAKE_INSTALL_PREFIX");
        let is_installed =
            |directory| prefixes.iter().any(|prefix| path::is_within(directory, prefix));
        for (_, passed_on) in ways.iter().filter(|(directory, _)| !is_installed(directory)) {
            let when = jointly(s, vec![passed_on.when, member.when, way.when]);
            refuse(s, when, Certainty::Certain, &passed_on.location, |s| {
                let target = text(s, member.value);
                format!(
                    "the exported target \"{target}\" has an include directory in the source or the build tree"
                )
            });
        }
    }
}

/// The targets of the project's own that whoever links this one needs too, and where.
fn needed_by(s: &mut State, build: &Build, target: &Target) -> Vec<(Val, [Guard; 6])> {
    let passes_all = [target.is(s, "STATIC_LIBRARY"), target.is(s, "OBJECT_LIBRARY")];
    let (passes_all, mut needed) = (s.any(passes_all), Vec::new());
    for link in &target.links {
        let passes = s.or(passes_all, link.is_public);
        for case in s.values.cases(link.item.value).iter() {
            for definition in
                build.targets.get(case.value).into_iter().flat_map(|linked| &linked.definitions)
            {
                let name = match definition.origin {
                    Origin::Built => case.value,
                    Origin::Alias(aliased) => aliased,
                    Origin::Imported(_) => continue,
                };
                let is_built = build.targets.is_built(s, name);
                let when =
                    [is_built, definition.when, passes, link.path, link.item.when, case.when];
                needed.push((name, when));
            }
        }
    }
    needed
}
