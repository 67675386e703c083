//! Noting where the configure fails or may fail, and what the walk could not read.

use std::fmt::Display;
use std::rc::Rc;

use super::{State, spending, unread};
use crate::discover::findings::{Cause, Way};
use crate::discover::logic::Guard;
use crate::discover::symbolic::Item;
use crate::model::{Certainty, Location};

impl State<'_> {
    /// Notes that the configure fails here where `when` holds. What CMake's own files would
    /// refuse depends on things that the walk does not follow.
    pub fn fail(&mut self, when: Guard, cause: Cause) {
        let when = self.and(self.path, when);
        if when == Guard::NEVER || self.stack.is_in_cmakes_file() {
            return;
        }
        // A frozen path does not show the switches that would avoid the line.
        let switches = self.stack.switches(&mut self.values);
        let when = self.and(when, switches);
        let location = match cause {
            Cause::Need(_) => self.stack.outermost_search(),
            _ => None,
        };
        let location = location.unwrap_or_else(|| self.stack.location());
        if self.tree.has_failed {
            let order = &mut self.findings.order;
            order.failures.insert(location.clone(), order.lines.len());
        }
        let is_effect = !matches!(cause, Cause::CMake(..));
        if self.fail_at(when, cause, location) && is_effect {
            spending::note_result(self);
        }
    }

    /// The same for a guard that has its path in it already.
    pub fn fail_at(&mut self, when: Guard, cause: Cause, location: Location) -> bool {
        let stands = unread::despite_ignored_code(self);
        let when = self.and(when, stands);
        self.findings.add_failure(&mut self.values.logic, cause, Way { when, location })
    }

    /// An error of CMake's own.
    pub fn error(&mut self, when: Guard, certainty: Certainty, message: impl Into<Rc<str>>) {
        self.fail(when, Cause::CMake(message.into(), certainty));
    }

    /// An error of CMake's own that is certain.
    pub fn refuse(&mut self, when: Guard, message: impl Into<Rc<str>>) {
        self.error(when, Certainty::Certain, message);
    }

    /// The current command refuses its arguments. That is certain if they are as written, or hang
    /// on options. Otherwise the likelier cause is a variable that the walk has got wrong.
    pub fn reject_arguments(&mut self, arguments: &[Item], why: impl Display) {
        // Text that is not known is taken to suit, unless it comes from a search that may fail.
        let logic = &self.values.logic;
        let (before, now) = (logic.unknowns_of(self.stack.entered), logic.unknowns_of(self.path));
        if now.iter().any(|(atom, unknown)| {
            unknown.sought.is_none() && before.iter().all(|(other, _)| other != atom)
        }) {
            return;
        }
        let command = self.stack.site.command.clone();
        let is_open = |item: &Item| item.when != Guard::ALWAYS || !self.values.is_plain(item.value);
        let is_sure = command.words.iter().all(|word| word.pieces.is_none())
            || arguments.iter().any(is_open)
            || self.path != self.stack.entered;
        let certainty = if is_sure { Certainty::Certain } else { Certainty::Possible };
        let message = format!("{}() at {} fails: {why}", command.name, self.stack.location());
        self.error(Guard::ALWAYS, certainty, message);
    }

    /// Notes that the configure may stop here, depending on `what`.
    pub fn risk(&mut self, when: Guard, what: Rc<str>) {
        const MOST: usize = 200;
        if self.findings.unread.len() < MOST && !self.stack.is_in_cmakes_file() {
            let way = Way { when: self.and(self.path, when), location: self.stack.location() };
            self.findings.unread.push((way, what));
        }
    }

    /// Notes a part of the project that the walk could not read.
    pub fn skip(&mut self, what: impl Display) {
        self.findings.add_skipped(format!("{}: {what}", self.stack.location()));
    }
}
