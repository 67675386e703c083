//! A child process with all that it starts. Dropping a tree that still runs ends all of it.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod platform;

use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus};

/// Whether a process crashed or was ended, and did not exit by itself.
pub use platform::is_abnormal;
#[cfg(all(test, unix))]
pub use platform::running;
use platform::{Group, Watchdog};

pub struct ProcessTree {
    root: Child,
    group: Group,
    /// Only a temporary tree has one.
    watchdog: Option<Watchdog>,
}

impl ProcessTree {
    /// The terminal's Ctrl-C does not reach it: when to end it is for cmtui to say.
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        Group::spawn(command).map(|(root, group)| Self { root, group, watchdog: None })
    }

    /// A tree that works in a temporary directory. Dropping it also ends what an exited root has
    /// left running. If cmtui is killed, it goes too, even while it is paused.
    pub fn spawn_temporary(command: &mut Command, directory: &Path) -> io::Result<Self> {
        let mut tree = Self::spawn(command)?;
        tree.watchdog = Some(tree.group.watchdog(directory));
        Ok(tree)
    }

    /// How the root ended, if it has.
    pub fn status(&mut self) -> io::Result<Option<ExitStatus>> {
        self.root.try_wait()
    }

    /// Stops the processes for as long as `meanwhile` takes, where the system can.
    pub fn paused(&self, meanwhile: impl FnOnce()) {
        self.group.pause(true);
        meanwhile();
        self.group.pause(false);
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        if let Ok(None) = self.status() {
            self.group.end();
            let _ = self.root.kill();
            let _ = self.root.wait();
        } else if self.watchdog.is_some() {
            self.group.end();
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_paused_tree_stands_still_and_then_goes_on() {
        let mut tree = ProcessTree::spawn(Command::new("sleep").arg("600")).unwrap();
        let file = format!("/proc/{}/stat", tree.root.id());
        let wait_until_stopped = |is_wanted: bool| {
            while std::fs::read_to_string(&file).unwrap().contains(") T ") != is_wanted {
                std::thread::yield_now();
            }
        };
        tree.paused(|| wait_until_stopped(true));
        wait_until_stopped(false);
        assert_eq!(tree.status().unwrap(), None);
    }
}
