//! Making values from others, each in the simplest form that is quick to find.

use super::{Few, Item, Node, Val, Values};
use crate::discover::budget::size;
use crate::discover::logic::{Guard, InputId};
use crate::model::{Case, Test};

/// How many assignments back a read looks for those that cover its whole path.
const RECENT_ASSIGNMENTS: usize = 12;

impl Values {
    pub fn choice(&mut self, when: Guard, then: Val, otherwise: Val) -> Val {
        match when.constant() {
            _ if then == otherwise => then,
            Some(holds) => {
                if holds {
                    then
                } else {
                    otherwise
                }
            }
            None => {
                // A variable that is assigned again and again keeps only what can still be seen.
                let otherwise = match self.node(otherwise) {
                    Node::Choice { when: earlier, otherwise: before, .. }
                        if self.logic.implies(earlier, when) =>
                    {
                        before
                    }
                    _ if self.stored[otherwise.0 as usize].depth == size::DEPTH => {
                        self.freeze(otherwise)
                    }
                    _ => otherwise,
                };
                self.compose(Node::Choice { when, then, otherwise }, &[then, otherwise])
            }
        }
    }

    /// One of two texts.
    pub fn flag(&mut self, when: Guard, [yes, no]: [&str; 2]) -> Val {
        let (yes, no) = (self.text(yes), self.text(no));
        self.choice(when, yes, no)
    }

    /// The value for cases that exclude each other. The last stands for all that the others leave.
    pub fn one_of(&mut self, cases: &[Item]) -> Val {
        let Some((last, others)) = cases.split_last() else { return Val::EMPTY };
        others.iter().rev().fold(last.value, |rest, case| self.choice(case.when, case.value, rest))
    }

    /// The texts joined, with an unset one as empty. The result is never unset.
    pub fn concat(&mut self, parts: &[Val]) -> Val {
        if let [only] = *parts {
            return if only == Val::UNSET { Val::EMPTY } else { self.or_else(only, Val::EMPTY) };
        }
        let mut joined = Few::new();
        let mut text = String::new();
        for &part in parts.iter().filter(|&&part| part != Val::UNSET) {
            match self.as_str(part) {
                Some(more) if text.len() <= size::TEXT => text.push_str(more),
                Some(_) => {}
                None if text.is_empty() => joined.push(part),
                None => {
                    joined.extend([self.text(&text), part]);
                    text.clear();
                }
            }
        }
        joined.extend((!text.is_empty()).then(|| self.text(&text)));

        match joined[..] {
            [] => Val::EMPTY,
            [only] => self.or_else(only, Val::EMPTY),
            _ => self.compose(Node::Concat(joined[..].into()), &joined),
        }
    }

    /// `value` where it is defined, and `fallback` elsewhere.
    pub fn or_else(&mut self, value: Val, fallback: Val) -> Val {
        if fallback == Val::UNSET {
            return value;
        }
        let defined = self.holds(value, &Test::Defined);
        self.choice(defined, value, fallback)
    }

    pub fn cased(&mut self, case: Case, value: Val) -> Val {
        self.map(value, |values, inner| match values.node(inner) {
            Node::Unset => Val::EMPTY,
            Node::Text(text) => values.text(&case.apply(&text)),
            Node::Cased { inner, .. } => values.compose(Node::Cased { case, inner }, &[inner]),
            _ => values.compose(Node::Cased { case, inner }, &[inner]),
        })
    }

    pub fn named(&mut self, input: InputId, inner: Val) -> Val {
        match self.node(inner) {
            Node::Unset | Node::Text(_) | Node::Opaque(_) => inner,
            Node::Entry { input: own, .. } | Node::Named { input: own, .. } if own == input => {
                inner
            }
            _ => self.compose(Node::Named { input, inner }, &[inner]),
        }
    }

    /// A text that is joined from the input's entry, as it is where that entry does not exist yet.
    pub fn without_entry(&mut self, value: Val, input: InputId) -> Val {
        let Node::Concat(parts) = self.node(value) else { return value };
        let parts: Few<Val> = parts.iter().map(|&part| self.unset_in(part, input)).collect();
        self.concat(&parts)
    }

    fn unset_in(&mut self, value: Val, input: InputId) -> Val {
        const DEEPEST: u16 = 8;
        match self.node(value) {
            _ if self.stored[value.index()].depth > DEEPEST => value,
            Node::Entry { input: own, default } if own == input => default,
            Node::Named { input: own, inner } if own == input => self.unset_in(inner, input),
            Node::Choice { when, then, otherwise } => {
                let [then, otherwise] = [then, otherwise].map(|side| self.unset_in(side, input));
                self.choice(when, then, otherwise)
            }
            _ => value,
        }
    }

    /// A simpler value that is the same wherever `path` holds.
    pub fn narrow(&mut self, value: Val, path: Guard) -> Val {
        if path == Guard::ALWAYS
            || !matches!(self.stored[value.0 as usize].node, Node::Choice { .. })
        {
            return value;
        }
        if let Some(&narrow) = self.narrowed.get(&(value, path)) {
            return narrow;
        }
        let (mut rest, mut open, mut seen) = (value, path, Few::new());
        // Without assignments that cover the path, only the leading ones that miss it are dropped.
        let mut narrow = value;
        for _ in 0..RECENT_ASSIGNMENTS {
            let Node::Choice { when, then, otherwise } = self.node(rest) else { break };
            let left = if self.logic.implies(open, when) {
                Guard::NEVER
            } else if self.logic.implies(open, !when) {
                open
            } else {
                self.logic.and(open, !when)
            };
            if left == Guard::NEVER {
                let value = self.narrow(then, path);
                seen.push(Item { when, value });
                narrow = self.one_of(&seen);
                break;
            } else if left != open {
                seen.push(Item { when, value: then });
            } else if seen.is_empty() {
                narrow = otherwise;
            }
            (rest, open) = (otherwise, left);
        }
        self.narrowed.insert((value, path), narrow);
        narrow
    }
}
