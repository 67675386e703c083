//! Calls of cmtui's own CMake module, which are collected rather than walked into.
//!
//! The model compiles them just as it does those that a configure recorded, so a project that
//! uses the module is understood before its first configure.

use std::path::Path;

use super::{Walk, directories};
use crate::discover::build::commands::perhaps_target;
use crate::discover::findings::Maker;
use crate::discover::language::entries;
use crate::discover::logic::{Doubt, Guard};
use crate::discover::state::{Context, cache};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::{Recursion, path};
use crate::files;
use crate::model::declared::{
    Declaration, OptionDecl, PluginDecl, PolicyAction, PolicyCall, PolicyDecl, PolicyRule,
    readme_categories,
};
use crate::model::{Level, Test, Value, ValueType};

#[derive(Default)]
pub struct Module {
    pub is_included: bool,
    /// Where some plugin of the directory that is being collected is built.
    builds_any: Option<Guard>,
}

/// The arguments as they are with no edit. A declaration is one and the same on every path.
fn usual_arguments(w: &mut Walk, arguments: &[Item]) -> Vec<Value> {
    let mut texts = Vec::new();
    for argument in arguments {
        let cases = w.values.concrete(argument.value);
        let mut is_usual = |when| w.values.logic.at_baseline(when) != Guard::NEVER;
        if is_usual(argument.when) {
            let usual = cases.iter().find(|case| is_usual(case.when));
            texts.push(
                usual.and_then(|case| w.values.as_str(case.value)).unwrap_or_default().into(),
            );
        }
    }
    texts
}

fn usual_value(w: &mut Walk, value: Val) -> Option<Value> {
    let when = w.values.holds(value, &Test::Defined);
    usual_arguments(w, &[Item { when, value }]).pop()
}

fn usual_variable(w: &mut Walk, name: &str) -> Option<Value> {
    let value = w.variable(name);
    usual_value(w, value)
}

/// Whether this `option()` has the signature of `cmtui_option`, which CMake's own refuses.
pub fn is_its_option(w: &mut Walk, arguments: &[Item]) -> bool {
    arguments.len() > 2 && {
        let texts = usual_arguments(w, arguments);
        !OptionDecl::is_classic(&texts) && OptionDecl::from_arguments(&texts).is_some()
    }
}

pub fn option(w: &mut Walk, arguments: &[Item]) {
    if is_its_option(w, arguments) {
        declare_option(w, arguments)
    } else {
        entries::option(w, arguments)
    }
}

/// Makes reads of the entry stand for the value that the module resolves it to. The result
/// is the normal variable of that name, which the module takes for its default.
fn hand_to_module(
    w: &mut Walk,
    name: &str,
    kind: ValueType,
    default: Option<&str>,
    choices: Vec<Value>,
) -> Option<Value> {
    let key = w.values.text(name);
    let before = w.normal(key);
    let before = usual_value(w, before);
    let input = cache::declare(w, key, (kind, Val::EMPTY), Maker::Module).input;
    let input = w.values.input_mut(input);
    input.saved =
        input.saved.take().or(before.clone()).or(Some(default.unwrap_or_default().into()));
    (input.choices, input.stays_open) = (choices, true);
    w.findings.writes.remove(&key);
    w.overwrite(key, Val::UNSET);
    before
}

pub fn declare_option(w: &mut Walk, arguments: &[Item]) {
    let Some(mut option) = OptionDecl::from_arguments(&usual_arguments(w, arguments)) else {
        return;
    };
    let default = option.default.as_ref().or(option.choices.first()).map(|value| &**value);
    option.set_before =
        hand_to_module(w, &option.name, option.kind, default, option.choices.clone());
    option.group = usual_variable(w, "OPTION_GROUP");
    option.location = Some(w.stack.location_of(&option.name));
    w.findings.module_calls.push(Declaration::Option(option));
}

pub fn add_plugin(w: &mut Walk, arguments: &[Item]) {
    let Some(mut plugin) = PluginDecl::from_arguments(&usual_arguments(w, arguments)) else {
        return;
    };
    let levels = Level::ALL.map(|level| Value::from(level.as_str()));
    let default = plugin.default.unwrap_or(Level::Dynamic).as_str();
    plugin.set_before =
        hand_to_module(w, &plugin.entry(), ValueType::String, Some(default), levels.to_vec());
    let readme = files::read_text(Path::new(&w.source_path("README.md"))).ok().flatten();
    plugin.categories.extend(readme_categories(&readme.unwrap_or_default()));
    plugin.location = Some(w.stack.location());
    let level = w.variable(&plugin.entry());
    let ways = Level::ALL.into_iter().filter(|&level| plugin.linkage.built(level) != Level::No);
    let ways: Vec<Guard> =
        ways.map(|way| w.values.holds(level, &Test::Equals(way.as_str().into()))).collect();
    let built = w.state.values.logic.any(ways.into_iter().chain(w.module.builds_any));
    w.module.builds_any = w.module.builds_any.and(Some(built));
    let doubt = Doubt::about(format!("whether the plugin {} can be built", plugin.name));
    perhaps_target(w, &format!("plugin_{}", plugin.name), doubt);
    w.findings.module_calls.push(Declaration::Plugin(plugin));
}

/// Collects every directory's plugins, and then lets those with one to build search.
pub fn add_plugins(w: &mut Walk, arguments: &[Item]) {
    let (top, mut found) = (w.stack.top().clone(), Vec::new());
    for root in usual_arguments(w, arguments) {
        let pattern = format!("{}/*/CMakeLists.txt", w.source_path(&root));
        let files = w.world.disk.glob(&pattern, Recursion::No).unwrap_or_default();
        found.extend(files.iter().map(|file| (path::directory(file).to_owned(), Guard::ALWAYS)));
    }
    for phase in ["COLLECTION_PHASE", "DEPENDENCY_PHASE"] {
        for (source, when) in &mut found {
            let build = path::absolute(&path::relative(source, &top.source), &top.build);
            let phases = ["COLLECTION_PHASE", "DEPENDENCY_PHASE", "ADDTESTING_PHASE"];
            let variables = phases.map(|name| (name, if name == phase { "ON" } else { "OFF" }));
            w.module.builds_any = Some(Guard::NEVER);
            w.under(*when, |w| directories::enter(w, source, &build, &variables));
            *when = w.module.builds_any.take().unwrap_or(Guard::NEVER);
        }
    }
}

pub fn define_policy(w: &mut Walk, arguments: &[Item]) {
    let Some(mut policy) = PolicyDecl::from_arguments(&usual_arguments(w, arguments)) else {
        return;
    };
    policy.module_version = usual_variable(w, &format!("{}_VERSION", policy.module));
    policy.location = Some(w.stack.location());
    w.findings.module_calls.push(Declaration::Policy(policy));
}

fn policies_defined<'w>(w: &'w Walk) -> impl Iterator<Item = &'w PolicyDecl> {
    w.findings.module_calls.iter().filter_map(|call| match call {
        Declaration::Policy(policy) => Some(policy),
        _ => None,
    })
}

/// Settings are kept in a variable, which has their scope: a directory and those below it.
pub fn policy(w: &mut Walk, arguments: &[Item]) {
    const SETTINGS: &str = "_cmtui_policy_settings";
    let texts = usual_arguments(w, arguments);
    let words: Vec<&str> = texts.iter().map(|word| &**word).collect();
    let mut settings = usual_variable(w, SETTINGS).unwrap_or_default().to_string();
    let named = |id: &str| policies_defined(w).find(|policy| policy.is_called(&id.into())).cloned();
    let action = match words[..] {
        ["GET", id, _] => {
            let policy = named(id);
            let own = policy.as_ref().map_or(id, |policy| &policy.id);
            let in_scope = settings
                .rsplit([';', '|'])
                .find_map(|one| PolicyRule::parse(one.strip_prefix(own)?.strip_prefix('=')?));
            let module_version =
                policy.and_then(|policy| usual_variable(w, &format!("{}_VERSION", policy.module)));
            let answer = w.values.opaque(Doubt::volatile(format!("the policy {id}")));
            w.assign_output(arguments, 2, answer);
            Some(PolicyAction::Get { id: id.into(), in_scope, module_version })
        }
        ["SET", id, rule] => {
            settings += &format!(";{}={rule}", named(id).map_or(id.into(), |policy| policy.id));
            PolicyRule::parse(rule).map(|rule| PolicyAction::Set { id: id.into(), rule })
        }
        ["VERSION", version, ref rest @ ..] => {
            let module = rest
                .get(1)
                .map(|&name| name.into())
                .or_else(|| usual_variable(w, "PROJECT_NAME"))
                .unwrap_or_default();
            for policy in policies_defined(w)
                .filter(|policy| policy.module == module && policy.is_reached_by(version))
            {
                settings += &format!(";{}=NEW", policy.id);
            }
            Some(PolicyAction::Version { module, version: version.into() })
        }
        ["PUSH"] => {
            settings.push('|');
            None
        }
        _ => {
            settings.truncate(settings.rfind('|').unwrap_or(settings.len()));
            None
        }
    };
    w.define(SETTINGS, &settings);
    // The model takes each call to be made, so one that an option can avoid is left out.
    if let Some(action) = action.filter(|_| w.is_on_baseline()) {
        let location = Some(w.stack.location());
        w.findings.module_calls.push(Declaration::PolicyCall(PolicyCall { action, location }));
    }
}
