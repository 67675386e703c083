//! AND and OR at a bounded cost.
//!
//! Diagrams can grow exponentially, so a large guard is *abbreviated*: one new atom stands for it.
//!
//! ```cmake
//! if(A1 AND B1 OR A2 AND B2 OR ...)   # too large, so it becomes the atom S
//!   if(A1 AND B1)                     # the walk no longer sees that this implies S
//! ```
//!
//! Rules spell the atom out again, so they stay exact. The walk only follows some paths that no
//! configure takes.

use super::{Confidence, Guard, Logic, Meaning, Unknown};
use crate::discover::budget::abbreviate::{NODES, STEPS};

impl Logic {
    pub fn and(&mut self, a: Guard, b: Guard) -> Guard {
        if let Some(both) = self.diagram.and_within(a, b, STEPS) {
            return both;
        }
        let is_larger = self.size(a, 10 * STEPS) > self.size(b, 10 * STEPS);
        let (large, small) = if is_larger { (a, b) } else { (b, a) };
        let large = self.abbreviation(large);
        self.diagram.and_within(large, small, STEPS).unwrap_or_else(|| {
            let small = self.abbreviation(small);
            self.diagram.and(large, small)
        })
    }

    pub fn or(&mut self, a: Guard, b: Guard) -> Guard {
        !self.and(!a, !b)
    }

    pub fn choose(&mut self, when: Guard, then: Guard, otherwise: Guard) -> Guard {
        match (then.constant(), otherwise.constant()) {
            _ if then == otherwise => then,
            (Some(true), _) => self.or(when, otherwise),
            (_, Some(true)) => self.or(!when, then),
            _ => {
                let (then, otherwise) = (self.and(when, then), self.and(!when, otherwise));
                self.or(then, otherwise)
            }
        }
    }

    pub fn all(&mut self, guards: impl IntoIterator<Item = Guard>) -> Guard {
        guards.into_iter().fold(Guard::ALWAYS, |all, guard| self.and(all, guard))
    }

    pub fn any(&mut self, guards: impl IntoIterator<Item = Guard>) -> Guard {
        guards.into_iter().fold(Guard::NEVER, |any, guard| self.or(any, guard))
    }

    /// False also where that is too hard to show.
    pub fn implies(&mut self, a: Guard, b: Guard) -> bool {
        self.diagram.exclude(a, !b, &mut { STEPS })
    }

    pub fn is_larger(&self, guard: Guard, nodes: usize) -> bool {
        self.may_exceed(guard, nodes) && self.size(guard, nodes) > nodes
    }

    /// The guard, abbreviated if it is large. For one that is stored, and so will be built on.
    pub fn compact(&mut self, guard: Guard) -> Guard {
        if self.is_larger(guard, NODES) { self.abbreviation(guard) } else { guard }
    }

    /// OR, for a guard that is stored.
    pub fn widen(&mut self, stored: Guard, more: Guard) -> Guard {
        let either = self.or(stored, more);
        self.compact(either)
    }

    /// A guard that depends on unknowns keeps the parts in which it surely holds and surely fails.
    /// One new unknown stands for the rest.
    fn abbreviation(&mut self, guard: Guard) -> Guard {
        if let Some(&short) = self.abbreviations.get(&guard) {
            return short;
        }
        let short = match self.at_baseline(guard).constant() {
            _ if guard.constant().is_some() => guard,
            Some(holds) => {
                self.add(Meaning::Abbreviation(guard), Some((holds, Confidence::Certain)))
            }
            None => {
                let [surely, surely_not] = [guard, !guard].map(|side| {
                    let surely = self.despite_open_unknowns(side);
                    if surely == side { side } else { self.abbreviation(surely) }
                });
                let unknown = self.unknowns_of(guard).first().map(|&(_, unknown)| unknown.clone());
                let unknown = unknown.unwrap_or_else(Unknown::intricate);
                let unknown = self.unknown(Unknown { volatile: true, sought: None, ..unknown });
                self.abbreviated.extend(self.fork(unknown).map(|fork| (fork.atom, guard)));
                let perhaps = self.diagram.and(!surely_not, unknown);
                !self.diagram.and(!surely, !perhaps)
            }
        };
        self.abbreviations.extend([(guard, short), (!guard, !short)]);
        short
    }
}
