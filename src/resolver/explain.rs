//! Why a value or a conflict is as it is, as a tree of causes. The wording is done elsewhere.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::{Recency, Resolution, Source, Subject};
use crate::model::{
    Assigned, Certainty, Cond, NeedId, Node, OptionId, Role, RuleId, Stage, Truth, UnknownId,
    Value, ValueType,
};

/// One option's part in an explanation.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cause {
    /// 0 for a direct cause, 1 for a cause of that, and so on.
    pub depth: usize,
    pub option: OptionId,
    pub value: Value,
    /// The rule that this option helps to trigger. `None` for a choice of the user's that matters
    /// only because it keeps some other rule from holding.
    pub triggers: Option<RuleId>,
    /// Whether a rule set this value. Its causes follow, unless they were given earlier.
    pub constrained: bool,
}

/// Causes in depth-first order, with the user's latest edit first among siblings.
#[derive(Debug, Clone, Default)]
pub struct Explanation {
    pub causes: Vec<Cause>,
    /// What only a configure can tell.
    pub unknowns: Vec<UnknownId>,
    /// What a probe did not find.
    pub missing: Vec<NeedId>,
}

/// The options and unknowns that directly give a condition its truth.
#[derive(Default)]
pub(super) struct DirectCauses {
    pub options: Vec<(OptionId, Stage)>,
    pub unknowns: Vec<UnknownId>,
    /// Sorted.
    pub missing: Vec<NeedId>,
}

impl Resolution {
    /// Why the option does not simply have the value that was asked for. Empty if it does.
    pub fn explain_option(&self, option: OptionId) -> Explanation {
        let mut rules = self.constraints(option);
        rules.extend(self.unavailability(option).filter(|rule| !rules.contains(rule)));
        rules.extend(self.possible_override(option));
        if let Source::Default(Some(rule)) = self.slot(option, Stage::Effective).source {
            rules.push(rule);
        }
        self.explain_rules(&rules, Some(option))
    }

    /// Keeping only the cited choices of the user's is enough to reproduce the conflict.
    pub fn explain_conflict(&self, subject: Subject) -> Explanation {
        let (rules, value) = match subject {
            Subject::Rule(rule) => (vec![rule], None),
            Subject::Clash(option, stage) => (self.clashing(option, stage), Some((option, stage))),
            Subject::Invalid(_) => return Explanation::default(),
        };
        let mut explanation = self.explain_rules(&rules, None);
        if self.certainty(subject) == Some(Certainty::Possible) {
            explanation.missing = self.missing_for(subject);
        }
        let mut cited: FxHashSet<_> = explanation.causes.iter().map(|cause| cause.option).collect();
        cited.extend(value.map(|(option, _)| option));
        for option in self.supporting_edits(&rules) {
            if cited.insert(option) {
                let value = self.value(option);
                let cause = Cause { depth: 0, option, value, triggers: None, constrained: false };
                explanation.causes.push(cause);
            }
        }
        explanation
    }

    /// Why a condition has the truth that it has.
    pub fn explain_condition(&self, cond: Cond) -> Explanation {
        self.explain(vec![(cond, None)], None)
    }

    fn explain_rules(&self, rules: &[RuleId], of: Option<OptionId>) -> Explanation {
        self.explain(rules.iter().map(|&id| (self.model.rule(id).when, Some(id))).collect(), of)
    }

    /// Each condition comes with the rule that it belongs to.
    fn explain(&self, conds: Vec<(Cond, Option<RuleId>)>, of: Option<OptionId>) -> Explanation {
        let mut explanation = Explanation::default();
        let mut expanded: FxHashSet<OptionId> = of.into_iter().collect();
        let mut stack = Vec::new();
        let mut push_grounds = |stack: &mut Vec<_>, (cond, rule), depth: usize, of| {
            let direct_causes = self.direct_causes(cond);
            for unknown in direct_causes.unknowns {
                if !explanation.unknowns.contains(&unknown) {
                    explanation.unknowns.push(unknown);
                }
            }
            for need in direct_causes.missing {
                explanation.missing.extend((!explanation.missing.contains(&need)).then_some(need));
            }
            let others =
                direct_causes.options.into_iter().filter(|(option, _)| Some(*option) != of);
            stack.extend(others.rev().map(|(option, stage)| (option, stage, rule, depth)));
        };
        for cond in conds.into_iter().rev() {
            push_grounds(&mut stack, cond, 0, of);
        }
        while let Some((option, stage, triggers, depth)) = stack.pop() {
            let slot = self.slot(option, stage);
            explanation.causes.push(Cause {
                depth,
                option,
                value: self.shown(option, slot.value.unwrap_or_default()),
                triggers,
                constrained: matches!(slot.source, Source::Rule(_)),
            });
            if let Source::Rule(rule) | Source::Default(Some(rule)) = slot.source
                && expanded.insert(option)
            {
                let cond = (self.model.rule(rule).when, Some(rule));
                push_grounds(&mut stack, cond, depth + 1, Some(option));
            }
        }
        explanation
    }

    /// Whether a user would think of it as a choice: a search's result, say, is not one.
    pub fn is_prominent(&self, option: OptionId) -> bool {
        let def = self.model.option(option);
        let is_blank = def.kind != ValueType::Bool && self.value(option).is_empty();
        !def.advanced && !is_blank && !matches!(def.role, Role::Package(_) | Role::Undeclared)
    }

    /// The operands that give a node its truth.
    fn operands(&self, cond: Cond) -> [Option<Cond>; 2] {
        let (a, b, dominant) = match self.model.graph.node(cond) {
            Node::Const(_) | Node::Unknown(_) | Node::Missing(_) | Node::Test { .. } => {
                return [None, None];
            }
            Node::Not(inner) | Node::Read { inner, .. } => return [Some(inner), None],
            Node::And(a, b) => (a, b, Truth::False),
            Node::Or(a, b) => (a, b, Truth::True),
        };
        match self.deciding(a, b, dominant) {
            Some(operand) => [Some(operand), None],
            None => [Some(b), Some(a)],
        }
    }

    pub(super) fn direct_causes(&self, cond: Cond) -> DirectCauses {
        let graph = &self.model.graph;
        let mut cited: Vec<(Recency, OptionId, Stage)> = Vec::new();
        let (mut unknowns, mut missing) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        let mut stack = vec![cond];
        while let Some(cond) = stack.pop() {
            if !seen.insert(cond) {
                continue;
            }
            match graph.node(cond) {
                Node::Unknown(unknown) => unknowns.push(unknown),
                Node::Missing(need) => missing.push(need),
                Node::Test { option, stage, .. } => {
                    // Where nothing is given, it is the default that a user knows the option by.
                    let is_default = stage == Stage::Given && self.text_at(option, stage).is_none();
                    cited.push((
                        self.recency(cond),
                        option,
                        if is_default { Stage::Declared } else { stage },
                    ));
                }
                // The option stands for its own causes only if it still reads the same at the end.
                Node::Read { option, test, .. }
                    if self.truth(cond)
                        == Truth::from(
                            graph
                                .test_of(test)
                                .passes(self.text_at(option, Stage::Effective).as_deref()),
                        ) =>
                {
                    cited.push((self.recency(cond), option, Stage::Effective));
                }
                _ => stack.extend(self.operands(cond).into_iter().flatten()),
            }
        }
        cited.sort_by_key(|&(recency, option, _)| (Reverse(recency), !self.is_prominent(option)));
        let mut named = FxHashSet::default();
        cited.retain(|&(_, option, _)| named.insert(option));
        missing.sort_unstable();
        DirectCauses {
            missing,
            options: cited.into_iter().map(|(_, o, s)| (o, s)).collect(),
            unknowns,
        }
    }

    /// Every edit that the rules' truth rests on, also through rules that do not hold.
    fn supporting_edits(&self, rules: &[RuleId]) -> Vec<OptionId> {
        let mut edits = Vec::new();
        let (mut seen_conds, mut seen_values) = (FxHashSet::default(), FxHashSet::default());
        let mut conds: Vec<Cond> = rules.iter().map(|&rule| self.model.rule(rule).when).collect();
        let mut values: Vec<(OptionId, Stage)> = Vec::new();
        loop {
            if let Some(cond) = conds.pop() {
                if seen_conds.insert(cond) {
                    conds.extend(self.operands(cond).into_iter().flatten());
                    if let Node::Test { option, stage, .. } = self.model.graph.node(cond) {
                        values.push((option, stage));
                    }
                }
            } else if let Some((option, stage)) = values.pop() {
                if !seen_values.insert((option, stage)) {
                    continue;
                }
                values.extend(stage.previous().map(|previous| (option, previous)));
                if stage == Stage::Given && self.edits.contains_key(&option) {
                    edits.push(option);
                }
                for &id in self.model.schedule().rules_for(option, stage) {
                    let rule = self.model.rule(id);
                    conds.push(rule.when);
                    if let Some(Assigned::Template(template)) = rule.effect.assigned() {
                        values.extend(template.reads());
                    }
                }
            } else {
                return edits;
            }
        }
    }
}
