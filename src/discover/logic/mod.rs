//! Conditions during the walk. A *guard* is a Boolean function of *atoms*.
//!
//! ```cmake
//! find_package(ZLIB)
//! if(WITH_ZIP AND ZLIB_FOUND)      # two atoms: "WITH_ZIP is given as true", and an unknown
//! ```
//!
//! The *baseline* is the tree as it is saved, with no edit. There the first atom has a known truth.
//! So whatever is observed about the baseline tells something about the unknowns alone.

mod connectives;
mod diagram;
mod knowledge;

use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Test, UnknownKind};
use diagram::{Among, AtomKind, Diagram, Treatment};
pub use diagram::{AtomId, Fork, Guard};
pub use knowledge::Confidence;

/// A cache entry, present or not, whose value the user decides.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InputId(pub u32);

pub enum Meaning {
    /// A test of what the user gives for an input.
    Given(InputId, Test),
    /// The same as the guard, which is how the test came out where the project read the input.
    Read(InputId, Test, Guard),
    /// The same as the guard, which is too large to build on.
    Abbreviation(Guard),
    Unknown(Unknown),
}

/// Something that only a real configure can tell.
#[derive(Debug, Clone)]
pub struct Unknown {
    pub what: UnknownKind,
    /// For an unknown that holds when a search succeeds: the thing that is sought.
    pub sought: Option<Rc<str>>,
    /// It stands for something too intricate to follow, which an edit may change.
    pub volatile: bool,
    /// It stands for a text that nobody has given an entry. Giving it one starts a new walk.
    pub is_hypothetical: bool,
}

impl Unknown {
    pub fn of(what: UnknownKind) -> Self {
        Self { what, sought: None, volatile: false, is_hypothetical: false }
    }

    /// `what` completes "It depends on ...".
    pub fn about(what: impl AsRef<str>) -> Self {
        Self::of(UnknownKind::Other(what.as_ref().into()))
    }

    pub fn search(sought: &str) -> Self {
        Self { sought: Some(sought.into()), ..Self::of(UnknownKind::Found(sought.into())) }
    }

    pub fn volatile(what: impl AsRef<str>) -> Self {
        Self { volatile: true, ..Self::about(what) }
    }

    /// The same, where `what` tells a user nothing.
    pub fn lost(what: impl AsRef<str>) -> Self {
        Self { volatile: true, ..Self::of(UnknownKind::Lost(what.as_ref().into())) }
    }

    pub fn intricate() -> Self {
        Self::lost("a value that is too intricate to follow")
    }
}

pub struct Atom {
    pub meaning: Meaning,
    /// The truth at the baseline. For an unknown it also holds after an edit, as far as it is
    /// trusted.
    baseline: Option<(bool, Confidence)>,
}

#[derive(Default)]
pub struct Logic {
    diagram: Diagram,
    atoms: Vec<Atom>,
    /// How many are no unknowns.
    settled_atoms: u32,
    abbreviations: FxHashMap<Guard, Guard>,
    /// The unknowns that stand for the open part of a large guard.
    abbreviated: FxHashMap<AtomId, Guard>,
    at_baseline: FxHashMap<Guard, Guard>,
    despite_open_unknowns: FxHashMap<Guard, Guard>,
    /// What is believed about several unknowns together, and settles none of them.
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
    /// How many atoms there are, and how many of them are unknowns.
    pub fn counts(&self) -> [u32; 2] {
        [self.atoms.len() as u32, self.atoms.len() as u32 - self.settled_atoms]
    }

    pub fn meaning(&self, atom: AtomId) -> &Meaning {
        &self.atoms[atom.0 as usize].meaning
    }

    fn add(&mut self, meaning: Meaning, baseline: Option<(bool, Confidence)>) -> Guard {
        let is_unknown = matches!(meaning, Meaning::Unknown(_));
        self.settled_atoms += u32::from(!is_unknown);
        self.atoms.push(Atom { meaning, baseline });
        self.diagram.add_atom(baseline.map(|(holds, _)| holds), is_unknown)
    }

    pub fn given(&mut self, input: InputId, test: Test, saved: Option<&str>) -> Guard {
        let baseline = test.passes(saved);
        self.add(Meaning::Given(input, test), Some((baseline, Confidence::Certain)))
    }

    pub fn unknown(&mut self, unknown: Unknown) -> Guard {
        self.add(Meaning::Unknown(unknown), None)
    }

    /// An unknown that is assumed to hold, so that a conflict which needs it to fail is not shown.
    pub fn assume(&mut self, unknown: Unknown) -> Guard {
        self.add(Meaning::Unknown(unknown), Some((true, Confidence::Assumed)))
    }

    /// An unknown that a probe has settled.
    pub fn answer(&mut self, unknown: Unknown, holds: bool) -> Guard {
        self.add(Meaning::Unknown(unknown), Some((holds, Confidence::Probed)))
    }

    /// The guard that an atom has taken the place of.
    pub fn stands_for(&self, atom: AtomId) -> Option<Guard> {
        match *self.meaning(atom) {
            Meaning::Read(_, _, inner) | Meaning::Abbreviation(inner) => Some(inner),
            Meaning::Given(..) | Meaning::Unknown(_) => self.abbreviated.get(&atom).copied(),
        }
    }

    /// One atom for `inner`, so that an explanation can name the input as a step. That would hide
    /// an unknown that is still open at the baseline, so then `inner` stays as it is.
    pub fn read(&mut self, input: InputId, test: &Test, inner: Guard) -> Guard {
        match self.at_baseline(inner).constant() {
            Some(holds) if inner.constant().is_none() => self
                .add(Meaning::Read(input, test.clone(), inner), Some((holds, Confidence::Certain))),
            _ => inner,
        }
    }

    /// Where the guard holds however its unknowns turn out.
    pub fn despite_unknowns(&mut self, guard: Guard) -> Guard {
        let treatment = |atom: AtomId| match &self.atoms[atom.0 as usize] {
            Atom { baseline: Some((_, Confidence::Probed)), .. } => Treatment::Keep,
            Atom { meaning: Meaning::Unknown(_), .. } => Treatment::ForAll,
            _ => Treatment::Keep,
        };
        self.diagram.rewrite(guard, Among::Unknowns, &mut FxHashMap::default(), &treatment)
    }

    fn despite_open_unknowns(&mut self, guard: Guard) -> Guard {
        let treatment = |atom: AtomId| match self.atoms[atom.0 as usize].baseline {
            Some(_) => Treatment::Keep,
            None => Treatment::ForAll,
        };
        self.diagram.rewrite(guard, Among::Open, &mut self.despite_open_unknowns, &treatment)
    }

    /// The guard, supposing that this one unknown holds.
    pub fn supposing(&mut self, guard: Guard, unknown: AtomId) -> Guard {
        let treatment = |atom| if atom == unknown { Treatment::Fix(true) } else { Treatment::Keep };
        self.diagram.rewrite(guard, Among::Unknowns, &mut FxHashMap::default(), &treatment)
    }

    /// The unknowns that the guard tests itself, oldest first.
    pub fn unknowns_of(&self, guard: Guard) -> Vec<(AtomId, &Unknown)> {
        let unknown = |atom| match self.meaning(atom) {
            Meaning::Unknown(unknown) => Some((atom, unknown)),
            _ => None,
        };
        self.support_up_to(&[guard], AtomKind::Assumed).into_iter().filter_map(unknown).collect()
    }

    /// Adds the atoms that the guards depend on, also by way of others.
    pub fn gather(&self, mut guards: Vec<Guard>, atoms: &mut FxHashSet<AtomId>) {
        while !guards.is_empty() {
            let tested = self.support_up_to(&guards, AtomKind::Given).into_iter();
            let new = tested.filter(|&atom| atoms.insert(atom));
            guards = new.filter_map(|atom| self.stands_for(atom)).collect();
        }
    }

    /// The inputs that the guard tests, without those that merely affect one that it reads.
    pub fn inputs_of(&self, guard: Guard) -> Vec<InputId> {
        let (mut inputs, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), vec![guard]);
        while let Some(guard) = stack.pop() {
            for atom in self.support(guard).into_iter().filter(|&atom| seen.insert(atom)) {
                match *self.meaning(atom) {
                    Meaning::Given(input, _) | Meaning::Read(input, ..) => inputs.push(input),
                    Meaning::Abbreviation(inner) => stack.push(inner),
                    Meaning::Unknown(_) => {}
                }
            }
        }
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }
}
