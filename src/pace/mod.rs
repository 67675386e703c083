//! Threads: the walk's large stack, and pauses in the user's typing.

pub mod pause;

pub mod walk_thread;
