//! The files that make up a tree's presets, and the presets as each file defines them.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::document::Document;
use super::fields::{Fields, Kind};

pub struct Graph {
    pub source: PathBuf,
    pub files: Vec<File>,
    pub definitions: Vec<Definition>,
    pub by_name: FxHashMap<(Kind, String), usize>,
}

pub struct File {
    pub document: Document,
    pub version: u32,
    pub minimum_cmake: [u64; 3],
    /// The files whose presets this one may refer to: itself and all that it includes.
    pub reach: BTreeSet<usize>,
}

pub struct Definition {
    pub kind: Kind,
    pub name: String,
    pub fields: Fields,
    pub file: usize,
    pub span: Range<usize>,
}

impl Definition {
    pub fn is_hidden(&self) -> bool {
        self.fields.get("hidden") == Some(&Value::Bool(true))
    }
}

impl Graph {
    pub fn find(&self, kind: Kind, name: &str) -> Option<usize> {
        self.by_name.get(&(kind, name.to_owned())).copied()
    }

    /// The preset that `from` refers to, which must be in its own file or one that this includes.
    pub fn referred_to(&self, from: &Definition, kind: Kind, name: &str) -> Result<usize> {
        let error = |cause: &str| {
            let cause = format!("it refers to the {} preset \"{name}\", {cause}", kind.name());
            self.error_at(from, &format!("\"{name}\""), cause)
        };
        let index = self.find(kind, name).ok_or_else(|| error("which does not exist"))?;
        let is_reachable = self.files[from.file].reach.contains(&self.definitions[index].file);
        ensure!(is_reachable, error("which is in a file that this one does not include"));
        Ok(index)
    }

    pub fn error(&self, definition: &Definition, cause: impl Display) -> anyhow::Error {
        self.error_at(definition, "", cause)
    }

    /// An error on the line of `definition` that holds `text`, or else on its first.
    pub fn error_at(
        &self,
        definition: &Definition,
        text: &str,
        cause: impl Display,
    ) -> anyhow::Error {
        let document = &self.files[definition.file].document;
        let within = document.text[definition.span.clone()].find(text).unwrap_or(0);
        let cause = format!("preset \"{}\": {cause}", definition.name);
        document.error(definition.span.start + within, cause)
    }
}
