//! The requests that did not hold.

use std::sync::Arc;

use crate::model::{Location, Origin, Value};
use crate::project::Project;
use crate::project::store::record::Choice;
use crate::resolver::{ReasonKind, Resolution};
use crate::wording::quoted;

pub struct OverriddenRequest {
    pub name: Arc<str>,
    asked: Value,
    value: Value,
    why: String,
    location: Option<Location>,
}

impl OverriddenRequest {
    pub fn line(&self) -> String {
        let Self { name, asked, value, why, location } = self;
        let place = location.as_ref().map(|at| format!(" ({at})")).unwrap_or_default();
        format!("{name} is {}, not {}: {why}{place}", quoted(value), quoted(asked))
    }
}

/// `after` is of the tree as a configure left it, with no edits.
pub fn overridden_requests(project: &Project, after: &Resolution) -> Vec<OverriddenRequest> {
    let choices = &project.state.record.choices;
    let overridden_requests = after.model().options().filter_map(|(id, option)| {
        let overridden = choices.get(&*option.name).filter(|choice| {
            choice.overridden && choice.origin.as_ref().is_some_and(|by| *by != Origin::Default)
        });
        let asked = after.requested(id).or_else(|| overridden?.value.clone())?;
        // The cache is a fact, where the rules only give a guess.
        let is_sure = after.is_known(id);
        let value = if is_sure { after.value(id) } else { overridden?.stored.clone() };
        if option.same(&option.normalise(&asked), &value) || option.same(&asked, &value) {
            return None;
        }
        let reason = after.reasons(id).into_iter().find(|reason| {
            is_sure && matches!(reason.kind, ReasonKind::Constrained | ReasonKind::Unavailable)
        });
        let (why, location) = match reason {
            Some(reason) => (reason.text, reason.location),
            None if overridden?.lapsed => ("an earlier configure changed it".into(), None),
            None => ("the project changed it".into(), None),
        };
        Some(OverriddenRequest { name: option.name.clone(), asked, value, why, location })
    });
    overridden_requests.collect()
}

/// A line for each edit that was saved without a configure, and has been replaced since.
pub fn lost_edits(project: &Project) -> Vec<String> {
    let lost = project.cache().into_iter().flat_map(|cache| project.state.record.lost(cache));
    let line = |(name, choice): (&str, &Choice)| {
        format!(
            "the saved edit {name} = {} is no longer in the cache: a run of CMake has replaced it",
            quoted(&choice.stored)
        )
    };
    lost.map(line).collect()
}
