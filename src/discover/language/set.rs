//! `set()` and `unset()`.

use super::entries;
use crate::discover::logic::Guard;
use crate::discover::state::unread::Storage;
use crate::discover::state::{Context, State, arguments, cache, writes};
use crate::discover::symbolic::{Item, Val};
use crate::model::ValueType;

pub fn set(s: &mut State, arguments: &[Item]) {
    with_closing_words(s, arguments, set_as_spelled);
}

pub fn unset(s: &mut State, arguments: &[Item]) {
    with_closing_words(s, arguments, unset_as_spelled);
}

/// The closing keywords may come from a variable, as in `${force}`, and so may the name.
fn with_closing_words(s: &mut State, arguments: &[Item], command: fn(&mut State, Val, &[Item])) {
    let named = |s: &mut State, arguments: &[Item]| {
        arguments::by_position(s, arguments, 1, |s, arguments| match arguments.split_first() {
            Some((name, rest)) => command(s, name.value, rest),
            None => s.reject_arguments(&[], "it has no arguments"),
        });
    };
    let [head @ .., last] = arguments else { return named(s, arguments) };
    let may_be_keyword = !head.is_empty()
        && s.values.as_str(last.value).is_none_or(|_| last.when != Guard::ALWAYS)
        && s.values.may_have_scope_word(last.value);
    if !may_be_keyword {
        return named(s, arguments);
    }
    s.under(!last.when, |s| named(s, head));
    for case in s.values.exact_cases(last.value).iter() {
        let (when, words) = (s.and(last.when, case.when), s.values.items(case.value));
        s.under(when, |s| named(s, &[head, &words].concat()));
    }
}

/// `NAME`, if the text is `SPACE{NAME}`.
fn inside(s: &mut State, name: Val, space: &str) -> Option<Val> {
    let text = s.values.as_str(name)?.strip_prefix(space)?.strip_prefix('{')?.strip_suffix('}')?;
    let text = text.to_owned();
    Some(s.values.text(&text))
}

fn entry_named(s: &mut State, name: Val) -> Option<Val> {
    inside(s, name, "CACHE").filter(|_| s.policies.cmake() >= (4, 2))
}

fn set_as_spelled(s: &mut State, name: Val, rest: &[Item]) {
    let word = |back: usize| s.values.as_str(rest.iter().nth_back(back)?.value);
    let to_parent = word(0) == Some("PARENT_SCOPE");
    let forces = rest.len() > 3 && word(0) == Some("FORCE");
    let after_cache = 2 + usize::from(forces);
    let cache_at = (word(after_cache) == Some("CACHE")).then(|| rest.len() - 1 - after_cache);
    let is_garbled =
        !to_parent && cache_at.is_none() && (forces || [word(0), word(1)].contains(&Some("CACHE")));
    let (items, cache_words) = rest
        .split_at(cache_at.filter(|_| !to_parent).unwrap_or(rest.len() - usize::from(to_parent)));
    let value = s.values.append(Val::UNSET, items);
    let value = s.values.narrow(value, s.path);
    let storage = match cache_at {
        _ if to_parent => Storage::Parent,
        Some(_) => Storage::Cache,
        None => Storage::Normal,
    };
    s.each_name(name, storage, |s, name| {
        if let Some(variable) = inside(s, name, "ENV") {
            let first = s.values.leading(rest, 1)[0];
            return s.set_environment(variable, first);
        } else if let Some(name) = entry_named(s, name) {
            return set_entry_by_keywords(s, name, rest);
        }
        match cache_words {
            _ if to_parent => writes::assign_to_parent(s, name, value),
            [_, kind, help, ..] => {
                // A type or a help text from an empty variable leaves too few arguments.
                let present = s.and(kind.when, help.when);
                s.under(!present, |s| {
                    s.reject_arguments(rest, "its CACHE lacks a type or a help text")
                });
                s.each_case(&[Item::always(kind.value)], |s, kind, _| {
                    let kind = kind.first().and_then(|kind| ValueType::parse(kind));
                    let kind = kind.unwrap_or(ValueType::String);
                    entries::set(s, name, value, (kind, help.value), forces)
                });
            }
            _ if is_garbled && rest.iter().all(|item| s.values.is_settled(item.value)) => {
                s.reject_arguments(rest, "its CACHE lacks a type or a help text")
            }
            _ => s.assign(name, value),
        }
    });
}

/// `set(CACHE{NAME} ...)`.
fn set_entry_by_keywords(s: &mut State, name: Val, arguments: &[Item]) {
    let Some(at) = arguments::position(s, arguments, "VALUE") else {
        return s.reject_arguments(arguments, "it has no VALUE");
    };
    let (options, value) = (&arguments[..at], s.values.append(Val::EMPTY, &arguments[at + 1..]));
    let after = |keyword| options.get(arguments::position(s, options, keyword)? + 1);
    let kind = after("TYPE").and_then(|kind| ValueType::parse(s.values.as_str(kind.value)?));
    let word = |item: &&Item| s.values.as_str(item.value);
    let help = options.iter().skip_while(|item| word(item) != Some("HELP")).skip(1);
    let help = help.take_while(|item| !matches!(word(item), Some("TYPE" | "FORCE")));
    let help: Vec<Val> = help.map(|item| item.value).collect();
    let help = s.values.concat(&help);
    let earlier = cache::declaration(s, name).map(|declared| declared.kind);
    // An entry that nothing has declared is an internal one.
    let is_there = cache::is_typed(s, name);
    let earlier = earlier.or((s.here(is_there) == Guard::ALWAYS).then_some(ValueType::Internal));
    let kind = kind.or(earlier).unwrap_or(ValueType::String);
    let forces = arguments::has_keyword(s, options, "FORCE");
    s.either_way(forces, |s, forces| entries::set(s, name, value, (kind, help), forces));
}

fn unset_as_spelled(s: &mut State, name: Val, rest: &[Item]) {
    let storage = match rest.iter().map(|item| s.values.as_str(item.value)).collect::<Vec<_>>()[..]
    {
        [] => Storage::Normal,
        [Some("CACHE")] => Storage::Cache,
        [Some("PARENT_SCOPE")] => Storage::Parent,
        _ => return s.reject_arguments(rest, "it takes only CACHE or PARENT_SCOPE after the name"),
    };
    s.each_name(name, storage, |s, name| {
        if let Some(variable) = inside(s, name, "ENV") {
            return s.set_environment(variable, Val::UNSET);
        }
        match (entry_named(s, name), storage) {
            (Some(name), _) => unset_entry(s, name),
            (_, Storage::Cache) => unset_entry(s, name),
            (_, Storage::Parent) => writes::assign_to_parent(s, name, Val::UNSET),
            (_, Storage::Normal) => s.assign(name, Val::UNSET),
        }
    });
}

fn unset_entry(s: &mut State, name: Val) {
    // The walk keeps what a package's unread code has searched for as a normal variable.
    let (value, text) = (s.normal(name), s.text_of(name));
    if s.unread().is_entry_of_search(name, &text) && !s.values.is_settled(value) {
        s.define_as(&text, Val::UNSET);
    }
    cache::force(s, name, Val::UNSET);
}
