//! The arguments that act on the cache, kept so that CMake gets them as they were given.
//!
//! Only then does it complete relative paths, warn of unused variables and run a script whole.

use std::path::PathBuf;

use crate::cmake::CacheArgument;
use crate::model::Requests;

#[derive(Debug, Clone, Default)]
pub struct Given {
    pub preset: Option<GivenPreset>,
    pub arguments: Vec<CacheArgument>,
    /// What they are expected to do. A request that is not here is an edit.
    pub requests: Requests,
    /// Whether a script may do more than `requests` says.
    pub is_uncertain: bool,
}

#[derive(Debug, Clone)]
pub struct GivenPreset {
    pub name: String,
    /// `--presets-file`.
    pub file: Option<PathBuf>,
    /// Its variables as `-D`, for a CMake that cannot read the presets.
    pub definitions: Vec<CacheArgument>,
}

impl Given {
    pub fn has_script(&self) -> bool {
        self.arguments.iter().any(|argument| matches!(argument, CacheArgument::Script(_)))
    }
}
