//! What the user's choices have made different from the project as it comes.

use std::sync::Arc;

use super::{Resolution, resolve};
use crate::model::{Model, OptionId, Request, Requests};

/// The project with no choice made. Its rules may hold even then, so a value here can differ from
/// the option's default without anybody having changed it.
#[derive(Debug, Clone)]
pub struct Pristine(Resolution);

impl Pristine {
    pub fn of(model: &Arc<Model>) -> Self {
        let saved = resolve(model, &Requests::default());
        let mut removals = Requests::default();
        for (id, option) in model.options() {
            let Some(value) = option.saved.as_ref().map(|saved| &saved.value) else { continue };
            let is_off_default = || {
                option.package().is_none()
                    && saved.default(id).is_some_and(|default| !option.same(&default, value))
            };
            if saved.requested(id).is_some() || is_off_default() {
                removals.put(&option.name, Request::remove());
            }
        }
        Self(if removals.is_empty() { saved } else { resolve(model, &removals) })
    }
}

impl Resolution {
    /// Whether the option was asked to differ from its default, or has followed one that was.
    pub fn is_changed(&self, option: OptionId, pristine: &Pristine) -> bool {
        let is_found = self.model.option(option).package().is_some();
        let default = || self.default(option).filter(|_| !is_found);
        if self.requested(option).is_some_and(|asked| Some(asked) != default()) {
            return true;
        }
        !is_found
            && self.value(option) != pristine.0.value(option)
            && self.unavailability(option).is_none()
            && (self.is_constrained(option)
                || default().is_some_and(|default| default != self.value(option)))
    }
}
