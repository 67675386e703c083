//! The errors and warnings in a configure's output.
//!
//! CMake prints each as a heading, an indented text and perhaps a call stack. Anything else in the
//! output is passed over, so parsing cannot fail.

mod kind;
#[cfg(test)]
mod tests;

use std::iter::Peekable;
use std::path::Path;

use crate::model::Location;
pub use kind::{Kind, SearchMode};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The line is 0 where CMake names only a file.
    pub location: Option<Location>,
    pub command: Option<String>,
    /// One line for each paragraph or indented line, without CMake's wrapping.
    pub message: String,
    /// The callers, the most recent first.
    pub call_stack: Vec<Frame>,
    pub kind: Kind,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frame {
    pub location: Location,
    pub command: Option<String>,
}

const CALL_STACK: &str = "Call Stack (most recent call first):";

/// The diagnostics in `output`, in order. Files under `source` are named relative to it.
pub fn parse(output: &str, source: &Path) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    let mut lines = output.lines().peekable();
    // Before version 3.27, only a status line says which modules pkg-config was asked for.
    let mut last_check = "";
    while let Some(line) = lines.next() {
        if line.starts_with("-- Checking for ") {
            last_check = line;
        }
        let Some((severity, place, same_line)) = heading(line) else { continue };
        let message = match same_line {
            "" => unwrap(indented(&mut lines)),
            first => unformatted(first, &mut lines),
        };
        let has_stack = lines.next_if_eq(&CALL_STACK).is_some();
        let callers =
            std::iter::from_fn(|| lines.next_if(|line| has_stack && line.starts_with("  ")));
        let call_stack = callers.map(|line| frame(line.trim(), source)).collect();
        let (location, command) =
            place.map(|place| frame(place, source)).map(|at| (at.location, at.command)).unzip();
        let kind = Kind::of(&message, last_check);
        let command = command.flatten();
        diagnostics.push(Diagnostic { severity, location, command, message, call_stack, kind });
    }
    diagnostics
}

/// The severity, the place and any text on the same line, as in `CMake Warning (dev) at f:1 (c):`.
fn heading(line: &str) -> Option<(Severity, Option<&str>, &str)> {
    let rest = line.strip_prefix("CMake ")?;
    let rest = ["Deprecation ", "Internal "]
        .iter()
        .find_map(|sort| rest.strip_prefix(sort))
        .unwrap_or(rest);
    let (severity, rest) = [("Error", Severity::Error), ("Warning", Severity::Warning)]
        .into_iter()
        .find_map(|(word, severity)| Some((severity, rest.strip_prefix(word)?)))?;
    let after_category = rest.strip_prefix(" (").and_then(|rest| rest.split_once(')'));
    let rest = after_category.map_or(rest, |(_, rest)| rest);
    match rest.strip_prefix(" at ").or(rest.strip_prefix(" in ")) {
        Some(place) => Some((severity, Some(place.trim_end().strip_suffix(':')?), "")),
        None => Some((severity, None, rest.strip_prefix(':')?.trim())),
    }
}

/// `file:line (command)`, of which only the file is always there.
fn frame(text: &str, source: &Path) -> Frame {
    let call = text.strip_suffix(')').and_then(|text| text.rsplit_once(" ("));
    let (place, command) = call.map_or((text, None), |(place, command)| (place, Some(command)));
    let numbered = place.rsplit_once(':').and_then(|(file, line)| Some((file, line.parse().ok()?)));
    let (file, line) = numbered.unwrap_or((place, 0));
    let file = [":EVAL", ":DEFERRED"]
        .iter()
        .find_map(|mark| file.split_once(mark))
        .map_or(file, |(file, _)| file);
    Frame {
        location: Location::new(source, Path::new(file), line),
        command: command.map(Into::into),
    }
}

/// The lines of a message, without their margin. Two empty lines end it.
fn indented<'a>(lines: &mut Peekable<impl Iterator<Item = &'a str>>) -> Vec<&'a str> {
    let mut body = Vec::new();
    while !body.ends_with(&["", ""])
        && let Some(line) = lines.next_if(|line| line.is_empty() || line.starts_with("  "))
    {
        body.push(line.get(2..).unwrap_or_default());
    }
    body
}

/// A message that starts on its heading's line has no margin, and no mark at its end.
fn unformatted<'a>(first: &'a str, lines: &mut Peekable<impl Iterator<Item = &'a str>>) -> String {
    let goes_on =
        |line: &&str| !line.is_empty() && !line.starts_with("-- ") && !line.starts_with("CMake ");
    let rest = std::iter::from_fn(|| lines.next_if(goes_on));
    std::iter::once(first).chain(rest).collect::<Vec<_>>().join("\n")
}

fn unwrap(body: Vec<&str>) -> String {
    let mut message = String::new();
    let mut in_paragraph = false;
    for line in body {
        let is_prose = !line.is_empty() && !line.starts_with(' ');
        if !line.trim().is_empty() {
            message.push(if is_prose && in_paragraph { ' ' } else { '\n' });
            // CMake puts a second space after each full stop.
            message +=
                &if is_prose { line.replace(".  ", ". ") } else { line.trim_end().to_owned() };
        }
        in_paragraph = is_prose;
    }
    message.trim_start_matches('\n').to_owned()
}
