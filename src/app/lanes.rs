//! Whether the answer of a background job still counts.
//!
//! Each kind of job has a lane, in which one runs at a time. A newer job outdates the running one,
//! and replaces one that is waiting. An answer counts unless it was outdated, or was worked out for
//! other edits or rules than there are now.

use super::jobs::Job;
use crate::cmake::Cancel;
use crate::resolver::Resolution;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Load,
    Probe,
    Trial,
    Stale,
    OptionEffects,
    Fix,
    Diagnose,
}

#[derive(Default)]
pub struct Lanes([Slot; Lane::Diagnose as usize + 1]);

#[derive(Default)]
struct Slot {
    running: Option<Running>,
    waiting: Option<Job>,
}

struct Running {
    cancel: Option<Cancel>,
    /// The one resolution that its answer is good for, if it depends on that.
    resolution: Option<Resolution>,
    is_outdated: bool,
}

impl Job {
    /// Its lane, the way to stop it, and the resolution that it is for.
    fn in_lane(&self) -> Option<(Lane, Option<&Cancel>, Option<&Resolution>)> {
        Some(match self {
            Self::Load(..) => (Lane::Load, None, None),
            Self::Probe(.., cancel) | Self::Renew(.., cancel) => (Lane::Probe, Some(cancel), None),
            Self::Trial(_, cancel) => (Lane::Trial, Some(cancel), None),
            Self::Stale { resolution, .. } => (Lane::Stale, None, Some(resolution)),
            Self::OptionEffects { .. } => (Lane::OptionEffects, None, None),
            Self::Fix(_, resolution, _)
            | Self::Effect(_, resolution, _)
            | Self::Plan(resolution) => (Lane::Fix, None, Some(resolution)),
            Self::Diagnose(..) => (Lane::Diagnose, None, None),
            _ => return None,
        })
    }

    pub fn lane(&self) -> Option<Lane> {
        self.in_lane().map(|(lane, ..)| lane)
    }
}

impl Lanes {
    /// Gives the job back if it may start now.
    pub fn submit(&mut self, job: Job) -> Option<Job> {
        let Some((lane, cancel, resolution)) = job.in_lane() else { return Some(job) };
        let (cancel, resolution) = (cancel.cloned(), resolution.cloned());
        self.outdate(lane);
        let slot = &mut self.0[lane as usize];
        if slot.running.is_some() {
            slot.waiting = Some(job);
            return None;
        }
        slot.running = Some(Running { cancel, resolution, is_outdated: false });
        Some(job)
    }

    /// No answer to what has been asked so far is wanted.
    pub fn outdate(&mut self, lane: Lane) {
        self.stop_early(lane);
        let slot = &mut self.0[lane as usize];
        slot.running.iter_mut().for_each(|running| running.is_outdated = true);
        slot.waiting = None;
    }

    /// Has the running job stop, and answer with what it has.
    pub fn stop_early(&self, lane: Lane) {
        self.0[lane as usize].running.iter().flat_map(|one| &one.cancel).for_each(Cancel::cancel);
    }

    /// Whether the answer that has come counts, and the job to submit next.
    pub fn finish(&mut self, lane: Lane, now: &Resolution) -> (bool, Option<Job>) {
        let slot = &mut self.0[lane as usize];
        let counts =
            slot.running.take().is_some_and(|Running { resolution, is_outdated, .. }| {
                !is_outdated
                    && resolution.is_none_or(|then| then.is_of(now.model(), now.requests()))
            });
        (counts, slot.waiting.take())
    }

    pub fn is_busy(&self, lane: Lane) -> bool {
        self.0[lane as usize].running.is_some()
    }

    /// Whether an answer is to come that has not been outdated.
    pub fn is_awaited(&self, lane: Lane) -> bool {
        let slot = &self.0[lane as usize];
        slot.waiting.is_some() || slot.running.as_ref().is_some_and(|one| !one.is_outdated)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::model::{Request, Requests};
    use crate::resolver::resolve;

    #[test]
    fn only_the_latest_job_counts_and_only_for_its_own_edits() {
        let (model, mut edits, mut lanes) = (Arc::default(), Requests::default(), Lanes::default());
        let now = resolve(&model, &edits);
        let plan = || Job::Plan(now.clone());
        let started = [(); 3].map(|()| lanes.submit(plan()).is_some());
        assert_eq!(started, [true, false, false]);
        let (counts, next) = lanes.finish(Lane::Fix, &now);
        assert!(!counts && lanes.submit(next.unwrap()).is_some());
        assert!(matches!(lanes.finish(Lane::Fix, &now), (true, None)));

        lanes.submit(plan());
        edits.put("A", Request::set("ON"));
        assert!(matches!(lanes.finish(Lane::Fix, &resolve(&model, &edits)), (false, None)));
    }
}
