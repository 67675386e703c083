//! Paths as CMake spells them.

use std::env;
use std::path::{Component, Path, PathBuf};

/// `path` from the working directory, with `.` and `..` folded away and symbolic links kept.
pub fn absolute(path: &Path) -> PathBuf {
    let joined = if path.is_absolute() { path.to_owned() } else { working_dir().join(path) };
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

/// Whether two paths lead to one file that exists.
pub fn same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// Whether a search's result lies outside the system's directories, so that somebody may have
/// pointed CMake to it.
pub fn is_off_the_beaten_path(result: &str) -> bool {
    const SYSTEM: [&str; 9] = [
        "/usr",
        "/bin",
        "/sbin",
        "/lib",
        "/lib64",
        "/opt/homebrew",
        "/Applications",
        "/Library",
        "/System",
    ];
    let path = Path::new(result);
    path.is_absolute() && !SYSTEM.iter().any(|dir| path.starts_with(dir))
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
