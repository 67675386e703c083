//! Which options and values led to an error.

use std::sync::Arc;

use super::clues;
use crate::cmake::Cache;
use crate::cmake::diagnostics::{Diagnostic, Kind};
use crate::model::{Model, OptionId, Requests, Role, RuleId, Stage, Value, ValueType};
use crate::project::load::Loaded;
use crate::project::load::failures::{POLICY_MINIMUM, add_rule, condition_of};
use crate::project::store::failures::{Combination, Setting};
use crate::resolver::{Conflict, Resolution, Subject, resolve};

/// What the conflict says that an error is remembered as.
pub fn message(error: &Diagnostic) -> String {
    format!("a configure failed like this: {}", clues::headline(error))
}

/// The error with all that there is evidence against. `on_path` are the options that lead along its
/// call stack, and `statement` is the text of the commands on it.
pub fn combination(
    error: &Diagnostic,
    statement: &str,
    on_path: &[OptionId],
    failed: &Resolution,
    last_good: Option<&Cache>,
) -> Combination {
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
    // A flag or a path that the user gave shows in the message by its value, or is a file that
    // runs.
    let is_quoted = |&id: &OptionId| {
        let (option, value) = (model.option(id), present(id));
        option.kind != ValueType::Bool && clues::quotes(error, &value)
    };
    let places: Vec<_> = clues::own_frames(error).collect();
    let is_on_the_way = |&id: &OptionId| {
        let influence = model.influence.as_ref().filter(|_| error.kind == Kind::Other);
        !on_path.contains(&id)
            && !matches!(model.option(id).role, Role::CMake)
            && influence.is_some_and(|influence| influence.leads_to_failure(id, &places))
    };
    blamed.extend(model.ids().filter(is_recent).filter(|id| is_quoted(id) || is_on_the_way(id)));
    blamed.sort_unstable();
    blamed.dedup();
    let setting = |(name, instead): (String, Option<Value>)| {
        let value = model.find(&name).map(present).unwrap_or_default();
        Setting { instead: instead.filter(|instead| *instead != value), name, value }
    };
    let with_last_good = |&id: &OptionId| (model.name(id).to_owned(), good(id));
    let along = on_path.iter().filter(|&&id| !failed.is_constrained(id));
    Combination {
        message: message(error),
        location: clues::place(error).cloned(),
        path: clues::own_frames(error).filter(|_| !on_path.is_empty()).cloned().collect(),
        along: along.map(with_last_good).map(setting).collect(),
        settings: blamed.iter().map(with_last_good).chain(hints).map(setting).collect(),
    }
}

/// Tries each diagnostic's call stack as a rule. Where options lead along it, that is a conflict.
pub fn trace(
    diagnostics: &[Diagnostic],
    loaded: &Loaded,
    requests: &Requests,
) -> (Resolution, Vec<Option<Conflict>>) {
    let mut model = Model::clone(&loaded.model);
    // A run that got past the line would withdraw the rule that traces it.
    model.runs.clear();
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
