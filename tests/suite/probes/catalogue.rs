//! assets/packages.txt against Debian's own lists. `.ci/run` installs apt-file and its index.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use crate::support::{Run, Sandbox};

const CATALOGUE: &str = include_str!("../../../assets/packages.txt");

/// What each package depends on.
fn dependencies(available: &str) -> BTreeMap<&str, Vec<&str>> {
    let package = |paragraph| {
        let field = |name| str::lines(paragraph).find_map(|line| line.strip_prefix(name));
        let needed = ["Depends: ", "Pre-Depends: "]
            .into_iter()
            .filter_map(field)
            .flat_map(|list| list.split([',', '|']));
        Some((
            field("Package: ")?,
            needed.filter_map(|one| one.trim().split([' ', ':']).next()).collect(),
        ))
    };
    available.split("\n\n").filter_map(package).collect()
}

#[test]
#[ignore = "needs apt-file and its index: ./dev test"]
fn each_debian_package_exists_and_leads_to_its_files() {
    let lines = CATALOGUE.lines().filter(|line| !line.starts_with('#') && !line.is_empty());
    let entries: Vec<(Vec<&str>, Vec<&str>)> = (lines
        .map(|line| line.split('|').collect::<Vec<_>>()))
    .map(|fields| (fields[0].trim().split(',').collect(), fields[2].split_whitespace().collect()))
    .collect();
    assert!(entries.len() > 200 && entries.iter().all(|(_, files)| !files.is_empty()));

    let sandbox = Sandbox::empty();
    let files = entries.iter().flat_map(|(_, files)| files);
    let pattern = |file: &&str| {
        if file.ends_with('/') { format!("include/{file}\n") } else { format!("/{file}\n") }
    };
    sandbox
        .write("patterns", files.map(pattern).collect::<String>() + "include/x86_64-linux-gnu/\n");
    let listing = Run::of(
        Command::new("apt-file").args(["search", "--from-file"]).arg(sandbox.path("patterns")),
    );
    let mut paths: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (package, path) in listing.stdout.lines().filter_map(|line| line.split_once(": ")) {
        paths.entry(package).or_default().push(path);
    }
    let available = Run::of(Command::new("apt-cache").arg("dumpavail"));
    let dependencies = dependencies(&available.stdout);

    let mut faults = Vec::new();
    for (packages, files) in entries {
        faults.extend(
            packages
                .iter()
                .filter(|name| !dependencies.contains_key(*name))
                .map(|name| format!("no {name}")),
        );
        let (mut installed, mut pending) = (BTreeSet::new(), packages.clone());
        while let Some(name) = pending.pop() {
            pending.extend(
                dependencies.get(name).filter(|_| installed.insert(name)).into_iter().flatten(),
            );
        }
        for file in files {
            let end = format!("/{file}");
            let mut own = installed.iter().filter_map(|name| paths.get(name)).flatten();
            let is_there =
                own.any(|path| path.ends_with(&end) || file.ends_with('/') && path.contains(&end));
            faults.extend((!is_there).then(|| format!("{packages:?} lack {file}")));
        }
    }
    assert_eq!(faults, [""; 0]);
}
