//! Probing in the background: first what the present values lead to, then what others would.
//!
//! One probe runs at a time. Its answers go into a new load, which may raise further questions.

use std::sync::Arc;

use super::jobs::Job;
use super::keys::Action;
use super::{App, Dialog, Ending};
use crate::cmake::Cancel;
use crate::model::{Requests, Truth};
use crate::project::Machine;
use crate::project::probing::{MOST_ROUNDS, Scope, open_questions};

#[derive(Debug, Default)]
pub struct Probing {
    pub running: Option<Running>,
    /// The rounds since the last edit.
    rounds: usize,
    /// The edits that those are counted for.
    requests: Requests,
    /// Of the answers that no load has taken in yet.
    unread: Option<Scope>,
    /// The user has asked for a probe, and is to be told when it is done.
    is_awaited: bool,
    /// The end waits until the probe's processes and files are gone.
    ending: Option<Ending>,
}

#[derive(Debug)]
pub struct Running {
    cancel: Cancel,
    scope: Scope,
    pub done: usize,
    pub total: usize,
    /// Its answers are from before the user asked again, or configured.
    is_outdated: bool,
}

impl Probing {
    pub(super) fn advance(&mut self, done: usize) {
        self.running.iter_mut().for_each(|running| running.done = done.min(running.total));
    }

    /// Stops the probe. False if there is none, and otherwise the end comes when it has stopped.
    pub(super) fn defers(&mut self, ending: &Ending) -> bool {
        let Some(running) = &self.running else { return false };
        running.cancel.cancel();
        self.ending = Some(ending.clone());
        true
    }
}

impl App {
    /// Forgets every answer. From here on, the tree's own toolchain may be used.
    pub(super) fn forget_machine(&mut self) {
        self.project.machine = Machine::trusted();
        if let Some(running) = &mut self.probing.running {
            running.cancel.cancel();
            running.is_outdated = true;
        }
        (self.probing.rounds, self.probing.is_awaited) = (0, false);
    }

    pub(super) fn probe_again(&mut self) {
        self.forget_machine();
        self.probing.is_awaited = true;
    }

    /// Starts whatever comes next. Called in each lull.
    pub(super) fn tend_probes(&mut self) {
        let is_wanted = self.preferences.probes || self.probing.is_awaited;
        let is_busy =
            self.loads.is_awaited || self.log.is_running() || self.probing.ending.is_some();
        if !is_wanted || is_busy || self.loaded.discovery.is_none() {
            return;
        }
        // Half-typed text is nothing to ask about.
        if self.dialogs.iter().any(|dialog| matches!(dialog, Dialog::Editor(_))) {
            return;
        }
        if self.probing.requests != self.requests {
            (self.probing.requests, self.probing.rounds) = (self.requests.clone(), 0);
        }
        let open = |scope| open_questions(&self.project, &self.resolution, scope);
        let present =
            if self.probing.rounds < MOST_ROUNDS { open(Scope::Present) } else { Vec::new() };
        if let Some(running) = &self.probing.running {
            if running.scope == Scope::All && !present.is_empty() {
                running.cancel.cancel();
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
        let (scope, questions) = match present.is_empty() {
            false => (Scope::Present, present),
            true if self.preferences.probes && self.probing.rounds < MOST_ROUNDS => {
                (Scope::All, open(Scope::All))
            }
            true => (Scope::All, Vec::new()),
        };
        if scope == Scope::All && std::mem::take(&mut self.probing.is_awaited) {
            self.report_probe();
        }
        if !questions.is_empty() && !self.log.is_running() {
            let cancel = Cancel::default();
            let total = questions.len();
            self.probing.rounds += 1;
            self.probing.running =
                Some(Running { cancel: cancel.clone(), scope, done: 0, total, is_outdated: false });
            let (project, requests) = (self.project.clone(), self.requests.clone());
            self.start_job(Job::Probe { project, requests, questions, cancel });
        }
    }

    /// A list of fixes must not change under the user's hands, nor at all for other values' sake.
    fn is_choosing(&self, scope: Scope) -> bool {
        self.dialogs.iter().any(|dialog| match dialog {
            Dialog::Fix(fix) => scope == Scope::All || fix.cursor > 0,
            Dialog::Diagnostics(list) => scope == Scope::All || list.finding + list.remedy > 0,
            _ => false,
        })
    }

    pub(super) fn probed(&mut self, machine: anyhow::Result<Arc<Machine>>) {
        let running = self.probing.running.take();
        if let Some(ending) = self.probing.ending.take() {
            return self.end(ending);
        }
        match (machine, running.filter(|running| !running.is_outdated)) {
            (Ok(machine), Some(running)) => {
                (self.project.machine, self.probing.unread) = (machine, Some(running.scope));
            }
            (Ok(_), None) => {}
            (Err(error), _) => {
                self.probing.rounds = MOST_ROUNDS;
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
        self.probing.running.is_some() || self.loads.is_awaited && self.probing.rounds > 0
    }
}
