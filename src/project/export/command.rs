//! An export as a cmake command line, or as a script for `cmake -C`.

use anyhow::{Context, Result};

use super::selection::{Selection, Setting};
use crate::cmake::{definition_text, path_text, script};
use crate::text::shell::Shell;

const SCRIPT_HEADING: &str = "# Written by cmtui export. Use it as: cmake -C <this file>";

/// Whether a file holds nothing that writing an export over it would lose.
pub fn is_exported(contents: &[u8]) -> bool {
    let is_command_line =
        contents.starts_with(b"cmake -") && !contents.trim_ascii().contains(&b'\n');
    contents.is_empty() || is_command_line || contents.starts_with(SCRIPT_HEADING.as_bytes())
}

pub fn arguments(selection: &Selection, shell: Shell) -> Result<String> {
    let mut words = vec!["cmake".to_owned()];
    if !selection.environment.is_empty() {
        words.extend(["-E".into(), "env".into()]);
        words.extend(selection.environment.iter().map(|(name, value)| format!("{name}={value}")));
        words.push("cmake".into());
    }
    words.extend([
        "-S".into(),
        path_text(&selection.source),
        "-B".into(),
        path_text(&selection.build),
    ]);
    words.extend(tree_options(selection));
    words.extend(selection.settings.iter().map(|Setting { name, kind, typed, value, .. }| {
        format!("-D{}", definition_text(name, typed.then_some(*kind), value))
    }));
    let line =
        shell.line(&words).context("cmd cannot take a control character; use --format script")?;
    Ok(line + "\n")
}

pub fn script(selection: &Selection, shell: Shell) -> String {
    let options = shell.line(&tree_options(selection)).unwrap_or_default();
    let mut text = format!("{SCRIPT_HEADING} {options}").trim_end().to_owned();
    text.push('\n');
    for (name, value) in &selection.environment {
        text += &script::command("set", &[&format!("ENV{{{name}}}"), value]);
    }
    for Setting { name, kind, value, help, .. } in &selection.settings {
        text += &script::set_command(name, *kind, value, help);
    }
    text
}

/// What only the command line can say.
fn tree_options(selection: &Selection) -> Vec<String> {
    let options = [
        ("-G", &selection.generator),
        ("-A", &selection.platform),
        ("-T", &selection.toolset),
        ("--project-file", &selection.project_file),
    ];
    options
        .into_iter()
        .filter_map(|(flag, value)| Some([flag.into(), value.clone()?]))
        .flatten()
        .collect()
}
