//! `string()`.

use super::{Computed, Failure, LONGEST_RESULT, Patterns, TOO_FEW_ARGUMENTS, groups, integer};
use crate::model::Comparison;

/// Which argument names the variable for the result.
pub fn string_output(arguments: &[&str]) -> Option<usize> {
    Some(match arguments {
        ["REGEX", "REPLACE", ..] | ["SUBSTRING" | "COMPARE", ..] => 4,
        ["REGEX" | "REPLACE" | "FIND" | "REPEAT", ..] => 3,
        ["REGEX_QUOTE" | "JSON" | "TIMESTAMP" | "UUID" | "MD5", ..] => 1,
        [name, ..] if name.starts_with("SHA") => 1,
        ["RANDOM" | "ASCII", ..] => arguments.len() - 1,
        [] => return None,
        _ => 2,
    })
}

pub fn string(arguments: &[&str], patterns: &mut Patterns) -> Computed {
    Ok(match *arguments {
        ["REGEX", "MATCH" | "MATCHALL", _, _, ref input @ ..]
        | ["REGEX", "REPLACE", _, _, _, ref input @ ..]
            if !input.is_empty() =>
        {
            return regex(arguments, &input.concat(), patterns);
        }
        ["REPLACE", old, new, _, ref input @ ..] if !input.is_empty() => {
            let input = input.concat();
            match old {
                "" => input,
                _ if input.matches(old).count() * new.len() > LONGEST_RESULT => {
                    return Err(Failure::Unsupported);
                }
                _ => input.replace(old, new),
            }
        }
        ["LENGTH", text, _] => text.len().to_string(),
        ["STRIP", text, _] => text.trim_ascii().to_owned(),
        ["JOIN", glue, _, ref parts @ ..] if glue.len() * parts.len() < LONGEST_RESULT => {
            parts.join(glue)
        }
        ["FIND", text, sought, _] => position(text.find(sought)),
        ["FIND", text, sought, _, "REVERSE"] => position(text.rfind(sought)),
        ["SUBSTRING", text, start, length, _] => {
            let rest = usize::try_from(integer(start)?)
                .ok()
                .and_then(|start| text.as_bytes().get(start..));
            let rest = rest.ok_or(Failure::Invalid("its start is out of range"))?;
            let length = usize::try_from(integer(length)?).unwrap_or(usize::MAX);
            String::from_utf8_lossy(&rest[..length.min(rest.len())]).into_owned()
        }
        ["REPEAT", text, count, _] => match usize::try_from(integer(count)?) {
            Ok(count) if count.saturating_mul(text.len()) <= LONGEST_RESULT => text.repeat(count),
            _ => return Err(Failure::Unsupported),
        },
        ["COMPARE", operator, left, right, _] => {
            let holds = match Comparison::parse(&format!("STR{operator}")) {
                Some(comparison) => comparison.holds(left, right),
                None => left != right,
            };
            u8::from(holds).to_string()
        }
        ["MAKE_C_IDENTIFIER", text, _] => {
            let lead = text.starts_with(|first: char| first.is_ascii_digit()).then_some('_');
            let safe = |byte: u8| if byte.is_ascii_alphanumeric() { byte.into() } else { '_' };
            lead.into_iter().chain(text.bytes().map(safe)).collect()
        }
        ["HEX", text, _] => text.bytes().map(|byte| format!("{byte:02x}")).collect(),
        ["ASCII", ref codes @ .., _] => {
            let character =
                |code: &&str| code.parse::<u8>().ok().filter(u8::is_ascii).map(char::from);
            codes.iter().map(character).collect::<Option<_>>().ok_or(Failure::Unsupported)?
        }
        ["GENEX_STRIP", text, _] if !text.contains("$<") => text.to_owned(),
        ["REGEX" | "REPLACE" | "LENGTH" | "STRIP" | "FIND" | "SUBSTRING" | "COMPARE", ..] => {
            return Err(TOO_FEW_ARGUMENTS);
        }
        _ => return Err(Failure::Unsupported),
    })
}

fn position(found: Option<usize>) -> String {
    found.map_or_else(|| "-1".to_owned(), |at| at.to_string())
}

fn regex(arguments: &[&str], input: &str, patterns: &mut Patterns) -> Computed {
    let ["REGEX", mode, source, replacement, ..] = *arguments else {
        return Err(TOO_FEW_ARGUMENTS);
    };
    let pattern = patterns.get(source).ok_or(Failure::Unsupported)?;
    let (mut result, mut rest, mut last) = (String::new(), input, None);
    // Each search starts afresh on what is left, so `^` can match more than once.
    while let Some(captures) = pattern.may_match(rest).then(|| pattern.captures(rest)).flatten() {
        let span = captures.get(0).map(|whole| whole.range()).unwrap_or_default();
        let found = last.insert(groups(&captures));
        if mode == "MATCH" {
            result = found[0].clone();
            break;
        }
        // What happens after an empty match differs between versions of CMake.
        if span.is_empty() || result.len() > LONGEST_RESULT {
            return Err(Failure::Unsupported);
        }
        if mode == "REPLACE" {
            result += &rest[..span.start];
            substitute(replacement, found, &mut result)?;
        } else {
            result.extend([if result.is_empty() { "" } else { ";" }, &found[0]]);
        }
        rest = &rest[span.end..];
        if rest.is_empty() {
            break;
        }
    }
    patterns.captured = Some(last.unwrap_or_default());
    Ok(if mode == "REPLACE" { result + rest } else { result })
}

fn substitute(replacement: &str, groups: &[String], result: &mut String) -> Result<(), Failure> {
    let mut characters = replacement.chars();
    while let Some(character) = characters.next() {
        if character != '\\' {
            result.push(character);
            continue;
        }
        match characters.next() {
            Some('n') => result.push('\n'),
            Some('\\') => result.push('\\'),
            other => {
                let group = other.and_then(|digit| groups.get(digit.to_digit(10)? as usize));
                *result +=
                    group.filter(|_| result.len() <= LONGEST_RESULT).ok_or(Failure::Unsupported)?;
            }
        }
    }
    Ok(())
}

/// The text of `string(CONFIGURE)` with each `@NAME@` spelled as `${NAME}`.
pub fn configure(text: &str, patterns: &mut Patterns) -> Computed {
    string(&["REGEX", "REPLACE", "@([A-Za-z_0-9/.+-]+)@", "${\\1}", "", text], patterns)
}
