//! What differs between two resolutions of one model, for previews and for marking rows.

use rustc_hash::FxHashMap;

use super::{Conflict, Resolution};
use crate::model::OptionId;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Diff {
    /// Options whose value or availability differs, edited ones too, in order of declaration.
    pub moved: Vec<OptionId>,
    /// Conflicts that appeared, or that went from possible to certain.
    pub new_conflicts: Vec<Conflict>,
    /// Conflicts that are gone altogether.
    pub cleared: Vec<Conflict>,
}

impl Resolution {
    /// Looks only at options that have rules or edits: no other can move.
    pub fn diff(&self, after: &Resolution) -> Diff {
        Diff {
            moved: self.moved(after),
            new_conflicts: unmatched(after.conflicts(), self.conflicts(), |new, old| {
                old.certainty <= new.certainty
            }),
            cleared: unmatched(self.conflicts(), after.conflicts(), |_, _| true),
        }
    }

    pub(super) fn moved(&self, after: &Resolution) -> Vec<OptionId> {
        let edited = self.edits.keys().chain(after.edits.keys());
        let mut moved: Vec<OptionId> = self.ruled().chain(edited.copied()).collect();
        moved.sort_unstable();
        moved.dedup();
        moved.retain(|&option| {
            let is_offered = |one: &Resolution| one.unavailability(option).is_none();
            // That a search's result comes or goes with its search is not worth saying.
            let is_result = self.model.option(option).package().is_some();
            !self.has_same_value(after, option)
                || (!is_result && is_offered(self) != is_offered(after))
        });
        moved
    }
}

/// Those of `these` that have no counterpart in `those` which `covers` them. Rules that say the
/// same at the same place are reported as one conflict, so its subject alone does not identify it.
fn unmatched(
    these: &[Conflict],
    those: &[Conflict],
    covers: impl Fn(&Conflict, &Conflict) -> bool,
) -> Vec<Conflict> {
    let by_subject: FxHashMap<_, _> = those.iter().map(|one| (one.subject, one)).collect();
    let by_words: FxHashMap<_, _> =
        those.iter().map(|one| ((&one.message, &one.location), one)).collect();
    let is_matched = |one: &Conflict| {
        let counterparts =
            [by_subject.get(&one.subject), by_words.get(&(&one.message, &one.location))];
        counterparts.into_iter().flatten().any(|other| covers(one, other))
    };
    these.iter().filter(|one| !is_matched(one)).cloned().collect()
}
