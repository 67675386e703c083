//! What trials have shown. Like the answers of probes, it is kept in memory only.

use std::sync::Arc;
use std::time::SystemTime;

use super::Project;
use crate::files;
use crate::model::probe::Kind;
use crate::model::{Edits, Run, Value};
use crate::project::store::failures::Combination;
use crate::project::store::state::fingerprint;

/// Older trials are forgotten.
const MOST: usize = 8;

pub struct Trial {
    /// See [`Project::start`].
    pub(in crate::project) start: u64,
    pub(in crate::project) at: SystemTime,
    /// Without its errors, which each model has rules of its own for.
    pub run: Run,
    /// What went wrong first, in a line.
    pub headline: Option<String>,
    /// Those that no certain conflict stands for already.
    pub(in crate::project) errors: Vec<TrialError>,
}

pub struct TrialError {
    pub combination: Combination,
    pub missing: Option<Missing>,
    /// A plain configure met it.
    pub is_certain: bool,
}

pub struct Missing {
    pub name: Value,
    pub kind: Kind,
    pub file: Option<Value>,
}

impl Project {
    /// Identifies what a configure starts from besides the edits: the cache, the generator and the
    /// preset.
    pub(in crate::project) fn start(&self) -> u64 {
        let cache = fingerprint(self.cache());
        let parts = format!("{cache} {:?} {:?}", self.generator_flags(), self.preset());
        files::digest(parts.as_bytes().iter())
    }

    pub fn add_trial(&mut self, trial: Arc<Trial>) {
        self.trials.retain(|other| other.run.edits != trial.run.edits);
        self.trials.push(trial);
        self.trials.drain(..self.trials.len().saturating_sub(MOST));
    }

    /// The files that trials have missed.
    pub(in crate::project) fn sought_by_trials(&self) -> impl Iterator<Item = Value> {
        let errors = self.trials.iter().flat_map(|trial| &trial.errors);
        errors.filter_map(|error| error.missing.as_ref()?.file.clone())
    }

    pub fn trial_of(&self, edits: &Edits) -> Option<&Trial> {
        self.trials.iter().find(|trial| trial.run.edits == *edits).map(|trial| &**trial)
    }
}
