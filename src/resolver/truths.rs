//! The truth of each condition under one resolution.
//!
//! Those that rules reach are worked out at once. Any other is when it is first asked for, which
//! for most of them is never.

use std::hint::select_unpredictable;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::{Recency, Resolution};
use crate::model::{Cond, Node, Truth};

/// A truth and its recency in one number, so that a pass over the graph has few branches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Outcome(u32);

impl Outcome {
    /// Of a condition that has not been worked out. It counts as unknown.
    const OPEN: Self = Self(0);
    const DONE: u32 = 4;
    const TRUTHS: [Truth; 4] = [Truth::Unknown, Truth::False, Truth::True, Truth::Unknown];

    fn new(truth: Truth, recency: Recency) -> Self {
        Self(recency.0 << 3 | Self::DONE | [1, 0, 2][truth as usize])
    }

    pub fn truth(self) -> Truth {
        Self::TRUTHS[self.0 as usize & 3]
    }

    pub fn recency(self) -> Recency {
        Recency(self.0 >> 3)
    }

    fn negated(self) -> Self {
        Self(self.0 & !3 | (self.0 & 1) << 1 | (self.0 & 2) >> 1)
    }

    /// An operand with the dominant truth decides alone, as in [`Resolution::deciding`].
    fn join(self, other: Self, dominant: Truth) -> Self {
        let (a, b, bit) = (self.0, other.0, Self::new(dominant, Recency::NEVER).0 & 3);
        let [decides_a, decides_b] =
            [a, b].map(|one| select_unpredictable(one & bit != 0, one, u32::MAX));
        let undecided = a.max(b) & !3 | a & b & 3;
        Self(select_unpredictable((a | b) & bit != 0, decides_a.min(decides_b), undecided))
    }
}

/// Copies of a resolution share it, since all would fill it in alike.
#[derive(Debug, Clone)]
pub(super) struct Truths(Arc<[AtomicU32]>);

impl Truths {
    pub fn new(conditions: usize) -> Self {
        Self((0..conditions).map(|_| AtomicU32::new(0)).collect())
    }

    pub fn so_far(&self, cond: Cond) -> Outcome {
        Outcome(self.0[cond.index()].load(Ordering::Relaxed))
    }

    fn get(&self, cond: Cond) -> Option<Outcome> {
        Some(self.so_far(cond)).filter(|&outcome| outcome != Outcome::OPEN)
    }

    pub fn set(&self, cond: Cond, outcome: Outcome) {
        self.0[cond.index()].store(outcome.0 | Outcome::DONE, Ordering::Relaxed);
    }
}

impl Resolution {
    pub fn truth(&self, cond: Cond) -> Truth {
        self.outcome(cond).truth()
    }

    pub(super) fn recency(&self, cond: Cond) -> Recency {
        self.outcome(cond).recency()
    }

    fn outcome(&self, cond: Cond) -> Outcome {
        self.truths.get(cond).unwrap_or_else(|| self.work_out(cond))
    }

    fn work_out(&self, cond: Cond) -> Outcome {
        let mut pending = vec![cond];
        while let Some(&top) = pending.last() {
            match self.awaited_by(top) {
                Some(operand) => pending.push(operand),
                None => {
                    self.truths.set(top, self.evaluate_cond(top));
                    pending.pop();
                }
            }
        }
        self.truths.so_far(cond)
    }

    /// An operand that has not been worked out, unless the other makes that needless.
    fn awaited_by(&self, cond: Cond) -> Option<Cond> {
        let (operands, dominant) = match self.model.graph.node(cond) {
            Node::Not(inner) | Node::Read { inner, .. } => ([inner; 2], Truth::Unknown),
            Node::And(a, b) => ([a, b], Truth::False),
            Node::Or(a, b) => ([a, b], Truth::True),
            _ => return None,
        };
        let decides =
            |&one: &Cond| self.truths.get(one) == Some(Outcome::new(dominant, Recency::NEVER));
        let open = operands.into_iter().find(|&one| self.truths.get(one).is_none());
        open.filter(|_| !operands.iter().any(decides))
    }

    /// From what is known of its operands so far.
    #[inline(always)]
    pub(super) fn evaluate_cond(&self, cond: Cond) -> Outcome {
        let of = |operand| self.truths.so_far(operand);
        match self.model.graph.node(cond) {
            Node::Const(holds) => Outcome::new(holds.into(), Recency::NEVER),
            Node::Unknown(_) => Outcome::new(Truth::Unknown, Recency::NEVER),
            Node::Missing(_) => Outcome::new(Truth::True, Recency::NEVER),
            Node::Test { option, stage, test } => {
                let slot = self.slot(option, stage);
                let passes = self.model.graph.test_of(test).passes(slot.value.as_deref());
                Outcome::new(if slot.known { passes.into() } else { Truth::Unknown }, slot.recency)
            }
            Node::Read { inner, .. } => of(inner),
            Node::Not(inner) => of(inner).negated(),
            node @ (Node::And(a, b) | Node::Or(a, b)) => {
                of(a).join(of(b), matches!(node, Node::Or(..)).into())
            }
        }
    }

    /// The operand that decides an AND or an OR alone. Where both do, it is the one that owes
    /// least to the user, since undoing the other would change nothing.
    pub(super) fn deciding(&self, a: Cond, b: Cond, dominant: Truth) -> Option<Cond> {
        [a, b].into_iter().filter(|&c| self.truth(c) == dominant).min_by_key(|&c| self.recency(c))
    }
}
