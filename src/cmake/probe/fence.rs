//! The places from which a probe may load and run nothing, and an environment that avoids them.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf, is_separator};

use anyhow::{Context, Result};
use tempfile::TempDir;

use super::{Ground, Refusal, flags};
use crate::files::{real, system_directories};

const COMPILERS: [&str; 9] =
    ["CC", "CXX", "FC", "ASM", "CUDACXX", "CUDAHOSTCXX", "HIPCXX", "OBJC", "OBJCXX"];
const FLAGS: [&str; 7] =
    ["CFLAGS", "CXXFLAGS", "FFLAGS", "ASMFLAGS", "CUDAFLAGS", "HIPFLAGS", "LDFLAGS"];

pub struct Fence {
    pub source: PathBuf,
    pub build: PathBuf,
    /// The paths in the cache and the preset, as long as the user has not vouched for those.
    pub stored: Vec<PathBuf>,
    pub system: Vec<PathBuf>,
}

/// The changes to cmtui's own environment. `None` removes a variable.
#[derive(Default)]
pub struct Environment {
    pub changes: Vec<(OsString, Option<OsString>)>,
    /// What was taken out of `PATH`. Programs there can be found, though not run.
    pub fenced_path: Vec<PathBuf>,
}

impl Fence {
    pub fn around(ground: &Ground) -> Self {
        let items = ground.stored.values().flat_map(|value| value.split(';'));
        let paths = items.filter(|item| !ground.is_trusted && item.contains(is_separator));
        let mut stored: Vec<PathBuf> = paths.map(|item| real(&ground.source.join(item))).collect();
        let on_path = env::var_os("PATH").unwrap_or_default();
        let system = system_directories().iter().cloned().chain(env::split_paths(&on_path));
        let system: Vec<PathBuf> =
            system.filter(|path| path.is_absolute()).map(|path| real(&path)).collect();
        let (source, build) = (real(&ground.source), real(&ground.build));
        let is_covered = |path: &PathBuf| {
            system.iter().chain([&source, &build]).any(|other| path.starts_with(other))
        };
        stored.retain(|path| path.exists() && !is_covered(path));
        stored.sort();
        stored.dedup();
        Self { source, build, stored, system }
    }

    pub fn is_in_tree(&self, path: &Path) -> bool {
        let is_inside =
            |path: PathBuf| path.starts_with(&self.source) || path.starts_with(&self.build);
        path.is_absolute() && is_inside(real(path))
    }

    pub fn is_systems(&self, path: &Path) -> bool {
        !self.is_in_tree(path) && self.system.iter().any(|place| real(path).starts_with(place))
    }

    /// Whether the configure may yet write there.
    pub fn is_generated(&self, path: &Path) -> bool {
        let is_inside = |path: PathBuf| {
            let is_source = self.source != self.build
                && self.source.starts_with(&self.build)
                && path.starts_with(&self.source);
            path.starts_with(&self.build) && !is_source
        };
        path.is_absolute() && is_inside(real(path))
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

    pub fn environment(&self, ground: &Ground) -> Result<Environment, Refusal> {
        let mut environment = Environment::default();
        let names_a_file = |word: &&String| word.contains(['/', '\\']);
        if !ground.is_trusted && self.is_in_tree(ground.program.path()) {
            return Err(Refusal::unasked(&ground.program.path().to_string_lossy()));
        } else if let Some(word) =
            ground.generator.iter().find(names_a_file).filter(|_| !ground.is_trusted)
        {
            return Err(Refusal::unasked(word));
        }
        if let Some(wanted) = &ground.version
            && ground
                .program
                .version()
                .is_ok_and(|[major, minor, _]| format!("{major}.{minor}") != *wanted)
        {
            return Err(Refusal::unasked(&format!("the tree's CMake {wanted}")));
        }
        let preset = ground.environment.iter().map(|(name, value)| (name.into(), value.into()));
        let preset: Vec<(OsString, OsString)> = preset.collect();
        if !ground.is_trusted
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
            if is_risky && !ground.is_trusted {
                return Err(Refusal::unasked(&format!("${key}")));
            }
            // CMake only searches where these point, and the fence in the probe does the rest.
            let is_hint = key.starts_with("CMAKE_")
                || key.starts_with("PKG_CONFIG")
                || key.ends_with("_ROOT") && key != "GCC_ROOT"
                || key.ends_with("_DIR");
            let mut value = value.clone();
            if !ground.is_trusted && !is_hint && self.is_named_by(&text) {
                let (fenced, kept): (Vec<_>, Vec<_>) = env::split_paths(&value)
                    .partition(|path| self.is_named_by(&path.to_string_lossy()));
                value = env::join_paths(kept).unwrap_or_default();
                if key == "PATH" {
                    environment.fenced_path = fenced;
                }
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
        ]);
        Ok(environment)
    }
}
