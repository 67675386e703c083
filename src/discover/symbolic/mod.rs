//! Values that depend on options.
//!
//! A value is an expression, built in constant time and shared. It is only worked out when the
//! walk asks something of it, so the flags and source lists that no condition reads cost little.
//! Expressions are bounded in depth, so that what reads them may recurse.

mod cases;
mod holds;
mod input;
mod items;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::budget;
use super::logic::{Doubt, Guard, InputId, Logic};
use crate::model::{Case, Test};
pub use cases::Cases;
pub use input::Input;

const DEEPEST_VALUE: u16 = 1500;
const LONGEST_TEXT: usize = 4 << 20;
/// How many assignments back a read looks for those that cover its whole path.
const RECENT_ASSIGNMENTS: usize = 12;

/// Equal texts are one `Val`, so it also serves as the name of a variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Val(u32);

impl Val {
    pub const UNSET: Self = Self(0);
    pub const EMPTY: Self = Self(1);
}

/// An element of a list, which is there only if `when` holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Item {
    pub when: Guard,
    pub value: Val,
}

impl Item {
    pub fn always(value: Val) -> Self {
        Self { when: Guard::ALWAYS, value }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Node {
    Unset,
    Text(Rc<str>),
    /// What the user gives for the input, else `default`.
    Entry {
        input: InputId,
        default: Val,
    },
    /// The value of the variable that has the input's name, after the project changed it.
    Named {
        input: InputId,
        inner: Val,
    },
    /// Text that only a configure can tell. The number is an index into [`Values::opaques`].
    Opaque(u32),
    Cased {
        case: Case,
        inner: Val,
    },
    Choice {
        when: Guard,
        then: Val,
        otherwise: Val,
    },
    Concat(Rc<[Val]>),
    /// `list(APPEND)`.
    Append {
        list: Val,
        items: Rc<[Item]>,
    },
}

struct Stored {
    node: Node,
    depth: u16,
    /// Whether its text can have a `;` that the project put there.
    is_list: bool,
}

pub struct Opaque {
    pub doubt: Doubt,
    pub known: Known,
}

/// What is known of an opaque value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Known {
    Nothing,
    /// It is a true value, like the path of a library that was found.
    True,
    /// It is an index into a list of at most this length.
    Below(usize),
}

pub struct Values {
    pub logic: Logic,
    pub inputs: Vec<Input>,
    stored: Vec<Stored>,
    opaques: Vec<Opaque>,
    texts: FxHashMap<Rc<str>, Val>,
    known: FxHashMap<Node, Val>,
    answers: FxHashMap<(Val, Test), Guard>,
    relations: FxHashMap<(Val, &'static str, Val), Guard>,
    cases: FxHashMap<Val, Cases>,
    concrete: FxHashMap<Val, Cases>,
    items: FxHashMap<Val, Rc<[Item]>>,
    narrowed: FxHashMap<(Val, Guard), Val>,
    /// The size of all texts and lists.
    bytes: usize,
}

impl Values {
    pub fn new(logic: Logic) -> Self {
        let mut values = Self {
            logic,
            inputs: Vec::new(),
            stored: vec![Stored { node: Node::Unset, depth: 0, is_list: false }],
            opaques: Vec::new(),
            texts: FxHashMap::default(),
            known: FxHashMap::default(),
            answers: FxHashMap::default(),
            relations: FxHashMap::default(),
            cases: FxHashMap::default(),
            concrete: FxHashMap::default(),
            items: FxHashMap::default(),
            narrowed: FxHashMap::default(),
            bytes: 0,
        };
        values.text("");
        values
    }

    /// A rough count of the bytes in use.
    pub fn memory(&self) -> usize {
        self.bytes + 120 * self.stored.len() + 80 * self.answers.len() + 50 * self.logic.nodes()
    }

    pub fn node(&self, value: Val) -> Node {
        self.stored[value.0 as usize].node.clone()
    }

    fn is_list(&self, value: Val) -> bool {
        self.stored[value.0 as usize].is_list
    }

    /// Whether it is a list, and not plain text. Appending such a list adds nothing if it is empty.
    pub fn is_open_list(&self, value: Val) -> bool {
        self.is_list(value) && self.as_str(value).is_none()
    }

    /// The text of a value that is always the same text.
    pub fn as_str(&self, value: Val) -> Option<&str> {
        match &self.stored[value.0 as usize].node {
            Node::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The same as [`Self::as_str`], for a caller that goes on to make values.
    pub fn as_text(&self, value: Val) -> Option<Rc<str>> {
        match &self.stored[value.0 as usize].node {
            Node::Text(text) => Some(text.clone()),
            _ => None,
        }
    }

    pub fn text(&mut self, text: &str) -> Val {
        if let Some(&value) = self.texts.get(text) {
            return value;
        }
        if text.len() > LONGEST_TEXT || self.bytes > budget::MEMORY {
            return self.opaque(Doubt::about("a very long text"));
        }
        self.bytes += text.len();
        let text: Rc<str> = text.into();
        let value = self.store(Node::Text(text.clone()), 0, text.contains(';'));
        self.texts.insert(text, value);
        value
    }

    fn store(&mut self, node: Node, depth: u16, is_list: bool) -> Val {
        self.stored.push(Stored { node, depth, is_list });
        Val(self.stored.len() as u32 - 1)
    }

    fn compose(&mut self, node: Node, operands: &[Val]) -> Val {
        if let Some(&value) = self.known.get(&node) {
            return value;
        }
        let depths = operands.iter().map(|operand| self.stored[operand.0 as usize].depth);
        let depth = depths.max().unwrap_or(0) + 1;
        if depth > DEEPEST_VALUE || self.bytes > budget::MEMORY {
            return self.opaque(Doubt::intricate());
        }
        self.bytes += 8 * operands.len();
        let is_list =
            matches!(node, Node::Append { .. }) || operands.iter().any(|&v| self.is_list(v));
        let value = self.store(node.clone(), depth, is_list && !matches!(node, Node::Entry { .. }));
        self.known.insert(node, value);
        value
    }

    pub fn opaque(&mut self, doubt: Doubt) -> Val {
        self.store_opaque(Opaque { doubt, known: Known::Nothing })
    }

    /// Unknown text that `if()` takes for true.
    pub fn opaque_true(&mut self, doubt: Doubt) -> Val {
        self.store_opaque(Opaque { doubt, known: Known::True })
    }

    pub fn opaque_index(&mut self, length: usize) -> Val {
        self.store_opaque(Opaque { doubt: Doubt::intricate(), known: Known::Below(length) })
    }

    fn store_opaque(&mut self, opaque: Opaque) -> Val {
        self.opaques.push(opaque);
        self.store(Node::Opaque(self.opaques.len() as u32 - 1), 0, false)
    }

    /// Why the text of a value is not known, as the doubt for anything that is made from it.
    pub fn doubt_of(&self, value: Val) -> Doubt {
        match self.node(value) {
            Node::Opaque(index) => self.opaques[index as usize].doubt.clone(),
            Node::Entry { input, .. } => {
                Doubt::about(format!("the value of {}", self.input(input).name))
            }
            Node::Cased { inner, .. } => self.doubt_of(inner),
            _ => Doubt::intricate(),
        }
    }

    pub fn choice(&mut self, when: Guard, then: Val, otherwise: Val) -> Val {
        match when.constant() {
            _ if then == otherwise => then,
            Some(holds) => {
                if holds {
                    then
                } else {
                    otherwise
                }
            }
            None => {
                // A variable that is assigned again and again keeps only what can still be seen.
                let otherwise = match self.node(otherwise) {
                    Node::Choice { when: earlier, otherwise: before, .. }
                        if self.logic.implies(earlier, when) =>
                    {
                        before
                    }
                    _ if self.stored[otherwise.0 as usize].depth == DEEPEST_VALUE => {
                        self.opaque(Doubt::intricate())
                    }
                    _ => otherwise,
                };
                self.compose(Node::Choice { when, then, otherwise }, &[then, otherwise])
            }
        }
    }

    /// One of two texts.
    pub fn flag(&mut self, when: Guard, [yes, no]: [&str; 2]) -> Val {
        let (yes, no) = (self.text(yes), self.text(no));
        self.choice(when, yes, no)
    }

    /// The value for cases that exclude each other. The last stands for all that the others leave.
    pub fn one_of(&mut self, cases: &[Item]) -> Val {
        let Some((last, others)) = cases.split_last() else { return Val::EMPTY };
        others.iter().rev().fold(last.value, |rest, case| self.choice(case.when, case.value, rest))
    }

    /// The texts joined, with an unset one as empty. The result is never unset.
    pub fn concat(&mut self, parts: &[Val]) -> Val {
        let mut joined = Vec::new();
        let mut text = String::new();
        for &part in parts.iter().filter(|&&part| part != Val::UNSET) {
            match self.as_str(part) {
                Some(more) if text.len() <= LONGEST_TEXT => text.push_str(more),
                Some(_) => {}
                None => {
                    joined.extend([self.text(&text), part]);
                    text.clear();
                }
            }
        }
        joined.push(self.text(&text));
        joined.retain(|&part| part != Val::EMPTY);
        match joined[..] {
            [] => Val::EMPTY,
            [only] => self.or_else(only, Val::EMPTY),
            _ => self.compose(Node::Concat(joined[..].into()), &joined),
        }
    }

    /// `value` where it is defined, and `fallback` elsewhere.
    pub fn or_else(&mut self, value: Val, fallback: Val) -> Val {
        if fallback == Val::UNSET {
            return value;
        }
        let defined = self.holds(value, &Test::Defined);
        self.choice(defined, value, fallback)
    }

    pub fn cased(&mut self, case: Case, value: Val) -> Val {
        self.map(value, |values, inner| match values.node(inner) {
            Node::Unset => Val::EMPTY,
            Node::Text(text) => values.text(&case.apply(&text)),
            Node::Cased { inner, .. } => values.compose(Node::Cased { case, inner }, &[inner]),
            _ => values.compose(Node::Cased { case, inner }, &[inner]),
        })
    }

    pub fn named(&mut self, input: InputId, inner: Val) -> Val {
        match self.node(inner) {
            Node::Unset | Node::Text(_) | Node::Opaque(_) => inner,
            Node::Entry { input: own, .. } | Node::Named { input: own, .. } if own == input => {
                inner
            }
            _ => self.compose(Node::Named { input, inner }, &[inner]),
        }
    }

    /// A simpler value that is the same wherever `path` holds.
    pub fn narrow(&mut self, value: Val, path: Guard) -> Val {
        if path == Guard::ALWAYS
            || !matches!(self.stored[value.0 as usize].node, Node::Choice { .. })
        {
            return value;
        }
        if let Some(&narrow) = self.narrowed.get(&(value, path)) {
            return narrow;
        }
        let (mut rest, mut open, mut seen) = (value, path, Vec::new());
        // Without assignments that cover the path, only the leading ones that miss it are dropped.
        let mut narrow = value;
        for _ in 0..RECENT_ASSIGNMENTS {
            let Node::Choice { when, then, otherwise } = self.node(rest) else { break };
            let left = if self.logic.implies(open, when) {
                Guard::NEVER
            } else if self.logic.implies(open, !when) {
                open
            } else {
                self.logic.and(open, !when)
            };
            if left == Guard::NEVER {
                let value = self.narrow(then, path);
                seen.push(Item { when, value });
                narrow = self.one_of(&seen);
                break;
            } else if left != open {
                seen.push(Item { when, value: then });
            } else if seen.is_empty() {
                narrow = otherwise;
            }
            (rest, open) = (otherwise, left);
        }
        self.narrowed.insert((value, path), narrow);
        narrow
    }
}
