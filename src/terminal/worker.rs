//! Running jobs, the slow ones on threads of their own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Sender;

use anyhow::anyhow;

use super::Message;
use crate::app::Event;
use crate::app::jobs::{Answer, Job};

/// As much as the main thread usually has, so that a job works alike here and in a script.
pub const STACK: usize = 8 << 20;

/// Lowers the priority of this thread and of all that it starts. Only on Linux is it a thread's
/// own.
fn give_way_to_keys() {
    #[cfg(target_os = "linux")]
    // SAFETY: it takes no pointer, and a failure only leaves the priority as it was.
    unsafe {
        libc::nice(8);
    }
}

/// The answer of a quick job. A slow one's comes over the channel.
pub(super) fn start(job: Job, sender: &Sender<Message>) -> Option<Answer> {
    if !job.is_slow() {
        return Some(job.run(&|_| {}));
    }
    let (on_panic, on_no_thread, sender) = (job.fallback(), job.fallback(), sender.clone());
    let lane = job.lane();
    let spawned = std::thread::Builder::new().stack_size(STACK).spawn(move || {
        if !matches!(job, Job::Configure(..)) {
            give_way_to_keys();
        }
        let post = |event| drop(sender.send(Message::App(event)));
        let answer = catch_unwind(AssertUnwindSafe(|| job.run(&post)));
        let answer = answer.unwrap_or_else(|panic| {
            let message = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            on_panic(anyhow!("this is a bug in cmtui: {}", message.unwrap_or("a worker panicked")))
        });
        post(Event::Answer(lane, Box::new(answer)));
    });
    spawned.err().map(|error| on_no_thread(error.into()))
}
