//! The lines of a cache file, read and written as CMake does.

use std::borrow::Cow;
use std::ops::Range;

use anyhow::{Result, anyhow, bail, ensure};
use memchr::{memchr, memchr2};

use crate::files::line_at;
use crate::model::{ValueType, unstorable};

/// The parts of `NAME:TYPE=VALUE`, as ranges of that text. `-D` has the same syntax.
#[derive(Debug, Clone)]
pub struct Assignment {
    pub name: Range<usize>,
    pub kind: Option<ValueType>,
    pub value: Range<usize>,
}

impl Assignment {
    pub fn parse(line: &[u8]) -> Option<Self> {
        let quoted = line.strip_prefix(b"\"").and_then(|rest| {
            let close = memchr(b'"', rest)? + 1;
            Self::after_name(line, 1..close, close + 1)
        });
        let plain =
            || memchr2(b':', b'=', line).and_then(|end| Self::after_name(line, 0..end, end));
        // CMake prefers any reading with a type to one without.
        match quoted {
            Some(untyped @ Self { kind: None, .. }) => {
                plain().filter(|plain| plain.kind.is_some()).or(Some(untyped))
            }
            typed => typed.or_else(plain),
        }
    }

    fn after_name(line: &[u8], name: Range<usize>, at: usize) -> Option<Self> {
        let (kind, equals) = match line.get(at)? {
            b'=' => (None, at),
            b':' => {
                let equals = at + memchr(b'=', &line[at..])?;
                let kind = str::from_utf8(&line[at + 1..equals]).ok().and_then(ValueType::parse);
                (Some(kind.unwrap_or(ValueType::String)), equals)
            }
            _ => return None,
        };
        let start = equals + 1;
        // A value of nothing but blanks keeps them.
        let last = line[start..].iter().rposition(|byte| !is_blank(byte));
        let end = last.map_or(line.len(), |last| start + last + 1);
        let value = if is_quoted(&line[start..end]) { start + 1..end - 1 } else { start..end };
        Some(Self { name, kind, value })
    }

    fn shifted(self, by: usize) -> Self {
        let shift = |range: Range<usize>| range.start + by..range.end + by;
        Self { name: shift(self.name), kind: self.kind, value: shift(self.value) }
    }
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}

fn is_quoted(value: &[u8]) -> bool {
    matches!(value, [b'\'', .., b'\''])
}

/// An assignment with the help lines above it, as ranges of the file.
pub struct Item {
    pub help: Range<usize>,
    /// Without its line ending.
    pub line: Range<usize>,
    /// Where the next line starts.
    pub end: usize,
    pub assignment: Assignment,
}

/// The items of a file in order. It ends after the first error.
pub struct Items<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Items<'a> {
    pub fn of(text: &'a [u8]) -> Self {
        Self { text, at: 0 }
    }

    fn next_line(&mut self) -> Range<usize> {
        let start = self.at;
        let end = memchr(b'\n', &self.text[start..]).map_or(self.text.len(), |n| start + n);
        self.at = (end + 1).min(self.text.len());
        start..end - usize::from(self.text[start..end].ends_with(b"\r"))
    }

    fn error(&mut self, line: Range<usize>) -> anyhow::Error {
        self.at = self.text.len();
        let found: String =
            String::from_utf8_lossy(&self.text[line.clone()]).chars().take(60).collect();
        let number = line_at(self.text, line.start);
        if found.trim().is_empty() {
            anyhow!("line {number}: expected NAME:TYPE=VALUE after the help text above it")
        } else {
            anyhow!("line {number}: expected NAME:TYPE=VALUE, found {found:?}")
        }
    }
}

impl Iterator for Items<'_> {
    type Item = Result<Item>;

    fn next(&mut self) -> Option<Result<Item>> {
        let mut line = loop {
            if self.at >= self.text.len() {
                return None;
            }
            let line = self.next_line();
            match self.text[line.clone()].iter().position(|byte| !is_blank(byte)) {
                Some(indent) if self.text[line.start + indent] != b'#' => {
                    break line.start + indent..line.end;
                }
                _ => {}
            }
        };
        let start = line.start;
        while self.text[line.clone()].starts_with(b"//") {
            line = self.next_line();
        }
        Some(match Assignment::parse(&self.text[line.clone()]) {
            Some(assignment) => Ok(Item {
                help: start..line.start,
                assignment: assignment.shifted(line.start),
                line,
                end: self.at,
            }),
            None => Err(self.error(line)),
        })
    }
}

/// The text that a run of `//` lines stands for.
pub fn help_text(lines: &[u8]) -> Cow<'_, str> {
    let mut pieces = lines
        .split(|&byte| byte == b'\n')
        .filter_map(|line| line.strip_suffix(b"\r").unwrap_or(line).strip_prefix(b"//"));
    let first = pieces.next().unwrap_or_default();
    let mut pieces = pieces.peekable();
    if pieces.peek().is_none() && !first.starts_with(b"\\n") {
        return String::from_utf8_lossy(first);
    }
    let mut text = Vec::with_capacity(lines.len());
    for piece in std::iter::once(first).chain(pieces) {
        let after_break = piece.strip_prefix(b"\\n");
        text.extend(after_break.map(|_| b'\n'));
        text.extend(after_break.unwrap_or(piece));
    }
    String::from_utf8_lossy(&text).into_owned().into()
}

pub fn write_assignment(out: &mut Vec<u8>, name: &[u8], kind: Option<ValueType>, value: &[u8]) {
    let name_quote: &[u8] = if needs_quotes(name) { b"\"" } else { b"" };
    let value_quote: &[u8] = if value.last().is_some_and(is_blank) { b"'" } else { b"" };
    out.extend([name_quote, name, name_quote].concat());
    // Without a type, CMake would take a colon in a quoted name for the start of one.
    if let Some(kind) = kind.or(needs_quotes(name).then_some(ValueType::Uninitialized)) {
        out.extend([b":", kind.as_str().as_bytes()].concat());
    }
    out.extend([b"=", value_quote, value, value_quote].concat());
}

/// What follows `-D` to give an entry exactly this value.
pub fn definition_text(name: &str, kind: Option<ValueType>, value: &str) -> String {
    let mut text = Vec::new();
    write_assignment(&mut text, name.as_bytes(), kind, value.as_bytes());
    String::from_utf8_lossy(&text).into_owned()
}

fn needs_quotes(name: &[u8]) -> bool {
    name.contains(&b':') || name.starts_with(b"//")
}

/// Refuses an entry that CMake would read back as another.
pub fn check(name: &str, kind: ValueType, value: &str) -> Result<()> {
    if let Some(cause) = unstorable(name, value) {
        bail!(cause);
    }
    let line = definition_text(name, Some(kind), value);
    let read_back = Items::of(line.as_bytes()).next().and_then(Result::ok);
    let is_same = read_back.is_some_and(|item| line[item.assignment.name] == *name);
    ensure!(
        is_same && !name.is_empty() && !name.contains('\0'),
        "CMake cannot store an entry named {name:?}"
    );
    Ok(())
}
