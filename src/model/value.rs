//! Values as CMake sees them: text, read as a truth value or a list on demand.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// The text of a CMake variable. Cloning is cheap.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Value(Arc<str>);

impl Value {
    /// A path as CMake writes it: with forward slashes on every platform.
    pub fn from_path(path: &std::path::Path) -> Self {
        let text = path.to_string_lossy();
        if cfg!(windows) { text.replace('\\', "/").into() } else { (*text).into() }
    }

    pub fn from_bool(on: bool) -> Self {
        if on { "ON" } else { "OFF" }.into()
    }

    /// What `if(VARIABLE)` makes of this text: true unless it is one of the false constants.
    pub fn is_true(text: &str) -> bool {
        const FALSE: [&str; 7] = ["", "0", "OFF", "NO", "FALSE", "N", "IGNORE"];
        !(FALSE.iter().any(|word| text.eq_ignore_ascii_case(word)) || Self::is_not_found(text))
    }

    pub fn is_not_found(text: &str) -> bool {
        text == "NOTFOUND" || text.ends_with("-NOTFOUND")
    }

    /// The meaning of one of CMake's named constants, or `None` for any other text.
    pub fn as_constant(text: &str) -> Option<bool> {
        const TRUE: [&str; 5] = ["1", "ON", "YES", "TRUE", "Y"];
        if TRUE.iter().any(|word| text.eq_ignore_ascii_case(word)) {
            Some(true)
        } else {
            (!Self::is_true(text)).then_some(false)
        }
    }
}

impl Deref for Value {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self(text.into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}

/// The type of a cache entry.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ValueType {
    Bool,
    String,
    Path,
    FilePath,
    /// Given with `-DNAME=value`, and not declared by the project so far.
    Uninitialized,
    Internal,
    Static,
}

impl ValueType {
    const ALL: [Self; 7] = [
        Self::Bool,
        Self::String,
        Self::Path,
        Self::FilePath,
        Self::Uninitialized,
        Self::Internal,
        Self::Static,
    ];

    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.as_str() == name)
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Bool => "BOOL",
            Self::String => "STRING",
            Self::Path => "PATH",
            Self::FilePath => "FILEPATH",
            Self::Uninitialized => "UNINITIALIZED",
            Self::Internal => "INTERNAL",
            Self::Static => "STATIC",
        }
    }

    pub fn is_path(self) -> bool {
        matches!(self, Self::Path | Self::FilePath)
    }

    /// Whether entries of this type are bookkeeping rather than something for users to edit.
    pub fn is_hidden(self) -> bool {
        matches!(self, Self::Internal | Self::Static)
    }

    /// The text as it is shown and compared: a BOOL is `ON` or `OFF`, however it is spelled.
    pub fn canonical(self, text: &str) -> &str {
        match self {
            Self::Bool if Value::is_true(text) => "ON",
            Self::Bool => "OFF",
            _ => text,
        }
    }
}
