//! What the file system says about a path that is being typed.

use std::fs;
use std::path::{Path, PathBuf, is_separator};

/// A directory with more entries than this is only partly searched.
const MOST_ENTRIES: usize = 20_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Existence {
    Directory,
    File,
    Missing,
}

#[derive(Debug, Clone)]
pub struct PathHint {
    pub existence: Existence,
    /// The names with which the last component could go on. A directory's ends in `/`.
    pub candidates: Vec<String>,
    /// What all of them would add to the text.
    pub completion: String,
}

impl PathHint {
    /// A relative `text` starts from `base`. Without `with_files`, only directories are offered.
    pub fn of(base: &Path, text: &str, with_files: bool) -> Self {
        let (directory, partial) = text.split_at(text.rfind(is_separator).map_or(0, |at| at + 1));
        let entries = fs::read_dir(locate(base, directory)).into_iter().flatten().flatten();
        let mut candidates: Vec<String> = entries
            .take(MOST_ENTRIES)
            .filter_map(|entry| {
                let name = entry.file_name().into_string().ok()?;
                let hidden = name.starts_with('.') && partial.is_empty();
                let is_directory =
                    (name.starts_with(partial) && !hidden).then(|| entry.path().is_dir())?;
                if is_directory { Some(name + "/") } else { with_files.then_some(name) }
            })
            .collect();
        candidates.sort();
        let completion = candidates.first().zip(candidates.last()).map(|(first, last)| {
            let pairs = first[partial.len()..].chars().zip(last[partial.len()..].chars());
            pairs.take_while(|(a, b)| a == b).map(|(a, _)| a).collect()
        });
        let existence = match fs::metadata(locate(base, text)) {
            Ok(found) if found.is_dir() => Existence::Directory,
            Ok(_) => Existence::File,
            Err(_) => Existence::Missing,
        };
        Self { existence, candidates, completion: completion.unwrap_or_default() }
    }
}

fn locate(base: &Path, text: &str) -> PathBuf {
    match text.strip_prefix("~/").zip(dirs::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None => base.join(text),
    }
}
