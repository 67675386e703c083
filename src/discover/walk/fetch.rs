//! FetchContent. Content that is on disk is walked, and any other is a download.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::{Walk, directories, includes};
use crate::discover::language::entries;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::Context;
use crate::discover::state::arguments::{self, UNKNOWN};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::path;
use crate::discover::world::disk::{Kind, is_in_build_tree};
use crate::discover::world::{fetched, packages, questions};
use crate::model::{Fetcher, Source, ValueType};

/// By name in lower case.
#[derive(Default)]
pub struct Contents(FxHashMap<String, Content>);

#[derive(Clone, Copy, Default)]
struct Content {
    /// Where it is declared. The first declaration counts.
    declared: Guard,
    populated: Guard,
    /// Each is unset if it is not given.
    source: Val,
    subdirectory: Val,
    /// A directory of this machine's that is copied.
    original: Val,
    url: Val,
    /// Where an installed package may stand in for it.
    may_be_found: Guard,
    /// Where `find_package()` takes it in place of an installed one.
    overrides: Guard,
}

impl Contents {
    fn get(&mut self, name: &str) -> &mut Content {
        self.0.entry(name.to_ascii_lowercase()).or_default()
    }
}

fn each_name(w: &mut Walk, names: &[Item], mut action: impl FnMut(&mut Walk, &str)) {
    for name in names {
        w.each_case(&[*name], |w, words, values| match *words {
            [UNKNOWN] => {
                let unknown = w.values.why_unknown(values[0]);
                directories::not_read(w, unknown);
            }
            [name] => action(w, name),
            _ => {}
        });
    }
}

pub fn declare(w: &mut Walk, arguments: &[Item]) {
    let after =
        |keyword| arguments::after(w, arguments, keyword).map_or(Val::UNSET, |item| item.value);
    let (source, subdirectory, url) = (after("SOURCE_DIR"), after("SOURCE_SUBDIR"), after("URL"));
    let place = w.values.as_text(url).map(|url| url.trim_start_matches("file://").to_owned());
    let original = place.filter(|place| w.world.disk.kind(place) == Some(Kind::Directory));
    let original = original.map_or(Val::UNSET, |place| w.values.text(&place));
    let url = fetched::address(w, arguments).flatten().map_or(url, |url| w.values.text(&url));
    let may_be_found = arguments::has_keyword(w, arguments, "FIND_PACKAGE_ARGS");
    let overrides = arguments::has_keyword(w, arguments, "OVERRIDE_FIND_PACKAGE");
    each_name(w, &arguments[..arguments.len().min(1)], |w, name| {
        let (s, content) = (&mut w.state, w.contents.get(name));
        let is_first = s.and(s.path, !content.declared);
        content.source = s.values.choice(is_first, source, content.source);
        content.subdirectory = s.values.choice(is_first, subdirectory, content.subdirectory);
        content.url = s.values.choice(is_first, url, content.url);
        content.original = s.values.choice(is_first, original, content.original);
        content.may_be_found = s.values.logic.choose(is_first, may_be_found, content.may_be_found);
        content.overrides = s.values.logic.choose(is_first, overrides, content.overrides);
        content.declared = s.or_here(content.declared);
    });
}

pub fn make_available(w: &mut Walk, arguments: &[Item]) {
    each_name(w, arguments, |w, name| fetch(w, name, true));
}

/// Where, within `searches`, a `find_package()` is answered by fetched content or by a file in
/// CMAKE_FIND_PACKAGE_REDIRECTS_DIR.
pub fn redirect(w: &mut Walk, name: &str, searches: Guard) -> Guard {
    let lower = name.to_ascii_lowercase();
    let mut all = Guard::NEVER;
    if let Some(&content) = w.contents.0.get(&lower) {
        let is_available = w.and(content.may_be_found, content.populated);
        let is_fetched = w.or(content.overrides, is_available);
        all = w.and(is_fetched, searches);
        w.under(all, |w| fetch(w, name, true));
    }
    let directory = redirects(&w.stack.top().build);
    for file in
        [format!("{directory}/{lower}-config.cmake"), format!("{directory}/{name}Config.cmake")]
    {
        if w.world.disk.written(&file).is_some() {
            let exists = w.world.disk.exists(&mut w.state, &file, None);
            let here = w.all([exists, searches, !all]);
            w.under(here, |w| includes::include_file(w, &file, &[]));
            all = w.or(all, here);
        }
    }
    w.under(all, |w| packages::report_found(w, &[name], Guard::ALWAYS, false));
    all
}

pub fn redirects(build: &str) -> String {
    format!("{build}/CMakeFiles/pkgRedirects")
}

pub fn populate(w: &mut Walk, arguments: &[Item]) {
    if arguments.len() > 1 {
        declare(w, arguments);
    }
    each_name(w, &arguments[..arguments.len().min(1)], |w, name| fetch(w, name, false));
}

pub fn get_properties(w: &mut Walk, arguments: &[Item]) {
    each_name(w, &arguments[..arguments.len().min(1)], |w, name| {
        let populated = w.contents.get(name).populated;
        w.under(populated, |w| _ = report(w, name));
    });
    w.assign_results(
        arguments,
        "SOURCE_DIR BINARY_DIR POPULATED",
        &Unknown::about("what has been downloaded"),
    );
}

/// Sets the content's variables, and returns its source and its binary directory.
fn report(w: &mut Walk, name: &str) -> (Val, String) {
    let (lower, content) = (name.to_ascii_lowercase(), *w.contents.get(name));
    let base = w
        .tree
        .cached_value("FETCHCONTENT_BASE_DIR")
        .unwrap_or_else(|| format!("{}/_deps", w.stack.top().build));
    let given = w.variable(&format!("FETCHCONTENT_SOURCE_DIR_{}", name.to_ascii_uppercase()));
    let (is_given, usual) =
        (w.values.is_filled(given), w.values.text(&format!("{base}/{lower}-src")));
    let declared = w.here_value(content.source);
    let source = w.values.or_else(declared, usual);
    let (source, build) =
        (w.values.choice(is_given, given, source), format!("{base}/{lower}-build"));
    w.define_as(&format!("{lower}_SOURCE_DIR"), source);
    w.define(&format!("{lower}_BINARY_DIR"), &build);
    w.define(&format!("{lower}_POPULATED"), "True");
    (source, build)
}

fn fetch(w: &mut Walk, name: &str, adds_directory: bool) {
    let [updates, help, off] = [
        &format!("FETCHCONTENT_UPDATES_DISCONNECTED_{}", name.to_ascii_uppercase()),
        &format!("Enables UPDATE_DISCONNECTED behavior just for population of {name}"),
        "OFF",
    ]
    .map(|text| w.values.text(text));
    let content = *w.contents.get(name);
    let (source, build) = report(w, name);
    w.contents.get(name).populated = w.state.or_here(content.populated);
    w.under(!content.populated, |w| {
        w.each_case(
            &[source, content.subdirectory, content.original].map(Item::always),
            |w, words, _| {
                let [source, subdirectory, original] = *words else { return };
                let is_fresh = w.tree.cache.is_none() && is_in_build_tree(w, source);
                let is_there = !is_fresh
                    && Path::new(source)
                        .read_dir()
                        .is_ok_and(|mut entries| entries.next().is_some());
                if !is_there || is_in_build_tree(w, source) {
                    entries::set(w, updates, off, (ValueType::Bool, help), false);
                    w.findings.advanced.insert(updates, true);
                }
                if !is_there && original.is_empty() {
                    return download(w, name, source, content, adds_directory);
                }
                let source = path::absolute(subdirectory, if is_there { source } else { original });
                if adds_directory && w.world.disk.is_file(&format!("{source}/CMakeLists.txt")) {
                    directories::enter(w, &source, &build, &[]);
                }
            },
        );
    });
}

fn download(w: &mut Walk, name: &str, source: &str, content: Content, adds_directory: bool) {
    let found = w.world.questions.search(&mut w.state, name, "in place of a download", None);
    let mode = w.variable("FETCHCONTENT_TRY_FIND_PACKAGE_MODE");
    let always = w.equals(mode, "ALWAYS");
    let may_be_found = w.or(content.may_be_found, always);
    let found = w.and(found, may_be_found);
    let from = Source { url: questions::present_text(w, content.url), by: Fetcher::FetchContent };
    if from.url.is_some() || !fetched::require_checkout(&mut w.state, &mut w.world, source) {
        fetched::download(&mut w.state, &mut w.world, name, from, !found);
    }
    w.world.disk.note_may_appear(&mut w.state, source.to_owned());
    if adds_directory {
        directories::not_read(
            w,
            Unknown::about(format!("what {name} does, which is not downloaded yet")),
        );
    }
}
