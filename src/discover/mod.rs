//! Discovery: options and rules from a project's own CMake files, without running them.
//!
//! `syntax` parses listfiles. `walk` runs them once with options left open, on the values of
//! `symbolic` and the conditions of `logic`, and `emit` turns what it finds into rules. Nothing
//! here starts a process or writes a file. Of the user's edits only text plays a part: see `premise`.

mod budget;
mod emit;
mod findings;
mod logic;
mod premise;
mod reach;
mod script;
mod symbolic;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod tree;
mod walk;

use std::rc::Rc;
use std::thread;

use anyhow::{Context, Result, anyhow};

use crate::model::{Model, Requests};
use premise::Premise;
pub use reach::Reach;
pub use script::initial_cache;
pub use tree::Tree;

#[derive(Debug, Default)]
pub struct Discovery {
    /// One line for each place where the walk gave up.
    pub skipped: Vec<String>,
    pub reach: Reach,
    premises: Vec<Premise>,
}

impl Discovery {
    /// False if these edits call for discovery to be run again.
    pub fn holds_for(&self, edits: &Requests) -> bool {
        self.premises.iter().all(|premise| premise.agrees_with(edits))
    }
}

/// Adds to `model`, which already has the cache's entries. If that fails, it stays as it was.
pub fn discover(tree: &Tree, model: &mut Model) -> Discovery {
    let extended = on_large_stack(|| {
        let mut held: Vec<Rc<str>> = Vec::new();
        loop {
            let tree = if held.iter().any(|name| tree.edit(name).is_some()) {
                tree.untried()
            } else {
                *tree
            };
            // The parsed files and the variables are freed before the model is copied.
            let (values, findings) = {
                let mut walk = walk::Walk::new(&tree, model, &held);
                walk.project();
                (walk.values, walk.findings)
            };
            if let Some(name) = findings.to_hold {
                held.push(name);
                continue;
            }
            let mut extended = model.clone();
            let discovery = emit::emit(values, &findings, &tree, &mut extended);
            break (extended, discovery);
        }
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
    thread::scope(|scope| {
        let builder = thread::Builder::new().name("discovery".into()).stack_size(budget::STACK);
        let worker = builder.spawn_scoped(scope, work).context("cannot start a thread")?;
        worker.join().map_err(|_| anyhow!("discovery stopped unexpectedly"))
    })
}
