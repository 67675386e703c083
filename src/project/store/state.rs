//! What cmtui remembers about a build tree, in `<build>/.cmtui/state.json`.
//!
//! Plain CMake may change the cache at any time, so each part counts only while the cache agrees.

use std::collections::BTreeMap;
use std::time::SystemTime;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::Versioned;
use super::record::Record;
use crate::cmake::Cache;
use crate::files;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    version: u32,
    pub preset: Option<String>,
    #[serde(flatten)]
    pub record: Record,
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

/// The last configure did not succeed.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Failure {
    /// The fingerprint of the cache that it left.
    pub cache: u64,
    /// Whether the tree was reset since the last good cache was kept.
    pub reset: bool,
    /// Whether there is a last good cache.
    pub restorable: bool,
    /// Whether CMake never saved a cache, so that the one there is cmtui's own.
    #[serde(default)]
    pub unfinished: bool,
}

impl Versioned for State {
    const NEWEST: u32 = 1;
    const HOLDS: &str = "the record of who set each value";

    fn version(&self) -> u32 {
        self.version
    }
}

impl State {
    pub fn bytes(&self) -> Result<Vec<u8>> {
        Ok(serde_json::to_vec_pretty(&Self { version: Self::NEWEST, ..self.clone() })?)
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

pub fn fingerprint(cache: Option<&Cache>) -> u64 {
    files::digest(cache.map(Cache::bytes).unwrap_or_default().iter())
}
