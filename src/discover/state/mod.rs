//! The state of CMake's language during the walk: variables, the cache, policies and the path.
//!
//! There is one state and no forking. Every command runs under `path`, the condition on which a
//! real configure would reach it, and what it assigns is a choice between the new value and the
//! old.
//!
//! ```cmake
//! set(mode plain)
//! if(FAST)
//!   set(mode fast)                 # path is FAST, so mode becomes "fast if FAST, else plain"
//! endif()
//! ```
//!
//! This module knows nothing of the disk or of targets, and runs no code.

pub mod arguments;
pub mod cache;
mod context;
mod failures;
mod policies;
mod scopes;
pub mod spending;
pub mod stack;
mod switches;
pub mod unread;
pub mod uses;
pub mod writes;

use std::rc::Rc;

use super::Tree;
use super::data::Version;
use super::data::commands::is_among;
use super::data::policies::Policy;
use super::findings::Findings;
use super::logic::{Guard, Unknown};
use super::symbolic::{Item, Val, Values};
use super::text::{Patterns, path};
use crate::model::{Model, Test};
pub use context::Context;
pub use policies::Policies;
use spending::Precision;
pub use switches::{scan, set_testing};

pub struct State<'a> {
    pub tree: &'a Tree<'a>,
    pub values: Values,
    pub path: Guard,
    pub stack: stack::Stack,
    pub policies: Policies,
    pub patterns: Patterns,
    pub findings: Findings,
    // Commands may look at these, but change them only through the module of the same name.
    scopes: scopes::Scopes,
    cache: cache::Cache<'a>,
    unread: unread::Unread,
    switches: switches::Switches,
    uses: uses::Uses,
    spending: spending::Spending,
}

/// How a name is looked up: as a variable, in the cache or in the environment.
pub type Reader<'a> = fn(&mut State<'a>, Val) -> Val;

impl<'a> State<'a> {
    pub fn new(
        tree: &'a Tree<'a>,
        model: &'a Model,
        cmake: Option<Version>,
        precision: Precision,
    ) -> Self {
        Self {
            tree,
            values: Values::new(),
            path: Guard::ALWAYS,
            stack: stack::Stack::new(tree),
            scopes: scopes::Scopes::new(),
            cache: cache::Cache::new(model),
            policies: Policies::new(cmake),
            unread: unread::Unread::default(),
            uses: uses::Uses::default(),
            switches: switches::Switches::default(),
            spending: spending::Spending::new(precision),
            patterns: Patterns::default(),
            findings: Findings::new(),
        }
    }

    pub fn into_results(self) -> (Values, Findings, uses::Uses) {
        (self.values, self.findings, self.uses)
    }

    pub fn scopes(&self) -> &scopes::Scopes {
        &self.scopes
    }

    pub fn cache(&self) -> &cache::Cache<'a> {
        &self.cache
    }

    pub fn unread(&self) -> &unread::Unread {
        &self.unread
    }

    pub fn switches(&self) -> &switches::Switches {
        &self.switches
    }

    pub fn and(&mut self, a: Guard, b: Guard) -> Guard {
        self.values.logic.and(a, b)
    }

    pub fn or(&mut self, a: Guard, b: Guard) -> Guard {
        self.values.logic.or(a, b)
    }

    pub fn all(&mut self, guards: impl IntoIterator<Item = Guard>) -> Guard {
        self.values.logic.all(guards)
    }

    pub fn any(&mut self, guards: impl IntoIterator<Item = Guard>) -> Guard {
        self.values.logic.any(guards)
    }

    /// Widens a guard that is kept for later by the current path.
    pub fn or_here(&mut self, guard: Guard) -> Guard {
        self.values.logic.widen(guard, self.path)
    }

    pub fn is_defined(&mut self, value: Val) -> Guard {
        self.values.holds(value, &Test::Defined)
    }

    pub fn is_true(&mut self, value: Val) -> Guard {
        self.values.holds(value, &Test::Truthy)
    }

    pub fn equals(&mut self, value: Val, text: &str) -> Guard {
        self.values.holds(value, &Test::Equals(text.into()))
    }

    /// Whether the guard holds anywhere on the current path.
    pub fn may_hold(&mut self, guard: Guard) -> bool {
        self.here(guard) != Guard::NEVER
    }

    /// The text of a value, or else an empty one.
    pub fn text_of(&self, value: Val) -> Rc<str> {
        self.values.as_text(value).unwrap_or_default()
    }

    pub fn unknown(&mut self, unknown: Unknown) -> Guard {
        self.values.logic.unknown(unknown)
    }

    /// The name of the current command, also where the project calls it as `_name`.
    pub fn command_name(&self) -> &str {
        self.stack.site.command.name.trim_start_matches('_')
    }

    /// The guard, or a constant if the current path decides it.
    pub fn here(&mut self, guard: Guard) -> Guard {
        let guard = self.values.in_force(guard);
        match guard.constant() {
            None if self.values.logic.implies(self.path, guard) => Guard::ALWAYS,
            None if self.values.logic.implies(self.path, !guard) => Guard::NEVER,
            _ => guard,
        }
    }

    /// A simpler value that is the same on the current path.
    pub fn here_value(&mut self, value: Val) -> Val {
        let value = self.values.narrow(value, self.path);
        self.values.current(value)
    }

    /// What a variable is after an assignment here: `new` on the current path, and `old` elsewhere.
    pub fn assigned(&mut self, new: Val, old: Val) -> Val {
        // A list that is half concrete and half symbolic has every item twice, each under a large
        // guard.
        let old = if self.values.is_list(old) { self.values.current(old) } else { old };
        self.values.choice(self.path, new, old)
    }

    /// Whether the last configure, or one with no edit, surely comes this way.
    pub fn is_on_baseline(&mut self) -> bool {
        self.values.logic.at_baseline(self.path) == Guard::ALWAYS
    }

    pub fn is_new(&mut self, policy: Policy) -> Guard {
        let is_new = self.policies.is(&mut self.values.logic, policy as u32, Some(true));
        self.here(is_new)
    }

    pub fn source_path(&self, file: &str) -> String {
        path::absolute(file, &self.stack.directory().source)
    }

    /// The normal variable alone, on every path.
    pub fn normal(&mut self, name: Val) -> Val {
        unread::apply_to(self, name);
        self.scopes.lookup(name)
    }

    /// Whether there is such a variable or entry on any path. This does not count as a read.
    pub fn may_be_set(&mut self, name: Val) -> bool {
        self.normal(name) != Val::UNSET || cache::lookup(self, name).is_some()
    }

    /// What `${name}` is on the current path. It may be unset.
    pub fn read(&mut self, name: Val) -> Val {
        let bound = self.normal(name);
        let normal = self.here_value(bound);
        let defined = self.is_defined(normal);
        let value = if self.here(defined) == Guard::ALWAYS {
            normal
        } else {
            let fallback = match cache::lookup(self, name) {
                Some(value) => self.values.narrow(value, self.path),
                None => switches::undefined(self, name, bound),
            };
            match self.values.current(fallback) {
                Val::UNSET => normal,
                fallback => self.values.choice(defined, normal, fallback),
            }
        };
        uses::note_read(self, name, value);
        match self.cache.input(name).filter(|_| !self.values.freezer.is_on) {
            Some(input) => {
                self.values.input_mut(input).is_passed_on |= !self.switches.is_testing;
                self.values.named(input, value)
            }
            None => value,
        }
    }

    pub fn read_cached(&mut self, name: Val) -> Val {
        let value = cache::lookup(self, name).unwrap_or(Val::UNSET);
        uses::note_read(self, name, value);
        self.here_value(value)
    }

    /// The same as the project's own code sees it, after any code that was not read.
    pub fn read_open_cache(&mut self, name: Val) -> Val {
        let value = self.read_cached(name);
        let text = self.values.as_text(name).filter(|_| value == Val::UNSET);
        match text.filter(|text| !self.switches.is_declared(name) && self.unread.may_declare(text))
        {
            Some(text) => self
                .values
                .opaque_or_unset(Unknown::about(format!("what other code makes of {text}"))),
            None => value,
        }
    }

    pub fn read_environment(&mut self, name: Val) -> Val {
        match self.scopes.environment.get(&name) {
            Some(&value) => {
                uses::source(self, value);
                self.here_value(value)
            }
            None => {
                let text = self.values.as_str(name).and_then(self.tree.environment);
                text.map_or(Val::UNSET, |text| self.values.text(&text))
            }
        }
    }

    /// An empty value leaves a variable that is not there as it is.
    pub fn set_environment(&mut self, name: Val, value: Val) {
        let old = self.scopes.environment.get(&name).copied();
        let old = old.unwrap_or_else(|| self.read_environment(name));
        let (is_filled, was_there) = (self.values.is_filled(value), self.is_defined(old));
        let exists = self.or(is_filled, was_there);
        let value = self.values.choice(exists, value, Val::UNSET);
        let new = self.values.choice(self.path, value, old);
        self.scopes.environment.insert(name, new);
    }

    /// The same as the project's own code sees it, after any code that was not read.
    pub fn read_open_environment(&mut self, name: Val) -> Val {
        let value = self.read_environment(name);
        let name = format!("ENV{{{}}}", self.values.as_str(name).unwrap_or_default());
        if self.stack.is_in_cmakes_file() { value } else { unread::property(self, &name, value) }
    }

    pub fn variable(&mut self, name: &str) -> Val {
        let name = self.values.text(name);
        self.read(name)
    }

    pub fn is_on(&mut self, name: &str) -> Guard {
        let value = self.variable(name);
        self.is_true(value)
    }

    /// Every text that an item of the list in this variable can be.
    pub fn texts_in(&mut self, name: &str) -> Vec<(Guard, Rc<str>)> {
        let list = self.variable(name);
        let items = self.values.items(list);
        let mut texts = Vec::new();
        for item in self.values.spread(&items) {
            for case in self.values.concrete(item.value).iter() {
                let when = self.and(item.when, case.when);
                texts.extend(self.values.as_text(case.value).map(|text| (when, text)));
            }
        }
        texts.retain(|(when, text)| *when != Guard::NEVER && !text.is_empty());
        texts
    }

    /// The known items that the variable's list has on any path, or with an entry as it is given.
    /// This makes no result depend on them.
    pub fn present_texts(&mut self, name: &str) -> Vec<String> {
        let (list, mut texts) = (self.variable(name), Vec::new());
        for item in self.values.items(list).iter() {
            for case in self.values.cases(item.value).iter() {
                let text = match self.values.text_input(case.value) {
                    Some((input, default)) => self
                        .values
                        .input(input)
                        .present()
                        .map(|text| &**text)
                        .or(self.values.as_str(default)),
                    None => self.values.as_str(case.value),
                };
                texts.extend(text.into_iter().flat_map(|text| text.split(';')).map(str::to_owned));
            }
        }
        texts
    }

    /// The variable that `name` names, which may itself depend on options.
    pub fn read_named(&mut self, name: Val, read: Reader<'a>) -> Val {
        if self.values.as_str(name).is_some() {
            return read(self, name);
        }
        let mut cases = Vec::new();
        for case in self.values.concrete(name).iter() {
            self.under(case.when, |s| {
                let value = match s.values.as_str(case.value) {
                    Some(_) => read(s, case.value),
                    None => {
                        uses::note_unknown_read(s);
                        s.values.made_from(&[case.value])
                    }
                };
                cases.push(Item { value, ..*case });
            });
        }
        self.values.one_of(&cases)
    }

    /// Sets the variable on the current path. An unset value unsets it.
    pub fn assign(&mut self, name: Val, value: Val) {
        writes::assign_at(self, self.scopes.depth(), name, value, false);
    }

    /// The same for a name that may depend on options, or be unknown.
    pub fn assign_named(&mut self, name: Val, value: Val) {
        self.each_name(name, unread::Storage::Normal, |s, name| s.assign(name, value));
    }

    /// Assigns to the variable that the argument at `index` names.
    pub fn assign_output(&mut self, arguments: &[Item], index: usize, value: Val) {
        if let Some(name) = arguments.get(index) {
            self.assign_named(name.value, value);
        }
    }

    pub fn assign_unknown(&mut self, name: Val, unknown: Unknown) {
        let value = self.values.opaque(unknown);
        self.assign_named(name, value);
    }

    /// Makes unknown each variable that is named after one of these keywords.
    pub fn assign_results(&mut self, arguments: &[Item], keywords: &str, unknown: &Unknown) {
        for pair in arguments.windows(2) {
            if self.values.as_str(pair[0].value).is_some_and(|word| is_among(word, keywords)) {
                self.under(pair[0].when, |s| s.assign_unknown(pair[1].value, unknown.clone()));
            }
        }
    }

    /// Runs `write` for each name that the value can be. Where that is not known, any variable
    /// that fits what is known of it may have been written.
    pub fn each_name(
        &mut self,
        name: Val,
        storage: unread::Storage,
        mut write: impl FnMut(&mut Self, Val),
    ) {
        if self.values.as_str(name).is_some() {
            return write(self, name);
        }
        for case in self.values.concrete(name).iter() {
            self.under(case.when, |s| match s.values.as_str(case.value) {
                Some(_) => write(s, case.value),
                None => unread::write_to_unknown_name(s, name, case.value, storage),
            });
        }
    }

    /// Sets the variable on every path, for one that only the current path will read.
    pub fn overwrite(&mut self, name: Val, value: Val) {
        unread::apply_to(self, name);
        self.scopes.set(self.scopes.depth(), name, value);
    }

    /// Sets the variable in the outermost scope, which all directories see.
    pub fn define_for_all(&mut self, name: Val, value: Val) {
        self.scopes.set(0, name, value);
    }

    pub fn define(&mut self, name: &str, text: &str) {
        let value = self.values.text(text);
        self.define_as(name, value);
    }

    /// An assignment by CMake itself, which overrides no option.
    pub fn define_as(&mut self, name: &str, value: Val) {
        let name = self.values.text(name);
        self.findings.assigned.insert(name);
        let old = self.normal(name);
        let is_whole = self.scopes.base(self.scopes.depth()) == self.path;
        let new = if is_whole { value } else { self.assigned(value, old) };
        self.scopes.set(self.scopes.depth(), name, new);
    }
}
