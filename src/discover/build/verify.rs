//! What CMake checks once it has read the whole project.

use rustc_hash::FxHashMap;

use super::Build;
use super::targets::{Listed, Origin, Target, text};
use crate::discover::data::commands::{LANGUAGE_EXTENSIONS, SOURCE_EXTENSIONS, is_among};
use crate::discover::findings::Cause;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::{State, spending};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::path;
use crate::discover::world::{World, disk};
use crate::model::{Certainty, Location};

pub fn verify(s: &mut State, world: &mut World, build: &Build) {
    if spending::has_stopped(s) {
        return;
    }
    verify_uses(s, build);
    super::exports::verify(s, build);
    super::standards::verify(s, world, build);
    super::dependencies::verify_circles(s, build);
    for (name, target) in build.targets.iter() {
        let mut usable = Guard::from(may_get_sources_otherwise(s, build, (name, target)));
        for listed in &target.sources {
            verify_sources(s, world, build, listed, &mut usable);
        }
        verify_has_sources(s, (name, target), usable);
    }
}

pub(super) fn refuse(
    s: &mut State,
    when: Guard,
    certainty: Certainty,
    location: &Location,
    message: impl FnOnce(&State) -> String,
) {
    if when != Guard::NEVER {
        let cause = Cause::CMake(message(s).into(), certainty);
        s.fail_at(when, cause, location.clone());
    }
}

/// Where all of the guards hold. Most often the first two exclude each other, which is quick to
/// see.
pub(super) fn jointly(s: &mut State, guards: Vec<Guard>) -> Guard {
    if guards[1..].iter().any(|&other| s.values.logic.implies(other, !guards[0])) {
        return Guard::NEVER;
    }
    let guards: Vec<Guard> = guards.into_iter().map(|guard| s.values.in_force(guard)).collect();
    s.all(guards)
}

/// Targets that are used, but that neither the project nor unread code has made.
fn verify_uses(s: &mut State, build: &Build) {
    let mut joined: FxHashMap<Vec<Guard>, Guard> = FxHashMap::default();
    for used in build.targets.uses() {
        let (name, target) = (text(s, used.target), build.targets.get(used.target));
        let later = target
            .filter(|_| used.may_follow)
            .map_or(Guard::NEVER, |target| target.when(s, |_| true));
        let is_built = target.is_some_and(|target| {
            target.definitions.iter().any(|one| !matches!(one.origin, Origin::Imported(_)))
        });
        let sources: Vec<_> = s.unread().sources_of_target(&name).collect();
        let mut made = |s: &mut State, is_named: bool| {
            let sources =
                sources.iter().filter(|declared_by| declared_by.named_after.is_some() == is_named);
            let any = joined.entry(sources.map(|declared_by| declared_by.when).collect());
            *any.or_insert_with_key(|guards| {
                let any = s.any(guards.iter().copied());
                s.values.logic.compact(any)
            })
        };
        let by_name = made(s, true);
        let missing = jointly(s, vec![used.when, !later, !by_name]);
        if missing == Guard::NEVER {
            continue;
        }
        let by_any = made(s, false);
        let [surely, perhaps] = [!by_any, by_any].map(|side| s.and(missing, side));
        match sources.into_iter().find_map(|declared_by| declared_by.named_after) {
            _ if is_built => {
                let message =
                    |_: &State| format!("the target \"{name}\" is used, but is not built");
                refuse(s, surely, Certainty::Certain, &used.location, message);
                refuse(s, perhaps, Certainty::Possible, &used.location, message);
            }
            Some(package) => _ = s.fail_at(surely, Cause::Need(package), used.location.clone()),
            None => refuse(s, surely, Certainty::Possible, &used.location, |_| {
                format!("needs the target {name}")
            }),
        }
    }
}

/// Notes the sources that are missing. Adds to `so_far` where one may be in an enabled language.
fn verify_sources(
    s: &mut State,
    world: &mut World,
    build: &Build,
    listed: &Listed,
    so_far: &mut Guard,
) {
    let mut usable = Guard::from(*so_far == Guard::ALWAYS);
    for item in listed.items.iter() {
        let cases = s.values.cases(item.value);
        for case in cases.iter().filter(|case| !matches!(case.value, Val::UNSET | Val::EMPTY)) {
            let is_file =
                |file: &&str| !file.contains(['$', ';', '>']) && file.contains(['.', '/']);
            let file = s.values.as_str(case.value).filter(is_file);
            let file = file.map(|file| path::absolute(file, &listed.directory.source));
            let extension =
                file.as_ref().and_then(|file| Some(path::name(file).rsplit_once('.')?.1));
            let language = LANGUAGE_EXTENSIONS
                .iter()
                .find(|(_, all)| extension.is_some_and(|own| is_among(own, all)));
            let counts = match (language, extension) {
                (Some((language, _)), _) => world.compilers.enabled(language),
                (_, Some("h" | "hh" | "hpp" | "hxx")) => Guard::NEVER,
                _ => Guard::ALWAYS,
            };
            if usable != Guard::ALWAYS {
                let counts = s.all([item.when, case.when, counts]);
                usable = s.values.logic.widen(usable, counts);
            }
            let Some(file) = file.filter(|file| is_missing(world, build, listed, file)) else {
                continue;
            };
            let [mut missing, mut surely] = world.disk.missing(s, &file);
            if world.disk.is_in_changing_directory(s, &twin(listed, &file)) {
                let what = format!("whether the configure makes {}", path::name(&file));
                let is_made = s.unknown(Unknown::about(what));
                (missing, surely) = (s.and(missing, !is_made), Guard::NEVER);
            } else if build.generated.has_unknown || build.handed_over.may_generate(&file) {
                surely = Guard::NEVER;
            }
            for (side, certainty) in [(surely, Certainty::Certain), (!surely, Certainty::Possible)]
            {
                let when = s.all([listed.when, item.when, case.when, missing, side]);
                let mut submodule = None;
                let path = std::mem::replace(&mut s.path, when);
                if when != Guard::NEVER && certainty == Certainty::Certain {
                    submodule = world.disk.note_sought(s, &file);
                }
                s.path = path;
                match submodule {
                    Some((name, is_there)) => {
                        let when = s.and(when, !is_there);
                        s.fail_at(when, Cause::Need((*name).into()), listed.location.clone());
                    }
                    None => {
                        refuse(s, when, certainty, &listed.location, |s| disk::needs_file(s, &file))
                    }
                }
            }
        }
    }
    let here = s.and(usable, listed.when);
    *so_far = s.or(*so_far, here);
}

/// A relative name is looked for in the build tree too.
fn twin(listed: &Listed, file: &str) -> String {
    path::absolute(&path::relative(file, &listed.directory.source), &listed.directory.build)
}

fn is_missing(world: &mut World, build: &Build, listed: &Listed, file: &str) -> bool {
    if world.disk.kind(file).is_some() || build.generated.names.contains(path::name(file)) {
        return false;
    }
    let twin = twin(listed, file);
    let is_made = world.disk.written(&twin).is_some() || world.disk.kind(&twin).is_some();
    // Older projects leave extensions out.
    !is_made
        && !SOURCE_EXTENSIONS
            .split(' ')
            .any(|extension| world.disk.is_file(&format!("{file}.{extension}")))
}

fn may_get_sources_otherwise(s: &mut State, build: &Build, (name, target): (Val, &Target)) -> bool {
    let is_changed = ["SOURCES", "LINKER_LANGUAGE"]
        .iter()
        .any(|property| build.properties.is_set_on_target(s, name, property));
    // What it links may bring objects or sources along.
    let brings = |link: &Item| {
        build.targets.get(link.value).is_some()
            || s.values.as_str(link.value).is_none_or(|text| text.contains([':', '$']))
    };
    is_changed || target.links.iter().any(|link| brings(&link.item))
}

fn verify_has_sources(s: &mut State, (name, target): (Val, &Target), usable: Guard) {
    let built = target.definitions.iter().find(|one| one.origin == Origin::Built);
    let Some(first) = built.filter(|_| usable != Guard::ALWAYS) else { return };
    let compiles = ["EXECUTABLE", "STATIC_LIBRARY", "SHARED_LIBRARY", "MODULE_LIBRARY"]
        .map(|kind| target.is(s, kind));
    let compiles = s.any(compiles);
    let when = s.all([compiles, !usable, !s.unread().any_command()]);
    let message = |s: &State| {
        format!("the target \"{}\" has no source in a language that is enabled", text(s, name))
    };
    let certainty =
        if target.sources.is_empty() { Certainty::Certain } else { Certainty::Possible };
    refuse(s, when, certainty, &first.location, message);
}
