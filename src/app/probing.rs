//! Probing in the background: first what the present values lead to, then what others would.
//!
//! One probe runs at a time. Its answers go into a new load, which may raise further questions.

use std::sync::Arc;

use super::jobs::Job;
use super::keys::Action;
use super::lanes::Lane;
use super::{App, Dialog};
use crate::cmake::Cancel;
use crate::model::{Requests, Truth};
use crate::project::Machine;
use crate::project::probing::{Scope, open_questions};

/// What only other values would ask is followed this far. The rest is asked when they are chosen.
const ROUNDS_AHEAD: usize = 12;

#[derive(Debug, Default)]
pub struct Probing {
    /// What the running probe is for.
    scope: Option<Scope>,
    /// How many of its questions it is done with, and how many it has.
    pub progress: Option<(usize, usize)>,
    /// The rounds since the last edit.
    rounds: usize,
    /// Probing itself has gone wrong since then.
    has_failed: bool,
    /// The edits that those are counted for.
    requests: Requests,
    /// Of the answers that no load has taken in yet.
    unread: Option<Scope>,
    /// The user has asked for a probe, and is to be told when it is done.
    is_awaited: bool,
    /// A trial has missed files, whose packages are yet to be looked up.
    pub(super) lacks_hints: bool,
}

impl Probing {
    pub(super) fn advance(&mut self, now: usize) {
        self.progress.iter_mut().for_each(|(done, total)| *done = now.min(*total));
    }
}

impl App {
    /// Forgets every answer. From here on, the tree's own toolchain may be used.
    pub(super) fn forget_machine(&mut self) {
        self.project.machine = Machine::trusted();
        self.lanes.outdate(Lane::Probe);
        self.forget_trials();
        self.probing.progress = None;
        (self.probing.rounds, self.probing.has_failed, self.probing.is_awaited) = (0, false, false);
    }

    pub(super) fn probe_again(&mut self) {
        self.forget_machine();
        self.probing.is_awaited = true;
    }

    /// Starts whatever comes next. Called in each lull.
    pub(super) fn tend_probes(&mut self) {
        let is_wanted = self.preferences.probes || self.probing.is_awaited;
        let is_busy = self.is_loading() || self.log.is_running();
        if !is_wanted || is_busy || self.loaded.discovery.is_none() {
            return;
        }
        // Half-typed text is nothing to ask about.
        if self.dialogs.iter().any(|dialog| matches!(dialog, Dialog::Editor(_))) {
            return;
        }
        if self.probing.requests != self.requests {
            (self.probing.requests, self.probing.rounds) = (self.requests.clone(), 0);
            self.probing.has_failed = false;
        }
        let open = |scope| open_questions(&self.project, &self.resolution, scope);
        let present = if self.probing.has_failed { Vec::new() } else { open(Scope::Present) };
        if self.lanes.is_busy(Lane::Probe) {
            if self.probing.scope == Some(Scope::All) && !present.is_empty() {
                self.lanes.hurry(Lane::Probe);
            }
            return;
        }
        let asks_otherwise = *self.loaded.requests != self.requests
            && self
                .model()
                .needs()
                .any(|(_, need)| self.resolution.truth(need.otherwise) == Truth::True);
        if asks_otherwise || self.probing.unread.is_some() {
            if !self.is_choosing(self.probing.unread.unwrap_or(Scope::Present)) {
                self.probing.unread = None;
                self.request_load(false);
            }
            return;
        }
        let is_current = super::stale::is_for(&self.stale_for, &self.resolution);
        if present.is_empty()
            && is_current
            && !self.probing.has_failed
            && !self.stale.unsettled.is_empty()
        {
            let results = std::mem::take(&mut self.stale.unsettled);
            let (project, requests) = (self.project.clone(), self.requests.clone());
            self.probing.scope = Some(Scope::All);
            return self.start_job(Job::Renew {
                project,
                requests,
                results,
                cancel: Cancel::default(),
            });
        }
        let (scope, questions) = match present.is_empty() {
            false => (Scope::Present, present),
            true if self.preferences.probes && self.probing.rounds < ROUNDS_AHEAD => {
                (Scope::All, open(Scope::All))
            }
            true => (Scope::All, Vec::new()),
        };
        if scope == Scope::All && std::mem::take(&mut self.probing.is_awaited) {
            self.report_probe();
        }
        let lacks_hints = std::mem::take(&mut self.probing.lacks_hints);
        if (lacks_hints || !questions.is_empty()) && !self.log.is_running() {
            let cancel = Cancel::default();
            self.probing.rounds += 1;
            (self.probing.scope, self.probing.progress) = (Some(scope), Some((0, questions.len())));
            let (project, requests) = (self.project.clone(), self.requests.clone());
            self.start_job(Job::Probe { project, requests, questions, cancel });
        }
    }

    /// A list of fixes must not change under the user's hands, nor at all for other values' sake.
    pub(super) fn is_choosing(&self, scope: Scope) -> bool {
        self.dialogs.iter().any(|dialog| match dialog {
            Dialog::Fix(fix) => scope == Scope::All || fix.cursor > 0,
            Dialog::Diagnostics(list) => scope == Scope::All || list.finding + list.remedy > 0,
            _ => false,
        })
    }

    pub(super) fn probed(&mut self, machine: anyhow::Result<Arc<Machine>>) {
        self.probing.progress = None;
        match machine {
            Ok(machine) => {
                (self.project.machine, self.probing.unread) = (machine, self.probing.scope)
            }
            Err(error) => {
                (self.probing.rounds, self.probing.has_failed) = (ROUNDS_AHEAD, true);
                self.fail("Cannot probe", &error);
            }
        }
    }

    /// The probe that the user asked for is done. A configure that waited for it may go ahead.
    fn report_probe(&mut self) {
        let waiting = match self.dialogs.last() {
            Some(Dialog::Confirm(confirm)) => confirm.overruled(),
            _ => None,
        };
        if let Some(action) = waiting {
            self.dialogs.pop();
            return self.warn_of_conflict(action);
        }
        let missing = self
            .resolution
            .needs()
            .iter()
            .filter(|one| one.found == Truth::False && one.required)
            .count();
        let key = self.preferences.keymap.key(Action::Plan);
        match missing {
            0 => self.say("Probed: nothing that is required is missing"),
            _ => self.warn(format!("Probed: {missing} still missing; {key} shows what to do")),
        }
    }

    /// Also while answers are being taken in.
    pub fn is_probing(&self) -> bool {
        self.lanes.is_awaited(Lane::Probe) || self.is_loading() && self.probing.rounds > 0
    }
}
