//! Splitting a listfile into commands and their words.

use super::{Command, Quoting, SyntaxError, Word};

pub struct Lexer<'a> {
    rest: &'a str,
    line: u32,
}

type Lexed<T> = Result<T, SyntaxError>;

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text.strip_prefix('\u{feff}').unwrap_or(text), line: 1 }
    }

    /// The next command, or `None` at the end of the text.
    pub fn command(&mut self) -> Lexed<Option<Command>> {
        self.skip_blanks()?;
        let Some(first) = self.rest.chars().next() else { return Ok(None) };
        if !first.is_ascii_alphabetic() && first != '_' {
            return self.error(format!("expected the name of a command, but found {first:?}"));
        }
        let line = self.line;
        let length = self.rest.bytes().take_while(|&b| b.is_ascii_alphanumeric() || b == b'_');
        let name = self.take(length.count()).to_ascii_lowercase();
        self.rest = self.rest.trim_start_matches([' ', '\t']);
        if !self.rest.starts_with('(') {
            return self.error(format!("expected ( after {name}"));
        }
        self.take(1);
        let (mut depth, mut words) = (0_usize, Vec::new());
        loop {
            self.skip_blanks()?;
            let (text, quoting) = match self.rest.as_bytes().first() {
                None => {
                    return Err(SyntaxError::new(line, format!("{name}( is never closed")));
                }
                Some(b')') if depth == 0 => break,
                Some(&parenthesis @ (b'(' | b')')) => {
                    depth = if parenthesis == b'(' { depth + 1 } else { depth - 1 };
                    (self.take(1), Quoting::Unquoted)
                }
                Some(b'"') => (self.quoted()?, Quoting::Quoted),
                Some(_) => match self.bracket()? {
                    Some(text) => (text, Quoting::Bracket),
                    None => (self.unquoted()?, Quoting::Unquoted),
                },
            };
            words.push(Word::new(text, quoting));
        }
        self.take(1);
        if !matches!(
            self.rest.trim_start_matches([' ', '\t', '\r']).chars().next(),
            None | Some('\n' | '#')
        ) {
            return self.error(format!("expected a new line after {name}()"));
        }
        Ok(Some(Command { name: name.into(), words: words.into(), line }))
    }

    fn error<T>(&self, message: impl Into<String>) -> Lexed<T> {
        Err(SyntaxError::new(self.line, message.into()))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line = self.line.saturating_add(taken.bytes().filter(|&b| b == b'\n').count() as u32);
        self.rest = rest;
        taken
    }

    fn skip_blanks(&mut self) -> Lexed<()> {
        loop {
            self.take(self.rest.bytes().take_while(|&byte| is_blank(byte)).count());
            let Some(comment) = self.rest.strip_prefix('#') else { return Ok(()) };
            self.rest = comment;
            if self.bracket()?.is_none() {
                self.rest = &comment[comment.find('\n').unwrap_or(comment.len())..];
            }
        }
    }

    /// The text inside `[=[...]=]`, if that comes next.
    fn bracket(&mut self) -> Lexed<Option<&'a str>> {
        let Some(after) = self.rest.strip_prefix('[') else { return Ok(None) };
        let (equals, after) = after.split_at(after.bytes().take_while(|&b| b == b'=').count());
        let Some(inside) = after.strip_prefix('[') else { return Ok(None) };
        let close = format!("]{equals}]");
        let Some((text, _)) = inside.split_once(&close) else {
            return self.error(format!("[{equals}[ is never closed"));
        };
        self.take(text.len() + 2 * close.len());
        Ok(Some(text.strip_prefix("\r\n").or_else(|| text.strip_prefix('\n')).unwrap_or(text)))
    }

    fn quoted(&mut self) -> Lexed<&'a str> {
        let mut at = 1;
        loop {
            match self.rest.as_bytes().get(at) {
                None => return self.error("a quoted argument is never closed"),
                Some(b'"') => return Ok(&self.take(at + 1)[1..at]),
                Some(b'\\') => at += 2,
                Some(_) => at += 1,
            }
        }
    }

    fn unquoted(&mut self) -> Lexed<&'a str> {
        let bytes = self.rest.as_bytes();
        let mut at = 0;
        while let Some(length) = plain_length(&bytes[at..]).or_else(|| legacy_length(&bytes[at..]))
        {
            at += length;
        }
        match at {
            0 => self.error("an argument has a character that is not allowed there"),
            _ => Ok(self.take(at)),
        }
    }
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

/// The length of one element of an unquoted argument: a byte, an escape, or a make-style `$(NAME)`.
fn plain_length(bytes: &[u8]) -> Option<usize> {
    if let Some(name) = bytes.strip_prefix(b"$(") {
        let length = name.iter().take_while(|&&b| b.is_ascii_alphanumeric() || b == b'_').count();
        if name.get(length) == Some(&b')') {
            return Some(length + 3);
        }
    }
    match *bytes {
        [] | [b'\\'] | [b'\\', b'\n' | 0, ..] | [b'(' | b')' | b'#' | b'"' | 0, ..] => None,
        [b'\\', ..] => Some(2),
        [byte, ..] => (!is_blank(byte)).then_some(1),
    }
}

/// The length of a quoted stretch inside an unquoted argument, as in `-Da="b c"`.
fn legacy_length(bytes: &[u8]) -> Option<usize> {
    let mut rest = bytes.strip_prefix(b"\"")?;
    loop {
        rest = match rest {
            [b'"', after @ ..] => return Some(bytes.len() - after.len()),
            [b' ' | b'\t', after @ ..] => after,
            _ => &rest[plain_length(rest)?..],
        };
    }
}
