//! The stack of dialogs, and the way from an input to whichever has the keyboard.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::confirm::Confirm;
use super::diagnostics::DiagnosticsDialog;
use super::editor::Editor;
use super::export::ExportDialog;
use super::fix::FixDialog;
use super::keys::Action;
use super::new_entry::NewEntry;
use super::picker::Picker;
use super::search::Search;
use super::start::Start;
use super::{App, Effect, Input, Target};

pub enum Dialog {
    Search(Search),
    Editor(Editor),
    NewEntry(NewEntry),
    Confirm(Confirm),
    Picker(Picker),
    Start(Start),
    Export(ExportDialog),
    Reader(Reader),
    Fix(FixDialog),
    Diagnostics(DiagnosticsDialog),
}

/// Text to scroll through.
#[derive(Debug)]
pub struct Reader {
    pub what: Reading,
    /// In lines. `usize::MAX` keeps to the end as the text grows.
    pub scroll: usize,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Reading {
    Keys,
    /// All that is known about the selected row.
    Details,
    Log,
    Message {
        title: String,
        text: String,
    },
}

impl Input {
    pub(super) fn code(&self) -> Option<KeyCode> {
        if let Self::Key(key) = self { Some(key.code) } else { None }
    }

    pub(super) fn is_control(&self, letter: char) -> bool {
        matches!(self, Self::Key(key) if key.code == KeyCode::Char(letter) && key.modifiers.contains(KeyModifiers::CONTROL))
    }

    /// How far this moves in a list that has a text field above it, where letters are text.
    pub(super) fn list_step(&self, page: usize) -> Option<isize> {
        match (self, self.code()) {
            (Self::Wheel(lines), _) => Some(*lines),
            (_, Some(KeyCode::Down)) => Some(1),
            (_, Some(KeyCode::Up)) => Some(-1),
            (_, Some(KeyCode::PageDown)) => Some(page.max(1) as isize),
            (_, Some(KeyCode::PageUp)) => Some(-(page.max(1) as isize)),
            _ if self.is_control('n') => Some(1),
            _ => self.is_control('p').then_some(-1),
        }
    }
}

impl Dialog {
    fn takes_text(&self) -> bool {
        matches!(
            self,
            Self::Search(_)
                | Self::Editor(_)
                | Self::NewEntry(_)
                | Self::Picker(_)
                | Self::Export(_)
        )
    }
}

impl App {
    pub(super) fn on_input(&mut self, input: Input) {
        self.view.placed |= self.dialogs.is_empty();
        self.status = None;
        match input {
            _ if input.is_control('c') => self.interrupt(),
            _ if input.is_control('z') => self.effects.push(Effect::Suspend),
            // A line feed, as Enter arrives when it was typed before the terminal was set up.
            _ if input.is_control('j') => self.dispatch(&Input::Key(KeyCode::Enter.into())),
            Input::Click(Target::Key(key)) => self.on_input(Input::Key(key)),
            Input::Key(key) if self.is_escape_then_key(key) => {
                self.dispatch(&Input::Key(KeyCode::Esc.into()));
                self.on_input(Input::Key(KeyEvent::new(
                    key.code,
                    key.modifiers - KeyModifiers::ALT,
                )));
            }
            _ => self.dispatch(&input),
        }
    }

    /// A terminal sends Alt-x as Esc and x, so Esc with a key close behind looks the same.
    fn is_escape_then_key(&self, key: KeyEvent) -> bool {
        let moves_by_word = matches!(key.code, KeyCode::Char('b' | 'f' | 'd') | KeyCode::Backspace);
        key.modifiers - KeyModifiers::SHIFT == KeyModifiers::ALT
            && !(moves_by_word && self.dialogs.last().is_some_and(Dialog::takes_text))
    }

    fn dispatch(&mut self, input: &Input) {
        let Some(dialog) = self.dialogs.pop() else { return self.browse(input) };
        // Whatever the dialog opens goes on top of it.
        let depth = self.dialogs.len();
        let kept = match dialog {
            Dialog::Search(search) => self.search_input(search, input),
            Dialog::Editor(editor) => self.editor_input(editor, input),
            Dialog::NewEntry(entry) => self.new_entry_input(entry, input),
            Dialog::Confirm(confirm) => self.confirm_input(confirm, input),
            Dialog::Picker(picker) => self.picker_input(picker, input),
            Dialog::Start(start) => self.start_input(start, input),
            Dialog::Export(export) => self.export_input(export, input),
            Dialog::Reader(reader) => self.reader_input(reader, input),
            Dialog::Fix(fix) => self.fix_input(fix, input),
            Dialog::Diagnostics(list) => self.diagnostics_input(list, input),
        };
        if let Some(dialog) = kept {
            self.dialogs.insert(depth.min(self.dialogs.len()), dialog);
        }
    }

    /// The command that an input stands for, outside a text field.
    pub(super) fn action_of(&self, input: &Input) -> Option<Action> {
        match input {
            Input::Key(key) => self.preferences.keymap.action(*key),
            Input::Click(Target::Action(action)) => Some(*action),
            _ => None,
        }
    }

    /// How far an input moves in a list or a text, outside a text field.
    pub(super) fn step_of(&self, input: &Input, page: usize) -> Option<isize> {
        let page = page.max(1) as isize;
        match (input, self.action_of(input)) {
            (Input::Wheel(lines), _) => Some(*lines),
            (_, Some(Action::Down)) => Some(1),
            (_, Some(Action::Up)) => Some(-1),
            (_, Some(Action::PageDown)) => Some(page),
            (_, Some(Action::PageUp)) => Some(-page),
            (_, Some(Action::Last)) => Some(isize::MAX),
            (_, Some(Action::First)) => Some(-isize::MAX),
            _ => None,
        }
    }

    fn reader_input(&mut self, mut reader: Reader, input: &Input) -> Option<Dialog> {
        if let Some(by) = self.step_of(input, self.viewport.dialog_rows) {
            let end = self.viewport.dialog_overflow;
            reader.scroll = reader.scroll.min(end).saturating_add_signed(by);
            if reader.scroll >= end {
                reader.scroll = usize::MAX;
            }
            return Some(Dialog::Reader(reader));
        }
        let action = self.action_of(input);
        // `e` leaves such a screen in ccmake.
        let closes =
            matches!(input.code(), Some(KeyCode::Esc | KeyCode::Enter | KeyCode::Char('e' | 'q')));
        match action {
            _ if self.log.is_running() && input.code() == Some(KeyCode::Esc) => self.log.cancel(),
            _ if self.log.is_running() => {}
            _ if closes => return None,
            Some(Action::Help | Action::Log) => return None,
            Some(Action::Open) if reader.what == Reading::Details && self.pick_place() => {}
            Some(Action::Keys) if reader.what == Reading::Keys => return None,
            Some(
                action @ (Action::Keys
                | Action::Restore
                | Action::Fix
                | Action::Configure
                | Action::Open),
            ) => {
                self.act(action);
                return None;
            }
            _ => {}
        }
        Some(Dialog::Reader(reader))
    }
}
