//! The forms of `string(JSON)` that only look at a document.

use serde_json::Value;

use super::{Computed, NoResult};

/// `arguments` start at the mode. A document or a path that is not valid has no result here, as
/// CMake's parser is more forgiving than this one.
pub(super) fn json(arguments: &[&str]) -> Computed {
    let [mode @ ("GET" | "TYPE" | "LENGTH"), document, ref path @ ..] = *arguments else {
        return Err(NoResult::Unknown);
    };
    let document: Value = serde_json::from_str(document).map_err(|_| NoResult::Unrecognised)?;
    let step = |value, name: &&str| match value {
        &Value::Array(_) => value.get(name.parse::<usize>().ok()?),
        _ => value.get(name),
    };
    let value = path.iter().try_fold(&document, step).ok_or(NoResult::Unrecognised)?;
    Ok(match (mode, value) {
        ("GET", Value::String(text)) => text.clone(),
        ("GET", Value::Bool(holds)) => if *holds { "ON" } else { "OFF" }.into(),
        ("GET", Value::Null) => String::new(),
        ("GET", Value::Number(number)) if !number.is_f64() => number.to_string(),
        ("LENGTH", Value::Array(items)) => items.len().to_string(),
        ("LENGTH", Value::Object(members)) => members.len().to_string(),
        ("TYPE", Value::Null) => "NULL".into(),
        ("TYPE", Value::Bool(_)) => "BOOLEAN".into(),
        ("TYPE", Value::Number(_)) => "NUMBER".into(),
        ("TYPE", Value::String(_)) => "STRING".into(),
        ("TYPE", Value::Array(_)) => "ARRAY".into(),
        ("TYPE", Value::Object(_)) => "OBJECT".into(),
        _ => return Err(NoResult::Unknown),
    })
}
