//! The circumstances of an error, in a form that outlasts the model: places and names.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::clues;
use crate::cmake::Cache;
use crate::cmake::diagnostics::{Diagnostic, Kind};
use crate::model::{
    Certainty, Cond, Effect, Location, Model, OptionId, Requests, Role, Rule, RuleId, Stage,
    Template, Test, Value, ValueType,
};
use crate::project::Loaded;
use crate::project::discovery::Discovery;
use crate::project::load::entries;
use crate::resolver::{Conflict, Resolution, Subject, resolve};

const POLICY_MINIMUM: &str = "CMAKE_POLICY_VERSION_MINIMUM";

/// The error is expected again while the project reaches `path` and `settings` are as they were.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Combination {
    pub message: String,
    pub location: Option<Location>,
    /// The frames of the call stack that options decide on.
    path: Vec<Location>,
    /// The values that led along the path. Discovery keeps the conditions of lines only for the
    /// values that last failed, so at other times these stand in for them.
    along: Vec<Setting>,
    settings: Vec<Setting>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Setting {
    name: String,
    value: Value,
    /// A value that is known or likely to do better.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    instead: Option<Value>,
}

/// What the conflict says that an error is remembered as.
pub fn message(error: &Diagnostic) -> String {
    format!("a configure failed like this: {}", clues::headline(error))
}

impl Combination {
    /// The error with all that is to blame. `on_path` are the options that lead along its call stack,
    /// and `statement` is the text of the commands on it.
    pub fn of(
        error: &Diagnostic,
        statement: &str,
        on_path: &[OptionId],
        failed: &Resolution,
        last_good: Option<&Cache>,
    ) -> Self {
        let model = failed.model();
        let present = |id| failed.text_at(id, Stage::Declared).unwrap_or_default();
        let good = |id| Some(Value::from(&*last_good?.value(model.name(id))?));
        let is_recent = |&id: &OptionId| {
            failed.requested(id).is_some()
                && good(id).is_none_or(|good| !model.option(id).same(&good, &present(id)))
        };
        let mut hints: Vec<(String, Option<Value>)> =
            clues::hints(error, failed).into_iter().map(|name| (name, None)).collect();
        if let Kind::OldMinimumVersion { minimum } = &error.kind {
            hints.push((POLICY_MINIMUM.to_owned(), Some(minimum.as_str().into())));
        }
        let mut blamed = clues::named(statement, model);
        blamed.retain(|&id| failed.requested(id).is_some());
        if hints.is_empty() {
            let is_free = |&id: &OptionId| !failed.is_constrained(id);
            blamed.extend(clues::named(&error.message, model).into_iter().filter(is_free));
        }
        // Where nothing else points to what the user changed, all of that is under suspicion.
        let is_unfound = |&id: &OptionId| Value::is_not_found(&present(id));
        let explained = matches!(error.kind, Kind::OldMinimumVersion { .. })
            || on_path.iter().any(is_unfound)
            || (!hints.is_empty() && (!on_path.is_empty() || last_good.is_none()))
            || on_path.iter().chain(&blamed).any(is_recent);
        // With no good configure to compare with, nothing speaks for another value of a switch.
        let is_suspect = |&id: &OptionId| {
            let option = model.option(id);
            last_good.is_some() || option.kind != ValueType::Bool && option.choices.is_empty()
        };
        if !explained {
            blamed.extend(model.ids().filter(is_recent).filter(is_suspect));
        }
        blamed.sort_unstable();
        blamed.dedup();
        let setting = |(name, instead): (String, Option<Value>)| {
            let value = model.find(&name).map(present).unwrap_or_default();
            Setting { instead: instead.filter(|instead| *instead != value), name, value }
        };
        let with_last_good = |&id: &OptionId| (model.name(id).to_owned(), good(id));
        let along = on_path.iter().filter(|&&id| !failed.is_constrained(id));
        Self {
            message: message(error),
            location: clues::place(error).cloned(),
            path: clues::own_frames(error).filter(|_| !on_path.is_empty()).cloned().collect(),
            along: along.map(with_last_good).map(setting).collect(),
            settings: blamed.iter().map(with_last_good).chain(hints).map(setting).collect(),
        }
    }

    /// `None` if the project has changed so that the combination means nothing any more.
    pub fn add_to(&self, model: &mut Model, discovery: Option<&Discovery>) -> Option<RuleId> {
        let is_gone = |one: &Setting| !one.value.is_empty() && model.find(&one.name).is_none();
        if self.along.iter().chain(&self.settings).any(is_gone) {
            return None;
        }
        let discovery = discovery.filter(|_| self.along.iter().all(|one| one.is_saved(model)));
        let path = discovery.and_then(|discovery| condition_of(&self.path, model, discovery));
        let settings = self.along.iter().filter(|_| path.is_none()).chain(&self.settings);
        let conds: Vec<Cond> = settings.map(|setting| setting.holds(model)).chain(path).collect();
        let when = model.graph.all(conds);
        Some(add_rule(model, when, &self.message, self.location.clone()))
    }
}

/// When the project runs all these lines. `None` if no option is known to decide that.
fn condition_of<'a>(
    frames: impl IntoIterator<Item = &'a Location>,
    model: &mut Model,
    discovery: &Discovery,
) -> Option<Cond> {
    let conds = frames.into_iter().filter_map(|at| discovery.reach.condition(&mut model.graph, at));
    let conds: Vec<Cond> = conds.collect();
    Some(model.graph.all(conds)).filter(|&all| all != Cond::TRUE)
}

fn add_rule(model: &mut Model, when: Cond, message: &str, at: Option<Location>) -> RuleId {
    let message = Template::text(message);
    let effect = Effect::Reject { message, at_most: Certainty::Possible, about: Vec::new() };
    model.add_rule(Rule::new(when, effect, at))
}

impl Setting {
    fn is_saved(&self, model: &Model) -> bool {
        let Some(option) = model.find(&self.name).map(|id| model.option(id)) else { return true };
        option.saved.as_ref().is_none_or(|saved| option.same(&saved.value, &self.value))
    }

    fn holds(&self, model: &mut Model) -> Cond {
        let id = model.find(&self.name).unwrap_or_else(|| add_hint(model, &self.name));
        let is_switch = model.option(id).kind == ValueType::Bool;
        let graph = &mut model.graph;
        if is_switch {
            let on = graph.test(id, Stage::Declared, Test::Truthy);
            return if Value::is_true(&self.value) { on } else { graph.not(on) };
        }
        let same = graph.test(id, Stage::Declared, Test::Equals(self.value.clone()));
        let Some(instead) = self.instead.clone() else { return same };
        // This adds nothing to the meaning, but has the fix search try that value.
        let better = graph.test(id, Stage::Declared, Test::Equals(instead));
        let not_better = graph.not(better);
        graph.and(same, not_better)
    }
}

/// An entry that is not in the cache yet, so that it has a row to be set in.
fn add_hint(model: &mut Model, name: &str) -> OptionId {
    let package = ["_ROOT_DIR", "_ROOT", "_DIR"].iter().find_map(|end| name.strip_suffix(end));
    let kind = if name == POLICY_MINIMUM { ValueType::String } else { ValueType::Path };
    let id = model.ensure(name, kind);
    let option = model.option_mut(id);
    option.role = entries::role(name, kind, "", "");
    if let Some(package) = package {
        option.role = Role::Package(package.into());
        option.help = format!("Where {package} is installed.").into();
    }
    id
}

/// Tries each diagnostic's call stack as a rule. Where options lead along it, that is a conflict.
pub fn trace(
    diagnostics: &[Diagnostic],
    loaded: &Loaded,
    requests: &Requests,
) -> (Resolution, Vec<Option<Conflict>>) {
    let mut model = Model::clone(&loaded.model);
    let add = |diagnostic| {
        let discovery = loaded.discovery.as_deref()?;
        let when = condition_of(clues::own_frames(diagnostic), &mut model, discovery)?;
        Some(add_rule(&mut model, when, "", None))
    };
    let rules: Vec<Option<RuleId>> = diagnostics.iter().map(add).collect();
    let traced = resolve(&Arc::new(model), requests);
    let conflicts = rules.into_iter().map(|rule| traced.conflict(Subject::Rule(rule?))).collect();
    (traced, conflicts)
}
