//! `file(STRINGS)`.

use super::{Computed, NoResult, Patterns};

/// The byte-order marks of UTF-16 and UTF-32.
const WIDE_MARKS: [&[u8]; 3] = [b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff"];

/// `options` are the command's arguments after its variable.
pub fn strings(bytes: &[u8], options: &[&str], patterns: &mut Patterns) -> Computed {
    let (mut shortest, mut most, mut source) = (0, usize::MAX, None);
    let mut is_utf8 = bytes.starts_with(b"\xef\xbb\xbf");
    let mut bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let (mut words, mut keeps_newlines) = (options.iter().copied(), false);
    while let Some(word) = words.next() {
        let mut number =
            || words.next().and_then(|text| text.parse().ok()).ok_or(NoResult::Unknown);
        match word {
            "LENGTH_MINIMUM" => shortest = number()?,
            "LIMIT_COUNT" => most = Some(number()?).filter(|&n| n > 0).unwrap_or(usize::MAX),
            "LIMIT_INPUT" => bytes = &bytes[..bytes.len().min(number()?)],
            "NEWLINE_CONSUME" => keeps_newlines = true,
            "NO_HEX_CONVERSION" => {}
            "REGEX" => source = words.next(),
            "ENCODING" if words.next() == Some("UTF-8") => is_utf8 = true,
            _ => return Err(NoResult::Unknown),
        }
    }
    if WIDE_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
        return Err(NoResult::Unknown);
    }
    let pattern = source.map(|source| patterns.compile(source)).transpose()?;
    let text = String::from_utf8_lossy(bytes).replace('\r', "");
    let ends_string = |character: char| match character {
        '\n' => !keeps_newlines,
        '\t' | ' '..='~' => false,
        _ => !is_utf8 || character.is_ascii() || character == char::REPLACEMENT_CHARACTER,
    };
    // Only a line can be empty. What other bytes part is a string only if it has text.
    let pieces = text.split_inclusive(ends_string);
    let strings = pieces.filter_map(|piece| {
        let string = piece.strip_suffix(ends_string).unwrap_or(piece);
        (!string.is_empty() || piece == "\n").then_some(string)
    });
    let wanted = |string: &&str| {
        string.len() >= shortest && pattern.is_none_or(|pattern| pattern.is_match(string))
    };
    let strings: Vec<&str> = strings.filter(wanted).take(most).collect();
    let last = pattern.zip(strings.last()).and_then(|(pattern, last)| pattern.find(last, 0));
    patterns.captured = last.map(|found| found.groups);
    Ok(strings.iter().map(|string| string.replace(';', "\\;")).collect::<Vec<_>>().join(";"))
}
