//! Making text from users' files safe to show: no character in it may act as a terminal command.

pub mod shell;

use std::borrow::Cow;

pub fn is_command(c: char) -> bool {
    // Bidirectional overrides reorder the rest of a row, which would misrepresent its neighbours.
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One line, with control characters spelled out as `\n`, `\x1b` and so on.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_command) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        match c {
            '\n' | '\r' | '\t' => safe.extend(c.escape_default()),
            _ if !is_command(c) => safe.push(c),
            '\0'..='\u{ff}' => safe.push_str(&format!("\\x{:02x}", c as u32)),
            _ => safe.extend(c.escape_unicode()),
        }
    }
    safe.into()
}

/// The lines of prose or of a program's output: tabs become spaces, and colour codes are dropped.
pub fn printable_lines(text: &str) -> impl Iterator<Item = String> + '_ {
    text.split('\n').map(|line| {
        let line = without_colours(line.trim_end_matches('\r')).replace('\t', "    ");
        printable(&line).into_owned()
    })
}

pub fn without_colours(mut line: &str) -> String {
    let mut plain = String::with_capacity(line.len());
    while let Some((before, after)) = line.split_once("\x1b[") {
        plain.push_str(before);
        let rest = after.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        line = rest.strip_prefix('m').unwrap_or_else(|| {
            plain.push_str("\x1b[");
            after
        });
    }
    plain + line
}

/// JSON escapes only the controls below space. This escapes the others too.
pub fn printable_json(json: &str) -> Cow<'_, str> {
    let unescaped = |c: char| c > ' ' && is_command(c);
    if !json.contains(unescaped) {
        return json.into();
    }
    let escape =
        |c: char| if unescaped(c) { format!("\\u{:04x}", c as u32) } else { c.to_string() };
    json.chars().map(escape).collect::<String>().into()
}

/// `1 edit`, `2 edits`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The words of a message, of which any may be a variable's name.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_are_spelled_out() {
        assert_eq!(printable("a\x1b]0;t\x07\u{9b}\n\u{202e}é"), r"a\x1b]0;t\x07\x9b\n\u{202e}é");
    }

    #[test]
    fn output_loses_its_colours_and_keeps_other_sequences_visible() {
        let lines: Vec<_> = printable_lines("\x1b[1;31mred\x1b[m\tx\r\n\x1b[2J").collect();
        assert_eq!(lines, ["red    x", r"\x1b[2J"]);
    }

    #[test]
    fn json_keeps_its_meaning() {
        let json = printable_json("{\n\"a\": \"\u{9b}\x7f\"}");
        assert_eq!(json, "{\n\"a\": \"\\u009b\\u007f\"}");
    }
}
