//! Every limit at which discovery does less than follow all values of all options.
//!
//! It has three ways to do less, from the least loss to the most. `state::spending` decides when,
//! and docs/contributing/discovery.md says what each was measured to save.
//!
//! | way | the walk | what is lost |
//! |---|---|---|
//! | [`abbreviate`] | puts one atom in the place of a large guard | it follows some infeasible paths |
//! | [`freeze`] | follows only the present values of the options | another edit needs a new walk |
//! | [`skip`] | does not run some code | what that code may set is unknown |
//!
//! A *step* is one node of one AND of two guards. Steps do not depend on the machine.

use std::sync::LazyLock;

/// A limit on steps or commands, as it applies. Tests divide them all by `CMTUI_BUDGET_DIVISOR`, so
/// that a small project meets them as a large one would.
pub fn scaled(limit: usize) -> usize {
    static DIVISOR: LazyLock<usize> = LazyLock::new(|| {
        std::env::var("CMTUI_BUDGET_DIVISOR").ok().and_then(|text| text.parse().ok()).unwrap_or(1)
    });
    limit / DIVISOR.max(1)
}

pub mod abbreviate {
    /// Of a guard that is stored.
    pub const NODES: usize = 60;
    /// Of one AND.
    pub const STEPS: usize = 400;
}

pub mod freeze {
    /// Of the whole walk.
    pub const STEPS: usize = 400_000;
    pub const MEMORY: usize = 40 << 20;
    /// How many times those two a thorough walk gets.
    pub const THOROUGH: usize = 8;
    pub const STEPS_OF_A_LOOP_OR_CALL: usize = 60_000;
    /// Of a loop that has so far declared, overridden and rejected nothing.
    pub const STEPS_OF_AN_IDLE_LOOP: usize = 5_000;
    /// Of a `while` whose condition depends on an option.
    pub const ROUNDS: usize = 20;
    /// Of a function that calls itself under ever more conditions.
    pub const RECURSION: usize = 6;
    /// Of one value, and the steps that combining the cases of several may take.
    pub const CASES: usize = 40;
    pub const STEPS_OF_COMBINING: usize = 1500;
    /// Items that may or may not be there: of a list whose length is asked, or of a command's
    /// leading arguments.
    pub const OPTIONAL_ITEMS: usize = 16;
    /// The latest edits, for which both the saved and the edited value are followed.
    pub const EDITS: usize = 4;
    /// Of a loop or a call. Past it, the walk starts again and follows the edited values alone.
    pub const STEPS_WITH_BOTH_VALUES: usize = 200_000;
}

pub mod skip {
    use std::time::Duration;

    pub const ROUNDS_OF_A_LOOP: usize = 20_000;
    pub const STEPS_OF_A_LOOP_OR_CALL: usize = 2_000_000;
    /// Of an idle loop since it was frozen. Such steps go on unknowns, which freezing does not
    /// help.
    pub const STEPS_OF_A_FROZEN_LOOP: usize = 10_000;
    /// Of a `while`, a loop that only counts, a recursion, or the idle loops in one call, where
    /// going on depends on unknowns.
    pub const UNKNOWN_ROUNDS: usize = 2;

    /// Where unread code may have set more variables than this, and the walk passes one of the two
    /// limits below, it starts again and takes that code to set nothing.
    pub const UNREAD_VARIABLES: usize = 200;
    pub const STEPS_WITH_UNREAD_CODE: usize = 3_000_000;
    pub const MEMORY_WITH_UNREAD_CODE: usize = 96 << 20;

    /// Past any of these, the rest of the project is skipped.
    pub const COMMANDS: usize = 20_000_000;
    pub const STEPS: usize = 30_000_000;
    pub const MEMORY: usize = 512 << 20;
    pub const TIME: Duration = Duration::from_secs(30);
    /// Calls, includes, directories and blocks together.
    pub const NESTING: usize = 1000;
}

/// The most that the walk keeps or reads of one thing. Anything larger is unknown.
pub mod size {
    pub const FILE: u64 = 16 << 20;
    pub const TEXT: usize = 4 << 20;
    pub const ITEMS: usize = 20_000;
    /// Of the expression that a value is.
    pub const DEPTH: u16 = 1500;
    /// The unknown parts of one text.
    pub const PARTS: usize = 200;
    pub const MATCHES: usize = 10_000;
    /// Of all globs together.
    pub const DIRECTORY_ENTRIES: usize = 500_000;
    /// The files that a package or an `include()` of a partly known name may stand for.
    pub const UNREAD_FILES: usize = 60;
}

/// Of the work after the walk. Past them, no plugin is shown, or a need is known to be required
/// only if its search says so.
pub const NODES_FOR_PLUGINS: usize = 1_000_000;
pub const CONDITIONS_FOR_NEEDS: usize = 300_000;
