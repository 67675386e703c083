//! Running discovery on a project, and feeding it what real configures showed.
//!
//! A traced configure leaves a digest in the build tree. It counts only while the cache and every
//! listfile that ran are as that configure left them.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::hash::{Hash, Hasher};
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::state::SIZE_LIMIT;
use super::{Depth, Project};
use crate::cmake::{Cache, trace};
pub use crate::discover::Discovery;
use crate::discover::{self, Tree};
use crate::files;
use crate::model::facts::Facts;
use crate::model::{Model, Requests};

const VERSION: u32 = 1;
const DIGEST: &str = "digest.json";
const TRACE: &str = "trace.json";
/// Every generator writes this anew, and only once the configure has succeeded.
pub(super) const GENERATED: &str = "CMakeFiles/TargetDirectories.txt";

#[derive(Serialize, Deserialize)]
struct Digest {
    version: u32,
    cache: u64,
    succeeded_at: Option<SystemTime>,
    listfiles: BTreeMap<String, Option<Stamp>>,
    facts: Facts,
}

/// The size of a file, and when it was last changed.
type Stamp = (u64, SystemTime);

fn stamp(file: impl AsRef<Path>) -> Option<Stamp> {
    let metadata = fs::metadata(file).ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

/// Of the entries that a user can set. Projects rewrite hidden ones, with dates for example.
fn fingerprint(cache: &Cache) -> u64 {
    let mut hasher = rustc_hash::FxHasher::default();
    for entry in cache.entries().filter(|entry| !entry.kind().is_hidden()) {
        (entry.name(), entry.value()).hash(&mut hasher);
    }
    hasher.finish()
}

impl Digest {
    /// The stored digest, unless it is stale. One that cannot be read is merely of no use.
    fn current(project: &Project, notes: &mut Vec<String>) -> Option<Self> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let cache = project.cache()?;
        let file = project.state_dir().join(DIGEST);
        let bytes = files::read(&file, SIZE_LIMIT).ok()??;
        let Some(digest) =
            serde_json::from_slice::<Self>(&bytes).ok().filter(|digest| digest.version == VERSION)
        else {
            if serde_json::from_slice::<Header>(&bytes).is_ok_and(|header| header.version > VERSION)
            {
                notes.push(format!(
                    "{}: a newer cmtui wrote it; the next configure replaces it",
                    file.display()
                ));
            }
            return None;
        };
        let is_unchanged = |(file, then): (&String, &Option<Stamp>)| stamp(file) == *then;
        (digest.cache == fingerprint(cache) && digest.listfiles.iter().all(is_unchanged))
            .then_some(digest)
    }
}

pub(super) fn add(
    model: &mut Model,
    project: &Project,
    edits: &Requests,
    depth: Depth,
) -> Discovery {
    let mut notes = Vec::new();
    let digest = Digest::current(project, &mut notes);
    let cache = project.cache();
    let cached =
        |name: &str| cache?.get(name).map(|entry| (entry.kind(), entry.value().into_owned()));
    let environment =
        |name: &str| match project.setup.environment.iter().rfind(|(other, _)| other == name) {
            Some((_, value)) => Some(value.clone()),
            None => std::env::var(name).ok(),
        };
    let generated_at = cache.and(stamp(project.build.join(GENERATED))).map(|(_, at)| at);
    let cache_is_older =
        |at: &SystemTime| stamp(project.cache_file()).is_some_and(|(_, written)| written <= *at);
    let succeeded_at = digest
        .as_ref()
        .and_then(|digest| digest.succeeded_at)
        .or(generated_at.filter(cache_is_older));
    let generator = project.generator();
    let project_file =
        project.setup.project_file.clone().or_else(|| project.cached("CMAKE_LIST_FILE_NAME"));
    let tree = Tree {
        source: &project.source,
        build: &project.build,
        project_file: project_file.as_deref().unwrap_or("CMakeLists.txt"),
        generator: generator.as_deref(),
        cache: cache.and(Some(&cached)),
        edits: Some(edits),
        environment: &environment,
        facts: digest.as_ref().map(|digest| &digest.facts),
        succeeded_at: succeeded_at.filter(|_| !project.last_configure_failed()),
        has_generated: generated_at.is_some(),
        has_failed: depth == Depth::Lines || project.last_configure_failed(),
    };
    let mut discovery = discover::discover(&tree, model);
    discovery.skipped.extend(notes);
    discovery
}

pub(super) fn trace_file(project: &Project) -> PathBuf {
    project.state_dir().join(TRACE)
}

/// Called just before CMake starts, with the edits in the cache and `state_dir` in place. There
/// is no trace if the user asks for one of their own, or if it would show nothing new.
pub(super) fn trace_arguments(project: &Project) -> Vec<OsString> {
    let is_users = project
        .setup
        .always
        .iter()
        .any(|argument| argument.to_string_lossy().starts_with("--trace"));
    let is_known = || {
        Digest::current(project, &mut Vec::new())
            .is_some_and(|digest| digest.succeeded_at.is_some())
    };
    if is_users || is_known() { Vec::new() } else { trace::arguments(&trace_file(project)) }
}

/// Called after CMake ends, however it ends, with the cache read again. Discovery works without
/// a digest, so a failure to make one only leaves none.
pub(super) fn digest(project: &Project, succeeded: bool) {
    let trace = trace_file(project);
    if (trace.exists() || !succeeded) && write_digest(project, &trace, succeeded).is_err() {
        _ = fs::remove_file(project.state_dir().join(DIGEST));
    }
    _ = fs::remove_file(trace);
}

fn write_digest(project: &Project, trace: &Path, succeeded: bool) -> Result<()> {
    let cache = project.on_disk.as_deref().ok_or_else(|| anyhow::anyhow!("there is no cache"))?;
    let modules = cache.value("CMAKE_ROOT").map(|root| PathBuf::from(&*root).join("Modules"));
    let is_generated = |file: &Path| file.starts_with(project.build.join("CMakeFiles"));
    let is_projects = |file: &str| {
        let file = Path::new(file);
        !is_generated(file) && !modules.as_ref().is_some_and(|modules| file.starts_with(modules))
    };
    let facts = trace::digest(BufReader::with_capacity(1 << 16, File::open(trace)?), is_projects)?;
    // What the configure writes itself changes each time, and follows from the rest.
    let is_input = |file: &&String| {
        project.source.starts_with(&project.build) || !Path::new(file).starts_with(&project.build)
    };
    let digest = Digest {
        version: VERSION,
        cache: fingerprint(cache),
        succeeded_at: stamp(trace).map(|(_, at)| at).filter(|_| succeeded),
        listfiles: facts
            .files
            .keys()
            .filter(is_input)
            .map(|file| (file.clone(), stamp(file)))
            .collect(),
        facts,
    };
    files::replace(&project.state_dir().join(DIGEST), &serde_json::to_vec(&digest)?)
}
