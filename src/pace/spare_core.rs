//! Work for a second core, where there is one.

use std::sync::LazyLock;
use std::thread;

/// Whether a second thread can do anything while this one works.
pub fn exists() -> bool {
    static HAS_ONE: LazyLock<bool> =
        LazyLock::new(|| thread::available_parallelism().is_ok_and(|cores| cores.get() > 1));
    *HAS_ONE
}

/// Starts work whose result is kept for whoever asks, who would otherwise do it then.
pub fn start(work: impl FnOnce() + Send + 'static) {
    if exists() {
        _ = thread::Builder::new().spawn(work);
    }
}
