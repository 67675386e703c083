//! Opening a file at a line in the user's editor.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::cmake::on_path;

/// These take `FILE:LINE`, the first three after `--goto`. The rest of the world takes `+LINE
/// FILE`.
const COLON_EDITORS: [&str; 7] = ["code", "codium", "cursor", "hx", "helix", "subl", "zed"];

pub(super) fn open(file: &Path, line: u32) -> Result<()> {
    let setting = ["EDITOR", "VISUAL"]
        .iter()
        .find_map(|name| std::env::var(name).ok().filter(|text| !text.trim().is_empty()));
    let setting =
        setting.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.to_owned());
    // Split as a shell would, but not run by one: the file's name stays a name.
    let words = if Path::new(&setting).is_file() {
        Some(vec![setting.clone()])
    } else if cfg!(windows) {
        shlex::split(&setting.replace('\\', r"\\"))
    } else {
        shlex::split(&setting)
    };
    let words = words.unwrap_or_default();
    let (program, arguments) =
        words.split_first().with_context(|| format!("EDITOR is not a command: {setting}"))?;
    // Windows by itself finds no `code.cmd` for `code`.
    let found = on_path(program.as_ref()).filter(|_| cfg!(windows));
    let mut command = Command::new(found.unwrap_or_else(|| program.into()));
    command.args(arguments);
    let name = Path::new(program).file_stem().unwrap_or_default();
    match COLON_EDITORS.iter().position(|known| name == *known) {
        Some(index) => {
            let mut place = file.as_os_str().to_owned();
            place.push(format!(":{line}"));
            command.args((index < 3).then_some("--goto")).arg(place)
        }
        None if name == "notepad" => command.arg(file),
        None => command.arg(format!("+{line}")).arg(file),
    };
    let status = command
        .status()
        .with_context(|| format!("cannot run {program}; set EDITOR to your editor"))?;
    ensure!(status.success(), "{program} ended with {status}");
    Ok(())
}
