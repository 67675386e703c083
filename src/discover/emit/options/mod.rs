//! The options themselves: what they are, their defaults, and when they are on offer.

mod lists;
mod sites;

use super::Emitter;
use crate::discover::data::names::looks_like_a_switch;
use crate::discover::findings::{Declared, DeclaredBy};
use crate::discover::logic::{Guard, InputId};
use crate::discover::symbolic::Val;
use crate::model::{
    Assigned, Cond, Effect, InCache, Location, OptionId, Role, Rule, Saved, SetBy, Test, Value,
    ValueType,
};

impl Emitter<'_> {
    pub(super) fn add_options(&mut self) {
        let findings = self.findings;
        for declared in
            findings.declared.iter().filter(|declared| declared.declared_by != DeclaredBy::Module)
        {
            self.add_declared(declared);
        }
        for (input, location) in
            findings.switches.iter().filter(|(input, _)| findings.declaration(*input).is_none())
        {
            self.add_switch(*input, location);
        }
        for id in (0..self.values.inputs.len() as u32).map(InputId) {
            self.add_compared(id);
            self.add_items(id);
        }
        for (&name, &advanced) in &findings.advanced {
            let option = self.values.as_str(name).and_then(|name| self.model.find(name));
            // The cache knows best for an entry that it has, as the user may have changed that.
            if let Some(option) = option.filter(|&option| {
                self.tree.cached(self.model.name(option)).is_none_or(|(kind, _)| kind.is_hidden())
            }) {
                self.model.option_mut(option).advanced = advanced;
            }
        }
        for package in &findings.packages {
            let hints = ["DIR", "ROOT", "ROOT_DIR"].into_iter().flat_map(|suffix| {
                [package.to_string(), package.to_ascii_uppercase()]
                    .map(|name| format!("{name}_{suffix}"))
            });
            for option in hints.filter_map(|name| self.model.find(&name)).collect::<Vec<_>>() {
                self.model.option_mut(option).role = Role::Package((**package).into());
            }
        }
        self.add_sites();
        self.hide_internals();
    }

    fn add_declared(&mut self, declared: &Declared) {
        // CMake's own entries have no rule on when they are offered.
        let is_cmakes = declared.declared_by == DeclaredBy::CMake
            || self.values.input(declared.input).name.starts_with("FETCHCONTENT_");
        let is_unreached =
            is_cmakes && self.values.logic.at_baseline(declared.when) == Guard::NEVER;
        let input = self.values.input(declared.input);
        let is_new = self.model.find(&input.name).is_none();
        let is_scratch = matches!(declared.declared_by, DeclaredBy::Search | DeclaredBy::Force)
            && (input.saved.is_some() || input.name.starts_with('_'));
        if is_new && (is_scratch || is_unreached) {
            return;
        }
        let id = self.model.ensure(&input.name, declared.kind);
        let option = self.model.option_mut(id);
        if option.checks.by_module {
            return;
        }
        if is_new {
            // An unavailable dependent option keeps its value in a hidden entry.
            option.saved = input.saved.clone().map(|value| Saved { value, by: SetBy::Unknown });
        }
        if option.kind == ValueType::Uninitialized || self.tree.cached(&input.name).is_none() {
            option.kind = declared.kind;
        }
        if !declared.help.is_empty()
            && (option.help.is_empty()
                || declared.declared_by == DeclaredBy::Declaration
                    && option.kind == ValueType::Bool)
        {
            option.help = declared.help.clone();
        }
        if !input.choices.is_empty() {
            // Choices that the project's own check would all refuse are a mistake in its STRINGS.
            let is_mistake = !input.listed.is_empty()
                && input.choices.iter().all(|choice| !input.listed.contains(choice))
                && declared.defaults.iter().all(|default| {
                    let text = self.values.as_str(default.value);
                    text.is_some_and(|text| input.listed.iter().any(|item| **item == *text))
                });
            option.choices = if is_mistake { &input.listed } else { &input.choices }.clone();
        }
        if declared.declared_by != DeclaredBy::CMake {
            option.declared_at = Some(declared.location.clone());
        }
        let first_word = input.name.split('_').find(|word| !word.is_empty()).unwrap_or_default();
        option.role = match (declared.declared_by, &declared.package, &option.role) {
            (_, _, Role::Policy | Role::CMake) => option.role.clone(),
            _ if matches!(first_word, "CMAKE" | "CPACK") => Role::CMake,
            _ if is_cmakes => Role::CMake,
            (_, Some(package), _) if declared.kind != ValueType::Bool => {
                Role::Package((**package).into())
            }
            (DeclaredBy::Search, ..) => Role::Package(first_word.into()),
            (DeclaredBy::Force, _, Role::Package(_)) => option.role.clone(),
            _ => Role::Project,
        };
        // What no configure has looked for yet would crowd out what one has.
        option.advanced |= is_new && matches!(option.role, Role::Package(_));
    }

    /// What the project compares an entry with says which values it understands.
    fn add_compared(&mut self, id: InputId) {
        let Some(option) = self.option_of(id) else { return };
        let (compared, present) =
            (self.values.input(id).compared.clone(), self.values.input(id).present().cloned());
        let is_name = |text: &&Value| self.findings.names_as_text.contains(&self.values.text(text));
        let option = self.model.option_mut(option);
        option.checks.variable_names = compared.iter().filter(is_name).cloned().collect();
        let numbers = &self.values.input(id).numbers;
        option.checks.is_numeric = numbers.iter().any(|number| &**number == "1");
        let is_switch = |value: &Value| matches!(&**value, "0" | "1");
        if option.checks.is_numeric
            && matches!(option.role, Role::Undeclared)
            && option.kind != ValueType::Bool
            && numbers.iter().all(is_switch)
            && compared.iter().all(is_switch)
        {
            option.choices = vec!["1".into(), "0".into()];
        }
        // CMake takes a build type in any case, and any other that the project has a use for.
        let is_build_type = |value: &Value| {
            &*option.name == "CMAKE_BUILD_TYPE"
                && !option.choices.is_empty()
                && !option.choices.contains(value)
                && (compared.contains(value)
                    || matches!(option.role, Role::CMake)
                        && self.values.input(id).choices == option.choices
                        && option.choices.iter().any(|choice| choice.eq_ignore_ascii_case(value)))
        };
        if let Some(value) = present.filter(is_build_type) {
            option.choices.push(value);
        }
    }

    fn add_switch(&mut self, id: InputId, location: &Location) {
        let name = self.values.input(id).name.clone();
        let key = self.values.text(&name);
        let input = self.values.input(id);
        let existing = self.model.find(&name);
        let is_undeclared = match existing.map(|option| self.model.option(option)) {
            Some(option) => {
                let is_given = self
                    .tree
                    .cached(&name)
                    .is_none_or(|(kind, _)| kind == ValueType::Uninitialized)
                    || option.help.is_empty();
                is_given
                    && matches!(option.role, Role::Project)
                    && !option.checks.by_module
                    && !self.findings.is_incomplete
            }
            None => looks_like_a_switch(&name) && !self.findings.is_internal(key, &name),
        };
        if !is_undeclared {
            return;
        }
        let unset_means = input.unset_means.clone();
        let default = self
            .findings
            .writes
            .get(&key)
            .and_then(|writes| self.values.as_str(writes.first()?.value));
        let is_flag = [default, input.saved.as_deref(), input.edited().map(|text| &**text)]
            .into_iter()
            .flatten()
            .all(|text| Value::as_constant(text).is_some() && !text.is_empty());
        // As in `if(DEFINED SIZE)` around `add_definitions(-DSIZE=${SIZE})`.
        let is_a_value = input.is_passed_on
            && !input.is_tested_for_truth
            && !input.is_frozen
            && default.is_none();
        let kind =
            match ["_DIR", "_PATH", "_ROOT", "_PREFIX"].iter().any(|suffix| name.ends_with(suffix))
            {
                true => ValueType::Path,
                false if is_flag && !input.is_read_as_text && !is_a_value => ValueType::Bool,
                false => ValueType::String,
            };
        let option = self.model.ensure(&name, kind);
        let option = self.model.option_mut(option);
        if option.kind == ValueType::Uninitialized {
            option.kind = kind;
        }
        option.role = Role::Undeclared;
        option.default = option.default.take().or(unset_means);
        option.declared_at = Some(location.clone());
        option.help = "The project reads this, but does not declare it.".into();
    }

    pub(super) fn add_defaults_and_availability(&mut self) {
        for declared in &self.findings.declared {
            let Some(option) = self.option_of(declared.input) else { continue };
            if !self.model.option(option).checks.by_module {
                self.add_defaults(option, declared);
            }
            let name = self.model.name(option);
            // Those of a module that the project includes are there only where it does.
            let is_everywhere = matches!(self.model.option(option).role, Role::CMake)
                && (!name.starts_with("FETCHCONTENT_") || self.tree.cached(name).is_some());
            if !self.findings.is_incomplete && !is_everywhere {
                self.add_availability(option, declared);
            }
            if let Some(hidden) = &declared.hidden {
                let when = self.condition(hidden.when);
                let unmet = "an entry that the project does not hide as INTERNAL".into();
                let effect = Effect::Unavailable { option, unmet, fallback: None };
                let rule = Rule::new(when, effect, Some(hidden.location.clone()));
                self.model.add_rule(rule.in_cache(InCache::Hides));
            }
        }
    }

    fn add_defaults(&mut self, option: OptionId, declared: &Declared) {
        let location = Some(declared.location.clone());
        if declared.declared_by == DeclaredBy::Search {
            let effect = Effect::Default { option, value: Assigned::Unknown };
            self.model.add_rule(Rule::new(Cond::TRUE, effect, location));
            return;
        }
        let first = declared.defaults.first().map_or(Val::UNSET, |default| default.value);
        if let Some(text) = self
            .values
            .as_str(first)
            .filter(|_| declared.defaults.iter().all(|other| other.value == first))
        {
            self.model.option_mut(option).default = Some(text.into());
            return;
        }
        // The first is also the default where no declaration is reached, so that one can be shown.
        let unreached = declared
            .defaults
            .first()
            .filter(|_| declared.when != Guard::ALWAYS)
            .map(|first| (Guard::ALWAYS, first.value));
        for (when, value) in
            declared.defaults.iter().map(|default| (default.when, default.value)).chain(unreached)
        {
            for (when, value) in self.assignments(option, when, value) {
                let when = self.condition(when);
                if when != Cond::FALSE {
                    let effect = Effect::Default { option, value };
                    self.model.add_rule(Rule::new(when, effect, location.clone()));
                }
            }
        }
    }

    /// An option that is not declared has no default, but keeps any value that it is given.
    fn add_availability(&mut self, option: OptionId, declared: &Declared) {
        let unreached = self.condition(!declared.when);
        if unreached == Cond::FALSE {
            return;
        }
        let unmet: Value = if declared.unmet.is_empty() {
            "a part of the project that is left out".into()
        } else {
            declared.unmet.as_str().into()
        };
        let given = self.model.graph.test(option, crate::model::Stage::Given, Test::Defined);
        let not_given = self.model.graph.not(given);
        let absent = self.model.graph.and(unreached, not_given);
        // A declaration that waits for the entry to be missing does not withdraw one that is given.
        let waits = declared.declared_by == DeclaredBy::Force
            || self.values.logic.inputs_of(declared.when).contains(&declared.input);
        for (when, fallback) in [(absent, Some(Assigned::Unset))]
            .into_iter()
            .chain((!waits).then_some((unreached, None)))
        {
            let in_cache = if fallback.is_some() { InCache::Writes } else { InCache::Nothing };
            let effect = Effect::Unavailable { option, unmet: unmet.clone(), fallback };
            let rule = Rule::new(when, effect, Some(declared.location.clone()));
            self.model.add_rule(rule.in_cache(in_cache));
        }
    }
}
