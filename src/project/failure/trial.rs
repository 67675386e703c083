//! A trial's errors as conflicts and needs, without those that merely follow from an earlier one.

use std::time::SystemTime;

use anyhow::Result;

use super::memory::{self, MOST_OF_ONE_RUN};
use super::{clues, foreseeing, joined};
use crate::cmake::diagnostics::{Diagnostic, Kind, SearchMode};
use crate::cmake::trial::Outcome;
use crate::model::{Requests, Run, probe};
use crate::project::load::{Depth, load};
use crate::project::tree::{Missing, Project, Trial, TrialError};
use crate::resolver::resolve;
use crate::text::words;

const MOST_LATER: usize = 30;

/// What the trial that began `at` has shown.
pub fn conclude(
    project: &Project,
    requests: &Requests,
    outcome: Outcome,
    at: SystemTime,
) -> Result<Trial> {
    let Outcome { errors, later_errors, stopped } = outcome;
    let (mut first, mut project) = (joined(errors), project.clone());
    project.trials.clear();
    let depth = if first.is_empty() { Depth::Rules } else { Depth::Lines };
    let loaded = load(&project, requests, depth)?;
    let tried = resolve(&loaded.model, requests);
    let headline = first.first().map(clues::headline);
    let is_true = stopped.is_empty();
    let passed = if is_true { memory::passed(&first, &loaded) } else { Vec::new() };
    let (edits, has_succeeded) = (tried.effective_edits(), first.is_empty());

    let others = first.split_off(first.len().min(1));
    first.extend(own_errors(&first, others));
    let mut later = own_errors(&first, joined(later_errors));
    // Whatever comes of the fence is said once, as what it stopped.
    let is_fences = |error: &Diagnostic| {
        stopped.iter().any(|one| clues::frames(error).any(|at| Some(at) == one.location.as_ref()))
    };
    first.retain(|error| is_true && foreseeing(error, &tried, &passed).is_none());
    later.retain(|error| !is_fences(error) && foreseeing(error, &tried, &passed).is_none());
    first.truncate(MOST_OF_ONE_RUN);
    later.truncate(MOST_LATER);
    let (certain, all) = (first.len(), [first, later].concat());
    let combinations = memory::blamed(&project, &all, &loaded, &tried)?;
    let errors =
        all.iter().zip(combinations).enumerate().map(|(index, (error, mut combination))| {
            let missing = missing(error);
            combination.message = missing
                .as_ref()
                .map_or_else(|| error.message.clone(), |one| format!("needs {}", one.name));
            TrialError { combination, missing, is_certain: index < certain }
        });
    let run = Run { edits, has_succeeded, passed, stopped, ..Run::default() };
    Ok(Trial { start: project.start(), at, run, headline, errors: errors.collect() })
}

/// The `later` errors that would still be there if the earlier ones were mended. CMake's
/// complaints of targets, lists and the like follow from what was missing; the project's own words
/// and what it failed to find mostly do not.
fn own_errors(first: &[Diagnostic], later: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut kept: Vec<Diagnostic> = first.to_vec();
    for error in later {
        let is_independent = missing(&error).is_some()
            || matches!(error.command.as_deref(), Some("message" | "add_subdirectory"));
        let follows = |earlier: &Diagnostic| match (missing(earlier), missing(&error)) {
            (Some(earlier), Some(own)) => earlier.name.eq_ignore_ascii_case(&own.name),
            (Some(earlier), None) => {
                let mut words = words(&error.message);
                words.any(|word| word.eq_ignore_ascii_case(&earlier.name))
            }
            (None, Some(own)) => {
                words(&earlier.message).any(|word| word.eq_ignore_ascii_case(&own.name))
            }
            (None, None) => clues::own_frames(earlier).eq(clues::own_frames(&error)),
        };
        if is_independent && !kept.iter().any(follows) {
            kept.push(error);
        }
    }
    kept.split_off(first.len())
}

fn missing(error: &Diagnostic) -> Option<Missing> {
    let (name, kind, file) = match (&error.kind, error.command.as_deref()) {
        (Kind::MissingPackage { name, search: SearchMode::PkgConfig, .. }, _) => {
            (name, probe::Kind::PkgConfig, (!name.contains(',')).then(|| format!("{name}.pc")))
        }
        (Kind::MissingPackage { name, search, .. }, _) => (
            name,
            probe::Kind::Package,
            (*search == SearchMode::Config).then(|| format!("{name}Config.cmake")),
        ),
        (Kind::NotFound { variables }, Some(command)) => {
            (variables.first()?, probe::Kind::of(command)?, None)
        }
        _ => return None,
    };
    Some(Missing { name: name.as_str().into(), kind, file: file.map(Into::into) })
}
