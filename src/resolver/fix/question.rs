//! A goal, with what every search for it needs to know about the present state.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::{Goal, Setting};
use crate::model::probe::Kind;
use crate::model::{
    Certainty, Cond, Effect, NeedId, Node, OptionId, Request, Risk, RiskKind, Stage, Step, Test,
    Truth,
};
use crate::resolver::{Resolution, Subject};

pub struct Question<'a> {
    pub before: &'a Resolution,
    pub goal: &'a Goal,
    pub deadline: Instant,
    /// The deadline once there is a fix to offer.
    pub early_deadline: Instant,
    /// What the conflict to clear stands for: rules that say the same at the same place show as
    /// one.
    pub targets: Vec<(Subject, Certainty)>,
    /// Everything that could be a certain conflict, and is none now.
    pub guards: Vec<Subject>,
    /// The user's latest edit. A wanted value is later than any.
    pub latest: Option<OptionId>,
    /// The user's choices that are in effect, and that a rule could override.
    pub honoured: Vec<OptionId>,
    cond_places: Vec<Option<u32>>,
    value_places: FxHashMap<(OptionId, Stage), usize>,
    tests: FxHashMap<OptionId, Vec<(Stage, &'a Test)>>,
}

impl<'a> Question<'a> {
    pub fn new(before: &'a Resolution, goal: &'a Goal, budget: Duration) -> Self {
        let start = Instant::now();
        let model = &*before.model;
        let (targets, latest) = match *goal {
            Goal::Clear(subject) => (targets(before, subject), before.latest_edit()),
            Goal::Reach { .. } | Goal::Build(_) => (Vec::new(), None),
        };
        let mut question = Self {
            before,
            goal,
            deadline: start + budget,
            early_deadline: start + budget / 4,
            targets,
            guards: Vec::new(),
            latest,
            honoured: Vec::new(),
            cond_places: vec![None; model.graph.size()],
            value_places: FxHashMap::default(),
            tests: FxHashMap::default(),
        };
        for (place, &step) in model.schedule().steps.iter().enumerate() {
            question.note_step(place, step);
        }
        if let Goal::Build(target) = *goal {
            question.add_unscheduled(model.targets[target].built);
        }
        let rejections = model.schedule().checks.iter().filter(|&&rule| {
            !matches!(model.rule(rule).effect, Effect::Reject { at_most: Certainty::Possible, .. })
        });
        question.guards.extend(rejections.map(|&rule| Subject::Rule(rule)));
        question.guards.retain(|&guard| before.certainty(guard) != Some(Certainty::Certain));
        question.honoured.sort_unstable();
        question.honoured.dedup();
        question
    }

    /// Gives a condition that no rule reads places after the schedule. Operands are always older.
    fn add_unscheduled(&mut self, cond: Cond) {
        let model = &*self.before.model;
        let mut pending = vec![Step::Cond(cond)];
        while let Some(step) = pending.pop() {
            if let (Step::Cond(cond), None) = (step, self.place_of(step)) {
                self.note_step(model.schedule().steps.len() + cond.index(), step);
                model.schedule().dependencies(model, step, &mut |read| pending.push(read));
            }
        }
    }

    fn note_step(&mut self, place: usize, step: Step) {
        let model = &*self.before.model;
        match step {
            Step::Cond(cond) => {
                self.cond_places[cond.index()] = Some(place as u32);
                if let Node::Test { option, stage, test } = model.graph.node(cond) {
                    self.tests.entry(option).or_default().push((stage, model.graph.test_of(test)));
                }
            }
            Step::Value(option, stage) => {
                self.value_places.insert((option, stage), place);
                if matches!(stage, Stage::Given | Stage::Required)
                    && model.schedule().rules_for(option, stage).len() > 1
                {
                    self.guards.push(Subject::Clash(option, stage));
                }
                if self.before.requested(option).is_some_and(|v| v == self.before.value(option)) {
                    self.honoured.push(option);
                }
            }
        }
    }

    /// Where a step is in the schedule. A value without rules is not in it.
    pub fn place_of(&self, step: Step) -> Option<usize> {
        match step {
            Step::Cond(cond) => self.cond_places[cond.index()].map(|place| place as usize),
            Step::Value(option, stage) => self.value_places.get(&(option, stage)).copied(),
        }
    }

    pub fn tests_of(&self, option: OptionId) -> &[(Stage, &'a Test)] {
        self.tests.get(&option).map_or(&[], Vec::as_slice)
    }

    /// Whether the user chose the option's value, in this run or an earlier one.
    pub fn is_choice(&self, option: OptionId) -> bool {
        self.before.edit(option).is_some() || self.before.requested(option).is_some()
    }

    pub fn is_wanted(&self, option: OptionId) -> bool {
        matches!(self.goal, Goal::Reach { option: wanted, .. } if *wanted == option)
    }

    /// Whether every fix asks for the wanted value, rather than finding a rule that forces it.
    pub fn must_be_set(&self, option: OptionId) -> bool {
        let Goal::Reach { value, .. } = self.goal else { return false };
        let present = self.before.asked(option).value.or(self.before.default_slot(option).value);
        self.is_editable(option)
            && !self.before.model.option(option).same(&present.unwrap_or_default(), value)
    }

    pub fn is_met_by(&self, after: &Resolution) -> bool {
        match self.goal {
            Goal::Clear(_) => self.targets.iter().all(|&(subject, was)| {
                after.certainty(subject).is_none_or(|certainty| certainty > was)
            }),
            Goal::Reach { option, value } => {
                after.model.option(*option).same(&after.value(*option), value)
                    && after.unavailability(*option).is_none()
            }
            Goal::Build(target) => after.is_built(*target) != Truth::False,
        }
    }

    /// The conflicts that are certain in `after`, and were not.
    pub fn broken_by<'b>(&'b self, after: &'b Resolution) -> impl Iterator<Item = Subject> + 'b {
        let is_certain = |&guard: &Subject| after.certainty(guard) == Some(Certainty::Certain);
        self.guards.iter().copied().filter(is_certain)
    }

    /// Whether a way out of a conflict leads into a download, or into code that was not read.
    pub fn has_unread_code(&self, after: &Resolution) -> bool {
        let is_new =
            |when| self.before.truth(when) == Truth::False && after.truth(when) != Truth::False;
        let model = &after.model;
        let is_unread = |risk: &Risk| matches!(risk.kind, RiskKind::Unread(_)) && is_new(risk.when);
        let asks_for_download = |(name, request): (&str, &Request)| {
            let is_it =
                |word| request.value.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(word));
            self.before.requests.get(name) != Some(request)
                && ["DOWNLOAD", "FETCH"].into_iter().any(is_it)
        };
        // A line that misses a submodule, and may then fail in another way, misses it still.
        let fails_anew = || {
            let Goal::Clear(subject @ Subject::Rule(id)) = *self.goal else { return false };
            let others = model.schedule().checks.iter().map(|&other| model.rule(other));
            let mut here =
                others.filter(|it| it.location.is_some() && it.location == model.rule(id).location);
            let is_submodule = |&need: &NeedId| model.need(need).kind == Kind::Submodule;
            here.any(|rule| is_new(rule.when))
                && self.before.missing_for(subject).iter().any(is_submodule)
        };
        matches!(self.goal, Goal::Clear(_))
            && (fails_anew()
                || after.requests.iter().any(asks_for_download)
                || model.needs().any(|(_, need)| need.kind == Kind::Download && is_new(need.when))
                || model.risks.iter().any(is_unread))
    }

    /// The latest of the edits that led to the conflict.
    pub fn edit_to_revert(&self) -> Option<OptionId> {
        let causes = match *self.goal {
            Goal::Reach { .. } | Goal::Build(_) => return None,
            Goal::Clear(Subject::Invalid(option)) => vec![option],
            Goal::Clear(subject) => {
                self.before.explain_conflict(subject).causes.iter().map(|c| c.option).collect()
            }
        };
        let edits = causes.into_iter().filter_map(|o| Some((self.before.edits.get(&o)?.0, o)));
        let revertible = edits.filter(|&(_, option)| {
            self.alternatives(option).iter().any(|one| one.setting == Setting::Revert)
        });
        revertible.max().map(|(_, option)| option)
    }
}

fn targets(before: &Resolution, subject: Subject) -> Vec<(Subject, Certainty)> {
    let Some(certainty) = before.certainty(subject) else { return Vec::new() };
    let Subject::Rule(id) = subject else { return vec![(subject, certainty)] };
    let model = &before.model;
    let missing = before.missing_for(subject);
    if !missing.is_empty() {
        // To avoid only some of the lines that miss a thing leaves it to be installed all the same.
        // Nor is it a fix to search in some other way, for which there is no answer yet.
        let all = model.schedule().checks.iter().map(|&rule| Subject::Rule(rule));
        let alike = all.filter(|&other| {
            before.certainty(other) == Some(certainty) && before.missing_for(other) == missing
        });
        return alike.map(|other| (other, Certainty::Possible)).collect();
    }
    let words = |rule| match &model.rule(rule).effect {
        Effect::Reject { message, .. } => Some(before.fill(message)),
        Effect::Need { package } => Some(package.to_string()),
        _ => None,
    };
    let alike = model.schedule().checks.iter().filter(|&&other| {
        model.rule(other).location == model.rule(id).location
            && before.certainty(Subject::Rule(other)) == Some(certainty)
            && words(other) == words(id)
    });
    alike.map(|&rule| (Subject::Rule(rule), certainty)).collect()
}
