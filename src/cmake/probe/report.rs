//! From what a probe wrote and printed to answers.

use std::path::Path;

use super::Refusal;
use super::script::COMMANDS;
use super::watch::End;
use crate::cmake::script::from_hex;
use crate::model::probe::{Answer, Kind, Question};
use crate::model::{Value, ValueType};

const ASKS: &str = "-- cmtui asks: ";
const REFUSES: &str = "-- cmtui refuses: ";
/// How CMake says that a language has no compiler here.
const NO_COMPILER: [&str; 5] = [
    "_COMPILER could be found",
    "is not a full path and was not found in the PATH",
    "is not a full path to an existing compiler tool",
    "Failed to find nvcc",
    "Failed to find ROCm root directory",
];

/// What was printed before the first question, then for each question that was begun.
pub fn sections(log: &str) -> Vec<&str> {
    log.split(ASKS).collect()
}

pub fn has_error(section: &str) -> bool {
    section.contains("CMake Error")
}

pub fn folded(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn lacks_compiler(section: &str) -> bool {
    let text = folded(section);
    NO_COMPILER.iter().any(|words| text.contains(words))
}

/// Why the run got no further than this section.
pub fn failure(section: &str, end: End) -> Refusal {
    const LONGEST: usize = 200;
    if let Some((_, why)) = section.split_once(REFUSES) {
        return Refusal::new(why.lines().next().unwrap_or_default());
    }
    let Some((_, error)) = section.split_once("CMake Error") else {
        return Refusal::new(match end {
            End::Hung => "the probe hung, and was stopped",
            _ => "the probe crashed",
        });
    };
    let (place, rest) = error.split_once('\n').unwrap_or((error, ""));
    let message = rest.lines().take_while(|line| line.starts_with(' '));
    let text = folded(&[place].into_iter().chain(message).collect::<Vec<_>>().join(" "));
    Refusal::new(format!(
        "CMake failed {}",
        text.trim_start_matches(": ").chars().take(LONGEST).collect::<String>()
    ))
}

/// A package that was told that it is required, and has ended the run for what it lacks.
pub fn stopped(question: &Question, section: &str) -> Option<Answer> {
    let demand = format!("{}_FIND_REQUIRED", question.subject());
    let is_told = question.settings.contains_key(&demand.into());
    (is_told && has_error(section) && !section.contains(REFUSES))
        .then(|| Answer { has_stopped: true, ..Answer::default() })
}

/// `scratch` is gone afterwards, so no value that mentions it is kept.
pub fn answer(question: &Question, report: &str, section: &str, scratch: &str) -> Answer {
    let mut answer = Answer::default();
    for line in report.lines() {
        let mut fields = line.splitn(3, ' ');
        let (Some(kind), Some(hex), Some(name)) = (fields.next(), fields.next(), fields.next())
        else {
            continue;
        };
        let value = from_hex(hex);
        match (kind, ValueType::parse(kind)) {
            _ if value.contains(scratch) => {}
            ("appended", _) if value.is_empty() => {}
            ("appended", _) => _ = answer.appended.insert(name.into(), value.into()),
            ("targets", _) => answer.targets = Some(items(&value).map(Value::from).collect()),
            _ if name == COMMANDS => {
                answer.commands = Some(items(&value.to_lowercase()).map(Value::from).collect())
            }
            (_, Some(kind)) => _ = answer.entries.insert(name.into(), (kind, value.into())),
            _ => _ = answer.variables.insert(name.into(), value.into()),
        }
    }
    let subject = question.subject();
    let first = |names: &[&str]| {
        let spellings = [subject.to_owned(), subject.to_ascii_uppercase(), shouted(subject)];
        let names =
            names.iter().flat_map(|name| spellings.iter().map(|one| name.replace('*', one)));
        names.filter_map(|name| answer.value(&name)).find(|value| Value::is_true(value)).cloned()
    };
    let path = |names: &[&str]| {
        let values = names.iter().filter_map(|name| first(&[name]));
        let paths =
            |list: Value| items(&list).find(|item| Path::new(item).is_absolute()).map(Value::from);
        values.filter_map(paths).next()
    };
    let (found, version, path) = match question.kind() {
        None => (false, None, None),
        Some(Kind::Language) => {
            (true, first(&["CMAKE_*_COMPILER_VERSION"]), path(&["CMAKE_*_COMPILER"]))
        }
        Some(Kind::Package) => (
            match answer.value(&format!("{subject}_FOUND")) {
                Some(found) => Value::is_true(found),
                // A find module that says nothing does not fail.
                None => [subject.to_ascii_uppercase(), shouted(subject)]
                    .iter()
                    .find_map(|name| answer.value(&format!("{name}_FOUND")))
                    .is_none_or(|found| Value::is_true(found)),
            },
            first(&["*_VERSION_STRING", "*_VERSION", "*_CONSIDERED_VERSIONS"]).and_then(
                |versions| items(&versions).find(|one| *one != "unknown").map(Value::from),
            ),
            path(&[
                "*_CONFIG",
                "*_EXECUTABLE",
                "*_LIBRARY",
                "*_LIBRARIES",
                "*_INCLUDE_DIR",
                "*_INCLUDE_DIRS",
            ]),
        ),
        Some(Kind::PkgConfig) => (
            first(&["*_FOUND"]).is_some(),
            first(&["*_VERSION"]),
            path(&["*_LINK_LIBRARIES", "*_PREFIX"]),
        ),
        Some(Kind::Check) if &*question.command == "check_type_size" => {
            (first(&["HAVE_*"]).is_some(), None, None)
        }
        Some(_) => (first(&["*"]).is_some(), None, path(&["*"])),
    };
    answer.commands.take_if(|_| found);
    let mut answer = Answer { found, version, path: path.filter(|_| found), ..answer };
    super::lacks::describe(question, section, &mut answer);
    answer
}

/// `PKG_CONFIG` for `PkgConfig`.
fn shouted(name: &str) -> String {
    let mut shouted = String::new();
    for (at, letter) in name.char_indices() {
        shouted.extend((at > 0 && letter.is_ascii_uppercase()).then_some('_'));
        shouted.push(letter.to_ascii_uppercase());
    }
    shouted
}

pub fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(';').filter(|item| !item.is_empty())
}
