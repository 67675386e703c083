//! How to get what is missing, and what else is worth knowing about the needs.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use super::needs::{answers, hints, pointers};
use super::{NAMED, listed};
use crate::model::probe::{Answer, Kind};
use crate::model::{Fetcher, Hint, Need, NeedId, Remark, Source, Truth, Value};
use crate::resolver::{NeedStatus, Resolution};

const CHECK_OUT: &str = "git submodule update --init --recursive";

/// The shell commands that get some missing needs.
#[derive(Default)]
pub struct Steps {
    checks_out: bool,
    installer: &'static str,
    packages: IndexSet<Value>,
    /// Commands that name the package, where it is not known.
    look_ups: IndexSet<Value>,
}

impl Steps {
    pub fn of(resolution: &Resolution, missing: &[NeedId]) -> Self {
        let checks_out =
            missing.iter().any(|&id| resolution.model().need(id).kind == Kind::Submodule);
        let mut steps = Self { checks_out, ..Self::default() };
        for hint in missing.iter().flat_map(|&id| hints(resolution, id)) {
            match hint {
                Hint::Package { installer, name } => {
                    steps.installer = installer;
                    steps.packages.insert(name.clone())
                }
                Hint::LookUp(command) => steps.look_ups.insert(command.clone()),
            };
        }
        steps
    }

    /// For all among the needs that are missing, or only for those that are required too.
    pub fn for_needs(resolution: &Resolution, needs: &[NeedStatus], only_required: bool) -> Self {
        let missing = needs
            .iter()
            .filter(|one| one.found == Truth::False && (one.required || !only_required));
        Self::of(resolution, &missing.flat_map(|one| one.alike.clone()).collect::<Vec<_>>())
    }

    /// All that the configure fails without.
    pub fn required(resolution: &Resolution) -> Self {
        Self::for_needs(resolution, &resolution.needs(), true)
    }

    pub fn lines(&self) -> Vec<String> {
        self.lines_within(usize::MAX)
    }

    /// Each is a whole command, so that a line of a narrow screen can be copied by itself.
    pub fn lines_within(&self, width: usize) -> Vec<String> {
        let mut installs: Vec<String> = Vec::new();
        for package in &self.packages {
            match installs.last_mut().filter(|line| line.len() + package.len() < width) {
                Some(line) => *line += &format!(" {package}"),
                None => installs.push(format!("{} {package}", self.installer)),
            }
        }
        self.checks_out.then(|| CHECK_OUT.to_owned()).into_iter().chain(installs).collect()
    }

    pub(super) fn first(&self) -> Option<String> {
        self.lines().into_iter().next().or(self.look_ups.first().map(Value::to_string))
    }

    pub fn look_ups(&self) -> impl Iterator<Item = String> {
        self.look_ups.iter().map(|command| format!("to find its package: {command}"))
    }

    /// The lines and the look-ups, each with what it is for.
    pub fn labelled(&self) -> Vec<String> {
        self.lines()
            .iter()
            .map(|line| format!("to install: {line}"))
            .chain(self.look_ups())
            .collect()
    }
}

/// The lines for all that is required and missing, then those for all that is missing.
pub fn install_lines(resolution: &Resolution, needs: &[NeedStatus]) -> Vec<String> {
    let [required, all] =
        [true, false].map(|only| Steps::for_needs(resolution, needs, only).lines());
    let all = all.iter().filter(|line| !required.contains(line));
    let all = all.map(|line| format!("for all that is missing: {line}"));
    required.iter().map(|line| format!("for all that is required: {line}")).chain(all).collect()
}

pub(super) fn origin(source: &Source) -> String {
    let time = if source.by == Fetcher::ExternalProject { "the build" } else { "the configure" };
    let from = source.url.as_ref().map(|url| format!(" from {url}")).unwrap_or_default();
    format!("{time} fetches it{from}")
}

/// The ways to do without a download.
pub fn instead_of_download(resolution: &Resolution, status: &NeedStatus) -> Option<String> {
    let (model, options) = (resolution.model(), resolution.wanting(status));
    let names: Vec<&str> = options.iter().map(|&id| model.name(id)).collect();
    let avoid = (!names.is_empty()).then(|| format!("{} to avoid it", listed(&names, NAMED)));
    let local =
        pointers(resolution, status.need).pop().map(|name| format!("{name} for a local copy"));
    let installed = match model.need(status.need).source.as_ref()?.by {
        Fetcher::FetchContent => Some("FETCHCONTENT_TRY_FIND_PACKAGE_MODE=ALWAYS"),
        Fetcher::Cpm => Some("CPM_USE_LOCAL_PACKAGES=ON"),
        _ => None,
    };
    let installed = installed.map(|setting| format!("{setting} for an installed one"));
    let ways: Vec<String> = avoid.into_iter().chain(local).chain(installed).collect();
    (!ways.is_empty()).then(|| format!("set {}", ways.join(", or ")))
}

/// What may be why something is missing, or why another copy is used than the user meant.
pub fn notes(resolution: &Resolution, needs: &[NeedStatus]) -> Vec<String> {
    let model = resolution.model();
    let lacks = |one: &NeedStatus| {
        one.required && one.found == Truth::False && model.need(one.need).source.is_none()
    };
    let lacks_packages = needs.iter().any(lacks);
    let remark = |remark: &Remark| {
        match remark {
        Remark::Vcpkg(file) => lacks_packages.then(|| {
            format!("{file} lists packages for vcpkg: --toolchain $VCPKG_ROOT/scripts/buildsystems/vcpkg.cmake has them installed")
        }),
        Remark::Conan(file) => lacks_packages.then(|| {
            format!("{file} lists packages for Conan: `conan install . --build=missing` installs them, and writes a toolchain file and a preset")
        }),
        Remark::EmptyListfile(file) => (!resolution.conflicts().is_empty()).then(|| {
            format!("{file} is empty, as a failed download leaves a file; delete it to have it made again")
        }),
        Remark::UnsetForPreset(name) => {
            Some(format!("the path of the preset's toolchain file needs {name}, which is not set in the environment"))
        }
    }
    };
    let mut notes: IndexSet<String> = model.remarks.iter().filter_map(remark).collect();
    let prefixes = model.find("CMAKE_PREFIX_PATH").and_then(|id| resolution.requested(id));
    if let Some(list) = prefixes.filter(|list| list.contains(":/") && list.starts_with('/')) {
        notes.insert(format!(
            "CMAKE_PREFIX_PATH takes a semicolon between its items, and no colon: {}",
            list.replace(':', ";")
        ));
    }
    for one in needs
        .iter()
        .filter(|one| one.found == Truth::True && model.need(one.need).kind == Kind::Package)
    {
        let need = model.need(one.need);
        let found: Vec<_> =
            answers(resolution, one.need, true).flat_map(|answer| results(need, answer)).collect();
        notes.extend(misspelled(resolution, need));
        notes.extend(passed_over(resolution, need, &found).or_else(|| two_prefixes(need, &found)));
    }
    notes.into_iter().collect()
}

/// The paths that a package's search has stored in its own entries.
fn results<'a>(need: &'a Need, answer: &'a Answer) -> impl Iterator<Item = (&'a Value, &'a Path)> {
    let own = answer.entries.iter().filter(|(name, (kind, value))| {
        kind.is_path()
            && Path::new(&**value).is_absolute()
            && name.to_uppercase().starts_with(&need.name.to_uppercase())
    });
    own.map(|(name, (_, value))| (name, Path::new(&**value)))
}

/// The user's hints whose names start so, with the rest of each name.
fn given<'a>(
    resolution: &'a Resolution,
    start: &'a str,
) -> impl Iterator<Item = (&'a str, &'a str, Value)> {
    resolution.model().options().filter_map(move |(id, option)| {
        let (own, rest) = option.name.split_at_checked(start.len())?;
        let is_hint = ["_ROOT", "_ROOT_DIR", "_DIR", "_EXECUTABLE"].contains(&rest)
            && option.declared_at.is_none();
        (is_hint && own.eq_ignore_ascii_case(start)).then_some(())?;
        Some((&*option.name, rest, resolution.requested(id).filter(|value| Value::is_true(value))?))
    })
}

/// `PYTHON_EXECUTABLE` for `find_package(Python3)`.
fn misspelled(resolution: &Resolution, need: &Need) -> Option<String> {
    let stem = need.name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_read = |name: &str| {
        let searches = resolution.model().needs().flat_map(|(_, need)| &need.searches);
        searches
            .filter_map(|one| one.question.as_ref())
            .any(|one| one.settings.contains_key(&name.into()))
    };
    let (name, rest, _) =
        given(resolution, stem).find(|(name, ..)| stem != &*need.name && !is_read(name))?;
    Some(format!("the search for {0} does not read {name}; it reads {0}{rest}", need.name))
}

fn passed_over(resolution: &Resolution, need: &Need, found: &[(&Value, &Path)]) -> Option<String> {
    let roots = given(resolution, &need.name)
        .filter(|(_, rest, root)| *rest != "_EXECUTABLE" && Path::new(&**root).is_absolute());
    roots.into_iter().find_map(|(name, rest, root)| {
        let counts = |entry: &str| rest != "_DIR" || entry == name;
        let (entry, path) =
            found.iter().find(|(entry, path)| counts(entry) && !path.starts_with(&*root))?;
        Some(format!("your {name} was passed over for {entry}, which is {}", path.display()))
    })
}

fn two_prefixes(need: &Need, found: &[(&Value, &Path)]) -> Option<String> {
    let prefix = |names: &[&str]| {
        found.iter().find_map(|(_, path)| {
            let own =
                path.ancestors().find(|place| names.iter().any(|name| place.ends_with(name)))?;
            // /lib is /usr/lib on most systems.
            own.parent().map(|prefix| {
                if prefix == Path::new("/") { "/usr".into() } else { PathBuf::from(prefix) }
            })
        })
    };
    let (headers, libraries) = (prefix(&["include"])?, prefix(&["lib", "lib64"])?);
    let [from, to] = [&headers, &libraries].map(|place| place.display());
    (headers != libraries)
        .then(|| format!("{} has its headers from {from} and its libraries from {to}", need.name))
}
