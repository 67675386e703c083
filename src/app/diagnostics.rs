//! The errors and warnings of the last configure, each with its remedies.

use crossterm::event::KeyCode;

use super::jobs::Job;
use super::keys::Action;
use super::lanes::Lane;
use super::offers::Awaited;
use super::{App, Dialog, Input, Reading, Target};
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

impl App {
    pub(super) fn open_diagnostics(&mut self) {
        self.open_findings(false);
    }

    /// Called once a configure has failed and the project has been loaded again.
    pub(super) fn land_on_failure(&mut self) {
        self.open_findings(true);
    }

    fn open_findings(&mut self, landing: bool) {
        let mut dialog = DiagnosticsDialog { landing, ..Default::default() };
        self.diagnose(&mut dialog);
        self.dialogs.push(Dialog::Diagnostics(dialog));
    }

    pub(super) fn diagnose(&mut self, dialog: &mut DiagnosticsDialog) {
        self.lanes.outdate(Lane::Diagnose);
        dialog.findings.renew();
        dialog.show(0);
        if self.loaded.discovery.is_some() {
            let (project, loaded) = (self.project.clone(), self.loaded.clone());
            let resolution = crate::resolver::resolve(&loaded.model, &self.requests);
            self.start_job(Job::Diagnose { project, loaded, resolution });
        }
    }

    pub(super) fn show_findings(&mut self, findings: Vec<Finding>) {
        let found = self.dialogs.iter_mut().find_map(|dialog| match dialog {
            Dialog::Diagnostics(dialog) => Some(dialog),
            _ => None,
        });
        let Some(dialog) = found else { return };
        let typed = dialog.findings.fulfil(findings);
        let Some(findings) = dialog.findings.ready() else { return };
        if std::mem::take(&mut dialog.landing) {
            match findings.first().filter(|first| first.diagnostic.severity == Severity::Error) {
                Some(error) => error.culprit.into_iter().for_each(|id| self.land_on(id)),
                // CMake crashed, or failed in words of its own.
                None => {
                    self.dialogs.clear();
                    self.read(Reading::Log);
                }
            }
        }
        self.replay(typed);
    }

    pub(super) fn diagnostics_input(
        &mut self,
        mut dialog: DiagnosticsDialog,
        input: &Input,
    ) -> Option<Dialog> {
        if dialog.findings.defers(input) {
            return Some(Dialog::Diagnostics(dialog));
        }
        let findings = dialog.findings.ready()?;
        let (count, present) = (findings.len(), findings.get(dialog.finding));
        match (input, input.code(), self.action_of(input)) {
            (_, Some(KeyCode::Esc), _) | (.., Some(Action::Quit | Action::Errors)) => return None,
            (&Input::Click(Target::Item(item)), ..) if item < count => dialog.show(item),
            (&Input::Click(Target::Item(item)), ..) if item - count != dialog.remedy => {
                dialog.remedy = item - count;
            }
            (Input::Click(Target::Item(_)), ..) | (_, Some(KeyCode::Enter), _) => {
                self.apply_remedy(present?.remedies.all.get(dialog.remedy)?);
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
            (.., Some(Action::Open)) => self.open_place(present.and_then(Finding::place)),
            (.., Some(action @ (Action::Log | Action::Keys | Action::Probe | Action::Trial))) => {
                self.act(action)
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
                self.act(action);
                return None;
            }
            (Input::Wheel(_), ..) | (.., Some(Action::PageDown | Action::PageUp)) => {
                dialog.scroll = self.scrolled(dialog.scroll, input);
            }
            _ => self.step_of(input, 1).into_iter().for_each(|by| dialog.step(by)),
        }
        Some(Dialog::Diagnostics(dialog))
    }
}
