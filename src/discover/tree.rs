//! What discovery is told about the tree that it looks at.

use std::path::Path;
use std::time::SystemTime;

use crate::model::probe::Answers;
use crate::model::{Request, Requests, ValueType};

#[derive(Clone, Copy)]
pub struct Tree<'a> {
    pub source: &'a Path,
    pub build: &'a Path,
    /// Where CMake will be started, and so what a relative path that is given to it starts from.
    pub working_directory: &'a Path,
    /// The name of each directory's listfile.
    pub project_file: &'a str,
    /// The `cmake` that will run, if there is one. It is only read.
    pub cmake: Option<&'a Path>,
    /// The generator that the next configure will use, if that is settled.
    pub generator: Option<&'a str>,
    /// The `-W` options that it will be given, in order.
    pub warnings: &'a [String],
    /// The type and value of a cache entry, hidden ones too. `None` for a tree without a cache.
    pub cache: Option<Lookup<'a, (ValueType, String)>>,
    /// The names of all cache entries.
    pub entries: &'a (dyn Fn() -> Vec<String> + Sync),
    /// The user's unsaved edits.
    pub edits: Option<&'a Requests>,
    /// The environment that a configure would have.
    pub environment: Lookup<'a, String>,
    /// What probes have found. `None` if none will be made, so that questions are of no use.
    pub answers: Option<&'a Answers>,
    /// Whether to work out the failures that each need affects.
    pub weighs_needs: bool,
    /// Whether to take longer, so as to follow more options with all their values.
    pub is_thorough: bool,
    /// When a configure succeeded and left the cache as it is now.
    pub succeeded_at: Option<SystemTime>,
    /// When one last succeeded, if perhaps with other values.
    pub generated_at: Option<SystemTime>,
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
            working_directory: build,
            project_file: "CMakeLists.txt",
            cmake: None,
            generator: None,
            warnings: &[],
            cache: None,
            entries: &Vec::new,
            edits: None,
            environment,
            answers: None,
            weighs_needs: true,
            is_thorough: false,
            succeeded_at: None,
            generated_at: None,
            has_failed: false,
        }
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

    /// What an earlier search or check left in the cache, unless the user takes that back.
    pub(super) fn result(&self, name: &str) -> Option<String> {
        self.cached_value(name).filter(|_| self.edit(name).is_none())
    }
}
