//! Spelling out the texts that steer searches and checks, for one resolution.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use indexmap::IndexSet;

use crate::model::influence::{Term, TermId};
use crate::model::{OptionId, Provenance, Stage, Steered, Truth, Value};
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
    terms: &'a [Term],
    /// Of the terms that are conditions.
    truths: Vec<Truth>,
    spelled: Vec<OnceCell<Option<Value>>>,
}

/// The option's value where the project first sees it.
fn given(resolution: &Resolution, option: OptionId) -> Option<Value> {
    let by_module = resolution.model().option(option).checks.by_module;
    resolution.text_at(option, if by_module { Stage::Required } else { Stage::Given })
}

impl<'a> Spelling<'a> {
    pub fn new(provenance: &'a Provenance, resolution: &'a Resolution) -> Self {
        let terms = &provenance.terms[..];
        let mut truths: Vec<Truth> = Vec::with_capacity(terms.len());
        for term in terms {
            truths.push(match *term {
                Term::Truth(holds) => holds.into(),
                Term::Test(option, ref test) => {
                    test.passes(given(resolution, option).as_deref()).into()
                }
                Term::Unknown { belief: Some(ref belief), .. } => belief.holds.into(),
                Term::Choice { when, then, otherwise } => {
                    match [when, then, otherwise].map(|id| truths[id.index()]) {
                        [Truth::True, side, _] | [Truth::False, _, side] => side,
                        [_, then, otherwise] if then == otherwise => then,
                        _ => Truth::Unknown,
                    }
                }
                _ => Truth::Unknown,
            });
        }
        Self { resolution, terms, truths, spelled: vec![OnceCell::new(); terms.len()] }
    }

    pub fn truth(&self, id: TermId) -> Truth {
        self.truths[id.index()]
    }

    pub fn text(&self, id: TermId) -> Option<Value> {
        let cell = |id: TermId| &self.spelled[id.0 as usize];
        if let Some(text) = cell(id).get() {
            return text.clone();
        }
        // Its parts go first, since their chains can be too long for recursion.
        let mut pending = vec![id];
        while let Some(&top) = pending.last() {
            let (text, before) = (&self.terms[top.0 as usize], pending.len());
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
    fn each_part(&self, term: &Term, mut visit: impl FnMut(TermId)) {
        match *term {
            Term::Choice { when, then, otherwise } => {
                let sides = [(then, Truth::False), (otherwise, Truth::True)].into_iter();
                sides.filter(|side| self.truth(when) != side.1).for_each(|side| visit(side.0))
            }
            Term::List(list, ref items) => {
                visit(list);
                let items = items.iter().filter(|item| self.truth(item.0) != Truth::False);
                items.for_each(|item| visit(item.1))
            }
            _ => term.each_operand(visit),
        }
    }

    pub fn settings(&self, call: &Steered) -> Settings {
        let all =
            call.settings.iter().filter_map(|(name, id)| Some((name.clone(), self.text(*id)?)));
        all.filter(|(_, text)| words(text).next().is_some()).collect()
    }

    fn spell(&self, term: &Term) -> Option<Value> {
        match *term {
            Term::Unset => None,
            Term::Text(ref text) => Some(text.clone()),
            Term::Truth(_)
            | Term::Test(..)
            | Term::Unknown { .. }
            | Term::Everything
            | Term::Opaque { .. } => Some(gap()),
            Term::Entry(option, default) => {
                given(self.resolution, option).or_else(|| self.text(default))
            }
            Term::Named(_, inner) => self.text(inner),
            Term::Either(first, second) => self.text(first).or_else(|| self.text(second)),
            Term::Cased(case, inner) => self.text(inner).map(|text| case.apply(&text).into()),
            Term::Choice { when, then, otherwise } => match self.truth(when) {
                Truth::True => self.text(then),
                Truth::False => self.text(otherwise),
                Truth::Unknown => either(self.text(then), self.text(otherwise)),
            },
            Term::Joined(ref parts) => {
                let parts: Vec<Value> = parts.iter().filter_map(|&part| self.text(part)).collect();
                Some(parts.iter().map(|part| &**part).collect::<String>().into())
            }
            Term::List(list, ref items) => {
                let items = [(TermId::TRUE, list)].into_iter().chain(items.iter().copied());
                let items = items.filter_map(|(when, item)| match self.truth(when) {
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
