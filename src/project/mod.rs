//! One opened project, and all that is done with it.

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
