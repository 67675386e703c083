//! The ordering operators of `if()`: `LESS`, `STRGREATER`, `VERSION_EQUAL` and their kin.

use std::cmp::Ordering;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Scale {
    Number,
    Text,
    Version,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub scale: Scale,
    pub ordering: Ordering,
    pub or_equal: bool,
}

impl Comparison {
    pub fn parse(operator: &str) -> Option<Self> {
        let (scale, relation) =
            match (operator.strip_prefix("STR"), operator.strip_prefix("VERSION_")) {
                (Some(relation), _) => (Scale::Text, relation),
                (_, Some(relation)) => (Scale::Version, relation),
                _ => (Scale::Number, operator),
            };
        let (ordering, or_equal) = match relation {
            "LESS" => (Ordering::Less, false),
            "LESS_EQUAL" => (Ordering::Less, true),
            "EQUAL" => (Ordering::Equal, false),
            "GREATER_EQUAL" => (Ordering::Greater, true),
            "GREATER" => (Ordering::Greater, false),
            _ => return None,
        };
        Some(Self { scale, ordering, or_equal })
    }

    /// The same question with its operands swapped.
    pub fn mirrored(self) -> Self {
        Self { ordering: self.ordering.reverse(), ..self }
    }

    /// False for numbers unless both texts start with one.
    pub fn holds(self, left: &str, right: &str) -> bool {
        let found = match self.scale {
            Scale::Number => leading_number(left).partial_cmp(&leading_number(right)),
            Scale::Text => Some(left.cmp(right)),
            Scale::Version => Some(version(left).cmp(&version(right))),
        };
        found.is_some_and(|found| found == self.ordering || (self.or_equal && found.is_eq()))
    }
}

/// The longest prefix that C reads as a number. NaN, which compares with nothing, if there is none.
fn leading_number(text: &str) -> f64 {
    const LONGEST: usize = 40;
    let text = text.trim_start();
    if let Some(hex) = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        let digits = hex.chars().map_while(|digit| digit.to_digit(16));
        return digits.fold(0.0, |number, digit| number * 16.0 + f64::from(digit));
    }
    let mut prefixes = (1..=text.len().min(LONGEST)).rev().filter_map(|end| text.get(..end));
    prefixes.find_map(|prefix| prefix.parse().ok()).unwrap_or(f64::NAN)
}

/// The components up to the first that is not all digits, without zeros at the end.
pub(super) fn version(text: &str) -> Vec<u64> {
    let mut components = Vec::new();
    for component in text.split('.') {
        let digits = component.bytes().take_while(u8::is_ascii_digit).count();
        components.push(component[..digits].parse().unwrap_or(0));
        if digits < component.len() {
            break;
        }
    }
    while components.last() == Some(&0) {
        components.pop();
    }
    components
}

#[cfg(test)]
mod tests {
    use super::Comparison;

    fn holds(left: &str, operator: &str, right: &str) -> bool {
        Comparison::parse(operator).unwrap().holds(left, right)
    }

    #[test]
    fn numbers_are_read_from_the_front_and_text_is_no_number() {
        assert!(holds("10px", "GREATER", "9.5") && holds("0x10", "EQUAL", "16"));
        assert!(!holds("ON", "EQUAL", "1") && !holds("", "LESS", "1"));
    }

    #[test]
    fn versions_compare_by_component() {
        assert!(holds("3.9", "VERSION_LESS", "3.10") && holds("1.0.0-rc1", "VERSION_EQUAL", "1"));
        assert!(holds("3.9", "STRGREATER_EQUAL", "3.10"));
    }
}
