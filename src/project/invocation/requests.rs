//! `-D`, `-U` and `-C` as requests.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};

use super::{Invocation, Scripts};
use crate::cmake::{self, Cache, CacheArgument, Program};
use crate::model::{Origin, Request, ValueType};
use crate::{discover, files};

/// The request that `-D` or a preset makes, with a path in the form that CMake gives it.
pub fn definition(kind: Option<ValueType>, value: &str, origin: Origin) -> Request {
    let is_path = kind.is_some_and(ValueType::is_path);
    let value = if is_path { cmake::normalise_paths(value).into() } else { value.into() };
    // Without a type, CMake takes the entry's own away, so that its declaration acts anew.
    Request { value: Some(value), kind: kind.or(Some(ValueType::Uninitialized)), origin }
}

impl Invocation {
    pub(super) fn apply(&mut self, argument: &CacheArgument, scripts: &Scripts) -> Result<()> {
        match argument {
            CacheArgument::Define { name, kind, value, .. } => {
                self.requests.put(name, definition(*kind, value, Origin::User));
            }
            CacheArgument::Undefine(pattern) => self.undefine(pattern).context("-U")?,
            CacheArgument::Script(path) => {
                for (name, request) in self.script(&files::absolute(path), scripts)? {
                    self.requests.put(&name, request);
                }
            }
        }
        Ok(())
    }

    fn undefine(&mut self, pattern: &str) -> Result<()> {
        let glob = cmake::glob(pattern)?;
        let requested = self.requests.iter().map(|(name, _)| name.to_owned());
        for name in requested.filter(|name| glob.is_match(name)).collect::<Vec<_>>() {
            self.requests.withdraw(&name);
        }
        for entry in self.cache.iter().flat_map(Cache::entries) {
            if entry.kind() != ValueType::Static && glob.is_match(&entry.name()) {
                self.requests.put(&entry.name(), Request::remove());
            }
        }
        Ok(())
    }

    fn script(&mut self, path: &Path, scripts: &Scripts) -> Result<Vec<(String, Request)>> {
        ensure!(path.is_file(), "-C: there is no file {}", path.display());
        let cache = self.cache_so_far();
        if let Scripts::Run(given) = scripts {
            let program = Program::locate(given.as_deref(), self.cache.as_ref())?;
            return cmake::script::evaluate(&program, path, (&self.source, &self.build), &cache);
        }
        let cached =
            |name: &str| cache.get(name).map(|entry| (entry.kind(), entry.value().into_owned()));
        let read = discover::initial_cache(path, &self.source, &self.build, &cached);
        let is_preview = matches!(scripts, Scripts::Preview(_));
        let is_whole = read.as_ref().is_ok_and(|read| read.undecided.is_empty());
        Arc::make_mut(&mut self.setup.given).is_uncertain |= !is_whole;
        let read = if is_preview { read.unwrap_or_default() } else { read? };
        if !is_whole && !is_preview {
            let (script, names) = (path.display(), read.undecided.join(", "));
            self.warnings.push(format!("only running {script} can tell what it does to {names}"));
        }
        let requests = read
            .entries
            .into_iter()
            .map(|entry| (entry.name, definition(Some(entry.kind), &entry.value, Origin::User)));
        Ok(requests.collect())
    }

    /// The cache as a script at this point of the command line would find it.
    fn cache_so_far(&self) -> Cache {
        let mut cache = self.cache.clone().unwrap_or_default();
        for (name, request) in self.requests.iter() {
            match &request.value {
                // A value that cannot be stored is reported with the other invalid values.
                Some(value) => drop(cache.set(name, request.kind, value)),
                None => cache.remove(name),
            }
        }
        cache
    }
}
