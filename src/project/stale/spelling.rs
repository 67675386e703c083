//! Spelling out the texts that steer searches and checks, for one resolution.

use std::cell::OnceCell;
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

/// Each text is spelled when it is first asked for.
pub struct Spelling<'a> {
    pub resolution: &'a Resolution,
    texts: &'a [Text],
    spelled: Vec<OnceCell<Option<Value>>>,
}

impl<'a> Spelling<'a> {
    pub fn new(provenance: &'a Provenance, resolution: &'a Resolution) -> Self {
        let texts = &provenance.texts[..];
        Self { resolution, texts, spelled: vec![OnceCell::new(); texts.len()] }
    }

    pub fn text(&self, id: TextId) -> Option<Value> {
        let cell = |id: TextId| &self.spelled[id.0 as usize];
        if let Some(text) = cell(id).get() {
            return text.clone();
        }
        // Its parts go first, since their chains can be too long for recursion.
        let mut pending = vec![id];
        while let Some(&top) = pending.last() {
            let (text, before) = (&self.texts[top.0 as usize], pending.len());
            self.each_part(text, |part| pending.extend(cell(part).get().is_none().then_some(part)));
            if pending.len() == before {
                let bounded = |text: Value| if text.len() > LONGEST { gap() } else { text };
                cell(top).get_or_init(|| self.spell(text).map(bounded));
                pending.pop();
            }
        }
        cell(id).get().cloned().flatten()
    }

    /// Those that may count here.
    fn each_part(&self, text: &Text, mut visit: impl FnMut(TextId)) {
        let truth = |when| self.resolution.truth(when);
        match *text {
            Text::Unset | Text::Literal(_) | Text::Unknown => {}
            Text::Option(_, _, only) | Text::Cased(_, only) => visit(only),
            Text::Either(first, second) => [first, second].into_iter().for_each(visit),
            Text::Choice(when, then, otherwise) => {
                let sides = [(then, Truth::False), (otherwise, Truth::True)].into_iter();
                sides.filter(|side| truth(when) != side.1).for_each(|side| visit(side.0))
            }
            Text::Concat(ref parts) => parts.iter().copied().for_each(visit),
            Text::List(ref items) => {
                let items = items.iter().filter(|item| truth(item.0) != Truth::False);
                items.for_each(|item| visit(item.1))
            }
        }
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
    if text == other || other.contains(GAP) && !text.contains(GAP) {
        return Vec::new();
    }
    let possible: IndexSet<&str> =
        words(other).map(|word| word.trim_start_matches(MAYBE)).collect();
    let sure = words(text).filter(|word| !word.contains([GAP, MAYBE]));
    sure.filter(|word| !possible.contains(word)).collect::<IndexSet<_>>().into_iter().collect()
}
