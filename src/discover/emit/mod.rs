//! From what the walk found to options and rules of the model.

mod conditions;
mod failures;
mod families;
mod influence;
mod needs;
mod options;
mod overrides;
mod plugins;
mod provenance;
mod targets;
mod terms;

use std::cell::Cell;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::coverage::Coverage;
use super::findings::{DeclaredBy, Findings};
use super::logic::{AtomId, Confidence, Guard, InputId, Meaning};
use super::state::uses::Uses;
use super::symbolic::Values;
use super::{Discovery, Reach, Tree, budget};
use crate::model::declared::{self, Declaration};
use crate::model::{Assigned, Cond, Effect, Model, NeedId, OptionId, Rule, UnknownKind};

struct Emitter<'a> {
    model: &'a mut Model,
    tree: &'a Tree<'a>,
    values: Values,
    findings: &'a Findings,
    /// A configure succeeded with the cache and the listfiles as they are now.
    is_verified: bool,
    /// Some configure succeeded with these listfiles, if perhaps with other values.
    has_generated: bool,
    exported: FxHashMap<(Guard, Confidence), Cond>,
    unknowns: FxHashMap<AtomId, Cond>,
    need_of: FxHashMap<AtomId, NeedId>,
    /// The conditions that are being made say where a missing thing is looked for.
    tells_where_asked: bool,
    supposition: needs::Supposition,
    /// The conditions of the atoms that test what the user gives.
    given: FxHashMap<AtomId, Cond>,
    plugin_steps: Cell<usize>,
    /// What every failure takes. See [`Self::blame_edits`].
    some_edit_is_made: Cond,
}

pub fn emit(
    mut values: Values,
    (findings, uses): (&Findings, &Uses),
    tree: &Tree,
    model: &mut Model,
) -> Discovery {
    values.logic.steps_left = budget::skip::STEPS;
    compile_module_calls(findings, tree, model);
    // A configure says nothing of other values than it had, nor of files that have changed since.
    let newest_listfile = findings.newest_listfile();
    let still_holds = |at: Option<SystemTime>| {
        !findings.has_lost_package && at >= newest_listfile && at.is_some()
    };
    let speaks = |at: Option<SystemTime>| !values.freezer.has_left_baseline && still_holds(at);
    let (is_verified, has_generated) = (speaks(tree.succeeded_at), speaks(tree.generated_at));

    let mut emitter = Emitter {
        model,
        tree,
        values,
        findings,
        is_verified,
        has_generated,
        exported: FxHashMap::default(),
        unknowns: FxHashMap::default(),
        need_of: FxHashMap::default(),
        tells_where_asked: false,
        supposition: needs::Supposition::default(),
        given: FxHashMap::default(),
        some_edit_is_made: Cond::TRUE,
        plugin_steps: Cell::new(budget::NODES_FOR_PLUGINS),
    };
    emitter.number_needs();
    emitter.add_options();
    emitter.add_families();
    emitter.learn_from_cache();
    let reach = emitter.reach();
    emitter.add_risks();
    emitter.exported.clear();
    emitter.learn_from_failures();
    emitter.add_defaults_and_availability();
    emitter.add_overrides();
    if emitter.values.freezer.has_left_baseline && still_holds(tree.succeeded_at) {
        emitter.blame_edits();
    }
    emitter.add_failures();
    emitter.add_needs();
    if findings.is_incomplete {
        emitter.leave_all_unknown();
    }
    let mut skipped = findings.skipped.clone();
    if emitter.values.logic.steps_left == 0 {
        skipped.push(format!(
            "some rules: the budget of {} steps of logic is spent",
            budget::skip::STEPS
        ));
    }
    // These come last, with steps of their own, so that no rule is lost for their sake.
    emitter.values.logic.steps_left = budget::skip::STEPS;
    if !findings.is_incomplete {
        emitter.add_plugins(uses);
        emitter.add_targets();
    }
    if emitter.values.logic.steps_left == 0 {
        emitter.model.targets.clear();
        emitter.model.plugins.iter_mut().for_each(|plugin| plugin.built = None);
    }
    let influence =
        influence::influence(&mut emitter.values, (uses, findings), tree, emitter.model);
    emitter.model.influence = influence.map(Into::into);

    emitter.add_provenance();
    let coverage = Coverage::new(&emitter.values.inputs, tree.edits);
    let (module_calls, guessed) = (findings.module_calls.clone(), findings.guessed.clone());
    Discovery {
        old_minimums: findings.old_minimums.clone(),
        cmake_root: findings.cmake_root.clone(),
        froze_the_rest: findings.froze_the_rest,
        skipped,
        reach,
        module_calls,
        guessed,
        newest_listfile,
        listfiles: findings.listfiles.clone(),
        saved_values_configure: still_holds(tree.succeeded_at),
        coverage,
    }
}

/// Adds the module's declarations that no configure has recorded yet.
fn compile_module_calls(findings: &Findings, tree: &Tree, model: &mut Model) {
    if findings.module_calls.is_empty() {
        return;
    }
    let is_known =
        |name: &str| model.find(name).is_some_and(|id| model.option(id).checks.by_module);
    let has_record =
        findings.module_calls.iter().filter_map(Declaration::entry).any(|name| is_known(&name));
    let is_new = |call: &&Declaration| call.entry().map_or(!has_record, |name| !is_known(&name));
    let calls: Vec<Declaration> = findings.module_calls.iter().filter(is_new).cloned().collect();
    declared::compile(&calls, tree.source, model);
    if tree.cache.is_none() {
        declared::apply_environment(&calls, tree.environment, model);
    }
}

impl Emitter<'_> {
    fn option_of(&self, input: InputId) -> Option<OptionId> {
        self.model.find(&self.values.input(input).name)
    }

    /// The cache shows which declarations the last configure reached: an entry outlives its
    /// declaration, but one that is missing was not declared. If the values have changed since,
    /// that still tells of the declarations which depend on none.
    fn learn_from_cache(&mut self) {
        if !self.is_verified && !self.has_generated {
            return;
        }
        for declared in &self.findings.declared {
            if !self.is_verified && !self.depends_on_unknowns_alone(declared.when) {
                continue;
            }
            let name = self.values.input(declared.input).name.clone();
            let key = self.values.text(&name);
            let is_plain = declared.declared_by != DeclaredBy::Module
                && !self.findings.writes.contains_key(&key);
            match self.tree.cached(&name) {
                None if is_plain => self.values.logic.learn(!declared.when, Confidence::Likely),
                Some((kind, _)) if kind == declared.kind => {
                    self.values.logic.learn(declared.when, Confidence::Likely)
                }
                _ => {}
            }
            if self.is_verified {
                self.learn_from_forced_value(declared.input, key);
            }
        }
    }

    fn depends_on_unknowns_alone(&self, guard: Guard) -> bool {
        let logic = &self.values.logic;
        let is_plain_unknown = |atom| {
            matches!(logic.meaning(atom), Meaning::Unknown(_)) && logic.stands_for(atom).is_none()
        };
        guard.constant().is_none() && logic.support(guard).into_iter().all(is_plain_unknown)
    }

    /// What the walk did not get to may override any option.
    fn leave_all_unknown(&mut self) {
        let when = self.model.graph.unknown(UnknownKind::Other(
            "the part of the project that discovery did not get to".into(),
        ));
        for option in self.model.ids() {
            let effect = Effect::Force { option, value: Assigned::Unknown };
            self.model.add_rule(Rule::new(when, effect, None));
        }
    }

    fn reach(&mut self) -> Reach {
        let findings = self.findings;
        let mut reach = Reach::new(findings.order.clone());
        let is_edited = self.tree.edits.is_some_and(|edits| !edits.is_empty());
        for span in &findings.spans {
            if is_edited || self.values.logic.at_baseline(span.when) != Guard::NEVER {
                let when = self.condition(span.when);
                reach.add(span.file.clone(), span.lines, when);
            }
        }
        reach
    }
}
