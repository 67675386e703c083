//! Binary decision diagrams: one canonical form for each Boolean function.
//!
//! Being canonical, they show at once that a path is infeasible or that two arms cover all cases.
//! Atoms appear as the walk goes, and the youngest is at the top, so that adding one is cheap.

use std::cell::Cell;
use std::ops::Not;

use rustc_hash::{FxBuildHasher, FxHashMap};

const RECENT_RESULTS: usize = 1 << 15;
/// Room that is not used costs nothing, and growing would copy all nodes.
const USUAL_NODES: usize = 1 << 17;

/// A Boolean function of atoms. The lowest bit negates it. The default is `NEVER`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Guard(u32);

impl Guard {
    pub const NEVER: Self = Self(0);
    pub const ALWAYS: Self = Self(1);

    pub fn constant(self) -> Option<bool> {
        (self <= Self::ALWAYS).then_some(self == Self::ALWAYS)
    }

    /// Less than twice the number of nodes.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    fn node(self) -> usize {
        self.0 as usize >> 1
    }
}

impl From<bool> for Guard {
    fn from(holds: bool) -> Self {
        Self(holds.into())
    }
}

impl Not for Guard {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AtomId(pub(super) u32);

impl AtomId {
    pub fn number(self) -> u32 {
        self.0
    }
}

/// `if atom then high else low`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fork {
    pub atom: AtomId,
    pub low: Guard,
    pub high: Guard,
}

/// All that is known of a node lies together, since fetching it is most of the cost.
#[repr(align(32))]
struct Node {
    fork: Fork,
    /// The first node that has this one as its younger branch. Most have no other.
    first_parent: Guard,
    /// Its truth under 64 assignments, which most often shows that two guards can hold together.
    /// In the first, each atom is as usual.
    samples: u64,
    /// The traversal that last met it. That is far cheaper than a set.
    last_visit: Cell<u32>,
    /// How many nodes it would have as a tree.
    unshared_size: u8,
    /// The least that is known of any atom that it tests.
    least: AtomKind,
}

/// How much is known of an atom when it is made.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum AtomKind {
    /// An unknown of which nothing is believed.
    Open,
    /// An unknown that is taken to be true, or false.
    Assumed,
    Given,
}

impl Node {
    fn new(fork: Fork, samples: u64, unshared_size: u8, least: AtomKind) -> Self {
        let (first_parent, last_visit) = (Guard::NEVER, Cell::new(0));
        Self { fork, first_parent, samples, last_visit, unshared_size, least }
    }
}

/// The same for an atom.
struct Variable {
    samples: u64,
    last_visit: Cell<u32>,
    kind: AtomKind,
}

pub struct Diagram {
    nodes: Vec<Node>,
    atoms: Vec<Variable>,
    visits: Cell<u32>,
    /// The nodes that are nobody's first parent.
    known: FxHashMap<Fork, Guard>,
    recent: Vec<[Guard; 3]>,
    /// Conjunctions that may still be worked out. Results mean nothing once none are left.
    pub steps_left: usize,
}

impl Default for Diagram {
    fn default() -> Self {
        let steps_left = crate::discover::budget::skip::STEPS;
        let constants = Fork { atom: AtomId(0), low: Guard::NEVER, high: Guard::NEVER };
        let recent = vec![[Guard::NEVER; 3]; RECENT_RESULTS];
        let mut nodes = Vec::with_capacity(USUAL_NODES);
        nodes.push(Node::new(constants, 0, 0, AtomKind::Given));
        Self {
            nodes,
            atoms: Vec::new(),
            visits: Cell::new(0),
            known: FxHashMap::with_capacity_and_hasher(USUAL_NODES / 5, FxBuildHasher),
            recent,
            steps_left,
        }
    }
}

impl Diagram {
    pub fn nodes(&self) -> usize {
        self.nodes.len()
    }

    /// `None` for a constant.
    pub fn fork(&self, guard: Guard) -> Option<Fork> {
        let fork @ Fork { atom, low, high } = self.nodes[guard.node()].fork;
        let fork = if guard.is_negated() { Fork { atom, low: !low, high: !high } } else { fork };
        guard.constant().is_none().then_some(fork)
    }

    /// A new atom. Its samples lean to its usual truth, so that long paths hold in some of them.
    pub(super) fn add_atom(&mut self, usual: Option<bool>, is_unknown: bool) -> Guard {
        let number = self.atoms.len();
        let mut generator = fastrand::Rng::with_seed(number as u64);
        let [half, second, third] = [(); 3].map(|()| generator.u64(..));
        // It is unusual in a half of some samples, and in an eighth of the others.
        let unusual = half & (second & third | u64::from(u32::MAX)) & !1;
        let (samples, kind) = match usual {
            Some(holds) => (
                if holds { !unusual } else { unusual },
                if is_unknown { AtomKind::Assumed } else { AtomKind::Given },
            ),
            None => (half, AtomKind::Open),
        };
        self.atoms.push(Variable { samples, last_visit: Cell::new(0), kind });
        self.atom(AtomId(number as u32))
    }

    fn samples(&self, guard: Guard) -> u64 {
        self.nodes[guard.node()].samples ^ u64::from(guard.is_negated()).wrapping_neg()
    }

    /// Its truth where each atom is as usual, if each has a usual truth.
    pub(super) fn usual(&self, guard: Guard) -> Option<bool> {
        (self.nodes[guard.node()].least > AtomKind::Open).then(|| self.samples(guard) & 1 == 1)
    }

    pub fn atom(&mut self, atom: AtomId) -> Guard {
        self.make(atom, Guard::NEVER, Guard::ALWAYS)
    }

    /// `atom` must be younger than every atom of the two branches.
    pub(super) fn make(&mut self, atom: AtomId, low: Guard, high: Guard) -> Guard {
        if low == high {
            return low;
        }
        if low.is_negated() {
            return !self.make(atom, !low, !high);
        }
        let (fork, new) = (Fork { atom, low, high }, Guard((self.nodes.len() as u32) << 1));
        let younger = low.max(high).node();
        let known = match self.nodes[younger].first_parent {
            Guard::NEVER => {
                self.nodes[younger].first_parent = new;
                new
            }
            first if self.nodes[first.node()].fork == fork => first,
            _ => *self.known.entry(fork).or_insert(new),
        };
        if known == new {
            let Variable { samples: holds, kind, .. } = self.atoms[atom.0 as usize];
            let samples = holds & self.samples(high) | !holds & self.samples(low);
            let (low, high) = (&self.nodes[low.node()], &self.nodes[high.node()]);
            let size = low.unshared_size.saturating_add(high.unshared_size).saturating_add(1);
            self.nodes.push(Node::new(fork, samples, size, kind.min(low.least).min(high.least)));
        }
        known
    }

    /// `None` if that takes more than `steps`.
    pub(super) fn and_within(&mut self, a: Guard, b: Guard, steps: usize) -> Option<Guard> {
        let Some(spare) = self.steps_left.checked_sub(steps).filter(|_| a.min(b) > Guard::ALWAYS)
        else {
            return Some(self.and(a, b));
        };
        self.steps_left = steps;
        let both = Some(self.and(a, b)).filter(|_| self.steps_left > 0);
        self.steps_left += spare;
        both
    }

    /// False if the guard surely has no more nodes than this.
    pub(super) fn may_exceed(&self, guard: Guard, nodes: usize) -> bool {
        let size = self.nodes[guard.node()].unshared_size;
        size == u8::MAX || usize::from(size) > nodes
    }

    /// The younger top atom of two guards and their branches on it, or else their conjunction.
    #[inline(always)]
    fn split(&self, a: Guard, b: Guard) -> Result<(AtomId, [[Guard; 2]; 2]), Guard> {
        if a == Guard::ALWAYS || a == b {
            return Err(b);
        }
        let (Some(x), Some(y)) = (self.fork(a), self.fork(b).filter(|_| a != !b)) else {
            return Err(Guard::NEVER);
        };
        let [first, second, both] = self.recent[slot(a, b)];
        if first == a && second == b {
            return Err(both);
        }
        let atom = x.atom.max(y.atom);
        let sides = |f: Fork, whole| if f.atom == atom { (f.low, f.high) } else { (whole, whole) };
        let ((a_low, a_high), (b_low, b_high)) = (sides(x, a), sides(y, b));
        Ok((atom, [[a_low, b_low], [a_high, b_high]]))
    }

    pub(super) fn and(&mut self, a: Guard, b: Guard) -> Guard {
        let (a, b) = (a.min(b), a.max(b));
        let (atom, [low, high]) = match self.split(a, b) {
            Ok(_) if self.steps_left == 0 => return Guard::NEVER,
            Ok(split) => split,
            Err(both) => return both,
        };
        self.steps_left -= 1;
        let (low, high) = (self.and(low[0], low[1]), self.and(high[0], high[1]));
        if self.steps_left == 0 {
            return Guard::NEVER;
        }
        let both = self.make(atom, low, high);
        self.recent[slot(a, b)] = [a, b, both];
        both
    }

    /// Whether the two can never hold together, if that shows within `steps`. It builds nothing.
    pub(super) fn exclude(&mut self, a: Guard, b: Guard, steps: &mut usize) -> bool {
        if self.samples(a) & self.samples(b) != 0 {
            return false;
        }
        let (a, b) = (a.min(b), a.max(b));
        let sides = match self.split(a, b) {
            Ok(_) if *steps == 0 => return false,
            Ok((_, sides)) => sides,
            Err(both) => return both == Guard::NEVER,
        };
        *steps -= 1;
        let exclude = sides.into_iter().all(|[a, b]| self.exclude(a, b, steps));
        if exclude {
            self.recent[slot(a, b)] = [a, b, Guard::NEVER];
        }
        exclude
    }

    /// Begins a traversal, and gives the mark for what it meets.
    fn next_visit(&self) -> u32 {
        self.visits.set(self.visits.get() + 1);
        self.nodes[0].last_visit.set(self.visits.get());
        self.visits.get()
    }

    /// Calls `visit` once with each node, and goes on below those for which that is true.
    fn traverse(&self, mut guard: Guard, mark: u32, visit: &mut impl FnMut(&Node) -> bool) {
        loop {
            let node = &self.nodes[guard.node()];
            if node.last_visit.replace(mark) == mark || !visit(node) {
                return;
            }
            if node.fork.low != Guard::NEVER {
                self.traverse(node.fork.low, mark, visit);
            }
            guard = node.fork.high;
        }
    }

    /// How many nodes it has, or else one more than the limit.
    pub(super) fn size(&self, guard: Guard, limit: usize) -> usize {
        let mut size = 0;
        self.traverse(guard, self.next_visit(), &mut |_| {
            size += 1;
            size <= limit
        });
        size.min(limit + 1)
    }

    /// The atoms that it tests, oldest first.
    pub fn support(&self, guard: Guard) -> Vec<AtomId> {
        self.support_up_to(&[guard], AtomKind::Given)
    }

    /// The same for several guards together, and of atoms of which no more than this was known.
    pub(super) fn support_up_to(&self, guards: &[Guard], most: AtomKind) -> Vec<AtomId> {
        let (mut atoms, mark) = (Vec::new(), self.next_visit());
        let mut visit = |node: &Node| {
            let atom = &self.atoms[node.fork.atom.0 as usize];
            if atom.kind <= most && atom.last_visit.replace(mark) != mark {
                atoms.push(node.fork.atom);
            }
            node.least <= most
        };
        guards.iter().for_each(|&guard| self.traverse(guard, mark, &mut visit));
        atoms.sort_unstable();
        atoms
    }

    /// The function with each atom among some treated as told. `done` keeps results for the same
    /// treatment.
    pub fn rewrite(
        &mut self,
        guard: Guard,
        among: Among,
        done: &mut FxHashMap<Guard, Guard>,
        treatment: &impl Fn(AtomId) -> Treatment,
    ) -> Guard {
        let Some(Fork { atom, low, high }) = self.fork(guard) else { return guard };
        match (among, self.usual(guard)) {
            (Among::Open, Some(_)) => return guard,
            (Among::OpenWithOthersAsUsual, Some(holds)) => return holds.into(),
            (Among::Unknowns, _) if self.nodes[guard.node()].least == AtomKind::Given => {
                return guard;
            }
            _ => {}
        }
        if let Some(&result) = done.get(&guard) {
            return result;
        }
        let mut follow = |this: &mut Self, side| this.rewrite(side, among, done, treatment);
        let result = match treatment(atom) {
            Treatment::Fix(value) => follow(self, if value { high } else { low }),
            Treatment::Keep => {
                let (low, high) = (follow(self, low), follow(self, high));
                self.make(atom, low, high)
            }
            Treatment::ForAll => match follow(self, low) {
                Guard::NEVER => Guard::NEVER,
                low => {
                    let high = follow(self, high);
                    self.and(low, high)
                }
            },
        };
        done.insert(guard, result);
        result
    }
}

fn slot(a: Guard, b: Guard) -> usize {
    ((a.0.wrapping_mul(0x9E37_79B1) >> 12) ^ b.0) as usize % RECENT_RESULTS
}

/// The atoms that a rewrite may do anything with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Among {
    Unknowns,
    /// Those with no usual truth.
    Open,
    /// The same, for a rewrite that fixes each other atom at its usual truth.
    OpenWithOthersAsUsual,
}

/// What a rewrite does with one atom.
#[derive(Clone, Copy)]
pub enum Treatment {
    Keep,
    Fix(bool),
    /// The result holds where the function holds for both values of the atom.
    ForAll,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_functions_are_one_guard() {
        let mut diagram = Diagram::default();
        let [a, b, c] = [(); 3].map(|()| diagram.add_atom(None, true));
        let (ab, ac, b_or_c) = (diagram.and(a, b), diagram.and(c, a), !diagram.and(!b, !c));
        assert_eq!(!diagram.and(!ab, !ac), diagram.and(a, b_or_c));
        assert_eq!(diagram.and(ab, !b_or_c), Guard::NEVER);
    }
}
