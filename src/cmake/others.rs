//! Finding a CMake that somebody else started, such as a build, and that is configuring a tree.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::Arguments;
use crate::files;

/// With one of these, `cmake` does something other than configuring.
const OTHER_MODES: [&str; 7] =
    ["-E", "-N", "--build", "--install", "--open", "--find-package", "--workflow"];

/// The id of such a process. Only Linux can tell, and never of one that started cmtui.
pub fn configuring_process(build: &Path) -> Option<u32> {
    let processes = cfg!(target_os = "linux").then(|| std::fs::read_dir("/proc"))?.ok()?.flatten();
    let mut ids = processes.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    ids.find(|&id| {
        tree_of(id).is_some_and(|tree| files::same_file(&tree, build)) && !is_ancestor(id)
    })
}

fn read(id: u32, file: &str) -> Option<String> {
    Some(String::from_utf8_lossy(&std::fs::read(format!("/proc/{id}/{file}")).ok()?).into_owned())
}

fn tree_of(id: u32) -> Option<PathBuf> {
    read(id, "comm").filter(|name| matches!(name.trim_end(), "cmake" | "cmake3"))?;
    let line = read(id, "cmdline").filter(|line| !line.is_empty())?;
    let words: Vec<OsString> = line.split_terminator('\0').skip(1).map(Into::into).collect();
    build_tree(words, &std::fs::read_link(format!("/proc/{id}/cwd")).ok()?)
}

fn build_tree(words: Vec<OsString>, working_dir: &Path) -> Option<PathBuf> {
    let is_mode = |word: &OsString| {
        OTHER_MODES.iter().any(|mode| word == mode) || word.as_encoded_bytes().starts_with(b"-P")
    };
    if words.iter().any(is_mode) {
        return None;
    }
    let (options, others) = Arguments::split(words);
    let arguments = Arguments::parse(&options).ok()?;
    let mut paths = others.iter().map(|word| working_dir.join(word));
    let named = paths.find(|path| path.join(super::Cache::FILE_NAME).exists());
    let named = arguments.build.map(|dir| working_dir.join(dir)).or(named);
    named.or_else(|| arguments.preset.is_none().then(|| working_dir.to_owned()))
}

fn is_ancestor(id: u32) -> bool {
    let parent = |child: &u32| {
        read(*child, "stat")?.rsplit_once(')')?.1.split_whitespace().nth(1)?.parse().ok()
    };
    std::iter::successors(Some(std::process::id()), parent).any(|ancestor| ancestor == id)
}
