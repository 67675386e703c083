//! `list()`. What can be done item by item is, so that long conditional lists stay exact.

use super::Walk;
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::{Item, Node, Val};
use crate::discover::text;
use crate::model::{Test, list};

/// Longer lists are not searched item against item.
const LONGEST_COMPARED: usize = 200;

impl Walk<'_> {
    /// The items of a list, with the empty ones if it is plain text.
    pub(super) fn elements(&mut self, list: Val) -> Vec<Item> {
        let plain = match *self.values.cases(list) {
            [only] => self.values.as_text(only.value),
            _ => None,
        };
        if let Some(text) = plain {
            return list::split(&text)
                .iter()
                .map(|item| Item::always(self.values.text(item)))
                .collect();
        }
        let (items, mut feasible) = (self.values.items(list), Vec::new());
        self.keep_feasible(&items, &mut feasible);
        self.values.spread(&feasible)
    }

    pub(super) fn elements_of(&mut self, name: Val) -> Vec<Item> {
        let list = self.read_named(name, Self::read);
        self.elements(list)
    }

    pub(super) fn append(&mut self, name: Val, items: &[Item]) {
        if self.cached(name).is_some() || self.is_whole_scope() {
            let old = self.read(name);
            let new = self.values.append(old, items);
            return if new != old {
                self.assign(name, new)
            };
        }
        let items: Vec<Item> = items
            .iter()
            .map(|item| Item { when: self.and(item.when, self.path), ..*item })
            .collect();
        let old = self.normal(name);
        let new = match self.values.node(old) {
            // What the list was before it was last reset stays out of sight on this path.
            Node::Choice { when, then, otherwise }
                if self.values.logic.implies(self.path, when) =>
            {
                let then = self.values.append(then, &items);
                self.values.choice(when, then, otherwise)
            }
            _ => self.values.append(old, &items),
        };
        self.note_assignment(name);
        self.overwrite(name, new);
    }

    pub(super) fn list(&mut self, arguments: &[Item]) {
        let [operation, name, rest @ ..] = arguments else { return };
        let Some(verb) = self.values.as_text(operation.value) else { return };
        self.each_text(name.value, |walk, name| {
            if &*verb == "APPEND" {
                return walk.append(name, rest);
            }
            let old = walk.read(name);
            let whole = |walk: &mut Self, rest: &[Item]| {
                walk.compute(&[&[*operation, Item::always(old)], rest].concat(), text::edit_list)
            };
            let new = match (&*verb, rest) {
                ("LENGTH", [_]) | ("FIND", [_, _]) | ("GET" | "JOIN" | "SUBLIST", [_, .., _]) => {
                    let inputs = &rest[..rest.len() - 1];
                    let answer =
                        walk.query(&verb, old, inputs).unwrap_or_else(|| whole(walk, inputs));
                    return walk.assign_output(rest, Some(rest.len() - 1), answer);
                }
                ("TRANSFORM", [action @ .., keyword, _])
                    if walk.values.as_str(keyword.value) == Some("OUTPUT_VARIABLE") =>
                {
                    let answer = whole(walk, action);
                    return walk.assign_output(rest, Some(rest.len() - 1), answer);
                }
                ("POP_FRONT" | "POP_BACK", [_, ..]) => walk.pop(&verb, old, rest),
                ("PREPEND", _) => {
                    let items = [rest, &walk.elements(old)].concat();
                    walk.values.append(Val::UNSET, &items)
                }
                ("REMOVE_ITEM" | "REMOVE_DUPLICATES" | "FILTER", _) => {
                    walk.remove(&verb, old, rest)
                }
                ("SORT" | "REVERSE", []) if !walk.values.is_settled(old) => {
                    walk.reorder(&verb, old)
                }
                _ => whole(walk, rest),
            };
            let keeps_unset = !matches!(&*verb, "PREPEND" | "INSERT");
            let defined =
                if keeps_unset { walk.values.holds(old, &Test::Defined) } else { Guard::ALWAYS };
            if new != old {
                walk.under(defined, |walk| walk.assign(name, new));
            }
        });
    }

    /// `None` for a question that needs the list as plain text.
    fn query(&mut self, verb: &str, list: Val, inputs: &[Item]) -> Option<Val> {
        match (verb, inputs) {
            ("LENGTH", _) => {
                let items = self.elements(list);
                Some(self.values.count(items.iter().map(|item| item.when)))
            }
            ("FIND", [sought]) => Some(self.position(list, sought.value)),
            ("GET", [index]) if !self.values.is_settled(list) => {
                let index: usize = self
                    .values
                    .as_str(index.value)?
                    .parse()
                    .ok()
                    .filter(|&index| index < LONGEST_COMPARED)?;
                let items = self.elements(list);
                self.values.leading(&items, index + 1).pop()
            }
            _ => None,
        }
    }

    fn position(&mut self, list: Val, sought: Val) -> Val {
        let items = self.elements(list);
        self.values.note_lookup(sought, &items);
        let missing = self.values.text("-1");
        if items.iter().any(|item| item.when != Guard::ALWAYS) {
            // Projects compare the result with -1. The index itself is exact where it can be.
            let found = self.contains(list, sought);
            let index = self.compute(&[list, sought].map(Item::always), |words, _| {
                Ok(list::split(words[0])
                    .iter()
                    .position(|item| item == words[1])
                    .unwrap_or(0)
                    .to_string())
            });
            let index = if self.values.is_settled(index) {
                index
            } else {
                self.values.opaque_index(items.len())
            };
            return self.values.choice(found, index, missing);
        }
        let mut answer = missing;
        let equal: Vec<Guard> =
            items.iter().map(|item| self.values.equal(sought, item.value)).collect();
        for (index, equal) in
            equal.into_iter().enumerate().rev().filter(|&(_, equal)| equal != Guard::NEVER)
        {
            let index = self.values.text(&index.to_string());
            answer = self.values.choice(equal, index, answer);
        }
        answer
    }

    /// An unknown item could sort anywhere. It goes first, as order hardly ever decides a condition.
    fn reorder(&mut self, verb: &str, list: Val) -> Val {
        let mut items = self.elements(list);
        match verb {
            "SORT" => items.sort_by_key(|item| self.values.as_text(item.value)),
            _ => items.reverse(),
        }
        self.values.append(Val::EMPTY, &items)
    }

    fn pop(&mut self, verb: &str, list: Val, outputs: &[Item]) -> Val {
        let mut items = self.elements(list);
        let from_back = verb == "POP_BACK";
        if from_back {
            items.reverse();
        }
        for (index, value) in self.values.leading(&items, outputs.len()).into_iter().enumerate() {
            self.assign_output(outputs, Some(index), value);
        }
        let mut rest = self.values.skip(&items, outputs.len());
        if from_back {
            rest.reverse();
        }
        self.values.append(Val::EMPTY, &rest)
    }

    fn remove(&mut self, verb: &str, list: Val, arguments: &[Item]) -> Val {
        let mut items = self.elements(list);
        let before = items.clone();
        let outline = self.outline(arguments);
        let mut seen: rustc_hash::FxHashMap<Val, Guard> = Default::default();
        for item in &mut items {
            let goes = match (verb, &outline[..]) {
                ("REMOVE_ITEM", _) if arguments.len() <= LONGEST_COMPARED => {
                    let value = item.value;
                    self.values.where_any(arguments, |values, other| values.equal(value, other))
                }
                ("REMOVE_ITEM", _) => arguments
                    .iter()
                    .find(|other| other.value == item.value)
                    .map_or(Guard::NEVER, |other| other.when),
                ("FILTER", [mode, _, source]) => {
                    let Some(pattern) = self
                        .patterns
                        .get(source)
                        .filter(|_| self.values.as_str(arguments[2].value).is_some())
                        .cloned()
                    else {
                        return self.values.opaque(Doubt::intricate());
                    };
                    let matches = self.values.holds(item.value, &Test::Matches(pattern));
                    if &**mode == "INCLUDE" { !matches } else { matches }
                }
                _ => {
                    let earlier = seen.entry(item.value).or_insert(Guard::NEVER);
                    std::mem::replace(earlier, self.values.logic.or(*earlier, item.when))
                }
            };
            item.when = self.and(item.when, !goes);
        }
        if items == before { list } else { self.values.append(Val::EMPTY, &items) }
    }
}
