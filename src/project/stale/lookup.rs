//! Where a search would find its file, as far as looking at the disk can tell.
//!
//! This is not all of CMake's procedure. It is believed only where it also gives, for the old
//! settings, what CMake found then.

use std::fs;
use std::path::{Path, PathBuf};

use super::spelling::{GAP, MAYBE, Settings};
use crate::model::probe::Kind;
use crate::model::{Steered, Value};

const SYSTEM_PREFIXES: [&str; 3] = ["/usr/local", "/usr", "/"];

pub struct Lookup<'a> {
    /// `Package` for a package's configuration file.
    pub kind: Kind,
    /// As they are given to the command, unless its arguments name them.
    pub names: Vec<String>,
    pub settings: &'a Settings,
    /// The labels of `settings`, in the order in which CMake tries them.
    pub order: &'a [&'a str],
    /// A directory that CMake is seen to reach in some way that is not followed here.
    pub last_resort: Option<PathBuf>,
}

impl Lookup<'_> {
    fn list(&self, name: &str) -> Vec<&str> {
        let text = self.settings.get(&name.into()).map_or("", |text| text);
        let separators: &[char] =
            if name.starts_with("ENV{") && !cfg!(windows) { &[':'] } else { &[';'] };
        text.split(separators)
            .filter(|item| !item.is_empty() && !item.contains([GAP, MAYBE]))
            .collect()
    }

    fn has(&self, keyword: &str) -> bool {
        self.list(Steered::ARGUMENTS).contains(&keyword)
    }

    /// The arguments that follow a keyword. The short form has one name, and then paths.
    fn after(&self, keyword: &str) -> Vec<String> {
        let is_keyword = |word: &str| {
            word.starts_with("NO_")
                || "NAMES NAMES_PER_DIR HINTS PATHS PATH_SUFFIXES DOC REQUIRED CONFIGS COMPONENTS VALIDATOR QUIET CONFIG"
                    .split(' ')
                    .any(|other| other == word)
        };
        let (mut current, mut found, mut is_variable) = (None, Vec::new(), false);
        for (at, word) in self.list(Steered::ARGUMENTS).into_iter().enumerate() {
            let implied = match (self.kind, at) {
                (Kind::Package, _) => "",
                (_, 0) => "NAMES",
                _ => "PATHS",
            };
            if is_keyword(word) {
                current = Some(word);
            } else if current.unwrap_or(implied) != keyword {
            } else if std::mem::replace(&mut is_variable, word == "ENV") {
                let list = std::env::var_os(word).unwrap_or_default();
                found.extend(
                    std::env::split_paths(&list).map(|dir| dir.to_string_lossy().into_owned()),
                );
            } else if !is_variable {
                found.push(word.to_owned());
            }
        }
        found
    }

    fn files(&self) -> Vec<String> {
        let named = self.after("NAMES");
        let names = if named.is_empty() { self.names.clone() } else { named };
        let is_static = self.settings.iter().any(|(name, on)| {
            name.ends_with("_USE_STATIC_LIBS") && Value::is_true(on) && !on.contains([GAP, MAYBE])
        });
        let mut suffixes = self.list("CMAKE_FIND_LIBRARY_SUFFIXES");
        suffixes.splice(0..0, is_static.then_some(".a"));
        let spell = |name: String| match self.kind {
            Kind::Library if !suffixes.iter().any(|suffix| name.ends_with(suffix)) => {
                suffixes.iter().map(|suffix| format!("lib{name}{suffix}")).collect()
            }
            Kind::Package => {
                vec![format!("{name}Config.cmake"), format!("{}-config.cmake", name.to_lowercase())]
            }
            _ => vec![name],
        };
        names.into_iter().flat_map(spell).collect()
    }

    fn under(&self, prefix: &Path) -> Vec<PathBuf> {
        let architecture = self.list("CMAKE_LIBRARY_ARCHITECTURE");
        let with_architecture = |base: &str| {
            let own = architecture.iter().map(|name| prefix.join(base).join(name));
            own.chain([prefix.join(base)]).collect::<Vec<_>>()
        };
        let mut places = match self.kind {
            Kind::Library => [vec![prefix.join("lib64")], with_architecture("lib")].concat(),
            Kind::Header => with_architecture("include"),
            Kind::Package => {
                let name = self.names.first().map(|name| name.to_lowercase()).unwrap_or_default();
                let own = |dir: &Path| -> Vec<PathBuf> {
                    let entries = fs::read_dir(dir).into_iter().flatten().flatten();
                    let own = entries.filter(|one| {
                        one.file_name().to_string_lossy().to_lowercase().starts_with(&name)
                    });
                    own.flat_map(|one| [one.path(), one.path().join("cmake")]).collect()
                };
                let bases =
                    [with_architecture("lib"), vec![prefix.join("lib64"), prefix.join("share")]]
                        .concat();
                let below =
                    bases.iter().flat_map(|base| [own(&base.join("cmake")), own(base)].concat());
                return [prefix.to_owned(), prefix.join("cmake")]
                    .into_iter()
                    .chain(own(prefix))
                    .chain(below)
                    .collect();
            }
            _ => vec![prefix.join("bin"), prefix.join("sbin")],
        };
        // Debian and its kin, which have an architecture's directory, leave lib64 alone.
        places.retain(|place| architecture.is_empty() || !place.ends_with("lib64"));
        places.push(prefix.to_owned());
        places
    }

    /// The prefixes that the user or the project points to, in order.
    pub fn prefixes(&self) -> Vec<(&str, &str)> {
        let is_prefix = |name: &&&str| {
            name.contains("_ROOT") && !name.starts_with("CMAKE_")
                || name.contains("CMAKE_PREFIX_PATH")
        };
        let is_used = |name: &&&str| {
            let skip = match (name.contains("_ROOT"), name.starts_with("ENV{")) {
                (true, _) => "NO_PACKAGE_ROOT_PATH",
                (false, true) => "NO_CMAKE_ENVIRONMENT_PATH",
                (false, false) => "NO_CMAKE_PATH",
            };
            !self.has(skip) && !self.has("NO_DEFAULT_PATH")
        };
        let names = self.order.iter().filter(is_prefix).filter(is_used);
        names
            .flat_map(|name| self.list(name).into_iter().map(move |prefix| (*name, prefix)))
            .collect()
    }

    fn places(&self) -> Vec<PathBuf> {
        let by_default = !self.has("NO_DEFAULT_PATH");
        let mut places: Vec<PathBuf> =
            self.prefixes().iter().flat_map(|(_, prefix)| self.under(Path::new(prefix))).collect();
        let given = |keyword| {
            let expand = |dir: String| {
                if self.kind == Kind::Package {
                    self.under(Path::new(&dir))
                } else {
                    vec![dir.into()]
                }
            };
            self.after(keyword).into_iter().flat_map(expand)
        };
        let own = match self.kind {
            Kind::Library => "CMAKE_LIBRARY_PATH",
            Kind::Header => "CMAKE_INCLUDE_PATH",
            Kind::Program => "CMAKE_PROGRAM_PATH",
            _ => "",
        };
        let own = [self.list(own), self.list(&format!("ENV{{{own}}}"))].concat();
        places.extend(own.into_iter().filter(|_| by_default).map(PathBuf::from));
        places.extend(given("HINTS"));
        if by_default && self.kind == Kind::Program {
            places.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()));
        }
        let system =
            SYSTEM_PREFIXES.iter().filter(|_| by_default && !self.has("NO_CMAKE_SYSTEM_PATH"));
        places.extend(system.flat_map(|prefix| self.under(Path::new(prefix))));
        places.extend(given("PATHS").chain(self.last_resort.clone()));
        let (suffixes, ignored) = (self.after("PATH_SUFFIXES"), self.list("CMAKE_IGNORE_PATH"));
        let places = places.into_iter().filter(|place| place.is_absolute());
        let places = places.flat_map(|place| {
            suffixes
                .iter()
                .map(|suffix| place.join(suffix))
                .chain([place.clone()])
                .collect::<Vec<_>>()
        });
        places.filter(|place| !ignored.iter().any(|other| place == Path::new(other))).collect()
    }

    /// The directory and the file's name.
    pub fn find(&self) -> Option<(PathBuf, String)> {
        let (places, files) = (self.places(), self.files());
        // A library's suffixes are all tried in one directory before the next.
        let names = self.after("NAMES").len().max(1);
        let is_per_directory = self.has("NAMES_PER_DIR") || self.kind == Kind::Package;
        let together = if is_per_directory { files.len() } else { files.len().div_ceil(names) };
        files.chunks(together.max(1)).find_map(|files| {
            places.iter().find_map(|place| {
                let file = files.iter().find(|file| place.join(file).exists())?;
                Some((crate::files::absolute(place), file.clone()))
            })
        })
    }

    /// Whether every path is moved under another root, which is not followed here.
    pub fn is_rerooted(&self) -> bool {
        ["CMAKE_FIND_ROOT_PATH", "CMAKE_SYSROOT"].iter().any(|name| !self.list(name).is_empty())
    }

    /// Whether it can turn down a file that is there.
    pub fn is_choosy(&self) -> bool {
        let first = self.list(Steered::ARGUMENTS).first().copied().unwrap_or_default();
        self.has("VALIDATOR")
            || self.kind == Kind::Package && first.starts_with(|c: char| c.is_ascii_digit())
    }
}
