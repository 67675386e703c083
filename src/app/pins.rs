//! Pinned options. They belong to the user and the source tree, so every build tree shares them.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::config;
use crate::files;

const VERSION: u32 = 1;
const FILE: &str = "pins.toml";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct File {
    version: u32,
    /// Option names by source directory.
    pins: BTreeMap<String, Vec<String>>,
}

fn read(path: &Path) -> Result<File> {
    let text = files::read_text(path)?;
    text.map_or(Ok(File::default()), |text| files::parse_versioned_toml(path, &text, VERSION))
}

pub fn load(source: &Path) -> Result<IndexSet<String>> {
    let Some(dir) = config::directory() else { return Ok(IndexSet::new()) };
    let names = read(&dir.join(FILE))?.pins.remove(&*source.to_string_lossy());
    Ok(names.into_iter().flatten().collect())
}

/// Changes one pin in the file as it is now, so that two cmtuis do not undo each other's.
pub fn save(source: &Path, name: &str, pinned: bool) -> Result<()> {
    config::store(FILE, |path| {
        let mut file = File { version: VERSION, ..read(path)? };
        let names = file.pins.entry(source.to_string_lossy().into_owned()).or_default();
        names.retain(|other| other != name);
        names.extend(pinned.then(|| name.to_owned()));
        file.pins.retain(|_, names| !names.is_empty());
        Ok(toml::to_string(&file)?)
    })
}
