//! The commands that are pure functions of plain text.

mod glob;
mod list;
mod math;
pub mod path;
mod string;

use rustc_hash::FxHashMap;

use crate::model::Pattern;
pub use glob::glob;
pub use list::edit_list;
pub use math::math;
pub use string::{configure, string, string_output};

#[derive(Debug, PartialEq, Eq)]
pub enum Failure {
    /// CMake stops with an error.
    Invalid(&'static str),
    /// Only a configure can tell the result.
    Unsupported,
}

pub type Computed = Result<String, Failure>;

const TOO_FEW_ARGUMENTS: Failure = Failure::Invalid("it has the wrong number of arguments");
/// Results that would be longer are not worked out.
const LONGEST_RESULT: usize = 4 << 20;

/// Compiled expressions, and what the latest one captured.
#[derive(Default)]
pub struct Patterns {
    compiled: FxHashMap<Box<str>, Option<Pattern>>,
    pub captured: Option<Vec<String>>,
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
}

/// The whole match and each group, as `CMAKE_MATCH_<n>` has them.
pub fn groups(captures: &regex_lite::Captures) -> Vec<String> {
    captures.iter().map(|group| group.map_or("", |group| group.as_str()).to_owned()).collect()
}

fn integer(text: &str) -> Result<i64, Failure> {
    text.trim().parse().map_err(|_| Failure::Unsupported)
}

#[cfg(test)]
mod tests;
