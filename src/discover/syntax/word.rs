//! One argument as it is written: its escapes and its references to variables.

/// Deeper references are left as text.
const DEEPEST_REFERENCE: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quoting {
    Unquoted,
    Quoted,
    Bracket,
}

/// Where a reference looks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Space {
    Variables,
    Environment,
    Cache,
}

#[derive(Debug, PartialEq)]
pub enum Piece {
    Text(String),
    Reference(Space, Vec<Piece>),
}

#[derive(Debug)]
pub struct Word {
    /// As written, without the quotes or brackets around it.
    pub text: Box<str>,
    pub quoting: Quoting,
    /// `None` where `text` stands for itself.
    pub pieces: Option<Box<[Piece]>>,
    /// It has text of the form `@NAME@`.
    pub has_at_reference: bool,
    /// It has a reference or an escape that CMake refuses.
    pub is_broken: bool,
}

impl Piece {
    /// `NAME`, if it is `${NAME}`.
    pub fn reference(&self) -> Option<&str> {
        let Self::Reference(Space::Variables, name) = self else { return None };
        let [Self::Text(name)] = &name[..] else { return None };
        Some(name)
    }
}

impl Word {
    pub fn new(text: &str, quoting: Quoting) -> Self {
        let text: Box<str> =
            if text.contains('\r') { text.replace("\r\n", "\n").into() } else { text.into() };
        let pieces = (quoting != Quoting::Bracket).then(|| pieces_of(&text)).flatten();
        let has_at_reference =
            quoting != Quoting::Bracket && text.contains('@') && text.matches('@').count() > 1;
        let is_broken = pieces.is_some() && is_broken(&text);
        Self { text, quoting, pieces, has_at_reference, is_broken }
    }

    /// The text, if it needs no evaluation.
    pub fn literal(&self) -> Option<&str> {
        self.pieces.is_none().then_some(&self.text)
    }

    /// Whether it can make more arguments than one, or none.
    pub fn may_split(&self) -> bool {
        self.quoting == Quoting::Unquoted && self.pieces.is_some()
    }

    /// `NAME`, if the word is just `${NAME}`.
    pub fn reference(&self) -> Option<&str> {
        match self.pieces.as_deref()? {
            [only] => only.reference(),
            _ => None,
        }
    }
}

/// `None` for text with nothing to evaluate.
pub fn pieces_of(mut text: &str) -> Option<Box<[Piece]>> {
    let evaluated = text.contains('\\') || (text.contains('$') && text.contains('{'));
    evaluated.then(|| read_pieces(&mut text, 0).into())
}

/// Reads to the end of the text or, inside a reference, past the `}` that closes it.
fn read_pieces(rest: &mut &str, depth: usize) -> Vec<Piece> {
    const OPENERS: [(&str, Space); 3] =
        [("{", Space::Variables), ("ENV{", Space::Environment), ("CACHE{", Space::Cache)];
    let mut pieces = Vec::new();
    let mut text = String::new();
    loop {
        let plain = rest.bytes().take_while(|&byte| !is_special(byte)).count();
        text.push_str(&rest[..plain]);
        *rest = &rest[plain..];
        let Some(character) = next(rest) else { break };
        match character {
            '}' if depth > 0 => break,
            '\\' => match next(rest) {
                Some('n') => text.push('\n'),
                Some('t') => text.push('\t'),
                Some('r') => text.push('\r'),
                Some('\n') => {}
                // Splitting a list removes this backslash, later on.
                Some(';') if depth == 0 => text.push_str("\\;"),
                other => text.push(other.unwrap_or('\\')),
            },
            '$' if depth < DEEPEST_REFERENCE => {
                let Some((opener, space)) = OPENERS.iter().find(|(o, _)| rest.starts_with(o))
                else {
                    text.push('$');
                    continue;
                };
                *rest = &rest[opener.len()..];
                pieces.extend((!text.is_empty()).then(|| Piece::Text(std::mem::take(&mut text))));
                pieces.push(Piece::Reference(*space, read_pieces(rest, depth + 1)));
            }
            _ => text.push(character),
        }
    }
    pieces.extend((!text.is_empty()).then_some(Piece::Text(text)));
    pieces
}

fn is_broken(text: &str) -> bool {
    let is_of_a_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"/_.+-".contains(byte);
    let (mut rest, mut depth) = (text.as_bytes(), 0_usize);
    while let [byte, after @ ..] = rest {
        rest = after;
        match (byte, after) {
            (b'\\', [escaped, after @ ..]) => {
                if escaped.is_ascii_alphanumeric() && !b"nrt".contains(escaped) {
                    return true;
                }
                rest = after;
            }
            (b'$', _) => match after.split_at(after.iter().take_while(|b| is_of_a_name(b)).count())
            {
                (b"" | b"ENV" | b"CACHE", [b'{', name @ ..]) => (rest, depth) = (name, depth + 1),
                (_, [b'{', ..]) => return true,
                _ => {}
            },
            (b'}', _) => depth = depth.saturating_sub(1),
            _ if depth > 0 && *byte != b'\n' && !is_of_a_name(byte) => return true,
            _ => {}
        }
    }
    depth > 0
}

fn is_special(byte: u8) -> bool {
    matches!(byte, b'}' | b'\\' | b'$')
}

fn next(rest: &mut &str) -> Option<char> {
    let character = rest.chars().next()?;
    *rest = &rest[character.len_utf8()..];
    Some(character)
}
