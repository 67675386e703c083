//! From a command's words to its arguments, and from arguments that depend on options to cases.

use std::rc::Rc;

use super::Walk;
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::{Cases, Item, Val};
use crate::discover::syntax::{Piece, Quoting, Space, Word, pieces_of};
use crate::discover::text::{Computed, Failure, Patterns};
use crate::model::Certainty;

/// Stands for an argument whose text is not known. No keyword and no path has it.
pub const UNKNOWN: &str = "\0";

impl Walk<'_> {
    /// The text of a word. Only an unquoted reference can give an unset value.
    pub(super) fn evaluate(&mut self, word: &Word) -> Val {
        match word.pieces.as_deref() {
            None => self.values.text(&word.text),
            Some([piece]) if word.quoting == Quoting::Unquoted => self.piece(piece),
            Some(pieces) => self.pieces(pieces),
        }
    }

    pub(super) fn pieces(&mut self, pieces: &[Piece]) -> Val {
        if let [Piece::Text(text)] = pieces {
            return self.values.text(text);
        }
        let parts: Vec<Val> = pieces.iter().map(|piece| self.piece(piece)).collect();
        let joined = self.values.concat(&parts);
        self.values.narrow(joined, self.path)
    }

    fn piece(&mut self, piece: &Piece) -> Val {
        let (space, name) = match piece {
            Piece::Text(text) => return self.values.text(text),
            Piece::Reference(space, name) => (*space, &name[..]),
        };
        if let (Space::Variables, [Piece::Text(name)]) = (space, name) {
            if let Some(value) = self.calls.macro_argument(name) {
                return self.evaluate_again(value);
            } else if name == "CMAKE_CURRENT_LIST_LINE" {
                return self.values.text(&self.site.command.line.to_string());
            }
        }
        let name = self.pieces(name);
        self.read_named(
            name,
            match space {
                Space::Variables => Self::read,
                Space::Environment => Self::read_environment,
                Space::Cache => Self::read_cached,
            },
        )
    }

    /// A macro's arguments are pasted into its text, so their escapes and references count anew.
    fn evaluate_again(&mut self, value: Val) -> Val {
        let Some(pieces) = self.values.as_str(value).and_then(pieces_of) else {
            return self.values.narrow(value, self.path);
        };
        let bindings = self.calls.bindings.take();
        let value = self.pieces(&pieces);
        self.calls.bindings = bindings;
        value
    }

    pub(super) fn arguments(&mut self, words: &[Word]) -> Vec<Item> {
        let mut arguments = Vec::with_capacity(words.len());
        words.iter().for_each(|word| self.expand(word, &mut arguments));
        arguments
    }

    /// For a command that only joins its arguments again, from the word at `first` on: a list that
    /// depends on options stays one argument, which saves working out its items.
    pub(super) fn arguments_with_whole_lists(&mut self, words: &[Word], first: usize) -> Vec<Item> {
        let mut arguments = Vec::with_capacity(words.len());
        for (index, word) in words.iter().enumerate() {
            match self.evaluate(word) {
                list if index >= first && self.values.is_open_list(list) => {
                    arguments.push(Item::always(list))
                }
                value => self.split(word, value, &mut arguments),
            }
        }
        arguments
    }

    pub(super) fn expand(&mut self, word: &Word, arguments: &mut Vec<Item>) {
        let (value, start) = (self.evaluate(word), arguments.len());
        self.split(word, value, arguments);
        let is_list = |item: &Item| self.values.is_given_as_list(item.value);
        if word.quoting == Quoting::Unquoted && arguments[start..].iter().any(is_list) {
            let items = self.values.spread(&arguments.split_off(start));
            self.keep_feasible(&items, arguments);
        }
    }

    fn split(&mut self, word: &Word, value: Val, arguments: &mut Vec<Item>) {
        let is_single = |text: &str| !text.is_empty() && !text.contains(';');
        if word.quoting != Quoting::Unquoted || self.values.as_str(value).is_some_and(is_single) {
            return arguments.push(Item::always(value));
        }
        let items = self.values.items(value);
        self.keep_feasible(&items, arguments);
    }

    pub(super) fn keep_feasible(&mut self, items: &[Item], kept: &mut Vec<Item>) {
        for &item in items {
            if self.values.logic.implies(self.path, item.when) {
                kept.push(Item::always(item.value));
            } else if !self.values.logic.implies(self.path, !item.when) {
                kept.push(item);
            }
        }
    }

    /// Runs `action` for each text that the value can be on this path, where that is known.
    pub(super) fn each_text(&mut self, value: Val, mut action: impl FnMut(&mut Self, Val)) {
        if self.values.as_str(value).is_some() {
            return action(self, value);
        }
        for case in self.values.concrete(value).iter() {
            if self.values.as_str(case.value).is_some() {
                self.under(case.when, |walk| action(walk, case.value));
            }
        }
    }

    /// The ways in which the arguments can be there or not on this path, unless they are many.
    /// An absent one is unset.
    pub(super) fn shapes(&mut self, arguments: &[Item]) -> Option<Vec<(Guard, Vec<Val>)>> {
        let mut parts = Vec::new();
        for argument in arguments {
            let value = if argument.value == Val::UNSET { Val::EMPTY } else { argument.value };
            parts.push(with_absence(vec![Item { value, ..*argument }], argument.when));
        }
        self.values.combine(self.path, &parts)
    }

    /// The cases of the arguments on this path, with each one as plain text or an opaque value.
    pub(super) fn cases(&mut self, arguments: &[Item]) -> Vec<(Guard, Vec<Val>)> {
        let is_plain = |walk: &Self, item: &Item| {
            item.when == Guard::ALWAYS && walk.values.as_str(item.value).is_some()
        };
        if arguments.iter().all(|item| is_plain(self, item)) {
            return vec![(self.path, arguments.iter().map(|item| item.value).collect())];
        }
        let mut parts = Vec::new();
        for argument in arguments {
            let cases = self.values.concrete(argument.value);
            let cases =
                cases.iter().map(|case| Item { when: self.and(case.when, argument.when), ..*case });
            parts.push(with_absence(cases.collect(), argument.when));
        }
        let mut cases = self.values.combine(self.path, &parts).unwrap_or_else(|| {
            let lost = self.values.opaque(Doubt::intricate());
            let values =
                arguments.iter().map(|item| if is_plain(self, item) { item.value } else { lost });
            vec![(self.path, values.collect())]
        });
        cases.iter_mut().for_each(|(_, values)| values.retain(|&value| value != Val::UNSET));
        cases
    }

    /// Runs `action` on each case of the arguments, with [`UNKNOWN`] for those that are opaque.
    pub(super) fn each_case(
        &mut self,
        arguments: &[Item],
        mut action: impl FnMut(&mut Self, &[&str], &[Val]),
    ) {
        for (when, values) in self.cases(arguments) {
            let texts = self.texts(&values);
            let texts: Vec<&str> = texts.iter().map(|text| &**text).collect();
            self.under(when, |walk| action(walk, &texts, &values));
        }
    }

    fn texts(&self, values: &[Val]) -> Vec<Rc<str>> {
        values
            .iter()
            .map(|&value| self.values.as_text(value).unwrap_or_else(|| UNKNOWN.into()))
            .collect()
    }

    /// The text of each argument that is the same everywhere, and [`UNKNOWN`] for the others.
    pub(super) fn outline(&self, arguments: &[Item]) -> Vec<Rc<str>> {
        self.texts(&arguments.iter().map(|item| item.value).collect::<Vec<_>>())
    }

    /// The result of a pure command, over all cases of its arguments.
    pub(super) fn compute(
        &mut self,
        arguments: &[Item],
        command: impl Fn(&[&str], &mut Patterns) -> Computed,
    ) -> Val {
        let mut results = Vec::new();
        let certainty = self.certainty_of_shape(arguments);
        self.each_case(arguments, |walk, texts, values| {
            let is_known = !texts.contains(&UNKNOWN);
            let value = match is_known.then(|| command(texts, &mut walk.patterns)) {
                Some(Ok(text)) => walk.values.text(&text),
                None => walk.values.made_from(values),
                Some(Err(failure)) => {
                    let name = walk.site.command.name.clone();
                    if let Failure::Invalid(why) = failure {
                        let message = format!("{name}() at {} fails: {why}", walk.location());
                        walk.fault(Guard::ALWAYS, certainty, message);
                    }
                    let volatile = walk.path != Guard::ALWAYS;
                    walk.values.opaque(Doubt {
                        volatile,
                        ..Doubt::about(format!("the result of {name}()"))
                    })
                }
            };
            if let Some(groups) = walk.patterns.captured.take() {
                walk.capture(&groups);
            } else if texts.first() == Some(&"REGEX") {
                walk.capture_unknown(values);
            }
            results.push(Item { when: walk.path, value });
        });
        self.values.one_of(&results)
    }

    /// How sure an error from missing arguments is. One that is missing whatever the user chooses
    /// may well be a variable that something unseen has set.
    pub(super) fn certainty_of_shape(&self, arguments: &[Item]) -> Certainty {
        match arguments.iter().any(|item| item.when != Guard::ALWAYS) {
            true => Certainty::Certain,
            false => Certainty::Possible,
        }
    }
}

fn with_absence(mut cases: Vec<Item>, present: Guard) -> Cases {
    cases.push(Item { when: !present, value: Val::UNSET });
    cases.retain(|case| case.when != Guard::NEVER);
    cases.into()
}
