//! Where a package's own files may be, so that their footprint can be read.
//!
//! This follows the usual layouts of `find_package()`. It is no verdict on whether CMake finds
//! them.

use std::fs;
use std::rc::Rc;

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

/// The names in each directory that has been looked at, in order.
#[derive(Default)]
pub struct Listings(FxHashMap<String, Rc<[String]>>);

impl Listings {
    fn of(&mut self, directory: &str) -> Rc<[String]> {
        let list = || {
            let entries = fs::read_dir(directory).into_iter().flatten().flatten();
            let mut names =
                Vec::from_iter(entries.map(|it| it.file_name().to_string_lossy().into_owned()));
            names.sort_unstable();
            names.into()
        };
        self.0.entry(directory.to_owned()).or_insert_with(list).clone()
    }

    /// The CMake files beside each config file of the package, as CMake may take any. `hints` are
    /// further prefixes.
    pub fn files_of(
        &mut self,
        s: &mut State,
        package: &str,
        hints: &[&str],
    ) -> Option<Vec<String>> {
        let names = [
            format!("{package}Config.cmake"),
            format!("{}-config.cmake", package.to_ascii_lowercase()),
        ];
        let mut all = IndexSet::new();
        for prefix in prefixes(s, package, hints) {
            for layout in LAYOUTS {
                for directory in self.expand(&prefix, layout, package) {
                    let listing = self.of(&directory);
                    if names.iter().any(|name| listing.binary_search(name).is_ok()) {
                        let files = listing.iter().filter(|name| name.ends_with(".cmake"));
                        let files = files.filter(|name| !GENERATED.contains(&name.as_str()));
                        all.extend(files.map(|name| format!("{directory}/{name}")));
                    }
                }
            }
        }
        (1..=size::UNREAD_FILES).contains(&all.len()).then(|| all.into_iter().collect())
    }

    fn expand(&mut self, prefix: &str, layout: &str, package: &str) -> Vec<String> {
        let mut directories = vec![prefix.to_owned()];
        for step in layout.split('/').filter(|step| !step.is_empty()) {
            let fits = |name: &&String| match step {
                "@" => name.get(..package.len()).is_some_and(|it| it.eq_ignore_ascii_case(package)),
                "%" => name.contains("-linux-"),
                _ => *name == step,
            };
            for directory in std::mem::take(&mut directories) {
                let names = self.of(&directory);
                directories.extend(names.iter().filter(fits).map(|it| format!("{directory}/{it}")));
            }
        }
        directories
    }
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
