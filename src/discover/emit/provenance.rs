//! What entries were made from: see [`Provenance`].

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Emitter;
use super::terms::Terms;
use crate::discover::findings::{DeclaredBy, Variable};
use crate::discover::logic::{Guard, InputId};
use crate::discover::symbolic::Val;
use crate::model::influence::TermId;
use crate::model::probe::Kind;
use crate::model::{Location, OptionId, Provenance, Steered, Value};

impl Emitter<'_> {
    /// Called last, so that no rule goes short of steps for its sake.
    pub(super) fn add_provenance(&mut self) {
        let findings = self.findings;
        let (mut terms, mut results) = (Terms::new(&self.values, None, self.model), Vec::new());
        for call in &findings.steered {
            let has_failed =
                || self.tree.cached_value(&call.subject).is_some_and(|text| !Value::is_true(&text));
            if !matches!(call.kind, Kind::Check | Kind::Package) && has_failed() {
                continue;
            }
            let when = terms.guard(call.when);
            let name = |one: &Variable| self.values.as_str(one.name).unwrap_or_default().into();
            let settings = call.settings.iter().map(|one| (name(one), terms.content(*one)));
            let (settings, location) = (settings.collect(), call.location.clone());
            let subject = (*call.subject).into();
            results.push(Steered { subject, kind: call.kind, when, settings, location });
        }
        let mut initial_flags = Vec::new();
        for (&name, writes) in &findings.writes {
            let entry = self.values.as_str(name).and_then(|name| name.strip_suffix("_INIT"));
            let entry = entry.filter(|name| name.starts_with("CMAKE_") && name.contains("_FLAGS"));
            let Some((entry, last)) = entry.map(Value::from).zip(writes.last()) else { continue };
            let text = writes.iter().fold(TermId::UNSET, |earlier, write| {
                let (when, value) = (terms.guard(write.when), terms.value(write.value));
                terms.choice(when, value, earlier)
            });
            initial_flags.push((entry, text, last.location.clone()));
        }
        let terms = terms.influence.terms;
        initial_flags.sort_by(|a, b| a.0.cmp(&b.0));
        let toolchain = findings.writes.get(&self.values.text("CMAKE_TOOLCHAIN_FILE"));
        let toolchain = toolchain.into_iter().flatten().rfind(|write| {
            write.value != Val::UNSET && self.values.logic.at_baseline(write.when) == Guard::ALWAYS
        });
        let inputs = (0..self.values.inputs.len() as u32).map(InputId);
        let frozen = inputs.filter(|&input| self.values.input(input).is_frozen);
        let frozen: FxHashSet<OptionId> =
            frozen.filter_map(|input| self.option_of(input)).collect();
        let provenance = Provenance {
            frozen_edits: frozen
                .iter()
                .copied()
                .filter(|&id| self.tree.edit(self.model.name(id)).is_some())
                .collect(),
            frozen,
            has_left_baseline: self.values.freezer.has_left_baseline,
            unforced: self.unforced(),
            terms,
            results,
            initial_flags,
            toolchain_named_at: toolchain.map(|write| write.location.clone()),
            tested_early: self.tested_early(),
            orphans: self.orphans(),
            newest_listfile: findings.newest_listfile(),
        };
        let is_whole = self.values.logic.steps_left > 0 && !findings.is_incomplete;
        self.model.provenance = is_whole.then(|| Arc::new(provenance));
    }

    fn orphans(&self) -> FxHashMap<OptionId, bool> {
        let read: FxHashSet<&str> = self.values.inputs.iter().map(|input| &*input.name).collect();
        let orphan = |name: &String| Some((self.model.find(name)?, read.contains(&**name)));
        self.findings.orphans.iter().filter_map(orphan).collect()
    }

    fn unforced(&mut self) -> FxHashMap<OptionId, Option<Value>> {
        let mut unforced = FxHashMap::default();
        for declared in &self.findings.declared {
            let name = self.values.input(declared.input).name.clone();
            let ([default], Some(option)) =
                (&declared.defaults[..], self.option_of(declared.input))
            else {
                continue;
            };
            let mut writes =
                self.findings.writes.get(&self.values.text(&name)).into_iter().flatten();
            if writes.any(|write| write.directory.is_none() && write.value == default.value) {
                match declared.declared_by {
                    DeclaredBy::Force => unforced.insert(option, None),
                    DeclaredBy::CMake if &*name == "CMAKE_BUILD_TYPE" => {
                        unforced.insert(option, Some(Value::default()))
                    }
                    _ => None,
                };
            }
        }
        unforced
    }

    /// Not those that the project tests in order to give them a default.
    fn tested_early(&mut self) -> Vec<(OptionId, Location)> {
        let mut tested = Vec::new();
        for (input, when, location) in &self.findings.tested_unopened {
            let Some(declared) = self.findings.declaration(*input) else { continue };
            let name = self.values.input(*input).name.clone();
            let is_plain = declared.declared_by == DeclaredBy::Declaration
                && declared.location != *location
                && !self.findings.writes.contains_key(&self.values.text(&name))
                && !self.values.input(*input).is_frozen
                && !self.values.logic.inputs_of(declared.when).contains(input)
                && self.values.logic.at_baseline(*when) == Guard::ALWAYS;
            tested.extend(
                self.option_of(*input).filter(|_| is_plain).map(|id| (id, location.clone())),
            );
        }
        tested
    }
}
