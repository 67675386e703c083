//! The editor takes the detail pane's place, so that the rows stay in sight while they follow the
//! typing.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Paragraph, below};
use super::row::conflict_role;
use super::theme::Role;
use super::{detail, field};
use crate::app::App;
use crate::app::editor::Editor;
use crate::files::completion::{Existence, PathHint};
use crate::model::{Certainty, OptionId};
use crate::wording::{self, quoted};

/// The rule, the title and the lines kept for remarks.
const AROUND_FIELD: u16 = 4;

pub fn height(editor: &Editor) -> u16 {
    AROUND_FIELD.saturating_add(editor.field.lines().len().try_into().unwrap_or(u16::MAX))
}

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App, editor: &Editor) {
    canvas.cover();
    let Some(id) = app.model().find(&editor.name) else { return };
    let area = detail::title(canvas, area, app, id);
    let lines = (height(editor) - AROUND_FIELD).min(area.height.saturating_sub(2)).max(1);
    let mut place = Rect { height: lines, ..area };
    canvas.paint(place, Role::Cursor);
    if !editor.field.is_list() {
        place = canvas.put(place, Role::Key, "= ");
    }
    field::draw(canvas, place, &editor.field, "");
    canvas.paragraphs(below(area, lines.into()), &remarks(app, editor, id));
}

fn remarks(app: &App, editor: &Editor, id: OptionId) -> Vec<Paragraph> {
    let option = app.model().option(id);
    let mut remarks = Vec::new();
    if let Some(problem) = &editor.problem {
        let role =
            if problem.certainty == Certainty::Certain { Role::Conflict } else { Role::Possible };
        remarks.push((role, problem.message.clone()));
    }
    let conflicts = app
        .resolution()
        .conflicts()
        .iter()
        .filter(|one| editor.problem.is_none() && one.options.contains(&id));
    remarks
        .extend(conflicts.map(|conflict| (conflict_role(conflict), wording::headline(conflict))));
    if let Some(hint) = editor.hint.as_ref().filter(|_| !editor.field.current_line().is_empty()) {
        remarks.extend(path_remarks(hint));
    }
    if !option.choices.is_empty() && editor.problem.is_none() {
        let choices: Vec<&str> = option.choices.iter().map(|choice| quoted(choice)).collect();
        remarks.push((Role::Dim, format!("One of {}", choices.join(", "))));
    }
    if option.checks.at_configure {
        remarks.push((Role::Dim, "The project checks this value when you configure".into()));
    }
    remarks.push((Role::Dim, option.help.trim().to_owned()));
    remarks
}

fn path_remarks(hint: &PathHint) -> Vec<Paragraph> {
    let existence = match hint.existence {
        Existence::Directory => (Role::Success, "This directory exists"),
        Existence::File => (Role::Success, "This file exists"),
        Existence::Missing => (Role::Possible, "This path does not exist"),
    };
    let mut remarks = vec![(existence.0, existence.1.to_owned())];
    if !hint.candidates.is_empty() {
        remarks.push((Role::Path, hint.candidates[..hint.candidates.len().min(100)].join("  ")));
    }
    remarks
}
