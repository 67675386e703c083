//! The key table. Dispatch, the footer, the key list, the palette and the manual all come from it.

pub use super::chord::Chord;

macro_rules! actions {
    ($($section:literal { $($action:ident, $name:literal, $keys:literal, $label:literal, $description:literal;)* })*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Action { $($($action,)*)* }

        /// In the order of [`Action`].
        pub const TABLE: &[Command] = &[$($(Command {
            action: Action::$action,
            section: $section,
            name: $name,
            keys: $keys,
            label: $label,
            description: $description,
        },)*)*];
    };
}

pub struct Command {
    pub action: Action,
    pub section: &'static str,
    /// In config.toml and the palette.
    pub name: &'static str,
    /// The default keys, separated by spaces.
    keys: &'static str,
    /// In the footer.
    pub label: &'static str,
    pub description: &'static str,
}

actions! {
    "Move" {
        Down, "down", "down j ctrl-n", "down", "Next option";
        Up, "up", "up k ctrl-p", "up", "Previous option";
        PageDown, "page-down", "pagedown ctrl-d", "page down", "Down a page";
        PageUp, "page-up", "pageup ctrl-u", "page up", "Up a page";
        First, "first", "home", "first", "First option of the group";
        Last, "last", "end", "last", "Last option of the group";
        NextGroup, "next-group", "tab", "group", "Next group";
        PreviousGroup, "previous-group", "shift-tab", "previous group", "Previous group";
        Search, "search", "/", "search", "Search names, help, values, what options decide, and targets";
        NextMatch, "next-match", "n", "next", "Next match of the last search";
        PreviousMatch, "previous-match", "N", "previous", "Previous match of the last search";
        Advanced, "advanced", "t", "advanced", "Show or hide advanced options";
        Pin, "pin", "*", "pin", "Pin the option to the Pinned panel, or unpin it";
    }
    "Edit" {
        Edit, "edit", "enter", "edit", "Toggle, take the next choice, or edit the text";
        Toggle, "toggle", "space", "toggle", "Toggle, or take the next choice; require or forbid an optional dependency";
        Type, "type", "i", "type", "Type the value, whatever its kind";
        NextValue, "next-value", "right ctrl-f", "next value", "Next value of a selector";
        PreviousValue, "previous-value", "left ctrl-b", "previous value", "Previous value of a selector";
        Reset, "reset", "r", "reset", "Reset to the project's default";
        Add, "add", "a", "add", "Add a cache entry";
        Delete, "delete", "d", "delete", "Delete the cache entry";
        Category, "category", "C", "category", "Set the level of a whole category of plugins";
        SetAll, "set-all", "A", "set all", "Set a whole heading, panel or search result on, off or to its default";
        Lock, "lock", "L", "lock", "Fix the optional dependencies as they are: required if found, off if not";
        Fix, "fix", "f", "fix", "Fix the conflict, get the value that a rule denies, give the option an effect, or get the target built";
        Plan, "fix-all", "F", "fix all", "Clear every conflict that can be cleared, in one step";
        Refresh, "refresh", "s", "refresh", "Refresh what is stale: all, or the selected entry";
        Keep, "keep", "K", "keep", "Keep a stale value, as your choice";
        Undo, "undo", "u", "undo", "Undo";
        Redo, "redo", "ctrl-r", "redo", "Redo";
    }
    "Run" {
        Configure, "configure", "c", "configure", "Save the edits and run CMake";
        Generate, "generate", "g", "generate and quit", "Run CMake, and quit if it succeeds";
        Compare, "compare", "D", "compare", "Configure, and name the targets that get other sources or flags";
        Write, "write", "w", "write and quit", "Save the edits without running CMake, and quit";
        Probe, "probe", "P", "probe", "Look again for what the project needs";
        Trial, "trial", "v", "trial", "Have CMake try the choices, or a fix, in a temporary tree; again cancels";
        Restore, "restore", "R", "restore", "Restore the cache from before a failed configure";
        Presets, "presets", "p", "presets", "Preview and apply a configure preset";
        Generator, "generator", "G", "generator", "Choose the generator";
        Export, "export", "x", "export", "Export your choices as a preset";
        Quit, "quit", "q", "quit", "Quit; asks first if there are unsaved edits";
    }
    "Look" {
        Help, "help", "h", "details", "Everything about the option";
        Diff, "diff", "=", "diff", "Compare with another build tree or a preset, and take values over";
        Log, "log", "l", "log", "CMake's last output";
        Errors, "errors", "e", "errors", "Browse the errors and warnings of the last configure";
        Open, "open", "o", "open", "Open the declaration in $EDITOR; from the details, any place that the option decides";
        Skipped, "skipped", "S", "skipped", "Why the outcome is not known, and what discovery could not read";
        Theme, "theme", "T", "theme", "Choose a theme";
        Palette, "palette", ":", "commands", "Run a command by name";
        Keys, "keys", "?", "help", "List the keys";
    }
}

impl Action {
    pub fn command(self) -> &'static Command {
        &TABLE[self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        TABLE.iter().find(|command| command.name == name).map(|command| command.action)
    }
}

#[derive(Debug, Clone)]
pub struct Keymap(Vec<(Chord, Action)>);

impl Default for Keymap {
    fn default() -> Self {
        let bindings = TABLE.iter().flat_map(|command| {
            command.keys.split(' ').filter_map(Chord::parse).map(|chord| (chord, command.action))
        });
        Self(bindings.collect())
    }
}

impl Keymap {
    /// Gives the action these keys in place of its own, taking them from whichever had them.
    pub fn bind(&mut self, action: Action, chords: &[Chord]) {
        self.0.retain(|(chord, other)| *other != action && !chords.contains(chord));
        self.0.extend(chords.iter().map(|&chord| (chord, action)));
    }

    pub fn action(&self, key: impl Into<Chord>) -> Option<Action> {
        let key = key.into();
        self.0.iter().find_map(|&(chord, action)| (chord == key).then_some(action))
    }

    pub fn keys(&self, action: Action) -> Vec<String> {
        self.0
            .iter()
            .filter(|(_, other)| *other == action)
            .map(|(chord, _)| chord.to_string())
            .collect()
    }

    /// How to run the action, for use in a sentence: its first key, else its name in the palette.
    pub fn key(&self, action: Action) -> String {
        self.keys(action)
            .into_iter()
            .next()
            .unwrap_or_else(|| format!(":{}", action.command().name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_key_parses_and_runs_its_own_action() {
        let keymap = Keymap::default();
        for command in TABLE {
            assert_eq!(keymap.keys(command.action).join(" "), command.keys);
            for key in command.keys.split(' ') {
                assert_eq!(
                    keymap.action(Chord::parse(key).unwrap()),
                    Some(command.action),
                    "{key}"
                );
            }
        }
    }

    /// `UPDATE_DOCS=1 cargo test` rewrites the manual's table.
    #[test]
    fn the_manual_lists_the_keys_of_the_table() {
        let mut table = String::from("| | keys | does | name |\n|---|---|---|---|\n");
        for commands in TABLE.chunk_by(|a, b| a.section == b.section) {
            for (index, command) in commands.iter().enumerate() {
                let section = if index == 0 { command.section } else { "" };
                let keys = command.keys.replace(' ', "` `");
                table += &format!(
                    "| {section} | `{keys}` | {} | `{}` |\n",
                    command.description, command.name
                );
            }
        }
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/using.md");
        let manual = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        let (before, rest) = manual.split_once("<!-- keys -->\n").unwrap();
        let (listed, after) = rest.split_once("<!-- /keys -->\n").unwrap();
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, format!("{before}<!-- keys -->\n{table}<!-- /keys -->\n{after}"))
                .unwrap();
        } else {
            assert_eq!(listed, table);
        }
    }
}
