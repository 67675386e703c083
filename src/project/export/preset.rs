//! An export as a configure preset, and its place in a presets file.
//!
//! A file is written only after the draft has been read back with all the files around it, so a
//! file that CMake could read stays so, and one that it could not is left alone.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::selection::{Selection, Setting};
use super::{BuildDir, Placement};
use crate::cmake::presets::edit::new_document;
use crate::cmake::presets::{
    Document, Fields, Kind, NEWEST_SCHEMA, PROJECT_FILE, Preset, Presets, escape,
};
use crate::cmake::{is_multi_config, path_text};
use crate::files;
use crate::model::ValueType;
use crate::text::printable_json;

/// These fields outrank `cacheVariables`, so only the same field can override an inherited one.
const OWN_FIELDS: [(&str, &str); 2] =
    [("CMAKE_INSTALL_PREFIX", "installDir"), ("CMAKE_TOOLCHAIN_FILE", "toolchainFile")];

/// The presets that run a configure preset's build, the version that has them, and their fields.
const RUNNERS: [Kind; 2] = [Kind::Build, Kind::Test];
const RUNNERS_SINCE: u32 = 2;
const RUNNER_FIELDS: [&str; 3] = ["name", "configurePreset", "configuration"];

/// With several configurations in one tree, ctest has no default.
fn runner(selection: &Selection, name: &str) -> Fields {
    let is_multi_config = selection.generator.as_deref().is_some_and(is_multi_config);
    let chosen = selection.settings.iter().find(|one| &*one.name == "CMAKE_BUILD_TYPE");
    let configuration =
        chosen.map(|one| &*one.value).filter(|it| !it.is_empty()).unwrap_or("Debug");
    let values = [name, name].into_iter().chain(is_multi_config.then_some(configuration));
    RUNNER_FIELDS.into_iter().zip(values).map(|(key, it)| (key.into(), it.into())).collect()
}

#[derive(Debug, Clone)]
pub struct PresetExport {
    source: PathBuf,
    pub target: PathBuf,
    name: String,
    fields: Fields,
    /// A build or test preset for it, and the kinds for which that is to be written.
    runner: Fields,
    runs: Vec<Kind>,
    pub replaces: bool,
    pub notes: Vec<String>,
}

impl PresetExport {
    pub fn new(selection: &Selection, base: Option<&Preset>, placement: &Placement) -> Self {
        let Placement { name, file, build_dir } = placement;
        let mut export = Self {
            source: selection.source.clone(),
            target: file.clone(),
            name: name.clone(),
            fields: Fields::from_iter([("name".to_owned(), name.as_str().into())]),
            runner: runner(selection, name),
            runs: Vec::new(),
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
        export.add_tree(selection, (base, inherited), build_dir);
        export.add_settings(selection, base, inherited);
        export.note_private_paths();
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
            fields = document.preset(Kind::Configure, &self.name)?;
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

    fn add_tree(
        &mut self,
        selection: &Selection,
        (base, inherited): (&Preset, &Preset),
        build_dir: &BuildDir,
    ) {
        for (key, wanted, given) in [
            ("generator", &selection.generator, &inherited.generator),
            ("architecture", &selection.platform, &inherited.platform),
            ("toolset", &selection.toolset, &inherited.toolset),
        ] {
            if let Some(wanted) = wanted.as_ref().filter(|_| wanted != given) {
                self.fields.insert(key.into(), wanted.as_str().into());
            }
        }
        let directory = match build_dir {
            // A tree where the base put it follows the base's scheme, such as one for each preset.
            BuildDir::Same if base.binary_dir.as_ref() == Some(&selection.build) => None,
            BuildDir::Same => Some(self.portable(&path_text(&selection.build))),
            BuildDir::Own
                if inherited.binary_dir.is_some()
                    && (inherited.binary_dir != base.binary_dir || base.name == self.name) =>
            {
                None
            }
            BuildDir::Own => Some("${sourceDir}/build-${presetName}".to_owned()),
            BuildDir::Given(text) if text.starts_with('$') => Some(text.clone()),
            BuildDir::Given(text) if Path::new(text).is_absolute() => Some(self.portable(text)),
            BuildDir::Given(text) => Some(format!("${{sourceDir}}/{text}")),
        };
        self.fields.extend(directory.map(|text| ("binaryDir".into(), text.into())));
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

    /// The project's own file is for all machines.
    fn note_private_paths(&mut self) {
        fn is_private(value: &Value) -> bool {
            let words = value.as_str().unwrap_or_default().split([';', ' ', '=', ',']);
            let mut paths = words
                .map(|word| ["-I", "-L"].iter().fold(word, |it, flag| it.trim_start_matches(flag)));
            paths.any(files::is_outside_system_directories)
                || value.get("value").is_some_and(is_private)
        }
        let maps = ["cacheVariables", "environment"].map(|key| self.fields.get(key)?.as_object());
        let members = self.fields.iter().chain(maps.into_iter().flatten().flatten());
        let names: Vec<&str> =
            members.filter(|(_, it)| is_private(it)).map(|(name, _)| &**name).collect();
        if self.target.ends_with(PROJECT_FILE) && !names.is_empty() {
            self.notes.push(format!(
                "{PROJECT_FILE} is shared, and these have a path of this machine: {}",
                names.join(", ")
            ));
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
        let filled = document.with_preset(Kind::Configure, &self.name, fields)?;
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
        let presets = Presets::read_with(&self.source, document)?;
        if let Some(newer) =
            presets.newer().filter(|_| document.version().is_ok_and(|it| it > NEWEST_SCHEMA))
        {
            return Err(anyhow!(newer));
        }
        let home = presets.file_of(&self.name);
        if let Some(home) = home.filter(|_| document.preset(Kind::Configure, &self.name).is_none())
        {
            return Err(anyhow!(
                "{} has a preset \"{}\" already; choose another name",
                home.display(),
                self.name
            ));
        }
        let (draft, presets) = self.draft(document, &self.fields)?;
        self.with_runners(draft, |kind| presets.has(kind, &self.name))
    }

    /// Adds a build and a test preset. One of that name is kept, unless an export wrote it, and so
    /// is the version of a file that is too old for them.
    fn with_runners(
        &self,
        mut draft: Document,
        is_taken: impl Fn(Kind) -> bool,
    ) -> Result<Document> {
        if draft.version()? < RUNNERS_SINCE {
            if self.target.exists() {
                return Ok(draft);
            }
            draft = draft.with_version(RUNNERS_SINCE)?;
        }
        for kind in RUNNERS {
            let is_exported = draft.preset(kind, &self.name).is_some_and(|old| {
                old.get("configurePreset") == self.runner.get("configurePreset")
                    && old.keys().all(|key| RUNNER_FIELDS.contains(&&**key))
            });
            if is_exported || !is_taken(kind) {
                draft = draft.with_preset(kind, &self.name, &self.runner)?;
            }
        }
        Ok(draft)
    }

    fn would_replace(&self, document: &Document) -> bool {
        document.preset(Kind::Configure, &self.name).is_some_and(|old| old != self.fields)
    }

    fn inspect(&mut self, document: &Document) -> Result<()> {
        self.replaces = self.would_replace(document);
        let file = self.target.file_name().unwrap_or_default().display();
        if document.has_vendor("conan") {
            self.notes.push(format!(
                "{file} belongs to Conan, which rewrites it: the next `conan install` may drop this preset"
            ));
        }
        let draft = self.checked_draft(document)?;
        let (old, new) = (document.version()?, draft.version()?);
        let is_written =
            |&kind: &Kind| draft.preset(kind, &self.name).as_ref() == Some(&self.runner);
        self.runs = RUNNERS.into_iter().filter(is_written).collect();
        if new < RUNNERS_SINCE {
            self.notes.push(format!(
                "schema version {new} has no build presets, so give `cmake --build` the directory"
            ));
        }
        if old != new && self.target.exists() {
            self.notes.push(format!(
                "the preset needs schema version {new}, so {file} goes up from {old}"
            ));
        }
        Ok(())
    }

    pub fn json(&self) -> Result<String> {
        let mut text = serde_json::to_string_pretty(&self.fields)?;
        for kind in &self.runs {
            text += &format!("\n{}Presets: {}", kind.name(), serde_json::to_string(&self.runner)?);
        }
        Ok(format!("{}\n", printable_json(&text)))
    }

    pub fn alone(&self) -> Result<String> {
        // Alone, it may lack its parent. The version is then that which serves beside the parent.
        let beside = || self.checked_draft(&self.current()?)?.version();
        let empty = new_document(&self.target);
        let version = self
            .draft(&empty, &self.fields)
            .and_then(|(draft, _)| draft.version())
            .or_else(|_| beside());
        let document = empty.with_version(version.unwrap_or(3).max(RUNNERS_SINCE))?;
        let document = document.with_preset(Kind::Configure, &self.name, &self.fields)?;
        let document = self.with_runners(document, |_| false)?;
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
        let is_same =
            |&kind: &Kind| document.preset(kind, &self.name) == draft.preset(kind, &self.name);
        if Kind::ALL.iter().all(is_same) {
            return Ok(());
        }
        files::replace(&self.target, &draft.bytes)
    }
}
