//! Regular expressions in CMake's dialect, which has no `{n}`, `\d` or lazy repetition.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use regex_automata::nfa::thompson::backtrack::BoundedBacktracker;
use regex_automata::util::prefilter::Prefilter;
use regex_automata::util::syntax;
use regex_automata::{Input, MatchKind};
use regex_lite::{Regex, escape};

use super::Value;

/// For a text of this length, an engine that is slower to build and faster to run pays.
const LONG: usize = 500;

#[derive(Debug, Clone)]
pub struct Pattern(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    translated: String,
    /// `None` where every match is the required text and no more.
    regex: Option<Regex>,
    by_bytes: OnceLock<Option<(BoundedBacktracker, Option<Tail>)>>,
    /// Text that every match has in it. Looking for that first is many times faster.
    required: String,
    starts_so: bool,
}

/// The end of an expression that takes the rest of the line, or of the text. It can never fail, and
/// looking for its end is many times faster than an engine.
#[derive(Debug, Clone, Copy)]
struct Tail {
    stops_at: Option<u8>,
    is_group: bool,
}

impl Tail {
    /// The translated expression without its tail.
    fn split(translated: &str) -> (&str, Option<Self>) {
        let forms =
            [("([^\n]*)", Some(b'\n')), ("[^\n]*", Some(b'\n')), ("(.*)", None), (".*", None)];
        let found = forms.into_iter().find_map(|(form, stops_at)| {
            let head = translated.strip_suffix(form)?;
            let tail = Self { stops_at, is_group: form.starts_with('(') };
            (!head.ends_with('\\') && !head.contains('|')).then_some((head, Some(tail)))
        });
        found.unwrap_or((translated, None))
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Match {
    pub span: Range<usize>,
    /// The whole match and each group, as `CMAKE_MATCH_<n>` has them.
    pub groups: Vec<String>,
}

impl Match {
    fn of(text: &str, spans: impl Iterator<Item = Option<Range<usize>>>) -> Option<Self> {
        let mut spans = spans.peekable();
        let span = spans.peek()?.clone()?;
        Some(Self { span, groups: spans.map(|one| text[one.unwrap_or(0..0)].into()).collect() })
    }
}

impl Pattern {
    /// `None` for an expression that is not valid.
    pub fn new(source: &str) -> Option<Self> {
        let mut translated = String::from("(?s)");
        let mut rest = source.chars();
        while let Some(character) = rest.next() {
            match character {
                '\\' => push_literal(&mut translated, rest.next()?),
                '[' => rest = translate_class(rest.as_str(), &mut translated)?.chars(),
                '(' | '*' | '+' | '?' if rest.as_str().starts_with(['*', '+', '?']) => return None,
                '^' | '$' | '.' | '|' | '(' | ')' | '*' | '+' | '?' => translated.push(character),
                _ => push_literal(&mut translated, character),
            }
        }
        let ((required, starts_so), by_bytes) = (required_text(source), OnceLock::new());
        let is_literal = translated.strip_prefix("(?s)") == Some(&escape(&required));
        let regex = if is_literal { None } else { Some(Regex::new(&translated).ok()?) };
        Some(Self(Arc::new(Compiled { translated, regex, by_bytes, required, starts_so })))
    }

    fn as_str(&self) -> &str {
        &self.0.translated
    }

    pub fn may_match(&self, text: &str) -> bool {
        text.contains(&self.0.required)
    }

    /// No match starts before this. `None` if there is surely none.
    fn earliest(&self, text: &str, from: usize) -> Option<usize> {
        match self.0.starts_so {
            true => text[from..].find(&self.0.required).map(|at| from + at),
            false => self.may_match(&text[from..]).then_some(from),
        }
    }

    pub fn is_match(&self, text: &str) -> bool {
        let is_match = |at| {
            let Some(regex) = &self.0.regex else { return true };
            let by_bytes = (!text.is_ascii()).then(|| self.spans_by_bytes(text, at)).flatten();
            by_bytes.map_or_else(|| regex.is_match_at(text, at), |spans| !spans.is_empty())
        };
        self.earliest(text, 0).is_some_and(is_match)
    }

    /// The first match from this byte on.
    pub fn find(&self, text: &str, from: usize) -> Option<Match> {
        let from = self.earliest(text, from)?;
        let Some(regex) = &self.0.regex else {
            return Match::of(text, [Some(from..from + self.0.required.len())].into_iter());
        };
        let pays = text.len() - from >= LONG || !text[from..].is_ascii();
        let by_bytes = pays.then(|| self.spans_by_bytes(text, from)).flatten();
        if let Some(spans) = by_bytes.filter(|spans| !splits(text, spans)) {
            return Match::of(text, spans.into_iter());
        }
        let captures = regex.captures_at(text, from)?;
        Match::of(text, captures.iter().map(|group| Some(group?.range())))
    }

    /// Whether CMake's first match would have only a part of some character. That is no text, so
    /// [`Self::find`] gives another.
    pub fn splits_a_character(&self, text: &str, from: usize) -> bool {
        self.spans_by_bytes(text, from).is_some_and(|spans| splits(text, &spans))
    }

    /// It goes by bytes, as CMake does. No spans for no match, and `None` if the text is too long.
    fn spans_by_bytes(&self, text: &str, from: usize) -> Option<Vec<Option<Range<usize>>>> {
        let bytewise = syntax::Config::new().unicode(false).utf8(false);
        let build = || {
            let start = Some(&self.0.required).filter(|_| self.0.starts_so);
            let start = start.and_then(|start| Prefilter::new(MatchKind::LeftmostFirst, &[start]));
            let skipping = BoundedBacktracker::config().prefilter(start);
            let (head, tail) = Tail::split(self.as_str());
            let mut builder = BoundedBacktracker::builder();
            Some((builder.configure(skipping).syntax(bytewise).build(head).ok()?, tail))
        };
        let (engine, tail) = self.0.by_bytes.get_or_init(build).as_ref()?;
        let (mut cache, mut captures) = (engine.create_cache(), engine.create_captures());
        engine.try_search(&mut cache, &Input::new(text).range(from..), &mut captures).ok()?;
        let mut spans: Vec<_> = captures.iter().map(|group| Some(group?.range())).collect();
        if let (Some(tail), Some(Some(whole))) = (tail, spans.first_mut()) {
            let rest = &text.as_bytes()[whole.end..];
            let length = tail.stops_at.and_then(|end| memchr::memchr(end, rest));
            let own = whole.end..whole.end + length.unwrap_or(rest.len());
            whole.end = own.end;
            spans.extend(tail.is_group.then_some(Some(own)));
        }
        Some(spans)
    }

    /// The plain words in the expression that it matches, as in `^(a|b)$`.
    pub fn examples(&self) -> Vec<Value> {
        let words = self.as_str().trim_start_matches("(?s)").split(['^', '$', '(', ')', '|']);
        let words = words.filter(|word| !word.is_empty() && !word.contains(['[', '*', '+', '?']));
        let words = words.map(|word| word.replace('\\', ""));
        words.filter(|word| self.is_match(word)).map(Value::from).collect()
    }
}

fn splits(text: &str, spans: &[Option<Range<usize>>]) -> bool {
    spans.iter().flatten().any(|span| text.get(span.clone()).is_none())
}

/// The longest run of plain characters that is in no group, and whether every match starts with it.
fn required_text(source: &str) -> (String, bool) {
    let (mut runs, mut depth) = (vec![String::new()], 0);
    let mut rest = source.chars();
    while let Some(character) = rest.next() {
        let plain = match character {
            '|' if depth == 0 => return (String::new(), false),
            '\\' => rest.next(),
            '[' => {
                rest = translate_class(rest.as_str(), &mut String::new()).unwrap_or("").chars();
                None
            }
            '(' | ')' => {
                depth += if character == '(' { 1 } else { -1 };
                None
            }
            '^' | '$' | '.' | '|' | '*' | '+' | '?' => None,
            _ => Some(character),
        };
        let is_sure = depth == 0 && !rest.as_str().starts_with(['*', '?']);
        match plain.filter(|_| is_sure).zip(runs.last_mut()) {
            Some((character, run)) => run.push(character),
            None => runs.push(String::new()),
        }
    }
    let longest = runs.iter().rev().max_by_key(|run| run.len()).cloned().unwrap_or_default();
    let is_first = longest == runs[0];
    (longest, is_first)
}

fn push_literal(translated: &mut String, character: char) {
    match character.is_ascii_punctuation() {
        true => *translated += &escape(character.encode_utf8(&mut [0; 4])),
        false => translated.push(character),
    }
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
        push_literal(translated, if in_range { previous } else { character });
        translated.extend(in_range.then_some('-'));
        previous = character;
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
    fn optional_text_is_not_required() {
        assert!(matches("^abc?d*e", "abe") && matches("long|x", "x") && matches("é?a(b)", "ab"));
        assert!(matches(r"(x|y)[|(]\.+ab?", "y(..a") && matches("ab+c", "xabbc"));
        assert!(matches("(long)?x", "x") && matches("a.*long", "a-long") && !matches("b^", "b"));
    }

    #[test]
    fn a_long_text_has_the_same_matches_as_a_short_one() {
        let (short, padding) = ("é A_1 = b\\\nc;<x>", "#".repeat(super::LONG));
        for source in [
            "([A-Z_0-9]+)[ ]*=([^\n]*)",
            "^(.)(x)?",
            "(b|b.)(.?)",
            "<[^>]*>",
            " (b|=) ?b",
            " (b)",
            "^A",
            "= [^\n]*",
            "b\\\\[^\n]*",
            "A\\.*",
            "z|=[^\n]*",
            "z",
        ] {
            let pattern = Pattern::new(source).unwrap();
            assert_eq!(pattern.find(&format!("{short}{padding}"), 0), pattern.find(short, 0));
        }
        let found = Pattern::new("=(.*)<").unwrap().find(&format!("{padding}{short}"), 2).unwrap();
        assert_eq!(found.groups[1], " b\\\nc;");
        let found = Pattern::new("(=)(.*)").unwrap().find(&format!("{padding}{short}"), 2).unwrap();
        assert_eq!(found.groups, ["= b\\\nc;<x>", "=", " b\\\nc;<x>"]);
    }

    #[test]
    fn plain_text_is_found_where_it_stands() {
        let span = |source| Pattern::new(source).unwrap().find("a.b é\\\na.b", 1).map(|it| it.span);
        assert_eq!(
            [r"a\.b", "é\\\\\n", "", "ab"].map(span),
            [Some(8..11), Some(4..8), Some(1..1), None]
        );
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
