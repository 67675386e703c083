//! All that the fix dialog shows for one goal.

use super::{BUDGET, Remedies, Remedy};
use crate::model::{Location, OptionId};
use crate::project::Project;
use crate::resolver::{Conflict, Explanation, Goal, Resolution};
use crate::wording::effects;

pub struct Offer {
    /// `None` for the plan against all conflicts, and for an option with no effect.
    pub goal: Option<Goal>,
    /// That option, and why it has none.
    pub idle: Option<(OptionId, String)>,
    /// The conflict to clear, if that is the goal.
    pub conflict: Option<Conflict>,
    pub explanation: Explanation,
    pub location: Option<Location>,
    pub excerpt: Vec<(u32, String)>,
    pub remedies: Remedies,
}

impl Offer {
    /// Slow: for a worker.
    pub fn of(project: &Project, resolution: &Resolution, goal: Goal) -> Self {
        let (conflict, explanation, location) = match goal {
            Goal::Clear(subject) => {
                let conflict = resolution.conflict(subject);
                let location = conflict.as_ref().and_then(|conflict| conflict.location.clone());
                (conflict, resolution.explain_conflict(subject), location)
            }
            Goal::Build(target) => {
                let target = &resolution.model().targets[target];
                (None, resolution.explain_condition(target.built), Some(target.location.clone()))
            }
            Goal::Reach { option, .. } => {
                let location = resolution.reasons(option).into_iter().find_map(|one| one.location);
                (None, resolution.explain_option(option), location)
            }
        };
        let excerpt = location.as_ref().map(|at| project.excerpt(at)).unwrap_or_default();
        let mut remedies = Remedies::search(resolution, &goal, BUDGET);
        if let Goal::Build(target) = goal {
            let only = remedies.smallest(resolution, target).filter(|fix| {
                fix.after.targets_built()
                    < remedies.first_outcome().unwrap_or(resolution).targets_built()
            });
            remedies.all.extend(only.map(|fix| Remedy::Only(fix.into())));
        }
        Self { goal: Some(goal), idle: None, conflict, explanation, location, excerpt, remedies }
    }

    /// What would give the option an effect.
    pub fn effect(project: &Project, resolution: &Resolution, option: OptionId) -> Self {
        let idle =
            resolution.analyse_effects().and_then(|mut analysis| analysis.why_no_effect(option));
        let why = idle.map(|idle| effects::words(resolution, &idle));
        let location = why.as_ref().and_then(|why| why.location.clone());
        Self {
            goal: None,
            idle: Some((option, why.map_or("an effect now".into(), |why| why.text))),
            conflict: None,
            explanation: Explanation::default(),
            excerpt: location.as_ref().map(|at| project.excerpt(at)).unwrap_or_default(),
            location,
            remedies: Remedies::for_effect(resolution, option),
        }
    }

    /// Slow too.
    pub fn plan(resolution: &Resolution) -> Self {
        let (explanation, excerpt) = Default::default();
        let remedies = Remedies::plan(resolution, 2 * BUDGET);
        Self {
            goal: None,
            idle: None,
            conflict: None,
            explanation,
            location: None,
            excerpt,
            remedies,
        }
    }
}
