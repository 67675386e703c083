//! Regular expressions in CMake's dialect, which has no `{n}`, `\d` or lazy repetition.

use std::hash::{Hash, Hasher};
use std::ops::Deref;

use regex_lite::{Regex, escape};

use super::Value;

#[derive(Debug, Clone)]
pub struct Pattern {
    regex: Regex,
    /// Text that every match has in it. Looking for that first is many times faster.
    required: Value,
}

impl Pattern {
    /// `None` for an expression that is not valid.
    pub fn new(source: &str) -> Option<Self> {
        let mut translated = String::from("(?s)");
        let mut rest = source.chars();
        while let Some(character) = rest.next() {
            match character {
                '\\' => translated += &literal(rest.next()?),
                '[' => rest = translate_class(rest.as_str(), &mut translated)?.chars(),
                '(' | '*' | '+' | '?' if rest.as_str().starts_with(['*', '+', '?']) => return None,
                '^' | '$' | '.' | '|' | '(' | ')' | '*' | '+' | '?' => translated.push(character),
                _ => translated += &literal(character),
            }
        }
        Some(Self { regex: Regex::new(&translated).ok()?, required: required_text(source).into() })
    }

    pub fn may_match(&self, text: &str) -> bool {
        text.contains(&*self.required)
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.may_match(text) && self.regex.is_match(text)
    }

    /// The plain words in the expression that it matches, as in `^(a|b)$`.
    pub fn examples(&self) -> Vec<Value> {
        let words = self.as_str().trim_start_matches("(?s)").split(['^', '$', '(', ')', '|']);
        let words = words.filter(|word| !word.is_empty() && !word.contains(['[', '*', '+', '?']));
        let words = words.map(|word| word.replace('\\', ""));
        words.filter(|word| self.is_match(word)).map(Value::from).collect()
    }
}

/// The longest run of plain characters before the first group, class or escape.
fn required_text(source: &str) -> &str {
    let mut rest = &source[..source.find(['(', '[', '\\']).unwrap_or(source.len())];
    let mut longest = "";
    while !rest.is_empty() && !source.contains('|') {
        let (run, after) =
            rest.split_at(rest.find(['^', '$', '.', '*', '+', '?']).unwrap_or(rest.len()));
        let is_optional = after.starts_with(['*', '?']);
        let run = &run[..run
            .char_indices()
            .next_back()
            .filter(|_| is_optional)
            .map_or(run.len(), |(last, _)| last)];
        longest = if run.len() > longest.len() { run } else { longest };
        rest = after.get(1..).unwrap_or_default();
    }
    longest
}

fn literal(character: char) -> String {
    escape(character.encode_utf8(&mut [0; 4]))
}

/// Translates what follows a `[`, where a backslash is an ordinary character, and returns the rest.
fn translate_class<'a>(text: &'a str, translated: &mut String) -> Option<&'a str> {
    let negated = text.strip_prefix('^');
    let body = negated.unwrap_or(text);
    let (end, _) = body.char_indices().skip(1).find(|&(_, character)| character == ']')?;
    *translated += if negated.is_some() { "[^" } else { "[" };
    let (mut in_range, mut previous) = (false, '-');
    for (at, character) in body[..end].char_indices() {
        in_range = character == '-' && at > 0 && at + 1 < end && !in_range;
        // A range starts at the character before it, even if that ended another.
        *translated += &if in_range { literal(previous) + "-" } else { literal(character) };
        previous = character;
    }
    translated.push(']');
    Some(&body[end + 1..])
}

impl Deref for Pattern {
    type Target = Regex;

    fn deref(&self) -> &Regex {
        &self.regex
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl Eq for Pattern {}

impl Hash for Pattern {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

#[cfg(test)]
mod tests {
    use super::Pattern;

    fn matches(pattern: &str, text: &str) -> bool {
        Pattern::new(pattern).unwrap().is_match(text)
    }

    #[test]
    fn what_other_dialects_treat_specially_is_literal() {
        assert!(
            matches(r"^\d{2}$", "d{2}") && matches(r"^[\w]+$", r"\w") && matches("a.b", "a\nb")
        );
        assert!(matches("^[]a-c-]+$", "]b-") && !matches("[^]x]", "]x"));
    }

    #[test]
    fn optional_text_is_not_required() {
        assert!(matches("^abc?d*e", "abe") && matches("long|x", "x") && matches("é?a(b)", "ab"));
    }

    #[test]
    fn broken_expressions_are_refused() {
        for source in ["(", "a**", "(?i)a", "[a", "\\", "[z-a]"] {
            assert!(Pattern::new(source).is_none(), "{source}");
        }
    }

    #[test]
    fn alternatives_are_examples() {
        assert_eq!(Pattern::new("^(a|b-c|d+)$").unwrap().examples(), ["a".into(), "b-c".into()]);
    }
}
