//! How CMake spells paths, and how it matches the patterns of `-U`.

use std::path::Path;

use anyhow::{Context, Result};
use regex_lite::Regex;

use crate::model::Value;

/// A path as CMake writes it.
pub fn path_text(path: &Path) -> String {
    Value::from_path(path).to_string()
}

/// What becomes of a value that is given to CMake with the type PATH or FILEPATH: each item gets
/// single forward slashes and none at its end, and `~` becomes the home directory.
pub fn normalise_paths(list: &str) -> String {
    let items = list.split(';').filter(|item| !item.is_empty());
    items.map(normalise_path).collect::<Vec<_>>().join(";")
}

fn normalise_path(path: &str) -> String {
    let path = path.replace('\\', "/");
    let names = path.trim_start_matches('/');
    let root = match path.len() - names.len() {
        0 => "",
        2 => "//",
        _ => "/",
    };
    let home = std::env::var("HOME");
    let mut names: Vec<&str> = names.split('/').filter(|name| !name.is_empty()).collect();
    match (&mut names[..], &home) {
        ([first @ "~", ..], Ok(home)) if root.is_empty() => *first = home,
        ([drive], _) if drive.len() == 2 && drive.ends_with(':') && path.ends_with('/') => {
            names.push("");
        }
        _ => {}
    }
    root.to_owned() + &names.join("/")
}

/// A pattern with `*`, `?` and `[...]`, as an expression that must match a whole name.
pub fn glob(pattern: &str) -> Result<Regex> {
    let mut expression = String::from("^");
    let mut rest = pattern;
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        match (character, character_class(rest)) {
            ('*', _) => expression += "[^/]*",
            ('?', _) => expression += "[^/]",
            ('[', Some((class, after))) => {
                expression += &class;
                rest = after;
            }
            _ => expression += &regex_lite::escape(&character.to_string()),
        }
    }
    Regex::new(&(expression + "$")).with_context(|| format!("{pattern} is not a valid pattern"))
}

/// The class that `text` holds after an opening bracket, and what follows the closing one.
fn character_class(text: &str) -> Option<(String, &str)> {
    let negated = text.strip_prefix(['!', '^']);
    let body = negated.unwrap_or(text);
    let (close, _) = body.char_indices().skip(1).find(|&(_, character)| character == ']')?;
    let members = regex_lite::escape(&body[..close]).replace("\\-", "-");
    Some((format!("[{}{members}]", negated.map_or("", |_| "^")), &body[close + 1..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_get_single_forward_slashes() {
        assert_eq!(normalise_paths(r"a\\b/;;//host/x;///y;/;c:/;./z"), "a/b;//host/x;/y;/;c:/;./z");
    }

    #[test]
    fn globs_match_whole_names() {
        let matches = |pattern, name| glob(pattern).unwrap().is_match(name);
        assert!(matches("WITH_*", "WITH_X") && !matches("WITH_*", "NOT_WITH_X"));
        assert!(matches("A?[x-z][!0-9]", "A_yb") && !matches("A[!0-9]", "A1"));
        assert!(matches("C++[", "C++[") && !matches("a.b", "a_b"));
    }
}
