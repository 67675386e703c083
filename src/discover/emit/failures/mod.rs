//! Conflicts: the project's own errors, CMake's, and searches that must succeed.

mod messages;

use super::Emitter;
use crate::discover::findings::{Cause, Way};
use crate::discover::logic::{Confidence, Guard, Meaning};
use crate::discover::symbolic::Val;
use crate::model::{
    Certainty, Cond, Effect, Part, Risk, RiskKind, Rule, Stage, Template, Test, Value,
};

impl Emitter<'_> {
    /// Every way in which the configure may fail. This runs before cmtui assumes that the saved
    /// values configure, which would hide some of them.
    pub(super) fn add_risks(&mut self) {
        let findings = self.findings;
        for failure in findings.failures.iter().filter(|_| !self.is_verified).collect::<Vec<_>>() {
            let ways = failure.ways.iter().filter(|way| !self.is_refuted(&failure.cause, way));
            let ways: Vec<&Way> = ways.collect();
            let kind = match &failure.cause {
                Cause::Need(name) => RiskKind::Need((**name).into()),
                Cause::CMake(message, _) => RiskKind::Error(Template::text(&**message)),
                Cause::Message(text, written) => {
                    let known = self.values.as_str(*text).unwrap_or(written);
                    RiskKind::Error(Template::text(known))
                }
            };
            ways.into_iter().for_each(|way| self.add_risk(way, kind.clone()));
        }
        for (way, what) in &findings.unread {
            if !self.is_verified || self.values.logic.at_baseline(way.when) == Guard::NEVER {
                self.add_risk(way, RiskKind::Unread((**what).into()));
            }
        }
    }

    fn add_risk(&mut self, way: &Way, kind: RiskKind) {
        let (when, location) =
            (self.export(way.when, Confidence::Assumed), Some(way.location.clone()));
        self.model.risks.extend((when != Cond::FALSE).then_some(Risk { when, kind, location }));
    }

    /// One that a configure's outcome contradicts rests on something that the walk got wrong.
    fn is_refuted(&mut self, cause: &Cause, way: &Way) -> bool {
        (self.is_verified || matches!(cause, Cause::CMake(..)) && self.has_generated)
            && self.values.logic.at_baseline(way.when) == Guard::ALWAYS
    }

    /// None of them happened in a configure that succeeded. Of one that has not been tried, that
    /// is only assumed, so that an edit shows what it newly puts at risk and no more.
    pub(super) fn learn_from_failures(&mut self) {
        let confidence = if self.is_verified { Confidence::Likely } else { Confidence::Assumed };
        for failure in &self.findings.failures {
            // With edits taken as made, the assumption would cover what they put at risk. What the
            // last configure needed is in the cache or on disk.
            let is_edited =
                self.values.freezer.has_left_baseline && self.tree.generated_at.is_some();
            if is_edited && matches!(failure.cause, Cause::Need(_)) {
                continue;
            }
            let confidence = if matches!(failure.cause, Cause::CMake(..)) {
                Confidence::Assumed
            } else {
                confidence
            };
            failure.ways.iter().for_each(|way| self.values.logic.learn(!way.when, confidence));
        }
    }

    /// A walk that took the edits as made has no guard that mentions them. But if the saved values
    /// configure, a failure takes some edit, and so it can name that and be cleared by a revert.
    pub(super) fn blame_edits(&mut self) {
        let mut made = Vec::new();
        for (name, edit) in self.tree.edits.iter().flat_map(|edits| edits.iter()) {
            let Some(id) = self.model.find(name) else { continue };
            let (option, edited) = (self.model.option(id), edit.value.clone());
            let saved = option.saved.as_ref().map(|saved| saved.value.clone());
            let tests =
                [Test::Defined, Test::Truthy, Test::Equals(edited.clone().unwrap_or_default())];
            let differs =
                |test: &Test| test.passes(edited.as_deref()) != test.passes(saved.as_deref());
            if let Some(test) = tests.into_iter().find(differs) {
                let holds = test.passes(edited.as_deref());
                let cond = self.model.graph.test(id, Stage::Given, test);
                made.push(if holds { cond } else { self.model.graph.not(cond) });
            }
        }
        self.some_edit_is_made = self.model.graph.any(made);
    }

    pub(super) fn add_failures(&mut self) {
        let mut of_needs = Default::default();
        for failure in &self.findings.failures {
            let mut ways = failure.ways.clone();
            ways.retain(|way| !self.is_refuted(&failure.cause, way));
            // After a missing package the walk only guesses, so it reports no further errors of
            // CMake's.
            if let Cause::CMake(_, at_most) = failure.cause {
                ways.retain(|way| !self.is_guess_past_missing(way.when, at_most));
            }
            match &failure.cause {
                Cause::Need(package) => {
                    let is_frozen = self.values.inputs.iter().any(|input| input.is_frozen);
                    self.tells_where_asked = is_frozen && !self.findings.asked_on.is_empty();
                    if self.tells_where_asked {
                        std::mem::swap(&mut self.exported, &mut of_needs);
                    }
                    let effect = Effect::Need { package: (**package).into() };
                    self.add_failure(&ways, effect, Vec::new());
                    if std::mem::take(&mut self.tells_where_asked) {
                        std::mem::swap(&mut self.exported, &mut of_needs);
                    }
                }
                Cause::CMake(message, at_most) => {
                    let effect = Effect::Reject {
                        message: Template::text(&**message),
                        at_most: *at_most,
                        about: Vec::new(),
                    };
                    self.add_failure(&ways, effect, Vec::new());
                }
                Cause::Message(text, written) => self.add_message(&ways, *text, written),
            }
        }
    }

    fn is_guess_past_missing(&mut self, guard: Guard, at_most: Certainty) -> bool {
        if self.findings.asked_on.is_empty() || self.values.logic.at_baseline(guard) == Guard::NEVER
        {
            return false;
        }
        let surely = self.values.logic.despite_unknowns(guard);
        if at_most == Certainty::Certain && self.values.logic.at_baseline(surely) != Guard::NEVER {
            return false;
        }
        let mut atoms = Default::default();
        let logic = &self.values.logic;
        logic.gather(vec![guard], &mut atoms);
        atoms.iter().any(|&atom| logic.belief(atom, Confidence::Probed) == Some(false))
            && atoms
                .iter()
                .any(|&atom| matches!(logic.meaning(atom), Meaning::Unknown(unknown) if unknown.volatile))
    }

    fn add_failure(&mut self, ways: &[Way], effect: Effect, sought: Vec<Value>) {
        let places: Vec<_> = ways
            .iter()
            .map(|way| (self.failure_condition(way.when), way.location.clone()))
            .collect();
        let mut when = self.model.graph.any(places.iter().map(|&(way, _)| way));
        if !matches!(effect, Effect::Need { .. }) && sought.is_empty() {
            when = self.model.graph.and(when, self.some_edit_is_made);
        }
        if when != Cond::FALSE && self.values.logic.steps_left > 0 {
            let first = places.first().map(|(_, place)| place.clone());
            self.model.add_rule(Rule { places, sought, ..Rule::inferred(when, effect, first) });
        }
    }

    fn add_message(&mut self, ways: &[Way], text: Val, written: &str) {
        let anywhere = self.values.logic.any(ways.iter().map(|way| way.when));
        let mut message = self.message(text).unwrap_or_else(|| Template::text(written));
        let sought = self.sought(anywhere);
        let names: Vec<&str> = sought.iter().map(|name| &**name).collect();
        if !names.is_empty() {
            message.0.insert(0, Part::Text(format!("needs {}: ", names.join(", ")).into()));
        }
        let effect = Effect::Reject { message, at_most: Certainty::Certain, about: Vec::new() };
        self.add_failure(ways, effect, sought);
    }

    /// What would have to be found, for an error that happens only where searches fail.
    fn sought(&mut self, guard: Guard) -> Vec<Value> {
        let logic = &mut self.values.logic;
        let searches = logic
            .unknowns_of(guard)
            .into_iter()
            .filter_map(|(atom, unknown)| Some((atom, unknown.sought.clone()?)));
        let searches: Vec<_> = searches.collect();
        let (mut rest, mut names) = (guard, Vec::new());
        for (atom, name) in searches.into_iter().rev() {
            let supposed = logic.supposing(rest, atom);
            if supposed != rest && logic.implies(supposed, rest) {
                rest = supposed;
                names.extend((!names.contains(&name)).then_some(name));
            }
        }
        let names = names.iter().rev().filter(|_| rest == Guard::NEVER);
        names.map(|name| Value::from(&**name)).collect()
    }
}
