//! Generator expressions, as far as their text shows that CMake will refuse them.

use crate::model::Value;

/// What an expression needs, where it is sure to be evaluated.
#[derive(Debug, PartialEq, Eq)]
pub enum Demand {
    Target(String),
    /// A condition that is neither 0 nor 1, such as ON.
    BareCondition(String),
}

const DEEPEST: usize = 32;

pub fn demands(text: &str) -> Vec<Demand> {
    let mut demands = Vec::new();
    evaluate(text, &mut demands, 0);
    demands
}

/// How many expressions are open after the text, if `open` were before it.
pub fn depth_after(text: &str, open: usize) -> usize {
    marks(text).fold(open, |open, (_, mark)| match mark {
        b'<' => open + 1,
        b'>' => open.saturating_sub(1),
        _ => open,
    })
}

/// The signs of the syntax with their positions. `<` stands for `$<`.
fn marks(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let bytes = text.bytes().enumerate();
    bytes.filter(|&(at, byte)| b">:,".contains(&byte) || byte == b'<' && text[..at].ends_with('$'))
}

/// The name and the parameters of an expression, from the text after its `$<`, and what follows it.
fn split(text: &str) -> Option<(Vec<&str>, &str)> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, mark) in marks(text) {
        match (mark, depth) {
            (b'<', _) => depth += 1,
            (b'>', 0) => {
                parts.push(&text[start..at]);
                return Some((parts, &text[at + 1..]));
            }
            (b'>', _) => depth -= 1,
            (_, 0) if (mark == b':') == parts.is_empty() => {
                parts.push(&text[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    None
}

/// `None` if the result is not worked out.
fn evaluate(mut text: &str, demands: &mut Vec<Demand>, depth: usize) -> Option<String> {
    let mut result = Some(String::new());
    while let Some((before, rest)) = text.split_once("$<") {
        let (parts, after) = split(rest).filter(|_| depth < DEEPEST)?;
        let value = expression(&parts, demands, depth + 1);
        result = result.zip(value).map(|(start, value)| start + before + &value);
        text = after;
    }
    result.map(|start| start + text)
}

fn expression(parts: &[&str], demands: &mut Vec<Demand>, depth: usize) -> Option<String> {
    let name = evaluate(parts[0], demands, depth)?;
    let mut value = |text| evaluate(text, demands, depth);
    let demand = match (&*name, &parts[1..]) {
        ("0", _) => return Some(String::new()),
        ("1" | "BUILD_INTERFACE", [text]) => return value(text),
        ("BOOL", [text]) => {
            return value(text).map(|text| u8::from(Value::is_true(&text)).to_string());
        }
        ("NOT", [text]) => return value(text).map(|text| u8::from(text == "0").to_string()),
        ("TARGET_PROPERTY", [target, _]) | ("TARGET_OBJECTS", [target]) => {
            Demand::Target(value(target)?)
        }
        (_, [target]) if name.starts_with("TARGET_") && name.contains("_FILE") => {
            Demand::Target(value(target)?)
        }
        (_, [_, ..]) if !name.contains(char::is_numeric) && Value::as_constant(&name).is_some() => {
            Demand::BareCondition(name)
        }
        _ => return None,
    };
    demands.push(demand);
    None
}
