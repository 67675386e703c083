//! Trials from the interface: of the present edits, of a fix, and after a failed configure.

use std::sync::Arc;

use super::jobs::{Job, Work};
use super::keys::Action;
use super::lanes::Lane;
use super::{App, Severity};
use crate::cmake::Cancel;
use crate::model::Requests;
use crate::project::Trial;
use crate::project::configure::Progress;
use crate::project::probing::Scope;
use crate::resolver::Resolution;
use crate::wording::verdict;

#[derive(Debug, Default)]
pub struct Trying {
    pub(super) progress: Progress,
    /// The user started it, and is to be told how it went.
    pub(super) is_asked: bool,
    /// No load has taken in the last one yet.
    is_unread: bool,
}

impl App {
    pub fn trial_progress(&self) -> Option<Progress> {
        self.lanes.is_awaited(Lane::Trial).then_some(self.trying.progress)
    }

    /// Tries the outcome of a fix, or else the present edits. While one runs, it cancels that.
    pub(super) fn toggle_trial(&mut self, fixed: Option<&Resolution>) {
        if self.lanes.is_awaited(Lane::Trial) && (self.trying.is_asked || fixed.is_none()) {
            self.lanes.outdate(Lane::Trial);
            return self.say("The trial is cancelled");
        }
        self.start_trial(fixed.map_or(&self.requests, Resolution::requests).clone(), true);
        let key = self.preferences.keymap.key(Action::Trial);
        self.say(match self.preferences.is_fenced {
            true => format!("Running CMake in a temporary tree; {key} cancels"),
            false => format!("Running CMake in a temporary tree, with no fence; {key} cancels"),
        });
    }

    pub(super) fn start_trial(&mut self, requests: Requests, is_asked: bool) {
        self.trying = Trying { is_asked, progress: Progress::default(), ..self.trying };
        let work = Work { project: self.project.clone(), requests, resolution: None };
        self.start_job(Job::Trial(work, Cancel::default()));
    }

    pub(super) fn take_trial(&mut self, trial: Arc<Trial>) {
        if self.trying.is_asked {
            let (is_good, text) = verdict::of_trial(&trial.run, trial.headline.as_deref());
            self.status = Some((if is_good { Severity::Success } else { Severity::Warning }, text));
        }
        self.probing.lacks_hints |= !trial.run.has_succeeded;
        self.project.add_trial(trial);
        self.trying.is_unread = true;
    }

    pub(super) fn tend_trial(&mut self) {
        if self.trying.is_unread && !self.is_choosing(Scope::Present) && !self.log.is_running() {
            self.trying.is_unread = false;
            self.request_load(false);
        }
    }

    /// What trials have shown is of files or a machine that may have changed.
    pub(super) fn forget_trials(&mut self) {
        self.lanes.outdate(Lane::Trial);
        self.trying.is_unread |= !std::mem::take(&mut self.project.trials).is_empty();
    }
}
