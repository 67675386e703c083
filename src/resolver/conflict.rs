//! What would make a configure fail.

use rustc_hash::FxHashSet;

use super::Resolution;
use super::evaluate::Requirement;
use crate::model::{Certainty, Effect, Location, OptionId, RuleId, Stage, Step, Truth, Value};

/// What a conflict is about. It identifies the conflict across resolutions of one model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// A rule that rejects the configuration or needs a package.
    Rule(RuleId),
    /// Requirements on this value that disagree.
    Clash(OptionId, Stage),
    /// A value that does not suit its option.
    Invalid(OptionId),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Conflict {
    pub subject: Subject,
    pub certainty: Certainty,
    pub message: String,
    /// The things whose absence leads to it.
    pub needs: Vec<Value>,
    /// It is a required search that fails, and so has no words of the project's.
    pub is_need: bool,
    /// Every option on a chain that leads to it.
    pub options: Vec<OptionId>,
    pub location: Option<Location>,
}

impl Resolution {
    pub fn has_certain_conflict(&self) -> bool {
        self.conflicts().first().is_some_and(|conflict| conflict.certainty == Certainty::Certain)
    }

    /// How sure a conflict about `subject` is, or `None` if there is none.
    pub fn certainty(&self, subject: Subject) -> Option<Certainty> {
        match subject {
            Subject::Invalid(option) => self.invalid(option).map(|conflict| conflict.certainty),
            Subject::Clash(option, stage) => {
                self.disagreement(option, stage).map(|_| Certainty::Certain)
            }
            Subject::Rule(id) if self.run().is_some_and(|run| run.errors.contains(&id)) => {
                Some(Certainty::Certain)
            }
            Subject::Rule(id) => {
                let rule = self.model.rule(id);
                match (self.truth(rule.when), &rule.effect) {
                    (Truth::False, _) => None,
                    _ if self.is_withdrawn(id) => None,
                    (Truth::True, Effect::Reject { at_most, .. }) => Some(*at_most),
                    (Truth::True, _) => Some(Certainty::Certain),
                    _ => Some(Certainty::Possible),
                }
            }
        }
    }

    pub fn conflict(&self, subject: Subject) -> Option<Conflict> {
        match subject {
            Subject::Rule(rule) => self.rejection(rule),
            Subject::Clash(option, stage) => self.clash(option, stage),
            Subject::Invalid(option) => self.invalid(option),
        }
    }

    pub(super) fn find_conflicts(&self) -> Vec<Conflict> {
        let schedule = self.model.schedule();
        let invalid = self.model.ids().filter_map(|option| self.invalid(option));
        let clashes = schedule.steps.iter().filter_map(|step| match *step {
            Step::Value(option, stage @ (Stage::Given | Stage::Required)) => {
                self.clash(option, stage)
            }
            _ => None,
        });
        let rejections = schedule.checks.iter().filter_map(|&rule| self.rejection(rule));
        let mut conflicts: Vec<Conflict> = invalid.chain(clashes).chain(rejections).collect();
        if self.run().is_some() {
            let all = conflicts.clone();
            conflicts.retain(|conflict| !self.is_superseded(conflict, &all));
        }
        // A rejection at the place of a search says the same as its need, and more, unless it is
        // less sure.
        let rank = |one: &Conflict| match one.subject {
            Subject::Rule(_) => Some((one.location.clone()?, one.certainty, one.is_need)),
            _ => None,
        };
        let ranks: FxHashSet<(Location, Certainty, bool)> =
            conflicts.iter().filter_map(rank).collect();
        conflicts.retain(|one| {
            let Some((at, certainty, is_need)) = rank(one) else { return true };
            let has = |certainty| ranks.contains(&(at.clone(), certainty, !is_need));
            let is_possible = certainty == Certainty::Possible;
            !(is_need && has(certainty) || is_possible && has(Certainty::Certain))
        });
        conflicts.sort_by_key(|conflict| conflict.certainty);
        let mut said = FxHashSet::default();
        conflicts.retain(|conflict| {
            // One thing that is missing is one conflict, however many lines miss it.
            let missing = if self.model.needs().next().is_some() {
                self.missing_for(conflict.subject)
            } else {
                Vec::new()
            };
            let names = Vec::from_iter(missing.iter().map(|&need| &self.model.need(need).name));
            let own =
                names.is_empty().then(|| (conflict.message.clone(), conflict.location.clone()));
            said.insert((own, names))
        });
        conflicts
    }

    /// Plain CMake takes any value, so a saved one is doubted only where the option is strict.
    fn invalid(&self, option: OptionId) -> Option<Conflict> {
        let def = self.model.option(option);
        if !def.checks.strict && !self.edits.contains_key(&option) {
            return None;
        }
        let problem = def.problem(&self.asked(option).value?)?;
        Some(Conflict {
            subject: Subject::Invalid(option),
            certainty: problem.certainty,
            message: problem.message,
            needs: Vec::new(),
            is_need: false,
            options: vec![option],
            location: def.declared_at.clone(),
        })
    }

    /// The requirements on a value, if they disagree.
    pub(super) fn clashing(&self, option: OptionId, stage: Stage) -> Vec<RuleId> {
        let value = self.text_at(option, stage);
        let all = self.requirements(option, stage);
        if all.iter().all(|one| one.accepts(value.as_ref())) {
            return Vec::new();
        }
        all.iter().map(|one| one.rule).collect()
    }

    /// A requirement that the value meets, and one that it does not.
    fn disagreement(&self, option: OptionId, stage: Stage) -> Option<[Requirement<'_>; 2]> {
        let value = self.text_at(option, stage);
        let all = self.requirements(option, stage);
        let unmet = all.iter().find(|one| !one.accepts(value.as_ref()))?;
        let met = all.iter().find(|one| Some(one.value) == value.as_ref())?;
        Some([*met, *unmet])
    }

    fn clash(&self, option: OptionId, stage: Stage) -> Option<Conflict> {
        let [met, unmet] = self.disagreement(option, stage)?;
        let [first, second] = [met, unmet].map(|one| {
            let direct_causes = self.direct_causes(self.model.rule(one.rule).when).options;
            match self.name_some(&direct_causes, |(other, stage)| self.assignment(other, stage)) {
                who if who.is_empty() => format!("the project requires {}", one.value),
                who => format!("{who} requires {}", one.value),
            }
        });
        let name = self.model.name(option);
        let subject = Subject::Clash(option, stage);
        Some(Conflict {
            subject,
            certainty: Certainty::Certain,
            message: format!(
                "{name} is both {} and {}: {first}, but {second}",
                met.value, unmet.value
            ),
            needs: Vec::new(),
            is_need: false,
            options: self.involved(subject, &[option]),
            location: self.model.rule(unmet.rule).location.clone(),
        })
    }

    fn rejection(&self, id: RuleId) -> Option<Conflict> {
        let rule = self.model.rule(id);
        let certainty = self.certainty(Subject::Rule(id))?;
        let (message, about) = match &rule.effect {
            Effect::Reject { message, about, .. } => (self.message(message), &about[..]),
            Effect::Need { package } => (format!("needs {package}"), &[][..]),
            _ => return None,
        };
        Some(Conflict {
            subject: Subject::Rule(id),
            certainty,
            message,
            needs: match &rule.effect {
                Effect::Need { package } => vec![package.clone()],
                _ if !rule.sought.is_empty() => rule.sought.clone(),
                _ => {
                    let missing = self.missing_for(Subject::Rule(id)).into_iter();
                    missing.map(|need| self.model.need(need).name.clone()).collect()
                }
            },
            is_need: matches!(rule.effect, Effect::Need { .. }),
            options: self.involved(Subject::Rule(id), about),
            location: self.place_of(id).cloned(),
        })
    }

    /// Where a rule has several places, the first that the present values lead to.
    pub(super) fn place_of(&self, id: RuleId) -> Option<&Location> {
        let rule = self.model.rule(id);
        let taken = rule.places.iter().find(|(way, _)| self.truth(*way) == self.truth(rule.when));
        taken.map(|(_, place)| place).or(rule.location.as_ref())
    }

    /// Whether another says the same at the same place. A rule that was read says more than an
    /// error of CMake's, unless it is less sure.
    fn is_superseded(&self, conflict: &Conflict, all: &[Conflict]) -> bool {
        let Some(run) = self.run() else { return false };
        let is_cmakes = |one: &Conflict| {
            let mut errors = run.errors.iter().chain(&run.later_errors);
            errors.any(|&error| one.subject == Subject::Rule(error))
        };
        let missed = |one: &Conflict| {
            let missing = self.missing_for(one.subject).into_iter();
            Vec::from_iter(missing.map(|need| self.model.need(need).name.to_lowercase()))
        };
        let is_same_thing =
            |other: &Conflict| missed(conflict).iter().all(|one| missed(other).contains(one));
        let mut others = all.iter().filter(|other| other.location == conflict.location);
        match (is_cmakes(conflict), conflict.certainty) {
            (true, _) => others.any(|other| {
                !is_cmakes(other) && other.certainty == Certainty::Certain && is_same_thing(other)
            }),
            (false, certainty) => certainty == Certainty::Possible && others.any(is_cmakes),
        }
    }

    fn involved(&self, subject: Subject, about: &[OptionId]) -> Vec<OptionId> {
        let causes = self.explain_conflict(subject).causes;
        let mut seen = FxHashSet::default();
        let options = causes.iter().map(|cause| cause.option).chain(about.iter().copied());
        options.filter(|&option| seen.insert(option)).collect()
    }
}
