//! The export dialog: a name, a preview of the preset, and a question before replacing one.

use anyhow::Result;
use crossterm::event::KeyCode;

use super::confirm::{Confirm, Reply};
use super::field::Field;
use super::jobs::{Job, Preview};
use super::{App, Dialog, Input};

/// The preset's name while the user has typed none.
pub const DEFAULT_NAME: &str = "cmtui";

#[derive(Default)]
pub struct ExportDialog {
    pub name: Field,
    /// Every option, not only the user's choices.
    pub all: bool,
    pub preview: Option<Result<Preview>>,
    pub scroll: usize,
}

impl ExportDialog {
    pub fn name(&self) -> String {
        Some(self.name.text().trim().to_owned())
            .filter(|name| !name.is_empty())
            .unwrap_or(DEFAULT_NAME.into())
    }
}

impl App {
    pub(super) fn open_export(&mut self) {
        let dialog = ExportDialog::default();
        self.start_job(Job::PreviewExport { work: self.work(), name: dialog.name(), all: false });
        self.dialogs.push(Dialog::Export(dialog));
    }

    pub(super) fn show_export(&mut self, preview: Result<Preview>) {
        if let Some(Dialog::Export(dialog)) = self.dialogs.last_mut() {
            dialog.preview = Some(preview);
        }
    }

    pub(super) fn export_input(
        &mut self,
        mut dialog: ExportDialog,
        input: &Input,
    ) -> Option<Dialog> {
        match (input.code(), input.list_step(self.viewport.dialog_rows), &dialog.preview) {
            (_, Some(by), _) => {
                dialog.scroll =
                    dialog.scroll.saturating_add_signed(by).min(self.viewport.dialog_overflow);
            }
            (Some(KeyCode::Esc), ..) => return None,
            (Some(KeyCode::Enter), _, Some(Ok(preview))) if preview.replaces => {
                let text = format!(
                    "{} has a preset called {} already.",
                    preview.target.display(),
                    dialog.name()
                );
                let replies = vec![('y', "replace it", Reply::ReplacePreset)];
                self.dialogs.push(Dialog::Confirm(Confirm {
                    title: "Replace the preset?",
                    text,
                    replies,
                }));
            }
            (Some(KeyCode::Enter), ..) => self.start_job(self.export_job(&dialog, false)),
            (code, ..) => {
                dialog.all ^= code == Some(KeyCode::Tab);
                dialog.name.input(input).unwrap_or_else(|why| self.warn(why));
                let (name, all) = (dialog.name(), dialog.all);
                self.start_job(match &dialog.preview {
                    Some(Ok(shown)) if code != Some(KeyCode::Tab) => {
                        Job::RenameExport(shown.export.clone(), name)
                    }
                    _ => Job::PreviewExport { work: self.work(), name, all },
                });
            }
        }
        Some(Dialog::Export(dialog))
    }

    fn export_job(&self, dialog: &ExportDialog, replace: bool) -> Job {
        Job::Export { work: self.work(), name: dialog.name(), all: dialog.all, replace }
    }

    pub(super) fn replace_preset(&mut self) {
        if let Some(Dialog::Export(dialog)) = self.dialogs.last() {
            self.start_job(self.export_job(dialog, true));
        }
    }
}
