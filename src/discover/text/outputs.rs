//! Which of a command's words name the variables that it sets.

use super::string_output;
use crate::discover::data::commands::{self, PROCESS_RESULTS};

pub fn output_positions(command: &str, words: &[&str]) -> Vec<usize> {
    match command {
        _ if words.is_empty() => Vec::new(),
        "set"
        | "unset"
        | "option"
        | "find_library"
        | "find_path"
        | "find_file"
        | "find_program"
        | "try_compile"
        | "get_filename_component"
        | "get_property"
        | "get_target_property"
        | "separate_arguments" => vec![0],
        "try_run" => vec![0, 1],
        "math" => vec![1],
        "file" if matches!(words[0], "GLOB" | "GLOB_RECURSE" | "RELATIVE_PATH") => vec![1],
        "file" if matches!(words[0], "READ" | "STRINGS" | "TO_CMAKE_PATH" | "TO_NATIVE_PATH") => {
            vec![2]
        }
        "list" if matches!(words[0], "GET" | "LENGTH" | "FIND" | "JOIN" | "SUBLIST") => {
            vec![words.len() - 1]
        }
        "list" => vec![1],
        "string" => vec![string_output(words).unwrap_or(1)],
        "execute_process" | "exec_program" => {
            (1..words.len()).filter(|&index| PROCESS_RESULTS.contains(&words[index - 1])).collect()
        }
        name => commands::check(name).map(|check| check.result).into_iter().collect(),
    }
}
