//! One text for a value, where a question for the machine needs one.
//!
//! Unlike freezing it marks no input. It tells under which guards the text is right instead.

use rustc_hash::FxHashMap;

use super::{Item, Node, Val, Values};
use crate::discover::budget::size;
use crate::discover::logic::{AtomId, Confidence, Fork, Guard, Meaning};
use crate::model::{Test, Value};

/// Stands in the text for a part that is not known.
pub const GAP: char = '\0';

/// The present values, changed as little as it takes to be on some path.
#[derive(Default)]
pub struct Point {
    changed: FxHashMap<AtomId, bool>,
    /// The texts so far are right where all of these hold.
    pub decided: Vec<Guard>,
    steps: usize,
}

impl Values {
    pub fn point_on(&mut self, path: Guard) -> Point {
        let mut point = Point::default();
        self.move_to(&mut point, path);
        point
    }

    fn move_to(&mut self, point: &mut Point, mut guard: Guard) {
        while let Some(Fork { atom, low, high }) = self.logic.fork(guard) {
            let usual = self.atom_at(point, atom);
            let holds = usual ^ (if usual { high } else { low } == Guard::NEVER);
            if holds != usual {
                point.changed.insert(atom, holds);
                if let &(Meaning::Read(_, _, inner) | Meaning::Abbreviation(inner)) =
                    self.logic.meaning(atom)
                {
                    self.move_to(point, if holds { inner } else { !inner });
                }
            }
            guard = if holds { high } else { low };
        }
    }

    fn atom_at(&mut self, point: &Point, atom: AtomId) -> bool {
        if let Some(&holds) = point.changed.get(&atom).or(self.at_present.get(&atom)) {
            return holds;
        }
        let holds = match self.logic.meaning(atom) {
            &Meaning::Read(_, _, inner) | &Meaning::Abbreviation(inner) => {
                self.is_at(&Point::default(), inner)
            }
            Meaning::Given(input, test) => {
                test.passes(self.input(*input).present().map(|text| &**text))
            }
            // Most checks pass, so that this guess is seldom asked again in another form.
            Meaning::Unknown(_) => self.logic.belief(atom, Confidence::Assumed).unwrap_or(true),
        };
        self.at_present.insert(atom, holds);
        holds
    }

    pub fn is_at(&mut self, point: &Point, mut guard: Guard) -> bool {
        while let Some(Fork { atom, low, high }) = self.logic.fork(guard) {
            guard = if self.atom_at(point, atom) { high } else { low };
        }
        guard == Guard::ALWAYS
    }

    /// Whether the guard holds at the point, which the texts so far then rest on.
    pub fn decide(&mut self, point: &mut Point, guard: Guard) -> bool {
        let holds = self.is_at(point, guard);
        point.decided.extend(guard.constant().is_none().then_some(if holds {
            guard
        } else {
            !guard
        }));
        holds
    }

    /// `None` where it is unset.
    pub fn text_at(&mut self, point: &mut Point, value: Val) -> Option<String> {
        point.steps += 1;
        match self.node(value) {
            Node::Unset => None,
            Node::Text(text) => Some(text.to_string()),
            _ if point.steps > size::ITEMS => Some(GAP.into()),
            Node::Opaque(_) => Some(GAP.into()),
            Node::Entry { input, default } if self.input(input).is_bool => {
                let on = self.entry_holds(input, default, &Test::Truthy);
                let is_defined = self.holds(value, &Test::Defined);
                let on = self.decide(point, on);
                self.decide(point, is_defined).then(|| Value::from_bool(on).to_string())
            }
            Node::Entry { input, default } => {
                let given = self.input(input).present().cloned();
                // Any other edit of text is followed by a new walk.
                if !self.input(input).choices.is_empty() || self.input(input).stays_open {
                    let same = match &given {
                        Some(text) => self.given(input, &Test::Equals(text.clone())),
                        None => !self.given(input, &Test::Defined),
                    };
                    point.decided.push(same);
                }
                given.map(|text| text.to_string()).or_else(|| self.text_at(point, default))
            }
            Node::Named { inner, .. } => self.text_at(point, inner),
            Node::Cased { case, inner } => self.text_at(point, inner).map(|text| case.apply(&text)),
            Node::Choice { when, then, otherwise } => {
                let taken = if self.decide(point, when) { then } else { otherwise };
                self.text_at(point, taken)
            }
            Node::Concat(parts) => {
                Some(parts.iter().filter_map(|&part| self.text_at(point, part)).collect())
            }
            Node::Append { list, items } => {
                let list = self.text_at(point, list);
                let mut all: Vec<String> =
                    list.iter().cloned().chain(self.texts_at(point, &items)).collect();
                let is_set = !all.is_empty();
                all.retain(|text| !text.is_empty());
                is_set.then(|| all.join(";"))
            }
        }
    }

    /// Of the items that are there.
    pub fn texts_at(&mut self, point: &mut Point, items: &[Item]) -> Vec<String> {
        let text = |item: &Item| {
            self.decide(point, item.when)
                .then(|| self.text_at(point, item.value).unwrap_or_default())
        };
        items.iter().filter_map(text).collect()
    }
}
