//! Normal variables and their scopes.

use rustc_hash::FxHashMap;

use super::Walk;
use crate::discover::findings::{DirectoryId, Write};
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::{Item, Node, Val};
use crate::model::Test;

pub struct Scope {
    /// Only what was assigned in this scope. The rest is looked up in those around it.
    variables: FxHashMap<Val, Val>,
    /// The path on which the scope exists. An assignment on all of it needs no choice.
    base: Guard,
    /// `None` for a function or a block.
    directory: Option<DirectoryId>,
    /// Where it has included a file that could not be read, and which may set any variable.
    unseen: Guard,
}

impl Scope {
    pub fn new(base: Guard, directory: Option<DirectoryId>) -> Self {
        Self { variables: FxHashMap::default(), base, directory, unseen: Guard::NEVER }
    }
}

impl Walk<'_> {
    pub(super) fn in_scope(
        &mut self,
        directory: Option<DirectoryId>,
        action: impl FnOnce(&mut Self),
    ) {
        self.scopes.push(Scope::new(self.path, directory));
        action(self);
        self.scopes.pop();
    }

    /// Whether the current path is all of that on which the current scope exists.
    pub(super) fn is_whole_scope(&self) -> bool {
        self.scopes.last().is_some_and(|scope| scope.base == self.path)
    }

    pub(super) fn note_unseen_include(&mut self) {
        self.packages.has_unseen_code = true;
        if let Some(scope) = self.scopes.last_mut() {
            scope.unseen = self.values.logic.or(scope.unseen, self.path);
        }
    }

    /// A variable that no file which the walk has read ever assigns.
    pub(super) fn unheard_of(&mut self, name: Val) -> Val {
        let unseen = self.values.logic.any(self.scopes.iter().map(|scope| scope.unseen));
        if self.values.logic.implies(self.path, !unseen) {
            return Val::UNSET;
        }
        let doubt = Doubt::about("what a file sets that cannot be read before a configure");
        let text = self.values.opaque(doubt.clone());
        // What a project uses without asking, it takes to be there.
        if !self.switches.is_testing {
            return self.values.choice(unseen, text, Val::UNSET);
        }
        let is_set = self.values.logic.doubt(doubt);
        let is_set = self.and(unseen, is_set);
        let value = self.values.choice(is_set, text, Val::UNSET);
        // The next condition asks about the same unknown.
        self.overwrite(name, value);
        value
    }

    /// The normal variable alone, on every path.
    pub(super) fn normal(&self, name: Val) -> Val {
        lookup(&self.scopes, name)
    }

    /// What `${name}` is on the current path. It may be unset.
    pub(super) fn read(&mut self, name: Val) -> Val {
        let normal = self.values.narrow(self.normal(name), self.path);
        let defined = self.values.holds(normal, &Test::Defined);
        let value = if self.values.logic.implies(self.path, defined) {
            normal
        } else {
            let fallback = match self.cached(name) {
                Some(cached) => self.values.narrow(cached.value, self.path),
                None => self.undefined(name, normal == Val::UNSET),
            };
            if fallback == Val::UNSET {
                normal
            } else {
                self.values.choice(defined, normal, fallback)
            }
        };
        self.inputs.get(&name).map_or(value, |&input| self.values.named(input, value))
    }

    pub(super) fn variable(&mut self, name: &str) -> Val {
        let name = self.values.text(name);
        self.read(name)
    }

    pub(super) fn is_on(&mut self, name: &str) -> Guard {
        let value = self.variable(name);
        self.values.holds(value, &Test::Truthy)
    }

    /// The variable that `name` names, which may itself depend on options.
    pub(super) fn read_named(&mut self, name: Val, read: fn(&mut Self, Val) -> Val) -> Val {
        if self.values.as_str(name).is_some() {
            return read(self, name);
        }
        let mut cases = Vec::new();
        for case in self.values.concrete(name).iter() {
            self.under(case.when, |walk| {
                let value = match walk.values.as_str(case.value) {
                    Some(_) => read(walk, case.value),
                    None => walk.values.made_from(&[case.value]),
                };
                cases.push(Item { value, ..*case });
            });
        }
        self.values.one_of(&cases)
    }

    /// Sets the variable on the current path. An unset value unsets it.
    pub(super) fn assign(&mut self, name: Val, value: Val) {
        self.assign_at(self.scopes.len() - 1, name, value, false);
    }

    pub(super) fn assign_to_parent(&mut self, name: Val, value: Val) {
        if let Some(parent) = self.scopes.len().checked_sub(2) {
            // The current scope has its own copy of every variable.
            self.overwrite(name, self.normal(name));
            let directories = [parent, parent + 1].map(|depth| self.scopes[depth].directory);
            let is_lifted = directories.iter().all(Option::is_some) && self.is_current(name, value);
            if is_lifted {
                self.move_writes(name, |directory| directory == directories[1], directories[0]);
            }
            self.assign_at(parent, name, value, is_lifted);
        }
    }

    fn assign_at(&mut self, depth: usize, name: Val, value: Val, is_logged: bool) {
        let Some(text) = self.values.as_text(name) else { return };
        let old = lookup(&self.scopes[..=depth], name);
        let Scope { base, directory, .. } = self.scopes[depth];
        self.note_assignment(name);
        if directory.is_some()
            && !is_logged
            && !text.starts_with('_')
            && !self.restates(name, value, depth)
        {
            self.log(name, value, directory);
        }
        let new = if self.path == base { value } else { self.values.choice(self.path, value, old) };
        self.scopes[depth].variables.insert(name, new);
    }

    /// Whether this is `set(X ${X})` for an option.
    pub(super) fn is_current(&mut self, name: Val, value: Val) -> bool {
        self.inputs.contains_key(&name) && self.values.as_str(value).is_none() && {
            let current = self.read(name);
            let items = if self.values.is_open_list(current) {
                [].into()
            } else {
                self.values.items(current)
            };
            let [unquoted, quoted] =
                [self.values.append(Val::UNSET, &items), self.values.concat(&[current])];
            let forms = [current, unquoted, quoted, self.values.concat(&[unquoted])];
            forms.into_iter().any(|form| self.values.narrow(form, self.path) == value)
        }
    }

    /// Whether an assignment leaves an option as it is, as `if(X) set(X 1)` does too.
    fn restates(&mut self, name: Val, value: Val, depth: usize) -> bool {
        let Some(&input) = self.inputs.get(&name).filter(|_| value != Val::UNSET) else {
            return false;
        };
        let inner = self.scopes.split_off(depth + 1);
        let restates = self.is_current(name, value)
            || self.values.input(input).is_bool && self.path != Guard::ALWAYS && {
                let current = self.read(name);
                let [before, after] =
                    [current, value].map(|value| self.values.holds(value, &Test::Truthy));
                let same = self.values.logic.choose(before, after, !after);
                // An entry that does not exist yet is false, but would have been given its default.
                let defined = self.values.holds(current, &Test::Defined);
                let same = self.and(same, defined);
                self.values.logic.implies(self.path, same)
            };
        self.scopes.extend(inner);
        restates
    }

    /// Repeats assignments for the place that their result is copied to, so that an explanation
    /// cites the line that chose the value and not the one that passed it on.
    pub(super) fn move_writes(
        &mut self,
        name: Val,
        from: impl Fn(Option<DirectoryId>) -> bool,
        to: Option<DirectoryId>,
    ) {
        let Some(writes) = self.findings.writes.get_mut(&name) else { return };
        let moved =
            writes.iter().filter(|write| from(write.directory) && write.value != Val::UNSET);
        let moved = moved.map(|write| Write {
            when: self.values.logic.and(write.when, self.path),
            directory: to,
            ..write.clone()
        });
        let moved: Vec<Write> = moved.filter(|write| write.when != Guard::NEVER).collect();
        writes.extend(moved);
    }

    pub(super) fn log(&mut self, name: Val, value: Val, directory: Option<DirectoryId>) {
        let Some(text) = self.values.as_str(name).filter(|_| self.values.logic.fuel > 0) else {
            return;
        };
        let write = Write {
            when: self.path,
            value,
            directory,
            location: self.location_of(text),
            unmet: None,
        };
        self.findings.writes.entry(name).or_default().push(write);
    }

    /// Sets the variable on every path, for one that only the current path will read.
    pub(super) fn overwrite(&mut self, name: Val, value: Val) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.variables.insert(name, value);
        }
    }

    pub(super) fn define(&mut self, name: &str, text: &str) {
        let value = self.values.text(text);
        self.define_as(name, value);
    }

    /// An assignment by CMake itself, which overrides no option.
    pub(super) fn define_as(&mut self, name: &str, value: Val) {
        let name = self.values.text(name);
        self.findings.assigned.insert(name);
        let new = if self.is_whole_scope() {
            value
        } else {
            self.values.choice(self.path, value, self.normal(name))
        };
        self.overwrite(name, new);
    }

    /// Runs `action` with these variables set, and then gives them their earlier values back.
    pub(super) fn with_variables(
        &mut self,
        variables: &[(&str, Val)],
        action: impl FnOnce(&mut Self),
    ) {
        let mut earlier = Vec::new();
        for &(name, value) in variables {
            let name = self.values.text(name);
            earlier.push((name, self.normal(name)));
            self.overwrite(name, value);
        }
        action(self);
        earlier.into_iter().rev().for_each(|(name, value)| self.overwrite(name, value));
    }

    pub(super) fn assign_unknown(&mut self, name: Val, doubt: Doubt) {
        let value = self.values.opaque(doubt);
        self.each_text(name, |walk, name| walk.assign(name, value));
    }

    pub(super) fn read_environment(&mut self, name: Val) -> Val {
        if let Some(&value) = self.environment.get(&name) {
            return self.values.narrow(value, self.path);
        }
        let text = self.values.as_str(name).and_then(self.tree.environment);
        text.map_or(Val::UNSET, |text| self.values.text(&text))
    }

    pub(super) fn assign_environment(&mut self, name: Val, value: Val) {
        let old =
            self.environment.get(&name).copied().unwrap_or_else(|| self.read_environment(name));
        let new = self.values.choice(self.path, value, old);
        self.environment.insert(name, new);
    }

    /// `set()` and `unset()`. Their closing keywords may come from a variable, as in `${force}`.
    pub(super) fn set(&mut self, arguments: &[Item], unsets: bool) {
        let [head @ .., last] = arguments else { return };
        let is_open = last.when != Guard::ALWAYS
            || matches!(self.values.node(last.value), Node::Choice { .. });
        let cases =
            if is_open && !head.is_empty() { self.values.cases(last.value) } else { [].into() };
        let has_keyword = |text: &str| {
            text.split(';').any(|word| matches!(word, "FORCE" | "PARENT_SCOPE" | "CACHE"))
        };
        if !cases.iter().filter_map(|case| self.values.as_str(case.value)).any(has_keyword) {
            return self.set_as_spelled(arguments, unsets);
        }
        self.under(!last.when, |walk| walk.set_as_spelled(head, unsets));
        for case in cases.iter() {
            let (when, words) = (self.and(last.when, case.when), self.values.items(case.value));
            self.under(when, |walk| walk.set_as_spelled(&[head, &words].concat(), unsets));
        }
    }

    fn set_as_spelled(&mut self, arguments: &[Item], unsets: bool) {
        let Some((name, rest)) = arguments.split_first() else { return };
        let word = |back: usize| self.values.as_str(rest.iter().nth_back(back)?.value);
        let to_parent = word(0) == Some("PARENT_SCOPE");
        let forces = word(0) == Some("FORCE") && word(3) == Some("CACHE");
        let cache_at = match unsets {
            true => (word(0) == Some("CACHE")).then_some(0),
            false => (word(2 + usize::from(forces)) == Some("CACHE"))
                .then(|| rest.len() - 3 - usize::from(forces)),
        };
        let (items, cache_words) =
            rest.split_at(cache_at.unwrap_or(rest.len() - usize::from(to_parent)));
        let value = self.values.append(Val::UNSET, items);
        let value = self.values.narrow(value, self.path);
        self.each_text(name.value, |walk, name| {
            let text = walk.values.as_text(name).unwrap_or_default();
            if let Some(variable) =
                text.strip_prefix("ENV{").and_then(|rest| rest.strip_suffix('}'))
            {
                let variable = walk.values.text(variable);
                return walk.assign_environment(variable, value);
            }
            match cache_words {
                _ if to_parent => walk.assign_to_parent(name, value),
                [_] | [_, _] => walk.unset_cached(name),
                [_, kind, help, ..] => {
                    walk.set_cached(name, value, (kind.value, help.value), forces)
                }
                [] => walk.assign(name, value),
            }
        });
    }
}

fn lookup(scopes: &[Scope], name: Val) -> Val {
    scopes.iter().rev().find_map(|scope| scope.variables.get(&name).copied()).unwrap_or(Val::UNSET)
}
