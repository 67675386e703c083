//! Calls of cmtui's own CMake module, which are collected rather than walked into.
//!
//! The model compiles them just as it does those that a configure recorded, so a project that
//! uses the module is understood before its first configure.

use std::mem;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::module_projects::{self, PLUGIN_DIRECTORY, Project};
use super::{Walk, directories};
use crate::discover::budget;
use crate::discover::build::commands::perhaps_target;
use crate::discover::findings::DeclaredBy;
use crate::discover::language::entries;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::{Context, cache};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::{Recursion, path};
use crate::files;
use crate::model::declared::{
    Declaration, OptionDecl, PluginDecl, PolicyAction, PolicyCall, PolicyDecl, PolicyRule,
    SELECTION, level_entry, readme_categories,
};
use crate::model::{Level, Value, ValueType};

const TARGET_PREFIX: &str = "CMTUI_PLUGIN_TARGET_";

#[derive(Default)]
pub struct Module {
    pub is_included: bool,
    /// A release after the first is included, and serves every project.
    pub has_projects: bool,
    pub projects: Vec<Project>,
    /// For each plugin's name in upper case, the project that has it first.
    owners: FxHashMap<Value, Value>,
    /// The plugins of the directories that are being collected, with their targets.
    targets: Vec<(Value, String)>,
    /// Where some plugin of the directory that is being collected is built.
    builds_any: Option<Guard>,
}

/// The arguments as they are with no edit. A declaration is one and the same on every path.
fn usual_arguments(w: &mut Walk, arguments: &[Item]) -> Vec<Value> {
    let texts = known_arguments(w, arguments);
    texts.into_iter().map(Option::unwrap_or_default).collect()
}

/// As [`usual_arguments`], for a declaration. If only a configure can tell one, the entry is noted.
fn declared_arguments(w: &mut Walk, arguments: &[Item], entry: fn(&str) -> String) -> Vec<Value> {
    let texts = known_arguments(w, arguments);
    if let Some(Some(name)) = texts.first().filter(|_| texts.contains(&None)) {
        w.findings.guessed.insert(entry(name));
    }
    texts.into_iter().map(Option::unwrap_or_default).collect()
}

fn known_arguments(w: &mut Walk, arguments: &[Item]) -> Vec<Option<Value>> {
    let mut texts = Vec::new();
    for argument in arguments {
        let cases = w.values.concrete(argument.value);
        let mut is_usual = |when| w.values.logic.at_baseline(when) != Guard::NEVER;
        if is_usual(argument.when) {
            let usual = cases.iter().find(|case| is_usual(case.when));
            texts.push(usual.and_then(|case| w.values.as_str(case.value)).map(Value::from));
        }
    }
    texts
}

fn usual_value(w: &mut Walk, value: Val) -> Option<Value> {
    let when = w.is_defined(value);
    usual_arguments(w, &[Item { when, value }]).pop()
}

pub fn usual_variable(w: &mut Walk, name: &str) -> Option<Value> {
    let value = w.variable(name);
    usual_value(w, value)
}

/// Whether this `option()` has the signature of `cmtui_option`, which CMake's own refuses.
pub fn is_its_option(w: &mut Walk, arguments: &[Item]) -> bool {
    let fewest = if w.module.is_included { 1 } else { 3 };
    arguments.len() >= fewest && {
        let texts = usual_arguments(w, arguments);
        !OptionDecl::is_classic(&texts) && OptionDecl::from_arguments(&texts).is_some()
    }
}

pub fn option(w: &mut Walk, arguments: &[Item]) {
    // Without the module, CMake's own takes any three arguments.
    if (w.module.is_included || arguments.len() > 3) && is_its_option(w, arguments) {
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
    let input = cache::declare(w, key, (kind, Val::EMPTY), DeclaredBy::Module).input;
    let input = w.values.input_mut(input);
    input.saved =
        input.saved.take().or(before.clone()).or(Some(default.unwrap_or_default().into()));
    (input.choices, input.stays_open) = (choices, true);
    w.findings.writes.remove(&key);
    w.overwrite(key, Val::UNSET);
    before
}

pub fn declare_option(w: &mut Walk, arguments: &[Item]) {
    let texts = declared_arguments(w, arguments, str::to_owned);
    let option = if w.module.is_included && !w.module.has_projects {
        OptionDecl::from_record(&texts, true)
    } else {
        let file = Path::new(&*w.stack.site.file.path);
        let bytes = || files::read(file, budget::size::FILE).ok().flatten().unwrap_or_default();
        OptionDecl::from_listfile(&texts, || String::from_utf8_lossy(&bytes()).into_owned())
    };
    let Some(mut option) = option else { return };
    if w.findings.guessed.contains(&*option.name) && option.choices.contains(&Value::default()) {
        // Any value may be among those that are not known.
        option.default = option.default.or(option.choices.first().cloned());
        option.choices.clear();
    }
    option.root = module_projects::current(w).root.filter(|_| option.kind.is_path());
    let default = option.default.as_ref().or(option.choices.first()).map(|value| &**value);
    option.set_before =
        hand_to_module(w, &option.name, option.kind, default, option.choices.clone());
    option.group = usual_variable(w, "OPTION_GROUP");
    option.location = Some(w.stack.location_of(&option.name));
    w.findings.module_calls.push(Declaration::Option(option));
}

/// Gives `plugin` its place in the current project, whose selection the first plugin declares.
fn join_project(w: &mut Walk, plugin: &mut PluginDecl) {
    let project = module_projects::current(w);
    (plugin.project, plugin.selection) = (project.label.clone(), project.selection());
    match w.module.owners.get(&plugin.key).cloned() {
        Some(owner) if owner != project.label => {
            plugin.key = format!("{}_{}", project.label, plugin.key).into();
        }
        None if w.is_on_baseline() => {
            drop(w.module.owners.insert(plugin.key.clone(), project.label.clone()))
        }
        _ => {}
    }
    let is_it = |call: &Declaration| matches!(call, Declaration::Option(option) if option.name == plugin.selection);
    if !w.findings.module_calls.iter().any(is_it) {
        let mut selection = plugin.selection_option();
        if project.root.is_some() {
            let own =
                usual_variable(w, SELECTION).filter(|own| Some(own) != project.inherited.as_ref());
            selection.default = own.or(selection.default);
        }
        let default = selection.default.as_deref();
        selection.set_before =
            hand_to_module(w, &selection.name, selection.kind, default, Vec::new());
        w.findings.module_calls.push(Declaration::Option(selection));
    }
}

/// Only a configure tells which plugins are left once they have looked for their libraries.
fn publish_plugins(w: &mut Walk) {
    for name in ["ADDED_PLUGINS", "REMOVED_PLUGINS", "ADDED_DIRECTORIES"] {
        let key = w.values.text(name);
        w.assign_unknown(key, Unknown::volatile("which plugins are built"));
    }
}

pub fn add_plugin(w: &mut Walk, arguments: &[Item]) {
    let texts = declared_arguments(w, arguments, level_entry);
    let Some(mut plugin) = PluginDecl::from_arguments(&texts) else { return };
    join_project(w, &mut plugin);
    let levels = Level::ALL.map(|level| Value::from(level.as_str()));
    let default = plugin.default.unwrap_or(Level::Dynamic).as_str();
    plugin.set_before =
        hand_to_module(w, &plugin.entry(), ValueType::String, Some(default), levels.to_vec());
    let readme = files::read_text(Path::new(&w.source_path("README.md"))).ok().flatten();
    plugin.categories.extend(readme_categories(&readme.unwrap_or_default()));
    plugin.location = Some(w.stack.location());
    let level = w.variable(&plugin.entry());
    let ways = Level::ALL.into_iter().filter(|&level| plugin.linkage.built(level) != Level::No);
    let ways: Vec<Guard> = ways.map(|way| w.equals(level, way.as_str())).collect();
    let built = w.state.values.logic.any(ways.into_iter().chain(w.module.builds_any));
    w.module.builds_any = w.module.builds_any.and(Some(built));
    let unknown = Unknown::about(format!("whether the plugin {} can be built", plugin.name));
    let prefix = plugin.shared_entry().map(|_| format!("{}_", plugin.project.to_lowercase()));
    let target = format!("{}plugin_{}", prefix.unwrap_or_default(), plugin.name);
    perhaps_target(w, &target, unknown);
    w.define(&format!("{TARGET_PREFIX}{}", plugin.name), &target);
    if w.module.builds_any.is_some() {
        w.module.targets.push((plugin.name.clone(), target));
    } else {
        publish_plugins(w);
    }
    w.findings.module_calls.push(Declaration::Plugin(plugin));
}

/// Collects every directory's plugins, and then lets those with one to build search.
pub fn add_plugins(w: &mut Walk, arguments: &[Item]) {
    let (here, mut found) = (w.stack.directory().clone(), Vec::new());
    let outer = (w.module.builds_any.take(), mem::take(&mut w.module.targets));
    for root in usual_arguments(w, arguments) {
        let pattern = format!("{}/*/CMakeLists.txt", w.source_path(&root));
        let files = w.world.disk.glob(&pattern, Recursion::No).unwrap_or_default();
        found.extend(files.iter().map(|file| (path::directory(file).to_owned(), Guard::ALWAYS)));
    }
    for phase in ["COLLECTION_PHASE", "DEPENDENCY_PHASE"] {
        for (source, when) in &mut found {
            let build = path::absolute(&path::relative(source, &here.source), &here.build);
            let phases = ["COLLECTION_PHASE", "DEPENDENCY_PHASE", "ADDTESTING_PHASE"];
            let variables = phases.map(|name| (name, if name == phase { "ON" } else { "OFF" }));
            let variables = [&variables[..], &[(PLUGIN_DIRECTORY, &**source)]].concat();
            w.module.builds_any = Some(Guard::NEVER);
            w.under(*when, |w| directories::enter(w, source, &build, &variables));
            *when = w.module.builds_any.take().unwrap_or(Guard::NEVER);
        }
        publish_plugins(w);
        for (name, target) in mem::take(&mut w.module.targets) {
            w.define(&format!("{TARGET_PREFIX}{name}"), &target);
        }
    }
    (w.module.builds_any, w.module.targets) = outer;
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
            let answer = w.values.opaque(Unknown::volatile(format!("the policy {id}")));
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
