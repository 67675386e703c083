//! How this process spends the machine: its memory pages, and the processor while the user types.

mod heap;
pub mod lull;
pub mod spare_core;
pub mod walk_thread;
