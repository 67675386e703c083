//! Undo and redo, as whole copies of the requests. They keep working across a configure.

use std::sync::Arc;

use crate::model::{Model, Origin, Request, Requests};
use crate::project::invocation::Setup;

const DEPTH: usize = 1000;

#[derive(Debug, Clone)]
pub(super) struct Snapshot {
    pub requests: Requests,
    pub setup: Setup,
    /// The option that the step was about.
    pub focus: Option<Arc<str>>,
}

#[derive(Debug, Default)]
pub(super) struct History {
    past: Vec<Snapshot>,
    future: Vec<Snapshot>,
}

impl History {
    pub fn record(&mut self, before: Snapshot) {
        self.future.clear();
        if self.past.len() == DEPTH {
            self.past.remove(0);
        }
        self.past.push(before);
    }

    /// Exchanges the present for the step before it, or with `forward` for the one after.
    pub fn travel(&mut self, present: Snapshot, forward: bool) -> Option<Snapshot> {
        let (from, to) = if forward {
            (&mut self.future, &mut self.past)
        } else {
            (&mut self.past, &mut self.future)
        };
        let reached = from.pop()?;
        to.push(Snapshot { focus: reached.focus.clone(), ..present });
        Some(reached)
    }

    /// Once `written` is in the cache, lacking a request no longer means having the old value, so
    /// each step gets an explicit request for what `model` had saved before.
    pub fn rebase(&mut self, written: &Requests, model: &Model, setup: &Setup) {
        for snapshot in self.past.iter_mut().chain(&mut self.future) {
            snapshot.setup = setup.clone();
            let mut requests = Requests::default();
            for (name, _) in written.iter() {
                let option = model.find(name).map(|id| model.option(id));
                let saved = option.and_then(|option| option.saved.clone());
                let origin = option
                    .and_then(|option| option.set_by().origin().cloned())
                    .unwrap_or(Origin::User);
                requests.put(
                    name,
                    Request { value: saved.map(|saved| saved.value), kind: None, origin },
                );
            }
            snapshot
                .requests
                .iter()
                .for_each(|(name, request)| requests.put(name, request.clone()));
            snapshot.requests = requests;
        }
    }
}
