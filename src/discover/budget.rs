//! The limits at which discovery gives up. docs/discovery.md states them.

use std::time::Duration;

pub const COMMANDS: usize = 3_000_000;
pub const ROUNDS_OF_A_LOOP: usize = 20_000;
/// Of a `while` whose condition depends on an option or a doubt.
pub const OPEN_ROUNDS_OF_A_LOOP: usize = 40;
/// Calls, includes, directories and blocks together.
pub const NESTING: usize = 1000;
/// Of a function that calls itself under ever more conditions.
pub const OPEN_RECURSION: usize = 6;
pub const MEMORY: usize = 400 << 20;
pub const LOGIC_STEPS: usize = 8_000_000;
pub const LOGIC_STEPS_OF_A_LOOP_OR_CALL: usize = 400_000;
/// Of a loop that has so far declared, overridden and rejected nothing.
pub const LOGIC_STEPS_OF_AN_IDLE_LOOP: usize = 30_000;
/// A text entry that is put to this many tests may be why a loop or a call costs too much.
pub const TESTS_OF_A_COSTLY_ENTRY: usize = 30;
pub const HELD_ENTRIES: usize = 6;
pub const TIME: Duration = Duration::from_secs(30);
pub const FILE_SIZE: u64 = 16 << 20;
pub const DIRECTORY_ENTRIES: usize = 500_000;
/// Reserved, not used: the deepest nesting and the deepest value together must fit.
pub const STACK: usize = 256 << 20;
