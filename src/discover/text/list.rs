//! The forms of `list()` that need the whole list as plain text.

use std::cmp::Ordering;

use super::{Computed, NoResult, Patterns, WRONG_COUNT, integer, path, string};
use crate::discover::budget::size;
use crate::model::list;

const OUT_OF_RANGE: NoResult = NoResult::Invalid("an index is out of range");

/// An index that counts from either end, and is below `end`.
fn index(text: &str, length: usize, end: usize) -> Result<usize, NoResult> {
    let index = integer(text)?;
    let index = usize::try_from(if index < 0 { index + length as i64 } else { index });
    index.ok().filter(|&index| index < end).ok_or(OUT_OF_RANGE)
}

fn indices(texts: &[&str], length: usize) -> Result<Vec<usize>, NoResult> {
    texts.iter().map(|text| index(text, length, length)).collect()
}

/// `arguments` has the list's text in place of its name, and no output variable.
pub fn edit_list(arguments: &[&str], patterns: &mut Patterns) -> Computed {
    let [operation, text, ref rest @ ..] = *arguments else { return Err(WRONG_COUNT) };
    let mut items: Vec<String> = list::split(text).into_iter().map(String::from).collect();
    let length = items.len();
    match (operation, rest) {
        ("JOIN", [glue]) if glue.len() * length > size::TEXT => return Err(NoResult::Unknown),
        ("JOIN", [glue]) => return Ok(items.join(glue)),
        ("GET", [_, ..]) if text.is_empty() => return Err(NoResult::Invalid("the list is empty")),
        ("GET", [_, ..]) => {
            items = indices(rest, length)?.into_iter().map(|n| items[n].clone()).collect();
        }
        ("SUBLIST", [_, _]) if items.is_empty() => {}
        ("SUBLIST", [start, count]) => {
            let start = usize::try_from(integer(start)?).ok().filter(|&start| start < length);
            items.drain(..start.ok_or(OUT_OF_RANGE)?);
            match integer(count)? {
                ..-1 => return Err(NoResult::Invalid("its length is below -1")),
                count => items.truncate(usize::try_from(count).unwrap_or(usize::MAX)),
            }
        }
        ("INSERT", [at, new @ ..]) if !new.is_empty() => {
            let at = index(at, length, length + 1)?;
            items.splice(at..at, new.iter().map(|&item| item.to_owned()));
        }
        ("REMOVE_AT", [_, ..]) => {
            let removed = indices(rest, length)?;
            let kept = items.into_iter().enumerate().filter(|(index, _)| !removed.contains(index));
            items = kept.map(|(_, item)| item).collect();
        }
        ("POP_FRONT", []) => drop(items.drain(..length.min(1))),
        ("POP_BACK", []) => drop(items.pop()),
        ("REVERSE", []) => items.reverse(),
        ("SORT", options) => sort(&mut items, options)?,
        ("TRANSFORM", [_, ..]) => transform(&mut items, rest, patterns)?,
        ("FILTER", [_, _, _]) => return Err(NoResult::Unrecognised),
        (
            "JOIN" | "GET" | "SUBLIST" | "INSERT" | "REMOVE_AT" | "REVERSE" | "TRANSFORM"
            | "FILTER" | "LENGTH" | "FIND" | "REMOVE_DUPLICATES",
            _,
        ) => return Err(WRONG_COUNT),
        _ => return Err(NoResult::Unrecognised),
    }
    Ok(items.join(";"))
}

fn sort(items: &mut [String], options: &[&str]) -> Result<(), NoResult> {
    let mut seen = Vec::new();
    for pair in options.chunks(2) {
        match *pair {
            ["COMPARE", "STRING" | "FILE_BASENAME" | "NATURAL"]
            | ["CASE", "SENSITIVE" | "INSENSITIVE"]
            | ["ORDER", "ASCENDING" | "DESCENDING"]
                if !seen.contains(&pair[0]) =>
            {
                seen.push(pair[0])
            }
            _ => return Err(NoResult::Unrecognised),
        }
    }
    let has = |word| options.contains(&word);
    let key = |item: &String| {
        let item = if has("FILE_BASENAME") { path::name(item) } else { item };
        if has("INSENSITIVE") { item.to_ascii_lowercase() } else { item.to_owned() }
    };
    // How numbers with leading zeros sort is a matter of its own.
    let is_padded = |item: &String| runs(item).any(|run| run.len() > 1 && run.starts_with('0'));
    if has("NATURAL") && items.iter().any(is_padded) {
        return Err(NoResult::Unknown);
    }
    items.sort_by(|a, b| {
        let (a, b) = if has("DESCENDING") { (key(b), key(a)) } else { (key(a), key(b)) };
        if has("NATURAL") { natural(&a, &b) } else { a.cmp(&b) }
    });
    Ok(())
}

/// Each run of digits, and each other character.
fn runs(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        let run;
        (run, text) = text.split_at(digits.max(text.chars().next()?.len_utf8()));
        Some(run)
    })
}

fn natural(a: &str, b: &str) -> Ordering {
    let key = |run: &str| match run.as_bytes()[0] {
        b'0'..=b'9' => (b'0', run.len(), run.to_owned()),
        first => (first, 0, run.to_owned()),
    };
    runs(a).map(key).cmp(runs(b).map(key))
}

fn transform(
    items: &mut [String],
    words: &[&str],
    patterns: &mut Patterns,
) -> Result<(), NoResult> {
    let count = match words[0] {
        "TOUPPER" | "TOLOWER" | "STRIP" | "GENEX_STRIP" => 1,
        "APPEND" | "PREPEND" => 2,
        "REPLACE" => 3,
        _ => return Err(NoResult::Unrecognised),
    };
    let (action, selector) = words.split_at_checked(count).ok_or(WRONG_COUNT)?;
    let length = items.len();
    let chosen: Vec<usize> = match *selector {
        [] => (0..length).collect(),
        ["REGEX", source] => {
            let pattern = patterns.compile(source)?;
            (0..length).filter(|&n| pattern.is_match(&items[n])).collect()
        }
        ["AT", ref at @ ..] if !at.is_empty() => indices(at, length)?,
        ["FOR", first, last, ref step @ ..] if step.len() < 2 => {
            let (first, last) = (index(first, length, length)?, index(last, length, length)?);
            let step = step.first().map_or(Ok(1), |step| integer(step))?;
            if first > last || step < 1 {
                return Err(NoResult::Invalid("its range is not valid"));
            }
            (first..=last).step_by(step as usize).collect()
        }
        _ => return Err(NoResult::Unrecognised),
    };
    if let ["REPLACE", source, new] = *action {
        string(&["REGEX", "REPLACE", "x", new, "", ""], patterns)?;
        patterns.compile(source)?;
    }
    for index in chosen {
        let item = &items[index];
        items[index] = match *action {
            ["APPEND", suffix] => format!("{item}{suffix}"),
            ["PREPEND", prefix] => format!("{prefix}{item}"),
            ["REPLACE", old, new] => string(&["REGEX", "REPLACE", old, new, "", item], patterns)?,
            _ => string(&[action[0], item, ""], patterns)?,
        };
    }
    Ok(())
}
