//! Questions for the machine, and its answers.
//!
//! A question holds all that its answer depends on besides the machine, so equal questions have
//! equal answers, whichever line or option led to them.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Value, ValueType};

/// Variables by name. One of the environment is named `ENV{NAME}`.
pub type Variables = BTreeMap<Value, Value>;

/// A search, a check, `enable_language()` or `project()`, with nothing left open.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Question {
    /// In lower case.
    pub command: Value,
    /// Without `REQUIRED` and `QUIET`, which do not change what is found.
    pub arguments: Vec<Value>,
    /// The variables that steer it, such as `CMAKE_REQUIRED_FLAGS` or `ZLIB_ROOT`.
    pub settings: Variables,
    /// The policies that steer it and are NEW. All others are OLD.
    pub policies: Vec<Value>,
    pub toolchain: Arc<Toolchain>,
    /// Searches that define a target which this one uses.
    pub after: Vec<Arc<Question>>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Toolchain {
    /// Those that are enabled, in order.
    pub languages: Vec<Value>,
    /// The variables that choose the system and the compilers, as they were when those were chosen.
    pub settings: Variables,
}

/// What real CMake made of a question.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Answer {
    /// The search succeeded, or the check passed.
    pub found: bool,
    /// Of what was found, or of what is there and does not suit.
    pub version: Option<Value>,
    pub path: Option<Value>,
    /// The file that a search did not find, such as `zlib.h`.
    pub sought: Option<Value>,
    /// The normal variables that it set.
    pub variables: Variables,
    /// The cache entries that it made.
    pub entries: BTreeMap<Value, (ValueType, Value)>,
    /// `None` if they could not be listed.
    pub targets: Option<Vec<Value>>,
}

impl Answer {
    /// What `${name}` gives afterwards, if the question set it.
    pub fn value(&self, name: &str) -> Option<&Value> {
        let name = Value::from(name);
        self.variables.get(&name).or_else(|| self.entries.get(&name).map(|(_, value)| value))
    }
}

/// An answer, or in a few words why there is none.
pub type Reply = Result<Arc<Answer>, Value>;

/// All that has been asked so far.
pub type Answers = FxHashMap<Arc<Question>, Reply>;
