//! The needs, each with the ways to fail that it affects, and the questions worth asking.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Emitter;
use crate::discover::logic::{AtomId, Confidence, Guard, Meaning};
use crate::discover::{budget, findings};
use crate::model::probe::Kind;
use crate::model::{Cond, DependentFailure, Need, NeedId, Search, Test, UnknownKind, ValueType};

/// More ways to fail say no more about whether a thing is required.
const MOST_FAILURES: usize = 12;
const MOST_WITHIN: usize = 8;

/// The unknowns about one need, taken as settled for the moment.
#[derive(Default)]
pub struct Supposition {
    pub atoms: Vec<AtomId>,
    pub holds: bool,
    /// The conditions that come out differently for it.
    pub exported: FxHashMap<(Guard, Confidence), Cond>,
    marks: Marks,
    marks_of_guards: FxHashMap<Guard, Marks>,
    spent: usize,
}

/// One bit for each need. Several share a bit, so only a bit that is not set proves anything.
type Marks = u128;

impl Emitter<'_> {
    /// Called before any condition is made, since one may name a need.
    pub(super) fn number_needs(&mut self) {
        for (need, id) in self.findings.needs.iter().zip(0..) {
            for fork in need.unknowns.iter().filter_map(|&unknown| self.values.logic.fork(unknown))
            {
                self.need_of.entry(fork.atom).or_insert(NeedId(id));
            }
        }
    }

    pub(super) fn add_needs(&mut self) {
        let findings = self.findings;
        let mut ways: FxHashMap<AtomId, Vec<Guard>> = FxHashMap::default();
        let (mut deciding, mut within) = Default::default();
        let failing = findings.failures.iter().flat_map(|failure| &failure.ways);
        let mut guards: Vec<Guard> = failing.map(|way| way.when).collect();
        for &way in guards.iter().filter(|_| self.tree.weighs_needs) {
            for atom in self.searches_in(way, &mut within) {
                let ways = ways.entry(atom).or_default();
                ways.extend((ways.len() < MOST_FAILURES).then_some(way));
            }
        }
        if self.tree.answers.is_some() {
            guards.extend(self.guards_of_values());
        }
        self.values.logic.gather(guards, &mut deciding);
        let mut needs = Vec::new();
        // What a question depends on comes before it.
        for need in findings.needs.iter().rev() {
            let atoms = need.unknowns.iter().filter_map(|&unknown| self.values.logic.fork(unknown));
            let atoms: Vec<AtomId> = atoms.map(|fork| fork.atom).collect();
            let is_worth_asking = need.kind != Kind::Check || self.matters(&atoms, &deciding);
            if is_worth_asking && self.tree.answers.is_some() {
                let asked = need.searches.iter().map(|search| search.when).collect();
                self.values.logic.gather(asked, &mut deciding);
            }
            let mut ways: Vec<Guard> =
                atoms.iter().filter_map(|atom| ways.get(atom)).flatten().copied().collect();
            ways.sort_unstable();
            ways.dedup();
            ways.truncate(MOST_FAILURES);
            needs.push(self.need(need, is_worth_asking, (&atoms, &ways)));
        }
        needs.reverse();
        self.model.set_needs(needs);
    }

    /// Also if something depends on a value that the check gives, such as the size of a type.
    fn matters(&self, atoms: &[AtomId], deciding: &FxHashSet<AtomId>) -> bool {
        let what = |atom: &AtomId| match self.values.logic.meaning(*atom) {
            Meaning::Unknown(unknown) => Some(&unknown.what),
            _ => None,
        };
        let size = atoms.first().and_then(what).filter(|what| matches!(what, UnknownKind::Size(_)));
        atoms.iter().any(|atom| deciding.contains(atom))
            || size.is_some() && deciding.iter().any(|atom| what(atom) == size)
    }

    fn need(
        &mut self,
        need: &findings::Need,
        is_worth_asking: bool,
        (atoms, ways): (&[AtomId], &[Guard]),
    ) -> Need {
        let mut condition = |guard| {
            if is_worth_asking { self.export(guard, Confidence::Likely) } else { Cond::FALSE }
        };
        let [when, found, otherwise, required] =
            [need.when, need.found, need.otherwise, need.required].map(&mut condition);
        let search = |search: &findings::GuardedSearch| Search {
            when: condition(search.when),
            question: search.question.clone(),
            reply: search.reply.clone(),
        };
        let searches = need.searches.iter().filter(|_| is_worth_asking).map(search).collect();
        let mut failures = Vec::new();
        let ways = if when == Cond::FALSE { &[] } else { ways };
        let [missing, there] = [false, true].map(|holds| self.supposing(atoms, holds, ways));
        failures.extend(
            missing
                .into_iter()
                .zip(there)
                .map(|(if_missing, if_found)| DependentFailure { if_missing, if_found }),
        );
        failures.retain(|failure| {
            failure.if_missing != failure.if_found && failure.if_missing != Cond::FALSE
        });
        let (name, location, version) =
            ((*need.name).into(), need.location.clone(), need.version.clone());
        Need {
            name,
            kind: need.kind,
            location,
            version,
            source: need.source.clone(),
            hints: Vec::new(),
            when,
            found,
            required,
            failures,
            searches,
            otherwise,
        }
    }

    /// The conditions of the guards, if all these unknowns were settled so.
    fn supposing(&mut self, atoms: &[AtomId], holds: bool, guards: &[Guard]) -> Vec<Cond> {
        if self.supposition.spent > budget::CONDITIONS_FOR_NEEDS {
            return Vec::new();
        }
        let marks = atoms.iter().fold(0, |marks, &atom| marks | self.mark(atom));
        let now = &mut self.supposition;
        (now.atoms, now.holds, now.marks) = (atoms.to_vec(), holds, marks);
        let conds = guards.iter().map(|&guard| self.export(guard, Confidence::Likely)).collect();
        let over = &mut self.supposition;
        over.spent += std::mem::take(&mut over.exported).len();
        (over.atoms, over.marks) = (Vec::new(), 0);
        conds
    }

    pub(super) fn depends_on_supposition(&mut self, guard: Guard) -> bool {
        self.supposition.marks != 0 && self.marks(guard) & self.supposition.marks != 0
    }

    fn mark(&self, atom: AtomId) -> Marks {
        self.need_of.get(&atom).map_or(0, |need| 1 << (need.0 % Marks::BITS))
    }

    fn marks(&mut self, guard: Guard) -> Marks {
        let Some(fork) = self.values.logic.fork(guard) else { return 0 };
        let key = guard.min(!guard);
        if let Some(&marks) = self.supposition.marks_of_guards.get(&key) {
            return marks;
        }
        let marks = match self.values.logic.stands_for(fork.atom) {
            Some(inner) => self.marks(inner),
            None => self.mark(fork.atom),
        };
        let marks = marks | self.marks(fork.low) | self.marks(fork.high);
        self.supposition.marks_of_guards.insert(key, marks);
        marks
    }

    /// What the options' defaults, availability and overrides depend on. Flags are left out: every
    /// check of one would count.
    fn guards_of_values(&mut self) -> Vec<Guard> {
        let mut guards = Vec::new();
        for declared in &self.findings.declared {
            let name = self.values.input(declared.input).name.clone();
            if name.starts_with("CMAKE_") || name.contains("FLAGS") {
                continue;
            }
            let writes = self.findings.writes.get(&self.values.text(&name)).into_iter().flatten();
            let assigned = writes.map(|write| (write.when, write.value));
            for (when, value) in
                declared.defaults.iter().map(|item| (item.when, item.value)).chain(assigned)
            {
                guards.push(when);
                guards.extend(
                    (declared.kind == ValueType::Bool)
                        .then(|| self.values.holds(value, &Test::Truthy)),
                );
            }
            guards.push(declared.when);
        }
        guards
    }

    /// The searches that the guard depends on: all that it tests itself, and the latest few of
    /// those that it has by way of other atoms. `within` keeps those.
    fn searches_in(
        &self,
        guard: Guard,
        within: &mut FxHashMap<AtomId, Vec<AtomId>>,
    ) -> Vec<AtomId> {
        let mut all = Vec::new();
        for atom in self.values.logic.support(guard) {
            all.extend(self.need_of.contains_key(&atom).then_some(atom));
            if let Some(inner) =
                self.values.logic.stands_for(atom).filter(|_| !within.contains_key(&atom))
            {
                let mut inner = self.searches_in(inner, within);
                inner.drain(..inner.len().saturating_sub(MOST_WITHIN));
                within.insert(atom, inner);
            }
            all.extend(within.get(&atom).into_iter().flatten());
        }
        all.sort_unstable();
        all.dedup();
        all
    }
}
