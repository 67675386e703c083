//! `find_package()`. The project's own find modules are walked.

use super::{Walk, fetch, includes};
use crate::discover::language::expect_count;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::Context;
use crate::discover::state::arguments::UNKNOWN;
use crate::discover::symbolic::{Item, Val};
use crate::discover::world::{packages, provenance, require, searches};
use crate::model::probe::Kind;
use crate::model::search::{Call, Part, starts_places};

pub fn find_dependency(w: &mut Walk, arguments: &[Item]) {
    let required = Item::always(w.values.text("REQUIRED"));
    find_package(w, &[arguments, &[required]].concat());
}

pub fn find_package(w: &mut Walk, arguments: &[Item]) {
    if !expect_count(w, arguments, 1, usize::MAX) {
        return;
    }
    // Search paths would multiply the cases.
    let end =
        arguments.iter().position(|item| w.values.as_str(item.value).is_some_and(starts_places));
    let (head, tail) = arguments.split_at(end.map_or(arguments.len(), |at| at + 1));
    let required = searches::is_required(w, arguments);
    w.each_case(head, |w, words, values| match words.split_first() {
        Some((&UNKNOWN, _)) => {
            let unknown = w.values.why_unknown(values[0]);
            super::directories::not_read(w, unknown);
        }
        Some((&name, rest)) => {
            search(w, name, (rest, tail), required);
            w.world.packages.note_outcome(&mut w.state, name, rest.contains(&"QUIET"));
        }
        None => {}
    });
}

/// `include(FindX)` for one of CMake's find modules.
pub fn by_cmakes_module(w: &mut Walk, name: &str) {
    let required = w.is_on(&format!("{name}_FIND_REQUIRED"));
    note_package(w, name);
    packages::find(&mut w.state, &mut w.world, name, (&[], &[]), required);
}

fn note_package(w: &mut Walk, name: &str) {
    if !w.findings.packages.iter().any(|known| **known == *name) {
        w.findings.packages.push(name.into());
    }
}

fn search(w: &mut Walk, name: &str, (words, hints): (&[&str], &[Item]), required: Guard) {
    note_package(w, name);
    let by_user = w.is_on(&format!("CMAKE_REQUIRE_FIND_PACKAGE_{name}"));
    let required = w.or(required, by_user);
    let mut elsewhere = !w.is_on(&format!("CMAKE_DISABLE_FIND_PACKAGE_{name}"));
    w.under(!elsewhere, |w| _ = require(w, name, Guard::NEVER, required));
    let is_redirected = fetch::redirect(w, name, elsewhere);
    elsewhere = w.and(elsewhere, !is_redirected);
    let call = Call::parse(Kind::Package, words.iter().copied());
    let is_running = w.stack.searches.iter().any(|(other, _)| **other == *name);
    if !is_running && !w.world.packages.has_provider && !call.is_config_only() {
        let modules = includes::locate_module(w, &format!("Find{name}"));
        let prefers_config = if modules.is_empty() {
            Guard::NEVER
        } else {
            w.is_on("CMAKE_FIND_PACKAGE_PREFER_CONFIG")
        };
        w.under(prefers_config, |w| {
            let words = [&["CONFIG"], words].concat();
            packages::find(&mut w.state, &mut w.world, name, (&words, hints), Guard::NEVER);
            let found = w.is_on(&format!("{name}_FOUND"));
            elsewhere = w.values.logic.choose(prefers_config, !found, elsewhere);
        });
        for (when, file) in modules {
            let when = w.and(when, elsewhere);
            elsewhere = w.and(elsewhere, !when);
            w.under(when, |w| run_find_module(w, name, &file, &call, required));
        }
    }
    w.under(elsewhere, |w| {
        provenance::note_package(&mut w.state, &mut w.world, name, words, hints);
        packages::find(&mut w.state, &mut w.world, name, (words, hints), required)
    });
}

fn run_find_module(w: &mut Walk, name: &str, file: &str, call: &Call, required: Guard) {
    let [one, zero] = ["1", "0"].map(|text| w.values.text(text));
    let flag = |word| if call.has(word) { one } else { Val::UNSET };
    let mut settings = vec![
        ("REQUIRED".to_owned(), w.values.choice(required, one, Val::UNSET)),
        ("QUIETLY".to_owned(), flag("QUIET")),
    ];
    let mut components = Vec::new();
    for &(part, word) in &call.words {
        if matches!(part, Part::Component | Part::OptionalComponent) {
            components.push(word);
            settings.push((
                format!("REQUIRED_{word}"),
                if part == Part::Component { one } else { zero },
            ));
        }
    }
    let components = match components.contains(&UNKNOWN) {
        true => w.values.opaque(Unknown::intricate()),
        false => w.values.text(&components.join(";")),
    };
    settings.push(("COMPONENTS".into(), components));
    if let Some(version) = call.first(Part::Version) {
        let (least, most) =
            version.split_once("...").map_or((version, None), |(a, b)| (a, Some(b)));
        let mut texts = numbered("VERSION", least);
        texts.push(("VERSION_EXACT".into(), u8::from(call.has("EXACT")).to_string()));
        texts.push(("VERSION_COMPLETE".into(), version.into()));
        if let Some(most) = most {
            texts.extend(numbered("VERSION_MIN", least));
            texts.extend(numbered("VERSION_MAX", most.trim_start_matches('<')));
            let end = if most.starts_with('<') { "EXCLUDE" } else { "INCLUDE" };
            let range = [("", version), ("_MIN", "INCLUDE"), ("_MAX", end)];
            texts.extend(range.map(|(end, text)| (format!("VERSION_RANGE{end}"), text.into())));
        }
        settings.extend(texts.into_iter().map(|(name, text)| (name, w.values.text(&text))));
    } else {
        settings.push(("VERSION".into(), Val::UNSET));
    }
    let names: Vec<String> =
        settings.iter().map(|(suffix, _)| format!("{name}_FIND_{suffix}")).collect();
    let mut variables: Vec<(&str, Val)> =
        names.iter().map(String::as_str).zip(settings.iter().map(|&(_, value)| value)).collect();
    variables.push(("CMAKE_FIND_PACKAGE_NAME", w.values.text(name)));
    variables.extend(call.has("GLOBAL").then_some(("CMAKE_FIND_PACKAGE_TARGETS_GLOBAL", one)));
    let location = w.stack.location();
    w.world.questions.enter_module(&mut w.state, name);
    w.stack.searches.push((name.into(), location));
    w.with_variables(&variables, |w| includes::include_file(w, file, &[]));
    w.stack.searches.pop();
    w.world.questions.leave_module(&mut w.state, name, required);
}

/// A version and its parts, each with the end of its variable's name.
fn numbered(name: &str, version: &str) -> Vec<(String, String)> {
    let numbers = version.split('.').chain(std::iter::repeat("0"));
    let parts = ["MAJOR", "MINOR", "PATCH", "TWEAK"].into_iter().zip(numbers);
    let mut all =
        Vec::from_iter(parts.map(|(part, number)| (format!("{name}_{part}"), number.into())));
    all.push((format!("{name}_COUNT"), version.split('.').count().to_string()));
    all.push((name.into(), version.into()));
    all
}
