//! The commands that are pure functions of plain text.

mod cmake_path;
pub mod expressions;
mod glob;
pub mod headings;
mod json;
mod lines;
mod list;
mod math;
pub mod outputs;
pub mod parts;
pub mod path;
pub mod references;
mod regex;
mod string;
mod words;

use rustc_hash::FxHashMap;

use crate::model::Pattern;
pub use cmake_path::{cmake_path, path_equal};
pub use glob::{Recursion, glob};
pub use lines::strings;
pub use list::edit_list;
pub use math::math;
pub use outputs::path_output;
pub use string::{at_references_spelled_out, string, string_output};
pub use words::separate;

#[derive(Debug, PartialEq, Eq)]
pub enum NoResult {
    /// CMake stops with an error.
    Invalid(&'static str),
    /// Only a configure can tell the result.
    Unknown,
    /// A subcommand or a keyword that is not modelled, if CMake has it at all.
    Unrecognised,
}

pub type Computed = Result<String, NoResult>;

pub const WRONG_COUNT: NoResult = NoResult::Invalid("it has the wrong number of arguments");

/// Compiled expressions, and what the latest one captured.
#[derive(Default)]
pub struct Patterns {
    compiled: FxHashMap<Box<str>, Option<Pattern>>,
    pub captured: Option<Vec<String>>,
    /// CMP0186 is NEW: in repeated searches, `^` matches only at the very start.
    pub anchors_once: bool,
    /// This CMake goes on after a match of no text, where older ones stop with an error.
    pub allows_empty_matches: bool,
}

impl Patterns {
    pub fn get(&mut self, source: &str) -> Option<&Pattern> {
        const MOST_KEPT: usize = 2000;
        if !self.compiled.contains_key(source) {
            if self.compiled.len() == MOST_KEPT {
                self.compiled.clear();
            }
            self.compiled.insert(source.into(), Pattern::new(source));
        }
        self.compiled.get(source)?.as_ref()
    }

    /// Our dialect may refuse an expression that CMake's takes, so this is no sure error.
    pub fn compile(&mut self, source: &str) -> Result<&Pattern, NoResult> {
        self.get(source).ok_or(NoResult::Unrecognised)
    }
}

pub fn word_after<'w>(words: &[&'w str], keyword: &str) -> Option<&'w str> {
    words.windows(2).find(|pair| pair[0] == keyword).map(|pair| pair[1])
}

/// What is no number is an error or counts as some other number, by command and by policy.
fn integer(text: &str) -> Result<i64, NoResult> {
    text.trim_start().parse().map_err(|_| NoResult::Unrecognised)
}

#[cfg(test)]
mod tests;
