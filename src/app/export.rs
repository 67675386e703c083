//! The export dialog: a name, a build tree and a file, a preview of the preset, and a question
//! before replacing one.

use anyhow::Result;
use crossterm::event::KeyCode;

use super::confirm::{Confirm, Reply};
use super::field::Field;
use super::jobs::{ExportPreview, Job};
use super::{App, Dialog, Input};
use crate::cmake::presets::{PROJECT_FILE, USER_FILE};
use crate::project::export::{BuildDir, Placement};

/// The preset's name while the user has typed none.
pub const DEFAULT_NAME: &str = "cmtui";

#[derive(Default)]
pub struct ExportDialog {
    pub name: Field,
    /// Empty for one of the preset's own.
    pub build_dir: Field,
    pub is_on_build_dir: bool,
    /// For CMakePresets.json, and not the user's own file.
    pub is_shared: bool,
    /// Every option, not only the user's choices.
    pub all: bool,
    pub preview: Option<Result<ExportPreview>>,
    pub scroll: usize,
}

impl ExportDialog {
    pub fn name(&self) -> String {
        Some(self.name.text().trim().to_owned())
            .filter(|name| !name.is_empty())
            .unwrap_or(DEFAULT_NAME.into())
    }
}

fn placement(app: &App, dialog: &ExportDialog) -> Placement {
    let directory = dialog.build_dir.text().trim().to_owned();
    Placement {
        name: dialog.name(),
        file: app.project.source.join(if dialog.is_shared { PROJECT_FILE } else { USER_FILE }),
        build_dir: if directory.is_empty() { BuildDir::Own } else { BuildDir::Given(directory) },
    }
}

pub(super) fn open(app: &mut App) {
    let dialog = ExportDialog::default();
    app.start_job(Job::PreviewExport {
        work: app.work(),
        placement: placement(app, &dialog),
        all: false,
    });
    app.dialogs.push(Dialog::Export(dialog));
}

pub(super) fn show(app: &mut App, preview: Result<ExportPreview>) {
    if let Some(Dialog::Export(dialog)) = app.dialogs.last_mut() {
        dialog.preview = Some(preview);
    }
}

pub(super) fn on_input(app: &mut App, mut dialog: ExportDialog, input: &Input) -> Option<Dialog> {
    match (input.code(), input.list_step(app.view.viewport.dialog_rows), &dialog.preview) {
        (_, Some(by), _) => {
            dialog.scroll =
                dialog.scroll.saturating_add_signed(by).min(app.view.viewport.dialog_overflow);
        }
        (Some(KeyCode::Esc), ..) => return None,
        (Some(KeyCode::Enter), _, Some(Ok(preview))) if preview.replaces => {
            let text = format!(
                "{} has a preset called {} already.",
                preview.target.display(),
                dialog.name()
            );
            let replies = vec![('y', "replace it", Reply::ReplacePreset)];
            app.dialogs.push(Dialog::Confirm(Confirm {
                title: "Replace the preset?",
                text,
                replies,
            }));
        }
        (Some(KeyCode::Enter), ..) => app.start_job(export_job(app, &dialog, false)),
        (code, ..) => {
            dialog.all ^= code == Some(KeyCode::Tab);
            let field =
                if dialog.is_on_build_dir { &mut dialog.build_dir } else { &mut dialog.name };
            match code {
                Some(KeyCode::BackTab) => dialog.is_on_build_dir ^= true,
                _ if input.is_control('o') => dialog.is_shared ^= true,
                _ => field.input(input).unwrap_or_else(|why| app.warn(why)),
            }
            let (placement, all) = (placement(app, &dialog), dialog.all);
            app.start_job(match &dialog.preview {
                Some(Ok(shown)) if code != Some(KeyCode::Tab) => {
                    Job::MoveExport(shown.export.clone(), placement)
                }
                _ => Job::PreviewExport { work: app.work(), placement, all },
            });
        }
    }
    Some(Dialog::Export(dialog))
}

fn export_job(app: &App, dialog: &ExportDialog, replace: bool) -> Job {
    Job::Export { work: app.work(), placement: placement(app, dialog), all: dialog.all, replace }
}

pub(super) fn replace_preset(app: &mut App) {
    if let Some(Dialog::Export(dialog)) = app.dialogs.last() {
        app.start_job(export_job(app, dialog, true));
    }
}
