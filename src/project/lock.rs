//! Requiring or forbidding an optional dependency, so that a build does not follow the machine.

use indexmap::IndexSet;

use crate::model::probe::Kind;
use crate::model::{NeedId, OptionId, Request, Requests, Role, Truth, Value, ValueType};
use crate::resolver::{NeedStatus, Resolution, resolve};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stance {
    Require,
    Forbid,
    Detect,
}

/// What fixes the optional dependencies as they are.
#[derive(Default)]
pub struct Lock {
    pub requests: Requests,
    /// The names of those that nothing fixes.
    pub loose: IndexSet<Value>,
}

impl Lock {
    pub fn of(resolution: &Resolution) -> Self {
        let (model, mut lock) = (resolution.model(), Self::default());
        let is_optional = |one: &NeedStatus| {
            let kind = model.need(one.need).kind;
            !one.required && !matches!(kind, Kind::Language | Kind::Download | Kind::Submodule)
        };
        for status in resolution.needs().into_iter().filter(is_optional) {
            let stance = match status.found {
                Truth::True => Some(Stance::Require),
                Truth::False => Some(Stance::Forbid),
                Truth::Unknown => None,
            };
            match stance.and_then(|stance| requests_for(resolution, &status, stance)) {
                Some(own) => own.iter().for_each(|(name, it)| lock.requests.put(name, it.clone())),
                None => _ = lock.loose.insert(model.need(status.need).name.clone()),
            }
        }
        lock
    }

    pub fn note(&self) -> Option<String> {
        let names: Vec<&str> = self.loose.iter().map(|name| &**name).collect();
        (!names.is_empty())
            .then(|| format!("cannot be fixed, so left to detection: {}", names.join(", ")))
    }
}

/// By the project's own switch where that does it, and else by CMake's. `None` if neither does.
pub fn requests_for(
    resolution: &Resolution,
    status: &NeedStatus,
    stance: Stance,
) -> Option<Requests> {
    let (model, id) = (resolution.model(), status.need);
    let need = model.need(id);
    let [require, disable] =
        ["REQUIRE", "DISABLE"].map(|verb| format!("CMAKE_{verb}_FIND_PACKAGE_{}", need.name));
    let switches = own_switches(resolution, status);
    let mut requests = Requests::default();
    for name in [&require, &disable] {
        if model.find(name).is_some_and(|id| Value::is_true(&resolution.value(id))) {
            requests.put(name, Request::remove());
        }
    }
    if stance == Stance::Detect {
        let chosen = switches.iter().filter(|&&id| resolution.requested(id).is_some());
        chosen.for_each(|&id| requests.put(model.name(id), Request::remove()));
        return Some(requests);
    }
    let does_it = |switch: OptionId, value: &Value| {
        let mut trial = resolution.requests().clone();
        trial.put(model.name(switch), Request::set(value.clone()));
        let after = resolve(model, &trial);
        let is_sought = |&id: &NeedId| after.truth(model.need(id).when) != Truth::False;
        match stance {
            Stance::Require => {
                after.needs().iter().any(|one| one.required && one.alike.contains(&id))
            }
            _ => {
                !status.alike.iter().any(is_sought)
                    && resolution.diff(&after).new_conflicts.is_empty()
            }
        }
    };
    for &switch in &switches {
        let (option, both) = (model.option(switch), [true, false].map(Value::from_bool));
        let values = if option.choices.is_empty() { &both[..] } else { &option.choices };
        let mut values = values.iter().map(|value| option.spelled(value.clone()));
        if let Some(value) = values.find(|value| does_it(switch, value)) {
            requests.put(&option.name, Request::set(value));
            return Some(requests);
        }
    }
    let is_possible = need.kind == Kind::Package
        && (stance == Stance::Forbid || !has_second_try(resolution, status));
    let on = Request { kind: Some(ValueType::Bool), ..Request::set("ON") };
    requests.put(if stance == Stance::Require { &require } else { &disable }, on);
    is_possible.then_some(requests)
}

/// The options that lead to the search, and are named after what it seeks.
fn own_switches(resolution: &Resolution, status: &NeedStatus) -> Vec<OptionId> {
    let plain = |name: &str| name.to_lowercase().replace(['-', '_'], "");
    let model = resolution.model();
    let name = plain(&model.need(status.need).name);
    let stem = name.strip_prefix("lib").unwrap_or(&name);
    let is_own = |&id: &OptionId| {
        let option = model.option(id);
        matches!(option.role, Role::Project | Role::Undeclared)
            && !option.kind.is_path()
            && plain(&option.name).contains(stem)
    };
    resolution.wanting(status).into_iter().filter(is_own).collect()
}

/// Whether a package is found only after a first `find_package()` for it has failed. CMake would
/// take that first one for required too.
fn has_second_try(resolution: &Resolution, status: &NeedStatus) -> bool {
    let model = resolution.model();
    let name = &model.need(status.need).name;
    let directory = format!("{name}_DIR");
    let calls = model.needs().filter(|(_, need)| {
        need.kind == Kind::Package
            && need.name == *name
            && resolution.truth(need.when) != Truth::False
    });
    let is_cached =
        model.find(&directory).is_some_and(|id| Value::is_not_found(&resolution.value(id)));
    let failed = calls.into_iter().any(|(_, need)| {
        let mut answers = resolution.searches_of(need).filter_map(|search| search.answer());
        resolution.truth(need.found) == Truth::False
            || answers
                .any(|answer| answer.value(&directory).is_some_and(|it| Value::is_not_found(it)))
    });
    status.found == Truth::True && (is_cached || failed)
}
