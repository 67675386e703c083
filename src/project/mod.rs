//! One opened project.

pub mod invocation;
