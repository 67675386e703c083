//! From ccmake's arguments to the trees to open and the requests to start with.
//!
//! Whatever the arguments do to the cache becomes a request, so it is checked like any edit and
//! applies once: no later configure puts it back over a newer value. The arguments themselves are
//! kept too, for CMake.

mod given;
mod pasted;
mod presets;
mod requests;
mod trees;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

pub use crate::cmake::presets::Preset;
use crate::cmake::{Arguments, Cache};
use crate::model::Requests;
pub use given::{Given, GivenPreset};
pub use pasted::Pasted;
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
    /// The variables of the environment that its toolchain file's path needs, and that are not set.
    pub unset_for_preset: Vec<String>,
    /// For the next configure only.
    pub given: Arc<Given>,
    /// Whether a configure repeats the earlier requests that the project overwrote in the cache.
    /// The interface does, as it shows them; a command gives CMake its arguments and nothing else.
    pub asks_again: bool,
    /// `configure --force`.
    pub forced: bool,
}

/// How to learn what a `-C` script does. The path is that of `--cmake`.
#[derive(Debug, Clone)]
pub enum Scripts {
    /// By reading it, which runs nothing.
    Read,
    /// By reading it, as far as that goes: a configure follows, and runs it.
    Preview(Option<PathBuf>),
    /// By running it with CMake, apart from any tree.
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
    /// What could not be worked out, or is likely not what was meant.
    pub warnings: Vec<String>,
}

impl Invocation {
    pub fn new(arguments: &Arguments, scripts: Scripts) -> Result<Self> {
        let trees = Trees::named_by(arguments)?;
        let (preset, note) = presets::chosen(arguments, &trees.source(), &scripts)?.unzip();
        let binary_dir = preset.as_ref().and_then(|preset| preset.binary_dir.clone());
        let mut invocation = trees.open(arguments, binary_dir)?;
        invocation.warnings.extend(note.flatten());
        if let Some(preset) = &preset {
            invocation.start_from(preset, arguments);
        }
        invocation.setup.take(arguments);
        for argument in &arguments.cache {
            invocation.apply(argument, &scripts)?;
        }
        let given = Arc::make_mut(&mut invocation.setup.given);
        (given.arguments, given.requests) = (arguments.cache.clone(), invocation.requests.clone());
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
