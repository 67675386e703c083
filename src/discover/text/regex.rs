//! `string(REGEX)`.

use super::{Computed, NoResult, Patterns};
use crate::discover::budget::size;
use crate::model::Match;

pub(super) fn quote(text: &str) -> String {
    let escape = |c: char| "^$\\.*+?()[]{}|".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().flat_map(escape).collect()
}

/// `mode` is MATCH, MATCHALL or REPLACE.
pub(super) fn search(
    mode: &str,
    (source, replacement): (&str, &str),
    input: &str,
    patterns: &mut Patterns,
) -> Computed {
    let (anchors_once, allows_empty) = (patterns.anchors_once, patterns.allows_empty_matches);
    let pattern = patterns.compile(source)?;
    substitute(replacement, &[const { String::new() }; 10], &mut String::new())?;
    let (mut result, mut at, mut last) = (String::new(), 0, None);
    let find = |at: usize| match anchors_once {
        true => pattern.find(input, at).map(|found| (0, found)),
        false => pattern.find(&input[at..], 0).map(|found| (at, found)),
    };

    for count in 1.. {
        let Some((offset, Match { span, groups, is_text })) = find(at) else { break };
        let found = last.insert(groups);
        if !is_text {
            return Err(NoResult::Unknown);
        } else if span.is_empty() && !allows_empty {
            return Err(NoResult::Invalid("its expression matches an empty text"));
        } else if mode == "MATCH" {
            result = found[0].clone();
            break;
        } else if span.is_empty() || result.len() > size::TEXT || count > size::MATCHES {
            return Err(NoResult::Unknown);
        } else if mode == "REPLACE" {
            result += &input[at..offset + span.start];
            substitute(replacement, found, &mut result)?;
        } else {
            result.extend([if result.is_empty() { "" } else { ";" }, &found[0]]);
        }
        at = offset + span.end;
        if at == input.len() && mode == "REPLACE" && !allows_empty {
            break;
        }
    }
    patterns.captured = Some(last.unwrap_or_default());
    Ok(if mode == "REPLACE" { result + &input[at..] } else { result })
}

fn substitute(replacement: &str, groups: &[String], result: &mut String) -> Result<(), NoResult> {
    let mut characters = replacement.chars();
    while let Some(character) = characters.next() {
        if character != '\\' {
            result.push(character);
            continue;
        }
        match characters.next() {
            Some('n') => result.push('\n'),
            Some('\\') => result.push('\\'),
            Some(digit @ '0'..='9') => {
                let group = groups.get(digit as usize - '0' as usize);
                *result +=
                    group.filter(|_| result.len() <= size::TEXT).ok_or(NoResult::Unrecognised)?;
            }
            _ => return Err(NoResult::Invalid("its replacement has an unknown escape")),
        }
    }
    Ok(())
}
