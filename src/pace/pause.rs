//! Pauses in the user's input. Work that nobody is waiting for is done in those.
//!
//! A low priority does not keep such work from delaying a key: the system lets it finish its turn.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Longer than the time between the repeats of a key that is held down.
const PAUSE: Duration = Duration::from_millis(60);

static LAST_INPUT: Mutex<Option<Instant>> = Mutex::new(None);

pub fn note_input() {
    *LAST_INPUT.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
}

/// Zero during a pause.
pub fn time_until() -> Duration {
    let last = *LAST_INPUT.lock().unwrap_or_else(PoisonError::into_inner);
    last.map_or(Duration::ZERO, |at| PAUSE.saturating_sub(at.elapsed()))
}

pub fn wait() {
    while let Some(rest) = Some(time_until()).filter(|rest| !rest.is_zero()) {
        std::thread::sleep(rest);
    }
}
