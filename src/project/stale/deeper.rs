//! What only another walk can tell: how a chain goes on past a frozen entry, and which conflicts
//! rest on stale results.

use std::sync::Arc;

use anyhow::Result;

use super::{Baseline, Cause, Entry, Stale};
use crate::model::{Certainty, Requests, UnknownKind};
use crate::project::Project;
use crate::resolver::Resolution;

/// Each walk follows a chain past one more frozen entry.
const MOST_WALKS: usize = 4;

impl Stale {
    /// Walks the project again as a refresh would leave it, for as long as that tells more.
    /// `walk` gives the resolution of a full load.
    pub fn deepen(
        &mut self,
        project: &Project,
        baseline: &Baseline,
        now: &Resolution,
        walk: impl Fn(&Project, &Requests) -> Result<Resolution>,
    ) -> Result<()> {
        for _ in 0..MOST_WALKS {
            if !std::mem::take(&mut self.is_partial) {
                break;
            }
            let requests = Self::beside(now.requests(), Self::refreshing(self.entries()));
            let after = walk(project, &requests)?;
            self.note_resting(now, &after);
            let further = Self::of(project, &baseline.carried(now.model(), after.model()), &after);
            self.is_partial = further.is_partial;
            for entry in further.entries.into_values() {
                let option = now.model().find(&entry.name);
                self.add(Entry { option, ..entry });
            }
        }
        self.is_partial = false;
        self.entries.sort_by(|_, a, _, b| (a.cause, &a.name).cmp(&(b.cause, &b.name)));
        Ok(())
    }

    /// Both sets of requests as one.
    pub fn beside(edits: &Requests, refresh: Requests) -> Requests {
        // Only the latest few edits are kept apart from the saved values, and the user's matter
        // more.
        let mut requests = refresh.clone();
        let own = edits.iter().filter(|(name, _)| refresh.get(name).is_none());
        own.for_each(|(name, edit)| requests.put(name, edit.clone()));
        requests
    }

    fn note_resting(&mut self, now: &Resolution, after: &Resolution) {
        self.resting.clear();
        for conflict in now.conflicts().iter().filter(|one| one.certainty == Certainty::Certain) {
            let same = after.conflicts().iter().find(|other| other.message == conflict.message);
            if same.is_some_and(|same| same.certainty == Certainty::Certain) {
                continue;
            }
            let unknowns =
                same.map(|same| after.explain_conflict(same.subject).unknowns).unwrap_or_default();
            let is_cited = |entry: &&Entry| {
                unknowns.iter().any(|&id| match after.model().graph.describe(id) {
                    UnknownKind::Size(name) => entry.name.strip_prefix("HAVE_") == Some(name),
                    UnknownKind::Check(name) | UnknownKind::Variable(name) => **name == *entry.name,
                    _ => false,
                }) || entry.option.is_some_and(|id| conflict.options.contains(&id))
            };
            let results = self
                .entries
                .values()
                .filter(|entry| matches!(entry.cause, Cause::Search | Cause::Check));
            let mut names: Vec<Arc<str>> =
                results.clone().filter(is_cited).map(|entry| entry.name.clone()).collect();
            if names.is_empty() && results.clone().count() == 1 {
                names.extend(results.map(|entry| entry.name.clone()));
            }
            self.resting.push((conflict.message.clone(), names));
        }
    }
}
