//! What a configure leaves in the cache, which is not always the value that the project uses.

use rustc_hash::FxHashSet;

use super::{Resolution, Source};
use crate::model::{Assigned, InCache, Node, OptionId, Stage, Step, Truth, Value};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cached {
    Value(Value),
    /// That value, if the entry is there at all.
    Perhaps(Value),
    Absent,
    /// INTERNAL, so that nobody is offered it.
    Hidden,
    Unknown,
}

impl Cached {
    pub fn value(&self) -> Option<&Value> {
        match self {
            Self::Value(value) | Self::Perhaps(value) => Some(value),
            Self::Absent | Self::Hidden | Self::Unknown => None,
        }
    }
}

impl Resolution {
    pub fn cached(&self, option: OptionId) -> Cached {
        let (mut writes, mut is_sure) = (Vec::new(), true);
        for id in self.model.schedule().rules_for(option, Stage::Effective) {
            let rule = self.model.rule(*id);
            let removes = rule.effect.assigned() == Some(&Assigned::Unset);
            match (rule.in_cache, self.truth(rule.when)) {
                (InCache::Nothing, _) | (_, Truth::False) => {}
                (InCache::Hides, Truth::True) => return Cached::Hidden,
                (InCache::Hides, _) => is_sure = false,
                (InCache::Writes, Truth::Unknown) if removes => is_sure = false,
                (InCache::Writes, _) => writes.push(id),
            }
        }
        let mut start = self.slot(option, Stage::Required);
        let unforced = self.model.provenance.as_ref().and_then(|all| all.unforced.get(&option));
        if let (Some(value), Source::Default(_)) = (unforced, start.source) {
            (start.value, start.known) = (value.clone(), true);
        }
        let slot = self.last_that_holds(option, start, writes.into_iter(), Source::Rule);
        match slot.value.map(|value| self.shown(option, value)) {
            _ if !slot.known => Cached::Unknown,
            Some(value) if is_sure => Cached::Value(value),
            Some(value) => Cached::Perhaps(value),
            None => Cached::Absent,
        }
    }

    /// The other options that the rules on this one read, by way of any further rules.
    pub fn influences_on(&self, option: OptionId) -> Vec<OptionId> {
        let (model, schedule) = (&self.model, self.model.schedule());
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        let mut pending = vec![Step::Value(option, Stage::Effective)];
        while let Some(step) = pending.pop() {
            if !seen.insert(step) {
                continue;
            }
            match step {
                Step::Cond(cond) => {
                    if let Node::Test { option, .. } = model.graph.node(cond) {
                        found.push(option);
                    }
                }
                Step::Value(option, stage) => {
                    for &rule in schedule.rules_for(option, stage) {
                        if let Some(Assigned::Template(template)) =
                            model.rule(rule).effect.assigned()
                        {
                            found.extend(template.reads().map(|(read, _)| read));
                        }
                    }
                }
            }
            schedule.dependencies(model, step, &mut |next| pending.push(next));
        }
        found.sort_unstable();
        found.dedup();
        found.retain(|&other| other != option);
        found
    }
}
