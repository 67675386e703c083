//! The terminal in full-screen mode. However the process ends, short of SIGKILL, it is restored.

use std::io::{self, BufWriter, Stdout, stdout};
use std::mem::ManuallyDrop;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use crossterm::cursor::Show;
use crossterm::event::{
    DisableBracketedPaste, DisableFocusChange, DisableMouseCapture, EnableBracketedPaste,
    EnableFocusChange,
};
use crossterm::style::ResetColor;
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{Command, execute, queue};
use ratatui::backend::CrosstermBackend;
use ratatui::{Frame, Terminal};

static ACTIVE: AtomicBool = AtomicBool::new(false);

static LENT: AtomicBool = AtomicBool::new(false);

/// Whether another program has the terminal, so that its Ctrl-C and Ctrl-Z are meant for that.
pub fn is_lent() -> bool {
    LENT.load(Ordering::SeqCst)
}

pub struct Screen {
    /// Dropped after a hang-up, it would complain on standard error, and panic when that fails.
    terminal: ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    mouse: bool,
}

/// Clicks and the wheel only. crossterm's own command also reports every movement, which would wake
/// us.
struct EnableClicks;

impl Command for EnableClicks {
    fn write_ansi(&self, f: &mut impl std::fmt::Write) -> std::fmt::Result {
        f.write_str("\x1b[?1000h\x1b[?1006h")
    }

    #[cfg(windows)]
    fn execute_winapi(&self) -> io::Result<()> {
        crossterm::event::EnableMouseCapture.execute_winapi()
    }

    #[cfg(windows)]
    fn is_ansi_code_supported(&self) -> bool {
        false
    }
}

fn take_over(mouse: bool) -> io::Result<Terminal<CrosstermBackend<BufWriter<Stdout>>>> {
    terminal::enable_raw_mode()?;
    ACTIVE.store(true, Ordering::SeqCst);
    let mut out = BufWriter::with_capacity(1 << 16, stdout());
    queue!(out, EnterAlternateScreen, Clear(ClearType::All))?;
    // An old Windows console has no bracketed paste, and works well enough without.
    let _ = queue!(out, EnableFocusChange, EnableBracketedPaste);
    if mouse {
        queue!(out, EnableClicks)?;
    }
    Terminal::new(CrosstermBackend::new(out))
}

/// Each step is tried whatever became of the others.
fn restore() {
    if ACTIVE.swap(false, Ordering::SeqCst) {
        let _ = execute!(stdout(), DisableMouseCapture);
        let _ = execute!(stdout(), DisableFocusChange, DisableBracketedPaste);
        let _ = execute!(
            stdout(),
            terminal::EndSynchronizedUpdate,
            ResetColor,
            LeaveAlternateScreen,
            Show
        );
        let _ = terminal::disable_raw_mode();
    }
}

/// Restores before the message is printed, or the alternate screen would swallow it. A worker's
/// panic is caught and shown in a dialog instead, so it prints nothing.
fn restore_on_panic() {
    let (owner, print) = (std::thread::current().id(), std::panic::take_hook());
    std::panic::set_hook(Box::new(move |info| {
        if std::thread::current().id() == owner {
            restore();
        }
        if !ACTIVE.load(Ordering::SeqCst) {
            print(info);
        }
    }));
}

impl Screen {
    pub fn enter(mouse: bool) -> io::Result<Self> {
        static HOOK: Once = Once::new();
        HOOK.call_once(restore_on_panic);
        let terminal = take_over(mouse).inspect_err(|_| restore())?;
        Ok(Self { terminal: ManuallyDrop::new(terminal), mouse })
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame)) -> io::Result<()> {
        // A terminal that knows of this shows the frame whole, however many reads it arrives in.
        queue!(self.terminal.backend_mut(), terminal::BeginSynchronizedUpdate)?;
        self.terminal.draw(draw)?;
        execute!(self.terminal.backend_mut(), terminal::EndSynchronizedUpdate)
    }

    /// Hands the terminal to the shell or an editor while `task` runs.
    pub fn lend(&mut self, task: impl FnOnce() -> Result<()>) -> Result<()> {
        self.release();
        LENT.store(true, Ordering::SeqCst);
        let result = task();
        *self.terminal = take_over(self.mouse)?;
        LENT.store(false, Ordering::SeqCst);
        result
    }

    fn release(&mut self) {
        // Told so, ratatui has nothing left to write when it is dropped.
        let _ = self.terminal.show_cursor();
        restore();
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.release();
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    const IN_TERMINAL: &str = "CMTUI_TEST_IN_TERMINAL";

    /// The test runs itself again inside a pseudo-terminal, and panics there.
    #[test]
    fn a_panic_restores_the_terminal_before_its_message() {
        if std::env::var_os(IN_TERMINAL).is_some() {
            std::mem::forget(Screen::enter(true).unwrap());
            panic!("on purpose");
        }
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", "\"$0\" --nocapture a_panic_restores_the_terminal; stty -a"]);
        command.arg(std::env::current_exe().unwrap());
        command.env(IN_TERMINAL, "1");
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);
        let mut output = String::new();
        pair.master.try_clone_reader().unwrap().read_to_string(&mut output).unwrap();
        child.wait().unwrap();
        let (_, after) = output.split_once("\x1b[?1049l").expect("the alternate screen is left");
        assert!(after.contains("on purpose") && after.contains(" icanon"), "{after}");
    }
}
