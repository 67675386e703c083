//! The needs that the present values lead to, and the conflicts that rest on missing ones.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Resolution, Subject};
use crate::model::probe::Kind;
use crate::model::{
    Cond, DependentFailure, Effect, Need, NeedId, Node, OptionId, Search, Stage, Truth, Value,
};

/// What stands with one need, however many lines look for it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NeedStatus {
    pub need: NeedId,
    pub found: Truth,
    /// The configure fails without it, or may.
    pub required: bool,
    /// All that it stands for.
    pub alike: Vec<NeedId>,
}

impl Resolution {
    /// What stops the configure comes first, and what is found last.
    pub fn needs(&self) -> Vec<NeedStatus> {
        let blamed: Vec<NeedId> = self
            .conflicts()
            .iter()
            .flat_map(|conflict| self.missing_for(conflict.subject))
            .collect();
        let blamed = self.with_those_behind(blamed);
        let mut all: IndexMap<_, NeedStatus, FxBuildHasher> = IndexMap::default();
        for (id, need) in
            self.model.needs().filter(|(_, need)| self.truth(need.when) != Truth::False)
        {
            let found = self.truth(need.found);
            let mut failures = need.failures.iter();
            let is_demanded = match self.truth(need.required) {
                // One that is missing would be blamed, if the configure were likely to ask for it.
                Truth::Unknown => found != Truth::False,
                truth => truth == Truth::True,
            };
            // To check one out costs nothing, and what follows it is seldom known.
            let may_be_read = need.kind == Kind::Submodule
                && need
                    .failures
                    .iter()
                    .any(|failure| self.truth(failure.if_missing) != Truth::False);
            let required = may_be_read
                || blamed.contains(&id)
                || is_demanded
                || failures.any(|failure| self.is_decisive(failure));
            // A project makes checks by the hundred, and most only choose between two ways.
            if matches!(need.kind, Kind::Check | Kind::Part) && !required {
                continue;
            }
            let status = NeedStatus { need: id, found, required, alike: Vec::new() };
            let status = all.entry((need.kind, &need.name, found as u8)).or_insert(status);
            if required && !status.required {
                (status.need, status.required) = (id, true);
            }
            status.alike.push(id);
        }
        let mut all: Vec<NeedStatus> = all.into_values().collect();
        // One way of looking for a thing has failed, and another has not.
        let name = |one: &NeedStatus| self.model.need(one.need).name.to_lowercase();
        let found: Vec<String> =
            all.iter().filter(|one| one.found == Truth::True).map(name).collect();
        all.retain(|one| one.found == Truth::True || one.required || !found.contains(&name(one)));
        let missing: Vec<String> =
            all.iter().filter(|one| one.found == Truth::False).map(name).collect();
        all.retain(|one| one.found != Truth::Unknown || !missing.contains(&name(one)));
        all.sort_by_key(|one| (one.found == Truth::True, !one.required, one.found));
        all
    }

    /// The missing needs, and those that would still stop the configure once these were installed.
    fn with_those_behind(&self, mut installed: Vec<NeedId>) -> Vec<NeedId> {
        while !installed.is_empty() {
            let mut known = FxHashMap::default();
            let mut truth = |cond| self.truth_with(cond, &installed, &mut known);
            let is_missing = |(id, need): &(NeedId, &Need)| {
                self.truth(need.found) == Truth::False
                    && self.truth(need.when) != Truth::False
                    && !installed.contains(id)
            };
            let next = self.model.needs().filter(is_missing).find(|(_, need)| {
                let mut failures = need.failures.iter();
                failures.any(|it| {
                    truth(it.if_missing) == Truth::True && truth(it.if_found) != Truth::True
                })
            });
            let Some((id, _)) = next else { break };
            installed.push(id);
        }
        installed
    }

    /// The truth of a condition if these needs were there.
    fn truth_with(
        &self,
        cond: Cond,
        installed: &[NeedId],
        known: &mut FxHashMap<Cond, Truth>,
    ) -> Truth {
        let mut pending = vec![cond];
        while let Some(&top) = pending.last() {
            let mut of = |operand| {
                known.get(&operand).copied().or_else(|| {
                    pending.push(operand);
                    None
                })
            };
            let truth = match self.model.graph.node(top) {
                Node::Missing(need) => Some((!installed.contains(&need)).into()),
                Node::Read { inner, .. } => of(inner),
                Node::Not(inner) => of(inner).map(|truth| !truth),
                Node::And(a, b) => of(a).zip(of(b)).map(|(a, b)| a.min(b)),
                Node::Or(a, b) => of(a).zip(of(b)).map(|(a, b)| a.max(b)),
                _ => Some(self.truth(top)),
            };
            if let Some(truth) = truth {
                known.insert(top, truth);
                pending.pop();
            }
        }
        known[&cond]
    }

    fn is_decisive(&self, failure: &DependentFailure) -> bool {
        self.truth(failure.if_missing) == Truth::True && self.truth(failure.if_found) != Truth::True
    }

    /// The options that lead to it, without the results of searches, which are nobody's wish.
    pub fn wanting(&self, status: &NeedStatus) -> Vec<OptionId> {
        let all = status.alike.iter().flat_map(|&id| self.leading_to(self.model.need(id)));
        all.collect::<IndexSet<_>>().into_iter().collect()
    }

    fn leading_to(&self, need: &Need) -> Vec<OptionId> {
        let failures = need
            .failures
            .iter()
            .filter(|failure| self.is_decisive(failure))
            .map(|failure| failure.if_missing);
        let direct_causes = [need.when]
            .into_iter()
            .chain(failures)
            .flat_map(|cond| self.direct_causes(cond).options);
        let is_wish = |&option: &OptionId| {
            let def = self.model.option(option);
            let is_idle = self.text_at(option, Stage::Declared).is_none();
            def.package().is_none() && !def.kind.is_hidden() && !is_idle
        };
        direct_causes.map(|(option, _)| option).filter(is_wish).collect()
    }

    /// The searches of a need that a configure would make, or may.
    pub fn searches_of<'a>(&'a self, need: &'a Need) -> impl Iterator<Item = &'a Search> {
        need.searches.iter().filter(|search| self.truth(search.when) != Truth::False)
    }

    /// One missing thing is enough for a conflict that "needs A, B", but both must be had.
    fn add_sought(&self, names: &[Value], missing: &mut Vec<NeedId>) {
        for name in names.iter().map(|name| &**name) {
            let is_missing = |(_, need): &(NeedId, &Need)| {
                *need.name == *name
                    && self.truth(need.found) == Truth::False
                    && self.truth(need.when) != Truth::False
            };
            if missing.iter().all(|&id| *self.model.need(id).name != *name) {
                missing.extend(self.model.needs().find(is_missing).map(|(id, _)| id));
            }
        }
    }

    /// The needs whose absence is a cause of the conflict.
    pub fn missing_for(&self, subject: Subject) -> Vec<NeedId> {
        match subject {
            Subject::Rule(rule) => {
                let rule = self.model.rule(rule);
                let mut missing = self.direct_causes(rule.when).missing;
                // Where a condition is unknown, all that it touches counts among its causes.
                if self.truth(rule.when) != Truth::True {
                    let message = match &rule.effect {
                        Effect::Reject { message, .. } => self.fill(message),
                        Effect::Need { package } => package.to_string(),
                        _ => String::new(),
                    };
                    missing.retain(|&need| message.contains(&*self.model.need(need).name));
                } else if !missing.is_empty() {
                    self.add_sought(&rule.sought, &mut missing);
                }
                missing
            }
            Subject::Clash(..) | Subject::Invalid(_) => Vec::new(),
        }
    }
}
