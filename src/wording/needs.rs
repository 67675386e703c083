//! What the project needs of the machine, what is missing, and how to get it, in words.

use indexmap::IndexSet;

use crate::model::probe::{Answer, Kind};
use crate::model::{Hint, Need, NeedId, Search, Truth, Value};
use crate::resolver::{Resolution, Standing};

const INSTALL: &str = "sudo apt install";

/// As in the JSON.
pub fn kind_name(need: &Need) -> &'static str {
    let checks = |what| {
        need.searches.iter().flat_map(|one| &one.question).any(|one| one.command.contains(what))
    };
    match need.kind {
        Kind::Check if checks("include_file") => "header",
        Kind::Check if checks("library_exists") => "library",
        Kind::Package | Kind::PkgConfig => "package",
        Kind::Library => "library",
        Kind::Header => "header",
        Kind::Program => "program",
        Kind::Language => "language",
        Kind::Check => "check",
    }
}

fn searches(resolution: &Resolution, need: NeedId) -> impl Iterator<Item = &Search> {
    resolution.searches_of(resolution.model().need(need))
}

fn answers(resolution: &Resolution, need: NeedId, found: bool) -> impl Iterator<Item = &Answer> {
    searches(resolution, need)
        .filter_map(Search::answer)
        .filter(move |answer| answer.found == found)
}

/// The failed search that best stands for the need. A header's package has all that a build needs.
fn telling_search(resolution: &Resolution, need: NeedId) -> Option<&Search> {
    let failed = searches(resolution, need).filter(|search| {
        search.answer().is_some_and(|answer| !answer.found && answer.sought.is_some())
    });
    failed.min_by_key(|search| {
        let kind = search.question.as_ref().and_then(|question| question.kind());
        (!matches!(search.hint, Some(Hint::Package(_))), kind != Some(Kind::Header))
    })
}

/// A need as it is shown.
pub struct Facts<'a> {
    pub version: Option<&'a Value>,
    pub path: Option<&'a Value>,
    pub sought: Option<&'a Value>,
    /// A command that installs it, or that finds out which package has it.
    pub install: Option<String>,
    /// Why it is not known.
    pub doubt: Option<&'a str>,
}

impl<'a> Facts<'a> {
    pub fn of(resolution: &'a Resolution, need: NeedId) -> Self {
        let found = resolution.truth(resolution.model().need(need).found);
        let telling = telling_search(resolution, need).filter(|_| found == Truth::False);
        let alike = || answers(resolution, need, found == Truth::True);
        let mut refusals =
            searches(resolution, need).filter_map(|one| one.reply.as_ref()?.as_ref().err());
        let has_answer =
            searches(resolution, need).any(|one| one.question.is_some() && one.reply.is_some());
        Self {
            version: resolution
                .model()
                .need(need)
                .version
                .as_ref()
                .filter(|_| found != Truth::Unknown)
                .or_else(|| alike().find_map(|answer| answer.version.as_ref())),
            path: alike().filter_map(|answer| answer.path.as_ref()).last(),
            sought: telling.and_then(|search| search.answer()?.sought.as_ref()),
            install: telling.and_then(|search| search.hint.as_ref()).map(|hint| match hint {
                Hint::Package(package) => format!("{INSTALL} {package}"),
                Hint::LookUp(command) => command.to_string(),
            }),
            doubt: refusals
                .next()
                .map(|why| &**why)
                .or(has_answer.then_some("it hangs on what only a configure can tell"))
                .filter(|_| found == Truth::Unknown),
        }
    }

    /// The weightiest thing to say of it, in a few words.
    pub fn gist(&self, found: Truth) -> String {
        let joined = |parts: [Option<&Value>; 2]| {
            parts.iter().flatten().map(|part| &***part).collect::<Vec<_>>().join("  ")
        };
        match (found, self.version, self.sought) {
            (Truth::True, ..) => joined([self.version, self.path]),
            (Truth::Unknown, ..) => self.doubt.unwrap_or_default().to_owned(),
            (Truth::False, Some(version), _) => {
                format!("version {version} is there, and does not suit")
            }
            (Truth::False, None, Some(file)) => format!("no {file}"),
            (Truth::False, None, None) => String::new(),
        }
    }
}

pub fn state(found: Truth) -> &'static str {
    match found {
        Truth::True => "found",
        Truth::Unknown => "not known",
        Truth::False => "missing",
    }
}

/// `ZLIB is missing: no zlib.h`.
pub fn absence(resolution: &Resolution, id: NeedId) -> String {
    let need = resolution.model().need(id);
    let opening = match need.kind {
        Kind::Check if kind_name(need) == "check" => format!("the check {} fails", need.name),
        _ => format!("{} is missing", need.name),
    };
    match Facts::of(resolution, id).gist(Truth::False) {
        gist if gist.is_empty() || resolution.truth(need.found) != Truth::False => opening,
        gist => format!("{opening}: {gist}"),
    }
}

/// One command for all that have a known package, then one look-up for each of the others.
pub fn advice(resolution: &Resolution, missing: &[NeedId]) -> Vec<String> {
    let hints = missing.iter().filter_map(|&need| telling_search(resolution, need)?.hint.as_ref());
    let (mut packages, mut look_ups) = (IndexSet::new(), IndexSet::new());
    for hint in hints {
        match hint {
            Hint::Package(package) => packages.insert(&**package),
            Hint::LookUp(command) => look_ups.insert(format!("to find its package: {command}")),
        };
    }
    let packages = Vec::from_iter(packages).join(" ");
    let install = (!packages.is_empty()).then(|| format!("to install: {INSTALL} {packages}"));
    install.into_iter().chain(look_ups).collect()
}

/// The install line for all that is required and missing, then that for all that is missing.
pub fn install_lines(resolution: &Resolution, needs: &[Standing]) -> Vec<String> {
    let line = |only_required: bool| {
        let missing = needs
            .iter()
            .filter(|one| one.found == Truth::False && (one.required || !only_required));
        let missing: Vec<NeedId> = missing.map(|one| one.need).collect();
        advice(resolution, &missing).first()?.strip_prefix("to install: ").map(str::to_owned)
    };
    let (required, all) = (line(true), line(false));
    let all = all.filter(|all| Some(all) != required.as_ref());
    let required = required.map(|line| format!("for all that is required: {line}"));
    required.into_iter().chain(all.map(|line| format!("for all that is missing: {line}"))).collect()
}

/// The variables through which a user can point CMake to something that it did not find.
pub fn pointers(resolution: &Resolution, id: NeedId) -> Vec<String> {
    let need = resolution.model().need(id);
    let (name, prefixes) = (&need.name, "CMAKE_PREFIX_PATH".to_owned());
    let (directory, mut failed) = (format!("{name}_DIR"), answers(resolution, id, false));
    let mut questions = searches(resolution, id).filter_map(|search| search.question.as_ref());
    match need.kind {
        Kind::Package if failed.any(|answer| answer.value(&directory).is_some()) => {
            vec![directory, format!("{name}_ROOT"), prefixes]
        }
        Kind::Package => vec![format!("{name}_ROOT"), prefixes],
        Kind::PkgConfig => vec![prefixes],
        Kind::Library | Kind::Header | Kind::Program => questions
            .next()
            .map(|one| one.subject().to_owned())
            .into_iter()
            .chain([prefixes])
            .collect(),
        Kind::Language => {
            questions.map(|one| format!("CMAKE_{}_COMPILER", one.subject())).take(1).collect()
        }
        Kind::Check => Vec::new(),
    }
}
