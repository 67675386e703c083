//! Changing the cache file: saving edits, starting anew, and going back to the last good one.
//!
//! Edits go into the file as they do in ccmake, so that each entry keeps its type and help.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::plan::Plan;
use super::reset;
use crate::cmake::{Cache, configuring_process};
use crate::files;
use crate::project::Project;
use crate::project::load::{declared, resolve_fully};
use crate::project::stale::Baseline;
use crate::project::store::record::Record;
use crate::project::store::state::{Failure, State, fingerprint};
use crate::project::store::{FIRST_CACHE, LAST_GOOD_CACHE, LAST_GOOD_STATE, STATE};
use crate::resolver::Resolution;

/// Writes the requests to the cache without running CMake.
pub fn write(project: &mut Project, resolution: &Resolution) -> Result<()> {
    let _lock = project.store().lock()?;
    ensure_idle(project)?;
    let resolution = up_to_date(project, resolution)?;
    let reset = project.reset_reason(resolution.requests()).is_some();
    let failure = project.failure().cloned();
    let mut plan = Plan::of(project, &resolution, reset)?;
    for (name, _) in resolution.requests().iter() {
        plan.record.choices.get_mut(name).into_iter().for_each(|choice| choice.untried = true);
    }
    let wipes = reset || project.setup.fresh;
    prepare(project, reset)?;
    put_cache(project, &plan.standalone_cache(project)?)?;
    if wipes {
        forget_compilers(project)?;
    }
    let failure = failure.map(|failure| Failure { reset: failure.reset || wipes, ..failure });
    put_state(project, plan.record, failure)
}

/// The same requests, on top of whatever is on disk now.
pub fn up_to_date(project: &mut Project, resolution: &Resolution) -> Result<Resolution> {
    if project.refresh()? {
        resolve_fully(project, resolution.requests())
    } else {
        Ok(resolution.clone())
    }
}

/// For a configure that ran before discovery was done: records what `foreseen` tells of `before`.
pub fn remember(project: &mut Project, before: &Project, foreseen: &Resolution) -> Result<()> {
    let _lock = project.store().lock()?;
    project.refresh()?;
    let (mut record, failure) = (project.state.record.clone(), project.failure().cloned());
    Baseline::remember(before, foreseen, &mut record);
    put_state(project, record, failure)
}

/// CMake saves the cache as it read it, over whatever was written meanwhile.
fn ensure_idle(project: &Project) -> Result<()> {
    match configuring_process(&project.build) {
        Some(process) => bail!(
            "CMake is configuring {} (process {process}), and would overwrite what is saved now; \
             try again when it is done",
            project.build.display()
        ),
        None => Ok(()),
    }
}

/// What comes before any change to the cache file.
pub fn prepare(project: &mut Project, reset: bool) -> Result<()> {
    if (reset || project.setup.fresh) && project.generator() != project.cached_generator() {
        reset::check_generator(project)?;
    }
    let good =
        project.on_disk.as_deref().filter(|cache| cache.get("CMAKE_CACHEFILE_DIR").is_some());
    if let Some(cache) = good.filter(|_| !project.last_configure_failed())
        && project.store().read(LAST_GOOD_CACHE)?.as_deref() != Some(&cache.bytes())
    {
        project.store().write(LAST_GOOD_STATE, &project.state.bytes()?)?;
        project.store().write(LAST_GOOD_CACHE, &cache.bytes())?;
    }
    if project.cache().is_none() {
        Arc::make_mut(&mut project.state).preset = None;
    }
    if reset {
        project.setup = project.effective_setup();
    }
    Ok(())
}

pub fn put_cache(project: &mut Project, cache: &Cache) -> Result<()> {
    // The file may hold something that could not be read, or be missing.
    let old = files::read(&project.cache_file(), u64::MAX).ok().flatten();
    if old.as_deref() != Some(&cache.bytes()) {
        files::replace(&project.cache_file(), &cache.bytes())?;
    }
    project.store().remove(FIRST_CACHE);
    project.on_disk = Some(Arc::new(Cache::parse(cache.bytes().into_owned())?));
    project.setup.fresh = false;
    Ok(())
}

/// Leaves the tree with no cache file, but able to reopen from `first` whatever happens next.
pub fn start_anew(
    project: &mut Project,
    first: Cache,
    record: Record,
    failure: Failure,
) -> Result<()> {
    project.store().write(FIRST_CACHE, &first.bytes())?;
    let mut anew = project.clone();
    (anew.on_disk, anew.setup.fresh) = (Some(Arc::new(first)), false);
    let had_cache = project.cache_file().exists();
    put_state(&mut anew, record, Some(failure))
        .inspect_err(|_| project.store().remove(FIRST_CACHE))?;
    let file = project.cache_file();
    unless_missing(fs::remove_file(&file))
        .with_context(|| format!("cannot remove {}", file.display()))?;
    *project = anew;
    if had_cache { forget_compilers(project) } else { Ok(()) }
}

/// Puts the tree back as `before` has it, after a configure that has left it as `failed`. The cache
/// is written even if it is the same, so that a build configures again: the project may have
/// generated files from other values.
pub fn go_back(before: &Project, failed: &Project) -> Result<()> {
    let _lock = before.store().lock()?;
    if failed.failure().is_some_and(|failure| failure.reset) {
        forget_compilers(before)?;
    }
    before.store().remove(FIRST_CACHE);
    let file = before.cache_file();
    match &before.on_disk {
        Some(cache) => files::replace(&file, &cache.bytes())?,
        None => unless_missing(fs::remove_file(&file))
            .with_context(|| format!("cannot remove {}", file.display()))?,
    }
    before.store().update(STATE, &before.state.bytes()?)
}

/// Whether the tree has `cache` already, or else could hold a second copy of it.
pub fn has_room(project: &Project, cache: &Cache) -> bool {
    let fits = || tempfile::tempfile_in(&project.build)?.write_all(&cache.bytes());
    project.cache().is_some_and(|own| own.bytes() == cache.bytes()) || fits().is_ok()
}

/// Gives back the help that `-D` replaced. The cache keeps its time: were it newer than the build
/// files, a build would configure again.
pub fn restore_help(project: &mut Project, old: &Cache) -> Result<()> {
    let Some(bytes) = project.cache().and_then(|cache| cache.with_help_of(old)) else {
        return Ok(());
    };
    let modified = project.cache_file().metadata()?.modified()?;
    let mut restored = Cache::parse(bytes)?;
    if let Some(given) = project.cache() {
        declared::keep_unread_requests(given, &mut restored);
    }
    put_cache(project, &restored)?;
    Ok(File::options().write(true).open(project.cache_file())?.set_modified(modified)?)
}

/// `failure` is tied to the cache as it is now.
pub fn put_state(project: &mut Project, record: Record, failure: Option<Failure>) -> Result<()> {
    let cache = fingerprint(project.on_disk.as_deref());
    let restorable = project.store().dir().join(LAST_GOOD_CACHE).is_file();
    let preset = project.preset().map(str::to_owned);
    let state = Arc::make_mut(&mut project.state);
    (state.record, state.preset) = (record, preset);
    state.failure = failure.map(|failure| Failure { cache, restorable, ..failure });
    project.store().update(STATE, &project.state.bytes()?)
}

/// What `cmake --fresh` removes besides the cache.
fn forget_compilers(project: &Project) -> Result<()> {
    let dir = project.build.join("CMakeFiles");
    unless_missing(fs::remove_dir_all(&dir))
        .with_context(|| format!("cannot remove {}", dir.display()))
}

fn unless_missing(removal: io::Result<()>) -> io::Result<()> {
    removal.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

/// Puts the last good cache back in place of what a failed or cancelled configure left.
pub fn restore(project: &mut Project) -> Result<()> {
    let _lock = project.store().lock()?;
    ensure_idle(project)?;
    project.refresh()?;
    let Some(cache) = project.last_good_cache()? else {
        bail!(
            "there is no earlier cache to restore: no configure has failed since the last good one"
        );
    };
    let mut state: State = project.store().json(LAST_GOOD_STATE)?;
    if project.failure().is_some_and(|failure| failure.reset) {
        forget_compilers(project)?;
        let setup = &mut project.setup;
        (setup.generator, setup.platform, setup.toolset) = (None, None, None);
    }
    put_cache(project, &cache)?;
    state.failure = None;
    project.state = Arc::new(state);
    project.store().update(STATE, &project.state.bytes()?)
}
