//! What the walk has spent, and what it does when that passes a limit of `budget.rs`.
//!
//! ```cmake
//! foreach(part IN LISTS PARTS)          # each round depends on options, and costs steps
//!   string(REGEX REPLACE ... flags)     # past 5,000 steps the loop is frozen
//!   if(flags MATCHES "${output}")       # an unknown still costs steps, so the rest is skipped
//! ```
//!
//! Either holds for that loop or call only, so the rest of the project is still understood.

use std::time::Instant;

use super::State;
use super::unread;
use crate::discover::budget::{self, freeze, skip};
use crate::discover::logic::{Guard, Unknown};

/// What one walk tries to follow. One that finds either too costly stops, and is made again
/// without.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Precision {
    /// A frozen option that was just edited has both its saved and its edited value.
    pub follows_both_values: bool,
    /// Unread code may set any variable. Without this it is taken to set none, and so no value is
    /// known and no later conflict is certain.
    pub follows_unread_code: bool,
}

impl Precision {
    pub const FULL: Self = Self { follows_both_values: true, follows_unread_code: true };
}

pub struct Spending {
    pub(super) precision: Precision,
    /// The precision of the walk that is to replace this one.
    retry: Option<Precision>,
    has_stopped: bool,
    started: Instant,
    commands: usize,
    /// Counts declarations, overrides, targets and failures: what the walk is for.
    results: usize,
    /// Of the outermost loop or call: the steps that were left when it began, and its rounds for
    /// unknown items.
    began_with: Option<usize>,
    unknown_rounds: usize,
}

/// What was so outside a loop, a call or a directory.
pub struct Outer {
    began_with: Option<usize>,
    was_frozen: bool,
    steps_left: usize,
}

impl Spending {
    pub fn new(precision: Precision) -> Self {
        Self {
            precision,
            retry: None,
            has_stopped: false,
            started: Instant::now(),
            commands: 0,
            results: 0,
            began_with: None,
            unknown_rounds: 0,
        }
    }
}

pub fn retry(s: &State) -> Option<Precision> {
    s.spending.retry
}

pub fn has_stopped(s: &State) -> bool {
    s.spending.has_stopped
}

pub fn note_result(s: &mut State) {
    s.spending.results += 1;
}

/// Counts a round of an idle loop for an item that is not known. False once those have had theirs.
pub fn may_run_unknown_round(s: &mut State) -> bool {
    s.spending.unknown_rounds += 1;
    s.spending.unknown_rounds <= skip::UNKNOWN_ROUNDS
}

fn outer(s: &State) -> Outer {
    let (began_with, steps_left) = (s.spending.began_with, s.values.logic.steps_left);
    Outer { began_with, was_frozen: s.values.freezer.is_on, steps_left }
}

fn spent_here(s: &State) -> usize {
    s.spending.began_with.map_or(0, |left| left - s.values.logic.steps_left)
}

pub(super) fn begin(s: &mut State) -> Outer {
    let outer = outer(s);
    if outer.began_with.is_none() {
        (s.spending.began_with, s.spending.unknown_rounds) = (Some(outer.steps_left), 0);
    }
    outer
}

pub(super) fn end(s: &mut State, outer: Outer) {
    let steps = skip::STEPS_OF_A_LOOP_OR_CALL;
    let is_spent = outer.began_with.is_none() && spent_here(s) > steps;
    s.spending.began_with = outer.began_with;
    if is_spent && !s.spending.has_stopped {
        s.skip(format_args!(
            "the rest of a loop or a call: its budget of {steps} steps of logic is spent"
        ));
        unread::note_skipped_code(s, Unknown::lost("code that cmtui skipped"));
    }
    s.values.freezer.is_on = outer.was_frozen || s.findings.froze_the_rest;
}

pub(super) fn suspend(s: &mut State) -> Outer {
    let outer = outer(s);
    (s.spending.began_with, s.values.freezer.is_on) = (None, s.findings.froze_the_rest);
    outer
}

pub(super) fn resume(s: &mut State, outer: Outer) {
    let spent = outer.steps_left - s.values.logic.steps_left;
    s.spending.began_with = outer.began_with.map(|left| left - spent);
    s.values.freezer.is_on = outer.was_frozen || s.findings.froze_the_rest;
}

/// The limit of the whole walk that has been passed, in words.
fn exhausted(s: &State) -> Option<String> {
    let Spending { commands, started, .. } = s.spending;
    if commands > budget::scaled(skip::COMMANDS) {
        Some(format!("{} commands", budget::scaled(skip::COMMANDS)))
    } else if s.values.logic.steps_left == 0 {
        Some(format!("{} steps of logic", skip::STEPS))
    } else if s.values.memory() > skip::MEMORY {
        Some(format!("{} MiB", skip::MEMORY >> 20))
    } else {
        (commands.is_multiple_of(64) && started.elapsed() > skip::TIME)
            .then(|| format!("{} seconds", skip::TIME.as_secs()))
    }
}

pub(super) fn may_go_on(s: &mut State) -> bool {
    s.spending.commands += 1;
    if s.spending.has_stopped {
        return false;
    } else if let Some(limit) = exhausted(s) {
        give_up(s, &limit);
        return false;
    }
    let (all, here, memory) =
        (skip::STEPS - s.values.logic.steps_left, spent_here(s), s.values.memory());
    let times = if s.tree.is_thorough { freeze::THOROUGH } else { 1 };
    s.findings.froze_the_rest |=
        all > times * budget::scaled(freeze::STEPS) || memory > times * freeze::MEMORY;
    s.values.freezer.is_on |=
        s.findings.froze_the_rest || here > budget::scaled(freeze::STEPS_OF_A_LOOP_OR_CALL);

    let is_costly = all > skip::STEPS_WITH_UNREAD_CODE
        || memory > skip::MEMORY_WITH_UNREAD_CODE
        || here > skip::STEPS_OF_A_LOOP_OR_CALL;
    let precision = s.spending.precision;
    if is_costly && precision.follows_unread_code && unread::sets_many_variables(s) {
        s.spending.retry = Some(Precision { follows_unread_code: false, ..precision });
    } else if here > freeze::STEPS_WITH_BOTH_VALUES && s.values.freezer.has_both_values {
        s.spending.retry = Some(Precision { follows_both_values: false, ..precision });
    }
    s.spending.has_stopped = s.spending.retry.is_some();
    !s.spending.has_stopped
        && here <= skip::STEPS_OF_A_LOOP_OR_CALL
        && s.values.in_force(s.path) != Guard::NEVER
}

pub(super) fn give_up(s: &mut State, limit: &str) {
    (s.spending.has_stopped, s.findings.is_incomplete) = (true, true);
    s.skip(format_args!("everything from here on: the budget of {limit} is spent"));
}

/// What a loop has cost while it has declared, overridden and rejected nothing. Such a loop most
/// often gathers flags, which no condition will read.
pub struct IdleLoop {
    results: usize,
    began_with: usize,
    /// The steps that were left when it was frozen, and how many unknowns there were.
    frozen_at: Option<(usize, u32)>,
}

impl IdleLoop {
    pub fn new(s: &State) -> Self {
        Self { results: s.spending.results, began_with: s.values.logic.steps_left, frozen_at: None }
    }

    /// Freezes a costly loop. True if that has not helped, since the loop works on unknowns.
    pub fn is_too_costly(&mut self, s: &mut State) -> bool {
        let (left, [.., unknowns]) = (s.values.logic.steps_left, s.values.counts());
        if s.spending.results != self.results
            || self.began_with - left <= freeze::STEPS_OF_AN_IDLE_LOOP
        {
            return false;
        }
        s.values.freezer.is_on = true;
        let (left_then, unknowns_then) = *self.frozen_at.get_or_insert((left, unknowns));
        left_then - left > skip::STEPS_OF_A_FROZEN_LOOP && unknowns > unknowns_then
    }
}
