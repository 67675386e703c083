//! Putting requests into the cache file, and keeping the last good one.
//!
//! Edits go into the file rather than through `-D`, which would replace an entry's help for good.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use crate::cmake::Cache;
use crate::files;
use crate::model::{Effect, Origin, Request, Requests, Stage, Value, ValueType};
use crate::project::load::declared;
use crate::project::store::state::{Choice, Failure, SIZE_LIMIT, State, fingerprint};
use crate::project::{Depth, Project};
use crate::resolver::{Resolution, resolve};

const LAST_GOOD_CACHE: &str = "last-good-cache.txt";
const LAST_GOOD_STATE: &str = "last-good-state.json";

/// Held while writing, so that two cmtuis take turns. The system frees it if we are killed.
pub struct Lock {
    _file: File,
}

/// What [`Project::apply`] put on disk.
pub struct Written {
    pub cache: Cache,
    /// Whether the tree has been reset since it last configured.
    pub reset: bool,
}

impl Project {
    /// Writes the edits to the cache without running CMake.
    pub fn write(&mut self, resolution: &Resolution) -> Result<()> {
        let _lock = self.lock()?;
        let resolution = self.up_to_date(resolution)?;
        let reset = self.reset_reason(resolution.requests()).is_some();
        let failed = self.last_configure_failed();
        let mut written = self.apply(&resolution, reset)?;
        // With no configure to follow, only the cache can carry these to the next run.
        let settings = [
            ("CMAKE_HOME_DIRECTORY", Some(self.source.to_string_lossy().into_owned())),
            ("CMAKE_GENERATOR", self.setup.generator.clone()),
            ("CMAKE_GENERATOR_PLATFORM", self.setup.platform.clone()),
            ("CMAKE_GENERATOR_TOOLSET", self.setup.toolset.clone()),
        ];
        for (name, value) in settings {
            if let (Some(value), None) = (value, written.cache.get(name)) {
                written.cache.set(name, Some(ValueType::Internal), &value)?;
            }
        }
        self.replace_cache(&written.cache)?;
        self.record_failure(failed.then_some(written.reset))
    }

    pub fn lock(&self) -> Result<Lock> {
        let dir = self.state_dir();
        let file = fs::create_dir_all(&dir)
            .and_then(|()| File::options().create(true).append(true).open(dir.join("lock")))
            .with_context(|| format!("cannot write to the build tree {}", self.build.display()))?;
        // Some network file systems have no locks. That is no reason to refuse to work there.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!(
                "another cmtui is configuring {}; try again when it is done",
                self.build.display()
            );
        }
        Ok(Lock { _file: file })
    }

    /// The same requests, on top of whatever is on disk now.
    pub fn up_to_date(&mut self, resolution: &Resolution) -> Result<Resolution> {
        if !self.refresh()? {
            return Ok(resolution.clone());
        }
        let requests = resolution.requests();
        Ok(resolve(&self.load(requests, Depth::Full)?.model, requests))
    }

    /// Writes the cache, or with `reset` a new one that holds the user's choices.
    pub fn apply(&mut self, resolution: &Resolution, reset: bool) -> Result<Written> {
        let mut state = State::clone(&self.state);
        state.preset = self.preset().map(str::to_owned);
        state.choices =
            self.standing_choices().map(|(name, c)| (name.to_owned(), c.clone())).collect();
        let mut cache = self.cache().filter(|_| !reset).cloned().unwrap_or_default();
        if cache.len() == 0 {
            state.choices.clear();
            state.defaults.clear();
        }
        let requests = if reset { self.carried_over(resolution) } else { self.pending(resolution) };
        for (name, request) in requests.iter() {
            put(&mut cache, &mut state, name, request)?;
        }
        force_by_rule_file(&mut cache, &mut state, resolution)?;
        if let Some(old) = self.cache().filter(|_| reset) {
            cache.respell_as(old)?;
        }

        let wipe = reset || self.setup.fresh;
        if wipe && self.generator() != self.cached_generator() {
            self.check_generator()?;
        }
        let earlier = self.state.failure_of(self.on_disk.as_deref()).map(|failure| failure.reset);
        if earlier.is_none() {
            self.keep_last_good()?;
        }
        if reset {
            self.pin_generator();
        }
        self.replace_cache(&cache)?;
        self.setup.fresh = false;
        if wipe {
            self.forget_compilers()?;
        }
        state.write(&self.build)?;
        self.state = Arc::new(state);
        Ok(Written { cache, reset: wipe || earlier == Some(true) })
    }

    /// The earlier requests that a rule displaced from the cache, then the edits.
    fn pending(&self, resolution: &Resolution) -> Requests {
        let model = resolution.model();
        let mut requests = Requests::default();
        for (name, choice) in self.standing_choices() {
            let saved = model.find(name).and_then(|id| model.option(id).saved.as_ref());
            let displaced = choice.value.as_ref() != Some(&choice.stored);
            if displaced && saved.map(|saved| &saved.value) == choice.value.as_ref() {
                let origin = choice.origin.clone().unwrap_or(Origin::Default);
                requests.put(name, Request { value: choice.value.clone(), kind: None, origin });
            }
        }
        resolution.requests().iter().for_each(|(name, edit)| requests.put(name, edit.clone()));
        requests
    }

    pub fn replace_cache(&mut self, cache: &Cache) -> Result<()> {
        let old = self.on_disk.as_deref().map(Cache::bytes).unwrap_or_default();
        // With `--fresh`, the file may hold something that could not be read.
        if self.setup.fresh || cache.bytes() != old {
            files::replace(&self.cache_file(), &cache.bytes())?;
            self.on_disk = Some(Arc::new(cache.clone()));
        }
        Ok(())
    }

    /// What `cmake --fresh` removes besides the cache.
    fn forget_compilers(&self) -> Result<()> {
        let dir = self.build.join("CMakeFiles");
        match fs::remove_dir_all(&dir) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            result => result.with_context(|| format!("cannot remove {}", dir.display())),
        }
    }

    /// `reset` is `None` after a success.
    pub fn record_failure(&mut self, reset: Option<bool>) -> Result<()> {
        let cache = fingerprint(self.on_disk.as_deref());
        let restorable = self.state_dir().join(LAST_GOOD_CACHE).is_file();
        let state = Arc::make_mut(&mut self.state);
        state.failure = reset.map(|reset| Failure { cache, reset, restorable });
        state.write(&self.build)
    }

    pub fn last_configure_failed(&self) -> bool {
        self.state.failure_of(self.on_disk.as_deref()).is_some()
    }

    fn keep_last_good(&self) -> Result<()> {
        let path = self.state_dir().join(LAST_GOOD_CACHE);
        let configured = |cache: &&Cache| cache.get("CMAKE_CACHEFILE_DIR").is_some();
        match self.on_disk.as_deref().filter(configured) {
            Some(cache) if files::read(&path, SIZE_LIMIT)?.as_deref() != Some(&cache.bytes()) => {
                State::clone(&self.state).write_file(&self.state_dir().join(LAST_GOOD_STATE))?;
                files::replace(&path, &cache.bytes())
            }
            _ => Ok(()),
        }
    }

    pub fn has_last_good_cache(&self) -> bool {
        self.state.failure.as_ref().is_some_and(|failure| failure.restorable)
    }

    /// The cache from before the configures that failed, if the last one did.
    pub fn last_good_cache(&self) -> Result<Option<Cache>> {
        if !self.last_configure_failed() {
            return Ok(None);
        }
        let path = self.state_dir().join(LAST_GOOD_CACHE);
        let cache = files::read(&path, SIZE_LIMIT)?.map(Cache::parse).transpose();
        cache.with_context(|| format!("cannot read {}", path.display()))
    }

    /// Puts the last good cache back in place of what a failed or cancelled configure left.
    pub fn restore(&mut self) -> Result<()> {
        let _lock = self.lock()?;
        self.refresh()?;
        let Some(cache) = self.last_good_cache()? else {
            bail!(
                "there is no earlier cache to restore: no configure has failed since the last good one"
            );
        };
        let mut state = State::read_file(&self.state_dir().join(LAST_GOOD_STATE))?;
        if self.state.failure.as_ref().is_some_and(|failure| failure.reset) {
            self.forget_compilers()?;
            (self.setup.generator, self.setup.platform, self.setup.toolset) = (None, None, None);
        }
        self.replace_cache(&cache)?;
        state.failure = None;
        state.write(&self.build)?;
        self.state = Arc::new(state);
        Ok(())
    }
}

fn put(cache: &mut Cache, state: &mut State, name: &str, request: &Request) -> Result<()> {
    state.choices.remove(name);
    match &request.value {
        Some(value) => {
            cache.set(name, request.kind, value)?;
            let (origin, stored) = (Some(request.origin.clone()), value.clone());
            let choice = Choice { value: Some(value.clone()), origin, stored, overridden: false };
            state.choices.insert(name.to_owned(), choice);
        }
        None => cache.remove(name),
    }
    declared::record_edit(cache, name);
    Ok(())
}

/// The project knows nothing of a rule file, so its forced values must go into the cache.
fn force_by_rule_file(cache: &mut Cache, state: &mut State, resolution: &Resolution) -> Result<()> {
    let model = resolution.model();
    for (_, rule) in model.rules() {
        let Effect::Require { option, stage: Stage::Given, .. } = rule.effect else { continue };
        let Some(forced) = resolution.text_at(option, Stage::Given) else { continue };
        let name = model.name(option);
        let asked: Option<Value> = cache.value(name).map(|value| (*value).into());
        if asked.as_ref() != Some(&forced) {
            put(cache, state, name, &Request::set(forced.clone()))?;
            let origin = resolution.origin(option);
            let choice = Choice { value: asked, origin, stored: forced, overridden: false };
            state.choices.insert(name.to_owned(), choice);
        }
    }
    Ok(())
}
