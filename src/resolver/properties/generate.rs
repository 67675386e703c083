//! Small random models with every kind of rule, few enough options for brute force, and edits.

use std::sync::Arc;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::model::{
    Assigned, Certainty, Cond, Effect, Model, OptionId, Origin, Part, Request, Requests, Rule,
    Saved, Stage, Template, Test, Value, ValueType,
};
use crate::resolver::{Resolution, resolve};

const LEVELS: [&str; 3] = ["low", "mid", "high"];

pub fn values(model: &Model, option: OptionId) -> Vec<Value> {
    match &model.option(option).choices[..] {
        [] => [true, false].map(Value::from_bool).into(),
        choices => choices.to_vec(),
    }
}

/// With `cyclic`, a rule may read any option; otherwise only those declared before its own.
pub fn case(seed: u64, cyclic: bool) -> Resolution {
    let bytes = [seed.to_le_bytes(); 4].concat();
    let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &bytes);
    let mut dice = Dice { rng, model: Model::default(), ids: Vec::new() };
    for index in 0..dice.rng.random_range(3..=6) {
        dice.declare(index);
    }
    for _ in 0..dice.rng.random_range(2..=9) {
        dice.add_value_rule(cyclic);
    }
    for index in 0..dice.rng.random_range(1..=4) {
        dice.add_check(index);
    }
    let mut requests = Requests::default();
    for _ in 0..dice.rng.random_range(0..=4) {
        let option = dice.option(dice.ids.len());
        let value = dice.value(option);
        requests.put(dice.model.name(option), Request::set(value));
    }
    resolve(&Arc::new(dice.model), &requests)
}

struct Dice {
    rng: TestRng,
    model: Model,
    ids: Vec<OptionId>,
}

impl Dice {
    fn one_in(&mut self, sides: u32) -> bool {
        self.rng.random_ratio(1, sides)
    }

    fn option(&mut self, among: usize) -> OptionId {
        self.ids[self.rng.random_range(0..among)]
    }

    fn value(&mut self, option: OptionId) -> Value {
        let mut values = values(&self.model, option);
        values.swap_remove(self.rng.random_range(0..values.len()))
    }

    fn declare(&mut self, index: usize) {
        let kind = if self.one_in(4) { ValueType::String } else { ValueType::Bool };
        let id = self.model.ensure(&format!("O{index}"), kind);
        self.ids.push(id);
        if kind == ValueType::String {
            self.model.option_mut(id).choices = LEVELS.map(Value::from).into();
        }
        self.model.option_mut(id).default = Some(self.value(id));
        if self.one_in(3) {
            let origin = Some(if self.one_in(2) { Origin::User } else { Origin::Default });
            self.model.option_mut(id).saved =
                Some(Saved { value: self.value(id), by: origin.into() });
        }
    }

    fn cond(&mut self, among: usize, depth: u32) -> Cond {
        if depth > 0 && !self.one_in(3) {
            let (a, b) = (self.cond(among, depth - 1), self.cond(among, depth - 1));
            return if self.one_in(3) {
                self.model.graph.or(a, b)
            } else {
                self.model.graph.and(a, b)
            };
        }
        if self.one_in(12) {
            return self
                .model
                .graph
                .unknown(crate::model::UnknownKind::Other("the weather".into()));
        }
        let option = self.option(among);
        let test = match self.model.option(option).kind {
            ValueType::Bool => Test::Truthy,
            _ => Test::Equals(self.value(option)),
        };
        let stage = if self.one_in(4) { Stage::Declared } else { Stage::Effective };
        let cond = self.model.graph.test(option, stage, test);
        if self.one_in(3) { self.model.graph.not(cond) } else { cond }
    }

    fn assigned(&mut self, option: OptionId, among: usize) -> Assigned {
        let other = self.option(among);
        match self.rng.random_range(0..12) {
            0 => Assigned::Unknown,
            1 => Assigned::Unset,
            2 | 3 => Assigned::Template(Template(vec![Part::Option(other, Stage::Effective)])),
            _ => Assigned::Text(self.value(option)),
        }
    }

    fn add_value_rule(&mut self, cyclic: bool) {
        let index = self.rng.random_range(1..self.ids.len());
        let (option, among) = (self.ids[index], if cyclic { self.ids.len() } else { index });
        let when = self.cond(among, 1);
        let effect = match self.rng.random_range(0..8) {
            0 => Effect::Default { option, value: self.assigned(option, among) },
            1 | 2 => Effect::Force { option, value: self.assigned(option, among) },
            3 => {
                let fallback = self.one_in(2).then(|| self.assigned(option, among));
                Effect::Unavailable { option, unmet: "something".into(), fallback }
            }
            _ => Effect::Require {
                option,
                stage: if self.one_in(4) { Stage::Given } else { Stage::Required },
                value: self.value(option),
                tolerated: self.one_in(4).then(|| self.value(option)).into_iter().collect(),
            },
        };
        self.model.add_rule(Rule::new(when, effect, None));
    }

    fn add_check(&mut self, index: usize) {
        let when = self.cond(self.ids.len(), 2);
        let effect = if self.one_in(4) {
            Effect::Need { package: format!("package {index}").into() }
        } else {
            let at_most = if self.one_in(8) { Certainty::Possible } else { Certainty::Certain };
            let message = Template::text(format!("error {index}"));
            Effect::Reject { message, at_most, about: Vec::new() }
        };
        self.model.add_rule(Rule::new(when, effect, None));
    }
}
