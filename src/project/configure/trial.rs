//! A trial of the present choices: the same configure, in a temporary copy of the build tree.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;
use std::time::SystemTime;
use std::{fmt, fs};

use anyhow::{Context, Result};

use super::plan::Plan;
use super::{command, recall_environment};
use crate::cmake::trial::Outcome;
use crate::cmake::{self, Cache, CacheArgument, Cancel, path_text};
use crate::files;
use crate::project::tree::Trial;
use crate::project::{Project, failure};
use crate::resolver::Resolution;

/// Larger files at the top of a build tree are what was built, and no configure reads those.
const LARGEST_COPY: u64 = 1 << 20;

/// How far a trial has come.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Progress {
    /// Of the lines of the top listfile.
    pub percent: u32,
    /// It has met an error, and is looking for more.
    pub is_past_error: bool,
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stage = if self.is_past_error { "trial, past errors" } else { "trial" };
        write!(f, "{stage} {}%", self.percent)
    }
}

/// `None` if it was cancelled. An error means that CMake could not be run at all.
pub fn trial(
    project: &Project,
    resolution: &Resolution,
    cancel: &Cancel,
    progress: &dyn Fn(Progress),
) -> Result<Option<Arc<Trial>>> {
    let (at, program) = (SystemTime::now(), project.program()?);
    let scratch = files::private_dir().context("cannot make a temporary directory")?;
    let directory = files::real(scratch.path());
    let reset = project.reset_reason(resolution.requests()).is_some() || project.is_unfinished();
    let plan = Plan::of(project, resolution, reset)?;
    let mut moved = project.clone();
    recall_environment(&mut moved, &mut |_| {});
    if reset {
        moved.setup = project.effective_setup();
    }
    // These only steer CMake's output, some of it into files.
    moved.setup.always.clear();
    moved.build = directory.join("build");
    let edits = set_up(project, &plan, &moved.build)
        .with_context(|| format!("cannot set up a trial in {}", directory.display()))?;
    let lines = project.listfile("CMakeLists.txt").lines().count().max(1) as u32;
    let outcome = cmake::trial::Trial {
        source: &project.source,
        directory: &directory,
        build: &moved.build,
        command: &|| command::command(&moved, &program, &plan, &edits, None),
        cancel,
        progress: &|line, is_past_error| {
            progress(Progress { percent: (line * 100 / lines).min(99), is_past_error })
        },
    }
    .run()?;
    let conclude = |mut outcome: Outcome| {
        let [temporary, real] = [&moved.build, &project.build].map(|build| path_text(build));
        for error in outcome.errors.iter_mut().chain(&mut outcome.later_errors) {
            error.message = error.message.replace(&*temporary, &real);
        }
        failure::conclude(project, resolution.requests(), outcome, at)
    };
    Ok(outcome.map(conclude).transpose()?.map(Arc::new))
}

/// Gives `build` what a configure would find in the real tree, and returns further arguments.
fn set_up(project: &Project, plan: &Plan, build: &Path) -> Result<Vec<OsString>> {
    fs::create_dir(build)?;
    if !project.source.starts_with(&project.build) {
        // A package manager may have left its files there.
        copy_files(&project.build, build)?;
    }
    let arguments = downloaded(project, plan);
    let cache = match command::edits_as_arguments(plan).filter(|_| plan.is_new) {
        Some(edits) => return Ok([arguments, edits].concat()),
        None if plan.is_new => plan.standalone_cache(project)?,
        None => plan.of_edits_alone(project)?.cache,
    };
    let descriptions =
        fs::read_dir(project.build.join("CMakeFiles")).into_iter().flatten().flatten();
    for entry in descriptions.filter(|entry| entry.path().join("CMakeSystem.cmake").is_file()) {
        copy_files(&entry.path(), &build.join("CMakeFiles").join(entry.file_name()))?;
    }
    fs::write(build.join(Cache::FILE_NAME), relocated(&cache, project, build)?.bytes())?;
    Ok(arguments)
}

fn copy_files(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from).into_iter().flatten().flatten() {
        let is_small =
            entry.metadata().is_ok_and(|file| file.is_file() && file.len() < LARGEST_COPY);
        if is_small && entry.file_name() != Cache::FILE_NAME {
            // One that cannot be read is of no use to CMake either.
            _ = fs::copy(entry.path(), to.join(entry.file_name()));
        }
    }
    Ok(())
}

/// Points FetchContent to what the real tree has downloaded already.
fn downloaded(project: &Project, plan: &Plan) -> Vec<OsString> {
    let base =
        project.cached("FETCHCONTENT_BASE_DIR").map_or(project.build.join("_deps"), Into::into);
    let argument = |entry: fs::DirEntry| {
        let name = entry.file_name().to_str()?.strip_suffix("-src")?.to_uppercase();
        let name = format!("FETCHCONTENT_SOURCE_DIR_{name}");
        let is_free = plan.cache.value(&name).is_none_or(|value| value.is_empty());
        let is_filled = entry.path().read_dir().is_ok_and(|mut files| files.next().is_some());
        (is_free && is_filled)
            .then(|| CacheArgument::define(&name, None, &path_text(&entry.path())).word())
    };
    fs::read_dir(base).into_iter().flatten().flatten().filter_map(argument).collect()
}

/// The cache with its paths into the real tree led to `build`, but for those that are only read:
/// what a search has found there, and where the user has told it to look.
fn relocated(cache: &Cache, project: &Project, build: &Path) -> Result<Cache> {
    let mut moved = cache.clone();
    moved.set("CMAKE_CACHEFILE_DIR", None, &path_text(build))?;
    for entry in cache.entries().filter(|_| !project.source.starts_with(&project.build)) {
        let (name, value) = (entry.name(), entry.value());
        let path = Path::new(&*value);
        let is_place = name.ends_with("_ROOT") || name.ends_with("_PREFIX_PATH");
        let is_read = is_place || path.is_file() || entry.help().contains("configuration file for");
        if let (Ok(rest), false) = (path.strip_prefix(&project.build), is_read) {
            moved.set(&name, None, path_text(&build.join(rest)).trim_end_matches('/'))?;
        }
    }
    Ok(moved)
}
