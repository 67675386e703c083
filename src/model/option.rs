//! One thing that a user can set.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Checks, DeclarationSite, Location, Plugin, Value, ValueType};

/// An index into one [`Model`](super::Model). Names, not ids, survive a reload.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OptionId(u32);

impl OptionId {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone)]
pub struct OptionDef {
    pub name: Arc<str>,
    pub kind: ValueType,
    pub help: Value,
    pub choices: Vec<Value>,
    /// For a list, the items that the project accepts, as far as they are known.
    pub items: Vec<Value>,
    pub advanced: bool,
    /// The default where no [`Effect::Default`](super::Effect::Default) rule holds, if it is known.
    pub default: Option<Value>,
    /// What the build tree will give CMake for this option unless the user edits it.
    pub saved: Option<Saved>,
    /// A group that the project or a rule file named: see [`Model::place`](super::Model::place).
    pub group: Option<Value>,
    pub declared_at: Option<Location>,
    /// Where discovery found it, if it is one of the project's own.
    pub site: Option<Arc<DeclarationSite>>,
    pub role: Role,
    pub checks: Checks,
    /// Further lines for the detail pane.
    pub notes: Vec<String>,
}

impl OptionDef {
    pub(super) fn new(name: &str, kind: ValueType) -> Self {
        Self {
            name: name.into(),
            kind,
            help: Value::default(),
            choices: Vec::new(),
            items: Vec::new(),
            advanced: false,
            default: None,
            saved: None,
            group: None,
            declared_at: None,
            site: None,
            role: Role::Project,
            checks: Checks::default(),
            notes: Vec::new(),
        }
    }

    /// Whether two texts mean the same for this option.
    pub fn same(&self, a: &str, b: &str) -> bool {
        self.kind.canonical(a) == self.kind.canonical(b)
    }

    /// Who set the saved value.
    pub fn set_by(&self) -> &SetBy {
        self.saved.as_ref().map_or(&SetBy::Unknown, |saved| &saved.by)
    }

    /// The items that a checklist offers. Empty if it is no list, or none is known.
    pub fn offered_items(&self) -> &[Value] {
        if self.checks.words.is_empty() { &self.items } else { &self.checks.words }
    }

    /// Whether the project takes `-item` in the list to leave that item out.
    pub fn takes_exclusions(&self) -> bool {
        self.checks.takes_exclusions || !self.checks.words.is_empty()
    }

    /// A value for a switch, in the spelling that the project tests for.
    pub fn spelled(&self, value: Value) -> Value {
        match Value::as_constant(&value) {
            Some(on) if self.checks.is_numeric && self.kind == ValueType::Bool => {
                if on { "1" } else { "0" }.into()
            }
            _ => value,
        }
    }

    /// Whether a change to it may change what searches find.
    pub fn steers_searches(&self) -> bool {
        self.package().is_some()
            || super::probe::is_search_setting(&self.name)
            || super::probe::is_search_hint(&self.name)
    }

    pub fn is_free_text(&self) -> bool {
        self.kind != ValueType::Bool && self.choices.is_empty()
    }

    pub fn package(&self) -> Option<&Value> {
        match &self.role {
            Role::Package(name) => Some(name),
            _ => None,
        }
    }

    pub fn plugin(&self) -> Option<&Plugin> {
        match &self.role {
            Role::Plugin(plugin) => Some(plugin),
            _ => None,
        }
    }
}

/// What an option is for. This decides its panel, and whether an export includes it.
#[derive(Debug, Clone)]
pub enum Role {
    Project,
    /// One of CMake's own settings.
    CMake,
    /// The result of a `find_*` command, or a hint for one, for the named package.
    Package(Value),
    /// A switch that the project reads but never declares.
    Undeclared,
    /// The level of a plugin that was declared with the CMake module.
    Plugin(Box<Plugin>),
    Policy,
}

/// A value that the build tree holds from an earlier run.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Saved {
    pub value: Value,
    pub by: SetBy,
}

/// Who set a saved value, which the cache itself does not say.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum SetBy {
    /// cmtui, its module or CMake saw it happen.
    Recorded(Origin),
    /// Judged from how the value compares with the default.
    Presumed(Origin),
    Unknown,
}

impl SetBy {
    pub fn origin(&self) -> Option<&Origin> {
        match self {
            Self::Recorded(origin) | Self::Presumed(origin) => Some(origin),
            Self::Unknown => None,
        }
    }

    pub fn is_recorded(&self) -> bool {
        matches!(self, Self::Recorded(_))
    }

    /// The project or CMake made the value.
    pub fn is_default(&self) -> bool {
        self.origin() == Some(&Origin::Default)
    }

    /// The user, a preset or the environment asked for it.
    pub fn is_choice(&self) -> bool {
        self.origin().is_some_and(|origin| *origin != Origin::Default)
    }

    /// Records the origin, unless one is recorded already.
    pub fn or_record(&mut self, origin: Origin) {
        if !self.is_recorded() {
            *self = Self::Recorded(origin);
        }
    }
}

impl From<Option<Origin>> for SetBy {
    fn from(recorded: Option<Origin>) -> Self {
        recorded.map_or(Self::Unknown, Self::Recorded)
    }
}

/// Who chose a value.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Default,
    User,
    Environment,
    Preset(Value),
}
