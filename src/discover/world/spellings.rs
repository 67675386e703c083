//! What a word of unread code may come to, as far as the text before it shows.
//!
//! In a spelling, `*` stands for any text and `${n}` for the argument at that position.

use rustc_hash::FxHashMap;

use crate::discover::syntax::{Command, Piece, Word};
use crate::discover::table;
use crate::discover::text::path;
use crate::model::Case;

const MOST_SPELLINGS: usize = 64;
/// Of the assignments that are followed for one word.
const MOST_STEPS: usize = 200;

/// The assignments of one file, on any of its paths.
pub struct Assignments<'a> {
    file: &'a str,
    /// Each with how many came before it.
    by_name: FxHashMap<&'a str, Vec<(usize, Source<'a>)>>,
    count: usize,
}

#[derive(Clone, Copy)]
enum Source<'a> {
    Items(&'a [Word]),
    /// The variables whose items a `foreach()` goes through.
    Lists(&'a [Word]),
    Cased(Case, &'a Word),
    Component(&'a Word, &'a str),
    Unknown,
}

struct Speller<'s, 'a> {
    assignments: &'s Assignments<'a>,
    parameters: &'s [&'s str],
    steps_left: usize,
}

impl<'a> Assignments<'a> {
    pub fn of(file: &'a str) -> Self {
        Self { file, by_name: FxHashMap::default(), count: 0 }
    }

    pub fn note(&mut self, command: &'a Command) {
        let text = |at: usize| command.words.get(at).map_or("", |word| &*word.text);
        let (at, source) = match (&*command.name, &command.words[..]) {
            ("foreach", [_, _, _, lists @ ..]) if [text(1), text(2)] == ["IN", "LISTS"] => {
                (0, Source::Lists(lists))
            }
            ("foreach", [_, _, _, items @ ..]) if [text(1), text(2)] == ["IN", "ITEMS"] => {
                (0, Source::Items(items))
            }
            ("foreach", _) if matches!(text(1), "IN" | "RANGE") => (0, Source::Unknown),
            ("foreach" | "set", [_, items @ ..]) => {
                let is_value = |word: &&Word| !matches!(&*word.text, "CACHE" | "PARENT_SCOPE");
                (0, Source::Items(&items[..items.iter().take_while(is_value).count()]))
            }
            ("list", [_, _, items @ ..]) if matches!(text(0), "APPEND" | "PREPEND" | "INSERT") => {
                (1, Source::Items(items))
            }
            ("string", [_, word, _]) if matches!(text(0), "TOUPPER" | "TOLOWER") => {
                let case = if text(0) == "TOUPPER" { Case::Upper } else { Case::Lower };
                (2, Source::Cased(case, word))
            }
            ("get_filename_component", [_, word, _]) => (0, Source::Component(word, text(2))),
            ("unset", _) => return,
            (name, words) => {
                let words: Vec<&str> = words.iter().map(|word| &*word.text).collect();
                let Some(&at) = table::output_positions(name, &words).first() else { return };
                (at, Source::Unknown)
            }
        };
        self.by_name.entry(text(at)).or_default().push((self.count, source));
        self.count += 1;
    }

    pub fn spell(&self, word: &Word, parameters: &[&str]) -> Vec<String> {
        Speller { assignments: self, parameters, steps_left: MOST_STEPS }.word(word, self.count)
    }

    /// The items that the variable may have.
    pub fn items(&self, name: &str) -> Vec<String> {
        let mut speller = Speller { assignments: self, parameters: &[], steps_left: MOST_STEPS };
        speller.variable(name, self.count)
    }

    /// The same as [`Self::spell`] for a name, whose parts may also be set from outside the file.
    pub fn names(&self, word: &Word, parameters: &[&str]) -> Vec<String> {
        let outline = outline(word, parameters);
        if !outline.contains('*') {
            return vec![outline];
        }
        let mut names = self.spell(word, parameters);
        names.extend((!outline.starts_with('*')).then_some(outline));
        names
    }
}

impl Speller<'_, '_> {
    /// `before` is how many assignments have been made.
    fn word(&mut self, word: &Word, before: usize) -> Vec<String> {
        let Some(pieces) = &word.pieces else {
            return word.text.split(';').map(str::to_owned).collect();
        };
        let mut spellings = vec![String::new()];
        for piece in pieces {
            let mut parts = match (piece, piece.reference()) {
                (Piece::Text(text), _) => vec![text.clone()],
                (_, Some(name)) => self.variable(name, before),
                _ => vec!["*".into()],
            };
            if parts.len() * spellings.len() > MOST_SPELLINGS {
                parts = vec!["*".into()];
            }
            let longer = |start: &String| parts.iter().map(|end| start.clone() + end).collect();
            spellings =
                spellings.iter().flat_map(|start| -> Vec<String> { longer(start) }).collect();
        }
        spellings
    }

    fn variable(&mut self, name: &str, before: usize) -> Vec<String> {
        let Assignments { file, by_name, .. } = self.assignments;
        match (name, position(name, self.parameters)) {
            (_, Some(position)) => return vec![format!("${{{position}}}")],
            ("CMAKE_CURRENT_LIST_FILE", _) => return vec![(*file).into()],
            ("CMAKE_CURRENT_LIST_DIR" | "CMAKE_CURRENT_FUNCTION_LIST_DIR", _) => {
                return vec![path::directory(file).into()];
            }
            _ => {}
        }
        let earlier = by_name.get(name).into_iter().flatten().take_while(|(at, _)| *at < before);
        let mut items = Vec::new();
        for &(at, source) in earlier {
            let Some(steps_left) = self.steps_left.checked_sub(1) else { return vec!["*".into()] };
            self.steps_left = steps_left;
            items.extend(self.source(source, at));
        }
        items.sort_unstable();
        items.dedup();
        if items.is_empty() { vec!["*".into()] } else { items }
    }

    fn source(&mut self, source: Source, at: usize) -> Vec<String> {
        match source {
            Source::Items(words) => words.iter().flat_map(|word| self.word(word, at)).collect(),
            Source::Lists(names) => {
                names.iter().flat_map(|name| self.variable(&name.text, at)).collect()
            }
            Source::Cased(case, word) => {
                let cased =
                    |text: String| if text.contains('$') { "*".into() } else { case.apply(&text) };
                self.word(word, at).into_iter().map(cased).collect()
            }
            Source::Component(word, component) => {
                let part = |file: String| {
                    let is_known = path::is_absolute(&file) && !file.contains(['*', '$']);
                    let part =
                        is_known.then(|| path::filename_component(&["", &file, component], "/"));
                    part.and_then(Result::ok).unwrap_or_else(|| "*".into())
                };
                self.word(word, at).into_iter().map(part).collect()
            }
            Source::Unknown => vec!["*".into()],
        }
    }
}

fn position(name: &str, parameters: &[&str]) -> Option<usize> {
    let position = parameters.iter().position(|parameter| *parameter == name);
    position.or_else(|| name.strip_prefix("ARGV")?.parse().ok())
}

/// The word's one spelling where nothing is known of its variables.
pub fn outline(word: &Word, parameters: &[&str]) -> String {
    let Some(pieces) = &word.pieces else { return word.text.to_string() };
    let part = |piece: &Piece| match (
        piece,
        piece.reference().and_then(|name| position(name, parameters)),
    ) {
        (Piece::Text(text), _) => text.clone(),
        (_, Some(position)) => format!("${{{position}}}"),
        (_, None) => "*".into(),
    };
    pieces.iter().map(part).collect()
}

/// The spelling with each `${n}` replaced by that argument.
pub fn filled(spelling: &str, arguments: &[impl AsRef<str>]) -> String {
    let mut parts = spelling.split("${");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |whole, part| {
        let given = part.split_once('}').and_then(|(position, rest)| {
            Some([arguments.get(position.parse::<usize>().ok()?)?.as_ref(), rest])
        });
        whole + &given.unwrap_or(["${", part]).concat()
    })
}
