//! The loop that asks the solver for minimal sets of changes, and tries each for real.
//!
//! At first the solver knows only the goal. It learns of another rule when a proposal breaks it, so
//! a fix costs little however large the rest of the project is.

use std::cell::RefCell;
use std::ops::Bound as Limit;
use std::time::Instant;

use batsat::Lit;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bound::Bound;
use super::circuit::Verdict;
use super::cost::Cost;
use super::encode::{Encoder, Input};
use super::question::Question;
use super::{Change, Goal, Setting};
use crate::model::{Certainty, Effect, OptionId, Stage, Step, Value};
use crate::resolver::{Conflict, EffectAnalysis, Resolution, Subject, resolve};

/// After this many proposals broke a rule, the solver is told all rules, lest a long chain be
/// followed one link at a time.
const LAZY_ROUNDS: usize = 12;
/// Fixes of equal cost are gathered up to this number, to prefer those that move the fewest values.
const TIES: usize = 12;
/// How many of the conflicts that proposals ran into are kept to tell the user.
const BROKEN: usize = 3;

pub struct Found {
    pub changes: Vec<Change>,
    pub after: Resolution,
    pub cost: Cost,
    /// How much of the build goes. The search cannot bound that, so `cost` is without it.
    pub given_up: u32,
    moved: usize,
}

impl Found {
    pub fn rank(&self) -> Cost {
        self.cost.giving_up(self.given_up)
    }

    pub fn reverts(&self, edit: OptionId) -> bool {
        self.changes.iter().any(|change| change.option == edit && change.setting == Setting::Revert)
    }

    /// The fix as the user reads it.
    fn shown(&self) -> impl Iterator<Item = (OptionId, &Option<Value>)> {
        self.changes.iter().map(|change| (change.option, &change.value))
    }
}

#[derive(Default)]
pub struct Outcome {
    /// The best first.
    pub found: Vec<Found>,
    pub cut_short: bool,
    /// Conflicts that some way to the goal would cause.
    pub broken: Vec<Conflict>,
}

pub struct FixSearch<'a> {
    question: &'a Question<'a>,
    encoder: Encoder<'a>,
    prices: FxHashMap<Lit, Cost>,
    guarded: FxHashSet<Subject>,
    rounds: usize,
    /// An edit that every fix must revert.
    reverted: Option<OptionId>,
    /// Of the values before any fix. It is made when the first fix is found.
    effects: RefCell<Option<EffectAnalysis<'a>>>,
    outcome: Outcome,
}

/// The best fix that reverts `edit`. Where that is enough, no budget is needed to find it.
pub fn reverting(question: &Question, edit: OptionId) -> Option<Found> {
    let mut search = FixSearch::new(question);
    search.encoder.asked(edit);
    let is_revert = |input: &&Input| input.option == edit && input.setting == Setting::Revert;
    let revert = search.encoder.inputs.iter().find(is_revert)?;
    let after = search.try_out(&[revert]);
    if search.is_whole(&after) {
        return Some(search.assess(&[revert], after));
    }
    let revert = revert.lit;
    search.encoder.circuit.require([revert]);
    search.reverted = Some(edit);
    search.best(1, 1).found.pop()
}

impl<'a> FixSearch<'a> {
    pub fn new(question: &'a Question<'a>) -> Self {
        Self {
            question,
            encoder: Encoder::new(question),
            prices: FxHashMap::default(),
            guarded: FxHashSet::default(),
            rounds: 0,
            reverted: None,
            effects: RefCell::default(),
            outcome: Outcome::default(),
        }
    }

    /// The best `offered` of the `count` cheapest.
    pub fn best(mut self, count: usize, offered: usize) -> Outcome {
        self.state_goal();
        let mut limit = Limit::Unbounded;
        loop {
            for input in &self.encoder.inputs[self.prices.len()..] {
                self.prices.insert(input.lit, self.question.price(input));
            }
            let deadline = match self.outcome.found[..] {
                [] => self.question.deadline,
                _ => self.question.early_deadline,
            };
            match self.encoder.circuit.solve(&mut Bound::new(&self.prices, limit), deadline) {
                Verdict::Impossible => break,
                Verdict::Solved if Instant::now() < deadline => self.consider(),
                Verdict::Solved | Verdict::OutOfTime => {
                    self.outcome.cut_short = true;
                    break;
                }
            }
            let found = &mut self.outcome.found;
            if let Some(dearest) = found.get(count - 1).map(|last| last.cost) {
                found.retain(|one| one.cost <= dearest);
                let enough = found.len() >= TIES.max(count) || limit == Limit::Excluded(dearest);
                limit = if enough { Limit::Excluded(dearest) } else { Limit::Included(dearest) };
            }
        }
        self.outcome.found.sort_by_key(Found::rank);
        self.outcome.found.truncate(offered);
        self.outcome.found.sort_by_key(|found| (found.rank().merit(), found.moved));
        self.outcome
    }

    fn state_goal(&mut self) {
        let (before, encoder) = (self.question.before, &mut self.encoder);
        let model = &before.model;
        for &(subject, certainty) in &self.question.targets {
            encoder.include([Encoder::step_of(model, subject)]);
            let direct_causes = encoder.conflict(subject);
            let cleared = match certainty {
                Certainty::Certain => !direct_causes.holds,
                Certainty::Possible => direct_causes.fails,
            };
            encoder.circuit.require([cleared]);
        }
        if let Goal::Build(target) = *self.question.goal {
            let built = model.targets[target].built;
            encoder.include([Step::Cond(built)]);
            let fails = encoder.truth(built).fails;
            encoder.circuit.require([!fails]);
        }
        let Goal::Reach { option, ref value } = *self.question.goal else { return };
        encoder.include([Step::Value(option, Stage::Effective)]);
        let def = model.option(option);
        let effective = encoder.value(option, Stage::Effective);
        let reached =
            effective.is(&mut encoder.circuit, |text| def.same(text.map_or("", |t| t), value));
        encoder.circuit.require([reached]);
        for &id in model.schedule().rules_for(option, Stage::Effective) {
            if matches!(model.rule(id).effect, Effect::Unavailable { .. }) {
                let unavailable = encoder.truth(model.rule(id).when).holds;
                encoder.circuit.require([!unavailable]);
            }
        }
        if self.question.must_be_set(option) {
            let unchanged = encoder.asked(option).texts[0].1;
            encoder.circuit.require([!unchanged]);
        }
    }

    /// Keeps the solver's proposal if it is a fix, and makes sure that it does not come again.
    fn consider(&mut self) {
        let (proposed, others): (Vec<&Input>, Vec<&Input>) =
            self.encoder.inputs.iter().partition(|input| self.encoder.circuit.holds(input.lit));
        let after = self.try_out(&proposed);
        let mut never_again: Vec<Lit> = proposed.iter().map(|input| !input.lit).collect();
        let broken: Vec<Subject> = self.question.broken_by(&after).collect();
        if broken.iter().any(|subject| !self.guarded.contains(subject)) {
            return self.learn(&broken, &after);
        }
        let only_reverts = proposed.iter().all(|input| input.setting == Setting::Revert);
        if !broken.is_empty() || !self.question.is_met_by(&after) {
            // The encoding only approximates some template. More changes may yet make this a fix.
            never_again.extend(others.iter().map(|input| input.lit));
        } else if (only_reverts || !self.question.has_unread_code(&after))
            && self.is_minimal(&proposed)
        {
            let found = self.assess(&proposed, after);
            self.keep(found);
        }
        self.encoder.circuit.require(never_again);
    }

    fn learn(&mut self, broken: &[Subject], after: &Resolution) {
        let room = BROKEN.saturating_sub(self.outcome.broken.len());
        let conflicts = broken.iter().take(room).filter_map(|&subject| after.conflict(subject));
        self.outcome.broken.extend(conflicts);
        self.rounds += 1;
        let guards = if self.rounds < LAZY_ROUNDS { broken } else { &self.question.guards };
        for &guard in guards {
            if self.guarded.insert(guard) {
                self.encoder.include([Encoder::step_of(&after.model, guard)]);
                let direct_causes = self.encoder.conflict(guard);
                self.encoder.circuit.require([!direct_causes.holds]);
            }
        }
    }

    fn try_out(&self, inputs: &[&Input]) -> Resolution {
        let before = self.question.before;
        let mut inputs = inputs.to_vec();
        inputs.sort_by_key(|input| (self.question.is_wanted(input.option), input.option));
        let mut requests = before.requests.clone();
        for input in inputs {
            input.setting.apply(before.model.name(input.option), &mut requests);
        }
        resolve(&self.question.before.model, &requests)
    }

    fn is_whole(&self, after: &Resolution) -> bool {
        self.question.is_met_by(after) && self.question.broken_by(after).next().is_none()
    }

    /// The solver vouches for every change that it chose itself, if the encoding is exact.
    fn is_minimal(&self, inputs: &[&Input]) -> bool {
        let mut doubted = inputs.iter().filter(|input| {
            Some(input.option) == self.reverted
                || !(self.encoder.exact || self.question.is_wanted(input.option))
        });
        !doubted.any(|dropped| {
            let rest: Vec<&Input> =
                inputs.iter().copied().filter(|i| i.lit != dropped.lit).collect();
            self.is_whole(&self.try_out(&rest))
        })
    }

    fn assess(&self, inputs: &[&Input], after: Resolution) -> Found {
        let mut changes: Vec<Change> = inputs.iter().map(|i| self.change(i, &after)).collect();
        changes.sort_by_key(|change| change.option);
        let changed: Vec<OptionId> = changes.iter().map(|change| change.option).collect();
        let price: Cost = inputs.iter().map(|input| self.question.price(input)).sum();
        let mut effects = self.effects.borrow_mut();
        *effects = effects.take().or_else(|| self.question.before.analyse_effects());
        let targets = effects.as_mut().map_or(0, |effects| effects.targets_lost(&after));
        Found {
            cost: price + self.question.cost_of_outcome(&changed, &after),
            given_up: targets + self.question.given_up(&changed, &after),
            moved: self.question.before.moved(&after).len(),
            changes,
            after,
        }
    }

    fn change(&self, input: &Input, after: &Resolution) -> Change {
        let option = input.option;
        let text = after.asked(option).value.or_else(|| after.default_slot(option).value);
        let value = after.shown(option, text.clone().unwrap_or_default());
        // An empty or false value stands in for an undefined one, unless the project can tell.
        let serves = text.is_some() || {
            let mut requests = after.requests.clone();
            Setting::Set(value.clone()).apply(after.model.name(option), &mut requests);
            self.is_whole(&resolve(&self.question.before.model, &requests))
        };
        Change { option, setting: input.setting.clone(), value: serves.then_some(value) }
    }

    fn keep(&mut self, new: Found) {
        let found = &mut self.outcome.found;
        // Reverting an edit and setting the default can read alike.
        match found.iter_mut().find(|old| old.shown().eq(new.shown())) {
            Some(old) if new.cost < old.cost => *old = new,
            Some(_) => {}
            None => found.push(new),
        }
        found.sort_by(|a, b| {
            (a.cost, a.moved).cmp(&(b.cost, b.moved)).then_with(|| a.shown().cmp(b.shown()))
        });
    }
}
