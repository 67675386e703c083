//! One opened project: its two trees, its setup, and what the build tree says of earlier runs.
//!
//! Opening runs none of the project's code and writes nothing.

pub(super) mod catalogue;
mod listfiles;
mod machine;
pub mod toolchain;
mod trials;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use anyhow::{Context, Result};

use crate::cmake::file_api::Changes;
use crate::cmake::presets::{Preset, Presets};
use crate::cmake::{Cache, Program};
use crate::files;
use crate::model::Requests;
use crate::project::invocation::{Invocation, Setup};
use crate::project::store::record::Choice;
use crate::project::store::state::{Failure, State};
use crate::project::store::{self, Store};
pub use machine::{Machine, Renewal};
pub use trials::{Missing, Trial, TrialError};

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
    /// What probes have found.
    pub machine: Arc<Machine>,
    /// The oldest first.
    pub trials: Vec<Arc<Trial>>,
    /// The next configure compares sources and flags, whatever that costs.
    pub compares: bool,
    /// Discovery takes longer, to answer what it could not for the present values alone.
    pub is_thorough: bool,
    /// What the last configure of this session changed in the build, if it succeeded.
    pub changes: Option<Arc<Changes>>,
    pub(super) on_disk: Option<Arc<Cache>>,
    pub(super) state: Arc<State>,
}

impl Project {
    /// The project, and the requests that its command line makes.
    pub fn open(
        invocation: Invocation,
        cmake: Option<PathBuf>,
        rules: Option<PathBuf>,
    ) -> Result<(Self, Requests)> {
        let Invocation { source, build, cache, setup, requests, .. } = invocation;
        let (on_disk, state, machine) = (cache.map(Arc::new), Arc::default(), Arc::default());
        let (compares, changes, trials) = Default::default();
        let mut project = Self {
            compares,
            is_thorough: false,
            changes,
            source,
            build,
            setup,
            cmake,
            rules,
            machine,
            trials,
            on_disk,
            state,
        };
        project.read_state()?;
        Ok((project, requests))
    }

    /// The cache that the next configure starts from: none in a new tree, or after `--fresh`.
    pub fn cache(&self) -> Option<&Cache> {
        self.on_disk.as_deref().filter(|_| !self.setup.fresh)
    }

    pub fn cache_file(&self) -> PathBuf {
        self.build.join(Cache::FILE_NAME)
    }

    pub(super) fn store(&self) -> Store<'_> {
        Store::of(&self.build)
    }

    pub fn program(&self) -> Result<Program> {
        Program::locate(self.cmake.as_deref(), self.on_disk.as_deref())
    }

    /// Reads the build tree again. True if the cache is not what it was.
    pub fn refresh(&mut self) -> Result<bool> {
        let cache = match self.store().cache() {
            Err(_) if self.setup.fresh => None,
            cache => cache?,
        };
        self.read_state()?;
        let changed = cache.as_ref().map(Cache::bytes) != self.on_disk.as_deref().map(Cache::bytes);
        if changed {
            self.on_disk = cache.map(Arc::new);
        }
        Ok(changed)
    }

    fn read_state(&mut self) -> Result<()> {
        self.state = Arc::new(self.tolerate(self.store().json(store::STATE))?);
        Ok(())
    }

    /// With `--force`, a file that only cmtui reads cannot keep CMake from running.
    pub(super) fn tolerate<T: Default>(&self, read: Result<T>) -> Result<T> {
        if self.setup.forced { Ok(read.unwrap_or_default()) } else { read }
    }

    /// Whether cmtui has seen who set the entries, and the top listfile is as it was then.
    pub fn is_familiar(&self) -> bool {
        let changed_at = files::modified(&self.source.join("CMakeLists.txt"));
        !self.state.record.defaults.is_empty() && changed_at <= self.succeeded_at()
    }

    /// A variable of the environment that a configure would have.
    pub(super) fn environment(&self, name: &str) -> Option<String> {
        let own = self.setup.environment.iter().rfind(|(other, _)| other == name);
        own.map(|(_, text)| text.clone()).or_else(|| std::env::var(name).ok())
    }

    /// The same, unless it is empty.
    pub(super) fn variable(&self, name: &str) -> Option<String> {
        self.environment(name).filter(|text| !text.trim().is_empty())
    }

    /// What makes the next configure start from a new cache, such as "the generator changes".
    pub fn reset_reason(&self, requests: &Requests) -> Option<String> {
        toolchain::reset_reason(self, requests)
    }

    /// The recorded choices that nothing else has changed since.
    pub(super) fn standing_choices(&self) -> impl Iterator<Item = (&str, &Choice)> {
        self.state.record.standing(self.cache())
    }

    pub(super) fn failure(&self) -> Option<&Failure> {
        self.state.failure_of(self.on_disk.as_deref())
    }

    pub fn last_configure_failed(&self) -> bool {
        self.failure().is_some()
    }

    /// When some configure succeeded, if perhaps with other values.
    pub(super) fn generated_at(&self) -> Option<SystemTime> {
        self.cache().and(files::modified(&self.build.join(store::GENERATED)))
    }

    /// When a configure succeeded and left the cache as it is now.
    pub fn succeeded_at(&self) -> Option<SystemTime> {
        let by_anyone =
            self.generated_at().filter(|&at| files::modified(&self.cache_file()) <= Some(at));
        self.state
            .succeeded_with(self.cache())
            .max(by_anyone)
            .filter(|_| !self.last_configure_failed())
    }

    /// The rule file that applies, whether or not it exists.
    pub fn rule_file(&self) -> PathBuf {
        self.rules.as_deref().map_or_else(|| self.source.join("cmtui.toml"), files::absolute)
    }

    pub fn has_choices(&self) -> bool {
        self.standing_choices().next().is_some()
    }

    /// Whether a first configure or a reset was cut short, so that the next one starts it again.
    pub fn is_unfinished(&self) -> bool {
        self.cache().is_some() && self.failure().is_some_and(|failure| failure.unfinished)
    }

    pub fn has_last_good_cache(&self) -> bool {
        self.state.failure.as_ref().is_some_and(|failure| failure.restorable)
    }

    /// The cache from before the configures that failed, if the last one did.
    pub fn last_good_cache(&self) -> Result<Option<Cache>> {
        if !self.last_configure_failed() {
            return Ok(None);
        }
        let cache = self.store().read(store::LAST_GOOD_CACHE)?.map(Cache::parse).transpose();
        let path = self.store().dir().join(store::LAST_GOOD_CACHE);
        cache.with_context(|| format!("cannot read {}", path.display()))
    }

    /// The output of the last configure that cmtui ran in this tree.
    pub fn last_log(&self) -> Option<String> {
        self.cache()?;
        Some(String::from_utf8_lossy(&self.store().read(store::LOG).ok()??).into_owned())
    }

    /// The setup, with the generator settings that only the cache holds.
    pub(super) fn effective_setup(&self) -> Setup {
        let mut setup = self.setup.clone();
        if self.generator() == self.cached_generator() {
            setup.platform = setup.platform.or(self.cached("CMAKE_GENERATOR_PLATFORM"));
            setup.toolset = setup.toolset.or(self.cached("CMAKE_GENERATOR_TOOLSET"));
        }
        let listfile = self.cached("CMAKE_LIST_FILE_NAME").filter(|name| name != "CMakeLists.txt");
        Setup {
            generator: self.generator(),
            project_file: setup.project_file.or(listfile),
            ..setup
        }
    }

    /// The same as `-G`, `-A` and `-T`.
    pub(super) fn generator_flags(&self) -> Vec<String> {
        let setup = self.effective_setup();
        let flags = [("-G", setup.generator), ("-A", setup.platform), ("-T", setup.toolset)];
        flags.into_iter().filter_map(|(flag, value)| Some(format!("{flag}{}", value?))).collect()
    }

    pub(super) fn cached(&self, name: &str) -> Option<String> {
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

    pub(super) fn cached_generator(&self) -> Option<String> {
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

    /// That preset, as its files have it now.
    pub(super) fn read_preset(&self) -> Option<Result<Preset>> {
        self.preset().map(|name| Presets::read(&self.source, None)?.get(name))
    }
}
