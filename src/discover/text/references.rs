//! The variables that a text names.

pub enum Reference<'a> {
    /// Its text goes into the result.
    Text(&'a str),
    /// Only its truth does.
    Definition(&'a str),
    Environment,
    /// One whose name is put together, or that is read past the normal variable.
    Indirect,
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_./+-".contains(&byte)
}

/// The name at the start of the text, and what follows it.
fn name(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(|&byte| is_name_byte(byte)).count())
}

/// Each run of letters, digits and underscores.
pub fn identifiers(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// What `configure_file()` reads for this template.
pub fn of_template(text: &str, is_at_only: bool) -> Vec<Reference<'_>> {
    let mut found = Vec::new();
    for (at, word) in text.match_indices("cmakedefine") {
        let rest = &text[at + word.len()..];
        let rest = rest.strip_prefix("01").unwrap_or(rest);
        found.extend(
            identifiers(rest.lines().next().unwrap_or("")).next().map(Reference::Definition),
        );
    }
    for at in memchr::memchr2_iter(b'@', b'$', text.as_bytes()) {
        let (sign, rest) = text[at..].split_at(1);
        let closer = if sign == "@" { '@' } else { '}' };
        let inside = match sign {
            "@" => Some(rest),
            _ if is_at_only => None,
            _ if rest.starts_with("ENV{") => {
                found.push(Reference::Environment);
                None
            }
            _ if rest.starts_with("CACHE{") => {
                found.push(Reference::Indirect);
                None
            }
            _ => rest.strip_prefix('{'),
        };
        match inside.map(name) {
            Some((name, after)) if after.starts_with(closer) && !name.is_empty() => {
                found.push(Reference::Text(name))
            }
            Some((_, after)) if sign == "$" && after.starts_with(['$', '@']) => {
                found.push(Reference::Indirect)
            }
            _ => {}
        }
    }
    found
}
