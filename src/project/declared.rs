//! Options, plugins and policies from the model file that the CMake module writes.

use anyhow::Result;

use super::Project;
use crate::cmake::Cache;
use crate::model::{Model, Request};

pub(super) fn add(_model: &mut Model, _project: &Project) -> Result<()> {
    Ok(())
}

/// Called after the entry itself has been set in, or removed from, `cache`.
pub(super) fn record_edit(_cache: &mut Cache, _name: &str, _request: &Request) -> Result<()> {
    Ok(())
}
