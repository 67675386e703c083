//! Probing in the background: first what the present values lead to, then what others would.
//!
//! One probe runs at a time. Its answers go into a new load, which may raise further questions.

use std::sync::Arc;

use super::jobs::Job;
use super::lanes::Lane;
use super::{App, Dialog};
use crate::cmake::Cancel;
use crate::model::{Requests, Truth};
use crate::project::Machine;
use crate::project::probing::{Scope, open_questions};

/// What only other values would ask is followed for this many rounds and questions in all. The
/// rest is asked when those values are chosen.
const ROUNDS_AHEAD: usize = 4;
const QUESTIONS_AHEAD: usize = 100;

#[derive(Debug, Default)]
pub struct Probing {
    /// What the running probe is for.
    scope: Option<Scope>,
    /// How many of its questions it is done with, and how many it has.
    pub progress: Option<(usize, usize)>,
    has_begun: bool,
    /// The rounds and the questions that have gone on other values than the present ones.
    ahead: (usize, usize),
    /// Probing itself has gone wrong since the last edit.
    has_failed: bool,
    /// The edits that it was last run for.
    requests: Requests,
    /// Of the answers that no load has taken in yet.
    unread: Option<Scope>,
    /// The user has asked for a probe, and is to be told when it is done.
    is_awaited: bool,
    /// It is, and the user has not been told yet.
    is_done: bool,
    /// A trial has missed files, whose packages are yet to be looked up.
    lacks_hints: bool,
}

impl Probing {
    /// A trial has failed, and may have missed files.
    pub(super) fn look_up_packages(&mut self) {
        self.lacks_hints = true;
    }

    /// True once for each probe that the user asked for.
    pub(super) fn take_done(&mut self) -> bool {
        std::mem::take(&mut self.is_done)
    }

    pub(super) fn has_begun(&self) -> bool {
        self.has_begun
    }

    pub(super) fn advance(&mut self, now: usize) {
        self.progress.iter_mut().for_each(|(done, total)| *done = now.min(*total));
    }
}

/// Forgets every answer. From here on, the tree's own toolchain may be used.
pub(super) fn forget_machine(app: &mut App) {
    app.project.machine = Machine::trusted();
    app.lanes.outdate(Lane::Probe);
    app.trials.forget(&mut app.project, &mut app.lanes);
    app.probing.progress = None;
    (app.probing.has_begun, app.probing.has_failed, app.probing.is_awaited) = (false, false, false);
    app.probing.ahead = (0, 0);
}

pub(super) fn probe_again(app: &mut App) {
    forget_machine(app);
    app.probing.is_awaited = true;
}

/// Starts whatever comes next. Called in each pause.
pub(super) fn go_on(app: &mut App) {
    let is_wanted = app.preferences.probes || app.probing.is_awaited;
    let is_busy = app.is_loading() || app.log.is_running();
    if !is_wanted || is_busy || app.loaded().discovery.is_none() {
        return;
    }
    // Half-typed text is nothing to ask about.
    if app.dialogs.iter().any(|dialog| matches!(dialog, Dialog::Editor(_))) {
        return;
    }
    if app.probing.requests != *app.requests() {
        (app.probing.requests, app.probing.has_begun) = (app.requests().clone(), false);
        app.probing.has_failed = false;
    }
    let open = |app: &App, scope| open_questions(&app.project, app.resolution(), scope);
    let present = if app.probing.has_failed { Vec::new() } else { open(app, Scope::Present) };
    if app.lanes.is_busy(Lane::Probe) {
        if app.probing.scope == Some(Scope::All) && !present.is_empty() {
            app.lanes.stop_early(Lane::Probe);
        }
        return;
    }
    let asks_otherwise = *app.loaded().requests != *app.requests()
        && app
            .model()
            .needs()
            .any(|(_, need)| app.resolution().truth(need.otherwise) == Truth::True);
    if asks_otherwise || app.probing.unread.is_some() {
        if !is_choosing(app, app.probing.unread.unwrap_or(Scope::Present)) {
            app.probing.unread = None;
            app.request_load();
        }
        return;
    }
    let may_renew = present.is_empty() && !app.probing.has_failed;
    let results = if may_renew { app.values.take_unsettled() } else { Vec::new() };
    if !results.is_empty() {
        let (project, requests) = (app.project.clone(), app.requests().clone());
        app.probing.scope = Some(Scope::All);
        return app.start_job(Job::Renew(project, requests, results, Cancel::default()));
    }
    let (scope, questions) = match present.is_empty() {
        false => (Scope::Present, present),
        true if app.preferences.probes && app.probing.ahead.0 < ROUNDS_AHEAD => {
            let (mut questions, (rounds, asked)) = (open(app, Scope::All), app.probing.ahead);
            questions.truncate(QUESTIONS_AHEAD - asked);
            app.probing.ahead =
                (rounds + usize::from(!questions.is_empty()), asked + questions.len());
            (Scope::All, questions)
        }
        true => (Scope::All, Vec::new()),
    };
    if scope == Scope::All && std::mem::take(&mut app.probing.is_awaited) {
        app.probing.is_done = true;
    }
    let lacks_hints = std::mem::take(&mut app.probing.lacks_hints);
    if (lacks_hints || !questions.is_empty()) && !app.log.is_running() {
        let cancel = Cancel::default();
        app.probing.has_begun = true;
        (app.probing.scope, app.probing.progress) = (Some(scope), Some((0, questions.len())));
        let (project, requests) = (app.project.clone(), app.requests().clone());
        app.start_job(Job::Probe(project, requests, questions, cancel));
    }
}

/// A list of fixes must not change under the user's hands, nor at all for other values' sake.
pub(super) fn is_choosing(app: &App, scope: Scope) -> bool {
    app.dialogs.iter().any(|dialog| match dialog {
        Dialog::Fix(fix) => scope == Scope::All || fix.cursor > 0,
        Dialog::Diagnostics(list) => scope == Scope::All || list.finding + list.remedy > 0,
        _ => false,
    })
}

pub(super) fn probed(app: &mut App, machine: anyhow::Result<Arc<Machine>>) {
    app.probing.progress = None;
    match machine {
        Ok(machine) => (app.project.machine, app.probing.unread) = (machine, app.probing.scope),
        Err(error) => {
            (app.probing.ahead.0, app.probing.has_failed) = (ROUNDS_AHEAD, true);
            app.fail("Cannot probe", &error);
        }
    }
}
