//! A tree of processes on Unix.

use std::collections::BTreeSet;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use libc::pid_t;

/// Time for tools to remove their lock files and half-written outputs.
const GRACE: Duration = Duration::from_millis(500);

pub struct Process {
    pub pid: pid_t,
    parent: pid_t,
}

/// A session, which marks the tree's orphans and keeps its programs off the terminal. While it has
/// members, or the root has not been waited for, the root's id cannot pass to another process.
pub struct Group(pid_t);

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        // SAFETY: both calls are async-signal-safe and touch no memory.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                #[cfg(target_os = "linux")]
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM);
                Ok(())
            });
        }
        let root = command.spawn()?;
        let group = Self(root.id() as pid_t);
        Ok((root, group))
    }

    /// One of Ninja's commands, in a group of its own, runs on to its end.
    pub fn pause(&self, stops: bool) {
        // SAFETY: it touches no memory.
        unsafe { libc::killpg(self.0, if stops { libc::SIGSTOP } else { libc::SIGCONT }) };
    }

    pub fn end(&self) {
        end(self.0);
    }

    pub fn watchdog(&self, directory: &Path) -> Watchdog {
        const SCRIPT: &str = r#"read line; kill -s KILL -- "-$1"; sleep 1; rm -rf -- "$2""#;
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", SCRIPT, "cmtui", &self.0.to_string()]).arg(directory);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Watchdog(shell.current_dir("/").process_group(0).spawn().ok())
    }
}

/// A shell that reads a pipe from cmtui, and clears up after a group if that closes. A stopped
/// process cannot act on the signal that its parent's death sends.
pub struct Watchdog(Option<Child>);

impl Drop for Watchdog {
    fn drop(&mut self) {
        if let Some(shell) = &mut self.0 {
            _ = shell.kill();
            _ = shell.wait();
        }
    }
}

pub fn is_abnormal(status: ExitStatus) -> bool {
    status.code().is_none()
}

/// Signalling the process group would not do: Ninja gives each command a group of its own.
fn end(root: pid_t) {
    let mut members = BTreeSet::from([root]);
    for (signal, patience) in [(libc::SIGTERM, GRACE), (libc::SIGKILL, 4 * GRACE)] {
        let deadline = Instant::now() + patience;
        let mut signalled = BTreeSet::new();
        loop {
            members = survivors(root, &members);
            for &pid in members.iter().filter(|&&pid| signalled.insert(pid)) {
                // SAFETY: it touches no memory.
                unsafe { libc::kill(pid, signal) };
            }
            if members.is_empty() || Instant::now() > deadline {
                break;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
    }
    // SAFETY: it touches no memory. This serves where processes cannot be listed.
    unsafe { libc::killpg(root, libc::SIGKILL) };
}

/// The running processes that are `known`, are in the root's session, or descend from those.
fn survivors(root: pid_t, known: &BTreeSet<pid_t>) -> BTreeSet<pid_t> {
    let all = running();
    // SAFETY: it touches no memory.
    let belongs = |pid: &pid_t| known.contains(pid) || unsafe { libc::getsid(*pid) } == root;
    let mut members: BTreeSet<_> = all.iter().map(|process| process.pid).filter(belongs).collect();
    while let Some(child) =
        all.iter().find(|p| members.contains(&p.parent) && !members.contains(&p.pid))
    {
        members.insert(child.pid);
    }
    members
}

#[cfg(target_os = "linux")]
pub fn running() -> Vec<Process> {
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    let read = |entry: std::fs::DirEntry| {
        let pid = entry.file_name().to_str()?.parse().ok()?;
        let stat = std::fs::read(entry.path().join("stat")).ok()?;
        living(pid, String::from_utf8_lossy(&stat).rsplit_once(')')?.1)
    };
    entries.filter_map(read).collect()
}

#[cfg(not(target_os = "linux"))]
pub fn running() -> Vec<Process> {
    let listing = Command::new("ps").args(["-A", "-opid=", "-ostate=", "-oppid="]).output();
    let listing = listing.map(|output| output.stdout).unwrap_or_default();
    let read = |line: &str| {
        let (pid, rest) = line.trim_start().split_once(' ')?;
        living(pid.parse().ok()?, rest)
    };
    String::from_utf8_lossy(&listing).lines().filter_map(read).collect()
}

/// `fields` starts with the state and the parent's id.
fn living(pid: pid_t, fields: &str) -> Option<Process> {
    let mut fields = fields.split_whitespace();
    fields.next().filter(|state| !state.starts_with(['Z', 'X']))?;
    Some(Process { pid, parent: fields.next()?.parse().ok()? })
}
