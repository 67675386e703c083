//! CMake's lists: text in which `;` separates items, except after `\` or inside `[...]`.

use std::borrow::Cow;

/// The items, empty ones included. Empty text has none.
pub fn split(text: &str) -> Vec<Cow<'_, str>> {
    if text.is_empty() {
        return Vec::new();
    }
    let mut items = Vec::new();
    let (mut start, mut brackets, mut escaped) = (0, 0_i64, false);
    let item = |text, escaped| match escaped {
        true => Cow::Owned(str::replace(text, "\\;", ";")),
        false => Cow::Borrowed(text),
    };
    let bytes = text.as_bytes();
    for (at, byte) in bytes.iter().enumerate() {
        match byte {
            b'[' => brackets += 1,
            b']' => brackets -= 1,
            b';' if bytes[..at].ends_with(b"\\") => escaped = true,
            b';' if brackets == 0 => {
                items.push(item(&text[start..at], escaped));
                (start, escaped) = (at + 1, false);
            }
            _ => {}
        }
    }
    items.push(item(&text[start..], escaped));
    items
}

#[cfg(test)]
mod tests {
    use super::split;

    #[test]
    fn escapes_and_brackets_protect_a_semicolon() {
        assert_eq!(split(r"a;;b\;c;[d;e];"), ["a", "", "b;c", "[d;e]", ""]);
        assert!(split("").is_empty());
    }
}
