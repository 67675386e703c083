//! The question of a `find_package()`, with the variables that the package's files read.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Asked, Draft, Steering};
use crate::discover::data::commands::{CONFIG_ONLY, SEARCH_FLAGS, is_among};
use crate::discover::data::names::{HINTS, is_identifier};
use crate::discover::state::{State, cache};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::path;
use crate::discover::world::World;
use crate::files;
use crate::model::probe::Variables;

/// The languages that can change what a package's files do.
const SEARCHING_LANGUAGES: &str = "C CXX Fortran CUDA HIP";
const TAKE_LISTS: &str =
    "COMPONENTS OPTIONAL_COMPONENTS NAMES CONFIGS HINTS PATHS PATH_SUFFIXES REGISTRY_VIEW";

/// `find_package()`. `packages` are it and those that it may look for, and `files` are theirs.
pub fn package(
    s: &mut State,
    world: &mut World,
    (words, hints): (&[&str], &[Item]),
    packages: &[String],
    files: &[&String],
) -> Option<Asked> {
    let mut draft = Draft::new(s, "find_package")
        .filter(|_| !world.packages.has_provider && !words.contains(&"\0"))?;
    let hints = draft.arguments(hints);
    let (mut arguments, mut is_in_list) = (Vec::new(), false);
    for (at, word) in words.iter().copied().chain(hints.iter().map(String::as_str)).enumerate() {
        let is_version =
            at > 0 && !is_in_list && word.starts_with(|first: char| first.is_ascii_digit());
        if [TAKE_LISTS, CONFIG_ONLY, SEARCH_FLAGS].iter().any(|keywords| is_among(word, keywords)) {
            is_in_list = is_among(word, TAKE_LISTS);
        } else if at > 0
            && !is_version
            && !word.is_empty()
            && !std::mem::replace(&mut is_in_list, true)
        {
            // They followed REQUIRED.
            arguments.push("COMPONENTS".to_owned());
        }
        arguments.extend(
            (!is_among(word, "REQUIRED OPTIONAL QUIET GLOBAL") && !word.is_empty())
                .then(|| word.to_owned()),
        );
    }
    draft.set_search_arguments(arguments, false);
    draft.search_settings(true);
    let is_find_module =
        |file: &&&String| path::name(file).starts_with("Find") && !file.contains("FindPackage");
    let modules: Vec<_> =
        files.iter().filter(is_find_module).map(|file| world.steering.words_of(file)).collect();
    let prefixes: Vec<String> =
        packages.iter().map(|name| format!("{}_", name.to_ascii_uppercase())).collect();
    let mut names: Vec<Val> = cache::names(draft.s);
    names.extend(draft.s.scopes.names());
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
        let is_read = modules.iter().any(|words| words.contains(&*name));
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
            draft.s.cache.input(key).is_some_and(|input| draft.s.values.input(input).is_bool);
        let is_hidden = draft.s.tree.cached(&name).is_some_and(|(kind, _)| kind.is_hidden());
        if !is_hidden
            && (is_read
                || !is_switch
                || is_hint && !name.contains("_ENABLE") && !name.contains("_WITH_"))
        {
            draft.hint(world, &name, !is_hint || rest.is_none());
        }
    }
    let languages = match modules.is_empty() {
        true => draft.loosely(|draft| draft.languages(world, SEARCHING_LANGUAGES)),
        false
            if modules.iter().any(|words| {
                words.contains("ENABLED_LANGUAGES")
                    || words.contains("CMAKE_Fortran_COMPILER_LOADED")
            }) =>
        {
            draft.languages(world, SEARCHING_LANGUAGES)
        }
        false => draft.loosely(|draft| draft.languages(world, "C CXX")),
    };
    draft.finish(world, &languages, Variables::new())
}

fn is_bookkeeping(name: &str) -> bool {
    let parts = [
        "_FOUND",
        "_FIND_REQUIRED",
        "_FIND_QUIET",
        "_FIND_VERSION",
        "_FIND_COMPONENTS",
        "_CONSIDERED_",
        "_SOURCE_DIR",
        "_BINARY_DIR",
    ];
    name.starts_with("PROJECT_") || parts.iter().any(|part| name.contains(part))
}

impl Steering {
    fn words_of(&mut self, file: &str) -> Rc<FxHashSet<Box<str>>> {
        let read = || {
            let text = files::read_text(Path::new(file)).ok().flatten().unwrap_or_default();
            let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            Rc::new(words.filter(|word| word.contains('_')).map(Box::from).collect())
        };
        self.words.entry(file.to_owned()).or_insert_with(read).clone()
    }
}
