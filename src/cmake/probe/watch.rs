//! Running a probe to its end, or until it makes no headway. Nothing that it started outlives it.
//! It stands still while the user types.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::cmake::Cancel;
use crate::cmake::process_tree::{ProcessTree, is_abnormal};
use crate::pace::pause;

const POLL: Duration = Duration::from_millis(5);
/// A run that has written more than this is taken to be in a loop.
const LOG_LIMIT: u64 = 64 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    Exited,
    Crashed,
    Hung,
    Cancelled,
}

pub fn answer_file(directory: &Path, id: usize) -> std::path::PathBuf {
    directory.join(format!("{id}.answer"))
}

/// `patience` is for each question. Also gives all that the run printed.
pub fn watch(
    mut command: Command,
    directory: &Path,
    patience: Duration,
    cancel: &Cancel,
) -> Result<(End, String)> {
    let file = directory.join("log");
    let log = File::create(&file).with_context(|| format!("cannot write {}", file.display()))?;
    command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log.try_clone()?);
    pause::wait();
    let mut tree = ProcessTree::spawn_temporary(&mut command, directory)
        .with_context(|| format!("cannot run {}", command.get_program().display()))?;
    let (mut answered, mut since) = (0, Instant::now());
    let end = loop {
        if let Some(status) = tree.status()? {
            break if is_abnormal(status) { End::Crashed } else { End::Exited };
        }
        if !pause::time_until().is_zero() {
            let paused_at = Instant::now();
            tree.paused(pause::wait);
            since += paused_at.elapsed();
        }
        while answer_file(directory, answered).exists() {
            (answered, since) = (answered + 1, Instant::now());
        }
        if cancel.is_cancelled() {
            break End::Cancelled;
        } else if since.elapsed() > patience || log.metadata()?.len() > LOG_LIMIT {
            break End::Hung;
        }
        thread::sleep(POLL);
    };
    drop(tree);
    Ok((end, String::from_utf8_lossy(&fs::read(file)?).into_owned()))
}
