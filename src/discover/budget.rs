//! The limits at which discovery pins options, and those at which it gives up. docs/discovery.md
//! states them.

use std::sync::LazyLock;
use std::time::Duration;

/// A limit on steps or commands, as it applies. Tests divide them all by `CMTUI_BUDGET_DIVISOR`, so
/// that a small project is pinned or given up as a large one would be.
pub fn scaled(limit: usize) -> usize {
    static DIVISOR: LazyLock<usize> = LazyLock::new(|| {
        std::env::var("CMTUI_BUDGET_DIVISOR").ok().and_then(|text| text.parse().ok()).unwrap_or(1)
    });
    limit / DIVISOR.max(1)
}

/// Past these, the rest of a loop or a call, or of the walk, follows the present values only.
pub mod open {
    /// How many times the whole walk's steps and memory a thorough walk gets.
    pub const THOROUGH: usize = 8;
    pub const STEPS: usize = 400_000;
    pub const STEPS_OF_A_LOOP_OR_CALL: usize = 60_000;
    /// Of a loop that has so far declared, overridden and rejected nothing.
    pub const STEPS_OF_AN_IDLE_LOOP: usize = 5_000;
    pub const MEMORY: usize = 40 << 20;
    /// Of a `while` whose condition depends on an option or a doubt.
    pub const ROUNDS: usize = 20;
    /// Of a function that calls itself under ever more conditions.
    pub const RECURSION: usize = 6;
    /// The latest edits, which pinning keeps apart from the saved values.
    pub const EDITS: usize = 4;
    /// Of a loop or a call. Past it, the walk starts again with those edits taken as made.
    pub const STEPS_WITH_EDITS_APART: usize = 200_000;
}

/// Past these, the walk starts again and sets aside the unread code that may set any variable.
pub mod in_doubt {
    pub const STEPS: usize = 3_000_000;
    pub const MEMORY: usize = 96 << 20;
    /// With fewer variables in doubt for it, that code is not to blame.
    pub const VARIABLES: usize = 200;
}

/// Past both of these since it was pinned, an idle loop is cut short, if that loses no rule.
pub mod once_pinned {
    pub const STEPS: usize = 2_000;
    pub const UNKNOWNS: usize = 20;
}

/// Past these, no more listfiles are read before the walk gets to them.
pub mod ahead {
    pub const BYTES: u64 = 2 << 20;
    pub const DIRECTORY_ENTRIES: usize = 10_000;
    pub const NESTING: usize = 20;
    pub const STACK: usize = 32 << 20;
}

/// Below it, freeing the parsed files and the variables is put off.
pub const MEMORY_OF_A_SHORT_WALK: usize = 16 << 20;

pub const COMMANDS: usize = 20_000_000;
pub const ROUNDS_OF_A_LOOP: usize = 20_000;
/// Calls, includes, directories and blocks together.
pub const NESTING: usize = 1000;
pub const MEMORY: usize = 400 << 20;
pub const STEPS: usize = 30_000_000;
/// Of the nodes that are visited to tell which options switch plugins. Beyond it, none is shown.
pub const STEPS_FOR_PLUGINS: usize = 1_000_000;
pub const STEPS_OF_A_LOOP_OR_CALL: usize = 2_000_000;
pub const STEPS_OF_AN_IDLE_LOOP: usize = 15_000;
/// In one outermost loop or call, of the loops that only move variables about.
pub const ROUNDS_FOR_UNKNOWN_ITEMS: usize = 2;
pub const TIME: Duration = Duration::from_secs(30);
pub const FILE_SIZE: u64 = 16 << 20;
pub const DIRECTORY_ENTRIES: usize = 500_000;
