//! Threads: the walk's large stack, a spare core, and pauses in the user's typing.

pub mod pause;
pub mod spare_core;
pub mod walk_thread;
