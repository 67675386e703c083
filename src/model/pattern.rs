//! Regular expressions in CMake's dialect, which has no `{n}`, `\d` or lazy repetition.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use regex_automata::Input;
use regex_automata::meta::Regex;
use regex_automata::util::syntax;

use super::Value;

/// It goes by bytes, as CMake does.
#[derive(Debug, Clone)]
pub struct Pattern(Arc<(String, Regex)>);

#[derive(Debug, PartialEq, Eq)]
pub struct Match {
    pub span: Range<usize>,
    /// The whole match and each group, as `CMAKE_MATCH_<n>` has them.
    pub groups: Vec<String>,
    /// False if one of those has only a part of some character, and so is no text.
    pub is_text: bool,
}

impl Pattern {
    /// `None` for an expression that is not valid.
    pub fn new(source: &str) -> Option<Self> {
        let (mut translated, mut rest) = (String::from("(?s)"), source.as_bytes());
        while let [byte, after @ ..] = rest {
            rest = after;
            match byte {
                b'\\' => translated += &literal(*rest.split_off_first()?),
                b'[' => rest = translate_class(rest, &mut translated)?,
                b'(' | b'*' | b'+' | b'?' if matches!(rest, [b'*' | b'+' | b'?', ..]) => {
                    return None;
                }
                _ if b"^$.|()*+?".contains(byte) => translated.push(char::from(*byte)),
                _ => translated += &literal(*byte),
            }
        }
        let mut builder = Regex::builder();
        builder.syntax(syntax::Config::new().unicode(false).utf8(false));
        let regex = builder.configure(Regex::config().utf8_empty(false)).build(&translated).ok()?;
        Some(Self(Arc::new((source.to_owned(), regex))))
    }

    fn as_str(&self) -> &str {
        &self.0.0
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.0.1.is_match(text)
    }

    /// The first match from this byte on.
    pub fn find(&self, text: &str, from: usize) -> Option<Match> {
        let mut captures = self.0.1.create_captures();
        self.0.1.captures(Input::new(text).range(from..), &mut captures);
        let span = captures.get_match()?.range();
        let spans = || captures.iter().map(|group| group.map_or(0..0, |group| group.range()));
        let groups = spans().map(|span| String::from_utf8_lossy(&text.as_bytes()[span]).into());
        let is_text = spans().all(|span| text.get(span).is_some());
        Some(Match { span, groups: groups.collect(), is_text })
    }

    /// The plain words in the expression that it matches, as in `^(a|b)$`.
    pub fn examples(&self) -> Vec<Value> {
        let words = self.as_str().split(['^', '$', '(', ')', '|']);
        let words = words.filter(|word| !word.is_empty() && !word.contains(['[', '*', '+', '?']));
        let words = words.map(|word| word.replace('\\', ""));
        words.filter(|word| self.is_match(word)).map(Value::from).collect()
    }
}

fn literal(byte: u8) -> String {
    format!("\\x{byte:02X}")
}

/// Translates what follows a `[`, where a backslash is an ordinary character, and returns the rest.
fn translate_class<'a>(text: &'a [u8], translated: &mut String) -> Option<&'a [u8]> {
    let negated = text.strip_prefix(b"^");
    let body = negated.unwrap_or(text);
    let end = 1 + body.iter().skip(1).position(|&byte| byte == b']')?;
    *translated += if negated.is_some() { "[^" } else { "[" };
    let mut in_range = false;
    for (at, &byte) in body[..end].iter().enumerate() {
        in_range = byte == b'-' && at > 0 && at + 1 < end && !in_range;
        // A range starts at the character before it, even if that ended another.
        *translated += &if in_range { literal(body[at - 1]) + "-" } else { literal(byte) };
    }
    translated.push(']');
    Some(&body[end + 1..])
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
    fn a_dot_is_one_byte() {
        let found = |source| Pattern::new(source).unwrap().find("aé", 1).unwrap();
        assert_eq!((found("..").groups, found("[é]+").span), (vec!["é".to_owned()], 1..3));
        assert!(found("(..)").is_text && !found("(.).").is_text);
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
