//! Finding the line of each declaration in the file that the model file names.
//!
//! This only looks at the first words of calls. Where a name is computed or passed through a
//! project's own function, the nearest likely call stands in.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::runs::Runs;
use crate::files;
use crate::model::Location;
use crate::model::declared::{Declaration, PolicyAction};

/// The declarations with their lines, or none if the project has stopped using the module.
pub(super) fn locate(mut runs: Runs, source_dir: &Path) -> Vec<Declaration> {
    let mut listfiles: FxHashMap<Arc<str>, Calls> = FxHashMap::default();
    let read = |file: &Arc<str>| Calls::read(&source_dir.join(&**file));
    let included_by = runs.included_by.take().map(|location| location.file);
    let mut declarations = runs.into_declarations();
    for declaration in &mut declarations {
        if let Some((command, words, Some(Location { file, line }))) = describe(declaration) {
            *line = listfiles.entry(file.clone()).or_insert_with_key(read).line_of(command, &words);
        }
    }
    for file in included_by.into_iter().chain(["CMakeLists.txt".into()]) {
        listfiles.entry(file).or_insert_with_key(read);
    }
    // Nothing removes the model file when the module goes.
    if listfiles.values().any(|calls| calls.mentions_module) { declarations } else { Vec::new() }
}

/// The command that makes a declaration, the arguments that it starts with, and its location.
fn describe(
    declaration: &mut Declaration,
) -> Option<(&'static str, Vec<&str>, &mut Option<Location>)> {
    Some(match declaration {
        Declaration::Resolved(_) => return None,
        Declaration::Option(option) => ("option", vec![&option.name], &mut option.location),
        Declaration::Plugin(plugin) => ("add_plugin", vec![&plugin.name], &mut plugin.location),
        Declaration::Policy(policy) => ("define_policy", vec![&policy.id], &mut policy.location),
        Declaration::PolicyCall(call) => {
            let words = match &call.action {
                PolicyAction::Get { id, .. } => vec!["GET", id],
                PolicyAction::Set { id, .. } => vec!["SET", id],
                PolicyAction::Version { version, .. } => vec!["VERSION", version],
            };
            ("policy", words, &mut call.location)
        }
    })
}

struct Call {
    /// In lower case, without `cmtui_`.
    command: String,
    second: String,
    line: u32,
}

#[derive(Default)]
struct Calls {
    by_first_argument: FxHashMap<String, Vec<Call>>,
    /// The first line on which each command is called.
    by_command: FxHashMap<String, u32>,
    mentions_module: bool,
}

impl Calls {
    fn read(path: &Path) -> Self {
        let bytes = files::read(path, 64 << 20).ok().flatten().unwrap_or_default();
        Self::parse(&String::from_utf8_lossy(&bytes))
    }

    fn parse(text: &str) -> Self {
        let mentions_module = text.to_ascii_lowercase().contains("cmtui");
        let mut calls = Self { mentions_module, ..Self::default() };
        let code = |line| str::split(line, '#').next().unwrap_or_default();
        let lines: Vec<&str> = text.trim_start_matches('\u{feff}').lines().map(code).collect();
        for (index, text) in lines.iter().enumerate() {
            let Some((command, rest)) = text.split_once('(') else { continue };
            let command = command.trim().to_ascii_lowercase().replace("cmtui_", "");
            let mut words = [&rest]
                .into_iter()
                .chain(&lines[index + 1..])
                .flat_map(|line| line.split([' ', '\t', '"', ')']))
                .filter(|word| !word.is_empty());
            let [first, second] = [(); 2].map(|()| words.next().unwrap_or_default().to_owned());
            let line = index as u32 + 1;
            calls.by_command.entry(command.clone()).or_insert(line);
            calls.by_first_argument.entry(first).or_default().push(Call { command, second, line });
        }
        calls
    }

    fn line_of(&self, command: &str, words: &[&str]) -> u32 {
        let named = words.first().and_then(|&first| self.by_first_argument.get(first));
        let mut named = named.into_iter().flatten().filter(|call| {
            words.get(1).is_none_or(|&second| call.second == second)
                && !matches!(&*call.command, "if" | "elseif" | "set")
        });
        let call = named.clone().find(|call| call.command == command).or_else(|| named.next());
        call.map(|call| call.line).or(self.by_command.get(command).copied()).unwrap_or(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_is_found_by_its_command_and_name() {
        let text = "# cmtui_option(A x)\nset(A 1)\nCMTUI_OPTION (\n  \"A\" x)\nmine(B)\ncmtui_policy(GET P v)";
        let calls = Calls::parse(text);
        let lines = ["A", "B", "COMPUTED"].map(|name| calls.line_of("option", &[name]));
        assert_eq!(lines, [3, 5, 3]);
        assert_eq!(calls.line_of("policy", &["GET", "P"]), 6);
    }
}
