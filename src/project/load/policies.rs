//! CMake's own policies that warned in the last configure, as `CMAKE_POLICY_DEFAULT_CMPnnnn`
//! options.

use std::collections::BTreeMap;
use std::path::Path;

use crate::cmake::Program;
use crate::cmake::diagnostics::{self, Kind};
use crate::model::{Location, Model, Role, Value, ValueType};
use crate::project::Project;
use crate::project::store::state::State;
use crate::text::count;

pub const PREFIX: &str = "CMAKE_POLICY_DEFAULT_";

/// The place of each warning, by policy.
fn policy_warnings(source: &Path, log: &str) -> BTreeMap<String, Vec<Option<Location>>> {
    let mut warnings: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for diagnostic in diagnostics::parse(log, source) {
        if let Kind::Policy { id } = diagnostic.kind {
            warnings.entry(id).or_default().push(diagnostic.location);
        }
    }
    warnings
}

/// Asks for the policies' texts now, since opening a project must run no CMake.
pub fn learn_help(state: &mut State, program: &Program, source: &Path, log: &str) {
    for id in policy_warnings(source, log).into_keys() {
        if !state.policy_help.contains_key(&id)
            && let Ok(help) = program.policy_help(&id)
        {
            state.policy_help.insert(id, help);
        }
    }
}

pub fn add(model: &mut Model, project: &Project) {
    let mut warnings =
        project.last_log().map(|log| policy_warnings(&project.source, &log)).unwrap_or_default();
    // One that has been set no longer warns, and must not vanish for that.
    let set = model.options().filter_map(|(_, option)| option.name.strip_prefix(PREFIX));
    for id in set {
        warnings.entry(id.to_owned()).or_default();
    }
    for (id, places) in warnings {
        let option = model.ensure(&format!("{PREFIX}{id}"), ValueType::String);
        let option = model.option_mut(option);
        (option.kind, option.role) = (ValueType::String, Role::Policy);
        option.choices = ["", "OLD", "NEW"].map(Value::from).into();
        option.default = Some(Value::default());
        if let Some(help) = project.state.policy_help.get(&id) {
            option.help = without_title(help).into();
        }
        if !places.is_empty() {
            let mut named: Vec<String> = places.iter().flatten().map(Location::to_string).collect();
            named.dedup();
            option.notes.push(format!(
                "Warned {}: {}",
                count(places.len(), "time"),
                named.join(", ")
            ));
            option.declared_at = places.into_iter().flatten().next();
        }
    }
}

/// The text from its one-line summary on, which is what a row has room for.
fn without_title(help: &str) -> String {
    let is_prose = |paragraph: &&str| !paragraph.contains("\n---") && !paragraph.starts_with(".. ");
    let help = help.replace("\r\n", "\n");
    let paragraphs: Vec<&str> = help.trim().split("\n\n").collect();
    let summary = paragraphs.iter().position(is_prose).unwrap_or(0);
    paragraphs[summary..].join("\n\n")
}
