//! A program in a pseudo-terminal. Tests wait for a condition on the screen, and never sleep.

use std::io::{Read, Write};
use std::num::NonZero;
use std::process::Command;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub mod key {
    pub const ENTER: &str = "\r";
    pub const TAB: &str = "\t";
    /// Unlike a bare 0x1b, this form cannot merge with the key that follows it.
    pub const BACK_TAB: &str = "\x1b[Z";
    pub const ESC: &str = "\x1b[27u";
    pub const UP: &str = "\x1b[A";
    pub const DOWN: &str = "\x1b[B";
    pub const RIGHT: &str = "\x1b[C";
    pub const LEFT: &str = "\x1b[D";
    /// Ctrl-A, Ctrl-K: empties a text field.
    pub const CLEAR: &str = "\x01\x0b";
}

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    input: Box<dyn Write + Send>,
    output: Receiver<(Vec<u8>, Instant)>,
    parser: vt100::Parser,
    /// Every byte that the program has written.
    pub raw: Vec<u8>,
    /// When the program was started, and when the last of `raw` came. No test goes by time.
    #[allow(dead_code, reason = "the benchmarks read it")]
    pub started: Instant,
    #[allow(dead_code, reason = "the benchmarks read it")]
    pub written: Instant,
}

fn nonzero(cells: u16) -> NonZero<u16> {
    NonZero::new(cells).unwrap()
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, pixel_width: 0, pixel_height: 0 }
}

impl Terminal {
    pub fn spawn(command: &Command, cols: u16, rows: u16) -> Self {
        let mut builder = CommandBuilder::new(command.get_program());
        builder.args(command.get_args());
        builder.cwd(command.get_current_dir().expect("a command from Sandbox::command"));
        builder.env("TERM", "xterm-256color");
        for (name, value) in command.get_envs() {
            match value {
                Some(value) => builder.env(name, value),
                None => builder.env_remove(name),
            }
        }
        let pair = native_pty_system().openpty(size(cols, rows)).unwrap();
        let started = Instant::now();
        let child = pair.slave.spawn_command(builder).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut buffer = [0; 65536];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                let _ = sender.send((buffer[..count].to_vec(), Instant::now()));
            }
        });
        let input = pair.master.take_writer().unwrap();
        let parser = vt100::Parser::new(nonzero(rows), nonzero(cols), 0);
        let (master, raw) = (pair.master, Vec::new());
        Self { child, master, input, output, parser, raw, started, written: started }
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.input.write_all(keys.as_bytes()).unwrap();
        self.input.flush().unwrap();
        self
    }

    /// Lands on an option by searching for it.
    pub fn go_to(&mut self, name: &str) -> &mut Self {
        self.press(&format!("/{name}\r"))
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.parser.screen_mut().set_size(nonzero(rows), nonzero(cols));
        self.master.resize(size(cols, rows)).unwrap();
        self
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn lines(&self) -> Vec<String> {
        self.screen().rows(0, self.screen().size().1.get()).collect()
    }

    pub fn text(&self) -> String {
        self.lines().join("\n")
    }

    pub fn pid(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// Takes in the next output. False once the program has closed the terminal.
    #[track_caller]
    fn read(&mut self, deadline: Instant, what: &str) -> bool {
        match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok((bytes, at)) => {
                self.written = at;
                self.parser.process(&bytes);
                self.raw.extend(bytes);
                true
            }
            Err(RecvTimeoutError::Disconnected) => false,
            Err(RecvTimeoutError::Timeout) => panic!("waited in vain for {what}:\n{}", self.text()),
        }
    }

    /// Takes in output until there has been none for so long.
    #[allow(dead_code, reason = "for the screenshots: a test waits for a condition instead")]
    pub fn quiet_for(&mut self, pause: Duration) -> &mut Self {
        while let Ok((bytes, _)) = self.output.recv_timeout(pause) {
            self.parser.process(&bytes);
        }
        self
    }

    /// cmtui brackets each frame, so no test need ever look at half of one.
    fn is_mid_frame(&self) -> bool {
        self.raw
            .windows(8)
            .rfind(|bytes| bytes.starts_with(b"\x1b[?2026"))
            .is_some_and(|last| last[7] == b'h')
    }

    fn deadline() -> Instant {
        let seconds = std::env::var("CMTUI_TEST_PATIENCE").ok().and_then(|s| s.parse().ok());
        Instant::now() + seconds.map_or(PATIENCE, Duration::from_secs)
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&Self) -> bool) -> &mut Self {
        let deadline = Self::deadline();
        while self.is_mid_frame() || !holds(self) {
            assert!(self.read(deadline, what), "it ended before {what}:\n{}", self.text());
        }
        self
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        self.sees_line(&[text])
    }

    /// Waits for one line that holds all of `parts`.
    #[track_caller]
    pub fn sees_line(&mut self, parts: &[&str]) -> &mut Self {
        self.until(&format!("{parts:?}"), |terminal| {
            terminal.lines().iter().any(|line| parts.iter().all(|part| line.contains(part)))
        })
    }

    #[track_caller]
    pub fn no_longer_sees(&mut self, text: &str) -> &mut Self {
        self.until(&format!("the end of {text:?}"), |terminal| !terminal.text().contains(text))
    }

    #[track_caller]
    pub fn exits(&mut self, code: u32) -> &mut Self {
        let deadline = Self::deadline();
        while self.read(deadline, "its exit") {}
        assert_eq!(self.child.wait().unwrap().exit_code(), code, "\n{}", self.text());
        self
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}
