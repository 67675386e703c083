//! The commands that work on variables and the cache alone. Each is a function of the state and
//! its arguments.

pub mod condition;
pub mod entries;
pub mod keywords;
pub mod lists;
pub mod message;
pub mod policy;
pub mod set;
pub mod signatures;
pub mod strings;
pub mod template;

use super::data::policies::Policy;
use super::data::{commands, names};
use super::logic::{Guard, Unknown};
use super::state::arguments::UNKNOWN;
use super::state::{Context, State};
use super::symbolic::{Item, Val};
use super::text::{Computed, NoResult, Patterns};
use crate::model::Certainty;

/// The result of a pure command, over all cases of its arguments.
pub fn compute(
    s: &mut State,
    arguments: &[Item],
    command: impl Fn(&[&str], &mut Patterns) -> Computed,
) -> Val {
    s.patterns.anchors_once = s.is_new(Policy::AnchorMatchesOnce) != Guard::NEVER;
    s.patterns.allows_empty_matches = s.policies.cmake() >= (4, 1);
    s.map_cases(arguments, |s, texts, values| {
        let is_known = !texts.contains(&UNKNOWN);
        let value = match is_known.then(|| command(texts, &mut s.patterns)) {
            Some(Ok(text)) => s.values.text(&text),
            Some(Err(why)) => no_result(s, arguments, &why),
            None => s.values.made_from(values),
        };
        if let Some(groups) = s.patterns.captured.take() {
            strings::capture(s, &groups);
        } else if texts.first() == Some(&"REGEX") {
            strings::capture_unknown(s, values);
        }
        value
    })
}

/// Notes what it means that the current command has no result, and gives the value in its place.
pub fn no_result(s: &mut State, arguments: &[Item], why: &NoResult) -> Val {
    match why {
        NoResult::Invalid(why) => s.reject_arguments(arguments, why),
        NoResult::Unrecognised => perhaps_refused(s, arguments),
        NoResult::Unknown => {}
    }
    let what = format!("the result of {}()", s.stack.site.command.name);
    s.values.opaque(Unknown { volatile: s.path != Guard::ALWAYS, ..Unknown::lost(what) })
}

/// A form that is not modelled is most likely an error, unless this CMake is known to have it.
fn perhaps_refused(s: &mut State, arguments: &[Item]) {
    let words = arguments.iter().filter_map(|item| s.values.as_str(item.value));
    let is_later = |since| since > (0, 0) && since <= s.policies.cmake();
    if words.map(commands::since).any(is_later) || !s.policies.knows_cmake() {
        s.skip(format!("a form of {}() that cmtui does not know", s.stack.site.command.name));
    } else {
        let (name, location) = (&s.stack.site.command.name, s.stack.location());
        let message = format!("{name}() at {location} has arguments that CMake may refuse");
        s.error(Guard::ALWAYS, Certainty::Possible, message);
    }
}

/// A subcommand that is not modelled may set any variable that it is given the name of.
pub fn unrecognised(s: &mut State, arguments: &[Item]) {
    perhaps_refused(s, arguments);
    unmodelled(s, arguments.get(1..).unwrap_or_default());
}

/// Makes unknown each variable that an argument names.
pub fn unmodelled(s: &mut State, arguments: &[Item]) {
    let unknown = Unknown::volatile(format!("what {}() does", s.stack.site.command.name));
    for argument in arguments {
        s.each_text(argument.value, |s, name| {
            if s.values.as_str(name).is_some_and(names::is_identifier) {
                let (is_set, value) =
                    (s.unknown(unknown.clone()), s.values.opaque(unknown.clone()));
                s.under(is_set, |s| s.assign(name, value));
            }
        });
    }
}

/// For a command that sets the variable which its first argument names, to what is not modelled.
pub fn unknown_first(s: &mut State, arguments: &[Item]) {
    let unknown = Unknown::lost(format!("the result of {}()", s.stack.site.command.name));
    arguments.first().into_iter().for_each(|name| s.assign_unknown(name.value, unknown.clone()));
}

pub fn unknown_last(s: &mut State, arguments: &[Item]) {
    unknown_first(s, &arguments[arguments.len().saturating_sub(1)..]);
}

/// Runs `action` with the text of the first argument, a subcommand, and all the arguments.
pub fn by_subcommand(
    s: &mut State,
    arguments: &[Item],
    mut action: impl FnMut(&mut State, &str, &[Item]),
) {
    let Some(first) = arguments.first() else {
        return s.reject_arguments(arguments, "it has no arguments");
    };
    if let Some(verb) = s.values.as_text(first.value) {
        return action(s, &verb, arguments);
    }
    s.each_case(&[*first], |s, words, values| match (words, values) {
        ([verb], &[value]) if *verb != UNKNOWN => {
            action(s, verb, &[&[Item::always(value)], &arguments[1..]].concat())
        }
        _ => unmodelled(s, &arguments[1..]),
    });
}

/// Notes that the command fails where it has fewer than `least` arguments, or more than `most`.
/// False if it always does.
pub fn expect_count(s: &mut State, arguments: &[Item], least: usize, most: usize) -> bool {
    let sure = arguments.iter().filter(|item| item.when == Guard::ALWAYS).count();
    if sure >= least && arguments.len() <= most {
        return true;
    }
    // Text that is not known may be a list, or nothing.
    let is_unknown = |s: &mut State, item: &Item| !s.values.is_settled(item.value);
    let is_unquoted = s.stack.site.command.words.iter().any(|word| word.may_split());
    let mut has = |count: usize| match count.checked_sub(1) {
        Some(skipped) if count <= arguments.len() => {
            let rest = s.values.skip(arguments, skipped);
            s.any(rest.iter().map(|item| item.when))
        }
        Some(_) => Guard::NEVER,
        None => Guard::ALWAYS,
    };
    let (enough, too_many) = (has(least), has(most.saturating_add(1)));
    let is_vague = is_unquoted
        && arguments.iter().any(|item| item.when == Guard::ALWAYS && is_unknown(s, item));
    let wrong = s.or(!enough, too_many);
    if !is_vague {
        s.under(wrong, |s| s.reject_arguments(arguments, "it has the wrong number of arguments"));
    }
    wrong != Guard::ALWAYS
}
