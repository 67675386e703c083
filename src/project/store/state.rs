//! What cmtui remembers about a build tree, in `<build>/.cmtui/state.json`.
//!
//! Plain CMake may change the cache at any time, so each part counts only while the cache agrees.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::record::Record;
use crate::cmake::Cache;
use crate::files;

const VERSION: u32 = 1;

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

impl State {
    /// `path` is for messages.
    pub fn parse(bytes: &[u8], path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let damaged = || {
            format!(
                "{} is damaged; deleting it loses only the record of who set each value",
                path.display()
            )
        };
        let text = files::decode_text(bytes).with_context(damaged)?;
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

    pub fn bytes(&self) -> Result<Vec<u8>> {
        Ok(serde_json::to_vec_pretty(&Self { version: VERSION, ..self.clone() })?)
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
