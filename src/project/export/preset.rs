//! An export as a configure preset, and its place in a presets file.
//!
//! A file is written only after the draft has been read back with all the files around it, so a
//! file that CMake could read stays so, and one that it could not is left alone.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::selection::{Selection, Setting};
use crate::cmake::path_text;
use crate::cmake::presets::edit::new_document;
use crate::cmake::presets::{Document, Fields, NEWEST_SCHEMA, Preset, Presets, escape};
use crate::files;
use crate::model::ValueType;
use crate::text::printable_json;

/// These fields outrank `cacheVariables`, so only the same field can override an inherited one.
const OWN_FIELDS: [(&str, &str); 2] =
    [("CMAKE_INSTALL_PREFIX", "installDir"), ("CMAKE_TOOLCHAIN_FILE", "toolchainFile")];

#[derive(Debug, Clone)]
pub struct PresetExport {
    source: PathBuf,
    pub target: PathBuf,
    name: String,
    fields: Fields,
    pub replaces: bool,
    pub notes: Vec<String>,
}

impl PresetExport {
    pub fn new(selection: &Selection, base: Option<&Preset>, name: &str, target: PathBuf) -> Self {
        let mut export = Self {
            source: selection.source.clone(),
            target,
            name: name.to_owned(),
            fields: Fields::from_iter([("name".to_owned(), name.into())]),
            replaces: false,
            notes: Vec::new(),
        };
        let document = export.current();
        let inherited = document
            .as_ref()
            .ok()
            .zip(base)
            .and_then(|(document, base)| export.inherit(document, base, selection));
        if let (Some(base), None) = (base, &inherited) {
            export.notes.push(format!(
                "it cannot inherit from \"{}\", so it holds that preset's values too",
                base.name
            ));
        }
        let nothing = Preset::default();
        let (base, inherited) = base.zip(inherited.as_ref()).unwrap_or((&nothing, &nothing));
        export.add_tree(selection, base, inherited);
        export.add_settings(selection, base, inherited);
        if let Some(name) = &selection.project_file {
            export
                .notes
                .push(format!("a preset cannot name a project file: add --project-file {name}"));
        }
        if let Err(error) = document.and_then(|document| export.inspect(&document)) {
            export.notes.push(format!("it cannot be written: {error:#}"));
        }
        export
    }

    /// The target as it is now. An empty file holds nothing to lose.
    fn current(&self) -> Result<Document> {
        let document = Document::read(&self.target)?.filter(|document| !document.is_blank());
        Ok(document.unwrap_or_else(|| new_document(&self.target)))
    }

    /// Starts from `base` if that can serve, and gives what this preset would then be. That is not
    /// `base` itself: `${presetName}` and `${fileDir}` in a parent mean the child's.
    fn inherit(
        &mut self,
        document: &Document,
        base: &Preset,
        selection: &Selection,
    ) -> Option<Preset> {
        let mut fields = self.fields.clone();
        if base.name == self.name {
            fields = document.preset(&self.name)?;
        } else {
            fields.insert("inherits".into(), base.name.as_str().into());
        }
        let inherited = self.draft(document, &fields).ok()?.1.get(&self.name).ok()?;
        let is_set = |name: &str| selection.settings.iter().any(|setting| *setting.name == *name);
        // A child can change these, but not take them away.
        let can_override =
            inherited.initial_variables.iter().all(|variable| is_set(&variable.name))
                && (inherited.platform.is_none() || selection.platform.is_some())
                && (inherited.toolset.is_none() || selection.toolset.is_some());
        can_override.then(|| {
            self.fields = fields;
            inherited
        })
    }

    fn add_tree(&mut self, selection: &Selection, base: &Preset, inherited: &Preset) {
        for (key, wanted, given) in [
            ("generator", &selection.generator, &inherited.generator),
            ("architecture", &selection.platform, &inherited.platform),
            ("toolset", &selection.toolset, &inherited.toolset),
        ] {
            if let Some(wanted) = wanted.as_ref().filter(|_| wanted != given) {
                self.fields.insert(key.into(), wanted.as_str().into());
            }
        }
        // A tree where the base put it follows the base's scheme, such as one tree for each preset.
        if base.binary_dir.as_ref() != Some(&selection.build) {
            self.fields
                .insert("binaryDir".into(), self.portable(&path_text(&selection.build)).into());
        }
        for variable in
            selection.environment.iter().filter(|one| !inherited.environment.contains(one))
        {
            self.put("environment", &variable.0, self.portable(&variable.1).into());
        }
    }

    fn add_settings(&mut self, selection: &Selection, base: &Preset, inherited: &Preset) {
        let (by_base, by_parent) = (base.requests(), inherited.requests());
        let mut stale: FxHashMap<_, _> = by_parent.iter().collect();
        for setting in &selection.settings {
            let name = &*setting.name;
            if let Some(given) = stale.remove(name).and_then(|request| request.value.as_ref()) {
                // CMake may have completed what the base gave, such as a compiler's bare name.
                let is_untouched = setting.from_preset
                    && by_base.get(name).is_some_and(|r| r.value.as_ref() == Some(given));
                if is_untouched
                    || setting.kind.canonical(given) == setting.kind.canonical(&setting.value)
                {
                    continue;
                }
            }
            let outranks = inherited.initial_variables.iter().any(|variable| variable.name == name);
            match OWN_FIELDS.iter().find(|(variable, _)| outranks && *variable == name) {
                Some((_, key)) => {
                    drop(self.fields.insert((*key).into(), self.portable(&setting.value).into()))
                }
                None => self.put("cacheVariables", name, self.variable(setting)),
            }
        }
        for (name, _) in by_parent.iter().filter(|(name, _)| stale.contains_key(name)) {
            self.put("cacheVariables", name, Value::Null);
        }
    }

    fn put(&mut self, map: &str, name: &str, value: Value) {
        self.fields.entry(map).or_insert_with(|| json!({}))[name] = value;
    }

    fn variable(&self, setting: &Setting) -> Value {
        let value = self.portable(&setting.value);
        match setting.kind {
            kind if setting.typed && kind != ValueType::Uninitialized => {
                json!({ "type": kind.as_str(), "value": value })
            }
            _ => value.into(),
        }
    }

    /// The text as a preset must spell it, with `${sourceDir}` in each path under the source tree.
    fn portable(&self, list: &str) -> String {
        let source = path_text(&self.source);
        let items = list.split(';').map(|item| match item.strip_prefix(&source) {
            Some(rest) if rest.is_empty() || rest.starts_with('/') => {
                format!("${{sourceDir}}{}", escape(rest))
            }
            _ => escape(item),
        });
        items.collect::<Vec<_>>().join(";")
    }

    /// `document` with the preset in it, at the lowest version at which all presets can be read.
    fn draft(&self, document: &Document, fields: &Fields) -> Result<(Document, Presets)> {
        let version = document.version()?;
        let filled = document.with_preset(&self.name, fields)?;
        let mut failure = anyhow!("no schema version serves");
        for candidate in version..=NEWEST_SCHEMA {
            let draft = if candidate == version {
                filled.clone()
            } else {
                filled.with_version(candidate)?
            };
            match Presets::read_with(&self.source, &draft) {
                Ok(presets) => return Ok((draft, presets)),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    /// As [`Self::draft`], once sure that the faults are not the files' own or a clash of names.
    fn checked_draft(&self, document: &Document) -> Result<Document> {
        let home = Presets::read_with(&self.source, document)?.file_of(&self.name);
        if let Some(home) = home.filter(|_| document.preset(&self.name).is_none()) {
            return Err(anyhow!(
                "{} has a preset \"{}\" already; choose another name",
                home.display(),
                self.name
            ));
        }
        Ok(self.draft(document, &self.fields)?.0)
    }

    fn would_replace(&self, document: &Document) -> bool {
        document.preset(&self.name).is_some_and(|old| old != self.fields)
    }

    fn inspect(&mut self, document: &Document) -> Result<()> {
        self.replaces = self.would_replace(document);
        let file = self.target.file_name().unwrap_or_default().display();
        if document.has_vendor("conan") {
            self.notes.push(format!(
                "{file} belongs to Conan, which rewrites it: the next `conan install` may drop this preset"
            ));
        }
        let (old, new) = (document.version()?, self.checked_draft(document)?.version()?);
        if old != new && self.target.exists() {
            self.notes.push(format!(
                "the preset needs schema version {new}, so {file} goes up from {old}"
            ));
        }
        Ok(())
    }

    pub fn json(&self) -> Result<String> {
        Ok(format!("{}\n", printable_json(&serde_json::to_string_pretty(&self.fields)?)))
    }

    pub fn alone(&self) -> Result<String> {
        // Alone, it may lack its parent. The version is then that which serves beside the parent.
        let beside = || self.checked_draft(&self.current()?)?.version();
        let empty = new_document(&self.target);
        let version = self
            .draft(&empty, &self.fields)
            .and_then(|(draft, _)| draft.version())
            .or_else(|_| beside());
        let document =
            empty.with_version(version.unwrap_or(3))?.with_preset(&self.name, &self.fields)?;
        Ok(printable_json(&String::from_utf8(document.bytes)?).into_owned())
    }

    pub fn write(&self, force: bool) -> Result<()> {
        let target = self.target.display();
        let document = self.current()?;
        let draft =
            self.checked_draft(&document).with_context(|| format!("{target} is left as it is"))?;
        ensure!(
            force || !self.would_replace(&document),
            "{target} has a preset \"{}\" already; --force replaces it",
            self.name
        );
        if document.preset(&self.name).as_ref() == Some(&self.fields) {
            return Ok(());
        }
        files::replace(&self.target, &draft.bytes)
    }
}
