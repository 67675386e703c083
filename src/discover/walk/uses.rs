//! Which commands reach the build, and what each of them reads besides its arguments.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Walk;
use crate::discover::budget;
use crate::discover::data::commands::is_among;
use crate::discover::data::names::{Reader, fits, is_identifier};
use crate::discover::findings::Variable;
use crate::discover::logic::Guard;
use crate::discover::state::{Context, State, arguments, uses};
use crate::discover::symbolic::{Item, Val};
use crate::discover::table::BuildEffect;
use crate::discover::text::references::{self, Reference};
use crate::discover::world::footprints::Scan;
use crate::files;
use crate::model::influence::{PartKind, Weight};

const FILE_QUERIES: &str =
    "REAL_PATH TO_CMAKE_PATH TO_NATIVE_PATH GLOB GLOB_RECURSE RELATIVE_PATH TIMESTAMP LOCK";
/// These stop the configure if the file is missing.
const FILE_READS: &str = "READ STRINGS SIZE READ_SYMLINK MD5 SHA1 SHA256 SHA512";
const LIBRARY_TYPES: &str = "STATIC SHARED MODULE OBJECT INTERFACE UNKNOWN ALIAS";

/// The variables that the unread files behind each package, module and command name.
#[derive(Default)]
pub struct Mentions {
    of_packages: FxHashMap<Val, Rc<[Val]>>,
    of_modules: FxHashMap<Val, (Rc<[Val]>, bool)>,
    /// The files that came together with the one that defines the command.
    of_commands: FxHashMap<Arc<str>, Rc<[Rc<Scan>]>>,
    of_called: FxHashMap<Box<str>, Rc<[Val]>>,
    /// The arguments of the first search for each thing.
    searches: FxHashMap<Val, Vec<Item>>,
}

/// Comes after the command has run.
pub fn note(w: &mut Walk, effect: BuildEffect, arguments: &[Item]) {
    match effect {
        BuildEffect::No => {}
        BuildEffect::Arguments => _ = uses::log(w, Weight::Whole, arguments),
        BuildEffect::Settings => _ = uses::log_with_settings(w, arguments),
        BuildEffect::Check => steer(w, &[Reader::Check, Reader::Build]),
        BuildEffect::Opaque => uses::note_unread_code(w),
        BuildEffect::By(note) => note(w, arguments),
    }
}

fn subcommand(s: &State, arguments: &[Item]) -> Rc<str> {
    arguments.first().and_then(|first| s.values.as_text(first.value)).unwrap_or_default()
}

fn has_any(s: &State, arguments: &[Item], keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| arguments::position(s, arguments, keyword).is_some())
}

pub fn set(w: &mut Walk, arguments: &[Item]) {
    note_place(w, arguments.first());
}

pub fn list(w: &mut Walk, arguments: &[Item]) {
    note_place(w, arguments.get(1));
}

pub fn string(w: &mut Walk, arguments: &[Item]) {
    match &*subcommand(w, arguments) {
        "CONFIGURE" => fill_unknown(w, arguments.get(1)),
        _ => note_place(w, arguments.get(1)),
    }
}

pub fn parse_arguments(w: &mut Walk, _: &[Item]) {
    w.stack.arguments.0.clone().iter().for_each(|item| _ = uses::source(w, item.value));
}

pub fn set_property(w: &mut Walk, arguments: &[Item]) {
    if &*subcommand(w, arguments) != "CACHE" {
        uses::log(w, Weight::Whole, arguments);
    }
}

pub fn get_property(w: &mut Walk, arguments: &[Item]) {
    if has_any(w, arguments, &["ENABLED_FEATURES", "DISABLED_FEATURES", "PACKAGES_NOT_FOUND"]) {
        uses::keep_summary(w);
    }
}

pub fn feature_summary(w: &mut Walk, arguments: &[Item]) {
    if has_any(w, arguments, &["VAR", "FILENAME"]) {
        uses::keep_summary(w);
        uses::log(w, Weight::Whole, arguments);
    }
}

pub fn add_feature_info(w: &mut Walk, arguments: &[Item]) {
    let variables = named_by(w, arguments);
    let logged = uses::log(w, Weight::Whole, arguments);
    (logged.variables, logged.is_summary) = (variables, true);
}

pub fn file(w: &mut Walk, arguments: &[Item]) {
    match &*subcommand(w, arguments) {
        verb if is_among(verb, FILE_QUERIES) => {}
        verb if is_among(verb, FILE_READS) && !may_be_missing(w, arguments.get(1)) => {}
        "CONFIGURE" => configure_content(w, arguments),
        _ => _ = uses::log(w, Weight::Whole, arguments),
    }
}

pub fn process(w: &mut Walk, arguments: &[Item]) {
    let mut environment = uses::settings(w, Reader::Search);
    environment.retain(|variable| w.scopes().environment.contains_key(&variable.name));
    uses::log(w, Weight::Whole, arguments).variables = environment;
}

pub fn find_file(w: &mut Walk, arguments: &[Item]) {
    steer(w, &[Reader::Search]);
    note_search(w, arguments);
}

pub fn try_compile(w: &mut Walk, arguments: &[Item]) {
    let effect = if has_any(w, arguments, &["COPY_FILE"]) {
        BuildEffect::Settings
    } else {
        BuildEffect::Check
    };
    note(w, effect, arguments);
}

pub fn cmake_policy(w: &mut Walk, arguments: &[Item]) {
    let is_projects = w.stack.searches.is_empty() && !w.stack.is_in_cmakes_file();
    if is_projects && is_among(&subcommand(w, arguments), "SET VERSION") {
        uses::log(w, Weight::Whole, arguments);
    }
}

pub fn enable_language(w: &mut Walk, arguments: &[Item]) {
    let variables = uses::settings(w, Reader::Search);
    uses::log_with_settings(w, arguments).variables = variables;
}

pub fn add_library(w: &mut Walk, arguments: &[Item]) {
    let is_typed = arguments.iter().any(|item| is_library_type(w, item));
    let shared = w.values.text("BUILD_SHARED_LIBS");
    let shared = (!is_typed).then(|| uses::peek(w, shared, Some(PartKind::Setting)));
    uses::log_with_settings(w, arguments).variables.extend(shared);
}

/// A path that a search has given is taken to exist.
fn may_be_missing(w: &mut Walk, file: Option<&Item>) -> bool {
    let Some(file) = file.filter(|file| !w.values.may_be_any_list(file.value)) else {
        return false;
    };
    let path = w.values.as_text(file.value).map(|text| w.source_path(&text));
    path.is_none_or(|path| !w.world.disk.is_file(&path))
}

fn is_library_type(s: &State, item: &Item) -> bool {
    let word = s.values.as_str(item.value).filter(|_| item.when == Guard::ALWAYS);
    word.is_some_and(|word| is_among(word, LIBRARY_TYPES))
}

fn note_place(s: &mut State, name: Option<&Item>) {
    let value = name.filter(|_| s.path != Guard::ALWAYS).map(|name| s.scopes().lookup(name.value));
    if let Some(value) = value.filter(|&value| !s.values.is_plain(value)) {
        uses::note_place(s, value);
    }
}

/// The outcomes of the current command depend on these variables too.
fn steer(s: &mut State, readers: &[Reader]) {
    if uses::has_unknowns(s) {
        for &reader in readers {
            let variables = uses::settings(s, reader);
            add_sources(s, &variables);
        }
    }
}

fn add_sources(s: &mut State, variables: &[Variable]) {
    for variable in variables {
        uses::source(s, variable.normal);
        uses::source(s, variable.cached.unwrap_or(Val::UNSET));
    }
}

pub fn peek_all(s: &State, names: &[Val]) -> Vec<Variable> {
    let all = names.iter().map(|&name| uses::peek(s, name, None));
    let is_set = |one: &Variable| {
        one.normal != Val::UNSET
            || one.cached.is_some()
            || s.values.as_str(one.name).is_some_and(|name| s.cache().is_given(name))
    };
    all.filter(is_set).collect()
}

impl Mentions {
    /// The unread files that came with a command.
    pub fn files_with(&self, command: &str) -> impl Iterator<Item = &str> {
        self.of_commands
            .get(command)
            .into_iter()
            .flat_map(|scans| scans.iter())
            .map(|scan| &*scan.path)
    }
}

/// The variables whose names are among the arguments.
fn named_by(s: &mut State, arguments: &[Item]) -> Vec<Variable> {
    let mut names = Vec::new();
    for argument in arguments {
        for case in s.values.cases(argument.value).iter() {
            let text = s.text_of(case.value);
            let words = text.split([' ', ';']).filter(|word| is_identifier(word));
            names.extend(words.map(|word| s.values.text(word)));
        }
    }
    peek_all(s, &names)
}

/// The unread files that the current command has run.
fn take_scans(w: &mut Walk) -> Rc<[Rc<Scan>]> {
    let scans: Rc<[Rc<Scan>]> = std::mem::take(&mut w.world.recent_scans).into();
    for (name, _) in scans.iter().flat_map(|scan| &scan.footprint.commands) {
        w.mentions.of_commands.entry(name.clone()).or_insert_with(|| scans.clone());
    }
    scans
}

fn mentioned(s: &mut State, scans: &[Rc<Scan>], with_commands: bool) -> Rc<[Val]> {
    let lists = scans.iter().flat_map(|scan| &scan.mentions[..1 + usize::from(with_commands)]);
    let names: FxHashSet<&str> = lists.flatten().map(|name| &**name).collect();
    names.into_iter().map(|name| s.values.text(name)).collect()
}

pub fn include(w: &mut Walk, arguments: &[Item]) {
    let (scans, Some(module)) = (take_scans(w), arguments.first()) else { return };
    if !scans.is_empty() {
        let acts = scans.iter().any(|scan| scan.acts);
        let names = mentioned(w, &scans, acts);
        w.mentions.of_modules.insert(module.value, (names, acts));
    }
    if let Some((names, acts)) = w.mentions.of_modules.get(&module.value).cloned() {
        let variables = peek_all(w, &names);
        add_sources(w, &variables);
        match acts {
            true => uses::log_with_settings(w, arguments).variables = variables,
            false => uses::log(w, Weight::Steering, arguments).variables = variables,
        }
    }
}

/// The arguments that decide what a search finds.
fn demands(s: &State, arguments: &[Item]) -> Vec<Item> {
    let says_how = |item: &Item| !matches!(s.values.as_str(item.value), Some("REQUIRED" | "QUIET"));
    arguments.iter().copied().filter(says_how).collect()
}

/// That one search failed says nothing of another for the same thing, which may look elsewhere.
fn note_search(w: &mut Walk, arguments: &[Item]) {
    let demands = demands(w, arguments);
    let Some(subject) = demands.first().map(|first| first.value) else { return };
    let first = w.mentions.searches.entry(subject).or_insert_with(|| demands.clone());
    if *first != demands && !w.is_on_baseline() {
        uses::log(w, Weight::Whole, &demands);
    }
}

pub fn find_package(w: &mut Walk, arguments: &[Item]) {
    let (scans, demands) = (take_scans(w), demands(w, arguments));
    let Some(subject) = demands.first().map(|first| first.value) else { return };
    if !scans.is_empty() {
        let names = mentioned(w, &scans, true);
        w.mentions.of_packages.insert(subject, names);
    }
    let Some(name) = w.values.as_text(subject) else { return uses::note_unread_code(w) };
    let spelled = |w: &mut Walk, suffix: &str| {
        [&*name, &name.to_ascii_uppercase()].map(|name| w.values.text(&format!("{name}_{suffix}")))
    };
    let (found, roots) = (spelled(w, "FOUND"), spelled(w, "ROOT"));
    let mut variables = uses::settings(w, Reader::Search);
    let names = w.mentions.of_packages.get(&subject).cloned().unwrap_or_default();
    variables.extend(peek_all(w, &[&names, &roots[..]].concat()));
    // What is named after a package is for it, even if no file that was found says so.
    let prefix = format!("{}_", name.to_ascii_uppercase());
    variables.extend(uses::prefixed(w, &prefix).into_iter().map(|name| uses::peek(w, name, None)));
    variables.retain(|variable| !found.contains(&variable.name));
    add_sources(w, &variables);
    demands.iter().for_each(|item| _ = uses::source(w, item.value));

    uses::log(w, Weight::Steering, &demands).variables = variables;
    uses::log(w, Weight::Whole, &demands).is_summary = true;
    // It only serves other searches.
    if &*name != "PkgConfig" {
        let found = found.map(|name| uses::peek(w, name, None)).to_vec();
        uses::log(w, Weight::Whole, &demands).found = found;
        note_search(w, arguments);
    }
}

/// A command of a module's or a package's, or one that nothing is known of.
pub fn unread_command(w: &mut Walk, name: &str, arguments: &[Item]) {
    let Some(scans) = w.mentions.of_commands.get(name).cloned() else {
        return uses::note_unread_code(w);
    };
    if !w.mentions.of_called.contains_key(name) {
        let names = mentioned(w, &scans, true);
        w.mentions.of_called.insert(name.into(), names);
    }
    let mut variables = peek_all(w, &w.mentions.of_called[name]);
    variables.extend(named_by(w, arguments));
    variables.extend(uses::settings(w, Reader::Check));
    // Such as the DOXYGEN_* of doxygen_add_docs(), whose names it puts together.
    let prefix = name.split_inclusive('_').next().unwrap_or(name).to_ascii_uppercase();
    if prefix != "CMAKE_" {
        let all = w.scopes().names().chain(w.cache().input_names());
        // Modules of CMake's that only came along know nothing of that prefix.
        let counts = |scan: &&Rc<Scan>| {
            scan.footprint.commands.iter().any(|(defined, _)| **defined == *name)
                || !super::listfiles::is_cmakes(w, &scan.path)
        };
        let composed = Vec::from_iter(scans.iter().filter(counts).flat_map(|scan| &scan.composed));
        let is_composed = |name: &str| composed.iter().any(|pattern| fits(name, pattern));
        let is_akin = |&name: &Val| {
            w.values.as_str(name).is_some_and(|name| name.starts_with(&prefix) && is_composed(name))
        };
        variables.extend(peek_all(w, &all.filter(is_akin).collect::<Vec<_>>()));
    }
    // Any file that it is given may be a template.
    for argument in arguments {
        for case in w.values.cases(argument.value).iter() {
            let is_template = |file: &&str| file.contains(".in") || file.ends_with(".cmake");
            let file = w.values.as_str(case.value).filter(is_template);
            let Some(file) = file.map(|file| w.source_path(file)) else { continue };
            let text = template_text(w, &file).unwrap_or_default();
            variables.extend(filled_in(w, &text, name == "configure_package_config_file"));
        }
    }
    uses::log_with_settings(w, arguments).variables = variables;
}

/// `None` if it is not known. A file that is missing is a failure, and reads nothing.
fn template_text(w: &mut Walk, file: &str) -> Option<Rc<str>> {
    if let Some(written) = w.world.disk.written(file) {
        let content = w.state.values.narrow(written.content, w.state.path);
        return w.values.as_text(content);
    }
    match files::read(Path::new(file), budget::size::FILE).ok()? {
        Some(bytes) => Some(String::from_utf8_lossy(&bytes).into()),
        None => (w.world.disk.may_appear(&mut w.state, file) == Guard::NEVER).then(Rc::default),
    }
}

fn filled_in(s: &mut State, template: &str, is_at_only: bool) -> Vec<Variable> {
    let mut variables = Vec::new();
    for reference in references::of_template(template, is_at_only) {
        let (name, kind) = match reference {
            Reference::Text(name) => (name, PartKind::Setting),
            Reference::Definition(name) => (name, PartKind::Definition),
            Reference::Environment => {
                variables.extend(uses::settings(s, Reader::Search));
                continue;
            }
            Reference::Indirect => {
                uses::note_unread_code(s);
                continue;
            }
        };
        let name = s.values.text(name);
        s.normal(name);
        variables.push(uses::peek(s, name, Some(kind)));
    }
    variables
}

pub fn configure_file(w: &mut Walk, arguments: &[Item]) {
    let has = |keyword| arguments::has_keyword(w, arguments, keyword) == Guard::ALWAYS;
    let [is_copy, is_at_only] = ["COPYONLY", "@ONLY"].map(has);
    let mut variables = Vec::new();
    w.each_case(&arguments[..arguments.len().min(usize::from(!is_copy))], |w, words, _| {
        let Some(&file) = words.first() else { return };
        let file = (file != arguments::UNKNOWN).then(|| w.source_path(file));
        match file.and_then(|file| template_text(w, &file)) {
            Some(text) => variables.extend(filled_in(w, &text, is_at_only)),
            None => uses::note_unread_code(w),
        }
    });
    uses::log(w, Weight::Whole, arguments).variables = variables;
}

fn configure_content(s: &mut State, arguments: &[Item]) {
    let content = arguments::position(s, arguments, "CONTENT").map_or(0, |at| at + 1);
    let mut variables = Vec::new();
    s.each_case(arguments.get(content..=content).unwrap_or_default(), |s, words, _| {
        match words.first() {
            Some(&arguments::UNKNOWN) => uses::note_unread_code(s),
            text => variables.extend(filled_in(s, text.unwrap_or(&""), false)),
        }
    });
    uses::log(s, Weight::Whole, arguments).variables = variables;
}

/// A template that is not known may name any variable.
fn fill_unknown(s: &mut State, template: Option<&Item>) {
    let cases = s.values.concrete(template.map_or(Val::EMPTY, |template| template.value));
    if cases.iter().any(|case| s.values.as_str(case.value).is_none()) {
        uses::note_unknown_read(s);
    }
}
