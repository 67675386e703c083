//! One pass over the schedule, giving each rule's condition its truth and each option its values.

use super::{Recency, Resolution, Slot, Source};
use crate::model::{Assigned, Effect, OptionId, RuleId, Stage, Step, Truth, Value};

impl Slot {
    fn new(value: Option<Value>, source: Source, recency: Recency) -> Self {
        Self { value, known: true, source, recency }
    }
}

/// An [`Effect::Require`] whose condition holds.
#[derive(Clone, Copy)]
pub(super) struct Requirement<'a> {
    pub rule: RuleId,
    pub value: &'a Value,
    tolerated: &'a [Value],
}

impl Requirement<'_> {
    pub fn tolerates(&self, value: Option<&Value>) -> bool {
        value.is_some_and(|value| self.tolerated.contains(value))
    }

    pub fn accepts(&self, value: Option<&Value>) -> bool {
        value == Some(self.value) || self.tolerates(value)
    }
}

impl Resolution {
    pub(super) fn evaluate(&mut self) {
        let model = self.model.clone();
        for &step in &model.schedule().steps {
            match step {
                Step::Cond(cond) => self.truths.set(cond, self.evaluate_cond(cond)),
                Step::Value(option, Stage::Declared) => {
                    self.defaults.insert(option, self.apply_defaults(option));
                }
                Step::Value(option, Stage::Effective) => {
                    self.slots.insert((option, Stage::Effective), self.apply_overrides(option));
                }
                Step::Value(option, stage) => {
                    self.slots.insert((option, stage), self.apply_requirements(option, stage));
                }
            }
        }
    }

    pub(super) fn slot(&self, option: OptionId, stage: Stage) -> Slot {
        match self.slots.get(&(option, stage)) {
            Some(slot) => slot.clone(),
            None => self.slot_before_rules(option, stage),
        }
    }

    pub(super) fn slot_before_rules(&self, option: OptionId, stage: Stage) -> Slot {
        match stage {
            Stage::Given => self.asked(option),
            Stage::Declared => self.declared(option),
            Stage::Required => self.declared(option),
            Stage::Effective => self.slot(option, Stage::Required),
        }
    }

    /// The edit, else the saved value.
    pub(super) fn asked(&self, option: OptionId) -> Slot {
        let def = self.model.option(option);
        match (self.edits.get(&option), &def.saved) {
            (Some((recency, request)), _) => {
                let value = request.value.as_ref().map(|value| def.normalise(value));
                let source = if value.is_some() { Source::Edit } else { Source::Nothing };
                Slot::new(value, source, *recency)
            }
            (None, Some(saved)) => {
                let chosen = def.set_by().is_choice();
                let recency = if chosen { Recency::SAVED } else { Recency::NEVER };
                Slot::new(Some(def.normalise(&saved.value)), Source::Saved, recency)
            }
            (None, None) => Slot::new(None, Source::Nothing, Recency::NEVER),
        }
    }

    fn declared(&self, option: OptionId) -> Slot {
        let given = self.slot(option, Stage::Given);
        if given.value.is_some() {
            return given;
        }
        let default = self.default_slot(option);
        let recency = default.recency.max(given.recency);
        Slot { recency, known: default.known && given.known, ..default }
    }

    pub(super) fn default_slot(&self, option: OptionId) -> Slot {
        self.defaults.get(&option).cloned().unwrap_or_else(|| self.fixed_default(option))
    }

    pub(super) fn fixed_default(&self, option: OptionId) -> Slot {
        let def = self.model.option(option);
        let value = def.default.as_ref().map(|value| def.normalise(value));
        let source = if value.is_some() { Source::Default(None) } else { Source::Nothing };
        Slot::new(value, source, Recency::NEVER)
    }

    fn apply_defaults(&self, option: OptionId) -> Slot {
        let rules = self.model.schedule().rules_for(option, Stage::Declared);
        let start = self.fixed_default(option);
        self.last_that_holds(option, start, rules.iter().rev(), |id| Source::Default(Some(id)))
    }

    fn apply_overrides(&self, option: OptionId) -> Slot {
        let rules = self.model.schedule().rules_for(option, Stage::Effective);
        let start = self.slot_before_rules(option, Stage::Effective);
        self.last_that_holds(option, start, rules.iter(), Source::Rule)
    }

    /// Assigns in turn. A rule that only may hold leaves the value as it is, but no longer known.
    pub(super) fn last_that_holds<'a>(
        &self,
        option: OptionId,
        mut slot: Slot,
        rules: impl Iterator<Item = &'a RuleId>,
        source: impl Fn(RuleId) -> Source,
    ) -> Slot {
        let def = self.model.option(option);
        for &id in rules {
            let rule = self.model.rule(id);
            let outcome = self.truths.so_far(rule.when);
            let (truth, recency) = (outcome.truth(), outcome.recency());
            let Some(assigned) = rule.effect.assigned().filter(|_| truth != Truth::False) else {
                continue;
            };
            let (value, known) = match assigned {
                Assigned::Text(text) => (Some(def.normalise(text)), true),
                Assigned::Template(template) => {
                    let known = template.reads().all(|(read, stage)| self.slot(read, stage).known);
                    (Some(self.fill(template).into()), known)
                }
                Assigned::Unset => (None, true),
                Assigned::Unknown => (slot.value.clone(), false),
            };
            if truth == Truth::True {
                slot = Slot { value, known, source: source(id), recency };
            } else {
                let texts = [&value, &slot.value].map(|text| text.as_deref().unwrap_or_default());
                // An option that may not be there at all is not known to be off.
                let may_be_absent = matches!(rule.effect, Effect::Unavailable { .. })
                    && value.is_none() != slot.value.is_none();
                slot.known &= known && def.same(texts[0], texts[1]) && !may_be_absent;
            }
        }
        slot
    }

    pub(super) fn requirements(&self, option: OptionId, stage: Stage) -> Vec<Requirement<'_>> {
        let rules = self.model.schedule().rules_for(option, stage).iter();
        rules
            .filter_map(|&id| match self.model.rule(id) {
                rule if self.truths.so_far(rule.when).truth() != Truth::True => None,
                rule => match &rule.effect {
                    Effect::Require { value, tolerated, .. } => {
                        Some(Requirement { rule: id, value, tolerated })
                    }
                    _ => None,
                },
            })
            .collect()
    }

    /// Takes the first required value that meets every requirement. If none does, there is a
    /// conflict, and the first stands in.
    fn apply_requirements(&self, option: OptionId, stage: Stage) -> Slot {
        let start = self.slot_before_rules(option, stage);
        let all = self.requirements(option, stage);
        let mut binding = all.iter().filter(|needed| !needed.tolerates(start.value.as_ref()));
        let meets_all = |one: &&Requirement| all.iter().all(|other| other.accepts(Some(one.value)));
        if let Some(winner) = binding.clone().find(meets_all).or_else(|| binding.next()) {
            let recency = self.truths.so_far(self.model.rule(winner.rule).when).recency();
            return Slot::new(Some(winner.value.clone()), Source::Rule(winner.rule), recency);
        }
        let mut rules = self.model.schedule().rules_for(option, stage).iter();
        let undecided =
            rules.any(|&id| self.truths.so_far(self.model.rule(id).when).truth() == Truth::Unknown);
        Slot { known: start.known && !undecided, ..start }
    }
}
