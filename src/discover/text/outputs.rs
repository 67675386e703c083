//! Which of a command's words name the variables that it sets.

use super::string_output;
use crate::discover::data::commands::{PROCESS_RESULTS, is_among};
use crate::model::check::Check;

/// From a command's name and its words, of which it has at least one, to positions among them.
pub type Outputs = fn(&str, &[&str]) -> Vec<usize>;

pub const NONE: Outputs = |_, _| Vec::new();
pub const FIRST: Outputs = |_, _| vec![0];
pub const SECOND: Outputs = |_, _| vec![1];
pub const LAST: Outputs = |_, words| vec![words.len() - 1];

pub fn of_list(_: &str, words: &[&str]) -> Vec<usize> {
    match words[0] {
        "POP_FRONT" | "POP_BACK" => (1..words.len()).collect(),
        "GET" | "LENGTH" | "FIND" | "JOIN" | "SUBLIST" => vec![words.len() - 1],
        _ if words.iter().nth_back(1) == Some(&"OUTPUT_VARIABLE") => vec![words.len() - 1],
        _ => vec![1],
    }
}

pub fn of_string(_: &str, words: &[&str]) -> Vec<usize> {
    vec![string_output(words).unwrap_or(1)]
}

pub fn of_file(_: &str, words: &[&str]) -> Vec<usize> {
    match words[0] {
        "GLOB" | "GLOB_RECURSE" | "RELATIVE_PATH" => vec![1],
        "READ" | "STRINGS" | "TO_CMAKE_PATH" | "TO_NATIVE_PATH" | "REAL_PATH" | "SIZE"
        | "TIMESTAMP" | "READ_SYMLINK" | "MD5" => vec![2],
        verb if verb.starts_with("SHA") => vec![2],
        _ => Vec::new(),
    }
}

pub fn of_process(_: &str, words: &[&str]) -> Vec<usize> {
    (1..words.len()).filter(|&index| is_among(words[index - 1], PROCESS_RESULTS)).collect()
}

pub fn of_check(name: &str, _: &[&str]) -> Vec<usize> {
    Check::named(name).map(|check| check.result()).into_iter().collect()
}

pub fn of_cmake_path(_: &str, words: &[&str]) -> Vec<usize> {
    path_output(words).into_iter().collect()
}

/// A subcommand of `cmake_path()` that changes a path does so in place by default.
pub fn path_output(words: &[&str]) -> Option<usize> {
    const ANSWERS: [&str; 7] = ["GET", "HAS_", "IS_", "COMPARE", "NATIVE_PATH", "CONVERT", "HASH"];
    let [verb, _, rest @ ..] = words else { return None };
    match rest.iter().position(|&word| word == "OUTPUT_VARIABLE") {
        Some(at) => (at + 1 < rest.len()).then_some(at + 3),
        None if ANSWERS.iter().any(|start| verb.starts_with(start)) => {
            rest.iter().rposition(|&word| word != "NORMALIZE").map(|at| at + 2)
        }
        None => Some(1),
    }
}
