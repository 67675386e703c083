//! Paths as CMake's text, with forward slashes: `get_filename_component()` and `cmake_path()`.

use std::path::Path;

use super::{Computed, Failure};

pub fn text_of(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// The leading `/` or `C:/`, and the rest.
fn split_root(path: &str) -> (&str, &str) {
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
        return Err(super::TOO_FEW_ARGUMENTS);
    };
    let base = if let ["BASE_DIR", base, ..] = *rest { base } else { current };
    let file = name(path);
    let (first, last) =
        (file.find('.').unwrap_or(file.len()), file.rfind('.').unwrap_or(file.len()));
    Ok(match component {
        "DIRECTORY" | "PATH" => {
            directory(path.strip_suffix('/').filter(|p| !p.is_empty()).unwrap_or(path)).into()
        }
        "NAME" => file.into(),
        "EXT" => file[first..].into(),
        "NAME_WE" => file[..first].into(),
        "LAST_EXT" => file[last..].into(),
        "NAME_WLE" => file[..last].into(),
        "ABSOLUTE" => absolute(path, base),
        "REALPATH" => real(&absolute(path, base)),
        _ => return Err(Failure::Unsupported),
    })
}

pub fn real(path: &str) -> String {
    let resolved = Path::new(path).canonicalize().ok().filter(|_| cfg!(unix));
    resolved.map_or_else(|| path.to_owned(), |path| text_of(&path))
}

/// `arguments` has the path's text in place of its variable, and no output variable.
pub fn cmake_path(arguments: &[&str], current: &str) -> Computed {
    let [operation, path, ref rest @ ..] = *arguments else { return Err(Failure::Unsupported) };
    let base =
        rest.windows(2).find(|pair| pair[0] == "BASE_DIRECTORY").map_or(current, |pair| pair[1]);
    let answer = |holds: bool| if holds { "ON" } else { "OFF" }.to_owned();
    let file = name(path);
    let mut dots = file.match_indices('.').map(|(at, _)| at).filter(|&at| at > 0 && file != "..");
    let dot = if rest.contains(&"LAST_ONLY") { dots.next_back() } else { dots.next() };
    let (stem, extension) = file.split_at(dot.unwrap_or(file.len()));
    Ok(match (operation, rest) {
        ("GET", ["FILENAME"]) => file.into(),
        ("GET", ["STEM", ..]) => stem.into(),
        ("GET", ["EXTENSION", ..]) => extension.into(),
        ("GET", ["PARENT_PATH"]) => directory(path).into(),
        ("IS_ABSOLUTE", []) => answer(!split_root(path).0.is_empty()),
        ("IS_RELATIVE", []) => answer(split_root(path).0.is_empty()),
        ("IS_PREFIX", [other, ..]) => answer(is_within(&normal(other), &normal(path))),
        ("SET", ["NORMALIZE", new]) => normal(new),
        ("SET", [new]) => (*new).into(),
        ("NORMAL_PATH", []) => normal(path),
        ("ABSOLUTE_PATH", _) => absolute(path, base),
        ("RELATIVE_PATH", _) => {
            Some(relative(path, base)).filter(|path| !path.is_empty()).unwrap_or(".".into())
        }
        ("REMOVE_FILENAME", []) => path[..path.len() - file.len()].into(),
        ("REMOVE_EXTENSION", _) => path[..path.len() - extension.len()].into(),
        ("APPEND_STRING", _) => format!("{path}{}", rest.concat()),
        ("APPEND", _) => rest.iter().fold(path.to_owned(), |path, more| match &*path {
            _ if is_absolute(more) || path.is_empty() => (*more).into(),
            _ => format!("{}/{more}", path.strip_suffix('/').unwrap_or(&path)),
        }),
        _ => return Err(Failure::Unsupported),
    })
}
