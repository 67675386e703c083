//! A child process with all that it starts. Dropping a tree that still runs ends all of it.

use std::io;
use std::process::{Child, Command, ExitStatus};

#[cfg(all(test, unix))]
pub use platform::running;

pub struct ProcessTree(Child);

impl ProcessTree {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        platform::detach(command);
        command.spawn().map(Self)
    }

    /// How the root ended, if it has.
    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.try_wait()
    }

    /// Also ends what a root that has exited left running.
    pub fn end_with_orphans(mut self) {
        // While its session has members, the root's id cannot pass to another process.
        if cfg!(unix) && matches!(self.status(), Ok(Some(_))) {
            platform::end(self.0.id());
        }
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        // Until it is waited for, the root's id cannot pass to another process.
        if let Ok(None) = self.status() {
            platform::end(self.0.id());
            let _ = self.0.kill();
            let _ = self.0.wait();
        }
    }
}

#[cfg(unix)]
mod platform {
    use std::collections::BTreeSet;
    use std::os::unix::process::CommandExt;
    use std::process::Command;
    use std::time::{Duration, Instant};

    use libc::pid_t;

    /// Time for tools to remove their lock files and half-written outputs.
    const GRACE: Duration = Duration::from_millis(500);

    pub struct Process {
        pub pid: pid_t,
        parent: pid_t,
    }

    /// A session of its own marks the tree's orphans, and keeps its programs off the terminal.
    pub fn detach(command: &mut Command) {
        // SAFETY: both calls are async-signal-safe and touch no memory.
        unsafe {
            command.pre_exec(|| {
                libc::setsid();
                #[cfg(target_os = "linux")]
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM);
                Ok(())
            });
        }
    }

    /// Signalling the process group would not do: Ninja gives each command a group of its own.
    pub fn end(root: u32) {
        let root = root as pid_t;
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
        let mut members: BTreeSet<_> =
            all.iter().map(|process| process.pid).filter(belongs).collect();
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
}

#[cfg(windows)]
mod platform {
    use std::os::windows::process::CommandExt;
    use std::process::Command;

    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;

    pub fn detach(command: &mut Command) {
        command.creation_flags(CREATE_NEW_PROCESS_GROUP);
    }

    pub fn end(root: u32) {
        let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &root.to_string()]).output();
    }
}
