//! Which CMake will run, found without running it: its version, and where its modules are.

use std::fs;
use std::path::{Path, PathBuf};

use memchr::memmem;

use crate::discover::Tree;
use crate::discover::data::{self, Version};
use crate::discover::text::path;
use crate::files;

/// A script may start a launcher, which starts CMake.
const MOST_LAUNCHERS: u8 = 2;
const LARGEST_PROGRAM: u64 = 128 << 20;

pub struct Installation {
    pub root: String,
    pub modules: String,
    pub release: Version,
    /// With its patch level, if that could be read.
    pub version: Option<String>,
}

impl Installation {
    pub fn of(tree: &Tree) -> Option<Self> {
        let program = tree.cmake?;
        Self::from_cache(tree, program).or_else(|| Self::beside(program, MOST_LAUNCHERS))
    }

    fn new(root: String, release: Version, version: Option<String>) -> Option<Self> {
        let modules = format!("{root}/Modules");
        Path::new(&modules).join("CMake.cmake").is_file().then_some(Self {
            root,
            modules,
            release,
            version,
        })
    }

    /// The cache describes the CMake that wrote it, unless that has been replaced since.
    fn from_cache(tree: &Tree, program: &Path) -> Option<Self> {
        let modified =
            |file: &Path| fs::metadata(file).and_then(|metadata| metadata.modified()).ok();
        let is_same = Path::new(&tree.cached_value("CMAKE_COMMAND")?).canonicalize().ok()
            == program.canonicalize().ok();
        (is_same && modified(program) <= modified(&tree.build.join("CMakeCache.txt")))
            .then_some(())?;
        let part = |part| tree.cached_value(&format!("CMAKE_CACHE_{part}_VERSION"));
        let version = [part("MAJOR")?, part("MINOR")?, part("PATCH")?].join(".");
        Self::new(tree.cached_value("CMAKE_ROOT")?, data::version(&version), Some(version))
    }

    /// CMake keeps its files in `share/cmake-<release>` or `share/cmake`, beside its `bin`.
    fn beside(program: &Path, launchers: u8) -> Option<Self> {
        let program = if cfg!(unix) { program.canonicalize().ok()? } else { program.to_owned() };
        let bytes = files::read(&program, LARGEST_PROGRAM).ok()??;
        let prefix = program.parent()?.parent()?;
        if bytes.starts_with(b"#!") || bytes.len() < 1 << 20 {
            let real = launched_by(prefix).or_else(|| named_in(&bytes))?;
            return Self::beside(&real, launchers.checked_sub(1)?);
        }
        let mut roots = children(&prefix.join("share"), "cmake");
        roots.sort();
        roots.into_iter().rev().find_map(|root| {
            let root = path::text_of(&root);
            let release = match path::name(&root).strip_prefix("cmake-") {
                Some(release) => data::version(release),
                None => newest_release_note(&root)?,
            };
            // The files of another CMake may lie beside this one's.
            let version = version_in(&bytes, release);
            let is_named = memmem::find(&bytes, path::name(&root).as_bytes()).is_some();
            (version.is_some() || is_named).then(|| Self::new(root, release, version))?
        })
    }
}

fn children(directory: &Path, start: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(directory).into_iter().flatten().flatten();
    entries
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(start))
        .map(|entry| entry.path())
        .collect()
}

/// Python's package puts a small launcher on PATH, and CMake itself among the packages.
fn launched_by(prefix: &Path) -> Option<PathBuf> {
    let mut packages = vec![prefix.to_owned(), prefix.join("Lib/site-packages")];
    for python in children(&prefix.join("lib"), "python") {
        packages.extend(["site-packages", "dist-packages"].map(|name| python.join(name)));
    }
    let program = format!("cmake/data/bin/cmake{}", std::env::consts::EXE_SUFFIX);
    packages.iter().map(|packages| packages.join(&program)).find(|real| real.is_file())
}

/// The CMake that a wrapper script names in full, if it names one only.
fn named_in(script: &[u8]) -> Option<PathBuf> {
    let text = String::from_utf8_lossy(script);
    let words = text.split(['"', '\'', ' ', '\n']).map(Path::new);
    let mut programs = words.filter(|word| word.is_absolute() && word.ends_with("cmake"));
    programs.next().filter(|_| programs.next().is_none()).map(Path::to_owned)
}

fn newest_release_note(root: &str) -> Option<Version> {
    let notes = children(&Path::new(root).join("Help/release"), "");
    notes.iter().filter_map(|note| Some(data::version(note.file_name()?.to_str()?))).max()
}

/// The program has its own version as a string by itself. Versions that it merely knows of end in
/// 0.
fn version_in(program: &[u8], (major, minor): Version) -> Option<String> {
    let start = format!("{major}.{minor}.");
    let patches = memmem::find_iter(program, &start).filter_map(|at| {
        let rest = &program[at + start.len()..];
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let is_whole = at > 0
            && !program[at - 1].is_ascii_digit()
            && matches!(rest.get(digits), Some(0 | b'-'));
        std::str::from_utf8(&rest[..digits]).ok()?.parse::<u32>().ok().filter(|_| is_whole)
    });
    patches.max().map(|patch| format!("{start}{patch}"))
}
