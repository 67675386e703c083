//! Paths as CMake's text, with forward slashes: what CMake's commands make of them.

use std::path::Path;

use super::{Computed, NoResult};
use crate::model::Value;

pub fn text_of(path: &Path) -> String {
    Value::from_path(path).to_string()
}

/// The leading `/` or `C:/`, and the rest.
pub(super) fn split_root(path: &str) -> (&str, &str) {
    path.split_at(match path.as_bytes() {
        [b'/', ..] => 1,
        [drive, b':', b'/', ..] if cfg!(windows) && drive.is_ascii_alphabetic() => 3,
        _ => 0,
    })
}

pub fn is_absolute(path: &str) -> bool {
    !split_root(path).0.is_empty() || path.starts_with('~')
}

/// Without `.`, `..` and doubled slashes, and without looking at the disk.
pub fn normal(path: &str) -> String {
    let (root, rest) = split_root(path);
    let mut names: Vec<&str> = Vec::new();
    for name in rest.split('/').filter(|name| !matches!(*name, "" | ".")) {
        match (name, names.last()) {
            ("..", Some(&last)) if last != ".." => drop(names.pop()),
            ("..", None) if !root.is_empty() => {}
            _ => names.push(name),
        }
    }
    format!("{root}{}", names.join("/"))
}

pub fn absolute(path: &str, base: &str) -> String {
    if is_absolute(path) { normal(path) } else { normal(&format!("{base}/{path}")) }
}

pub fn is_within(path: &str, directory: &str) -> bool {
    path.strip_prefix(directory).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

pub fn relative(path: &str, base: &str) -> String {
    let (path, base) = (normal(path), normal(base));
    let names = |path| str::split(path, '/').filter(|name| !name.is_empty());
    let shared = names(&path).zip(names(&base)).take_while(|(a, b)| a == b).count();
    let up = names(&base).skip(shared).map(|_| "..");
    up.chain(names(&path).skip(shared)).collect::<Vec<_>>().join("/")
}

pub fn directory(path: &str) -> &str {
    let (root, rest) = split_root(path);
    &path[..root.len() + rest.rfind('/').unwrap_or(0)]
}

pub fn name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

pub fn filename_component(arguments: &[&str], current: &str) -> Computed {
    let [_, path, component, ref rest @ ..] = *arguments else {
        return Err(super::WRONG_COUNT);
    };
    let base = &absolute(if let ["BASE_DIR", base, ..] = *rest { base } else { "." }, current);
    let file = name(path);
    let (first, last) =
        (file.find('.').unwrap_or(file.len()), file.rfind('.').unwrap_or(file.len()));
    // Releases differ on whether the dot of a hidden file starts an extension.
    if first == 0 && !file.is_empty() && (component.contains("EXT") || component.contains("_W")) {
        return Err(NoResult::Unknown);
    }
    Ok(match component {
        _ if path.starts_with('~') && !matches!(component, "NAME") => {
            return Err(NoResult::Unknown);
        }
        "DIRECTORY" | "PATH" => directory(&tidy(path)).into(),
        "NAME" => file.into(),
        "EXT" => file[first..].into(),
        "NAME_WE" => file[..first].into(),
        "LAST_EXT" => file[last..].into(),
        "NAME_WLE" => file[..last].into(),
        "ABSOLUTE" => absolute(path, base),
        "REALPATH" => real(&absolute(path, base)),
        "PROGRAM" => return Err(NoResult::Unknown),
        _ => return Err(NoResult::Unrecognised),
    })
}

pub fn real(path: &str) -> String {
    let resolved = Path::new(path).canonicalize().ok().filter(|_| cfg!(unix));
    resolved.map_or_else(|| path.to_owned(), |path| text_of(&path))
}

/// With forward slashes, none doubled or at the end, as `file(TO_CMAKE_PATH)` has it.
pub fn tidy(path: &str) -> String {
    let mut tidy = String::with_capacity(path.len());
    for (at, character) in path.char_indices() {
        let character = if character == '\\' { '/' } else { character };
        if character != '/' || !tidy.ends_with('/') || cfg!(windows) && at == 1 {
            tidy.push(character);
        }
    }
    if tidy.ends_with('/') && !split_root(&tidy).1.is_empty() {
        tidy.pop();
    }
    tidy
}
