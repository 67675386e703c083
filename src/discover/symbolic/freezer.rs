//! Freezing: working a guard or a value out for the options' present values, in place of all
//! values.
//!
//! ```cmake
//! foreach(part IN LISTS PARTS)            # 200 parts, each with a switch: too many combinations
//!   if(WITH_${part})                      # frozen, this is plainly true or false
//! ```
//!
//! The result is exact for the tree as it is saved. An option that was just edited keeps both its
//! values, so that the edit can be explained and reverted. Each option that was read is marked, so
//! that another edit of it starts a new walk.

use rustc_hash::FxHashMap;

use super::{Item, Node, Val, Values};
use crate::discover::logic::{AtomId, Confidence, Fork, Guard, InputId, Meaning, Unknown};
use crate::model::{Test, Value};

#[derive(Default)]
pub struct Freezer {
    guards: FxHashMap<Guard, Guard>,
    /// With the kinds of belief that fail: what is left of a guard, and the kinds that it met.
    supposed: FxHashMap<(Guard, Kinds), (Guard, Kinds)>,
    values: FxHashMap<Val, Val>,
    /// One unknown for all that is likely, and one for all that is assumed.
    beliefs: [Option<Guard>; 2],
    /// Everything that the walk reads or decides is frozen for now.
    pub is_on: bool,
    /// An edit was taken as made, so the guards no longer tell what the saved tree does.
    pub has_left_baseline: bool,
    /// Some frozen option has both its saved and its edited value.
    pub has_both_values: bool,
}

/// One bit for what is assumed, and one for what is likely.
type Kinds = u8;
const KINDS: [(Confidence, Kinds); 2] = [(Confidence::Assumed, 1), (Confidence::Likely, 2)];

impl Values {
    /// The guard as the walk should use it now.
    pub fn in_force(&mut self, guard: Guard) -> Guard {
        if self.freezer.is_on { self.freeze_guard(guard) } else { guard }
    }

    /// The value as the walk should use it now.
    pub fn current(&mut self, value: Val) -> Val {
        if self.freezer.is_on { self.freeze(value) } else { value }
    }

    /// What is left depends only on unknowns, and on whether edits are made.
    pub fn freeze_guard(&mut self, guard: Guard) -> Guard {
        if guard.constant().is_some() {
            return guard;
        } else if let Some(&frozen) = self.freezer.guards.get(&guard) {
            return frozen;
        }
        let frozen = self.freeze_either_way(guard, 0, 0);
        self.freezer.guards.extend([(guard, frozen), (!guard, !frozen)]);
        frozen
    }

    /// Takes all that is assumed to be either right or wrong, and likewise all that is likely. That
    /// makes four cases at most, each of which follows few of the diagram's nodes.
    fn freeze_either_way(&mut self, guard: Guard, decided: Kinds, failing: Kinds) -> Guard {
        let (frozen, met) = self.freeze_supposing(guard, failing);
        let Some((confidence, kind)) =
            KINDS.into_iter().find(|(_, kind)| met & !decided & kind != 0)
        else {
            return frozen;
        };
        let stands = self.beliefs_stand(confidence);
        let [if_so, if_not] = [failing, failing | kind]
            .map(|failing| self.freeze_either_way(guard, decided | kind, failing));
        self.logic.choose(stands, if_so, if_not)
    }

    fn freeze_supposing(&mut self, guard: Guard, failing: Kinds) -> (Guard, Kinds) {
        let Some(Fork { atom, low, high }) = self.logic.fork(guard) else { return (guard, 0) };
        if let Some(&frozen) = self.freezer.supposed.get(&(guard, failing)) {
            return frozen;
        }
        let (test, mut met) = self.freeze_atom(atom, failing);
        let mut follow = |side| {
            let (frozen, more) = self.freeze_supposing(side, failing);
            met |= more;
            frozen
        };
        let frozen = match test.constant() {
            Some(holds) => follow(if holds { high } else { low }),
            None => {
                let (high, low) = (follow(high), follow(low));
                self.logic.choose(test, high, low)
            }
        };
        self.freezer.supposed.insert((guard, failing), (frozen, met));
        (frozen, met)
    }

    fn freeze_atom(&mut self, atom: AtomId, failing: Kinds) -> (Guard, Kinds) {
        let own = self.logic.atom(atom);
        if let Meaning::Abbreviation(inner) = *self.logic.meaning(atom)
            && self.is_frozen(inner)
        {
            // To spell it out would only make a guard that is too large, and abbreviated again.
            return (own, 0);
        }
        let frozen = match self.logic.meaning(atom) {
            _ if self.freezer.beliefs.contains(&Some(own)) => own,
            &Meaning::Read(_, _, inner) | &Meaning::Abbreviation(inner) => {
                return self.freeze_supposing(inner, failing);
            }
            Meaning::Given(input, test) if !self.input(*input).stays_open => {
                let (input, test) = (*input, test.clone());
                let (is_edited, [edited, saved]) = self.alternatives(input);
                let [edited, saved] = [edited, saved].map(|text| test.passes(text.as_deref()));
                self.logic.choose(is_edited, edited.into(), saved.into())
            }
            // A conflict is to name what is missing.
            _ if self.logic.belief(atom, Confidence::Probed) == Some(false) => {
                self.logic.atom(atom)
            }
            _ => {
                let believed =
                    |(confidence, kind)| Some((self.logic.belief(atom, confidence)?, kind));
                match [(Confidence::Certain, 0), KINDS[1], KINDS[0]].into_iter().find_map(believed)
                {
                    Some((holds, kind)) => return ((holds == (failing & kind == 0)).into(), kind),
                    None => own,
                }
            }
        };
        (frozen, 0)
    }

    /// Whether freezing would leave each of the guard's atoms as it is.
    fn is_frozen(&mut self, guard: Guard) -> bool {
        self.logic.support(guard).into_iter().all(|atom| {
            let own = self.logic.atom(atom);
            self.freeze_supposing(own, 0) == (own, 0)
        })
    }

    /// Where all that is believed with this confidence is so. What rests on that is no surer.
    fn beliefs_stand(&mut self, confidence: Confidence) -> Guard {
        let logic = &mut self.logic;
        *self.freezer.beliefs[confidence as usize].get_or_insert_with(|| {
            let stands =
                logic.unknown(Unknown::about("whether searches and checks end as they did before"));
            logic.learn(stands, confidence);
            stands
        })
    }

    /// The entry with what it is given in place of any text. Its default stays as it is.
    pub(super) fn as_given(&mut self, input: InputId, default: Val) -> Val {
        let (is_edited, texts) = self.alternatives(input);
        let [edited, saved] = texts.map(|text| text.map_or(default, |text| self.text(&text)));
        self.choice(is_edited, edited, saved)
    }

    /// Where the input is as edited, and its value there and elsewhere.
    fn alternatives(&mut self, id: InputId) -> (Guard, [Option<Value>; 2]) {
        let input = self.input_mut(id);
        input.is_frozen = true;
        let (saved, is_recent) = (input.saved.clone(), input.is_recent_edit);
        let edited = input.edit.clone().unwrap_or_else(|| saved.clone());
        let tests = [
            input.is_bool.then_some(Test::Truthy),
            Some(Test::Equals(edited.clone().unwrap_or_default())),
            Some(Test::Defined),
        ];
        let tells_apart =
            |test: &Test| test.passes(edited.as_deref()) != test.passes(saved.as_deref());
        let is_edited = match tests.into_iter().flatten().find(tells_apart) {
            None => Guard::ALWAYS,
            Some(_) if !is_recent => {
                self.freezer.has_left_baseline = true;
                Guard::ALWAYS
            }
            Some(test) => {
                self.freezer.has_both_values = true;
                let given = self.given(id, &test);
                if test.passes(edited.as_deref()) { given } else { !given }
            }
        };
        (is_edited, [edited, saved])
    }

    pub fn freeze(&mut self, value: Val) -> Val {
        if self.is_plain(value) {
            return value;
        }
        if let Some(&frozen) = self.freezer.values.get(&value) {
            return frozen;
        }
        let frozen = match self.node(value) {
            Node::Entry { input, default } if !self.input(input).stays_open => {
                let (is_edited, texts) = self.alternatives(input);
                let [edited, saved] = texts.map(|text| text.map(|text| self.text(&text)));
                self.freeze_choice(is_edited, edited.unwrap_or(default), saved.unwrap_or(default))
            }
            Node::Opaque(_) => self.frozen_index(value).unwrap_or(value),
            Node::Unset | Node::Text(_) | Node::Entry { .. } => value,
            Node::Named { inner, .. } => self.freeze(inner),
            Node::Cased { case, inner } => {
                let inner = self.freeze(inner);
                self.cased(case, inner)
            }
            Node::Choice { when, then, otherwise } => {
                let when = self.freeze_guard(when);
                self.freeze_choice(when, then, otherwise)
            }
            Node::Concat(parts) => {
                let parts: Vec<Val> = parts.iter().map(|&part| self.freeze(part)).collect();
                self.concat(&parts)
            }
            Node::Append { list, items } => {
                let (list, items) = (self.freeze(list), self.freeze_items(&items));
                self.append(list, &items)
            }
        };
        self.freezer.values.extend([(value, frozen), (frozen, frozen)]);
        frozen
    }

    fn freeze_choice(&mut self, when: Guard, then: Val, otherwise: Val) -> Val {
        let then = if when == Guard::NEVER { then } else { self.freeze(then) };
        let otherwise = if when == Guard::ALWAYS { otherwise } else { self.freeze(otherwise) };
        self.choice(when, then, otherwise)
    }

    pub fn freeze_items(&mut self, items: &[Item]) -> Vec<Item> {
        let mut frozen = Vec::with_capacity(items.len());
        for item in items {
            let mut when = self.freeze_guard(item.when);
            if when == Guard::NEVER {
                continue;
            }
            let value = self.freeze(item.value);
            if self.is_open_list(item.value) && !self.is_open_list(value) {
                let filled = self.is_filled(value);
                when = self.logic.and(when, filled);
            }
            frozen.extend((when != Guard::NEVER).then_some(Item { when, value }));
        }
        frozen
    }
}
