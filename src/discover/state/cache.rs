//! The cache: which entries there are, which of them are inputs, and who declared them.
//!
//! The walk foresees the next configure, so it starts from the entries that the tree has now.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Context, State, writes};
use crate::discover::budget;
use crate::discover::findings::{Declared, DeclaredBy, Way};
use crate::discover::logic::{Guard, InputId};
use crate::discover::symbolic::{Item, Node, Val};
use crate::model::{Model, Value, ValueType};

pub struct Cache<'a> {
    /// The options that are known before the walk: the visible entries, and those that are asked
    /// for.
    model: &'a Model,
    /// `None` for a name that has been looked for in vain.
    entries: IndexMap<Val, Option<Entry>, FxBuildHasher>,
    inputs: IndexMap<Val, InputId, FxBuildHasher>,
}

#[derive(Clone, Copy)]
struct Entry {
    value: Val,
    /// Where the entry exists and has a type, so that a declaration leaves it alone.
    typed: Guard,
}

const ABSENT: Entry = Entry { value: Val::UNSET, typed: Guard::NEVER };

impl<'a> Cache<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, entries: IndexMap::default(), inputs: IndexMap::default() }
    }

    pub fn input(&self, name: Val) -> Option<InputId> {
        self.inputs.get(&name).copied()
    }

    pub fn input_names(&self) -> Vec<Val> {
        self.inputs.keys().copied().collect()
    }

    /// Whether the tree has the entry for users to see, or the user asks for it.
    pub fn is_given(&self, name: &str) -> bool {
        self.model.find(name).is_some()
    }
}

fn entry(s: &mut State, name: Val) -> Option<Entry> {
    if let Some(&entry) = s.cache.entries.get(&name) {
        return entry;
    }
    let text = s.values.as_text(name)?;
    if s.cache.is_given(&text) {
        open_undeclared(s, name);
    } else {
        let value = s.tree.result(&text).map(|text| s.values.text(&text));
        s.cache.entries.insert(name, value.map(|value| Entry { value, typed: Guard::ALWAYS }));
    }
    *s.cache.entries.get(&name)?
}

/// The entry's value on all paths, unless there is no such entry on any.
pub fn lookup(s: &mut State, name: Val) -> Option<Val> {
    entry(s, name).map(|entry| entry.value)
}

/// The same, but only if the walk has met the entry before.
pub fn peek(s: &State, name: Val) -> Option<Val> {
    Some((*s.cache.entries.get(&name)?)?.value)
}

/// Where the entry exists with a type.
pub fn is_typed(s: &mut State, name: Val) -> Guard {
    entry(s, name).unwrap_or(ABSENT).typed
}

/// The names of the entries that exist on some path, some more than once.
pub fn names(s: &mut State) -> Vec<Val> {
    let known = s.cache.entries.iter().filter(|(_, entry)| entry.is_some());
    let mut names: Vec<Val> = known.map(|(&name, _)| name).collect();
    names.extend((s.tree.entries)().iter().map(|name| s.values.text(name)));
    names.extend(s.cache.model.options().map(|(_, option)| s.values.text(&option.name)));
    names
}

/// Notes a read of an entry that may be given to CMake, but that the project may never declare.
pub(super) fn open_undeclared(s: &mut State, name: Val) {
    let input = open(s, name, None);
    let location = s.stack.location_of(&s.values.input(input).name);
    if s.switches.is_testing {
        s.findings.tested_unopened.push((input, s.path, location.clone()));
    }
    s.findings.switches.push((input, location));
}

/// Makes the entry one whose value the user decides, unless it is already.
pub fn open(s: &mut State, name: Val, kind: Option<ValueType>) -> InputId {
    let input = s.cache.input(name).unwrap_or_else(|| add_input(s, name));
    let model = s.cache.model;
    let input_mut = s.values.input_mut(input);
    let known = || model.find(&input_mut.name).map(|id| model.option(id).kind);
    // A switch that is given other text, such as AUTO, is followed as text.
    let mut texts = input_mut.edited().into_iter().chain(&input_mut.saved);
    let is_bool = kind.or_else(known) == Some(ValueType::Bool)
        && texts.all(|text| Value::as_constant(text).is_some());
    input_mut.is_bool |= is_bool;
    input
}

fn add_input(s: &mut State, name: Val) -> InputId {
    let text = s.text_of(name);
    let option = s.cache.model.find(&text).map(|id| s.cache.model.option(id));
    let stored = s.tree.cached(&text);
    let stored_value = stored.as_ref().map(|(_, value)| Value::from(&**value));
    let saved = match option {
        // The module leaves the effective value in the cache, and that is what projects read.
        Some(option) if option.checks.by_module => stored_value.or_else(|| option.default.clone()),
        Some(option) => option.saved.as_ref().map(|saved| saved.value.clone()),
        None => stored_value,
    };
    let edit = s.tree.edit(&text);
    let mut recent =
        s.tree.edits.iter().flat_map(|edits| edits.iter().rev().take(budget::freeze::EDITS));
    let is_recent_edit = s.spending.precision.follows_both_values
        && edit.is_some()
        && recent.any(|(other, _)| *other == *text);
    let input = s.values.add_input(text, saved);
    let added = s.values.input_mut(input);
    added.choices = option.map(|option| option.choices.clone()).unwrap_or_default();
    added.stays_open = option.is_some_and(|option| option.checks.by_module);
    (added.edit, added.is_recent_edit) = (edit.map(|edit| edit.value.clone()), is_recent_edit);
    s.cache.inputs.insert(name, input);
    let value = s.values.entry(input, Val::UNSET);
    // `-DNAME=value` takes the type from an entry that has one.
    let kind = edit.and_then(|edit| edit.kind).or(stored.map(|(kind, _)| kind));
    let typed = match kind {
        None | Some(ValueType::Uninitialized) => Guard::NEVER,
        Some(_) => s.is_defined(value),
    };
    let mut entry = Entry { value, typed };
    let writes = s.findings.writes.get(&name).into_iter().flatten();
    for write in writes.filter(|write| write.directory.is_none()) {
        entry.value = s.values.choice(write.when, write.value, entry.value);
        let exists = (write.value != Val::UNSET).into();
        entry.typed = s.values.logic.choose(write.when, exists, entry.typed);
    }
    s.cache.entries.insert(name, Some(entry));
    input
}

/// Notes a declaration on the current path. The project's first says what the entry is.
pub fn declare<'s>(
    s: &'s mut State,
    name: Val,
    (kind, help): (ValueType, Val),
    declared_by: DeclaredBy,
) -> &'s mut Declared {
    let is_cmakes = s.stack.is_in_cmakes_file() && declared_by != DeclaredBy::Search;
    let declared_by = if is_cmakes { DeclaredBy::CMake } else { declared_by };
    let input = open(s, name, Some(kind));
    let next = s.findings.declared.len();
    let index = *s.findings.declared_index.entry(input).or_insert(next);
    let earlier = s.findings.declared.get(index);
    let says_more = earlier.is_none_or(|earlier| {
        earlier.when == Guard::NEVER
            || earlier.declared_by == DeclaredBy::Force
                && !matches!(declared_by, DeclaredBy::Force | DeclaredBy::CMake)
    });
    if says_more {
        let cases = s.values.cases(help);
        let usual = cases.iter().map(|case| s.values.concrete(case.value)).collect::<Vec<_>>();
        let mut texts = usual.iter().flat_map(|cases| cases.iter());
        let help = texts.find_map(|case| s.values.as_str(case.value)).unwrap_or_default();
        let declared = Declared {
            input,
            kind,
            help: help.into(),
            declared_by,
            package: s.stack.package(),
            location: s.stack.location_of(&s.values.input(input).name),
            directory: s.stack.directory().id,
            when: Guard::NEVER,
            unmet: s.stack.unmet(&s.values),
            defaults: Vec::new(),
            hidden: None,
        };
        match s.findings.declared.get_mut(index) {
            Some(earlier) => *earlier = declared,
            None => s.findings.declared.push(declared),
        }
    }
    super::spending::note_result(s);
    s.findings.declared[index].when = s.or_here(s.findings.declared[index].when);
    &mut s.findings.declared[index]
}

pub fn declaration<'s>(s: &'s mut State, name: Val) -> Option<&'s mut Declared> {
    let index = *s.findings.declared_index.get(&s.cache.input(name)?)?;
    s.findings.declared.get_mut(index)
}

/// Declares the entry, gives it this value where it has none, and returns where it had no type.
pub fn offer(s: &mut State, name: Val, kind_and_help: (ValueType, Val), default: Val) -> Guard {
    let (when, earlier) = (s.path, lookup(s, name).map(|value| s.values.node(value)));
    // CMake itself may have given it a default already, as it does the build type.
    let is_first =
        !matches!(earlier, Some(Node::Entry { default, .. }) if s.values.as_str(default).is_some());
    let input = open(s, name, Some(kind_and_help.0));
    let default = s.values.without_entry(default, input);
    let declared = declare(s, name, kind_and_help, DeclaredBy::Declaration);
    declared.defaults.extend(is_first.then_some(Item { when, value: default }));
    fill(s, name, default)
}

/// Gives the entry this value where it has none, and returns where it had no type before.
pub fn fill(s: &mut State, name: Val, default: Val) -> Guard {
    let Entry { value, typed } = entry(s, name).unwrap_or(ABSENT);
    note_refill(s, name, value, default);
    let default = s.values.choice(s.path, default, Val::UNSET);
    let value = match s.values.node(value) {
        Node::Entry { input, default: earlier } => {
            let default = s.values.or_else(earlier, default);
            s.values.entry(input, default)
        }
        _ => s.values.or_else(value, default),
    };
    let entry = Entry { value, typed: s.or_here(typed) };
    s.cache.entries.insert(name, Some(entry));
    !typed
}

/// A declaration after `unset(CACHE)` overrides whatever the user gave.
fn note_refill(s: &mut State, name: Val, current: Val, default: Val) {
    let writes = s.findings.writes.get(&name).into_iter().flatten();
    let removals = writes.filter(|write| write.directory.is_none() && write.value == Val::UNSET);
    let removed = s.values.logic.any(removals.map(|write| write.when));
    if removed != Guard::NEVER {
        let defined = s.is_defined(current);
        let still_removed = s.and(removed, !defined);
        s.under(still_removed, |s| writes::log(s, name, default, None));
    }
}

/// Replaces the entry's value on the current path, without calling that an override.
pub fn store(s: &mut State, name: Val, value: Val) {
    let old = entry(s, name).unwrap_or(ABSENT);
    let typed = s.values.logic.choose(s.path, (value != Val::UNSET).into(), old.typed);
    let (value, typed) = (s.assigned(value, old.value), s.values.logic.compact(typed));
    super::uses::watch(s, name);
    writes::note_assignment(s, name);
    s.cache.entries.insert(name, Some(Entry { value, typed }));
}

/// Replaces or, with an unset value, removes the entry, whatever the user gave.
pub fn force(s: &mut State, name: Val, value: Val) {
    let is_shadowed = s.normal(name) != Val::UNSET;
    let is_in_function = s.scopes.depth() >= s.stack.directories.len();
    if value == Val::UNSET || !writes::is_current(s, name, value) || is_shadowed && is_in_function {
        writes::log(s, name, value, None);
    } else if is_shadowed {
        let open: Vec<_> = s.stack.directories.iter().map(|directory| Some(directory.id)).collect();
        writes::repeat(s, name, |directory| open.contains(&directory), None);
    } else {
        let value = lookup(s, name).unwrap_or(value);
        let typed = is_typed(s, name);
        let typed = s.or_here(typed);
        s.cache.entries.insert(name, Some(Entry { value, typed }));
        return;
    }
    store(s, name, value);
}

/// Notes that the entry gets a type that hides it from users, or one that shows it.
pub fn retype(s: &mut State, name: Val, is_hidden: bool) {
    let Some(earlier) = declaration(s, name).map(|declared| declared.hidden.take()) else { return };
    let before = earlier.as_ref().map_or(Guard::NEVER, |way| way.when);
    let when = s.values.logic.choose(s.path, is_hidden.into(), before);
    let hidden = (when != Guard::NEVER).then(|| Way {
        when: s.values.logic.compact(when),
        location: earlier.map_or_else(|| s.stack.location(), |way| way.location),
    });
    declaration(s, name).into_iter().for_each(|declared| declared.hidden.clone_from(&hidden));
}

/// The name, type, help and value of each entry that has been declared or written.
pub fn written(s: &State) -> Vec<(String, ValueType, Value, Val)> {
    let mut entries = Vec::new();
    for (&name, entry) in &s.cache.entries {
        let declared = s.cache.input(name).and_then(|input| s.findings.declaration(input));
        if let Some(entry) =
            entry.filter(|_| declared.is_some() || s.findings.writes.contains_key(&name))
        {
            let (kind, help) = declared
                .map_or((ValueType::Internal, Value::default()), |d| (d.kind, d.help.clone()));
            let name = s.values.as_str(name).unwrap_or_default();
            entries.push((name.to_owned(), kind, help, entry.value));
        }
    }
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    entries
}
