//! What a `cmake -C` script puts in the cache, found by reading it.

use std::path::Path;

use anyhow::{Result, bail};

use super::logic::Guard;
use super::state::cache;
use super::state::spending::Precision;
use super::tree::Lookup;
use super::walk::Walk;
use super::{Tree, on_large_stack};
use crate::model::{Model, Value, ValueType};

#[derive(Debug, Default)]
pub struct InitialCache {
    /// The entries that the script adds or changes, by name.
    pub entries: Vec<InitialEntry>,
    /// The entries whose values only a real run can tell: `ENV{NAME}` for a change to the
    /// environment, and `*` if that may be any.
    pub undecided: Vec<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct InitialEntry {
    pub name: String,
    pub kind: ValueType,
    pub value: Value,
    pub help: Value,
}

/// `cached` gives the entries that exist before the script, which only FORCE replaces.
pub fn initial_cache(
    script: &Path,
    source: &Path,
    build: &Path,
    cached: Lookup<(ValueType, String)>,
) -> Result<InitialCache> {
    let environment = |name: &str| std::env::var(name).ok();
    let tree = Tree { cache: Some(cached), ..Tree::unconfigured(source, build, &environment) };
    on_large_stack(|| {
        let model = Model::default();
        let mut walk = Walk::new(&tree, &model, Precision::FULL);
        walk.script(script)?;
        if let Some(skipped) = walk.findings.skipped.first() {
            bail!("cannot read {skipped}");
        }
        let mut initial = InitialCache::default();
        for (name, kind, help, value) in cache::written(&walk) {
            let cases = walk.values.concrete(value);
            let sure =
                cases.iter().find(|case| walk.values.logic.at_baseline(case.when) == Guard::ALWAYS);
            let defined = walk.is_defined(value);
            match (
                walk.values.logic.at_baseline(defined),
                sure.and_then(|case| walk.values.as_str(case.value)),
            ) {
                (Guard::NEVER, _) => {}
                (Guard::ALWAYS, Some(text))
                    if cached(&name).is_some_and(|(_, before)| before == text) => {}
                (Guard::ALWAYS, Some(text)) => {
                    initial.entries.push(InitialEntry { name, kind, value: text.into(), help })
                }
                _ => initial.undecided.push(name),
            }
        }
        let changed = walk.scopes().environment.keys().filter_map(|&name| walk.values.as_str(name));
        initial.undecided.extend(changed.map(|name| format!("ENV{{{name}}}")));
        initial.undecided.extend(walk.unread().has_run_projects_code().then(|| "*".to_owned()));
        Ok(initial)
    })?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_replaces_an_entry_only_by_force() {
        let dir = tempfile::tempdir().unwrap();
        let script = dir.path().join("initial.cmake");
        let text = r#"
            set(base /opt)
            foreach(name KEPT NEW)
              set(${name} "${base}/x" CACHE PATH "A path")
            endforeach()
            set(FORCED 2 CACHE STRING "" FORCE)
            set(HIDDEN 3 CACHE INTERNAL "")
            execute_process(COMMAND date OUTPUT_VARIABLE now)
            set(STAMP "${now}" CACHE STRING "")"#;
        std::fs::write(&script, text).unwrap();
        let cached = |name: &str| {
            matches!(name, "KEPT" | "FORCED").then(|| (ValueType::String, "1".to_owned()))
        };
        let initial = initial_cache(&script, dir.path(), dir.path(), &cached).unwrap();
        let entries: Vec<_> = initial
            .entries
            .iter()
            .map(|e| format!("{}:{}={}", e.name, e.kind.as_str(), e.value))
            .collect();
        assert_eq!(entries, ["FORCED:STRING=2", "HIDDEN:INTERNAL=3", "NEW:PATH=/opt/x"]);
        assert_eq!(initial.undecided, ["STAMP"]);
    }
}
