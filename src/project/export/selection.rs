//! Which entries an export holds: the fewest that give a new build tree the same values.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use crate::cmake::presets::Preset;
use crate::cmake::{Cache, normalise_paths};
use crate::model::{
    Effect, Model, OptionId, Origin, Request, Requests, Role, Stage, Truth, Value, ValueType,
};
use crate::project::Project;
use crate::project::load::builtin::is_off_the_beaten_path;
use crate::resolver::{Resolution, resolve};

/// Each round follows one more link in a chain of defaults that depend on each other.
const MAX_ROUNDS: usize = 16;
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
        let Chosen { all: mut chosen, unknown, drifting } = choose(resolution, base, all);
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
            !all && is_search && is_off_the_beaten_path(&resolution.value(id))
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
        let mut settings =
            chosen.iter().map(|&id| setting(resolution, id)).collect::<Result<Vec<_>>>()?;
        settings
            .extend(base.into_iter().flat_map(|base| hidden_settings(project, resolution, base)));
        settings.sort_by(|a, b| a.name.cmp(&b.name));

        let mut pinned = project.clone();
        pinned.pin_generator();
        let setup = pinned.setup;
        let project_file = setup.project_file.or(project.cached("CMAKE_LIST_FILE_NAME"));
        Ok(Self {
            source: project.source.clone(),
            build: project.build.clone(),
            generator: setup
                .generator
                .or_else(|| default_generator(project).filter(|_| base.is_none())),
            platform: setup.platform,
            toolset: setup.toolset,
            project_file: project_file.filter(|name| name != "CMakeLists.txt"),
            environment: base.map(|base| base.environment.clone()).unwrap_or_default(),
            settings,
            notes,
        })
    }
}

#[derive(Default)]
struct Chosen {
    all: Vec<OptionId>,
    /// Those that are there only for want of a known default.
    unknown: Vec<OptionId>,
    /// Those that still have a default which the choices have since moved.
    drifting: Vec<OptionId>,
}

fn choose(resolution: &Resolution, base: Option<&Preset>, all: bool) -> Chosen {
    let model = resolution.model();
    if all {
        let is_offered = |id| resolution.is_known(id) && resolution.unavailability(id).is_none();
        let has_value = |&id: &OptionId| {
            resolution
                .text_at(id, if is_offered(id) { Stage::Declared } else { Stage::Given })
                .is_some()
        };
        return Chosen { all: model.ids().filter(has_value).collect(), ..Chosen::default() };
    }
    let by_base = base.map(Preset::requests).unwrap_or_default();
    let given = model.ids().filter(|&id| resolution.text_at(id, Stage::Given).is_some());
    let (mut chosen, mut others): (Vec<_>, Vec<_>) =
        given.partition(|&id| by_base.get(model.name(id)).is_some() || is_choice(resolution, id));
    others.retain(|&id| !matches!(model.option(id).role, Role::Package(_)));

    // The rest are needed only if a new tree that got the choices would come out otherwise.
    let new_tree = Arc::new(new_tree(resolution));
    let untouched = resolve(&new_tree, &Requests::default());
    let (mut unknown, mut drifting) = (Vec::new(), Vec::new());
    for _ in 0..MAX_ROUNDS {
        let mut requests = Requests::default();
        for &id in &chosen {
            requests.put(model.name(id), Request::set(given_value(resolution, id)));
        }
        let fresh = resolve(&new_tree, &requests);
        let is_known = |id| {
            fresh.default(id).is_some()
                || (fresh.is_known(id) && fresh.text_at(id, Stage::Effective).is_some())
        };
        let is_needed = |&mut id: &mut OptionId| {
            let differs = fresh.value(id) != resolution.value(id);
            match resolution.origin(id) {
                // The project gave it this value once, and is taken to do so again unless the
                // choices lead elsewhere. Text is often probed, in place of a default like "auto".
                Some(Origin::Default) => {
                    let is_switch = model.option(id).kind == ValueType::Bool;
                    differs && is_known(id) && (is_switch || fresh.value(id) != untouched.value(id))
                }
                _ => differs || !is_known(id),
            }
        };
        let needed: Vec<_> = others.extract_if(.., is_needed).collect();
        if needed.is_empty() {
            break;
        }
        unknown.extend(needed.iter().filter(|&&id| !is_known(id)));
        let is_unchosen = |id| resolution.origin(id) == Some(Origin::Default);
        drifting.extend(needed.iter().filter(|&&id| is_known(id) && is_unchosen(id)));
        chosen.extend(needed);
    }
    Chosen { all: chosen, unknown, drifting }
}

/// The model of a tree that has no choices yet. It keeps what CMake would find and set again.
fn new_tree(resolution: &Resolution) -> Model {
    let mut model = Model::clone(resolution.model());
    for id in model.ids() {
        let option = model.option_mut(id);
        let comes_again = match option.role {
            Role::Package(_) => true,
            Role::CMake => {
                let is_default = |default| default == resolution.value(id);
                resolution.origin(id) == Some(Origin::Default)
                    && resolution.default(id).is_none_or(is_default)
            }
            _ => false,
        };
        option.saved.take_if(|_| !comes_again);
    }
    model
}

/// Somebody asked for this value and it is not the default, or a rule file forces it: plain CMake
/// knows nothing of those rules.
fn is_choice(resolution: &Resolution, id: OptionId) -> bool {
    let model = resolution.model();
    let is_forced =
        model.schedule().rules_for(id, Stage::Given).iter().map(|&rule| model.rule(rule)).any(
            |rule| {
                matches!(rule.effect, Effect::Require { .. })
                    && resolution.truth(rule.when) == Truth::True
            },
        );
    // A switch that nothing declares stays undefined unless it is given, which a project can tell.
    let default =
        resolution.default(id).filter(|_| !matches!(model.option(id).role, Role::Undeclared));
    let is_default = default
        .is_some_and(|default| model.option(id).same(&default, &given_value(resolution, id)));
    let is_asked = resolution.origin(id).is_some_and(|origin| origin != Origin::Default);
    // What only the difference from the default marks as the user's may be the project's doing.
    let is_recorded = resolution.edit(id).is_some()
        || model.option(id).saved.as_ref().is_some_and(|saved| saved.origin.is_some());
    !is_default && (is_forced || (is_asked && is_recorded))
}

/// A default that a requirement displaces would come back as a request, and draw a warning.
fn given_value(resolution: &Resolution, id: OptionId) -> Value {
    let is_default = resolution.origin(id) == Some(Origin::Default);
    resolution
        .text_at(id, if is_default { Stage::Required } else { Stage::Declared })
        .unwrap_or_default()
}

fn setting(resolution: &Resolution, id: OptionId) -> Result<Setting> {
    let option = resolution.model().option(id);
    let value = given_value(resolution, id);
    Cache::default().set(&option.name, None, &value)?;
    // CMake respells a value that comes with a path's type, and completes one that has no type.
    let kind = match option.kind {
        kind if kind.is_path() && normalise_paths(&value) != *value => ValueType::String,
        kind => kind,
    };
    let is_declared = option.declared_at.is_some() || !option.help.is_empty();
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
