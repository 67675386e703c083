//! What to install for a need: from assets/packages.txt, or else by the name of a missing file.

use std::sync::LazyLock;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::model::probe::{Answer, Kind};
use crate::model::search::Part;
use crate::model::{Hint, Need, Search, Value};

/// A system's package manager.
#[derive(Debug)]
pub struct Manager {
    pub program: &'static str,
    /// The command that packages follow. Empty where cmtui knows no names for them.
    pub installer: &'static str,
    /// What it takes in place of a package for a pkg-config module, a CMake package and a program.
    pub provides: [&'static str; 3],
    /// How to ask it for a file. `{}` is the file's name, `{/}` the end of its path, `{*}` a
    /// pattern for its path, and `{-}` its bare name.
    pub look_up: &'static str,
}

const fn only_looks(program: &'static str, look_up: &'static str) -> Manager {
    Manager { program, installer: "", provides: [""; 3], look_up }
}

const RPM: [&str; 3] = ["'pkgconfig({})'", "'cmake({})'", "/usr/bin/{}"];
pub const APT: &str = "sudo apt install";

/// The first that is installed counts.
pub static MANAGERS: &[Manager] = &[
    Manager {
        program: "apt-get",
        installer: APT,
        provides: [""; 3],
        look_up: "apt-file search {/}",
    },
    Manager {
        program: "dnf",
        installer: "sudo dnf install",
        provides: RPM,
        look_up: "dnf provides {*}",
    },
    Manager {
        program: "yum",
        installer: "sudo yum install",
        provides: RPM,
        look_up: "yum provides {*}",
    },
    Manager {
        program: "zypper",
        installer: "sudo zypper install",
        provides: RPM,
        look_up: "zypper search --file-list {/}",
    },
    only_looks("pacman", "pacman -F {}"),
    only_looks("xbps-install", "xlocate {/}"),
    only_looks("emerge", "e-file {}"),
    Manager {
        program: "apk",
        installer: "sudo apk add",
        provides: ["pc:{}", "", "cmd:{}"],
        look_up: "apk search {-}",
    },
    only_looks("brew", "brew search {-}"),
    only_looks("nix", "nix-locate {/}"),
    only_looks("vcpkg", "vcpkg search {-}"),
];

/// One line of the file.
#[derive(Clone, Copy)]
struct Entry {
    packages: &'static str,
    files: &'static str,
}

/// By file, and by name as [`plain`] has it.
static ENTRIES: LazyLock<FxHashMap<String, Entry>> = LazyLock::new(|| {
    let mut all = FxHashMap::default();
    for line in
        include_str!("../../../assets/packages.txt").lines().filter(|line| !line.starts_with('#'))
    {
        let [packages, names, files] = line.split('|').map(str::trim).collect::<Vec<_>>()[..]
        else {
            continue;
        };
        let keys = names.split_whitespace().map(plain).chain(files.split(' ').map(str::to_owned));
        all.extend(keys.map(|key| (key, Entry { packages, files })));
    }
    all
});

/// `Qt5::Svg` and `Qt5Svg` are the same, as are `Boost::thread` and `boost_thread`.
fn plain(name: &str) -> String {
    name.to_lowercase().replace([':', '_', '-'], "")
}

fn named(name: &str) -> Option<Entry> {
    ENTRIES.get(&plain(name)).copied()
}

fn with_file(file: &str) -> Option<Entry> {
    let directory = file.split_once('/').map(|(directory, _)| format!("{directory}/"));
    let exact = ENTRIES.get(file).or_else(|| ENTRIES.get(&directory?)).copied();
    exact.or_else(|| named(file.strip_suffix("Config.cmake")?))
}

pub fn has_file(file: &str) -> bool {
    with_file(file).is_some()
}

impl Manager {
    fn hints_for(&self, entry: Entry) -> Vec<Hint> {
        match self.installer {
            APT => entry
                .packages
                .split(',')
                .map(|name| Hint::Package { installer: APT, name: name.into() })
                .collect(),
            _ => entry.files.split(' ').find_map(|file| self.by_file(file)).into_iter().collect(),
        }
    }

    fn by_file(&self, file: &str) -> Option<Hint> {
        let names = [
            file.strip_suffix(".pc"),
            file.strip_suffix("Config.cmake"),
            file.strip_prefix("bin/"),
        ];
        let (name, form) =
            names.into_iter().zip(self.provides).find_map(|(name, form)| Some((name?, form)))?;
        let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || "+-._".contains(c));
        (is_word && !form.is_empty()).then(|| Hint::Package {
            installer: self.installer,
            name: form.replace("{}", name).into(),
        })
    }

    /// For one failed search of a need. `looked_up` has what the machine said of other files.
    pub fn hints(
        &self,
        need: &Need,
        search: &Search,
        looked_up: &FxHashMap<Value, Option<Hint>>,
    ) -> Vec<Hint> {
        let Some(answer) = search.answer().filter(|answer| !answer.found) else {
            return Vec::new();
        };
        let question = search.question.as_deref();
        let is_package = question.is_none_or(|one| one.kind() == Some(Kind::Package));
        let subject = question
            .filter(|_| is_package)
            .map_or(&*need.name, |one| one.call().first(Part::Name).unwrap_or(one.subject()));
        let component = |name: &str| named(&format!("{subject}::{name}"));
        let Answer { version, components, files, sought, .. } = answer;
        let mut entries: Vec<Entry> =
            components.iter().filter_map(|name| component(name)).collect();
        let whole = named(subject)
            .filter(|_| matches!(need.kind, Kind::Package | Kind::Part | Kind::Language));
        if components.is_empty() && version.is_none() {
            let asked = question
                .filter(|_| is_package)
                .into_iter()
                .flat_map(|one| one.call().all(Part::Component).collect::<Vec<_>>());
            let is_dependency = sought.as_ref().is_some_and(|file| {
                file.strip_suffix("Config.cmake").is_some_and(|name| name != subject)
            });
            entries.extend(
                whole.filter(|_| !is_dependency).into_iter().chain(asked.filter_map(component)),
            );
        }
        let mut hints: IndexSet<Hint> =
            entries.iter().flat_map(|&entry| self.hints_for(entry)).collect();
        // A find module tries many files, and its package's own name tells better than those.
        let files = files.iter().filter(|_| hints.is_empty()).collect::<Vec<_>>();
        for file in files {
            let known = with_file(file).map(|entry| self.hints_for(entry)).unwrap_or_default();
            let own = self.by_file(file).map_or(known, |hint| vec![hint]);
            let other = looked_up.get(file).cloned().flatten().filter(|_| own.is_empty());
            hints.extend(own.into_iter().chain(other));
        }
        hints.into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(program: &str, name: &str) -> Vec<String> {
        let manager = MANAGERS.iter().find(|one| one.program == program).unwrap();
        let line = |hint| match hint {
            Hint::Package { installer, name } => format!("{installer} {name}"),
            Hint::LookUp(command) => command.to_string(),
        };
        manager.hints_for(named(name).unwrap()).into_iter().map(line).collect()
    }

    #[test]
    fn other_systems_install_by_what_a_package_provides() {
        assert_eq!(lines("apt-get", "Qt5Svg"), ["sudo apt install libqt5svg5-dev"]);
        assert_eq!(lines("dnf", "Qt5::Svg"), ["sudo dnf install 'cmake(Qt5Svg)'"]);
        assert_eq!(lines("zypper", "ZLIB"), ["sudo zypper install 'pkgconfig(zlib)'"]);
        assert_eq!(lines("apk", "BISON"), ["sudo apk add cmd:bison"]);
        assert!(MANAGERS[1].by_file("a'; rm b.pc").is_none());
    }
}
