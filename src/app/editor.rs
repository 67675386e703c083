//! Editing a value as text, a path or a list. Each key is resolved at once.

use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::field::Field;
use super::jobs::Job;
use super::{App, Dialog, Input};
use crate::cmake::normalise_paths;
use crate::files::completion::PathHint;
use crate::model::{OptionId, Problem, Request, Stage, unstorable};
use crate::resolver::resolve;

#[derive(Debug)]
pub struct Editor {
    pub name: Arc<str>,
    pub field: Field,
    pub problem: Option<Problem>,
    /// For a path: whether it exists, and how it could go on.
    pub hint: Option<PathHint>,
    original: String,
}

impl App {
    pub(super) fn open_editor(&mut self, id: OptionId, as_list: bool) {
        // What a rule makes of the value, such as flags that the project appends, is not the user's to edit.
        let text = self.resolution.text_at(id, Stage::Declared).unwrap_or_default();
        let text = self.resolution.requested(id).unwrap_or(text).to_string();
        let mut editor = Editor {
            name: self.model().option(id).name.clone(),
            field: Field::new(&text, as_list && text.contains(';')),
            problem: None,
            hint: None,
            original: text,
        };
        self.try_draft(&mut editor, id);
        self.dialogs.push(Dialog::Editor(editor));
    }

    pub(super) fn editor_input(&mut self, mut editor: Editor, input: &Input) -> Option<Dialog> {
        let id = self.model().find(&editor.name)?;
        let key = if let Input::Key(key) = input { *key } else { KeyEvent::from(KeyCode::Null) };
        let leave = match (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
            (KeyCode::Esc, _) => {
                self.resolve_again();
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
                editor
                    .field
                    .append_to_line(editor.hint.as_ref().map_or("", |hint| &hint.completion));
                None
            }
            _ => {
                editor.field.input(input).unwrap_or_else(|why| self.warn(why));
                None
            }
        };
        let Some(step) = leave else {
            self.try_draft(&mut editor, id);
            return Some(Dialog::Editor(editor));
        };
        let text = editor.field.text();
        if text == editor.original {
            self.resolve_again();
        } else if unstorable(&editor.name, &text).is_some() {
            self.warn("The cache cannot hold this value: correct it, or press esc");
            return Some(Dialog::Editor(editor));
        } else {
            self.resolve_again();
            // As in ccmake, a path gets CMake's spelling: forward slashes, and none at the end.
            let is_path = self.model().option(id).kind.is_path();
            self.set(id, if is_path { normalise_paths(&text) } else { text }.into());
        }
        self.move_cursor(step);
        None
    }

    fn try_draft(&mut self, editor: &mut Editor, id: OptionId) {
        let (option, text) = (self.model().option(id), editor.field.text());
        editor.problem = option.problem(&text).filter(|_| text != editor.original);
        if option.kind.is_path() {
            let text = editor.field.current_line().to_owned();
            self.start_job(Job::InspectPath {
                base: self.project.source.clone(),
                text,
                kind: option.kind,
            });
        }
        let usable = text != editor.original && editor.problem.is_none();
        let requests =
            if usable { self.with_request(id, Request::set(text)) } else { self.requests.clone() };
        if requests != *self.resolution.requests() {
            self.resolution = resolve(self.model(), &requests);
            self.rebuild_view(self.selected_name().as_deref());
        }
    }

    /// Drops any draft from the resolution.
    pub(super) fn resolve_again(&mut self) {
        self.resolution = resolve(self.model(), &self.requests);
        self.rebuild_view(self.selected_name().as_deref());
    }
}
