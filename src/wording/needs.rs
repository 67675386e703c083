//! What the project needs of the machine, what is missing, and how to get it, in words.

use indexmap::IndexSet;

use super::advice::Steps;
use super::{NAMED, listed};
use crate::model::probe::{Answer, Kind, Question};
use crate::model::search::Part;
use crate::model::{Fetcher, Hint, Need, NeedId, Search, Source, Truth, Value};
use crate::resolver::Resolution;

/// As in the JSON.
pub fn kind_name(need: &Need) -> &'static str {
    let checks = |what| {
        need.searches.iter().flat_map(|one| &one.question).any(|one| one.command.contains(what))
    };
    match need.kind {
        Kind::Check if checks("include_file") => "header",
        Kind::Check if checks("library_exists") => "library",
        Kind::Package | Kind::PkgConfig | Kind::Part => "package",
        Kind::Submodule => "submodule",
        Kind::Download => "download",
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

pub(super) fn answers(
    resolution: &Resolution,
    need: NeedId,
    found: bool,
) -> impl Iterator<Item = &Answer> {
    searches(resolution, need)
        .filter_map(Search::answer)
        .filter(move |answer| answer.found == found)
}

/// The failed search that best stands for the need. A header's package has all that a build needs.
fn main_failed_search(resolution: &Resolution, need: NeedId) -> Option<&Search> {
    let failed = searches(resolution, need).filter(|search| {
        search.answer().is_some_and(|answer| !answer.found && answer.sought.is_some())
    });
    failed.min_by_key(|search| {
        search.question.as_ref().and_then(|one| one.kind()) != Some(Kind::Header)
    })
}

/// How to get a missing need. Packages where any is known, and else one look-up.
pub(super) fn hints(resolution: &Resolution, id: NeedId) -> Vec<&Hint> {
    let need = resolution.model().need(id);
    let is_made =
        |(at, _): &&(usize, Hint)| resolution.truth(need.searches[*at].when) != Truth::False;
    let made =
        need.hints.iter().filter(is_made).filter(|_| resolution.truth(need.found) == Truth::False);
    let is_header = |at: usize| {
        need.searches[at].question.as_ref().and_then(|one| one.kind()) == Some(Kind::Header)
    };
    let (packages, look_ups): (Vec<_>, Vec<_>) =
        made.partition(|(_, hint)| matches!(hint, Hint::Package { .. }));
    let look_up =
        look_ups.into_iter().min_by_key(|(at, _)| !is_header(*at)).filter(|_| packages.is_empty());
    packages.into_iter().chain(look_up).map(|(_, hint)| hint).collect()
}

/// The version that a search asks for.
fn wanted(question: &Question) -> Option<String> {
    let call = question.call();
    match question.kind()? {
        Kind::Package => call.first(Part::Version).map(|version| match call.has("EXACT") {
            true => format!("exactly {version}"),
            false => version.to_owned(),
        }),
        Kind::PkgConfig => call.all(Part::Name).find_map(|word| {
            Some(word[word.find(['<', '>', '='])?..].trim_start_matches(">=").trim().to_owned())
        }),
        _ => None,
    }
}

/// A need as it is shown.
pub struct Facts<'a> {
    pub version: Option<&'a Value>,
    pub path: Option<&'a Value>,
    pub sought: Option<&'a Value>,
    pub wanted: Option<String>,
    /// Those that are missing.
    pub components: Vec<&'a Value>,
    pub files: Vec<&'a Value>,
    /// A command that installs it, or that finds out which package has it.
    pub install: Option<String>,
    pub source: Option<&'a Source>,
    /// Why it is not known.
    pub why_unknown: Option<&'a str>,
}

impl<'a> Facts<'a> {
    pub fn of(resolution: &'a Resolution, need: NeedId) -> Self {
        let found = resolution.truth(resolution.model().need(need).found);
        let failed_search = main_failed_search(resolution, need).filter(|_| found == Truth::False);
        let alike = || answers(resolution, need, found == Truth::True);
        let mut refusals =
            searches(resolution, need).filter_map(|one| one.reply.as_ref()?.as_ref().err());
        let has_answer =
            searches(resolution, need).any(|one| one.question.is_some() && one.reply.is_some());
        let all = |list: fn(&Answer) -> &Vec<Value>| {
            let failed = answers(resolution, need, false).filter(|_| found == Truth::False);
            Vec::from_iter(failed.flat_map(list).collect::<IndexSet<_>>())
        };
        let source = resolution.model().need(need).source.as_ref();
        Self {
            source,
            version: resolution
                .model()
                .need(need)
                .version
                .as_ref()
                .filter(|_| found != Truth::Unknown)
                .or_else(|| alike().find_map(|answer| answer.version.as_ref())),
            path: alike()
                .filter_map(|answer| answer.path.as_ref())
                .last()
                .or(source.and_then(|it| it.url.as_ref())),
            sought: failed_search.and_then(|search| search.answer()?.sought.as_ref()),
            wanted: searches(resolution, need).find_map(|one| wanted(one.question.as_ref()?)),
            components: all(|answer| &answer.components),
            files: all(|answer| &answer.files),
            install: Steps::of(resolution, &[need]).first(),
            why_unknown: refusals
                .next()
                .map(|why| &**why)
                .or(has_answer.then_some("it hangs on what only a configure can tell"))
                .filter(|_| found == Truth::Unknown),
        }
    }

    /// The most important thing to say of it, in a few words.
    pub fn gist(&self, found: Truth) -> String {
        let joined = |parts: [Option<&Value>; 2]| {
            parts.iter().flatten().map(|part| &***part).collect::<Vec<_>>().join("  ")
        };
        let names = |all: &[&Value]| listed(&Vec::from_iter(all.iter().map(|one| &***one)), NAMED);
        let there =
            self.version.map_or("it is there".to_owned(), |it| format!("version {it} is there"));
        match (found, self.source, &self.wanted) {
            (_, Some(Source { by: Fetcher::Git, .. }), _) => {
                "a submodule that is not checked out".into()
            }
            (_, Some(source), _) => super::advice::origin(source),
            (Truth::True, ..) => joined([self.version, self.path]),
            (Truth::Unknown, ..) => self.why_unknown.unwrap_or_default().to_owned(),
            _ if !self.components.is_empty() => {
                format!("{there}, without {}", names(&self.components))
            }
            (.., Some(wanted)) if self.version.is_some() => {
                format!("{there}, and {wanted} is wanted")
            }
            _ if !self.files.is_empty() => format!("no {}", names(&self.files)),
            _ if self.version.is_some() => format!("{there}, and does not suit"),
            _ => String::new(),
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
        Kind::Download => match need.source.as_ref().map(|source| source.by) {
            Some(Fetcher::FetchContent) => {
                vec![format!("FETCHCONTENT_SOURCE_DIR_{}", name.to_uppercase())]
            }
            Some(Fetcher::Cpm) => vec![format!("CPM_{name}_SOURCE")],
            _ => Vec::new(),
        },
        Kind::Part => vec![prefixes],
        Kind::Check | Kind::Submodule => Vec::new(),
    }
}

/// The variable that makes the search for a need that is found take another copy.
pub fn chooser(resolution: &Resolution, id: NeedId) -> Option<String> {
    let need = resolution.model().need(id);
    let mut made =
        searches(resolution, id).filter_map(|one| Some((one.question.as_ref()?, one.answer()?)));
    let Some((question, answer)) = made.find(|(_, answer)| answer.found) else {
        // The cache has spared the search, and its entry has the path.
        let path = Facts::of(resolution, id).path?;
        let mut options = resolution.model().options().filter(|(_, option)| option.kind.is_path());
        return options
            .find(|&(id, _)| resolution.value(id) == *path)
            .map(|(_, it)| it.name.to_string());
    };
    let name = question.subject();
    let has = |variable: &String| answer.value(variable).is_some_and(|value| Value::is_true(value));
    let own = [
        format!("{name}_DIR"),
        format!("{name}_EXECUTABLE"),
        format!("{}_EXECUTABLE", name.to_uppercase()),
    ];
    Some(match question.kind()? {
        Kind::Package => own.into_iter().find(has).unwrap_or_else(|| {
            let honours_roots = question.policies.iter().any(|policy| &**policy == "CMP0074");
            if honours_roots { format!("{}_ROOT", need.name) } else { "CMAKE_PREFIX_PATH".into() }
        }),
        Kind::PkgConfig => "CMAKE_PREFIX_PATH".into(),
        Kind::Language => format!("CMAKE_{name}_COMPILER"),
        Kind::Library | Kind::Header | Kind::Program => name.into(),
        _ => return None,
    })
}
