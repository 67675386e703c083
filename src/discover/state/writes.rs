//! Assignments to normal variables, and the record of those that may override an option.

use super::State;
use crate::discover::findings::{DirectoryId, Write};
use crate::discover::logic::Guard;
use crate::discover::symbolic::Val;

pub fn assign_to_parent(s: &mut State, name: Val, value: Val) {
    if let Some(parent) = s.scopes.depth().checked_sub(1) {
        // The current scope has its own copy of every variable.
        let own = s.normal(name);
        s.overwrite(name, own);
        let directories = [parent, parent + 1].map(|depth| s.scopes.directory(depth));
        let is_lifted = directories.iter().all(Option::is_some) && is_current(s, name, value);
        if is_lifted {
            repeat(s, name, |directory| directory == directories[1], directories[0]);
        }
        assign_at(s, parent, name, value, is_lifted);
    }
}

/// Copies a variable to the scope around this one.
pub fn propagate(s: &mut State, name: Val) {
    let value = s.normal(name);
    assign_to_parent(s, name, value);
}

pub(super) fn assign_at(s: &mut State, depth: usize, name: Val, value: Val, is_logged: bool) {
    let Some(text) = s.values.as_str(name) else { return };
    let is_private = text.starts_with('_') || s.stack.is_in_cmakes_file();
    s.normal(name);
    let (old, directory) = (s.scopes.lookup_at(depth, name), s.scopes.directory(depth));
    // What CMake sets in every build cannot make two builds differ.
    let is_common = s.stack.is_in_cmakes_file() && depth == 0 && s.path == Guard::ALWAYS;
    if !is_common || !s.values.is_plain(value) {
        super::uses::watch(s, name);
    }
    note_assignment(s, name);
    s.unread.note_assigned(name);
    if directory.is_some() && !is_logged && !is_private && !restates(s, name, value, depth) {
        log(s, name, value, directory);
    }
    let is_whole = s.path == s.scopes.base(depth);
    let new = if is_whole { value } else { s.assigned(value, old) };
    s.scopes.set(depth, name, new);
}

pub fn note_assignment(s: &mut State, name: Val) {
    if s.cache.input(name).is_some() {
        super::spending::note_result(s);
    }
    if !s.switches.is_defaulted(name) {
        s.findings.assigned.insert(name);
    }
}

/// Whether this is `set(X ${X})` for an option.
pub fn is_current(s: &mut State, name: Val, value: Val) -> bool {
    let may_be = s.values.as_str(value).is_none() || s.values.freezer.is_on;
    s.cache.input(name).is_some() && may_be && {
        let current = s.read(name);
        let items =
            if s.values.is_open_list(current) { [].into() } else { s.values.items(current) };
        let [unquoted, quoted] = [s.values.append(Val::UNSET, &items), s.values.concat(&[current])];
        let forms = [current, unquoted, quoted, s.values.concat(&[unquoted])];
        forms.into_iter().any(|form| s.values.narrow(form, s.path) == value)
    }
}

/// Whether an assignment leaves an option as it is, as `if(X) set(X 1)` does too.
fn restates(s: &mut State, name: Val, value: Val, depth: usize) -> bool {
    let Some(input) = s.cache.input(name).filter(|_| value != Val::UNSET) else { return false };
    // It is the outer scope's value that counts, so the inner one reads that for now.
    let (inner, outer) = (s.scopes.lookup(name), s.scopes.lookup_at(depth, name));
    let is_hidden = inner != outer;
    if is_hidden {
        s.overwrite(name, outer);
    }
    let restates = is_current(s, name, value)
        || s.values.input(input).is_bool && s.path != Guard::ALWAYS && {
            let current = s.read(name);
            let [before, after] = [current, value].map(|value| s.is_true(value));
            let same = s.values.logic.choose(before, after, !after);
            // An entry that does not exist yet is false, but would have been given its default.
            let defined = s.is_defined(current);
            let same = s.and(same, defined);
            s.values.logic.implies(s.path, same)
        };
    if is_hidden {
        s.overwrite(name, inner);
    }
    restates
}

/// Repeats assignments for the place that their result is copied to, so that an explanation
/// cites the line that chose the value and not the one that passed it on.
pub fn repeat(
    s: &mut State,
    name: Val,
    from: impl Fn(Option<DirectoryId>) -> bool,
    to: Option<DirectoryId>,
) {
    let Some(writes) = s.findings.writes.get_mut(&name) else { return };
    let moved = writes.iter().filter(|write| from(write.directory) && write.value != Val::UNSET);
    let moved = moved.map(|write| Write {
        when: s.values.logic.and(write.when, s.path),
        directory: to,
        ..write.clone()
    });
    let moved: Vec<Write> = moved.filter(|write| write.when != Guard::NEVER).collect();
    writes.extend(moved);
}

/// Records an assignment on the current path, to a directory's variable or else to the cache.
pub fn log(s: &mut State, name: Val, value: Val, directory: Option<DirectoryId>) {
    let Some(text) = s.values.as_str(name).filter(|_| s.values.logic.steps_left > 0) else {
        return;
    };
    let location = s.stack.location_of(text);
    let write = Write { when: s.path, value, directory, location, unmet: None };
    s.findings.writes.entry(name).or_default().push(write);
}
