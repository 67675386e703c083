//! Language standards that CMake does not know, or that the compiler lacks.

use rustc_hash::FxHashMap;

use super::Build;
use super::targets::{Origin, Target, text};
use super::verify::refuse;
use crate::discover::data::commands::{LANGUAGE_EXTENSIONS, is_among};
use crate::discover::data::properties::{STANDARD_LANGUAGES, standards};
use crate::discover::logic::Guard;
use crate::discover::state::{Context, State};
use crate::discover::symbolic::{Item, Val};
use crate::discover::world::World;
use crate::model::{Certainty, Test};

/// Gives a new target the standards that the variables ask for.
pub fn inherit(s: &mut State, build: &mut Build, target: Val) {
    for (_, variable) in STANDARD_LANGUAGES {
        let name = s.values.text(variable);
        if s.may_be_set(name) {
            let value = s.read(name);
            build.properties.initialise(s, target, &variable["CMAKE_".len()..], value);
            let required = s.variable(&format!("{variable}_REQUIRED"));
            let property = format!("{}_REQUIRED", &variable["CMAKE_".len()..]);
            build.properties.initialise(s, target, &property, required);
        }
    }
}

/// The standards that CMake knows and the compiler lacks. None unless CMake has described it.
fn lacking(s: &mut State, language: &str) -> Vec<&'static str> {
    let name = s.values.text(&format!("CMAKE_{language}_COMPILE_FEATURES"));
    let features = s.values.narrow(s.scopes().lookup(name), s.path);
    let features = s.values.as_str(features).unwrap_or_default();
    let has = |level: &&str| features.split(';').any(|one| one.ends_with(&format!("_std_{level}")));
    let known = standards(language, s.policies.cmake());
    let newest = known.iter().rposition(has);
    newest.map_or_else(Vec::new, |newest| known[newest + 1..].to_vec())
}

/// Where a value is no standard of the language. CMake goes by the number at its start.
fn is_invalid(s: &mut State, language: &str, value: Val) -> Guard {
    if !s.policies.knows_cmake() || s.values.may_be_any_list(value) {
        return Guard::NEVER;
    }
    let valid = format!("^ *0*({})([^0-9]|$)", standards(language, s.policies.cmake()).join("|"));
    let Some(valid) = s.patterns.get(&valid).cloned() else { return Guard::NEVER };
    let (is_filled, is_valid) =
        (s.values.is_filled(value), s.values.holds(value, &Test::Matches(valid)));
    s.and(is_filled, !is_valid)
}

/// For one of the features that a target is to be compiled with.
pub fn check_feature(s: &mut State, feature: Item) {
    s.under(feature.when, |s| {
        s.each_text(feature.value, |s, feature| {
            let feature = text(s, feature);
            let Some((language, level)) = feature.split_once("_std_") else { return };
            let known = standards(&language.to_ascii_uppercase(), s.policies.cmake());
            if !known.is_empty()
                && !known.contains(&level)
                && !feature.contains(['$', '>'])
                && s.policies.knows_cmake()
            {
                s.refuse(Guard::ALWAYS, format!("this CMake has no compile feature {feature}"));
            } else if lacking(s, &language.to_ascii_uppercase()).contains(&level) {
                s.refuse(Guard::ALWAYS, format!("the compiler lacks {feature}"));
            }
        })
    });
}

pub fn verify(s: &mut State, world: &World, build: &Build) {
    let mut judged: FxHashMap<(&str, Val), Guard> = FxHashMap::default();
    for (name, target) in build.targets.iter() {
        let Some(first) = target.definitions.iter().find(|one| one.origin == Origin::Built) else {
            continue;
        };
        for (language, variable) in STANDARD_LANGUAGES {
            let property = &variable["CMAKE_".len()..];
            let Some(value) = build.properties.last_of_target(s, name, property) else { continue };
            let is_invalid =
                *judged.entry((language, value)).or_insert_with(|| is_invalid(s, language, value));
            if is_invalid != Guard::NEVER {
                let compiles = compiles(s, target, language);
                let when = s.all([is_invalid, compiles, world.compilers.enabled(language)]);
                refuse(s, when, Certainty::Certain, &first.location, |s| {
                    let known = standards(language, s.policies.cmake()).join(", ");
                    format!("a target's {property} is none of {known}")
                });
            }
            let required =
                build.properties.last_of_target(s, name, &format!("{property}_REQUIRED"));
            let Some(required) = required else { continue };
            for level in lacking(s, language) {
                let asks = [(value, Test::Equals(level.into())), (required, Test::Truthy)];
                let asks = asks.map(|(value, test)| s.values.holds(value, &test));
                let compiles = compiles(s, target, language);
                let when = s.all([asks[0], asks[1], compiles]);
                refuse(s, when, Certainty::Certain, &first.location, |_| {
                    format!("a target requires {property} {level}, which the compiler lacks")
                });
            }
        }
    }
}

/// Where the target surely has a source in the language.
fn compiles(s: &mut State, target: &Target, language: &str) -> Guard {
    let extensions = LANGUAGE_EXTENSIONS.iter().find(|(other, _)| *other == language);
    let is_source = |item: &&Item| {
        let extension = s.values.as_str(item.value).and_then(|file| file.rsplit_once('.'));
        item.when == Guard::ALWAYS
            && extension.zip(extensions).is_some_and(|((_, own), (_, all))| is_among(own, all))
    };
    let listed =
        target.sources.iter().filter(|listed| listed.items.iter().any(|item| is_source(&item)));
    let listed: Vec<Guard> = listed.map(|listed| listed.when).collect();
    let (listed, is_interface) = (s.any(listed), target.is(s, "INTERFACE_LIBRARY"));
    s.and(listed, !is_interface)
}
