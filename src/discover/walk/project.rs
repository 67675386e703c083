//! `project()` and `enable_language()`.

use super::{Walk, directories, startup};
use crate::discover::data::commands::{OF_SIMPLE_PROJECTS, is_among};
use crate::discover::data::policies::Policy;
use crate::discover::findings::Cause;
use crate::discover::language::{compute, expect_count, policy};
use crate::discover::logic::Guard;
use crate::discover::state::stack::Listfile;
use crate::discover::state::{Context, State, arguments, cache};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax;
use crate::discover::text::NoResult;
use crate::model::{Certainty, Location};

const VERSION_PARTS: [&str; 4] = ["MAJOR", "MINOR", "PATCH", "TWEAK"];

/// CMake supplies a `project()` if the top listfile has none.
pub fn imply(w: &mut Walk) {
    let mut has_project = false;
    syntax::each_statement(&w.stack.site.file.body, &mut |statement| {
        has_project |= &*statement.head().name == "project"
    });
    if !has_project {
        let name = Item::always(w.values.text("Project"));
        project(w, &[name]);
    }
}

pub fn minimum_required(s: &mut State, arguments: &[Item]) {
    policy::minimum_required(s, arguments);
    directories::forget_parent_file(s);
}

/// CMake 4 wants a minimum version of all but the simplest projects.
pub fn require_minimum(s: &mut State, top: &Listfile) {
    if !s.policies.knows_cmake() || s.policies.cmake() < (4, 0) {
        return;
    }
    let (mut is_simple, mut has_minimum) = (true, false);
    syntax::each_statement(&top.body, &mut |statement| {
        let name = &*statement.head().name;
        is_simple = is_simple && is_among(name, OF_SIMPLE_PROJECTS);
        has_minimum |= name == "cmake_minimum_required";
    });
    if !is_simple && !has_minimum {
        let version = s.variable("CMAKE_MINIMUM_REQUIRED_VERSION");
        let is_given = s.is_defined(version);
        let when = s.and(!is_given, !s.unread().anything());
        let cause =
            Cause::CMake("CMake 4 needs a cmake_minimum_required()".into(), Certainty::Certain);
        s.fail_at(when, cause, Location { file: top.shown.clone(), line: 1 });
    }
}

pub fn project(w: &mut Walk, arguments: &[Item]) {
    if !expect_count(w, arguments, 1, usize::MAX) {
        return;
    }
    let name = w.values.freeze(arguments[0].value);
    let text = w.text_of(name);
    startup::include_listed(w, "CMAKE_PROJECT_INCLUDE_BEFORE");
    startup::include_listed(w, &format!("CMAKE_PROJECT_{text}_INCLUDE_BEFORE"));
    let (mut settings, mut languages) = (Vec::new(), Vec::new());
    let mut rest = arguments[1..].iter().peekable();
    while let Some(&item) = rest.next() {
        let is_keyword = |item: &&Item| {
            matches!(
                w.values.as_str(item.value),
                Some("LANGUAGES" | "VERSION" | "DESCRIPTION" | "HOMEPAGE_URL")
            )
        };
        match w.values.as_text(item.value).as_deref() {
            Some(
                word @ ("VERSION" | "DESCRIPTION" | "HOMEPAGE_URL" | "COMPAT_VERSION"
                | "SPDX_LICENSE"),
            ) => {
                settings.extend(
                    rest.next_if(|next| !is_keyword(next))
                        .map(|value| (word.to_owned(), value.value)),
                );
            }
            Some("LANGUAGES") => {}
            _ => languages.push(item),
        }
    }
    describe(w, name, settings);
    if languages.is_empty() && arguments::position(w, arguments, "LANGUAGES").is_none() {
        languages = ["C", "CXX"].map(|language| Item::always(w.values.text(language))).to_vec();
    }
    enable_language(w, &languages);
    startup::include_listed(w, "CMAKE_PROJECT_INCLUDE");
    startup::include_listed(w, &format!("CMAKE_PROJECT_{text}_INCLUDE"));
}

/// Sets the variables of a project.
fn describe(s: &mut State, name: Val, mut settings: Vec<(String, Val)>) {
    let directory = s.stack.directory().clone();
    let (is_top, manages_version) = (directory.id == 0, s.is_new(Policy::ProjectManagesVersion));
    match settings.iter_mut().find(|(word, _)| word == "VERSION") {
        Some((_, version)) => {
            s.refuse(!manages_version, "project() takes a VERSION only with CMP0048 set to NEW");
            let keeps_zeros = s.is_new(Policy::VersionKeepsZeros) != Guard::NEVER;
            *version = compute(s, &[Item::always(*version)], |words, _| {
                tidy_version(words[0], keeps_zeros)
            });
            let version = Item::always(*version);
            for (index, part) in VERSION_PARTS.into_iter().enumerate() {
                let number = compute(s, &[version], |words, _| {
                    Ok(words[0].split('.').nth(index).unwrap_or_default().into())
                });
                settings.push((format!("VERSION_{part}"), number));
            }
        }
        None => {
            for suffix in VERSION_PARTS
                .map(|part| format!("VERSION_{part}"))
                .into_iter()
                .chain(["VERSION".into()])
            {
                let own = format!("{}_", s.values.as_str(name).unwrap_or("PROJECT"));
                for start in
                    ["PROJECT_", &own, "CMAKE_PROJECT_"].into_iter().take(2 + usize::from(is_top))
                {
                    let name = format!("{start}{suffix}");
                    let variable = s.values.text(&name);
                    let old = s.normal(variable);
                    let is_filled = s.values.is_filled(old);
                    let clears = s.and(is_filled, manages_version);
                    s.under(clears, |s| s.define_as(&name, Val::EMPTY));
                }
            }
        }
    }
    let always = ["DESCRIPTION", "HOMEPAGE_URL", "COMPAT_VERSION", "SPDX_LICENSE"];
    for word in always.into_iter().take(if s.policies.cmake() >= (4, 3) { 4 } else { 2 }) {
        settings.extend(
            settings.iter().all(|(other, _)| other != word).then(|| (word.into(), Val::EMPTY)),
        );
    }
    settings.push(("SOURCE_DIR".into(), s.values.text(&directory.source)));
    settings.push(("BINARY_DIR".into(), s.values.text(&directory.build)));
    if s.policies.cmake() >= (3, 21) {
        settings.push(("IS_TOP_LEVEL".into(), s.values.flag(is_top.into(), ["ON", "OFF"])));
    }
    s.define_as("PROJECT_NAME", name);
    if is_top {
        s.define_as("CMAKE_PROJECT_NAME", name);
        s.findings.project = s.values.as_str(name).map(Into::into);
    }
    for (suffix, value) in settings {
        let is_place = suffix.ends_with("_DIR") || suffix == "IS_TOP_LEVEL";
        s.define_as(&format!("PROJECT_{suffix}"), value);
        if is_top && !is_place {
            s.define_as(&format!("CMAKE_PROJECT_{suffix}"), value);
        } else if suffix.starts_with("VERSION") {
            // The first project that has a version lends it to a top one that has none.
            let name = s.values.text(&format!("CMAKE_PROJECT_{suffix}"));
            let old = s.read(name);
            let is_taken = s.is_defined(old);
            s.under(!is_taken, |s| cache::store(s, name, value));
        }
        s.each_text(name, |s, name| {
            let own = format!("{}_{suffix}", s.values.as_str(name).unwrap_or_default());
            s.define_as(&own, value);
            if is_place {
                let own = s.values.text(&own);
                cache::store(s, own, value);
            }
        });
    }
}

fn tidy_version(version: &str, keeps_zeros: bool) -> Result<String, NoResult> {
    let parts: Vec<&str> = version.split('.').collect();
    let is_number =
        |part: &&str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    if !version.is_empty() && (parts.len() > VERSION_PARTS.len() || !parts.iter().all(is_number)) {
        return Err(NoResult::Invalid("its VERSION is no version"));
    }
    let tidy = |part: &&str| {
        part.parse::<u64>()
            .ok()
            .filter(|_| !keeps_zeros)
            .map_or((*part).to_owned(), |number| number.to_string())
    };
    Ok(parts.iter().map(tidy).collect::<Vec<_>>().join("."))
}

pub fn enable_language(w: &mut Walk, arguments: &[Item]) {
    let is_optional = arguments::position(w, arguments, "OPTIONAL").is_some();
    let each = |w: &mut Walk, action: &dyn Fn(&mut Walk, &str)| {
        for language in arguments {
            w.under(language.when, |w| {
                w.each_text(language.value, |w, language| {
                    match w.values.as_text(language).as_deref() {
                        Some("NONE") => w.world.compilers.note_none(&mut w.state),
                        Some("OPTIONAL" | "") | None => {}
                        Some(language) => action(w, language),
                    }
                })
            });
        }
    };
    startup::load_system(w);
    each(w, &|w, language| startup::find_compiler(w, language, is_optional));
    startup::describe_system(w);
    each(w, &startup::describe_language);
    if w.stack.directory().id != 0 && w.is_new(Policy::LanguagesReachTheTop) != Guard::NEVER {
        each(w, &startup::raise_to_top);
    }
}
