//! `cmtui export`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::ValueHint;

use super::{Opened, Status, output};
use crate::cmake::presets::USER_FILE;
use crate::project::Depth;
use crate::project::export::{BuildDir, Export, Format, Placement, is_exported};
use crate::project::lock::Lock;
use crate::text::shell::Shell;
use crate::{files, wording};

/// More than any export takes.
const OLD_OUTPUT_LIMIT: u64 = 256 << 20;

#[derive(Debug, clap::Args)]
pub struct Options {
    /// The preset's name; the other formats need none
    #[arg(long)]
    name: Option<String>,
    /// What to write
    #[arg(long, value_enum, default_value = "preset")]
    format: Format,
    /// The shell to quote a command line for [default: posix; on Windows, the one that seems to be
    /// in use]
    #[arg(long, value_enum)]
    shell: Option<Shell>,
    /// Where to write, or - for standard output [default: the source tree's
    /// CMakeUserPresets.json for a preset, else standard output]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// The preset's binaryDir, from the source tree [default: the tree that is exported]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    build_dir: Option<String>,
    /// Also fix each optional dependency as it is now: required if found, off if not
    #[arg(long)]
    lock: bool,
    /// Include every entry, not only your choices
    #[arg(long)]
    all: bool,
    /// Replace a preset of the same name or a file, and export in spite of a certain conflict
    #[arg(long)]
    force: bool,
}

/// With the requests that fix its optional dependencies, which takes probes.
fn locked(opened: Opened) -> Result<Opened> {
    let mut requests = opened.resolution.requests().clone();
    let probed = Opened::probe(opened.project, &requests)?;
    let lock = Lock::of(&probed.resolution);
    lock.note().iter().for_each(|note| output::warn(note));
    lock.requests.iter().for_each(|(name, request)| requests.put(name, request.clone()));
    Opened::load(probed.project, &requests, Depth::Rules)
}

pub(super) fn run(opened: Opened, options: &Options) -> Result<Status> {
    let Opened { project, resolution, .. } = &if options.lock { locked(opened)? } else { opened };
    let is_preset = options.format == Format::Preset;
    let name = options.name.as_deref().or((!is_preset).then_some("unnamed"));
    let name = name.context("a preset needs a name: add --name NAME")?;
    if resolution.has_certain_conflict() && !options.force {
        output::error_lines(resolution.conflicts().iter().map(wording::conflict));
        output::warn(
            "not exporting, since CMake would fail with these values; --force does so anyway",
        );
        return Ok(Status::Refused);
    }
    let file =
        options.output.as_deref().filter(|path| *path != Path::new("-")).map(files::absolute);
    let placement = Placement {
        name: name.to_owned(),
        file: file.clone().filter(|_| is_preset).unwrap_or_else(|| project.source.join(USER_FILE)),
        build_dir: options.build_dir.clone().map_or(BuildDir::Same, BuildDir::Given),
    };
    let export = Export::new(project, resolution, &placement, options.all)?;
    if is_preset && (file.is_some() || options.output.is_none()) {
        write_preset(&export, name, options.force)?;
        return Ok(Status::Fine);
    }
    let text = export.text(options.format, options.shell.unwrap_or_else(Shell::users))?;
    match file {
        Some(file) => write_text(&file, &text, options.force)?,
        None => io::stdout().write_all(text.as_bytes())?,
    }
    export.notes_on_values().iter().for_each(|note| output::warn(note));
    Ok(Status::Fine)
}

fn write_preset(export: &Export, name: &str, force: bool) -> Result<()> {
    let target = export.target().display();
    let question = format!("{target} has a preset \"{name}\" already.");
    export.notes().iter().for_each(|note| output::warn(note));
    export.write(force || (export.replaces() && agrees_to_replace(&question)?))?;
    output::lines([format!("wrote the preset \"{name}\" to {target}")])
}

fn write_text(file: &Path, text: &str, force: bool) -> Result<()> {
    let is_free = files::read(file, OLD_OUTPUT_LIMIT)?.is_none_or(|old| is_exported(&old));
    let exists = format!("{} exists, and is not an earlier export", file.display());
    ensure!(
        force || is_free || agrees_to_replace(&format!("{exists}."))?,
        "{exists}; --force replaces it"
    );
    files::replace(file, text.as_bytes())
}

/// False without asking where nobody could answer.
fn agrees_to_replace(situation: &str) -> Result<bool> {
    if !io::stdin().is_terminal() || !io::stderr().is_terminal() {
        return Ok(false);
    }
    output::warn(&format!("{situation} Replace it? [y/N]"));
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    Ok(answer.trim_start().starts_with(['y', 'Y']))
}
