//! Commands whose code the walk does not have: those of modules and packages, and unknown ones.

use std::rc::Rc;

use super::definitions::Definition;
use super::{Walk, listfiles, not_run};
use crate::discover::build::commands::{note_generated, perhaps_target};
use crate::discover::data::names::is_identifier;
use crate::discover::findings::Cause;
use crate::discover::logic::{Confidence, Guard, Unknown};
use crate::discover::state::{Context, State, arguments, cache};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::{Body, Command};
use crate::discover::table;
use crate::discover::text::path;
use crate::discover::text::references::identifiers;
use crate::discover::world::{fetched, spellings};
use crate::model::Certainty;

/// Where a command that nothing is known to define may be there all the same.
pub fn may_exist(s: &State, name: &str) -> Guard {
    // Detecting a compiler leaves helpers of CMake's behind.
    let is_helper = name.starts_with("__") || name.starts_with("_cmake_");
    if !s.policies.knows_cmake() || is_helper { Guard::ALWAYS } else { s.unread().any_command() }
}

/// Where unread code has replaced a definition of the project's.
pub fn replaces(w: &mut Walk, name: &str, own: &Definition) -> Guard {
    let defined = w.unread().defined_since(name, own.since);
    // A copy of the same file, such as one that the project installs, does the same.
    let is_copy = |file: &str| path::name(file) == path::name(&own.file.path);
    if defined == Guard::NEVER
        || table::of_cmakes_modules(name).is_some()
        || w.mentions.files_with(name).any(is_copy)
    {
        return Guard::NEVER;
    }
    let is_kept =
        w.values.logic.assume(Unknown::about(format!("whether other code replaces {name}()")));
    w.and(defined, !is_kept)
}

/// Notes that the configure fails where nothing has defined the command.
pub fn require(w: &mut Walk, name: &str, is_modelled: bool) {
    let by_module = w.unread().command(name).map_or(Guard::NEVER, |(when, _)| when);
    if w.here(by_module) == Guard::ALWAYS {
        return;
    }
    let (may_exist, is_projects) = (may_exist(w, name), w.definitions.has(name));
    if let Some(package) = w.unread().package_lacking(name) {
        let by_another = w.unknown(Unknown::about(format!("whether other code defines {name}()")));
        w.values.logic.learn(!by_another, Confidence::Likely);
        let by_another = w.and(may_exist, by_another);
        let is_missing = w.and(!by_module, !by_another);
        return w.fail(is_missing, Cause::Need(package));
    }
    let message = format!("the command {name}() is used, but nothing defines it");
    let [surely, perhaps] = [!may_exist, may_exist].map(|side| w.and(!by_module, side));
    // CMake's start-up files, or one of its find modules, may have included the module for it.
    let is_sure = is_projects || !is_modelled && !name.starts_with("cmake_");
    w.error(surely, if is_sure { Certainty::Certain } else { Certainty::Possible }, &*message);
    if is_projects {
        w.error(perhaps, Certainty::Possible, message);
    }
}

/// It sets what its code shows that it does. It may also set any variable that it is given the name
/// of, make a target of its first argument or of a named one, and make the files that it is given.
pub fn call(w: &mut Walk, name: &str, command: &Command) {
    let arguments = arguments::of(w, &command.words);
    super::uses::unread_command(w, name, &arguments);
    fetched::note_command(&mut w.state, &mut w.world, name, &arguments);
    let unknown = Unknown::volatile(format!("what {name}() does"));
    let outline = arguments::outline(w, &arguments);
    let sets = w.unread().command(name).map(|(_, sets)| sets);
    let is_packages =
        sets.is_none() || w.mentions.files_with(name).any(|file| !listfiles::is_cmakes(w, file));
    let is_keyword = |word: &str| !word.contains(char::is_lowercase);
    let values = (0..outline.len()).filter(|&at| {
        is_identifier(&outline[at])
            && (!is_keyword(&outline[at]) || at > 0 && is_keyword(&outline[at - 1]))
    });
    for pattern in sets.iter().flat_map(|sets| sets.iter()) {
        let filled = spellings::filled(pattern, &outline);
        for at in values.clone().filter(|_| filled.starts_with('*')) {
            let variable = w.values.text(&filled.replacen('*', &outline[at], 1));
            perhaps_set(w, variable, &unknown, true);
        }
        let is_output = pattern.contains('$');
        if is_identifier(&filled) && (is_output || !filled.starts_with("CMAKE_")) {
            let variable = w.values.text(&filled);
            match is_output {
                true => w.assign_unknown(variable, unknown.clone()),
                false if is_packages && w.switches().is_declared(variable) => {
                    let (is_left, value) =
                        (w.values.logic.assume(unknown.clone()), w.values.opaque(unknown.clone()));
                    w.under(!is_left, |w| cache::force(w, variable, value));
                }
                false => perhaps_set(w, variable, &unknown, true),
            }
        }
    }
    for (index, word) in outline.iter().enumerate().filter(|(_, word)| is_identifier(word)) {
        let follows_keyword = index > 0
            && ["RESULT", "VAR", "OUT"].iter().any(|part| outline[index - 1].contains(part));
        let may_be_output = sets.is_none()
            && word.contains('_')
            && !w.switches().is_declared(arguments[index].value);
        perhaps_set(w, arguments[index].value, &unknown, follows_keyword || may_be_output);
    }
    for pair in outline.windows(2).filter(|pair| matches!(&*pair[0], "NAME" | "TARGET")) {
        perhaps_target(w, &pair[1], unknown.clone());
    }
    w.world.disk.note_unread_command(&mut w.state);
    for file in outline.iter().filter(|word| path::is_absolute(word)) {
        w.world.disk.note_output(&mut w.state, path::normal(file));
    }
    if let Some(first) = outline.first().filter(|first| !first.contains(['/', ' '])) {
        perhaps_target(
            w,
            &if **first == *arguments::UNKNOWN { "*".into() } else { format!("{first}*") },
            unknown,
        );
    }
    let files: Vec<Item> =
        arguments.iter().filter(|item| w.values.as_str(item.value).is_some()).copied().collect();
    note_generated(&mut w.state, &mut w.build, &files);
    w.build.handed_over.note(&w.state, &arguments, is_packages);
}

/// The commands that `variable_watch()` has run whenever a variable is used, which is not followed.
#[derive(Default)]
pub struct Watchers(Vec<(Rc<str>, Guard, Body)>);

pub fn watch(w: &mut Walk, arguments: &[Item]) {
    let [variable, command, ..] = &arguments::outline(w, arguments)[..] else { return };
    for (when, one) in w.definitions.here(&mut w.state, &command.to_ascii_lowercase()).0 {
        let when = w.state.and(when, w.state.path);
        w.watchers.0.push((variable.clone(), when, one.body.clone()));
        w.under(when, |w| not_run::body(w, &one.body));
    }
}

/// Notes that each watcher of a variable that the command names may have run.
pub fn after_use(w: &mut Walk, command: &Command) {
    for at in 0..w.watchers.0.len() {
        let (variable, when, body) = w.watchers.0[at].clone();
        if command.words.iter().any(|word| identifiers(&word.text).any(|name| *name == *variable)) {
            w.under(when, |w| not_run::body(w, &body));
        }
    }
}

/// `replaces` if the variable may be set even though it has a value.
fn perhaps_set(s: &mut State, name: Val, unknown: &Unknown, replaces: bool) {
    let is_free = s.normal(name) == Val::UNSET;
    let is_plain = cache::lookup(s, name).is_none() && !s.switches().is_declared(name);
    let is_place = s.values.as_str(s.scopes().lookup(name)).is_some_and(|text| text.contains('/'));
    if is_plain && (is_free || replaces && !is_place) {
        let (is_set, value) =
            (s.values.logic.assume(unknown.clone()), s.values.opaque(unknown.clone()));
        let text = s.text_of(name);
        s.under(is_set, |s| s.define_as(&text, value));
    }
}
