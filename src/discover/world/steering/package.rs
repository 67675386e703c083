//! The question of a `find_package()`, with the variables that the package's files read.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Asked, Draft, Steering};
use crate::discover::data::commands::is_among;
use crate::discover::data::names::{HINTS, is_identifier};
use crate::discover::logic::Guard;
use crate::discover::state::{State, cache};
use crate::discover::symbolic::{Item, Val};
use crate::discover::world::World;
use crate::discover::world::packages::is_find_module;
use crate::files;
use crate::model::Value;
use crate::model::check::CHECK_SETTINGS;
use crate::model::probe::{Kind, Question, Variables};

/// The languages that can change what a package's files do.
const SEARCHING_LANGUAGES: &str = "C CXX Fortran CUDA HIP";

/// `find_package()`. `packages` are it and those that it may look for, and `files` are theirs.
pub fn package(
    s: &mut State,
    world: &mut World,
    (words, hints): (&[&str], &[Item]),
    required: Guard,
    (packages, files): (&[String], &[&String]),
) -> Option<Asked> {
    let mut draft = Draft::new(s, "find_package")
        .filter(|_| !world.packages.has_provider && !words.contains(&"\0"))?;
    let mut arguments: Vec<String> = words.iter().map(|&word| word.to_owned()).collect();
    arguments.extend(draft.arguments(hints));
    draft.set_call(Kind::Package, &arguments);

    let (mut modules, mut configs) = (Vec::new(), Vec::new());
    for file in files {
        if is_find_module(file) {
            modules.push(world.steering.words_of(file));
        } else if !world.is_cmakes(file) {
            configs.push(world.steering.words_of(file));
        }
    }
    let reads = |name: &str| modules.iter().chain(&configs).any(|words| words.contains(name));
    draft.search_settings(world, |name| name == "PATH" || reads(name));
    draft.package_roots();
    let languages = match modules.is_empty() {
        false if reads("ENABLED_LANGUAGES") || reads("CMAKE_Fortran_COMPILER_LOADED") => {
            draft.languages(world, SEARCHING_LANGUAGES)
        }
        false => draft.loosely(|draft| draft.languages(world, "C CXX")),
        true => draft.loosely(|draft| draft.languages(world, SEARCHING_LANGUAGES)),
    };
    let compiles = |words: &Rc<FxHashSet<Box<str>>>| {
        words.iter().any(|word| {
            Kind::of(&word.to_lowercase()) == Some(Kind::Check) || &**word == "try_compile"
        })
    };
    // Flags seldom decide, and differ with nearly every option.
    if modules.iter().chain(&configs).any(compiles) {
        for language in languages.iter().filter(|name| is_among(name, "C CXX")) {
            let names = CHECK_SETTINGS.iter().filter(|name| name.contains('*'));
            names.for_each(|name| draft.loosely(|draft| draft.pass(&name.replace('*', language))));
        }
    }
    // The probe goes on past a missing package, but a file may ask whether the project would.
    let demand = format!("{}_FIND_REQUIRED", words.first()?);
    let has_demands = draft.question.call().demands().next().is_some();
    if has_demands
        && configs.iter().any(|words| words.contains(&*demand))
        && draft.s.values.decide(&mut draft.point, required)
    {
        draft.question.settings.insert(demand.into(), "1".into());
    }
    let prefixes: Vec<String> =
        packages.iter().map(|name| format!("{}_", name.to_ascii_uppercase())).collect();
    let mut names: Vec<Val> = cache::names(draft.s);
    names.extend(draft.s.scopes().names());
    names.sort_unstable();
    names.dedup();
    for key in names {
        let Some(name) =
            draft.s.values.as_text(key).filter(|name| name.contains('_') && !name.starts_with('_'))
        else {
            continue;
        };
        if let Some(package) = name.strip_prefix("CMAKE_DISABLE_FIND_PACKAGE_") {
            packages[1..].iter().filter(|other| *other == package).for_each(|_| draft.pass(&name));
        }
        let rest = prefixes.iter().find_map(|prefix| {
            name.get(..prefix.len())
                .filter(|start| start.eq_ignore_ascii_case(prefix))
                .map(|_| &name[prefix.len() - 1..])
        });
        // Components are often packages of their own, with names such as Qt6Core.
        let is_place = name.ends_with("_DIR") || name.ends_with("_ROOT");
        let is_read = reads(&name) || is_place && rest.is_none() && name.starts_with(words[0]);
        if rest.is_none() && !is_read
            || !is_identifier(&name)
            || name.starts_with("CMAKE_")
            || is_bookkeeping(&name)
        {
            continue;
        }
        let is_hint = HINTS.iter().any(|hint| rest.unwrap_or(&name).contains(hint));
        // A project's own options may well begin with the name of a package that it uses.
        let is_switch =
            draft.s.cache().input(key).is_some_and(|input| draft.s.values.input(input).is_bool);
        let is_hidden = draft.s.tree.cached(&name).is_some_and(|(kind, _)| kind.is_hidden());
        if !is_hidden
            && (is_read
                || !is_switch
                || is_hint && !name.contains("_ENABLE") && !name.contains("_WITH_"))
        {
            draft.hint(world, &name, !is_hint || rest.is_none());
        }
    }
    // A tree keeps the program that it first found, in a hidden entry.
    let program = format!("{}_EXECUTABLE", words.first()?);
    if let Some(kept) = draft.s.tree.result(&format!("_{program}")).filter(|it| Value::is_true(it))
    {
        draft.question.settings.entry(program.into()).or_insert(kept.into());
    }
    let earlier = world.steering.found.iter();
    let earlier = earlier.filter(|(_, when)| draft.s.values.is_at(&draft.point, *when));
    let earlier: Vec<Arc<Question>> = earlier.map(|(search, _)| search.clone()).collect();
    let mut asked = draft.finish(world, &languages, Variables::new())?;
    asked.question = asked.question.map(|one| in_order(s, with_details(s, one), earlier, packages));
    Some(asked)
}

/// A package that has ended the probe for being required is asked again without that, to tell what
/// it lacks. Some then lack nothing, and the first answer stands.
fn with_details(s: &State, required: Arc<Question>) -> Arc<Question> {
    let answer = |question: &Question| s.tree.answers?.get(question)?.as_ref().ok();
    if !answer(&required).is_some_and(|answer| answer.has_stopped) {
        return required;
    }
    let mut optional = Question::clone(&required);
    optional.settings.remove(&format!("{}_FIND_REQUIRED", required.subject()).into());
    if answer(&optional).is_some_and(|answer| answer.found) { required } else { optional.into() }
}

/// A package is first looked for alone, so that all can be at once. If that fails, and what the
/// earlier searches left behind could be why, they are repeated before it.
fn in_order(
    s: &State,
    alone: Arc<Question>,
    mut earlier: Vec<Arc<Question>>,
    packages: &[String],
) -> Arc<Question> {
    let is_installed = match s.tree.answers.and_then(|answers| answers.get(&alone)) {
        Some(Ok(answer)) if !answer.found => {
            answer.value(&format!("{}_DIR", alone.subject())).is_some_and(|it| Value::is_true(it))
        }
        _ => return alone,
    };
    earlier.retain(|search| {
        let can_follow =
            search.toolchain.languages.iter().all(|it| alone.toolchain.languages.contains(it));
        can_follow && (is_installed || packages.iter().any(|name| name == search.subject()))
    });
    match earlier.is_empty() {
        true => alone,
        false => Arc::new(Question { after: earlier, ..Question::clone(&alone) }),
    }
}

fn is_bookkeeping(name: &str) -> bool {
    const PARTS: &str = "_FOUND _FIND_REQUIRED _FIND_QUIET _FIND_VERSION _FIND_COMPONENTS \
        _CONSIDERED_ _SOURCE_DIR _BINARY_DIR";
    name.starts_with("PROJECT_") || PARTS.split(' ').any(|part| name.contains(part))
}

impl Steering {
    pub fn words_of(&mut self, file: &str) -> Rc<FxHashSet<Box<str>>> {
        let read = || {
            let text = files::listfile(Path::new(file)).unwrap_or_default();
            let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            let is_name = |word: &&str| word.contains('_') || !word.contains(char::is_lowercase);
            Rc::new(words.filter(is_name).map(Box::from).collect())
        };
        self.words.entry(file.to_owned()).or_insert_with(read).clone()
    }
}
