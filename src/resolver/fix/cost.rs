//! How fixes rank.

use std::iter::Sum;
use std::ops::Add;

use super::encode::Input;
use super::question::Question;
use super::{Goal, Setting};
use crate::model::probe::Kind;
use crate::model::{Effect, OptionId, Stage, Truth, Value};
use crate::resolver::{Resolution, Subject};

/// Lower is better, and an earlier field outweighs all later ones.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost {
    /// Even giving up the edit is better than these changes.
    far_fetched: u32,
    loses_latest: u32,
    /// Changes that users would not look for: to obscure or unavailable options, or to no value.
    obscure: u32,
    pub unsure: u32,
    /// The user's own choices that it changes or overrides.
    undone: u32,
    given_up: u32,
    changes: u32,
    new_needs: u32,
    other_new_doubts: u32,
    /// Changes to options that the project does not describe, and so hardly means for users.
    undescribed: u32,
    /// How many valid values are nearer to an invalid one.
    distance: u32,
    /// Of two choices, the older is undone first.
    recency: u32,
    /// Varied fixes are offered rather than many values for one option.
    value_rank: u32,
}

impl Cost {
    pub fn giving_up(self, given_up: u32) -> Self {
        Self { given_up, ..self }
    }

    /// Without what decides only which fixes are offered, and not their order.
    pub fn merit(self) -> Self {
        Self { value_rank: 0, ..self }
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            far_fetched: self.far_fetched + other.far_fetched,
            loses_latest: self.loses_latest + other.loses_latest,
            obscure: self.obscure + other.obscure,
            unsure: self.unsure + other.unsure,
            undone: self.undone + other.undone,
            given_up: self.given_up + other.given_up,
            changes: self.changes + other.changes,
            new_needs: self.new_needs + other.new_needs,
            other_new_doubts: self.other_new_doubts + other.other_new_doubts,
            undescribed: self.undescribed + other.undescribed,
            distance: self.distance + other.distance,
            value_rank: self.value_rank.saturating_add(other.value_rank),
            recency: self.recency.saturating_add(other.recency),
        }
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), Add::add)
    }
}

impl Question<'_> {
    /// The least that a change adds to the cost of any fix that makes it.
    pub fn price(&self, input: &Input) -> Cost {
        let own = Cost { changes: 1, value_rank: input.rank as u32, ..Cost::default() };
        match input.option {
            wanted if self.is_wanted(wanted) => own,
            // A valid value in place of an invalid one undoes nothing.
            mended if *self.goal == Goal::Clear(Subject::Invalid(mended)) => {
                Cost { distance: own.value_rank, ..own }
            }
            chosen if self.is_choice(chosen) => own + self.undoing(chosen),
            other => {
                let blanks = matches!(&input.setting, Setting::Set(value) if value.is_empty());
                Cost {
                    undescribed: self.before.model.option(other).help.is_empty().into(),
                    far_fetched: self.is_far_fetched(other).into(),
                    obscure: (blanks || self.is_obscure(other)).into(),
                    ..own
                }
            }
        }
    }

    /// The choices that a fix loses without changing them. `changed` is sorted.
    pub fn overridden(&self, changed: &[OptionId], after: &Resolution) -> Vec<OptionId> {
        let is_overridden = |&option: &OptionId| {
            changed.binary_search(&option).is_err()
                && !self.is_wanted(option)
                && self.is_lost(option, after)
        };
        self.honoured.iter().copied().filter(is_overridden).collect()
    }

    /// What shows only in the outcome.
    pub fn cost_of_outcome(&self, changed: &[OptionId], after: &Resolution) -> Cost {
        let overridden = self.overridden(changed, after);
        let mut cost: Cost = overridden.into_iter().map(|option| self.undoing(option)).sum();
        for &option in changed {
            let hidden = !self.is_choice(option) && after.unavailability(option).is_some();
            cost.obscure += u32::from(hidden);
        }
        for &id in &after.model.schedule().checks {
            let rule = after.model.rule(id);
            if self.before.truth(rule.when) == Truth::False
                && after.truth(rule.when) != Truth::False
            {
                match rule.effect {
                    Effect::Need { .. } => cost.new_needs += 1,
                    _ => cost.other_new_doubts += 1,
                }
            }
        }
        Cost { unsure: self.is_unsure(after).into(), ..cost }
    }

    /// How much of the build a fix gives up besides targets: the other features that go with it,
    /// and the other things that the project no longer looks for.
    pub fn given_up(&self, changed: &[OptionId], after: &Resolution) -> u32 {
        let is_on = |one: &Resolution, option| {
            one.unavailability(option).is_none() && Value::is_true(&one.value(option))
        };
        let is_lost = |option: &OptionId| {
            changed.binary_search(option).is_err()
                && is_on(self.before, *option)
                && !is_on(after, *option)
        };
        let moved = self.before.moved(after).into_iter();
        let options = moved.filter(|&option| after.model.option(option).package().is_none());
        let dropped = after.model.needs().filter(|(_, need)| {
            let [was, is] = [self.before, after].map(|one| one.truth(need.when) != Truth::False);
            was && !is && need.kind != Kind::Check
        });
        // One need is what the fix is for.
        (options.filter(is_lost).count() + dropped.count().saturating_sub(1)) as u32
    }

    fn undoing(&self, option: OptionId) -> Cost {
        Cost {
            loses_latest: (self.latest == Some(option)).into(),
            undone: 1,
            recency: self.before.asked(option).recency.0,
            ..Cost::default()
        }
    }

    /// Whether a rule now overrides a choice, may do so, or hides a feature that was turned on.
    fn is_lost(&self, option: OptionId, after: &Resolution) -> bool {
        let before = self.before;
        let value = before.value(option);
        let hidden =
            before.unavailability(option).is_none() && after.unavailability(option).is_some();
        after.value(option) != value
            || (before.is_known(option) && !after.is_known(option))
            || (hidden && Value::is_true(&value))
    }

    fn is_unsure(&self, after: &Resolution) -> bool {
        match *self.goal {
            Goal::Clear(_) => {
                self.targets.iter().any(|&(subject, _)| after.certainty(subject).is_some())
            }
            Goal::Build(target) => after.is_built(target) != Truth::True,
            Goal::Reach { option, .. } => {
                let rules = after.model.schedule().rules_for(option, Stage::Effective);
                let may_be_unavailable = rules.iter().map(|&id| after.model.rule(id)).any(|rule| {
                    matches!(rule.effect, Effect::Unavailable { .. })
                        && after.truth(rule.when) != Truth::False
                });
                may_be_unavailable || !after.is_known(option)
            }
        }
    }
}
