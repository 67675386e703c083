//! From the log of uses to the model's influence.

use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::terms::Terms;
use crate::discover::findings::{Cause, Findings, Variable};
use crate::discover::state::uses::{self, Uses};
use crate::discover::symbolic::{Few, Values};
use crate::discover::syntax::{self, Command};
use crate::discover::text::path;
use crate::discover::text::references::identifiers;
use crate::discover::{Tree, table};
use crate::model::influence::{
    Followed, Influence, Operand, PartKind, Reading, Term, TermId, Use, Weight,
};
use crate::model::{Certainty, Location, Model, OptionId};

/// `None` if a part of the project was not seen at all.
pub fn influence(
    values: &mut Values,
    (uses, findings): (&Uses, &Findings),
    tree: &Tree,
    model: &Model,
) -> Option<Influence> {
    if findings.is_incomplete || values.has_lost_a_value {
        return None;
    }
    let readings = readings(values, uses, model);
    let mut terms = Terms::new(values, Some(uses), model);
    let mut settings = FxHashMap::default();
    for logged in uses.all.iter().filter(|logged| !logged.is_summary || uses.keeps_summary) {
        let exported = export(&mut terms, logged, &mut settings);
        terms.influence.uses.push(exported);
    }
    for (failure, identity) in findings.failures.iter().zip(0..) {
        let ways = failure.ways.iter();
        for way in ways.filter(|_| !matches!(failure.cause, Cause::CMake(_, Certainty::Possible))) {
            let (when, location) = (terms.guard(way.when), way.location.clone());
            let operands = Box::default();
            let failure = Use { weight: Weight::Failure, when, identity, operands, location };
            terms.influence.uses.push(failure);
        }
    }
    for (value, location) in &uses.places {
        if let Some(term) = terms.exported(*value) {
            terms.influence.places.entry(term).or_insert_with(|| location.clone());
        }
    }
    let mut influence = terms.influence;
    let mut roots = [tree.build, tree.source].map(|root| format!("{}/", path::text_of(root)));
    roots.sort_by_key(|root| std::cmp::Reverse(root.len()));
    (influence.readings, influence.roots) = (readings, roots.map(Into::into).to_vec());
    Some(influence)
}

fn export(
    terms: &mut Terms,
    logged: &uses::Use,
    settings: &mut FxHashMap<*const Variable, TermId>,
) -> Use {
    let mut when = terms.guard(logged.when);
    if !logged.found.is_empty() {
        let found = logged.found.iter().fold(TermId::FALSE, |others, &variable| {
            let found = terms.content(variable);
            terms.choice(found, TermId::TRUE, others)
        });
        when = terms.choice(when, found, TermId::FALSE);
    }
    let values = terms.values;
    let words: Few<&str> =
        logged.arguments.iter().map(|item| values.as_str(item.value).unwrap_or("")).collect();
    let command = logged.command.name.trim_start_matches('_');
    let is_shown = logged.found.is_empty() && !logged.is_summary;
    let kinds = table::parts_of(command).kinds(&words).map(|kind| kind.filter(|_| is_shown));
    let mut operands = Vec::with_capacity(words.len() + logged.variables.len() + 1);
    for (item, kind) in logged.arguments.iter().zip(kinds) {
        let (when, value) = (terms.guard(item.when), terms.value(item.value));
        operands.push(Operand { when, value, kind });
    }
    for &variable in &logged.variables {
        let value = terms.variable(variable);
        let operand = Operand { when: TermId::TRUE, value, kind: variable.kind };
        operands.extend((value != TermId::UNSET).then_some(operand));
    }
    if !logged.settings.is_empty() {
        let value = *settings.entry(Rc::as_ptr(&logged.settings).cast()).or_insert_with(|| {
            let parts = logged.settings.iter().map(|&variable| terms.variable(variable)).collect();
            terms.add(Term::Joined(parts))
        });
        operands.push(Operand { when: TermId::TRUE, value, kind: Some(PartKind::Setting) });
    }
    let identity = FxBuildHasher.hash_one((command, &logged.directory));
    let (operands, location) = (operands.into(), logged.location.clone());
    Use { weight: logged.weight, when, identity, operands, location }
}

fn readings(values: &mut Values, uses: &Uses, model: &Model) -> FxHashMap<OptionId, Reading> {
    let mut readings = FxHashMap::default();
    for index in 0..values.inputs.len() {
        let name = values.inputs[index].name.clone();
        let (key, input) = (values.text(&name), &values.inputs[index]);
        let followed = match &input.edit {
            _ if !input.is_frozen => Followed::Always,
            Some(edit) if input.is_recent_edit => Followed::Edit(edit.clone()),
            _ => Followed::Never,
        };
        let reading = Reading { followed, is_read: uses.is_read(key), unreached: None };
        readings.extend(model.find(&name).map(|option| (option, reading)));
    }
    for (file, condition, body) in &uses.unreached {
        let mut note = |command: &Arc<Command>| {
            let names = command.words.iter().flat_map(|word| identifiers(&word.text));
            for option in names.filter_map(|name| model.find(name)) {
                let Some(reading) = readings.get_mut(&option) else { continue };
                reading.unreached.get_or_insert_with(|| {
                    let location = Location { file: file.clone(), line: condition.head.line };
                    (condition.text(values).into(), location)
                });
            }
        };
        [&condition.head].into_iter().filter(|_| !condition.is_negated).for_each(&mut note);
        syntax::each_statement(body, &mut |statement| statement.heads().for_each(&mut note));
    }
    readings
}
