//! Calling a command: one of the project's, of CMake's, or of code that was not read.

use std::rc::Rc;

use super::definitions::{Definition, Definitions};
use super::module::{self, Module};
use super::{Walk, control, unread_commands, uses};
use crate::discover::budget::{freeze, skip};
use crate::discover::data::commands::{BLOCK_COMMANDS, is_among};
use crate::discover::data::policies::Policy;
use crate::discover::language::{expect_count, signatures};
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::stack::{Frame, Listfile};
use crate::discover::state::{Context, State, arguments};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::Command;
use crate::discover::table::{self, Handler, Row};
use crate::discover::text::path;
use crate::discover::world::World;

/// `ARGV<n>` beyond this is not worked out for arguments that may or may not be there.
const OPEN_POSITIONS: usize = 12;
/// A function that does not read `ARGV<n>` itself gets this many, for those that it calls.
const INHERITED_POSITIONS: [&str; 4] = ["ARGV0", "ARGV1", "ARGV2", "ARGV3"];

pub fn call(w: &mut Walk, command: &Command) {
    let name = &*command.name;
    if !w.definitions.has(name) {
        // Overriding a command leaves the original under this name.
        let original = name.strip_prefix('_').filter(|name| w.definitions.has(name));
        return call_other(w, original.unwrap_or(name), command);
    }
    let (definitions, mut undefined) = w.definitions.here(&mut w.state, name);
    if !definitions.is_empty() {
        let arguments = arguments::of(w, &command.words);
        if name == "option" && module::is_its_option(w, &arguments) {
            return module::declare_option(w, &arguments);
        }
        for (when, definition) in definitions {
            let replaced = unread_commands::replaces(w, name, &definition);
            let replaced = w.and(when, replaced);
            let when = w.and(when, !replaced);
            undefined = w.or(undefined, replaced);
            w.under(when, |w| w.within_budget(|w| invoke(w, name, &definition, &arguments)));
        }
    }
    w.under(undefined, |w| call_other(w, name, command));
}

fn builtin(s: &State, name: &str) -> Option<Row> {
    table::builtin(name).filter(|row| row.since <= s.policies.cmake())
}

/// A command that the project has not defined on this path.
fn call_other(w: &mut Walk, name: &str, command: &Command) {
    if let Some(row) = builtin(w, name).or_else(|| table::of_the_module(name)) {
        return run(w, &row, command);
    }
    let row = table::of_cmakes_modules(name);
    unread_commands::require(w, name, row.is_some());
    match row {
        Some(row) => run(w, &row, command),
        None => unread_commands::call(w, name, command),
    }
}

fn run(walk: &mut Walk, row: &Row, command: &Command) {
    let words = &command.words;
    let arguments = match row.handler {
        Handler::Words(run) => return run(walk, command),
        // Nothing needs its arguments one by one.
        Handler::Nothing if row.signature.is_none() => {
            words.iter().map(|word| Item::always(arguments::evaluate(walk, word))).collect()
        }
        _ => arguments::with_whole_lists(
            walk,
            words,
            (row.whole_lists_from)(words).unwrap_or(usize::MAX),
        ),
    };
    let Walk { state, world, build, .. } = walk;
    row.signature.into_iter().for_each(|one| signatures::check(state, one, &arguments));
    match row.handler {
        Handler::Language(run) => run(state, &arguments),
        Handler::World(run) => run(state, world, &arguments),
        Handler::Build(run) => run(state, build, &arguments),
        Handler::Query(run) => run(state, world, build, &arguments),
        Handler::Walk(run) => run(walk, &arguments),
        Handler::Nothing | Handler::Words(_) => {}
    }
    uses::note(walk, row.effect, &arguments);
}

/// Where `if(COMMAND name)` holds.
pub fn is_command(
    s: &mut State,
    world: &mut World,
    definitions: &Definitions,
    module: &Module,
    name: &str,
) -> Guard {
    let name = name.to_ascii_lowercase();
    let own = name.strip_prefix('_').filter(|name| definitions.has(name)).unwrap_or(&name);
    let is_modules = module.is_included && table::of_the_module(&name).is_some();
    if builtin(s, own).is_some()
        || is_among(&name, BLOCK_COMMANDS)
            && (!name.ends_with("block") || s.policies.cmake() >= (3, 25))
        || is_modules
    {
        return Guard::ALWAYS;
    }
    let defined = !definitions.here(s, &name).1;
    let (by_module, perhaps) = (
        s.unread().command(&name).map_or(Guard::NEVER, |(when, _)| when),
        unread_commands::may_exist(s, &name),
    );
    let what = format!("whether there is a command {name}");
    let unknown = match perhaps {
        Guard::NEVER => perhaps,
        _ => world.questions.unknown(s, Unknown::about(what), ""),
    };
    let perhaps = s.and(perhaps, unknown);
    s.any([defined, by_module, perhaps])
}

/// Runs `action` as something that the current command calls, written in `file`.
pub fn enter(w: &mut Walk, file: &Rc<Listfile>, frame: Frame, action: impl FnOnce(&mut Walk)) {
    let site = w.stack.site.clone();
    w.stack.callers.push(site);
    w.stack.site.file = file.clone();
    let outer = std::mem::replace(&mut w.stack.frame, frame);
    action(w);
    w.stack.frame = outer;
    if let Some(site) = w.stack.callers.pop() {
        w.stack.site = site;
    }
}

fn invoke(w: &mut Walk, name: &str, definition: &Rc<Definition>, arguments: &[Item]) {
    let running = w.definitions.active.iter().filter(|(_, other)| Rc::ptr_eq(other, definition));
    let mut paths: Vec<Guard> = running.map(|&(path, _)| path).collect();
    paths.dedup();
    // A function that calls itself under ever more conditions may never end.
    w.values.freezer.is_on |= paths.len() > freeze::RECURSION;
    if paths.len() > skip::UNKNOWN_ROUNDS
        && w.values.logic.unknowns_of(w.path).len() > w.values.logic.unknowns_of(paths[1]).len()
    {
        return super::not_run::body(w, &definition.body);
    }
    expect_count(w, arguments, definition.parameters.len(), usize::MAX);
    let mut variables = bind(w, definition, arguments);
    if definition.is_macro && w.is_new(Policy::MacrosKeepBackslashes) != Guard::NEVER {
        for (_, value) in &mut variables {
            let text = w.values.as_text(*value).filter(|text| text.contains('\\'));
            *value = text.map_or(*value, |text| w.values.text(&text.replace('\\', "\\\\")));
        }
    }
    w.definitions.active.push((w.path, definition.clone()));
    let inner = w.policies.for_call(&definition.policies);
    let policies = std::mem::replace(&mut w.policies, inner);
    let mut frame = Frame { bindings: definition.bindings.clone(), depth: w.stack.frame.depth + 1 };
    if definition.is_macro {
        let outer = definition.bindings.iter().flat_map(|bindings| bindings.iter().cloned());
        let own = variables.into_iter().filter(|&(_, value)| value != Val::UNSET);
        let own = own.filter_map(|(name, value)| Some((w.values.as_text(name)?, value)));
        frame.bindings = Some(Rc::new(outer.chain(own).collect()));
        enter(w, &definition.file, frame, |w| control::run(w, &definition.body));
    } else {
        let outer = std::mem::replace(
            &mut w.stack.arguments,
            (arguments.into(), definition.parameters.len()),
        );
        enter(w, &definition.file, frame, |w| {
            w.in_scope(None, |w| run_function(w, name, definition, &variables))
        });
        w.stack.arguments = outer;
    }
    let after = std::mem::replace(&mut w.policies, policies);
    w.policies.adopt(&definition.policies, &after);
    w.definitions.active.pop();
}

fn run_function(w: &mut Walk, name: &str, definition: &Definition, variables: &[(Val, Val)]) {
    for &(name, value) in variables {
        // The arguments of its caller show where it has fewer.
        let inherited = w.scopes().lookup(name);
        let value = if w.values.as_str(value).is_some() {
            value
        } else {
            w.values.or_else(value, inherited)
        };
        w.overwrite(name, value);
    }
    if definition.asks_for_itself || w.stack.callers.len() < 3 {
        w.define("CMAKE_CURRENT_FUNCTION", name);
        w.define("CMAKE_CURRENT_FUNCTION_LIST_FILE", &definition.file.path);
        w.define("CMAKE_CURRENT_FUNCTION_LIST_DIR", path::directory(&definition.file.path));
        w.define("CMAKE_CURRENT_FUNCTION_LIST_LINE", &definition.line.to_string());
    }
    let propagated = control::run_until_return(w, &definition.body);
    control::propagate(w, &propagated);
}

/// The variables of a call, by name.
fn bind(s: &mut State, definition: &Definition, arguments: &[Item]) -> Vec<(Val, Val)> {
    let named = definition.parameters.len();
    let sure = arguments.iter().take_while(|item| item.when == Guard::ALWAYS).count();
    let numbered = match definition.counts_arguments {
        true => arguments.len().min(sure + OPEN_POSITIONS),
        false => sure.min(INHERITED_POSITIONS.len()),
    };
    let count = named.max(numbered);
    let (leading, rest): (Vec<Val>, _) = if sure >= count {
        (arguments[..count].iter().map(|item| item.value).collect(), arguments[named..].to_vec())
    } else {
        let leading = s.values.leading(arguments, count);
        (
            leading.into_iter().map(|value| s.values.narrow(value, s.path)).collect(),
            s.values.skip(arguments, named),
        )
    };
    // Text that is not known may make any number of arguments.
    let may_split = s.stack.site.command.words.last().is_some_and(|word| word.may_split());
    let open_end =
        arguments.last().filter(|last| may_split && s.values.may_be_any_list(last.value));
    let mut leading = leading;
    if let Some(last) = open_end {
        leading
            .iter_mut()
            .skip(arguments.len())
            .for_each(|value| *value = s.values.made_from(&[last.value]));
    }
    let mut variables: Vec<(Val, Val)> =
        definition.parameters.iter().map(|&(_, name)| name).zip(leading.iter().copied()).collect();
    variables.push((s.values.text("ARGN"), s.values.append(Val::EMPTY, &rest)));
    variables.push((s.values.text("ARGV"), s.values.append(Val::EMPTY, arguments)));
    if definition.counts_arguments || sure == arguments.len() {
        let count = match sure == arguments.len() {
            _ if open_end.is_some() => {
                s.values.opaque_true(Unknown::about("how many arguments there are"))
            }
            true => s.values.text(&sure.to_string()),
            false => s.values.count(arguments.iter().map(|item| item.when).collect()),
        };
        variables.push((s.values.text("ARGC"), count));
        if !definition.is_macro && definition.counts_arguments && s.policies.cmake() >= (4, 4) {
            let count = s.values.count(rest.iter().map(|item| item.when).collect());
            variables.push((s.values.text("ARGNC"), count));
        }
    }
    for (position, &value) in leading[..numbered].iter().enumerate() {
        let name = match INHERITED_POSITIONS.get(position) {
            Some(name) => s.values.text(name),
            None => s.values.text(&format!("ARGV{position}")),
        };
        variables.push((name, value));
    }
    variables
}
