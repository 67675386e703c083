//! cmtui's own files in a build tree, in `<build>/.cmtui`.
//!
//! They hold what the cache holds, so each is as readable as the cache and no more. They belong to
//! the owner of the build tree even if root wrote them.

pub mod failures;
pub mod record;
pub mod state;

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::cmake::Cache;
use crate::files;

pub const STATE: &str = "state.json";
pub const LOG: &str = "last-configure.log";
pub const LAST_GOOD_CACHE: &str = "last-good-cache.txt";
pub const LAST_GOOD_STATE: &str = "last-good-state.json";
/// What a new cache starts with, kept until CMake has saved a whole one.
pub const FIRST_CACHE: &str = "first-cache.txt";
/// Every generator writes this anew, and only once the configure has succeeded.
pub const GENERATED: &str = "CMakeFiles/TargetDirectories.txt";
/// From releases that traced a configure.
const OBSOLETE: [&str; 2] = ["digest.json", "trace.json"];
const SIZE_LIMIT: u64 = 256 << 20;

/// What a JSON file with a top-level `version` holds. docs/formats.md describes each.
pub trait Versioned: DeserializeOwned + Default {
    const NEWEST: u32;
    /// What is lost with the file.
    const HOLDS: &str;

    fn version(&self) -> u32;
}

#[derive(Clone, Copy)]
pub struct Store<'a> {
    build: &'a Path,
}

/// Held while writing, so that two cmtuis take turns. The system frees it if we are killed.
pub struct Lock {
    _file: File,
}

impl<'a> Store<'a> {
    pub fn of(build: &'a Path) -> Self {
        Self { build }
    }

    /// Not under CMakeFiles, which CMake deletes on a reset.
    pub fn dir(self) -> PathBuf {
        self.build.join(".cmtui")
    }

    /// A file that another user keeps private counts as missing.
    pub fn read(self, name: &str) -> Result<Option<Vec<u8>>> {
        let is_private = |error: &io::Error| error.kind() == ErrorKind::PermissionDenied;
        match files::read(&self.dir().join(name), SIZE_LIMIT) {
            Err(error) if error.downcast_ref().is_some_and(is_private) => Ok(None),
            read => read,
        }
    }

    pub fn write(self, name: &str, bytes: &[u8]) -> Result<()> {
        files::replace_like(&self.dir().join(name), bytes, &self.build.join(Cache::FILE_NAME))
    }

    /// Spares the disk where the file's time means nothing.
    pub fn update(self, name: &str, bytes: &[u8]) -> Result<()> {
        if self.read(name)?.as_deref() == Some(bytes) { Ok(()) } else { self.write(name, bytes) }
    }

    pub fn remove(self, name: &str) {
        _ = fs::remove_file(self.dir().join(name));
    }

    /// One of the JSON files. One that is missing holds nothing.
    pub fn json<T: Versioned>(self, name: &str) -> Result<T> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let Some(bytes) = self.read(name)? else { return Ok(T::default()) };
        let path = self.dir().join(name);
        let damaged =
            || format!("{} is damaged; deleting it loses only {}", path.display(), T::HOLDS);
        let text = files::decode_text(&bytes).with_context(damaged)?;
        let contents = serde_json::from_str::<T>(&text);
        let version = match &contents {
            Ok(contents) => contents.version(),
            Err(_) => serde_json::from_str::<Header>(&text).with_context(damaged)?.version,
        };
        ensure!(
            version <= T::NEWEST,
            "{} has format version {version}, from a newer cmtui; this one reads up to {}",
            path.display(),
            T::NEWEST
        );
        contents.with_context(damaged)
    }

    /// The tree's cache. If a first configure or a reset was cut short before CMake had saved a
    /// whole one, it is the one that the run was to start from.
    pub fn cache(self) -> Result<Option<Cache>> {
        let real = Cache::read(self.build);
        let is_pending = match &real {
            Ok(Some(cache)) if cache.is_whole() => false,
            // A full disk leaves a cache that is empty or cut short, and lets CMake go on.
            Ok(Some(cache)) if cache.get("CMAKE_HOME_DIRECTORY").is_none() => true,
            Err(_) => true,
            // Plain CMake may have finished the job since, and the user removed its cache.
            Ok(_) => {
                let generated = self.build.join(GENERATED);
                generated.metadata().is_ok_and(|file| file.len() == 0)
                    || files::modified(&self.dir().join(FIRST_CACHE)) > files::modified(&generated)
            }
        };
        let first = if is_pending { self.read(FIRST_CACHE)? } else { None };
        let Some(first) = first else { return real };
        Cache::parse(first).map(Some).with_context(|| {
            let path = self.dir().join(FIRST_CACHE);
            format!(
                "{} is damaged; deleting it loses the choices of a run that was cut short",
                path.display()
            )
        })
    }

    /// Also makes the directory, and brings what is in it up to date.
    pub fn lock(self) -> Result<Lock> {
        let (dir, path) = (self.dir(), self.dir().join("lock"));
        let open = || {
            fs::create_dir_all(self.build)?;
            files::create_dir_like_parent(&dir)?;
            // Windows cannot lock a file that is open only for appending.
            let file = File::options().create(true).read(true).append(true).open(&path);
            // Another user's lock file can be locked without the right to write it.
            file.or_else(|error| File::open(&path).map_err(|_| error))
        };
        let file = open().with_context(|| format!("cannot write to {}", dir.display()))?;
        // Some network file systems have no locks. That is no reason to refuse to work there.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!(
                "another cmtui is configuring {}; try again when it is done",
                self.build.display()
            );
        }
        files::give_to_owner_of(&path, &dir);
        OBSOLETE.into_iter().for_each(|name| self.remove(name));
        for entry in fs::read_dir(&dir).into_iter().flatten().flatten() {
            if entry.path() != path {
                files::restrict_like(&entry.path(), &self.build.join(Cache::FILE_NAME));
            }
        }
        Ok(Lock { _file: file })
    }
}
