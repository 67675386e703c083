//! Paths as CMake spells them.

use std::env;
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf, Prefix};

/// `path` from the working directory, with `.` and `..` folded away and symbolic links kept.
/// On Windows, what exists of it gets the case that it has on the disk.
pub fn absolute(path: &Path) -> PathBuf {
    let path = folded(path);
    if cfg!(windows) { path.components().fold(PathBuf::new(), join_as_on_disk) } else { path }
}

fn folded(path: &Path) -> PathBuf {
    let joined = match path {
        // Each drive has a working directory of its own, which only the system knows.
        _ if cfg!(windows) => {
            without_verbatim(std::path::absolute(path).unwrap_or_else(|_| working_dir()))
        }
        _ if path.is_absolute() => path.to_owned(),
        _ => working_dir().join(path),
    };
    let mut folded = PathBuf::new();
    for component in joined.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(folded.pop()),
            other => folded.push(other),
        }
    }
    folded
}

fn join_as_on_disk(parent: PathBuf, component: Component) -> PathBuf {
    let lower = |name: &OsStr| name.to_string_lossy().to_lowercase();
    let on_disk = match component {
        Component::Prefix(drive) if matches!(drive.kind(), Prefix::Disk(_)) => {
            Some(drive.as_os_str().to_ascii_uppercase())
        }
        Component::Normal(name) => {
            let names =
                parent.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name());
            // A directory can be set to tell cases apart.
            names.filter(|other| lower(other) == lower(name)).max_by_key(|other| other == name)
        }
        _ => None,
    };
    parent.join(on_disk.as_deref().unwrap_or(component.as_os_str()))
}

/// With symbolic links followed, as far as the path exists.
pub fn real(path: &Path) -> PathBuf {
    let path = if path.is_absolute() { path.to_owned() } else { folded(path) };
    let resolved = |known: &Path| {
        let (known, rest) = (known.canonicalize().ok()?, path.strip_prefix(known).ok()?);
        Some(folded(&without_verbatim(known).join(rest)))
    };
    path.ancestors().find_map(resolved).unwrap_or(path.clone())
}

/// CMake does not take the form `\\?\C:\dir` that Windows gives.
fn without_verbatim(path: PathBuf) -> PathBuf {
    let rest = path.to_str().and_then(|text| text.strip_prefix(r"\\?\")).filter(|_| cfg!(windows));
    match rest.map(|rest| rest.strip_prefix("UNC").ok_or(rest)) {
        Some(Ok(share)) => format!(r"\{share}").into(),
        Some(Err(rest)) => rest.into(),
        None => path,
    }
}

/// Whether two paths lead to one file that exists.
pub fn same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// The shell's spelling of the working directory where it is valid, which CMake prefers too.
fn working_dir() -> PathBuf {
    let physical = env::current_dir().unwrap_or_default();
    let logical = env::var_os("PWD").map(PathBuf::from);
    logical
        .filter(|logical| logical.is_absolute() && same_file(logical, &physical))
        .unwrap_or(physical)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn dots_are_folded_without_looking_at_the_disk() {
        assert_eq!(absolute(Path::new("/no/such/../dir/./x//")).as_os_str(), "/no/dir/x");
        assert_eq!(absolute(Path::new("/../..")).as_os_str(), "/");
        assert_eq!(absolute(Path::new("a/..")), working_dir());
    }
}
