//! Conditions, as one shared graph in three-valued logic.
//!
//! Equal nodes are stored once, and a node is always younger than its operands.

use std::ops::Not;

use rustc_hash::FxHashMap;

use super::{NeedId, OptionId, Stage, Test, UnknownKind};

/// Kleene's truth values, ordered so that AND is the minimum and OR the maximum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Unknown,
    True,
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::False => Self::True,
            Self::Unknown => Self::Unknown,
            Self::True => Self::False,
        }
    }
}

/// A node of a [`Graph`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cond(u32);

impl Cond {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnknownId(u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct TestId(u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Const(bool),
    /// Something that only a real configure can tell.
    Unknown(UnknownId),
    /// True, since a probe did not find this. It lets an explanation name the need as a cause.
    Missing(NeedId),
    /// A test of an option's value at one stage.
    Test {
        option: OptionId,
        stage: Stage,
        test: TestId,
    },
    /// The same truth as `inner`, which is how `test` came out where the project read `option`
    /// after it may have overridden it. It lets an explanation name that option as a step.
    Read {
        option: OptionId,
        test: TestId,
        inner: Cond,
    },
    Not(Cond),
    And(Cond, Cond),
    Or(Cond, Cond),
}

#[derive(Debug, Clone)]
pub struct Graph {
    nodes: Vec<Node>,
    known_nodes: FxHashMap<Node, Cond>,
    tests: Vec<Test>,
    known_tests: FxHashMap<Test, TestId>,
    unknowns: Vec<UnknownKind>,
}

impl Default for Graph {
    fn default() -> Self {
        Self {
            nodes: vec![Node::Const(false), Node::Const(true)],

            known_nodes: FxHashMap::default(),
            tests: Vec::new(),
            known_tests: FxHashMap::default(),
            unknowns: Vec::new(),
        }
    }
}

impl Graph {
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, cond: Cond) -> Node {
        self.nodes[cond.index()]
    }

    pub fn test_of(&self, id: TestId) -> &Test {
        &self.tests[id.0 as usize]
    }

    pub fn describe(&self, id: UnknownId) -> &UnknownKind {
        &self.unknowns[id.0 as usize]
    }

    /// A new one each time.
    pub fn unknown(&mut self, what: UnknownKind) -> Cond {
        self.unknowns.push(what);
        self.intern(Node::Unknown(UnknownId(self.unknowns.len() as u32 - 1)))
    }

    pub fn missing(&mut self, need: NeedId) -> Cond {
        self.intern(Node::Missing(need))
    }

    pub fn test(&mut self, option: OptionId, stage: Stage, test: Test) -> Cond {
        let test = self.intern_test(test);
        self.intern(Node::Test { option, stage, test })
    }

    /// See [`Node::Read`].
    pub fn read(&mut self, option: OptionId, test: Test, inner: Cond) -> Cond {
        if matches!(self.node(inner), Node::Const(_)) {
            return inner;
        }
        let test = self.intern_test(test);
        self.intern(Node::Read { option, test, inner })
    }

    pub fn not(&mut self, cond: Cond) -> Cond {
        match self.node(cond) {
            Node::Const(true) => Cond::FALSE,
            Node::Const(false) => Cond::TRUE,
            Node::Not(inner) => inner,
            _ => self.intern(Node::Not(cond)),
        }
    }

    pub fn and(&mut self, a: Cond, b: Cond) -> Cond {
        self.join(a, b, Cond::FALSE, Node::And)
    }

    pub fn or(&mut self, a: Cond, b: Cond) -> Cond {
        self.join(a, b, Cond::TRUE, Node::Or)
    }

    pub fn all(&mut self, conds: impl IntoIterator<Item = Cond>) -> Cond {
        conds.into_iter().fold(Cond::TRUE, |all, cond| self.and(all, cond))
    }

    pub fn any(&mut self, conds: impl IntoIterator<Item = Cond>) -> Cond {
        conds.into_iter().fold(Cond::FALSE, |any, cond| self.or(any, cond))
    }

    /// AND or OR, where `dominant` is the constant that decides the result alone.
    fn join(&mut self, a: Cond, b: Cond, dominant: Cond, node: fn(Cond, Cond) -> Node) -> Cond {
        let (older, younger) = (a.min(b), a.max(b));
        if older == dominant || younger == dominant || self.node(younger) == Node::Not(older) {
            dominant
        } else if older == younger || older <= Cond::TRUE {
            younger
        } else {
            self.intern(node(older, younger))
        }
    }

    fn intern(&mut self, node: Node) -> Cond {
        *self.known_nodes.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Cond(self.nodes.len() as u32 - 1)
        })
    }

    fn intern_test(&mut self, test: Test) -> TestId {
        *self.known_tests.entry(test).or_insert_with_key(|test| {
            self.tests.push(test.clone());
            TestId(self.tests.len() as u32 - 1)
        })
    }
}
