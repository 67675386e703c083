//! Commands whose code the walk does not have: those of modules and packages, and unknown ones.

use super::Walk;
use super::table::{self, Handler};
use crate::discover::build::commands::{note_generated, perhaps_target};
use crate::discover::data::names::is_identifier;
use crate::discover::findings::Cause;
use crate::discover::logic::{Doubt, Guard, Trust};
use crate::discover::state::unread::{self, Author, Footprint, Lasts};
use crate::discover::state::{Context, State, arguments, cache};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::{self, Command, Statement};
use crate::discover::world::footprints;
use crate::model::Certainty;

/// Where a command that nothing is known to define may be there all the same.
pub fn may_exist(s: &State, name: &str) -> Guard {
    // Detecting a compiler leaves helpers of CMake's behind.
    let is_helper = name.starts_with("__") || name.starts_with("_cmake_");
    if !s.policies.knows_cmake() || is_helper { Guard::ALWAYS } else { s.unread.any_command() }
}

/// Notes that the configure fails where nothing has defined the command.
pub fn require(w: &mut Walk, name: &str, is_modelled: bool) {
    let by_module = w.unread.command(name).map_or(Guard::NEVER, |(when, _)| when);
    if w.here(by_module) == Guard::ALWAYS {
        return;
    }
    let (may_exist, is_projects) = (may_exist(w, name), w.definitions.has(name));
    if let Some(package) = w.unread.lacking.get(name).cloned() {
        let by_another =
            w.values.logic.doubt(Doubt::about(format!("whether other code defines {name}()")));
        w.values.logic.learn(!by_another, Trust::Likely);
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
/// of, make a target of its first argument, and generate the files that it is given.
pub fn call(w: &mut Walk, name: &str, command: &Command) {
    let arguments = arguments::of(w, &command.words);
    super::uses::unread_command(w, name, &arguments);
    let doubt = Doubt::volatile(format!("what {name}() does"));
    let outline = arguments::outline(w, &arguments);
    let sets = w.unread.command(name).map(|(_, sets)| sets);
    for pattern in sets.iter().flat_map(|sets| sets.iter()) {
        let filled = footprints::filled(pattern, &outline);
        let is_output = pattern.contains('$');
        if is_identifier(&filled) && (is_output || !filled.starts_with("CMAKE_")) {
            let variable = w.values.text(&filled);
            match is_output {
                true => w.assign_unknown(variable, doubt.clone()),
                false => perhaps_set(w, variable, &doubt, false),
            }
        }
    }
    for (index, word) in outline.iter().enumerate().filter(|(_, word)| is_identifier(word)) {
        let follows_keyword = index > 0
            && ["RESULT", "VAR", "OUT"].iter().any(|part| outline[index - 1].contains(part));
        let may_be_output =
            sets.is_none() && word.contains('_') && !w.switches.is_declared(arguments[index].value);
        perhaps_set(w, arguments[index].value, &doubt, follows_keyword || may_be_output);
    }
    if let Some(first) = outline.first().filter(|first| !first.contains(['/', ' '])) {
        perhaps_target(
            w,
            &if **first == *arguments::UNKNOWN { "*".into() } else { format!("{first}*") },
            doubt,
        );
    }
    let files: Vec<Item> =
        arguments.iter().filter(|item| w.values.as_str(item.value).is_some()).copied().collect();
    note_generated(&mut w.state, &mut w.build, &files);
}

/// Notes that the project's own code would run here once more, or many times, and does not.
/// What it names itself may change, and anything may if it calls other code.
pub fn not_run(w: &mut Walk, body: &[Statement]) {
    let doubt = Doubt::volatile("work that was cut short");
    let mut footprint = Footprint::default();
    syntax::each_statement(body, &mut |statement| {
        let Statement::Call(command) = statement else { return };
        let is_narrow = matches!(
            table::builtin(&command.name),
            Some(Handler::Nothing | Handler::Language(_) | Handler::World(_) | Handler::Query(_))
        ) || matches!(&*command.name, "message" | "break" | "continue" | "return");
        footprint.variables.extend(footprints::outputs(command, &[]).into_iter().map(Into::into));
        if !is_narrow && !footprint.defines_any_command {
            footprint.targets.push("*".into());
            footprint.defines_any_command = true;
        }
    });
    super::uses::not_run(w, body);
    // What a function passes up is in the scope of its caller, which is this one.
    let names: Vec<Val> = footprint
        .variables
        .extract_if(.., |name| !name.contains('*'))
        .map(|name| w.values.text(&name))
        .collect();
    for name in names {
        let is_cached = w.normal(name) == Val::UNSET && cache::lookup(w, name).is_some();
        let (is_changed, value) =
            (w.values.logic.doubt(doubt.clone()), w.values.opaque(doubt.clone()));
        w.under(is_changed, |w| {
            if is_cached { cache::force(w, name, value) } else { w.assign(name, value) }
        });
    }
    unread::note(w, Guard::ALWAYS, (Author::Project, doubt), &footprint, Lasts::InScope);
}

/// `variable_watch()` has a command run whenever its variable is used, which is not followed.
pub fn watch(w: &mut Walk, arguments: &[Item]) {
    let name = arguments::outline(w, arguments).get(1).map(|name| name.to_ascii_lowercase());
    for (when, definition) in w.definitions.here(&mut w.state, &name.unwrap_or_default()).0 {
        w.under(when, |w| not_run(w, &definition.body));
    }
}

/// `replaces` if the variable may be set even though it has a value.
fn perhaps_set(s: &mut State, name: Val, doubt: &Doubt, replaces: bool) {
    let is_free = s.normal(name) == Val::UNSET;
    let is_plain = cache::lookup(s, name).is_none() && !s.switches.is_declared(name);
    let is_place = s.values.as_str(s.scopes.lookup(name)).is_some_and(|text| text.contains('/'));
    if is_plain && (is_free || replaces && !is_place) {
        let (is_set, value) = (s.values.logic.hope(doubt.clone()), s.values.opaque(doubt.clone()));
        let text = s.values.as_text(name).unwrap_or_default();
        s.under(is_set, |s| s.define_as(&text, value));
    }
}
