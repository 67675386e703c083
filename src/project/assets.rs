//! The CMake module and the demo project, which are embedded in the binary.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use include_dir::{Dir, DirEntry, include_dir};

use crate::files;

static MODULE: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/cmake");
static DEMO: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/demo");

/// Marks a directory as a copy of the demo, which may be opened again.
const DEMO_MARK: &str = ".cmtui-demo";

/// Writes the module to `dir/cmake`. A file that differs is replaced only with `force`.
pub fn write_module(dir: &Path, force: bool) -> Result<PathBuf> {
    let target = dir.join("cmake");
    let files = contents(&MODULE, &target);
    let differs = |path: &Path, bytes: &[u8]| fs::read(path).is_ok_and(|old| old != bytes);
    if let Some((path, _)) = files.iter().find(|(path, bytes)| !force && differs(path, bytes)) {
        bail!("{} differs from this version of the module; --force replaces it", path.display());
    }
    files.iter().try_for_each(|(path, bytes)| write(path, bytes))?;
    Ok(target)
}

/// Copies out the demo. In an earlier copy, only missing files are written, so edits survive.
pub fn write_demo(dir: &Path) -> Result<()> {
    let occupied = fs::read_dir(dir).is_ok_and(|mut entries| entries.next().is_some());
    if occupied && !dir.join(DEMO_MARK).exists() {
        bail!("{} is not empty and is no copy of the demo; name another directory", dir.display());
    }
    write(&dir.join(DEMO_MARK), b"")?;
    let files = contents(&DEMO, dir).into_iter().chain(contents(&MODULE, &dir.join("cmake")));
    files.filter(|(path, _)| !path.exists()).try_for_each(|(path, bytes)| write(&path, bytes))
}

fn contents(dir: &Dir<'static>, target: &Path) -> Vec<(PathBuf, &'static [u8])> {
    let of_entry = |entry: &'static DirEntry<'static>| match entry {
        DirEntry::Dir(inner) => contents(inner, target),
        DirEntry::File(file) => vec![(target.join(file.path()), file.contents())],
    };
    dir.entries().iter().flat_map(of_entry).collect()
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    if let Some(dir) = path.parent() {
        fs::create_dir_all(dir).with_context(|| format!("cannot create {}", dir.display()))?;
    }
    files::replace(path, bytes)
}
