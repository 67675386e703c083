//! Budgets during the walk. A loop or a call that costs too much is cut short by itself, so that
//! the rest of the project is still understood.

use super::Walk;
use crate::discover::budget;
use crate::discover::logic::Doubt;
use crate::discover::symbolic::{Input, Val};

#[derive(Default)]
pub struct Allowance {
    /// The current loop or call ends once no more steps of logic than this are left.
    floor: usize,
    /// Counts declarations, overrides, targets and failures: what the walk is for.
    pub effects: usize,
    /// The variables assigned since the outermost loop or call began.
    assigned: Vec<Val>,
}

impl Allowance {
    pub fn mark(&self) -> usize {
        self.assigned.len()
    }

    pub fn note_assignment(&mut self, name: Val) {
        if self.floor > 0 {
            self.assigned.push(name);
        }
    }
}

impl Walk<'_> {
    /// Runs a loop or a call. `action` returns false if it chose to leave work undone. Whatever
    /// an unfinished one had assigned is unknown afterwards.
    pub(super) fn with_allowance(&mut self, action: impl FnOnce(&mut Self) -> bool) {
        let (outer, since) = (self.allowance.floor, self.allowance.mark());
        let own = self.values.logic.fuel.saturating_sub(budget::LOGIC_STEPS_OF_A_LOOP_OR_CALL);
        self.allowance.floor = outer.max(own).max(1);
        let is_finished = action(self);
        let is_spent = self.values.logic.fuel < self.allowance.floor;
        self.allowance.floor = outer.min(self.allowance.floor);
        if is_spent {
            self.look_for_costly_entry(since);
            self.targets.may_lack_some = true;
        }
        if is_spent || !is_finished {
            self.forget_assigned(since);
        }
        if outer == 0 {
            self.allowance.assigned.clear();
            if is_spent && !self.findings.is_cut_short {
                let steps = budget::LOGIC_STEPS_OF_A_LOOP_OR_CALL;
                self.skip(format_args!(
                    "the rest of a loop or a call: its budget of {steps} steps of logic is spent"
                ));
            }
        }
    }

    /// Ends the walk if there is an entry to blame, so that the next one can hold it.
    fn look_for_costly_entry(&mut self, since: usize) {
        if self.findings.is_cut_short || self.held.len() == budget::HELD_ENTRIES {
            return;
        }
        let is_open = |input: &&Input| !input.is_held && !input.is_bool;
        let assigned = self.allowance.assigned[since..].iter();
        let assigned = assigned.filter_map(|name| Some(self.values.input(*self.inputs.get(name)?)));
        let edited_list = assigned.filter(is_open).find(|input| input.is_taken_apart);
        let costly = self.values.inputs.iter().filter(is_open).max_by_key(|input| input.tests());
        let costly = costly.filter(|input| input.tests() >= budget::TESTS_OF_A_COSTLY_ENTRY);
        if let Some(input) = edited_list.or(costly) {
            self.findings.to_hold = Some(input.name.clone());
            self.findings.is_cut_short = true;
        }
    }

    /// Makes the variables that were assigned since a [`Allowance::mark`] unknown.
    pub(super) fn forget_assigned(&mut self, since: usize) {
        let mut names = self.allowance.assigned[since..].to_vec();
        names.sort_unstable();
        names.dedup();
        for name in names {
            if self.normal(name) != Val::UNSET {
                self.assign_unknown(name, Doubt::intricate());
            } else if self.cache.contains_key(&name) {
                let unknown = self.values.opaque(Doubt::intricate());
                self.store(name, unknown);
            }
        }
    }

    /// Runs a directory, which does not count against the loop or the call that adds it.
    pub(super) fn at_own_cost(&mut self, action: impl FnOnce(&mut Self)) {
        let floor = std::mem::take(&mut self.allowance.floor);
        let (assigned, fuel) =
            (std::mem::take(&mut self.allowance.assigned), self.values.logic.fuel);
        action(self);
        self.allowance.assigned = assigned;
        self.allowance.floor =
            floor.saturating_sub(fuel - self.values.logic.fuel).max(floor.min(1));
    }

    /// Counts one step. False once a budget is spent.
    pub(super) fn may_go_on(&mut self) -> bool {
        self.commands_run += 1;
        let spent = if self.findings.is_cut_short {
            return false;
        } else if self.commands_run > budget::COMMANDS {
            format!("{} commands", budget::COMMANDS)
        } else if self.values.logic.fuel == 0 {
            format!("{} steps of logic", budget::LOGIC_STEPS)
        } else if self.values.memory() > budget::MEMORY {
            format!("{} MiB", budget::MEMORY >> 20)
        } else if self.commands_run.is_multiple_of(16) && self.started.elapsed() > budget::TIME {
            format!("{} seconds", budget::TIME.as_secs())
        } else {
            return self.values.logic.fuel >= self.allowance.floor;
        };
        self.give_up(&spent);
        false
    }

    pub(super) fn give_up(&mut self, spent: &str) {
        self.findings.is_cut_short = true;
        self.skip(format_args!("everything from here on: the budget of {spent} is spent"));
    }
}
