//! `foreach()` and `while()`.

use std::rc::Rc;

use smallvec::smallvec;

use super::not_run::{self, Outline};
use super::{Walk, control};
use crate::discover::budget::{freeze, skip};
use crate::discover::data::policies::Policy;
use crate::discover::language::lists;
use crate::discover::logic::Guard;
use crate::discover::state::spending::{self, IdleLoop};
use crate::discover::state::{Context, State, arguments, cache, uses};
use crate::discover::symbolic::{Few, Item, Val};
use crate::discover::syntax::Clause;

enum Round {
    /// The body runs where this holds.
    Where(Guard),
    /// It would run there once or more, on text that is not known, and tell nothing.
    NotRun(Guard),
    Done,
    /// More rounds would show nothing new, so what they would do is unknown.
    Skipped,
}

/// Runs the rounds of a loop. `next` prepares each, from these items if it has any.
fn rounds(w: &mut Walk, clause: &Clause, items: &[Item], mut next: impl FnMut(&mut Walk) -> Round) {
    let skip_rest = |w: &mut Walk| {
        let items = w.values.append(Val::UNSET, items);
        uses::source(w, items);
        not_run::body(w, &clause.body);
    };
    w.within_budget(|w| {
        let (outer, broken) = (w.path, w.exits.broken.replace(Guard::NEVER));
        let returned = std::mem::replace(&mut w.exits.returned, Guard::NEVER);
        let mut cost = IdleLoop::new(w);
        let (mut alive, mut round) = (outer, 0);
        loop {
            (w.path, w.stack.site.command) = (alive, clause.head.clone());
            let when = match (alive != Guard::NEVER && w.may_go_on()).then(|| next(w)) {
                Some(Round::Where(_)) if round == skip::ROUNDS_OF_A_LOOP => {
                    w.skip(format_args!(
                        "the rest of a loop: the budget of {round} rounds is spent"
                    ));
                    break skip_rest(w);
                }
                Some(Round::Where(when)) => w.values.in_force(when),
                Some(Round::NotRun(when)) => {
                    w.under(when, |w| not_run::body(w, &clause.body));
                    continue;
                }
                Some(Round::Skipped) => break skip_rest(w),
                Some(Round::Done) | None => break,
            };
            // A loop that surely runs is not skipped if that could lose a rule.
            if cost.is_too_costly(w)
                && ([outer, when].iter().any(|&guard| w.values.logic.has_open_unknown(guard))
                    || Outline::of(w, &clause.body).is_harmless())
            {
                break skip_rest(w);
            }
            w.path = w.and(alive, when);
            control::run(w, &clause.body);
            let left = [w.exits.broken.unwrap_or(Guard::NEVER), w.exits.returned];
            alive = w.all([outer, !left[0], !left[1]]);
            round += 1;
        }
        w.path = w.state.and(outer, !w.exits.returned);
        (w.exits.returned, w.exits.broken) = (w.state.or(returned, w.exits.returned), broken);
    });
}

pub fn repeat(w: &mut Walk, clause: &Clause) {
    let (mut open_rounds, mut unknown_rounds) = (0, 0);
    rounds(w, clause, &[], |w| {
        let (holds, _) = control::test(w, &clause.head.words);
        let path = w.path;
        let (goes_on, ends) = (w.and(path, holds), w.and(path, !holds));
        w.exits.broken = w.exits.broken.map(|broken| w.state.or(broken, ends));
        if goes_on == Guard::NEVER {
            return Round::Done;
        } else if ends != Guard::NEVER {
            open_rounds += 1;
            unknown_rounds += usize::from(!w.values.logic.unknowns_of(holds).is_empty());
        }
        w.values.freezer.is_on |= open_rounds > freeze::ROUNDS;
        if unknown_rounds > skip::UNKNOWN_ROUNDS {
            w.path = goes_on;
            return Round::Skipped;
        }
        Round::Where(holds)
    });
}

pub fn foreach(w: &mut Walk, clause: &Clause) {
    let arguments = arguments::of(w, &clause.head.words);
    let Some(columns) = columns(w, &arguments) else {
        return w.reject_arguments(&arguments, "its arguments are not valid");
    };
    let names: Vec<Val> = columns.iter().map(|(name, _)| w.values.text(name)).collect();
    let earlier: Vec<Val> = names.iter().map(|&name| w.normal(name)).collect();
    let mut round = 0..columns.iter().map(|(_, items)| items.len()).max().unwrap_or(0);
    let (entered, mut only_moves) = (w.path, None);
    let all: Vec<Item> = columns.iter().flat_map(|(_, items)| items).copied().collect();
    let (mut last_path, mut unknown_rounds) = (entered, 0);
    rounds(w, clause, &all, |w| {
        // A loop that never reads its variable is a `while` with a limit on its rounds.
        let has_narrowed = std::mem::replace(&mut last_path, w.path) != w.path;
        if has_narrowed
            && !round.is_empty()
            && w.values.logic.has_open_unknown(w.path)
            && !names.iter().any(|name| Outline::of(w, &clause.body).names.contains(name))
        {
            unknown_rounds += 1;
            if unknown_rounds >= skip::UNKNOWN_ROUNDS {
                return Round::Skipped;
            }
        }
        if let [name] = names[..]
            && all.get(round.start).is_some_and(|item| w.values.is_unknown(item.value))
            && *only_moves.get_or_insert_with(|| Outline::of(w, &clause.body).only_moves_variables)
            && !spending::may_run_unknown_round(w)
        {
            let rest = &all[round.start..];
            let count = rest.iter().take_while(|item| w.values.is_unknown(item.value)).count();
            round.start += count;
            let unknown = w.values.append(Val::UNSET, &rest[..count]);
            w.overwrite(name, unknown);
            let any = w.any(rest[..count].iter().map(|item| item.when));
            return Round::NotRun(w.values.logic.compact(any));
        }
        let Some(round) = round.next() else { return Round::Done };
        let mut when = Guard::NEVER;
        for (&name, (_, items)) in names.iter().zip(&columns) {
            let item =
                items.get(round).copied().unwrap_or(Item { when: Guard::NEVER, value: Val::UNSET });
            w.overwrite(name, item.value);
            when = w.or(when, item.when);
        }
        Round::Where(when)
    });
    // Before CMake 3.21, a loop left its variable defined.
    let (s, number) = (&mut w.state, Policy::LoopVariableIsLocal as u32);
    let is_local = s.policies.is(&mut s.values.logic, number, Some(true));
    let is_left = w.and(entered, !is_local);
    for (name, earlier) in names.into_iter().zip(earlier) {
        let mut value = earlier;
        if earlier == Val::UNSET && is_left != Guard::NEVER {
            let cached = cache::lookup(w, name).unwrap_or(Val::UNSET);
            let left = w.values.or_else(cached, Val::EMPTY);
            value = w.values.choice(is_left, left, Val::UNSET);
        }
        w.overwrite(name, value);
    }
}

/// Each variable of the loop, with its items. `None` for arguments that CMake refuses.
fn columns(s: &mut State, arguments: &[Item]) -> Option<Vec<(Rc<str>, Vec<Item>)>> {
    let at = arguments::position(s, arguments, "IN");
    let outline = arguments::outline(s, &arguments[..arguments.len().min(at.unwrap_or(0) + 2)]);
    let first = outline.first()?.clone();
    let second = at.and_then(|at| outline.get(at + 1)).map(|word| &**word);
    let items = match (at, second) {
        (Some(names @ 1..), Some("ZIP_LISTS")) => {
            return zipped(s, &outline[..names], &arguments[names + 2..]);
        }
        _ if outline.get(1).is_some_and(|word| &**word == "RANGE") => range(s, &arguments[2..]),
        (Some(1), None | Some("LISTS" | "ITEMS" | arguments::UNKNOWN)) => {
            lists_and_items(s, &arguments[2..])?
        }
        (Some(_), None) => Vec::new(),
        (Some(_), _) => return None,
        (None, _) => spread(s, &arguments[1..]),
    };
    Some(vec![(first, items.into_iter().flat_map(|item| rounds_for(s, item)).collect())])
}

/// Text that is not known may be no item or several. Two rounds that may each be left out stand for
/// that.
fn rounds_for(s: &mut State, item: Item) -> Few<Item> {
    if !s.values.may_be_any_list(item.value) {
        return smallvec![item];
    }
    let cases = s.values.cases(item.value);
    let open = cases.iter().filter(|case| s.values.may_be_any_list(case.value));
    let Some(unknown) = open.clone().next().map(|case| s.values.why_unknown(case.value)) else {
        return smallvec![item];
    };
    let is_unknown: Vec<Guard> = open.map(|case| case.when).collect();
    let is_unknown = s.any(is_unknown);
    let [has_one, has_no_more] = [(); 2].map(|()| s.values.logic.assume(unknown.clone()));
    let runs = s.or(!is_unknown, has_one);
    let again = s.all([item.when, is_unknown, has_one, !has_no_more]);
    smallvec![
        Item { when: s.and(item.when, runs), ..item },
        Item { when: again, value: s.values.opaque(unknown) },
    ]
}

fn spread(s: &mut State, items: &[Item]) -> Vec<Item> {
    match s.values.freezer.is_on || items.iter().all(|item| s.values.as_str(item.value).is_some()) {
        true => items.to_vec(),
        false => s.values.spread(items),
    }
}

fn zipped(s: &mut State, names: &[Rc<str>], lists: &[Item]) -> Option<Vec<(Rc<str>, Vec<Item>)>> {
    let is_keyword =
        |list: &Item| matches!(s.values.as_str(list.value), Some("LISTS" | "ITEMS" | "ZIP_LISTS"));
    if names.len() > 1 && names.len() != lists.len() || lists.iter().any(is_keyword) {
        return None;
    }
    let column = |(index, list): (usize, &Item)| {
        let name = if let [only] = names {
            format!("{only}_{index}").into()
        } else {
            names[index].clone()
        };
        // An item that is not there would shift the rest of its column.
        let items = lists::elements_of(s, list.value);
        let items = s.values.freeze_items(&items);
        let values = s.values.leading(&items, items.len());
        let is_there = |&value: &Val| Item { when: s.is_defined(value), value };
        (name, values.iter().map(is_there).collect())
    };
    Some(lists.iter().enumerate().map(column).collect())
}

fn lists_and_items(s: &mut State, arguments: &[Item]) -> Option<Vec<Item>> {
    let (mut items, mut names_lists) = (Vec::new(), false);
    for &argument in arguments {
        match s.values.as_str(argument.value) {
            Some("ZIP_LISTS") => return None,
            Some(keyword @ ("LISTS" | "ITEMS")) => names_lists = keyword == "LISTS",
            _ if names_lists => {
                for item in lists::elements_of(s, argument.value) {
                    items.push(Item { when: s.and(item.when, argument.when), ..item });
                }
            }
            _ => items.extend(spread(s, &[argument])),
        }
    }
    Some(items)
}

fn range(s: &mut State, arguments: &[Item]) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    s.each_case(arguments, |s, texts, values| {
        let numbers: Option<Vec<i32>> = texts.iter().map(|text| text.trim().parse().ok()).collect();
        let (start, stop, step) = match numbers.as_deref() {
            Some(&[stop]) => (0, stop, 0),
            Some(&[start, stop]) => (start, stop, 0),
            Some(&[start, stop, step]) => (start, stop, step),
            Some(_) => (0, 0, 0),
            None => {
                let is_number = |text: &&str| {
                    text.trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit())
                };
                if !texts.contains(&arguments::UNKNOWN)
                    && (!texts.iter().all(is_number) || texts.iter().any(|text| text.len() > 9))
                {
                    s.reject_arguments(
                        arguments,
                        "its range is given something other than a number",
                    );
                }
                return items.push(Item { when: s.path, value: s.values.made_from(values) });
            }
        };
        let step = if step != 0 {
            step
        } else if start > stop {
            -1
        } else {
            1
        };
        if start != stop && (start < stop) != (step > 0) {
            return s.reject_arguments(arguments, "its step leads away from the end of its range");
        }
        let numbers = std::iter::successors(Some(start), |number| number.checked_add(step));
        let numbers =
            numbers.take_while(|number| (start.min(stop)..=start.max(stop)).contains(number));
        for (round, number) in numbers.take(skip::ROUNDS_OF_A_LOOP + 1).enumerate() {
            let value = s.values.text(&number.to_string());
            match items.get_mut(round).filter(|item| item.value == value) {
                Some(shared) => shared.when = s.or(shared.when, s.path),
                None => items.push(Item { when: s.path, value }),
            }
        }
    });
    items
}
