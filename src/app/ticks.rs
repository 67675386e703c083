//! The words of a list while its items are being ticked.

use std::sync::Arc;

use crate::model::{OptionDef, Value};

/// The word by which many projects select all items.
pub const ALL: &str = "ALL";

pub struct Checklist {
    pub name: Arc<str>,
    pub words: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tick {
    Absent,
    Listed,
    /// Listed as `-item`.
    Excluded,
}

impl Checklist {
    pub fn tick(&self, item: &str) -> Tick {
        let of_word = |word: &String| match word.strip_prefix('-') {
            Some(name) => (name == item).then_some(Tick::Excluded),
            None => (word == item).then_some(Tick::Listed),
        };
        self.words.iter().rev().find_map(of_word).unwrap_or(Tick::Absent)
    }

    /// Under `ALL`, an item's first step is to be left out.
    pub fn next(&self, option: &OptionDef, item: &str) -> Tick {
        let is_under_all = self.tick(ALL) == Tick::Listed && item != ALL;
        match (self.tick(item), option.takes_exclusions() && item != ALL) {
            (Tick::Absent, true) if is_under_all => Tick::Excluded,
            (Tick::Absent, _) => Tick::Listed,
            (Tick::Excluded, true) if is_under_all => Tick::Listed,
            (Tick::Listed, true) if !is_under_all => Tick::Excluded,
            _ => Tick::Absent,
        }
    }

    pub fn with(&self, item: &str, tick: Tick) -> Self {
        let mut words = self.words.clone();
        words.retain(|word| word.strip_prefix('-').unwrap_or(word) != item);
        match tick {
            Tick::Absent => {}
            // Later words win, so it must not undo the others.
            Tick::Listed if item == ALL => words.insert(0, item.to_owned()),
            Tick::Listed => words.push(item.to_owned()),
            Tick::Excluded => words.push(format!("-{item}")),
        }
        Self { name: self.name.clone(), words }
    }

    pub fn text(&self) -> Value {
        self.words.join(";").into()
    }
}
