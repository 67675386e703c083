//! An export as a cmake command line, or as a script for `cmake -C`.

use super::selection::{Selection, Setting};
use crate::cmake::{definition_text, path_text, script};
use crate::text::is_command;

const SCRIPT_HEADING: &str = "# Written by cmtui export. Use it as: cmake -C <this file>";

/// Whether a file holds nothing that writing an export over it would lose.
pub fn is_exported(contents: &[u8]) -> bool {
    let is_command_line =
        contents.starts_with(b"cmake -") && !contents.trim_ascii().contains(&b'\n');
    contents.is_empty() || is_command_line || contents.starts_with(SCRIPT_HEADING.as_bytes())
}

pub fn arguments(selection: &Selection) -> String {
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
    shell_line(&words) + "\n"
}

pub fn script(selection: &Selection) -> String {
    let mut text =
        format!("{SCRIPT_HEADING} {}", shell_line(&tree_options(selection))).trim_end().to_owned();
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

fn shell_line(words: &[String]) -> String {
    words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" ")
}

/// Unlike the usual quoting, this keeps control characters off the terminal.
fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "+,-./:=@_%".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    let mut quoted = String::from('\'');
    for character in word.chars() {
        match character {
            '\'' => quoted += r"'\''",
            // A substitution would drop a newline, and neither of these commands a terminal.
            '\t' | '\n' => quoted.push(character),
            _ if is_command(character) => {
                let octal: String =
                    character.to_string().bytes().map(|byte| format!("\\{byte:03o}")).collect();
                quoted += &format!("'\"$(printf '{octal}')\"'");
            }
            _ => quoted.push(character),
        }
    }
    quoted + "'"
}
