//! The build that the project describes: its targets, their sources and links, tests, export sets
//! and properties. It is followed as far as CMake can fail over it, or a condition can read it.

pub mod commands;
mod dependencies;
mod exports;
mod expressions;
mod handed_over;
pub mod install;
pub mod links;
pub mod properties;
mod standards;
mod targets;
pub mod testing;
mod verify;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::DirectoryId;
use super::logic::Guard;
use super::symbolic::Val;
pub use targets::Targets;
pub use verify::verify;

#[derive(Default)]
pub struct Build {
    pub targets: Targets,
    dependencies: Vec<dependencies::Dependency>,
    exports: install::Exports,
    properties: properties::Properties,
    /// Where each test is added.
    tests: FxHashMap<(DirectoryId, Val), Guard>,
    generated: Generated,
    pub handed_over: handed_over::HandedOver,
}

/// Files that the build itself makes, and that may be sources although they are not there yet.
#[derive(Default)]
struct Generated {
    /// Without their directories.
    names: FxHashSet<Rc<str>>,
    has_unknown: bool,
}
