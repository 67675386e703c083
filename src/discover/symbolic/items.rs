//! A value as a list, whose items are each there under a condition of their own.
//!
//! ```cmake
//! if(A)
//!   list(APPEND parts a)
//! endif()
//! if(B)
//!   list(APPEND parts b)           # two items: a if A, b if B. As texts there would be four cases.
//! endif()
//! ```

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Few, Item, Known, Node, Val, Values};
use crate::discover::budget::{freeze, size, skip};
use crate::discover::logic::{Guard, Unknown};
use crate::model::list;

/// A longer chain of appends is replaced by the list of its items.
const LONGEST_CHAIN: u16 = 400;

impl Values {
    pub fn append(&mut self, list: Val, items: &[Item]) -> Val {
        let items: Few<Item> =
            items.iter().copied().filter(|item| item.when != Guard::NEVER).collect();
        let starts = list == Val::UNSET || list == Val::EMPTY;
        match *items {
            [] => return list,
            [only] if starts && only.value != Val::UNSET => {
                return self.choice(only.when, only.value, list);
            }
            _ => {}
        }
        // `set(list ${list} more)` is an append, which keeps the chain from being nested.
        if let [first, more @ ..] = &*items
            && starts
            && first.when == Guard::ALWAYS
            && self.is_open_list(first.value)
        {
            return self.append(first.value, more);
        }
        let plain = |item: &Item| self.as_str(item.value).filter(|_| item.when == Guard::ALWAYS);
        let joined = || Some(items.iter().map(plain).collect::<Option<Few<_>>>()?.join(";"));
        if starts && let Some(text) = joined() {
            return self.text(&text);
        }
        if self.stored[list.0 as usize].depth > LONGEST_CHAIN {
            let all = [&self.items(list)[..], &items].concat();
            return self.append(Val::UNSET, &all);
        }
        let operands: Few<Val> = items.iter().map(|item| item.value).chain([list]).collect();
        self.compose(Node::Append { list, items: items[..].into() }, &operands)
    }

    /// The items that are not empty, as an unquoted argument gives them. An entry or an opaque
    /// value counts as one item.
    pub fn items(&mut self, value: Val) -> Rc<[Item]> {
        if !self.is_list(value) {
            // Unknown text is hardly ever empty where a project passes it on without quotes.
            let when = match self.node(value) {
                Node::Opaque(_) => Guard::ALWAYS,
                _ => self.is_present(value),
            };
            return (when != Guard::NEVER).then_some(Item { when, value }).into_iter().collect();
        }
        if let Some(items) = self.items.get(&value) {
            return items.clone();
        }
        let mut items = self.list_items(value);
        items.retain(|item| item.when != Guard::NEVER);
        if items.len() > size::ITEMS || self.bytes > skip::MEMORY {
            items = vec![Item::always(self.opaque(Unknown::intricate()))];
        }
        self.bytes += size_of_val(&items[..]);
        self.items.entry(value).or_insert(items.into()).clone()
    }

    /// Like [`Self::is_filled`], but with opaque text taken to be filled.
    pub fn is_present(&mut self, value: Val) -> Guard {
        match self.node(value) {
            Node::Opaque(_) => Guard::ALWAYS,
            Node::Cased { inner, .. } | Node::Named { inner, .. } => self.is_present(inner),
            Node::Choice { .. } | Node::Concat(_) => {
                if let Some(&guard) = self.relations.get(&(value, "present", value)) {
                    return guard;
                }
                let guard = match self.node(value) {
                    Node::Choice { when, then, otherwise } => {
                        let (then, otherwise) = (self.is_present(then), self.is_present(otherwise));
                        self.logic.choose(when, then, otherwise)
                    }
                    Node::Concat(parts)
                        if parts.iter().all(|&part| self.as_str(part).is_none()) =>
                    {
                        let parts: Vec<Guard> =
                            parts.iter().map(|&part| self.is_present(part)).collect();
                        self.logic.any(parts)
                    }
                    _ => Guard::ALWAYS,
                };
                let guard = self.logic.compact(guard);
                self.relations.insert((value, "present", value), guard);
                guard
            }
            _ => self.is_filled(value),
        }
    }

    /// Whether an item stands for text that is not known, and so for any number of items.
    pub fn may_be_any_list(&self, item: Val) -> bool {
        self.stored[item.index()].has_opaque
    }

    /// The same, or text of which it is only known that it is true, such as a package's libraries.
    pub fn may_be_several(&mut self, item: Val) -> bool {
        let is_true = |values: &Self, value: Val| matches!(values.node(value), Node::Opaque(at) if values.opaque_at(at).known == Known::True);
        self.may_be_any_list(item)
            || !self.is_plain(item) && self.cases(item).iter().any(|case| is_true(self, case.value))
    }

    /// Whether each of its cases is text that is not known, or has such text in it.
    pub fn is_unknown(&mut self, item: Val) -> bool {
        let is_opaque = |values: &Self, part: Val| matches!(values.node(part), Node::Opaque(_));
        !self.is_plain(item)
            && self.cases(item).iter().all(|case| match self.node(case.value) {
                Node::Concat(parts) => parts.iter().any(|&part| is_opaque(self, part)),
                _ => is_opaque(self, case.value),
            })
    }

    /// The items that are failed searches, are named like imported targets, or have a stray space.
    /// Most libraries and directories are none of these, so the others are picked out once.
    pub fn links_in(&mut self, list: Val) -> Rc<[Item]> {
        let is_link = |text: &str| {
            text.ends_with("-NOTFOUND")
                || text.trim() != text
                || text.contains("::") && !text.contains(['$', '>', ' '])
        };
        if self.is_one_item(list) {
            return self
                .as_str(list)
                .filter(|text| is_link(text))
                .map(|_| Item::always(list))
                .into_iter()
                .collect();
        } else if let Some(links) = self.links.get(&list) {
            return links.clone();
        }
        let mut links = Vec::new();
        for item in self.items(list).iter() {
            for case in self.cases(item.value).iter() {
                if self.as_str(case.value).is_some_and(is_link) {
                    links.push(Item { when: self.logic.and(item.when, case.when), ..*case });
                }
            }
        }
        self.links.entry(list).or_insert(links.into()).clone()
    }

    fn list_items(&mut self, value: Val) -> Vec<Item> {
        match self.node(value) {
            Node::Text(text) => {
                let items = list::split(&text).into_iter().filter(|item| !item.is_empty());
                items.map(|item| Item::always(self.text(&item))).collect()
            }
            Node::Named { inner, .. } => self.items(inner).to_vec(),
            Node::Choice { when, then, otherwise } => {
                let (then, otherwise) = (self.items(then), self.items(otherwise));
                self.merge(when, &then, &otherwise)
            }
            Node::Append { .. }
                if self.stored[value.index()].is_tangled && self.is_settled(value) =>
            {
                let mut all = Vec::new();
                self.cases(value).iter().for_each(|&case| self.extend_with_items(&mut all, case));
                all
            }
            Node::Append { .. } => {
                let (mut list, mut appended) = (value, Vec::new());
                while let Node::Append { list: before, items } = self.node(list)
                    && !self.items.contains_key(&list)
                {
                    appended.push(items);
                    list = before;
                }
                let mut all = self.items(list).to_vec();
                for item in appended.iter().rev().flat_map(|items| items.iter()) {
                    self.extend_with_items(&mut all, *item);
                }
                all
            }
            Node::Concat(parts) => self.concat_items(&parts),
            _ => match self.freeze(value) {
                frozen if frozen != value => self.items(frozen).to_vec(),
                _ => vec![Item::always(self.opaque(self.why_unknown(value)))],
            },
        }
    }

    pub fn extend_with_items(&mut self, all: &mut Vec<Item>, list: Item) {
        if all.len() <= size::ITEMS {
            for item in self.items(list.value).iter() {
                all.push(Item { when: self.logic.and(list.when, item.when), ..*item });
            }
        }
    }

    /// Items that both sides have in the same order are kept once, or else each conditional
    /// `set(list ${list} more)` or `list(REMOVE_ITEM)` would double the list.
    fn merge(&mut self, when: Guard, then: &[Item], otherwise: &[Item]) -> Vec<Item> {
        let same = |(a, b): &(&Item, &Item)| a.value == b.value;
        let head = then.iter().zip(otherwise).take_while(same).count();
        let mut places: FxHashMap<Val, Few<usize>> = FxHashMap::default();
        for (at, item) in otherwise.iter().enumerate().skip(head) {
            places.entry(item.value).or_default().push(at);
        }
        let only_otherwise = |item: &Item| (Guard::NEVER, item.when, item.value);
        let (mut sides, mut next) = (Vec::with_capacity(then.len().max(otherwise.len())), 0);
        for (at, item) in then.iter().enumerate() {
            let later = || places.get(&item.value)?.iter().copied().find(|&at| at >= next);
            match (at < head).then_some(at).or_else(later) {
                Some(at) => {
                    sides.extend(otherwise[next..at].iter().map(only_otherwise));
                    sides.push((item.when, otherwise[at].when, item.value));
                    next = at + 1;
                }
                None => sides.push((item.when, Guard::NEVER, item.value)),
            }
        }
        sides.extend(otherwise[next..].iter().map(only_otherwise));
        let merged = sides.into_iter().map(|(a, b, value)| {
            let guard = self.logic.choose(when, a, b);
            Item { when: self.logic.compact(guard), value }
        });
        merged.collect()
    }

    /// Splits at the separators in the literal parts, as in `"${list};more"`.
    fn concat_items(&mut self, parts: &[Val]) -> Vec<Item> {
        let mut stretches: Vec<Vec<Val>> = Vec::new();
        let mut stretch = Vec::new();
        for &part in parts {
            let Some(text) = self.as_text(part) else {
                stretch.push(part);
                continue;
            };
            for (index, piece) in list::split(&text).iter().enumerate() {
                if index > 0 {
                    stretches.push(std::mem::take(&mut stretch));
                }
                stretch.extend((!piece.is_empty()).then(|| self.text(piece)));
            }
        }
        stretches.push(stretch);
        let mut all = Vec::new();
        for stretch in stretches {
            let value = if let [only] = stretch[..] { only } else { self.concat(&stretch) };
            if stretch.len() < 2 || !self.is_list(value) {
                self.extend_with_items(&mut all, Item::always(value));
                continue;
            }
            for &case in self.exact_cases(value).iter() {
                match case.value == value {
                    true => all.push(case),
                    false => self.extend_with_items(&mut all, case),
                }
            }
        }
        all
    }

    /// The first `count` items by position, each unset where the list is shorter.
    pub fn leading(&mut self, items: &[Item], count: usize) -> Vec<Val> {
        let mut found: Vec<Vec<Item>> = vec![Vec::new(); count];
        // `before[n]` holds where exactly n items came before the current one.
        let mut before = vec![Guard::NEVER; count];
        before.iter_mut().take(1).for_each(|none| *none = Guard::ALWAYS);
        for item in items {
            for position in
                (0..count).rev().filter(|&n| before[n] != Guard::NEVER).collect::<Vec<_>>()
            {
                let when = self.logic.and(before[position], item.when);
                found[position].push(Item { when, value: item.value });
                before[position] = self.logic.and(before[position], !item.when);
                if let Some(next) = before.get_mut(position + 1) {
                    *next = self.logic.widen(*next, when);
                }
            }
        }
        let ended = |cases: Vec<Item>| [cases, vec![Item::always(Val::UNSET)]].concat();
        found.into_iter().map(|cases| self.one_of(&ended(cases))).collect()
    }

    /// The items after the first `count`.
    pub fn skip(&mut self, items: &[Item], count: usize) -> Vec<Item> {
        // `reached[n]` holds where at least n items came before the current one.
        let mut reached = vec![Guard::NEVER; count + 1];
        reached[0] = Guard::ALWAYS;
        let mut rest = Vec::new();
        for item in items {
            rest.push(Item { when: self.logic.and(reached[count], item.when), ..*item });
            for position in (0..count).rev() {
                let now = self.logic.and(reached[position], item.when);
                reached[position + 1] = self.logic.widen(reached[position + 1], now);
            }
        }
        rest.retain(|item| item.when != Guard::NEVER);
        rest
    }

    /// How many of the guards hold, as text.
    pub fn count(&mut self, guards: Vec<Guard>) -> Val {
        let (sure, open): (Vec<Guard>, Vec<Guard>) = guards
            .into_iter()
            .filter(|&when| when != Guard::NEVER)
            .partition(|&when| when == Guard::ALWAYS);
        if open.len() > freeze::OPTIONAL_ITEMS {
            let frozen: Vec<Guard> = open.iter().map(|&when| self.freeze_guard(when)).collect();
            if frozen != open {
                return self.count(sure.into_iter().chain(frozen).collect::<Vec<_>>());
            }
            let many = self.opaque_count(sure.len().max(1), sure.len() + open.len());
            let none = self.text("0");
            let some = self.logic.any(sure.into_iter().chain(open));
            let some = self.logic.compact(some);
            return self.choice(some, many, none);
        }
        let mut exactly = vec![Guard::ALWAYS];
        for when in open {
            let fewer = [Guard::NEVER].into_iter().chain(exactly.clone());
            let same = exactly.iter().copied().chain([Guard::NEVER]);
            exactly =
                fewer.zip(same).map(|(fewer, same)| self.logic.choose(when, fewer, same)).collect();
        }
        let counts = exactly.into_iter().zip(sure.len()..);
        let cases: Vec<Item> =
            counts.map(|(when, n)| Item { when, value: self.text(&n.to_string()) }).collect();
        self.one_of(&cases)
    }
}
