//! What real CMake did with one set of choices, and what reading leaves open.

use std::collections::BTreeMap;

use super::{Cond, Location, RuleId, Value};

/// The edits that change a saved value, by name. `None` removes the entry.
pub type Edits = BTreeMap<String, Option<Value>>;

/// A configure or a trial, which started from the tree as it is now and read the same files.
#[derive(Debug, Clone, Default)]
pub struct Run {
    pub edits: Edits,
    pub has_succeeded: bool,
    /// For one that failed: the places of the conflicts that it got past first.
    pub passed: Vec<Location>,
    /// The rules that stand for its errors. They are certain under the same edits.
    pub errors: Vec<RuleId>,
    /// The same for errors that may only follow from those, or from the fence.
    pub later_errors: Vec<RuleId>,
    pub stopped: Vec<Stopped>,
}

/// Something that a trial's fence stopped, and a configure would not.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Stopped {
    pub blocked: Blocked,
    pub location: Option<Location>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blocked {
    Download,
    Write,
}

/// A way to fail that reading cannot rule out. It is no conflict, since nothing speaks for it.
#[derive(Debug, Clone)]
pub struct Risk {
    pub when: Cond,
    pub kind: RiskKind,
    pub location: Option<Location>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RiskKind {
    /// This must be found, or be downloaded.
    Need(Value),
    /// An error of the project's or of CMake's, in its words.
    Error(super::Template),
    /// Completes "It depends on ...": what some code does that could not be read.
    Unread(Value),
    /// Where discovery gave up, and why.
    Skipped(Value),
    ProbingStopped,
}
