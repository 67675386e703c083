//! Calls of cmtui's own CMake module, which are collected rather than walked into.
//!
//! The model compiles them just as it does those that a configure recorded, so a project that
//! uses the module is understood before its first configure.

use std::path::Path;

use super::Walk;
use crate::discover::findings::Maker;
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::{self, path};
use crate::files;
use crate::model::declared::{
    Declaration, OptionDecl, PluginDecl, PolicyAction, PolicyCall, PolicyDecl, PolicyRule,
    readme_categories,
};
use crate::model::{Level, Test, Value, ValueType};

#[derive(Default)]
pub struct Module {
    pub is_included: bool,
    /// Where some plugin of the directory that is being collected is built.
    builds_any: Option<Guard>,
}

impl Walk<'_> {
    /// The arguments as they are with no edit. A declaration is one and the same on every path.
    fn usual_arguments(&mut self, arguments: &[Item]) -> Vec<Value> {
        let mut texts = Vec::new();
        for argument in arguments {
            let cases = self.values.concrete(argument.value);
            let mut is_usual = |when| self.values.logic.at_baseline(when) != Guard::NEVER;
            if is_usual(argument.when) {
                let usual = cases.iter().find(|case| is_usual(case.when));
                texts.push(
                    usual
                        .and_then(|case| self.values.as_str(case.value))
                        .unwrap_or_default()
                        .into(),
                );
            }
        }
        texts
    }

    fn usual_value(&mut self, value: Val) -> Option<Value> {
        let when = self.values.holds(value, &Test::Defined);
        self.usual_arguments(&[Item { when, value }]).pop()
    }

    fn usual_variable(&mut self, name: &str) -> Option<Value> {
        let value = self.variable(name);
        self.usual_value(value)
    }

    /// Whether this `option()` has the signature of `cmtui_option`, which CMake's own refuses.
    pub(super) fn is_module_option(&mut self, arguments: &[Item]) -> bool {
        arguments.len() > 2 && {
            let texts = self.usual_arguments(arguments);
            !OptionDecl::is_classic(&texts) && OptionDecl::from_arguments(&texts).is_some()
        }
    }

    /// Makes reads of the entry stand for the value that the module resolves it to. The result
    /// is the normal variable of that name, which the module takes for its default.
    fn hand_to_module(
        &mut self,
        name: &str,
        kind: ValueType,
        default: Option<&str>,
        choices: Vec<Value>,
    ) -> Option<Value> {
        let key = self.values.text(name);
        let before = self.usual_value(self.normal(key));
        let input = self.declare(key, kind, Val::EMPTY, Maker::Module).input;
        let input = self.values.input_mut(input);
        input.saved =
            input.saved.take().or(before.clone()).or(Some(default.unwrap_or_default().into()));
        input.choices = choices;
        self.findings.writes.remove(&key);
        self.overwrite(key, Val::UNSET);
        before
    }

    pub(super) fn module_option(&mut self, arguments: &[Item]) {
        let Some(mut option) = OptionDecl::from_arguments(&self.usual_arguments(arguments)) else {
            return;
        };
        let default = option.default.as_ref().or(option.choices.first()).map(|value| &**value);
        option.set_before =
            self.hand_to_module(&option.name, option.kind, default, option.choices.clone());
        option.group = self.usual_variable("OPTION_GROUP");
        option.location = Some(self.location_of(&option.name));
        self.findings.module_calls.push(Declaration::Option(option));
    }

    pub(super) fn module_plugin(&mut self, arguments: &[Item]) {
        let Some(mut plugin) = PluginDecl::from_arguments(&self.usual_arguments(arguments)) else {
            return;
        };
        let levels = Level::ALL.map(|level| Value::from(level.as_str()));
        let default = plugin.default.unwrap_or(Level::Dynamic).as_str();
        plugin.set_before =
            self.hand_to_module(&plugin.entry(), ValueType::String, Some(default), levels.to_vec());
        let readme = files::read_text(Path::new(&self.source_path("README.md"))).ok().flatten();
        plugin.categories.extend(readme_categories(&readme.unwrap_or_default()));
        plugin.location = Some(self.location());
        let level = self.variable(&plugin.entry());
        let ways = Level::ALL.into_iter().filter(|&level| plugin.linkage.built(level) != Level::No);
        let ways: Vec<Guard> =
            ways.map(|way| self.values.holds(level, &Test::Equals(way.as_str().into()))).collect();
        let built = self.values.logic.any(ways.into_iter().chain(self.module.builds_any));
        self.module.builds_any = self.module.builds_any.and(Some(built));
        let target = self.values.text(&format!("plugin_{}", plugin.name));
        self.perhaps_target(
            target,
            &Doubt::about(format!("whether the plugin {} can be built", plugin.name)),
        );
        self.findings.module_calls.push(Declaration::Plugin(plugin));
    }

    /// Collects every directory's plugins, and then lets those with one to build search.
    pub(super) fn module_plugins(&mut self, arguments: &[Item]) {
        let mut directories = Vec::new();
        for root in self.usual_arguments(arguments) {
            let pattern = format!("{}/*/CMakeLists.txt", self.source_path(&root));
            let mut budget = crate::discover::budget::DIRECTORY_ENTRIES;
            let files = text::glob(&pattern, false, &mut budget).unwrap_or_default();
            directories
                .extend(files.iter().map(|file| (path::directory(file).to_owned(), Guard::ALWAYS)));
        }
        for phase in ["COLLECTION_PHASE", "DEPENDENCY_PHASE"] {
            for (source, when) in &mut directories {
                let build = path::absolute(&path::relative(source, &self.source), &self.build);
                let phases = ["COLLECTION_PHASE", "DEPENDENCY_PHASE", "ADDTESTING_PHASE"];
                let variables = phases.map(|name| (name, if name == phase { "ON" } else { "OFF" }));
                self.module.builds_any = Some(Guard::NEVER);
                self.under(*when, |walk| walk.subdirectory(source, &build, &variables));
                *when = self.module.builds_any.take().unwrap_or(Guard::NEVER);
            }
        }
    }

    pub(super) fn module_policy(&mut self, arguments: &[Item]) {
        let Some(mut policy) = PolicyDecl::from_arguments(&self.usual_arguments(arguments)) else {
            return;
        };
        policy.module_version = self.usual_variable(&format!("{}_VERSION", policy.module));
        policy.location = Some(self.location());
        self.findings.module_calls.push(Declaration::Policy(policy));
    }

    fn policies_defined(&self) -> impl Iterator<Item = &PolicyDecl> {
        self.findings.module_calls.iter().filter_map(|call| match call {
            Declaration::Policy(policy) => Some(policy),
            _ => None,
        })
    }

    /// Settings are kept in a variable, which has their scope: a directory and those below it.
    pub(super) fn module_policy_call(&mut self, arguments: &[Item]) {
        const SETTINGS: &str = "_cmtui_policy_settings";
        let texts = self.usual_arguments(arguments);
        let words: Vec<&str> = texts.iter().map(|word| &**word).collect();
        let mut settings = self.usual_variable(SETTINGS).unwrap_or_default().to_string();
        let named =
            |id: &str| self.policies_defined().find(|policy| policy.is_called(&id.into())).cloned();
        let action = match words[..] {
            ["GET", id, _] => {
                let policy = named(id);
                let own = policy.as_ref().map_or(id, |policy| &policy.id);
                let in_scope = settings
                    .rsplit([';', '|'])
                    .find_map(|one| PolicyRule::parse(one.strip_prefix(own)?.strip_prefix('=')?));
                let module_version = policy
                    .and_then(|policy| self.usual_variable(&format!("{}_VERSION", policy.module)));
                let answer = self
                    .values
                    .opaque(Doubt { volatile: true, ..Doubt::about(format!("the policy {id}")) });
                self.assign_output(arguments, Some(2), answer);
                Some(PolicyAction::Get { id: id.into(), in_scope, module_version })
            }
            ["SET", id, rule] => {
                settings += &format!(";{}={rule}", named(id).map_or(id.into(), |policy| policy.id));
                PolicyRule::parse(rule).map(|rule| PolicyAction::Set { id: id.into(), rule })
            }
            ["VERSION", version, ref rest @ ..] => {
                let module = rest
                    .get(1)
                    .map(|&name| name.into())
                    .or_else(|| self.usual_variable("PROJECT_NAME"))
                    .unwrap_or_default();
                for policy in self
                    .policies_defined()
                    .filter(|policy| policy.module == module && policy.is_reached_by(version))
                {
                    settings += &format!(";{}=NEW", policy.id);
                }
                Some(PolicyAction::Version { module, version: version.into() })
            }
            ["PUSH"] => {
                settings.push('|');
                None
            }
            _ => {
                settings.truncate(settings.rfind('|').unwrap_or(settings.len()));
                None
            }
        };
        self.define(SETTINGS, &settings);
        // The model takes each call to be made, so one that an option can avoid is left out.
        if let Some(action) = action.filter(|_| self.is_on_baseline()) {
            self.findings.module_calls.push(Declaration::PolicyCall(PolicyCall {
                action,
                location: Some(self.location()),
            }));
        }
    }
}
