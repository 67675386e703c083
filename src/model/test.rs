//! Questions that a condition can ask about one option's value.

use std::sync::Arc;

use super::{Selector, Value};

/// A pure function of one value, so that a fix search can tabulate it over candidate values.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Test {
    /// The variable exists.
    Defined,
    /// `if(VARIABLE)`.
    Truthy,
    /// The text is exactly this. An undefined variable counts as empty.
    Equals(Value),
    /// The value is a `PLUGINS` list that selects this plugin.
    Selects(Arc<Selector>),
}

impl Test {
    /// `value` is `None` for an undefined variable.
    pub fn passes(&self, value: Option<&str>) -> bool {
        let text = value.unwrap_or_default();
        match self {
            Self::Defined => value.is_some(),
            Self::Truthy => Value::is_true(text),
            Self::Equals(expected) => text == &**expected,
            Self::Selects(selector) => selector.is_selected_by(text),
        }
    }

    /// Values worth trying in order to change the answer, given the current one.
    pub fn witnesses(&self, current: &str) -> Vec<Value> {
        let _ = current;
        match self {
            Self::Defined | Self::Truthy | Self::Selects(_) => Vec::new(),
            Self::Equals(expected) => vec![expected.clone()],
        }
    }
}
