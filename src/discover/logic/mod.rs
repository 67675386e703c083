//! Conditions during the walk, and what their atoms stand for.
//!
//! The *baseline* is the tree as it is saved, with no edit. Every atom but a doubt has a known
//! truth there, so whatever is observed about the baseline is an observation about doubts alone.

mod connectives;
mod diagram;
mod knowledge;

use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Test, Unknown};
use diagram::{Among, Diagram, Standing, Treatment};
pub use diagram::{AtomId, Fork, Guard};
pub use knowledge::Trust;

/// A cache entry, present or not, whose value the user decides.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InputId(pub u32);

pub enum Meaning {
    /// A test of what the user gives for an input.
    Given(InputId, Test),
    /// The same as the guard, which is how the test came out where the project read the input.
    Read(InputId, Test, Guard),
    /// The same as the guard, which is too large to build on.
    Summary(Guard),
    Doubt(Doubt),
}

/// Something that only a real configure can tell.
#[derive(Debug, Clone)]
pub struct Doubt {
    pub what: Unknown,
    /// For a doubt that holds when a search succeeds: the thing that is sought.
    pub sought: Option<Rc<str>>,
    /// It stands for something too intricate to follow, which an edit may change.
    pub volatile: bool,
    /// It stands for a text that nobody has given an entry. Giving it one starts a new walk.
    pub is_hypothetical: bool,
}

impl Doubt {
    pub fn of(what: Unknown) -> Self {
        Self { what, sought: None, volatile: false, is_hypothetical: false }
    }

    /// `what` completes "It depends on ...".
    pub fn about(what: impl AsRef<str>) -> Self {
        Self::of(Unknown::Other(what.as_ref().into()))
    }

    pub fn search(sought: &str) -> Self {
        Self { sought: Some(sought.into()), ..Self::of(Unknown::Found(sought.into())) }
    }

    pub fn volatile(what: impl AsRef<str>) -> Self {
        Self { volatile: true, ..Self::about(what) }
    }

    /// The same, where `what` tells a user nothing.
    pub fn lost(what: impl AsRef<str>) -> Self {
        Self { volatile: true, ..Self::of(Unknown::Lost(what.as_ref().into())) }
    }

    pub fn intricate() -> Self {
        Self::lost("a value that is too intricate to follow")
    }
}

pub struct Atom {
    pub meaning: Meaning,
    /// The truth at the baseline. For a doubt it also holds after an edit, as far as it is trusted.
    baseline: Option<(bool, Trust)>,
}

pub struct Logic {
    diagram: Diagram,
    atoms: Vec<Atom>,
    /// How many are no doubts.
    settled_atoms: u32,
    summaries: FxHashMap<Guard, Guard>,
    /// The doubts that stand for the open part of a large guard.
    blurred: FxHashMap<AtomId, Guard>,
    at_baseline: FxHashMap<Guard, Guard>,
    despite_open_doubts: FxHashMap<Guard, Guard>,
    /// What is believed about several doubts together, and settles none of them.
    constraints: Vec<knowledge::Constraint>,
}

impl Deref for Logic {
    type Target = Diagram;

    fn deref(&self) -> &Diagram {
        &self.diagram
    }
}

impl DerefMut for Logic {
    fn deref_mut(&mut self) -> &mut Diagram {
        &mut self.diagram
    }
}

impl Logic {
    pub fn new(fuel: usize) -> Self {
        Self {
            diagram: Diagram::new(fuel),
            atoms: Vec::new(),
            settled_atoms: 0,
            summaries: FxHashMap::default(),
            blurred: FxHashMap::default(),
            at_baseline: FxHashMap::default(),
            despite_open_doubts: FxHashMap::default(),
            constraints: Vec::new(),
        }
    }

    /// How many atoms there are, and how many of them are doubts.
    pub fn counts(&self) -> [u32; 2] {
        [self.atoms.len() as u32, self.atoms.len() as u32 - self.settled_atoms]
    }

    pub fn meaning(&self, atom: AtomId) -> &Meaning {
        &self.atoms[atom.0 as usize].meaning
    }

    fn add(&mut self, meaning: Meaning, baseline: Option<(bool, Trust)>) -> Guard {
        let is_doubt = matches!(meaning, Meaning::Doubt(_));
        self.settled_atoms += u32::from(!is_doubt);
        self.atoms.push(Atom { meaning, baseline });
        self.diagram.add_atom(baseline.map(|(holds, _)| holds), is_doubt)
    }

    pub fn given(&mut self, input: InputId, test: Test, saved: Option<&str>) -> Guard {
        let baseline = test.passes(saved);
        self.add(Meaning::Given(input, test), Some((baseline, Trust::Firm)))
    }

    pub fn doubt(&mut self, doubt: Doubt) -> Guard {
        self.add(Meaning::Doubt(doubt), None)
    }

    /// A doubt that is hoped to hold, so that a conflict which needs it to fail is not shown.
    pub fn hope(&mut self, doubt: Doubt) -> Guard {
        self.add(Meaning::Doubt(doubt), Some((true, Trust::Hope)))
    }

    /// A doubt that a probe has settled.
    pub fn answer(&mut self, doubt: Doubt, holds: bool) -> Guard {
        self.add(Meaning::Doubt(doubt), Some((holds, Trust::Probed)))
    }

    /// The guard that an atom has taken the place of.
    pub fn stands_for(&self, atom: AtomId) -> Option<Guard> {
        match *self.meaning(atom) {
            Meaning::Read(_, _, inner) | Meaning::Summary(inner) => Some(inner),
            Meaning::Given(..) | Meaning::Doubt(_) => self.blurred.get(&atom).copied(),
        }
    }

    /// One atom for `inner`, so that an explanation can name the input as a step. That would hide
    /// a doubt that is still open at the baseline, so then `inner` stays as it is.
    pub fn read(&mut self, input: InputId, test: &Test, inner: Guard) -> Guard {
        match self.at_baseline(inner).constant() {
            Some(holds) if inner.constant().is_none() => {
                self.add(Meaning::Read(input, test.clone(), inner), Some((holds, Trust::Firm)))
            }
            _ => inner,
        }
    }

    /// Where the guard holds however its doubts turn out.
    pub fn despite_doubts(&mut self, guard: Guard) -> Guard {
        let treatment = |atom: AtomId| match &self.atoms[atom.0 as usize] {
            Atom { baseline: Some((_, Trust::Probed)), .. } => Treatment::Keep,
            Atom { meaning: Meaning::Doubt(_), .. } => Treatment::ForAll,
            _ => Treatment::Keep,
        };
        self.diagram.rewrite(guard, Among::Doubts, &mut FxHashMap::default(), &treatment)
    }

    fn despite_open_doubts(&mut self, guard: Guard) -> Guard {
        let treatment = |atom: AtomId| match self.atoms[atom.0 as usize].baseline {
            Some(_) => Treatment::Keep,
            None => Treatment::ForAll,
        };
        self.diagram.rewrite(guard, Among::Open, &mut self.despite_open_doubts, &treatment)
    }

    /// The guard, supposing that this one doubt holds.
    pub fn supposing(&mut self, guard: Guard, doubt: AtomId) -> Guard {
        let treatment = |atom| if atom == doubt { Treatment::Fix(true) } else { Treatment::Keep };
        self.diagram.rewrite(guard, Among::Doubts, &mut FxHashMap::default(), &treatment)
    }

    /// The doubts that the guard tests itself, oldest first.
    pub fn doubts_of(&self, guard: Guard) -> Vec<(AtomId, &Doubt)> {
        let doubt = |atom| match self.meaning(atom) {
            Meaning::Doubt(doubt) => Some((atom, doubt)),
            _ => None,
        };
        self.support_up_to(&[guard], Standing::Believed).into_iter().filter_map(doubt).collect()
    }

    /// Adds the atoms that the guards hang on, also by way of others.
    pub fn gather(&self, mut guards: Vec<Guard>, atoms: &mut FxHashSet<AtomId>) {
        while !guards.is_empty() {
            let tested = self.support_up_to(&guards, Standing::Given).into_iter();
            let new = tested.filter(|&atom| atoms.insert(atom));
            guards = new.filter_map(|atom| self.stands_for(atom)).collect();
        }
    }

    /// The inputs that the guard tests, without those that merely bear on one that it reads.
    pub fn inputs_of(&self, guard: Guard) -> Vec<InputId> {
        let (mut inputs, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), vec![guard]);
        while let Some(guard) = stack.pop() {
            for atom in self.support(guard).into_iter().filter(|&atom| seen.insert(atom)) {
                match *self.meaning(atom) {
                    Meaning::Given(input, _) | Meaning::Read(input, ..) => inputs.push(input),
                    Meaning::Summary(inner) => stack.push(inner),
                    Meaning::Doubt(_) => {}
                }
            }
        }
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }
}
