//! What is offered against a conflict or an error, shared by the dialogs and the commands.

mod offer;

use std::time::Duration;

use crate::model::{Certainty, OptionId, Request, Role, TargetId, Truth, Value, ValueType};
use crate::resolver::{Blocker, Conflict, Fix, Fixes, Goal, Resolution};
use crate::text::{count, words};
use crate::wording::advice::Steps;
use crate::wording::{self, needs};
pub use offer::Offer;

/// How long one search may take.
pub const BUDGET: Duration = Duration::from_secs(3);

/// How many changes a one-line summary names.
const NAMED: usize = 6;
const MOST_ASKED: usize = 4;
/// Of one text option, among the fixes of one conflict.
const MOST_VALUES: usize = 3;

pub enum Remedy {
    Fix(Box<Fix>),
    /// It keeps a target, and builds least else.
    Only(Box<Fix>),
    /// The user gives this variable a value, such as a path, that no search can come up with.
    Ask(String),
    Edit {
        label: String,
        requests: Vec<(String, Request)>,
    },
}

impl Remedy {
    pub fn fix(&self) -> Option<&Fix> {
        match self {
            Self::Fix(fix) | Self::Only(fix) => Some(fix),
            Self::Ask(_) | Self::Edit { .. } => None,
        }
    }

    pub fn label(&self) -> String {
        self.naming(NAMED)
    }

    /// The label, however many changes there are.
    pub fn whole_label(&self) -> String {
        self.naming(usize::MAX)
    }

    fn naming(&self, most: usize) -> String {
        match self {
            Self::Fix(fix) => wording::fix::summary(fix, most),
            Self::Only(fix) => {
                let left = count(fix.after.targets_built(), "target");
                format!("build only this, with {left} left: {}", wording::fix::summary(fix, most))
            }
            Self::Ask(name) => format!("set {name} to a value of your own"),
            Self::Edit { label, .. } => label.clone(),
        }
    }

    /// What to know before choosing it, in a few words in brackets. Often nothing.
    pub fn caveat(&self) -> String {
        let caveats = self.fix().map(wording::fix::caveats).unwrap_or_default();
        if caveats.is_empty() { String::new() } else { format!("({})", caveats.join("; ")) }
    }
}

#[derive(Default)]
pub struct Remedies {
    /// The best first.
    pub all: Vec<Remedy>,
    /// What stands in the way, if there is no fix.
    pub obstacles: Vec<String>,
    /// How to install what is missing, which comes before doing without.
    pub install: Vec<String>,
    /// The budget ended the search.
    pub cut_short: bool,
}

impl Remedies {
    fn of(answer: Fixes) -> Self {
        let obstacles = answer.obstacles.into_iter().map(|obstacle| match obstacle.location {
            Some(at) => format!("{} ({at})", obstacle.text),
            None => obstacle.text,
        });
        Self {
            all: answer.fixes.into_iter().map(|fix| Remedy::Fix(fix.into())).collect(),
            obstacles: obstacles.collect(),
            install: Vec::new(),
            cut_short: answer.cut_short,
        }
    }

    /// What to install, and one fix for all conflicts that does without.
    pub fn plan(resolution: &Resolution, budget: Duration) -> Self {
        let answer = resolution.plan(budget);
        Self { install: Steps::required(resolution).labelled(), ..Self::of(answer) }
    }

    pub fn search(resolution: &Resolution, goal: &Goal, budget: Duration) -> Self {
        let mut remedies = Self::of(resolution.fixes(goal, budget));
        remedies.leave_the_value_to_the_user(resolution);
        if let Goal::Clear(subject) = *goal
            && let Some(Conflict { options, certainty, message, .. }) = resolution.conflict(subject)
        {
            let missing = resolution.missing_for(subject);
            remedies.install = Steps::of(resolution, &missing).labelled();
            let obstacles = remedies.obstacles.clone();
            let open = options.into_iter().filter(|&id| wants_a_value(resolution, id, certainty));
            // An edit that the walk took as made is in no rule, but the message may name it.
            let named =
                words(&message).filter_map(|word| resolution.model().find(word)).filter(|&id| {
                    resolution.edit(id).is_some() && resolution.model().option(id).is_free_text()
                });
            remedies.ask_for(open.chain(named).map(|id| resolution.model().name(id).to_owned()));
            if !missing.is_empty() {
                remedies.ask_for(missing.iter().flat_map(|&id| needs::pointers(resolution, id)));
                remedies.obstacles = obstacles;
                remedies.obstacles.truncate(1);
            }
        }
        if let Goal::Build(target) = *goal
            && resolution.is_built(target) == Truth::False
        {
            let missing =
                resolution.explain_condition(resolution.model().targets[target].built).missing;
            remedies.install = Steps::of(resolution, &missing).labelled();
            remedies.obstacles.retain(|_| missing.is_empty());
            remedies.ask_for(missing.iter().flat_map(|&id| needs::pointers(resolution, id)));
        }
        remedies
    }

    /// Where many values of one text option would do, the few that fit in the list are no advice.
    fn leave_the_value_to_the_user(&mut self, resolution: &Resolution) {
        let only_change = |remedy: &Remedy| match &remedy.fix()?.changes[..] {
            [change] => Some(change.option),
            _ => None,
        };
        let Some(id) = self.all.first().and_then(only_change) else { return };
        let option = resolution.model().option(id);
        let values = self.all.iter().filter(|remedy| only_change(remedy) == Some(id)).count();
        if option.is_free_text() && values > MOST_VALUES && resolution.edit(id).is_none() {
            self.all.retain(|remedy| only_change(remedy) != Some(id));
            self.ask_for([option.name.to_string()]);
        }
    }

    /// The changes that build the target and least else. `self` are the ways to get it built.
    pub fn smallest(&self, resolution: &Resolution, target: TargetId) -> Option<Fix> {
        let start = self.first_outcome().unwrap_or(resolution);
        (start.is_built(target) != Truth::False).then(|| resolution.only(target, start, BUDGET))
    }

    /// What would give an option an effect, where it has none.
    pub fn for_effect(resolution: &Resolution, option: OptionId) -> Self {
        const OFFERED: usize = 3;
        let ways =
            resolution.analyse_effects().map(|mut analysis| analysis.remedies(option, OFFERED));
        let (mut remedies, mut missing) = (Self::default(), Vec::new());
        for way in ways.unwrap_or_default() {
            let mut settings = Vec::new();
            for blocker in &way {
                match blocker {
                    Blocker::Option(id, value) => settings.push((*id, value.clone())),
                    Blocker::Search(name, false) => missing.push(name.clone()),
                    Blocker::Search(..) => {}
                }
            }
            if !settings.is_empty() {
                let fix = resolution.fix_of(&settings, option, BUDGET / OFFERED as u32);
                let sure = fix.sure && settings.len() == way.len();
                remedies.all.push(Remedy::Fix(Fix { sure, ..fix }.into()));
            }
        }
        let needs = resolution.model().needs().filter(|(_, need)| missing.contains(&need.name));
        let needs: Vec<_> = needs.map(|(id, _)| id).collect();
        remedies.install = Steps::of(resolution, &needs).labelled();
        if remedies.all.is_empty() {
            remedies.obstacles.push(match missing.first() {
                Some(name) => format!("it takes {name}, and a configure that finds it"),
                None => "no other option was found to give it an effect".into(),
            });
        }
        remedies.ask_for(needs.iter().flat_map(|&id| needs::pointers(resolution, id)));
        remedies
    }

    /// Offers to set these by hand, after the fixes and before what else is asked for.
    pub(super) fn ask_for(&mut self, names: impl IntoIterator<Item = String>) {
        let earlier = self.all.extract_if(.., |remedy| matches!(remedy, Remedy::Ask(_)));
        let earlier =
            earlier.filter_map(|one| if let Remedy::Ask(name) = one { Some(name) } else { None });
        let names: indexmap::IndexSet<String> = names.into_iter().chain(earlier).collect();
        if !names.is_empty() {
            self.obstacles.clear();
        }
        self.all.extend(names.into_iter().take(MOST_ASKED).map(Remedy::Ask));
    }

    /// How things stand after the best fix.
    pub fn first_outcome(&self) -> Option<&Resolution> {
        if let Remedy::Fix(fix) = self.all.first()? { Some(&fix.after) } else { None }
    }

    /// What to say if the budget ended the search.
    pub fn shortfall(&self) -> Option<&'static str> {
        self.cut_short.then_some(match self.all.first() {
            Some(Remedy::Fix(_)) => "the search ran out of time, so there may be smaller fixes",
            _ => "the search ran out of time before it found a fix",
        })
    }
}

/// Whether it is free text that the user has given, or has left blank.
fn wants_a_value(resolution: &Resolution, id: OptionId, certainty: Certainty) -> bool {
    let option = resolution.model().option(id);
    let is_for_user = match option.role {
        Role::Project => true,
        // A certain conflict stands whatever the searches find.
        Role::Package(_) if certainty == Certainty::Certain => false,
        _ => option.kind.is_path(),
    };
    let is_blank = is_for_user && !Value::is_true(&resolution.value(id));
    option.is_free_text()
        && !resolution.is_constrained(id)
        && (is_blank || resolution.requested(id).is_some())
}

/// The value that a user who asks about a constrained or unavailable option most likely wants.
pub fn wanted_value(resolution: &Resolution, option: OptionId) -> Option<Value> {
    let unavailable = resolution.unavailability(option).is_some();
    if !unavailable && !resolution.is_constrained(option) {
        return None;
    }
    let (def, value) = (resolution.model().option(option), resolution.value(option));
    let asked = resolution.requested(option).filter(|asked| *asked != value);
    asked.or_else(|| match def.kind {
        ValueType::Bool if unavailable && !resolution.is_constrained(option) => Some("ON".into()),
        ValueType::Bool => Some(Value::from_bool(!Value::is_true(&value))),
        _ if unavailable => Some(value),
        _ => {
            let mut others = resolution.default(option).into_iter().chain(def.choices.clone());
            others.find(|other| *other != value)
        }
    })
}
