//! `cmtui configure`.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

use anyhow::Result;

use super::{Opened, Status, fixes, inspect, output};
use crate::cmake::{Cancel, Exit};
use crate::project::Project;
use crate::resolver::Resolution;
use crate::terminal::signals;

pub(super) fn run(mut opened: Opened, force: bool) -> Result<Status> {
    output::error_lines(inspect::findings(&opened));
    if opened.resolution.has_certain_conflict() && !force {
        output::warn("not configuring, since CMake would fail; --force runs it anyway");
        return Ok(Status::Refused);
    }
    if let Some(reason) = opened.project.reset_reason(opened.resolution.requests()) {
        output::warn(&format!(
            "{reason}, so the build tree is reset; your choices are carried over"
        ));
    }
    with_log(&mut opened.project, &opened.resolution)
}

/// Runs CMake with its output on standard output. A signal cancels it.
pub(super) fn with_log(project: &mut Project, resolution: &Resolution) -> Result<Status> {
    let cancel = Cancel::default();
    let signal = Arc::new(AtomicU8::new(0));
    let _watch = signals::on_termination({
        let (cancel, signal) = (cancel.clone(), signal.clone());
        move |number| {
            signal.store(number, Ordering::SeqCst);
            cancel.cancel();
        }
    })?;
    // A closed pipe is no reason to leave the build tree half configured.
    let exit = project.configure(resolution, &cancel, &mut |line| drop(output::lines([line])))?;
    Ok(match exit {
        Exit::Success => Status::Fine,
        Exit::Failure => {
            output::warn("the configure failed");
            output::error_lines(fixes::for_failure(project, resolution.requests())?);
            Status::Refused
        }
        Exit::Cancelled => Status::Interrupted(signal.load(Ordering::SeqCst)),
    })
}
