//! Which options an export needs: the user's choices, and the fewest others that give a new build
//! tree the same values.

use std::collections::BTreeSet;

use anyhow::Result;

use crate::cmake::presets::Preset;
use crate::model::{
    Assigned, Effect, OptionId, Origin, Request, Requests, Role, Rule, Stage, Truth, Value,
    ValueType,
};
use crate::project::Project;
use crate::project::load::{Depth, Loaded, load};
use crate::resolver::{Resolution, new_tree, resolve};

/// Each round follows one more link in a chain of defaults that depend on each other.
const MAX_ROUNDS: usize = 16;

#[derive(Default)]
pub struct Chosen {
    pub all: Vec<OptionId>,
    /// Those that are there only for want of a known default.
    pub unknown: Vec<OptionId>,
    /// Those that still have a default which the choices have since moved.
    pub drifting: Vec<OptionId>,
}

pub fn choose(
    project: &Project,
    resolution: &Resolution,
    base: Option<&Preset>,
    all: bool,
) -> Result<Chosen> {
    let model = resolution.model();
    if all {
        let is_offered = |id| resolution.is_known(id) && resolution.unavailability(id).is_none();
        let has_value = |&id: &OptionId| {
            resolution
                .text_at(id, if is_offered(id) { Stage::Declared } else { Stage::Given })
                .is_some()
        };
        return Ok(Chosen { all: model.ids().filter(has_value).collect(), ..Chosen::default() });
    }
    let by_base = base.map(Preset::requests).unwrap_or_default();
    let given = model.ids().filter(|&id| resolution.text_at(id, Stage::Given).is_some());
    let (mut chosen, mut others): (Vec<_>, Vec<_>) =
        given.partition(|&id| by_base.get(model.name(id)).is_some() || is_choice(resolution, id));
    others.retain(|&id| !matches!(model.option(id).role, Role::Package(_)));

    // The rest are needed only if a new tree that got the choices would come out otherwise.
    let with_choices = |choices| new_tree(model, choices, |id| !is_made_again(resolution, id));
    let untouched = with_choices(Requests::default());
    let (mut unknown, mut drifting) = (Vec::new(), Vec::new());
    let mut unconfigured = project.clone();
    unconfigured.setup = project.effective_setup();
    unconfigured.setup.fresh = true;
    let mut first_run: Option<Loaded> = None;
    for _ in (0..MAX_ROUNDS).take_while(|_| project.cache().is_some()) {
        let mut requests = Requests::default();
        for &id in &chosen {
            requests.put(model.name(id), Request::set(given_value(resolution, id)));
        }
        let fresh = with_choices(requests.clone());
        let mut loaded = match first_run.take().filter(|loaded| loaded.is_complete_for(&requests)) {
            Some(loaded) => loaded,
            None => load(&unconfigured, &requests, Depth::Rules)?,
        };
        loaded.admit(&requests);
        let first = resolve(&first_run.insert(loaded).model, &requests);
        let is_known = |id| {
            comes_again(resolution, id, &first).is_some()
                || fresh.default(id).is_some()
                || (fresh.is_known(id) && fresh.text_at(id, Stage::Effective).is_some())
        };
        let is_needed = |&mut id: &mut OptionId| {
            if let Some(comes_again) = comes_again(resolution, id, &first) {
                return !comes_again;
            }
            let differs = fresh.value(id) != resolution.value(id);
            match resolution.origin(id) {
                // The project gave it this value once, and is taken to do so again unless the
                // choices lead elsewhere. Text is often probed, in place of a default like "auto".
                Some(Origin::Default) => {
                    let is_switch = model.option(id).kind == ValueType::Bool;
                    differs && is_known(id) && (is_switch || fresh.value(id) != untouched.value(id))
                }
                _ => differs || !is_known(id),
            }
        };
        let needed: Vec<_> = others.extract_if(.., is_needed).collect();
        if needed.is_empty() {
            break;
        }
        unknown.extend(needed.iter().filter(|&&id| !is_known(id)));
        let is_unchosen = |id| resolution.origin(id) == Some(Origin::Default);
        drifting.extend(needed.iter().filter(|&&id| is_known(id) && is_unchosen(id)));
        chosen.extend(needed);
    }
    Ok(Chosen { all: chosen, unknown, drifting })
}

/// Whether a first configure, which `first` foresees, gives the option the value that it has here.
/// `None` where that takes what only a configured tree knows, such as its compilers.
fn comes_again(resolution: &Resolution, id: OptionId, first: &Resolution) -> Option<bool> {
    let option = resolution.model().option(id);
    let there = first.model().find(&option.name)?;
    if !first.is_known(there) {
        let is_unrecorded = option.saved.as_ref().is_some_and(|saved| !saved.by.is_recorded());
        let values = values_it_may_force(first, there);
        // A project gives one of CMake's own settings another default only where the user gave
        // none.
        return (matches!(option.role, Role::CMake) && is_unrecorded && !values.is_empty())
            .then(|| values.contains(&resolution.value(id)));
    }
    first.text_at(there, Stage::Effective).filter(|_| resolution.is_known(id))?;
    let is_forced = first.is_constrained(there);
    if !is_forced && (matches!(option.role, Role::CMake) || option.declared_at.is_none()) {
        return None;
    }
    let (new, now) = (first.value(there), resolution.value(id));
    // Flags that the project appends are there once for each configure.
    let words = |text: &Value| text.split([' ', ';']).map(str::to_owned).collect::<BTreeSet<_>>();
    let is_same = option.same(&new, &now) || is_forced && words(&new) == words(&now);
    Some(is_same)
}

fn values_it_may_force(first: &Resolution, id: OptionId) -> Vec<Value> {
    let model = first.model();
    let rules =
        model.schedule().rules_for(id, Stage::Effective).iter().map(|&rule| model.rule(rule));
    let value = |rule: &Rule| match &rule.effect {
        Effect::Force { value: Assigned::Text(text), .. } => Some(text.clone()),
        _ => None,
    };
    rules.filter(|rule| first.truth(rule.when) == Truth::Unknown).filter_map(value).collect()
}

/// Whether CMake would find or set the saved value again in a new tree.
fn is_made_again(resolution: &Resolution, id: OptionId) -> bool {
    match resolution.model().option(id).role {
        Role::Package(_) => true,
        Role::CMake => {
            let is_default = |default| default == resolution.value(id);
            resolution.origin(id) == Some(Origin::Default)
                && resolution.default(id).is_none_or(is_default)
        }
        _ => false,
    }
}

/// Somebody asked for this value, which a project can tell even from its default, or a rule file
/// forces it: plain CMake knows nothing of those rules.
fn is_choice(resolution: &Resolution, id: OptionId) -> bool {
    let model = resolution.model();
    let is_forced =
        model.schedule().rules_for(id, Stage::Given).iter().map(|&rule| model.rule(rule)).any(
            |rule| {
                matches!(rule.effect, Effect::Require { .. })
                    && resolution.truth(rule.when) == Truth::True
            },
        );
    let is_default = || {
        let default = resolution.default(id);
        default.is_some_and(|default| model.option(id).same(&default, &given_value(resolution, id)))
    };
    let is_asked = resolution.origin(id).is_some_and(|origin| origin != Origin::Default);
    // What only the difference from the default marks as the user's may be the project's doing.
    let is_recorded = resolution.edit(id).is_some() || model.option(id).set_by().is_recorded();
    (is_asked && is_recorded) || (is_forced && !is_default())
}

/// A default that a requirement displaces would come back as a request, and draw a warning.
pub fn given_value(resolution: &Resolution, id: OptionId) -> Value {
    let is_default = resolution.origin(id) == Some(Origin::Default);
    resolution
        .text_at(id, if is_default { Stage::Required } else { Stage::Declared })
        .unwrap_or_default()
}
