//! The shape of a rule file, with the positions of its parts.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use serde::Deserialize;
use toml::Spanned;

use crate::files;
use crate::model::{Location, Value, ValueType};

const VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RuleFile {
    version: Option<u32>,
    #[serde(default)]
    pub group: Vec<Group>,
    #[serde(default)]
    pub option: BTreeMap<String, Described>,
    #[serde(default)]
    pub rule: Vec<Spanned<Stated>>,
    #[serde(default)]
    pub plugin: Vec<Plugin>,
}

/// For each level that it has, the values that ask for it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plugin {
    pub name: Spanned<String>,
    #[serde(default, rename = "static")]
    pub built_in: Terms,
    #[serde(default)]
    pub dynamic: Terms,
    #[serde(default)]
    pub no: Terms,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Group {
    pub name: Spanned<String>,
    pub options: Vec<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Described {
    pub help: Option<String>,
    pub choices: Option<Vec<Spanned<toml::Value>>>,
    #[serde(rename = "type")]
    pub kind: Option<Kind>,
    pub advanced: Option<bool>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Kind {
    Bool,
    String,
    Path,
    FilePath,
}

impl From<Kind> for ValueType {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Bool => Self::Bool,
            Kind::String => Self::String,
            Kind::Path => Self::Path,
            Kind::FilePath => Self::FilePath,
        }
    }
}

/// Options' names, each with a value, a list of values or `{ not = ... }`.
pub type Terms = BTreeMap<String, Spanned<toml::Value>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stated {
    #[serde(default)]
    pub when: Terms,
    #[serde(default)]
    pub requires: Terms,
    #[serde(default)]
    pub conflicts: Terms,
    pub message: Option<String>,
}

/// Turns positions in the file into lines.
pub struct Source<'a> {
    source_dir: &'a Path,
    path: &'a Path,
    line_ends: Vec<usize>,
}

impl<'a> Source<'a> {
    pub fn parse(source_dir: &'a Path, path: &'a Path, text: &str) -> Result<(Self, RuleFile)> {
        let line_ends = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
        let source = Self { source_dir, path, line_ends };
        let file: RuleFile = files::parse_versioned_toml(path, text, VERSION)?;
        ensure!(
            file.version.is_some(),
            source.error(0..0, format!("the file must begin with `version = {VERSION}`"))
        );
        Ok((source, file))
    }

    fn line(&self, span: Range<usize>) -> u32 {
        self.line_ends.partition_point(|&end| end < span.start) as u32 + 1
    }

    pub fn location(&self, span: Range<usize>) -> Location {
        Location::new(self.source_dir, self.path, self.line(span))
    }

    pub fn place(&self, span: Range<usize>) -> String {
        format!("{}:{}", self.path.display(), self.line(span))
    }

    pub fn error(&self, span: Range<usize>, cause: impl Display) -> anyhow::Error {
        anyhow!("{}: {cause}", self.place(span))
    }

    /// One value as CMake spells it.
    pub fn text(&self, span: Range<usize>, value: &toml::Value) -> Result<Value> {
        match value {
            toml::Value::Boolean(on) => Ok(Value::from_bool(*on)),
            toml::Value::Integer(number) => Ok(number.to_string().into()),
            toml::Value::String(text) if !text.contains(['\n', '\0']) => Ok(text.as_str().into()),
            _ => {
                Err(self
                    .error(span, "expected true, false, a whole number or a string of one line"))
            }
        }
    }
}
