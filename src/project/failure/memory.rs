//! The combinations that failed to configure, in `<build>/.cmtui/failures.json`.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::combination::{self, Combination};
use super::{clues, foreseeing};
use crate::cmake::Exit;
use crate::cmake::diagnostics::Severity;
use crate::files;
use crate::model::{Model, Requests};
use crate::project::discovery::Discovery;
use crate::project::store::GENERATED;
use crate::project::{Depth, Project};
use crate::resolver::{Resolution, Subject, resolve};

const VERSION: u32 = 1;
const FILE: &str = "failures.json";
/// The oldest are forgotten past this number.
const MOST: usize = 50;
/// Later errors of one run mostly follow from these.
const MOST_OF_ONE_RUN: usize = 10;

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    version: u32,
    failures: T,
}

fn file(project: &Project) -> PathBuf {
    project.store().dir().join(FILE)
}

fn read(project: &Project) -> Result<Vec<Combination>> {
    let path = file(project);
    let Some(bytes) = project.store().read(FILE)? else { return Ok(Vec::new()) };
    let damaged = || {
        format!(
            "{} is damaged; deleting it loses only the memory of failed configures",
            path.display()
        )
    };
    let text = files::decode_text(&bytes).with_context(damaged)?;
    let stored: Stored<Option<serde_json::Value>> =
        serde_json::from_str(&text).with_context(damaged)?;
    ensure!(
        stored.version <= VERSION,
        "{} has format version {}, from a newer cmtui; this one reads up to {VERSION}",
        path.display(),
        stored.version
    );
    serde_json::from_value(stored.failures.unwrap_or_default()).with_context(damaged)
}

/// Adds a possible conflict for each combination.
pub fn recall(model: &mut Model, project: &Project, discovery: Option<&Discovery>) -> Result<()> {
    if project.cache().is_none() {
        return Ok(());
    }
    let mut failures = read(project)?;
    if !failures.is_empty() && was_configured_since(project) {
        let mut tried = model.clone();
        let rules: Vec<_> = failures.iter().map(|one| one.add_to(&mut tried, discovery)).collect();
        let saved = resolve(&tried.into(), &Requests::default());
        let holds = |rule| saved.certainty(Subject::Rule(rule)).is_some();
        let mut rules = rules.into_iter();
        failures.retain(|_| !rules.next().flatten().is_some_and(holds));
    }
    let failed_at = files::modified(&file(project));
    failures.retain(|failure| !is_installed_since(failure, model, failed_at));
    for failure in &failures {
        failure.add_to(model, discovery);
    }
    Ok(())
}

/// Whether a probe has found what the error's line looks for, in a place that has changed since.
fn is_installed_since(failure: &Combination, model: &Model, failed_at: Option<SystemTime>) -> bool {
    let needs = model.needs().filter(|(_, need)| Some(&need.location) == failure.location.as_ref());
    let searches = needs.flat_map(|(_, need)| &need.searches).filter(|one| one.question.is_some());
    let mut places =
        searches.filter_map(|search| Path::new(&**search.answer()?.path.as_ref()?).parent());
    places.any(|place| files::modified(place) >= failed_at)
}

/// Whether the cache as it is has been through a whole configure since the last failure, as after
/// installing a package and running plain `cmake`.
fn was_configured_since(project: &Project) -> bool {
    let time = |path: PathBuf| -> Option<SystemTime> { path.metadata().ok()?.modified().ok() };
    let generated = time(project.build.join(GENERATED));
    generated > time(file(project)) && generated >= time(project.cache_file())
}

/// Remembers the combinations that failed, or forgets those that `tried` has shown to work.
pub fn learn(project: &Project, tried: &Resolution, exit: Exit, log: &str) -> Result<()> {
    if exit == Exit::Cancelled {
        return Ok(());
    }
    let before = project.tolerate(read(project))?;
    let mut failures = before.clone();
    let held = |old: &Combination| {
        let mut conflicts = tried.conflicts().iter();
        conflicts.any(|one| one.message == old.message && one.location == old.location)
    };
    if exit == Exit::Success {
        failures.retain(|old| !held(old));
        if failures == before {
            return Ok(());
        }
    } else {
        // CMake may have stopped short of an earlier error, so only a repeated one is replaced.
        let new = new_failures(project, tried.requests(), log)?;
        let is_repeated = |old: &Combination| {
            new.iter().any(|one| one.message == old.message && one.location == old.location)
        };
        failures.retain(|old| !(new.contains(old) || held(old) && is_repeated(old)));
        failures.extend(new);
        failures.drain(..failures.len().saturating_sub(MOST));
    }
    project.store().write(FILE, &serde_json::to_vec_pretty(&Stored { version: VERSION, failures })?)
}

fn new_failures(project: &Project, requests: &Requests, log: &str) -> Result<Vec<Combination>> {
    // The run may have declared options, and have taught discovery facts.
    let loaded = project.load(requests, Depth::Full)?;
    let failed = resolve(&loaded.model, requests);
    let mut errors = project.diagnostics(log);
    errors.retain(|one| one.severity == Severity::Error && foreseeing(one, &failed).is_none());
    errors.truncate(MOST_OF_ONE_RUN);
    let (_, paths) = combination::trace(&errors, &loaded, requests);
    let last_good = project.last_good_cache()?;
    let failures = errors.iter().zip(paths).map(|(error, path)| {
        let lines = clues::own_frames(error).filter_map(|at| project.excerpt(at).pop());
        let statement = lines.map(|(_, line)| line).collect::<Vec<_>>().join("\n");
        let on_path = path.map(|conflict| conflict.options).unwrap_or_default();
        Combination::of(error, &statement, &on_path, &failed, last_good.as_ref())
    });
    Ok(failures.collect())
}
