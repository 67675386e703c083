//! What an export holds, in a form that each format can write.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::choice::{Chosen, choose, given_value};
use crate::cmake::presets::Preset;
use crate::cmake::{Cache, normalise_paths};
use crate::files::is_outside_system_directories;
use crate::model::{OptionId, Origin, Request, Value, ValueType};
use crate::project::Project;
use crate::project::load::resolve_fully;
use crate::resolver::Resolution;

const NAMES_IN_A_NOTE: usize = 12;

#[derive(Debug, Clone)]
pub struct Selection {
    pub source: PathBuf,
    pub build: PathBuf,
    pub generator: Option<String>,
    pub platform: Option<String>,
    pub toolset: Option<String>,
    pub project_file: Option<String>,
    pub environment: Vec<(String, String)>,
    /// By name. Those that the user's first preset gave are here too.
    pub settings: Vec<Setting>,
    pub notes: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Setting {
    pub name: Arc<str>,
    pub value: Value,
    pub kind: ValueType,
    /// Whether to state the type. Without one, the entry takes the project's type and help.
    pub typed: bool,
    pub help: Value,
    /// Whether the value is still the one that a preset gave.
    pub from_preset: bool,
}

impl Selection {
    pub fn of(
        project: &Project,
        resolution: &Resolution,
        base: Option<&Preset>,
        all: bool,
    ) -> Result<Self> {
        let mut notes = Vec::new();
        let Chosen { all: mut chosen, unknown, drifting } = choose(project, resolution, base, all)?;
        let model = resolution.model();
        let names = |ids: &[OptionId]| name_some(ids.iter().map(|&id| model.name(id)).collect());
        if !unknown.is_empty() {
            notes.push(format!("included because the default is not known: {}", names(&unknown)));
        }
        if !drifting.is_empty() {
            notes.push(format!(
                "included because a new tree would get another value: {}",
                names(&drifting)
            ));
        }
        let is_doubtful = |&id: &OptionId| {
            let is_search = model.option(id).package().is_some() && resolution.origin(id).is_none();
            !all && is_search && is_outside_system_directories(&resolution.value(id))
        };
        let doubtful: Vec<_> = model.ids().filter(is_doubtful).collect();
        if !doubtful.is_empty() {
            notes.push(format!(
                "left out as results of a search, though you may have given them to cmake yourself: {}",
                names(&doubtful)
            ));
        }
        let undecodable = |id: &mut OptionId| {
            resolution.edit(*id).is_none() && is_lossy(project, model.name(*id))
        };
        let left_out: Vec<_> = chosen.extract_if(.., undecodable).collect();
        if !left_out.is_empty() {
            notes.push(format!("left out because the value is not UTF-8: {}", names(&left_out)));
        }
        let mut settings = chosen
            .iter()
            .map(|&id| setting(project, resolution, id))
            .collect::<Result<Vec<_>>>()?;
        settings
            .extend(base.into_iter().flat_map(|base| hidden_settings(project, resolution, base)));
        let consumed = consumed_settings(project, resolution, &settings);
        settings.extend(consumed);
        settings.sort_by(|a, b| a.name.cmp(&b.name));

        let setup = project.effective_setup();
        Ok(Self {
            source: project.source.clone(),
            build: project.build.clone(),
            generator: setup
                .generator
                .or_else(|| default_generator(project).filter(|_| base.is_none())),
            platform: setup.platform,
            toolset: setup.toolset,
            project_file: setup.project_file.filter(|name| name != "CMakeLists.txt"),
            environment: environment(project, base),
            settings,
            notes,
        })
    }
}

fn setting(project: &Project, resolution: &Resolution, id: OptionId) -> Result<Setting> {
    let option = resolution.model().option(id);
    let value = given_value(resolution, id);
    Cache::default().set(&option.name, None, &value)?;
    // CMake respells a value that comes with a path's type, and completes one that has no type.
    let kind = match option.kind {
        kind if kind.is_path() && normalise_paths(&value) != *value => ValueType::String,
        kind => kind,
    };
    let is_declared = option.declared_at.is_some() || !option.help.is_empty();
    let entry = project.cache().and_then(|cache| cache.get(&option.name));
    let is_hidden = !is_declared && entry.is_some_and(|entry| entry.kind() == ValueType::Internal);
    let kind = if is_hidden { ValueType::Internal } else { kind };
    let from_preset = matches!(resolution.origin(id), Some(Origin::Preset(_)))
        && resolution.requested(id).is_some_and(|asked| option.same(&asked, &value));
    Ok(Setting {
        name: option.name.clone(),
        kind,
        typed: option.kind.is_path() || (!is_declared && kind != ValueType::Uninitialized),
        help: option.help.clone(),
        value,
        from_preset,
    })
}

/// What `base` gave to entries that are no options, such as INTERNAL ones.
fn hidden_settings<'a>(
    project: &'a Project,
    resolution: &'a Resolution,
    base: &'a Preset,
) -> impl Iterator<Item = Setting> + 'a {
    let is_hidden =
        |name: &str| resolution.model().find(name).is_none() && project.cached(name).is_some();
    base.variables.iter().filter(move |variable| is_hidden(&variable.name)).map(|variable| {
        Setting {
            name: variable.name.as_str().into(),
            value: variable.value.as_str().into(),
            kind: variable.kind.unwrap_or(ValueType::Uninitialized),
            typed: variable.kind.is_some(),
            help: Value::default(),
            from_preset: true,
        }
    })
}

/// The choices whose entries the project took out of the cache, such as an option's old name. One
/// that would undo a later choice is left out.
fn consumed_settings(
    project: &Project,
    resolution: &Resolution,
    chosen: &[Setting],
) -> Vec<Setting> {
    let model = resolution.model();
    let is_harmless = |name: &str, value: &Value| {
        let mut requests = resolution.requests().clone();
        requests.put(name, Request::set(value.clone()));
        let with = resolve_fully(project, &requests);
        with.is_ok_and(|with| {
            model.options().filter(|(_, option)| *option.name != *name).all(|(id, option)| {
                let other = with.model().find(&option.name);
                other.is_none_or(|other| with.value(other) == resolution.value(id))
            })
        })
    };
    let consumed = project.state.record.consumed.iter().filter(|(name, value)| {
        project.cache().is_some_and(|cache| cache.get(name).is_none())
            && resolution.requests().get(name).is_none()
            && !chosen.iter().any(|setting| *setting.name == ***name)
            && is_harmless(name, value)
    });
    let setting = |(name, value): (&String, &Value)| Setting {
        name: name.as_str().into(),
        value: value.clone(),
        kind: ValueType::Uninitialized,
        typed: false,
        help: Value::default(),
        from_preset: false,
    };
    consumed.map(setting).collect()
}

/// That of the first preset, and the variables from which CMake or a script filled the cache.
fn environment(project: &Project, base: Option<&Preset>) -> Vec<(String, String)> {
    let mut all =
        project.cache().map(|_| project.state.record.environment.clone()).unwrap_or_default();
    all.extend(base.into_iter().flat_map(|base| base.environment.iter().cloned()));
    all.into_iter().collect()
}

fn is_lossy(project: &Project, name: &str) -> bool {
    let entry = project.cache().and_then(|cache| cache.get(name));
    entry.is_some_and(|entry| {
        [entry.name(), entry.value()].iter().any(|text| matches!(text, Cow::Owned(_)))
    })
}

/// The one that a first configure would take. Naming it lets older CMakes read the preset.
fn default_generator(project: &Project) -> Option<String> {
    let named = std::env::var("CMAKE_GENERATOR").ok().filter(|name| !name.is_empty());
    named.or_else(|| project.program().ok()?.generators().ok()?.into_iter().next())
}

fn name_some(mut names: Vec<&str>) -> String {
    names.sort_unstable();
    let more = names.len().saturating_sub(NAMES_IN_A_NOTE);
    names.truncate(NAMES_IN_A_NOTE);
    names.join(", ") + &if more == 0 { String::new() } else { format!(" and {more} more") }
}
