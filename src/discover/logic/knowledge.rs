//! What has been learned about doubts, from the cache or from a configure that succeeded.

use super::diagram::{Among, Standing, Treatment};
use super::{AtomId, Guard, Logic, Meaning};

/// A belief that involves more nodes than this is not worth keeping.
const LARGEST_CONSTRAINT: usize = 200;

/// How far a belief may be relied on. Each level is also good for what those before it are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Trust {
    /// Enough to keep quiet about a possible conflict.
    Hope,
    /// Enough to predict a value. A package that was missing may have been installed since.
    Likely,
    /// Enough to call a conflict certain.
    Firm,
    /// A probe has just shown it.
    Probed,
}

/// What is believed about several unknowns together, and settles none of them.
pub(super) struct Constraint {
    guard: Guard,
    trust: Trust,
    atoms: Vec<AtomId>,
}

impl Logic {
    /// What is left of the guard with no edit: a constant, or a function of open doubts.
    pub fn at_baseline(&mut self, guard: Guard) -> Guard {
        let treatment = |atom: AtomId| match self.atoms[atom.0 as usize].baseline {
            Some((holds, _)) => Treatment::Fix(holds),
            None => Treatment::Keep,
        };
        self.diagram.rewrite(guard, Among::OpenWithOthersAsUsual, &mut self.at_baseline, &treatment)
    }

    /// Notes that the guard held at the baseline. What contradicts earlier beliefs is dropped.
    pub fn learn(&mut self, guard: Guard, trust: Trust) {
        let mut pending = vec![(guard, trust)];
        while let Some((guard, trust)) = pending.pop() {
            // A conclusion is no firmer than the beliefs that it is drawn from.
            let premises = self.support_up_to(&[guard], Standing::Believed).into_iter();
            let premises = premises.filter_map(|atom| self.atoms[atom.0 as usize].baseline);
            let trust = premises.map(|(_, trust)| trust).fold(trust, Trust::min);
            let open = self.at_baseline(guard);
            if open.constant().is_some() || self.is_larger(open, LARGEST_CONSTRAINT) {
                continue;
            }
            let volatile = self.doubts_of(open).iter().any(|(_, doubt)| doubt.volatile);
            let trust = if volatile { Trust::Hope } else { trust };
            for atom in self.support(open) {
                let holds = self.atom(atom);
                let values = [(true, holds), (false, !holds)];
                if let Some((value, _)) = values.into_iter().find(|&(_, g)| self.implies(open, g)) {
                    self.settle(atom, value, trust, &mut pending);
                }
            }
            let rest = self.at_baseline(open);
            let is_same = |other: &Constraint| (other.guard, other.trust) == (rest, trust);
            if rest.constant().is_none() && !self.constraints.iter().any(is_same) {
                self.constraints.push(Constraint { guard: rest, trust, atoms: self.support(rest) });
            }
        }
    }

    /// Fixes a doubt, and hands the constraints that mention it back to be looked at again.
    fn settle(
        &mut self,
        atom: AtomId,
        value: bool,
        trust: Trust,
        pending: &mut Vec<(Guard, Trust)>,
    ) {
        self.atoms[atom.0 as usize].baseline = Some((value, trust));
        self.despite_open_doubts.clear();
        self.at_baseline.retain(|_, open| open.constant().is_some());
        let touched = self.constraints.extract_if(.., |one| one.atoms.contains(&atom));
        pending.extend(touched.map(|one| (one.guard, one.trust)));
    }

    /// The truth of a doubt, if it is believed with at least this trust.
    pub fn belief(&self, atom: AtomId, least: Trust) -> Option<bool> {
        let atom = &self.atoms[atom.0 as usize];
        let (holds, trust) = atom.baseline?;
        (matches!(atom.meaning, Meaning::Doubt(_)) && trust >= least).then_some(holds)
    }

    /// Whether the guard tests a doubt that nothing is believed about.
    pub fn is_in_doubt(&self, guard: Guard) -> bool {
        self.doubts_of(guard).iter().any(|&(atom, _)| self.belief(atom, Trust::Likely).is_none())
    }

    /// All that is believed with at least this trust about the guard's open doubts together.
    pub fn constraints_on(&mut self, guard: Guard, least: Trust) -> Guard {
        let doubts = self.support_up_to(&[guard], Standing::Open);
        if doubts.is_empty() {
            return Guard::ALWAYS;
        }
        let bears = |one: &&Constraint| {
            one.trust >= least && one.atoms.iter().all(|atom| doubts.binary_search(atom).is_ok())
        };
        self.constraints.iter().filter(bears).fold(Guard::ALWAYS, |all, one| {
            self.diagram.and_within(all, one.guard, LARGEST_CONSTRAINT).unwrap_or(all)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::discover::logic::Doubt;

    #[test]
    fn a_constraint_settles_its_last_doubt_once_the_others_are_known() {
        let mut logic = Logic::new(1000);
        let [a, b] = ["a", "b"].map(|what| logic.doubt(Doubt::about(what)));
        let either = logic.or(a, b);
        logic.learn(either, Trust::Firm);
        assert_eq!(logic.constraints_on(either, Trust::Firm), either);
        logic.learn(!a, Trust::Likely);
        let b = logic.fork(b).unwrap().atom;
        assert_eq!([Trust::Likely, Trust::Firm].map(|t| logic.belief(b, t)), [Some(true), None]);
    }
}
