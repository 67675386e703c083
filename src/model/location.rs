//! A place in a project's files.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Value;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Location {
    /// Relative to the source tree for a file inside it, otherwise absolute. With forward slashes.
    pub file: Arc<str>,
    pub line: u32,
}

impl Location {
    pub fn new(source_dir: &Path, file: &Path, line: u32) -> Self {
        let file = file.strip_prefix(source_dir).unwrap_or(file);
        Self { file: Arc::from(&*Value::from_path(file)), line }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}
