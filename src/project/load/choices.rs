//! Bringing back what earlier runs asked for, so that a rule never destroys a request.

use std::sync::Arc;

use crate::model::{
    Assigned, Cond, Effect, Model, OptionId, Origin, Requests, Role, Rule, Saved, SetBy, Stage,
    Test, ValueType,
};
use crate::project::Project;
use crate::project::store::record::Choice;
use crate::resolver::{Resolution, resolve};
use crate::wording::quoted;

pub fn recall(model: &mut Model, project: &Project) {
    for (name, choice) in project.standing_choices() {
        // The project may have hidden the entry since, but the request is still the user's.
        let id = model.ensure(name, ValueType::Uninitialized);
        let saved = |value| Saved { value, by: choice.origin.clone().into() };
        model.option_mut(id).saved = choice.value.clone().map(saved);
    }
}

/// The CMake module keeps requests itself, but cannot tell a preset's from the user's own.
pub fn recall_presets(model: &mut Model, project: &Project) {
    for (name, choice) in project.standing_choices() {
        let saved = model.find(name).and_then(|id| model.option_mut(id).saved.as_mut());
        if let Some(saved) = saved.filter(|saved| Some(&saved.value) == choice.value.as_ref()) {
            choice.origin.iter().for_each(|origin| saved.by = SetBy::Recorded(origin.clone()));
        }
    }
}

pub fn recall_defaults(model: &mut Model, project: &Project) {
    let record = &project.state.record;
    for (name, first) in record.defaults.iter().filter(|_| project.cache().is_some()) {
        let Some(id) = model.find(name) else { continue };
        let option = model.option_mut(id);
        let Some(saved) = &mut option.saved else { continue };
        let is_projects =
            saved.value == *first || record.projects_value(name) == Some(&saved.value);
        if !saved.by.is_recorded() && is_projects {
            saved.by = SetBy::Recorded(Origin::Default);
        }
        // What a search finds depends on the machine and the moment: it is no default.
        if option.default.is_none() && !matches!(option.role, Role::Package(_)) {
            option.default = Some(first.clone());
        }
    }
}

/// Makes the model agree with the cache on each request that a configure overrode. Returns the
/// options that are left with the project's value although its rule no longer holds.
pub fn let_outcome_win(
    model: &mut Arc<Model>,
    project: &Project,
    requests: &Requests,
) -> Vec<OptionId> {
    let mut overridden: Vec<(OptionId, &Choice)> = project
        .standing_choices()
        .filter(|(_, choice)| choice.overridden)
        .filter_map(|(name, choice)| Some((model.find(name)?, choice)))
        .filter(|&(id, _)| !model.option(id).checks.by_module)
        .collect();
    if overridden.is_empty() {
        return Vec::new();
    }
    let saved = resolve(model, &Requests::default());
    let is_unexplained = |&mut (id, choice): &mut (OptionId, &Choice)| {
        let is_lifted =
            choice.lapsed && saved.is_known(id) && model.option(id).declared_at.is_some();
        would_hold(&saved, id, choice) && !is_lifted
    };
    let unexplained: Vec<_> = overridden.extract_if(.., is_unexplained).collect();
    drop(saved);
    for (option, choice) in unexplained {
        let model = Arc::make_mut(model);
        let asked = choice.value.clone().map(Test::Equals);
        let when = asked.map_or(Cond::TRUE, |test| model.graph.test(option, Stage::Given, test));
        let effect = Effect::Force { option, value: Assigned::Text(choice.stored.clone()) };
        model.add_rule(Rule::new(when, effect, None).with_note("changed by the last configure"));
    }
    if project.setup.asks_again { Vec::new() } else { leave_as_stored(model, overridden, requests) }
}

/// Whether the rules let the request through, where the cache has another value.
fn would_hold(resolution: &Resolution, id: OptionId, choice: &Choice) -> bool {
    !resolution.is_constrained(id)
        && resolution.unavailability(id).is_none()
        && !resolution.model().option(id).same(&resolution.value(id), &choice.stored)
}

/// CMake will start from what is stored. A request stays in the model only while that makes no
/// difference, and taking one out can lift the rule on the next.
fn leave_as_stored(
    model: &mut Arc<Model>,
    mut overridden: Vec<(OptionId, &Choice)>,
    requests: &Requests,
) -> Vec<OptionId> {
    let mut left = Vec::new();
    loop {
        let next = resolve(model, requests);
        let is_lifted = |&mut (id, choice): &mut (OptionId, &Choice)| {
            next.edit(id).is_none() && would_hold(&next, id, choice)
        };
        let lifted: Vec<_> = overridden.extract_if(.., is_lifted).collect();
        drop(next);
        if lifted.is_empty() {
            return left;
        }
        for (id, choice) in lifted {
            let option = Arc::make_mut(model).option_mut(id);
            option.saved = Some(Saved { value: choice.stored.clone(), by: SetBy::Unknown });
            let asked = quoted(choice.value.as_deref().unwrap_or_default());
            option
                .notes
                .push(format!("A configure replaced your {asked}; give it again to have it back."));
            left.push(id);
        }
    }
}
