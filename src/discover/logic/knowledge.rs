//! What has been learned about unknowns, from the cache or from a configure that succeeded.
//!
//! ```cmake
//! if(WITH_ZIP AND NOT ZLIB_FOUND)
//!   message(FATAL_ERROR ...)       # the last configure got past this with WITH_ZIP on,
//! endif()                          # so ZLIB was found, and is likely to be again
//! ```

use super::diagram::{Among, AtomKind, Treatment};
use super::{AtomId, Guard, Logic, Meaning};

/// A belief that involves more nodes than this is not worth keeping.
const LARGEST_CONSTRAINT: usize = 200;

/// How far a belief may be relied on. Each level is also good for what those before it are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Confidence {
    /// With no evidence. It only hides possible conflicts that the saved values have too.
    Assumed,
    /// Enough to predict a value. A package that was missing may have been installed since.
    Likely,
    /// Enough to call a conflict certain.
    Certain,
    /// A probe has just shown it.
    Probed,
}

/// What is believed about several unknowns together, and settles none of them.
pub(super) struct Constraint {
    guard: Guard,
    confidence: Confidence,
    atoms: Vec<AtomId>,
}

impl Logic {
    /// What is left of the guard with no edit: a constant, or a function of open unknowns.
    pub fn at_baseline(&mut self, guard: Guard) -> Guard {
        let treatment = |atom: AtomId| match self.atoms[atom.0 as usize].baseline {
            Some((holds, _)) => Treatment::Fix(holds),
            None => Treatment::Keep,
        };
        self.diagram.rewrite(guard, Among::OpenWithOthersAsUsual, &mut self.at_baseline, &treatment)
    }

    /// Notes that the guard held at the baseline. What contradicts earlier beliefs is dropped.
    pub fn learn(&mut self, guard: Guard, confidence: Confidence) {
        let mut pending = vec![(guard, confidence)];
        while let Some((guard, confidence)) = pending.pop() {
            // A conclusion is no surer than the beliefs that it is drawn from.
            let beliefs = self.support_up_to(&[guard], AtomKind::Assumed).into_iter();
            let beliefs = beliefs.filter_map(|atom| self.atoms[atom.0 as usize].baseline);
            let confidence =
                beliefs.map(|(_, confidence)| confidence).fold(confidence, Confidence::min);
            let open = self.at_baseline(guard);
            if open.constant().is_some() || self.is_larger(open, LARGEST_CONSTRAINT) {
                continue;
            }
            let volatile = self.unknowns_of(open).iter().any(|(_, unknown)| unknown.volatile);
            let confidence = if volatile { Confidence::Assumed } else { confidence };
            for atom in self.support(open) {
                let holds = self.atom(atom);
                let values = [(true, holds), (false, !holds)];
                if let Some((value, _)) = values.into_iter().find(|&(_, g)| self.implies(open, g)) {
                    self.settle(atom, value, confidence, &mut pending);
                }
            }
            let rest = self.at_baseline(open);
            let is_same =
                |other: &Constraint| (other.guard, other.confidence) == (rest, confidence);
            if rest.constant().is_none() && !self.constraints.iter().any(is_same) {
                self.constraints.push(Constraint {
                    guard: rest,
                    confidence,
                    atoms: self.support(rest),
                });
            }
        }
    }

    /// Fixes an unknown, and hands the constraints that mention it back to be looked at again.
    fn settle(
        &mut self,
        atom: AtomId,
        value: bool,
        confidence: Confidence,
        pending: &mut Vec<(Guard, Confidence)>,
    ) {
        self.atoms[atom.0 as usize].baseline = Some((value, confidence));
        self.despite_open_unknowns.clear();
        self.at_baseline.retain(|_, open| open.constant().is_some());
        let touched = self.constraints.extract_if(.., |one| one.atoms.contains(&atom));
        pending.extend(touched.map(|one| (one.guard, one.confidence)));
    }

    /// The truth of an unknown, if it is believed with at least this confidence.
    pub fn belief(&self, atom: AtomId, least: Confidence) -> Option<bool> {
        let atom = &self.atoms[atom.0 as usize];
        let (holds, confidence) = atom.baseline?;
        (matches!(atom.meaning, Meaning::Unknown(_)) && confidence >= least).then_some(holds)
    }

    /// Whether the guard tests an unknown that nothing is believed about.
    pub fn has_open_unknown(&self, guard: Guard) -> bool {
        self.unknowns_of(guard)
            .iter()
            .any(|&(atom, _)| self.belief(atom, Confidence::Likely).is_none())
    }

    /// All that is believed with at least this confidence about the guard's open unknowns together.
    pub fn constraints_on(&mut self, guard: Guard, least: Confidence) -> Guard {
        let unknowns = self.support_up_to(&[guard], AtomKind::Open);
        if unknowns.is_empty() {
            return Guard::ALWAYS;
        }
        let bears = |one: &&Constraint| {
            one.confidence >= least
                && one.atoms.iter().all(|atom| unknowns.binary_search(atom).is_ok())
        };
        self.constraints.iter().filter(bears).fold(Guard::ALWAYS, |all, one| {
            self.diagram.and_within(all, one.guard, LARGEST_CONSTRAINT).unwrap_or(all)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::discover::logic::Unknown;

    #[test]
    fn a_constraint_settles_its_last_doubt_once_the_others_are_known() {
        let mut logic = Logic::default();
        let [a, b] = ["a", "b"].map(|what| logic.unknown(Unknown::about(what)));
        let either = logic.or(a, b);
        logic.learn(either, Confidence::Certain);
        assert_eq!(logic.constraints_on(either, Confidence::Certain), either);
        logic.learn(!a, Confidence::Likely);
        let b = logic.fork(b).unwrap().atom;
        assert_eq!(
            [Confidence::Likely, Confidence::Certain].map(|t| logic.belief(b, t)),
            [Some(true), None]
        );
    }
}
