//! Values that depend on options.
//!
//! ```cmake
//! set(libs m)                      # Text("m")
//! if(WITH_SSL)
//!   list(APPEND libs ssl)          # Choice(WITH_SSL, Append(m, ssl), m): no more work than that
//! endif()
//! if("ssl" IN_LIST libs)           # only now is it worked out, to the guard WITH_SSL
//! ```
//!
//! A value is a shared expression, so the flags and source lists that no condition reads cost
//! little. Expressions are bounded in depth, so that what reads them may recurse.

mod cases;
mod forms;
mod freezer;
mod holds;
mod input;
mod items;
mod present;

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::budget;
use super::logic::{AtomId, Guard, InputId, Logic, Unknown};
use crate::model::{Case, Test, list};

pub use cases::{Cases, Combinations};
pub use input::Input;
pub use present::{GAP, Point};

/// A list that is most often short, and then needs no memory of its own.
pub type Few<T> = SmallVec<[T; 8]>;

/// Equal texts are one `Val`, so it also serves as the name of a variable. The default is `UNSET`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Val(u32);

impl Val {
    pub const UNSET: Self = Self(0);
    pub const EMPTY: Self = Self(1);

    /// Values are numbered densely, so a table by name can be a vector.
    pub fn index(self) -> usize {
        self.0 as usize
    }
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

impl Node {
    pub fn each_operand(&self, mut value: impl FnMut(Val), mut guard: impl FnMut(Guard)) {
        match *self {
            Self::Unset | Self::Text(_) | Self::Opaque(_) => {}
            Self::Entry { default: only, .. }
            | Self::Named { inner: only, .. }
            | Self::Cased { inner: only, .. } => value(only),
            Self::Choice { when, then, otherwise } => {
                guard(when);
                [then, otherwise].into_iter().for_each(value);
            }
            Self::Concat(ref parts) => parts.iter().copied().for_each(value),
            Self::Append { list, ref items } => {
                value(list);
                for item in items.iter() {
                    guard(item.when);
                    value(item.value);
                }
            }
        }
    }
}

struct Stored {
    node: Node,
    depth: u16,
    /// Whether its text can have a `;` that the project put there.
    is_list: bool,
    /// It is made of text alone, and so is the same everywhere.
    is_plain: bool,
    /// As a list, it may have an empty item.
    has_gap: bool,
    /// Some part of it is unknown text of which nothing is known.
    has_opaque: bool,
    /// Some part of it is a keyword that closes a `set()`.
    has_scope_word: bool,
    /// Some part of it has an open bracket or a closing backslash, which hides the next separator.
    is_tangled: bool,
    /// One of its cases may be an entry and nothing more.
    has_entry: bool,
}

impl Stored {
    fn leaf(node: Node) -> Self {
        let text = if let Node::Text(text) = &node { &**text } else { "" };
        let is_list = memchr::memchr(b';', text.as_bytes()).is_some();
        let has_gap =
            is_list && (text.starts_with(';') || text.ends_with(';') || text.contains(";;"));
        let is_word = |item: &str| matches!(item, "FORCE" | "PARENT_SCOPE" | "CACHE");
        let has_scope_word = if is_list { text.split(';').any(is_word) } else { is_word(text) };
        let has_opaque = matches!(node, Node::Opaque(_));
        let brackets = memchr::memchr2_iter(b'[', b']', text.as_bytes());
        let is_tangled = text.ends_with('\\')
            || brackets.map(|at| if text.as_bytes()[at] == b'[' { 1 } else { -1 }).sum::<i64>()
                != 0;
        let (depth, is_plain, has_entry) = (0, !has_opaque, false);
        Self {
            depth,
            is_list,
            is_plain,
            has_gap,
            has_opaque,
            has_scope_word,
            is_tangled,
            has_entry,
            node,
        }
    }
}

pub struct Opaque {
    pub unknown: Unknown,
    pub known: Known,
}

/// What is known of an opaque value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Known {
    Nothing,
    /// It is a true value, like the path of a library that was found.
    True,
    /// It is a number from the first to the second, and not 0.
    Count(usize, usize),
    /// It is the position of the item in the list, which has at most this length.
    Index {
        list: Val,
        item: Val,
        length: usize,
    },
}

#[derive(Default)]
pub struct Values {
    pub logic: Logic,
    pub inputs: Vec<Input>,
    pub freezer: freezer::Freezer,
    /// One was too large to keep, and nothing tells what it was made from.
    pub has_lost_a_value: bool,
    stored: Vec<Stored>,
    opaques: Vec<Opaque>,
    texts: FxHashMap<Rc<str>, Val>,
    composed: FxHashMap<Node, Val>,
    answers: FxHashMap<(Val, Test), Guard>,
    relations: FxHashMap<(Val, &'static str, Val), Guard>,
    cases: FxHashMap<Val, Cases>,
    /// The values that have too many cases.
    overflowed: FxHashSet<Val>,
    concrete: FxHashMap<Val, Cases>,
    items: FxHashMap<Val, Rc<[Item]>>,
    links: FxHashMap<Val, Rc<[Item]>>,
    narrowed: FxHashMap<(Val, Guard), Val>,
    at_present: FxHashMap<AtomId, bool>,

    /// The size of all texts and lists.
    bytes: usize,
}

impl Values {
    pub fn new() -> Self {
        let mut values = Self { stored: vec![Stored::leaf(Node::Unset)], ..Self::default() };
        values.text("");
        values
    }

    /// A rough count of the bytes in use.
    pub fn memory(&self) -> usize {
        self.bytes + 120 * self.stored.len() + 80 * self.answers.len() + 50 * self.logic.nodes()
    }

    /// How many atoms, values, and unknowns of both kinds there are.
    pub fn counts(&self) -> [u32; 3] {
        let [atoms, unknowns] = self.logic.counts();
        [atoms, self.stored.len() as u32, unknowns + self.opaques.len() as u32]
    }

    pub fn opaque_at(&self, index: u32) -> &Opaque {
        &self.opaques[index as usize]
    }

    pub fn node(&self, value: Val) -> Node {
        self.stored[value.0 as usize].node.clone()
    }

    pub fn is_list(&self, value: Val) -> bool {
        self.stored[value.0 as usize].is_list
    }

    pub fn is_plain(&self, value: Val) -> bool {
        self.stored[value.0 as usize].is_plain
    }

    /// Whether it is text that makes exactly one argument without quotes.
    pub fn is_one_item(&self, value: Val) -> bool {
        let stored = &self.stored[value.0 as usize];
        matches!(stored.node, Node::Text(_)) && !stored.is_list && value != Val::EMPTY
    }

    pub fn may_have_scope_word(&self, value: Val) -> bool {
        self.stored[value.0 as usize].has_scope_word
    }

    pub fn has_gap(&self, value: Val) -> bool {
        self.stored[value.0 as usize].has_gap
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
        if text.len() > budget::size::TEXT || self.bytes > budget::skip::MEMORY {
            return self.opaque(Unknown::about("a very long text"));
        }
        self.bytes += text.len();
        let text: Rc<str> = text.into();
        let value = self.store(Stored::leaf(Node::Text(text.clone())));
        self.texts.insert(text, value);
        value
    }

    fn store(&mut self, stored: Stored) -> Val {
        self.stored.push(stored);
        Val(self.stored.len() as u32 - 1)
    }

    fn compose(&mut self, node: Node, operands: &[Val]) -> Val {
        if let Some(&value) = self.composed.get(&node) {
            return value;
        }
        let depths = operands.iter().map(|operand| self.stored[operand.0 as usize].depth);
        let depth = depths.max().unwrap_or(0) + 1;
        if depth > budget::size::DEPTH || self.bytes > budget::skip::MEMORY {
            self.has_lost_a_value = true;
            return self.opaque(Unknown::intricate());
        }
        self.bytes += 8 * operands.len();
        let stored = || operands.iter().map(|operand| &self.stored[operand.0 as usize]);
        let (mut is_list, mut has_gap) = (stored().any(|s| s.is_list), stored().any(|s| s.has_gap));
        let mut is_plain = false;
        match &node {
            Node::Entry { .. } => (is_list, has_gap) = (false, false),
            // Its separators most often stand between parts that are filled.
            Node::Concat(_) => (has_gap, is_plain) = (false, stored().all(|s| s.is_plain)),
            Node::Append { items, .. } => {
                is_list = true;
                has_gap |= items.iter().any(|item| item.value == Val::EMPTY);
                is_plain = stored().all(|stored| stored.is_plain)
                    && items.iter().all(|item| item.when == Guard::ALWAYS);
            }
            _ => {}
        }
        let is_joined = matches!(node, Node::Concat(_) | Node::Entry { .. });
        let inherits = |flag: fn(&Stored) -> bool| !is_joined && stored().any(flag);
        let has_entry = match node {
            Node::Entry { .. } => true,
            Node::Cased { .. } => false,
            Node::Concat(_) if stored().any(|part| matches!(part.node, Node::Text(_))) => false,
            _ => stored().any(|stored| stored.has_entry),
        };
        let stored = Stored {
            has_opaque: inherits(|operand| operand.has_opaque),
            has_scope_word: inherits(|operand| operand.has_scope_word),
            is_tangled: inherits(|operand| operand.is_tangled),
            has_entry,
            node: node.clone(),
            depth,
            is_list,
            is_plain,
            has_gap,
        };
        let value = self.store(stored);
        self.composed.insert(node, value);
        value
    }

    pub fn opaque(&mut self, unknown: Unknown) -> Val {
        self.store_opaque(Opaque { unknown, known: Known::Nothing })
    }

    /// Unknown text, or else no value at all.
    pub fn opaque_or_unset(&mut self, unknown: Unknown) -> Val {
        let (is_set, value) = (self.logic.unknown(unknown.clone()), self.opaque(unknown));
        self.choice(is_set, value, Val::UNSET)
    }

    /// Unknown text that `if()` takes for true.
    pub fn opaque_true(&mut self, unknown: Unknown) -> Val {
        self.store_opaque(Opaque { unknown, known: Known::True })
    }

    pub fn opaque_count(&mut self, least: usize, most: usize) -> Val {
        self.store_opaque(Opaque {
            unknown: Unknown::intricate(),
            known: Known::Count(least, most),
        })
    }

    /// The position of an item in a list. It is worked out only if more than its range is asked.
    pub fn opaque_index(&mut self, list: Val, item: Val, length: usize) -> Val {
        let known = Known::Index { list, item, length };
        self.store_opaque(Opaque { unknown: Unknown::intricate(), known })
    }

    /// The value of an opaque index for the present values.
    fn frozen_index(&mut self, value: Val) -> Option<Val> {
        let Node::Opaque(index) = self.node(value) else { return None };
        let Known::Index { list, item, .. } = self.opaques[index as usize].known else {
            return None;
        };
        let parts = [list, item].map(|value| {
            let frozen = self.freeze(value);
            self.concrete(frozen)
        });
        let mut cases = Vec::new();
        for (when, texts) in self.combine(Guard::ALWAYS, &parts)? {
            let (list, item) = (self.as_str(texts[0])?, self.as_str(texts[1])?);
            let position = list::split(list).iter().position(|other| other == item);
            cases.push(Item { when, value: self.text(&position.unwrap_or(0).to_string()) });
        }
        Some(self.one_of(&cases))
    }

    fn store_opaque(&mut self, opaque: Opaque) -> Val {
        let has_opaque = opaque.known == Known::Nothing;
        self.opaques.push(opaque);
        self.store(Stored {
            has_opaque,
            ..Stored::leaf(Node::Opaque(self.opaques.len() as u32 - 1))
        })
    }

    /// Why the text of a value is not known, as the unknown for anything that is made from it.
    pub fn why_unknown(&self, value: Val) -> Unknown {
        match self.node(value) {
            Node::Opaque(index) => self.opaques[index as usize].unknown.clone(),
            Node::Entry { input, .. } => {
                let what = format!("the value of {}", self.input(input).name);
                Unknown { is_hypothetical: true, ..Unknown::about(what) }
            }
            Node::Cased { inner, .. } => self.why_unknown(inner),
            Node::Concat(parts) => {
                let open = parts.iter().find(|&&part| self.as_str(part).is_none());
                open.map_or_else(Unknown::intricate, |&part| self.why_unknown(part))
            }
            _ => Unknown::intricate(),
        }
    }
}
