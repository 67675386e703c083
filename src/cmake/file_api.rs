//! CMake's File API: asking for the code model, and comparing two replies.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value as Json;

use crate::files;

const API: &str = ".cmake/api/v1";
const CLIENT: &str = "query/client-cmtui";
const QUERY: &str = "codemodel-v2";
const LARGEST_FILE: u64 = 256 << 20;

/// cmtui's own query in one build tree. Its directory without the query says that it is too dear.
pub struct Query(PathBuf);

impl Query {
    pub fn of(build: &Path) -> Self {
        Self(build.join(API).join(CLIENT))
    }

    pub fn is_withdrawn(&self) -> bool {
        self.0.is_dir() && !self.0.join(QUERY).exists()
    }

    /// A tree that cannot take the query only goes without a reply.
    pub fn put(&self) {
        let missing: Vec<&Path> = self.0.ancestors().take_while(|dir| !dir.exists()).collect();
        missing.into_iter().rev().for_each(|dir| _ = files::create_dir_like_parent(dir));
        // CMake reads only its name.
        _ = fs::File::create_new(self.0.join(QUERY));
    }

    pub fn withdraw(&self) {
        _ = fs::remove_file(self.0.join(QUERY));
    }
}

/// The targets of a reply, each with the name and the content of its file. The name has a hash of
/// the content, so most need not be parsed.
pub struct Reply(BTreeMap<String, (String, Vec<u8>)>);

#[derive(Deserialize)]
struct Index {
    objects: Vec<Object>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Object {
    #[serde(alias = "kind")]
    name: String,
    json_file: String,
}

#[derive(Deserialize)]
struct CodeModel {
    configurations: Vec<Configuration>,
}

#[derive(Deserialize)]
struct Configuration {
    targets: Vec<Object>,
}

#[derive(Deserialize, Default)]
#[serde(default, rename_all = "camelCase")]
struct Target {
    #[serde(rename = "type")]
    kind: String,
    name_on_disk: String,
    sources: Vec<Source>,
    compile_groups: Json,
    link: Json,
    archive: Json,
}

#[derive(Deserialize, PartialEq)]
struct Source {
    path: String,
}

/// Names of targets.
#[derive(Debug, Default, Clone, PartialEq, Eq)]
pub struct Changes {
    pub added: Vec<String>,
    pub removed: Vec<String>,
    /// Those with other sources, and those with other flags. `None` without two replies.
    pub altered: Option<[Vec<String>; 2]>,
}

fn read(directory: &Path, name: &str) -> Option<Vec<u8>> {
    files::read(&directory.join(Path::new(name).file_name()?), LARGEST_FILE).ok()?
}

impl Reply {
    /// The code model of the last run that generated, whichever client asked for it. `generated`
    /// is a file that each such run writes. Only the first configuration counts.
    pub fn read(build: &Path, generated: &Path, earlier: Option<&Self>) -> Option<Self> {
        let directory = build.join(API).join("reply");
        let names = fs::read_dir(&directory).ok()?.flatten().map(|entry| entry.file_name());
        let names = names.filter_map(|name| name.into_string().ok());
        let index = names.filter(|name| name.starts_with("index-")).max()?;
        (files::modified(&directory.join(&index)) >= files::modified(generated)).then_some(())?;
        let index: Index = serde_json::from_slice(&read(&directory, &index)?).ok()?;
        let model = index.objects.into_iter().find(|object| object.name == "codemodel")?;
        let model: CodeModel = serde_json::from_slice(&read(&directory, &model.json_file)?).ok()?;
        let targets = model.configurations.into_iter().next()?.targets.into_iter();
        let load = |Object { name, json_file }| {
            let known = earlier.and_then(|earlier| earlier.0.get(&name));
            let is_same = known.is_some_and(|(file, _)| *file == json_file);
            let content = if is_same { Vec::new() } else { read(&directory, &json_file)? };
            Some((name, (json_file, content)))
        };
        targets.map(load).collect::<Option<_>>().map(Self)
    }

    /// `after` was read with this one as the earlier.
    pub fn compare(&self, after: &Self) -> Option<Changes> {
        let [mut sources, mut flags] = [Vec::new(), Vec::new()];
        for (name, (file, old)) in &self.0 {
            let Some((_, new)) = after.0.get(name).filter(|(other, _)| other != file) else {
                continue;
            };
            let [old, new] = [old, new].map(|bytes| serde_json::from_slice::<Target>(bytes).ok());
            let (old, new) = (old?, new?);
            sources.extend((old.sources != new.sources).then(|| name.clone()));
            flags.extend((old.flags() != new.flags()).then(|| name.clone()));
        }
        let [old, new] = [self, after].map(|reply| reply.0.keys().cloned().collect());
        Some(Changes { altered: Some([sources, flags]), ..Changes::of_names(&old, &new) })
    }
}

impl Target {
    fn flags(self) -> (String, String, [Json; 3]) {
        let all = [self.compile_groups, self.link, self.archive];
        (self.kind, self.name_on_disk, all.map(without_indices))
    }
}

/// These move when a line or a source is added anywhere.
fn without_indices(json: Json) -> Json {
    match json {
        Json::Array(items) => items.into_iter().map(without_indices).collect(),
        Json::Object(members) => {
            let is_index = |key: &str| key.starts_with("backtrace") || key == "sourceIndexes";
            let kept = members.into_iter().filter(|(key, _)| !is_index(key));
            Json::Object(kept.map(|(key, value)| (key, without_indices(value))).collect())
        }
        other => other,
    }
}

impl Changes {
    pub fn of_names(old: &BTreeSet<String>, new: &BTreeSet<String>) -> Self {
        let [added, removed] = [new.difference(old), old.difference(new)].map(Iterator::cloned);
        Self { added: added.collect(), removed: removed.collect(), altered: None }
    }
}

/// The targets that any run of CMake lists, without those that it makes for each directory.
pub fn target_names(build: &Path) -> Option<BTreeSet<String>> {
    const CMAKES: [&str; 14] = [
        "ALL_BUILD",
        "ZERO_CHECK",
        "INSTALL",
        "RUN_TESTS",
        "PACKAGE",
        "edit_cache",
        "rebuild_cache",
        "list_install_components",
        "install",
        "local",
        "strip",
        "test",
        "package",
        "package_source",
    ];
    let text = read(&build.join("CMakeFiles"), "TargetDirectories.txt")?;
    let text = String::from_utf8_lossy(&text);
    let names = text.lines().filter_map(|line| line.rsplit('/').next()?.strip_suffix(".dir"));
    Some(names.filter(|name| !CMAKES.contains(name)).map(str::to_owned).collect())
}
