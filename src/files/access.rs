//! Whose a file is, and who may read it. Each change is made as far as the user may.

pub use platform::*;

#[cfg(unix)]
mod platform {
    use std::fs::{self, File, Metadata, Permissions};
    use std::io::{self, ErrorKind};
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown, lchown};
    use std::path::Path;

    fn user() -> u32 {
        // SAFETY: it takes nothing and returns a plain integer.
        unsafe { libc::geteuid() }
    }

    /// Only root can give a file away.
    pub fn keep_owner(file: &File, old: &Metadata) {
        _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }

    /// What root makes in a user's directory would otherwise be closed to that user.
    pub fn give_to_owner_of(path: &Path, dir: &Path) {
        if let (0, Ok(dir)) = (user(), dir.metadata()) {
            _ = lchown(path, Some(dir.uid()), Some(dir.gid()));
        }
    }

    /// Whether root made the file in a directory of the user's own, as `sudo cmake` does.
    pub fn is_left_by_root(file: &Metadata, dir: &Path) -> bool {
        file.uid() == 0 && dir.metadata().is_ok_and(|dir| dir.uid() == user())
    }

    /// Lets those read `file` who may read `model`. Where its group cannot be had, no group may.
    pub fn share_like(file: &File, model: &Metadata) {
        let has_group = fchown(file, None, Some(model.gid())).is_ok();
        let mask = if has_group || model.mode() & 0o004 != 0 { 0o066 } else { 0o006 };
        // Some file systems have no permissions to set.
        _ = file.set_permissions(Permissions::from_mode(0o600 | model.mode() & mask));
    }

    /// Takes from the file at `path` what others may not do with `model`.
    pub fn restrict_like(path: &Path, model: &Path) {
        if let (Ok(file), Ok(model)) = (path.symlink_metadata(), model.metadata())
            && file.is_file()
            && file.mode() & !model.mode() & 0o066 != 0
        {
            let mode = file.mode() & (0o700 | model.mode() & 0o077);
            _ = fs::set_permissions(path, Permissions::from_mode(mode));
        }
    }

    /// Whoever may write to its parent may write to it.
    pub fn create_dir_like_parent(dir: &Path) -> io::Result<()> {
        let parent = dir.parent().unwrap_or(dir);
        match fs::create_dir(dir) {
            Ok(()) => _ = fs::set_permissions(dir, parent.metadata()?.permissions()),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(error) => return Err(error),
        }
        give_to_owner_of(dir, parent);
        Ok(())
    }

    /// A temporary directory that only the user can look into.
    pub fn private_dir() -> io::Result<tempfile::TempDir> {
        tempfile::Builder::new().permissions(Permissions::from_mode(0o700)).tempdir()
    }
}

/// Elsewhere a new file takes its access from its directory, as the cache did.
#[cfg(not(unix))]
mod platform {
    use std::fs::{File, Metadata};
    use std::io;
    use std::path::Path;

    pub fn keep_owner(_: &File, _: &Metadata) {}

    pub fn give_to_owner_of(_: &Path, _: &Path) {}

    pub fn is_left_by_root(_: &Metadata, _: &Path) -> bool {
        false
    }

    pub fn share_like(_: &File, _: &Metadata) {}

    pub fn restrict_like(_: &Path, _: &Path) {}

    pub fn create_dir_like_parent(dir: &Path) -> io::Result<()> {
        std::fs::create_dir_all(dir)
    }

    pub fn private_dir() -> io::Result<tempfile::TempDir> {
        tempfile::tempdir()
    }
}
