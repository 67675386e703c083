//! The places from which a probe may load and run nothing, and an environment that avoids them.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf, is_separator};
use std::sync::Arc;

use anyhow::{Context, Result};
use tempfile::TempDir;

use super::{ProbeContext, Refusal, flags};
use crate::files::{absolute, real, system_directories};
use crate::model::Value;
use crate::model::probe::{Question, is_hint_of_environment};

const COMPILERS: [&str; 9] =
    ["CC", "CXX", "FC", "ASM", "CUDACXX", "CUDAHOSTCXX", "HIPCXX", "OBJC", "OBJCXX"];
const FLAGS: [&str; 7] =
    ["CFLAGS", "CXXFLAGS", "FFLAGS", "ASMFLAGS", "CUDAFLAGS", "HIPFLAGS", "LDFLAGS"];

pub struct OffLimits {
    pub build: PathBuf,
    /// The source tree, or the repository or larger project that it is a part of.
    pub checkout: PathBuf,
    /// The places in the rest of the checkout that the user has named and vouched for.
    pub allowed: Vec<PathBuf>,
    /// The paths that the cache, the preset and the project name, until the user vouches for those.
    pub stored: Vec<PathBuf>,
    pub system: Vec<PathBuf>,
}

/// The changes to cmtui's own environment. `None` removes a variable.
#[derive(Default)]
pub struct Environment {
    pub changes: Vec<(OsString, Option<OsString>)>,
    /// What was taken out of `PATH`. Programs there can be found, though not run.
    pub hidden_path: Vec<PathBuf>,
}

impl OffLimits {
    pub fn around(context: &ProbeContext, questions: &[Arc<Question>]) -> Self {
        let (source, build) = (real(&context.source), real(&context.build));
        let checkout = checkout_of(&source);
        let on_path = env::var_os("PATH").unwrap_or_default();
        let mut system: Vec<PathBuf> =
            system_directories().iter().cloned().chain(env::split_paths(&on_path)).collect();
        system = system.iter().filter(|path| path.is_absolute()).map(|path| real(path)).collect();
        let stored = paths_in(context.stored.values(), &source);
        let mut named = paths_in(context.given.values(), &source);
        named.extend(paths_in_environment());
        named.retain(|path| !source.starts_with(path));
        if context.is_trusted {
            let is_apart = |path: &PathBuf| {
                let overlaps = |tree: &PathBuf| path.starts_with(tree) || tree.starts_with(path);
                path.starts_with(&checkout) && !overlaps(&source) && !overlaps(&build)
            };
            let allowed = stored.into_iter().chain(named).filter(is_apart).collect();
            return Self { build, checkout, allowed, stored: Vec::new(), system };
        }
        let words =
            questions.iter().flat_map(|one| one.arguments.iter().chain(one.settings.values()));
        let mut by_project = paths_in(words, &source);
        // An unpacked archive has no mark at its top, so what lies around the sources may be part
        // of it.
        let around = own_ancestors(&source).last().unwrap_or(&source);
        by_project.retain(|path| {
            path.starts_with(around) && !named.iter().any(|other| path.starts_with(other))
        });
        let is_covered = |path: &PathBuf| {
            system.iter().chain([&checkout, &build]).any(|other| path.starts_with(other))
        };
        let mut stored: Vec<PathBuf> = stored.into_iter().chain(by_project).collect();
        stored.retain(|path| path.exists() && !is_covered(path));
        stored.sort();
        stored.dedup();
        Self { build, checkout, allowed: Vec::new(), stored, system }
    }

    /// A link counts where it lies as well as where it leads: a Python environment's interpreter is
    /// a link to the system's, and runs the environment's start-up code.
    pub fn is_in_tree(&self, path: &Path) -> bool {
        let is_inside = |path: PathBuf| {
            (path.starts_with(&self.checkout) || path.starts_with(&self.build))
                && !self.allowed.iter().any(|place| path.starts_with(place))
        };
        let beside = || Some(real(path.parent()?).join(path.file_name()?));
        path.is_absolute() && (is_inside(real(path)) || beside().is_some_and(is_inside))
    }

    pub fn is_systems(&self, path: &Path) -> bool {
        !self.is_in_tree(path) && self.system.iter().any(|place| real(path).starts_with(place))
    }

    /// Whether a list, or a program with its arguments, has a path into one of the trees.
    pub fn is_named_by(&self, text: &str) -> bool {
        // On Windows a colon follows a drive's letter. An item of a list may hold spaces.
        let between: &[char] = if cfg!(windows) { &[';'] } else { &[';', ':'] };
        let words = text.split(between).flat_map(|item| item.split([' ', '=', '"']));
        let pieces = words.chain(text.split(between)).chain([text]);
        pieces.map(Path::new).any(|path| self.is_in_tree(path))
    }

    /// A directory outside both trees, which is removed when it is dropped.
    pub fn scratch(&self) -> Result<TempDir> {
        let places = [env::temp_dir(), "/tmp".into(), "/var/tmp".into()];
        let mut places =
            places.iter().map(|place| real(place)).filter(|place| !self.is_in_tree(place));
        let made = places.find_map(|place| {
            tempfile::Builder::new().prefix("cmtui-probe-").tempdir_in(place).ok()
        });
        made.context("there is no temporary directory outside the project")
    }

    pub fn environment(&self, context: &ProbeContext) -> Result<Environment, Refusal> {
        let mut environment = Environment::default();
        let names_a_file = |word: &&String| word.contains(['/', '\\']);
        if !context.is_trusted && self.is_in_tree(context.program.path()) {
            return Err(Refusal::unasked(&context.program.path().to_string_lossy()));
        } else if let Some(word) =
            context.generator.iter().find(names_a_file).filter(|_| !context.is_trusted)
        {
            return Err(Refusal::unasked(word));
        }
        if let Some(wanted) = &context.version
            && context
                .program
                .version()
                .is_ok_and(|[major, minor, _]| format!("{major}.{minor}") != *wanted)
        {
            return Err(Refusal::unasked(&format!("the tree's CMake {wanted}")));
        }
        let preset = context.environment.iter().map(|(name, value)| (name.into(), value.into()));
        let preset: Vec<(OsString, OsString)> = preset.collect();
        if !context.is_trusted
            && preset.iter().any(|(name, value)| env::var_os(name).as_ref() != Some(value))
        {
            return Err(Refusal::unasked("the preset's environment"));
        }
        for (name, value) in env::vars_os().chain(preset) {
            // Windows writes `Path`, and means the same in any case.
            let key = if cfg!(windows) { name.to_ascii_uppercase() } else { name.clone() };
            let (key, text) = (key.to_string_lossy(), value.to_string_lossy());
            let is_tool = COMPILERS.contains(&&*key)
                || key == "CMAKE_TOOLCHAIN_FILE"
                || key.ends_with("_LAUNCHER");
            let is_risky = is_tool && self.is_named_by(&text)
                || FLAGS.contains(&&*key) && flags::first_unsafe(&text).is_some();
            if is_risky && !context.is_trusted {
                return Err(Refusal::unasked(&format!("${key}")));
            }
            // CMake only searches where these point, and the watch in the probe does the rest.
            let is_hint = key.starts_with("CMAKE_")
                || key.starts_with("PKG_CONFIG")
                || key.ends_with("_ROOT") && key != "GCC_ROOT"
                || key.ends_with("_DIR");
            let mut value = value.clone();
            if !context.is_trusted && !is_hint && self.is_named_by(&text) {
                let (hidden, kept): (Vec<_>, Vec<_>) = env::split_paths(&value)
                    .partition(|path| self.is_named_by(&path.to_string_lossy()));
                value = env::join_paths(kept).unwrap_or_default();
                if key == "PATH" {
                    environment.hidden_path = hidden;
                }
            }
            // The probe runs elsewhere than the configure will.
            if is_hint_of_environment(&key) {
                let place = |path: PathBuf| {
                    if path.is_relative() && path.exists() { absolute(&path) } else { path }
                };
                value = env::join_paths(env::split_paths(&value).map(place)).unwrap_or(value);
            }
            let is_emptied = value.is_empty() && !text.is_empty();
            environment.changes.push((name.clone(), (!is_emptied).then_some(value)));
        }
        // No such protocol exists, so a download ends before it has reached for any host.
        for name in ["http_proxy", "https_proxy", "ftp_proxy", "all_proxy"] {
            environment.changes.push((name.into(), Some("offline://probe".into())));
        }
        environment.changes.extend([
            ("no_proxy".into(), None),
            ("NO_PROXY".into(), None),
            ("GIT_ALLOW_PROTOCOL".into(), Some("file".into())),
            ("CLICOLOR_FORCE".into(), None),
            ("PKG_CONFIG_LOG".into(), None),
        ]);
        Ok(environment)
    }
}

/// The directory and those above it, short of the user's home and the system's own.
fn own_ancestors(source: &Path) -> impl Iterator<Item = &Path> {
    let shared: Vec<PathBuf> =
        env::home_dir().into_iter().chain([env::temp_dir()]).map(|path| real(&path)).collect();
    source.ancestors().take_while(move |place| {
        let mut shared = shared.iter().chain(system_directories());
        place.parent().is_some() && !shared.any(|other| other == place)
    })
}

/// The outermost repository or CMake project around the sources.
fn checkout_of(source: &Path) -> PathBuf {
    const MARKS: [&str; 5] = [".git", ".hg", ".svn", ".jj", "CMakeLists.txt"];
    let is_marked = |place: &&Path| MARKS.iter().any(|mark| place.join(mark).exists());
    own_ancestors(source).filter(is_marked).last().unwrap_or(source).to_owned()
}

fn paths_in<'a>(lists: impl Iterator<Item = &'a Value>, base: &Path) -> Vec<PathBuf> {
    let items = lists.flat_map(|list| list.split(';')).filter(|item| item.contains(is_separator));
    items.map(|item| real(&base.join(item))).collect()
}

fn paths_in_environment() -> Vec<PathBuf> {
    let is_hint = |name: &OsString| {
        ["PATH", "_ROOT", "_DIR", "_PREFIX"].iter().any(|end| name.to_string_lossy().ends_with(end))
    };
    let lists = env::vars_os().filter(|(name, _)| is_hint(name));
    let paths = lists.flat_map(|(_, list)| Vec::from_iter(env::split_paths(&list)));
    paths.filter(|path| path.is_absolute()).map(|path| real(&path)).collect()
}
