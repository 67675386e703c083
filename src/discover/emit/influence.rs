//! From the log of uses to the model's influence.

use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::terms::Terms;
use crate::discover::Tree;
use crate::discover::data::commands::is_among;
use crate::discover::findings::{Cause, Findings};
use crate::discover::state::uses::{self, Uses, Variable};
use crate::discover::symbolic::{Few, Values};
use crate::discover::syntax::{self, Command};
use crate::discover::text::path;
use crate::discover::text::references::identifiers;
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
    if findings.is_cut_short || values.has_lost_a_value {
        return None;
    }
    let readings = readings(values, uses, model);
    let mut terms = Terms::new(values, uses, model);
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
    let is_telling = logged.found.is_empty() && !logged.is_summary;
    let kinds = kinds(command, &words).into_iter().map(|kind| kind.filter(|_| is_telling));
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

/// What each argument is to the user. One that depends on options is empty here.
fn kinds(command: &str, words: &[&str]) -> Few<Option<PartKind>> {
    use PartKind::{Command, Definition, Directory, File, Flag, Include, Library, Source, Target};
    let position = |keywords| words.iter().position(|word| is_among(word, keywords));
    let only = |kind, at: usize| (kind, at..at + 1);
    let from = |kind, at: usize| (kind, at..words.len());
    let after = |kind, keywords| only(kind, position(keywords).map_or(0, |at| at + 1));
    let mut ranges = Few::new();
    ranges.push(match command {
        "add_library" | "add_executable" if position("IMPORTED ALIAS").is_some() => (Target, 0..0),
        "add_library" | "add_executable" | "target_sources" => from(Source, 1),
        "add_custom_target" => only(Target, 0),
        "add_definitions" | "add_compile_definitions" => from(Definition, 0),
        "target_compile_definitions" => from(Definition, 1),
        "add_compile_options" | "add_link_options" => from(Flag, 0),
        "target_compile_options" | "target_link_options" | "target_compile_features" => {
            from(Flag, 1)
        }
        "link_libraries" => from(Library, 0),
        "target_link_libraries" => from(Library, 1),
        "include_directories" => from(Include, 0),
        "target_include_directories" => from(Include, 1),
        "add_test" => after(PartKind::Test, "NAME"),
        "install" => {
            let end =
                position("DESTINATION EXPORT TYPE PERMISSIONS COMPONENT").filter(|&at| at > 0);
            let is_code = position("CODE") == Some(0);
            (PartKind::Install, 1..if is_code { 1 } else { end.unwrap_or(words.len()) })
        }
        "configure_file" | "configure_package_config_file" => only(File, 1),
        "file" if position("WRITE APPEND") == Some(0) => only(File, 1),
        "file" | "add_custom_command" if position("OUTPUT").is_some() => after(File, "OUTPUT"),
        "execute_process" | "add_custom_command" => after(Command, "COMMAND"),
        "add_subdirectory" => only(Directory, 0),
        "find_package" | "find_dependency" | "fetchcontent_makeavailable" => {
            only(PartKind::Package, 0)
        }
        "pkg_check_modules" | "pkg_search_module" => from(PartKind::Package, 1),
        _ => (Target, 0..0),
    });
    if matches!(command, "add_library" | "add_executable") && ranges[0].0 == Source {
        ranges.push(only(Target, 0));
    }
    if let Some(at) = position("PROPERTY PROPERTIES").filter(|_| command.starts_with("set_")) {
        let step = if words[at] == "PROPERTY" { words.len() } else { 2 };
        for name in (at + 1..words.len()).step_by(step) {
            let values = name + 1..name + step;
            ranges.push(match words[name] {
                word if word.ends_with("COMPILE_DEFINITIONS") => (Definition, values),
                word if word.ends_with("_FLAGS") || word.ends_with("_OPTIONS") => (Flag, values),
                word if word.ends_with("LINK_LIBRARIES") => (Library, values),
                _ => only(PartKind::Setting, name),
            });
        }
    }
    let kind = |at| ranges.iter().find(|(_, range)| range.contains(&at)).map(|&(kind, _)| kind);
    (0..words.len()).map(kind).collect()
}

fn readings(values: &mut Values, uses: &Uses, model: &Model) -> FxHashMap<OptionId, Reading> {
    let mut readings = FxHashMap::default();
    for index in 0..values.inputs.len() {
        let name = values.inputs[index].name.clone();
        let (key, input) = (values.text(&name), &values.inputs[index]);
        let followed = match &input.edit {
            _ if !input.is_pinned => Followed::Always,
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
