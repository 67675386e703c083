//! Printing. Everything that holds users' text goes through here, and so cannot command a terminal.

use std::io::{self, BufWriter, Write};

use anyhow::Result;
use serde::Serialize;

use crate::text::{printable_json, printable_lines};

fn write_lines<S: AsRef<str>>(
    out: impl Write,
    texts: impl IntoIterator<Item = S>,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    for text in texts {
        printable_lines(text.as_ref()).try_for_each(|line| writeln!(out, "{}", line.trim_end()))?;
    }
    out.flush()
}

pub fn lines<S: AsRef<str>>(texts: impl IntoIterator<Item = S>) -> Result<()> {
    Ok(write_lines(io::stdout().lock(), texts)?)
}

/// To standard error. There is nowhere to report a failure to do so.
pub fn error_lines<S: AsRef<str>>(texts: impl IntoIterator<Item = S>) {
    let _ = write_lines(io::stderr().lock(), texts);
}

pub fn warn(message: &str) {
    error_lines([format!("cmtui: {message}")]);
}

pub fn json(value: &impl Serialize) -> Result<()> {
    let json = serde_json::to_string_pretty(value)?;
    Ok(writeln!(io::stdout().lock(), "{}", printable_json(&json))?)
}
