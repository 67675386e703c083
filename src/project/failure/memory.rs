//! Learning from a configure which combinations fail.

use std::time::SystemTime;

use anyhow::Result;

use super::{blame, clues, distinct, foreseeing};
use crate::cmake::Exit;
use crate::cmake::diagnostics::{Diagnostic, Severity};
use crate::model::{Edits, Location};
use crate::project::Project;
use crate::project::load::{Depth, Loaded, load};
use crate::project::store::failures::{Attempt, Combination, Failures};
use crate::resolver::{Resolution, resolve};

/// The oldest are forgotten past this number.
const MOST: usize = 50;
/// Later errors of one run mostly follow from these.
pub(super) const MOST_OF_ONE_RUN: usize = 10;

/// Remembers the combinations that failed, or forgets those that `tried` has shown to work. `start`
/// is that of the tree before the run.
pub fn learn(
    project: &Project,
    (start, tried): (u64, &Resolution),
    exit: Exit,
    log: &str,
) -> Result<()> {
    if exit == Exit::Cancelled {
        return Ok(());
    }
    let before = project.tolerate(Failures::read(project.store()))?;
    let mut failures = before.clone();
    let Failures { combinations, attempts, .. } = &mut failures;
    let held = |old: &Combination| {
        let mut conflicts = tried.conflicts().iter();
        conflicts.any(|one| one.message == old.message && one.location == old.location)
    };
    attempts.clear();
    if exit == Exit::Success {
        combinations.retain(|old| !held(old));
        if failures == before {
            return Ok(());
        }
    } else {
        // The run may have declared options, and have taught discovery facts.
        let loaded = load(project, tried.requests(), Depth::Full)?;
        let failed = resolve(&loaded.model, tried.requests());
        let mut errors = distinct(project, log);
        errors.retain(|one| one.severity == Severity::Error);
        let passed = passed(&errors, &loaded);
        let starts = [(start, tried.effective_edits()), (project.start(), Edits::new())];
        let at = SystemTime::now();
        attempts.extend(starts.map(|(start, edits)| Attempt {
            start,
            edits,
            at,
            passed: passed.clone(),
        }));
        errors.retain(|one| foreseeing(one, &failed, &passed).is_none());
        errors.truncate(MOST_OF_ONE_RUN);
        // CMake may have stopped short of an earlier error, so only a repeated one is replaced.
        let new = blamed(project, &errors, &loaded, &failed)?;
        let is_repeated = |old: &Combination| {
            new.iter().any(|one| one.message == old.message && one.location == old.location)
        };
        combinations.retain(|old| !(new.contains(old) || held(old) && is_repeated(old)));
        combinations.extend(new);
        combinations.drain(..combinations.len().saturating_sub(MOST));
    }
    failures.write(project.store())
}

/// The places of the ways to fail that CMake got past on its way to the first error.
pub(super) fn passed(errors: &[Diagnostic], loaded: &Loaded) -> Vec<Location> {
    let Some((first, discovery)) = errors.first().zip(loaded.discovery.as_ref()) else {
        return Vec::new();
    };
    let mut places = discovery.reach.passed(clues::own_frames(first));
    places.retain(|at| !errors.iter().flat_map(clues::frames).any(|frame| frame == at));
    places.sort();
    places
}

/// A combination for each error.
pub(super) fn blamed(
    project: &Project,
    errors: &[Diagnostic],
    loaded: &Loaded,
    failed: &Resolution,
) -> Result<Vec<Combination>> {
    let (_, paths) = blame::trace(errors, loaded, failed.requests());
    let last_good = project.last_good_cache()?;
    let last_good = last_good.as_ref().or(project.succeeded_at().and(project.cache()));
    let failures = errors.iter().zip(paths).map(|(error, path)| {
        let lines = clues::own_frames(error).filter_map(|at| project.excerpt(at).pop());
        let statement = lines.map(|(_, line)| line).collect::<Vec<_>>().join("\n");
        let on_path = path.map(|conflict| conflict.options).unwrap_or_default();
        blame::combination(error, &statement, &on_path, failed, last_good)
    });
    Ok(failures.collect())
}
