//! The contributors' switch `CMTUI_WHY`, which prints on standard error why something is not known.
//!
//! `CMTUI_WHY=NAME` follows a variable, and `CMTUI_WHY=FILE:LINE` the condition on that line, or
//! whether the line runs. Either way it also prints where the walk first meets each budget.
//!
//! ```text
//! why: CMakeLists.txt:5: TAG depends on what `git describe` gives at CMakeLists.txt:4 (from CMakeLists.txt:4)
//! ```

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::discover::logic::{Guard, Meaning};
use crate::discover::state::uses::Checkpoint;
use crate::discover::state::{State, cache};
use crate::discover::symbolic::{Node, Val, Values};
use crate::model::{Location, UnknownKind};
use crate::text::printable;

pub struct Why {
    subject: String,
    /// Each line that made unknowns, with the age of the walk after it.
    sources: Vec<(Checkpoint, Location)>,
    printed: FxHashSet<String>,
    last_value: Val,
    was_concrete: bool,
}

/// The unknowns that something rests on, each with the line that made it.
type Causes = BTreeSet<String>;

impl Why {
    pub fn from_environment() -> Option<Self> {
        let (subject, printed) = (std::env::var("CMTUI_WHY").ok()?, FxHashSet::default());
        Some(Self {
            subject,
            sources: Vec::new(),
            printed,
            last_value: Val::UNSET,
            was_concrete: false,
        })
    }

    /// Comes after each command, and after the condition of an `if`, which then is `holds`.
    pub fn after_command(&mut self, s: &mut State, holds: Guard) {
        let (at, checkpoint) = (s.stack.location(), Checkpoint::of(&s.values));
        self.sources.push((checkpoint, at.clone()));
        if s.values.freezer.is_on && !self.was_concrete && self.printed.insert(at.to_string()) {
            self.print(&at, "from here only the present values are followed");
        }
        self.was_concrete = s.values.freezer.is_on;
        let mut causes = Causes::new();
        let subject = if at.to_string() == self.subject {
            self.add_guards(&s.values, vec![s.path, holds], &mut causes);
            "this line".to_owned()
        } else {
            let name = s.values.text(&self.subject);
            let normal = Some(s.scopes().lookup(name)).filter(|&value| value != Val::UNSET);
            let value = normal.or(cache::peek(s, name)).unwrap_or(Val::UNSET);
            if std::mem::replace(&mut self.last_value, value) != value {
                self.add_value(&s.values, value, &mut causes);
            }
            self.subject.clone()
        };
        for cause in causes {
            if self.printed.insert(cause.clone()) {
                self.print(&at, &format!("{subject} depends on {cause}"));
            }
        }
    }

    fn print(&self, at: &Location, text: &str) {
        eprintln!("{}", printable(&format!("why: {at}: {text}")));
    }

    fn cause(&self, what: &UnknownKind, is_older: impl Fn(&Checkpoint) -> bool) -> String {
        match self.sources.get(self.sources.partition_point(|(checkpoint, _)| is_older(checkpoint)))
        {
            Some((_, at)) => format!("{what} (from {at})"),
            None => what.to_string(),
        }
    }

    fn add_guards(&self, values: &Values, guards: Vec<Guard>, causes: &mut Causes) {
        let mut atoms = FxHashSet::default();
        values.logic.gather(guards, &mut atoms);
        for atom in atoms {
            if let Meaning::Unknown(unknown) = values.logic.meaning(atom) {
                causes.insert(
                    self.cause(&unknown.what, |checkpoint| checkpoint.atoms <= atom.number()),
                );
            }
        }
    }

    fn add_value(&self, values: &Values, value: Val, causes: &mut Causes) {
        let (mut pending, mut seen, mut guards) = (vec![value], FxHashSet::default(), Vec::new());
        while let Some(value) = pending.pop() {
            match values.node(value) {
                _ if !seen.insert(value) => {}
                Node::Opaque(_) => {
                    let is_older =
                        |checkpoint: &Checkpoint| checkpoint.values as usize <= value.index();
                    causes.insert(self.cause(&values.why_unknown(value).what, is_older));
                }
                node => node.each_operand(|part| pending.push(part), |when| guards.push(when)),
            }
        }
        self.add_guards(values, guards, causes);
    }
}
