//! `file(GLOB)` and `file(GLOB_RECURSE)`.

use std::fs;
use std::path::Path;

use crate::model::Pattern;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recursion {
    No,
    Files,
    /// It lists every directory that it enters, whether the name matches or not.
    FilesAndDirectories,
}

/// The sorted matches of an absolute pattern. `None` once `budget` directory entries were read.
pub fn glob(pattern: &str, recursion: Recursion, budget: &mut usize) -> Option<Vec<String>> {
    let fixed = pattern.find(['*', '?', '[']).unwrap_or(pattern.len());
    let (start, rest) = pattern.split_at(pattern[..fixed].rfind('/').map_or(0, |slash| slash + 1));
    let mut found = vec![start.to_owned()];
    let mut names = rest.split('/').filter(|name| !name.is_empty()).peekable();
    while let Some(name) = names.next() {
        let (expression, is_last) = (expression(name)?, names.peek().is_none());
        let mut directories = std::mem::take(&mut found);
        while let Some(directory) = directories.pop() {
            for entry in fs::read_dir(Path::new(&directory)).into_iter().flatten().flatten() {
                *budget = budget.checked_sub(1)?;
                let name = entry.file_name().to_string_lossy().into_owned();
                let recurses = recursion != Recursion::No && is_last;
                if recurses && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    if recursion == Recursion::FilesAndDirectories {
                        found.push(format!("{directory}{name}"));
                    }
                    directories.push(format!("{directory}{name}/"));
                } else if expression.is_match(&name) {
                    found.push(format!("{directory}{name}{}", if is_last { "" } else { "/" }));
                }
            }
        }
    }
    found.sort();
    Some(found)
}

fn expression(name: &str) -> Option<Pattern> {
    let mut source = String::from("^");
    let mut in_class = false;
    for character in name.chars() {
        match character {
            '!' if in_class && source.ends_with('[') => source.push('^'),
            _ if in_class || character == '[' => {
                in_class = character != ']';
                source.push(character);
            }
            '*' if source.ends_with(".*") => {}
            '*' => source += ".*",
            '?' => source.push('.'),
            _ => source.extend(['\\', character]),
        }
    }
    Pattern::new(&(source + "$"))
}
