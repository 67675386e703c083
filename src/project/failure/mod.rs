//! What a configure complained of, tied to the options that led there, with remedies.
//!
//! An error that no rule foresaw is remembered as a rule of its own, a possible conflict. From
//! there on it is explained and fixed like any other.

mod blame;
mod clues;
mod memory;
mod trial;
pub mod typo;

use std::time::{Duration, Instant};

use super::Project;
use super::fixes::{BUDGET, Remedies, Remedy};
use super::load::{Depth, Loaded, load, policies};
use crate::cmake::diagnostics::{self, Diagnostic, Kind, SearchMode, Severity};
use crate::model::{Certainty, Location, OptionId, Request, Value};
use crate::resolver::{Conflict, Goal, Resolution};
use crate::text::words;
use crate::wording;
pub(super) use memory::learn;
pub(super) use trial::conclude;

/// No more errors and warnings than this are listed. The log has them all.
const MOST_FINDINGS: usize = 500;

pub struct Finding {
    pub diagnostic: Diagnostic,
    /// The options that led there, as indented lines.
    pub causes: Vec<String>,
    /// The one of them to look at first.
    pub culprit: Option<OptionId>,
    /// The project's own lines at the place.
    pub excerpt: Vec<(u32, String)>,
    pub remedies: Remedies,
    /// It is an error, and the edits made since avoid it.
    pub avoided: bool,
}

impl Finding {
    /// What went wrong, in one line.
    pub fn headline(&self) -> String {
        clues::headline(&self.diagnostic)
    }

    /// The innermost place that is the project's own rather than CMake's.
    pub fn place(&self) -> Option<&Location> {
        clues::place(&self.diagnostic)
    }
}

/// The errors of the last configure, then names that look mistyped, then its warnings.
pub fn findings(project: &Project, loaded: &Loaded, resolution: &Resolution) -> Vec<Finding> {
    let deadline = Instant::now() + BUDGET;
    let mut all = distinct(project, &project.last_log().unwrap_or_default());
    // A plain `cmake` may have succeeded since.
    all.retain(|one| one.severity == Severity::Warning || project.last_configure_failed());
    // The conditions of lines cost time, so a load keeps them only after a failure.
    let with_lines = (!all.is_empty() && !project.last_configure_failed())
        .then(|| load(project, resolution.requests(), Depth::Lines).ok());
    let with_lines = with_lines.flatten();
    let (probed, reached) =
        blame::trace(&all, with_lines.as_ref().unwrap_or(loaded), resolution.requests());
    let findings = all.into_iter().zip(reached).map(|(diagnostic, reached)| {
        let conflict = standing_conflict(&diagnostic, resolution);
        let (explained, subject) = match (conflict, reached) {
            (Some(conflict), _) => (resolution, Some(conflict.subject)),
            (None, reached) => (&probed, reached.map(|reached| reached.subject)),
        };
        let explanation = subject.map(|subject| explained.explain_conflict(subject));
        let explanation = clues::relevant_part(explanation.unwrap_or_default(), explained);
        let options = explanation.causes.iter().map(|cause| cause.option);
        let time = deadline.saturating_duration_since(Instant::now());
        Finding {
            causes: wording::causes(explained, &explanation),
            culprit: options
                .min_by_key(|&id| explained.requested(id).is_none())
                .filter(|_| conflict.is_some()),
            excerpt: clues::place(&diagnostic).map(|at| project.excerpt(at)).unwrap_or_default(),
            remedies: remedies(&diagnostic, conflict, resolution, time),
            avoided: diagnostic.severity == Severity::Error && conflict.is_none(),
            diagnostic,
        }
    });
    let (errors, warnings): (Vec<_>, Vec<_>) =
        findings.partition(|one| one.diagnostic.severity == Severity::Error);
    let typos = typo::all(project, resolution).into_iter().map(typo::Typo::into_finding);
    errors.into_iter().chain(typos).chain(warnings).collect()
}

/// Errors first, and each only once.
fn distinct(project: &Project, log: &str) -> Vec<Diagnostic> {
    joined(diagnostics::parse(log, &project.source))
}

fn joined(mut all: Vec<Diagnostic>) -> Vec<Diagnostic> {
    // Some commands say what is wrong without a place, and then where without the what.
    all.dedup_by(|place, what| {
        let is_pair = what.location.is_none()
            && (what.severity, &what.kind) == (place.severity, &Kind::Other)
            && place.command.as_ref().is_some_and(|name| place.message.starts_with(name));
        if is_pair {
            let message = format!("{}\n{}", what.message, place.message);
            *what = Diagnostic { message, ..place.clone() };
        }
        is_pair
    });
    all.sort_by_key(|one| one.severity);
    let mut seen = rustc_hash::FxHashSet::default();
    all.retain(|one| {
        let places: Vec<_> = clues::frames(one).cloned().collect();
        seen.insert((one.message.clone(), places))
    });
    all.truncate(MOST_FINDINGS);
    all
}

/// The conflict that stands for an error: the one that foresaw it, or the memory of it.
fn standing_conflict<'a>(error: &Diagnostic, now: &'a Resolution) -> Option<&'a Conflict> {
    if error.severity != Severity::Error {
        return None;
    }
    let (message, place) = (blame::message(error), clues::place(error));
    let is_memory = |one: &&Conflict| one.message == message && one.location.as_ref() == place;
    now.conflicts().iter().find(is_memory).or_else(|| foreseeing(error, now, &[]))
}

/// The certain conflict that is at the error's place, or else is about a package or an option that
/// it names. Those at the `passed` places did not happen.
fn foreseeing<'a>(
    error: &Diagnostic,
    resolution: &'a Resolution,
    passed: &[Location],
) -> Option<&'a Conflict> {
    let certain = resolution.conflicts().iter().filter(|one| {
        one.certainty == Certainty::Certain
            && one.location.as_ref().is_none_or(|at| !passed.contains(at))
    });
    let model = resolution.model();
    let sought = |one: &Conflict| {
        resolution.missing_for(one.subject).into_iter().map(|need| &model.need(need).name)
    };
    let is_named = |name: &Value| {
        let mut names = words(name);
        names.any(|name| words(&error.message).any(|word| word.eq_ignore_ascii_case(name)))
    };
    // A project's wrapper reports every missing package from one line.
    let is_about_another = |one: &Conflict| {
        matches!(
            error.kind,
            Kind::MissingPackage { search: SearchMode::Config | SearchMode::Module, .. }
        ) && sought(one).next().is_some()
            && !sought(one).any(is_named)
    };
    let is_there = |one: &&Conflict| {
        clues::frames(error).any(|at| one.location.as_ref() == Some(at)) && !is_about_another(one)
    };
    let named = clues::named(&error.message, model);
    let is_akin = |one: &&Conflict| {
        one.options.iter().any(|option| named.contains(option)) || sought(one).any(is_named)
    };
    certain.clone().find(is_there).or_else(|| certain.clone().find(is_akin))
}

/// Whether the configure that has just failed did so for a certain conflict among the `foreseen`.
pub fn was_foreseen(project: &Project, foreseen: &Resolution) -> bool {
    let errors = distinct(project, &project.last_log().unwrap_or_default());
    let first = errors.first().filter(|one| one.severity == Severity::Error);
    first.is_some_and(|error| foreseeing(error, foreseen, &[]).is_some())
}

fn remedies(
    diagnostic: &Diagnostic,
    conflict: Option<&Conflict>,
    resolution: &Resolution,
    time: Duration,
) -> Remedies {
    let mut remedies = match conflict {
        Some(conflict) => Remedies::search(resolution, &Goal::Clear(conflict.subject), time),
        None => Remedies::default(),
    };
    if conflict.is_some() || diagnostic.severity == Severity::Warning {
        remedies.ask_for(clues::hints(diagnostic, resolution));
    }
    if let Kind::Policy { id } = &diagnostic.kind {
        let name = format!("{}{id}", policies::PREFIX);
        let label = format!("set {name} = NEW, where the project leaves the policy unset");
        remedies.all.push(Remedy::Edit { label, requests: vec![(name, Request::set("NEW"))] });
    }
    remedies
}
