//! Filling in a template, as `configure_file()` and `string(CONFIGURE)` do.

use crate::discover::logic::Unknown;
use crate::discover::state::{State, arguments};
use crate::discover::symbolic::Val;
use crate::discover::syntax::pieces_of;
use crate::discover::text::at_references_spelled_out;

/// `flags` are the command's keywords.
pub fn configure(s: &mut State, template: &str, flags: &[&str]) -> Val {
    if flags.contains(&"COPYONLY") {
        return s.values.text(template);
    }
    // A macro's arguments are pasted into its own text only.
    let bindings = s.stack.frame.bindings.take();
    let is_at_only = flags.contains(&"@ONLY");
    let mut parts = Vec::new();
    let mut rest = template;
    while let Some((before, line, after)) = next_definition(rest) {
        parts.extend([fill(s, before, is_at_only), definition(s, line, is_at_only)]);
        rest = after;
    }
    parts.push(fill(s, rest, is_at_only));
    s.stack.frame.bindings = bindings;
    let text = s.values.concat(&parts);
    let is_exact = !flags.contains(&"ESCAPE_QUOTES")
        || s.values.as_str(text).is_some_and(|text| !text.contains('"'));
    if is_exact { text } else { s.values.opaque(Unknown::intricate()) }
}

/// The text before the next line with `#cmakedefine`, that line without its end, and the rest.
fn next_definition(text: &str) -> Option<(&str, &str, &str)> {
    let is_directive =
        |&(at, _): &(usize, &str)| text[..at].trim_end_matches([' ', '\t']).ends_with('#');
    let (at, _) = text.match_indices("cmakedefine").find(is_directive)?;
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
    Some((&text[..start], &text[start..end], &text[end..]))
}

fn definition(s: &mut State, line: &str, is_at_only: bool) -> Val {
    let (head, tail) = line.split_once("cmakedefine").unwrap_or_default();
    let (is_01, tail) = tail.strip_prefix("01").map_or((false, tail), |tail| (true, tail));
    let name = tail.trim_start_matches([' ', '\t']);
    if name.len() == tail.len() {
        return fill(s, line, is_at_only);
    }
    let name =
        &name[..name.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(name.len())];
    let value = s.variable(name);
    let is_on = s.is_true(value);
    let defined = fill(s, &format!("{head}define{tail}"), is_at_only);
    if is_01 {
        let number = s.values.flag(is_on, [" 1", " 0"]);
        return s.values.concat(&[defined, number]);
    }
    let undefined = s.values.text(&format!("/* #undef {name} */"));
    s.values.choice(is_on, defined, undefined)
}

fn fill(s: &mut State, text: &str, is_at_only: bool) -> Val {
    // A template has no escapes, so what would start one, or a reference, is escaped in turn.
    let escaped = text.replace('\\', "\\\\");
    let escaped = if is_at_only { escaped.replace('$', "\\$") } else { escaped };
    match pieces_of(&at_references_spelled_out(&escaped)) {
        Some(pieces) => arguments::pieces(s, &pieces),
        None => s.values.text(text),
    }
}
