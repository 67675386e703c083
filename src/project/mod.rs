//! One opened project: a source tree, a build tree, and everything read from or written to them.
//!
//! The interface and the scriptable commands share this layer, so they cannot disagree. Opening
//! and loading run none of the project's code and write nothing.

pub mod assets;
mod configure;
pub mod export;
pub mod failure;
pub mod fixes;
pub mod invocation;
mod load;
pub mod paths;
mod store;
pub mod wording;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use crate::cmake::{Cache, Program};
use crate::model::Requests;
use invocation::{Invocation, Setup};
pub use load::{Depth, Loaded, discovery};
use store::state::State;

/// Cloning is cheap, so that a worker can take a copy and hand back the changed one.
#[derive(Clone)]
pub struct Project {
    pub source: PathBuf,
    pub build: PathBuf,
    pub setup: Setup,
    /// `--cmake`.
    pub cmake: Option<PathBuf>,
    /// `--rules`.
    pub rules: Option<PathBuf>,
    on_disk: Option<Arc<Cache>>,
    state: Arc<State>,
}

impl Project {
    /// The project, and the requests that its command line makes.
    pub fn open(
        invocation: Invocation,
        cmake: Option<PathBuf>,
        rules: Option<PathBuf>,
    ) -> Result<(Self, Requests)> {
        let Invocation { source, build, cache, setup, requests, .. } = invocation;
        let state = Arc::new(State::read(&build)?);
        let on_disk = cache.map(Arc::new);
        Ok((Self { source, build, setup, cmake, rules, on_disk, state }, requests))
    }

    /// The cache that the next configure starts from: none in a new tree, or after `--fresh`.
    pub fn cache(&self) -> Option<&Cache> {
        self.on_disk.as_deref().filter(|_| !self.setup.fresh)
    }

    pub fn cache_file(&self) -> PathBuf {
        self.build.join("CMakeCache.txt")
    }

    /// Where cmtui keeps its own files. Not under CMakeFiles, which CMake deletes on a reset.
    pub fn state_dir(&self) -> PathBuf {
        State::dir(&self.build)
    }

    pub fn program(&self) -> Result<Program> {
        Program::locate(self.cmake.as_deref(), self.on_disk.as_deref())
    }

    /// Reads the build tree again. True if the cache is not what it was.
    pub fn refresh(&mut self) -> Result<bool> {
        let cache = match Cache::read(&self.build) {
            Err(_) if self.setup.fresh => None,
            cache => cache?,
        };
        self.state = Arc::new(State::read(&self.build)?);
        let changed = cache.as_ref().map(Cache::bytes) != self.on_disk.as_deref().map(Cache::bytes);
        if changed {
            self.on_disk = cache.map(Arc::new);
        }
        Ok(changed)
    }

    fn cached(&self, name: &str) -> Option<String> {
        Some(self.cache()?.value(name)?.into_owned()).filter(|value| !value.is_empty())
    }

    /// The name that the project gave itself, else its directory's.
    pub fn name(&self) -> String {
        let directory =
            || self.source.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.cached("CMAKE_PROJECT_NAME").unwrap_or_else(directory)
    }

    /// The generator that the next configure will use, if one is settled.
    pub fn generator(&self) -> Option<String> {
        self.setup.generator.clone().or_else(|| self.cached_generator())
    }

    fn cached_generator(&self) -> Option<String> {
        let main = self.cached("CMAKE_GENERATOR")?;
        Some(match self.cached("CMAKE_EXTRA_GENERATOR") {
            Some(extra) => format!("{extra} - {main}"),
            None => main,
        })
    }

    /// The `major.minor` version of the CMake that last configured the tree.
    pub fn cmake_version(&self) -> Option<String> {
        let major = self.cached("CMAKE_CACHE_MAJOR_VERSION")?;
        Some(format!("{major}.{}", self.cached("CMAKE_CACHE_MINOR_VERSION")?))
    }

    /// The preset that the user began with, in this run or an earlier one.
    pub fn preset(&self) -> Option<&str> {
        self.setup.preset.as_deref().or(self.cache().and(self.state.preset.as_deref()))
    }
}
