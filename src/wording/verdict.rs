//! The verdict in words: it will fail, it should configure, or it is not known and why.

use indexmap::IndexSet;
use serde::Serialize;

use super::{describe_unknowns, gist};
use crate::model::{Blocked, Certainty, Location, Risk, RiskKind, Run, Stopped};
use crate::resolver::{Judge, Open, Outcome, Resolution};
use crate::text::count;

/// Something that could still stop the configure.
#[derive(PartialEq, Eq, Hash, Serialize)]
pub struct Reason {
    pub text: String,
    pub file: Option<String>,
    pub line: Option<u32>,
}

impl Reason {
    fn new(text: String, at: Option<&Location>) -> Self {
        Self { text, file: at.map(|at| at.file.to_string()), line: at.map(|at| at.line) }
    }

    pub fn with_place(&self) -> String {
        match self.file.as_ref().zip(self.line) {
            Some((file, line)) => format!("{file}:{line}: {}", self.text),
            None => self.text.clone(),
        }
    }
}

/// A few words, for the top line of the screen.
pub fn short(resolution: &Resolution) -> &'static str {
    match resolution.verdict() {
        (Outcome::Fails, Judge::Cmtui) => "will fail",
        (Outcome::Fails, Judge::CMake) => "fails, says CMake",
        (Outcome::Configures, Judge::Cmtui) => "should configure",
        (Outcome::Configures, Judge::CMake) => "configures, says CMake",
        (Outcome::Unsure, _) => "outcome not known",
    }
}

/// The last line of `check`.
pub fn line(resolution: &Resolution) -> String {
    let conflicts = resolution.conflicts();
    let certain = conflicts.iter().filter(|one| one.certainty == Certainty::Certain).count();
    let is_skipped = |open| matches!(open, Open::Risk(Risk { kind: RiskKind::Skipped(_), .. }));
    let counts = match (certain, conflicts.len() - certain) {
        (0, 0) if resolution.open().any(is_skipped) => {
            "no conflicts in what was read, but a part of the project was not".to_owned()
        }
        (0, 0) => "no conflicts".to_owned(),
        (certain, 0) => count(certain, "conflict"),
        (0, possible) => count(possible, "possible conflict"),
        (certain, possible) => format!("{}, and {possible} possible", count(certain, "conflict")),
    };
    let verdict = match resolution.verdict() {
        (Outcome::Fails, Judge::Cmtui) => "it will fail",
        (Outcome::Fails, Judge::CMake) => "it will fail, as CMake has shown",
        (Outcome::Configures, Judge::Cmtui) => "it should configure",
        (Outcome::Configures, Judge::CMake) => "it should configure, as CMake has shown",
        (Outcome::Unsure, _) => "whether it configures is not known",
    };
    format!("{counts}; {verdict}")
}

/// Why the outcome is not known. None if it is.
pub fn reasons(resolution: &Resolution) -> Vec<Reason> {
    let open = resolution.open().filter(|_| !resolution.has_certain_conflict());
    let reasons: IndexSet<Reason> = open.map(|open| reason(resolution, &open)).collect();
    reasons.into_iter().collect()
}

pub fn reason(resolution: &Resolution, open: &Open) -> Reason {
    match open {
        Open::Stopped(stopped) => of_fence(stopped),
        Open::Failed => Reason::new("the last configure with these choices failed".into(), None),
        Open::Conflict(conflict) => {
            Reason::new(gist(&conflict.message), conflict.location.as_ref())
        }
        Open::Risk(risk) => Reason::new(of_risk(resolution, risk), risk.location.as_ref()),
    }
}

fn of_risk(resolution: &Resolution, risk: &Risk) -> String {
    match &risk.kind {
        RiskKind::Need(name) => format!("it needs {name}"),
        RiskKind::Error(message) => {
            let graph = &resolution.model().graph;
            let unknowns = resolution.unknowns_of(risk).into_iter().map(|id| graph.describe(id));
            let why = describe_unknowns(unknowns.collect()).into_iter().next();
            let why = why.map(|why| format!("; {why}")).unwrap_or_default();
            format!("it may stop with \"{}\"{why}", gist(&resolution.message(message)))
        }
        RiskKind::Unread(what) => format!("it depends on {what}"),
        RiskKind::Skipped(what) => format!("not read: {what}"),
        RiskKind::ProbingStopped => "probing stopped before it had every answer".into(),
    }
}

/// How a trial went, and whether that is good news. `error` is its first.
pub fn of_trial(run: &Run, error: Option<&str>) -> (bool, String) {
    match (run.stopped.first(), error) {
        (Some(stopped), _) => (false, format!("Not known: {}", of_fence(stopped).with_place())),
        (None, Some(error)) => (false, format!("CMake fails with this: {error}")),
        (None, None) => (true, "CMake confirmed it: this configures".into()),
    }
}

fn of_fence(stopped: &Stopped) -> Reason {
    let what = match stopped.blocked {
        Blocked::Download => "a download",
        Blocked::Write => "a write outside the build tree",
    };
    Reason::new(format!("the trial's fence stopped {what}"), stopped.location.as_ref())
}
