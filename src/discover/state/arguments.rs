//! From a command's words to its arguments, and from arguments that depend on options to cases.

use std::rc::Rc;

use smallvec::smallvec;

use super::{Context, Reader, State};
use crate::discover::budget::freeze;
use crate::discover::data::policies::Policy;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::symbolic::{Cases, Combinations, Few, Item, Val, Values};
use crate::discover::syntax::{Piece, Quoting, Space, Word, pieces_of};
use crate::discover::text;

/// Stands for an argument whose text is not known. No keyword and no path has it.
pub const UNKNOWN: &str = "\0";

/// The text of a word. Only an unquoted reference can give an unset value.
pub fn evaluate(s: &mut State, word: &Word) -> Val {
    let value = match word.pieces.as_deref() {
        None => s.values.text(&word.text),
        Some([only]) if word.quoting == Quoting::Unquoted => piece(s, only),
        Some(parts) => pieces(s, parts),
    };
    let value = if word.has_at_reference { with_at_references(s, word, value) } else { value };
    super::uses::source(s, value)
}

/// Before CMake 3.1, `@NAME@` was a reference in any argument.
fn with_at_references(s: &mut State, word: &Word, value: Val) -> Val {
    let is_new = s.is_new(Policy::NoAtReferences);
    if is_new == Guard::ALWAYS {
        return value;
    }
    let old = pieces_of(&text::at_references_spelled_out(&word.text));
    let old = old.map_or(value, |old| pieces(s, &old));
    s.values.choice(is_new, value, old)
}

pub fn pieces(s: &mut State, pieces: &[Piece]) -> Val {
    let parts: Few<Val> = pieces.iter().map(|one| piece(s, one)).collect();
    let joined = s.values.concat(&parts);
    s.values.narrow(joined, s.path)
}

fn piece<'a>(s: &mut State<'a>, piece: &Piece) -> Val {
    let (space, name) = match piece {
        Piece::Text(text) => return s.values.text(text),
        Piece::Reference(space, name) => (*space, &name[..]),
    };
    if let (Space::Variables, [Piece::Text(name)]) = (space, name) {
        if let Some(value) = s.stack.macro_argument(name) {
            return evaluate_again(s, value);
        } else if name == "CMAKE_CURRENT_LIST_LINE" {
            return s.values.text(&s.stack.site.command.line.to_string());
        }
    }
    let name = pieces(s, name);
    let read: Reader<'a> = match space {
        Space::Variables => State::read,
        Space::Environment => State::read_open_environment,
        Space::Cache => State::read_open_cache,
    };
    s.read_named(name, read)
}

/// A macro's arguments are pasted into its text, so their escapes and references count anew.
fn evaluate_again(s: &mut State, value: Val) -> Val {
    let is_code = |text: &&str| text.contains(['\\', '$']);
    let Some(text) = s.values.as_str(value).filter(is_code) else { return s.here_value(value) };
    let Some(parts) = pieces_of(text) else { return value };
    let bindings = s.stack.frame.bindings.take();
    let value = pieces(s, &parts);
    s.stack.frame.bindings = bindings;
    value
}

pub fn of(s: &mut State, words: &[Word]) -> Vec<Item> {
    with_whole_lists(s, words, usize::MAX)
}

/// For a command that only joins its arguments again, from the word at `first` on: a list that
/// depends on options stays one argument, which saves working out its items.
pub fn with_whole_lists(s: &mut State, words: &[Word], first: usize) -> Vec<Item> {
    let mut arguments = Vec::with_capacity(words.len());
    for (index, word) in words.iter().enumerate() {
        match evaluate(s, word) {
            list if index >= first && s.values.is_open_list(list) && !s.values.has_gap(list) => {
                arguments.push(Item::always(list))
            }
            value => split(s, word, value, &mut arguments),
        }
    }
    arguments
}

/// Adds the arguments that a word with this value makes.
pub fn split(s: &mut State, word: &Word, value: Val, arguments: &mut Vec<Item>) {
    if word.quoting != Quoting::Unquoted || s.values.is_one_item(value) {
        return arguments.push(Item::always(value));
    }
    let items = s.values.items(value);
    match items.iter().any(|item| s.values.is_given_as_list(item.value)) {
        true => {
            let items = s.values.spread(&items);
            keep_feasible(s, &items, arguments);
        }
        false => keep_feasible(s, &items, arguments),
    }
}

pub fn keep_feasible(s: &mut State, items: &[Item], kept: &mut Vec<Item>) {
    for &item in items {
        let when = s.here(item.when);
        kept.extend((when != Guard::NEVER).then_some(Item { when, ..item }));
    }
}

/// The ways in which the arguments can be there or not on this path, unless they are many.
/// An absent one is unset.
pub fn shapes(s: &mut State, arguments: &[Item]) -> Option<Combinations> {
    let text = |item: &Item| if item.value == Val::UNSET { Val::EMPTY } else { item.value };
    if arguments.iter().all(|item| item.when == Guard::ALWAYS) {
        return Some(smallvec![(Guard::ALWAYS, arguments.iter().map(text).collect())]);
    }
    [false, true].into_iter().find_map(|freezes| {
        let mut parts = Vec::new();
        for argument in arguments {
            let when = if freezes { s.values.freeze_guard(argument.when) } else { argument.when };
            parts.push(with_absence(vec![Item { when, value: text(argument) }], when));
        }
        s.values.combine(s.path, &parts)
    })
}

/// The cases of the arguments on this path, with each one as plain text or an opaque value.
pub fn cases(s: &mut State, arguments: &[Item]) -> Combinations {
    let is_text = |s: &State, item: &Item| {
        item.when == Guard::ALWAYS && s.values.as_str(item.value).is_some()
    };
    if arguments.iter().all(|item| is_text(s, item)) {
        return smallvec![(Guard::ALWAYS, arguments.iter().map(|item| item.value).collect())];
    }
    let cases = combined(s, arguments).or_else(|| {
        let frozen = s.values.freeze_items(arguments);
        combined(s, &frozen)
    });
    let mut cases = cases.unwrap_or_else(|| {
        let lost = s.values.opaque(Unknown::intricate());
        let values = arguments.iter().map(|item| if is_text(s, item) { item.value } else { lost });
        smallvec![(Guard::ALWAYS, values.collect())]
    });
    cases.iter_mut().for_each(|(_, values)| values.retain(|&mut value| value != Val::UNSET));
    cases
}

fn combined(s: &mut State, arguments: &[Item]) -> Option<Combinations> {
    let mut parts = Few::new();
    for argument in arguments {
        let cases = s.values.concrete(argument.value);
        let cases =
            cases.iter().map(|case| Item { when: s.and(case.when, argument.when), ..*case });
        parts.push(with_absence(cases.collect(), argument.when));
    }
    s.values.combine(s.path, &parts)
}

fn with_absence(mut cases: Vec<Item>, present: Guard) -> Cases {
    cases.push(Item { when: !present, value: Val::UNSET });
    cases.retain(|case| case.when != Guard::NEVER);
    cases.into()
}

pub fn texts(values: &Values, of: impl Iterator<Item = Val>) -> Few<Rc<str>> {
    of.map(|value| values.as_text(value).unwrap_or_else(|| UNKNOWN.into())).collect()
}

/// The text of each argument that is the same everywhere, and [`UNKNOWN`] for the others.
pub fn outline(s: &State, arguments: &[Item]) -> Few<Rc<str>> {
    texts(&s.values, arguments.iter().map(|item| item.value))
}

pub fn position(s: &State, arguments: &[Item], keyword: &str) -> Option<usize> {
    arguments.iter().position(|item| s.values.as_str(item.value) == Some(keyword))
}

/// The argument that follows the keyword.
pub fn after<'i>(s: &State, arguments: &'i [Item], keyword: &str) -> Option<&'i Item> {
    arguments.get(position(s, arguments, keyword)? + 1)
}

/// Where one of the arguments is this keyword. Text that is not known is taken to be none.
pub fn has_keyword(s: &mut State, arguments: &[Item], keyword: &str) -> Guard {
    let (keyword, mut has) = (s.values.text(keyword), Guard::NEVER);
    for argument in arguments.iter() {
        let is = match s.values.as_str(argument.value) {
            Some(_) => (argument.value == keyword).into(),
            None => {
                let cases = s.values.cases(argument.value);
                cases.iter().find(|case| case.value == keyword).map_or(Guard::NEVER, |c| c.when)
            }
        };
        let is = s.and(is, argument.when);
        has = s.or(has, is);
    }
    has
}

/// Runs `action` for each way in which the first `count` arguments can be there or not, so that
/// it can go by their positions.
pub fn by_position<'a, C: Context<'a>>(
    this: &mut C,
    arguments: &[Item],
    count: usize,
    mut action: impl FnMut(&mut C, &[Item]),
) {
    let open = arguments.iter().take(count).position(|item| item.when != Guard::ALWAYS);
    let Some(at) = open else { return action(this, arguments) };
    let mut pending = vec![(Guard::ALWAYS, arguments.to_vec(), at)];
    let mut splits = 0;
    while let Some((when, mut arguments, from)) = pending.pop() {
        let s = this.state();
        let open = (from..count.min(arguments.len())).find(|&n| arguments[n].when != Guard::ALWAYS);
        let Some(at) = open.filter(|_| splits < 4 * freeze::OPTIONAL_ITEMS) else {
            this.under(when, |this| action(this, &arguments));
            continue;
        };
        splits += 1;
        let present = std::mem::replace(&mut arguments[at].when, Guard::ALWAYS);
        let present =
            if splits > freeze::OPTIONAL_ITEMS { s.values.freeze_guard(present) } else { present };
        let without = [&arguments[..at], &arguments[at + 1..]].concat();
        for (side, arguments) in [(!present, without), (present, arguments)] {
            let when = s.and(when, side);
            if s.and(when, s.path) != Guard::NEVER {
                pending.push((when, arguments, at));
            }
        }
    }
}
