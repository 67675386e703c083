//! What cmtui remembers about a build tree, in `<build>/.cmtui/state.json`.
//!
//! The cache says neither who set a value nor what its default was. Plain CMake may change the
//! cache at any time, so each record here counts only while the cache still agrees with it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::cmake::Cache;
use crate::files;
use crate::model::{Origin, Value};

const VERSION: u32 = 1;
const FILE: &str = "state.json";
pub const SIZE_LIMIT: u64 = 256 << 20;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    version: u32,
    pub preset: Option<String>,
    pub choices: BTreeMap<String, Choice>,
    /// The value with which CMake created each entry that nobody had asked for.
    pub defaults: BTreeMap<String, Value>,
    /// `cmake --help-policy` for each of CMake's policies that has warned.
    pub policy_help: BTreeMap<String, String>,
    pub failure: Option<Failure>,
    success: Option<Success>,
}

/// The last configure succeeded.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Success {
    /// The fingerprint of the cache that it left.
    cache: u64,
    at: SystemTime,
}

/// A request that has been written to the cache.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    /// `None` where a rule file forced an option that had no value of its own.
    pub value: Option<Value>,
    pub origin: Option<Origin>,
    /// What the cache held afterwards. It differs from `value` where a rule displaced the request.
    pub stored: Value,
    /// Whether CMake changed the entry from what cmtui had written.
    #[serde(default)]
    pub overridden: bool,
}

/// The last configure did not succeed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Failure {
    /// The fingerprint of the cache that it left.
    pub cache: u64,
    /// Whether the tree was reset since the last good cache was kept.
    pub reset: bool,
    /// Whether there is a last good cache.
    pub restorable: bool,
}

impl State {
    pub fn dir(build: &Path) -> PathBuf {
        build.join(".cmtui")
    }

    pub fn read(build: &Path) -> Result<Self> {
        Self::read_file(&Self::dir(build).join(FILE))
    }

    pub fn read_file(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let Some(bytes) = files::read(path, SIZE_LIMIT)? else { return Ok(Self::default()) };
        let damaged = || {
            format!(
                "{} is damaged; deleting it loses only the record of who set each value",
                path.display()
            )
        };
        let text = files::decode_text(&bytes).with_context(damaged)?;
        let state = serde_json::from_str::<Self>(&text);
        let version = match &state {
            Ok(state) => state.version,
            Err(_) => serde_json::from_str::<Header>(&text).with_context(damaged)?.version,
        };
        ensure!(
            version <= VERSION,
            "{} has format version {version}, from a newer cmtui; this one reads up to {VERSION}",
            path.display()
        );
        state.with_context(damaged)
    }

    pub fn write(&mut self, build: &Path) -> Result<()> {
        self.write_file(&Self::dir(build).join(FILE))
    }

    pub fn write_file(&mut self, path: &Path) -> Result<()> {
        self.version = VERSION;
        let bytes = serde_json::to_vec_pretty(self)?;
        if files::read(path, SIZE_LIMIT)?.is_some_and(|old| old == bytes) {
            return Ok(());
        }
        files::replace(path, &bytes)
    }

    /// `cache` is what a configure has just left, if it succeeded.
    pub fn note_success(&mut self, cache: Option<&Cache>) {
        self.success = cache.map(|_| Success { cache: fingerprint(cache), at: SystemTime::now() });
    }

    /// When a configure succeeded and left this very cache.
    pub fn succeeded_with(&self, cache: Option<&Cache>) -> Option<SystemTime> {
        Some(self.success.as_ref().filter(|success| success.cache == fingerprint(cache))?.at)
    }

    /// The failure, while the cache is still the one that it left.
    pub fn failure_of(&self, cache: Option<&Cache>) -> Option<&Failure> {
        self.failure.as_ref().filter(|failure| failure.cache == fingerprint(cache))
    }
}

/// FNV-1a. Unlike the standard hashers, it gives the same answer in every release.
pub fn fingerprint(cache: Option<&Cache>) -> u64 {
    let bytes = cache.map(Cache::bytes).unwrap_or_default();
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}
