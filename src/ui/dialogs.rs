//! Which dialog is drawn how, the keys that each offers, and the small dialogs themselves.

use ratatui::layout::Rect;

use super::canvas::{Canvas, below, indent, line, wrap};
use super::theme::Role;
use super::{diagnostics, field, fix, picker, popup, reader, start};
use crate::app::confirm::Confirm;
use crate::app::export::{DEFAULT_NAME, ExportDialog};
use crate::app::keys::Action;
use crate::app::new_entry::{NewEntry, TYPES};
use crate::app::{App, Dialog, Reading};

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App, dialog: &Dialog) {
    match dialog {
        // These two take the place of a part of the screen.
        Dialog::Search(_) | Dialog::Editor(_) => {}
        Dialog::NewEntry(entry) => new_entry(canvas, area, entry),
        Dialog::Confirm(question) => confirm(canvas, area, question),
        Dialog::Picker(choices) => picker::draw(canvas, area, choices),
        Dialog::Start(choices) => start::draw(canvas, area, app, choices),
        Dialog::Export(dialog) => export(canvas, area, app, dialog),
        Dialog::Fix(dialog) => fix::draw(canvas, area, app, dialog),
        Dialog::Diagnostics(dialog) => diagnostics::draw(canvas, area, app, dialog),
        Dialog::Reader(text) => reader::draw(canvas, area, app, text),
    }
}

/// Keys and what they do, for the footer. The last is never left out.
pub fn hints(app: &App, dialog: &Dialog) -> Vec<(String, &'static str)> {
    let key = |action| app.key(action);
    let hints: &[(&str, &'static str)] = match dialog {
        Dialog::Search(_) => &[("enter", "go to it"), ("up/down", "choose"), ("esc", "cancel")],
        Dialog::Editor(editor) if editor.field.is_list() => &[
            ("enter", "accept"),
            (";", "new item"),
            ("ctrl-u", "clear"),
            ("ctrl-l", "as one line"),
            ("esc", "cancel"),
        ],
        Dialog::Editor(editor) if editor.hint.is_some() => &[
            ("enter", "accept"),
            ("tab", "complete"),
            ("ctrl-u", "clear"),
            ("ctrl-l", "as a list"),
            ("esc", "cancel"),
        ],
        Dialog::Editor(_) => {
            &[("enter", "accept"), ("ctrl-u", "clear"), ("ctrl-l", "as a list"), ("esc", "cancel")]
        }
        Dialog::NewEntry(_) => &[("enter", "add"), ("tab", "type"), ("esc", "cancel")],
        Dialog::Confirm(question) => {
            let replies =
                question.replies.iter().map(|(letter, label, _)| (letter.to_string(), *label));
            return replies.chain([("esc".into(), "back")]).collect();
        }
        Dialog::Picker(picker) if picker.checklist.is_some() => &[
            ("space", "tick"),
            ("enter", "accept"),
            ("ctrl-a", "all"),
            ("ctrl-x", "none"),
            ("ctrl-l", "as text"),
            ("esc", "cancel"),
        ],
        Dialog::Picker(_) => &[("enter", "apply"), ("up/down", "choose"), ("esc", "cancel")],
        Dialog::Start(_) => &[
            ("enter", "accept"),
            ("left/right", "change"),
            (&key(Action::Configure), "configure"),
            ("esc", "skip"),
        ],
        Dialog::Export(dialog) => {
            let other = if dialog.all { "only your choices" } else { "all options" };
            &[
                ("enter", "write"),
                ("tab", other),
                ("shift-tab", "field"),
                ("ctrl-o", "file"),
                ("up/down", "scroll"),
                ("esc", "cancel"),
            ]
        }
        Dialog::Fix(dialog) => return fix::hints(app, dialog),
        Dialog::Diagnostics(dialog) => return diagnostics::hints(app, dialog),
        Dialog::Reader(_) if app.log.is_running() => &[("up/down", "scroll"), ("esc", "cancel")],
        Dialog::Reader(reader) if reader.what == Reading::Details => {
            &[("up/down", "scroll"), (&key(Action::Keys), "keys"), ("esc", "close")]
        }
        Dialog::Reader(_) => &[("up/down", "scroll"), ("esc", "close")],
    };
    hints.iter().map(|&(key, label)| (key.to_owned(), label)).collect()
}

fn confirm(canvas: &mut Canvas, area: Rect, question: &Confirm) {
    let width = popup::inner_width(area, 62);
    let mut text = wrap(&[(Role::Text, question.text.clone())], width);
    text.truncate(usize::from(area.height).saturating_sub(question.replies.len() + 4).max(1));
    let inside =
        popup::open(canvas, area, question.title, width, text.len() + question.replies.len() + 2);
    let replies = below(canvas.lines(inside, &text), 1);
    let choices = question
        .replies
        .iter()
        .map(|(letter, label, _)| (*letter, *label))
        .chain([('n', "go back")]);
    for (index, (letter, label)) in choices.enumerate() {
        let rest = canvas.put(indent(line(replies, index), 2), Role::Key, &letter.to_string());
        canvas.put(indent(rest, 2), Role::Text, label);
        canvas.target(
            line(replies, index),
            crate::app::Target::Key(crossterm::event::KeyCode::Char(letter).into()),
        );
    }
}

fn new_entry(canvas: &mut Canvas, area: Rect, entry: &NewEntry) {
    let inside = popup::open(canvas, area, "Add a cache entry", 66, 5);
    let rest = canvas.put(inside, Role::Key, "-D ");
    field::draw(canvas, rest, &entry.field, "NAME=value");
    let mut rest = indent(line(inside, 2), 2);
    for kind in TYPES {
        let (role, left, right) =
            if kind == entry.parts().1 { (Role::Choice, "[", "]") } else { (Role::Dim, " ", " ") };
        rest = canvas.put(rest, role, &format!("{left}{}{right}", kind.as_str()));
    }
    canvas.paragraphs(
        below(inside, 3),
        &[(Role::Conflict, entry.problem.clone().unwrap_or_default())],
    );
}

fn export(canvas: &mut Canvas, area: Rect, app: &App, dialog: &ExportDialog) {
    let width = popup::inner_width(area, 96);
    let mut text = Vec::new();
    if app.resolution().has_certain_conflict() {
        text.push((
            Role::Conflict,
            "There is a conflict: this preset will not configure".to_owned(),
        ));
    }
    match &dialog.preview {
        Some(Ok(preview)) => {
            let file = preview
                .target
                .strip_prefix(&app.project.source)
                .unwrap_or(&preview.target)
                .display();
            text.push(match preview.replaces {
                true => (Role::Possible, format!("Replaces the preset of this name in {file}")),
                false => (Role::Dim, format!("Adds to {file}; the rest of that file stays")),
            });
            text.extend(preview.notes.iter().map(|note| (Role::Possible, note.clone())));
            text.extend([
                (Role::Text, String::new()),
                (Role::String, preview.json.trim_end().to_owned()),
            ]);
        }
        Some(Err(error)) => text.push((Role::Conflict, format!("{error:#}"))),
        None => {}
    }
    let lines = wrap(&text, width);
    let title = if dialog.all { "Export a preset with all options" } else { "Export a preset" };
    let inside = popup::open(canvas, area, title, width, lines.len().max(12) + 2);
    let mut fields = [
        (0, "Name: ", &dialog.name, DEFAULT_NAME),
        (1, "Build tree: ", &dialog.build_dir, "one of its own"),
    ];
    // The one that is drawn last has the cursor.
    fields.rotate_left(usize::from(!dialog.is_on_build_dir));
    for (at, label, text, blank) in fields {
        let rest = canvas.put(line(inside, at), Role::Key, label);
        field::draw(canvas, rest, text, blank);
    }
    popup::scroll(canvas, below(inside, 2), &lines, dialog.scroll);
}
