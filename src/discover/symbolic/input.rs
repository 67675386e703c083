//! Inputs: the cache entries whose values stay open during the walk.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Item, Node, Val, Values};
use crate::discover::logic::{Guard, InputId};
use crate::model::{Comparison, Pattern, Test, Value, list};

/// How many values of a text option are followed through commands that need actual text.
const FOLLOWED_VALUES: usize = 13;

#[derive(Default)]
pub struct Input {
    pub name: Rc<str>,
    /// Its value at the baseline.
    pub saved: Option<Value>,
    /// The user's unsaved edit: a value, or none for a removal.
    pub edit: Option<Option<Value>>,
    /// Freezing keeps such an edit apart from the saved value. It takes an older one as made.
    pub is_recent_edit: bool,
    pub is_bool: bool,
    /// Some result holds only for its present value.
    pub is_frozen: bool,
    /// Other rules decide its value, so the walk cannot freeze it.
    pub stays_open: bool,
    /// A `find_*` command fills it in.
    pub is_searched: bool,
    /// The values that the project offers for it.
    pub choices: Vec<Value>,
    /// The values that the project compares it with, in order.
    pub compared: Vec<Value>,
    /// The items of the first list that the project looks for it in.
    pub listed: Vec<Value>,
    /// The items that the project looks for in it.
    pub sought: Vec<Value>,
    /// The project goes through its items.
    pub is_split: bool,
    /// The numbers that the project tests it to equal.
    pub numbers: Vec<Value>,
    /// What the project looks for in that list in its place, where it is not given.
    pub unset_means: Option<Value>,
    /// Whether anything but its truth or its existence is asked for.
    pub is_read_as_text: bool,
    pub is_tested_for_truth: bool,
    /// Its value is read outside a condition.
    pub is_passed_on: bool,
    /// It stands in some list for an item that nobody has given it.
    is_taken_apart: bool,
    atoms: FxHashMap<Test, Guard>,
    /// It equals one of the texts that it has been compared with so far.
    equals_any: Guard,
}

impl Input {
    pub fn edited(&self) -> Option<&Value> {
        self.edit.as_ref()?.as_ref()
    }

    /// What CMake will be given.
    pub fn present(&self) -> Option<&Value> {
        self.edit.as_ref().unwrap_or(&self.saved).as_ref()
    }

    /// Whether the project singles out no value of it, so that only the given ones are of interest.
    fn is_free_text(&self) -> bool {
        !self.is_bool
            && !self.stays_open
            && !self.is_taken_apart
            && self.choices.is_empty()
            && self.compared.is_empty()
    }

    /// Those that are followed beside its edited, saved, default and empty values.
    pub fn followed_choices(&self) -> &[Value] {
        &self.choices[..self.choices.len().min(FOLLOWED_VALUES - 4)]
    }
}

impl Values {
    pub fn add_input(&mut self, name: Rc<str>, saved: Option<Value>) -> InputId {
        self.inputs.push(Input { name, saved, ..Input::default() });
        InputId(self.inputs.len() as u32 - 1)
    }

    pub fn input(&self, id: InputId) -> &Input {
        &self.inputs[id.0 as usize]
    }

    pub fn input_mut(&mut self, id: InputId) -> &mut Input {
        &mut self.inputs[id.0 as usize]
    }

    /// The cache entry of an input, which is `default` unless the user gives a value.
    pub fn entry(&mut self, input: InputId, default: Val) -> Val {
        self.compose(Node::Entry { input, default }, &[default])
    }

    /// Whether what the user gives passes the test. Atoms are independent to a diagram, so what
    /// follows from one test for another is spelled out here.
    pub fn given(&mut self, id: InputId, test: &Test) -> Guard {
        if let Some(&guard) = self.input(id).atoms.get(test) {
            return guard;
        }
        let truthy =
            if *test == Test::Truthy { Guard::NEVER } else { self.given(id, &Test::Truthy) };
        let guard = match test {
            Test::Equals(text) if text.is_empty() && self.input(id).is_bool => {
                !self.given(id, &Test::Defined)
            }
            _ => {
                let saved = self.input(id).saved.clone();
                let atom = self.logic.given(id, test.clone(), saved.as_deref());
                match test {
                    Test::Defined => self.logic.or(atom, truthy),
                    Test::Equals(text) => {
                        let agrees = if Value::is_true(text) { truthy } else { !truthy };
                        let earlier = self.input(id).equals_any;
                        self.input_mut(id).equals_any = self.logic.or(earlier, atom);
                        self.logic.all([atom, agrees, !earlier])
                    }
                    _ => atom,
                }
            }
        };
        self.input_mut(id).atoms.insert(test.clone(), guard);
        guard
    }

    /// Notes the values that a test of the project's own singles out.
    pub(super) fn note_test(&mut self, id: InputId, test: &Test) {
        let input = self.input_mut(id);
        input.is_tested_for_truth |= *test == Test::Truthy;
        if let Test::Compares(comparison, number) = test
            && Some(*comparison) == Comparison::parse("EQUAL")
            && !input.numbers.contains(number)
        {
            input.numbers.push(number.clone());
        }
        for value in test.witnesses("").into_iter().filter(|value| !value.is_empty()) {
            input.is_read_as_text = true;
            if !matches!(test, Test::Compares(..)) && !input.compared.contains(&value) {
                input.compared.push(value);
            }
        }
    }

    /// Notes that the project looks for a value in a list, which is how it checks for a valid one.
    pub fn note_lookup(&mut self, sought: Val, items: &[Item]) {
        let cases = self.cases(sought);
        let mut texts = cases.iter().filter_map(|case| self.as_str(case.value).map(Value::from));
        let otherwise = texts.next().filter(|text| !text.is_empty() && texts.next().is_none());
        for case in cases.iter() {
            let entry = match self.node(case.value) {
                Node::Cased { inner, .. } => inner,
                _ => case.value,
            };
            if let Some((id, _)) =
                self.text_input(entry).filter(|&(id, _)| self.input(id).listed.is_empty())
            {
                let listed = items
                    .iter()
                    .filter_map(|item| self.as_str(item.value).map(Value::from))
                    .collect();
                let input = self.input_mut(id);
                (input.listed, input.unset_means) = (listed, otherwise.clone());
            }
        }
    }

    /// The texts of an entry that are worth following, and an opaque value for all others.
    pub(super) fn spellings(&mut self, entry: Val, id: InputId, default: Val) -> Vec<Item> {
        if self.input(id).is_free_text() {
            self.input_mut(id).is_read_as_text = true;
            let given = self.as_given(id, default);
            return self.concrete(given).to_vec();
        }
        let defaults = self.cases(default);
        let defaults = defaults.iter().filter_map(|case| self.as_str(case.value).map(Value::from));
        let input = self.input(id);
        let given = input.edited().into_iter().chain(&input.saved).cloned();
        let known = Vec::from_iter(given.chain(defaults)).into_iter();
        if input.is_bool {
            let spell = |on| known.clone().find(|text| Value::as_constant(text) == Some(on));
            let [on, off] =
                [true, false].map(|on| spell(on).unwrap_or_else(|| Value::from_bool(on)));
            let [on, off] = [on, off].map(|text| self.text(&text));
            let truthy = self.holds(entry, &Test::Truthy);
            let filled = self.is_filled(entry);
            let value = self.choice(filled, off, Val::EMPTY);
            let value = self.choice(truthy, on, value);
            return self.cases(value).to_vec();
        }
        let offered = input.choices.iter().chain(&input.compared).cloned();
        let texts: Vec<Value> = known.chain([Value::default()]).chain(offered).collect();
        let (mut spellings, mut rest) = (Vec::new(), Guard::ALWAYS);
        for text in texts.into_iter().take(FOLLOWED_VALUES) {
            let (value, equal) =
                (self.text(&text), self.entry_holds(id, default, &Test::Equals(text)));
            spellings.push(Item { when: self.logic.and(rest, equal), value });
            rest = self.logic.and(rest, !equal);
        }
        self.input_mut(id).is_read_as_text = true;
        // A default that is not followed may be unknown indeed.
        let given = self.given(id, &Test::Defined);
        let by_default = self.logic.and(rest, !given);
        for case in self.concrete(default).iter().filter(|_| by_default != Guard::NEVER) {
            if spellings.iter().all(|followed| followed.value != case.value) {
                spellings.push(Item { when: self.logic.and(by_default, case.when), ..*case });
            }
        }
        let other = self.opaque_true(self.why_unknown(entry));
        spellings.push(Item { when: self.logic.and(rest, given), value: other });
        spellings.retain(|spelling| spelling.when != Guard::NEVER);
        spellings
    }

    /// The items with each text option among them taken apart, since a user may give it a list.
    pub fn spread(&mut self, items: &[Item]) -> Vec<Item> {
        let mut spread = Vec::with_capacity(items.len());
        for &item in items {
            let cases = self.stored[item.value.index()].has_entry.then(|| self.cases(item.value));
            let is_open = |case: &Item| self.text_input(case.value).is_some();
            let Some(cases) = cases.filter(|cases| cases.iter().any(is_open)) else {
                spread.push(item);
                continue;
            };
            for case in cases.iter() {
                let parts = match self.text_input(case.value) {
                    Some((id, default)) => self.entry_items(case.value, id, default),
                    None => self.items(case.value).to_vec(),
                };
                for part in parts {
                    spread.push(Item {
                        when: self.logic.all([item.when, case.when, part.when]),
                        ..part
                    });
                }
            }
        }
        spread.retain(|item| item.when != Guard::NEVER);
        spread
    }

    /// Whether the value is that of an entry which the user has given several items.
    pub fn is_given_as_list(&self, value: Val) -> bool {
        let is_list = |text: &Value| text.contains(';');
        self.text_input(value).map(|(id, _)| self.input(id)).is_some_and(|input| {
            !input.is_searched && input.edited().into_iter().chain(&input.saved).any(is_list)
        })
    }

    pub fn text_input(&self, value: Val) -> Option<(InputId, Val)> {
        match self.stored[value.index()].node {
            Node::Entry { input, default } if !self.input(input).is_bool => Some((input, default)),
            _ => None,
        }
    }

    /// Each item that the entry is known to have had or may have, the entry itself where it is
    /// some other single item, and an opaque item where it is a list with some other item.
    fn entry_items(&mut self, entry: Val, id: InputId, default: Val) -> Vec<Item> {
        const MOST_ITEMS: usize = 100;
        self.input_mut(id).is_split = true;
        if self.input(id).is_free_text()
            && (self.input(id).is_searched || self.input(id).name.starts_with("CMAKE_"))
        {
            let given = self.as_given(id, default);
            return self.items(given).to_vec();
        }
        let input = self.input(id);
        let mut known: Vec<Value> = Vec::new();
        let lists =
            [input.edited().map(|text| &**text), input.saved.as_deref(), self.as_str(default)];
        let is_a_list = lists.into_iter().flatten().any(|text| text.contains(';'));
        let offered = input.choices.iter().map(|choice| (**choice).into());
        for item in
            lists.into_iter().flatten().flat_map(list::split).chain(offered).take(MOST_ITEMS)
        {
            if !item.is_empty() && !known.iter().any(|other| **other == *item) {
                known.push((*item).into());
            }
        }
        let words: Vec<String> =
            known.iter().map(|word| word.chars().flat_map(|c| ['\\', c]).collect()).collect();
        let [several, familiar] = [";".to_owned(), format!("^(({})?;)*({0})?$", words.join("|"))]
            .map(|source| {
                Pattern::new(&source)
                    .map_or(Guard::NEVER, |p| self.entry_holds(id, default, &Test::Matches(p)))
            });
        // As an item, such an entry would be taken apart again wherever it is passed on.
        let several = if is_a_list { Guard::ALWAYS } else { several };
        self.input_mut(id).is_taken_apart |= !is_a_list;
        let mut items = Vec::new();
        for word in known {
            let value = self.text(&word);
            items.push(Item { when: self.entry_holds(id, default, &Test::Contains(word)), value });
        }
        let other = self.opaque_true(self.why_unknown(entry));
        let filled = self.is_filled(entry);
        items.push(Item { when: self.logic.all([filled, !familiar, !several]), value: entry });
        items.push(Item { when: self.logic.all([filled, !familiar, several]), value: other });
        items
    }

    pub(super) fn entry_holds(&mut self, id: InputId, default: Val, test: &Test) -> Guard {
        let (given, by_default) = (self.given(id, test), self.holds(default, test));
        if by_default == test.passes(None).into() {
            return given;
        }
        let defined = self.given(id, &Test::Defined);
        self.logic.choose(defined, given, by_default)
    }
}
