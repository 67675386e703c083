//! What the user's choices have made different from the project as it comes.

use std::cell::LazyCell;
use std::sync::Arc;

use super::{Resolution, resolve};
use crate::model::{Assigned, Model, OptionDef, OptionId, Origin, Request, Requests, ValueType};

/// The values of a new build tree that is given `choices`. Of this tree's other entries it has only
/// those that `is_dropped` leaves, which stand for what CMake would find or detect again.
pub fn new_tree(
    model: &Arc<Model>,
    mut choices: Requests,
    is_dropped: impl Fn(OptionId) -> bool,
) -> Resolution {
    for (id, option) in model.options().filter(|(_, option)| option.saved.is_some()) {
        if choices.get(&option.name).is_none() && is_dropped(id) {
            choices.put(&option.name, Request::refresh());
        }
    }
    resolve(model, &choices)
}

/// The project with no choice made. Its rules may hold even then, so a value here can differ from
/// the option's default without anybody having changed it.
#[derive(Debug, Clone)]
pub struct Pristine {
    resolution: Resolution,
    /// For each option, whether only an edit of its own can make it differ. That is so of most.
    is_at_rest: Vec<bool>,
}

impl Pristine {
    /// `saved` is the resolution with no edit.
    pub fn of(saved: &Resolution) -> Self {
        let model = &saved.model;
        let is_chosen = |id: OptionId| {
            let option = model.option(id);
            let is_off_default = |value| {
                option.package().is_none()
                    && saved.default(id).is_some_and(|default| !option.same(&default, value))
            };
            saved.requested(id).is_some() || option.saved.iter().any(|it| is_off_default(&it.value))
        };
        let resolution = match model.ids().any(is_chosen) {
            true => new_tree(model, Requests::default(), is_chosen),
            false => saved.clone(),
        };
        let mut is_at_rest: Vec<_> =
            model.ids().map(|id| !saved.differs(id, &resolution)).collect();
        saved.ruled().for_each(|id| is_at_rest[id.index()] = false);
        Self { resolution, is_at_rest }
    }

    /// Who seems to have set each saved value that nothing recorded. It goes by the tree as it is
    /// saved: an edit can move a default, which would make the value beside it look chosen.
    pub fn presume_origins(model: &Arc<Model>) -> Vec<(OptionId, Origin)> {
        let saved = resolve(model, &Requests::default());
        let pristine = LazyCell::new(|| Self::of(&saved).resolution);
        let presume = |(id, option): (OptionId, &OptionDef)| {
            let unrecorded = option
                .saved
                .as_ref()
                .filter(|saved| !saved.by.is_recorded() && option.package().is_none());
            let value = option.normalise(&unrecorded?.value);
            if option.same(&saved.default(id)?, &value) {
                return Some((id, Origin::Default));
            }
            // The project itself may have written a value that it forces, now or in a new tree.
            let is_forced =
                |one: &Resolution| one.is_constrained(id) && option.same(&value, &one.value(id));
            // One that it takes out of a new cache, as for "auto", it is likely to have probed for.
            let is_probed = || {
                option.kind != ValueType::Bool
                    && pristine.is_constrained(id)
                    && pristine.value(id).is_empty()
            };
            let is_projects = is_probed()
                || saved.is_built_on(id)
                || is_forced(&saved)
                || is_forced(&pristine)
                || !pristine.is_known(id);
            (!is_projects).then_some((id, Origin::User))
        };
        model.options().filter_map(presume).collect()
    }
}

impl Resolution {
    /// Whether the project makes the value from what it was, as by appending to flags.
    pub fn is_built_on(&self, option: OptionId) -> bool {
        self.constraints(option).into_iter().any(|rule| {
            matches!(self.model.rule(rule).effect.assigned(), Some(Assigned::Template(template))
                if template.reads().any(|(read, _)| read == option))
        })
    }

    /// Whether the option was asked to differ from its default, or has followed one that was.
    pub fn is_changed(&self, option: OptionId, pristine: &Pristine) -> bool {
        (!pristine.is_at_rest[option.index()] || self.edit(option).is_some())
            && self.differs(option, &pristine.resolution)
    }

    fn differs(&self, option: OptionId, pristine: &Self) -> bool {
        let is_found = self.model.option(option).package().is_some();
        let default = || self.default(option).filter(|_| !is_found);
        if self.requested(option).is_some_and(|asked| Some(asked) != default()) {
            return true;
        }
        !is_found
            && !self.has_same_value(pristine, option)
            && self.unavailability(option).is_none()
            && (self.is_constrained(option)
                || self.origin(option).is_some()
                    && default().is_some_and(|default| default != self.value(option)))
    }
}
