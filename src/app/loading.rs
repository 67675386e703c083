//! When to read the project's rules again.

use super::jobs::Load;
use super::lanes::{Lane, Lanes};

#[derive(Default)]
pub struct Loading {
    /// A load that waits for a pause in the typing.
    next: Option<Load>,
    /// The files that the rules come from have changed since they were read.
    pub(super) has_old_rules: bool,
}

impl Loading {
    /// In place of any that is under way.
    pub(super) fn request(&mut self, lanes: &mut Lanes, load: Load) {
        let load = if self.is_busy(lanes) { Load::Always } else { load };
        self.cancel(lanes);
        self.next = Some(load);
    }

    pub(super) fn cancel(&mut self, lanes: &mut Lanes) {
        lanes.outdate(Lane::Load);
        self.next = None;
    }

    pub(super) fn is_busy(&self, lanes: &Lanes) -> bool {
        self.next.is_some() || lanes.is_awaited(Lane::Load)
    }

    /// The load that may start now.
    pub(super) fn take_due(&mut self, lanes: &Lanes) -> Option<Load> {
        self.next.take_if(|_| !lanes.is_busy(Lane::Load))
    }
}
