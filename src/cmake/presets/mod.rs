//! CMakePresets.json and CMakeUserPresets.json, schema versions 1 to 13.
//!
//! Reading goes in steps: files and their includes, each checked against the schema; inheritance;
//! macros and conditions. As in CMake, a fault in any preset makes all of them unreadable. Every
//! error names a file and a line.

mod condition;
mod configure;
mod document;
pub mod edit;
mod fields;
mod graph;
mod inherit;
mod load;
mod macros;
mod references;
mod schema;
mod stop;
mod validate;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

pub use configure::{Preset, Variable};
pub use document::Document;
use fields::text;
pub use fields::{Fields, Kind, NEWEST_SCHEMA, PROJECT_FILE, USER_FILE};
use graph::Graph;
use macros::Expander;
pub use macros::escape;
use stop::Stop;

/// Why a preset cannot be chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Obstacle {
    Hidden,
    Disabled,
    VendorMacro,
}

/// All the presets of a source tree.
pub struct Presets {
    graph: Graph,
    /// For each definition in the graph, its expanded fields.
    expanded: Vec<Result<Fields, Obstacle>>,
}

impl Presets {
    /// The presets of `source`: those of `file` if one is given, else those of the usual two.
    pub fn read(source: &Path, file: Option<&Path>) -> Result<Self> {
        Self::evaluate(load::graph(source, file, None)?)
    }

    /// The presets that there would be if `draft` were saved.
    pub fn read_with(source: &Path, draft: &Document) -> Result<Self> {
        let is_usual = [PROJECT_FILE, USER_FILE].iter().any(|name| draft.path == source.join(name));
        let file = (!is_usual).then_some(draft.path.as_path());
        Self::evaluate(load::graph(source, file, Some(draft))?)
    }

    fn evaluate(mut graph: Graph) -> Result<Self> {
        inherit::resolve(&mut graph)?;
        references::check(&graph)?;
        let mut budget = macros::Budget::default();
        let mut expanded = Vec::new();
        for definition in &graph.definitions {
            expanded.push(match Expander::for_preset(&graph, definition, &mut budget).preset() {
                Err(Stop::Invalid { text, cause }) => {
                    return Err(graph.error_at(definition, &text, cause));
                }
                _ if definition.is_hidden() => Err(Obstacle::Hidden),
                Err(Stop::Vendor) => Err(Obstacle::VendorMacro),
                Ok(fields) => fields.ok_or(Obstacle::Disabled),
            });
        }
        Ok(Self { graph, expanded })
    }

    fn usable_of(&self, kind: Kind) -> impl Iterator<Item = (usize, &Fields)> {
        let all = self.graph.definitions.iter().zip(&self.expanded).enumerate();
        all.filter(move |(_, (definition, _))| definition.kind == kind)
            .filter_map(|(index, (_, fields))| Some((index, fields.as_ref().ok()?)))
    }

    fn configure_preset(&self, index: usize, fields: &Fields) -> Preset {
        let file = &self.graph.files[self.graph.definitions[index].file];
        Preset::new(fields, file.version, &self.graph.source)
            .noting_unset(&self.graph.definitions[index].fields)
    }

    /// The configure presets that are neither hidden nor disabled, in CMake's order.
    pub fn usable(&self) -> impl Iterator<Item = Preset> {
        self.usable_of(Kind::Configure).map(|(index, fields)| self.configure_preset(index, fields))
    }

    /// The configure preset with this name, or why it cannot be used.
    pub fn get(&self, name: &str) -> Result<Preset> {
        let source = self.graph.source.display();
        ensure!(!self.graph.files.is_empty(), "{source} has no {PROJECT_FILE} or {USER_FILE}");
        let index = self.graph.find(Kind::Configure, name).with_context(|| {
            let names: Vec<_> = self.usable().map(|preset| preset.name).collect();
            let names = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            format!("{source} has no configure preset \"{name}\" (usable ones: {names})")
        })?;
        let cause = match &self.expanded[index] {
            Ok(fields) => return Ok(self.configure_preset(index, fields)),
            Err(Obstacle::Hidden) => "it is hidden",
            Err(Obstacle::Disabled) => "it is disabled: its condition does not hold",
            Err(Obstacle::VendorMacro) if self.newer().is_some() => {
                "it has a macro that this cmtui does not know"
            }
            Err(Obstacle::VendorMacro) => "it has a $vendor{} macro, which only an IDE can expand",
        };
        Err(self.graph.error(&self.graph.definitions[index], cause))
    }

    /// The file that defines this configure preset.
    pub fn file_of(&self, name: &str) -> Option<PathBuf> {
        let definition = &self.graph.definitions[self.graph.find(Kind::Configure, name)?];
        Some(self.graph.files[definition.file].document.path.clone())
    }

    /// The highest schema version among the files, or `None` if there is no file.
    pub fn schema(&self) -> Option<u32> {
        self.graph.files.iter().map(|file| file.version).max()
    }

    /// Where a file has a later version than is known here, and which.
    pub fn newer(&self) -> Option<String> {
        let file = self.graph.files.iter().find(|file| file.version > NEWEST_SCHEMA)?;
        let (at, version) = (file.document.text.find("\"version\"").unwrap_or(0), file.version);
        let cause =
            format!("version {version} is newer than this cmtui, which reads 1 to {NEWEST_SCHEMA}");
        Some(file.document.error(at, cause).to_string())
    }

    /// Whether there is a preset of this kind and name, usable or not.
    pub fn has(&self, kind: Kind, name: &str) -> bool {
        self.graph.find(kind, name).is_some()
    }

    /// Refuses files whose `cmakeMinimumRequired` is above CMake's version. That is asked for
    /// only if a file has the field.
    pub fn check_cmake(&self, version: impl FnOnce() -> Result<[u64; 3]>) -> Result<()> {
        let Some(file) = self.graph.files.iter().max_by_key(|file| file.minimum_cmake) else {
            return Ok(());
        };
        let needed = file.minimum_cmake;
        let found = if needed == [0; 3] { needed } else { version()? };
        if needed > found {
            let [needed, found] = [needed, found].map(|[x, y, z]| format!("{x}.{y}.{z}"));
            let at = file.document.text.find("\"cmakeMinimumRequired\"").unwrap_or(0);
            bail!(file.document.error(at, format!("it needs CMake {needed}, and this is {found}")));
        }
        Ok(())
    }

    /// The text of `cmake --list-presets` for one kind.
    pub fn listing(&self, kind: Kind, has_generator: impl Fn(&str) -> bool) -> String {
        let can_run = |(kind, name)| {
            self.graph.find(kind, name).is_some_and(|step| self.expanded[step].is_ok())
        };
        let rows: Vec<_> = self
            .usable_of(kind)
            .filter(|(_, fields)| references::steps(fields).all(can_run))
            .filter(|(_, fields)| text(fields, "generator").is_none_or(&has_generator))
            .map(|(_, fields)| {
                (text(fields, "name").unwrap_or_default(), text(fields, "displayName"))
            })
            .collect();
        let Some(width) = rows.iter().map(|(name, _)| name.len()).max() else {
            return String::new();
        };
        let mut listing = format!("Available {} presets:\n\n", kind.name());
        for (name, title) in rows {
            let padding = " ".repeat(width - name.len());
            let title = title.map(|title| format!("{padding} - {title}")).unwrap_or_default();
            let _ = writeln!(listing, "  \"{name}\"{title}");
        }
        listing
    }
}
