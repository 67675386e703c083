//! What must hold of a preset once it has inherited: required fields, and the presets it names.

use anyhow::{Result, ensure};
use serde_json::Value;

use super::fields::{Fields, Kind, members, text};
use super::graph::{Definition, Graph};

pub fn check(graph: &Graph) -> Result<()> {
    graph.definitions.iter().try_for_each(|definition| {
        check_names(graph, definition, "environment")?;
        match definition.kind {
            _ if definition.is_hidden() => Ok(()),
            Kind::Configure => check_configure(graph, definition),
            Kind::Workflow => check_workflow(graph, definition),
            Kind::Build | Kind::Test | Kind::Package => {
                let name = text(&definition.fields, "configurePreset")
                    .ok_or_else(|| graph.error(definition, "\"configurePreset\" is missing"))?;
                graph.referred_to(definition, Kind::Configure, name).map(drop)
            }
        }
    })
}

fn check_names(graph: &Graph, definition: &Definition, map: &str) -> Result<()> {
    ensure!(
        members(&definition.fields, map).all(|(name, _)| !name.is_empty()),
        graph.error_at(definition, "\"\"", format!("\"{map}\" has a variable with no name"))
    );
    Ok(())
}

fn check_configure(graph: &Graph, definition: &Definition) -> Result<()> {
    let fields = &definition.fields;
    for key in ["generator", "binaryDir"] {
        ensure!(
            graph.files[definition.file].version >= 3 || text(fields, key).is_some(),
            graph
                .error(definition, format!("\"{key}\" is missing, which needs version 3 or later"))
        );
    }
    for (category, _) in members(fields, "errors").filter(|(_, on)| **on == true) {
        let cause =
            format!("\"errors\" turns on {category} warnings, which \"warnings\" turns off");
        ensure!(
            !members(fields, "warnings").any(|(other, on)| other == category && *on == false),
            graph.error_at(definition, "\"errors\"", cause)
        );
    }
    check_names(graph, definition, "cacheVariables")
}

/// The presets that a workflow runs. Other presets have none.
pub fn steps(fields: &Fields) -> impl Iterator<Item = (Kind, &str)> {
    fields.get("steps").and_then(Value::as_array).into_iter().flatten().filter_map(|step| {
        let kind = Kind::ALL.into_iter().find(|kind| step["type"] == kind.name())?;
        Some((kind, step["name"].as_str()?))
    })
}

/// A workflow starts with its one configure step, and the other steps build on that.
fn check_workflow(graph: &Graph, workflow: &Definition) -> Result<()> {
    let error = |cause| graph.error_at(workflow, "\"steps\"", cause);
    let mut configure = None;
    for (kind, name) in steps(&workflow.fields) {
        ensure!(
            (kind == Kind::Configure) == configure.is_none(),
            error("the first step, and no other, must be a configure step")
        );
        let preset = &graph.definitions[graph.referred_to(workflow, kind, name)?];
        let builds_on = text(&preset.fields, "configurePreset");
        ensure!(
            builds_on == configure,
            error("a step is for another configure preset than the first")
        );
        configure = configure.or(Some(name));
    }
    ensure!(configure.is_some(), error("it has no steps"));
    Ok(())
}
