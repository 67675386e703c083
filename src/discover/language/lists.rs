//! `list()`. What can be done item by item is, so that long conditional lists stay exact.

use rustc_hash::FxHashMap;

use super::{by_subcommand, compute, expect_count, unmodelled, unrecognised};
use crate::discover::data::policies::Policy;
use crate::discover::logic::Guard;
use crate::discover::state::unread::Storage;
use crate::discover::state::{Context, State, arguments, cache, uses, writes};
use crate::discover::symbolic::{Item, Node, Val};
use crate::discover::text;
use crate::model::{Test, Value, list};

/// Longer lists are not searched item against item.
const LONGEST_COMPARED: usize = 200;

/// The items of a list, with the empty ones.
pub fn elements(s: &mut State, list: Val) -> Vec<Item> {
    let mut elements = Vec::new();
    if s.values.has_gap(list) {
        for case in s.values.exact_cases(list).iter() {
            let items = match s.values.as_text(case.value) {
                Some(text) => list::split(&text)
                    .iter()
                    .map(|item| Item::always(s.values.text(item)))
                    .collect(),
                None => s.values.items(case.value).to_vec(),
            };
            let items: Vec<Item> = items
                .iter()
                .map(|&item| Item { when: s.and(item.when, case.when), ..item })
                .collect();
            arguments::keep_feasible(s, &items, &mut elements);
        }
        return elements;
    }
    let items = s.values.items(list);
    if s.values.is_plain(list) {
        return items.to_vec();
    }
    arguments::keep_feasible(s, &items, &mut elements);
    s.values.spread(&elements)
}

pub fn elements_of(s: &mut State, name: Val) -> Vec<Item> {
    let list = s.read_named(name, State::read);
    elements(s, list)
}

/// Notes that the project looks for an item in a list, if that list is an entry or a copy of one.
pub fn note_sought(s: &mut State, name: Val, list: Val, item: Val) {
    let input = s.cache().input(name).or(s.values.text_input(list).map(|(input, _)| input));
    let item = s.values.as_str(item).filter(|text| !text.is_empty()).map(Value::from);
    if let Some((input, item)) = input.zip(item)
        && !s.values.input(input).sought.contains(&item)
    {
        s.values.input_mut(input).sought.push(item);
    }
}

/// Where the list has the item.
pub fn contains(s: &mut State, list: Val, item: Val) -> Guard {
    if s.values.is_settled(item) {
        return s.values.relate(list, "IN_LIST", item, &|text| Some(Test::Contains(text.into())));
    }
    let items = elements(s, list);
    s.values.note_lookup(item, &items);
    s.values.is_among(item, list, &items)
}

pub fn append(s: &mut State, name: Val, items: &[Item]) {
    let is_whole = s.scopes().base(s.scopes().depth()) == s.path;
    if is_whole || s.values.freezer.is_on || cache::lookup(s, name).is_some() {
        let old = s.read(name);
        let new = s.values.append(old, items);
        return if new != old {
            s.assign(name, new)
        };
    }
    let items: Vec<Item> =
        items.iter().map(|item| Item { when: s.and(item.when, s.path), ..*item }).collect();
    let old = s.normal(name);
    let new = match s.values.node(old) {
        // What the list was before it was last reset stays out of sight on this path.
        Node::Choice { when, then, otherwise } if s.values.logic.implies(s.path, when) => {
            let then = s.values.append(then, &items);
            s.values.choice(when, then, otherwise)
        }
        _ => s.values.append(old, &items),
    };
    uses::watch(s, name);
    writes::note_assignment(s, name);
    s.overwrite(name, new);
}

pub fn list(s: &mut State, arguments: &[Item]) {
    if !expect_count(s, arguments, 2, usize::MAX) {
        return;
    }
    by_subcommand(s, arguments, |s, verb, arguments| {
        let (name, rest) = (arguments[1].value, &arguments[2..]);
        let counts = match verb {
            "LENGTH" => Some((3, 3)),
            "FIND" | "JOIN" => Some((4, 4)),
            "GET" => Some((4, usize::MAX)),
            "SUBLIST" => Some((5, 5)),
            _ => None,
        };
        match counts {
            Some((least, most)) if expect_count(s, arguments, least, most) => {
                let (list, inputs) = (s.read_named(name, State::read), &rest[..rest.len() - 1]);
                if let ("FIND", [sought]) = (verb, inputs) {
                    note_sought(s, name, list, sought.value);
                }
                let answer = query(s, (verb, arguments[0]), list, inputs);
                s.assign_output(rest, rest.len() - 1, answer);
            }
            Some(_) => {}
            None if verb == "APPEND" => {
                s.each_name(name, Storage::Normal, |s, name| append(s, name, rest))
            }
            None => s.each_name(name, Storage::Normal, |s, name| edit(s, verb, name, arguments)),
        }
    });
}

/// The command on the list as plain text.
fn whole(s: &mut State, verb: Item, list: Val, rest: &[Item]) -> Val {
    let list = match s.values.has_gap(list) && s.is_new(Policy::KeepEmptyItems) == Guard::NEVER {
        true => {
            let items = s.values.items(list);
            s.values.append(Val::EMPTY, &items)
        }
        false => list,
    };
    compute(s, &[&[verb, Item::always(list)], rest].concat(), text::edit_list)
}

/// The items as `list()` sees them.
fn items_of(s: &mut State, list: Val) -> Vec<Item> {
    let mut items = elements(s, list);
    if s.values.has_gap(list) && s.is_new(Policy::KeepEmptyItems) == Guard::NEVER {
        items.retain(|item| item.value != Val::EMPTY);
    }
    items
}

fn edit(s: &mut State, verb: &str, name: Val, arguments: &[Item]) {
    let (old, rest) = (s.read(name), &arguments[2..]);
    let word = |s: &State, item: &Item| s.text_of(item.value);
    let new = match (verb, rest) {
        ("TRANSFORM", [action @ .., keyword, output])
            if &*word(s, keyword) == "OUTPUT_VARIABLE" =>
        {
            let answer = whole(s, arguments[0], old, action);
            return s.assign_named(output.value, answer);
        }
        ("POP_FRONT" | "POP_BACK", [_, ..]) => pop(s, verb, old, rest),
        ("PREPEND", []) => return,
        ("PREPEND", _) => {
            let items = [rest, &elements(s, old)].concat();
            s.values.append(Val::UNSET, &items)
        }
        ("REMOVE_ITEM", _) => remove(s, old, rest),
        ("REMOVE_DUPLICATES", []) => without_duplicates(s, old),
        ("FILTER", [mode, kind, source])
            if matches!(&*word(s, mode), "INCLUDE" | "EXCLUDE") && &*word(s, kind) == "REGEX" =>
        {
            filter(s, old, &*word(s, mode) == "INCLUDE", *source)
        }
        ("SORT" | "REVERSE", []) if !s.values.is_plain(old) => {
            reorder(s, verb, old).unwrap_or_else(|| whole(s, arguments[0], old, rest))
        }
        (
            "INSERT" | "REMOVE_AT" | "REMOVE_DUPLICATES" | "POP_FRONT" | "POP_BACK" | "REVERSE"
            | "SORT" | "TRANSFORM" | "FILTER",
            _,
        ) => {
            // A function that it calls on each item may set anything that it is given.
            if rest.iter().any(|item| &*word(s, item) == "OUTPUT_VARIABLE") {
                unmodelled(s, rest);
            }
            whole(s, arguments[0], old, rest)
        }
        _ => return unrecognised(s, arguments),
    };
    let keeps_unset = !matches!(verb, "PREPEND" | "INSERT" | "TRANSFORM");
    let defined = if keeps_unset { s.is_defined(old) } else { Guard::ALWAYS };
    if new != old {
        s.under(defined, |s| s.assign(name, new));
    }
}

fn query(s: &mut State, (verb, keyword): (&str, Item), list: Val, inputs: &[Item]) -> Val {
    let index = |s: &State| s.values.as_str(inputs[0].value)?.parse::<usize>().ok();
    match (verb, inputs) {
        ("LENGTH", _) => {
            let items = items_of(s, list);
            match items.iter().find(|item| s.values.may_be_several(item.value)) {
                Some(unknown) => s.values.made_from(&[unknown.value]),
                None => s.values.count(items.iter().map(|item| item.when).collect()),
            }
        }
        ("FIND", [sought]) => position(s, list, sought.value),
        ("GET", _) => {
            let (defined, missing) = (s.is_defined(list), s.values.text("NOTFOUND"));
            let mut answer = missing;
            s.under(defined, |s| {
                answer = match index(s).filter(|&n| inputs.len() == 1 && n < LONGEST_COMPARED) {
                    Some(index) if !s.values.is_plain(list) => item_at(s, list, index),
                    _ => None,
                }
                .unwrap_or_else(|| whole(s, keyword, list, inputs));
            });
            s.values.choice(defined, answer, missing)
        }
        _ => whole(s, keyword, list, inputs),
    }
}

/// `None` where only the list's text can tell.
fn item_at(s: &mut State, list: Val, index: usize) -> Option<Val> {
    let items = items_of(s, list);
    if items.iter().any(|item| s.values.may_be_several(item.value)) {
        return None;
    }
    let item = s.values.leading(&items, index + 1).pop()?;
    let is_there = s.is_defined(item);
    s.under(!is_there, |s| s.reject_arguments(&[Item::always(list)], "an index is out of range"));
    Some(item)
}

fn position(s: &mut State, list: Val, sought: Val) -> Val {
    let items = items_of(s, list);
    s.values.note_lookup(sought, &items);
    let missing = s.values.text("-1");
    if items.iter().any(|item| item.when != Guard::ALWAYS || s.values.may_be_several(item.value)) {
        // Projects most often compare the result with -1.
        let (found, index) =
            (contains(s, list, sought), s.values.opaque_index(list, sought, items.len()));
        return s.values.choice(found, index, missing);
    }
    let equal: Vec<Guard> = items.iter().map(|item| s.values.equal(sought, item.value)).collect();
    let matches = equal.into_iter().enumerate().rev().filter(|&(_, equal)| equal != Guard::NEVER);
    matches.fold(missing, |later, (index, equal)| {
        let index = s.values.text(&index.to_string());
        s.values.choice(equal, index, later)
    })
}

/// `None` if the order depends on what an item is. An unknown one goes first, as the order of such
/// a list hardly ever decides a condition.
fn reorder(s: &mut State, verb: &str, list: Val) -> Option<Val> {
    let mut items = Vec::new();
    for item in items_of(s, list) {
        for case in s.values.followed_cases(item.value)?.iter() {
            items.push(Item { when: s.and(item.when, case.when), ..*case });
        }
    }
    match verb {
        "SORT" => items.sort_by_key(|item| s.values.as_text(item.value)),
        _ => items.reverse(),
    }
    Some(s.values.append(Val::EMPTY, &items))
}

fn pop(s: &mut State, verb: &str, list: Val, outputs: &[Item]) -> Val {
    let mut items = items_of(s, list);
    if let Some(unknown) = items.iter().find(|item| s.values.may_be_several(item.value)) {
        for output in outputs {
            s.assign_unknown(output.value, s.values.why_unknown(unknown.value));
        }
        return s.values.made_from(&[unknown.value]);
    }
    let from_back = verb == "POP_BACK";
    if from_back {
        items.reverse();
    }
    for (index, value) in s.values.leading(&items, outputs.len()).into_iter().enumerate() {
        s.assign_output(outputs, index, value);
    }
    let mut rest = s.values.skip(&items, outputs.len());
    if from_back {
        rest.reverse();
    }
    s.values.append(Val::EMPTY, &rest)
}

/// The list without each item where `goes` holds for it.
fn without(s: &mut State, list: Val, mut goes: impl FnMut(&mut State, Item) -> Guard) -> Val {
    let before = items_of(s, list);
    let mut items = before.clone();
    for item in &mut items {
        let goes = goes(s, *item);
        item.when = s.and(item.when, !goes);
    }
    if items == before { list } else { s.values.append(Val::EMPTY, &items) }
}

fn without_duplicates(s: &mut State, list: Val) -> Val {
    // Most texts come once, so where they have come is worked out only when they come again.
    let mut met: FxHashMap<Val, (Guard, [Guard; 2])> = FxHashMap::default();
    without(s, list, |s, item| {
        let mut repeats = Guard::NEVER;
        for case in s.values.cases(item.value).iter() {
            let (earlier, last) =
                met.entry(case.value).or_insert((Guard::NEVER, [Guard::NEVER; 2]));
            let [a, b] = std::mem::replace(last, [item.when, case.when]);
            let last = s.and(a, b);
            *earlier = s.or(*earlier, last);
            let here = s.and(*earlier, case.when);
            repeats = s.or(repeats, here);
        }
        repeats
    })
}

fn remove(s: &mut State, list: Val, arguments: &[Item]) -> Val {
    let mut given = Vec::new();
    arguments.iter().for_each(|&item| match item.value {
        Val::EMPTY => given.push(item),
        _ => s.values.extend_with_items(&mut given, item),
    });
    let (texts, open): (Vec<Item>, Vec<Item>) =
        given.iter().partition(|item| s.values.as_str(item.value).is_some());
    let mut gone: FxHashMap<Val, Guard> = FxHashMap::default();
    for item in texts {
        let when = gone.entry(item.value).or_insert(Guard::NEVER);
        *when = s.or(*when, item.when);
    }
    without(s, list, |s, item| {
        let is_text = s.values.as_str(item.value).is_some();
        let others = if is_text || given.len() > LONGEST_COMPARED { &open } else { &given };
        let equal = s.values.where_any(others, |values, other| values.equal(item.value, other));
        s.or(equal, gone.get(&item.value).copied().unwrap_or(Guard::NEVER))
    })
}

fn filter(s: &mut State, list: Val, includes: bool, source: Item) -> Val {
    s.map_cases(&[source], |s, words, values| {
        let pattern = words.first().filter(|word| **word != arguments::UNKNOWN);
        match pattern.map(|source| s.patterns.compile(source).cloned()) {
            Some(Ok(pattern)) => {
                let test = Test::Matches(pattern);
                without(s, list, |s, item| {
                    let matches = s.values.holds(item.value, &test);
                    if includes { !matches } else { matches }
                })
            }
            Some(Err(why)) => super::no_result(s, &[source], &why),
            None => s.values.made_from(values),
        }
    })
}
