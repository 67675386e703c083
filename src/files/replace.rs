//! Atomic replacement: whenever the process or the disk gives out, the old file or the new is
//! whole.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::access;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Gives `path` these contents. An existing file keeps its permissions, and a symbolic link stays
/// a link to it. The directory must exist.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    replace_users_file(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

/// Gives `path` these contents, and lets those read it who may read `model`, if that exists. It is
/// for cmtui's own files, so whatever is at `path` gives way.
pub fn replace_like(path: &Path, bytes: &[u8], model: &Path) -> Result<()> {
    let share = |file: &File| {
        model.metadata().iter().for_each(|model| access::share_like(file, model));
        Ok(())
    };
    swap_in(path, bytes, share).with_context(|| format!("cannot write {}", path.display()))
}

fn replace_users_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let (target, old) = follow_links(path)?;
    let Some(old) = old else { return swap_in(&target, bytes, |_| Ok(())) };
    ensure!(!old.is_dir(), "it is a directory");
    ensure!(old.is_file(), "it is not a regular file");
    // A rename would get past the file's own permissions.
    ensure!(!old.permissions().readonly(), "it is read-only");
    if !access::is_left_by_root(&old, dir_of(&target)) {
        File::options().write(true).open(&target)?;
    }
    swap_in(&target, bytes, |file| {
        access::keep_owner(file, &old);
        file.set_permissions(old.permissions())
    })
}

fn dir_of(path: &Path) -> &Path {
    path.parent().filter(|dir| !dir.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn swap_in(
    target: &Path,
    bytes: &[u8],
    set_access: impl FnOnce(&File) -> io::Result<()>,
) -> Result<()> {
    let dir = dir_of(target);
    let mut new = tempfile::Builder::new()
        .prefix(".cmtui-")
        .suffix(".tmp")
        .make_in(dir, |path| File::create_new(path))?;
    access::give_to_owner_of(new.path(), dir);
    set_access(new.as_file())?;
    new.as_file_mut().write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(target).map_err(|failure| failure.error)?;
    // Not every system can sync a directory, and the file is in place either way.
    let _ = File::open(dir).and_then(|dir| dir.sync_all());
    Ok(())
}

/// The file at the end of any links, which need not exist yet.
fn follow_links(path: &Path) -> Result<(PathBuf, Option<Metadata>)> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::symlink_metadata(&path) {
            Ok(metadata) if metadata.is_symlink() => {
                let link = fs::read_link(&path)?;
                path.pop();
                path.push(link);
            }
            Ok(metadata) => return Ok((path, Some(metadata))),
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok((path, None)),
            Err(error) => return Err(error.into()),
        }
    }
    bail!("its symbolic links form a loop")
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn permissions_and_links_are_kept() {
        let dir = tempfile::tempdir().unwrap();
        let [real, link] = ["real", "link"].map(|name| dir.path().join(name));
        symlink("real", &link).unwrap();
        replace(&link, b"made through a dangling link").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        replace(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"new");
        assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 2);
    }

    #[test]
    fn a_read_only_file_and_a_loop_of_links_are_refused() {
        let dir = tempfile::tempdir().unwrap();
        let [file, looped] = ["file", "looped"].map(|name| dir.path().join(name));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o444)).unwrap();
        symlink("looped", &looped).unwrap();
        let refusal = |path| format!("{:#}", replace(path, b"new").unwrap_err());
        assert!(refusal(&file).ends_with("file: it is read-only"));
        assert!(refusal(&looped).ends_with("form a loop"));
        assert_eq!(fs::read(&file).unwrap(), b"old");
    }
}
