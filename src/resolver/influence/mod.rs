//! What an option does to the build, and whether it does anything. docs/contributing/effects.md has
//! the method.

mod evaluation;
mod parts;
mod prerequisites;

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::{Resolution, Source};
use crate::model::influence::{Followed, PartKind, Term, TermId};
use crate::model::{
    Effect, Location, Model, Node, OptionDef, OptionId, Role, Stage, Value, ValueType,
};
use evaluation::{Evaluation, Given, NO, WhatIf};
pub use parts::{Direction, Part};
use prerequisites::{Prerequisite, Prerequisites, Set};

/// The walk follows no more of an option's choices.
const MOST_CHOICES: usize = 9;
/// Of the sets of prerequisites that are tried for one option, and of the values for one set.
const MOST_TRIALS: usize = 8;

/// An option that more terms depend on is described for the present values only.
const WIDEST_IN_GENERAL: usize = 3000;

/// Why an option has no effect.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum WhyNoEffect {
    /// It would have one with all of these.
    Blocked(Vec<Blocker>),
    /// Other values would have one.
    SameAs(Value),
    Overridden,
    /// It is named where this condition, as written, holds, and that is nowhere.
    Unreached(Value, Location),
    Unread,
    /// It is read, but nothing that is built depends on it.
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
pub struct EffectAnalysis<'a> {
    resolution: &'a Resolution,
    evaluation: Evaluation<'a>,
    has_unread_code: bool,
    prerequisites: OnceCell<Prerequisites>,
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
        let mut evaluation = Evaluation::new(influence, vec![Given::Open; model.ids().len()]);
        switches.retain(|&id| {
            let unset = evaluation.apply(&[WhatIf::Option(id, Given::Text(None))]);
            let [on, off] = [true, false].map(|on| {
                let step = evaluation
                    .apply(&[WhatIf::Option(id, Given::Text(Some(Value::from_bool(on))))]);
                let differs =
                    step.uses.iter().any(|&(at, old)| old.truth != evaluation.of_use(at).truth);
                evaluation.undo(step);
                differs
            });
            evaluation.undo(unset);
            off && !on
        });
    }
    switches
}

impl Resolution {
    /// `None` unless discovery has read the whole project.
    pub fn analyse_effects(&self) -> Option<EffectAnalysis<'_>> {
        let evaluation = self.evaluation()?;
        let (has_unread_code, prerequisites) = (evaluation.has_unread_code(), OnceCell::new());
        let (resolution, ruling) = (self, self.ruling());
        Some(EffectAnalysis { resolution, evaluation, has_unread_code, prerequisites, ruling })
    }

    /// What the project is given, as the user spelled it.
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

    fn evaluation(&self) -> Option<Evaluation<'_>> {
        let influence = self.model.influence.as_deref()?;
        let saved = |option: &OptionDef| option.saved.as_ref().map(|saved| saved.value.clone());
        let saved = self.model.options().map(|(_, option)| Given::Text(saved(option)));
        let mut evaluation = Evaluation::new(influence, saved.collect());
        let mut what_ifs = self.what_ifs_from(&evaluation);
        let is_steered = self.edits.keys().any(|&id| self.model.option(id).steers_searches());
        let mut probed = Vec::new();
        for (term, id) in influence.terms.iter().zip((0..).map(TermId)) {
            let Term::Unknown { origin, belief: Some(belief), .. } = term else { continue };
            if belief.is_probed {
                probed.push((id, *origin));
                what_ifs.push(WhatIf::Unknown(id, Some(belief.holds)));
            } else if is_steered && !belief.holds {
                what_ifs.push(WhatIf::Unknown(id, None));
            }
        }
        evaluation.apply(&what_ifs);
        probed.into_iter().for_each(|(id, origin)| evaluation.believe(id, origin));
        Some(evaluation)
    }

    /// What takes an evaluation to this resolution's values.
    fn what_ifs_from(&self, evaluation: &Evaluation) -> Vec<WhatIf> {
        let given = self.model.ids().map(|id| (id, self.given(id)));
        let moved = given.filter(|(id, given)| *given != evaluation.given[id.index()]);
        moved.map(|(id, given)| WhatIf::Option(id, given)).collect()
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

    /// For each option, the parts of the build that depend on it whatever the other options are.
    pub fn parts_in_general(&self, options: impl Iterator<Item = OptionId>) -> Vec<Vec<Part>> {
        let Some(influence) = self.model.influence.as_deref() else { return Vec::new() };
        let mut evaluation = Evaluation::new(influence, vec![Given::Open; self.model.ids().len()]);
        let unknowns = influence.terms.iter().zip((0..).map(TermId));
        let believed =
            unknowns.filter(|(term, _)| matches!(term, Term::Unknown { belief: Some(_), .. }));
        evaluation.apply(&believed.map(|(_, id)| WhatIf::Unknown(id, None)).collect::<Vec<_>>());
        let of_option = |id: OptionId| {
            let option = self.model.option(id);
            let is_used =
                evaluation.users.of_options.contains_key(&id) && option.package().is_none();
            if !is_used || evaluation.reaches_beyond(id, WIDEST_IN_GENERAL) {
                return Vec::new();
            }
            let to = |value: &Value| [WhatIf::Option(id, Given::Text(Some(value.clone())))];
            let values = match &option.choices[..] {
                _ if option.kind == ValueType::Bool => [false, true].map(Value::from_bool).to_vec(),
                [] => vec![Value::default(), self.value(id)],
                choices => choices.iter().take(MOST_CHOICES).cloned().collect(),
            };
            let step = evaluation.apply(&to(&values[0]));
            let others = values[1..].iter().filter(|value| **value != values[0]);
            let parts =
                others.flat_map(|one| parts::between(&mut evaluation, &self.model, &to(one)));
            let parts = parts.collect();
            evaluation.undo(step);
            parts
        };
        options.map(of_option).collect()
    }
}

impl EffectAnalysis<'_> {
    /// Whether code may run that was not read.
    pub fn has_unread_code(&self) -> bool {
        self.has_unread_code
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
        all.retain(|given| *given != self.evaluation.given[id.index()]);
        all
    }

    fn matters(&mut self, id: OptionId, of_edit: bool) -> bool {
        let mut others = self.alternatives(id, of_edit).into_iter();
        others.any(|given| self.evaluation.matters(&[WhatIf::Option(id, given)]))
    }

    /// Why the option has no effect. `None` if it has one, or may.
    pub fn why_no_effect(&mut self, id: OptionId) -> Option<WhyNoEffect> {
        const CMAKES: [&str; 5] = ["CMAKE_", "CPACK_", "CTEST_", "FETCHCONTENT_", "PKG_CONFIG"];
        let resolution = self.resolution;
        let (option, reading) =
            (resolution.model.option(id), self.evaluation.influence.readings.get(&id)?);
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
            || self.has_unread_code
            || before.is_none() && self.alternatives(id, false).is_empty()
            || self.matters(id, before.is_some())
        {
            return None;
        }
        let is_frozen = reading.followed != Followed::Always;
        let same = before.clone().filter(|_| option.kind != ValueType::Bool);
        // Where nobody has given an undeclared name a value, the project's own is its default.
        let is_default = matches!(option.role, Role::Undeclared)
            && self.evaluation.given[id.index()] == Given::Text(None);
        if resolution.is_constrained(id) && !is_default {
            return Some(WhyNoEffect::Overridden);
        } else if let Some(before) = same.filter(|_| is_frozen || self.matters(id, false)) {
            return Some(WhyNoEffect::SameAs(before));
        }
        Some(match (self.remedies(id, 1).pop(), reading.unreached.clone()) {
            (Some(blockers), _) => WhyNoEffect::Blocked(blockers),
            (None, Some((condition, at))) => {
                let others = condition.split(" AND ").filter(|part| **part != *option.name);
                match others.collect::<Vec<_>>().join(" AND ") {
                    rest if rest.is_empty() => WhyNoEffect::Unused,
                    rest => WhyNoEffect::Unreached(rest.into(), at),
                }
            }
            _ if reading.is_read || self.evaluation.users.of_options.contains_key(&id) => {
                WhyNoEffect::Unused
            }
            _ => WhyNoEffect::Unread,
        })
    }

    /// Up to `most` sets of changes, each of which gives the option an effect. The least first.
    pub fn remedies(&mut self, id: OptionId, most: usize) -> Vec<Vec<Blocker>> {
        let model = &self.resolution.model;
        let prerequisites = self
            .prerequisites
            .get_or_init(|| Prerequisites::new(&self.evaluation, self.resolution));
        let (proposals, mut found) =
            (prerequisites.proposals(&self.evaluation, model, id), Vec::<Vec<_>>::new());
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
        let mut trials: Vec<Vec<(WhatIf, Blocker)>> = vec![Vec::new()];
        for prerequisite in
            set.prerequisites().filter(|&prerequisite| prerequisite != Prerequisite::Option(id))
        {
            let other_states = self.other_states(prerequisite);
            let longer = trials.iter().flat_map(|trial| {
                other_states.iter().map(move |alter| [trial, std::slice::from_ref(alter)].concat())
            });
            trials = longer.take(MOST_TRIALS).collect();
        }
        let of_edit = self.resolution.before_edit(id).is_some();
        trials.into_iter().find_map(|trial| {
            let (what_ifs, mut blockers): (Vec<WhatIf>, Vec<Blocker>) = trial.into_iter().unzip();
            let step = self.evaluation.apply(&what_ifs);
            let matters = self.matters(id, of_edit);
            self.evaluation.undo(step);
            blockers.dedup();
            matters.then_some(blockers)
        })
    }

    /// What else a prerequisite could be.
    fn other_states(&self, prerequisite: Prerequisite) -> Vec<(WhatIf, Blocker)> {
        let id = match prerequisite {
            Prerequisite::Option(id) => id,
            Prerequisite::Search(unknown) => {
                let Term::Unknown { belief: Some(belief), .. } =
                    self.evaluation.influence.term(unknown)
                else {
                    return Vec::new();
                };
                let blocker =
                    Blocker::Search(belief.sought.clone().unwrap_or_default(), belief.holds);
                return vec![(WhatIf::Unknown(unknown, Some(!belief.holds)), blocker)];
            }
        };
        let option = self.resolution.model.option(id);
        let present = self.resolution.text_at(id, Stage::Declared).unwrap_or_default();
        if let Some(package) = option.package() {
            let blocker = Blocker::Search(package.clone(), Value::is_true(&present));
            return vec![(WhatIf::Option(id, Given::Open), blocker)];
        }
        let mut values = option.choices.clone();
        for &term in self.evaluation.users.of_options.get(&id).into_iter().flatten() {
            if let (Term::Test(_, test), []) =
                (self.evaluation.influence.term(term), &option.choices[..])
            {
                values.extend(test.witnesses(&present));
            }
        }
        if option.kind == ValueType::Bool || option.choices.is_empty() {
            values.retain(|value| {
                option.kind != ValueType::Bool && value.contains(char::is_alphanumeric)
            });
            values.push(Value::from_bool(!Value::is_true(&present)));
        }
        let alter = |value: Value| {
            (WhatIf::Option(id, Given::Text(Some(value.clone()))), Blocker::Option(id, value))
        };
        values.into_iter().filter(|value| *value != present).map(alter).collect()
    }

    /// What comes and goes as the option goes from one text to another, with all else as it is.
    pub fn parts(&mut self, id: OptionId, from: &Value, to: &Value) -> Vec<Part> {
        if !self.evaluation.users.of_options.contains_key(&id) {
            return Vec::new();
        }
        let set = |value: &Value| [WhatIf::Option(id, Given::Text(Some(value.clone())))];
        self.evaluation.keeps_beliefs = true;
        let step = self.evaluation.apply(&set(from));
        let parts = parts::between(&mut self.evaluation, &self.resolution.model, &set(to));
        self.evaluation.undo(step);
        self.evaluation.keeps_beliefs = false;
        parts
    }

    /// How many more targets are built than with the values of `after`.
    pub fn targets_lost(&mut self, after: &Resolution) -> u32 {
        let evaluation = &mut self.evaluation;
        let step = evaluation.apply(&after.what_ifs_from(evaluation));
        let makes_target = |at: usize| {
            let first = evaluation.influence.uses[at].operands.first();
            first.is_some_and(|first| first.kind == Some(PartKind::Target))
        };
        let changed = step.uses.iter().filter(|&&(at, _)| makes_target(at));
        let lost = changed.map(|&(at, old)| {
            i32::from(old.truth != NO) - i32::from(evaluation.of_use(at).truth != NO)
        });
        let lost = lost.sum::<i32>().max(0).unsigned_abs();
        evaluation.undo(step);
        lost
    }
}
