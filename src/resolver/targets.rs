//! Which targets are built, and the changes that keep one and build least else.

use std::time::{Duration, Instant};

use super::{Fix, Resolution, Setting, resolve};
use crate::model::{Certainty, OptionId, Role, Target, TargetId, Truth, Value, ValueType};

impl Resolution {
    pub fn is_built(&self, target: TargetId) -> Truth {
        self.truth(self.model.targets[target].built)
    }

    /// Whether an edit that switches something on is a cause of a certain conflict, with nothing
    /// missing. Other switches may then get the user what was asked for.
    pub fn has_conflict_of_edits(&self) -> bool {
        let is_wish = |&id: &OptionId| {
            self.edit(id).and_then(|it| it.value.as_deref()).is_some_and(Value::is_true)
        };
        self.conflicts().iter().any(|one| {
            one.certainty == Certainty::Certain
                && one.needs.is_empty()
                && one.options.iter().any(is_wish)
        })
    }

    /// How many targets are built, or may be.
    pub fn targets_built(&self) -> usize {
        self.model.targets.iter().filter(|it| self.truth(it.is_real) != Truth::False).count()
    }

    /// `start`, which builds the target, with the switches turned that leave out most else. No turn
    /// is needless, but another set of them may leave out more.
    pub fn only(&self, target: TargetId, start: &Self, budget: Duration) -> Fix {
        let deadline = Instant::now() + budget;
        let with = |turns: &[(OptionId, Value)]| {
            let mut requests = start.requests.clone();
            for (option, value) in turns {
                Setting::Set(value.clone()).apply(self.model.name(*option), &mut requests);
            }
            Some(resolve(&self.model, &requests)).filter(|after| after.keeps(target, start))
        };
        let count = |turns: &[(OptionId, Value)]| with(turns).map(|after| after.targets_built());
        let (mut turns, mut now) = (Vec::new(), start.clone());
        // A turn that was refused may be possible after others, as what needed it has gone.
        while Instant::now() < deadline {
            let open = now.turns().into_iter().take_while(|_| Instant::now() < deadline);
            let mut gains: Vec<_> = open
                .filter_map(|turn| {
                    Some((count(&[&turns[..], std::slice::from_ref(&turn)].concat())?, turn))
                })
                .filter(|&(left, _)| left < now.targets_built())
                .collect();
            if gains.is_empty() {
                break;
            }
            // To build a plugin in leaves as few targets as to leave it out, but more code.
            gains.sort_by_key(|(left, (_, value))| (*left, Value::is_true(value)));
            for (_, turn) in gains {
                turns.push(turn);
                match with(&turns).filter(|after| after.targets_built() < now.targets_built()) {
                    Some(after) => now = after,
                    None => _ = turns.pop(),
                }
            }
        }
        for at in (0..turns.len()).rev() {
            let others = [&turns[..at], &turns[at + 1..]].concat();
            if let Some(after) =
                with(&others).filter(|it| it.targets_built() <= now.targets_built())
            {
                (turns, now) = (others, after);
            }
        }
        let sure = now.is_built(target) == Truth::True;
        self.fix_to(now, sure)
    }

    /// Each other value of each of the project's switches that a user can turn.
    fn turns(&self) -> Vec<(OptionId, Value)> {
        let switches = self.model.options().filter(|&(id, option)| {
            let has_default = matches!(option.role, Role::Undeclared) && option.default.is_some();
            (has_default || matches!(option.role, Role::Project | Role::Plugin(_)))
                && !self.is_constrained(id)
                && self.unavailability(id).is_none()
        });
        let turns = switches.flat_map(|(id, option)| {
            let (present, both) = (self.value(id), [true, false].map(Value::from_bool));
            let values = if option.kind == ValueType::Bool { &both[..] } else { &option.choices };
            let others = values.iter().filter(|value| **value != present);
            others.map(|value| (id, option.spelled(value.clone()))).collect::<Vec<_>>()
        });
        turns.collect()
    }

    /// Whether the target and all that it links are as sure as in `before`, with no new conflict.
    fn keeps(&self, target: TargetId, before: &Self) -> bool {
        let (mut kept, mut next) = (vec![target], 0);
        while let Some(&id) = kept.get(next) {
            let Target { built, is_real, .. } = self.model.targets[id];
            if [built, is_real].into_iter().any(|cond| self.truth(cond) < before.truth(cond)) {
                return false;
            }
            for &(linked, when) in &self.model.targets[id].links {
                let is_new = self.truth(when) != Truth::False && !kept.contains(&linked);
                kept.extend(is_new.then_some(linked));
            }
            next += 1;
        }
        before.diff(self).new_conflicts.is_empty()
    }
}
