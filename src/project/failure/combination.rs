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
use crate::project::discovery::Discovery;
use crate::project::{Loaded, entries};
use crate::resolver::{Conflict, Resolution, Subject, resolve};

const POLICY_MINIMUM: &str = "CMAKE_POLICY_VERSION_MINIMUM";

/// The error is expected again while the project reaches `path` and `settings` are as they were.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Combination {
    pub message: String,
    pub location: Option<Location>,
    /// The frames of the call stack that discovery knows the conditions of.
    pub path: Vec<Location>,
    pub settings: Vec<Setting>,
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
    /// With the call stack only.
    pub fn path_of(diagnostic: &Diagnostic, loaded: &Loaded) -> Self {
        let is_known =
            |at: &&Location| loaded.discovery.as_ref().is_some_and(|d| clues::is_reached(d, at));
        Self {
            message: message(diagnostic),
            location: clues::place(diagnostic).cloned(),
            path: clues::own_frames(diagnostic).filter(is_known).cloned().collect(),
            settings: Vec::new(),
        }
    }

    /// Adds the values that are to blame besides the path. `on_path` are the options that lead along
    /// it, or `None` if it tells nothing. `statement` is the text of the command that failed.
    pub fn blame(
        &mut self,
        error: &Diagnostic,
        statement: &str,
        on_path: Option<&[OptionId]>,
        failed: &Resolution,
        last_good: Option<&Cache>,
    ) {
        let model = failed.model();
        let present = |id| failed.text_at(id, Stage::Declared).unwrap_or_default();
        let good = |id| Some(Value::from(&*last_good?.value(model.name(id))?));
        let is_recent = |&id: &OptionId| {
            failed.requested(id).is_some()
                && good(id).is_none_or(|good| !model.option(id).same(&good, &present(id)))
        };
        if on_path.is_none() {
            self.path.clear();
        }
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
        let explained = matches!(error.kind, Kind::OldMinimumVersion { .. })
            || (on_path.is_some() && !hints.is_empty())
            || on_path.unwrap_or_default().iter().chain(&blamed).any(is_recent);
        if !explained {
            blamed.extend(model.ids().filter(is_recent));
        }
        blamed.sort_unstable();
        blamed.dedup();
        let blamed = blamed.into_iter().map(|id| (model.name(id).to_owned(), good(id)));
        for (name, instead) in blamed.chain(hints) {
            let value = model.find(&name).map(present).unwrap_or_default();
            if self.settings.iter().all(|setting| setting.name != name) {
                let instead = instead.filter(|instead| *instead != value);
                self.settings.push(Setting { name, value, instead });
            }
        }
    }

    /// `None` if the project has changed so that the combination means nothing any more.
    pub fn add_to(&self, model: &mut Model, discovery: Option<&Discovery>) -> Option<RuleId> {
        let mut conds: Vec<Cond> = self
            .path
            .iter()
            .map(|at| clues::reach(discovery?, model, at))
            .collect::<Option<_>>()?;
        if self.settings.iter().any(|one| !one.value.is_empty() && model.find(&one.name).is_none())
        {
            return None;
        }
        conds.extend(self.settings.iter().map(|setting| setting.holds(model)));
        let message = Template::text(self.message.as_str());
        let effect = Effect::Reject { message, at_most: Certainty::Possible, about: Vec::new() };
        let when = model.graph.all(conds);
        Some(model.add_rule(Rule::new(when, effect, self.location.clone())))
    }
}

impl Setting {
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

/// Tries the combinations as rules. For each, the conflict that it is under these requests.
pub fn probe(
    combinations: &[Combination],
    loaded: &Loaded,
    requests: &Requests,
) -> (Resolution, Vec<Option<Conflict>>) {
    let mut model = Model::clone(&loaded.model);
    let discovery = loaded.discovery.as_deref();
    let rules: Vec<Option<RuleId>> = (combinations.iter())
        .map(|one| if one.path.is_empty() { None } else { one.add_to(&mut model, discovery) })
        .collect();
    let probed = resolve(&Arc::new(model), requests);
    let conflicts = rules.into_iter().map(|rule| probed.conflict(Subject::Rule(rule?))).collect();
    (probed, conflicts)
}
