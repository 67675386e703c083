//! What a search lacks: which files, which components, or a version that suits.

use indexmap::{IndexMap, IndexSet};

use super::report::{folded, items};
use super::script::MODULE;
use crate::model::Value;
use crate::model::probe::{Answer, Kind, MissingPart, Question};
use crate::model::search::Part;

/// `section` is what CMake printed meanwhile.
pub fn describe(question: &Question, section: &str, answer: &mut Answer) {
    let first = question.arguments.first().map_or("", |word| word);
    let file = match (question.kind(), &*question.command) {
        (Some(Kind::Package), _) => return of_package(question, section, answer),
        _ if answer.found => None,
        (Some(Kind::PkgConfig), _) => return of_modules(question, answer),
        (Some(Kind::Library | Kind::Header | Kind::Program), command) => {
            file_name(command, &Vec::from_iter(question.call().all(Part::Name)))
        }
        (_, "check_library_exists") => file_name("find_library", &[first]),
        (_, command) if command.starts_with("check_include_file") => {
            items(first).last().map(Value::from)
        }
        _ => None,
    };
    (answer.files, answer.sought) = (file.iter().cloned().collect(), file);
}

/// The file that a search for these names would find.
fn file_name(command: &str, names: &[&str]) -> Option<Value> {
    let &first = names.first()?;
    let is_file = [".so", ".a", ".lib", ".dylib"].iter().any(|suffix| first.ends_with(suffix));
    Some(match (command, std::env::consts::OS) {
        ("find_library", "windows") if !is_file => format!("{first}.lib").into(),
        ("find_library", _) if !is_file => {
            // In `NAMES libz z` the first is meant for Windows, where CMake adds no prefix.
            let name = first.strip_prefix("lib").filter(|bare| names.contains(bare));
            format!("lib{}{}", name.unwrap_or(first), std::env::consts::DLL_SUFFIX).into()
        }
        ("find_program", _) => format!("bin/{first}").into(),
        _ => first.into(),
    })
}

/// The modules that pkg-config is asked for, each with whether a version is demanded of it.
pub fn modules(question: &Question) -> impl Iterator<Item = (&str, bool)> {
    let names = question.call().all(Part::Name).collect::<Vec<_>>().into_iter();
    names.filter_map(|word| {
        let name = word.split(['<', '>', '=', ' ']).next().filter(|name| !name.is_empty())?;
        Some((name, name != word))
    })
}

fn of_modules(question: &Question, answer: &mut Answer) {
    for (at, (module, has_version)) in modules(question).enumerate() {
        let value = |end: &str| answer.value(&format!("{MODULE}{at}_{end}")).cloned();
        if !value("FOUND").is_some_and(|found| Value::is_true(&found)) {
            answer.files.push(format!("{module}.pc").into());
        } else if has_version && answer.version.is_none() {
            answer.version = value("VERSION");
        }
    }
    // Any one of them would do.
    if &*question.command == "pkg_search_module" {
        answer.files.truncate(1);
    }
    answer.version.take_if(|_| !answer.files.is_empty());
    answer.sought = answer.files.first().cloned();
    answer.entries.retain(|name, _| !name.contains(MODULE));
    answer.variables.retain(|name, _| !name.contains(MODULE));
}

/// One of a find module's own searches.
struct Failed<'a> {
    variable: &'a str,
    is_header: bool,
    file: Value,
}

/// They show in CMake's debug output.
fn failed_searches<'a>(section: &'a str, answer: &Answer) -> Vec<Failed<'a>> {
    let blocks: Vec<&str> = section.split(" called with the following settings:").collect();
    let failed = |pair: &[&'a str]| {
        let command = pair[0].rsplit([' ', '\n']).next()?;
        let variable = pair[1].split_once("VAR:")?.1.split_whitespace().next()?;
        let names = pair[1].split_once("NAMES:")?.1.lines();
        let names = names.map_while(|line| line.trim().strip_prefix('"')?.strip_suffix('"'));
        let file = file_name(command, &Vec::from_iter(names))?;
        let stays_missing = answer.value(variable).is_none_or(|value| !Value::is_true(value));
        (pair[1].contains("The item was not found") && stays_missing).then(|| Failed {
            variable,
            is_header: command == "find_path",
            file,
        })
    };
    blocks.windows(2).filter_map(failed).collect()
}

fn of_package(question: &Question, section: &str, answer: &mut Answer) {
    let (package, failed) = (question.subject(), failed_searches(section, answer));
    let text = folded(section);
    let after = |words: &str, end: char| {
        text.rsplit_once(words).and_then(|(_, rest)| rest.split(end).next())
    };
    let missed: Vec<&str> = after("(missing: ", ')').unwrap_or_default().split(' ').collect();
    answer.parts = parts(package, &failed, &missed);
    if answer.found {
        return;
    }
    if let Some(version) = after("Found unsuitable version \"", '"').filter(|it| !it.is_empty()) {
        answer.version = Some(version.into());
    }
    let directory = answer.value(&format!("{package}_DIR"));
    let has_no_config = directory.is_some_and(|value| Value::is_not_found(value));
    let is_absent = has_no_config && missed.len() < 2 && answer.version.is_none();
    answer.components = components(question, answer, &missed);
    answer.components.retain(|_| {
        answer.version.is_some()
            || !has_no_config && !missed.iter().any(|name| name.starts_with(package))
    });
    let is_missed = |one: &&Failed| {
        missed.iter().any(|name| one.variable.starts_with(name) && !name.is_empty())
    };
    // A header names the package that has all that a build needs. Of many vendors, the plain one.
    let has_other_name = |one: &&Failed| {
        !one.file.to_lowercase().trim_start_matches("lib").starts_with(&package.to_lowercase())
    };
    let best = failed
        .iter()
        .min_by_key(|one| (!is_missed(one), !one.is_header, has_other_name(one), one.file.len()));
    let best =
        best.filter(|one| is_missed(one) || answer.version.is_none()).map(|one| one.file.clone());
    let dependency = after("because dependency ", ' ').filter(|_| !has_no_config);
    let config = dependency
        .or((is_absent || best.is_none() && has_no_config && answer.version.is_none())
            .then(|| question.call().first(Part::Name).unwrap_or(package)));
    answer.sought = best.or(config.map(|name| format!("{name}Config.cmake").into()));
    let mut by_variable: IndexMap<&str, &Value> = IndexMap::new();
    for one in failed.iter().filter(is_missed).filter(|one| !one.variable.ends_with("_DEBUG")) {
        by_variable.entry(one.variable).or_insert(&one.file);
    }
    let files = answer.sought.iter().chain(by_variable.into_values()).cloned();
    answer.files = files.collect::<IndexSet<_>>().into_iter().collect();
}

/// Those that the package does not report as found, if it reports on any.
fn components(question: &Question, answer: &Answer, missed: &[&str]) -> Vec<Value> {
    let package = question.subject();
    let state = |component: &str| {
        let names = ["_", ""].map(|joint| format!("{package}{joint}{component}_FOUND"));
        let mut reports = answer
            .variables
            .iter()
            .filter(|(name, _)| names.iter().any(|own| own.eq_ignore_ascii_case(name)));
        let reported =
            reports.clone().next().map(|_| reports.any(|(_, found)| Value::is_true(found)));
        if missed.contains(&component) { Some(false) } else { reported }
    };
    let all: Vec<&str> = question.call().all(Part::Component).collect();
    let is_reported = all.iter().any(|component| state(component) == Some(false));
    let missing = all.into_iter().filter(|component| is_reported && state(component) != Some(true));
    missing.map(Value::from).collect()
}

/// By their variables, such as `X11_Xrandr_INCLUDE_PATH` and `X11_Xrandr_LIB`. A part has headers.
fn parts(package: &str, failed: &[Failed], missed: &[&str]) -> Vec<MissingPart> {
    let name = |one: &Failed| {
        let (name, rest) = one
            .variable
            .strip_prefix(package)?
            .strip_prefix('_')?
            .rsplit_once(if one.is_header { "_INCLUDE" } else { "_LIB" })?;
        (!rest.contains("DEBUG") && !missed.contains(&one.variable) && name != package)
            .then(|| Value::from(name))
    };
    let names: IndexSet<Value> =
        failed.iter().filter(|one| one.is_header).filter_map(name).collect();
    let part = |part: Value| {
        let mut own: Vec<&Failed> =
            failed.iter().filter(|one| name(one).as_ref() == Some(&part)).collect();
        own.sort_by_key(|one| !one.is_header);
        let searches = own.into_iter().map(|one| (one.variable.into(), one.file.clone())).collect();
        MissingPart { name: part, searches }
    };
    names.into_iter().map(part).collect()
}
