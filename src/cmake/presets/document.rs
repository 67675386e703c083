//! One presets file as text, and as JSON with positions.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use jsonc_parser::ast::{Object, Value};
use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions, parse_to_ast};

use crate::files;

const SIZE_LIMIT: u64 = 16 << 20;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Strict JSON, but for comments, which CMake took before version 4.
const SYNTAX: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_loose_object_property_names: false,
    allow_trailing_commas: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: false,
    allow_extended_string_escapes: false,
};

#[derive(Debug, Clone)]
pub struct Document {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// `bytes` with blanks for a byte-order mark and `?` for each byte that is not UTF-8, so that
    /// an offset means the same in both.
    pub(super) text: String,
}

impl Document {
    pub fn read(path: &Path) -> Result<Option<Self>> {
        Ok(files::read(path, SIZE_LIMIT)?.map(|bytes| Self::new(path, bytes)))
    }

    pub fn new(path: &Path, bytes: Vec<u8>) -> Self {
        let body = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes);
        let mut text = " ".repeat(bytes.len() - body.len());
        for chunk in body.utf8_chunks() {
            text += chunk.valid();
            text.extend(chunk.invalid().iter().map(|_| '?'));
        }
        Self { path: path.to_owned(), bytes, text }
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    pub(super) fn root(&self) -> Result<Object<'_>> {
        let is_wide = self.bytes.iter().take(4).any(|&byte| byte == 0);
        ensure!(!is_wide, self.error(0, "it is UTF-16 or binary, and CMake reads only UTF-8"));
        let parsed =
            parse_to_ast(&self.text, &CollectOptions::default(), &SYNTAX).map_err(|error| {
                self.error(error.range().start, format!("invalid JSON: {}", error.kind()))
            })?;
        match parsed.value {
            Some(Value::Object(root)) => Ok(root),
            Some(other) => Err(self.error(other.start(), "expected a JSON object")),
            None => Err(self.error(0, "the file is empty, which CMake does not allow")),
        }
    }

    /// The first byte of `range` that is not UTF-8.
    pub(super) fn first_invalid(&self, range: std::ops::Range<usize>) -> Option<usize> {
        let error = str::from_utf8(&self.bytes[range.clone()]).err()?;
        Some(range.start + error.valid_up_to())
    }

    pub(super) fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.path.display(), files::line_at(&self.bytes, offset))
    }

    pub(super) fn error(&self, offset: usize, cause: impl Display) -> anyhow::Error {
        anyhow!("{}: {cause}", self.place(offset))
    }
}
