//! Configuring from the interface: the live log, and what is marked and said afterwards.

use std::time::{Duration, Instant};

use anyhow::Result;

use super::jobs::Job;
use super::keys::Action;
use super::lanes::Lane;
use super::values::Values;
use super::{
    App, Dialog, Effect, Ending, Mark, Reader, Reading, Severity, diagnostics, probing, reload,
    trial,
};
use crate::cmake::{Cancel, Exit};
use crate::model::Requests;
use crate::project::Project;
use crate::project::configure::{changes, outcome};
use crate::resolver::Resolution;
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

pub(super) fn end(app: &mut App, ending: Ending) {
    app.log.cancel();
    let outside = [Lane::Probe, Lane::Trial];
    outside.into_iter().for_each(|lane| app.lanes.outdate(lane));
    match &mut app.log.running {
        Some(running) => running.ending = Some(ending),
        None if outside.iter().any(|&lane| app.lanes.is_busy(lane)) => app.ending = Some(ending),
        None => app.effects.push(Effect::End(ending)),
    }
}

/// `c`, `g` or `w`, with every question answered.
pub(super) fn save(app: &mut App, action: Action) {
    // A load that is under way would bring back the tree as it was before.
    app.loading.cancel(&mut app.lanes);
    if action != Action::Write {
        probing::forget_machine(app);
    }
    let work = app.work();
    if action == Action::Write {
        return app.start_job(Job::Write(work));
    }
    let cancel = Cancel::default();
    let running = Running {
        cancel: cancel.clone(),
        started: None,
        expected_lines: if app.failed { 0 } else { app.log.lines.len() },
        quit_on_success: action == Action::Generate,
        ending: None,
    };
    let was_first = app.project.cmake_version().is_none();
    app.log = Log { running: Some(running), was_first, ..Log::default() };
    app.dialogs.clear();
    app.status = None;
    app.read(Reading::Log);
    app.start_job(Job::Configure(work, cancel));
}

pub(super) fn configured(
    app: &mut App,
    project: Project,
    exit: Result<Exit>,
    values: Result<Values>,
) {
    let Some(running) = app.log.running.take() else { return };
    app.dialogs
        .retain(|dialog| !matches!(dialog, Dialog::Reader(Reader { what: Reading::Log, .. })));
    app.log.exit = exit.as_ref().ok().copied();
    let succeeded = app.log.exit == Some(Exit::Success);
    if let Some(ending) = running.ending {
        return end(app, ending);
    }
    if succeeded && running.quit_on_success {
        let overridden =
            values.iter().flat_map(|it| outcome::overridden_requests(&project, it.resolution()));
        let mut lines: Vec<_> =
            overridden.map(|one| format!("Your request did not hold: {}", one.line())).collect();
        lines.push(format!("Build files are in {}", project.build.display()));
        lines.push(how_to_build(&project));
        return end(app, Ending::Done(Some(lines.join("\n"))));
    }
    app.history.rebase(app.values.requests(), app.values.model(), &project.setup);
    let before = (app.project.clone(), app.resolution().clone());
    // Before a first configure, the cursor may well be on CMake's own options for want of others.
    app.view.placed &= !(app.log.was_first && app.requests().is_empty());
    if succeeded {
        app.values.set_requests(Requests::default());
    }
    let reloaded = values.map(|values| reload::take_over(app, project.clone(), values));
    app.project = project;
    mark_changes(app, &before.0, &before.1);
    match (exit, reloaded) {
        (Err(error), _) => app.fail("Cannot configure", &error),
        (_, Err(error)) => app.fail("Cannot read the build tree", &error),
        (Ok(Exit::Success), _) => report_success(app),
        (Ok(Exit::Cancelled), _) => app.warn(format!("Cancelled. {}", after_failure_hint(app))),
        (Ok(Exit::Failure), _) => {
            diagnostics::land_on_failure(app);
            if app.preferences.is_fenced {
                trial::start(app, app.requests().clone(), false);
            }
            app.status = Some((
                Severity::Error,
                format!("The configure failed. {}", after_failure_hint(app)),
            ));
        }
    }
}

/// New means new to the cache; changed means other than the screen showed before.
fn mark_changes(app: &mut App, before: &Project, predicted: &Resolution) {
    let has = |project: &Project, name: &str| {
        project.cache().is_some_and(|cache| cache.get(name).is_some())
    };
    let marks = app.model().options().filter_map(|(id, option)| {
        let old = predicted.model().find(&option.name);
        let mark = match old {
            _ if has(&app.project, &option.name) && !has(before, &option.name) => Mark::New,
            Some(old) if !option.same(&predicted.value(old), &app.resolution().value(id)) => {
                Mark::Changed
            }
            _ => return None,
        };
        Some((option.name.clone(), mark))
    });
    app.view.set_marks(marks.collect(), app.log.was_first);
    app.rebuild_view();
}

fn report_success(app: &mut App) {
    let overridden = outcome::overridden_requests(&app.project, app.resolution());
    let names: Vec<&str> = overridden.iter().map(|one| &*one.name).collect();
    let severity = if names.is_empty() { Severity::Success } else { Severity::Warning };
    app.status = Some((severity, summary(app, &names)));
}

/// The requests that did not hold come early, since a narrow screen cuts off the end.
fn summary(app: &App, overridden: &[&str]) -> String {
    let mut text = format!("Configured in {:.1} s", app.log.elapsed.as_secs_f64());
    let [new, changed] = [Mark::New, Mark::Changed].map(|mark| app.view.count_marks(mark));
    if !overridden.is_empty() {
        text += &format!("; did not hold: {}", overridden.join(", "));
    }
    if new + changed > 0 {
        text += if overridden.is_empty() { ": " } else { "; " };
        text += &format!("{new} new, {changed} changed");
    }
    if let Some(changes) = &app.project.changes {
        text += "; ";
        text += &changes::line(changes, &app.key(Action::Compare));
    }
    let is_warning = |line: &&String| line.starts_with("CMake ") && line.contains("Warning");
    match app.log.lines.iter().filter(is_warning).count() {
        0 => text,
        warnings => {
            format!("{text}; {} lists {}", app.key(Action::Errors), count(warnings, "warning"))
        }
    }
}

pub(super) fn after_failure_hint(app: &App) -> String {
    let key = |action| app.key(action);
    let restore = format!(", {} restores the last good cache", key(Action::Restore));
    let restore = if app.project.has_last_good_cache() { &restore } else { "" };
    format!("Edits are kept; {} shows the log{restore}", key(Action::Log))
}
