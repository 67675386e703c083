//! Reading a whole file, up to a limit.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};

/// The bytes of a regular file of at most `limit` bytes, or `None` if there is no such file.
pub fn read(path: &Path, limit: u64) -> Result<Option<Vec<u8>>> {
    Ok(read_dated(path, limit)?.map(|(bytes, _)| bytes))
}

type Dated = (Vec<u8>, Option<SystemTime>);

/// The same, with when the file was last changed.
pub fn read_dated(path: &Path, limit: u64) -> Result<Option<Dated>> {
    read_regular(path, limit).with_context(|| format!("cannot read {}", path.display()))
}

pub fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}

/// FNV-1a. Unlike the standard hashers, it gives the same answer in every release.
pub fn digest<'a>(bytes: impl Iterator<Item = &'a u8>) -> u64 {
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

fn read_regular(path: &Path, limit: u64) -> Result<Option<Dated>> {
    // This comes before opening, which would block on a FIFO.
    let metadata = match fs::metadata(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(None);
        }
        other => other?,
    };
    ensure!(!metadata.is_dir(), "it is a directory");
    ensure!(metadata.is_file(), "it is not a regular file");
    let too_large = || format!("it is larger than the limit of {}", size(limit));
    ensure!(metadata.len() <= limit, too_large());
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    File::open(path)?.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= limit, too_large());
    Ok(Some((bytes, metadata.modified().ok())))
}

fn size(bytes: u64) -> String {
    match bytes >> 20 {
        0 => format!("{bytes} bytes"),
        mebibytes => format!("{mebibytes} MiB"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(path: &Path, limit: u64) -> String {
        format!("{:#}", read(path, limit).unwrap_err())
    }

    #[test]
    fn a_file_is_read_up_to_its_limit() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("f");
        assert_eq!(read(&path, 4).unwrap(), None);
        fs::write(&path, "four").unwrap();
        assert_eq!(read(&path, 4).unwrap().unwrap(), b"four");
        assert!(refusal(&path, 3).ends_with("f: it is larger than the limit of 3 bytes"));
        assert!(refusal(dir.path(), 4).ends_with("it is a directory"));
    }

    #[test]
    #[cfg(unix)]
    fn a_fifo_is_refused_rather_than_waited_for() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("fifo");
        assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
        assert!(refusal(&path, 4).ends_with("it is not a regular file"));
    }
}
