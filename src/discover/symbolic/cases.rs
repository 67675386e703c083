//! Taking a value apart into the cases that it can be, for a command that needs actual text.
//!
//! ```cmake
//! # kind is "shared if SHARED, else static"
//! string(LENGTH "lib_${kind}" n)   # runs twice: on lib_shared under SHARED, on lib_static elsewhere
//! ```
//!
//! Cases exclude each other and cover everything. A value with too many is frozen, and if that does
//! not help it is unknown.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::{Few, Item, Node, Val, Values};
use crate::discover::budget::{abbreviate, freeze, size};
use crate::discover::logic::{Guard, Unknown};

pub type Cases = Rc<[Item]>;
/// Ways to pick one case of each of several values. Most often there is just one.
pub type Combinations = SmallVec<[(Guard, Few<Val>); 1]>;

impl Values {
    /// The cases of a value, none of which has a choice in it.
    pub fn cases(&mut self, value: Val) -> Cases {
        if matches!(
            self.node(value),
            Node::Unset | Node::Text(_) | Node::Entry { .. } | Node::Opaque(_)
        ) {
            return [Item::always(value)].into();
        }
        if let Some(cases) = self.cases.get(&value) {
            return cases.clone();
        }
        let cases = match self.is_plain(value) {
            true => {
                let mut text = String::new();
                self.spell_plain(value, &mut text);
                Some(vec![Item::always(self.text(&text))])
            }
            false => self.split(value),
        };
        let cases = self.bounded(cases).unwrap_or_else(|| {
            self.overflowed.insert(value);
            self.intricate()
        });
        self.cases.insert(value, cases.clone());
        cases
    }

    /// The cases, or else those that are left of them for the present values.
    pub fn exact_cases(&mut self, value: Val) -> Cases {
        self.followed_cases(value).unwrap_or_else(|| {
            let frozen = self.freeze(value);
            self.cases(frozen)
        })
    }

    /// Builds the text in one go, where taking each append by itself would store every prefix.
    fn spell_plain(&self, value: Val, text: &mut String) {
        match &self.stored[value.index()].node {
            _ if text.len() > size::TEXT => {}
            Node::Text(own) => text.push_str(own),
            Node::Concat(parts) => parts.iter().for_each(|&part| self.spell_plain(part, text)),
            Node::Append { list, items } => {
                let start = text.len();
                self.spell_plain(*list, text);
                let mut has_items = text.len() > start;
                for item in items.iter() {
                    text.extend(has_items.then_some(';'));
                    self.spell_plain(item.value, text);
                    has_items = true;
                }
            }
            _ => {}
        }
    }

    fn intricate(&mut self) -> Cases {
        [Item::always(self.opaque(Unknown::intricate()))].into()
    }

    /// The cases, unless there were too many.
    pub fn followed_cases(&mut self, value: Val) -> Option<Cases> {
        let cases = self.cases(value);
        (!self.overflowed.contains(&value)).then_some(cases)
    }

    fn split(&mut self, value: Val) -> Option<Vec<Item>> {
        match self.node(value) {
            Node::Named { inner, .. } => Some(self.followed_cases(inner)?.to_vec()),
            Node::Choice { when, then, otherwise } => {
                let mut cases = Vec::new();
                for (side, value) in [(when, then), (!when, otherwise)] {
                    for case in self.followed_cases(value)?.iter() {
                        cases.push(Item { when: self.logic.and(side, case.when), ..*case });
                    }
                }
                Some(cases)
            }
            Node::Concat(parts) => {
                let parts = parts.iter().map(|&part| self.followed_cases(part));
                let parts: Vec<Cases> = parts.collect::<Option<_>>()?;
                let combined = self.combine(Guard::ALWAYS, &parts)?;
                Some(
                    combined
                        .into_iter()
                        .map(|(when, parts)| Item { when, value: self.flatten(&parts) })
                        .collect(),
                )
            }
            Node::Append { list, items } => {
                let mut parts = vec![self.followed_cases(list)?];
                for item in items.iter() {
                    let present = self.or_else(item.value, Val::EMPTY);
                    let adds = if self.is_open_list(item.value) {
                        self.is_filled(item.value)
                    } else {
                        Guard::ALWAYS
                    };
                    let adds = self.logic.and(item.when, adds);
                    let value = self.choice(adds, present, Val::UNSET);
                    parts.push(self.followed_cases(value)?);
                }
                let combined = self.combine(Guard::ALWAYS, &parts)?;
                let mut cases = Vec::new();
                for (when, parts) in combined {
                    self.join_case(when, &parts, &mut cases);
                }
                Some(cases)
            }
            _ => Some(vec![Item::always(value)]),
        }
    }

    /// Adds the cases of a list and the items appended to it. Absent items are unset.
    fn join_case(&mut self, when: Guard, parts: &[Val], cases: &mut Vec<Item>) {
        let Some((&list, items)) = parts.split_first() else { return };
        let separator = self.text(";");
        let items = items.iter().filter(|&&item| item != Val::UNSET);
        let tail: Vec<Val> = items.flat_map(|&item| [separator, item]).collect();
        if tail.is_empty() {
            return cases.push(Item { when, value: list });
        }
        let filled = self.is_filled(list);
        for (side, parts) in [(filled, &[&[list], &tail[..]].concat()[..]), (!filled, &tail[1..])] {
            let when = self.logic.and(when, side);
            if when != Guard::NEVER {
                cases.push(Item { when, value: self.flatten(parts) });
            }
        }
    }

    /// Joins cases into one, with no concatenation inside another.
    fn flatten(&mut self, parts: &[Val]) -> Val {
        let mut flat = Few::new();
        for &part in parts.iter().filter(|&&part| part != Val::UNSET && part != Val::EMPTY) {
            match self.node(part) {
                Node::Concat(inner) => flat.extend_from_slice(&inner),
                _ => flat.push(part),
            }
        }
        match flat[..] {
            [only] => only,
            _ if flat.iter().filter(|&&part| self.as_str(part).is_none()).count() > size::PARTS => {
                self.opaque(Unknown::intricate())
            }
            _ => self.concat(&flat),
        }
    }

    /// Merges equal cases, and gives up on too many or too large ones.
    fn bounded(&mut self, cases: Option<Vec<Item>>) -> Option<Cases> {
        let mut merged: Vec<Item> = Vec::new();
        for case in cases.iter().flatten().filter(|case| case.when != Guard::NEVER) {
            match merged.iter_mut().find(|other| other.value == case.value) {
                Some(same) => same.when = self.logic.or(same.when, case.when),
                None => merged.push(*case),
            }
        }
        let fits = (1..=freeze::CASES).contains(&merged.len())
            && !merged.iter().any(|case| self.logic.is_larger(case.when, abbreviate::STEPS));
        fits.then(|| merged.into())
    }

    /// Each way to pick one case of every part that is feasible on `path`, unless they are many.
    pub fn combine(&mut self, path: Guard, parts: &[Cases]) -> Option<Combinations> {
        let mut combined: Combinations = smallvec![(path, Few::new())];
        let floor = self.logic.steps_left.saturating_sub(freeze::STEPS_OF_COMBINING);
        for part in parts {
            if let [only] = **part {
                combined.iter_mut().for_each(|(_, picked)| picked.push(only.value));
                continue;
            }
            let mut longer = Combinations::new();
            for (when, picked) in &combined {
                for case in part.iter() {
                    let when = self.logic.and(*when, case.when);
                    if when != Guard::NEVER {
                        longer.push((when, picked.iter().copied().chain([case.value]).collect()));
                    }
                }
                if longer.len() > freeze::CASES || self.logic.steps_left < floor {
                    return None;
                }
            }
            combined = longer;
        }
        Some(combined)
    }

    /// The cases of a value as plain text or, where that is not known, as an opaque value.
    pub fn concrete(&mut self, value: Val) -> Cases {
        match self.node(value) {
            Node::Unset => return [Item::always(Val::EMPTY)].into(),
            Node::Text(_) => return [Item::always(value)].into(),
            Node::Opaque(_) => {
                let known = self.frozen_index(value);
                return self.cases(known.unwrap_or(value));
            }
            _ => {}
        }
        if let Some(cases) = self.concrete.get(&value) {
            return cases.clone();
        }
        let mut cases = Some(Vec::new());
        for case in self.exact_cases(value).iter() {
            let spellings = if case.value == value {
                self.spell(value)
            } else {
                Some(self.concrete(case.value).to_vec())
            };
            cases = cases.zip(spellings).map(|(mut cases, spellings)| {
                cases.extend(
                    spellings
                        .iter()
                        .map(|&one| Item { when: self.logic.and(case.when, one.when), ..one }),
                );
                cases
            });
        }
        let cases = self.bounded(cases).unwrap_or_else(|| match self.freeze(value) {
            frozen if frozen != value => self.concrete(frozen),
            _ => self.intricate(),
        });
        self.concrete.insert(value, cases.clone());
        cases
    }

    fn spell(&mut self, flat: Val) -> Option<Vec<Item>> {
        let (parts, case): (Rc<[Val]>, _) = match self.node(flat) {
            Node::Entry { input, default } => return Some(self.spellings(flat, input, default)),
            Node::Cased { case, inner } => ([inner].into(), Some(case)),
            Node::Concat(parts) => (parts, None),
            _ => return None,
        };
        let parts: Vec<Cases> = parts.iter().map(|&part| self.concrete(part)).collect();
        let combined = self.combine(Guard::ALWAYS, &parts)?;
        let spelled = combined.into_iter().map(|(when, parts)| {
            let texts: Option<String> = parts.iter().map(|&part| self.as_str(part)).collect();
            let value = match texts {
                Some(text) => self.text(&case.map_or(text.clone(), |case| case.apply(&text))),
                None => self.made_from(&parts),
            };
            Item { when, value }
        });
        Some(spelled.collect())
    }

    /// A new opaque value for the result of a command that has an opaque argument among these.
    pub fn made_from(&mut self, arguments: &[Val]) -> Val {
        let unknowns = arguments.iter().filter(|&&value| self.as_str(value).is_none());
        let unknown = unknowns
            .map(|&value| self.why_unknown(value))
            .max_by_key(|unknown| (unknown.is_hypothetical, unknown.volatile));
        self.opaque(unknown.unwrap_or_else(Unknown::intricate))
    }

    /// The value with each of its cases replaced.
    pub fn map(&mut self, value: Val, mut replace: impl FnMut(&mut Self, Val) -> Val) -> Val {
        let cases = self.exact_cases(value);
        let cases: Vec<Item> =
            cases.iter().map(|case| Item { value: replace(self, case.value), ..*case }).collect();
        self.one_of(&cases)
    }

    /// Where some item is there and passes.
    pub fn where_any(
        &mut self,
        items: &[Item],
        mut passes: impl FnMut(&mut Self, Val) -> Guard,
    ) -> Guard {
        let mut any = Guard::NEVER;
        for item in items {
            let passes = passes(self, item.value);
            let counts = self.logic.and(item.when, passes);
            any = self.logic.or(any, counts);
        }
        any
    }
}
