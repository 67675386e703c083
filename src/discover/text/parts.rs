//! What a command's arguments are to the user: sources, definitions, libraries and so on.

use std::ops::Range;

use crate::discover::data::commands::is_among;
use crate::model::influence::PartKind;

/// Of ranges that overlap, the first counts.
type Ranges = Vec<(PartKind, Range<usize>)>;

#[derive(Clone, Copy)]
pub enum Parts {
    None,
    /// The argument at this position.
    At(PartKind, usize),
    /// All from this position on.
    From(PartKind, usize),
    /// The one after this keyword, or else the first.
    After(PartKind, &'static str),
    By(fn(&[&str]) -> Ranges),
}

impl Parts {
    fn ranges(self, words: &[&str]) -> Ranges {
        match self {
            Self::None => Vec::new(),
            Self::At(kind, at) => vec![(kind, at..at + 1)],
            Self::From(kind, at) => vec![(kind, at..words.len())],
            Self::After(kind, keyword) => {
                Self::At(kind, position(words, keyword).map_or(0, |at| at + 1)).ranges(words)
            }
            Self::By(ranges) => ranges(words),
        }
    }

    /// For each word. One that depends on options is given as empty.
    pub fn kinds(self, words: &[&str]) -> impl Iterator<Item = Option<PartKind>> + use<> {
        let ranges = self.ranges(words);
        (0..words.len())
            .map(move |at| Some(ranges.iter().find(|(_, range)| range.contains(&at))?.0))
    }
}

fn position(words: &[&str], keywords: &str) -> Option<usize> {
    words.iter().position(|word| is_among(word, keywords))
}

pub fn of_target(words: &[&str]) -> Ranges {
    match position(words, "IMPORTED ALIAS") {
        Some(_) => Vec::new(),
        None => vec![(PartKind::Target, 0..1), (PartKind::Source, 1..words.len())],
    }
}

pub fn of_install(words: &[&str]) -> Ranges {
    let end = position(words, "DESTINATION EXPORT TYPE PERMISSIONS COMPONENT").filter(|&at| at > 0);
    let end = if words.first() == Some(&"CODE") { 1 } else { end.unwrap_or(words.len()) };
    vec![(PartKind::Install, 1..end)]
}

pub fn of_file(words: &[&str]) -> Ranges {
    match words {
        ["WRITE" | "APPEND", ..] => Parts::At(PartKind::File, 1).ranges(words),
        _ if words.contains(&"OUTPUT") => Parts::After(PartKind::File, "OUTPUT").ranges(words),
        _ => Vec::new(),
    }
}

pub fn of_custom_command(words: &[&str]) -> Ranges {
    match words.contains(&"OUTPUT") {
        true => Parts::After(PartKind::File, "OUTPUT").ranges(words),
        false => Parts::After(PartKind::Command, "COMMAND").ranges(words),
    }
}

pub fn of_properties(words: &[&str]) -> Ranges {
    let Some(at) = position(words, "PROPERTY PROPERTIES") else { return Vec::new() };
    let step = if words[at] == "PROPERTY" { words.len() } else { 2 };
    let of_property = |name: usize| {
        let values = name + 1..name + step;
        match words[name] {
            word if word.ends_with("COMPILE_DEFINITIONS") => (PartKind::Definition, values),
            word if word.ends_with("_FLAGS") || word.ends_with("_OPTIONS") => {
                (PartKind::Flag, values)
            }
            word if word.ends_with("LINK_LIBRARIES") => (PartKind::Library, values),
            _ => (PartKind::Setting, name..name + 1),
        }
    };
    (at + 1..words.len()).step_by(step).map(of_property).collect()
}
