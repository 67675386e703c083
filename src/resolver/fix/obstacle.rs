//! What stands in the way where nothing can reach a goal.

use rustc_hash::FxHashSet;

use super::Goal;
use super::question::Question;
use crate::model::{Effect, Location, OptionId, RuleId, Stage};
use crate::resolver::{Conflict, Subject};

/// More than this many would be noise.
const TOLD: usize = 5;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Obstacle {
    pub text: String,
    pub location: Option<Location>,
}

impl Question<'_> {
    /// Never empty. `broken` are the conflicts that the ways to the goal ran into.
    pub fn obstacles(&self, broken: &[Conflict]) -> Vec<Obstacle> {
        let mut obstacles: Vec<Obstacle> = (broken.iter())
            .map(|conflict| Obstacle {
                text: format!("it would cause another conflict: {}", conflict.message),
                location: conflict.location.clone(),
            })
            .collect();
        if let Goal::Clear(subject) = *self.goal
            && let missing @ [_, ..] = &self.before.missing_for(subject)[..]
        {
            let names: indexmap::IndexSet<&str> =
                missing.iter().map(|&id| &*self.before.model.need(id).name).collect();
            let names = Vec::from_iter(names).join(" or ");
            let text = format!("no option is known to do without {names}");
            obstacles.insert(0, Obstacle { text, location: None });
        }
        if obstacles.is_empty() {
            obstacles = self.dead_ends();
        }
        if obstacles.is_empty() {
            let provenance = self.before.model.provenance.as_ref();
            let has_lost_edits = provenance.is_none_or(|all| all.has_left_baseline);
            let text = if has_lost_edits && !self.before.edits.is_empty() {
                "one of your edits may lead to this, and cmtui cannot tell which"
            } else {
                "no value of any option changes this here: it follows from the platform, \
                 the compiler or the project itself"
            };
            let note = match *self.goal {
                Goal::Clear(Subject::Rule(rule)) => Some(self.before.model.rule(rule)),
                _ => None,
            };
            let note = note.filter(|rule| !rule.is_exact).and_then(|rule| rule.note.as_deref());
            obstacles.push(Obstacle { text: note.unwrap_or(text).to_owned(), location: None });
        }
        let mut said = FxHashSet::default();
        obstacles.retain(|obstacle| said.insert(obstacle.clone()));
        obstacles.truncate(TOLD);
        obstacles
    }

    /// The causes that no fix can touch.
    fn dead_ends(&self) -> Vec<Obstacle> {
        let (before, model) = (self.before, &self.before.model);
        let (explanation, own) = match *self.goal {
            Goal::Clear(Subject::Invalid(option)) => (Default::default(), Some(option)),
            Goal::Clear(subject) => (before.explain_conflict(subject), None),
            Goal::Reach { option, .. } => (before.explain_option(option), Some(option)),
            Goal::Build(target) => (before.explain_condition(model.targets[target].built), None),
        };
        let options = own.into_iter().chain(explanation.causes.iter().map(|cause| cause.option));
        let unknowns = explanation.unknowns.iter().map(|&unknown| Obstacle {
            text: format!("only a configure can tell {}", model.graph.describe(unknown)),
            location: None,
        });
        options.filter_map(|option| self.dead_end(option)).chain(unknowns).collect()
    }

    fn dead_end(&self, option: OptionId) -> Option<Obstacle> {
        let (before, model) = (self.before, &self.before.model);
        let def = model.option(option);
        let name = &def.name;
        let hangs_on_no_option =
            |&rule: &RuleId| before.direct_causes(model.rule(rule).when).options.is_empty();
        let rules = before.unavailability(option).into_iter().chain(before.constraints(option));
        if let Some(id) = rules.chain(before.overwritten_by(option)).find(hangs_on_no_option) {
            let text = match &model.rule(id).effect {
                Effect::Unavailable { unmet, .. } => {
                    format!("{name} needs {unmet}, which no option can make true on this platform")
                }
                _ => format!(
                    "the project sets {} here, whatever is chosen",
                    before.assignment(option, Stage::Effective)
                ),
            };
            return Some(Obstacle { text, location: model.rule(id).location.clone() });
        }
        let text = match self.goal {
            Goal::Reach { value, .. } if self.is_wanted(option) => def.problem(value)?.message,
            _ if !def.is_free_text() || before.is_constrained(option) => return None,
            _ => format!("{name} needs a value that only you can give: edit it"),
        };
        Some(Obstacle { text, location: def.declared_at.clone() })
    }
}
