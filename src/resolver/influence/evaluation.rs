//! All terms worked out for one set of values, and what changes when some of those do.
//!
//! ```cmake
//! if(WITH_GUI AND WITH_DOCK)
//!   target_sources(app PRIVATE dock.c)   # with WITH_GUI off, turning WITH_DOCK changes no command
//! ```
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
pub struct Fingerprint {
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
pub enum WhatIf {
    Option(OptionId, Given),
    /// Supposes an outcome for an unknown, or that it is open.
    Unknown(TermId, Option<bool>),
}

/// What some what-ifs did, and how to take them back.
#[derive(Default)]
pub struct Applied {
    options: Vec<(OptionId, Given)>,
    unknowns: Vec<TermId>,
    pub terms: Vec<(TermId, Fingerprint)>,
    /// The uses that came out differently, in order, with what they were.
    pub uses: Vec<(usize, Fingerprint)>,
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

impl Fingerprint {
    fn of_truth(truth: u64) -> Self {
        Self { text: truth, truth, defined: YES }
    }

    fn of_text(text: &str) -> Self {
        let fingerprint = if text.is_empty() { NO } else { mix(FxBuildHasher.hash_one(text), 0) };
        Self { text: fingerprint, truth: Value::is_true(text).into(), defined: YES }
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

pub struct Evaluation<'a> {
    pub influence: &'a Influence,
    pub users: &'a Users,
    /// By option.
    pub given: Vec<Given>,
    /// Of the terms, and then of the uses, where `truth` tells whether the command runs.
    fingerprints: Vec<Fingerprint>,
    supposed: FxHashMap<TermId, Option<bool>>,
    /// A belief holds for the origin that it was found with.
    believed_for: FxHashMap<TermId, u64>,
    /// Searches and checks are taken to end as they did, whatever they are given.
    pub keeps_beliefs: bool,
    steps: u64,
}

impl<'a> Evaluation<'a> {
    /// Takes all beliefs to be about these values.
    pub fn new(influence: &'a Influence, given: Vec<Given>) -> Self {
        let users = influence.users();
        let fingerprints = Vec::with_capacity(influence.terms.len() + influence.uses.len());
        let (supposed, believed_for) = Default::default();
        let mut evaluation = Self {
            influence,
            users,
            given,
            fingerprints,
            supposed,
            believed_for,
            keeps_beliefs: false,
            steps: 0,
        };
        for (term, index) in influence.terms.iter().zip(0..) {
            if let Term::Unknown { origin, belief: Some(_), .. } = *term {
                evaluation.believed_for.insert(TermId(index), evaluation.fingerprint(origin).text);
            }
            evaluation.fingerprints.push(evaluation.work_out(index as usize));
        }
        let uses: Vec<Fingerprint> = influence.uses.iter().map(|one| evaluation.run(one)).collect();
        evaluation.fingerprints.extend(uses);
        evaluation
    }

    pub fn size(&self) -> usize {
        self.fingerprints.len()
    }

    pub fn fingerprint(&self, term: TermId) -> Fingerprint {
        self.fingerprints[term.index()]
    }

    pub fn of_use(&self, index: usize) -> Fingerprint {
        self.fingerprints[self.influence.terms.len() + index]
    }

    /// Takes an outcome that was supposed for a belief about the present values.
    pub fn believe(&mut self, unknown: TermId, origin: TermId) {
        self.supposed.remove(&unknown);
        self.believed_for.insert(unknown, self.fingerprint(origin).text);
    }

    pub fn apply(&mut self, what_ifs: &[WhatIf]) -> Applied {
        let (mut step, mut from) = (Applied::default(), vec![TermId::EVERYTHING]);
        for apply in what_ifs {
            match *apply {
                WhatIf::Option(option, ref given) => {
                    let old = std::mem::replace(&mut self.given[option.index()], given.clone());
                    if old != *given {
                        step.options.push((option, old));
                        from.extend(self.users.of_options.get(&option).into_iter().flatten());
                    }
                }
                WhatIf::Unknown(unknown, outcome) => {
                    self.supposed.insert(unknown, outcome);
                    step.unknowns.push(unknown);
                    from.push(unknown);
                }
            }
        }
        if step.options.is_empty() && step.unknowns.is_empty() {
            return step;
        }
        self.steps += 1;
        let (influence, users) = (self.influence, self.users);
        users.spread(self.size(), &from, |index| {
            let used = index.checked_sub(influence.terms.len());
            let new = used.map_or_else(|| self.work_out(index), |at| self.run(&influence.uses[at]));
            let old = std::mem::replace(&mut self.fingerprints[index], new);
            match used {
                _ if old == new => {}
                Some(at) => step.uses.push((at, old)),
                None => step.terms.push((TermId(index as u32), old)),
            }
            old != new
        });
        step
    }

    pub fn undo(&mut self, step: Applied) {
        for unknown in self.swap(step).unknowns {
            self.supposed.remove(&unknown);
        }
    }

    /// Goes back to how things were before a step of options, and returns the step that goes forth.
    pub fn swap(&mut self, mut step: Applied) -> Applied {
        let terms = self.influence.terms.len();
        step.terms
            .iter_mut()
            .for_each(|(term, old)| swap(&mut self.fingerprints[term.index()], old));
        step.uses.iter_mut().for_each(|(at, old)| swap(&mut self.fingerprints[terms + *at], old));
        step.options.iter_mut().for_each(|(id, old)| swap(&mut self.given[id.index()], old));
        step
    }

    /// Whether more than so many terms and uses depend on the option.
    pub fn reaches_beyond(&self, option: OptionId, most: usize) -> bool {
        let (from, mut count) = (self.users.of_options.get(&option), 0);
        self.users.spread(self.size(), from.map_or(&[], Vec::as_slice), |_| {
            count += 1;
            count <= most
        });
        count > most
    }

    /// Whether the build may be another after these what-ifs.
    pub fn matters(&mut self, what_ifs: &[WhatIf]) -> bool {
        let step = self.apply(what_ifs);
        let matters = self.has_changed(&step.uses);
        self.undo(step);
        matters
    }

    /// Whether unread code may run, which may make anything of any option.
    pub fn has_unread_code(&self) -> bool {
        let mut uses = self.influence.uses.iter().enumerate();
        uses.any(|(at, one)| one.weight == Weight::Unread && self.of_use(at).truth != NO)
    }

    fn has_changed(&self, changed: &[(usize, Fingerprint)]) -> bool {
        let (Some(&(first, _)), Some(&(last, _))) = (changed.first(), changed.last()) else {
            return false;
        };
        let before = |at| match changed.binary_search_by_key(&at, |&(at, _)| at) {
            Ok(found) => changed[found].1,
            Err(_) => self.of_use(at),
        };
        let weight = |at: usize| self.influence.uses[at].weight;
        let is_steered = |&(at, old): &(usize, Fingerprint)| {
            let new = self.of_use(at);
            weight(at) == Weight::Steering
                && old.truth != NO
                && new.truth != NO
                && old.text != new.text
        };
        // One line may take over from another that says the same.
        let counted = || (first..=last).filter(|&at| weight(at) != Weight::Steering);
        let runs = |fingerprint: &Fingerprint| fingerprint.truth != NO;
        let (old, new) = (counted().map(before), counted().map(|at| self.of_use(at)));
        !old.filter(runs).eq(new.filter(runs)) || changed.iter().any(is_steered)
    }

    fn run(&self, one: &Use) -> Fingerprint {
        let truth = self.fingerprint(one.when).truth;
        if truth == NO {
            return Fingerprint::default();
        }
        let text = one.operands.iter().fold(one.identity, |all, operand| {
            match self.fingerprint(operand.when).truth {
                NO => all,
                when => mix(mix(all, when), self.fingerprint(operand.value).text),
            }
        });
        Fingerprint { text, truth, defined: YES }
    }

    fn work_out(&self, index: usize) -> Fingerprint {
        let open = |option: OptionId| mix(option.index() as u64, 7);
        match self.influence.terms[index] {
            Term::Truth(holds) => Fingerprint::of_truth(holds.into()),
            Term::Unset => Fingerprint::default(),
            Term::Everything => Fingerprint::unknown(mix(self.steps, 3)),
            Term::Text(ref text) => Fingerprint::of_text(text),
            Term::Test(option, ref test) => {
                Fingerprint::of_truth(match &self.given[option.index()] {
                    Given::Text(text) => test.passes(text.as_deref()).into(),
                    Given::Open => mix(open(option), index as u64),
                })
            }
            Term::Entry(option, default) => match &self.given[option.index()] {
                Given::Text(text) => {
                    text.as_deref().map_or(self.fingerprint(default), Fingerprint::of_text)
                }
                Given::Open => Fingerprint::unknown(open(option)),
            },
            Term::Unknown { identity, origin, ref belief } => {
                let (id, origin) = (TermId(index as u32), self.fingerprint(origin).text);
                let belief = belief
                    .as_ref()
                    .filter(|_| self.keeps_beliefs || self.believed_for.get(&id) == Some(&origin));
                let outcome =
                    self.supposed.get(&id).copied().unwrap_or(belief.map(|one| one.holds));
                Fingerprint::of_truth(outcome.map_or(mix(mix(identity, 4), origin), u64::from))
            }
            Term::Opaque { identity, origin, is_true, .. } => {
                let fingerprint =
                    Fingerprint::unknown(mix(mix(identity, 5), self.fingerprint(origin).text));
                if is_true { Fingerprint { truth: YES, ..fingerprint } } else { fingerprint }
            }
            Term::Choice { when, then, otherwise } => Fingerprint::pick(
                self.fingerprint(when).truth,
                self.fingerprint(then),
                self.fingerprint(otherwise),
            ),
            Term::Either(first, second) => Fingerprint::pick(
                self.fingerprint(first).defined,
                self.fingerprint(first),
                self.fingerprint(second),
            ),
            Term::Cased(case, inner) => match self.fingerprint(inner) {
                Fingerprint { text: NO, .. } => Fingerprint::of_text(""),
                inner => Fingerprint { text: mix(inner.text, case as u64), defined: YES, ..inner },
            },
            Term::Joined(ref parts) => {
                let parts =
                    parts.iter().map(|&part| self.fingerprint(part)).filter(|p| p.text != NO);
                parts.fold(Fingerprint::of_text(""), |all, part| all.followed_by(0, part))
            }
            Term::List(list, ref items) => {
                items.iter().fold(self.fingerprint(list), |all, &(when, id)| {
                    let item = self.fingerprint(id);
                    match self.fingerprint(when).truth {
                        NO => all,
                        _ if item.text == NO
                            && !matches!(self.influence.term(id), Term::Text(_)) =>
                        {
                            all
                        }
                        when => Fingerprint::pick(when, all.followed_by(1, item), all),
                    }
                })
            }
            Term::Named(ref name, inner) => match self.fingerprint(inner) {
                Fingerprint { defined: NO, .. } if !name.is_empty() => Fingerprint::default(),
                inner => {
                    let name = FxBuildHasher.hash_one(&**name);
                    Fingerprint { text: mix(mix(name, inner.defined), inner.text), ..inner }
                }
            },
        }
    }
}
