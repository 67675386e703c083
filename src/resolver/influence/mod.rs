//! What an option does to the build, and whether it does anything. docs/effects.md has the method.

mod levers;
mod parts;
mod world;

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashSet;

use super::{Resolution, Source};
use crate::model::influence::{Followed, PartKind, Term, TermId};
use crate::model::{
    Effect, Location, Model, Node, OptionDef, OptionId, Role, Stage, Value, ValueType,
};
use levers::{Lever, Levers, Set};
pub use parts::{Part, Turn};
use world::{Given, NO, Prints, Shift, World};

/// The walk follows no more of an option's choices.
const MOST_CHOICES: usize = 9;
/// Of the sets of levers that are tried for one option, and of the values for one set.
const MOST_TRIALS: usize = 8;

/// An option that more terms hang on is described for the present values only.
const WIDEST_IN_GENERAL: usize = 3000;

/// Why an option has no effect.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Idle {
    /// It would have one with all of these.
    Blocked(Vec<Blocker>),
    /// Other values would have one.
    SameAs(Value),
    Overridden,
    /// It is named where this condition, as written, holds, and that is nowhere.
    Unreached(Value, Location),
    Unread,
    /// It is read, to no end.
    Unused,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Blocker {
    /// The value that the option would need.
    Option(OptionId, Value),
    /// What was sought, and whether it was found.
    Search(Value, bool),
}

/// Questions about one resolution. Each leaves it as it was.
pub struct Survey<'a> {
    resolution: &'a Resolution,
    world: World<'a>,
    is_blind: bool,
    levers: OnceCell<Levers>,
    /// The options that rules outside the walk read.
    ruling: FxHashSet<OptionId>,
}

fn means_the_same(option: &OptionDef, a: &str, b: &str) -> bool {
    let truth = Value::as_constant(a);
    a == b || option.kind == ValueType::Bool && truth.is_some() && truth == Value::as_constant(b)
}

/// The undeclared switches for which the build is the same unset as on, and another one off.
pub fn on_when_unset(model: &Model) -> Vec<OptionId> {
    let Some(influence) = model.influence.as_deref() else { return Vec::new() };
    let tells_unset = |term: &Term| match term {
        Term::Test(id, test) if test.passes(None) != test.passes(Some("OFF")) => Some(*id),
        _ => None,
    };
    let mut switches: Vec<OptionId> = influence.terms.iter().filter_map(tells_unset).collect();
    switches.retain(|&id| {
        let option = model.option(id);
        matches!(option.role, Role::Undeclared)
            && option.kind == ValueType::Bool
            && option.default.is_none()
    });
    switches.sort_unstable();
    switches.dedup();
    if !switches.is_empty() {
        let mut world = World::new(influence, vec![Given::Open; model.ids().len()]);
        switches.retain(|&id| {
            let unset = world.shift(&[Shift::Option(id, Given::Text(None))]);
            let [on, off] = [true, false].map(|on| {
                let step =
                    world.shift(&[Shift::Option(id, Given::Text(Some(Value::from_bool(on))))]);
                let differs =
                    step.uses.iter().any(|&(at, old)| old.truth != world.of_use(at).truth);
                world.undo(step);
                differs
            });
            world.undo(unset);
            off && !on
        });
    }
    switches
}

impl Resolution {
    /// `None` unless discovery has read the whole project.
    pub fn survey(&self) -> Option<Survey<'_>> {
        let world = self.world()?;
        let (is_blind, levers) = (world.is_blind(), OnceCell::new());
        Some(Survey { resolution: self, world, is_blind, levers, ruling: self.ruling() })
    }

    /// What the project is given, to the letter.
    fn given(&self, id: OptionId) -> Given {
        let option = self.model.option(id);
        let slot =
            self.slot(id, if option.checks.by_module { Stage::Required } else { Stage::Given });
        match (slot.source, self.edit(id), &option.saved) {
            _ if !slot.known => Given::Open,
            (Source::Edit, Some(edit), _) => Given::Text(edit.value.clone()),
            (Source::Saved, _, Some(saved)) => Given::Text(Some(saved.value.clone())),
            _ => Given::Text(slot.value),
        }
    }

    fn world(&self) -> Option<World<'_>> {
        let influence = self.model.influence.as_deref()?;
        let saved = |option: &OptionDef| option.saved.as_ref().map(|saved| saved.value.clone());
        let saved = self.model.options().map(|(_, option)| Given::Text(saved(option)));
        let mut world = World::new(influence, saved.collect());
        let mut shifts = self.shifts_from(&world);
        let is_steered = self.edits.keys().any(|&id| self.model.option(id).steers_searches());
        let mut probed = Vec::new();
        for (term, id) in influence.terms.iter().zip((0..).map(TermId)) {
            let Term::Doubt { origin, belief: Some(belief), .. } = term else { continue };
            if belief.is_probed {
                probed.push((id, *origin));
                shifts.push(Shift::Doubt(id, Some(belief.holds)));
            } else if is_steered && !belief.holds {
                shifts.push(Shift::Doubt(id, None));
            }
        }
        world.shift(&shifts);
        probed.into_iter().for_each(|(id, origin)| world.believe(id, origin));
        Some(world)
    }

    /// What takes a world to this resolution's values.
    fn shifts_from(&self, world: &World) -> Vec<Shift> {
        let given = self.model.ids().map(|id| (id, self.given(id)));
        let moved = given.filter(|(id, given)| *given != world.given[id.index()]);
        moved.map(|(id, given)| Shift::Option(id, given)).collect()
    }

    fn ruling(&self) -> FxHashSet<OptionId> {
        let model = &*self.model;
        let is_outside = |effect: &Effect| {
            matches!(effect, Effect::Require { .. })
                || effect.target().is_some_and(|(id, _)| model.option(id).checks.by_module)
        };
        let rules = model.rules().filter(|(_, rule)| is_outside(&rule.effect));
        let mut pending: Vec<_> = rules.map(|(_, rule)| rule.when).collect();
        let (mut options, mut seen) = (FxHashSet::default(), FxHashSet::default());
        while let Some(cond) = pending.pop() {
            match model.graph.node(cond) {
                _ if !seen.insert(cond) => {}
                Node::Test { option, .. } => _ = options.insert(option),
                Node::Not(inner) | Node::Read { inner, .. } => pending.push(inner),
                Node::And(a, b) | Node::Or(a, b) => pending.extend([a, b]),
                _ => {}
            }
        }
        options
    }

    /// What the option would be without its edit, if the edit changes it.
    pub fn before_edit(&self, id: OptionId) -> Option<Value> {
        let (option, edit) = (self.model.option(id), self.edit(id)?);
        let before = option.saved.as_ref().map(|saved| saved.value.clone()).or(self.default(id));
        match (before, edit.value.clone().or(self.default(id))) {
            (Some(before), Some(now)) if means_the_same(option, &before, &now) => None,
            (before, _) => Some(before.unwrap_or_default()),
        }
    }

    /// For each option, the parts of the build that hang on it whatever the other options are.
    pub fn parts_in_general(&self, options: impl Iterator<Item = OptionId>) -> Vec<Vec<Part>> {
        let Some(influence) = self.model.influence.as_deref() else { return Vec::new() };
        let mut world = World::new(influence, vec![Given::Open; self.model.ids().len()]);
        let doubts = influence.terms.iter().zip((0..).map(TermId));
        let believed =
            doubts.filter(|(term, _)| matches!(term, Term::Doubt { belief: Some(_), .. }));
        world.shift(&believed.map(|(_, id)| Shift::Doubt(id, None)).collect::<Vec<_>>());
        let of_option = |id: OptionId| {
            let option = self.model.option(id);
            let is_used = world.users.of_options.contains_key(&id) && option.package().is_none();
            if !is_used || world.reaches_beyond(id, WIDEST_IN_GENERAL) {
                return Vec::new();
            }
            let to = |value: &Value| [Shift::Option(id, Given::Text(Some(value.clone())))];
            let values = match &option.choices[..] {
                _ if option.kind == ValueType::Bool => [false, true].map(Value::from_bool).to_vec(),
                [] => vec![Value::default(), self.value(id)],
                choices => choices.iter().take(MOST_CHOICES).cloned().collect(),
            };
            let step = world.shift(&to(&values[0]));
            let others = values[1..].iter().filter(|value| **value != values[0]);
            let parts = others.flat_map(|one| parts::between(&mut world, &self.model, &to(one)));
            let parts = parts.collect();
            world.undo(step);
            parts
        };
        options.map(of_option).collect()
    }
}

impl Survey<'_> {
    /// Whether code may run that was not read.
    pub fn is_blind(&self) -> bool {
        self.is_blind
    }

    /// The values that the present one is compared with: the saved one, or else all others.
    fn alternatives(&self, id: OptionId, of_edit: bool) -> Vec<Given> {
        let option = self.resolution.model.option(id);
        let text = |value: &Value| Given::Text(Some(value.clone()));
        let mut all = match &option.choices[..] {
            _ if of_edit => vec![Given::Text(option.saved.as_ref().map(|one| one.value.clone()))],
            _ if option.kind == ValueType::Bool => {
                [true, false].map(|on| text(&Value::from_bool(on))).to_vec()
            }
            choices @ [_, ..] if choices.len() <= MOST_CHOICES => {
                choices.iter().map(text).collect()
            }
            _ => vec![Given::Open],
        };
        all.retain(|given| *given != self.world.given[id.index()]);
        all
    }

    fn matters(&mut self, id: OptionId, of_edit: bool) -> bool {
        let mut others = self.alternatives(id, of_edit).into_iter();
        others.any(|given| self.world.matters(&[Shift::Option(id, given)]))
    }

    /// Why the option has no effect. `None` if it has one, or may.
    pub fn idle(&mut self, id: OptionId) -> Option<Idle> {
        const CMAKES: [&str; 5] = ["CMAKE_", "CPACK_", "CTEST_", "FETCHCONTENT_", "PKG_CONFIG"];
        let resolution = self.resolution;
        let (option, reading) =
            (resolution.model.option(id), self.world.influence.readings.get(&id)?);
        let before = resolution.before_edit(id);
        let is_followed = match &reading.followed {
            Followed::Always => true,
            Followed::Edit(value) => before.is_some() && resolution.edit(id)?.value == *value,
            Followed::Never => false,
        };
        let is_cmakes = CMAKES.iter().any(|start| option.name.starts_with(start));
        let is_projects = matches!(option.role, Role::Project | Role::Undeclared) && !is_cmakes;
        let is_ruled = option.checks.by_module || self.ruling.contains(&id);
        if !is_followed
            || !is_projects
            || is_ruled
            || self.is_blind
            || before.is_none() && self.alternatives(id, false).is_empty()
            || self.matters(id, before.is_some())
        {
            return None;
        }
        let is_pinned = reading.followed != Followed::Always;
        let same = before.clone().filter(|_| option.kind != ValueType::Bool);
        if resolution.is_constrained(id) {
            return Some(Idle::Overridden);
        } else if let Some(before) = same.filter(|_| is_pinned || self.matters(id, false)) {
            return Some(Idle::SameAs(before));
        }
        Some(match (self.remedies(id, 1).pop(), reading.unreached.clone()) {
            (Some(blockers), _) => Idle::Blocked(blockers),
            (None, Some((condition, at))) => {
                let others = condition.split(" AND ").filter(|part| **part != *option.name);
                match others.collect::<Vec<_>>().join(" AND ") {
                    rest if rest.is_empty() => Idle::Unused,
                    rest => Idle::Unreached(rest.into(), at),
                }
            }
            _ if reading.is_read || self.world.users.of_options.contains_key(&id) => Idle::Unused,
            _ => Idle::Unread,
        })
    }

    /// Up to `most` sets of changes, each of which gives the option an effect. The least first.
    pub fn remedies(&mut self, id: OptionId, most: usize) -> Vec<Vec<Blocker>> {
        let model = &self.resolution.model;
        let levers = self.levers.get_or_init(|| Levers::new(&self.world, model));
        let (proposals, mut found) = (levers.proposals(&self.world, id), Vec::<Vec<_>>::new());
        for set in proposals.into_iter().take(MOST_TRIALS) {
            let is_new = |new: &Vec<Blocker>| {
                !found.iter().any(|old| old.iter().all(|blocker| new.contains(blocker)))
            };
            let remedy = self.trial(id, set).filter(is_new);
            found.extend(remedy);
            if found.len() == most {
                break;
            }
        }
        found
    }

    fn trial(&mut self, id: OptionId, set: Set) -> Option<Vec<Blocker>> {
        let mut trials: Vec<Vec<(Shift, Blocker)>> = vec![Vec::new()];
        for lever in set.levers().filter(|&lever| lever != Lever::Option(id)) {
            let pulls = self.pulls(lever);
            let longer = trials.iter().flat_map(|trial| {
                pulls.iter().map(move |pull| [trial, std::slice::from_ref(pull)].concat())
            });
            trials = longer.take(MOST_TRIALS).collect();
        }
        let of_edit = self.resolution.before_edit(id).is_some();
        trials.into_iter().find_map(|trial| {
            let (shifts, mut blockers): (Vec<Shift>, Vec<Blocker>) = trial.into_iter().unzip();
            let step = self.world.shift(&shifts);
            let matters = self.matters(id, of_edit);
            self.world.undo(step);
            blockers.dedup();
            matters.then_some(blockers)
        })
    }

    /// The other positions of a lever.
    fn pulls(&self, lever: Lever) -> Vec<(Shift, Blocker)> {
        let id = match lever {
            Lever::Option(id) => id,
            Lever::Search(doubt) => {
                let Term::Doubt { belief: Some(belief), .. } = self.world.influence.term(doubt)
                else {
                    return Vec::new();
                };
                let blocker =
                    Blocker::Search(belief.sought.clone().unwrap_or_default(), belief.holds);
                return vec![(Shift::Doubt(doubt, Some(!belief.holds)), blocker)];
            }
        };
        let option = self.resolution.model.option(id);
        let present = self.resolution.text_at(id, Stage::Declared).unwrap_or_default();
        if let Some(package) = option.package() {
            let blocker = Blocker::Search(package.clone(), Value::is_true(&present));
            return vec![(Shift::Option(id, Given::Open), blocker)];
        }
        let mut values = option.choices.clone();
        for &term in self.world.users.of_options.get(&id).into_iter().flatten() {
            if let (Term::Test(_, test), []) =
                (self.world.influence.term(term), &option.choices[..])
            {
                values.extend(test.witnesses(&present));
            }
        }
        if option.kind == ValueType::Bool || option.choices.is_empty() {
            values.retain(|value| option.kind != ValueType::Bool && !value.is_empty());
            values.push(Value::from_bool(!Value::is_true(&present)));
        }
        let pull = |value: Value| {
            (Shift::Option(id, Given::Text(Some(value.clone()))), Blocker::Option(id, value))
        };
        values.into_iter().filter(|value| *value != present).map(pull).collect()
    }

    /// What comes and goes as the option goes from one text to another, with all else as it is.
    pub fn parts(&mut self, id: OptionId, from: &Value, to: &Value) -> Vec<Part> {
        if !self.world.users.of_options.contains_key(&id) {
            return Vec::new();
        }
        let shift = |value: &Value| [Shift::Option(id, Given::Text(Some(value.clone())))];
        let step = self.world.shift(&shift(from));
        let parts = parts::between(&mut self.world, &self.resolution.model, &shift(to));
        self.world.undo(step);
        parts
    }
}

/// Counts the targets of other resolutions against those of one.
#[derive(Default)]
pub struct TargetCount(Cell<Option<Prints>>);

impl TargetCount {
    /// How many more `before` builds than `after`. It must always be given the same `before`.
    pub fn lost(&self, before: &Resolution, after: &Resolution) -> u32 {
        let kept = self.0.take().zip(before.model.influence.as_deref());
        let kept = kept.map(|(prints, influence)| World::resume(influence, prints));
        let Some(mut world) = kept.or_else(|| before.world()) else { return 0 };
        let step = world.shift(&after.shifts_from(&world));
        let makes_target = |at: usize| {
            let first = world.influence.uses[at].operands.first();
            first.is_some_and(|first| first.kind == Some(PartKind::Target))
        };
        let changed = step.uses.iter().filter(|&&(at, _)| makes_target(at));
        let lost = changed
            .map(|&(at, old)| i32::from(old.truth != NO) - i32::from(world.of_use(at).truth != NO));
        let lost = lost.sum::<i32>().max(0).unsigned_abs();
        world.undo(step);
        self.0.set(Some(world.suspend()));
        lost
    }
}
