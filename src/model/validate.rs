//! Whether a value suits its option, and the form that the project will give it.

use super::{Certainty, OptionDef, Value, ValueType};

/// How an option's values are checked. Plain CMake checks nothing.
#[derive(Debug, Clone, Default)]
pub struct Checks {
    /// A BOOL that is no named constant, or a value outside the choices, is an error.
    pub strict: bool,
    /// The project runs further checks of its own, in a real configure only.
    pub at_configure: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    pub certainty: Certainty,
    pub message: String,
}

impl OptionDef {
    /// What is wrong with giving this option `value`, if anything.
    pub fn problem(&self, value: &str) -> Option<Problem> {
        let name = &self.name;
        if value.contains(['\n', '\0']) {
            let message = format!(
                "{name} cannot hold a newline or NUL: CMake cuts the value there when it saves the cache"
            );
            return Some(Problem { certainty: Certainty::Certain, message });
        }
        let message = if self.kind == ValueType::Bool {
            Value::as_constant(value)
                .is_none()
                .then(|| format!("{name} is a BOOL, and \"{value}\" is neither ON nor OFF"))
        } else {
            (!self.choices.is_empty() && !self.choices.iter().any(|choice| &**choice == value))
                .then(|| {
                    let choices: Vec<&str> = self.choices.iter().map(|choice| &**choice).collect();
                    format!("{name} is \"{value}\", which is not one of {}", choices.join(", "))
                })
        }?;
        let certainty = if self.checks.strict { Certainty::Certain } else { Certainty::Possible };
        Some(Problem { certainty, message })
    }

    /// The value as the project will store it.
    pub fn normalise(&self, value: &Value) -> Value {
        match Value::as_constant(value) {
            Some(on) if self.checks.strict && self.kind == ValueType::Bool => Value::from_bool(on),
            _ => value.clone(),
        }
    }
}
