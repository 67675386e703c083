//! `string()`.

use super::{Computed, NoResult, Patterns, WRONG_COUNT, integer, regex};
use crate::discover::budget::size;
use crate::model::{Case, Comparison};

/// Which argument names the variable for the result. `None` for an unknown subcommand.
pub fn string_output(arguments: &[&str]) -> Option<usize> {
    Some(match *arguments {
        ["REGEX", "REPLACE", ..] | ["SUBSTRING" | "COMPARE", ..] => 4,
        ["REGEX", "MATCH" | "MATCHALL", ..] | ["REPLACE" | "FIND" | "REPEAT", ..] => 3,
        ["REGEX", "QUOTE", ..] => 2,
        ["JSON" | "TIMESTAMP" | "UUID", ..] => 1,
        [name, ..] if is_hash(name) => 1,
        ["RANDOM" | "ASCII", ..] => arguments.len() - 1,
        ["LENGTH" | "STRIP" | "JOIN" | "HEX" | "TOUPPER" | "TOLOWER" | "CONFIGURE", ..] => 2,
        ["MAKE_C_IDENTIFIER" | "GENEX_STRIP", ..] => 2,
        _ => return None,
    })
}

fn is_hash(name: &str) -> bool {
    let bits = name.strip_prefix("SHA3_").or_else(|| name.strip_prefix("SHA"));
    matches!(name, "MD5" | "SHA1") || matches!(bits, Some("224" | "256" | "384" | "512"))
}

fn replace(input: String, old: &str, new: &str) -> Computed {
    match input.matches(old).count() * new.len() {
        _ if old.is_empty() => Ok(input),
        added if added > size::TEXT => Err(NoResult::Unknown),
        _ => Ok(input.replace(old, new)),
    }
}

pub fn string(arguments: &[&str], patterns: &mut Patterns) -> Computed {
    Ok(match *arguments {
        ["REGEX", mode @ ("MATCH" | "MATCHALL"), source, _, ref input @ ..]
            if !input.is_empty() =>
        {
            return regex::search(mode, (source, ""), &input.concat(), patterns);
        }
        ["REGEX", "REPLACE", source, new, _, ref input @ ..] if !input.is_empty() => {
            return regex::search("REPLACE", (source, new), &input.concat(), patterns);
        }
        ["REGEX", "QUOTE", _, ref input @ ..] if !input.is_empty() => regex::quote(&input.concat()),
        ["REPLACE", old, new, _, ref input @ ..] if !input.is_empty() => {
            return replace(input.concat(), old, new);
        }
        ["TOUPPER", text, _, ..] => Case::Upper.apply(text),
        ["TOLOWER", text, _, ..] => Case::Lower.apply(text),
        ["LENGTH", text, _] => text.len().to_string(),
        ["STRIP", text, _] => text.trim_matches([' ', '\t', '\n', '\r', '\x0b', '\x0c']).to_owned(),
        ["JOIN", glue, _, ref parts @ ..] if glue.len() * parts.len() > size::TEXT => {
            return Err(NoResult::Unknown);
        }
        ["JOIN", glue, _, ref parts @ ..] => parts.join(glue),
        ["FIND", text, sought, _] => position(text.find(sought)),
        ["FIND", text, sought, _, "REVERSE"] => position(text.rfind(sought)),
        ["SUBSTRING", text, start, length, _] => return substring(text, start, length),
        ["REPEAT", text, count, _] => match count.parse::<usize>() {
            Ok(count) if count.saturating_mul(text.len()) <= size::TEXT => text.repeat(count),
            Ok(_) => return Err(NoResult::Unknown),
            Err(_) => return Err(NoResult::Invalid("its count is no positive number")),
        },
        ["COMPARE", "NOTEQUAL", left, right, _, ..] => u8::from(left != right).to_string(),
        ["COMPARE", operator, left, right, _, ..] => {
            let comparison = Comparison::parse(&format!("STR{operator}"));
            u8::from(comparison.ok_or(NoResult::Unrecognised)?.holds(left, right)).to_string()
        }
        ["MAKE_C_IDENTIFIER", text, _] => {
            let lead = text.starts_with(|first: char| first.is_ascii_digit()).then_some('_');
            let safe = |byte: u8| if byte.is_ascii_alphanumeric() { byte.into() } else { '_' };
            lead.into_iter().chain(text.bytes().map(safe)).collect()
        }
        ["HEX", text, _] => text.bytes().map(|byte| format!("{byte:02x}")).collect(),
        ["ASCII", ref codes @ .., _] if !codes.is_empty() => {
            let byte = |code: &&str| code.parse::<u8>().ok().filter(|&code| code > 0);
            let bytes = codes.iter().map(byte).collect::<Option<_>>();
            let bytes = bytes.ok_or(NoResult::Invalid("there is no character with that code"))?;
            String::from_utf8(bytes).map_err(|_| NoResult::Unknown)?
        }
        ["JSON", _, ref rest @ ..] if rest.len() > 1 => return super::json::json(rest),
        ["GENEX_STRIP", text, _] => return without_expressions(text),
        [name, _, _] if is_hash(name) => return Err(NoResult::Unknown),
        ["TIMESTAMP", _] | ["TIMESTAMP", _, _] | ["TIMESTAMP", _, _, "UTC"] | ["RANDOM", _, ..] => {
            return Err(NoResult::Unknown);
        }
        ["UUID", _, "NAMESPACE", _, "NAME", _, "TYPE", "MD5" | "SHA1", ..] => {
            return Err(NoResult::Unknown);
        }
        ["UUID" | "TIMESTAMP", _, ..] => return Err(NoResult::Unrecognised),
        [] | ["REGEX"] => return Err(WRONG_COUNT),
        _ if string_output(arguments).is_some() => return Err(WRONG_COUNT),
        _ => return Err(NoResult::Unrecognised),
    })
}

fn position(found: Option<usize>) -> String {
    found.map_or_else(|| "-1".to_owned(), |at| at.to_string())
}

fn substring(text: &str, start: &str, length: &str) -> Computed {
    let start = usize::try_from(integer(start)?).ok().filter(|&start| start <= text.len());
    let start = start.ok_or(NoResult::Invalid("its start is out of range"))?;
    let end = match integer(length)? {
        -1 => text.len(),
        ..0 => return Err(NoResult::Invalid("its length is below -1")),
        length => text.len().min(start.saturating_add(length as usize)),
    };
    text.get(start..end).map(str::to_owned).ok_or(NoResult::Unknown)
}

/// Without generator expressions, and without the empty items that this leaves.
pub(super) fn without_expressions(text: &str) -> Computed {
    let (mut kept, mut depth, mut rest) = (String::new(), 0, text);
    while let Some(character) = rest.chars().next() {
        if rest.starts_with("$<") {
            (depth, rest) = (depth + 1, &rest[2..]);
            continue;
        }
        match character {
            '>' if depth > 0 => depth -= 1,
            _ if depth == 0 => kept.push(character),
            _ => {}
        }
        rest = &rest[character.len_utf8()..];
    }
    let items: Vec<&str> = kept.split(';').filter(|item| !item.is_empty()).collect();
    if depth == 0 { Ok(items.join(";")) } else { Err(NoResult::Unknown) }
}

/// The text with each `@NAME@` spelled as `${NAME}`.
pub fn at_references_spelled_out(mut text: &str) -> String {
    let is_name = |name: &str| {
        !name.is_empty() && name.bytes().all(|b| b.is_ascii_alphanumeric() || b"_/.+-".contains(&b))
    };
    let mut spelled = String::new();
    while let Some((before, after)) = text.split_once('@') {
        spelled += before;
        text = after;
        match after.split_once('@').filter(|(name, _)| is_name(name)) {
            Some((name, rest)) => {
                spelled.extend(["${", name, "}"]);
                text = rest;
            }
            None => spelled.push('@'),
        }
    }
    spelled + text
}
