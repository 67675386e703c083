//! A configure preset after inheritance and macros: what `cmake --preset` would do.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::fields::{Fields, members, text, texts};
use crate::cmake::path_text;
use crate::files;
use crate::model::ValueType;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Preset {
    pub name: String,
    pub display_name: Option<String>,
    pub description: Option<String>,
    pub generator: Option<String>,
    pub platform: Option<String>,
    pub toolset: Option<String>,
    pub binary_dir: Option<PathBuf>,
    pub variables: Vec<Variable>,
    /// From `installDir` and `toolchainFile`. CMake applies these only if the cache lacks them.
    pub initial_variables: Vec<Variable>,
    pub environment: Vec<(String, String)>,
    /// The `-W` options that `warnings` and `errors` stand for.
    pub warning_options: Vec<String>,
    /// The options that `debug`, `trace` and the like stand for.
    pub run_options: Vec<String>,
    /// The variables of the environment that its toolchain file's path needs, and that are not set.
    pub unset_variables: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Variable {
    pub name: String,
    pub kind: Option<ValueType>,
    pub value: String,
}

/// Settings that stand for an option which lasts for one run.
const SWITCHES: [(&str, &str, bool, &str); 6] = [
    ("warnings", "uninitialized", true, "--warn-uninitialized"),
    ("warnings", "unusedCli", false, "--no-warn-unused-cli"),
    ("warnings", "systemVars", true, "--check-system-vars"),
    ("debug", "output", true, "--debug-output"),
    ("debug", "tryCompile", true, "--debug-trycompile"),
    ("debug", "find", true, "--debug-find"),
];

/// Warning categories, each after its parent, with their names on the command line.
const CATEGORIES: [(&str, &str); 9] = [
    ("dev", "author"),
    ("deprecated", "deprecated"),
    ("experimental", "experimental"),
    ("installAbsoluteDestination", "install-absolute-destination"),
    ("policy", "policy"),
    ("strict", "strict"),
    ("nonTargetDirective", "non-target-directive"),
    ("uninitialized", "uninitialized"),
    ("unusedCli", "unused-cli"),
];

impl Preset {
    pub(super) fn new(fields: &Fields, version: u32, source: &Path) -> Self {
        let owned = |key| text(fields, key).map(str::to_owned);
        let dir = |key| text(fields, key).map(|dir| files::absolute(&source.join(dir)));
        let initial = [
            ("CMAKE_INSTALL_PREFIX", ValueType::Path, dir("installDir").as_deref().map(path_text)),
            ("CMAKE_TOOLCHAIN_FILE", ValueType::FilePath, owned("toolchainFile")),
        ];
        let initial = initial.into_iter().filter_map(|(name, kind, value)| {
            Some(Variable { name: name.to_owned(), kind: Some(kind), value: value? })
        });
        Self {
            name: owned("name").unwrap_or_default(),
            display_name: owned("displayName"),
            description: owned("description"),
            generator: owned("generator"),
            platform: unless_external(fields, "architecture"),
            toolset: unless_external(fields, "toolset"),
            binary_dir: dir("binaryDir"),
            variables: members(fields, "cacheVariables").filter_map(variable).collect(),
            initial_variables: initial.collect(),
            environment: members(fields, "environment")
                .filter_map(|(name, value)| Some((name.clone(), value.as_str()?.to_owned())))
                .collect(),
            warning_options: warning_options(fields, version),
            run_options: run_options(fields),
            unset_variables: Vec::new(),
        }
    }

    /// `written` are its fields before their macros were expanded.
    pub(super) fn noting_unset(mut self, written: &Fields) -> Self {
        let entry = members(written, "cacheVariables").filter_map(variable);
        let entry = entry.filter(|one| one.name == "CMAKE_TOOLCHAIN_FILE").map(|one| one.value);
        for path in text(written, "toolchainFile").map(str::to_owned).into_iter().chain(entry) {
            let names = path.split("env{").skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
            let is_own = |name: &str| self.environment.iter().any(|(own, _)| own == name);
            let unset = names.filter(|name| std::env::var_os(name).is_none() && !is_own(name));
            self.unset_variables.extend(unset.map(str::to_owned).collect::<Vec<_>>());
        }
        self
    }
}

/// With the strategy `external`, the value is for an IDE to act on and not for CMake.
fn unless_external(fields: &Fields, key: &str) -> Option<String> {
    let setting = fields.get(key)?.as_object()?;
    text(setting, "value").filter(|_| text(setting, "strategy") != Some("external")).map(Into::into)
}

fn variable((name, setting): (&String, &Value)) -> Option<Variable> {
    let kind = match setting {
        Value::Bool(_) => Some(ValueType::Bool),
        Value::Object(typed) => {
            text(typed, "type").map(|kind| ValueType::parse(kind).unwrap_or(ValueType::String))
        }
        _ => None,
    };
    let value = match setting.get("value").unwrap_or(setting) {
        Value::Bool(true) => "TRUE",
        Value::Bool(false) => "FALSE",
        other => other.as_str()?,
    };
    Some(Variable { name: name.clone(), kind, value: value.to_owned() })
}

fn switch(fields: &Fields, group: &str, key: &str) -> Option<bool> {
    fields.get(group)?.get(key)?.as_bool()
}

fn warning_options(fields: &Fields, version: u32) -> Vec<String> {
    // The CMake that goes with an older file knows just two categories.
    let older = [("dev", "dev"), ("deprecated", "deprecated")];
    let categories = if version < 12 { &older[..] } else { &CATEGORIES };
    let options = categories.iter().flat_map(|(key, category)| {
        [("warnings", ""), ("errors", "error=")].map(|(group, level)| {
            let negation = if switch(fields, group, key)? { "" } else { "no-" };
            Some(format!("-W{negation}{level}{category}"))
        })
    });
    options.flatten().collect()
}

fn run_options(fields: &Fields) -> Vec<String> {
    let set = SWITCHES.iter().filter(|(group, key, on, _)| switch(fields, group, key) == Some(*on));
    let mut options: Vec<String> = set.map(|&(.., option)| option.to_owned()).collect();
    options.extend(text(fields, "graphviz").map(|file| format!("--graphviz={file}")));
    if let Some(trace) = fields.get("trace").and_then(Value::as_object) {
        match text(trace, "mode") {
            Some("on") => options.push("--trace".into()),
            Some("expand") => options.push("--trace-expand".into()),
            _ => {}
        }
        for key in ["format", "source", "redirect"] {
            options.extend(texts(trace, key).map(|value| format!("--trace-{key}={value}")));
        }
    }
    options
}
