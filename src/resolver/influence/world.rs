//! All terms worked out for one set of values, and what changes when some of those do.
//!
//! A term comes to a fingerprint of its text, in which an unknown stands for itself. Equal
//! fingerprints mean equal texts however the unknowns turn out; unequal ones may differ.

use std::hash::BuildHasher;
use std::mem::swap;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::model::influence::{Influence, Term, TermId, Use, Users, Weight};
use crate::model::{OptionId, Value};

pub const NO: u64 = 0;
pub const YES: u64 = 1;

/// Each field is a constant or else a fingerprint. The empty text is [`NO`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Print {
    pub text: u64,
    pub truth: u64,
    defined: u64,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Given {
    Text(Option<Value>),
    /// Any value.
    Open,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Shift {
    Option(OptionId, Given),
    /// Supposes an outcome for a doubt, or that it is open.
    Doubt(TermId, Option<bool>),
}

/// What some shifts did, and how to take them back.
#[derive(Default)]
pub struct Step {
    options: Vec<(OptionId, Given)>,
    doubts: Vec<TermId>,
    pub terms: Vec<(TermId, Print)>,
    /// The uses that came out differently, in order, with what they were.
    pub uses: Vec<(usize, Print)>,
}

/// Never one of the constants.
fn mix(a: u64, b: u64) -> u64 {
    let wide = u128::from(a ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    let wide = u128::from((wide >> 64) as u64 ^ wide as u64 ^ b) * 0xd6e8_feb8_6659_fd93;
    ((wide >> 64) as u64 ^ wide as u64) | 2
}

fn pick(when: u64, then: u64, otherwise: u64) -> u64 {
    match (when, then, otherwise) {
        (NO, ..) => otherwise,
        (YES, ..) => then,
        (_, YES, NO) => when,
        _ if then == otherwise => then,
        _ => mix(mix(when, then), otherwise),
    }
}

impl Print {
    fn of_truth(truth: u64) -> Self {
        Self { text: truth, truth, defined: YES }
    }

    fn of_text(text: &str) -> Self {
        let print = if text.is_empty() { NO } else { mix(FxBuildHasher.hash_one(text), 0) };
        Self { text: print, truth: Value::is_true(text).into(), defined: YES }
    }

    fn unknown(text: u64) -> Self {
        Self { text, truth: mix(text, 1), defined: YES }
    }

    fn pick(when: u64, then: Self, otherwise: Self) -> Self {
        Self {
            text: pick(when, then.text, otherwise.text),
            truth: pick(when, then.truth, otherwise.truth),
            defined: pick(when, then.defined, otherwise.defined),
        }
    }

    fn followed_by(self, separator: u64, next: Self) -> Self {
        match self.text {
            NO if next.text != NO => Self { defined: YES, ..next },
            _ => Self::unknown(mix(mix(self.text, separator), next.text)),
        }
    }
}

pub struct World<'a> {
    pub influence: &'a Influence,
    pub users: &'a Users,
    /// By option.
    pub given: Vec<Given>,
    /// Of the terms, and then of the uses, where `truth` tells whether the command runs.
    prints: Vec<Print>,
    supposed: FxHashMap<TermId, Option<bool>>,
    /// A belief holds for the origin that it was found with.
    believed_for: FxHashMap<TermId, u64>,
    steps: u64,
}

/// A world without its influence.
pub struct Prints(
    Vec<Given>,
    Vec<Print>,
    FxHashMap<TermId, Option<bool>>,
    FxHashMap<TermId, u64>,
    u64,
);

impl<'a> World<'a> {
    /// Takes all beliefs to be about these values.
    pub fn new(influence: &'a Influence, given: Vec<Given>) -> Self {
        let users = influence.users();
        let prints = Vec::with_capacity(influence.terms.len() + influence.uses.len());
        let (supposed, believed_for) = Default::default();
        let mut world = Self { influence, users, given, prints, supposed, believed_for, steps: 0 };
        for (term, index) in influence.terms.iter().zip(0..) {
            if let Term::Doubt { origin, belief: Some(_), .. } = *term {
                world.believed_for.insert(TermId(index), world.print(origin).text);
            }
            world.prints.push(world.work_out(index as usize));
        }
        let uses: Vec<Print> = influence.uses.iter().map(|one| world.run(one)).collect();
        world.prints.extend(uses);
        world
    }

    pub fn suspend(self) -> Prints {
        Prints(self.given, self.prints, self.supposed, self.believed_for, self.steps)
    }

    pub fn resume(influence: &'a Influence, kept: Prints) -> Self {
        let Prints(given, prints, supposed, believed_for, steps) = kept;
        Self { influence, users: influence.users(), given, prints, supposed, believed_for, steps }
    }

    pub fn size(&self) -> usize {
        self.prints.len()
    }

    pub fn print(&self, term: TermId) -> Print {
        self.prints[term.index()]
    }

    pub fn of_use(&self, index: usize) -> Print {
        self.prints[self.influence.terms.len() + index]
    }

    /// Takes an outcome that was supposed for a belief about the present values.
    pub fn believe(&mut self, doubt: TermId, origin: TermId) {
        self.supposed.remove(&doubt);
        self.believed_for.insert(doubt, self.print(origin).text);
    }

    pub fn shift(&mut self, shifts: &[Shift]) -> Step {
        let (mut step, mut from) = (Step::default(), vec![TermId::EVERYTHING]);
        for shift in shifts {
            match *shift {
                Shift::Option(option, ref given) => {
                    let old = std::mem::replace(&mut self.given[option.index()], given.clone());
                    if old != *given {
                        step.options.push((option, old));
                        from.extend(self.users.of_options.get(&option).into_iter().flatten());
                    }
                }
                Shift::Doubt(doubt, outcome) => {
                    self.supposed.insert(doubt, outcome);
                    step.doubts.push(doubt);
                    from.push(doubt);
                }
            }
        }
        if step.options.is_empty() && step.doubts.is_empty() {
            return step;
        }
        self.steps += 1;
        let (influence, users) = (self.influence, self.users);
        users.spread(self.size(), &from, |index| {
            let used = index.checked_sub(influence.terms.len());
            let new = used.map_or_else(|| self.work_out(index), |at| self.run(&influence.uses[at]));
            let old = std::mem::replace(&mut self.prints[index], new);
            match used {
                _ if old == new => {}
                Some(at) => step.uses.push((at, old)),
                None => step.terms.push((TermId(index as u32), old)),
            }
            old != new
        });
        step
    }

    pub fn undo(&mut self, step: Step) {
        for doubt in self.swap(step).doubts {
            self.supposed.remove(&doubt);
        }
    }

    /// Goes back to how things were before a step of options, and returns the step that goes forth.
    pub fn swap(&mut self, mut step: Step) -> Step {
        let terms = self.influence.terms.len();
        step.terms.iter_mut().for_each(|(term, old)| swap(&mut self.prints[term.index()], old));
        step.uses.iter_mut().for_each(|(at, old)| swap(&mut self.prints[terms + *at], old));
        step.options.iter_mut().for_each(|(id, old)| swap(&mut self.given[id.index()], old));
        step
    }

    /// Whether more than so many terms and uses hang on the option.
    pub fn reaches_beyond(&self, option: OptionId, most: usize) -> bool {
        let (from, mut count) = (self.users.of_options.get(&option), 0);
        self.users.spread(self.size(), from.map_or(&[], Vec::as_slice), |_| {
            count += 1;
            count <= most
        });
        count > most
    }

    /// Whether the build may be another after these shifts.
    pub fn matters(&mut self, shifts: &[Shift]) -> bool {
        let step = self.shift(shifts);
        let matters = self.has_changed(&step.uses);
        self.undo(step);
        matters
    }

    /// Whether unread code may run, which may make anything of any option.
    pub fn is_blind(&self) -> bool {
        let mut uses = self.influence.uses.iter().enumerate();
        uses.any(|(at, one)| one.weight == Weight::Blind && self.of_use(at).truth != NO)
    }

    fn has_changed(&self, changed: &[(usize, Print)]) -> bool {
        let (Some(&(first, _)), Some(&(last, _))) = (changed.first(), changed.last()) else {
            return false;
        };
        let before = |at| match changed.binary_search_by_key(&at, |&(at, _)| at) {
            Ok(found) => changed[found].1,
            Err(_) => self.of_use(at),
        };
        let weight = |at: usize| self.influence.uses[at].weight;
        let is_steered = |&(at, old): &(usize, Print)| {
            let new = self.of_use(at);
            weight(at) == Weight::Steering
                && old.truth != NO
                && new.truth != NO
                && old.text != new.text
        };
        // One line may take over from another that says the same.
        let counted = || (first..=last).filter(|&at| weight(at) != Weight::Steering);
        let runs = |print: &Print| print.truth != NO;
        let (old, new) = (counted().map(before), counted().map(|at| self.of_use(at)));
        !old.filter(runs).eq(new.filter(runs)) || changed.iter().any(is_steered)
    }

    fn run(&self, one: &Use) -> Print {
        let truth = self.print(one.when).truth;
        if truth == NO {
            return Print::default();
        }
        let text = one.operands.iter().fold(one.identity, |all, operand| {
            match self.print(operand.when).truth {
                NO => all,
                when => mix(mix(all, when), self.print(operand.value).text),
            }
        });
        Print { text, truth, defined: YES }
    }

    fn work_out(&self, index: usize) -> Print {
        let open = |option: OptionId| mix(option.index() as u64, 7);
        match self.influence.terms[index] {
            Term::Truth(holds) => Print::of_truth(holds.into()),
            Term::Unset => Print::default(),
            Term::Everything => Print::unknown(mix(self.steps, 3)),
            Term::Text(ref text) => Print::of_text(text),
            Term::Test(option, ref test) => Print::of_truth(match &self.given[option.index()] {
                Given::Text(text) => test.passes(text.as_deref()).into(),
                Given::Open => mix(open(option), index as u64),
            }),
            Term::Entry(option, default) => match &self.given[option.index()] {
                Given::Text(text) => text.as_deref().map_or(self.print(default), Print::of_text),
                Given::Open => Print::unknown(open(option)),
            },
            Term::Doubt { identity, origin, ref belief } => {
                let (id, origin) = (TermId(index as u32), self.print(origin).text);
                let belief =
                    belief.as_ref().filter(|_| self.believed_for.get(&id) == Some(&origin));
                let outcome =
                    self.supposed.get(&id).copied().unwrap_or(belief.map(|one| one.holds));
                Print::of_truth(outcome.map_or(mix(mix(identity, 4), origin), u64::from))
            }
            Term::Opaque { identity, origin, is_true, .. } => {
                let print = Print::unknown(mix(mix(identity, 5), self.print(origin).text));
                if is_true { Print { truth: YES, ..print } } else { print }
            }
            Term::Choice { when, then, otherwise } => {
                Print::pick(self.print(when).truth, self.print(then), self.print(otherwise))
            }
            Term::Either(first, second) => {
                Print::pick(self.print(first).defined, self.print(first), self.print(second))
            }
            Term::Cased(case, inner) => match self.print(inner) {
                Print { text: NO, .. } => Print::of_text(""),
                inner => Print { text: mix(inner.text, case as u64), defined: YES, ..inner },
            },
            Term::Joined(ref parts) => {
                let parts = parts.iter().map(|&part| self.print(part)).filter(|p| p.text != NO);
                parts.fold(Print::of_text(""), |all, part| all.followed_by(0, part))
            }
            Term::List(list, ref items) => {
                items.iter().fold(self.print(list), |all, &(when, id)| {
                    let item = self.print(id);
                    match self.print(when).truth {
                        NO => all,
                        _ if item.text == NO
                            && !matches!(self.influence.term(id), Term::Text(_)) =>
                        {
                            all
                        }
                        when => Print::pick(when, all.followed_by(1, item), all),
                    }
                })
            }
            Term::Named(ref name, inner) => match self.print(inner) {
                Print { defined: NO, .. } if !name.is_empty() => Print::default(),
                inner => {
                    let name = FxBuildHasher.hash_one(&**name);
                    Print { text: mix(mix(name, inner.defined), inner.text), ..inner }
                }
            },
        }
    }
}
