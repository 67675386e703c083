//! A preset as requests and settings, and `--list-presets`.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::requests::definition;
use super::{GivenPreset, Invocation, Scripts, Setup, Trees};
use crate::cmake::presets::{Kind, PROJECT_FILE, Preset, Presets, USER_FILE, Variable};
use crate::cmake::{Arguments, CacheArgument, Program, is_generator};
use crate::model::{Origin, Requests};

/// The configure presets that can be used on this system, fully expanded.
pub fn presets(source: &Path) -> Result<Vec<Preset>> {
    let suits = |preset: &Preset| preset.generator.as_deref().is_none_or(suits_this_system);
    Ok(Presets::read(source, None)?.usable().filter(suits).collect())
}

/// What `--list-presets` prints.
pub fn list_presets(arguments: &Arguments, cmake: Option<&Path>) -> Result<String> {
    let source = Trees::named_by(arguments)?.source();
    let presets = Presets::read(&source, arguments.presets_file.as_deref())?;
    ensure!(
        presets.schema().is_some(),
        "{} has no {PROJECT_FILE} or {USER_FILE}",
        source.display()
    );
    let program = Program::locate(cmake, None)?;
    presets.check_cmake(|| program.version())?;
    newer_note(&presets, arguments, &source, cmake)?;
    let generators = program.generators()?;
    let is_known = |name: &str| is_generator(name, &generators);
    let wanted = arguments.listed_type.as_deref().unwrap_or(Kind::Configure.name());
    let kinds = Kind::ALL.into_iter().filter(|kind| wanted == kind.name() || wanted == "all");
    let listings = kinds.map(|kind| presets.listing(kind, is_known));
    Ok(listings.filter(|listing| !listing.is_empty()).collect::<Vec<_>>().join("\n"))
}

/// Whether CMake has this generator here, as far as can be told without running it.
fn suits_this_system(generator: &str) -> bool {
    let is_for_windows = ["Visual Studio", "NMake", "MinGW", "MSYS", "Borland"]
        .iter()
        .any(|name| generator.contains(name));
    (cfg!(windows) || !is_for_windows) && (cfg!(target_os = "macos") || generator != "Xcode")
}

/// For a file of a later version than is known here: a note if CMake accepts it, else an error.
fn newer_note(
    presets: &Presets,
    arguments: &Arguments,
    source: &Path,
    cmake: Option<&Path>,
) -> Result<Option<String>> {
    let Some(newer) = presets.newer() else { return Ok(None) };
    let mut command = Program::locate(cmake, None)?.command();
    command.arg("-S").arg(source).arg("--list-presets");
    command.args(
        arguments
            .presets_file
            .iter()
            .flat_map(|file| ["--presets-file".as_ref(), file.as_os_str()]),
    );
    ensure!(command.output()?.status.success(), "{newer}, and CMake refuses it too");
    Ok(Some(format!("{newer}; what is new in it is left to CMake")))
}

/// The preset that `--preset` names, and what to know about its file.
pub(super) fn chosen(
    arguments: &Arguments,
    source: &Path,
    scripts: &Scripts,
) -> Result<Option<(Preset, Option<String>)>> {
    let Some(name) = &arguments.preset else { return Ok(None) };
    let presets = Presets::read(source, arguments.presets_file.as_deref())?;
    let note = match scripts {
        Scripts::Run(given) | Scripts::Preview(given) => {
            presets.check_cmake(|| Program::locate(given.as_deref(), None)?.version())?;
            newer_note(&presets, arguments, source, given.as_deref())?
        }
        Scripts::Read => {
            presets.newer().map(|newer| format!("{newer}; what is new in it is not read"))
        }
    };
    Ok(Some((presets.get(name)?, note)))
}

impl Preset {
    pub fn requests(&self) -> Requests {
        let variables = self.variables.iter().chain(&self.initial_variables);
        let origin = Origin::Preset(self.name.as_str().into());
        let mut requests = Requests::default();
        for Variable { name, kind, value } in variables {
            requests.put(name, definition(*kind, value, origin.clone()));
        }
        requests
    }

    /// The environment replaces that of any earlier preset.
    pub fn apply_to(&self, setup: &mut Setup) {
        setup.preset = Some(self.name.clone());
        if self.generator.is_some() {
            (setup.platform, setup.toolset) = (None, None);
        }
        setup.generator = self.generator.clone().or(setup.generator.take());
        setup.platform = self.platform.clone().or(setup.platform.take());
        setup.toolset = self.toolset.clone().or(setup.toolset.take());
        setup.once.extend(self.warning_options.iter().map(Into::into));
        setup.always.extend(self.run_options.iter().map(Into::into));
        setup.environment = self.environment.clone();
        setup.unset_for_preset = self.unset_variables.clone();
    }
}

impl Invocation {
    pub(super) fn start_from(&mut self, preset: &Preset, arguments: &Arguments) {
        preset.apply_to(&mut self.setup);
        self.requests = preset.requests();
        let variables = preset.variables.iter().chain(&preset.initial_variables);
        let define = |one: &Variable| CacheArgument::define(&one.name, one.kind, &one.value);
        Arc::make_mut(&mut self.setup.given).preset = Some(GivenPreset {
            name: preset.name.clone(),
            file: arguments.presets_file.clone(),
            definitions: variables.map(define).collect(),
        });
    }
}
