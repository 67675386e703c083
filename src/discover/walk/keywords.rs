//! `cmake_parse_arguments()`, over arguments that may or may not be there.

use std::rc::Rc;

use super::Walk;
use crate::discover::logic::Guard;
use crate::discover::symbolic::{Item, Val};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Takes {
    Nothing,
    One,
    Many,
}

struct Keyword {
    name: Val,
    takes: Takes,
    seen: Guard,
    /// Where the next value goes to this keyword.
    open: Guard,
    values: Vec<Item>,
}

impl Walk<'_> {
    pub(super) fn parse_arguments(&mut self, arguments: &[Item]) {
        let outline = self.outline(arguments);
        let (signature, given) = match &outline[..] {
            [mode, skipped, _, _, _, _] if &**mode == "PARSE_ARGV" => {
                let all = self.calls.arguments.clone();
                (2, self.values.skip(&all, skipped.parse().unwrap_or(0).min(all.len())))
            }
            [_, _, _, _, ..] => {
                let mut given = Vec::new();
                arguments[4..]
                    .iter()
                    .for_each(|&list| self.values.extend_with_items(&mut given, list));
                (0, given)
            }
            _ => return,
        };
        let prefix: Rc<str> = outline[signature].clone();
        let mut keywords = Vec::new();
        for (list, takes) in
            arguments[signature + 1..].iter().zip([Takes::Nothing, Takes::One, Takes::Many])
        {
            let unseen = |name: &Item| Keyword {
                name: name.value,
                takes,
                seen: Guard::NEVER,
                open: Guard::NEVER,
                values: Vec::new(),
            };
            keywords.extend(self.values.items(list.value).iter().map(unseen));
        }
        let unparsed = self.distribute(&given, &mut keywords);
        let mut missing = Vec::new();
        for keyword in &keywords {
            let value = match keyword.takes {
                Takes::Nothing => self.values.flag(keyword.seen, ["TRUE", "FALSE"]),
                Takes::One => keyword
                    .values
                    .iter()
                    .fold(Val::UNSET, |old, new| self.values.choice(new.when, new.value, old)),
                Takes::Many => self.values.append(Val::UNSET, &keyword.values),
            };
            if keyword.takes != Takes::Nothing && keyword.values.is_empty() {
                missing.push(Item { when: keyword.seen, value: keyword.name });
            }
            let name = self.values.as_text(keyword.name).unwrap_or_default();
            self.define_as(&format!("{prefix}_{name}"), value);
        }
        for (suffix, items) in
            [("UNPARSED_ARGUMENTS", unparsed), ("KEYWORDS_MISSING_VALUES", missing)]
        {
            let value = self.values.append(Val::UNSET, &items);
            self.define_as(&format!("{prefix}_{suffix}"), value);
        }
    }

    /// Gives each argument to the keyword before it, and returns those that follow none.
    fn distribute(&mut self, given: &[Item], keywords: &mut [Keyword]) -> Vec<Item> {
        let mut unparsed = Vec::new();
        for argument in given {
            let cases = match self.values.is_settled(argument.value) {
                true => self.values.cases(argument.value),
                false => [Item::always(argument.value)].into(),
            };
            let logic = &mut self.values.logic;
            let is = |logic: &mut crate::discover::logic::Logic, keyword: &Keyword| {
                let case = cases.iter().find(|case| case.value == keyword.name);
                logic.and(argument.when, case.map_or(Guard::NEVER, |case| case.when))
            };
            let named: Vec<Guard> = keywords.iter().map(|keyword| is(logic, keyword)).collect();
            let is_keyword = logic.any(named.iter().copied());
            let is_value = logic.and(argument.when, !is_keyword);
            let mut unclaimed = is_value;
            for (keyword, named) in keywords.iter_mut().zip(named) {
                let claimed = logic.and(keyword.open, is_value);
                if claimed != Guard::NEVER {
                    keyword.values.push(Item { when: claimed, ..*argument });
                    unclaimed = logic.and(unclaimed, !claimed);
                }
                let closed = if keyword.takes == Takes::One { argument.when } else { is_keyword };
                keyword.open = logic.and(keyword.open, !closed);
                keyword.seen = logic.or(keyword.seen, named);
                if keyword.takes != Takes::Nothing {
                    keyword.open = logic.or(keyword.open, named);
                }
            }
            unparsed.push(Item { when: unclaimed, ..*argument });
        }
        unparsed
    }
}
