//! A preset's `condition`. Operands past the deciding one are not expanded, as in CMake.

use serde_json::Value;

use super::stop::Stop;
use crate::model::Pattern;

type Expand<'a> = dyn FnMut(&str) -> Result<String, Stop> + 'a;

pub fn holds(condition: &Value, expander: &mut Expand) -> Result<bool, Stop> {
    let mut expand = |text: &Value| expander(text.as_str().unwrap_or_default());
    let items = |key: &str| condition[key].as_array().into_iter().flatten();
    let kind = condition["type"].as_str().unwrap_or_default();
    let outcome = match kind {
        "equals" | "notEquals" => expand(&condition["lhs"])? == expand(&condition["rhs"])?,
        "inList" | "notInList" => {
            let wanted = expand(&condition["string"])?;
            any(items("list"), |item| Ok(expand(item)? == wanted))?
        }
        "matches" | "notMatches" => {
            let (text, pattern) = (expand(&condition["string"])?, expand(&condition["regex"])?);
            Pattern::new(&pattern)
                .ok_or_else(|| Stop::invalid(&pattern, "is not a regular expression"))?
                .is_match(&text)
        }
        "anyOf" => any(items("conditions"), |operand| holds(operand, expander))?,
        "allOf" => !any(items("conditions"), |operand| Ok(!holds(operand, expander)?))?,
        "not" => holds(&condition["condition"], expander)?,
        _ => *condition == true || condition["value"] == true,
    };
    Ok(outcome != kind.starts_with("not"))
}

fn any<'a>(
    items: impl Iterator<Item = &'a Value>,
    test: impl FnMut(&'a Value) -> Result<bool, Stop>,
) -> Result<bool, Stop> {
    items.map(test).find(|outcome| !matches!(outcome, Ok(false))).unwrap_or(Ok(false))
}
