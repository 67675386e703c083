//! `cmtui.toml`: groups, help, choices and rules for a project whose CMake cannot be changed.
//!
//! The project knows nothing of these rules, so a required value takes effect by being written to
//! the cache. Every error names its line.

mod cycle;
mod rules;
mod syntax;

use anyhow::{Context, Result, ensure};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::model::{Level, Model, OptionId, OptionPlugin, Role, Value, ValueType};
use crate::project::Project;
use crate::{cmake, files};
use syntax::{Described, Group, Plugin, Source};

pub(super) fn add(model: &mut Model, project: &Project) -> Result<()> {
    let path = project.rule_file();
    let Some(text) = files::read_text(&path)? else {
        ensure!(project.rules.is_none(), "--rules: there is no file {}", path.display());
        return Ok(());
    };
    let (source, file) = Source::parse(&project.source, &path, &text)?;
    for (name, described) in &file.option {
        describe(model, &source, name, described)?;
    }
    rules::add(model, &source, &file.rule)?;
    file.plugin.iter().try_for_each(|plugin| add_plugin(model, &source, plugin))?;
    let mut placed = FxHashSet::default();
    file.group.iter().try_for_each(|group| place(model, &source, group, &mut placed))
}

/// The option with this name. One that the project is not known to declare is added, since the
/// project may still read it.
fn named(model: &mut Model, name: &str, kind: ValueType) -> OptionId {
    model.find(name).unwrap_or_else(|| {
        let id = model.ensure(name, kind);
        model.option_mut(id).role = Role::Undeclared;
        id
    })
}

fn describe(model: &mut Model, source: &Source, name: &str, described: &Described) -> Result<()> {
    let kind = described.kind.map(ValueType::from);
    let id = named(model, name, kind.unwrap_or(ValueType::String));
    let option = model.option_mut(id);
    if matches!(option.role, Role::Undeclared) {
        option.role = Role::Project;
    }
    option.kind = kind.unwrap_or(option.kind);
    option.advanced = described.advanced.unwrap_or(option.advanced);
    if let Some(help) = &described.help {
        option.help = help.as_str().into();
    }
    if let Some(choices) = &described.choices {
        let texts = choices.iter().map(|choice| source.text(choice.span(), choice.get_ref()));
        option.choices = texts.collect::<Result<_>>()?;
        // Anything else is now a mistake, unless the tree shows that the project takes other
        // values.
        let saved = option.saved.as_ref();
        option.checks.strict |= saved.is_none_or(|saved| option.choices.contains(&saved.value));
        if option.kind == ValueType::Bool {
            option.kind = ValueType::String;
        }
    }
    Ok(())
}

/// Its row is that of the option which leaves it out. Discovery may know what it builds.
fn add_plugin(model: &mut Model, source: &Source, plugin: &Plugin) -> Result<()> {
    let mut levels = Vec::new();
    for (level, terms) in
        Level::ALL.into_iter().zip([&plugin.built_in, &plugin.dynamic, &plugin.no])
    {
        let mut values = Vec::new();
        for (name, value) in terms {
            let kind = if value.get_ref().is_bool() { ValueType::Bool } else { ValueType::String };
            values.push((named(model, name, kind), source.text(value.span(), value.get_ref())?));
        }
        levels.extend((!values.is_empty()).then_some((level, values)));
    }
    ensure!(
        levels.len() > 1,
        source.error(plugin.name.span(), "a plugin needs two of `static`, `dynamic` and `no`")
    );
    let options: IndexSet<OptionId> =
        levels.iter().rev().flat_map(|(_, values)| values).map(|&(id, _)| id).collect();
    let built = model.plugin_of(options[0]).and_then(|found| found.built);
    let (name, options) = (plugin.name.get_ref().as_str().into(), options.into_iter().collect());
    model.add_plugin(OptionPlugin { name, options, levels, has_selector: true, built });
    Ok(())
}

/// An option goes to the first group that names it.
fn place(
    model: &mut Model,
    source: &Source,
    group: &Group,
    placed: &mut FxHashSet<OptionId>,
) -> Result<()> {
    let title = Value::from(group.name.get_ref().as_str());
    ensure!(!title.trim().is_empty(), source.error(group.name.span(), "a group needs a name"));
    for pattern in &group.options {
        let members =
            matching(model, pattern.get_ref()).with_context(|| source.place(pattern.span()))?;
        for id in members.into_iter().filter(|&id| placed.insert(id)) {
            model.place(id, title.clone());
        }
    }
    Ok(())
}

fn matching(model: &Model, pattern: &str) -> Result<Vec<OptionId>> {
    let Some(wildcard) = pattern.find(['*', '?', '[']) else {
        return Ok(model.find(pattern).into_iter().collect());
    };
    let glob = cmake::glob(pattern)?;
    let matches = |name: &str| name.starts_with(&pattern[..wildcard]) && glob.is_match(name);
    let mut members: Vec<_> = model.ids().filter(|&id| matches(model.name(id))).collect();
    members.sort_by_key(|&id| model.name(id));
    Ok(members)
}
