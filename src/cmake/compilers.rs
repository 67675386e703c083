//! The C and C++ compilers on PATH, by their names. None is run.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use super::program;

/// The name of each family's C compiler, and of its C++ compiler.
const FAMILIES: [(&str, &str); 6] = [
    ("gcc", "g++"),
    ("clang", "clang++"),
    ("icx", "icpx"),
    ("nvc", "nvc++"),
    ("cl", "cl"),
    ("clang-cl", "clang-cl"),
];

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Compiler {
    pub c: String,
    pub cxx: Option<String>,
}

/// With versions such as `gcc-13`. A cross compiler takes a toolchain file, and is not among them.
pub fn on_path() -> Vec<Compiler> {
    let path = env::var_os("PATH").unwrap_or_default();
    let entries = env::split_paths(&path).flat_map(|dir| fs::read_dir(dir).into_iter().flatten());
    let names = entries.flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let is_there = |name: &String| program::on_path(Path::new(name)).is_some();
    let compiler = |name: String| {
        let name = name.trim_end_matches(".exe");
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let stem = stem.strip_suffix('-').unwrap_or(name);
        let (_, cxx) = FAMILIES.iter().find(|(c, _)| *c == stem)?;
        let cxx = Some(format!("{cxx}{}", &name[stem.len()..])).filter(is_there);
        Some(Compiler { c: Some(name.to_owned()).filter(is_there)?, cxx })
    };
    Vec::from_iter(names.filter_map(compiler).collect::<BTreeSet<_>>())
}
