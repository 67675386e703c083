//! Truths and values that depend on which changes a fix makes.

use batsat::Lit;

use super::circuit::Circuit;
use crate::model::{Truth, Value};

/// A three-valued truth on two rails. It is unknown where neither holds.
#[derive(Clone, Copy)]
pub struct TruthLiterals {
    pub holds: Lit,
    pub fails: Lit,
}

impl TruthLiterals {
    pub fn constant(circuit: &Circuit, truth: Truth) -> Self {
        let holds = circuit.constant(truth == Truth::True);
        Self { holds, fails: circuit.constant(truth == Truth::False) }
    }

    pub fn negated(self) -> Self {
        Self { holds: self.fails, fails: self.holds }
    }

    pub fn and(self, circuit: &mut Circuit, other: Self) -> Self {
        let holds = circuit.and(self.holds, other.holds);
        Self { holds, fails: circuit.or(self.fails, other.fails) }
    }

    pub fn is_unknown(self, circuit: &mut Circuit) -> Lit {
        circuit.and(!self.holds, !self.fails)
    }
}

/// A value, as the texts that it can have. Exactly one of them holds; `None` is undefined.
#[derive(Clone)]
pub struct Cases {
    pub texts: Vec<(Option<Value>, Lit)>,
    pub known: Lit,
}

impl Cases {
    pub fn fixed(circuit: &Circuit, text: Option<Value>) -> Self {
        Self { texts: vec![(text, circuit.constant(true))], known: circuit.constant(true) }
    }

    /// Whether the text passes `test`, known or not.
    pub fn is(&self, circuit: &mut Circuit, test: impl Fn(Option<&Value>) -> bool) -> Lit {
        let (passing, failing): (Vec<_>, Vec<_>) =
            self.texts.iter().partition(|(text, _)| test(text.as_ref()));
        let lit = |case: &(Option<Value>, Lit)| case.1;
        if passing.len() <= failing.len() {
            circuit.any(passing.into_iter().map(lit))
        } else {
            !circuit.any(failing.into_iter().map(lit))
        }
    }

    /// `then` where `condition` holds, and this value elsewhere.
    pub fn unless(&self, circuit: &mut Circuit, condition: Lit, then: &Self) -> Self {
        let never = circuit.constant(false);
        let mut branches: Vec<_> =
            then.texts.iter().map(|(text, lit)| (text, *lit, never)).collect();
        for (text, lit) in &self.texts {
            match branches[..then.texts.len()].iter_mut().find(|branch| branch.0 == text) {
                Some(branch) => branch.2 = *lit,
                None => branches.push((text, never, *lit)),
            }
        }
        let mut texts: Vec<_> = branches
            .into_iter()
            .map(|(text, a, b)| (text.clone(), circuit.select(condition, a, b)))
            .filter(|&(_, lit)| lit != never)
            .collect();
        // Said outright, these spare the solver from having to find them out.
        match &mut texts[..] {
            [(_, only)] => *only = !never,
            [(_, first), (_, second)] => *second = !*first,
            _ => {}
        }
        Self { texts, known: circuit.select(condition, then.known, self.known) }
    }

    /// Every text of this value followed by every text of `tail`.
    pub fn followed_by(&self, circuit: &mut Circuit, tail: &Self) -> Self {
        let mut texts: Vec<(Option<Value>, Lit)> = Vec::new();
        for (left, a) in &self.texts {
            for (right, b) in &tail.texts {
                let parts = [left, right].map(|part| part.as_deref().unwrap_or_default());
                let text = Some(Value::from(parts.concat()));
                let both = circuit.and(*a, *b);
                match texts.iter_mut().find(|(other, _)| *other == text) {
                    Some((_, lit)) => *lit = circuit.or(*lit, both),
                    None => texts.push((text, both)),
                }
            }
        }
        Self { texts, known: circuit.and(self.known, tail.known) }
    }
}
