//! From guards to conditions of the model's graph.
//!
//! The graph is evaluated in three-valued logic, where `x OR NOT x` is unknown if `x` is.
//!
//! ```cmake
//! if(Foo_FOUND AND A OR NOT Foo_FOUND AND B)   # with A and B on, this holds whether or not Foo is found
//! ```
//!
//! So each node `x ? a : b` is written as `(a AND b) OR (x AND a) OR (NOT x AND b)`.

use super::Emitter;
use crate::discover::logic::{AtomId, Confidence, Fork, Guard, InputId, Meaning};
use crate::model::{Cond, OptionId, Stage, Test};

impl Emitter<'_> {
    /// The condition of a rule that sets a value.
    pub(super) fn condition(&mut self, guard: Guard) -> Cond {
        let believed = self.values.logic.constraints_on(guard, Confidence::Likely);
        if believed == Guard::ALWAYS {
            return self.export(guard, Confidence::Likely);
        }
        let logic = &mut self.values.logic;
        let (implied, possible) = (logic.or(!believed, guard), logic.and(believed, guard));
        let surely = logic.despite_unknowns(implied);
        let [surely, possible] =
            [surely, possible].map(|guard| self.export(guard, Confidence::Likely));
        self.model.graph.or(surely, possible)
    }

    /// The condition of a conflict. It is true only if that is certain, and false wherever the
    /// configure would go as it did, or is assumed to, with no edit.
    pub(super) fn failure_condition(&mut self, guard: Guard) -> Cond {
        let assumed = self.values.logic.constraints_on(guard, Confidence::Assumed);
        let at_risk = self.values.logic.and(guard, assumed);
        let (certain, at_risk) =
            (self.export(guard, Confidence::Certain), self.export(at_risk, Confidence::Assumed));
        let both = self.model.graph.and(certain, at_risk);
        if assumed == Guard::ALWAYS {
            return both;
        }
        let surely = self.values.logic.despite_unknowns(guard);
        let surely = [Confidence::Certain, Confidence::Assumed]
            .map(|confidence| self.export(surely, confidence));
        let surely = self.model.graph.all(surely);
        self.model.graph.or(surely, both)
    }

    /// Unknowns that are believed with at least this confidence become constants.
    pub(super) fn export(&mut self, guard: Guard, confidence: Confidence) -> Cond {
        let Some(Fork { atom, low, high }) = self.values.logic.fork(guard) else {
            return if guard == Guard::ALWAYS { Cond::TRUE } else { Cond::FALSE };
        };
        let is_supposed = self.depends_on_supposition(guard);
        let made = if is_supposed { &self.supposition.exported } else { &self.exported };
        if let Some(&cond) = made.get(&(guard, confidence)) {
            return cond;
        }
        let cond = match self.atom(atom, confidence) {
            Cond::TRUE => self.export(high, confidence),
            Cond::FALSE => self.export(low, confidence),
            test => {
                let sides = [low, high];
                let [low, high] = sides.map(|side| self.export(side, confidence));
                let (logic, graph) = (&mut self.values.logic, &mut self.model.graph);
                if low == high {
                    low
                } else if logic.implies(sides[0], sides[1]) {
                    let helped = graph.and(test, high);
                    graph.or(low, helped)
                } else if logic.implies(sides[1], sides[0]) {
                    let untrue = graph.not(test);
                    let helped = graph.and(untrue, low);
                    graph.or(high, helped)
                } else {
                    let untrue = graph.not(test);
                    let ways =
                        [(low, high), (test, high), (untrue, low)].map(|(a, b)| graph.and(a, b));
                    graph.any(ways)
                }
            }
        };
        let made = if is_supposed { &mut self.supposition.exported } else { &mut self.exported };
        made.insert((guard, confidence), cond);
        cond
    }

    fn atom(&mut self, atom: AtomId, confidence: Confidence) -> Cond {
        let constant = |holds| if holds { Cond::TRUE } else { Cond::FALSE };
        if let Some(inner) = self.expansion(atom, confidence) {
            return self.export(inner, confidence);
        }
        match self.values.logic.meaning(atom) {
            &Meaning::Abbreviation(inner) => self.export(inner, confidence),
            Meaning::Given(..) if self.given.contains_key(&atom) => self.given[&atom],
            Meaning::Given(input, test) => {
                let Some(option) = self.option_of(*input) else {
                    return constant(test.passes(self.values.input(*input).saved.as_deref()));
                };
                let cond = self.model.graph.test(option, self.stage_of(option), test.clone());
                self.given.insert(atom, cond);
                cond
            }
            Meaning::Read(input, test, inner) => {
                let (input, test, inner): (InputId, Test, Guard) = (*input, test.clone(), *inner);
                let inner = self.export(inner, confidence);
                self.option_of(input)
                    .map_or(inner, |option| self.model.graph.read(option, test, inner))
            }
            Meaning::Unknown(_) if self.supposition.atoms.contains(&atom) => {
                constant(self.supposition.holds)
            }
            Meaning::Unknown(_)
                if self.values.logic.belief(atom, Confidence::Probed) == Some(false) =>
            {
                let missing = self
                    .need_of
                    .get(&atom)
                    .map_or(Cond::TRUE, |&need| self.model.graph.missing(need));
                // A thing is missed only where it is looked for, which a frozen path does not show.
                let asked = self.findings.asked_on.get(&self.values.logic.atom(atom)).copied();
                let missing = match asked.filter(|_| self.tells_where_asked) {
                    Some(asked) => {
                        self.tells_where_asked = false;
                        let asked = self.export(asked, Confidence::Assumed);
                        self.tells_where_asked = true;
                        self.model.graph.and(missing, asked)
                    }
                    None => missing,
                };
                self.model.graph.not(missing)
            }
            Meaning::Unknown(unknown) => match self.values.logic.belief(atom, confidence) {
                Some(holds) => constant(holds),
                None => *self
                    .unknowns
                    .entry(atom)
                    .or_insert_with(|| self.model.graph.unknown(unknown.what.clone())),
            },
        }
    }

    /// What an abbreviated unknown stands for, where probes have settled so much that it tells
    /// more. A belief about the unknown counts only where that is still open.
    fn expansion(&mut self, atom: AtomId, confidence: Confidence) -> Option<Guard> {
        let logic = &mut self.values.logic;
        self.tree.answers.filter(|_| matches!(logic.meaning(atom), Meaning::Unknown(_)))?;
        logic.stands_for(atom).filter(|&inner| {
            logic.belief(atom, confidence).is_none()
                || logic.at_baseline(inner).constant().is_some()
        })
    }

    /// The stage at which the project first sees an option.
    pub(super) fn stage_of(&self, option: OptionId) -> Stage {
        if self.model.option(option).checks.by_module { Stage::Required } else { Stage::Given }
    }
}
