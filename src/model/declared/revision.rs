//! Going by the listfiles, where they have changed since a configure recorded their declarations.
//!
//! What only a configure can know is kept while it still applies: a VALIDATE failure while the code
//! is the same, and what became of a plugin. Whether a requirement comes too late is not kept.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Declaration;

/// The `recorded` declarations for which `is_current` holds, and for all else those that were
/// `found` in the listfiles. `is_trusted` says that a record is better than what was found, as
/// where the listfiles alone do not tell all of its arguments.
pub fn revise(
    recorded: &[Declaration],
    found: &[Declaration],
    is_current: impl Fn(&Declaration) -> bool,
    is_trusted: impl Fn(&Declaration) -> bool,
) -> Vec<Declaration> {
    let mut revised: Vec<Declaration> =
        recorded.iter().filter(|r| is_current(r)).cloned().collect();
    let has_calls = revised.iter().any(|kept| matches!(kept, Declaration::PolicyCall(_)));
    let mut seen: FxHashSet<String> = revised.iter().filter_map(Declaration::entry).collect();
    let records: FxHashMap<String, &Declaration> =
        recorded.iter().filter_map(|record| Some((record.entry()?, record))).collect();
    for declaration in found {
        match declaration.entry() {
            None if has_calls => {}
            None => revised.push(declaration.clone()),
            Some(entry) if seen.contains(&entry) => {}
            Some(entry) => {
                revised.push(match records.get(&entry) {
                    Some(&record) if is_trusted(record) => record.clone(),
                    Some(record) => with_findings(declaration.clone(), record),
                    None => declaration.clone(),
                });
                seen.insert(entry);
            }
        }
    }
    revised
}

fn with_findings(mut found: Declaration, record: &Declaration) -> Declaration {
    match (&mut found, record) {
        (Declaration::Option(option), Declaration::Option(record))
            if option.validate == record.validate =>
        {
            option.failure = record.failure.clone();
        }
        (Declaration::Plugin(plugin), Declaration::Plugin(record)) => {
            (plugin.searched, plugin.removal) = (record.searched, record.removal.clone());
        }
        _ => {}
    }
    found
}
