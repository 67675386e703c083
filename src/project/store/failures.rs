//! What is remembered of configures that failed, in `<build>/.cmtui/failures.json`.
//!
//! It is kept in a form that outlasts the model: places and names.

use std::time::SystemTime;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::{Store, Versioned};
use crate::files;
use crate::model::{Edits, Location, Value};

const FILE: &str = "failures.json";

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Failures {
    version: u32,
    /// The oldest first.
    #[serde(rename = "failures")]
    pub combinations: Vec<Combination>,
    /// The last configure, if it failed: once for the tree as it was, and once as it was left.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attempts: Vec<Attempt>,
}

/// A run of CMake that failed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Attempt {
    /// The fingerprint of the cache, the generator and the preset that it started from.
    pub start: u64,
    pub edits: Edits,
    pub at: SystemTime,
    /// The places of the ways to fail that it got past.
    pub passed: Vec<Location>,
}

/// The error is expected again while the project reaches `path` and `settings` are as they were.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Combination {
    pub message: String,
    pub location: Option<Location>,
    /// The frames of the call stack that options decide on.
    pub path: Vec<Location>,
    /// The values that led along the path. Discovery keeps the conditions of lines only for the
    /// values that last failed, so at other times these stand in for them.
    pub along: Vec<Setting>,
    pub settings: Vec<Setting>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    pub name: String,
    pub value: Value,
    /// A value that is known or likely to do better.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub instead: Option<Value>,
}

impl Versioned for Failures {
    const NEWEST: u32 = 1;
    const HOLDS: &str = "the memory of failed configures";

    fn version(&self) -> u32 {
        self.version
    }
}

impl Failures {
    pub fn read(store: Store) -> Result<Self> {
        store.json(FILE)
    }

    pub fn write(self, store: Store) -> Result<()> {
        store.write(FILE, &serde_json::to_vec_pretty(&Self { version: Self::NEWEST, ..self })?)
    }

    pub fn written_at(store: Store) -> Option<SystemTime> {
        files::modified(&store.dir().join(FILE))
    }
}
