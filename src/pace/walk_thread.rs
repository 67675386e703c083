//! A thread with the stack that a walk needs.

#![allow(
    clippy::missing_const_for_thread_local,
    reason = "they are const; for Windows, clippy misses that"
)]

use std::cell::Cell;
use std::panic::resume_unwind;
use std::thread;

/// Reserved, not used: the deepest nesting and the deepest value together must fit.
const STACK: usize = 256 << 20;

thread_local! {
    static IS_INSIDE: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` on such a thread, unless this is one or none can be started.
pub fn enter<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let mut work = Some(work);
    let moved = thread::scope(|scope| {
        let run = || {
            IS_INSIDE.set(true);
            work.take().map(|work| work())
        };
        let builder = thread::Builder::new().name("discovery".into()).stack_size(STACK);
        let worker = (!is_inside()).then(|| builder.spawn_scoped(scope, run).ok())??;
        worker.join().unwrap_or_else(|panic| resume_unwind(panic))
    });
    moved.or_else(|| work.map(|work| work())).expect("the work is run in one place")
}

pub fn is_inside() -> bool {
    IS_INSIDE.get()
}
