//! Running a real configure, and learning from how it went.
//!
//! CMake gets the command line's own arguments as they were given. Edits go into the cache file, or
//! in a new tree on the command line too.

pub mod changes;
mod command;
pub mod outcome;
mod plan;
mod reset;
mod trial;
mod write;

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};

use super::load::{policies, resolve_fully};
use super::store::state::Failure;
use super::store::{FIRST_CACHE, LOG};
use super::{Project, failure};
use crate::cmake::script::Witness;
use crate::cmake::{self, Cache, Cancel, Exit, Program, environment};
use crate::model::{Origin, Request};
use crate::resolver::Resolution;
use plan::Plan;
pub use trial::{Progress, trial};
pub use write::{go_back, remember, restore, write};

/// Output past this is shown but not kept.
const LOG_LIMIT: usize = 32 << 20;
/// CMake says this when it finds that a compiler changed, and then forgets every choice.
const CACHE_DELETED: &str = "require your cache to be deleted";
/// What the log says when a run was stopped from outside, rather than by a mistake in its
/// arguments.
const INTERRUPTIONS: [&str; 5] = [
    cmake::ENDED_ABNORMALLY,
    "No space left",
    "quota exceeded",
    "File too large",
    "Unable to open cache file",
];

type OnLine<'a> = &'a mut dyn FnMut(String);

/// Runs CMake with the requests. An error means that it could not be run at all.
pub fn configure(
    project: &mut Project,
    resolution: &Resolution,
    cancel: &Cancel,
    on_line: OnLine,
) -> Result<Exit> {
    let program = project.program()?;
    let _lock = project.store().lock()?;
    if !wait_for_other_cmake(project, cancel, on_line) {
        return Ok(Exit::Cancelled);
    }
    changes::take_stock(project, &program, cancel);
    let resolution = write::up_to_date(project, resolution)?;
    let reset = project.reset_reason(resolution.requests()).is_some() || project.is_unfinished();
    recall_environment(project, on_line);
    let before = project.clone();
    let (mut exit, log) = run(project, &program, &resolution, reset, cancel, on_line)?;
    if log.contains(CACHE_DELETED) && exit != Exit::Cancelled {
        on_line("-- cmtui: CMake reset the cache; configuring again with your choices".into());
        // A load that skipped discovery cannot tell which values are choices.
        let resolution = resolve_fully(&before, resolution.requests())?;
        *project = before;
        (exit, _) = run(project, &program, &resolution, true, cancel, on_line)?;
    }
    Ok(exit)
}

/// A build may be running CMake again, and the last to save the cache would win. False if
/// cancelled.
fn wait_for_other_cmake(project: &Project, cancel: &Cancel, on_line: OnLine) -> bool {
    if let Some(process) = cmake::configuring_process(&project.build) {
        on_line(format!(
            "-- cmtui: waiting for the CMake that is configuring here (process {process})"
        ));
        while cmake::configuring_process(&project.build).is_some() && !cancel.is_cancelled() {
            std::thread::sleep(Duration::from_millis(100));
        }
    }
    !cancel.is_cancelled()
}

fn run(
    project: &mut Project,
    program: &Program,
    resolution: &Resolution,
    reset: bool,
    cancel: &Cancel,
    on_line: OnLine,
) -> Result<(Exit, String)> {
    let (mut plan, before) = (Plan::of(project, resolution, reset)?, project.start());
    let wipes = reset || project.setup.fresh;
    // Recorded first, so that the last good cache is still on offer if cmtui is killed.
    let failure = Failure {
        reset: wipes || project.failure().is_some_and(|earlier| earlier.reset),
        unfinished: plan.is_new,
        ..Failure::default()
    };
    let mut watch = changes::Watch::begin(project);
    write::prepare(project, reset)?;
    let mut edits = Vec::new();
    if plan.is_new {
        let first = plan.standalone_cache(project)?;
        write::start_anew(project, first.clone(), plan.record.clone(), failure.clone())?;
        match command::edits_as_arguments(&plan) {
            Some(arguments) => edits = arguments,
            None => write::put_cache(project, &first)?,
        }
    } else {
        let edited = plan.of_edits_alone(project)?;
        write::put_cache(project, &edited.cache)?;
        write::put_state(project, edited.record, Some(failure.clone()))?;
    }
    let start = project.on_disk.clone().unwrap_or_default();

    let witness = project.setup.given.has_script().then(Witness::new).transpose()?;
    let command = command::command(project, program, &plan, &edits, witness.as_ref());
    let mut log = String::new();
    let mut exit = cmake::run(command, cancel, &mut |line| {
        if witness.as_ref().is_some_and(|witness| witness.is_about(&line)) {
            return;
        }
        watch.hear(&line);
        if log.len() < LOG_LIMIT {
            log.extend([&line, "\n"]);
        }
        on_line(line);
    })?;

    project.changes = (exit == Exit::Success).then(|| watch.end(project)).flatten().map(Arc::new);
    let was_interrupted =
        exit == Exit::Cancelled || INTERRUPTIONS.iter().any(|text| log.contains(text));
    let has_saved = match project.refresh() {
        Err(_) if was_interrupted || plan.is_new => false,
        changed => {
            // CMake leaves the old cache in silence if it has no room for the new one.
            let is_as_meant = || exit == Exit::Success && write::has_room(project, &plan.cache);
            (changed? || is_as_meant()) && project.cache().is_some_and(Cache::is_whole)
        }
    };
    let is_lost =
        !has_saved && (exit == Exit::Success || plan.is_new && log.contains("Configuring done"));
    if is_lost {
        on_line("-- cmtui: CMake left no whole cache; the disk may be full".into());
        exit = Exit::Failure;
    }
    if has_saved {
        project.store().remove(FIRST_CACHE);
        // Help is not worth failing a configure for.
        _ = write::restore_help(project, &start);
        if !log.contains(CACHE_DELETED) {
            learn(project, &mut plan, witness.as_ref());
        }
    } else if was_interrupted || is_lost || plan.is_new && (reset || project.cache_file().exists())
    {
        let kept = write::put_cache(project, &plan.standalone_cache(project)?);
        kept.context("CMake could not save its cache, and nor can cmtui keep your request")?;
    } else {
        // CMake refused its arguments, and so nothing is kept of them.
        project.store().remove(FIRST_CACHE);
        project.refresh()?;
        plan.record = project.state.record.clone();
    }
    let state = Arc::make_mut(&mut project.state);
    state.note_success(project.on_disk.as_deref().filter(|_| exit == Exit::Success));
    policies::learn_help(state, program, &project.source, &log);
    let failure = Failure { unfinished: plan.is_new && !has_saved, ..failure };
    write::put_state(project, plan.record, (exit != Exit::Success).then_some(failure))?;
    project.store().update(LOG, log.as_bytes())?;
    failure::learn(project, (before, resolution), exit, &log)?;
    if exit == Exit::Success {
        project.compares = false;
        project.setup.once.clear();
        project.setup.given = Arc::default();
    }
    Ok((exit, log))
}

/// Brings the plan's record up to date with what the run did.
fn learn(project: &Project, plan: &mut Plan, witness: Option<&Witness>) {
    let Some(after) = project.cache() else { return };
    let given = &project.setup.given;
    if let Some(seen) = witness.and_then(Witness::changes) {
        let definitions = given.preset.iter().flat_map(|preset| &preset.definitions);
        for (name, request) in seen.entries {
            // Some versions apply a preset after the scripts, and so over them.
            let by_preset = definitions.clone().find_map(|one| one.value_for(&name));
            let by_preset = by_preset.filter(|value| after.value(&name).as_deref() == Some(value));
            let request = match by_preset.zip(given.preset.as_ref()) {
                Some((value, preset)) if request.value.as_deref() != Some(value) => {
                    let origin = Origin::Preset(preset.name.as_str().into());
                    Request { value: Some(value.into()), origin, ..request }
                }
                _ => request,
            };
            if plan.cache.value(&name).as_deref() != request.value.as_deref() {
                _ = plan.put(&name, &request);
            }
        }
        plan.record.environment.extend(seen.environment);
    }
    plan.record.environment.extend(environment::used(&plan.cache, after));
    plan.record.learn(&plan.cache, after);
}

/// A preset's values are in the cache, but its environment has to be given to every run.
fn recall_environment(project: &mut Project, on_line: OnLine) {
    let Some(name) = project.preset().filter(|_| project.setup.preset.is_none()) else { return };
    match project.read_preset() {
        None => {}
        Some(Ok(preset)) => project.setup.environment = preset.environment,
        Some(Err(error)) => on_line(format!(
            "-- cmtui: going on without the environment of the preset {name}: {error:#}"
        )),
    }
}
