//! How the options affect the build: all that reaches it, as terms over the options.
//!
//! A *use* is one command that describes the build, writes a file, runs unread code or fails. Two
//! sets of values that give the same uses, in the same order, give the same build.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{Case, Location, OptionId, Test, Value};

/// An index into [`Influence::terms`]. A term is always younger than its operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(pub u32);

impl TermId {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
    pub const UNSET: Self = Self(2);
    /// Stands for all options at once.
    pub const EVERYTHING: Self = Self(3);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A truth or a text. Where a truth is asked of a text, it is what `if()` makes of it.
#[derive(Debug)]
pub enum Term {
    Truth(bool),
    Unset,
    Everything,
    Text(Value),
    /// A test of what is given for the option.
    Test(OptionId, Test),
    /// What is given for the option, else the default.
    Entry(OptionId, TermId),
    /// A truth that only a configure can tell. It is the same as long as its origin is.
    Unknown {
        identity: u64,
        origin: TermId,
        belief: Option<Belief>,
    },
    /// The same for a text. It has the name of what was sought, if it comes from a search.
    Opaque {
        identity: u64,
        origin: TermId,
        is_true: bool,
        name: Option<Value>,
    },
    Choice {
        when: TermId,
        then: TermId,
        otherwise: TermId,
    },
    /// The first where it is defined, else the second.
    Either(TermId, TermId),
    Cased(Case, TermId),
    Joined(Box<[TermId]>),
    /// A list, and the items that are appended to it, each with its condition.
    List(TermId, Box<[(TermId, TermId)]>),
    /// The value of the variable with this name.
    Named(Value, TermId),
}

#[derive(Debug)]
pub struct Belief {
    pub holds: bool,
    /// It was found out for the edited values, and not for the saved ones.
    pub is_probed: bool,
    /// For the outcome of a search: what was sought.
    pub sought: Option<Value>,
}

impl Term {
    pub fn each_operand(&self, mut visit: impl FnMut(TermId)) {
        match *self {
            Self::Truth(_) | Self::Unset | Self::Everything | Self::Text(_) | Self::Test(..) => {}
            Self::Entry(_, only)
            | Self::Unknown { origin: only, .. }
            | Self::Opaque { origin: only, .. }
            | Self::Cased(_, only)
            | Self::Named(_, only) => visit(only),
            Self::Choice { when, then, otherwise } => {
                [when, then, otherwise].into_iter().for_each(visit)
            }
            Self::Either(first, second) => [first, second].into_iter().for_each(visit),
            Self::Joined(ref parts) => parts.iter().copied().for_each(visit),
            Self::List(list, ref items) => {
                visit(list);
                items.iter().flat_map(|&(when, item)| [when, item]).for_each(visit);
            }
        }
    }
}

/// What a part of the build is, the most important first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum PartKind {
    Target,
    Source,
    Definition,
    Library,
    Flag,
    Package,
    Test,
    Install,
    /// One that the configure writes.
    File,
    Include,
    Directory,
    /// A property, or a variable that CMake or a template reads.
    Setting,
    Command,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Weight {
    /// It counts whether the command runs, and with what.
    Whole,
    /// Only what it is given counts, where it runs both ways: a search that is told where to look.
    Steering,
    /// It stops the configure.
    Failure,
    /// Code that was not read, and that may make anything of any option.
    Unread,
}

#[derive(Debug)]
pub struct Use {
    pub weight: Weight,
    pub when: TermId,
    /// Of the command and its directory.
    pub identity: u64,
    pub operands: Box<[Operand]>,
    pub location: Location,
}

#[derive(Debug, Clone, Copy)]
pub struct Operand {
    pub when: TermId,
    pub value: TermId,
    /// `None` for one that is not worth naming to the user.
    pub kind: Option<PartKind>,
}

/// What the walk can tell of other values of an option.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Followed {
    Always,
    /// It was frozen: the terms hold for the saved value and for this edit only.
    Edit(Option<Value>),
    Never,
}

#[derive(Debug, Clone)]
pub struct Reading {
    pub followed: Followed,
    /// Some command that can run reads it.
    pub is_read: bool,
    /// The condition of an arm that names it and never runs, as written.
    pub unreached: Option<(Value, Location)>,
}

#[derive(Debug, Default)]
pub struct Influence {
    pub terms: Vec<Term>,
    /// In the order of the configure.
    pub uses: Vec<Use>,
    /// The assignment that a choice or a list comes from.
    pub places: FxHashMap<TermId, Location>,
    /// Of the options that the walk met. Nothing is claimed about others.
    pub readings: FxHashMap<OptionId, Reading>,
    /// The build tree and the source tree, each with a closing slash, the inner one first.
    pub roots: Vec<Value>,
    users: OnceLock<Users>,
}

impl Influence {
    pub fn new() -> Self {
        let terms = vec![Term::Truth(false), Term::Truth(true), Term::Unset, Term::Everything];
        Self { terms, ..Self::default() }
    }

    /// Worked out on first use.
    pub fn users(&self) -> &Users {
        self.users.get_or_init(|| Users::new(self))
    }

    /// Whether the option's value reaches the condition of a failure at one of these places, also
    /// by way of a program that is given it.
    pub fn leads_to_failure(&self, option: OptionId, places: &[&Location]) -> bool {
        let (users, mut leads) = (self.users(), false);
        let from = users.of_options.get(&option).map_or(&[][..], Vec::as_slice);
        users.spread(self.terms.len() + self.uses.len(), from, |index| {
            let used = index.checked_sub(self.terms.len()).map(|at| &self.uses[at]);
            leads |= used.is_some_and(|one| {
                one.weight == Weight::Failure && places.contains(&&one.location)
            });
            !leads
        });
        leads
    }

    pub fn term(&self, id: TermId) -> &Term {
        &self.terms[id.index()]
    }

    /// Visits each operand with the number of its user, unless it is a constant.
    fn each_edge(&self, mut visit: impl FnMut(TermId, u32)) {
        let mut visit = |operand, user| {
            if operand > TermId::UNSET {
                visit(operand, user)
            }
        };
        for (term, user) in self.terms.iter().zip(0..) {
            term.each_operand(|operand| visit(operand, user));
        }
        for (one, user) in self.uses.iter().zip(self.terms.len() as u32..) {
            visit(one.when, user);
            for operand in &one.operands {
                visit(operand.when, user);
                visit(operand.value, user);
            }
        }
    }
}

/// For each term, the terms and then the uses that it is an operand of. Uses count on from terms.
#[derive(Debug)]
pub struct Users {
    starts: Vec<u32>,
    all: Vec<u32>,
    pub of_options: FxHashMap<OptionId, Vec<TermId>>,
}

impl Users {
    fn new(influence: &Influence) -> Self {
        let mut of_options = FxHashMap::<_, Vec<_>>::default();
        for (term, user) in influence.terms.iter().zip(0..) {
            if let Term::Test(option, _) | Term::Entry(option, _) = term {
                of_options.entry(*option).or_default().push(TermId(user));
            }
        }
        let mut starts = vec![0; influence.terms.len() + 1];
        influence.each_edge(|operand, _| starts[operand.index()] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut all = vec![0; starts[influence.terms.len()] as usize];
        influence.each_edge(|operand, user| {
            starts[operand.index()] -= 1;
            all[starts[operand.index()] as usize] = user;
        });
        Self { starts, all, of_options }
    }

    /// Visits these terms, and in order all users of those for which `visit` is true.
    pub fn spread(&self, size: usize, from: &[TermId], mut visit: impl FnMut(usize) -> bool) {
        let mut waiting = vec![0u64; size.div_ceil(64)];
        let wake =
            |waiting: &mut [u64], index: u32| waiting[index as usize / 64] |= 1 << (index % 64);
        from.iter().for_each(|term| wake(&mut waiting, term.0));
        for word in 0..waiting.len() {
            while waiting[word] != 0 {
                let index = word * 64 + waiting[word].trailing_zeros() as usize;
                waiting[word] &= waiting[word] - 1;
                if visit(index) && index + 1 < self.starts.len() {
                    let users = self.starts[index] as usize..self.starts[index + 1] as usize;
                    self.all[users].iter().for_each(|&user| wake(&mut waiting, user));
                }
            }
        }
    }
}
