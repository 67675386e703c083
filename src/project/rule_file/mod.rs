//! `cmtui.toml`: groups, help, choices and rules for a project whose CMake cannot be changed.

use anyhow::Result;

use super::Project;
use crate::model::Model;

pub(super) fn add(_model: &mut Model, _project: &Project) -> Result<()> {
    Ok(())
}
