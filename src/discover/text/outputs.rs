//! Which of a command's words name the variables that it sets.

use super::string_output;
use crate::discover::data::commands::PROCESS_RESULTS;
use crate::model::check::Check;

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
        | "get_directory_property"
        | "get_cmake_property"
        | "get_source_file_property"
        | "site_name"
        | "separate_arguments" => vec![0],
        "try_run" => vec![0, 1],
        "math" | "cmake_host_system_information" | "aux_source_directory" => vec![1],
        "cmake_path" => path_output(words).into_iter().collect(),
        "list" if matches!(words[0], "POP_FRONT" | "POP_BACK") => (1..words.len()).collect(),
        "list" if words.iter().nth_back(1) == Some(&"OUTPUT_VARIABLE") => vec![words.len() - 1],
        "file"
            if matches!(words[0], "REAL_PATH" | "SIZE" | "TIMESTAMP" | "READ_SYMLINK" | "MD5")
                || words[0].starts_with("SHA") =>
        {
            vec![2]
        }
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
        name => Check::named(name).map(|check| check.result()).into_iter().collect(),
    }
}

/// The same for `cmake_path()`, where a subcommand that changes a path does so in place by default.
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
