//! What the cache's entries were made from, as far as the rules do not say.
//!
//! A search or a check runs once and its result is kept, so that result is only as good as the
//! variables that steered it. Those are held as terms that any resolution can spell out.

use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use super::influence::{Term, TermId};
use super::probe::Kind;
use super::{Location, OptionId, Value};

#[derive(Debug, Default)]
pub struct Provenance {
    /// Each comes after its parts.
    pub terms: Vec<Term>,
    /// In the order of the calls.
    pub results: Vec<Steered>,
    /// The `CMAKE_*_FLAGS` entries to which a toolchain file gives initial flags.
    pub initial_flags: Vec<(Value, TermId, Location)>,
    /// Where the project itself names a toolchain file.
    pub toolchain_named_at: Option<Location>,
    /// The options that a condition tests before they are declared, and where.
    pub tested_early: Vec<(OptionId, Location)>,
    /// The cache's entries that no code which the walk read, or passed over, can make, each
    /// with whether the project still reads it.
    pub orphans: FxHashMap<OptionId, bool>,
    /// The rules are exact only for the saved and the edited value of these.
    pub frozen: FxHashSet<OptionId>,
    /// Those of them that the walk was given an edit for. Taking one out would look like that edit.
    pub frozen_edits: FxHashSet<OptionId>,
    /// The walk took an edit as made, so that the rules do not tell what the saved values give.
    pub has_left_baseline: bool,
    /// The options whose default is a value that the project forces on an empty entry, with what
    /// the entry holds where it does not.
    pub unforced: FxHashMap<OptionId, Option<Value>>,
    pub newest_listfile: Option<SystemTime>,
}

/// A call of a search or a check.
#[derive(Debug, Clone)]
pub struct Steered {
    /// The entry that holds the result, or for `find_package()` the package.
    pub subject: Value,
    pub kind: Kind,
    pub when: TermId,
    /// By the variable's name, with `ENV{NAME}` for one of the environment.
    pub settings: Vec<(Value, TermId)>,
    pub location: Location,
}

impl Steered {
    /// Stands among the settings for the command's own arguments.
    pub const ARGUMENTS: &str = "its arguments";
}
