//! The user's config.toml: theme, glyphs and keys. It overrides only what it names.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use toml::Spanned;

use super::keys::{Action, Chord, Keymap};
use crate::files;

const VERSION: u32 = 1;
const FILE: &str = "config.toml";

/// `$XDG_CONFIG_HOME/cmtui` where that is set, else `cmtui` in the platform's config directory.
pub fn directory() -> Option<PathBuf> {
    let given =
        std::env::var_os("XDG_CONFIG_HOME").map(PathBuf::from).filter(|dir| dir.is_absolute());
    Some(given.or_else(dirs::config_dir)?.join("cmtui"))
}

/// Replaces a file in the config directory, which may not exist yet.
pub(super) fn store(name: &str, text: impl FnOnce(&Path) -> Result<String>) -> Result<()> {
    let dir = directory().context("there is no config directory: HOME is not set")?;
    let path = dir.join(name);
    let text = text(&path)?;
    std::fs::create_dir_all(&dir).with_context(|| format!("cannot create {}", dir.display()))?;
    files::replace(&path, text.as_bytes())
}

#[derive(Debug, Default)]
pub struct Config {
    pub theme: Option<String>,
    /// `None` goes by the locale.
    pub ascii: Option<bool>,
    pub mouse: Option<bool>,
    pub probe: Option<bool>,
    pub keymap: Keymap,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<u32>,
    theme: Option<String>,
    ascii: Option<bool>,
    mouse: Option<bool>,
    probe: Option<bool>,
    #[serde(default)]
    keys: BTreeMap<Spanned<String>, Spanned<Keys>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a key or a list of keys")]
enum Keys {
    One(String),
    Many(Vec<String>),
}

impl Config {
    pub fn load() -> Result<Self> {
        let Some(path) = directory().map(|dir| dir.join(FILE)) else { return Ok(Self::default()) };
        match files::read_text(&path)? {
            Some(text) => Self::parse(&path, &text),
            None => Ok(Self::default()),
        }
    }

    fn parse(path: &Path, text: &str) -> Result<Self> {
        let file: File = files::parse_versioned_toml(path, text, VERSION)?;
        let place = |offset: usize| {
            format!("{}:{}", path.display(), files::line_at(text.as_bytes(), offset))
        };
        let mut keymap = Keymap::default();
        let mut taken: Vec<(Chord, &str)> = Vec::new();
        for (name, keys) in &file.keys {
            let (place, name) = (place(name.span().start), name.get_ref());
            let action = Action::named(name).with_context(|| {
                format!("{place}: there is no command \"{name}\"; `:` lists them")
            })?;
            let keys = match keys.get_ref() {
                Keys::One(key) => std::slice::from_ref(key),
                Keys::Many(keys) => keys,
            };
            let mut chords = Vec::new();
            for key in keys {
                let chord = Chord::parse(key).with_context(|| {
                    format!(
                        "{place}: \"{key}\" is not a key; keys look like c, ctrl-r, f5 or pagedown"
                    )
                })?;
                if let Some((_, other)) = taken.iter().find(|(other, _)| *other == chord) {
                    bail!("{place}: {key} is given to both {other} and {name}");
                }
                if ["ctrl-c", "ctrl-z"].contains(&chord.to_string().as_str()) {
                    bail!("{place}: {key} is the terminal's own, and cannot be given to a command");
                }
                taken.push((chord, name));
                chords.push(chord);
            }
            keymap.bind(action, &chords);
        }
        Ok(Self {
            theme: file.theme,
            ascii: file.ascii,
            mouse: file.mouse,
            probe: file.probe,
            keymap,
        })
    }

    /// Changes only the `theme` line. A file with a mistake in it is left alone.
    pub fn save_theme(name: &str) -> Result<()> {
        store(FILE, |path| {
            let text = files::read_text(path)?.unwrap_or(format!("version = {VERSION}\n"));
            Self::parse(path, &text)?;
            let mut document: toml_edit::DocumentMut = text.parse()?;
            let mut value = toml_edit::Value::from(name);
            if let Some(old) = document.get("theme").and_then(toml_edit::Item::as_value) {
                *value.decor_mut() = old.decor().clone();
            }
            document["theme"] = value.into();
            Ok(document.to_string())
        })
    }
}
