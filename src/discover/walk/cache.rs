//! The cache: `option()`, `set(CACHE)` and dependent options.
//!
//! The walk foresees the next configure, so it starts from the entries that the tree has now.

use std::rc::Rc;

use super::Walk;
use super::policies::Policy;
use crate::discover::findings::{Declared, Maker};
use crate::discover::logic::{Guard, InputId};
use crate::discover::symbolic::{Item, Node, Val};
use crate::discover::syntax::{self, Quoting, Statement, Word};
use crate::model::{Test, Value, ValueType};

#[derive(Clone, Copy)]
pub struct Cached {
    pub value: Val,
    /// Where the entry exists and has a type, so that a declaration leaves it alone.
    typed: Guard,
}

impl Walk<'_> {
    pub(super) fn cached(&mut self, name: Val) -> Option<Cached> {
        if let Some(&cached) = self.cache.get(&name) {
            return Some(cached);
        }
        let text = self.values.as_text(name)?;
        if self.model.find(&text).is_some() {
            let input = self.input(name, None);
            self.note_given(input);
        } else {
            let value = self.values.text(&self.tree.cached_value(&text)?);
            self.cache.insert(name, Cached { value, typed: Guard::ALWAYS });
        }
        self.cache.get(&name).copied()
    }

    pub(super) fn read_cached(&mut self, name: Val) -> Val {
        self.cached(name).map_or(Val::UNSET, |cached| self.values.narrow(cached.value, self.path))
    }

    /// Makes the entry one whose value the user decides, unless it is already.
    pub(super) fn input(&mut self, name: Val, kind: Option<ValueType>) -> InputId {
        if let Some(&input) = self.inputs.get(&name) {
            self.values.input_mut(input).is_bool |= kind == Some(ValueType::Bool);
            return input;
        }
        let text = self.values.as_text(name).unwrap_or_default();
        let option = self.model.find(&text).map(|id| self.model.option(id));
        let stored = self.tree.cached(&text);
        let stored_value = stored.as_ref().map(|(_, value)| Value::from(&**value));
        let saved = match option {
            // The module leaves the effective value in the cache, and that is what projects read.
            Some(option) if option.checks.by_module => {
                stored_value.or_else(|| option.default.clone())
            }
            Some(option) => option.saved.as_ref().map(|saved| saved.value.clone()),
            None => stored_value,
        };
        let is_bool = kind.or(option.map(|option| option.kind)) == Some(ValueType::Bool);
        let (edit, is_held) = (self.tree.edit(&text), self.held.contains(&text));
        let held = is_held.then(|| edit.map_or(saved.clone(), |edit| edit.value.clone()));
        let input = self.values.add_input(text, saved, is_bool);
        let added = self.values.input_mut(input);
        added.choices = option.map(|option| option.choices.clone()).unwrap_or_default();
        (added.edited, added.is_held) = (edit.and_then(|edit| edit.value.clone()), is_held);
        self.inputs.insert(name, input);
        let value = match held {
            Some(value) => value.map_or(Val::UNSET, |text| self.values.text(&text)),
            None => self.values.entry(input, Val::UNSET),
        };
        let typed = match stored {
            Some((kind, _)) if kind != ValueType::Uninitialized => {
                self.values.holds(value, &Test::Defined)
            }
            _ => Guard::NEVER,
        };
        let mut cached = Cached { value, typed };
        for write in
            self.findings.writes.get(&name).into_iter().flatten().filter(|w| w.directory.is_none())
        {
            cached.value = self.values.choice(write.when, write.value, cached.value);
            cached.typed = self.values.logic.choose(
                write.when,
                (write.value != Val::UNSET).into(),
                cached.typed,
            );
        }
        self.cache.insert(name, cached);
        input
    }

    /// Notes a declaration on the current path. The first says what the entry is.
    pub(super) fn declare(
        &mut self,
        name: Val,
        kind: ValueType,
        help: Val,
        maker: Maker,
    ) -> &mut Declared {
        let input = self.input(name, Some(kind));
        let next = self.findings.declared.len();
        let index = *self.findings.declared_index.entry(input).or_insert(next);
        let says_more = self.findings.declared.get(index).is_none_or(|earlier| {
            (earlier.maker == Maker::Force && maker != Maker::Force) || earlier.when == Guard::NEVER
        });
        if says_more {
            let cases = self.values.concrete(help);
            let help =
                cases.iter().find_map(|case| self.values.as_str(case.value)).unwrap_or_default();
            let declared = Declared {
                input,
                kind,
                help: help.into(),
                maker,
                package: self.packages.innermost(),
                location: self.location_of(&self.values.input(input).name),
                directory: self.directory().id,
                when: Guard::NEVER,
                unmet: self.conditions.join(" AND "),
                defaults: Vec::new(),
            };
            match self.findings.declared.get_mut(index) {
                Some(earlier) => *earlier = declared,
                None => self.findings.declared.push(declared),
            }
        }
        let declared = &mut self.findings.declared[index];
        let when = self.values.logic.or(declared.when, self.path);
        declared.when = self.values.logic.tame(when);
        self.allowance.effects += 1;
        declared
    }

    /// Gives the entry this value where it has none, and returns where it had no type before.
    fn offer(&mut self, name: Val, kind: ValueType, help: Val, default: Val) -> Guard {
        let (when, earlier) =
            (self.path, self.cached(name).map(|cached| self.values.node(cached.value)));
        // CMake itself may have given it a default already, as it does the build type.
        let is_first = !matches!(earlier, Some(Node::Entry { default, .. }) if self.values.as_str(default).is_some());
        let declared = self.declare(name, kind, help, Maker::Declaration);
        declared.defaults.extend(is_first.then_some(Item { when, value: default }));
        self.fill(name, default)
    }

    pub(super) fn fill(&mut self, name: Val, default: Val) -> Guard {
        let Cached { value, typed } =
            self.cached(name).unwrap_or(Cached { value: Val::UNSET, typed: Guard::NEVER });
        self.note_refill(name, value, default);
        let default = self.values.choice(self.path, default, Val::UNSET);
        let value = match self.values.node(value) {
            Node::Entry { input, default: earlier } => {
                let default = self.values.or_else(earlier, default);
                self.values.entry(input, default)
            }
            _ => self.values.or_else(value, default),
        };
        let cached = Cached { value, typed: self.or(typed, self.path) };
        self.cache.insert(name, cached);
        !typed
    }

    /// A declaration after `unset(CACHE)` overrides whatever the user gave.
    fn note_refill(&mut self, name: Val, current: Val, default: Val) {
        let writes = self.findings.writes.get(&name).into_iter().flatten();
        let removals =
            writes.filter(|write| write.directory.is_none() && write.value == Val::UNSET);
        let removed = self.values.logic.any(removals.map(|write| write.when));
        if removed != Guard::NEVER {
            let defined = self.values.holds(current, &Test::Defined);
            let still_removed = self.and(removed, !defined);
            self.under(still_removed, |walk| walk.log(name, default, None));
        }
    }

    /// Replaces the entry's value on the current path, without calling that an override.
    pub(super) fn store(&mut self, name: Val, value: Val) {
        let old = self.cached(name).unwrap_or(Cached { value: Val::UNSET, typed: Guard::NEVER });
        let typed = self.values.logic.choose(self.path, (value != Val::UNSET).into(), old.typed);
        let (value, typed) =
            (self.values.choice(self.path, value, old.value), self.values.logic.tame(typed));
        self.note_assignment(name);
        self.cache.insert(name, Cached { value, typed });
    }

    fn force(&mut self, name: Val, value: Val) {
        let is_shadowed = self.normal(name) != Val::UNSET;
        if !self.is_current(name, value)
            || is_shadowed && self.scopes.len() > self.directories.len()
        {
            self.log(name, value, None);
        } else if is_shadowed {
            let open: Vec<_> =
                self.directories.iter().map(|directory| Some(directory.id)).collect();
            self.move_writes(name, |directory| open.contains(&directory), None);
        } else {
            return;
        }
        self.store(name, value);
    }

    pub(super) fn unset_cached(&mut self, name: Val) {
        self.log(name, Val::UNSET, None);
        self.store(name, Val::UNSET);
    }

    pub(super) fn set_cached(
        &mut self,
        name: Val,
        value: Val,
        (kind, help): (Val, Val),
        forces: bool,
    ) {
        let kind = self.values.as_str(kind).and_then(ValueType::parse).unwrap_or(ValueType::String);
        let value = self.values.or_else(value, Val::EMPTY);
        let value = self.values.narrow(value, self.path);
        let written = if forces || kind == ValueType::Internal {
            if !kind.is_hidden() {
                self.declare_forced(name, kind, help, value);
            }
            self.force(name, value);
            Guard::ALWAYS
        } else if kind.is_hidden() {
            self.fill(name, value)
        } else {
            self.offer(name, kind, help, value)
        };
        if !self.policies.is_new(Policy::CacheKeepsVariable) {
            self.drop_normal(name, written);
        }
    }

    /// `if(NOT X) set(X default CACHE ... FORCE)` is how projects give an empty entry a default.
    fn declare_forced(&mut self, name: Val, kind: ValueType, help: Val, value: Val) {
        let input = self.input(name, Some(kind));
        let current = self.read(name);
        let is_empty = !self.values.holds(current, &Test::Truthy);
        let is_default = self.values.logic.implies(self.path, is_empty);
        let earlier = self.findings.declared_index.get(&input).copied();
        let declared =
            match earlier.filter(|&index| self.findings.declared[index].maker != Maker::Force) {
                Some(index) => &mut self.findings.declared[index],
                None => self.declare(name, kind, help, Maker::Force),
            };
        if is_default && declared.defaults.iter().all(|earlier| earlier.value == Val::EMPTY) {
            declared.defaults = vec![Item::always(value)];
        }
    }

    fn drop_normal(&mut self, name: Val, when: Guard) {
        if self.normal(name) != Val::UNSET {
            self.under(when, |walk| walk.assign(name, Val::UNSET));
        }
    }

    pub(super) fn option(&mut self, arguments: &[Item]) {
        if self.is_module_option(arguments) {
            return self.module_option(arguments);
        }
        let [name, help, initial] = self.values.leading(arguments, 3)[..] else { return };
        self.each_text(name, |walk, name| walk.declare_option(name, help, initial));
    }

    pub(super) fn declare_option(&mut self, name: Val, help: Val, initial: Val) {
        let on = self.is_true_constant(initial);
        let default = self.values.flag(on, ["ON", "OFF"]);
        let default = self.values.narrow(default, self.path);
        if !self.policies.is_new(Policy::OptionHonoursVariable) {
            let written = self.offer(name, ValueType::Bool, help, default);
            return self.drop_normal(name, written);
        }
        // A variable of the same name overrides the option. It is still there to be explained.
        let shadowed = self.values.holds(self.normal(name), &Test::Defined);
        let when = self.path;
        self.declare(name, ValueType::Bool, help, Maker::Declaration)
            .defaults
            .push(Item { when, value: default });
        self.under(!shadowed, |walk| _ = walk.fill(name, default));
    }

    /// What `option()` makes of its initial value: only a named constant is true.
    fn is_true_constant(&mut self, value: Val) -> Guard {
        let cases = self.values.cases(value);
        self.values.where_any(&cases, |values, case| match values.as_str(case) {
            Some(text) => (Value::as_constant(text) == Some(true)).into(),
            None => values.holds(case, &Test::Truthy),
        })
    }

    pub(super) fn dependent_option(&mut self, arguments: &[Item]) {
        let [name, help, initial, depends, fallback] = self.values.leading(arguments, 5)[..] else {
            return;
        };
        let (mut available, mut unmet) = (Guard::ALWAYS, Vec::new());
        for item in self.values.items(depends).iter() {
            let mut holds = Guard::NEVER;
            self.under(item.when, |walk| {
                holds = match walk.values.as_text(item.value) {
                    Some(text) => {
                        unmet.push(text.trim().to_owned());
                        walk.dependency(&text)
                    }
                    None => walk.values.holds(item.value, &Test::Truthy),
                };
            });
            let met = self.or(!item.when, holds);
            available = self.and(available, met);
        }
        let several = unmet.len() > 1;
        let enclosed = |text: &String| {
            if several && text.contains(" OR ") { format!("({text})") } else { text.clone() }
        };
        let unmet: Rc<str> = unmet.iter().map(enclosed).collect::<Vec<_>>().join(" AND ").into();
        let fallback = self.values.items(fallback);
        let fallback = self.values.append(Val::UNSET, &fallback);
        self.each_text(name, |walk, name| {
            let on = walk.is_true_constant(initial);
            let (when, value) = (walk.path, walk.values.flag(on, ["ON", "OFF"]));
            walk.declare(name, ValueType::Bool, help, Maker::Declaration)
                .defaults
                .push(Item { when, value });
            walk.under(available, |walk| {
                let untyped = walk.fill(name, value);
                if !walk.policies.is_new(Policy::OptionHonoursVariable) {
                    walk.drop_normal(name, untyped);
                }
            });
            walk.under(!available, |walk| {
                let earlier = walk.findings.writes.get(&name).map_or(0, Vec::len);
                walk.assign(name, fallback);
                let writes = walk.findings.writes.get_mut(&name).into_iter().flatten();
                writes.skip(earlier).for_each(|write| write.unmet = Some(unmet.clone()));
            });
        });
    }

    fn dependency(&mut self, text: &str) -> Guard {
        if !self.policies.is_new(Policy::FullConditions) {
            let words: Vec<Word> =
                text.split(' ').map(|word| Word::new(word, Quoting::Unquoted)).collect();
            return self.condition(&words);
        }
        match syntax::parse(&format!("condition({text}\n)")).as_deref() {
            Ok([Statement::Call(command)]) => self.condition(&command.words),
            _ => Guard::NEVER,
        }
    }

    /// The name, type, help and value of each entry that has been declared or written.
    pub fn cache_entries(&self) -> Vec<(String, ValueType, Value, Val)> {
        let mut entries = Vec::new();
        for (&name, cached) in &self.cache {
            let declared =
                self.inputs.get(&name).and_then(|&input| self.findings.declaration(input));
            if declared.is_some() || self.findings.writes.contains_key(&name) {
                let (kind, help) = declared
                    .map_or((ValueType::Internal, Value::default()), |d| (d.kind, d.help.clone()));
                entries.push((
                    self.values.as_str(name).unwrap_or_default().to_owned(),
                    kind,
                    help,
                    cached.value,
                ));
            }
        }
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        entries
    }

    pub(super) fn mark_as_advanced(&mut self, arguments: &[Item]) {
        let clears =
            arguments.first().is_some_and(|first| self.values.as_str(first.value) == Some("CLEAR"));
        self.findings.advanced.extend(arguments.iter().map(|name| (name.value, !clears)));
    }

    /// Lists the options of an arm that no choice of the user's can reach, such as another
    /// platform's. Only those that are spelled out are seen, as nothing in the arm is run.
    pub(super) fn note_unreachable_options(
        &mut self,
        body: &[Statement],
        condition: impl Fn(&mut Self) -> String,
    ) {
        let mut options = Vec::new();
        syntax::each_statement(body, &mut |statement| {
            let command = statement.head();
            if matches!(&*command.name, "option" | "cmake_dependent_option") {
                options.push(command);
            }
        });
        for command in options {
            let words: Vec<Val> = command
                .words
                .iter()
                .map_while(Word::literal)
                .map(|text| self.values.text(text))
                .collect();
            let [name, help, ref rest @ ..] = words[..] else { continue };
            if self
                .inputs
                .get(&name)
                .is_some_and(|&input| self.findings.declaration(input).is_some())
            {
                continue;
            }
            let condition = condition(self);
            self.conditions.push(condition);
            let outer = (
                std::mem::replace(&mut self.path, Guard::NEVER),
                std::mem::replace(&mut self.site.command, command.clone()),
            );
            let is_literal = !rest.is_empty() || command.words.len() == 2;
            let on = self.is_true_constant(rest.first().copied().unwrap_or(Val::UNSET));
            let value = self.values.flag(on, ["ON", "OFF"]);
            let declared = self.declare(name, ValueType::Bool, help, Maker::Declaration);
            declared.defaults.extend(is_literal.then_some(Item { when: Guard::NEVER, value }));
            (self.path, self.site.command) = outer;
            self.conditions.pop();
        }
    }
}
