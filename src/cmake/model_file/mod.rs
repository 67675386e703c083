//! What the CMake module leaves in a build tree: the model file, and its own cache entries.
//!
//! The file holds the last run that completed and the failed runs since, each from its `run`
//! record. A later run overrides what it reached of an earlier one. docs/formats.md has the format.

mod places;
mod record;
mod runs;
mod state;

use std::mem;
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashSet;

use super::Cache;
use crate::files;
use crate::model::declared::Declaration;
use record::Record;
use runs::Runs;
pub use state::{forget_request, is_fresh, is_given_since, standing_request};

const PATH: &str = "_cmtui/model.jsonl";
const VERSION: u64 = 1;
const SIZE_LIMIT: u64 = 256 << 20;

/// What the model file says.
#[derive(Default)]
pub struct Recorded {
    pub declarations: Vec<Declaration>,
    /// The entries that the last run, which failed, did not come to.
    pub unreached: FxHashSet<String>,
    pub written_at: Option<SystemTime>,
}

/// The declarations of the project that `cache` belongs to. Empty if it does not use the module.
pub fn read(source_dir: &Path, build_dir: &Path, cache: &Cache) -> Result<Recorded> {
    // Without this entry, any file there describes a cache that has been deleted.
    if cache.get("_CMTUI_MODEL_FILE").is_none() {
        return Ok(Recorded::default());
    }
    let path = build_dir.join(PATH);
    let bytes = files::read(&path, SIZE_LIMIT)?.unwrap_or_default();
    let recorded_source = cache.value("CMAKE_HOME_DIRECTORY");
    let recorded_source = recorded_source.as_deref().map_or(source_dir, Path::new);
    let mut runs = parse(&String::from_utf8_lossy(&bytes), recorded_source)
        .with_context(|| format!("cannot read {}", path.display()))?;
    let unreached = mem::take(&mut runs.unreached);
    let written_at = files::modified(&path);
    Ok(Recorded { declarations: places::locate(runs, source_dir), unreached, written_at })
}

fn parse<'a>(text: &str, source_dir: &'a Path) -> Result<Runs<'a>> {
    let mut runs = Runs::new(source_dir);
    let mut version = None;
    let mut lines = text.trim_start_matches('\u{feff}').lines().zip(1..).peekable();
    while let Some((line, number)) = lines.next() {
        match serde_json::from_str(line) {
            Ok(Record::Run { version: stated, included_by }) => {
                version = Some(stated);
                runs.begin(included_by.as_deref());
            }
            _ if line.trim().is_empty() || version.is_some_and(|other| other != VERSION) => {}
            Ok(record) if version.is_some() => runs.add(record),
            Ok(_) => bail!("line {number} comes before any version; {REMEDY}"),
            // A run that was killed, or is still going, may end in half a record.
            Err(error) if error.is_eof() && lines.peek().is_none_or(|next| starts_run(next.0)) => {}
            Err(error) => bail!("line {number} is damaged ({error}); {REMEDY}"),
        }
    }
    ensure!(
        version.is_none_or(|stated| stated == VERSION),
        "it has version {}, and this cmtui reads version {VERSION}; {}",
        version.unwrap_or_default(),
        "update cmtui, or the project's module with `cmtui init --force`"
    );
    Ok(runs)
}

const REMEDY: &str = "delete the file, and the next configure writes it again";

fn starts_run(line: &str) -> bool {
    matches!(serde_json::from_str(line), Ok(Record::Run { .. }))
}

#[cfg(test)]
mod tests {
    use super::*;

    const RUN: &str = r#"{"record":"run","version":1}"#;

    fn option(name: &str, help: &str) -> String {
        format!(r#"{{"record":"option","arguments":["{name}","{help}"],"file":"/s/x.cmake"}}"#)
    }

    fn helps(lines: &[&str]) -> Result<Vec<String>> {
        let declarations = parse(&lines.join("\r\n"), Path::new("/s"))?.into_declarations();
        let helps = declarations.into_iter().filter_map(|declaration| match declaration {
            Declaration::Option(option) => Some(option.help.to_string()),
            _ => None,
        });
        Ok(helps.collect())
    }

    #[test]
    fn a_failed_run_overrides_only_what_it_reached() {
        let [a, b, new_a] = [option("A", "old a"), option("B", "old b"), option("A", "new a")];
        assert_eq!(helps(&[RUN, &a, &b, "", RUN, &new_a]).unwrap(), ["new a", "old b"]);
    }

    #[test]
    fn half_a_record_is_forgiven_only_at_the_end_of_a_run() {
        let (a, half) = (option("A", "a"), r#"{"record":"opt"#);
        assert_eq!(helps(&[RUN, &a, half, RUN, half]).unwrap(), ["a"]);
        let error = helps(&[RUN, half, &a]).unwrap_err().to_string();
        assert!(error.starts_with("line 2 is damaged"), "{error}");
    }

    #[test]
    fn a_newer_version_is_refused_and_unknown_records_are_not() {
        let newer = r#"{"record":"run","version":2}"#;
        let error = helps(&[RUN, newer, "anything"]).unwrap_err().to_string();
        assert!(error.starts_with("it has version 2, and this cmtui reads version 1"), "{error}");
        assert_eq!(
            helps(&[newer, "[]", RUN, r#"{"record":"x"}"#, &option("A", "a")]).unwrap(),
            ["a"]
        );
    }
}
