//! The way from an input to whichever dialog has the keyboard.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::keys::Action;
use super::{
    App, Dialog, Effect, Input, Reader, Reading, Target, actions, diagnostics, editor, export, fix,
    new_entry, picker, questions, search, start,
};

pub(super) fn on_input(app: &mut App, input: Input) {
    app.view.placed |= app.dialogs.is_empty();
    app.status = None;
    match input {
        _ if input.is_control('c') => questions::interrupt(app),
        _ if input.is_control('z') => app.effects.push(Effect::Suspend),
        // A line feed, as Enter arrives when it was typed before the terminal was set up.
        _ if input.is_control('j') => dispatch(app, &Input::Key(KeyCode::Enter.into())),
        Input::Click(Target::Key(key)) => on_input(app, Input::Key(key)),
        Input::Key(key) if is_escape_then_key(app, key) => {
            dispatch(app, &Input::Key(KeyCode::Esc.into()));
            on_input(app, Input::Key(KeyEvent::new(key.code, key.modifiers - KeyModifiers::ALT)));
        }
        _ => dispatch(app, &input),
    }
}

/// A terminal sends Alt-x as Esc and x, so Esc with a key close behind looks the same.
fn is_escape_then_key(app: &App, key: KeyEvent) -> bool {
    let moves_by_word = matches!(key.code, KeyCode::Char('b' | 'f' | 'd') | KeyCode::Backspace);
    key.modifiers - KeyModifiers::SHIFT == KeyModifiers::ALT
        && !(moves_by_word && app.dialogs.last().is_some_and(Dialog::takes_text))
}

fn dispatch(app: &mut App, input: &Input) {
    let Some(dialog) = app.dialogs.pop() else { return actions::browse(app, input) };
    // Whatever the dialog opens goes on top of it.
    let depth = app.dialogs.len();
    let kept = match dialog {
        Dialog::Search(search) => search::on_input(app, search, input),
        Dialog::Editor(editor) => editor::on_input(app, editor, input),
        Dialog::NewEntry(entry) => new_entry::on_input(app, entry, input),
        Dialog::Confirm(confirm) => questions::on_input(app, confirm, input),
        Dialog::Picker(picker) => picker::on_input(app, picker, input),
        Dialog::Start(start) => start::on_input(app, start, input),
        Dialog::Export(export) => export::on_input(app, export, input),
        Dialog::Reader(reader) => reader_input(app, reader, input),
        Dialog::Fix(fix) => fix::on_input(app, fix, input),
        Dialog::Diagnostics(list) => diagnostics::on_input(app, list, input),
    };
    if let Some(dialog) = kept {
        app.dialogs.insert(depth.min(app.dialogs.len()), dialog);
    }
}

fn reader_input(app: &mut App, mut reader: Reader, input: &Input) -> Option<Dialog> {
    if let Some(by) = app.step_of(input, app.view.viewport.dialog_rows) {
        let end = app.view.viewport.dialog_overflow;
        reader.scroll = reader.scroll.min(end).saturating_add_signed(by);
        if reader.scroll >= end {
            reader.scroll = usize::MAX;
        }
        return Some(Dialog::Reader(reader));
    }
    let action = app.action_of(input);
    // `e` leaves such a screen in ccmake.
    let closes =
        matches!(input.code(), Some(KeyCode::Esc | KeyCode::Enter | KeyCode::Char('e' | 'q')));
    match action {
        _ if app.log.is_running() && input.code() == Some(KeyCode::Esc) => app.log.cancel(),
        _ if app.log.is_running() => {}
        _ if closes => return None,
        Some(Action::Help | Action::Log) => return None,
        Some(Action::Open) if reader.what == Reading::Details && picker::pick_place(app) => {}
        Some(Action::Keys) if reader.what == Reading::Keys => return None,
        Some(
            action @ (Action::Keys
            | Action::Restore
            | Action::Fix
            | Action::Configure
            | Action::Open),
        ) => {
            app.act(action);
            return None;
        }
        _ => {}
    }
    Some(Dialog::Reader(reader))
}
