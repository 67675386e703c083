//! What real CMake has done with this tree: the last configure, and the trials of this run of
//! cmtui.
//!
//! Each counts while the tree starts from the same cache and no listfile is newer.

use std::sync::Arc;
use std::time::SystemTime;

use super::failures::add_rule;
use crate::discover::Discovery;
use crate::model::probe::Answer;
use crate::model::{Cond, Model, Need, Requests, RuleId, Run, Search};
use crate::project::Project;
use crate::project::store::failures::Attempt;
use crate::project::tree::TrialError;

pub fn add(
    model: &mut Model,
    project: &Project,
    (discovery, requests): (&Discovery, &Requests),
    attempts: Vec<Attempt>,
) {
    if discovery.saved_values_configure && project.reset_reason(&Requests::default()).is_none() {
        model.runs.push(Run { has_succeeded: true, ..Run::default() });
    }
    if attempts.is_empty() && project.trials.is_empty() {
        return;
    }
    let start = project.start();
    let is_current =
        |other: u64, at: SystemTime| other == start && discovery.newest_listfile <= Some(at);
    for Attempt { start, edits, at, passed } in attempts {
        // Plain CMake may have succeeded since.
        if is_current(start, at) && project.generated_at() < Some(at) {
            model.runs.push(Run { edits, passed, ..Run::default() });
        }
    }
    let mut added: Vec<(&TrialError, Option<RuleId>)> = Vec::new();
    for trial in project.trials.iter().filter(|trial| is_current(trial.start, trial.at)) {
        let mut run = trial.run.clone();
        for error in &trial.errors {
            let earlier = added.iter().find(|(other, _)| other.combination == error.combination);
            let rule = earlier.map(|&(_, rule)| rule).unwrap_or_else(|| {
                let when = error.combination.condition(model, Some(discovery), requests)?;
                Some(add_error(model, error, when))
            });
            added.push((error, rule));
            if error.is_certain { &mut run.errors } else { &mut run.later_errors }.extend(rule);
        }
        model.runs.push(run);
    }
}

fn add_error(model: &mut Model, error: &TrialError, mut when: Cond) -> RuleId {
    let location = error.combination.location.clone();
    if let Some((missing, location)) = error.missing.as_ref().zip(location.clone()) {
        let answer = Answer {
            sought: missing.file.clone(),
            files: missing.file.iter().cloned().collect(),
            ..Answer::default()
        };
        let reply = Some(Ok(Arc::new(answer)));
        let need = model.add_need(Need {
            name: missing.name.clone(),
            kind: missing.kind,
            location,
            version: None,
            source: None,
            hints: Vec::new(),
            when,
            found: Cond::FALSE,
            required: Cond::TRUE,
            failures: Vec::new(),
            searches: vec![Search { when, question: None, reply }],
            otherwise: Cond::FALSE,
        });
        let missing = model.graph.missing(need);
        when = model.graph.and(when, missing);
    }
    add_rule(model, when, &error.combination.message, location)
}
