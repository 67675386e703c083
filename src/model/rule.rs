//! Rules: when a condition holds, then an effect follows.

use std::sync::Arc;

use serde::Serialize;

use super::{Cond, Location, OptionId, Value};

/// An index into one model's rules. A greater id is a later rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(u32);

impl RuleId {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A value passes through these stages in order. Each starts from the one before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stage {
    /// What the cache holds when CMake starts: a rule file's requirement, else the user's edit,
    /// else the saved value. It may be undefined.
    Given,
    /// The same, or the default where nothing is given.
    Declared,
    /// After the CMake module's requirements.
    Required,
    /// After the project's own overrides: what it really uses.
    Effective,
}

impl Stage {
    pub const ALL: [Self; 4] = [Self::Given, Self::Declared, Self::Required, Self::Effective];

    pub fn previous(self) -> Option<Self> {
        (self as usize).checked_sub(1).map(|index| Self::ALL[index])
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Certainty {
    Certain,
    Possible,
}

#[derive(Debug, Clone)]
pub struct Rule {
    pub when: Cond,
    pub effect: Effect,
    pub location: Option<Location>,
    /// Where `when` is a choice of several ways, each way's own place.
    pub places: Vec<(Cond, Location)>,
    /// Why, in a few words, where the effect alone does not say: "depends on it".
    pub note: Option<Value>,
    pub in_cache: InCache,
    /// For a failure that only happens where searches fail: all that would have to be found.
    pub sought: Vec<Value>,
    /// The CMake module or a rule file states it. Any other is advice, which CMake overrules.
    pub is_exact: bool,
}

/// What an override does to its option's cache entry. A normal variable only hides the value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InCache {
    Nothing,
    Writes,
    Hides,
}

impl Rule {
    pub fn new(when: Cond, effect: Effect, location: Option<Location>) -> Self {
        let (places, sought) = (Vec::new(), Vec::new());
        let in_cache = InCache::Nothing;
        Self { when, effect, location, places, note: None, in_cache, sought, is_exact: true }
    }

    /// One that was found by reading the project, or learned from a failure.
    pub fn inferred(when: Cond, effect: Effect, location: Option<Location>) -> Self {
        Self { is_exact: false, ..Self::new(when, effect, location) }
    }

    pub fn in_cache(self, in_cache: InCache) -> Self {
        Self { in_cache, ..self }
    }

    pub fn with_note(self, note: impl Into<Value>) -> Self {
        Self { note: Some(note.into()), ..self }
    }
}

#[derive(Debug, Clone)]
pub enum Effect {
    /// The option's default. Of several that hold, the first wins, as in CMake.
    Default { option: OptionId, value: Assigned },
    /// The option must be `value`, unless it is one of `tolerated` already. Order plays no part:
    /// requirements that no value meets are a conflict. `stage` is `Given` or `Required`.
    Require { option: OptionId, stage: Stage, value: Value, tolerated: Vec<Value> },
    /// The project overrides the option. Of several that hold, the last wins.
    Force { option: OptionId, value: Assigned },
    /// The project does not offer the option. `unmet` is the condition that it asks for, as
    /// written. A `fallback` replaces the value, in order with `Force` rules.
    Unavailable { option: OptionId, unmet: Value, fallback: Option<Assigned> },
    /// The configure fails. `at_most` caps the certainty; `about` names options that are involved
    /// besides those of the condition.
    Reject { message: Template, at_most: Certainty, about: Vec<OptionId> },
    /// The configure fails unless it finds something that it is not yet known to find.
    Need { package: Value },
}

impl Effect {
    /// The value that this effect affects. `None` for one that affects the whole configure.
    pub fn target(&self) -> Option<(OptionId, Stage)> {
        match *self {
            Self::Default { option, .. } => Some((option, Stage::Declared)),
            Self::Require { option, stage, .. } => Some((option, stage)),
            Self::Force { option, .. } | Self::Unavailable { option, .. } => {
                Some((option, Stage::Effective))
            }
            Self::Reject { .. } | Self::Need { .. } => None,
        }
    }

    /// What a default, an override or a fallback assigns.
    pub fn assigned(&self) -> Option<&Assigned> {
        match self {
            Self::Default { value, .. } | Self::Force { value, .. } => Some(value),
            Self::Unavailable { fallback, .. } => fallback.as_ref(),
            Self::Require { .. } | Self::Reject { .. } | Self::Need { .. } => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Assigned {
    Text(Value),
    Template(Template),
    Unset,
    /// Not known until a configure.
    Unknown,
}

/// Text with options' values in it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Template(pub Vec<Part>);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Part {
    Text(Value),
    Option(OptionId, Stage),
    /// The first where the condition holds, else the second. Only in a message: no rule reaches
    /// the condition, which is worked out when the message is.
    Either(Cond, Arc<[Template; 2]>),
    /// Those that are not empty, with `;` between them. Only in a message.
    List(Arc<[Template]>),
}

impl Part {
    /// Stands in a message for what only a configure can tell.
    pub const GAP: &str = "...";
}

impl Template {
    pub fn text(text: impl Into<Value>) -> Self {
        Self(vec![Part::Text(text.into())])
    }

    pub fn reads(&self) -> impl Iterator<Item = (OptionId, Stage)> + '_ {
        self.0.iter().filter_map(|part| match *part {
            Part::Option(option, stage) => Some((option, stage)),
            Part::Text(_) | Part::Either(..) | Part::List(_) => None,
        })
    }
}
