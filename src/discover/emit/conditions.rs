//! From guards to conditions of the model's graph.
//!
//! The graph is evaluated in Kleene's logic, where `x OR NOT x` is unknown if `x` is. Each node of
//! a diagram is written so that it is unknown only if its doubts can really make it go both ways.

use super::Emitter;
use crate::discover::logic::{AtomId, Fork, Guard, InputId, Meaning, Trust};
use crate::model::{Cond, OptionId, Stage, Test};

impl Emitter<'_> {
    /// The condition of a rule that sets a value.
    pub(super) fn condition(&mut self, guard: Guard) -> Cond {
        let believed = self.values.logic.constraints_on(guard, Trust::Likely);
        if believed == Guard::ALWAYS {
            return self.export(guard, Trust::Likely);
        }
        let logic = &mut self.values.logic;
        let (implied, possible) = (logic.or(!believed, guard), logic.and(believed, guard));
        let surely = logic.despite_doubts(implied);
        let [surely, possible] = [surely, possible].map(|guard| self.export(guard, Trust::Likely));
        self.model.graph.or(surely, possible)
    }

    /// The condition of a conflict. It is true only on firm ground, and false wherever the
    /// configure would go as it did, or is hoped to, with no edit.
    pub(super) fn failure_condition(&mut self, guard: Guard) -> Cond {
        let hoped = self.values.logic.constraints_on(guard, Trust::Hope);
        let at_risk = self.values.logic.and(guard, hoped);
        let (firm, at_risk) = (self.export(guard, Trust::Firm), self.export(at_risk, Trust::Hope));
        let both = self.model.graph.and(firm, at_risk);
        if hoped == Guard::ALWAYS {
            return both;
        }
        let surely = self.values.logic.despite_doubts(guard);
        let surely = [Trust::Firm, Trust::Hope].map(|trust| self.export(surely, trust));
        let surely = self.model.graph.all(surely);
        self.model.graph.or(surely, both)
    }

    /// Doubts that are believed with at least this trust become constants.
    pub(super) fn export(&mut self, guard: Guard, trust: Trust) -> Cond {
        let Some(Fork { atom, low, high }) = self.values.logic.fork(guard) else {
            return if guard == Guard::ALWAYS { Cond::TRUE } else { Cond::FALSE };
        };
        let is_supposed = self.hangs_on_supposition(guard);
        let made = if is_supposed { &self.supposition.exported } else { &self.exported };
        if let Some(&cond) = made.get(&(guard, trust)) {
            return cond;
        }
        let cond = match self.atom(atom, trust) {
            Cond::TRUE => self.export(high, trust),
            Cond::FALSE => self.export(low, trust),
            test => {
                let sides = [low, high];
                let [low, high] = sides.map(|side| self.export(side, trust));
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
        made.insert((guard, trust), cond);
        cond
    }

    fn atom(&mut self, atom: AtomId, trust: Trust) -> Cond {
        let constant = |holds| if holds { Cond::TRUE } else { Cond::FALSE };
        if let Some(inner) = self.unblurred(atom, trust) {
            return self.export(inner, trust);
        }
        match self.values.logic.meaning(atom) {
            &Meaning::Summary(inner) => self.export(inner, trust),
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
                let inner = self.export(inner, trust);
                self.option_of(input)
                    .map_or(inner, |option| self.model.graph.read(option, test, inner))
            }
            Meaning::Doubt(_) if self.supposition.atoms.contains(&atom) => {
                constant(self.supposition.holds)
            }
            Meaning::Doubt(_) if self.values.logic.belief(atom, Trust::Probed) == Some(false) => {
                let missing = self
                    .need_of
                    .get(&atom)
                    .map_or(Cond::TRUE, |&need| self.model.graph.missing(need));
                // A thing is missed only where it is looked for, which a pinned path does not show.
                let asked = self.findings.asked_on.get(&self.values.logic.atom(atom)).copied();
                let missing = match asked.filter(|_| self.tells_where_asked) {
                    Some(asked) => {
                        self.tells_where_asked = false;
                        let asked = self.export(asked, Trust::Hope);
                        self.tells_where_asked = true;
                        self.model.graph.and(missing, asked)
                    }
                    None => missing,
                };
                self.model.graph.not(missing)
            }
            Meaning::Doubt(doubt) => match self.values.logic.belief(atom, trust) {
                Some(holds) => constant(holds),
                None => *self
                    .doubts
                    .entry(atom)
                    .or_insert_with(|| self.model.graph.unknown(doubt.what.clone())),
            },
        }
    }

    /// What a blurred doubt stands for, where probes have settled so much that it tells more. A
    /// belief about the doubt counts only where that is still open.
    fn unblurred(&mut self, atom: AtomId, trust: Trust) -> Option<Guard> {
        let logic = &mut self.values.logic;
        self.tree.answers.filter(|_| matches!(logic.meaning(atom), Meaning::Doubt(_)))?;
        logic.stands_for(atom).filter(|&inner| {
            logic.belief(atom, trust).is_none() || logic.at_baseline(inner).constant().is_some()
        })
    }

    /// The stage at which the project first sees an option.
    pub(super) fn stage_of(&self, option: OptionId) -> Stage {
        if self.model.option(option).checks.by_module { Stage::Required } else { Stage::Given }
    }
}
