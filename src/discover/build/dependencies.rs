//! What CMake refuses of one target depending on another: its kind, itself, or a circle.

use rustc_hash::FxHashMap;

use super::Build;
use super::targets::{Definition, Origin, text};
use crate::discover::data::policies::Policy;
use crate::discover::findings::Cause;
use crate::discover::logic::Guard;
use crate::discover::state::State;
use crate::discover::symbolic::{Item, Val};
use crate::model::{Certainty, Location};

/// More circles say nothing new.
const MOST_CIRCLES: usize = 20;

const KINDS: [&str; 5] =
    ["STATIC_LIBRARY", "SHARED_LIBRARY", "MODULE_LIBRARY", "EXECUTABLE", "UTILITY"];

/// One target is to be built after another, where both guards hold.
pub struct Dependency {
    pub from: Val,
    pub to: Val,
    pub when: [Guard; 2],
    pub is_link: bool,
    pub location: Location,
}

/// Notes that the target links the item itself, and not only passes it on.
pub fn link(s: &mut State, build: &mut Build, from: Val, item: Item) {
    if item.value == from {
        let is_strict = s.is_new(Policy::NoLinkToItself);
        let is_built = build.targets.is_built(s, from);
        let when = s.all([item.when, is_strict, is_built]);
        let message = format!("the target \"{}\" links to itself", text(s, from));
        return s.refuse(when, message);
    }
    check_linkable(s, build, item);
    add(s, build, (from, item), true);
}

pub fn add(s: &State, build: &mut Build, (from, to): (Val, Item), is_link: bool) {
    if to.when != Guard::NEVER && s.values.as_str(to.value).is_some() {
        let (when, location) = ([s.path, to.when], s.stack.location());
        build.dependencies.push(Dependency { from, to: to.value, when, is_link, location });
    }
}

/// Only a target that exists by now is looked at.
fn check_linkable(s: &mut State, build: &Build, item: Item) {
    let Some(target) = build.targets.get(item.value) else { return };
    for (kind, what) in [
        ("MODULE_LIBRARY", "a module"),
        ("UTILITY", "a custom target"),
        ("EXECUTABLE", "a program"),
    ] {
        let mut is = target.is(s, kind);
        if is != Guard::NEVER && kind == "EXECUTABLE" {
            let by_default = ["CMAKE_ENABLE_EXPORTS", "CMAKE_EXECUTABLE_ENABLE_EXPORTS"];
            let may_export = by_default.iter().any(|name| s.variable(name) != Val::UNSET)
                || build.properties.is_set_on_target(s, item.value, "ENABLE_EXPORTS");
            is = if may_export { Guard::NEVER } else { is };
        }
        let when = s.and(is, item.when);
        if s.may_hold(when) {
            let message =
                format!("the target \"{}\" is linked, but is {what}", text(s, item.value));
            s.error(when, build.handed_over.certainty(&[item.value]), message);
        }
    }
}

/// Only static libraries may depend on each other in a circle.
pub fn verify_circles(s: &mut State, build: &Build) {
    let real = |name: Val| match build.targets.get(name).map(|target| &target.definitions[..]) {
        Some(&[Definition { origin: Origin::Alias(aliased), .. }]) => aliased,
        _ => name,
    };
    let mut edges: FxHashMap<Val, Vec<(Val, &Dependency)>> = FxHashMap::default();
    for one in &build.dependencies {
        let to = real(one.to);
        if to != one.from && build.targets.get(to).is_some() {
            edges.entry(one.from).or_default().push((to, one));
        }
    }
    for circle in circles(build.targets.iter().map(|(name, _)| name), &edges) {
        let (mut when, mut is_static) = (Guard::ALWAYS, Guard::ALWAYS);
        for one in &circle {
            let Some(target) = build.targets.get(real(one.to)) else { continue };
            // A link to any other kind is a link to a library of that name.
            let kinds = KINDS.map(|kind| target.is(s, kind));
            let counts = s.any(kinds.into_iter().take(if one.is_link { 2 } else { 5 }));
            let is_relinked = build.properties.is_set_on_target(s, one.from, "LINK_LIBRARIES");
            when = s.all([when, (!is_relinked).into(), counts, one.when[0], one.when[1]]);
            is_static = s.and(is_static, kinds[0]);
        }
        let (when, last) = (s.and(when, !is_static), circle[circle.len() - 1]);
        let names: Vec<String> =
            circle.iter().map(|one| format!("\"{}\"", text(s, one.from))).collect();
        let message = format!(
            "the targets {} depend on each other, and are not all static",
            names.join(", ")
        );
        s.fail_at(when, Cause::CMake(message.into(), Certainty::Certain), last.location.clone());
    }
}

/// The circles that one search in depth comes upon. Where there are any, it finds one.
fn circles<'b>(
    starts: impl Iterator<Item = Val>,
    edges: &FxHashMap<Val, Vec<(Val, &'b Dependency)>>,
) -> Vec<Vec<&'b Dependency>> {
    let (mut circles, mut is_open) = (Vec::new(), FxHashMap::default());
    let leaving = |name: Val| edges.get(&name).into_iter().flatten();
    for start in starts {
        if *is_open.entry(start).or_insert(true) {
            let (mut stack, mut taken) = (vec![(start, leaving(start))], Vec::<&Dependency>::new());
            while let Some((name, rest)) = stack.last_mut() {
                let Some(&(to, edge)) = rest.next() else {
                    is_open.insert(*name, false);
                    stack.pop();
                    taken.pop();
                    continue;
                };
                match is_open.get(&to) {
                    Some(true) if circles.len() < MOST_CIRCLES => {
                        let way = taken.iter().skip_while(|one| one.from != to);
                        circles.push(way.copied().chain([edge]).collect());
                    }
                    Some(_) => {}
                    None => {
                        is_open.insert(to, true);
                        stack.push((to, leaving(to)));
                        taken.push(edge);
                    }
                }
            }
        }
    }
    circles
}
