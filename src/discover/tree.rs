//! What discovery is told about the tree that it looks at.

use std::path::Path;
use std::time::SystemTime;

use crate::model::facts::Facts;
use crate::model::{Request, Requests, ValueType};

#[derive(Clone, Copy)]
pub struct Tree<'a> {
    pub source: &'a Path,
    pub build: &'a Path,
    /// The name of each directory's listfile.
    pub project_file: &'a str,
    /// The generator that the next configure will use, if that is settled.
    pub generator: Option<&'a str>,
    /// The type and value of a cache entry, hidden ones too. `None` for a tree without a cache.
    pub cache: Option<Lookup<'a, (ValueType, String)>>,
    /// The user's unsaved edits.
    pub edits: Option<&'a Requests>,
    /// The environment that a configure would have.
    pub environment: Lookup<'a, String>,
    /// From a traced configure that left the cache and the listfiles as they are now.
    pub facts: Option<&'a Facts>,
    /// When a configure succeeded and left the cache as it is now.
    pub succeeded_at: Option<SystemTime>,
    /// Some configure succeeded, if perhaps with other values.
    pub has_generated: bool,
    /// The last configure is known to have failed.
    pub has_failed: bool,
}

pub type Lookup<'a, T> = &'a (dyn Fn(&str) -> Option<T> + Sync);

impl<'a> Tree<'a> {
    pub fn unconfigured(
        source: &'a Path,
        build: &'a Path,
        environment: Lookup<'a, String>,
    ) -> Self {
        Self {
            source,
            build,
            project_file: "CMakeLists.txt",
            generator: None,
            cache: None,
            edits: None,
            environment,
            facts: None,
            succeeded_at: None,
            has_generated: false,
            has_failed: false,
        }
    }

    /// The same tree with an edit that no configure has seen, so that none speaks for it.
    pub(super) fn untried(&self) -> Self {
        Self { facts: None, succeeded_at: None, has_generated: false, ..*self }
    }

    pub(super) fn edit(&self, name: &str) -> Option<&'a Request> {
        self.edits?.get(name)
    }

    pub fn cached(&self, name: &str) -> Option<(ValueType, String)> {
        self.cache?(name)
    }

    pub fn cached_value(&self, name: &str) -> Option<String> {
        self.cached(name).map(|(_, value)| value)
    }
}
