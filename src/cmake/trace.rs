//! Boiling CMake's JSON trace down to the way that each condition went.
//!
//! The trace is asked for unexpanded, so that no value, and no secret of the environment, is in it.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, BufRead};
use std::path::Path;

use serde::Deserialize;

use crate::model::facts::{CallChain, Facts, Next};

/// The arguments that make CMake write its trace to `file`, and leave its other output alone.
pub fn arguments(file: &Path) -> Vec<OsString> {
    let mut redirect = OsString::from("--trace-redirect=");
    redirect.push(file);
    vec!["--trace-format=json-v1".into(), redirect]
}

/// A line of CMake's output without its notice of the trace, which a user never asked for. The
/// notice can end up behind other output. `None` if the line was nothing else.
pub fn without_notice(mut line: String, file: &Path) -> Option<String> {
    let Some((before, named)) = line.split_once("Trace will be written to ") else {
        return Some(line);
    };
    if Path::new(named).file_name() == file.file_name() {
        line.truncate(before.len());
    }
    Some(line).filter(|line| !line.is_empty())
}

#[derive(Deserialize)]
struct Event<'a> {
    #[serde(borrow)]
    file: Cow<'a, str>,
    line: u32,
    #[serde(borrow)]
    cmd: Cow<'a, str>,
    /// Older versions of CMake lack it. Conditions that go both ways are then of no use.
    global_frame: Option<u32>,
}

/// For each condition of a file and each call chain, the next line, or `None` if it varied.
type Seen = BTreeMap<u32, BTreeMap<CallChain, Option<u32>>>;

/// Reads a trace a line at a time. Only files that `is_wanted` accepts are kept, and lines that
/// are no events, such as one cut short by a cancel, are passed over.
pub fn digest(mut trace: impl BufRead, is_wanted: impl Fn(&str) -> bool) -> io::Result<Facts> {
    let mut files: BTreeMap<String, Seen> = BTreeMap::new();
    // The latest command at each depth, as its depth and the chain of calls that it would make.
    let mut stack: Vec<(u32, CallChain)> = Vec::new();
    let mut file = String::new();
    let mut condition: Option<(u32, CallChain)> = None;
    let mut bytes = Vec::new();
    while trace.read_until(b'\n', &mut bytes)? > 0 {
        if let Ok(event) = serde_json::from_slice::<Event>(&bytes) {
            let same_file = event.file == file;
            if let (Some((line, chain)), Some(seen)) = (condition.take(), files.get_mut(&file)) {
                let next = Some(if same_file { event.line } else { 0 });
                let known = seen.entry(line).or_default().entry(chain).or_insert(next);
                *known = next.filter(|_| *known == next);
            }
            if !same_file {
                file = event.file.into_owned();
                if is_wanted(&file) {
                    files.entry(file.clone()).or_default();
                }
            }
            let is = |name: &str| event.cmd.eq_ignore_ascii_case(name);
            // The depth of these two is not reliable in every version. They follow their `if`.
            if let Some(depth) = event.global_frame.filter(|_| !is("elseif") && !is("else")) {
                stack.truncate(stack.partition_point(|&(outer, _)| outer < depth));
                let chain = stack.last().map(|&(_, chain)| chain).unwrap_or_default();
                stack.push((depth, chain.through(event.line)));
            }
            if is("if") || is("elseif") {
                let caller = stack.iter().nth_back(1).map(|&(_, chain)| chain);
                condition = Some((event.line, caller.unwrap_or_default()));
            }
        }
        bytes.clear();
    }
    let files = files.into_iter().map(|(file, seen)| {
        (file, seen.into_iter().map(|(line, chains)| (line, summarise(chains))).collect())
    });
    Ok(Facts { files: files.collect() })
}

fn summarise(chains: BTreeMap<CallChain, Option<u32>>) -> Next {
    let first = chains.values().next().copied().flatten();
    match first.filter(|_| chains.values().all(|&next| next == first)) {
        Some(line) => Next::Always(line),
        None => Next::ByChain(
            chains.into_iter().filter_map(|(chain, next)| Some((chain, next?))).collect(),
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn facts(events: &[(&str, u32, &str, u32)]) -> Facts {
        let lines = events.iter().map(|(file, line, cmd, depth)| {
            format!(r#"{{"args":[],"cmd":"{cmd}","file":"{file}","global_frame":{depth},"line":{line}}}"#)
        });
        let text =
            format!("{{\"version\":{{}}}}\n{}\n{{\"cut", lines.collect::<Vec<_>>().join("\n"));
        digest(text.as_bytes(), |file| file != "theirs").unwrap()
    }

    #[test]
    fn a_condition_in_a_function_is_told_apart_by_its_callers() {
        let facts = facts(&[
            ("a", 10, "f", 1),
            ("a", 2, "IF", 2),
            ("a", 3, "set", 2),
            ("a", 11, "f", 1),
            ("a", 2, "IF", 2),
            ("a", 12, "if", 1),
            ("theirs", 1, "if", 2),
        ]);
        let from = |line| facts.files["a"][&2].in_chain(CallChain::default().through(line));
        assert_eq!([from(10), from(11), from(12)], [Some(3), Some(12), None]);
        assert_eq!(facts.files["a"][&12], Next::Always(0));
        assert_eq!(facts.files.len(), 1);
    }

    #[test]
    fn a_condition_that_varies_in_a_loop_says_nothing() {
        let facts =
            facts(&[("a", 2, "if", 1), ("a", 3, "set", 1), ("a", 2, "if", 1), ("a", 6, "set", 1)]);
        assert_eq!(facts.files["a"][&2].in_chain(CallChain::default()), None);
    }
}
