//! Configuring from the interface: the live log, and what is marked and said afterwards.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::jobs::Job;
use super::keys::Action;
use super::lanes::Lane;
use super::{App, Dialog, Effect, Ending, Mark, Reader, Reading, Severity};
use crate::cmake::{Cancel, Exit};
use crate::model::Requests;
use crate::project::configure::{changes, outcome};
use crate::project::{Loaded, Project};
use crate::resolver::{Resolution, resolve};
use crate::text::shell::Shell;
use crate::text::{count, printable_lines};

/// The older half of a longer log is dropped from the screen.
const MOST_LINES: usize = 200_000;

#[derive(Debug, Default)]
pub struct Log {
    /// Safe to print.
    pub lines: Vec<String>,
    pub running: Option<Running>,
    pub elapsed: Duration,
    /// How the last run ended, if there has been one since cmtui started.
    pub exit: Option<Exit>,
    /// Whether that run made the cache, so that everything in it is new.
    pub was_first: bool,
}

#[derive(Debug)]
pub struct Running {
    cancel: Cancel,
    started: Option<Instant>,
    /// The length of the previous log. CMake reports no progress, so this stands in for the total.
    expected_lines: usize,
    quit_on_success: bool,
    /// A signal has asked for the end, which waits until CMake is gone.
    ending: Option<Ending>,
}

impl Log {
    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn is_cancelling(&self) -> bool {
        self.running.as_ref().is_some_and(|running| running.cancel.is_cancelled())
    }

    /// From 0 to just under 1, if an earlier run gives something to go by.
    pub fn progress(&self) -> Option<f64> {
        let expected = self.running.as_ref()?.expected_lines;
        (self.lines.len() < expected).then(|| self.lines.len() as f64 / expected as f64)
    }

    pub(super) fn push(&mut self, text: &str) {
        if self.lines.len() >= MOST_LINES {
            self.lines.drain(..MOST_LINES / 2);
        }
        self.lines.extend(printable_lines(text));
    }

    pub(super) fn tick(&mut self, now: Instant) {
        if let Some(running) = &mut self.running {
            self.elapsed = now - *running.started.get_or_insert(now);
        }
    }

    pub fn cancel(&self) {
        self.running.iter().for_each(|running| running.cancel.cancel());
    }
}

pub(super) fn how_to_build(project: &Project) -> String {
    let words = ["cmake", "--build", &project.build.to_string_lossy()].map(str::to_owned);
    format!("To build: {}", Shell::users().line(&words).unwrap_or_else(|| words.join(" ")))
}

impl App {
    pub(super) fn end(&mut self, ending: Ending) {
        self.log.cancel();
        let outside = [Lane::Probe, Lane::Trial];
        outside.into_iter().for_each(|lane| self.lanes.outdate(lane));
        match &mut self.log.running {
            Some(running) => running.ending = Some(ending),
            None if outside.iter().any(|&lane| self.lanes.is_busy(lane)) => {
                self.ending = Some(ending)
            }
            None => self.effects.push(Effect::End(ending)),
        }
    }

    /// `c`, `g` or `w`, with every question answered.
    pub(super) fn save(&mut self, action: Action) {
        // A load that is under way would bring back the tree as it was before.
        self.drop_load();
        if action != Action::Write {
            self.forget_machine();
        }
        let work = self.work();
        if action == Action::Write {
            return self.start_job(Job::Write(work));
        }
        let cancel = Cancel::default();
        let running = Running {
            cancel: cancel.clone(),
            started: None,
            expected_lines: if self.failed { 0 } else { self.log.lines.len() },
            quit_on_success: action == Action::Generate,
            ending: None,
        };
        let was_first = self.project.cmake_version().is_none();
        self.log = Log { running: Some(running), was_first, ..Log::default() };
        self.dialogs.clear();
        self.status = None;
        self.read(Reading::Log);
        self.start_job(Job::Configure(work, cancel));
    }

    pub(super) fn configured(
        &mut self,
        project: Project,
        exit: Result<Exit>,
        loaded: Result<Loaded>,
    ) {
        let Some(running) = self.log.running.take() else { return };
        self.dialogs
            .retain(|dialog| !matches!(dialog, Dialog::Reader(Reader { what: Reading::Log, .. })));
        self.log.exit = exit.as_ref().ok().copied();
        let succeeded = self.log.exit == Some(Exit::Success);
        if let Some(ending) = running.ending {
            return self.end(ending);
        }
        if succeeded && running.quit_on_success {
            let after = loaded.ok().map(|loaded| resolve(&loaded.model, &Requests::default()));
            let unheld = after.iter().flat_map(|after| outcome::unheld(&project, after));
            let mut lines: Vec<_> =
                unheld.map(|one| format!("Your request did not hold: {}", one.line())).collect();
            lines.push(format!("Build files are in {}", project.build.display()));
            lines.push(how_to_build(&project));
            return self.end(Ending::Done(Some(lines.join("\n"))));
        }
        self.history.rebase(&self.requests, &self.loaded.model, &project.setup);
        let before = (self.project.clone(), self.resolution.clone());
        // Before a first configure, the cursor may well be on CMake's own options for want of others.
        self.view.placed &= !(self.log.was_first && self.requests.is_empty());
        if succeeded {
            self.requests = Requests::default();
        }
        let reloaded = loaded.map(|loaded| self.take_over(project.clone(), loaded));
        self.project = project;
        self.mark_changes(&before.0, &before.1);
        match (exit, reloaded) {
            (Err(error), _) => self.fail("Cannot configure", &error),
            (_, Err(error)) => self.fail("Cannot read the build tree", &error),
            (Ok(Exit::Success), _) => self.report_success(),
            (Ok(Exit::Cancelled), _) => {
                self.warn(format!("Cancelled. {}", self.after_failure_hint()))
            }
            (Ok(Exit::Failure), _) => {
                self.land_on_failure();
                if self.preferences.is_fenced {
                    self.start_trial(self.requests.clone(), false);
                }
                self.status = Some((
                    Severity::Error,
                    format!("The configure failed. {}", self.after_failure_hint()),
                ));
            }
        }
    }

    /// New means new to the cache; changed means other than the screen showed before.
    fn mark_changes(&mut self, before: &Project, predicted: &Resolution) {
        let has = |project: &Project, name: &str| {
            project.cache().is_some_and(|cache| cache.get(name).is_some())
        };
        let marks = self.model().options().filter_map(|(id, option)| {
            let old = predicted.model().find(&option.name);
            let mark = match old {
                _ if has(&self.project, &option.name) && !has(before, &option.name) => Mark::New,
                Some(old) if !option.same(&predicted.value(old), &self.resolution.value(id)) => {
                    Mark::Changed
                }
                _ => return None,
            };
            Some((option.name.clone(), mark))
        });
        self.marks = marks.collect();
        self.rebuild_view(self.selected_name().as_deref());
    }

    fn report_success(&mut self) {
        let unheld = outcome::unheld(&self.project, &self.resolution);
        let names: Vec<&str> = unheld.iter().map(|one| &*one.name).collect();
        let severity = if names.is_empty() { Severity::Success } else { Severity::Warning };
        self.status = Some((severity, self.summary(&names)));
    }

    /// The requests that did not hold come early, since a narrow screen cuts off the end.
    fn summary(&self, unheld: &[&str]) -> String {
        let marked = |wanted: Mark| self.marks.values().filter(|&&mark| mark == wanted).count();
        let mut text = format!("Configured in {:.1} s", self.log.elapsed.as_secs_f64());
        let (new, changed) = (marked(Mark::New), marked(Mark::Changed));
        if !unheld.is_empty() {
            text += &format!("; did not hold: {}", unheld.join(", "));
        }
        if new + changed > 0 {
            text += if unheld.is_empty() { ": " } else { "; " };
            text += &format!("{new} new, {changed} changed");
        }
        if let Some(changes) = &self.project.changes {
            text += "; ";
            text += &changes::line(changes, &self.preferences.keymap.key(Action::Compare));
        }
        let is_warning = |line: &&String| line.starts_with("CMake ") && line.contains("Warning");
        match self.log.lines.iter().filter(is_warning).count() {
            0 => text,
            warnings => format!(
                "{text}; {} lists {}",
                self.preferences.keymap.key(Action::Errors),
                count(warnings, "warning")
            ),
        }
    }

    pub(super) fn after_failure_hint(&self) -> String {
        let key = |action| self.preferences.keymap.key(action);
        let restore = format!(", {} restores the last good cache", key(Action::Restore));
        let restore = if self.project.has_last_good_cache() { &restore } else { "" };
        format!("Edits are kept; {} shows the log{restore}", key(Action::Log))
    }
}
