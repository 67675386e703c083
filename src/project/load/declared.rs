//! Options, plugins and policies from the model file that the CMake module writes.

use std::path::Path;
use std::time::SystemTime;
use std::{env, fs};

use anyhow::Result;
use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Depth, load};
use crate::cmake::Cache;
use crate::cmake::model_file::{self, Recorded};
use crate::discover::Discovery;
use crate::files::modified;
use crate::model::declared::{self, Declaration};
use crate::model::{Location, Model, Origin, Request, Requests, Saved, SetBy, ValueType};
use crate::project::Project;

pub fn read(project: &Project) -> Result<Recorded> {
    let read = |cache| model_file::read(&project.source, &project.build, cache);
    Ok(project.cache().map(read).transpose()?.unwrap_or_default())
}

/// What the listfiles declare, if they have changed since the module recorded something else.
pub fn revised(
    project: &Project,
    recorded: &Recorded,
    discovery: &Discovery,
) -> Option<Vec<Declaration>> {
    let (written_at, calls) = (recorded.written_at?, &discovery.module_calls);
    let mut changed: FxHashMap<&str, bool> = FxHashMap::default();
    for declaration in &recorded.declarations {
        let Some(Location { file, .. }) = declaration.location() else { continue };
        changed.entry(file).or_insert_with(|| {
            let path = project.source.join(&**file);
            let readme = matches!(declaration, Declaration::Plugin(_))
                .then(|| modified(&path.with_file_name("README.md")));
            replaced(&path).max(modified(&path)).is_none_or(|at| at >= written_at)
                || readme.flatten() >= Some(written_at)
        });
    }
    let is_stale =
        discovery.newest_listfile >= Some(written_at) || changed.values().any(|&changed| changed);
    // What a failed run did not reach is as old as the last run that succeeded.
    let succeeded_at = project.generated_at();
    let rest_is_stale = !recorded.unreached.is_empty() && discovery.newest_listfile >= succeeded_at;
    if !is_stale && !rest_is_stale {
        return None;
    }
    let is_untouched = |record: &Declaration| {
        record.location().is_some_and(|place| changed.get(&*place.file) == Some(&false))
    };
    let found: FxHashSet<String> = calls.iter().filter_map(Declaration::entry).collect();
    let is_current = |record: &Declaration| match record.entry() {
        Some(entry) if is_stale || recorded.unreached.contains(&entry) => {
            // Where the walk gave up, that it found nothing says nothing.
            !found.contains(&entry) && !discovery.skipped.is_empty() && is_untouched(record)
        }
        _ => !is_stale,
    };
    let is_trusted = |record: &Declaration| {
        is_untouched(record)
            && record.entry().is_some_and(|entry| discovery.guessed.contains(&entry))
    };
    let revised = declared::revise(&recorded.declarations, calls, is_current, is_trusted);
    (revised != recorded.declarations).then_some(revised)
}

/// When the file was put in place, which `mv` or `cp -p` does without a new time of modification.
#[cfg(unix)]
fn replaced(path: &Path) -> Option<SystemTime> {
    use std::os::unix::fs::MetadataExt;
    let file = fs::metadata(path).ok()?;
    let (seconds, nanoseconds) =
        (file.ctime().try_into().ok()?, file.ctime_nsec().try_into().ok()?);
    SystemTime::UNIX_EPOCH.checked_add(std::time::Duration::new(seconds, nanoseconds))
}

#[cfg(not(unix))]
fn replaced(_: &Path) -> Option<SystemTime> {
    None
}

pub fn add(model: &mut Model, project: &Project, declarations: &[Declaration]) {
    let Some(cache) = project.cache().filter(|_| !declarations.is_empty()) else { return };
    declared::compile(declarations, &project.source, model);
    recall_requests(model, project, cache, declarations);
    recall_switches(model, cache);
    if model_file::is_fresh(cache) {
        // The module asks the environment only for an option that has no entry yet.
        let variable = |name: &str| env::var(name).ok().filter(|_| cache.get(name).is_none());
        declared::apply_environment(declarations, variable, model);
    }
}

/// The cache shows effective values. What counts for the next configure is the request behind each.
fn recall_requests(model: &mut Model, project: &Project, cache: &Cache, all: &[Declaration]) {
    // The module takes a rule file's forced value for the user's, but cmtui knows better.
    let choices = project.standing_choices();
    let displaced: FxHashSet<&str> = choices
        .filter(|(_, choice)| !choice.overridden && choice.value.as_ref() != Some(&choice.stored))
        .map(|(name, _)| name)
        .collect();
    let options = all.iter().filter(|declaration| !matches!(declaration, Declaration::Policy(_)));
    for name in options.filter_map(Declaration::entry) {
        if let Some(id) = model.find(&name).filter(|_| !displaced.contains(&*name)) {
            model.option_mut(id).saved = model_file::standing_request(cache, &name);
        }
    }
}

/// The legacy switches and the levels that no configure has come to since they were given. The
/// module takes them all for given in the run that reaches their plugin.
fn unread_switches_and_levels(cache: &Cache) -> Requests {
    let mut unread = Requests::default();
    for entry in cache.entries().filter(|entry| entry.kind() != ValueType::Internal) {
        let name = entry.name();
        let is_level = name.starts_with(declared::LEVEL_PREFIX);
        if name.starts_with("WITH") || is_level && model_file::is_given_since(cache, &name) {
            unread.put(&name, Request::set(&*entry.value()));
        }
    }
    unread
}

fn recall_switches(model: &mut Model, cache: &Cache) {
    let mut unread = unread_switches_and_levels(cache);
    declared::translate_legacy_switches(model, &mut unread);
    for (name, request) in
        unread.iter().filter(|(name, _)| !model_file::is_given_since(cache, name))
    {
        let level = model.find(name).filter(|&id| model.option(id).plugin().is_some());
        if let (Some(id), Some(value)) = (level, request.value.clone()) {
            model.option_mut(id).saved = Some(Saved { value, by: SetBy::Recorded(Origin::User) });
        }
    }
}

/// Called after the entry `name` itself has been set in, or removed from, `cache`.
pub fn record_edit(cache: &mut Cache, name: &str) {
    model_file::forget_request(cache, name);
}

/// The help that `-D` leaves may be all that tells the module of a request which a failed run has
/// not come to. `restored` is the cache `given` with its earlier help.
pub fn keep_unread_requests(given: &Cache, restored: &mut Cache) {
    for name in given.entries().map(|entry| entry.name()) {
        if model_file::is_given_since(given, &name) && !model_file::is_given_since(restored, &name)
        {
            model_file::forget_request(restored, &name);
        }
    }
}

/// Turns requests for plugins' legacy `WITH_X` switches into requests for their levels, as the
/// module would. Returns warnings for the user.
pub fn translate_legacy_switches(
    project: &Project,
    requests: &mut Requests,
) -> Result<Vec<String>> {
    // A switch that is still in the cache outlives the removal of its level.
    let bears = |(name, request): (&str, &Request)| {
        name.starts_with("WITH")
            || request.value.is_none() && name.starts_with(declared::LEVEL_PREFIX)
    };
    if !requests.iter().any(bears) {
        return Ok(Vec::new());
    }
    // Before any configure, only discovery knows the plugins. It is spared where there are none.
    let listfile = || fs::read(project.source.join("CMakeLists.txt")).unwrap_or_default();
    let uses_module = || memmem::find(&listfile().to_ascii_lowercase(), b"cmtui").is_some();
    let depth = if project.cache().is_none() && uses_module() { Depth::Full } else { Depth::Quick };
    let model = load(project, &Requests::default(), depth)?.model;
    let unread = project.cache().map(unread_switches_and_levels).unwrap_or_default();
    let mut all = unread.clone();
    requests.iter().for_each(|(name, request)| all.put(name, request.clone()));
    let warnings = declared::translate_legacy_switches(&model, &mut all);
    for (name, request) in unread.iter().filter(|(name, _)| requests.get(name).is_none()) {
        if all.get(name) == Some(request) {
            all.withdraw(name);
        }
    }
    *requests = all;
    Ok(warnings)
}
