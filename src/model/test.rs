//! Questions that a condition can ask about one option's value.

use std::sync::Arc;

use super::{Comparison, Pattern, Selector, Value, list};

/// A pure function of one value, so that a fix search can tabulate it over candidate values.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Test {
    /// The variable exists.
    Defined,
    /// `if(VARIABLE)`.
    Truthy,
    /// The text is exactly this. An undefined variable counts as empty.
    Equals(Value),
    /// The value is a list with this item.
    Contains(Value),
    Matches(Pattern),
    /// The value is on the left of the comparison, and this text on the right.
    Compares(Comparison, Value),
    /// A test of the text that a project made from the value.
    Shaped(Arc<Shaped>),
    /// The value is a `PLUGINS` list that selects this plugin.
    Selects(Arc<Selector>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Case {
    Upper,
    Lower,
}

impl Case {
    pub fn apply(self, text: &str) -> String {
        match self {
            Self::Upper => text.to_ascii_uppercase(),
            Self::Lower => text.to_ascii_lowercase(),
        }
    }
}

/// `test` is put to the value in the given case, between `prefix` and `suffix`.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Shaped {
    pub prefix: Value,
    pub case: Option<Case>,
    pub suffix: Value,
    pub test: Test,
}

impl Test {
    /// `value` is `None` for an undefined variable.
    pub fn passes(&self, value: Option<&str>) -> bool {
        let text = value.unwrap_or_default();
        match self {
            Self::Defined => value.is_some(),
            Self::Truthy => Value::is_true(text),
            Self::Equals(expected) => text == &**expected,
            Self::Contains(item) => list::split(text).iter().any(|other| **other == **item),
            Self::Matches(pattern) => pattern.is_match(text),
            Self::Compares(comparison, other) => comparison.holds(text, other),
            Self::Shaped(shaped) => {
                let text = shaped.case.map_or_else(|| text.to_owned(), |case| case.apply(text));
                shaped.test.passes(Some(&format!("{}{text}{}", shaped.prefix, shaped.suffix)))
            }
            Self::Selects(selector) => selector.is_selected_by(text),
        }
    }

    /// Values worth trying in order to change the answer, given the current one.
    pub fn witnesses(&self, current: &str) -> Vec<Value> {
        match self {
            Self::Defined | Self::Truthy | Self::Selects(_) => Vec::new(),
            Self::Equals(expected) => vec![expected.clone()],
            Self::Contains(item) => {
                let mut items = list::split(current);
                if self.passes(Some(current)) {
                    items.retain(|other| **other != **item);
                } else {
                    items.push((**item).into());
                }
                vec![items.join(";").into()]
            }
            Self::Matches(pattern) => pattern.examples(),
            Self::Compares(_, other) => {
                let number = other.parse::<i64>().ok();
                let near = number.into_iter().flat_map(|n| [n.checked_sub(1), n.checked_add(1)]);
                let near = near.flatten().map(|number| number.to_string().into());
                [other.clone()].into_iter().chain(near).collect()
            }
            Self::Shaped(shaped) => {
                let bare = |text: &Value| {
                    let text = text.strip_prefix(&*shaped.prefix).unwrap_or(text);
                    Value::from(text.strip_suffix(&*shaped.suffix).unwrap_or(text))
                };
                shaped.test.witnesses(current).iter().map(bare).collect()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_test_suggests_adding_or_dropping_its_item() {
        let test = Test::Contains("b".into());
        assert_eq!(test.witnesses("a;b;c"), ["a;c".into()]);
        assert_eq!(test.witnesses(""), ["b".into()]);
    }

    #[test]
    fn a_shaped_test_sees_the_text_that_the_project_made() {
        let (prefix, suffix, test) = ("x".into(), "".into(), Test::Equals("xDEBUG".into()));
        let test = Test::Shaped(Arc::new(Shaped { prefix, case: Some(Case::Upper), suffix, test }));
        assert!(test.passes(Some("Debug")) && !test.passes(None));
        assert_eq!(test.witnesses(""), ["DEBUG".into()]);
    }
}
