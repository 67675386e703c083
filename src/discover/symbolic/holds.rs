//! When a value passes a test.

use std::sync::Arc;

use super::{Item, Known, Node, Val, Values};
use crate::discover::logic::{Guard, Unknown};
use crate::model::{Case, Shaped, Test, Value};

impl Values {
    /// Where the value is defined and not empty.
    pub fn is_filled(&mut self, value: Val) -> Guard {
        match self.as_str(value) {
            Some(text) => (!text.is_empty()).into(),
            None => !self.holds(value, &Test::Equals(Value::default())),
        }
    }

    pub fn holds(&mut self, value: Val, test: &Test) -> Guard {
        match &self.stored[value.0 as usize].node {
            Node::Unset => return test.passes(None).into(),
            Node::Text(text) => return test.passes(Some(text)).into(),
            Node::Opaque(_) | Node::Cased { .. } | Node::Concat(_) if *test == Test::Defined => {
                return Guard::ALWAYS;
            }
            _ => {}
        }
        let key = (value, test.clone());
        if let Some(&guard) = self.answers.get(&key) {
            return guard;
        }
        let guard = self.work_out(value, test);
        let guard = self.logic.compact(guard);
        self.answers.insert(key, guard);
        guard
    }

    fn work_out(&mut self, value: Val, test: &Test) -> Guard {
        let asks_if_empty = matches!(test, Test::Equals(text) if text.is_empty());
        match self.node(value) {
            Node::Unset | Node::Text(_) => self.holds(value, test),
            Node::Entry { input, default } => {
                self.note_test(input, test);
                let guard = self.entry_holds(input, default, test);
                let is_plain = guard == self.given(input, test);
                if *test == Test::Truthy && !is_plain {
                    self.logic.read(input, test, guard)
                } else {
                    guard
                }
            }
            Node::Named { input, inner } => {
                let guard = self.holds(inner, test);
                // Unknowns stay in sight, so that `found` and `not found` still exclude each other.
                if *test == Test::Defined
                    || asks_if_empty
                    || self.input(input).is_searched
                    || self.logic.has_open_unknown(guard)
                {
                    return guard;
                }
                self.logic.read(input, test, guard)
            }
            Node::Opaque(index) => self.opaque_holds(value, index, test),
            Node::Cased { inner, .. } if asks_if_empty || *test == Test::Truthy => {
                self.holds(inner, test)
            }
            Node::Cased { case, inner } => self.shaped_holds(["", ""], Some(case), inner, test),
            Node::Choice { when, then, otherwise } => {
                let (then, otherwise) = (self.holds(then, test), self.holds(otherwise, test));
                self.logic.choose(when, then, otherwise)
            }
            Node::Concat(parts) if asks_if_empty => {
                let parts: Vec<_> = parts.iter().map(|&part| self.holds(part, test)).collect();
                self.logic.all(parts)
            }
            Node::Append { list, items } if *test == Test::Defined || asks_if_empty => {
                let mut some =
                    if asks_if_empty { self.is_filled(list) } else { self.holds(list, test) };
                for item in items.iter() {
                    let must_be_filled = asks_if_empty || self.is_open_list(item.value);
                    let filled =
                        if must_be_filled { self.is_filled(item.value) } else { Guard::ALWAYS };
                    let counts = self.logic.and(item.when, filled);
                    some = self.logic.or(some, counts);
                }
                if asks_if_empty { !some } else { some }
            }
            Node::Append { .. } | Node::Concat(_) => self.composite_holds(value, test),
        }
    }

    fn opaque_holds(&mut self, value: Val, index: u32, test: &Test) -> Guard {
        let opaque = &self.opaques[index as usize];
        let unknown = opaque.unknown.clone();
        let known = opaque.known;
        let mut numbers = match known {
            Known::Index { length, .. } => 0..length.max(1),
            Known::Count(least, most) => least..most + 1,
            _ => 0..0,
        };
        let passes = |number: usize| test.passes(Some(&number.to_string()));
        if let Some(first) = numbers.next().map(passes) {
            if numbers.all(|number| passes(number) == first) {
                return first.into();
            } else if let Some(frozen) = self.frozen_index(value) {
                return self.holds(frozen, test);
            }
        }
        match test {
            Test::Truthy if known == Known::True => Guard::ALWAYS,
            Test::Equals(text) => {
                let truthy = self.holds(value, &Test::Truthy);
                let equal = self.logic.unknown(unknown);
                self.logic.and(equal, if Value::is_true(text) { truthy } else { !truthy })
            }
            _ => self.logic.unknown(unknown),
        }
    }

    fn composite_holds(&mut self, value: Val, test: &Test) -> Guard {
        if *test == Test::Truthy && self.is_long_list(value) {
            return Guard::ALWAYS;
        }
        let by_item = matches!(test, Test::Contains(_)) && self.is_list(value);
        let cases = if by_item { None } else { self.followed_cases(value) };
        match (cases, test) {
            (Some(cases), _) => {
                self.where_any(&cases, |values, case| values.flat_holds(case, test))
            }
            (None, Test::Contains(_)) if by_item => {
                let items = self.items(value);
                self.where_any(&items, |values, item| match values.is_list(item) {
                    true => values.flat_holds(item, test),
                    false => values.holds(item, test),
                })
            }
            // Text of many parts is hardly ever one of the false constants.
            (None, Test::Truthy) => self.is_filled(value),
            (None, _) => match self.freeze(value) {
                frozen if frozen != value => self.holds(frozen, test),
                _ => self.logic.unknown(Unknown::intricate()),
            },
        }
    }

    /// Whether it has several items on every path, and does not end in a failed search.
    fn is_long_list(&mut self, value: Val) -> bool {
        let Node::Append { items, .. } = self.node(value) else { return false };
        let is_word = |item: &&Item| {
            self.as_str(item.value)
                .is_some_and(|text| !text.is_empty() && !Value::is_not_found(text))
        };
        let words = items.iter().rev().take_while(is_word);
        words.filter(|item| item.when == Guard::ALWAYS).count() > 1
    }

    /// For one case of a value: text, perhaps with entries and opaque values in it.
    fn flat_holds(&mut self, value: Val, test: &Test) -> Guard {
        let Node::Concat(parts) = self.node(value) else { return self.holds(value, test) };
        let texts: Vec<_> = parts.iter().map(|&part| self.as_text(part)).collect();
        let mut literals = texts.iter().flatten();
        match test {
            Test::Equals(text) if literals.clone().any(|part| !text.contains(&**part)) => {
                return Guard::NEVER;
            }
            Test::Truthy if literals.any(|part| part.contains(['/', ';', ' ', '.', '='])) => {
                return (!matches!(texts.last(), Some(Some(end)) if Value::is_not_found(end)))
                    .into();
            }
            _ => {}
        }
        match &texts[..] {
            [Some(prefix), None] => self.shaped_holds([prefix, ""], None, parts[1], test),
            [None, Some(suffix)] => self.shaped_holds(["", suffix], None, parts[0], test),
            [Some(prefix), None, Some(suffix)] => {
                self.shaped_holds([prefix, suffix], None, parts[1], test)
            }
            _ => {
                let cases = self.concrete(value);
                self.where_any(&cases, |values, case| values.holds(case, test))
            }
        }
    }

    fn shaped_holds(
        &mut self,
        [prefix, suffix]: [&str; 2],
        case: Option<Case>,
        inner: Val,
        test: &Test,
    ) -> Guard {
        if let Test::Equals(text) = test {
            let bare = text.strip_prefix(prefix).and_then(|text| text.strip_suffix(suffix));
            match (bare, case) {
                (None, _) => return Guard::NEVER,
                (Some(bare), None) => return self.holds(inner, &Test::Equals(bare.into())),
                (Some(bare), Some(case)) if case.apply(bare) != bare => return Guard::NEVER,
                _ => {}
            }
        }
        let shaped =
            Shaped { prefix: prefix.into(), case, suffix: suffix.into(), test: test.clone() };
        self.holds(inner, &Test::Shaped(Arc::new(shaped)))
    }

    /// Where `left` passes the test that `test_for` makes from the text of `right`. `relation`
    /// names the question, so that an open one gets the same unknown each time that it is asked.
    pub fn relate(
        &mut self,
        left: Val,
        relation: &'static str,
        right: Val,
        test_for: &impl Fn(&str) -> Option<Test>,
    ) -> Guard {
        let cases = self.concrete(right);
        self.where_any(&cases, |values, right| match values.as_str(right).and_then(test_for) {
            Some(test) => values.holds(left, &test),
            None => {
                values.open_relation((left, relation, right), |values| values.why_unknown(right))
            }
        })
    }

    fn open_relation(
        &mut self,
        question: (Val, &'static str, Val),
        unknown: impl FnOnce(&Self) -> Unknown,
    ) -> Guard {
        if let Some(&guard) = self.relations.get(&question) {
            return guard;
        }
        let guard = self.logic.unknown(unknown(self));
        self.relations.insert(question, guard);
        guard
    }

    /// Where the value is one of the items of `list`. For text that is not known, an unknown about
    /// each of a list that depends on options would cost much and tell nothing.
    pub fn is_among(&mut self, value: Val, list: Val, items: &[Item]) -> Guard {
        let is_one = |values: &mut Self, value| {
            values.where_any(items, |values, other| values.equal(value, other))
        };
        let is_fixed = |item: &Item| item.when == Guard::ALWAYS && self.is_plain(item.value);
        if !self.may_be_any_list(value) || items.iter().all(is_fixed) {
            return is_one(self, value);
        }
        let Some(cases) = self.followed_cases(value) else { return is_one(self, value) };
        let by_case = self.where_any(&cases, |values, case| {
            if !values.may_be_any_list(case) {
                return is_one(values, case);
            }
            let unknown = |values: &Self| Unknown { volatile: true, ..values.why_unknown(case) };
            let perhaps = values.open_relation((case, "IN_LIST", list), unknown);
            let has_items = values.logic.any(items.iter().map(|item| item.when));
            let perhaps = values.logic.and(has_items, perhaps);
            let surely = values.where_any(items, |_, other| (other == case).into());
            values.logic.or(surely, perhaps)
        });
        let surely = self.where_any(items, |_, other| (other == value).into());
        self.logic.or(surely, by_case)
    }

    pub fn equal(&mut self, a: Val, b: Val) -> Guard {
        if a == b {
            return Guard::ALWAYS;
        }
        let (open, settled) = if self.is_settled(a) { (b, a) } else { (a, b) };
        self.relate(open, "STREQUAL", settled, &|text| Some(Test::Equals(text.into())))
    }

    /// Whether every case of the value is plain text.
    pub fn is_settled(&mut self, value: Val) -> bool {
        self.as_str(value).is_some()
            || self
                .cases(value)
                .iter()
                .all(|case| case.value == Val::UNSET || self.as_str(case.value).is_some())
    }
}
