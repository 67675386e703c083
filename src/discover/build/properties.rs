//! Properties: global ones, and those of directories and targets. What the project sets is
//! followed. What CMake keeps itself is unknown, but for a few.

use rustc_hash::FxHashMap;

use super::targets::{Definition, Origin};
use super::{Build, commands};
use crate::discover::data::commands::is_among;
use crate::discover::data::generators;
use crate::discover::data::properties::{
    ADDED_TO, is_kept_by_cmake, is_kept_for_directory, is_kept_for_target,
};
use crate::discover::language::entries;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::arguments::{self, UNKNOWN};
use crate::discover::state::{Context, State, cache, set_testing, unread};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::path;
use crate::discover::world::World;
use crate::model::Test;
use crate::model::probe::SEARCH_SETTINGS;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Global,
    /// By its source directory.
    Directory(Val),
    Target(Val),
}

#[derive(Default)]
pub struct Properties {
    values: FxHashMap<(Owner, Val), Val>,
    /// A property was set whose name or owner is not known.
    has_unknown: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Set,
    Append,
    AppendString,
}

impl Properties {
    pub fn is_on(&self, s: &mut State, global: &str) -> Guard {
        let value = self.values.get(&(Owner::Global, s.values.text(global)));
        s.values.holds(value.copied().unwrap_or(Val::UNSET), &Test::Truthy)
    }

    pub fn is_set_on_target(&self, s: &mut State, target: Val, property: &str) -> bool {
        self.has_unknown
            || self.values.contains_key(&(Owner::Target(target), s.values.text(property)))
    }

    pub fn initialise(&mut self, s: &mut State, target: Val, property: &str, value: Val) {
        let key = (Owner::Target(target), s.values.text(property));
        let old = self.values.get(&key).copied();
        self.values.insert(key, old.map_or(value, |old| s.values.choice(s.path, value, old)));
    }

    /// For a target that takes the name of one which is out of sight.
    pub fn forget(&mut self, s: &mut State, target: Val) {
        for (_, value) in
            self.values.iter_mut().filter(|((owner, _), _)| *owner == Owner::Target(target))
        {
            *value = s.values.choice(s.path, Val::UNSET, *value);
        }
    }

    /// Where the platform has been said to have no shared libraries.
    pub fn lacks_shared_libraries(&self, s: &mut State) -> Guard {
        let key = (Owner::Global, s.values.text("TARGET_SUPPORTS_SHARED_LIBS"));
        let Some(&value) = self.values.get(&key) else { return Guard::NEVER };
        let (is_said, has) = (s.is_defined(value), s.is_true(value));
        s.and(is_said, !has)
    }

    /// What the project has left it at, unless other code may have changed that.
    pub fn last_of_target(&self, s: &mut State, target: Val, property: &str) -> Option<Val> {
        let value = self.values.get(&(Owner::Target(target), s.values.text(property)))?;
        Some(unread::property(s, property, *value))
    }

    fn set(&mut self, s: &mut State, owner: Owner, property: Val, items: &[Item], mode: Mode) {
        self.note_name(s, property);
        s.each_text(property, |s, property| {
            let old = match self.values.get(&(owner, property)) {
                Some(&old) => old,
                None if mode != Mode::Set && matches!(owner, Owner::Target(_)) => {
                    initial(s, property)
                }
                None => Val::UNSET,
            };
            let new = if mode == Mode::Append {
                let items = items.iter().filter(|item| item.value != Val::EMPTY);
                let items: Vec<Item> =
                    items.map(|item| Item { when: s.and(item.when, s.path), ..*item }).collect();
                s.values.append(old, &items)
            } else {
                let value = s.values.append(Val::UNSET, items);
                let value = if mode == Mode::Set { value } else { s.values.concat(&[old, value]) };
                s.values.choice(s.path, value, old)
            };
            self.values.insert((owner, property), new);
        });
    }

    fn note_name(&mut self, s: &mut State, name: Val) {
        for case in s.values.concrete(name).iter() {
            let is_unknown = s.values.as_str(case.value).is_none() && s.may_hold(case.when);
            if is_unknown {
                let unknown = s.values.why_unknown(case.value);
                self.has_unknown |= !unknown.is_hypothetical;
                let names = unread::patterns_of(s, name);
                s.under(case.when, |s| unread::write_to_property(s, names, unknown));
            }
        }
    }

    /// What the project has set, or else unknown if CMake or unread code may have.
    fn get(&self, s: &mut State, owner: Owner, property: Val, may_be_set: bool) -> Val {
        let own = self.values.get(&(owner, property)).copied().unwrap_or(Val::UNSET);
        let own = s.here_value(own);
        let otherwise = if may_be_set { unknown(s, property) } else { Val::UNSET };
        let value = s.values.or_else(own, otherwise);
        unread::property(s, &s.text_of(property), value)
    }
}

/// A target may have got its first value from the variable of that name.
fn initial(s: &mut State, property: Val) -> Val {
    let variable =
        s.values.text(&format!("CMAKE_{}", s.values.as_str(property).unwrap_or_default()));
    if s.may_be_set(variable) { unknown(s, property) } else { Val::UNSET }
}

fn unknown(s: &mut State, property: Val) -> Val {
    let name = s.values.as_str(property).unwrap_or("that is named");
    s.values.opaque_or_unset(Unknown::lost(format!("the property {name}")))
}

fn directory_named(s: &mut State, name: &str) -> Owner {
    let source = s.source_path(name);
    let open = s.stack.directories.iter().find(|directory| *directory.build == source);
    let added = open.map(|open| &open.source).or_else(|| s.stack.sources.get(&*source));
    let source = added.map_or(source, |source| source.to_string());
    Owner::Directory(s.values.text(&source))
}

pub fn set_property(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let Some(at) = arguments::position(s, arguments, "PROPERTY").filter(|&at| at > 0) else {
        return;
    };
    let Some((property, items)) = arguments[at + 1..].split_first() else { return };
    let (mut mode, mut owners) = (Mode::Set, Vec::new());
    for &item in &arguments[1..at] {
        match s.values.as_str(item.value) {
            Some("APPEND") => mode = Mode::Append,
            Some("APPEND_STRING") => mode = Mode::AppendString,
            _ => s.values.extend_with_items(&mut owners, item),
        }
    }
    match s.values.as_text(arguments[0].value).as_deref() {
        Some("GLOBAL") => {
            build.properties.set(s, Owner::Global, property.value, items, mode);
            let name =
                format!("PROPERTY{{{}}}", s.values.as_str(property.value).unwrap_or_default());
            if SEARCH_SETTINGS.contains(&&*name) && !s.stack.is_in_cmakes_file() {
                let value = build.properties.values[&(Owner::Global, property.value)];
                let name = s.values.text(&name);
                s.define_for_all(name, value);
            }
        }
        Some("DIRECTORY") => s.each_case(&owners, |s, words, _| {
            let owner = directory_named(s, words.first().unwrap_or(&"."));
            build.properties.set(s, owner, property.value, items, mode);
        }),
        Some("TARGET") => owners
            .iter()
            .for_each(|&target| set_on_target(s, build, target, (property.value, items), mode)),
        Some("CACHE") => s.each_text(property.value, |s, property| {
            let property = s.text_of(property);
            for entry in &owners {
                s.under(entry.when, |s| {
                    entries::set_property(s, entry.value, &property, items, mode != Mode::Set)
                });
            }
        }),
        Some("SOURCE") if s.values.as_str(property.value) == Some("GENERATED") => {
            commands::note_generated(s, build, &owners)
        }
        _ => {}
    }
}

fn set_on_target(
    s: &mut State,
    build: &mut Build,
    target: Item,
    (property, items): (Val, &[Item]),
    mode: Mode,
) {
    let promotes = s.values.as_str(property) == Some("IMPORTED_GLOBAL");
    if let Some(name) = s.values.as_text(property).filter(|_| s.values.is_unknown(target.value)) {
        let unknown = s.values.why_unknown(target.value);
        s.under(target.when, |s| unread::write_to_property(s, vec![(*name).into()], unknown));
    }
    let properties = &mut build.properties;
    build.targets.each(s, target, false, |s, name, target| {
        properties.set(s, Owner::Target(name), property, items, mode);
        let is_imported = |one: &&mut Definition| matches!(one.origin, Origin::Imported(_));
        for definition in target.definitions.iter_mut().filter(|one| promotes && is_imported(one)) {
            definition.origin = Origin::Imported(None);
        }
    });
}

/// The pairs of names and values after PROPERTIES, and the arguments before that.
fn pairs(s: &mut State, arguments: &[Item], mut action: impl FnMut(&mut State, &[Item], &[Item])) {
    let Some(at) = arguments::position(s, arguments, "PROPERTIES") else { return };
    let (owners, rest) = (&arguments[..at], &arguments[at + 1..]);
    if rest.iter().any(|item| s.values.may_be_any_list(item.value)) && rest.len() % 2 == 1 {
        return action(s, owners, &[]);
    }
    arguments::by_position(s, rest, rest.len(), |s, rest| {
        if rest.len() % 2 == 1 || rest.is_empty() {
            let is_open = |item: &Item| item.when != Guard::ALWAYS;
            let shown = if arguments.iter().any(is_open) { arguments } else { &[] };
            s.reject_arguments(shown, "a property lacks its value");
        }
        action(s, owners, rest);
    });
}

pub fn set_target_properties(s: &mut State, build: &mut Build, arguments: &[Item]) {
    pairs(s, arguments, |s, targets, rest| {
        for &target in targets {
            build.targets.require(s, target, false);
            for pair in rest.chunks_exact(2) {
                set_on_target(s, build, target, (pair[0].value, &pair[1..]), Mode::Set);
            }
        }
    });
}

pub fn set_directory_properties(s: &mut State, build: &mut Build, arguments: &[Item]) {
    pairs(s, arguments, |s, _, rest| {
        let owner = directory_named(s, ".");
        rest.chunks_exact(2)
            .for_each(|pair| build.properties.set(s, owner, pair[0].value, &pair[1..], Mode::Set));
    });
}

/// Such a property may take its value from elsewhere, which is not followed.
pub fn define_property(s: &mut State, _: &mut Build, arguments: &[Item]) {
    let at = |keyword| arguments::position(s, arguments, keyword);
    let name = at("PROPERTY").and_then(|at| s.values.as_str(arguments.get(at + 1)?.value));
    if at("INHERITED").or(at("INITIALIZE_FROM_VARIABLE")).is_some() {
        let names = vec![name.unwrap_or("*").into()];
        unread::write_to_property(s, names, Unknown::about("how a property is defined"));
    }
}

pub fn set_source_files_properties(s: &mut State, build: &mut Build, arguments: &[Item]) {
    if let Some(at) = arguments::position(s, arguments, "GENERATED") {
        commands::note_generated(s, build, &arguments[..at]);
    }
}

pub fn get_property(s: &mut State, world: &World, build: &mut Build, arguments: &[Item]) {
    s.each_case(arguments, |s, words, values| {
        let Some(at) = words
            .iter()
            .rposition(|word| *word == "PROPERTY")
            .filter(|&at| at > 0 && at + 1 < words.len())
        else {
            return values
                .first()
                .into_iter()
                .for_each(|&name| s.assign_unknown(name, Unknown::volatile("a property")));
        };
        let property = values[at + 1];
        let value = match words[1..at] {
            _ if words[1..].contains(&UNKNOWN) => s.values.made_from(&values[1..]),
            ["GLOBAL"] => global(s, world, build, property),
            ["CACHE", _] => entries::property(s, values[2], words[at + 1]),
            ["TARGET", _] => of_target(s, build, values[2], property),
            ["DIRECTORY"] => of_directory(s, build, ".", property),
            ["DIRECTORY", directory] => of_directory(s, build, directory, property),
            ["VARIABLE"] => s.read(property),
            _ => unknown(s, property),
        };
        let value = match words[at + 2..] {
            ["SET"] => {
                let is_set = s.is_defined(value);
                s.values.flag(is_set, ["1", "0"])
            }
            [] => value,
            _ => s.values.opaque(Unknown::about("how a property is defined")),
        };
        s.assign_named(values[0], value);
    });
}

/// `get_cmake_property()`, `get_target_property()` and `get_directory_property()`.
pub fn get_of_kind(s: &mut State, world: &World, build: &mut Build, arguments: &[Item]) {
    let command = s.stack.site.command.clone();
    s.each_case(arguments, |s, words, values| {
        let (value, missing) = match (command.name.trim_start_matches('_'), words) {
            (_, []) => return,
            (_, [_, rest @ ..]) if rest.contains(&UNKNOWN) => {
                (s.values.made_from(&values[1..]), String::new())
            }
            ("get_cmake_property", [_, _]) => {
                (global(s, world, build, values[1]), "NOTFOUND".into())
            }
            ("get_target_property", [name, _, _]) => {
                (of_target(s, build, values[1], values[2]), format!("{name}-NOTFOUND"))
            }
            ("get_directory_property", [_, _]) => {
                (of_directory(s, build, ".", values[1]), String::new())
            }
            ("get_directory_property", [_, "DIRECTORY", directory, _]) => {
                (of_directory(s, build, directory, values[3]), String::new())
            }
            _ => (
                s.values.opaque(Unknown::lost(format!("the result of {}()", command.name))),
                String::new(),
            ),
        };
        let missing = s.values.text(&missing);
        let value = s.values.or_else(value, missing);
        s.assign_named(values[0], value);
    });
}

/// The names of all variables or entries that the walk knows of. CMake has more of its own.
fn listing(s: &mut State, with_variables: bool) -> Val {
    let mut names = cache::names(s);
    names.extend(s.scopes().names().filter(|_| with_variables));
    names.sort_by_cached_key(|&name| s.values.as_text(name));
    names.dedup();
    let was_testing = set_testing(s, false);
    let mut items = Vec::new();
    for name in names {
        let text = s.text_of(name);
        if s.tree.result(&text).is_some() {
            items.push(Item::always(name));
            continue;
        }
        let value = if with_variables { s.read(name) } else { s.read_cached(name) };
        let exists = s.is_defined(value);
        // Whether each of thousands of names is there is not worth leaving open.
        let exists = s.here(exists);
        items.push(Item { when: s.values.freeze_guard(exists), value: name });
    }
    set_testing(s, was_testing);
    s.values.append(Val::EMPTY, &items)
}

fn global(s: &mut State, world: &World, build: &Build, property: Val) -> Val {
    let name = s.text_of(property);
    let may_be_set = is_kept_by_cmake(&name) || build.properties.has_unknown;
    match (&*name, s.tree.generator.or(generators::DEFAULT)) {
        ("GENERATOR_IS_MULTI_CONFIG", generator) => {
            s.values.flag(generator.is_none_or(generators::is_multi_config).into(), ["1", "0"])
        }
        _ if is_among(&name, ADDED_TO) => unknown(s, property),
        ("CMAKE_ROLE", _) => s.values.text("PROJECT"),
        ("IN_TRY_COMPILE", _) => s.values.text("0"),
        ("VARIABLES" | "CACHE_VARIABLES", _) => listing(s, &*name == "VARIABLES"),
        ("ENABLED_LANGUAGES", _) => {
            let list = world.compilers.listed(s);
            s.values.current(list)
        }
        _ => build.properties.get(s, Owner::Global, property, may_be_set),
    }
}

fn of_directory(s: &mut State, build: &Build, directory: &str, property: Val) -> Val {
    let (name, owner) = (s.text_of(property), directory_named(s, directory));
    let source = s.source_path(directory);
    let at = s.stack.directories.iter().rposition(|open| path::normal(&open.source) == source);
    let text = match (&*name, at) {
        ("PARENT_DIRECTORY", Some(0)) => "".into(),
        ("PARENT_DIRECTORY", Some(at)) => s.stack.directories[at - 1].source.clone(),
        ("SOURCE_DIR", Some(at)) => s.stack.directories[at].source.clone(),
        ("BINARY_DIR", Some(at)) => s.stack.directories[at].build.clone(),
        ("VARIABLES", _) if directory == "." => return listing(s, true),
        ("CACHE_VARIABLES", _) => return listing(s, false),
        // `add_subdirectory()` sets these, so the top directory has only what the project set.
        ("EXCLUDE_FROM_ALL" | "SYSTEM", Some(0)) => {
            return build.properties.get(s, owner, property, build.properties.has_unknown);
        }
        _ if is_kept_for_directory(&name) => {
            return s.values.opaque(Unknown::lost(format!("the property {name}")));
        }
        _ => return build.properties.get(s, owner, property, build.properties.has_unknown),
    };
    s.values.text(&text)
}

fn of_target(s: &mut State, build: &mut Build, name: Val, property: Val) -> Val {
    build.targets.require(s, Item::always(name), false);
    let text = s.text_of(property);
    let definitions = build.targets.get(name).map_or(&[][..], |target| &target.definitions);
    let definitions: Vec<_> = definitions
        .iter()
        .map(|one| (one.when, one.kind, one.origin, one.directory.clone()))
        .collect();
    let defined = build.targets.defined(s, name);
    let mut value =
        if s.here(defined) == Guard::ALWAYS { Val::UNSET } else { unknown(s, property) };
    for (when, kind, origin, directory) in definitions {
        let own = match (&*text, origin) {
            _ if !s.may_hold(when) => continue,
            ("ALIASED_TARGET", Origin::Alias(aliased)) => aliased,
            ("ALIASED_TARGET", _) => Val::UNSET,
            (_, Origin::Alias(aliased))
                if aliased != name
                    && s.values.as_str(aliased).is_some()
                    && is_no_alias(build, aliased) =>
            {
                let mut own = Val::UNSET;
                s.under(when, |s| own = of_target(s, build, aliased, property));
                own
            }
            (_, Origin::Alias(_)) => unknown(s, property),
            ("TYPE", _) => kind,
            ("NAME", _) => name,
            ("IMPORTED", _) => s.values.flag((origin != Origin::Built).into(), ["TRUE", "FALSE"]),
            ("SOURCE_DIR", _) => s.values.text(&directory.source),
            ("BINARY_DIR", _) => s.values.text(&directory.build),
            _ if is_kept_for_target(&text) => unknown(s, property),
            // CMake gives many a first value, and those all have names in capitals.
            _ => build.properties.get(
                s,
                Owner::Target(name),
                property,
                !text.starts_with('_') && !text.contains(char::is_lowercase),
            ),
        };
        value = s.values.choice(when, own, value);
    }
    s.here_value(value)
}

fn is_no_alias(build: &Build, name: Val) -> bool {
    let mut definitions =
        build.targets.get(name).into_iter().flat_map(|target| &target.definitions);
    definitions.all(|one| !matches!(one.origin, Origin::Alias(_)))
}
