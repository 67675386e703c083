//! Editing a value as text, a path or a list. Each key is resolved at once.

use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::field::Field;
use super::jobs::Job;
use super::{App, Dialog, Input, edit};
use crate::cmake::normalise_paths;
use crate::files::completion::PathHint;
use crate::model::{OptionId, Problem, Request, Stage, unstorable};

#[derive(Debug)]
pub struct Editor {
    pub name: Arc<str>,
    pub field: Field,
    pub problem: Option<Problem>,
    /// For a path: whether it exists, and how it could go on.
    pub hint: Option<PathHint>,
    original: String,
}

pub(super) fn open(app: &mut App, id: OptionId, as_list: bool) {
    // What a rule makes of the value, such as flags that the project appends, is not the user's to
    // edit.
    let text = app.resolution().text_at(id, Stage::Declared).unwrap_or_default();
    let text = app.resolution().requested(id).unwrap_or(text).to_string();
    let mut editor = Editor {
        name: app.model().option(id).name.clone(),
        field: Field::new(&text, as_list && text.contains(';')),
        problem: None,
        hint: None,
        original: text,
    };
    try_draft(app, &mut editor, id);
    app.dialogs.push(Dialog::Editor(editor));
}

pub(super) fn on_input(app: &mut App, mut editor: Editor, input: &Input) -> Option<Dialog> {
    let id = app.model().find(&editor.name)?;
    let key = if let Input::Key(key) = input { *key } else { KeyEvent::from(KeyCode::Null) };
    let leave = match (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
        (KeyCode::Esc, _) => {
            drop_draft(app);
            return None;
        }
        (KeyCode::Enter, _) => Some(0),
        (KeyCode::Down, _) | (KeyCode::Char('n'), true) if !editor.field.is_list() => Some(1),
        (KeyCode::Up, _) | (KeyCode::Char('p'), true) if !editor.field.is_list() => Some(-1),
        (KeyCode::Char('l'), true) => {
            editor.field = Field::new(&editor.field.text(), !editor.field.is_list());
            None
        }
        (KeyCode::Tab, _) => {
            editor.field.append_to_line(editor.hint.as_ref().map_or("", |hint| &hint.completion));
            None
        }
        _ => {
            editor.field.input(input).unwrap_or_else(|why| app.warn(why));
            None
        }
    };
    let Some(step) = leave else {
        try_draft(app, &mut editor, id);
        return Some(Dialog::Editor(editor));
    };
    let text = editor.field.text();
    if text == editor.original {
        drop_draft(app);
    } else if unstorable(&editor.name, &text).is_some() {
        app.warn("The cache cannot hold this value: correct it, or press esc");
        return Some(Dialog::Editor(editor));
    } else {
        drop_draft(app);
        // As in ccmake, a path gets CMake's spelling: forward slashes, and none at the end.
        let is_path = app.model().option(id).kind.is_path();
        edit::set(app, id, if is_path { normalise_paths(&text) } else { text }.into());
    }
    app.view.move_cursor(&app.values, step);
    None
}

fn try_draft(app: &mut App, editor: &mut Editor, id: OptionId) {
    let (option, text) = (app.model().option(id), editor.field.text());
    editor.problem = option.problem(&text).filter(|_| text != editor.original);
    if option.kind.is_path() {
        let text = editor.field.current_line().to_owned();
        app.start_job(Job::InspectPath {
            text,
            base: app.project.source.clone(),
            kind: option.kind,
        });
    }
    let usable = text != editor.original && editor.problem.is_none();
    let draft = usable.then(|| app.values.with_request(id, Request::set(text)));
    app.values.show_draft(draft.as_ref());
    app.rebuild_view();
}

fn drop_draft(app: &mut App) {
    app.values.show_draft(None);
    app.rebuild_view();
}
