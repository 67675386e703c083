//! Trials from the interface: of the present edits, of a fix, and after a failed configure.

use std::sync::Arc;

use super::jobs::{Job, Work};
use super::keys::Action;
use super::lanes::{Lane, Lanes};
use super::{App, Severity, probing};
use crate::cmake::Cancel;
use crate::model::Requests;
use crate::project::configure::Progress;
use crate::project::probing::Scope;
use crate::project::{Project, Trial};
use crate::resolver::Resolution;
use crate::wording::verdict;

#[derive(Debug, Default)]
pub struct Trials {
    /// Of the one that runs.
    pub(super) progress: Progress,
    /// The user started it, and is to be told how it went.
    is_asked: bool,
    /// No load has taken in the last one yet.
    is_unread: bool,
}

impl Trials {
    pub(super) fn is_asked(&self, lanes: &Lanes) -> bool {
        self.is_asked && lanes.is_awaited(Lane::Trial)
    }

    /// What trials have shown is of files or a machine that may have changed.
    pub(super) fn forget(&mut self, project: &mut Project, lanes: &mut Lanes) {
        lanes.outdate(Lane::Trial);
        self.is_unread |= !std::mem::take(&mut project.trials).is_empty();
    }
}

/// Tries the outcome of a fix, or else the present edits. While one runs, it cancels that.
pub(super) fn toggle(app: &mut App, fixed: Option<&Resolution>) {
    if app.lanes.is_awaited(Lane::Trial) && (app.trials.is_asked || fixed.is_none()) {
        app.lanes.outdate(Lane::Trial);
        return app.say("The trial is cancelled");
    }
    start(app, fixed.map_or(app.requests(), Resolution::requests).clone(), true);
    let key = app.key(Action::Trial);
    app.say(match app.preferences.is_fenced {
        true => format!("Running CMake in a temporary tree; {key} cancels"),
        false => format!("Running CMake in a temporary tree, with no fence; {key} cancels"),
    });
}

pub(super) fn start(app: &mut App, requests: Requests, is_asked: bool) {
    app.trials = Trials { is_asked, progress: Progress::default(), ..app.trials };
    let work = Work { project: app.project.clone(), requests, resolution: None };
    app.start_job(Job::Trial(work, Cancel::default()));
}

pub(super) fn take(app: &mut App, trial: Arc<Trial>) {
    if app.trials.is_asked {
        let (is_good, text) = verdict::of_trial(&trial.run, trial.headline.as_deref());
        app.status = Some((if is_good { Severity::Success } else { Severity::Warning }, text));
    }
    if !trial.run.has_succeeded {
        app.probing.look_up_packages();
    }
    app.project.add_trial(trial);
    app.trials.is_unread = true;
}

pub(super) fn go_on(app: &mut App) {
    if app.trials.is_unread && !probing::is_choosing(app, Scope::Present) && !app.log.is_running() {
        app.trials.is_unread = false;
        app.request_load();
    }
}
