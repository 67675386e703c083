//! Running discovery on a project, and feeding it what real configures showed.

use std::ffi::OsString;

use super::Project;
use crate::model::Model;

#[derive(Debug, Default)]
pub struct Discovery {
    /// One line for each place where the walk gave up.
    pub skipped: Vec<String>,
}

pub(super) fn add(_model: &mut Model, _project: &Project) -> Discovery {
    Discovery::default()
}

/// Called just before CMake starts, with the edits in the cache and `state_dir` in place.
pub(super) fn trace_arguments(_project: &Project) -> Vec<OsString> {
    Vec::new()
}

/// Called after CMake ends, however it ends, with the cache read again.
pub(super) fn digest(_project: &Project, _succeeded: bool) {}
