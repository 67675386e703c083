//! The errors and warnings of the last configure, each with its remedies.

use crossterm::event::KeyCode;

use super::jobs::Job;
use super::keys::Action;
use super::lanes::Lane;
use super::offers::Awaited;
use super::{App, Dialog, Input, Reading, Target, offers};
use crate::cmake::diagnostics::Severity;
use crate::project::failure::Finding;

#[derive(Default)]
pub struct DiagnosticsDialog {
    pub findings: Awaited<Vec<Finding>>,
    pub finding: usize,
    pub remedy: usize,
    pub scroll: usize,
    /// It opened by itself, so the cursor behind it goes to the cause.
    landing: bool,
}

impl DiagnosticsDialog {
    /// Clicks on remedies are numbered after those on findings.
    pub fn first_remedy_item(&self) -> usize {
        self.findings.ready().map_or(0, Vec::len)
    }

    /// Moves through the remedies, and on past either end to the next finding.
    fn step(&mut self, by: isize) {
        let Some(findings) = self.findings.ready() else { return };
        let stops: Vec<(usize, usize)> = (findings.iter().enumerate())
            .flat_map(|(index, one)| (0..one.remedies.all.len().max(1)).map(move |at| (index, at)))
            .collect();
        let now = stops.iter().position(|&stop| stop == (self.finding, self.remedy)).unwrap_or(0);
        if let Some(&stop) = stops.get(now.saturating_add_signed(by)).or(stops.last()) {
            (self.finding, self.remedy, self.scroll) = (stop.0, stop.1, 0);
        }
    }

    fn show(&mut self, finding: usize) {
        (self.finding, self.remedy, self.scroll) = (finding, 0, 0);
    }
}

pub(super) fn open(app: &mut App) {
    open_findings(app, false);
}

/// Called once a configure has failed and the project has been loaded again.
pub(super) fn land_on_failure(app: &mut App) {
    open_findings(app, true);
}

fn open_findings(app: &mut App, landing: bool) {
    let mut dialog = DiagnosticsDialog { landing, ..Default::default() };
    diagnose(app, &mut dialog);
    app.dialogs.push(Dialog::Diagnostics(dialog));
}

pub(super) fn diagnose(app: &mut App, dialog: &mut DiagnosticsDialog) {
    app.lanes.outdate(Lane::Diagnose);
    dialog.findings.renew();
    dialog.show(0);
    if app.loaded().discovery.is_some() {
        let (project, loaded) = (app.project.clone(), app.loaded().clone());
        let resolution = crate::resolver::resolve(&loaded.model, app.requests());
        app.start_job(Job::Diagnose(project, loaded, resolution));
    }
}

pub(super) fn show(app: &mut App, findings: Vec<Finding>) {
    let found = app.dialogs.iter_mut().find_map(|dialog| match dialog {
        Dialog::Diagnostics(dialog) => Some(dialog),
        _ => None,
    });
    let Some(dialog) = found else { return };
    let typed = dialog.findings.fulfil(findings);
    let Some(findings) = dialog.findings.ready() else { return };
    if std::mem::take(&mut dialog.landing) {
        match findings.first().filter(|first| first.diagnostic.severity == Severity::Error) {
            Some(error) => error.culprit.into_iter().for_each(|id| app.land_on(id)),
            // CMake crashed, or failed in words of its own.
            None => {
                app.dialogs.clear();
                app.read(Reading::Log);
            }
        }
    }
    app.replay(typed);
}

pub(super) fn on_input(
    app: &mut App,
    mut dialog: DiagnosticsDialog,
    input: &Input,
) -> Option<Dialog> {
    if dialog.findings.defers(input) {
        return Some(Dialog::Diagnostics(dialog));
    }
    let findings = dialog.findings.ready()?;
    let (count, present) = (findings.len(), findings.get(dialog.finding));
    match (input, input.code(), app.action_of(input)) {
        (_, Some(KeyCode::Esc), _) | (.., Some(Action::Quit | Action::Errors)) => return None,
        (&Input::Click(Target::Item(item)), ..) if item < count => dialog.show(item),
        (&Input::Click(Target::Item(item)), ..) if item - count != dialog.remedy => {
            dialog.remedy = item - count;
        }
        (Input::Click(Target::Item(_)), ..) | (_, Some(KeyCode::Enter), _) => {
            offers::apply_remedy(app, present?.remedies.all.get(dialog.remedy)?);
            return None;
        }
        (.., Some(Action::NextGroup | Action::NextValue | Action::NextMatch)) if count > 0 => {
            dialog.show((dialog.finding + 1) % count);
        }
        (.., Some(Action::PreviousGroup | Action::PreviousValue | Action::PreviousMatch))
            if count > 0 =>
        {
            dialog.show((dialog.finding + count - 1) % count);
        }
        (.., Some(Action::Open)) => app.open_place(present.and_then(Finding::place)),
        (.., Some(action @ (Action::Log | Action::Keys | Action::Probe | Action::Trial))) => {
            app.act(action)
        }
        (
            ..,
            Some(
                action @ (Action::Restore
                | Action::Configure
                | Action::Generate
                | Action::Undo
                | Action::Search
                | Action::Plan
                | Action::Fix),
            ),
        ) => {
            app.act(action);
            return None;
        }
        (Input::Wheel(_), ..) | (.., Some(Action::PageDown | Action::PageUp)) => {
            dialog.scroll = app.scrolled(dialog.scroll, input);
        }
        _ => app.step_of(input, 1).into_iter().for_each(|by| dialog.step(by)),
    }
    Some(Dialog::Diagnostics(dialog))
}
