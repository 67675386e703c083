//! AND and OR at a bounded cost.
//!
//! Diagrams can grow exponentially. Where combining two would take too long, an operand is replaced
//! by one atom that stands for it. The result still means the same, so rules stay exact: the walk
//! only notices less about which paths are infeasible.

use super::{Doubt, Guard, Logic, Meaning, Trust};

/// A condition with more nodes than this is not built on.
const LARGEST_CONDITION: usize = 60;
const LARGEST_ASIDE: usize = 6;
const STEPS_OF_ONE_OPERATION: usize = 400;
const STEPS_OF_ONE_TASK: usize = 2_000;

impl Logic {
    /// Gives one command, or one check of the build, a new share of steps.
    pub fn begin_task(&mut self) {
        self.hurries_below = self.fuel.saturating_sub(STEPS_OF_ONE_TASK);
    }

    pub fn is_in_a_hurry(&self) -> bool {
        self.fuel < self.hurries_below
    }

    /// For work that is no task of the walk's, and always gets its full precision.
    pub fn end_tasks(&mut self) {
        self.hurries_below = 0;
    }

    #[inline]
    pub fn and(&mut self, a: Guard, b: Guard) -> Guard {
        match a.min(b) {
            Guard::NEVER => Guard::NEVER,
            Guard::ALWAYS => a.max(b),
            _ => self.and_of_open(a, b),
        }
    }

    fn and_of_open(&mut self, a: Guard, b: Guard) -> Guard {
        let steps = match self.hurries_below.saturating_sub(self.fuel) {
            0 => STEPS_OF_ONE_OPERATION,
            1..STEPS_OF_ONE_TASK => LARGEST_CONDITION,
            _ => LARGEST_CONDITION / 5,
        };
        if let Some(both) = self.diagram.and_within(a, b, steps) {
            return both;
        }
        let (large, small) = if self.outweighs(a, b, 10 * steps) { (a, b) } else { (b, a) };
        let large = self.summary(large);
        self.diagram.and_within(large, small, steps).unwrap_or_else(|| {
            let small = self.summary(small);
            self.diagram.and(large, small)
        })
    }

    /// Whether `a` has more nodes, where all sizes past the limit count as one. Most often one of
    /// the two is small, and the other need not be counted to its end.
    fn outweighs(&self, a: Guard, b: Guard, limit: usize) -> bool {
        let rough = self.size(a, LARGEST_CONDITION);
        let of_b = self.size(b, if rough > LARGEST_CONDITION { limit } else { rough });
        self.size(a, of_b.min(limit)) > of_b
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
        self.diagram.exclude(a, !b, &mut { STEPS_OF_ONE_OPERATION })
    }

    pub fn is_larger(&self, guard: Guard, nodes: usize) -> bool {
        self.may_exceed(guard, nodes) && self.size(guard, nodes) > nodes
    }

    /// A small guard with the same meaning, for one that much will be built on.
    pub fn compact(&mut self, guard: Guard) -> Guard {
        if self.is_larger(guard, LARGEST_CONDITION) { self.summary(guard) } else { guard }
    }

    /// For a guard that is combined with many others, each of which would end in its summary.
    pub fn compact_if_unwieldy(&mut self, guard: Guard) -> Guard {
        if self.is_larger(guard, STEPS_OF_ONE_OPERATION) { self.summary(guard) } else { guard }
    }

    /// The same for a guard that has no bearing on those that it will be combined with.
    pub fn abridge(&mut self, guard: Guard) -> Guard {
        match self.is_larger(guard, LARGEST_ASIDE).then(|| self.at_baseline(guard).constant()) {
            None => guard,
            Some(Some(_)) => self.summary(guard),
            Some(None) => self.summaries.get(&guard).copied().unwrap_or_else(|| {
                let doubt = self.blur(guard);
                self.summaries.extend([(guard, doubt), (!guard, !doubt)]);
                doubt
            }),
        }
    }

    /// A doubt that stands for the guard.
    pub fn blur(&mut self, guard: Guard) -> Guard {
        let doubt = self.doubt(Doubt::intricate());
        self.blurred.extend(self.fork(doubt).map(|fork| (fork.atom, guard)));
        doubt
    }

    /// Only how the guard's open doubts relate to others is lost.
    fn summary(&mut self, guard: Guard) -> Guard {
        if let Some(&summary) = self.summaries.get(&guard) {
            return summary;
        }
        let summary = match self.at_baseline(guard).constant() {
            _ if guard.constant().is_some() => guard,
            Some(holds) => self.add(Meaning::Summary(guard), Some((holds, Trust::Firm))),
            None if self.is_in_a_hurry() => self.blur(guard),
            None => {
                let [surely, surely_not] = [guard, !guard].map(|side| {
                    let surely = self.despite_open_doubts(side);
                    if surely == side { side } else { self.summary(surely) }
                });
                let doubt = self.doubts_of(guard).first().map(|&(_, doubt)| doubt.clone());
                let doubt = doubt.unwrap_or_else(Doubt::intricate);
                let doubt = self.doubt(Doubt { volatile: true, sought: None, ..doubt });
                self.blurred.extend(self.fork(doubt).map(|fork| (fork.atom, guard)));
                let perhaps = self.diagram.and(!surely_not, doubt);
                !self.diagram.and(!surely, !perhaps)
            }
        };
        self.summaries.extend([(guard, summary), (!guard, !summary)]);
        summary
    }
}
