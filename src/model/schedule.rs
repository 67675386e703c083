//! The order in which to evaluate a model, so that resolving is one pass with no recursion.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Assigned, Cond, Model, Node, OptionId, RuleId, Stage};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    Cond(Cond),
    /// An option's value at a stage that has rules.
    Value(OptionId, Stage),
}

#[derive(Debug, Clone, Default)]
pub struct Schedule {
    /// Each step follows all that it depends on, except where rules form a cycle. There, a
    /// condition not yet evaluated counts as unknown, and a value as that of its earlier stage.
    pub steps: Vec<Step>,
    /// The rules that reject the configuration or need a package.
    pub checks: Vec<RuleId>,
    rules: FxHashMap<(OptionId, Stage), Vec<RuleId>>,
}

impl Schedule {
    pub(super) fn of(model: &Model) -> Self {
        let mut schedule = Self::default();
        let mut roots = Vec::new();
        for (id, rule) in model.rules() {
            if let Some((option, stage)) = rule.effect.target() {
                schedule.rules.entry((option, stage)).or_default().push(id);
                roots.push(Step::Value(option, stage));
            } else {
                schedule.checks.push(id);
                roots.push(Step::Cond(rule.when));
            }
        }
        schedule.steps = schedule.sort(model, roots);
        schedule
    }

    /// The rules that affect one value, in order.
    pub fn rules_for(&self, option: OptionId, stage: Stage) -> &[RuleId] {
        self.rules.get(&(option, stage)).map_or(&[], Vec::as_slice)
    }

    fn sort(&self, model: &Model, roots: Vec<Step>) -> Vec<Step> {
        let mut seen_conds = vec![false; model.graph.size()];
        let mut seen_values = FxHashSet::default();
        let mut order = Vec::new();
        let mut stack: Vec<(Step, bool)> = roots.into_iter().rev().map(|s| (s, false)).collect();
        while let Some((step, expanded)) = stack.pop() {
            if expanded {
                order.push(step);
                continue;
            }
            let first_visit = match step {
                Step::Cond(cond) => !std::mem::replace(&mut seen_conds[cond.index()], true),
                Step::Value(option, stage) => seen_values.insert((option, stage)),
            };
            if first_visit {
                stack.push((step, true));
                self.dependencies(model, step, &mut |needed| stack.push((needed, false)));
            }
        }
        order
    }

    /// Calls `need` with each step that `step` reads directly.
    pub fn dependencies(&self, model: &Model, step: Step, need: &mut impl FnMut(Step)) {
        match step {
            Step::Cond(cond) => match model.graph.node(cond) {
                Node::Const(_) | Node::Unknown(_) | Node::Missing(_) => {}
                Node::Test { option, stage, .. } => self.need_value(option, stage, need),
                Node::Not(inner) | Node::Read { inner, .. } => need(Step::Cond(inner)),
                Node::And(a, b) | Node::Or(a, b) => {
                    [a, b].map(Step::Cond).into_iter().for_each(need)
                }
            },
            Step::Value(option, stage) => {
                if let Some(previous) = stage.previous() {
                    self.need_value(option, previous, need);
                }
                for &id in self.rules_for(option, stage) {
                    let rule = model.rule(id);
                    need(Step::Cond(rule.when));
                    if let Some(Assigned::Template(template)) = rule.effect.assigned() {
                        template.reads().for_each(|(o, s)| self.need_value(o, s, need));
                    }
                }
            }
        }
    }

    /// A value depends on the latest stage, up to its own, that has rules.
    fn need_value(&self, option: OptionId, stage: Stage, need: &mut impl FnMut(Step)) {
        let mut stages = Stage::ALL[..=stage as usize].iter().rev();
        if let Some(&ruled) = stages.find(|&&s| self.rules.contains_key(&(option, s))) {
            need(Step::Value(option, ruled));
        }
    }
}
