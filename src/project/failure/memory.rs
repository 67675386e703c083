//! Learning from a configure which combinations fail.

use anyhow::Result;

use super::{blame, clues, distinct, foreseeing};
use crate::cmake::Exit;
use crate::cmake::diagnostics::Severity;
use crate::model::Requests;
use crate::project::Project;
use crate::project::load::failures::{self, Combination};
use crate::project::load::{Depth, load};
use crate::resolver::{Resolution, resolve};

/// The oldest are forgotten past this number.
const MOST: usize = 50;
/// Later errors of one run mostly follow from these.
const MOST_OF_ONE_RUN: usize = 10;

/// Remembers the combinations that failed, or forgets those that `tried` has shown to work.
pub fn learn(project: &Project, tried: &Resolution, exit: Exit, log: &str) -> Result<()> {
    if exit == Exit::Cancelled {
        return Ok(());
    }
    let before = project.tolerate(failures::read(project))?;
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
    failures::write(project, failures)
}

fn new_failures(project: &Project, requests: &Requests, log: &str) -> Result<Vec<Combination>> {
    // The run may have declared options, and have taught discovery facts.
    let loaded = load(project, requests, Depth::Full)?;
    let failed = resolve(&loaded.model, requests);
    let mut errors = distinct(project, log);
    errors.retain(|one| one.severity == Severity::Error && foreseeing(one, &failed).is_none());
    errors.truncate(MOST_OF_ONE_RUN);
    let (_, paths) = blame::trace(&errors, &loaded, requests);
    let last_good = project.last_good_cache()?;
    let failures = errors.iter().zip(paths).map(|(error, path)| {
        let lines = clues::own_frames(error).filter_map(|at| project.excerpt(at).pop());
        let statement = lines.map(|(_, line)| line).collect::<Vec<_>>().join("\n");
        let on_path = path.map(|conflict| conflict.options).unwrap_or_default();
        blame::combination(error, &statement, &on_path, &failed, last_good.as_ref())
    });
    Ok(failures.collect())
}
