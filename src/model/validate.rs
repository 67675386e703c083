//! Whether a value suits its option, and the form that the project will give it.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::{Certainty, OptionDef, Value, ValueType};

/// How an option's values are checked. Plain CMake checks nothing.
#[derive(Debug, Clone, Default)]
pub struct Checks {
    /// A BOOL that is no named constant, or a value outside the choices, is an error.
    pub strict: bool,
    /// The CMake module declares the option, so the rules on it are all known.
    pub by_module: bool,
    /// A configure failed after resolving it, so what that run never reached cannot constrain it.
    pub resolved_early: bool,
    /// The project runs further checks of its own, in a real configure only.
    pub at_configure: bool,
    /// The value is a path that becomes absolute, starting from this directory.
    pub path_base: Option<Arc<Path>>,
    /// The value is a list of these words, in any case, each perhaps with a `-` before it.
    pub words: Vec<Value>,
    /// The project looks for `-item` in the list.
    pub takes_exclusions: bool,
    /// The project compares it with 1, which `ON` does not equal.
    pub is_numeric: bool,
    /// The project compares it with variables of these names, so they are no values to offer.
    pub variable_names: Vec<Value>,
    /// Other spellings of the choices.
    pub synonyms: &'static [(&'static str, &'static str)],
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
        if let Some(message) = unstorable(name, value) {
            return Some(Problem { certainty: Certainty::Certain, message });
        }
        if let Some(message) = self.unknown_word(value) {
            return Some(Problem { certainty: Certainty::Possible, message });
        }
        let value = self.synonym(value).unwrap_or(value);
        let message = if self.kind == ValueType::Bool {
            Value::as_constant(value)
                .is_none()
                .then(|| format!("{name} is a BOOL, and \"{value}\" is neither ON nor OFF"))
        } else {
            let is_choice = |text: &str| self.choices.iter().any(|choice| &**choice == text);
            let is_list_of_them = !self.checks.strict && value.split(';').all(is_choice);
            (!self.choices.is_empty() && !is_choice(value) && !is_list_of_them).then(|| {
                let choices: Vec<&str> = self.choices.iter().map(|choice| &**choice).collect();
                format!("{name} is \"{value}\", which is not one of {}", choices.join(", "))
            })
        }?;
        let certainty = if self.checks.strict { Certainty::Certain } else { Certainty::Possible };
        Some(Problem { certainty, message })
    }

    /// The value as the project will store it.
    pub fn normalise(&self, value: &Value) -> Value {
        if let Some(base) = &self.checks.path_base {
            return normal_path(&base.join(&**value)).to_string_lossy().as_ref().into();
        }
        if self.checks.strict
            && self.kind == ValueType::Bool
            && let Some(on) = Value::as_constant(value)
        {
            return Value::from_bool(on);
        }
        self.synonym(value).map_or_else(|| value.clone(), Value::from)
    }

    fn synonym(&self, value: &str) -> Option<&'static str> {
        self.checks.synonyms.iter().find_map(|&(other, choice)| (other == value).then_some(choice))
    }

    fn unknown_word(&self, list: &str) -> Option<String> {
        let known = Some(&self.checks.words).filter(|known| !known.is_empty())?;
        let items = list.split(';').map(str::trim_ascii);
        let word = items.map(|item| item.strip_prefix('-').unwrap_or(item)).find(|word| {
            !word.is_empty() && !known.iter().any(|other| other.eq_ignore_ascii_case(word))
        })?;
        let hint = did_you_mean(word, known.iter().map(|other| &**other));
        Some(format!("{} names {word}, which is no plugin or category{hint}", self.name))
    }
}

/// Why the cache file cannot hold `value` for the entry `name`, if it cannot.
pub fn unstorable(name: &str, value: &str) -> Option<String> {
    let cause = match value.as_bytes() {
        _ if value.contains(['\n', '\0']) => {
            "cannot hold a newline or NUL: CMake cuts the value there when it saves the cache"
        }
        [.., b'\r'] => "cannot end in a carriage return: CMake drops it when it reads the cache",
        [b'\'', .., b'\''] => {
            "cannot be enclosed in single quotes: CMake drops them when it reads the cache \
             (a space after the last one keeps them)"
        }
        _ => return None,
    };
    Some(format!("{name} {cause}"))
}

/// The end of a sentence that offers the known name nearest to `name`, if any is known.
pub fn did_you_mean<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let nearest = known.min_by_key(|other| slips_between(name, other));
    nearest.map(|other| format!("; did you mean {other}?")).unwrap_or_default()
}

/// How many typing mistakes turn one text into the other. Case does not count.
pub fn slips_between(one: &str, other: &str) -> usize {
    /// Longer texts are no typing mistakes, and comparing them takes quadratic time.
    const COMPARED: usize = 200;
    let fold = |text: &str| text.chars().take(COMPARED).collect::<String>().to_uppercase();
    strsim::osa_distance(&fold(one), &fold(other))
}

/// Without `.`, `..` or doubled and trailing separators. Symbolic links are not followed.
fn normal_path(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut normal, component| {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(normal.pop()),
            other => normal.push(other),
        }
        normal
    })
}
