//! The user's choices in a form that plain CMake takes: a preset, a command line or a script.
//!
//! Each form gives a new build tree the values that this one has. None holds a character that a
//! terminal would take for a command.

mod choice;
mod command;
mod preset;
mod selection;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::Project;
use crate::cmake::presets::Preset;
use crate::resolver::Resolution;
use crate::text::shell::Shell;
pub use command::is_exported;
use preset::PresetExport;
use selection::Selection;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A configure preset
    Preset,
    /// A cmake command line
    Args,
    /// A script for cmake -C
    Script,
}

#[derive(Debug, Clone)]
pub struct Export {
    selection: Selection,
    /// The preset that the user began with.
    base: Option<Preset>,
    preset: PresetExport,
    notes: Vec<String>,
}

/// The build tree that a preset names.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum BuildDir {
    /// The one that it is exported from.
    Same,
    /// One for each preset.
    Own,
    /// As a preset has it: from the source tree, and with macros.
    Given(String),
}

/// What a preset is called, and where it goes.
#[derive(Debug, Clone)]
pub struct Placement {
    pub name: String,
    pub file: PathBuf,
    pub build_dir: BuildDir,
}

impl Export {
    /// With `all`, every entry is included. A presets file that cannot be read is an error only for
    /// [`Self::write`].
    pub fn new(
        project: &Project,
        resolution: &Resolution,
        placement: &Placement,
        all: bool,
    ) -> Result<Self> {
        ensure!(!placement.name.is_empty(), "a preset needs a name");
        let base = project.read_preset().and_then(Result::ok);
        let selection = Selection::of(project, resolution, base.as_ref(), all)?;
        Ok(Self::placed(selection, base, placement))
    }

    /// The same values in another place, which spares reading the project again.
    pub fn moved(self, placement: &Placement) -> Self {
        Self::placed(self.selection, self.base, placement)
    }

    fn placed(selection: Selection, base: Option<Preset>, placement: &Placement) -> Self {
        let preset = PresetExport::new(&selection, base.as_ref(), placement);
        let notes = [&selection.notes[..], &preset.notes].concat();
        Self { selection, base, preset, notes }
    }

    /// The JSON objects that are written: the configure preset, then those that build and test it.
    pub fn json(&self) -> Result<String> {
        self.preset.json()
    }

    /// A whole file. For a preset, it holds only that.
    pub fn text(&self, format: Format, shell: Shell) -> Result<String> {
        match format {
            Format::Preset => self.preset.alone(),
            Format::Args => command::arguments(&self.selection, shell),
            Format::Script => Ok(command::script(&self.selection, shell)),
        }
    }

    /// What the user should know before writing the preset.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Those of the notes that hold for every format.
    pub fn notes_on_values(&self) -> &[String] {
        &self.selection.notes
    }

    pub fn target(&self) -> &Path {
        &self.preset.target
    }

    /// Whether the target has another preset of this name.
    pub fn replaces(&self) -> bool {
        self.preset.replaces
    }

    /// Adds the preset to the target as that is now. Replacing one takes `force`.
    pub fn write(&self, force: bool) -> Result<()> {
        self.preset.write(force)
    }
}
