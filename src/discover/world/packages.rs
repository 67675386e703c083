//! Packages and modules whose files are not walked: CMake's own, and those that packages install.
//!
//! What they may set is their footprint. A probe's answer takes the place of that.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::questions::{self, SearchSite};
use super::{World, checks, require, steering};
use crate::discover::data::commands::PACKAGES_THAT_COMPILE;
use crate::discover::data::names::SET_BY_A_SEARCH;
use crate::discover::findings::Cause;
use crate::discover::language::entries;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::arguments::UNKNOWN;
use crate::discover::state::unread::{self, Footprint, Storage, UnreadCode};
use crate::discover::state::{Context, State, arguments, cache};
use crate::discover::symbolic::Item;
use crate::discover::text::path;
use crate::model::Value;
use crate::model::probe::Kind;
use crate::model::search::Call;

#[derive(Default)]
pub struct Packages {
    /// Where each of CMake's modules has been included.
    included: FxHashMap<String, Guard>,
    /// How often each search has been made, by where it succeeds.
    noted: FxHashMap<Guard, usize>,
    /// For FeatureSummary: where each package is missing, and where it is called required.
    summary: Vec<(Rc<str>, Summary)>,
    /// A dependency provider answers searches first, by code that is not walked.
    pub has_provider: bool,
}

#[derive(Clone, Copy)]
struct Summary {
    missing: Guard,
    is_quiet: bool,
    required: Guard,
}

impl Packages {
    fn summary(&mut self, name: &str) -> &mut Summary {
        let at = self.summary.iter().position(|(other, _)| **other == *name).unwrap_or_else(|| {
            let never = Summary { missing: Guard::NEVER, is_quiet: true, required: Guard::NEVER };
            self.summary.push((name.into(), never));
            self.summary.len() - 1
        });
        &mut self.summary[at].1
    }

    /// Notes how a `find_package()` has ended.
    pub fn note_outcome(&mut self, s: &mut State, name: &str, is_quiet: bool) {
        let found =
            [name, &name.to_ascii_uppercase()].map(|name| s.is_on(&format!("{name}_FOUND")));
        let (found, summary) = (s.or(found[0], found[1]), self.summary(name));
        let missing = s.values.logic.choose(s.path, !found, summary.missing);
        (summary.missing, summary.is_quiet) =
            (s.values.logic.compact(missing), summary.is_quiet && is_quiet);
    }
}

pub fn is_find_module(file: &str) -> bool {
    path::name(file).starts_with("Find") && !file.contains("FindPackage")
}

/// Gathers the footprints of files, and of all that those include or search for.
#[derive(Default)]
struct Gathering {
    footprint: Footprint,
    seen: FxHashSet<String>,
    options: Vec<[String; 3]>,
    packages: Vec<String>,
}

impl Gathering {
    /// `calls_own` if the file is one that calls the commands which it defines.
    fn add_file(&mut self, s: &mut State, world: &mut World, file: &str, calls_own: bool) {
        if !self.seen.insert(file.to_owned()) {
            return;
        }
        let scan = world.scans.of(file);
        world.recent_scans.push(scan.clone());
        let (all, own) = (&mut self.footprint, &scan.footprint);
        all.variables.extend_from_slice(&own.variables);
        all.commands.extend_from_slice(&own.commands);
        all.targets.extend_from_slice(&own.targets);
        // What CMake's modules set is taken to be CMake's, or to be put back.
        if !world.is_cmakes(file) {
            all.properties.extend_from_slice(&own.properties);
            all.variables.extend_from_slice(&scan.computed);
            all.targets.extend_from_slice(&scan.computed_targets);
        }
        all.defines_any_command |= own.defines_any_command;
        all.variables.extend_from_slice(if calls_own { &scan.set_by_commands } else { &[] });
        if self.seen.len() == 1 {
            self.options.clone_from(&scan.options);
        }
        for include in &scan.includes {
            let is_path = path::is_absolute(include);
            let file = if is_path { Some(path::normal(include)) } else { world.module(include) };
            if let Some(file) = file.filter(|file| world.disk.is_file(file)) {
                self.add_file(s, world, &file, is_find_module(&file));
            }
        }
        for package in scan.packages.iter().filter(|_| calls_own) {
            self.add_package(s, world, package, (false, &[]));
        }
    }

    /// False if the package's files are nowhere to be seen.
    fn add_package(
        &mut self,
        s: &mut State,
        world: &mut World,
        name: &str,
        (wants_config, hints): (bool, &[&str]),
    ) -> bool {
        let upper = name.to_ascii_uppercase();
        self.packages.push(name.to_owned());
        self.footprint.variables.push(format!("{upper}_*").into());
        self.footprint.targets.extend([format!("{upper}::*").into(), upper.into()]);
        let module = world.module(&format!("Find{name}")).filter(|_| !wants_config);
        // A find module may itself look for the package's own files.
        let module = module.filter(|module| !self.seen.contains(module));
        let mut files = Vec::from_iter(module);
        if files.is_empty() || s.is_on("CMAKE_FIND_PACKAGE_PREFER_CONFIG") != Guard::NEVER {
            let own = world.listings.files_of(s, name, hints);
            self.footprint.defines_any_command |= own.is_some();
            files.extend(own.into_iter().flatten());
        }
        // Another package that needs it may get it from a find module of the project's.
        if self.packages.len() > 1 && files.is_empty() {
            let places = s.present_texts("CMAKE_MODULE_PATH").into_iter();
            let modules = places.map(|place| s.source_path(&format!("{place}/Find{name}.cmake")));
            files.extend(modules.filter(|file| world.disk.is_file(file)));
        }
        files.iter().for_each(|file| self.add_file(s, world, file, true));
        !files.is_empty()
    }

    fn declare_options(&self, s: &mut State) {
        for option in &self.options {
            let [name, help, default] = option.each_ref().map(|text| s.values.text(text));
            entries::declare_option(s, name, help, default);
        }
    }
}

/// Notes that code of the project's runs here which is not walked, and may be any of these files.
pub fn note_unwalked(
    s: &mut State,
    world: &mut World,
    files: &[String],
    (unknown, start): (Unknown, Footprint),
) {
    let mut gathering = Gathering { footprint: start, ..Gathering::default() };
    files.iter().for_each(|file| gathering.add_file(s, world, file, true));
    unread::note_here(s, UnreadCode::Project, unknown, &gathering.footprint);
}

/// `include()` of one of CMake's modules. Most only define commands.
pub fn include_module(s: &mut State, world: &mut World, file: &str) {
    let earlier = world.packages.included.get(file).copied().unwrap_or(Guard::NEVER);
    if s.values.logic.implies(s.path, earlier) {
        return;
    }
    world.packages.included.insert(file.to_owned(), s.or_here(earlier));
    let mut gathering = Gathering::default();
    gathering.add_file(s, world, file, false);
    gathering.declare_options(s);
    let unknown = Unknown::about(format!("what {} does", path::name(file)));
    unread::note_here(s, UnreadCode::CMake { is_sure: false }, unknown, &gathering.footprint);
}

/// `find_package()`, where the project has no find module of its own for it. `words` are its
/// arguments after the name, and `hints` the paths among them.
pub fn find(
    s: &mut State,
    world: &mut World,
    name: &str,
    (words, tail): (&[&str], &[Item]),
    required: Guard,
) {
    let hints = arguments::outline(s, tail);
    let hints: &[&str] = &hints.iter().map(|hint| &**hint).collect::<Vec<_>>();
    let upper =
        if name == "PkgConfig" { "PKG_CONFIG".to_owned() } else { name.to_ascii_uppercase() };
    let call = Call::parse(Kind::Package, words.iter().copied());
    let wants_config = call.is_config_only();
    let has_module =
        !wants_config && (world.cmake.is_none() || world.module(&format!("Find{name}")).is_some());
    if has_module && PACKAGES_THAT_COMPILE.contains(&name) {
        checks::require_language(s, world, &["C", "CXX"], &format!("the search for {name}"));
    }
    let demands: Vec<&str> = call.demands().collect();
    // That a package was found does not say that it has what this search asks for.
    let has_passed = s.tree.generated_at.is_some() && !s.tree.has_failed && s.is_on_baseline();
    let evidence = evidence(s, [name, &upper], has_module);
    let evidence = evidence.filter(|&found| !found || demands.is_empty() || has_passed);
    let is_gone = |place: String| Value::is_true(&place) && world.disk.kind(&place).is_none();
    let is_lost = !has_module
        && s.tree.answers.is_some()
        && s.tree.result(&format!("{name}_DIR")).is_some_and(is_gone);
    s.findings.has_lost_package |= is_lost && s.is_on_baseline();
    let details = format!("{wants_config} {}", demands.join(" "));
    let unknown = world.questions.search(s, name, &details, evidence.filter(|_| !is_lost));
    let mut gathering = Gathering::default();
    if s.tree.answers.is_some() {
        gathering.add_package(s, world, name, (!has_module, hints));
    }
    let (all, files) = ([&[name], words].concat(), Vec::from_iter(&gathering.seen));
    let asked = steering::package(s, world, (&all, tail), required, (&gathering.packages, &files));
    let outcome =
        world.questions.ask(s, SearchSite { kind: Kind::Package, name, unknown, asked, required });
    let found = if call.has("MODULE") && !has_module { Guard::NEVER } else { outcome.found };
    world.questions.note_failure(s, required, found);
    let (succeeds, found) = (found, require(s, name, found, required));

    // The walk goes on past a missing package only to find the next, which guesses would hide.
    let is_missing = outcome.exact.as_ref().is_some_and(|exact| !exact.answer.found);
    let is_placed = |s: &mut State| {
        let place = s.values.text(&format!("{name}_DIR"));
        s.values.as_str(s.scopes().lookup(place)).is_some_and(Value::is_true)
    };
    let may_be_hidden = !is_missing
        && evidence
            .unwrap_or_else(|| required != Guard::NEVER || call.is_unusual() || is_placed(s));
    let has_demands = !demands.is_empty();
    let search = PackageSearch { name, upper: &upper, has_module, has_demands, may_be_hidden };
    if let Some(exact) = &outcome.exact {
        // An answer tells nothing of options.
        if has_module {
            gathering.declare_options(s);
        }
        let Footprint { mut commands, defines_any_command, .. } = gathering.footprint;
        // Some find modules define a command only once they have found the program for it.
        if let Some(defined) = &exact.answer.commands {
            let is_lacking =
                |(command, _): &mut (Arc<str>, _)| !defined.iter().any(|one| **one == **command);
            for (command, _) in commands.extract_if(.., is_lacking) {
                unread::note_missing_command(s, command, name);
            }
        }
        let defines_any_command = !is_missing && (defines_any_command || !has_module);
        let commands = Footprint { commands, defines_any_command, ..Footprint::default() };
        let when = if has_module { Guard::ALWAYS } else { found };
        let code = (UnreadCode::Other, Unknown::search(name));
        unread::note(s, when, code, &commands, Storage::Normal);
    }
    let is_answered = outcome.exact.is_some();
    let answered = outcome.exact.as_ref().map(|exact| (exact.when, exact.answer.clone()));
    questions::take_effect(s, world, (name, found), outcome.exact, |s, world| {
        // A search that many directories repeat is taken to be made in all of them.
        const MOST_NOTED: usize = 4;
        const MOST_NOTED_ON_ALL_PATHS: usize = 32;
        let repeats = world.packages.noted.entry(succeeds).or_default();
        *repeats += 1;
        let is_cheap = s.path == Guard::ALWAYS && *repeats <= MOST_NOTED_ON_ALL_PATHS;
        if *repeats <= MOST_NOTED || is_cheap || succeeds.constant().is_some() && is_answered {
            let (path, mut found) = (s.path, found);
            if *repeats == MOST_NOTED && !is_answered {
                let here = s.and(path, found);
                (s.path, found) = (Guard::ALWAYS, s.or(succeeds, here));
            }
            note_files(s, world, &search, hints, found);
            s.path = path;
        }
        report_found(s, &[name, &upper][..1 + usize::from(has_module)], found, has_module);
        if !has_module {
            report_no_directory(s, name, found);
        }
        if name == "Threads" {
            let posix = s.is_on("UNIX");
            let posix = s.and(found, posix);
            let value = s.values.flag(posix, ["1", "0"]);
            s.define_as("CMAKE_USE_PTHREADS_INIT", value);
        }
    });
    if let Some((when, answer)) = answered {
        s.under(when, |s| world.questions.note_parts(s, name, &answer));
    }
}

struct PackageSearch<'a> {
    name: &'a str,
    upper: &'a str,
    has_module: bool,
    /// It asks for a version or for components.
    has_demands: bool,
    /// The package may well be found, even if its files are in none of the usual places.
    may_be_hidden: bool,
}

/// Notes the footprint of the find module or of the package's own files.
fn note_files(
    s: &mut State,
    world: &mut World,
    search: &PackageSearch,
    hints: &[&str],
    found: Guard,
) {
    let &PackageSearch { name, upper, has_module, .. } = search;
    let mut gathering = Gathering::default();
    let is_seen = gathering.add_package(s, world, name, (!has_module, hints));
    if has_module {
        gathering.declare_options(s);
    }
    let mut footprint = gathering.footprint;
    footprint.variables.push(format!("{upper}_*").into());
    let by_search = SET_BY_A_SEARCH.split(' ').filter(|_| !has_module);
    footprint.variables.extend(by_search.map(|end| format!("{name}{end}").into()));
    if !is_seen || world.packages.has_provider {
        footprint
            .variables
            .extend((search.may_be_hidden || world.packages.has_provider).then(|| "*".into()));
        footprint.targets.push("*".into());
        footprint.defines_any_command = true;
    } else if !has_module && search.has_demands {
        // Components are often packages of their own, with names such as Qt5Core.
        footprint.variables.push(format!("{upper}*").into());
    }
    if has_module {
        // A find module defines its commands whether it finds anything or not.
        let commands =
            Footprint { commands: std::mem::take(&mut footprint.commands), ..Footprint::default() };
        unread::note_here(s, UnreadCode::Other, Unknown::search(name), &commands);
    }
    note(s, name, found, &footprint, !has_module);
}

/// A search for a package's own files leaves an entry behind even if it fails.
fn report_no_directory(s: &mut State, package: &str, found: Guard) {
    let text = format!("{package}_DIR");
    let name = s.values.text(&text);
    if cache::lookup(s, name).is_none() {
        s.under(!found, |s| {
            let (old, missing) = (s.normal(name), s.values.text(&format!("{text}-NOTFOUND")));
            let value = s.values.or_else(old, missing);
            s.define_as(&text, value);
        });
    }
}

/// What an earlier search left in the cache.
fn evidence(s: &State, names: [&str; 2], has_module: bool) -> Option<bool> {
    let cached = |name: String| s.tree.result(&name).map(|value| Value::is_true(&value));
    let by_module = || {
        let details = names
            .into_iter()
            .find_map(|name| cached(format!("FIND_PACKAGE_MESSAGE_DETAILS_{name}")));
        let suffixes = ["EXECUTABLE", "INCLUDE_DIR", "LIBRARY"].into_iter();
        let results = suffixes.flat_map(|suffix| names.map(|name| format!("{name}_{suffix}")));
        details.or_else(|| results.filter_map(cached).min())
    };
    has_module.then(by_module).flatten().or_else(|| cached(format!("{}_DIR", names[0])))
}

/// Notes that a package's footprint counts where it is found.
pub fn note(s: &mut State, name: &str, found: Guard, footprint: &Footprint, has_own_files: bool) {
    let code = UnreadCode::Package {
        name: name.into(),
        searched: s.path,
        has_own_files,
        is_probed: false,
    };
    let unknown = Unknown {
        sought: Some(name.into()),
        ..Unknown::about(format!("what the package {name} sets"))
    };
    unread::note(s, found, (code, unknown), footprint, Storage::Normal);
}

pub fn report_found(s: &mut State, names: &[&str], found: Guard, by_module: bool) {
    let value = s.values.flag(found, if by_module { ["TRUE", "FALSE"] } else { ["1", "0"] });
    let value = s.values.narrow(value, s.path);
    names.iter().for_each(|name| s.define_as(&format!("{name}_FOUND"), value));
}

pub fn set_package_properties(s: &mut State, world: &mut World, arguments: &[Item]) {
    let Some(kind) = arguments::after(s, arguments, "TYPE") else {
        return;
    };
    s.each_case(&[arguments[0], *kind], |s, words, _| {
        if let [name, "REQUIRED"] = *words
            && name != UNKNOWN
        {
            let summary = world.packages.summary(name);
            summary.required = s.or_here(summary.required);
        }
    });
}

pub fn feature_summary(s: &mut State, world: &mut World, arguments: &[Item]) {
    let is_fatal = arguments::has_keyword(s, arguments, "FATAL_ON_MISSING_REQUIRED_PACKAGES");
    let counts_quiet = arguments::has_keyword(s, arguments, "INCLUDE_QUIET_PACKAGES");
    for (name, summary) in world.packages.summary.iter().filter(|_| is_fatal != Guard::NEVER) {
        let counts = if summary.is_quiet { counts_quiet } else { Guard::ALWAYS };
        let fails = s.all([is_fatal, counts, summary.missing, summary.required]);
        s.fail(fails, Cause::Need(name.clone()));
    }
    s.assign_results(arguments, "VAR", &Unknown::about("the summary of features"));
}
