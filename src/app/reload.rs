//! Taking in what jobs report, above all a newly loaded model under the same edits.

use anyhow::Result;

use super::jobs::{Answer, Job, Reloaded, Work};
use super::keys::Action;
use super::lanes::Lane;
use super::{App, Dialog, Ending, Severity};
use crate::project::{Loaded, Project};
use crate::resolver::resolve;
use crate::text::count;

impl App {
    /// It starts in the next lull. `if_changed` skips it where the cache is as it was.
    pub(super) fn request_load(&mut self, if_changed: bool) {
        let is_needless = !self.is_loading() && self.loaded.is_complete_for(&self.requests);
        self.drop_load();
        self.next_load = Some(if_changed && is_needless);
    }

    /// Has discovery take longer from now on, if it could then say more.
    pub(super) fn read_thoroughly(&mut self) {
        if self.loaded.could_say_more(&self.project) {
            self.project.is_thorough = true;
            self.request_load(false);
        }
    }

    /// The answer to a load that is under way is not to be taken.
    pub(super) fn drop_load(&mut self) {
        self.lanes.outdate(Lane::Load);
        self.next_load = None;
    }

    pub fn is_loading(&self) -> bool {
        self.next_load.is_some() || self.lanes.is_awaited(Lane::Load)
    }

    pub(super) fn tend_loads(&mut self) {
        if let Some(if_changed) = self.next_load.take_if(|_| !self.lanes.is_busy(Lane::Load)) {
            let (project, requests) = (self.project.clone(), self.requests.clone());
            self.start_job(Job::Load { project, requests, if_changed });
        }
    }

    /// Until the new rules are there, the old ones are shown, and nothing is decided by them.
    pub(super) fn reread_sources(&mut self) {
        self.has_old_rules = true;
        self.forget_trials();
        self.request_load(false);
    }

    pub(super) fn work(&self) -> Work {
        let is_current = self.loaded.is_complete_for(&self.requests) && !self.has_old_rules;
        let resolution = is_current.then(|| self.resolution.clone());
        Work { project: self.project.clone(), requests: self.requests.clone(), resolution }
    }

    pub(super) fn on_answer(&mut self, lane: Option<Lane>, answer: Box<Answer>) {
        if let Some(lane) = lane {
            let (counts, next) = self.lanes.finish(lane, &self.resolution);
            next.into_iter().for_each(|job| self.start_job(job));
            if let Some(ending) = self.ending.take() {
                return self.end(ending);
            } else if !counts {
                return;
            }
        }
        match *answer {
            Answer::Loaded(result) => self.reloaded(result),
            Answer::Configured { project, exit, loaded } => self.configured(project, exit, loaded),
            Answer::Written(file) => {
                self.end(Ending::Done(Some(format!("Wrote {}", file.display()))))
            }
            Answer::Restored(project, loaded) => {
                self.drop_load();
                self.marks.clear();
                self.take_over(project, loaded);
                let text = format!(
                    "Restored the last good cache, with {} on top",
                    count(self.requests.len(), "edit")
                );
                self.status = Some((Severity::Success, text));
            }
            Answer::Presets(presets) => self.offer_presets(presets),
            Answer::Generators(generators, asker) => self.offer_generators(generators, asker),
            Answer::Compilers(compilers) => self.offer_compilers(compilers),
            Answer::Others(others) => self.pick_other(others),
            Answer::Compared(compared) => self.show_differences(compared),
            Answer::Themes(names) => self.pick_theme(names),
            Answer::PathHint(hint) => {
                if let Some(Dialog::Editor(editor)) = self.dialogs.last_mut() {
                    editor.hint = Some(hint);
                }
            }
            Answer::ExportPreview(preview) => self.show_export(preview),
            Answer::Exported(message) => {
                self.dialogs.retain(|dialog| !matches!(dialog, Dialog::Export(_)));
                self.status = Some((Severity::Success, message));
            }
            Answer::Edited => self.request_load(false),
            Answer::Fixes(offer) => self.show_fixes(offer),
            Answer::Findings(findings) => self.show_findings(findings),
            Answer::Tried(trial) => self.take_trial(trial),
            Answer::Probed(machine) => self.probed(machine),
            Answer::Surveyed(surveyed) => self.take_doings(surveyed),
            Answer::Stale(resolution, stale) => self.take_stale(resolution, stale),
            Answer::Done => {}
            Answer::Failed(title, error) => self.fail(title, &error),
        }
    }

    fn reloaded(&mut self, result: Result<Option<Reloaded>>) {
        let Reloaded { mut project, loaded, changed, log } = match result {
            Ok(Some(reloaded)) => reloaded,
            Ok(None) => return,
            Err(error) => return self.fail("Cannot read the project", &error),
        };
        // The user may have chosen a preset or a generator meanwhile.
        project.setup = self.project.setup.clone();
        if self.log.lines.is_empty() {
            log.iter().for_each(|text| self.log.push(text.trim_end()));
        }
        self.take_over(project, loaded);
        let skipped = self.loaded.discovery.as_ref().map_or(0, |discovery| discovery.skipped.len());
        if changed {
            self.say("The cache changed on disk and was reloaded; your edits are on top");
        } else if skipped > 0 && self.status.is_none() {
            let key = self.preferences.keymap.key(Action::Skipped);
            self.say(format!("Discovery skipped {}: {key} lists them", count(skipped, "place")));
        }
    }

    /// Option ids mean nothing in another model, so whatever holds one is worked out again.
    pub(super) fn take_over(&mut self, mut project: Project, mut loaded: Loaded) {
        (project.machine, project.trials) =
            (self.project.machine.clone(), self.project.trials.clone());
        project.is_thorough = self.project.is_thorough;
        let selected = self.selected_name();
        let requests = if self.dialogs.iter().any(|dialog| matches!(dialog, Dialog::Editor(_))) {
            self.resolution.requests().clone()
        } else {
            self.requests.clone()
        };
        loaded.admit(&requests);
        self.resolution = resolve(&loaded.model, &requests);
        (self.failed, self.has_old_rules) = (project.last_configure_failed(), false);
        (self.project, self.loaded) = (project, loaded);
        (self.forecast, self.recent, self.stale_for) = Default::default();
        self.work_out_stale();
        self.rebuild_view(selected.as_deref());
        let mut dialogs = std::mem::take(&mut self.dialogs);
        for dialog in &mut dialogs {
            match dialog {
                Dialog::Search(search) => self.run_search(search),
                Dialog::Picker(picker) => self.preview_choice(picker),
                _ => {}
            }
        }
        self.dialogs = dialogs;
        self.renew_searches();
        self.reload_if_outdated();
    }

    pub(super) fn reload_if_outdated(&mut self) {
        if self.loaded.discovery.as_ref().is_some_and(|found| !found.holds_for(&self.requests)) {
            self.request_load(false);
        }
    }
}
