//! `--trial`.

use std::cell::Cell;
use std::io::{IsTerminal, Write, stderr};

use anyhow::Result;

use super::interrupt::{Interrupted, watching};
use super::{Opened, output};
use crate::cmake::{Cancel, Fence};
use crate::project::configure::{self, Progress};
use crate::project::{Depth, probing};

const UNFENCED: &str = "this system has no fence, so the trial may write and download as a \
                            configure would, and stops at the first error";

/// The project with what a trial of its requests shows.
pub fn run(opened: Opened) -> Result<Opened> {
    if !Fence::here().is_whole() {
        output::warn(UNFENCED);
    }
    let (cancel, shown) = (Cancel::default(), Cell::new(None));
    let show = |progress: Progress| {
        if stderr().is_terminal() && shown.replace(Some(progress)) != Some(progress) {
            _ = write!(stderr(), "\r\x1b[K{progress}");
        }
    };
    let Opened { mut project, resolution, .. } = opened;
    let (trial, signal) = watching(&cancel, || {
        if let Some(trial) = configure::trial(&project, &resolution, &cancel, &show)? {
            project.add_trial(trial);
            // With no question, this only looks up the packages of what the trial has missed.
            project.machine = probing::ask(&project, resolution.requests(), &[], &cancel, &|_| {});
        }
        anyhow::Ok(())
    })?;
    if shown.get().is_some() {
        _ = write!(stderr(), "\r\x1b[K");
    }
    if let Some(number) = signal {
        return Err(Interrupted(number).into());
    }
    trial?;
    Opened::load(project, resolution.requests(), Depth::Full)
}
