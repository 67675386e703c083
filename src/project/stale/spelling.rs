//! Spelling out the texts that steer searches and checks, for one resolution.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use crate::model::{Provenance, Steered, Text, TextId, Truth, Value};
use crate::resolver::Resolution;

/// Stands for a part that only a configure can tell.
pub const GAP: char = '\0';
/// Starts a word that is there only under a condition which is not known.
pub const MAYBE: char = '\u{1}';
/// Text that doubles on every line is given up at this length.
const LONGEST: usize = 16 << 10;

/// What one call is steered by, without what is empty.
pub type Settings = BTreeMap<Value, Value>;

pub struct Spelling {
    pub resolution: Resolution,
    texts: Vec<Option<Value>>,
}

impl Spelling {
    pub fn new(provenance: &Provenance, resolution: &Resolution) -> Self {
        let mut spelling = Self { resolution: resolution.clone().completed(), texts: Vec::new() };
        for text in &provenance.texts {
            let text =
                spelling.spell(text).map(|text| if text.len() > LONGEST { gap() } else { text });
            spelling.texts.push(text);
        }
        spelling
    }

    pub fn text(&self, id: TextId) -> Option<Value> {
        self.texts[id.0 as usize].clone()
    }

    pub fn settings(&self, call: &Steered) -> Settings {
        let all =
            call.settings.iter().filter_map(|(name, id)| Some((name.clone(), self.text(*id)?)));
        all.filter(|(_, text)| words(text).next().is_some()).collect()
    }

    fn spell(&self, text: &Text) -> Option<Value> {
        match *text {
            Text::Unset => None,
            Text::Literal(ref text) => Some(text.clone()),
            Text::Unknown => Some(gap()),
            Text::Option(option, stage, default) => {
                self.resolution.text_at(option, stage).or_else(|| self.text(default))
            }
            Text::Either(first, second) => self.text(first).or_else(|| self.text(second)),
            Text::Cased(case, inner) => self.text(inner).map(|text| case.apply(&text).into()),
            Text::Choice(when, then, otherwise) => match self.resolution.truth(when) {
                Truth::True => self.text(then),
                Truth::False => self.text(otherwise),
                Truth::Unknown => either(self.text(then), self.text(otherwise)),
            },
            Text::Concat(ref parts) => {
                let parts: Vec<Value> = parts.iter().filter_map(|&part| self.text(part)).collect();
                Some(parts.iter().map(|part| &**part).collect::<String>().into())
            }
            Text::List(ref items) => {
                let items =
                    items.iter().filter_map(|&(when, item)| match self.resolution.truth(when) {
                        Truth::True => self.text(item),
                        Truth::False => None,
                        Truth::Unknown => either(self.text(item), None),
                    });
                let items: Vec<Value> = items.collect();
                let filled: Vec<&str> =
                    items.iter().map(|item| &**item).filter(|item| !item.is_empty()).collect();
                (!items.is_empty()).then(|| filled.join(";").into())
            }
        }
    }
}

fn gap() -> Value {
    GAP.to_string().into()
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', ';', '\t', '\n']).filter(|word| !word.is_empty())
}

/// The words of both, where only those that they share are sure.
fn either(a: Option<Value>, b: Option<Value>) -> Option<Value> {
    if a == b {
        return a;
    }
    let [a, b] =
        [&a, &b].map(|text| words(text.as_deref().unwrap_or_default()).collect::<IndexSet<_>>());
    let word = |word: &&str| match a.contains(word) && b.contains(word) || word.starts_with(MAYBE) {
        true => (*word).to_owned(),
        false => format!("{MAYBE}{word}"),
    };
    Some(Vec::from_iter(a.union(&b).map(word).collect::<IndexSet<_>>()).join(";").into())
}

/// The words that are surely in `text`, and cannot be in `other`.
pub fn surplus<'a>(text: &'a str, other: &str) -> Vec<&'a str> {
    if other.contains(GAP) && !text.contains(GAP) {
        return Vec::new();
    }
    let possible: IndexSet<&str> =
        words(other).map(|word| word.trim_start_matches(MAYBE)).collect();
    let sure = words(text).filter(|word| !word.contains([GAP, MAYBE]));
    sure.filter(|word| !possible.contains(word)).collect::<IndexSet<_>>().into_iter().collect()
}
