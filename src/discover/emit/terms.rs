//! From the walk's guards and values to terms of the model's influence.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::discover::findings::Variable;
use crate::discover::logic::{AtomId, Confidence, Fork, Guard, InputId, Meaning, Unknown};
use crate::discover::state::uses::{Checkpoint, Uses};
use crate::discover::symbolic::{Known, Node, Val, Values};
use crate::model::influence::{Belief, Influence, PartKind, Term, TermId};
use crate::model::{Model, OptionId, UnknownKind, Value};

pub struct Terms<'a> {
    pub influence: Influence,
    pub values: &'a Values,
    /// `None` where it does not matter what unknowns are made from.
    uses: Option<&'a Uses>,
    model: &'a Model,
    of_values: Vec<Option<TermId>>,
    /// `UNSET` for one that has none yet.
    of_guards: Vec<TermId>,
    of_atoms: Vec<Option<TermId>>,
    no_name: Value,
    of_origins: FxHashMap<usize, TermId>,
    of_variables: FxHashMap<Variable, TermId>,
}

/// The parts of a command's sources that do not contain the unknowns which that command made.
struct Gathering {
    since: Checkpoint,
    parts: Vec<TermId>,
    values: FxHashSet<Val>,
    guards: FxHashSet<Guard>,
}

/// The range that has the position, among some that are in order.
fn containing<T>(all: &[T], at: u32, range: impl Fn(&T) -> Range<u32>) -> Option<usize> {
    let index = all.partition_point(|one| range(one).end <= at);
    all.get(index).filter(|one| range(one).contains(&at)).map(|_| index)
}

impl<'a> Terms<'a> {
    pub fn new(values: &'a Values, uses: Option<&'a Uses>, model: &'a Model) -> Self {
        let checkpoint = Checkpoint::of(values);
        Self {
            influence: Influence::new(),
            values,
            uses,
            model,
            of_values: vec![None; checkpoint.values as usize],
            of_guards: vec![TermId::UNSET; 2 * values.logic.nodes()],
            of_atoms: vec![None; checkpoint.atoms as usize],
            no_name: Value::default(),
            of_origins: FxHashMap::default(),
            of_variables: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, term: Term) -> TermId {
        self.influence.terms.push(term);
        TermId(self.influence.terms.len() as u32 - 1)
    }

    pub fn choice(&mut self, when: TermId, then: TermId, otherwise: TermId) -> TermId {
        match when {
            TermId::TRUE => then,
            TermId::FALSE => otherwise,
            _ => self.add(Term::Choice { when, then, otherwise }),
        }
    }

    /// `None` for a value that reaches no use.
    pub fn exported(&self, value: Val) -> Option<TermId> {
        self.of_values[value.index()]
    }

    fn option(&self, input: InputId) -> Option<OptionId> {
        self.model.find(&self.values.input(input).name)
    }

    pub fn guard(&mut self, guard: Guard) -> TermId {
        let Some(Fork { atom, low, high }) = self.values.logic.fork(guard) else {
            return if guard == Guard::ALWAYS { TermId::TRUE } else { TermId::FALSE };
        };
        if self.of_guards[guard.index()] != TermId::UNSET {
            return self.of_guards[guard.index()];
        }
        let term = match self.atom(atom) {
            TermId::TRUE => self.guard(high),
            TermId::FALSE => self.guard(low),
            when if (high, low) == (Guard::ALWAYS, Guard::NEVER) => when,
            when => {
                let (then, otherwise) = (self.guard(high), self.guard(low));
                self.choice(when, then, otherwise)
            }
        };
        self.of_guards[guard.index()] = term;
        term
    }

    fn atom(&mut self, atom: AtomId) -> TermId {
        if let Some(term) = self.of_atoms[atom.number() as usize] {
            return term;
        }
        let logic = &self.values.logic;
        let term = match (logic.stands_for(atom), logic.meaning(atom)) {
            (Some(inner), _) | (_, &Meaning::Read(_, _, inner) | &Meaning::Abbreviation(inner)) => {
                self.guard(inner)
            }
            (_, Meaning::Given(input, test)) => match self.option(*input) {
                Some(option) => self.add(Term::Test(option, test.clone())),
                None => self.guard(test.passes(self.values.input(*input).saved.as_deref()).into()),
            },
            (_, Meaning::Unknown(unknown)) => {
                let (identity, origin) =
                    self.unknown(unknown, atom.number(), |checkpoint| checkpoint.atoms);
                let belief = logic.belief(atom, Confidence::Likely).map(|holds| Belief {
                    holds,
                    is_probed: logic.belief(atom, Confidence::Probed).is_some(),
                    sought: unknown.sought.as_deref().map(Into::into),
                });
                self.add(Term::Unknown { identity, origin, belief })
            }
        };
        self.of_atoms[atom.number() as usize] = Some(term);
        term
    }

    /// The identity and the origin of the atom or the value with this number.
    fn unknown(
        &mut self,
        unknown: &Unknown,
        number: u32,
        count: fn(Checkpoint) -> u32,
    ) -> (u64, TermId) {
        let counts =
            |checkpoints: &Range<Checkpoint>| count(checkpoints.start)..count(checkpoints.end);
        let Some(uses) = self.uses else { return (0, TermId::UNSET) };
        if containing(&uses.inherited, number, counts).is_some() {
            // A package gives a variable the same value whichever line finds it.
            let is_result =
                unknown.sought.is_some() && matches!(unknown.what, UnknownKind::Variable(_));
            let identity = FxBuildHasher.hash_one((&unknown.what, (!is_result).then_some(number)));
            return (identity, TermId::UNSET);
        }
        let origin = containing(&uses.origins, number, |origin| counts(&origin.checkpoints));
        (number.into(), origin.map_or(TermId::EVERYTHING, |index| self.origin(uses, index)))
    }

    fn origin(&mut self, uses: &Uses, index: usize) -> TermId {
        let origin = &uses.origins[index];
        if origin.reads_anything {
            return TermId::EVERYTHING;
        } else if let Some(&term) = self.of_origins.get(&index) {
            return term;
        }
        let (parts, values, guards) = Default::default();
        let mut gathering = Gathering { since: origin.checkpoints.start, parts, values, guards };
        for &value in &uses.sources[origin.sources.clone()] {
            self.gather_value(value, &mut gathering);
        }
        // An empty part must not let its neighbour take its place.
        let items = gathering
            .parts
            .into_iter()
            .map(|part| self.add(Term::Named(self.no_name.clone(), part)));
        let parts = items.collect();
        let term = self.add(Term::Joined(parts));
        self.of_origins.insert(index, term);
        term
    }

    fn gather_value(&mut self, value: Val, into: &mut Gathering) {
        if self.values.is_plain(value) || !into.values.insert(value) {
            return;
        } else if value.index() < into.since.values as usize {
            return into.parts.push(self.value(value));
        }
        let (node, mut values, mut guards) = (self.values.node(value), Vec::new(), Vec::new());
        if let Node::Entry { input, .. } = node {
            into.parts.push(self.entry(input, TermId::UNSET));
        }
        node.each_operand(|value| values.push(value), |guard| guards.push(guard));
        guards.into_iter().for_each(|guard| self.gather_guard(guard, into));
        values.into_iter().for_each(|value| self.gather_value(value, into));
    }

    fn gather_guard(&mut self, guard: Guard, into: &mut Gathering) {
        let logic = &self.values.logic;
        let fork = logic.fork(guard).filter(|_| into.guards.insert(guard));
        let Some(Fork { atom, low, high }) = fork else { return };
        // The youngest atom is at the top.
        if atom.number() < into.since.atoms {
            return into.parts.push(self.guard(guard));
        }
        match (logic.stands_for(atom), logic.meaning(atom)) {
            (Some(inner), _) => self.gather_guard(inner, into),
            (_, Meaning::Given(..)) => into.parts.push(self.atom(atom)),
            _ => {}
        }
        [low, high].into_iter().for_each(|side| self.gather_guard(side, into));
    }

    fn entry(&mut self, input: InputId, default: TermId) -> TermId {
        match (self.option(input), &self.values.input(input).saved) {
            (Some(option), _) => self.add(Term::Entry(option, default)),
            (None, Some(saved)) => self.add(Term::Text(saved.clone())),
            (None, None) => default,
        }
    }

    pub fn value(&mut self, value: Val) -> TermId {
        if let Some(term) = self.exported(value) {
            return term;
        }
        let term = match self.values.node(value) {
            Node::Unset => TermId::UNSET,
            Node::Text(text) => self.add(Term::Text((*text).into())),
            Node::Entry { input, default } => {
                let default = self.value(default);
                self.entry(input, default)
            }
            Node::Named { inner, .. } => self.value(inner),
            Node::Opaque(index) => {
                let opaque = self.values.opaque_at(index);
                let number = value.index() as u32;
                let (identity, origin) =
                    self.unknown(&opaque.unknown, number, |checkpoint| checkpoint.values);
                let is_true = matches!(opaque.known, Known::True | Known::Count(..));
                let name = match &opaque.unknown.what {
                    UnknownKind::Variable(_) => opaque.unknown.sought.as_deref().map(Into::into),
                    UnknownKind::Place(sought) => Some(sought.clone()),
                    _ => None,
                };
                self.add(Term::Opaque { identity, origin, is_true, name })
            }
            Node::Cased { case, inner } => {
                let inner = self.value(inner);
                self.add(Term::Cased(case, inner))
            }
            Node::Choice { when, then, otherwise } => {
                let (when, then) = (self.guard(when), self.value(then));
                let otherwise = self.value(otherwise);
                self.choice(when, then, otherwise)
            }
            Node::Concat(parts) => {
                let parts = parts.iter().map(|&part| self.value(part)).collect();
                self.add(Term::Joined(parts))
            }
            Node::Append { list, items } => {
                let list = self.value(list);
                let items =
                    items.iter().map(|item| (self.guard(item.when), self.value(item.value)));
                let items = items.collect();
                self.add(Term::List(list, items))
            }
        };
        self.of_values[value.index()] = Some(term);
        term
    }

    /// The variable's value, without its name.
    pub fn content(&mut self, variable: Variable) -> TermId {
        let option = || self.model.find(self.values.as_str(variable.name)?);
        let cached = match (variable.cached, variable.cached.is_none().then(option).flatten()) {
            (Some(cached), _) => self.value(cached),
            (_, Some(option)) => self.add(Term::Entry(option, TermId::UNSET)),
            _ => TermId::UNSET,
        };
        match (self.value(variable.normal), cached) {
            (only, TermId::UNSET) | (TermId::UNSET, only) => only,
            (normal, cached) => self.add(Term::Either(normal, cached)),
        }
    }

    pub fn variable(&mut self, variable: Variable) -> TermId {
        if let Some(&term) = self.of_variables.get(&variable) {
            return term;
        }
        let mut term = self.content(variable);
        if term != TermId::UNSET {
            if variable.kind == Some(PartKind::Definition) {
                term = self.choice(term, TermId::TRUE, TermId::UNSET);
            }
            let name = self.values.as_str(variable.name).unwrap_or_default();
            term = self.add(Term::Named(name.into(), term));
        }
        self.of_variables.insert(variable, term);
        term
    }
}
