//! What differs between two build trees or presets: the choices, and what only follows from them.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use serde::Serialize;

use super::Project;
use super::invocation::{self, Invocation, Scripts};
use super::load::resolve_fully;
use crate::cmake::{Arguments, Cache, path_text};
use crate::files;
use crate::model::{OptionId, Request, Role, Stage, Value};
use crate::resolver::Resolution;

const PRESET_PREFIX: &str = "preset:";

pub struct Side {
    pub project: Project,
    pub resolution: Resolution,
}

#[derive(Debug, Serialize)]
pub struct Difference {
    pub name: Arc<str>,
    /// `None` where that side has no such entry.
    pub a: Option<Value>,
    pub b: Option<Value>,
    /// The options that explain it. Empty for a choice.
    pub follows: Vec<Arc<str>>,
}

impl Side {
    /// `what` is a build tree, or `preset:NAME` of `source` as a new tree would take it.
    pub fn open(what: &Path, source: Option<&Path>, cmake: Option<PathBuf>) -> Result<Self> {
        let arguments = match what.to_str().and_then(|text| text.strip_prefix(PRESET_PREFIX)) {
            Some(name) => Arguments {
                source: Some(source.unwrap_or(Path::new(".")).to_owned()),
                preset: Some(name.to_owned()),
                fresh: true,
                ..Arguments::default()
            },
            None => {
                ensure!(
                    what.is_file() || what.join(Cache::FILE_NAME).is_file(),
                    "{} is no build tree: it has no {}",
                    what.display(),
                    Cache::FILE_NAME
                );
                Arguments { path: Some(what.to_owned()), ..Arguments::default() }
            }
        };
        let invocation = Invocation::new(&arguments, Scripts::Read)?;
        let (project, requests) = Project::open(invocation, cmake, None)?;
        Ok(Self { resolution: resolve_fully(&project, &requests)?, project })
    }

    fn find(&self, name: &str) -> Option<OptionId> {
        self.resolution.model().find(name)
    }

    fn is_chosen(&self, name: &str) -> bool {
        self.find(name).is_some_and(|id| self.resolution.requested(id).is_some())
    }

    /// `None` where there is no such entry, or only a configure can tell its value.
    fn value(&self, name: &str) -> Option<Value> {
        let (resolution, id) = (&self.resolution, self.find(name)?);
        let is_there = resolution.text_at(id, Stage::Effective).is_some();
        let is_saved = resolution.model().option(id).saved.is_some();
        (is_there && (is_saved || resolution.is_known(id))).then(|| resolution.value(id))
    }

    /// The value without the places of its own two trees.
    fn portable(&self, name: &str) -> Option<String> {
        let (build, source) = (path_text(&self.project.build), path_text(&self.project.source));
        Some(self.value(name)?.replace(&build, "${binaryDir}").replace(&source, "${sourceDir}"))
    }

    /// The options that this one's value, or its being there, depends on.
    fn causes(&self, name: &str) -> Vec<OptionId> {
        let (resolution, model) = (&self.resolution, self.resolution.model());
        let Some(id) = self.find(name) else { return Vec::new() };
        let mut causes: Vec<_> =
            resolution.explain_option(id).causes.iter().map(|cause| cause.option).collect();
        if let Some(package) = model.option(id).package().filter(|_| !self.is_chosen(name)) {
            let needs = model.needs().filter(|(_, need)| need.name.eq_ignore_ascii_case(package));
            let explained =
                needs.flat_map(|(_, need)| resolution.explain_condition(need.when).causes);
            causes.extend(explained.map(|cause| cause.option));
        }
        causes
    }
}

/// Whether CMake fills in its own entries, or searches, otherwise when this one changes.
fn steers_cmake(name: &str) -> bool {
    name.starts_with("CMAKE_")
        && ["_COMPILER", "_TOOLCHAIN_FILE", "_PREFIX_PATH", "_INSTALL_PREFIX", "_SYSROOT"]
            .iter()
            .any(|end| name.ends_with(end))
}

/// By name, the choices first.
pub fn differences(a: &Side, b: &Side) -> Vec<Difference> {
    let sides = [a, b];
    let options = sides.iter().flat_map(|side| side.resolution.model().options());
    let mut differing: BTreeMap<&Arc<str>, bool> = BTreeMap::new();
    for (_, option) in options.filter(|(_, it)| a.portable(&it.name) != b.portable(&it.name)) {
        *differing.entry(&option.name).or_default() |=
            matches!(option.role, Role::CMake | Role::Package(_));
    }
    let is_chosen = |name: &str| sides.iter().any(|side| side.is_chosen(name));
    let is_in_both = |name: &str| sides.iter().all(|side| side.value(name).is_some());
    let mut all = Vec::new();
    for (&name, &is_detected) in &differing {
        let mut follows = BTreeSet::new();
        let holds = |side: &Side| {
            side.is_chosen(name)
                && side.find(name).is_some_and(|id| !side.resolution.is_constrained(id))
        };
        let is_overridden = |side: &Side| side.is_chosen(name) && !holds(side);
        if !sides.into_iter().any(holds) || sides.into_iter().any(is_overridden) {
            for side in sides {
                let model = side.resolution.model();
                follows.extend(side.causes(name).into_iter().map(|id| &model.option(id).name));
            }
        }
        follows.retain(|other| *other != name && differing.contains_key(other));
        if follows.is_empty() && is_detected && !is_chosen(name) && !steers_cmake(name) {
            let steering =
                differing.keys().filter(|it| steers_cmake(it) && (is_in_both(it) || is_chosen(it)));
            follows.extend(steering.copied());
        }
        // What one side has not come to yet, or only a configure can tell there, is no difference.
        let is_offered =
            |side: &&Side| side.find(name).is_some_and(|id| side.resolution.is_known(id));
        let is_comparable = sides
            .iter()
            .all(|side| side.project.cache().is_some() || !is_detected && is_offered(side));
        if is_in_both(name) || is_chosen(name) || is_comparable && !follows.is_empty() {
            let follows = follows.into_iter().cloned().collect();
            all.push(Difference {
                name: name.clone(),
                a: a.value(name),
                b: b.value(name),
                follows,
            });
        }
    }
    all.sort_by_key(|one| !one.follows.is_empty());
    all
}

/// One side against another tree or a preset.
pub struct Compared {
    pub other: PathBuf,
    /// Each with the request that takes the other's value over.
    pub all: Vec<(Difference, Request)>,
}

/// The other trees of this project that stand near this one or its sources, and its presets.
pub fn others(project: &Project) -> Vec<PathBuf> {
    let near = [project.build.parent(), Some(&project.source)].into_iter().flatten();
    let entries = near.flat_map(|dir| fs::read_dir(dir).into_iter().flatten().flatten());
    let home = format!("CMAKE_HOME_DIRECTORY:INTERNAL={}", path_text(&project.source));
    let is_sibling = |dir: &PathBuf| {
        let cache = files::listfile(&dir.join(Cache::FILE_NAME)).unwrap_or_default();
        *dir != project.build && cache.lines().any(|line| line == home)
    };
    let mut trees: Vec<PathBuf> = entries.map(|entry| entry.path()).filter(is_sibling).collect();
    trees.sort_unstable();
    trees.dedup();
    let presets = invocation::presets(&project.source).unwrap_or_default();
    trees.extend(presets.iter().map(|preset| format!("{PRESET_PREFIX}{}", preset.name).into()));
    trees
}

impl Compared {
    /// Slow: for a worker.
    pub fn of(ours: Side, other: PathBuf) -> Result<Self> {
        let theirs = Side::open(&other, Some(&ours.project.source), ours.project.cmake.clone())?;
        let [from, to] = [&theirs, &ours].map(|side| path_text(&side.project.build));
        let taken = |one: Difference| {
            let request =
                one.b.as_ref().map_or(Request::remove(), |it| Request::set(it.replace(&from, &to)));
            (one, request)
        };
        Ok(Self { other, all: differences(&ours, &theirs).into_iter().map(taken).collect() })
    }
}
