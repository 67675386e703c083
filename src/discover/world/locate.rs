//! Where a package's own files may be, so that their footprint can be read.
//!
//! This follows the usual layouts of `find_package()`. It is no verdict on whether CMake finds
//! them.

use std::fs;
use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::discover::budget::size;
use crate::discover::state::State;
use crate::discover::text::path;

/// Below a prefix. `@` is any directory whose name starts with the package's, in any case.
/// `%` is one that is named after an architecture.
#[rustfmt::skip]
const LAYOUTS: [&str; 14] = [
    "", "cmake", "@", "@/cmake", "lib/cmake/@", "lib64/cmake/@", "share/cmake/@", "lib/%/cmake/@",
    "lib/@", "share/@", "lib/@/cmake", "share/@/cmake", "lib/%/@", "lib/%/@/cmake",
];

/// What CMake writes into each directory of a build tree, which may hold a package too.
const GENERATED: [&str; 2] = ["cmake_install.cmake", "CTestTestfile.cmake"];

/// The names in each directory that has been looked at, in order. Copies share them.
#[derive(Default, Clone)]
pub struct Listings(Arc<Mutex<FxHashMap<String, Arc<[String]>>>>);

impl Listings {
    fn of(&self, directory: &str) -> Arc<[String]> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(names) = known().get(directory) {
            return names.clone();
        }
        let entries = fs::read_dir(directory).into_iter().flatten().flatten();
        let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
        let mut names: Vec<String> = names.collect();
        names.sort_unstable_by(|a, b| folded(a).cmp(folded(b)));
        let names: Arc<[String]> = names.into();
        known().insert(directory.to_owned(), names.clone());
        names
    }

    /// Lists what the search for any package below this prefix will.
    pub fn prepare(&self, prefix: &str) {
        LAYOUTS.iter().for_each(|layout| _ = self.expand(prefix, layout, "/"));
    }

    /// The CMake files beside each config file of the package, as CMake may take any. `hints` are
    /// further prefixes.
    pub fn files_of(&self, s: &mut State, package: &str, hints: &[&str]) -> Option<Vec<String>> {
        let names = [
            format!("{package}Config.cmake"),
            format!("{}-config.cmake", package.to_ascii_lowercase()),
        ];
        let mut all = IndexSet::new();
        for prefix in prefixes(s, package, hints) {
            for layout in LAYOUTS {
                for directory in self.expand(&prefix, layout, package) {
                    let listing = self.of(&directory);
                    if names.iter().any(|name| starting_with(&listing, name).contains(name)) {
                        let files = listing.iter().filter(|name| name.ends_with(".cmake"));
                        let files = files.filter(|name| !GENERATED.contains(&name.as_str()));
                        all.extend(files.map(|name| format!("{directory}/{name}")));
                    }
                }
            }
        }
        (1..=size::UNREAD_FILES).contains(&all.len()).then(|| all.into_iter().collect())
    }

    fn expand(&self, prefix: &str, layout: &str, package: &str) -> Vec<String> {
        let mut directories = vec![prefix.to_owned()];
        for step in layout.split('/').filter(|step| !step.is_empty()) {
            let mut next = Vec::new();
            for directory in &directories {
                let listing = self.of(directory);
                let names = match step {
                    "@" => starting_with(&listing, package),
                    "%" => &listing,
                    _ => starting_with(&listing, step),
                };
                let fits = |name: &&String| match step {
                    "@" => true,
                    "%" => name.contains("-linux-"),
                    _ => *name == step,
                };
                next.extend(names.iter().filter(fits).map(|name| [directory, "/", name].concat()));
            }
            directories = next;
        }
        directories
    }
}

fn folded(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().map(|byte| byte.to_ascii_lowercase())
}

/// The names of a listing that start so, in any case.
fn starting_with<'l>(listing: &'l [String], start: &str) -> &'l [String] {
    let rest = &listing[listing.partition_point(|name| folded(name).lt(folded(start)))..];
    &rest[..rest.partition_point(|name| folded(name).take(start.len()).eq(folded(start)))]
}

fn prefixes(s: &mut State, package: &str, hints: &[&str]) -> IndexSet<String> {
    let upper = format!("{}_ROOT", package.to_ascii_uppercase());
    let names =
        [format!("{package}_DIR"), format!("{package}_ROOT"), upper, "CMAKE_PREFIX_PATH".into()];
    let mut prefixes: Vec<String> = Vec::new();
    for name in names.iter().map(String::as_str) {
        prefixes.extend(s.present_texts(name).iter().map(|text| s.source_path(text)));
        let listed = (s.tree.environment)(name).unwrap_or_default();
        prefixes.extend(std::env::split_paths(&listed).map(|prefix| path::text_of(&prefix)));
    }
    prefixes
        .extend(hints.iter().filter(|hint| path::is_absolute(hint)).map(|&hint| hint.to_owned()));
    let programs = (s.tree.environment)("PATH").unwrap_or_default();
    let beside = std::env::split_paths(&programs).map(|directory| path::text_of(&directory));
    prefixes
        .extend(beside.filter_map(|directory| Some(directory.strip_suffix("/bin")?.to_owned())));
    prefixes.extend(s.present_texts("CMAKE_SYSTEM_PREFIX_PATH"));
    let roots =
        ["CMAKE_FIND_ROOT_PATH", "CMAKE_SYSROOT"].map(|name| s.present_texts(name)).concat();
    let rooted =
        roots.iter().flat_map(|root| prefixes.iter().map(move |prefix| format!("{root}{prefix}")));
    let rooted: Vec<String> = rooted.collect();
    prefixes
        .into_iter()
        .chain(roots)
        .chain(rooted)
        .filter(|prefix| prefix.len() > 1 && !prefix.ends_with("-NOTFOUND"))
        .collect()
}
