//! Whether the configure will succeed. What real CMake did with the same edits outranks any rule.

use serde::Serialize;

use super::{Conflict, Resolution, Subject};
use crate::model::{Certainty, Edits, Risk, RuleId, Run, Stopped, Truth, UnknownId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    /// There is a certain conflict.
    Fails,
    Configures,
    Unsure,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Judge {
    Cmtui,
    CMake,
}

/// Something that could still stop the configure.
pub enum Open<'a> {
    Stopped(&'a Stopped),
    /// A configure failed with these choices, though the machine may have changed since.
    Failed,
    Conflict(&'a Conflict),
    Risk(&'a Risk),
}

impl Resolution {
    /// The requests that change something.
    pub fn effective_edits(&self) -> Edits {
        let changes = self.requests.iter().filter(|(name, request)| {
            let option = self.model.find(name).map(|id| self.model.option(id));
            match (option.and_then(|one| Some((one, one.saved.as_ref()?))), &request.value) {
                (Some((option, saved)), Some(value)) => !option.same(&saved.value, value),
                (saved, value) => saved.is_some() != value.is_some(),
            }
        });
        changes.map(|(name, request)| (name.to_owned(), request.value.clone())).collect()
    }

    pub(super) fn find_run(&self) -> Option<usize> {
        let edits = (!self.model.runs.is_empty()).then(|| self.effective_edits())?;
        self.model.runs.iter().rposition(|run| run.edits == edits)
    }

    /// What CMake last did with these very edits.
    pub fn run(&self) -> Option<&Run> {
        self.run.map(|index| &self.model.runs[index])
    }

    /// Whether CMake has configured with these very edits. What is unknown then will stay so.
    pub fn has_configured(&self) -> bool {
        self.run().is_some_and(|run| run.has_succeeded)
    }

    /// What to say of a value that is not known.
    pub fn not_known(&self) -> &'static str {
        if self.has_configured() { "cmtui cannot tell" } else { "not known until you configure" }
    }

    /// Whether CMake has got past what the rule foresees.
    pub(super) fn is_withdrawn(&self, id: RuleId) -> bool {
        let rule = self.model.rule(id);
        self.run().filter(|_| !rule.is_exact).is_some_and(|run| {
            run.has_succeeded || self.place_of(id).is_some_and(|at| run.passed.contains(at))
        })
    }

    /// A conflict that rests on no reading of cmtui's, and so is the one kind that it refuses for.
    pub fn has_exact_conflict(&self) -> bool {
        self.conflicts().iter().any(|conflict| {
            let is_exact = match conflict.subject {
                Subject::Rule(rule) => self.model.rule(rule).is_exact,
                Subject::Clash(..) | Subject::Invalid(_) => true,
            };
            is_exact && conflict.certainty == Certainty::Certain
        })
    }

    pub fn verdict(&self) -> (Outcome, Judge) {
        let outcome = match self.has_certain_conflict() {
            true => Outcome::Fails,
            false if self.open().next().is_some() => Outcome::Unsure,
            false => Outcome::Configures,
        };
        let is_cmakes =
            |run: &Run| outcome != Outcome::Fails || !run.has_succeeded && run.stopped.is_empty();
        (outcome, if self.run().is_some_and(is_cmakes) { Judge::CMake } else { Judge::Cmtui })
    }

    /// The most important first.
    pub fn open(&self) -> impl Iterator<Item = Open<'_>> {
        let run = self.run();
        let stopped = run.into_iter().flat_map(|run| &run.stopped).map(Open::Stopped);
        let has_failed = run.is_some_and(|run| !run.has_succeeded && run.stopped.is_empty());
        let failed = (has_failed && self.conflicts().is_empty()).then_some(Open::Failed);
        let is_reading = run.is_none_or(|run| !run.has_succeeded);
        let conflicts = self.conflicts().iter().filter(move |_| is_reading);
        let risks = self.model.risks.iter().filter(move |risk| {
            let is_conflict =
                |one: &Conflict| one.location.is_some() && one.location == risk.location;
            run.is_none()
                && self.truth(risk.when) != Truth::False
                && !self.conflicts().iter().any(is_conflict)
        });
        stopped.chain(failed).chain(conflicts.map(Open::Conflict)).chain(risks.map(Open::Risk))
    }

    /// What only a configure can tell of a risk.
    pub fn unknowns_of(&self, risk: &Risk) -> Vec<UnknownId> {
        self.direct_causes(risk.when).unknowns
    }
}
