//! From a model and the user's requests to effective values, reasons and conflicts.
//!
//! [`resolve`] is a pure function, and this layer imports only the model. A rule never destroys a
//! request: it only outranks it for as long as it holds.

mod cached;
mod changed;
mod conflict;
mod diff;
mod evaluate;
mod explain;
mod fix;
mod influence;
mod message;
mod needs;
#[cfg(test)]
mod properties;
mod reason;
mod targets;
mod truths;
mod unmet;
mod verdict;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::model::{Model, OptionId, Request, Requests, RuleId, Stage, Value};
pub use cached::Cached;
pub use changed::{Pristine, new_tree};
pub use conflict::{Conflict, Subject};
pub use diff::Diff;
pub use explain::{Cause, Explanation};
pub use fix::{Change, Fix, Fixes, Goal, Setting};
pub use influence::{Blocker, Direction, EffectAnalysis, Part, WhyNoEffect, on_when_unset};
pub use needs::NeedStatus;
pub use reason::{Reason, ReasonKind};
use truths::Truths;
pub use verdict::{Judge, Open, Outcome};

pub fn resolve(model: &Arc<Model>, requests: &Requests) -> Resolution {
    let edits = requests.iter().enumerate().filter_map(|(index, (name, request))| {
        Some((model.find(name)?, (Recency::of_edit(index), request.clone())))
    });
    let mut resolution = Resolution {
        model: model.clone(),
        requests: requests.clone(),
        edits: edits.collect(),
        truths: Truths::new(model.graph.size()),
        slots: FxHashMap::default(),
        defaults: FxHashMap::default(),
        conflicts: OnceLock::new(),
        run: None,
    };
    resolution.run = resolution.find_run();
    resolution.evaluate();
    resolution
}

/// How recently the user had a hand in a value or a truth. Explanations cite the latest first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Recency(u32);

impl Recency {
    const NEVER: Self = Self(0);
    const SAVED: Self = Self(1);

    fn of_edit(index: usize) -> Self {
        Self(index as u32 + 2)
    }
}

/// Where a value came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Source {
    Nothing,
    Edit,
    Saved,
    Default(Option<RuleId>),
    Rule(RuleId),
}

/// An option's value at one stage.
#[derive(Debug, Clone)]
struct Slot {
    /// `None` for an undefined variable.
    value: Option<Value>,
    /// False where `value` is only a best guess, since a rule depends on an unknown.
    known: bool,
    source: Source,
    recency: Recency,
}

#[derive(Debug, Clone)]
pub struct Resolution {
    model: Arc<Model>,
    requests: Requests,
    edits: FxHashMap<OptionId, (Recency, Request)>,
    truths: Truths,
    /// Only for stages that have rules, so that options without any cost nothing.
    slots: FxHashMap<(OptionId, Stage), Slot>,
    defaults: FxHashMap<OptionId, Slot>,
    /// Explaining them can cost more than all the rest, and many resolutions are only compared.
    conflicts: OnceLock<Vec<Conflict>>,
    /// Among the model's runs, the one that had the same edits.
    run: Option<usize>,
}

impl Resolution {
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn requests(&self) -> &Requests {
        &self.requests
    }

    /// Whether [`resolve`] would give the same for these. The order of requests counts.
    pub fn is_of(&self, model: &Arc<Model>, requests: &Requests) -> bool {
        Arc::ptr_eq(&self.model, model) && self.requests.iter().eq(requests.iter())
    }

    /// The unsaved edit of this option.
    pub fn edit(&self, option: OptionId) -> Option<&Request> {
        self.edits.get(&option).map(|(_, request)| request)
    }

    fn latest_edit(&self) -> Option<OptionId> {
        self.requests.iter().rev().find_map(|(name, _)| self.model.find(name))
    }

    /// The value that the project will use. A BOOL's is `ON` or `OFF`.
    pub fn value(&self, option: OptionId) -> Value {
        self.shown(option, self.slot(option, Stage::Effective).value.unwrap_or_default())
    }

    /// The options that have a rule, some more than once.
    fn ruled(&self) -> impl Iterator<Item = OptionId> + '_ {
        self.slots.keys().map(|&(option, _)| option).chain(self.defaults.keys().copied())
    }

    fn has_same_value(&self, other: &Self, option: OptionId) -> bool {
        let [own, other] = [self, other].map(|one| one.text_at(option, Stage::Effective));
        own == other
            || self.model.option(option).same(&own.unwrap_or_default(), &other.unwrap_or_default())
    }

    /// The value at `stage` as it is spelled, or `None` if the variable is undefined there.
    pub fn text_at(&self, option: OptionId, stage: Stage) -> Option<Value> {
        self.slot(option, stage).value
    }

    /// False where [`Self::value`] is only a best guess until a configure.
    pub fn is_known(&self, option: OptionId) -> bool {
        self.slot(option, Stage::Effective).known
    }

    pub fn default(&self, option: OptionId) -> Option<Value> {
        let slot = self.default_slot(option);
        slot.value.filter(|_| slot.known).map(|value| self.shown(option, value))
    }

    /// Certain conflicts first.
    pub fn conflicts(&self) -> &[Conflict] {
        self.conflicts.get_or_init(|| self.find_conflicts())
    }

    fn shown(&self, option: OptionId, value: Value) -> Value {
        match self.model.option(option).kind.canonical(&value) {
            same if same == &*value => value,
            canonical => canonical.into(),
        }
    }
}
