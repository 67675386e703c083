//! `separate_arguments()` with a mode.

use super::{Computed, NoResult};

/// Splits as CMake does, which is not quite as a shell would: `#` starts no comment, and a
/// backslash escapes inside single quotes too.
pub fn separate(mode: &str, line: &str) -> Computed {
    let is_unix = match mode {
        "UNIX_COMMAND" => true,
        "WINDOWS_COMMAND" => false,
        "NATIVE_COMMAND" => !cfg!(windows),
        _ => return Err(NoResult::Unrecognised),
    };
    if !is_unix && line.contains("\\\"") {
        return Err(NoResult::Unknown);
    }
    let (mut words, mut word, mut quote) = (Vec::<String>::new(), None::<String>, None);
    let mut characters = line.chars();
    while let Some(character) = characters.next() {
        let is_quote = character == '"' || is_unix && character == '\'';
        match character {
            '\\' if is_unix => word.get_or_insert_default().extend(characters.next()),
            _ if quote == Some(character) => quote = None,
            _ if is_quote && quote.is_none() => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            _ if character.is_ascii_whitespace() && quote.is_none() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    Ok(words.iter().map(|word| word.replace(';', "\\;")).collect::<Vec<_>>().join(";"))
}
