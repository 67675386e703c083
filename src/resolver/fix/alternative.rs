//! The few values worth trying for an option: those that a user could give and a rule can tell
//! apart.

use rustc_hash::FxHashSet;

use super::question::Question;
use super::{Goal, Setting};
use crate::model::probe::Kind;
use crate::model::{
    OptionDef, OptionId, Role, Stage, Test, Truth, Value, ValueType, slips_between,
};
use crate::resolver::Subject;

pub struct Alternative {
    pub setting: Setting,
    /// What the cache then gives CMake.
    pub asked: Option<Value>,
}

impl Question<'_> {
    /// The likeliest first. No two have the same effect, and none has that of the present value.
    pub fn alternatives(&self, option: OptionId) -> Vec<Alternative> {
        if self.is_beside_the_point(option) {
            return Vec::new();
        }
        let def = self.before.model.option(option);
        let present = self.before.asked(option).value;
        let set = |value: Value| Alternative {
            asked: Some(def.normalise(&value)),
            setting: Setting::Set(value),
        };
        let saved = def.saved.as_ref().map(|saved| def.normalise(&saved.value));
        let refused = |value: &Value| def.checks.strict && def.problem(value).is_some();
        let revert = (self.before.edit(option).is_some() && !saved.as_ref().is_some_and(refused))
            .then(|| Alternative { setting: Setting::Revert, asked: saved.clone() });

        let mut all: Vec<Alternative> = revert.into_iter().collect();
        if self.is_editable(option) {
            let values = match self.goal {
                Goal::Reach { option: wanted, value } if *wanted == option => vec![value.clone()],
                _ => self.values(option, present.as_deref().unwrap_or_default()),
            };
            // What CMake filled in for itself, such as a compiler, it would only fill in again.
            let is_cmakes = matches!(def.role, Role::CMake) && !self.is_choice(option);
            let usable =
                |value: &Value| def.problem(value).is_none() && !(is_cmakes && value.is_empty());
            all.extend(values.into_iter().filter(usable).map(set));
            let has_default = def.default.is_some() || self.has_rules(option, Stage::Declared);
            if saved.is_some() && !has_default && self.is_tested_for_existence(option) {
                all.push(Alternative { setting: Setting::Unset, asked: None });
            }
        }
        if let Goal::Reach { option: wanted, value } = self.goal
            && *wanted == option
            && self.is_editable(option)
        {
            let default = def.default.as_ref().filter(|_| !self.has_rules(option, Stage::Declared));
            all.retain(|one| one.asked.as_ref().or(default).is_some_and(|v| def.same(v, value)));
        }
        let invalid = self.before.certainty(Subject::Invalid(option)).is_some();
        let mut seen = FxHashSet::default();
        // To a user, reverting to the default and setting the default are one fix.
        let plain_default = self.before.fixed_default(option).value.filter(|_| {
            !self.has_rules(option, Stage::Given) && !self.has_rules(option, Stage::Declared)
        });
        if all.first().is_some_and(|one| one.setting == Setting::Revert && one.asked.is_none()) {
            all.retain(|one| one.asked.is_none() || one.asked != plain_default);
        }
        if !invalid {
            seen.insert(self.effect_of(option, present.as_ref()));
        }
        all.retain(|one| {
            one.asked != present && seen.insert(self.effect_of(option, one.asked.as_ref()))
        });
        if let Some(wrong) = present.filter(|_| invalid) {
            all.sort_by_cached_key(|one| match one.asked.as_ref().or(def.default.as_ref()) {
                Some(value) => distance(def, &wrong, value),
                None => usize::MAX,
            });
        }
        all
    }

    /// Whether the option says what the build is for or is made with, and the conflict is about
    /// something else. Such a change gives another build, and not this one.
    fn is_beside_the_point(&self, option: OptionId) -> bool {
        const ENDINGS: [&str; 9] = [
            "_TOOLCHAIN_FILE",
            "_COMPILER",
            "_GENERATOR",
            "PLATFORM",
            "_INSTALL_PREFIX",
            "_SYSROOT",
            "_SYSTEM_NAME",
            "_SYSTEM_PROCESSOR",
            "_ARCHITECTURES",
        ];
        let (model, Goal::Clear(subject @ Subject::Rule(rule))) = (&self.before.model, self.goal)
        else {
            return false;
        };
        let def = model.option(option);
        let toolchain = model.find("CMAKE_TOOLCHAIN_FILE").map(|id| self.before.value(id));
        let is_toolchains = def
            .declared_at
            .as_ref()
            .zip(toolchain)
            .is_some_and(|(at, file)| file.ends_with(&*at.file));
        let is_switch = def.kind == ValueType::Bool;
        if !is_toolchains && (is_switch || !ENDINGS.iter().any(|end| def.name.ends_with(end))) {
            return false;
        }
        let Some(conflict) = self.before.conflict(*subject) else { return false };
        let missing = self.before.missing_for(*subject);
        let lacks_compiler = missing.iter().any(|&id| model.need(id).kind == Kind::Language);
        let lacks_other = !lacks_compiler && (!missing.is_empty() || !conflict.needs.is_empty());
        // A failure that only may happen is no reason either, unlike one that has happened.
        lacks_other || self.before.truth(model.rule(*rule).when) != Truth::True
    }

    /// Whether a fix may give the option a value of its own choosing.
    pub fn is_editable(&self, option: OptionId) -> bool {
        let def = self.before.model.option(option);
        !def.kind.is_hidden()
            && def.package().is_none()
            && self.before.overwritten_by(option).is_none()
    }

    /// Whether users would hardly expect a fix to touch it.
    pub fn is_obscure(&self, option: OptionId) -> bool {
        let def = self.before.model.option(option);
        let obscure = match def.role {
            Role::Undeclared | Role::Package(_) => true,
            Role::CMake => def.choices.is_empty() && !def.name.starts_with("CMAKE_POLICY_"),
            Role::Project | Role::Plugin(_) | Role::Policy => false,
        };
        obscure && !self.is_choice(option)
    }

    /// Whether it is an undeclared variable with no sign of being meant for users, such as a flag
    /// that a toolchain file sets: neither named like a switch, nor in the project's message.
    pub fn is_far_fetched(&self, option: OptionId) -> bool {
        const VERBS: [&str; 7] = ["WITH", "WITHOUT", "ENABLE", "DISABLE", "USE", "NO", "BUILD"];
        let model = &self.before.model;
        let def = model.option(option);
        if !matches!(def.role, Role::Undeclared) {
            return false;
        }
        let first_word = def.name.split('_').next().unwrap_or_default();
        let is_akin = |other: &OptionDef| {
            matches!(other.role, Role::Project) && other.name.split('_').next() == Some(first_word)
        };
        let names_it = |&(subject, _): &(Subject, _)| {
            self.before.conflict(subject).is_some_and(|one| one.message.contains(&*def.name))
        };
        !(VERBS.contains(&first_word)
            || model.options().any(|(_, other)| is_akin(other))
            || self.targets.first().is_some_and(names_it))
    }

    fn is_tested_for_existence(&self, option: OptionId) -> bool {
        self.tests_of(option).iter().any(|(_, test)| **test == Test::Defined)
    }

    fn has_rules(&self, option: OptionId, stage: Stage) -> bool {
        !self.before.model.schedule().rules_for(option, stage).is_empty()
    }

    fn values(&self, option: OptionId, present: &str) -> Vec<Value> {
        let def = self.before.model.option(option);
        let switches = [true, false].map(Value::from_bool);
        if def.kind == ValueType::Bool {
            return switches.map(|value| def.spelled(value)).into();
        }
        // The rules take any other list than the edited one for the saved one, which would be no
        // fix.
        let provenance = self.before.model.provenance.as_ref();
        if present.contains(';') && provenance.is_some_and(|all| all.frozen_edits.contains(&option))
        {
            return Vec::new();
        }
        let mut values: Vec<Value> = self.before.default(option).into_iter().collect();
        values.extend(respelled(def, present));
        if !def.choices.is_empty() {
            values.extend(def.choices.iter().cloned());
            return values;
        }
        if present.contains(['\n', '\0']) {
            let pieces: Vec<&str> = present.split(['\n', '\0']).filter(|p| !p.is_empty()).collect();
            values.push(pieces.join(" ").into());
        }
        // What CMake has found out about the machine is no matter of choice.
        if def.kind.is_path() && !self.is_choice(option) {
            return values;
        }
        let is_switch = |text: &str| {
            !text.is_empty() && !Value::is_not_found(text) && Value::as_constant(text).is_some()
        };
        if is_switch(present) || def.default.as_deref().is_some_and(is_switch) {
            values.extend(switches);
        }
        let tests = self.tests_of(option).iter().map(|&(_, test)| test);
        // The last rules are remembered failures, which know what did configure.
        let witnesses = tests.clone().rev().flat_map(|test| test.witnesses(present));
        values.splice(0..0, witnesses.filter(|value| !def.checks.variable_names.contains(value)));
        let may_be_blank = def.default.is_none() || tests.clone().any(|test| *test == Test::Truthy);
        values.extend((may_be_blank && def.checks.words.is_empty()).then(Value::default));
        values
    }

    /// All that rules and users can see of asking for `asked`.
    fn effect_of(&self, option: OptionId, asked: Option<&Value>) -> (Option<Value>, Vec<bool>) {
        let has_rules = |stage| self.has_rules(option, stage);
        let default = self.before.fixed_default(option).value;
        let declared = asked.or(default.as_ref());
        let mut answers: Vec<bool> = (self.tests_of(option).iter())
            .map(|&(stage, test)| {
                let text = if stage == Stage::Given { asked } else { declared };
                test.passes(text.map(|text| &**text))
            })
            .collect();
        let left_to_rules =
            asked.is_none() && (has_rules(Stage::Given) || has_rules(Stage::Declared));
        answers.push(left_to_rules);
        let shown = self.before.shown(option, declared.cloned().unwrap_or_default());
        (Some(shown).filter(|_| !left_to_rules), answers)
    }
}

/// A list of known words, with each unknown one replaced by the nearest.
fn respelled(def: &OptionDef, list: &str) -> Option<Value> {
    let items = list.split(';').map(str::trim_ascii).filter(|item| !item.is_empty()).map(|item| {
        let word = item.strip_prefix('-').unwrap_or(item);
        let nearest = def.checks.words.iter().min_by_key(|known| distance(def, word, known))?;
        let word = if nearest.eq_ignore_ascii_case(word) { word } else { nearest };
        Some(format!("{}{word}", if item.starts_with('-') { "-" } else { "" }))
    });
    let items: Vec<String> = items.collect::<Option<_>>()?;
    (!items.is_empty()).then(|| items.join(";").into())
}

/// How far a mistyped value is from a valid one.
fn distance(def: &OptionDef, wrong: &str, valid: &str) -> usize {
    let spellings: &[&str] = match def.kind {
        ValueType::Bool if Value::is_true(valid) => &["ON", "TRUE", "YES", "ENABLED"],
        ValueType::Bool => &["OFF", "FALSE", "NO", "DISABLED"],
        _ => &[valid],
    };
    spellings.iter().map(|one| slips_between(wrong, one)).min().unwrap_or_default()
}
