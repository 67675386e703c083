//! Imports run one way. See docs/architecture.md.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use regex_lite::Regex;

/// A module may import those on later lines, and none on its own line.
const LAYERS: [&[&str]; 8] = [
    &["cli"],
    &["terminal"],
    &["ui"],
    &["app"],
    &["project"],
    &["wording"],
    &["assets", "cmake", "discover", "resolver"],
    &["model", "files", "pace", "text"],
];

fn rank(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// Each source file with its top-level module, and its text up to its unit tests.
fn sources() -> Vec<(PathBuf, String, String)> {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let describe = |path: PathBuf| {
        let top = path.strip_prefix(&src).unwrap().iter().next().unwrap();
        let module = Path::new(top).file_stem().unwrap().to_str().unwrap().to_owned();
        let text = fs::read_to_string(&path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned();
        (path, module, code)
    };
    let mut sources: Vec<_> = files_under(&src).into_iter().map(describe).collect();
    let for_tests = Regex::new(r"#\[cfg\(test\)\]\n(?:pub\S* )?mod (\w+);").unwrap();
    let mut test_modules = Vec::new();
    for (path, _, code) in &sources {
        test_modules
            .extend(for_tests.captures_iter(code).map(|found| path.with_file_name(&found[1])));
    }
    let is_test =
        |path: &Path| test_modules.iter().any(|module| path.with_extension("").starts_with(module));
    sources.retain(|(path, module, _)| module != "lib" && module != "main" && !is_test(path));
    assert!(sources.len() > 50);
    sources
}

#[test]
fn imports_run_one_way() {
    let import = Regex::new(r"\bcrate::(\{[^}]*|\w+)").unwrap();
    for (path, module, code) in sources() {
        let own = rank(&module).unwrap_or_else(|| panic!("{module} is in no layer"));
        let paths =
            import.captures_iter(&code).flat_map(|found| found.get(1).unwrap().as_str().split(','));
        for imported in
            paths.map(|path| path.trim_matches(['{', ' ', '\n']).split("::").next().unwrap())
        {
            let allowed = imported == module || rank(imported).is_some_and(|other| other > own);
            assert!(allowed, "{} may not import crate::{imported}", path.display());
        }
    }
}

#[test]
fn each_layer_keeps_to_its_own_kind_of_work() {
    let io = ["std::fs", "std::process", "std::env", "std::io"];
    let banned: [(&[&str], &[&str]); 4] = [
        (&["model", "resolver", "wording"], &io),
        (&["discover"], &["std::process", "files::replace", "fs::write"]),
        (
            &["model", "resolver", "discover", "cmake", "project", "wording", "files"],
            &["ratatui", "crossterm"],
        ),
        (&["ui"], &["&mut App"]),
    ];
    for (path, module, code) in sources() {
        let rules = banned.iter().filter(|(modules, _)| modules.contains(&module.as_str()));
        for word in rules.flat_map(|(_, words)| words.iter()) {
            assert!(!code.contains(word), "{} may not use {word}", path.display());
        }
    }
}

/// A folder's `mod.rs` is left aside: it holds the type that the others add to, or names them.
#[test]
fn the_files_of_a_folder_do_not_import_each_other_in_a_circle() {
    let import = Regex::new(r"\bsuper::([a-z_]+)::").unwrap();
    for folder in ["src/app", "src/cmake/presets", "src/project/configure", "src/project/export"] {
        let files =
            sources().into_iter().filter(|(path, ..)| path.parent().unwrap().ends_with(folder));
        let imports = |(path, _, code): (PathBuf, String, String)| {
            let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
            (name, import.captures_iter(&code).map(|found| found[1].to_owned()).collect())
        };
        let mut left: Vec<(String, Vec<String>)> = files.map(imports).collect();
        assert!(left.len() > 3, "{folder}");
        while let Some(leaf) = left
            .iter()
            .position(|(_, imports)| !left.iter().any(|(name, _)| imports.contains(name)))
        {
            left.remove(leaf);
        }
        assert!(left.is_empty(), "{folder}: {left:?}");
    }
}

/// The same for the parts of `discover`.
/// Any of them may look up a row of `table`, which names the functions of all.
const DISCOVER: [&[&str]; 13] = [
    &["script"],
    &["walk", "emit"],
    &["build"],
    &["world"],
    &["language"],
    &["state"],
    &["coverage", "reach"],
    &["findings"],
    &["symbolic"],
    &["logic"],
    &["syntax", "text"],
    &["data"],
    &["budget", "tree"],
];

const PROJECT: [&[&str]; 8] = [
    &["configure", "diff", "export", "lock", "unmet"],
    &["failure", "probing"],
    &["fixes"],
    &["load"],
    &["stale"],
    &["tree"],
    &["invocation"],
    &["store"],
];

#[test]
fn imports_between_the_modules_of_discovery_run_one_way() {
    imports_between("discover", &DISCOVER);
}

#[test]
fn imports_between_the_modules_of_a_project_run_one_way() {
    // What `project` exports for the layers above would be a way round, and so would a method.
    assert_eq!(Vec::from_iter(imports_between("project", &PROJECT)), ["Project"]);
    let mut sources = sources();
    sources.retain(|(_, module, code)| module != "discover" && code.contains("impl Project {"));
    for (path, ..) in sources {
        assert!(path.parent().unwrap().ends_with("project/tree"), "{}", path.display());
    }
}

/// Checks the imports between the parts of a module, and gives the names that are no part.
fn imports_between(module: &str, parts: &[&[&str]]) -> BTreeSet<String> {
    let rank = |part: &str| parts.iter().position(|line| line.contains(&part));
    let import =
        Regex::new(&format!(r"\b(crate::{module}::|(?:super::)+)(\{{[^}}]*|\w+)")).unwrap();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module);
    let (mut imports, mut others) = (0, BTreeSet::new());
    for (path, _, code) in sources() {
        let Ok(inside) = path.strip_prefix(&folder) else { continue };
        let inside = inside.with_extension("");
        let modules: Vec<&str> = inside
            .iter()
            .map(|name| name.to_str().unwrap())
            .filter(|name| *name != "mod")
            .collect();
        let Some(&part) = modules.first().filter(|&&name| name != "table") else { continue };
        let own = rank(part).unwrap_or_else(|| panic!("{part} is no part of {module}"));
        let leaves_part = |start: &str| {
            start.starts_with("crate") || start.matches("super").count() >= modules.len()
        };
        for found in import.captures_iter(&code).filter(|found| leaves_part(&found[1])) {
            for name in found[2].split(',').map(|path| path.trim_matches(['{', ' ', '\n'])) {
                let name = name.split("::").next().unwrap();
                let allowed = name == part || rank(name).is_none_or(|other| other > own);
                assert!(allowed, "{} may not import {module}::{name}", path.display());
                imports += 1;
                others.extend(rank(name).is_none().then(|| name.to_owned()));
            }
        }
    }
    assert!(imports > 50);
    others
}
