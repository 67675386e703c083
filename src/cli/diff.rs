//! `cmtui diff`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::json;

use super::{Status, json, output};
use crate::project::diff::{Difference, Side, differences};
use crate::text::printable;
use crate::wording::{listed, quoted};

/// How many of the options that explain a difference are named.
const NAMED: usize = 3;

pub(super) fn run(
    [a, b]: [&Path; 2],
    source: Option<&Path>,
    cmake: Option<PathBuf>,
    as_json: bool,
) -> Result<Status> {
    let all = differences(&Side::open(a, source, cmake.clone())?, &Side::open(b, source, cmake)?);
    if as_json {
        output::json(&json!({ "version": json::VERSION, "options": all }))?;
    } else if all.is_empty() {
        output::lines(["no differences"])?;
    } else {
        let mut lines = vec![format!("{} -> {}", a.display(), b.display())];
        for run in all.chunk_by(|a, b| a.follows.is_empty() == b.follows.is_empty()) {
            lines.push(if run[0].follows.is_empty() { "Choices" } else { "What follows" }.into());
            lines.extend(run.iter().map(line));
        }
        output::lines(lines.iter().map(|line| printable(line)))?;
    }
    Ok(if all.is_empty() { Status::Fine } else { Status::Refused })
}

fn line(Difference { name, a, b, follows }: &Difference) -> String {
    let [a, b] = [a, b].map(|value| value.as_deref().map_or("(not set)", quoted));
    let why = if follows.is_empty() {
        String::new()
    } else {
        format!("  [from {}]", listed(follows, NAMED))
    };
    format!("  {name}: {a} -> {b}{why}")
}
