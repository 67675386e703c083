//! `cmake_path()`, which has the rules of C++'s `std::filesystem::path`.

use super::path::{name, split_root};
use super::{Computed, NoResult, WRONG_COUNT};

/// The root, and each name. A closing slash counts as an empty name.
fn elements(path: &str) -> Vec<&str> {
    let (root, rest) = split_root(path);
    let names = rest.split('/').filter(|name| !name.is_empty());
    let mut elements: Vec<&str> =
        (!root.is_empty()).then_some(root).into_iter().chain(names).collect();
    elements.extend((rest.ends_with('/') && !relative_part(path).is_empty()).then_some(""));
    elements
}

pub fn path_equal(a: &str, b: &str) -> bool {
    elements(a) == elements(b)
}

fn relative_part(path: &str) -> &str {
    split_root(path).1.trim_start_matches('/')
}

fn is_absolute(path: &str) -> bool {
    !split_root(path).0.is_empty()
}

fn parent(path: &str) -> &str {
    let root = split_root(path).0;
    match path[..path.len() - name(path).len()].trim_end_matches('/') {
        _ if relative_part(path).is_empty() => path,
        parent if parent.len() < root.len() => root,
        parent => parent,
    }
}

fn join(path: &str, more: &str) -> String {
    match () {
        () if is_absolute(more) || path.is_empty() => more.into(),
        () if path.ends_with('/') => format!("{path}{more}"),
        () => format!("{path}/{more}"),
    }
}

fn normal(path: &str) -> String {
    let folded = super::path::normal(path);
    let is_directory = matches!(name(path), "" | "." | "..");
    match name(&folded) {
        _ if folded.is_empty() && !path.is_empty() => ".".into(),
        "" | ".." => folded,
        _ if is_directory => folded + "/",
        _ => folded,
    }
}

fn relative(path: &str, base: &str) -> String {
    let (own, other) = (elements(path), elements(base));
    let shared = own.iter().zip(&other).take_while(|(a, b)| a == b).count();
    let ups = other[shared..].iter().map(|&name| match name {
        ".." => -1,
        "" | "." => 0,
        _ => 1,
    });
    match usize::try_from(ups.sum::<isize>()) {
        Ok(_) if is_absolute(path) != is_absolute(base) => String::new(),
        Ok(0) if own[shared..].iter().all(|name| name.is_empty()) => ".".into(),
        Ok(ups) => [&vec![".."; ups][..], &own[shared..]].concat().join("/"),
        Err(_) => String::new(),
    }
}

/// The file's stem and extension.
fn split_name(path: &str, is_last_only: bool) -> (&str, &str) {
    let file = name(path);
    let mut dots = file.match_indices('.').map(|(at, _)| at).filter(|&at| at > 0 && file != "..");
    let dot = if is_last_only { dots.next_back() } else { dots.next() };
    file.split_at(dot.unwrap_or(file.len()))
}

fn component<'a>(path: &'a str, which: &str, is_last_only: bool) -> Option<&'a str> {
    let root = split_root(path).0;
    Some(match which {
        "ROOT_NAME" => root.trim_end_matches('/'),
        "ROOT_DIRECTORY" => &root[root.len().saturating_sub(1)..],
        "ROOT_PATH" => root,
        "FILENAME" => name(path),
        "STEM" => split_name(path, is_last_only).0,
        "EXTENSION" => split_name(path, is_last_only).1,
        "RELATIVE_PART" => relative_part(path),
        "PARENT_PATH" => parent(path),
        _ => return None,
    })
}

/// `arguments` has the path's text in place of its variable, and no output variable.
pub fn cmake_path(arguments: &[&str], current: &str) -> Computed {
    let [operation, path, ref rest @ ..] = *arguments else { return Err(WRONG_COUNT) };
    let is_windows = |text: &&str| text.contains('\\') || text.starts_with("//");
    if cfg!(windows) && arguments.iter().any(is_windows) {
        return Err(NoResult::Unknown);
    }
    let [normalises, is_last_only] = ["NORMALIZE", "LAST_ONLY"].map(|flag| rest.contains(&flag));
    let is_flag = |word: &&str| matches!(*word, "NORMALIZE" | "LAST_ONLY");
    let inputs: Vec<&str> = rest.iter().copied().filter(|word| !is_flag(word)).collect();
    let tidy = |path: &str| if normalises { normal(path) } else { path.to_owned() };
    let answer = |holds: bool| if holds { "ON" } else { "OFF" }.to_owned();
    let without = |end: &str| &path[..path.len() - end.len()];
    let separator = if cfg!(windows) { ";" } else { ":" };
    Ok(match (operation, &inputs[..]) {
        ("GET", [which]) => {
            component(path, which, is_last_only).ok_or(NoResult::Unrecognised)?.into()
        }
        ("IS_ABSOLUTE", []) => answer(is_absolute(path)),
        ("IS_RELATIVE", []) => answer(!is_absolute(path)),
        (_, []) if operation.starts_with("HAS_") => answer(
            !component(path, &operation[4..], false).ok_or(NoResult::Unrecognised)?.is_empty(),
        ),
        ("IS_PREFIX", [other]) => {
            let (prefix, other) = (tidy(path), tidy(other));
            let (prefix, other) = (elements(&prefix), elements(&other));
            let shared = prefix.iter().zip(&other).take_while(|(a, b)| a == b).count();
            answer(prefix.get(shared).is_none_or(|next| next.is_empty() && shared < other.len()))
        }
        ("COMPARE", [operator @ ("EQUAL" | "NOT_EQUAL"), other]) => {
            answer(path_equal(path, other) == (*operator == "EQUAL"))
        }
        ("SET", [new]) => tidy(new),
        ("NORMAL_PATH", []) => normal(path),
        ("ABSOLUTE_PATH", []) => tidy(&join(current, path)),
        ("ABSOLUTE_PATH", ["BASE_DIRECTORY", base]) => tidy(&join(base, path)),
        ("RELATIVE_PATH", []) => relative(path, current),
        ("RELATIVE_PATH", ["BASE_DIRECTORY", base]) => relative(path, base),
        ("REMOVE_FILENAME", []) => without(name(path)).into(),
        ("REPLACE_FILENAME", [] | [_]) if name(path).is_empty() => path.into(),
        ("REPLACE_FILENAME", [] | [_]) => join(without(name(path)), &inputs.concat()),
        ("REMOVE_EXTENSION" | "REPLACE_EXTENSION", []) => {
            without(split_name(path, is_last_only).1).into()
        }
        ("REPLACE_EXTENSION", [new]) => {
            let dot = if new.is_empty() || new.starts_with('.') { "" } else { "." };
            format!("{}{dot}{new}", without(split_name(path, is_last_only).1))
        }
        ("APPEND_STRING", _) => format!("{path}{}", rest.concat()),
        ("APPEND", _) => rest.iter().fold(path.to_owned(), |path, more| join(&path, more)),
        ("NATIVE_PATH", []) => tidy(path).replace('/', std::path::MAIN_SEPARATOR_STR),
        ("CONVERT", ["TO_CMAKE_PATH_LIST"]) => {
            path.split(separator).map(tidy).collect::<Vec<_>>().join(";")
        }
        ("CONVERT", ["TO_NATIVE_PATH_LIST"]) => {
            let paths: Vec<String> = path.split(';').filter(|p| !p.is_empty()).map(tidy).collect();
            paths.join(separator).replace('/', std::path::MAIN_SEPARATOR_STR)
        }
        ("HASH", []) => return Err(NoResult::Unknown),
        _ => return Err(NoResult::Unrecognised),
    })
}
