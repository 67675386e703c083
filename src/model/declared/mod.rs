//! Options, plugins and policies as the CMake module declares them, and the rules they imply.
//!
//! Declarations are made from the arguments of the module's commands, whether a configure recorded
//! them in the model file or they were found in listfiles. [`compile`] must agree with the CMake
//! code in `assets/cmake` on every value, reason and conflict.

mod legacy;
mod option;
mod plugin;
mod plugin_rules;
mod policy;
mod policy_rules;
mod requirements;
mod revision;

use std::path::Path;

use rustc_hash::FxHashSet;

pub use legacy::translate_legacy_switches;
pub use option::{Failure, OptionDecl, Requirement};
pub use plugin::{LEVEL_PREFIX, PluginDecl, Removal, SELECTION, level_entry, readme_categories};
pub use policy::{PolicyAction, PolicyCall, PolicyDecl, PolicyRule};
pub use revision::revise;

use super::{
    Certainty, Cond, Effect, Location, Model, OptionId, Origin, Rule, Saved, Template, Value,
    ValueType,
};
use crate::model::SetBy;

/// What one call of a module command says.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Declaration {
    /// `cmtui_option`, or `option` with that signature.
    Option(OptionDecl),
    /// `cmtui_add_plugin`.
    Plugin(PluginDecl),
    /// `cmtui_define_policy`.
    Policy(PolicyDecl),
    /// `cmtui_policy`.
    PolicyCall(PolicyCall),
    /// The entries that were resolved when a configure failed.
    Resolved(Vec<Value>),
}

impl Declaration {
    /// The cache entry that this declares.
    pub fn entry(&self) -> Option<String> {
        match self {
            Self::Option(option) => Some(option.name.to_string()),
            Self::Plugin(plugin) => Some(plugin.entry()),
            Self::Policy(policy) => Some(policy.entry()),
            Self::PolicyCall(_) | Self::Resolved(_) => None,
        }
    }

    pub fn location(&self) -> Option<&Location> {
        match self {
            Self::Option(option) => option.location.as_ref(),
            Self::Plugin(plugin) => plugin.location.as_ref(),
            Self::Policy(policy) => policy.location.as_ref(),
            Self::PolicyCall(call) => call.location.as_ref(),
            Self::Resolved(_) => None,
        }
    }
}

/// Adds the declarations, given in order of execution, to `model`. Of several declarations of one
/// name, the first counts. What an option already has as its saved value stays. A second call may
/// add declarations that the first did not know.
pub fn compile(declarations: &[Declaration], source_dir: &Path, model: &mut Model) {
    let mut seen = FxHashSet::default();
    let (mut options, mut plugins, mut policies, mut calls) = (vec![], vec![], vec![], vec![]);
    let mut resolved: Vec<&Value> = Vec::new();
    for declaration in declarations {
        if declaration.entry().is_some_and(|entry| !seen.insert(entry)) {
            continue;
        }
        match declaration {
            Declaration::Option(option) => options.push((option.add_to(model, source_dir), option)),
            Declaration::Plugin(plugin) => {
                if declared_entry(model, &plugin.selection).is_none() {
                    plugin.selection_option().add_to(model, source_dir);
                }
                plugins.push((plugin.add_to(model), plugin));
            }
            Declaration::Policy(policy) => policies.push(policy),
            Declaration::PolicyCall(call) => calls.push(call),
            Declaration::Resolved(names) => resolved.extend(names),
        }
    }
    plugin_rules::add(model, &plugins);
    requirements::add(model, &options, &plugins);
    option::add_failed_validations(model, &options);
    policy_rules::add(model, &policies, &calls);
    for name in resolved {
        if let Some(id) = model.find(name) {
            model.option_mut(id).checks.resolved_early = true;
        }
    }
}

/// Lets the environment stand in for defaults, as it does in a fresh build tree. `variable` gives
/// the value of an environment variable. Call it after [`compile`].
pub fn apply_environment(
    declarations: &[Declaration],
    variable: impl Fn(&str) -> Option<String>,
    model: &mut Model,
) {
    if variable("CMTUI_DISABLE_ENVIRONMENT_OPTIONS").is_some_and(|text| Value::is_true(&text)) {
        return;
    }
    let mut seen = FxHashSet::default();
    let names = declarations.iter().flat_map(|declaration| match declaration {
        Declaration::Option(option) => vec![(option.name.to_string(), &option.set_before)],
        Declaration::Plugin(plugin) => {
            vec![(plugin.selection.to_string(), &None), (plugin.entry(), &plugin.set_before)]
        }
        _ => Vec::new(),
    });
    for (name, set_before) in names {
        if seen.insert(name.clone())
            && set_before.is_none()
            && let (Some(id), Some(value)) = (model.find(&name), variable(&name))
        {
            let saved = Saved { value: value.into(), by: SetBy::Recorded(Origin::Environment) };
            model.option_mut(id).saved.get_or_insert(saved);
        }
    }
}

fn declared_entry(model: &Model, name: &str) -> Option<OptionId> {
    model.find(name).filter(|&id| model.option(id).checks.by_module)
}

/// The entry `name` as one whose values the module checks, whatever the cache took it for.
fn strict_entry(model: &mut Model, name: &str, kind: ValueType) -> OptionId {
    let id = model.ensure(name, kind);
    let def = model.option_mut(id);
    def.kind = kind;
    (def.checks.strict, def.checks.by_module) = (true, true);
    id
}

/// Adds the rule that the configure fails with `message` while `when` holds.
fn reject(
    model: &mut Model,
    when: Cond,
    (at_most, message): (Certainty, String),
    about: Vec<OptionId>,
    location: &Option<Location>,
) {
    let effect = Effect::Reject { message: Template::text(message), at_most, about };
    model.add_rule(Rule::new(when, effect, location.clone()));
}

fn join(values: &[Value], separator: &str) -> String {
    values.iter().map(|value| &**value).collect::<Vec<_>>().join(separator)
}
