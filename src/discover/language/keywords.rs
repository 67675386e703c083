//! `cmake_parse_arguments()`, over arguments that may or may not be there.

use super::{compute, expect_count};
use crate::discover::data::policies::Policy;
use crate::discover::logic::{Guard, Logic};
use crate::discover::state::unread::Storage;
use crate::discover::state::{Context, State, arguments};
use crate::discover::symbolic::{Item, Val};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Takes {
    #[default]
    Nothing,
    One,
    Many,
}

#[derive(Default)]
struct Keyword {
    name: Val,
    takes: Takes,
    seen: Guard,
    /// Where the next value goes to this keyword.
    open: Guard,
    /// Where it has had no value since it was last named.
    waits: Guard,
    /// Where it was named once and given no value.
    lacks: Guard,
    values: Vec<Item>,
}

pub fn parse_arguments(s: &mut State, arguments: &[Item]) {
    let outline = arguments::outline(s, arguments.get(..2).unwrap_or_default());
    let (all, named) = s.stack.arguments.clone();
    let (signature, skipped) = match outline.first().map(|mode| &**mode) {
        Some("PARSE_ARGV") if expect_count(s, arguments, 6, 6) => match outline[1].parse() {
            Ok(_) if s.scopes().depth() == s.scopes().directory_depth() => {
                return s.reject_arguments(arguments, "PARSE_ARGV is for functions only");
            }
            Ok(skipped) => (&arguments[2..], Some(skipped)),
            Err(_) => return s.reject_arguments(arguments, "PARSE_ARGV is given no number"),
        },
        Some("PARSE_ARGV") => return,
        Some("PARSE_ARGN") if s.policies.cmake() >= (4, 4) => {
            if !expect_count(s, arguments, 5, 5) {
                return;
            }
            (&arguments[1..], Some(named))
        }
        _ => (arguments, None),
    };
    if !expect_count(s, signature, 4, usize::MAX) {
        return;
    }
    let mut given = Vec::new();
    match skipped {
        Some(skipped) => given = s.values.skip(&all, all.len().min(skipped)),
        None => {
            signature[4..].iter().for_each(|&list| s.values.extend_with_items(&mut given, list))
        }
    }
    let given = if s.values.freezer.is_on { s.values.freeze_items(&given) } else { given };
    if !s.values.is_settled(signature[0].value) {
        note_unknown_prefix(s, signature[0].value, &signature[1..4]);
    }
    s.each_text(signature[0].value, |s, prefix| {
        let prefix = s.text_of(prefix);
        parse(s, &prefix, &signature[1..4], &given, skipped.is_some());
    });
}

/// Where the prefix is not known, any variable that ends with a keyword may be set.
fn note_unknown_prefix(s: &mut State, prefix: Val, lists: &[Item]) {
    let separator = s.values.text("_");
    for list in lists {
        for keyword in s.values.items(list.value).iter() {
            let name = s.values.concat(&[prefix, separator, keyword.value]);
            s.each_name(name, Storage::Normal, |_, _| {});
        }
    }
}

/// `keeps_lists` is for arguments that are taken as the function got them, and not split again.
fn parse(s: &mut State, prefix: &str, lists: &[Item], given: &[Item], keeps_lists: bool) {
    let mut keywords: Vec<Keyword> = Vec::new();
    for (list, takes) in lists.iter().zip([Takes::Nothing, Takes::One, Takes::Many]) {
        let unseen = |name: &Item| Keyword { name: name.value, takes, ..Keyword::default() };
        keywords.extend(s.values.items(list.value).iter().map(unseen));
    }
    let unparsed = distribute(s, given, &mut keywords);
    let join = |s: &mut State, items: &[Item]| {
        let escape = |item: &Item| Item { value: escaped(s, item.value), ..*item };
        let items: Vec<Item> =
            if keeps_lists { items.iter().map(escape).collect() } else { items.to_vec() };
        s.values.append(Val::UNSET, &items)
    };
    let keeps_empty =
        if keeps_lists { s.is_new(Policy::EmptyValueIsDefined) } else { Guard::NEVER };
    let mut missing = Vec::new();
    for keyword in &keywords {
        let value = match keyword.takes {
            Takes::Nothing => s.values.flag(keyword.seen, ["TRUE", "FALSE"]),
            Takes::One => {
                let is_empty = s.and(keeps_empty, keyword.seen);
                let empty = s.values.choice(is_empty, Val::EMPTY, Val::UNSET);
                keyword.values.iter().fold(empty, |old, new| {
                    let is_filled =
                        if keeps_lists { s.values.is_present(new.value) } else { Guard::ALWAYS };
                    let value = s.values.choice(is_filled, new.value, empty);
                    s.values.choice(new.when, value, old)
                })
            }
            Takes::Many => join(s, &keyword.values),
        };
        missing.push(Item { when: s.or(keyword.lacks, keyword.waits), value: keyword.name });
        let name = s.text_of(keyword.name);
        s.define_as(&format!("{prefix}_{name}"), value);
    }
    let unparsed = join(s, &unparsed);
    s.define_as(&format!("{prefix}_UNPARSED_ARGUMENTS"), unparsed);
    missing.retain(|keyword| keyword.when != Guard::NEVER);
    missing.sort_by_key(|keyword| s.values.as_text(keyword.value));
    let missing = s.values.append(Val::UNSET, &missing);
    s.define_as(&format!("{prefix}_KEYWORDS_MISSING_VALUES"), missing);
}

fn escaped(s: &mut State, value: Val) -> Val {
    match s.values.is_list(value) {
        true => compute(s, &[Item::always(value)], |words, _| Ok(words[0].replace(';', "\\;"))),
        false => value,
    }
}

/// Gives each argument to the keyword before it, and returns those that follow none.
fn distribute(s: &mut State, given: &[Item], keywords: &mut [Keyword]) -> Vec<Item> {
    let mut unparsed = Vec::new();
    for argument in given {
        let cases =
            match !s.values.is_open_list(argument.value) && s.values.is_settled(argument.value) {
                true => s.values.cases(argument.value),
                false => [Item::always(argument.value)].into(),
            };
        let logic = &mut s.values.logic;
        let is = |logic: &mut Logic, keyword: &Keyword| {
            let case = cases.iter().find(|case| case.value == keyword.name);
            case.map_or(Guard::NEVER, |case| logic.and(argument.when, case.when))
        };
        let named: Vec<Guard> = keywords.iter().map(|keyword| is(logic, keyword)).collect();
        let is_keyword = logic.any(named.iter().copied().filter(|&when| when != Guard::NEVER));
        let is_value = logic.and(argument.when, !is_keyword);
        let mut unclaimed = is_value;
        for (keyword, named) in keywords.iter_mut().zip(named) {
            if keyword.open == Guard::NEVER && named == Guard::NEVER {
                continue;
            }
            let claimed = logic.and(keyword.open, is_value);
            if claimed != Guard::NEVER {
                keyword.values.push(Item { when: claimed, ..*argument });
                unclaimed = logic.and(unclaimed, !claimed);
            }
            let cut_off = logic.and(keyword.waits, is_keyword);
            keyword.lacks = logic.or(keyword.lacks, cut_off);
            keyword.waits = logic.and(keyword.waits, !argument.when);
            let closed = if keyword.takes == Takes::One { argument.when } else { is_keyword };
            keyword.open = logic.and(keyword.open, !closed);
            keyword.seen = logic.or(keyword.seen, named);
            if keyword.takes != Takes::Nothing {
                keyword.open = logic.or(keyword.open, named);
                keyword.waits = logic.or(keyword.waits, named);
            }
        }
        unparsed.push(Item { when: unclaimed, ..*argument });
    }
    unparsed
}
