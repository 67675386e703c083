//! Budgets during the walk. A loop or a call that costs too much is pinned to the present values
//! and, if even that does not help, cut short by itself, so that the rest is still understood.

use std::time::Instant;

use super::State;
use super::unread::{self, Lasts};
use crate::discover::budget::{self, in_doubt, open};
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::RecentEdits;

pub struct Spending {
    started: Instant,
    commands: usize,
    /// Counts declarations, overrides, targets and failures: what the walk is for.
    effects: usize,
    /// Counts those since the outermost loop or call began.
    pub rounds_for_unknown_items: usize,
    /// The steps of logic that were left when the outermost loop or call began.
    began_with: Option<usize>,
    /// The whole walk has spent what it may with options left open.
    pins_the_rest: bool,
}

/// What was so outside a loop, a call or a directory.
pub struct Outer {
    began_with: Option<usize>,
    was_pinning: bool,
    fuel: usize,
}

impl Spending {
    pub fn new() -> Self {
        let started = Instant::now();
        Self {
            started,
            commands: 0,
            effects: 0,
            rounds_for_unknown_items: 0,
            began_with: None,
            pins_the_rest: false,
        }
    }

    pub fn note_effect(&mut self) {
        self.effects += 1;
    }

    pub fn effects(&self) -> usize {
        self.effects
    }
}

fn outer(s: &State) -> Outer {
    Outer {
        began_with: s.spending.began_with,
        was_pinning: s.values.pins.is_on,
        fuel: s.values.logic.fuel,
    }
}

fn spent_here(s: &State) -> usize {
    s.spending.began_with.map_or(0, |fuel| fuel - s.values.logic.fuel)
}

pub(super) fn begin(s: &mut State) -> Outer {
    let outer = outer(s);
    if outer.began_with.is_none() {
        (s.spending.began_with, s.spending.rounds_for_unknown_items) = (Some(outer.fuel), 0);
    }
    outer
}

pub(super) fn end(s: &mut State, outer: Outer) {
    let is_spent = outer.began_with.is_none() && spent_here(s) > budget::STEPS_OF_A_LOOP_OR_CALL;
    s.spending.began_with = outer.began_with;
    if is_spent && !s.findings.is_cut_short {
        let steps = budget::STEPS_OF_A_LOOP_OR_CALL;
        s.skip(format_args!(
            "the rest of a loop or a call: its budget of {steps} steps of logic is spent"
        ));
        unread::cut_short(s, Lasts::InScope, Doubt::lost("work that was cut short"));
    }
    s.values.pins.is_on = outer.was_pinning || s.spending.pins_the_rest;
}

pub(super) fn suspend(s: &mut State) -> Outer {
    let outer = outer(s);
    (s.spending.began_with, s.values.pins.is_on) = (None, s.spending.pins_the_rest);
    outer
}

pub(super) fn resume(s: &mut State, outer: Outer) {
    let spent = outer.fuel - s.values.logic.fuel;
    s.spending.began_with = outer.began_with.map(|fuel| fuel - spent);
    s.values.pins.is_on = outer.was_pinning || s.spending.pins_the_rest;
}

pub(super) fn may_go_on(s: &mut State) -> bool {
    s.spending.commands += 1;
    if s.findings.is_cut_short {
        return false;
    }
    s.values.logic.begin_task();
    let (fuel, memory) = (s.values.logic.fuel, s.values.memory());
    let spent = if s.spending.commands > budget::scaled(budget::COMMANDS) {
        format!("{} commands", budget::scaled(budget::COMMANDS))
    } else if fuel == 0 {
        format!("{} steps of logic", budget::STEPS)
    } else if memory > budget::MEMORY {
        format!("{} MiB", budget::MEMORY >> 20)
    } else if s.spending.commands.is_multiple_of(64) && s.spending.started.elapsed() > budget::TIME
    {
        format!("{} seconds", budget::TIME.as_secs())
    } else {
        s.spending.pins_the_rest |= s.values.is_past_open_budget();
        s.findings.pinned_the_rest = s.spending.pins_the_rest;
        let spent = spent_here(s);
        s.values.pins.is_on |=
            s.spending.pins_the_rest || spent > budget::scaled(open::STEPS_OF_A_LOOP_OR_CALL);
        let is_costly = budget::STEPS - fuel > in_doubt::STEPS
            || memory > in_doubt::MEMORY
            || spent > budget::STEPS_OF_A_LOOP_OR_CALL;
        if is_costly && unread::blame_for_cost(s) {
            s.findings.is_cut_short = true;
            return false;
        }
        let recent = &mut s.values.pins.recent_edits;
        if spent > open::STEPS_WITH_EDITS_APART && *recent == RecentEdits::KeptApart {
            (*recent, s.findings.is_cut_short) = (RecentEdits::TooCostly, true);
            return false;
        }
        return spent <= budget::STEPS_OF_A_LOOP_OR_CALL
            && s.values.in_force(s.path) != Guard::NEVER;
    };
    give_up(s, &spent);
    false
}

pub(super) fn give_up(s: &mut State, spent: &str) {
    s.findings.is_cut_short = true;
    s.skip(format_args!("everything from here on: the budget of {spent} is spent"));
}
