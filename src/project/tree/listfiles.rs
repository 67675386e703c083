//! The text of the project's own files, to quote from.

use super::Project;
use crate::files;
use crate::model::Location;

/// How far above a statement its `if` is looked for.
const LOOK_BACK: usize = 3;

impl Project {
    /// Empty if the file cannot be read: nothing that matters depends on it.
    pub(in crate::project) fn listfile(&self, file: &str) -> String {
        files::listfile(&self.source.join(file)).unwrap_or_default()
    }

    /// The line at a place, after those back to the `if` above it where that is near.
    pub fn excerpt(&self, at: &Location) -> Vec<(u32, String)> {
        let text = self.listfile(&at.file);
        let numbered = (1..=at.line).zip(text.trim_start_matches('\u{feff}').lines());
        let lines: Vec<(u32, &str)> =
            numbered.skip((at.line as usize).saturating_sub(LOOK_BACK + 1)).collect();
        if lines.last().is_none_or(|&(number, _)| number != at.line) {
            return Vec::new();
        }
        let command = |line: &str| line.split('(').next().unwrap_or_default().trim().to_lowercase();
        let start = lines
            .iter()
            .rposition(|(_, line)| matches!(&*command(line), "if" | "elseif" | "else" | "endif"))
            .filter(|&index| command(lines[index].1) != "endif");
        let shown = &lines[start.unwrap_or(lines.len() - 1)..];
        let margin = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let filled = shown.iter().filter(|(_, line)| !line.trim().is_empty());
        let common = filled.clone().map(|(_, line)| margin(line)).min().unwrap_or(0);
        filled.map(|&(number, line)| (number, line[common..].replace('\t', "  "))).collect()
    }
}
