//! Reading the keyboard and the mouse.

use std::io;
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use crossterm::event::{
    self, Event as TerminalEvent, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton,
    MouseEventKind,
};

use super::{Message, SIGHUP};
use crate::app::{Event, Input};
use crate::ui::Drawn;

const WHEEL_LINES: isize = 3;
/// Given no time at all, crossterm does not even look at what it has read already.
const GLANCE: Duration = Duration::from_micros(20);

/// A thread that reads one event and then waits to be resumed. So it never takes keys that are
/// meant for an editor which that event opened.
pub(super) struct Reader(Sender<()>);

impl Reader {
    pub fn spawn(sender: Sender<Message>) -> io::Result<Self> {
        watch_for_hang_up(sender.clone())?;
        let (resume, resumed) = channel();
        std::thread::Builder::new().spawn(move || {
            while let Ok(event) = event::read() {
                let more = event::poll(GLANCE).unwrap_or(false);
                if sender.send(Message::Terminal { event, more }).is_err()
                    || resumed.recv().is_err()
                {
                    return;
                }
            }
            let _ = sender.send(Message::App(Event::Terminate(SIGHUP)));
        })?;
        Ok(Self(resume))
    }

    pub fn resume(&self) {
        let _ = self.0.send(());
    }
}

/// SIGHUP need not reach us, and crossterm goes on reading a terminal that is gone for ever.
#[cfg(unix)]
fn watch_for_hang_up(sender: Sender<Message>) -> io::Result<()> {
    let watch = move || {
        // With no events asked for, it returns only for a hang-up or an error.
        let mut input = libc::pollfd { fd: libc::STDIN_FILENO, events: 0, revents: 0 };
        // SAFETY: the pointer is to one valid entry.
        while unsafe { libc::poll(&raw mut input, 1, -1) } < 0
            && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
        {}
        if input.revents & (libc::POLLHUP | libc::POLLERR) != 0 {
            let _ = sender.send(Message::App(Event::Terminate(SIGHUP)));
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

#[cfg(not(unix))]
fn watch_for_hang_up(_: Sender<Message>) -> io::Result<()> {
    Ok(())
}

pub(super) fn translate(event: TerminalEvent, drawn: &Drawn) -> Option<Input> {
    match event {
        TerminalEvent::Key(key) if key.kind != KeyEventKind::Release => {
            Some(Input::Key(if cfg!(windows) { without_alt_gr(key) } else { key }))
        }
        TerminalEvent::Paste(text) => Some(Input::Paste(text)),
        TerminalEvent::Mouse(mouse) => match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => {
                drawn.target_at(mouse.column, mouse.row).cloned().map(Input::Click)
            }
            MouseEventKind::ScrollDown => Some(Input::Wheel(WHEEL_LINES)),
            MouseEventKind::ScrollUp => Some(Input::Wheel(-WHEEL_LINES)),
            _ => None,
        },
        _ => None,
    }
}

/// Windows reports AltGr, with which many keyboards type `\` and `@`, as Ctrl and Alt.
fn without_alt_gr(mut key: KeyEvent) -> KeyEvent {
    let both = KeyModifiers::CONTROL | KeyModifiers::ALT;
    if key.modifiers.contains(both)
        && matches!(key.code, KeyCode::Char(c) if !c.is_ascii_alphanumeric())
    {
        key.modifiers -= both;
    }
    key
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_that_takes_alt_gr_is_text_and_a_chord_stays_one() {
        let both = KeyModifiers::CONTROL | KeyModifiers::ALT;
        let left = |c| without_alt_gr(KeyEvent::new(KeyCode::Char(c), both)).modifiers;
        assert_eq!(['\\', '€', 'x'].map(left), [KeyModifiers::NONE, KeyModifiers::NONE, both]);
    }
}
