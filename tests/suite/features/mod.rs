//! Plugins, lists and switches of unmodified projects, and requests that come to nothing.

mod lists;
mod plugins;
mod requests;
mod targets;

use std::collections::BTreeMap;

use serde_json::Value;

use crate::support::Sandbox;

const C_PROJECT: &str = "cmake_minimum_required(VERSION 3.20)
set(CMAKE_C_COMPILER_ID_RUN ON)\nset(CMAKE_C_COMPILER_FORCED ON)\nproject(p C)\n";

/// A project in C, with the sources `a.c`, `b.c` and `host.c`.
fn project(code: &str) -> Sandbox {
    Sandbox::project(&format!("{C_PROJECT}{code}\n#- a.c\n#- b.c\n#- host.c"))
}

/// The targets of a new tree with these arguments, by CMake's File API.
#[track_caller]
fn real_targets(sandbox: &Sandbox, args: &[&str]) -> BTreeMap<String, Value> {
    _ = std::fs::remove_dir_all(sandbox.path("real"));
    sandbox.write("real/.cmake/api/v1/query/codemodel-v2", "");
    sandbox.cmake(&[&["-S", "src", "-B", "real"], args].concat()).ok();
    let files = sandbox.path("real/.cmake/api/v1/reply").read_dir().unwrap().flatten();
    let targets = files.filter(|file| file.file_name().to_string_lossy().starts_with("target-"));
    let read = |file: std::fs::DirEntry| {
        let target: Value = serde_json::from_slice(&std::fs::read(file.path()).unwrap()).unwrap();
        (target["name"].as_str().unwrap().to_owned(), target)
    };
    targets.map(read).collect()
}
