//! One opened project, and all that is done with it. See docs/architecture.md for the rooms.
//!
//! The interface and the scriptable commands share this layer, so they cannot disagree.

pub mod configure;
pub mod diff;
pub mod export;
pub mod failure;
pub mod fixes;
pub mod invocation;
mod load;
pub mod lock;
pub mod probing;
pub mod stale;
mod store;
mod tree;
pub mod unmet;

pub use load::declared::translate_legacy_switches;
pub use load::{Depth, Loaded, News, load, resolve_fully};
pub use tree::{Machine, Project, Renewal, Trial};
