//! Discovery: options and rules from a project's own CMake files, without running them.
//!
//! `walk` runs the listfiles once with options left open, and `emit` turns what it finds into
//! rules. Nothing here starts a process or writes a file. docs/contributing/discovery.md has a map
//! of the modules, and the few terms that they use.

mod budget;
mod build;
mod coverage;
mod data;
mod emit;
mod findings;
mod language;
mod logic;
mod reach;
mod script;
mod state;
mod symbolic;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tree;
mod walk;
mod world;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::SystemTime;

use anyhow::{Result, anyhow, ensure};
use rustc_hash::FxHashSet;

use crate::files;
use crate::model::declared::Declaration;
use crate::model::{Location, Model, Requests};
use crate::pace::walk_thread;
use coverage::Coverage;
pub use reach::Reach;
pub use script::initial_cache;
pub use tree::Tree;

#[derive(Debug, Default)]
pub struct Discovery {
    /// One line for each place where the walk gave up.
    pub skipped: Vec<String>,
    pub reach: Reach,
    /// The calls of cmtui's CMake module, and the entries of those with an unknown argument.
    pub module_calls: Vec<Declaration>,
    pub guessed: FxHashSet<String>,
    /// When the last of the project's listfiles that were read was changed.
    pub newest_listfile: Option<SystemTime>,
    listfiles: Vec<(PathBuf, Option<SystemTime>)>,
    /// A configure succeeded with the cache and the listfiles as they are now.
    pub saved_values_configure: bool,
    /// Where CMake 4 refuses a project's minimum version.
    pub old_minimums: Vec<Location>,
    /// CMake's own directory, with its modules and its manual.
    pub cmake_root: Option<PathBuf>,
    /// From some point on, it followed the present values only.
    pub froze_the_rest: bool,
    coverage: Coverage,
}

impl Discovery {
    /// False if these edits call for discovery to be run again.
    pub fn holds_for(&self, edits: &Requests) -> bool {
        self.coverage.agree_with(edits)
    }

    /// The files that it has read or missed.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.listfiles.iter().map(|(file, _)| file)
    }

    /// Counts one more file among those that it has read.
    pub fn watch(&mut self, file: PathBuf) {
        let modified = files::modified(&file);
        self.listfiles.push((file, modified));
    }

    /// The listfiles that it read or missed which have changed, gone or appeared since, with their
    /// times now. It looks at each.
    pub fn changed_files(&self) -> Vec<(PathBuf, Option<SystemTime>)> {
        let now = self.listfiles.iter().map(|(file, then)| (file, files::modified(file), then));
        now.filter(|(_, now, then)| now != *then)
            .map(|(file, now, _)| (file.clone(), now))
            .collect()
    }
}

/// Adds to `model`, which already has the cache's entries. If that fails, it stays as it was.
pub fn discover(tree: &Tree, model: &mut Model) -> Discovery {
    let extended = on_large_stack(|| {
        let (values, findings, uses) = walk::project(tree, model);
        let mut extended = model.clone();
        let discovery = emit::emit(values, (&findings, &uses), tree, &mut extended);
        extended.remarks.extend_from_slice(&findings.remarks);
        (extended, discovery)
    });
    match extended {
        Ok((extended, discovery)) => {
            *model = extended;
            discovery
        }
        Err(error) => Discovery {
            skipped: vec![format!("the project's rules: {error:#}")],
            ..Discovery::default()
        },
    }
}

fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    walk_thread::enter(|| {
        ensure!(walk_thread::is_inside(), "cannot start a thread");
        catch_unwind(AssertUnwindSafe(work)).map_err(|_| anyhow!("discovery stopped unexpectedly"))
    })
}
