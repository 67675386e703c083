//! The dialogs. They stand on a stack, and the top one has the keyboard.

use crossterm::event::{KeyCode, KeyModifiers};

use super::Input;
use super::confirm::Confirm;
use super::diagnostics::DiagnosticsDialog;
use super::editor::Editor;
use super::export::ExportDialog;
use super::fix::FixDialog;
use super::new_entry::NewEntry;
use super::picker::Picker;
use super::search::SearchDialog;
use super::start::Start;

pub enum Dialog {
    Search(SearchDialog),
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
    pub(super) fn takes_text(&self) -> bool {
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
