//! `${sourceDir}`, `$env{NAME}` and the other macros.
//!
//! They are expanded after inheritance, for the preset in use and by the version of its file.

use std::path::Path;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::fields::{Fields, Kind, members, text};
use super::graph::{Definition, File, Graph};
use super::stop::Stop;
use super::{NEWEST_SCHEMA, condition};
use crate::cmake::path_text;
use crate::files::host_system_name;

const MAX_ENVIRONMENT_DEPTH: usize = 200;
/// Bytes that macros may give in all. Variables that double each other would fill the memory.
const MAX_EXPANDED: usize = 64 << 20;
const NAMESPACES: [&str; 4] = ["{", "env{", "penv{", "vendor{"];

/// The fields whose strings, at any depth, may hold macros. `environment` is dealt with apart.
const WITH_MACROS: [&str; 17] = [
    "binaryDir",
    "installDir",
    "toolchainFile",
    "graphviz",
    "cacheVariables",
    "targets",
    "nativeToolOptions",
    "overwriteConfigurationFile",
    "output",
    "filter",
    "execution",
    "variables",
    "configFile",
    "packageName",
    "packageVersion",
    "packageDirectory",
    "vendorName",
];

/// `text` in a form that expands to `text`.
pub fn escape(text: &str) -> String {
    let mut pieces = text.split('$');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |escaped, piece| {
        // After `$` or `$en`, CMake would pass over the dollar of a macro that follows.
        let could_open =
            NAMESPACES.iter().any(|open| piece.starts_with(open) || open.starts_with(piece));
        escaped + if could_open { "${dollar}" } else { "$" } + piece
    })
}

/// How much macros have given so far.
#[derive(Default)]
pub struct Budget(usize);

pub struct Expander<'a> {
    graph: &'a Graph,
    file: &'a File,
    /// `None` in an `include`.
    preset: Option<&'a Definition>,
    budget: &'a mut Budget,
    environment: FxHashMap<&'a str, String>,
    expanding: Vec<&'a str>,
}

impl<'a> Expander<'a> {
    pub fn for_includes(graph: &'a Graph, file: &'a File, budget: &'a mut Budget) -> Self {
        let (environment, expanding) = Default::default();
        Self { graph, file, preset: None, budget, environment, expanding }
    }

    pub fn for_preset(graph: &'a Graph, preset: &'a Definition, budget: &'a mut Budget) -> Self {
        Self {
            preset: Some(preset),
            ..Self::for_includes(graph, &graph.files[preset.file], budget)
        }
    }

    pub fn include(mut self, path: &str) -> Result<String, Stop> {
        if self.file.version < 7 { Ok(path.to_owned()) } else { self.expand(path) }
    }

    /// The preset's fields with their macros expanded, or `None` if its condition does not hold.
    pub fn preset(mut self) -> Result<Option<Fields>, Stop> {
        let Some(preset) = self.preset else { return Ok(None) };
        let mut environment = Fields::new();
        for (name, _) in members(&preset.fields, "environment") {
            environment.extend(self.variable(name)?.map(|value| (name.clone(), value.into())));
        }
        let condition = preset.fields.get("condition");
        let enabled = condition.map_or(Ok(true), |condition| {
            condition::holds(condition, &mut |text| self.expand(text))
        })?;
        let mut fields = preset.fields.clone();
        for_each_text(&mut fields, &mut |text| self.expand(text).map(|expanded| *text = expanded))?;
        fields.insert("environment".into(), environment.into());
        Ok(enabled.then_some(fields))
    }

    pub fn expand(&mut self, text: &str) -> Result<String, Stop> {
        replace_macros(text, |namespace, name, whole| {
            let value = self.lookup(namespace, name, whole)?;
            self.budget.0 += value.len();
            if self.budget.0 > MAX_EXPANDED {
                let cause = format!("takes macros past the limit of {} MiB", MAX_EXPANDED >> 20);
                return Err(Stop::invalid(whole, cause));
            }
            Ok(value)
        })
    }

    fn lookup(&mut self, namespace: &str, name: &str, whole: &str) -> Result<String, Stop> {
        let inherited =
            || std::env::var_os(name).unwrap_or_default().to_string_lossy().into_owned();
        let since = match (namespace, name) {
            ("", _) if self.preset.is_none() => 9,
            ("", "hostSystemName") => 3,
            ("", "fileDir") => 4,
            ("", "pathListSep") => 5,
            ("", "configurePresetName") => 13,
            _ => 1,
        };
        let source = &self.graph.source;
        let value = match (namespace, name, self.preset) {
            ("vendor", ..) => return Err(Stop::Vendor),
            (_, "", _) => return Err(Stop::invalid(whole, "has no name")),
            ("penv", ..) => inherited(),
            ("env", _, Some(_)) => self.variable(name)?.unwrap_or_else(inherited),
            ("", "sourceDir", _) => path_text(source),
            ("", "sourceParentDir", _) => parent_of(source),
            ("", "sourceDirName", _) => {
                source.file_name().unwrap_or_default().display().to_string()
            }
            ("", "fileDir", _) => parent_of(&self.file.document.path),
            ("", "dollar", _) => "$".to_owned(),
            ("", "hostSystemName", _) => host_system_name().to_owned(),
            ("", "pathListSep", _) => if cfg!(windows) { ";" } else { ":" }.to_owned(),
            ("", "presetName", Some(preset)) => preset.name.clone(),
            ("", "configurePresetName", Some(preset)) => {
                self.configure_preset().unwrap_or(preset).name.clone()
            }
            ("", "generator", Some(preset)) => {
                let configure = self.configure_preset().unwrap_or(preset);
                text(&configure.fields, "generator").unwrap_or_default().to_owned()
            }
            (.., None) => {
                return Err(Stop::invalid(whole, "is not a macro that an include may use"));
            }
            // A later version may have added it. Like a vendor's, it spoils only its own preset.
            _ if self.file.version > NEWEST_SCHEMA => return Err(Stop::Vendor),
            _ => {
                let cause = format!("is not a macro; to keep it as text, write {}", escape(whole));
                return Err(Stop::invalid(whole, cause));
            }
        };
        match self.file.version {
            version if version < since => Err(Stop::invalid(
                whole,
                format!("needs version {since} or later, and this file has version {version}"),
            )),
            _ => Ok(value),
        }
    }

    /// The one that a build, test or package preset builds on.
    fn configure_preset(&self) -> Option<&'a Definition> {
        let name = text(&self.preset?.fields, "configurePreset")?;
        Some(&self.graph.definitions[self.graph.find(Kind::Configure, name)?])
    }

    /// The value that the preset itself gives an environment variable.
    fn variable(&mut self, name: &str) -> Result<Option<String>, Stop> {
        if let Some(value) = self.environment.get(name) {
            return Ok(Some(value.clone()));
        }
        let own = self.preset.and_then(|preset| preset.fields.get("environment")?.as_object());
        let Some((name, Value::String(raw))) = own.and_then(|own| own.get_key_value(name)) else {
            return Ok(None);
        };
        let refuse = |cause: String| Err(Stop::invalid(&format!("$env{{{name}}}"), cause));
        if self.expanding.contains(&name.as_str()) {
            return refuse(format!("is part of a cycle; $penv{{{name}}} gives the outer value"));
        }
        if self.expanding.len() >= MAX_ENVIRONMENT_DEPTH {
            return refuse(format!("goes past the limit of {MAX_ENVIRONMENT_DEPTH} levels"));
        }
        self.expanding.push(name);
        let value = self.expand(raw)?;
        self.expanding.pop();
        self.environment.insert(name, value.clone());
        Ok(Some(value))
    }
}

/// From version 12, `${fileDir}` is the directory of the file that has it, whichever preset
/// inherits it. In `environment` and `condition` CMake still takes that of the preset in use.
pub fn fix_file_dir(fields: &mut Fields, file: &File) {
    if file.version < 12 {
        return;
    }
    let dir = escape(&parent_of(&file.document.path));
    // A malformed macro stays as it is, to be reported when all are expanded.
    let _ = for_each_text(fields, &mut |text| {
        *text = replace_macros(text, |_, _, whole| {
            Ok(if whole == "${fileDir}" { &dir } else { whole }.into())
        })?;
        Ok(())
    });
}

type Visit<'a> = dyn FnMut(&mut String) -> Result<(), Stop> + 'a;

fn for_each_text(fields: &mut Fields, visit: &mut Visit) -> Result<(), Stop> {
    fn walk(value: &mut Value, visit: &mut Visit) -> Result<(), Stop> {
        match value {
            Value::String(text) => visit(text),
            Value::Array(items) => items.iter_mut().try_for_each(|item| walk(item, visit)),
            Value::Object(members) => members
                .iter_mut()
                .filter(|(key, _)| *key != "$comment")
                .try_for_each(|(_, member)| walk(member, visit)),
            _ => Ok(()),
        }
    }
    let mut expandable = fields.iter_mut().filter(|(key, _)| WITH_MACROS.contains(&key.as_str()));
    expandable.try_for_each(|(_, value)| walk(value, visit))
}

/// Replaces each macro by what `value` gives for its namespace, name and whole text.
fn replace_macros(
    text: &str,
    mut value: impl FnMut(&str, &str, &str) -> Result<String, Stop>,
) -> Result<String, Stop> {
    let mut result = String::new();
    let mut rest = text;
    while let Some(dollar) = rest.find('$') {
        result += &rest[..dollar];
        rest = &rest[dollar..];
        let after = &rest[1..];
        let length = if let Some(open) = NAMESPACES.iter().find(|open| after.starts_with(**open)) {
            let close =
                after.find('}').ok_or_else(|| Stop::invalid(rest, "has no closing brace"))?;
            result +=
                &value(&open[..open.len() - 1], &after[open.len()..close], &rest[..close + 2])?;
            close + 2
        } else {
            // CMake also passes over the character that rules out a namespace, even a dollar.
            let shared =
                |open: &str| open.bytes().zip(after.bytes()).take_while(|(a, b)| a == b).count();
            let shared = NAMESPACES.into_iter().map(shared).max().unwrap_or(0);
            let length = 1 + shared + after[shared..].chars().next().map_or(0, char::len_utf8);
            result += &rest[..length];
            length
        };
        rest = &rest[length..];
    }
    Ok(result + rest)
}

fn parent_of(path: &Path) -> String {
    path.parent().map(path_text).unwrap_or_default()
}
