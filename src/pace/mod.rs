//! How this process spends the machine: its memory pages, and the processor while the user types.

pub mod heap;
pub mod lull;
