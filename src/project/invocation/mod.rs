//! From ccmake's arguments to the trees to open and the requests to start with.
//!
//! Whatever the arguments do to the cache becomes a request, so it is checked like any edit and
//! applies once: no later configure puts it back over a newer value.

mod presets;
mod requests;
mod trees;

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::Result;

pub use crate::cmake::presets::Preset;
use crate::cmake::{Arguments, Cache};
use crate::model::Requests;
pub use presets::{list_presets, presets};
use trees::Trees;

/// What CMake is told besides the contents of the cache.
#[derive(Debug, Clone, Default)]
pub struct Setup {
    pub generator: Option<String>,
    pub platform: Option<String>,
    pub toolset: Option<String>,
    pub project_file: Option<String>,
    /// The next configure discards the cache that is on disk.
    pub fresh: bool,
    /// Arguments for the next configure only, since CMake stores their effect.
    pub once: Vec<OsString>,
    /// Arguments for every configure: log, trace and debug options.
    pub always: Vec<OsString>,
    pub environment: Vec<(String, String)>,
    pub preset: Option<String>,
}

/// How to learn what a `-C` script does.
#[derive(Debug, Clone)]
pub enum Scripts {
    /// By reading it, which runs nothing.
    Read,
    /// By running it with CMake: the one given with `--cmake`, if any.
    Run(Option<PathBuf>),
}

#[derive(Debug, Clone)]
pub struct Invocation {
    pub source: PathBuf,
    pub build: PathBuf,
    /// `None` if the build tree has none, or it is to be discarded.
    pub cache: Option<Cache>,
    pub setup: Setup,
    pub requests: Requests,
    /// What could not be worked out, and so is missing from `requests`.
    pub warnings: Vec<String>,
}

impl Invocation {
    pub fn new(arguments: &Arguments, scripts: Scripts) -> Result<Self> {
        let trees = Trees::named_by(arguments)?;
        let preset = presets::chosen(arguments, &trees.source(), &scripts)?;
        let binary_dir = preset.as_ref().and_then(|preset| preset.binary_dir.clone());
        let mut invocation = trees.open(arguments, binary_dir)?;
        if let Some(preset) = &preset {
            invocation.start_from(preset);
        }
        invocation.setup.take(arguments);
        for argument in &arguments.cache {
            invocation.apply(argument, &scripts)?;
        }
        Ok(invocation)
    }
}

impl Setup {
    /// The command line wins over a preset.
    fn take(&mut self, arguments: &Arguments) {
        self.generator = arguments.generator.clone().or(self.generator.take());
        self.platform = arguments.platform.clone().or(self.platform.take());
        self.toolset = arguments.toolset.clone().or(self.toolset.take());
        self.project_file = arguments.project_file.clone();
        self.fresh = arguments.fresh;
        self.once.extend_from_slice(&arguments.once);
        self.always.extend_from_slice(&arguments.always);
    }
}
