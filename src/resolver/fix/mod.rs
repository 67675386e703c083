//! The smallest changes that clear a conflict, or that give an option a wanted value.
//!
//! Every fix is *whole*: it reaches the goal, and no conflict becomes certain that was not. It is
//! *minimal*: no part of it does so too. A SAT solver proposes, and the real evaluation has the
//! last word on each proposal. The same question gets the same answer unless the budget ends the
//! search.
//!
//! ```cmake
//! if(WITH_GUI AND NOT (WITH_X11 OR WITH_WAYLAND))
//!   message(FATAL_ERROR ...)       # three fixes: WITH_X11=ON, WITH_WAYLAND=ON, WITH_GUI=OFF
//! ```

mod alternative;
mod bound;
mod circuit;
mod cost;
mod encode;
mod given;
mod obstacle;
mod plan;
mod question;
mod search;
mod symbolic;
#[cfg(test)]
mod tests;

use std::time::Duration;

use super::{Diff, Resolution, Subject};
use crate::model::{OptionId, Request, Requests, TargetId, Value};
use obstacle::Obstacle;
use question::Question;
use search::{FixSearch, Found};

/// How many fixes are offered.
const OFFERED: usize = 5;
/// What a fix gives up shows only in its outcome, so this many of the smallest are compared for it.
const COMPARED: usize = 24;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Goal {
    /// A certain conflict must stop being certain, and a possible one must go altogether.
    Clear(Subject),
    /// The option must be available, with this effective value.
    Reach { option: OptionId, value: Value },
    /// The target must be built, as far as can be told.
    Build(TargetId),
}

/// What a fix does to one option.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Setting {
    /// Withdraws the unsaved edit.
    Revert,
    Set(Value),
    /// Removes the entry from the cache.
    Unset,
}

impl Setting {
    pub fn apply(&self, name: &str, requests: &mut Requests) {
        let kind = requests.get(name).and_then(|earlier| earlier.kind);
        match self {
            Self::Revert => requests.withdraw(name),
            Self::Set(value) => requests.put(name, Request { kind, ..Request::set(value.clone()) }),
            Self::Unset => requests.put(name, Request::remove()),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub option: OptionId,
    pub setting: Setting,
    /// The `-D` value that has the same effect. `None` where only `-U` has.
    pub value: Option<Value>,
}

#[derive(Debug, Clone)]
pub struct Fix {
    /// In the order of the model's options.
    pub changes: Vec<Change>,
    /// The outcome. Its requests are the ones to adopt.
    pub after: Resolution,
    pub diff: Diff,
    /// False where only a configure can tell whether it reaches the goal.
    pub sure: bool,
    /// The user's choices that it leaves as they are, but that a rule then overrides.
    pub overridden: Vec<OptionId>,
}

#[derive(Debug, Clone, Default)]
pub struct Fixes {
    /// The best first.
    pub fixes: Vec<Fix>,
    /// The budget ended the search, so there may be better ones.
    pub cut_short: bool,
    /// Why there is no fix, if the search ran to its end and found none.
    pub obstacles: Vec<Obstacle>,
}

impl Resolution {
    /// Up to five fixes. There are none, and no obstacles, if the goal is met already.
    ///
    /// The whole budget is for finding any fix. Looking for better ones ends at a quarter of it.
    pub fn fixes(&self, goal: &Goal, budget: Duration) -> Fixes {
        Question::new(self, goal, budget).answer()
    }
}

impl Question<'_> {
    fn answer(&self) -> Fixes {
        if self.is_met_by(self.before) {
            return Fixes::default();
        }
        let mut outcome = FixSearch::new(self).best(OFFERED, OFFERED);
        if outcome.found.len() == OFFERED && outcome.found.iter().any(|found| found.given_up > 0) {
            let wider = FixSearch::new(self).best(COMPARED, OFFERED);
            outcome.cut_short |= wider.cut_short;
            if wider.found.len() == OFFERED && wider.found[0].rank() <= outcome.found[0].rank() {
                outcome = wider;
            }
        }
        let may_be_more = outcome.cut_short || outcome.found.len() == OFFERED;
        if let Some(edit) = self.edit_to_revert()
            && may_be_more
            && !outcome.found.iter().any(|found| found.reverts(edit))
            && let Some(revert) = search::reverting(self, edit)
        {
            outcome.found.truncate(OFFERED - 1);
            outcome.found.push(revert);
        }
        let hopeless = outcome.found.is_empty() && !outcome.cut_short;
        Fixes {
            obstacles: if hopeless { self.obstacles(&outcome.broken) } else { Vec::new() },
            fixes: outcome.found.into_iter().map(|found| self.finish(found)).collect(),
            cut_short: outcome.cut_short,
        }
    }

    fn finish(&self, Found { changes, after, cost, .. }: Found) -> Fix {
        let changed: Vec<OptionId> = changes.iter().map(|change| change.option).collect();
        let overridden = self.overridden(&changed, &after);
        Fix { diff: self.before.diff(&after), sure: cost.unsure == 0, overridden, changes, after }
    }
}
