//! Running CMake to its end, line by line, with a way to stop it.

use std::io::{self, BufRead, BufReader, PipeReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::process_tree::{ProcessTree, is_abnormal};
use crate::text::without_colours;

/// The start of the line that is added if CMake crashed or was ended.
pub const ENDED_ABNORMALLY: &str = "CMake ended abnormally";
/// How soon a cancel is noticed while CMake is silent.
const POLL: Duration = Duration::from_millis(25);
/// How long to wait in all for output after the exit. A daemon that CMake started, such as a
/// compiler cache's server, can hold the pipe open for ever.
const LINGER: Duration = Duration::from_millis(500);
/// Longer lines are split.
const LINE_LIMIT: u64 = 1 << 20;

#[derive(Debug, Clone, Default)]
pub struct Cancel {
    cancelled: Arc<AtomicBool>,
}

impl Cancel {
    /// Safe from any thread at any time, even before the run starts. It does not block.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::SeqCst);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::SeqCst)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Success,
    Failure,
    Cancelled,
}

/// Runs `command` with no input and no terminal, and passes on the lines of both its streams in
/// order. After a cancel, no process that it started is left.
pub fn run(command: Command, cancel: &Cancel, on_line: &mut dyn FnMut(String)) -> Result<Exit> {
    run_in(None, command, &|| cancel.is_cancelled(), on_line)
}

/// The same. With a `temporary` directory to work in, no process is left however it ends.
pub(super) fn run_in(
    temporary: Option<&Path>,
    mut command: Command,
    is_cancelled: &dyn Fn() -> bool,
    on_line: &mut dyn FnMut(String),
) -> Result<Exit> {
    if is_cancelled() {
        return Ok(Exit::Cancelled);
    }
    let (reader, writer) = io::pipe().context("cannot make a pipe for CMake's output")?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    let tree = match temporary {
        Some(directory) => ProcessTree::spawn_temporary(&mut command, directory),
        None => ProcessTree::spawn(&mut command),
    };
    let mut tree =
        tree.with_context(|| format!("cannot run {}", command.get_program().display()))?;
    // The command holds the pipe's writing end, which would keep the reader from seeing its end.
    drop(command);
    let lines = read_lines(reader)?;
    let status = loop {
        if is_cancelled() {
            drop(tree);
            return Ok(Exit::Cancelled);
        }
        match lines.recv_timeout(POLL) {
            Ok(line) => on_line(line),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => thread::sleep(Duration::from_millis(1)),
        }
        if let Some(status) = tree.status()? {
            break status;
        }
    };
    let mut patience = LINGER;
    while !patience.is_zero() && !is_cancelled() {
        let start = Instant::now();
        let Ok(line) = lines.recv_timeout(patience) else { break };
        patience = patience.saturating_sub(start.elapsed());
        on_line(line);
    }
    if is_abnormal(status) {
        on_line(format!("{ENDED_ABNORMALLY} ({status})"));
    }
    Ok(if status.success() { Exit::Success } else { Exit::Failure })
}

fn read_lines(pipe: PipeReader) -> io::Result<Receiver<String>> {
    let (sender, lines) = sync_channel(1024);
    thread::Builder::new().spawn(move || {
        let mut reader = BufReader::new(pipe);
        let mut line = Vec::new();
        while let Ok(1..) = reader.by_ref().take(LINE_LIMIT).read_until(b'\n', &mut line) {
            // With nobody listening it reads on, since a closed pipe would kill a daemon.
            let text = String::from_utf8_lossy(&line);
            // CMake colours even a pipe if `CLICOLOR_FORCE` is set, and so do some projects.
            let _ = sender.send(without_colours(text.trim_end_matches(['\n', '\r'])));
            line.clear();
        }
    })?;
    Ok(lines)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn shell(script: &str, cancel_at: &str) -> (Exit, Vec<String>) {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        let (cancel, mut lines) = (Cancel::default(), Vec::new());
        let exit = run(command, &cancel, &mut |line| {
            if line == cancel_at {
                cancel.cancel();
            }
            lines.push(line);
        });
        (exit.unwrap(), lines)
    }

    fn is_running(pid: &str) -> bool {
        super::super::process_tree::running().iter().any(|process| process.pid.to_string() == pid)
    }

    #[test]
    fn both_streams_come_in_order() {
        let (exit, lines) = shell(r"echo a; printf 'b\377\r\n' >&2; printf c; exit 3", "");
        assert_eq!(exit, Exit::Failure);
        assert_eq!(lines, ["a", "b\u{fffd}", "c"]);
    }

    #[test]
    fn a_cancel_ends_grandchildren_even_if_they_resist_or_are_orphans() {
        let script =
            "trap '' TERM; (sleep 600 & echo $!); set -m; sleep 600 & echo $!; echo go; wait";
        let (exit, lines) = shell(script, "go");
        assert_eq!(exit, Exit::Cancelled);
        let pids: Vec<_> = lines.iter().filter(|line| line.parse::<u32>().is_ok()).collect();
        assert_eq!(pids.len(), 2);
        assert!(!pids.iter().any(|pid| is_running(pid)));
    }

    #[test]
    fn a_daemon_that_holds_the_pipe_is_neither_waited_for_nor_ended() {
        let (exit, lines) = shell("sleep 600 & echo $!", "");
        assert_eq!(exit, Exit::Success);
        assert!(is_running(&lines[0]));
        shell(&format!("kill {}", lines[0]), "");
    }
}
