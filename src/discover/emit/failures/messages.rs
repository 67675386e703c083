//! The text of a project's error, with its variables left open until it is shown.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Emitter;
use crate::discover::budget::abbreviate;
use crate::discover::logic::{Confidence, Guard};
use crate::discover::symbolic::{Node, Val};
use crate::model::{Case, Cond, Part, Template};

/// Of the values that make up one message. What lies past them is a gap.
const MOST_VALUES: usize = 400;

/// The parts that each value of one message has come to.
type Made = FxHashMap<(Val, Option<Case>), Vec<Part>>;

impl Emitter<'_> {
    /// `None` if nothing of it is known.
    pub(super) fn message(&mut self, text: Val) -> Option<Template> {
        let parts = self.parts(text, None, &mut Made::default());
        parts
            .iter()
            .any(|part| !matches!(part, Part::Text(text) if **text == *Part::GAP))
            .then_some(Template(parts))
    }

    fn parts(&mut self, value: Val, case: Option<Case>, made: &mut Made) -> Vec<Part> {
        if let Some(parts) = made.get(&(value, case)) {
            return parts.clone();
        } else if made.len() > MOST_VALUES && self.values.as_str(value).is_none() {
            return vec![gap()];
        }
        made.insert((value, case), vec![gap()]);
        let mut parts = match (self.values.node(value), case) {
            (Node::Text(text), Some(case)) => vec![Part::Text(case.apply(&text).into())],
            (Node::Named { inner, .. }, _) => self.parts(inner, case, made),
            // An option's own text stays as the user spelled it.
            (Node::Cased { case: own, inner }, _) => self.parts(inner, case.or(Some(own)), made),
            (Node::Concat(all), _) => {
                all.iter().flat_map(|&one| self.parts(one, case, made)).collect()
            }
            (Node::Choice { when, then, otherwise }, _) => {
                let sides = [then, otherwise].map(|side| self.parts(side, case, made));
                self.either(when, sides)
            }
            (Node::Append { list, items }, _) => {
                let mut all = vec![Template(self.parts(list, case, made))];
                for item in items.iter() {
                    let own = self.parts(item.value, case, made);
                    all.push(Template(self.either(item.when, [own, Vec::new()])));
                }
                vec![Part::List(all.into())]
            }
            _ => vec![self.part(value).unwrap_or_else(gap)],
        };
        if parts.len() > MOST_VALUES {
            parts.splice(MOST_VALUES.., [gap()]);
        }
        made.insert((value, case), parts.clone());
        parts
    }

    fn either(&mut self, when: Guard, [then, otherwise]: [Vec<Part>; 2]) -> Vec<Part> {
        if self.values.logic.is_larger(when, abbreviate::NODES) {
            return vec![gap()];
        }
        match self.export(when, Confidence::Likely) {
            Cond::TRUE => then,
            Cond::FALSE => otherwise,
            when => vec![Part::Either(when, Arc::new([Template(then), Template(otherwise)]))],
        }
    }
}

fn gap() -> Part {
    Part::Text(Part::GAP.into())
}
