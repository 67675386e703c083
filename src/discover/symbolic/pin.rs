//! Pinning: working a guard or a value out for the present values, in place of all values.
//!
//! It is what the walk does wherever leaving options open costs too much. The result is exact for
//! the tree as it is saved, and with any of the latest edits made. Each input that it rests on is
//! marked, so that another edit of one calls for a new walk.

use rustc_hash::FxHashMap;

use super::{Item, Node, Val, Values};
use crate::discover::logic::{AtomId, Doubt, Fork, Guard, InputId, Meaning, Trust};
use crate::model::{Test, Value};

#[derive(Default)]
pub struct Pins {
    guards: FxHashMap<Guard, Guard>,
    /// With the kinds of belief that fail: what is left of a guard, and the kinds that it met.
    supposed: FxHashMap<(Guard, Kinds), (Guard, Kinds)>,
    values: FxHashMap<Val, Val>,
    /// One doubt for all that is likely, and one for all that is hoped.
    beliefs: [Option<Guard>; 2],
    /// Everything that the walk reads or decides is pinned for now.
    pub is_on: bool,
    /// An edit was taken as made, so the guards no longer tell what the saved tree does.
    pub has_left_baseline: bool,
    /// Some frozen option has both its saved and its edited value.
    pub has_both_values: bool,
}

/// One bit for what is hoped, and one for what is likely.
type Kinds = u8;
const KINDS: [(Trust, Kinds); 2] = [(Trust::Hope, 1), (Trust::Likely, 2)];

impl Values {
    /// The guard as the walk should use it now.
    pub fn in_force(&mut self, guard: Guard) -> Guard {
        if self.pins.is_on { self.pin_guard(guard) } else { guard }
    }

    /// The value as the walk should use it now.
    pub fn current(&mut self, value: Val) -> Val {
        if self.pins.is_on { self.pin(value) } else { value }
    }

    /// What is left depends only on doubts, and on whether edits are made.
    pub fn pin_guard(&mut self, guard: Guard) -> Guard {
        if guard.constant().is_some() {
            return guard;
        } else if let Some(&pinned) = self.pins.guards.get(&guard) {
            return pinned;
        }
        let pinned = self.pin_either_way(guard, 0, 0);
        self.pins.guards.extend([(guard, pinned), (!guard, !pinned)]);
        pinned
    }

    /// Beliefs of one kind stand or fail together, so each way follows few of the diagram's nodes.
    fn pin_either_way(&mut self, guard: Guard, decided: Kinds, failing: Kinds) -> Guard {
        let (pinned, met) = self.pin_supposing(guard, failing);
        let Some((trust, kind)) = KINDS.into_iter().find(|(_, kind)| met & !decided & kind != 0)
        else {
            return pinned;
        };
        let stands = self.beliefs_stand(trust);
        let [if_so, if_not] = [failing, failing | kind]
            .map(|failing| self.pin_either_way(guard, decided | kind, failing));
        self.logic.choose(stands, if_so, if_not)
    }

    fn pin_supposing(&mut self, guard: Guard, failing: Kinds) -> (Guard, Kinds) {
        let Some(Fork { atom, low, high }) = self.logic.fork(guard) else { return (guard, 0) };
        if let Some(&pinned) = self.pins.supposed.get(&(guard, failing)) {
            return pinned;
        }
        let (test, mut met) = self.pin_atom(atom, failing);
        let mut follow = |side| {
            let (pinned, more) = self.pin_supposing(side, failing);
            met |= more;
            pinned
        };
        let pinned = match test.constant() {
            Some(holds) => follow(if holds { high } else { low }),
            None => {
                let (high, low) = (follow(high), follow(low));
                self.logic.choose(test, high, low)
            }
        };
        self.pins.supposed.insert((guard, failing), (pinned, met));
        (pinned, met)
    }

    fn pin_atom(&mut self, atom: AtomId, failing: Kinds) -> (Guard, Kinds) {
        let pinned = match self.logic.meaning(atom) {
            &Meaning::Read(_, _, inner) | &Meaning::Summary(inner) => {
                return self.pin_supposing(inner, failing);
            }
            Meaning::Given(input, test) if !self.input(*input).stays_open => {
                let (input, test) = (*input, test.clone());
                let (is_edited, [edited, saved]) = self.alternatives(input);
                let [edited, saved] = [edited, saved].map(|text| test.passes(text.as_deref()));
                self.logic.choose(is_edited, edited.into(), saved.into())
            }
            // A conflict is to name what is missing.
            _ if self.logic.belief(atom, Trust::Probed) == Some(false) => self.logic.atom(atom),
            _ => {
                let believed = |(trust, kind)| Some((self.logic.belief(atom, trust)?, kind));
                match [(Trust::Firm, 0), KINDS[1], KINDS[0]].into_iter().find_map(believed) {
                    Some((holds, kind)) => return ((holds == (failing & kind == 0)).into(), kind),
                    None => self.logic.atom(atom),
                }
            }
        };
        (pinned, 0)
    }

    /// Where all that is believed with this trust is so. What rests on that is no firmer.
    fn beliefs_stand(&mut self, trust: Trust) -> Guard {
        let logic = &mut self.logic;
        *self.pins.beliefs[trust as usize].get_or_insert_with(|| {
            let stands =
                logic.doubt(Doubt::about("whether searches and checks end as they did before"));
            logic.learn(stands, trust);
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
        input.is_pinned = true;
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
                self.pins.has_left_baseline = true;
                Guard::ALWAYS
            }
            Some(test) => {
                self.pins.has_both_values = true;
                let given = self.given(id, &test);
                if test.passes(edited.as_deref()) { given } else { !given }
            }
        };
        (is_edited, [edited, saved])
    }

    pub fn pin(&mut self, value: Val) -> Val {
        if self.is_plain(value) {
            return value;
        }
        if let Some(&pinned) = self.pins.values.get(&value) {
            return pinned;
        }
        let pinned = match self.node(value) {
            Node::Entry { input, default } if !self.input(input).stays_open => {
                let (is_edited, texts) = self.alternatives(input);
                let [edited, saved] = texts.map(|text| text.map(|text| self.text(&text)));
                self.pin_choice(is_edited, edited.unwrap_or(default), saved.unwrap_or(default))
            }
            Node::Opaque(_) => self.pinned_index(value).unwrap_or(value),
            Node::Unset | Node::Text(_) | Node::Entry { .. } => value,
            Node::Named { inner, .. } => self.pin(inner),
            Node::Cased { case, inner } => {
                let inner = self.pin(inner);
                self.cased(case, inner)
            }
            Node::Choice { when, then, otherwise } => {
                let when = self.pin_guard(when);
                self.pin_choice(when, then, otherwise)
            }
            Node::Concat(parts) => {
                let parts: Vec<Val> = parts.iter().map(|&part| self.pin(part)).collect();
                self.concat(&parts)
            }
            Node::Append { list, items } => {
                let (list, items) = (self.pin(list), self.pin_items(&items));
                self.append(list, &items)
            }
        };
        self.pins.values.extend([(value, pinned), (pinned, pinned)]);
        pinned
    }

    fn pin_choice(&mut self, when: Guard, then: Val, otherwise: Val) -> Val {
        let then = if when == Guard::NEVER { then } else { self.pin(then) };
        let otherwise = if when == Guard::ALWAYS { otherwise } else { self.pin(otherwise) };
        self.choice(when, then, otherwise)
    }

    pub fn pin_items(&mut self, items: &[Item]) -> Vec<Item> {
        let mut pinned = Vec::with_capacity(items.len());
        for item in items {
            let mut when = self.pin_guard(item.when);
            if when == Guard::NEVER {
                continue;
            }
            let value = self.pin(item.value);
            if self.is_open_list(item.value) && !self.is_open_list(value) {
                let filled = self.is_filled(value);
                when = self.logic.and(when, filled);
            }
            pinned.extend((when != Guard::NEVER).then_some(Item { when, value }));
        }
        pinned
    }
}
