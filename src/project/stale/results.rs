//! Results of searches and checks, which CMake keeps whatever becomes of what steered them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::baseline::born_at;
use super::lookup::Lookup;
use super::spelling::{GAP, Settings, Spelling, surplus};
use super::{Baseline, Cause, Entry};
use crate::files::{self, is_outside_system_directories};
use crate::model::probe::Kind;
use crate::model::search::{Call, Part};
use crate::model::{
    Model, OptionDef, OptionId, Provenance, Request, SetBy, Steered, Truth, Value, ValueType,
};
use crate::project::Project;
use crate::project::store::STATE;
use crate::project::store::record::Record;
use crate::project::tree::Renewal;
use crate::resolver::Resolution;

/// How many words of a changed setting a reason quotes.
const QUOTED: usize = 3;

/// A result in the cache that the user did not choose.
#[derive(Debug, Clone)]
pub(super) struct Kept {
    name: Arc<str>,
    option: Option<OptionId>,
    value: Value,
    /// That of its calls: the entry itself, or its package. `None` if the walk met none.
    subject: Option<Value>,
    /// What it was made with, as recorded or else as the saved choices give it.
    made_with: Settings,
    /// What the saved choices give.
    saved: Settings,
    is_gone: bool,
    /// Whether the saved choices lead to a call.
    is_reached: bool,
    /// Whether cmtui saw a configure make it.
    is_recorded: bool,
}

pub(super) fn is_searched(model: &Model, name: &str) -> bool {
    let calls = model.provenance.iter().flat_map(|provenance| &provenance.results);
    calls.into_iter().any(|call| *call.subject == *name)
        || model
            .find(name)
            .and_then(|id| model.option(id).saved.as_ref())
            .is_some_and(|saved| Value::is_not_found(&saved.value))
}

/// For each subject, the first call that is reached, or else the first of all.
fn calls<'a>(
    provenance: &'a Provenance,
    spelling: &Spelling,
) -> IndexMap<&'a str, (&'a Steered, bool), FxBuildHasher> {
    let mut calls = IndexMap::with_capacity_and_hasher(provenance.results.len(), FxBuildHasher);
    for call in &provenance.results {
        let is_reached = spelling.truth(call.when) != Truth::False;
        let first = calls.entry(&*call.subject).or_insert((call, is_reached));
        if is_reached && !first.1 {
            *first = (call, true);
        }
    }
    calls
}

/// `then` is a new tree with the saved choices.
pub(super) fn kept(project: &Project, then: &Resolution) -> Vec<Kept> {
    let (model, record) = (then.model(), &project.state.record);
    let Some((provenance, cache)) = model.provenance.as_ref().zip(project.cache()) else {
        return Vec::new();
    };
    let spelling = Spelling::new(provenance, then);
    let calls = calls(provenance, &spelling);
    // `cmake --fresh` leaves the record where it is.
    let is_same_tree = born_at(project) <= files::modified(&project.store().dir().join(STATE));
    let mut all = Vec::new();
    for entry in cache
        .entries()
        .filter(|entry| entry.kind().is_path() || entry.kind() == ValueType::Internal)
    {
        let (name, value) = (entry.name(), entry.value());
        let option = model.find(&name);
        let def = option.map(|id| model.option(id));
        let set_by = def.map(OptionDef::set_by).filter(|by| by.is_recorded());
        let own = calls.get(&*name).filter(|(call, _)| call.kind != Kind::Package);
        let is_check = own.is_some_and(|(call, _)| call.kind == Kind::Check);
        let package = def
            .filter(|def| def.declared_at.is_none() && !name.contains("_ROOT"))
            .and_then(|def| def.package());
        let by_package = package.and_then(|package| {
            calls.values().find(|(call, _)| {
                call.kind == Kind::Package && call.subject.eq_ignore_ascii_case(package)
            })
        });
        let is_result = own.is_some()
            || by_package.is_some()
            || package.is_some() && entry.help().starts_with("Path to a ");
        let is_found =
            entry.kind().is_path() && Path::new(&*value).is_absolute() && !value.contains(';');
        if !is_result
            || is_check == entry.kind().is_path()
            || !is_check && !is_found
            || set_by.is_some_and(SetBy::is_choice)
        {
            continue;
        }
        let call = own.or(by_package);
        let saved = call.map(|(call, _)| spelling.settings(call)).unwrap_or_default();
        let made_with = record
            .made_with
            .get(&*name)
            .or_else(|| record.made_with.get(&*by_package?.0.subject).filter(|_| set_by.is_some()))
            .filter(|_| is_same_tree);
        // CMake looks again by itself for a package whose configuration file is gone.
        let is_gone = is_found
            && !is_config(&name, call.map(|(call, _)| *call))
            && !Path::new(&*value).starts_with(&project.build)
            && !Path::new(&*value).exists();
        all.push(Kept {
            name: (*name).into(),
            option,
            value: (*value).into(),
            subject: call.map(|(call, _)| call.subject.clone()),
            made_with: made_with.cloned().unwrap_or_else(|| saved.clone()),
            saved,
            is_gone: is_gone
                || is_found
                    && own.is_some_and(|(call, _)| has_lost_header(call, &spelling, &value)),
            is_reached: call.is_some_and(|&(_, is_reached)| is_reached),
            is_recorded: set_by.is_some(),
        });
    }
    all
}

fn is_config(name: &str, call: Option<&Steered>) -> bool {
    call.is_some_and(|call| {
        call.kind == Kind::Package && name.strip_suffix("_DIR") == Some(&call.subject)
    })
}

/// Only for the plainest form, in which one file is named and the project leaves the result alone.
fn has_lost_header(call: &Steered, spelling: &Spelling, directory: &str) -> bool {
    let model = spelling.resolution.model();
    let is_plain =
        model.find(&call.subject).is_some_and(|id| model.option(id).kind == ValueType::Path);
    let settings = spelling.settings(call);
    let arguments = settings.get(&Steered::ARGUMENTS.into()).map_or("", |text| text);
    let call = Call::parse(Kind::Header, arguments.split(';'));
    let mut names = call.all(Part::Name).peekable();
    is_plain
        && !arguments.contains(GAP)
        && names.peek().is_some()
        && names.all(|name| !Path::new(directory).join(name).exists())
}

/// `unsettled` gets the results of searches that no probe has yet made again with these settings.
pub(super) fn stale(
    project: &Project,
    baseline: &Baseline,
    fresh: &Resolution,
    unsettled: &mut Vec<Renewal>,
) -> Vec<Entry> {
    let model = fresh.model();
    let Some(provenance) = model.provenance.as_ref().filter(|_| !baseline.results.is_empty())
    else {
        return Vec::new();
    };
    let spelling = Spelling::new(provenance, fresh);
    let calls = calls(provenance, &spelling);
    let mut entries = Vec::new();
    for kept in baseline.results.iter().filter(|kept| fresh.requests().get(&kept.name).is_none()) {
        let call = kept.subject.as_ref().and_then(|subject| calls.get(&**subject));
        let settings = call.map(|(call, _)| spelling.settings(call)).unwrap_or_default();
        let was_reached = kept.is_reached || project.state.record.left_behind.contains(&*kept.name);
        let renewal = (kept.name.clone(), settings.clone());
        let is_search =
            call.is_some_and(|&(call, is_reached)| is_reached && call.kind != Kind::Check);
        let has_moved = comparable(&settings) != comparable(&kept.made_with);
        // The project may itself have stored something other than what it found.
        let is_as_found = kept.option.is_none_or(|id| !fresh.is_constrained(id));
        let is_suspect = is_search && is_as_found && (has_moved || kept.is_recorded);
        let probed = project.machine.renewed.get(&renewal).filter(|_| is_suspect);
        unsettled.extend((is_suspect && probed.is_none()).then_some(renewal));
        let found = probed.and_then(Option::as_ref);
        let why = || match change(&comparable(&kept.made_with), &comparable(&settings)) {
            Some(change) => format!("it was found before {change}"),
            None if has_moved => "it was found before its hints changed".into(),
            None => "it was found before the machine or the environment changed".to_owned(),
        };
        let verdict = match call {
            Some((call, is_reached)) if call.kind == Kind::Check => {
                change(&kept.made_with, &settings)
                    .filter(|_| *is_reached)
                    .map(|change| (Cause::Check, None, format!("it was checked before {change}")))
            }
            _ if kept.is_gone => {
                Some((Cause::Search, None, "the file that was found is gone".into()))
            }
            Some((call, false)) if was_reached => (call.kind != Kind::Package && kept.is_recorded)
                .then(|| (Cause::Leftover, None, "the project no longer looks for it".into())),
            _ if found.is_some() => found
                .filter(|found| !files::same_file(Path::new(&***found), Path::new(&*kept.value)))
                .filter(|found| has_moved || Value::is_true(found))
                .map(|found| (Cause::Search, Some(found.clone()), why())),
            Some((call, _)) if has_moved => {
                moved(baseline, kept, call, &settings).map(|fresh| (Cause::Search, fresh, why()))
            }
            _ => None,
        };
        entries.extend(verdict.map(|(cause, fresh, why)| Entry {
            name: kept.name.clone(),
            option: kept.option,
            cause,
            value: kept.value.clone(),
            fresh,
            why,
            location: call.map(|(call, _)| call.location.clone()),
            refresh: Some(Request::refresh()),
            is_new: !kept.is_gone && settings != kept.saved,
        }));
    }
    entries
}

/// Without what comes with the compiler, and so is not known before a first configure.
fn comparable(settings: &Settings) -> Settings {
    let mut settings = settings.clone();
    settings.retain(|name, text| {
        &**name != "CMAKE_LIBRARY_ARCHITECTURE" && !text.chars().all(|c| c == GAP)
    });
    settings
}

/// Such as "CMAKE_C_FLAGS gained -O2".
fn change(old: &Settings, new: &Settings) -> Option<String> {
    if old == new {
        return None;
    }
    let text = |settings: &Settings, name: &Value| settings.get(name).cloned().unwrap_or_default();
    new.keys().chain(old.keys()).find_map(|name| {
        let (old, new) = (text(old, name), text(new, name));
        let quote = |words: Vec<&str>| {
            words[..words.len().min(QUOTED)].join(" ")
                + if words.len() > QUOTED { " ..." } else { "" }
        };
        match (surplus(&new, &old), surplus(&old, &new)) {
            (gained, _) if !gained.is_empty() => Some(format!("{name} gained {}", quote(gained))),
            (_, lost) if !lost.is_empty() => Some(format!("{name} lost {}", quote(lost))),
            _ => None,
        }
    })
}

/// The search that an entry stands for, where its call does not say. `None` for a directory of
/// headers, whose file is not known.
fn lookup<'a>(
    kept: &Kept,
    call: &Steered,
    settings: &'a Settings,
    order: &'a [&'a str],
) -> Option<Lookup<'a>> {
    let file = Path::new(&*kept.value).file_name()?.to_str()?;
    let library =
        file.strip_prefix("lib").and_then(|rest| rest.rsplit_once('.')).map(|(stem, _)| stem);
    let (kind, name) = match (call.kind, library) {
        (Kind::Package, _) if is_config(&kept.name, Some(call)) => (Kind::Package, &*call.subject),
        (Kind::Package, _) if Path::new(&*kept.value).is_dir() => return None,
        (Kind::Package, Some(stem)) => (Kind::Library, stem),
        (Kind::Package, None) => (Kind::Program, file),
        (kind, _) => (kind, file),
    };
    Some(Lookup { kind, name: name.to_owned(), settings, order, last_resort: None })
}

/// `Some` if the search now ends elsewhere, with the new result if that is known.
fn moved(
    baseline: &Baseline,
    kept: &Kept,
    call: &Steered,
    settings: &Settings,
) -> Option<Option<Value>> {
    let mut order: Vec<&str> = call.settings.iter().map(|(name, _)| &**name).collect();
    order.extend(kept.made_with.keys().map(|name| &**name));
    // A find module has arguments of its own for each search.
    let is_modules = call.kind == Kind::Package && !is_config(&kept.name, Some(call));
    let [old, new] = [&kept.made_with, settings].map(|settings| {
        let mut settings = settings.clone();
        settings.retain(|name, _| !is_modules || &**name != Steered::ARGUMENTS);
        settings
    });
    let Some((mut before, mut after)) =
        lookup(kept, call, &old, &order).zip(lookup(kept, call, &new, &order))
    else {
        return headers_moved(baseline, kept, call, settings, &order).then_some(None);
    };
    let is_directory = Path::new(&*kept.value).is_dir();
    let result =
        |(place, file): (PathBuf, String)| if is_directory { place } else { place.join(file) };
    let is_kept = |path: &PathBuf| {
        path == Path::new(&*kept.value) || files::same_file(path, Path::new(&*kept.value))
    };
    if !before.is_plain() || !after.is_plain() {
        return None;
    }
    if before.candidates().is_empty() {
        if !kept.is_recorded && is_outside_system_directories(&kept.value) {
            return None;
        }
        before.last_resort =
            Path::new(&*kept.value).parent().filter(|_| !is_directory).map(Path::to_owned);
        after.last_resort = before.last_resort.clone();
    }
    let [old, new] =
        [&before, &after].map(|lookup| Vec::from_iter(lookup.candidates().into_iter().map(result)));
    // Which of several copies suits is for a probe to say.
    let gives_kept = |all: &[PathBuf]| match after.can_reject_a_file() {
        true => all.iter().any(is_kept),
        false => all.first().is_some_and(is_kept),
    };
    match new.first() {
        _ if gives_kept(&new) || !old.is_empty() && !gives_kept(&old) => None,
        Some(first) => Some((!after.can_reject_a_file()).then(|| Value::from_path(first))),
        None => {
            (!old.is_empty() && !settings.values().any(|text| text.contains(GAP))).then_some(None)
        }
    }
}

/// A package's headers move with its library, or to a root that is the package's own.
fn headers_moved(
    baseline: &Baseline,
    kept: &Kept,
    call: &Steered,
    settings: &Settings,
    order: &[&str],
) -> bool {
    let prefixes = |settings| {
        let lookup =
            Lookup { kind: Kind::Header, name: String::new(), settings, order, last_resort: None };
        let all = lookup
            .prefixes()
            .into_iter()
            .map(|(name, prefix)| (name.contains("_ROOT"), PathBuf::from(prefix)));
        all.collect::<Vec<_>>()
    };
    let (old, new, path) = (prefixes(&kept.made_with), prefixes(settings), Path::new(&*kept.value));
    let was_pointed_to = old.iter().any(|(_, prefix)| path.starts_with(prefix));
    let siblings = baseline
        .results
        .iter()
        .filter(|other| other.subject == kept.subject && !Path::new(&*other.value).is_dir());
    let moved_to: Vec<Value> =
        siblings.filter_map(|other| moved(baseline, other, call, settings)?).collect();
    let has_headers = |(is_own, prefix): &&(bool, PathBuf)| {
        let has_library = moved_to.iter().any(|file| Path::new(&**file).starts_with(prefix));
        path.starts_with(prefix) || (*is_own || has_library) && prefix.join("include").is_dir()
    };
    (kept.is_recorded || was_pointed_to || !is_outside_system_directories(&kept.value))
        && new
            .iter()
            .find(has_headers)
            .map_or(was_pointed_to, |(_, prefix)| !path.starts_with(prefix))
}

/// Notes what each result was made with, or is about to be.
pub(super) fn remember(
    project: &Project,
    baseline: &Baseline,
    now: &Resolution,
    record: &mut Record,
) {
    let Some(provenance) = &now.model().provenance else { return };
    record.made_with.clear();
    let fresh = baseline.new_tree(now);
    let spelling = Spelling::new(provenance, &fresh);
    let is_kept = |name: &str| now.requests().get(name).is_none() && project.cached(name).is_some();
    for (subject, (call, _)) in
        calls(provenance, &spelling).into_iter().filter(|(_, (_, is_reached))| *is_reached)
    {
        let settings = spelling.settings(call);
        // What is not known of a new tree, such as its compilers, would later look like a change.
        let is_comparable =
            call.kind != Kind::Check || !settings.values().any(|text| text.contains(GAP));
        if is_comparable && !is_kept(subject) {
            record.made_with.insert(subject.to_owned(), settings);
        }
    }
    for kept in baseline
        .results
        .iter()
        .filter(|kept| kept.subject.is_some() && now.requests().get(&kept.name).is_none())
    {
        record.made_with.insert(kept.name.to_string(), kept.made_with.clone());
    }
}
