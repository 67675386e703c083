//! One set of changes against all conflicts: the best fix for each in turn, less what later ones
//! have made needless.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::question::Question;
use super::{Change, Fix, Fixes, Goal};
use crate::model::{Certainty, OptionId};
use crate::resolver::{Resolution, resolve};

/// A fix may bring back a possible conflict, which then gets another turn.
const TURNS: usize = 2;

impl Resolution {
    /// At most one fix. There is none if no conflict can be cleared.
    pub fn plan(&self, budget: Duration) -> Fixes {
        let deadline = Instant::now() + budget;
        let latest = self.latest_edit();
        let (mut now, mut changes, mut cut_short) = (self.clone(), BTreeMap::new(), false);
        let turns = (0..TURNS).flat_map(|_| self.conflicts());
        for conflict in turns {
            if now
                .certainty(conflict.subject)
                .is_none_or(|certainty| certainty > conflict.certainty)
                // What may fail after a certain failure often only follows from that.
                || conflict.certainty == Certainty::Possible && now.has_certain_conflict()
            {
                continue;
            }
            let goal = Goal::Clear(conflict.subject);
            let left = deadline.saturating_duration_since(Instant::now());
            let mut question = Question::new(&now, &goal, left);
            question.latest = latest;
            let answer = question.answer();
            cut_short |= answer.cut_short;
            // To trade it for a possible conflict or a package that nobody has found is a choice
            // for the user.
            let is_missing = conflict.certainty == Certainty::Certain && !conflict.needs.is_empty();
            let is_gain =
                |fix: &Fix| {
                    (fix.sure || !is_missing)
                        && fix.diff.new_conflicts.iter().all(|new| {
                            conflict.certainty == Certainty::Certain && new.needs.is_empty()
                        })
                };
            if let Some(fix) = answer.fixes.into_iter().find(is_gain) {
                changes.extend(fix.changes.into_iter().map(|change| (change.option, change)));
                now = fix.after;
            }
        }
        for option in changes.keys().copied().collect::<Vec<_>>() {
            let without = self.with(changes.values().filter(|change| change.option != option));
            if without.is_as_clear_as(&now) {
                changes.remove(&option);
                now = without;
            }
        }
        let fix = (!changes.is_empty()).then(|| self.as_fix(changes, now));
        Fixes { fixes: fix.into_iter().collect(), cut_short, obstacles: Vec::new() }
    }

    fn with<'a>(&self, changes: impl Iterator<Item = &'a Change>) -> Resolution {
        let mut requests = self.requests.clone();
        changes
            .for_each(|change| change.setting.apply(self.model.name(change.option), &mut requests));
        resolve(&self.model, &requests)
    }

    fn is_as_clear_as(&self, other: &Resolution) -> bool {
        let is_shared =
            |subject, certainty| other.certainty(subject).is_some_and(|there| there <= certainty);
        self.conflicts().iter().all(|conflict| is_shared(conflict.subject, conflict.certainty))
    }

    fn as_fix(&self, changes: BTreeMap<OptionId, Change>, after: Resolution) -> Fix {
        let changed: Vec<OptionId> = changes.keys().copied().collect();
        let goal = Goal::Clear(self.conflicts()[0].subject);
        let is_in_doubt = |subject| after.certainty(subject) == Some(Certainty::Possible);
        let mut certain = self.conflicts().iter().filter(|one| one.certainty == Certainty::Certain);
        Fix {
            changes: changes.into_values().collect(),
            diff: self.diff(&after),
            sure: !certain.any(|conflict| is_in_doubt(conflict.subject)),
            overridden: Question::new(self, &goal, Duration::ZERO).overridden(&changed, &after),
            after,
        }
    }
}
