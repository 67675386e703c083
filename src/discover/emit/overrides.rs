//! Overrides: where the project assigns to an option itself.
//!
//! The value that counts is the one at the end of the directory that declares the option. A normal
//! variable hides the cache there, so its assignments rank after all those to the cache.

use super::Emitter;
use crate::discover::findings::{DeclaredBy, Write};
use crate::discover::logic::{Confidence, Guard, InputId};
use crate::discover::symbolic::{Item, Node, Val};
use crate::model::{
    Assigned, Cond, Effect, InCache, OptionId, Part, Role, Rule, Stage, Template, Test, Value,
    ValueType,
};

struct Override<'a> {
    when: Guard,
    value: Assigned,
    write: &'a Write,
}

impl<'a> Emitter<'a> {
    pub(super) fn add_overrides(&mut self) {
        let option_named = |&name: &Val| Some((self.model.find(self.values.as_str(name)?)?, name));
        let mut written = Vec::from_iter(self.findings.writes.keys().filter_map(option_named));
        written.sort_unstable();
        let names = self.values.inputs.iter().map(|input| input.name.clone());
        let inputs: rustc_hash::FxHashMap<_, _> = names.zip((0..).map(InputId)).collect();
        for (option, name) in written {
            let input = inputs.get(self.model.name(option)).copied();
            for Override { when, value, write } in self.overrides(option, input, name) {
                let effect = match (&write.unmet, value) {
                    (Some(unmet), value) => Effect::Unavailable {
                        option,
                        unmet: (**unmet).into(),
                        fallback: Some(value),
                    },
                    (None, value) if self.is_default(option, input, when) => {
                        Effect::Default { option, value }
                    }
                    (None, value) => Effect::Force { option, value },
                };
                if let Effect::Default { value: Assigned::Text(text), .. } = &effect {
                    self.model.option_mut(option).default.get_or_insert(text.clone());
                    continue;
                }
                let (guard, when) = (when, self.condition(when));
                if when != Cond::FALSE && self.values.logic.steps_left > 0 {
                    let in_cache = match (&write.unmet, write.directory) {
                        (Some(_), _) => InCache::Hides,
                        (None, None) => InCache::Writes,
                        (None, Some(_)) => InCache::Nothing,
                    };
                    let mut rule = Rule::new(when, effect, Some(write.location.clone()));
                    // Without a note, a rule that always holds says that no edit can help.
                    let is_frozen = input.is_some_and(|it| self.values.input(it).is_frozen);
                    if when == Cond::TRUE && (guard != Guard::ALWAYS || is_frozen) {
                        let is_on = matches!(rule.effect.assigned(), Some(Assigned::Text(it)) if Value::is_true(it));
                        let missing = self.failed_search(guard).filter(|_| !is_on);
                        rule.note = missing.or(Some("set by the project".into()));
                    }
                    self.model.add_rule(rule.in_cache(in_cache));
                }
            }
        }
    }

    /// "missing: X", if the guard holds only because the last configure did not find that.
    fn failed_search(&mut self, guard: Guard) -> Option<Value> {
        let logic = &mut self.values.logic;
        let searches = logic.unknowns_of(guard).into_iter();
        let searches = searches.filter_map(|(atom, it)| Some((atom, it.sought.clone()?)));
        let (_, sought) = Vec::from_iter(searches).into_iter().find(|&(atom, _)| {
            let if_found = logic.supposing(guard, atom);
            logic.at_baseline(if_found) == Guard::NEVER
        })?;
        Some(format!("missing: {sought}").into())
    }

    /// Whether an assignment only happens where the user gave nothing to an undeclared switch.
    fn is_default(&mut self, option: OptionId, input: Option<InputId>, when: Guard) -> bool {
        input.filter(|_| matches!(self.model.option(option).role, Role::Undeclared)).is_some_and(
            |input| {
                let given = self.values.given(input, &Test::Defined);
                when == !given
            },
        )
    }

    fn overrides(
        &mut self,
        option: OptionId,
        input: Option<InputId>,
        name: Val,
    ) -> Vec<Override<'a>> {
        let findings = self.findings;
        let declared = input.and_then(|input| findings.declaration(input));
        let role = &self.model.option(option).role;
        // Adding to a flag or tidying a path that was found is not taking a choice from the user.
        if matches!(role, Role::Package(_))
            || declared.is_some_and(|declared| matches!(declared.declared_by, DeclaredBy::Search))
        {
            return Vec::new();
        }
        let home = declared.map_or(0, |declared| declared.directory);
        let writes = &findings.writes[&name];
        let to_cache = writes.iter().filter(|write| write.directory.is_none());
        let normal = writes.iter().filter(|write| {
            write.directory.is_some_and(|directory| findings.is_within(home, directory))
        });
        let mut overrides: Vec<Override> = Vec::new();
        for write in to_cache.chain(normal) {
            let cases = self.values.cases(write.value);
            let own = |values: &mut crate::discover::symbolic::Values, case| {
                matches!(values.node(case), Node::Entry { input: other, .. } if Some(other) == input).into()
            };
            let restored = self.values.where_any(&cases, own);
            let defined = self.values.holds(write.value, &Test::Defined);
            let logic = &mut self.values.logic;
            let (restored, unset) =
                (logic.and(write.when, restored), logic.and(write.when, !defined));
            for earlier in &mut overrides {
                let uncovered = write.directory.is_some() && earlier.write.directory.is_some();
                earlier.when = logic.all([
                    earlier.when,
                    !restored,
                    if uncovered { !unset } else { Guard::ALWAYS },
                ]);
            }
            let (assigns, removes) =
                (logic.all([write.when, !restored, defined]), logic.and(unset, !restored));
            if write.directory.is_none() {
                overrides.push(Override { when: removes, value: Assigned::Unset, write });
            }
            let mut assignments = self.assignments(option, assigns, write.value);
            if let (Guard::ALWAYS, [_, .., (_, last)]) = (assigns, &assignments[..])
                && !assignments.iter().any(|&(when, _)| self.values.logic.has_open_unknown(when))
            {
                // One rule that always holds shows that no request has any effect.
                assignments.insert(0, (Guard::ALWAYS, last.clone()));
            }
            overrides.extend(assignments.into_iter().map(|(when, value)| Override {
                when,
                value,
                write,
            }));
        }
        overrides.retain(|one| one.when != Guard::NEVER);
        overrides
    }

    /// What a value comes to for this option, in cases that exclude each other.
    pub(super) fn assignments(
        &mut self,
        option: OptionId,
        when: Guard,
        value: Val,
    ) -> Vec<(Guard, Assigned)> {
        let mut assignments = Vec::new();
        if self.model.option(option).kind == ValueType::Bool && self.values.as_str(value).is_none()
        {
            let on = self.values.holds(value, &Test::Truthy);
            for (holds, text) in [(on, true), (!on, false)] {
                assignments.push((
                    self.values.logic.and(when, holds),
                    Assigned::Text(Value::from_bool(text)),
                ));
            }
        } else {
            for case in self.spelled_cases(value) {
                let assigned = match self.template(case.value) {
                    Some(Template(parts)) => match &parts[..] {
                        [Part::Text(text)] => Assigned::Text(text.clone()),
                        _ => Assigned::Template(Template(parts)),
                    },
                    None => Assigned::Unknown,
                };
                assignments.push((self.values.logic.and(when, case.when), assigned));
            }
        }
        assignments.retain(|&(when, _)| when != Guard::NEVER);
        assignments
    }

    /// A template cannot change the case of an option's text, so that is spelled out value by
    /// value.
    fn spelled_cases(&mut self, value: Val) -> Vec<Item> {
        let mut cases = Vec::new();
        for &case in self.values.exact_cases(value).iter() {
            if self.template(case.value).is_some() || !self.is_cased(case.value) {
                cases.push(case);
                continue;
            }
            for &text in self.values.concrete(case.value).iter() {
                cases.push(Item { when: self.values.logic.and(case.when, text.when), ..text });
            }
        }
        cases
    }

    fn is_cased(&self, value: Val) -> bool {
        match self.values.node(value) {
            Node::Cased { .. } => true,
            Node::Concat(parts) => parts.iter().any(|&part| self.is_cased(part)),
            _ => false,
        }
    }

    /// One case of a value, unless it has a part that only a configure can tell.
    fn template(&mut self, case: Val) -> Option<Template> {
        let parts = match self.values.node(case) {
            Node::Concat(parts) => parts,
            _ => [case].into(),
        };
        parts.iter().map(|&part| self.part(part)).collect::<Option<_>>().map(Template)
    }

    /// `None` unless the value is plain text, or that of an entry.
    pub(super) fn part(&self, value: Val) -> Option<Part> {
        match self.values.node(value) {
            Node::Unset => Some(Part::Text(Value::default())),
            Node::Text(text) => Some(Part::Text((*text).into())),
            Node::Entry { input, default } => match self.option_of(input) {
                Some(option) => {
                    Some(Part::Option(option, self.stage_of(option).max(Stage::Declared)))
                }
                None => match self.values.input(input).saved.clone() {
                    Some(saved) => Some(Part::Text(saved)),
                    None => self.part(default),
                },
            },
            _ => None,
        }
    }

    /// A write to the cache did not happen if the cache holds something else.
    pub(super) fn learn_from_forced_value(&mut self, input: InputId, name: Val) {
        let Some((kind, stored)) = self.tree.cached(&self.values.input(input).name) else { return };
        let mut later = Guard::NEVER;
        let writes = self.findings.writes.get(&name).into_iter().flatten();
        for write in writes.rev().filter(|write| write.directory.is_none()) {
            let test = if kind == ValueType::Bool {
                Test::Truthy
            } else {
                Test::Equals(stored.as_str().into())
            };
            if self.values.is_settled(write.value) {
                let passes = self.values.holds(write.value, &test);
                let agrees = if test.passes(Some(&stored)) { passes } else { !passes };
                let consistent = self.values.logic.any([!write.when, later, agrees]);
                self.values.logic.learn(consistent, Confidence::Likely);
            }
            later = self.values.logic.or(later, write.when);
        }
    }
}
