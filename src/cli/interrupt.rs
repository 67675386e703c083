//! Letting a signal cancel work, which then clears up after itself.

use std::sync::{Arc, OnceLock};

use anyhow::Result;

use crate::cmake::Cancel;
use crate::terminal::signals;

/// The error with which a command ends after this signal.
#[derive(Debug)]
pub struct Interrupted(pub u8);

impl std::fmt::Display for Interrupted {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "interrupted by signal {}", self.0)
    }
}

impl std::error::Error for Interrupted {}

/// What `work` gives, and the first signal that came meanwhile.
pub fn watching<T>(cancel: &Cancel, work: impl FnOnce() -> T) -> Result<(T, Option<u8>)> {
    let signal = Arc::new(OnceLock::new());
    let _watch = signals::on_termination({
        let (cancel, signal) = (cancel.clone(), signal.clone());
        move |number| {
            _ = signal.set(number);
            cancel.cancel();
        }
    })?;
    let outcome = work();
    Ok((outcome, signal.get().copied()))
}
