//! Boolean gates on a SAT solver, shared where equal and folded where an operand is constant.
//!
//! The solver decides only inputs, and always tries false first. So the true inputs of any solution
//! are a minimal set: no solution has only some of them.

use std::time::Instant;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, Theory, lbool};
use rustc_hash::FxHashMap;

struct Deadline(Instant);

impl Callbacks for Deadline {
    fn stop(&self) -> bool {
        Instant::now() >= self.0
    }
}

pub enum Verdict {
    Solved,
    Impossible,
    OutOfTime,
}

pub struct Circuit {
    solver: Solver<Deadline>,
    truth: Lit,
    gates: FxHashMap<(Lit, Lit), Lit>,
    clause: Vec<Lit>,
}

impl Circuit {
    pub fn new() -> Self {
        let mut solver = Solver::new(SolverOpts::default(), Deadline(Instant::now()));
        let truth = Lit::new(solver.new_var(lbool::TRUE, false), true);
        let mut circuit = Self { solver, truth, gates: FxHashMap::default(), clause: Vec::new() };
        circuit.require([truth]);
        circuit
    }

    pub fn constant(&self, holds: bool) -> Lit {
        self.truth.apply_sign(holds)
    }

    pub fn input(&mut self) -> Lit {
        Lit::new(self.solver.new_var(lbool::FALSE, true), true)
    }

    /// From now on, one of these must hold.
    pub fn require(&mut self, one_of: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(one_of);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        if a == !self.truth || b == !self.truth || a == !b {
            return !self.truth;
        }
        if a == self.truth || a == b {
            return b;
        }
        if b == self.truth {
            return a;
        }
        let operands = (a.min(b), a.max(b));
        if let Some(&gate) = self.gates.get(&operands) {
            return gate;
        }
        let gate = Lit::new(self.solver.new_var(lbool::UNDEF, false), true);
        self.require([!gate, a]);
        self.require([!gate, b]);
        self.require([gate, !a, !b]);
        self.gates.insert(operands, gate);
        gate
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        lits.into_iter().fold(!self.truth, |any, lit| self.or(any, lit))
    }

    pub fn select(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        if then == otherwise {
            return then;
        }
        if then == self.truth {
            return self.or(condition, otherwise);
        }
        let branches = [self.and(condition, then), self.and(!condition, otherwise)];
        self.any(branches)
    }

    pub fn solve(&mut self, theory: &mut impl Theory, deadline: Instant) -> Verdict {
        self.solver.cb_mut().0 = deadline;
        match self.solver.solve_limited_th(theory, &[]) {
            answer if answer == lbool::TRUE => Verdict::Solved,
            answer if answer == lbool::FALSE => Verdict::Impossible,
            _ => Verdict::OutOfTime,
        }
    }

    /// In the last solution.
    pub fn holds(&self, lit: Lit) -> bool {
        self.solver.value_lit(lit) == lbool::TRUE
    }
}
