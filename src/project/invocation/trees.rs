//! Finding the source and build trees, as ccmake does, and checking that they belong together.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::{Invocation, Setup};
use crate::cmake::{Arguments, Cache};
use crate::files::{absolute, same_file};
use crate::model::Requests;
use crate::project::store::Store;

const LIST_FILE: &str = "CMakeLists.txt";

/// What the arguments say, before a preset or the working directory fills the gaps.
pub struct Trees {
    source: Option<PathBuf>,
    build: Option<PathBuf>,
    /// That of `build`, if it was read to find the source tree.
    cache: Option<Cache>,
}

impl Trees {
    pub fn named_by(arguments: &Arguments) -> Result<Self> {
        let mut source = arguments.source.as_deref().map(absolute);
        let mut build = arguments.build.as_deref().map(absolute);
        if let Some(path) = &arguments.path {
            let (dir, is_build) = classify(&absolute(path), arguments)?;
            let (slot, tree) =
                if is_build { (&mut build, "build") } else { (&mut source, "source") };
            if let Some(other) = slot.as_ref().filter(|other| !same_file(other, &dir)) {
                bail!("two {tree} trees were given: {} and {}", other.display(), dir.display());
            }
            *slot = Some(dir);
        }
        let mut cache = None;
        // A preset belongs to the working directory, unless a build tree was named as the path.
        if source.is_none() && (arguments.preset.is_none() || arguments.path.is_some()) {
            let dir = build.clone().unwrap_or_else(working_dir);
            let is_in_source = || list_file(&working_dir(), arguments, None).is_file();
            cache = match Store::of(&dir).cache() {
                Err(_) if arguments.fresh && is_in_source() => None,
                other => other?,
            };
            source = cache.as_ref().and_then(home_of);
            ensure!(
                source.is_some() || cache.is_none() || is_in_source(),
                "{} does not name its source tree, so it may be empty or damaged. Give -S too",
                dir.join(Cache::FILE_NAME).display()
            );
            build = cache.as_ref().map(|_| dir).or(build);
        }
        Ok(Self { source, build, cache })
    }

    pub fn source(&self) -> PathBuf {
        self.source.clone().unwrap_or_else(working_dir)
    }

    /// `fallback` is the build tree to use if the arguments name none.
    pub fn open(self, arguments: &Arguments, fallback: Option<PathBuf>) -> Result<Invocation> {
        let source = self.source();
        let build = self.build.or(fallback).unwrap_or_else(working_dir);
        let is_usable = build.is_dir() || !build.exists();
        ensure!(is_usable, "the build tree {} is a file, not a directory", build.display());
        let cache = match self.cache {
            None if !arguments.fresh => Store::of(&build).cache()?,
            cache => cache,
        };
        let home = cache.as_ref().and_then(home_of);
        if home.as_ref() == Some(&source) && !source.exists() {
            bail!(
                "the source tree of {}, {}, is gone. If it moved, name it with -S and add --fresh",
                build.display(),
                source.display()
            );
        }
        let cache = cache.filter(|_| !arguments.fresh);
        check_source(&source, &list_file(&source, arguments, cache.as_ref()))?;
        if let Some(cache) = &cache {
            check_cache(cache, &source, &build)?;
        }
        let is_in_source = arguments.path.is_some()
            && arguments.build.is_none()
            && same_file(&source, &build)
            && !same_file(&build, &working_dir());
        let warnings = is_in_source.then(|| {
            format!(
                "the source tree {} has a {} of its own, so as with cmake it is the build tree too; \
                 -B names another",
                source.display(),
                Cache::FILE_NAME
            )
        });
        let (setup, requests) = (Setup::default(), Requests::default());
        Ok(Invocation { source, build, cache, setup, requests, warnings: Vec::from_iter(warnings) })
    }
}

fn working_dir() -> PathBuf {
    absolute(Path::new("."))
}

fn home_of(cache: &Cache) -> Option<PathBuf> {
    cache.value("CMAKE_HOME_DIRECTORY").filter(|dir| !dir.is_empty()).map(|dir| (&*dir).into())
}

fn list_file(source: &Path, arguments: &Arguments, cache: Option<&Cache>) -> PathBuf {
    let cached = cache.and_then(|cache| cache.value("CMAKE_LIST_FILE_NAME"));
    source.join(arguments.project_file.as_deref().or(cached.as_deref()).unwrap_or(LIST_FILE))
}

/// The directory that a bare path stands for, and whether it is the build tree.
fn classify(path: &Path, arguments: &Arguments) -> Result<(PathBuf, bool)> {
    if let (true, Some(dir), Some(name)) = (path.is_file(), path.parent(), path.file_name()) {
        let is_cache = name.eq_ignore_ascii_case(Cache::FILE_NAME);
        ensure!(
            is_cache || name.eq_ignore_ascii_case(LIST_FILE),
            "{} is not a directory, a {LIST_FILE} or a {}",
            path.display(),
            Cache::FILE_NAME
        );
        return Ok((dir.to_owned(), is_cache));
    }
    let has_cache =
        path.join(Cache::FILE_NAME).exists() || matches!(Store::of(path).cache(), Ok(Some(_)));
    let is_build = if list_file(path, arguments, None).exists() {
        has_cache && arguments.build.is_none()
    } else {
        has_cache || arguments.source.is_some()
    };
    Ok((path.to_owned(), is_build))
}

fn check_source(source: &Path, list_file: &Path) -> Result<()> {
    let shown = source.display();
    ensure!(source.exists(), "the source tree {shown} does not exist, so it has no {LIST_FILE}");
    ensure!(source.is_dir(), "the source tree {shown} is a file, not a directory");
    ensure!(
        list_file.is_file(),
        "{shown} has no {}. Name a source tree or a configured build tree, or use -S and -B",
        list_file.file_name().unwrap_or_default().display()
    );
    Ok(())
}

fn check_cache(cache: &Cache, source: &Path, build: &Path) -> Result<()> {
    if let Some(made_in) = cache.value("CMAKE_CACHEFILE_DIR") {
        ensure!(
            same_file(Path::new(&*made_in), build),
            "the build tree {} was moved or copied from {made_in}, and CMake cannot use it here. \
             Move it back, or start again with --fresh",
            build.display()
        );
    }
    if let Some(home) = home_of(cache) {
        ensure!(
            same_file(&home, source),
            "the build tree {} belongs to the source tree {}, which does not match {}. \
             Choose another build tree, or start again with --fresh",
            build.display(),
            home.display(),
            source.display()
        );
    }
    Ok(())
}
