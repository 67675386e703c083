//! Memory in large pages, where the system gives those only on request.
//!
//! A walk touches tens of megabytes once. In small pages, a third of its time goes on page faults.

pub use platform::Reserve;

#[cfg(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64"))]
mod platform {
    use std::sync::Once;
    use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
    use std::time::Duration;

    const LARGE_PAGE: usize = 2 << 20;
    /// Just under the most that glibc will take from a heap, and not map by itself.
    const BLOCK: usize = 30 << 20;

    /// About 60 MiB of this thread's heap. A page costs nothing until it is used.
    pub struct Reserve {
        /// What lies before the first large page is kept out of use.
        _filler: Vec<u8>,
        /// Dropping it ends the fetching.
        _is_held: Sender<()>,
    }

    fn advise(page: usize, length: usize, advice: i32) {
        // SAFETY: neither advice that is given here changes any content, wherever it falls.
        unsafe { libc::madvise(std::ptr::without_provenance_mut(page), length, advice) };
    }

    impl Reserve {
        pub fn new() -> Self {
            // SAFETY: it takes no pointer.
            let set = |parameter, bytes: usize| unsafe { libc::mallopt(parameter, bytes as i32) };
            set(libc::M_TRIM_THRESHOLD, 3 * BLOCK);
            set(libc::M_MMAP_THRESHOLD, BLOCK + LARGE_PAGE / 2);
            let (mut blocks, mut pages) = ([Vec::<u8>::new(), Vec::new()], Vec::with_capacity(32));
            for block in &mut blocks {
                if block.try_reserve_exact(BLOCK).is_ok() {
                    let start = block.as_ptr().expose_provenance().next_multiple_of(LARGE_PAGE);
                    advise(start, BLOCK - LARGE_PAGE, libc::MADV_HUGEPAGE);
                    pages.extend((start..start + BLOCK - LARGE_PAGE).step_by(LARGE_PAGE));
                }
            }
            // Past these, a large vector is best mapped by itself, so that it grows in place. Any
            // change to the mappings waits for the page that is being fetched, so they are few.
            set(libc::M_MMAP_THRESHOLD, 4 * LARGE_PAGE);
            set(libc::M_TOP_PAD, 2 * LARGE_PAGE);
            let [mut filler, _] = blocks;
            filler.shrink_to(filler.as_ptr().addr().wrapping_neg() % LARGE_PAGE);
            Self { _filler: filler, _is_held: Self::fetch_ahead(pages) }
        }

        /// Has another thread fetch the pages, at the pace at which a walk fills them. A virtual
        /// machine can take milliseconds over each. Later walks find them there.
        fn fetch_ahead(pages: Vec<usize>) -> Sender<()> {
            const PACE: Duration = Duration::from_millis(4);
            const MOST_PAGES: usize = 20;
            static FIRST: Once = Once::new();
            let (sender, ended) = channel();
            let fetch = move || {
                for page in pages.into_iter().take(MOST_PAGES).skip(1) {
                    let start = std::time::Instant::now();
                    advise(page, LARGE_PAGE, libc::MADV_POPULATE_WRITE);
                    let rest = PACE.saturating_sub(start.elapsed());
                    if ended.recv_timeout(rest) != Err(RecvTimeoutError::Timeout) {
                        return;
                    }
                }
            };
            FIRST.call_once(|| _ = std::thread::Builder::new().spawn(fetch));
            sender
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64")))]
mod platform {
    pub struct Reserve;

    impl Reserve {
        pub fn new() -> Self {
            Self
        }
    }
}
