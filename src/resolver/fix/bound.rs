//! Branch and bound inside the solver: it abandons any set of changes that is too costly already.
//!
//! A cardinality constraint in clauses would grow with the number of options times the size of a
//! fix. The limit must never rise on one solver, which keeps what it has learnt from it.

use std::ops::Bound as Limit;
use std::ops::RangeBounds;

use batsat::{Lit, Theory, TheoryArg};
use rustc_hash::FxHashMap;

use super::cost::Cost;

pub struct Bound<'a> {
    prices: &'a FxHashMap<Lit, Cost>,
    limit: Limit<Cost>,
    /// The changes made so far, each with the total up to it.
    made: Vec<(Lit, Cost)>,
    /// How much of the solver's trail has been read.
    read: usize,
    /// `made.len()` and `read` at the start of each decision level.
    levels: Vec<(usize, usize)>,
}

impl<'a> Bound<'a> {
    pub fn new(prices: &'a FxHashMap<Lit, Cost>, limit: Limit<Cost>) -> Self {
        Self { prices, limit, made: Vec::new(), read: 0, levels: Vec::new() }
    }

    fn allows(&self, cost: Cost) -> bool {
        (Limit::Unbounded, self.limit).contains(&cost)
    }

    /// A clause against the last change, with as few of the earlier ones as make it too costly.
    fn objection(&self, last: Lit, mut cost: Cost) -> Vec<Lit> {
        let mut earlier: Vec<(Cost, Lit)> =
            self.made.iter().filter_map(|&(lit, _)| Some((*self.prices.get(&lit)?, lit))).collect();
        earlier.sort_unstable();
        let mut clause = vec![!last];
        while self.allows(cost)
            && let Some((price, lit)) = earlier.pop()
        {
            cost = cost + price;
            clause.push(!lit);
        }
        clause
    }
}

impl Theory for Bound<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        while let Some(&lit) = solver.model().get(self.read) {
            if let Some(&price) = self.prices.get(&lit) {
                let total = self.made.last().map_or(price, |&(_, so_far)| so_far + price);
                if !self.allows(total) {
                    return solver.raise_conflict(&self.objection(lit, price), false);
                }
                self.made.push((lit, total));
            }
            self.read += 1;
        }
    }

    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.partial_check(solver);
    }

    fn create_level(&mut self) {
        self.levels.push((self.made.len(), self.read));
    }

    fn pop_levels(&mut self, count: usize) {
        let kept = self.levels.len().saturating_sub(count);
        if let Some((made, read)) = self.levels.drain(kept..).next() {
            self.made.truncate(made);
            self.read = read;
        }
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    /// Never called, since this theory propagates nothing.
    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        &[]
    }
}
