//! The short answer to "why this value?", for a row or a JSON report.

use indexmap::IndexSet;
use serde::Serialize;

use super::explain::DirectCauses;
use super::{Resolution, Source};
use crate::model::{
    Certainty, Effect, InCache, Location, NeedId, OptionId, Origin, RuleId, Stage, Truth, Value,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ReasonKind {
    Default,
    User,
    Environment,
    Preset,
    Constrained,
    Unavailable,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reason {
    pub kind: ReasonKind,
    pub certainty: Certainty,
    /// The options directly behind it, the one that the user touched last first.
    pub by: Vec<OptionId>,
    /// What probes did not find, if that is why.
    pub missing: Vec<NeedId>,
    pub text: String,
    pub location: Option<Location>,
}

/// How many options a one-line reason names.
const NAMED: usize = 3;

impl Resolution {
    /// Who chose the value that the option would have without any rule. `None` if that is not
    /// known.
    pub fn origin(&self, option: OptionId) -> Option<Origin> {
        let def = self.model.option(option);
        match (self.edit(option), &def.saved) {
            (Some(edit), _) if edit.value.is_some() => Some(edit.origin.clone()),
            (Some(_), _) | (None, None) => Some(Origin::Default),
            (None, Some(_)) => def.set_by().origin().cloned(),
        }
    }

    /// The value that the user, a preset or the environment asked for, now or in an earlier run.
    pub fn requested(&self, option: OptionId) -> Option<Value> {
        self.origin(option).filter(|origin| *origin != Origin::Default)?;
        self.asked(option).value.map(|value| self.shown(option, value))
    }

    pub fn is_constrained(&self, option: OptionId) -> bool {
        matches!(self.slot(option, Stage::Effective).source, Source::Rule(_))
    }

    /// The rule by which the project always overwrites this option, whatever else is chosen.
    pub fn overwritten_by(&self, option: OptionId) -> Option<RuleId> {
        let rules = self.model.schedule().rules_for(option, Stage::Effective);
        rules.iter().copied().rfind(|&id| {
            let rule = self.model.rule(id);
            let Effect::Force { value, .. } = &rule.effect else { return false };
            let keeps_input = matches!(value, crate::model::Assigned::Unknown)
                || matches!(value, crate::model::Assigned::Template(t) if t.reads().any(|(o, _)| o == option));
            rule.when == crate::model::Cond::TRUE && rule.note.is_none() && !keeps_input
        })
    }

    /// The rule that makes the option unavailable.
    pub fn unavailability(&self, option: OptionId) -> Option<RuleId> {
        self.model.schedule().rules_for(option, Stage::Effective).iter().copied().find(|&id| {
            let rule = self.model.rule(id);
            matches!(rule.effect, Effect::Unavailable { .. })
                && self.truth(rule.when) == Truth::True
        })
    }

    /// The rules that set the option's value: one override, or all requirements that agree on it.
    pub(super) fn constraints(&self, option: OptionId) -> Vec<RuleId> {
        let slot = self.slot(option, Stage::Effective);
        let Source::Rule(winner) = slot.source else { return Vec::new() };
        let Effect::Require { stage, .. } = self.model.rule(winner).effect else {
            return vec![winner];
        };
        let start = self.slot_before_rules(option, stage).value;
        let mut agreeing = self.requirements(option, stage);
        agreeing.retain(|one| one.accepts(slot.value.as_ref()) && !one.tolerates(start.as_ref()));
        agreeing.sort_by_key(|one| std::cmp::Reverse(self.recency(self.model.rule(one.rule).when)));
        agreeing.into_iter().map(|one| one.rule).collect()
    }

    /// A rule that depends on an unknown, and would change the value if it held.
    pub(super) fn possible_override(&self, option: OptionId) -> Option<RuleId> {
        let rules = self.model.schedule().rules_for(option, Stage::Effective);
        let undecided = |&id: &RuleId| {
            let rule = self.model.rule(id);
            rule.effect.assigned().is_some() && self.truth(rule.when) == Truth::Unknown
        };
        rules.iter().copied().rfind(undecided).filter(|_| !self.is_known(option))
    }

    /// The most important reason first. Empty where nothing is known about the value.
    pub fn reasons(&self, option: OptionId) -> Vec<Reason> {
        let unavailable = self.unavailability(option);
        let mut rules = self.constraints(option);
        // A project that switches off what is unavailable only repeats that reason.
        let place = if Value::is_true(&self.value(option)) { rules.len() } else { 0 };
        rules.splice(place..place, unavailable.filter(|rule| !rules.contains(rule)));
        let mut reasons: Vec<Reason> = rules.iter().map(|&r| self.rule_reason(option, r)).collect();
        if reasons.is_empty() {
            reasons.extend(self.origin(option).map(|origin| self.origin_reason(option, &origin)));
        }
        reasons.extend(self.possible_override(option).map(|rule| self.rule_reason(option, rule)));
        reasons
    }

    fn origin_reason(&self, option: OptionId, origin: &Origin) -> Reason {
        let (kind, mut text) = match origin {
            Origin::Default => (ReasonKind::Default, "default".to_owned()),
            Origin::User => (ReasonKind::User, "user configured".to_owned()),
            Origin::Environment => (ReasonKind::Environment, "environment".to_owned()),
            Origin::Preset(name) => (ReasonKind::Preset, format!("preset {name}")),
        };
        if let Source::Default(Some(rule)) = self.slot(option, Stage::Effective).source
            && let Some(note) = &self.model.rule(rule).note
        {
            text = format!("{text}: {note}");
        } else if !self.slot(option, Stage::Declared).known && !self.has_configured() {
            text = format!("{text}: not known until you configure");
        }
        Reason {
            kind,
            certainty: Certainty::Certain,
            by: Vec::new(),
            missing: Vec::new(),
            text,
            location: None,
        }
    }

    fn rule_reason(&self, option: OptionId, id: RuleId) -> Reason {
        let rule = self.model.rule(id);
        let DirectCauses { options: mut direct_causes, missing: needs, .. } =
            self.direct_causes(rule.when);
        let names = needs.iter().map(|&need| &*self.model.need(need).name);
        let names = Vec::from_iter(names.collect::<IndexSet<_>>());
        let missing = self.name_some(&names, str::to_owned);
        direct_causes.retain(|&(other, _)| other != option);
        let holds = self.truth(rule.when) == Truth::True;
        let (kind, text) = match &rule.effect {
            Effect::Unavailable { fallback: None, .. } if rule.in_cache == InCache::Hides => {
                let text =
                    if holds { "unavailable: the project hides" } else { "the project may hide" };
                let now =
                    self.name_some(&direct_causes, |(other, stage)| self.assignment(other, stage));
                let now =
                    if now.is_empty() { "as INTERNAL".into() } else { format!("while {now}") };
                (ReasonKind::Unavailable, format!("{text} it {now}"))
            }
            Effect::Unavailable { unmet, .. } if !holds => {
                let unmet = self.unmet(option, unmet, &[], "");
                (ReasonKind::Unavailable, format!("may be unavailable: needs {unmet}"))
            }
            _ if !holds => {
                (ReasonKind::Constrained, format!("may be overridden: {}", self.not_known()))
            }
            Effect::Unavailable { unmet, .. } => {
                let unmet = self.unmet(option, unmet, &direct_causes, &missing);
                (ReasonKind::Unavailable, format!("unavailable: needs {unmet}"))
            }
            Effect::Force { value: crate::model::Assigned::Unknown, .. }
                if direct_causes.is_empty() =>
            {
                (ReasonKind::Constrained, format!("set by the project: {}", self.not_known()))
            }
            _ if !missing.is_empty()
                && direct_causes.iter().all(|it| self.requested(it.0).is_none()) =>
            {
                (ReasonKind::Constrained, format!("missing: {missing}"))
            }
            _ if direct_causes.is_empty() => {
                let text = rule.note.as_deref().unwrap_or("set by the project");
                (ReasonKind::Constrained, text.to_owned())
            }
            _ => {
                let names =
                    self.name_some(&direct_causes, |(other, _)| self.model.name(other).to_owned());
                (ReasonKind::Constrained, format!("constrained by {names}"))
            }
        };
        Reason {
            kind,
            certainty: if holds { Certainty::Certain } else { Certainty::Possible },
            by: direct_causes.into_iter().map(|(other, _)| other).collect(),
            missing: needs,
            text,
            location: rule.location.clone(),
        }
    }

    /// `NAME = value`.
    pub(super) fn assignment(&self, option: OptionId, stage: Stage) -> String {
        let value = self.shown(option, self.text_at(option, stage).unwrap_or_default());
        format!("{} = {}", self.model.name(option), if value.is_empty() { "\"\"" } else { &value })
    }

    pub(super) fn name_some<T: Copy>(&self, items: &[T], word: impl Fn(T) -> String) -> String {
        let named: Vec<String> = items.iter().take(NAMED).copied().map(word).collect();
        match items.len() - named.len() {
            0 => named.join(", "),
            more => format!("{} and {more} more", named.join(", ")),
        }
    }
}
