//! The forms of `list()` that need the whole list as plain text.

use super::{Computed, Failure, LONGEST_RESULT, Patterns, integer, string};
use crate::model::{Case, list};

const OUT_OF_RANGE: Failure = Failure::Invalid("an index is out of range");

/// `arguments` has the list's text in place of its name, and no output variable.
pub fn edit_list(arguments: &[&str], patterns: &mut Patterns) -> Computed {
    let [operation, text, ref rest @ ..] = *arguments else { return Err(Failure::Unsupported) };
    let mut items: Vec<String> = list::split(text).into_iter().map(String::from).collect();
    let length = items.len();
    let index = |text: &str, end: usize| {
        let index = integer(text)?;
        let index = usize::try_from(if index < 0 { index + length as i64 } else { index });
        index.ok().filter(|&index| index < end).ok_or(OUT_OF_RANGE)
    };
    let indices = || rest.iter().map(|text| index(text, length)).collect::<Result<Vec<_>, _>>();
    match (operation, rest) {
        ("LENGTH", []) => return Ok(length.to_string()),
        ("JOIN", [glue]) if glue.len() * length < LONGEST_RESULT => return Ok(items.join(glue)),
        ("GET", _) if text.is_empty() => return Ok("NOTFOUND".into()),
        ("GET", _) => items = indices()?.into_iter().map(|index| items[index].clone()).collect(),
        ("SUBLIST", [_, _]) if items.is_empty() => {}
        ("SUBLIST", [start, count]) => {
            items.drain(..index(start, length)?);
            items.truncate(usize::try_from(integer(count)?).unwrap_or(usize::MAX));
        }
        ("INSERT", [at, new @ ..]) => {
            let at = index(at, length + 1)?;
            items.splice(at..at, new.iter().map(|&item| item.to_owned()));
        }
        ("REMOVE_AT", _) => {
            let removed = indices()?;
            let kept = items.into_iter().enumerate().filter(|(index, _)| !removed.contains(index));
            items = kept.map(|(_, item)| item).collect();
        }
        ("POP_FRONT", []) => drop(items.drain(..length.min(1))),
        ("POP_BACK", []) => drop(items.pop()),
        ("REVERSE", []) => items.reverse(),
        ("SORT", []) => items.sort(),
        ("TRANSFORM", action) => {
            for item in &mut items {
                *item = transform(item, action, patterns)?;
            }
        }
        _ => return Err(Failure::Unsupported),
    }
    Ok(items.join(";"))
}

fn transform(item: &str, action: &[&str], patterns: &mut Patterns) -> Computed {
    match *action {
        ["APPEND", suffix] => Ok(format!("{item}{suffix}")),
        ["PREPEND", prefix] => Ok(format!("{prefix}{item}")),
        ["TOUPPER"] => Ok(Case::Upper.apply(item)),
        ["TOLOWER"] => Ok(Case::Lower.apply(item)),
        ["STRIP"] => string(&["STRIP", item, ""], patterns),
        ["REPLACE", old, new] => string(&["REGEX", "REPLACE", old, new, "", item], patterns),
        [ref action @ .., "REGEX", selector] if action.len() <= 3 => {
            match patterns.get(selector).ok_or(Failure::Unsupported)?.is_match(item) {
                true => transform(item, action, patterns),
                false => Ok(item.to_owned()),
            }
        }
        _ => Err(Failure::Unsupported),
    }
}
