//! End-to-end tests: the real binary, real CMake and a real pseudo-terminal.

mod clarity;
mod configure;
mod discovery;
mod effects;
mod features;
mod files;
mod fixes;
mod interface;
mod layers;
mod module;
#[cfg(unix)]
mod probes;
mod sharing;
mod stale;
mod support;
