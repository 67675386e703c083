//! Commands that compute text: `string()`, `math()` and those for paths.

use super::{by_subcommand, compute, entries, expect_count, template, unmodelled, unrecognised};
use crate::discover::data::commands;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::arguments::{self, UNKNOWN};
use crate::discover::state::{Context, State};
use crate::discover::symbolic::{Few, Item, Val};
use crate::discover::text::{self, NoResult, path};
use crate::model::{Case, ValueType};

pub fn joined(s: &mut State, arguments: &[Item]) -> Val {
    let parts: Vec<Val> =
        arguments.iter().map(|item| s.values.choice(item.when, item.value, Val::EMPTY)).collect();
    s.values.concat(&parts)
}

pub fn string(s: &mut State, arguments: &[Item]) {
    by_subcommand(s, arguments, |s, verb, arguments| match verb {
        "APPEND" | "PREPEND" | "CONCAT" => concatenate(s, verb, arguments),
        _ => {
            let last = if verb == "REGEX" { 5 } else { 4 };
            let named = if matches!(verb, "REPLACE" | "REGEX" | "JOIN") { last } else { 6 };
            arguments::by_position(s, arguments, named, transform);
        }
    });
}

fn concatenate(s: &mut State, verb: &str, arguments: &[Item]) {
    if !expect_count(s, arguments, 2, usize::MAX) || arguments.len() == 2 && verb != "CONCAT" {
        return;
    }
    let (name, more) = (arguments[1].value, joined(s, &arguments[2..]));
    let old = if verb == "CONCAT" { Val::UNSET } else { s.read_named(name, State::read) };
    let value = s.values.concat(&if verb == "PREPEND" { [more, old] } else { [old, more] });
    s.assign_named(name, value);
}

fn transform(s: &mut State, arguments: &[Item]) {
    let outline = arguments::outline(s, arguments);
    let words: Few<&str> = outline.iter().map(|word| &**word).collect();
    let Some(output) = text::string_output(&words) else {
        return match words[..] {
            ["REGEX"] => s.reject_arguments(arguments, "it has the wrong number of arguments"),
            _ => unrecognised(s, arguments),
        };
    };
    let value = match words[..] {
        [verb @ ("TOUPPER" | "TOLOWER"), _, _, ..] => {
            let case = if verb == "TOUPPER" { Case::Upper } else { Case::Lower };
            s.values.cased(case, arguments[1].value)
        }
        ["COMPARE", operator @ ("EQUAL" | "NOTEQUAL"), _, _, _] => {
            let equal = s.values.equal(arguments[2].value, arguments[3].value);
            s.values.flag(if operator == "EQUAL" { equal } else { !equal }, ["1", "0"])
        }
        ["CONFIGURE", _, _, ref flags @ ..] => {
            s.map_cases(&arguments[1..2], |s, words, values| match words {
                [text] if *text != UNKNOWN => template::configure(s, text, flags),
                _ => s.values.made_from(values),
            })
        }
        _ => compute(s, arguments, text::string),
    };
    s.assign_output(arguments, output, value);
    if let ["JSON", _, "ERROR_VARIABLE", _, ..] = words[..] {
        s.assign_unknown(arguments[3].value, Unknown::lost("the result of string(JSON)"));
    }
}

/// Sets `CMAKE_MATCH_<n>`.
pub fn capture(s: &mut State, groups: &[String]) {
    set_captures(s, |s, group| match group {
        Some(index) => s.values.text(groups.get(index).map_or("", String::as_str)),
        None => {
            let count = groups.iter().rposition(|group| !group.is_empty()).unwrap_or(0);
            s.values.text(&count.to_string())
        }
    });
}

pub fn capture_unknown(s: &mut State, arguments: &[Val]) {
    set_captures(s, |s, _| s.values.made_from(arguments));
}

fn set_captures(s: &mut State, value: impl Fn(&mut State, Option<usize>) -> Val) {
    for group in s.switches().captures_read().clone() {
        let value = value(s, group);
        let end = group.map_or("COUNT".into(), |index| index.to_string());
        s.define_as(&format!("CMAKE_MATCH_{end}"), value);
    }
}

pub fn math(s: &mut State, arguments: &[Item]) {
    if let [verb, name] = arguments
        && let Some(verb @ ("INCREMENT" | "DECREMENT")) = s.values.as_text(verb.value).as_deref()
        && s.policies.cmake() >= commands::since(verb)
    {
        let old = Item::always(s.read_named(name.value, State::read));
        let new = compute(s, &[old], |words, _| {
            let old: i64 =
                words[0].parse().map_err(|_| NoResult::Invalid("its variable holds no number"))?;
            let new = old.checked_add(if verb == "INCREMENT" { 1 } else { -1 });
            new.map(|new| new.to_string()).ok_or(NoResult::Invalid("its result is out of range"))
        });
        return s.assign_named(name.value, new);
    }
    let value = compute(s, arguments, |words, _| text::math(words));
    s.assign_output(arguments, 1, value);
}

pub fn separate_arguments(s: &mut State, arguments: &[Item]) {
    let Some((name, rest)) = arguments.split_first() else {
        return s.reject_arguments(arguments, "it has no arguments");
    };
    let value = if rest.is_empty() {
        let old = s.read_named(name.value, State::read);
        let new = compute(s, &[Item::always(old)], |words, _| Ok(words[0].replace(' ', ";")));
        let defined = s.is_defined(old);
        s.values.choice(defined, new, Val::UNSET)
    } else {
        compute(s, rest, |words, _| match *words {
            [mode] => text::separate(mode, ""),
            [mode, line] => text::separate(mode, line),
            _ if words.contains(&"PROGRAM") => Err(NoResult::Unknown),
            _ => Err(text::WRONG_COUNT),
        })
    };
    s.assign_named(name.value, value);
}

pub fn filename_component(s: &mut State, arguments: &[Item]) {
    let current = s.stack.directory().source.clone();
    let value = compute(s, arguments, |words, _| path::filename_component(words, &current));
    match arguments {
        [name, .., last] if s.values.as_str(last.value) == Some("CACHE") => {
            s.each_text(name.value, |s, name| {
                entries::set(s, name, value, (ValueType::String, Val::EMPTY), false)
            });
        }
        _ => s.assign_output(arguments, 0, value),
    }
    s.assign_results(arguments, "PROGRAM_ARGS", &Unknown::about("which program is found"));
}

pub fn cmake_path(s: &mut State, arguments: &[Item]) {
    if expect_count(s, arguments, 2, usize::MAX) {
        arguments::by_position(s, arguments, 8, |s, arguments| {
            by_subcommand(s, arguments, edit_path)
        });
    }
}

fn edit_path(s: &mut State, verb: &str, arguments: &[Item]) {
    let [operation, subject, rest @ ..] = arguments else { return };
    let outline = arguments::outline(s, arguments);
    let at = text::path_output(&outline.iter().map(|word| &**word).collect::<Few<_>>());
    let is_input = |&n: &usize| Some(n) != at && *outline[n] != *"OUTPUT_VARIABLE";
    let inputs: Vec<Item> = (2..arguments.len()).filter(is_input).map(|n| arguments[n]).collect();
    let output = at.map(|at| arguments[at]);
    let Some(output) = output.filter(|output| output.value != Val::EMPTY) else {
        return s.reject_arguments(arguments, "it is given no variable for its result");
    };
    let text = match verb {
        "COMPARE" | "CONVERT" => subject.value,
        _ => s.read_named(subject.value, State::read),
    };
    if !matches!(verb, "SET" | "APPEND") {
        let defined = s.is_defined(text);
        let is_sure = if text == Val::UNSET { Guard::ALWAYS } else { !defined };
        s.under(is_sure, |s| {
            s.reject_arguments(&[Item::always(text)], "its path is in no variable")
        });
    }
    let current = s.stack.directory().source.clone();
    let is_modelled = std::cell::Cell::new(true);
    let value =
        compute(s, &[&[*operation, Item::always(text)], &inputs[..]].concat(), |words, _| {
            let result = text::cmake_path(words, &current);
            is_modelled.set(is_modelled.get() && result != Err(NoResult::Unrecognised));
            result
        });
    s.assign_named(output.value, value);
    if !is_modelled.get() {
        unmodelled(s, rest);
    }
}
