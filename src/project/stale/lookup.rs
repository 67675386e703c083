//! Where a search would find its file, in the plain case: usual layouts, and nothing re-rooted.
//!
//! This is not all of CMake's procedure. It is believed only where it also gives, for the old
//! settings, what CMake found then, and a probe's answer overrules it.

use std::fs;
use std::path::{Path, PathBuf};

use super::spelling::{GAP, MAYBE, Settings};
use crate::model::probe::Kind;
use crate::model::search::{Call, Part};
use crate::model::{Steered, Value};

const SYSTEM_PREFIXES: [&str; 3] = ["/usr/local", "/usr", "/"];

pub struct Lookup<'a> {
    /// `Package` for a package's configuration file.
    pub kind: Kind,
    /// Unless its arguments name others.
    pub name: String,
    pub settings: &'a Settings,
    /// The labels of `settings`, in the order in which CMake tries them.
    pub order: &'a [&'a str],
    /// A directory that CMake is seen to reach in some way that is not followed here.
    pub last_resort: Option<PathBuf>,
}

fn of_environment(name: &str) -> Vec<PathBuf> {
    std::env::split_paths(&std::env::var_os(name).unwrap_or_default()).collect()
}

impl<'a> Lookup<'a> {
    fn list(&self, name: &str) -> Vec<&'a str> {
        let text = self.settings.get(&name.into()).map_or("", |text| text);
        let separator = if name.starts_with("ENV{") && !cfg!(windows) { ':' } else { ';' };
        text.split(separator)
            .filter(|item| !item.is_empty() && !item.contains([GAP, MAYBE]))
            .collect()
    }

    fn call(&self) -> Call<'a> {
        Call::parse(self.kind, self.list(Steered::ARGUMENTS))
    }

    /// The names of the file, with all the spellings of each.
    fn files(&self) -> Vec<Vec<String>> {
        let mut names: Vec<&str> = self.call().all(Part::Name).collect();
        names.extend(names.is_empty().then_some(&*self.name));
        let is_static = self.settings.iter().any(|(name, on)| {
            name.ends_with("_USE_STATIC_LIBS") && Value::is_true(on) && !on.contains([GAP, MAYBE])
        });
        let mut suffixes = self.list("CMAKE_FIND_LIBRARY_SUFFIXES");
        suffixes.splice(0..0, is_static.then_some(".a"));
        let spell = |name: &str| match self.kind {
            Kind::Library if !suffixes.iter().any(|suffix| name.ends_with(suffix)) => {
                suffixes.iter().map(|suffix| format!("lib{name}{suffix}")).collect()
            }
            Kind::Package => {
                vec![format!("{name}Config.cmake"), format!("{}-config.cmake", name.to_lowercase())]
            }
            _ => vec![name.to_owned()],
        };
        names.into_iter().map(spell).collect()
    }

    fn under(&self, prefix: &Path) -> Vec<PathBuf> {
        if self.list("CMAKE_IGNORE_PREFIX_PATH").iter().any(|other| prefix == Path::new(other)) {
            return Vec::new();
        }
        // Debian and the like, which have an architecture's directory, leave lib64 alone.
        let libraries = match self.list("CMAKE_LIBRARY_ARCHITECTURE").first() {
            Some(architecture) => [format!("lib/{architecture}"), "lib".into()],
            None => ["lib64".into(), "lib".into()],
        };
        let own = |directory: PathBuf| {
            let (entries, name) =
                (fs::read_dir(directory).into_iter().flatten().flatten(), self.name.to_lowercase());
            let own = entries.filter(move |one| {
                one.file_name().to_string_lossy().to_lowercase().starts_with(&name)
            });
            own.flat_map(|one| [one.path(), one.path().join("cmake")])
        };
        let below = match self.kind {
            Kind::Library => libraries,
            Kind::Header => [libraries[0].replacen("lib", "include", 1), "include".into()],
            Kind::Package => {
                let bases =
                    libraries.into_iter().chain(["share".into()]).map(|base| prefix.join(base));
                let below = bases.flat_map(|base| own(base.join("cmake")).chain(own(base)));
                let top = [prefix.to_owned(), prefix.join("cmake")].into_iter();
                return top.chain(own(prefix.to_owned())).chain(below).collect();
            }
            _ => ["bin".into(), "sbin".into()],
        };
        below.iter().map(|name| prefix.join(name)).chain([prefix.to_owned()]).collect()
    }

    /// The prefixes that the user or the project points to, in order, each with its variable.
    pub fn prefixes(&self) -> Vec<(&'a str, &'a str)> {
        let call = self.call();
        let is_used = |name: &&&str| {
            let is_root = name.contains("_ROOT") && !name.contains("CMAKE_");
            let skip = match (is_root, name.starts_with("ENV{")) {
                (true, _) => "NO_PACKAGE_ROOT_PATH",
                (false, true) => "NO_CMAKE_ENVIRONMENT_PATH",
                (false, false) => "NO_CMAKE_PATH",
            };
            (is_root || name.contains("CMAKE_PREFIX_PATH"))
                && !call.has(skip)
                && !call.has("NO_DEFAULT_PATH")
        };
        let mut names: Vec<&str> = self.order.iter().filter(is_used).copied().collect();
        // A find module passes this one on as a mere hint.
        names.sort_by_key(|name| name.ends_with("_ROOT_DIR"));
        let all = |name| self.list(name).into_iter().map(move |prefix| (name, prefix));
        names.into_iter().flat_map(all).collect()
    }

    fn places(&self) -> Vec<PathBuf> {
        let (call, prefixes) = (self.call(), self.prefixes());
        let by_default = !call.has("NO_DEFAULT_PATH");
        let given = |part, variable| {
            let listed = call.all(variable).flat_map(of_environment);
            let expand = |place: PathBuf| match self.kind {
                Kind::Package => self.under(&place),
                _ => vec![place],
            };
            call.all(part).map(PathBuf::from).chain(listed).flat_map(expand)
        };
        let own = match self.kind {
            Kind::Library => "CMAKE_LIBRARY_PATH",
            Kind::Header => "CMAKE_INCLUDE_PATH",
            Kind::Program => "CMAKE_PROGRAM_PATH",
            _ => "",
        };
        let plain =
            |name: &str| self.list(name).into_iter().filter(|_| by_default).map(PathBuf::from);
        let under = |some: &[(&str, &str)]| {
            Vec::from_iter(some.iter().flat_map(|(_, prefix)| self.under(Path::new(prefix))))
        };
        let is_later = |name: &str| name == "ENV{CMAKE_PREFIX_PATH}" || name.ends_with("_ROOT_DIR");
        let (later, first): (Vec<_>, Vec<_>) =
            prefixes.iter().partition(|(name, _)| is_later(name));
        let mut places = under(&first);
        places.extend(plain(own).chain(under(&later)).chain(plain(&format!("ENV{{{own}}}"))));
        places.extend(given(Part::Hint, Part::HintVariable));
        for place in of_environment("PATH").into_iter().filter(|_| by_default) {
            match (self.kind, place.parent()) {
                (Kind::Program, _) => places.push(place),
                (Kind::Package, Some(prefix)) => places.extend(self.under(prefix)),
                _ => {}
            }
        }
        let system =
            SYSTEM_PREFIXES.iter().filter(|_| by_default && !call.has("NO_CMAKE_SYSTEM_PATH"));
        places.extend(system.flat_map(|prefix| self.under(Path::new(prefix))));
        places.extend(given(Part::Path, Part::PathVariable).chain(self.last_resort.clone()));
        let ignored = self.list("CMAKE_IGNORE_PATH");
        let with_suffixes = |place: PathBuf| {
            Vec::from_iter(
                call.all(Part::Suffix).map(|suffix| place.join(suffix)).chain([place.clone()]),
            )
        };
        let places = places.into_iter().filter(|place| place.is_absolute()).flat_map(with_suffixes);
        places.filter(|place| !ignored.iter().any(|other| place == Path::new(other))).collect()
    }

    /// Each directory that has the file, with the file's name, in the order of the search.
    pub fn candidates(&self) -> Vec<(PathBuf, String)> {
        let (places, mut files) = (self.places(), self.files());
        if self.call().has("NAMES_PER_DIR") || self.kind == Kind::Package {
            files = vec![files.concat()];
        }
        let is_there = |file: PathBuf| match self.kind {
            Kind::Program => crate::cmake::on_path(&file).is_some(),
            _ => file.exists(),
        };
        let pairs = files.iter().flat_map(|names| places.iter().map(move |place| (place, names)));
        let found = |(place, names): (&PathBuf, &Vec<String>)| {
            let name = names.iter().find(|name| is_there(place.join(name)))?;
            Some((crate::files::absolute(place), name.clone()))
        };
        pairs.filter_map(found).collect()
    }

    /// Whether it is steered by nothing that is not followed here.
    pub fn is_plain(&self) -> bool {
        let is_followed = |name: &str| {
            !(name.starts_with("CMAKE_FIND_")
                || name.starts_with("PROPERTY{")
                || name == "CMAKE_SYSROOT")
                || name == "CMAKE_FIND_LIBRARY_SUFFIXES"
                || name == "CMAKE_FIND_FRAMEWORK"
        };
        self.settings.keys().all(|name| is_followed(name) || self.list(name).is_empty())
    }

    /// Whether it can turn down a file that is there.
    pub fn can_reject_a_file(&self) -> bool {
        self.call().has("VALIDATOR") || self.call().first(Part::Version).is_some()
    }
}
