//! The evaluation of `resolver::evaluate`, done on gates instead of values.
//!
//! Only the steps that a constraint reads are encoded. Each sees what the real evaluation sees at
//! its place in the schedule, so the two agree even where rules form a cycle.

use batsat::Lit;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Setting;
use super::circuit::Circuit;
use super::question::Question;
use super::symbolic::{Cases, TruthLiterals};
use crate::model::{
    Assigned, Cond, Effect, Model, Node, OptionId, Part, RuleId, Stage, Step, Template, Truth,
    Value,
};
use crate::resolver::Subject;

/// A template with more possible texts than this is taken to keep its present text.
const TEMPLATE_TEXTS: usize = 256;

/// One change that a fix may make.
pub struct Input {
    pub lit: Lit,
    pub option: OptionId,
    pub setting: Setting,
    /// Its place among the option's alternatives.
    pub rank: usize,
}

/// An [`Effect::Require`].
struct Demand<'a> {
    when: TruthLiterals,
    value: &'a Value,
    tolerated: &'a [Value],
}

impl Demand<'_> {
    fn tolerates(&self, text: Option<&Value>) -> bool {
        text.is_some_and(|text| self.tolerated.contains(text))
    }

    fn accepts(&self, text: Option<&Value>) -> bool {
        text == Some(self.value) || self.tolerates(text)
    }
}

pub struct Encoder<'a> {
    question: &'a Question<'a>,
    model: &'a Model,
    pub circuit: Circuit,
    pub inputs: Vec<Input>,
    /// False once something had to be approximated.
    pub exact: bool,
    included: FxHashSet<Step>,
    /// The place in the schedule of the step being encoded.
    now: usize,
    truths: FxHashMap<Cond, (usize, TruthLiterals)>,
    values: FxHashMap<(OptionId, Stage), (usize, Cases)>,
    asked: FxHashMap<OptionId, Cases>,
}

impl<'a> Encoder<'a> {
    pub fn new(question: &'a Question<'a>) -> Self {
        Self {
            question,
            model: &question.before.model,
            circuit: Circuit::new(),
            inputs: Vec::new(),
            exact: true,
            included: FxHashSet::default(),
            now: usize::MAX,
            truths: FxHashMap::default(),
            values: FxHashMap::default(),
            asked: FxHashMap::default(),
        }
    }

    /// Encodes these steps and all that they read. The queries below need that done first.
    pub fn include(&mut self, steps: impl IntoIterator<Item = Step>) {
        let mut stack: Vec<Step> = steps.into_iter().collect();
        let mut fresh = Vec::new();
        while let Some(step) = stack.pop() {
            if self.included.insert(step) {
                fresh.extend(self.question.place_of(step).map(|place| (place, step)));
                self.model.schedule().dependencies(self.model, step, &mut |read| stack.push(read));
            }
        }
        fresh.sort_unstable_by_key(|&(place, _)| place);
        for (place, step) in fresh {
            self.now = place;
            match step {
                Step::Cond(cond) => {
                    let literals = self.encode_cond(cond);
                    self.truths.insert(cond, (place, literals));
                }
                Step::Value(option, stage) => {
                    let cases = self.encode_value(option, stage);
                    self.values.insert((option, stage), (place, cases));
                }
            }
        }
        self.now = usize::MAX;
    }

    /// The step that decides whether there is a conflict about `subject`.
    pub fn step_of(model: &Model, subject: Subject) -> Step {
        match subject {
            Subject::Rule(rule) => Step::Cond(model.rule(rule).when),
            Subject::Clash(option, stage) => Step::Value(option, stage),
            Subject::Invalid(option) => Step::Value(option, Stage::Given),
        }
    }

    /// Whether the condition of a conflict holds.
    pub fn conflict(&mut self, subject: Subject) -> TruthLiterals {
        let holds = match subject {
            Subject::Rule(rule) => return self.truth(self.model.rule(rule).when),
            // Every alternative is valid, so only the present text is not.
            Subject::Invalid(option) => self.asked(option).texts[0].1,
            Subject::Clash(option, stage) => {
                let value = self.value(option, stage);
                let (mut met, mut unmet) = (Vec::new(), Vec::new());
                for demand in self.demands(option, stage) {
                    let is_it = value.is(&mut self.circuit, |text| text == Some(demand.value));
                    let accepted = value.is(&mut self.circuit, |text| demand.accepts(text));
                    met.push(self.circuit.and(demand.when.holds, is_it));
                    unmet.push(self.circuit.and(demand.when.holds, !accepted));
                }
                let (met, unmet) = (self.circuit.any(met), self.circuit.any(unmet));
                self.circuit.and(met, unmet)
            }
        };
        TruthLiterals { holds, fails: !holds }
    }

    pub fn truth(&self, cond: Cond) -> TruthLiterals {
        match self.truths.get(&cond) {
            Some(&(place, literals)) if place < self.now => literals,
            _ => TruthLiterals::constant(&self.circuit, Truth::Unknown),
        }
    }

    pub fn value(&mut self, option: OptionId, stage: Stage) -> Cases {
        match (stage, self.ruled(option, stage)) {
            (Stage::Declared, default) => {
                let given = self.value(option, Stage::Given);
                let default = default.unwrap_or_else(|| self.fixed_default(option));
                let undefined = given.is(&mut self.circuit, |text| text.is_none());
                let known = self.circuit.and(given.known, default.known);
                let mut defined = given;
                defined.texts.retain(|(text, _)| text.is_some());
                defined.unless(&mut self.circuit, undefined, &Cases { known, ..default })
            }
            (_, Some(cases)) => cases,
            (_, None) => self.before_rules(option, stage),
        }
    }

    /// What the rules of one stage give, if they have run by now. For `Declared`, the default.
    fn ruled(&self, option: OptionId, stage: Stage) -> Option<Cases> {
        let (place, cases) = self.values.get(&(option, stage))?;
        (*place < self.now).then(|| cases.clone())
    }

    fn before_rules(&mut self, option: OptionId, stage: Stage) -> Cases {
        match stage.previous() {
            Some(previous) => self.value(option, previous),
            None => self.asked(option),
        }
    }

    /// The present text first, then one for each input.
    pub fn asked(&mut self, option: OptionId) -> Cases {
        if let Some(cases) = self.asked.get(&option) {
            return cases.clone();
        }
        let mut cases = Cases::fixed(&self.circuit, self.question.before.asked(option).value);
        let mut changed = self.circuit.constant(false);
        for (rank, alternative) in self.question.alternatives(option).into_iter().enumerate() {
            let lit = self.circuit.input();
            self.circuit.require([!changed, !lit]);
            changed = self.circuit.or(changed, lit);
            cases.texts.push((alternative.asked, lit));
            self.inputs.push(Input { lit, option, setting: alternative.setting, rank });
        }
        cases.texts[0].1 = !changed;
        self.asked.insert(option, cases.clone());
        cases
    }

    fn fixed_default(&self, option: OptionId) -> Cases {
        Cases::fixed(&self.circuit, self.question.before.fixed_default(option).value)
    }

    fn encode_cond(&mut self, cond: Cond) -> TruthLiterals {
        let graph = &self.model.graph;
        match graph.node(cond) {
            Node::Const(holds) => TruthLiterals::constant(&self.circuit, holds.into()),
            Node::Unknown(_) => TruthLiterals::constant(&self.circuit, Truth::Unknown),
            Node::Missing(_) => TruthLiterals::constant(&self.circuit, Truth::True),
            Node::Test { option, stage, test } => {
                let (value, test) = (self.value(option, stage), graph.test_of(test));
                let passes = value.is(&mut self.circuit, |text| test.passes(text.map(|t| &**t)));
                let holds = self.circuit.and(value.known, passes);
                TruthLiterals { holds, fails: self.circuit.and(value.known, !passes) }
            }
            Node::Read { inner, .. } => self.truth(inner),
            Node::Not(inner) => self.truth(inner).negated(),
            Node::And(a, b) => {
                let [a, b] = [a, b].map(|operand| self.truth(operand));
                a.and(&mut self.circuit, b)
            }
            Node::Or(a, b) => {
                let [a, b] = [a, b].map(|operand| self.truth(operand).negated());
                a.and(&mut self.circuit, b).negated()
            }
        }
    }

    fn encode_value(&mut self, option: OptionId, stage: Stage) -> Cases {
        let rules = self.model.schedule().rules_for(option, stage).iter();
        match stage {
            Stage::Declared => {
                let start = self.fixed_default(option);
                rules.rev().fold(start, |cases, &rule| self.assign(option, cases, rule))
            }
            Stage::Effective => {
                let start = self.before_rules(option, stage);
                rules.fold(start, |cases, &rule| self.assign(option, cases, rule))
            }
            Stage::Given | Stage::Required => self.meet_demands(option, stage),
        }
    }

    fn assign(&mut self, option: OptionId, old: Cases, id: RuleId) -> Cases {
        let (def, rule) = (self.model.option(option), self.model.rule(id));
        let new = match rule.effect.assigned() {
            None => return old,
            Some(Assigned::Text(text)) => Cases::fixed(&self.circuit, Some(def.normalise(text))),
            Some(Assigned::Template(template)) => self.fill(template),
            Some(Assigned::Unset) => Cases::fixed(&self.circuit, None),
            Some(Assigned::Unknown) => Cases { known: self.circuit.constant(false), ..old.clone() },
        };
        let when = self.truth(rule.when);
        let circuit = &mut self.circuit;
        let mut cases = old.unless(circuit, when.holds, &new);
        let undecided = when.is_unknown(circuit);
        if undecided != circuit.constant(false) {
            let mut same = circuit.constant(false);
            for (text, lit) in &new.texts {
                let text = text.as_deref().unwrap_or_default();
                let matches = old.is(circuit, |old| def.same(text, old.map_or("", |old| old)));
                let both = circuit.and(*lit, matches);
                same = circuit.or(same, both);
            }
            let harmless = circuit.and(new.known, same);
            let doubted = circuit.and(undecided, !harmless);
            cases.known = circuit.and(cases.known, !doubted);
        }
        cases
    }

    fn fill(&mut self, template: &Template) -> Cases {
        let mut filled = Cases::fixed(&self.circuit, Some(Value::default()));
        for part in &template.0 {
            let mut tail = match *part {
                Part::Text(ref text) => Cases::fixed(&self.circuit, Some(text.clone())),
                Part::Option(option, stage) => self.value(option, stage),
                Part::Either(..) | Part::List(_) => continue,
            };
            if let Part::Option(option, stage) = *part
                && filled.texts.len() * tail.texts.len() > TEMPLATE_TEXTS
            {
                self.exact = false;
                let present = self.question.before.text_at(option, stage);
                tail.texts = vec![(present, self.circuit.constant(true))];
            }
            filled = filled.followed_by(&mut self.circuit, &tail);
        }
        filled
    }

    fn demands(&self, option: OptionId, stage: Stage) -> Vec<Demand<'a>> {
        let model = self.model;
        let rules = model.schedule().rules_for(option, stage).iter().map(|&id| model.rule(id));
        let demands = rules.filter_map(|rule| match &rule.effect {
            Effect::Require { value, tolerated, .. } => {
                Some(Demand { when: self.truth(rule.when), value, tolerated })
            }
            _ => None,
        });
        demands.collect()
    }

    fn meet_demands(&mut self, option: OptionId, stage: Stage) -> Cases {
        let start = self.before_rules(option, stage);
        let demands = self.demands(option, stage);
        let circuit = &mut self.circuit;
        let mut refused: FxHashMap<&Value, Lit> = FxHashMap::default();
        let (mut agreed, mut binding) = (Vec::new(), Vec::new());
        let mut cases = start.clone();
        // Without tolerance, a value that meets all is that of the first demand anyway.
        let any_tolerance = demands.iter().any(|demand| !demand.tolerated.is_empty());
        for demand in &demands {
            let undecided = demand.when.is_unknown(circuit);
            cases.known = circuit.and(cases.known, !undecided);
            let tolerated = start.is(circuit, |text| demand.tolerates(text));
            let binds = circuit.and(demand.when.holds, !tolerated);
            let refused = *refused.entry(demand.value).or_insert_with(|| {
                let against = demands.iter().filter(|other| !other.accepts(Some(demand.value)));
                circuit.any(against.map(|other| other.when.holds))
            });
            binding.push((binds, demand.value));
            if any_tolerance {
                agreed.push((circuit.and(binds, !refused), demand.value));
            }
        }
        for (wins, value) in agreed.into_iter().chain(binding).rev() {
            let required = Cases::fixed(circuit, Some(value.clone()));
            cases = cases.unless(circuit, wins, &required);
        }
        cases
    }
}
