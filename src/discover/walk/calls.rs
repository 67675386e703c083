//! Functions and macros, and `cmake_language()`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::sources::Listfile;
use super::{Exits, Walk, policies};
use crate::discover::budget;
use crate::discover::logic::Guard;
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::{self, BlockKind, Body, Clause, Command, Word};
use crate::discover::text::path;

/// `ARGV<n>` beyond this is not worked out for arguments that may or may not be there.
const OPEN_POSITIONS: usize = 12;

/// What a macro's body has in place of `${name}`.
pub type Bindings = Rc<Vec<(Rc<str>, Val)>>;

struct Definition {
    is_macro: bool,
    parameters: Vec<Rc<str>>,
    body: Body,
    file: Rc<Listfile>,
    policies: policies::Policies,
    /// Of the macro that it was defined in, whose arguments are part of its text.
    bindings: Option<Bindings>,
    counts_arguments: bool,
}

#[derive(Default)]
pub struct Calls {
    /// Of those whose guards hold, the last counts.
    definitions: FxHashMap<Box<str>, Vec<(Guard, Rc<Definition>)>>,
    pub bindings: Option<Bindings>,
    /// Of the innermost function.
    pub arguments: Vec<Item>,
    /// How many functions and macros deep the walk is in the current file.
    pub depth: usize,
    /// Variables that a `return(PROPAGATE)` hands to the caller.
    pub propagated: Vec<Item>,
    active: Vec<(Rc<Definition>, Guard)>,
}

impl Calls {
    pub fn macro_argument(&self, name: &str) -> Option<Val> {
        self.bindings
            .as_ref()?
            .iter()
            .find_map(|(other, value)| (**other == *name).then_some(*value))
    }
}

impl Walk<'_> {
    pub(super) fn define_command(&mut self, kind: BlockKind, clause: &Clause) {
        let arguments = self.arguments(&clause.head.words);
        let outline = self.outline(&arguments);
        let Some((name, parameters)) = outline.split_first() else { return };
        let mut counts_arguments = false;
        syntax::each_statement(&clause.body, &mut |statement| {
            let heads = statement.heads();
            counts_arguments |= heads.flat_map(|head| &head.words).any(|word| {
                word.text.contains("ARGC")
                    || word
                        .text
                        .split("ARGV")
                        .skip(1)
                        .any(|rest| !rest.is_empty() && !rest.starts_with('}'))
            });
        });
        let definition = Rc::new(Definition {
            is_macro: kind == BlockKind::Macro,
            parameters: parameters.to_vec(),
            body: clause.body.clone(),
            file: self.site.file.clone(),
            policies: self.policies.clone(),
            bindings: self.calls.bindings.clone(),
            counts_arguments,
        });
        let name = name.to_ascii_lowercase();
        let mut definitions = self.calls.definitions.remove(&*name).unwrap_or_default();
        // A file that is included again defines the same commands again.
        let is_same = |other: &Definition| {
            Rc::ptr_eq(&other.body, &clause.body) && other.bindings == definition.bindings
        };
        if definitions.last().is_some_and(|(_, other)| !is_same(other)) {
            self.calls.definitions.insert(format!("_{name}").into(), definitions.clone());
        }
        // The latest stays apart, as it is most often the one that covers the next call.
        if let [.., (older, first), (newer, second)] = &mut definitions[..]
            && is_same(first)
            && is_same(second)
        {
            let either = self.values.logic.or(*older, *newer);
            *older = self.values.logic.tame(either);
            definitions.pop();
        }
        definitions.push((self.path, definition));
        self.calls.definitions.insert(name.into(), definitions);
    }

    /// The definitions that count on this path, each with the part of it where it does.
    fn definitions(&mut self, name: &str) -> (Vec<(Guard, Rc<Definition>)>, Guard) {
        let (mut found, mut rest): (Vec<(Guard, Rc<Definition>)>, _) = (Vec::new(), self.path);
        let logic = &mut self.values.logic;
        for (when, definition) in self.calls.definitions.get(name).into_iter().flatten().rev() {
            let here = logic.and(rest, *when);
            rest = logic.and(rest, !*when);
            match found.last_mut() {
                Some((same, other))
                    if Rc::ptr_eq(&other.body, &definition.body)
                        && other.bindings == definition.bindings =>
                {
                    *same = logic.or(*same, here)
                }
                _ => found.extend((here != Guard::NEVER).then(|| (here, definition.clone()))),
            }
            if rest == Guard::NEVER {
                break;
            }
        }
        (found, rest)
    }

    /// Where the project has defined the command.
    pub(super) fn is_defined_command(&mut self, name: &str) -> Guard {
        let (definitions, _) = self.definitions(name);
        self.values.logic.any(definitions.into_iter().map(|(when, _)| when))
    }

    pub(super) fn call(&mut self, command: &Command) {
        let (definitions, undefined) = self.definitions(&command.name);
        if definitions.is_empty() {
            // Overriding one of CMake's commands leaves the original under this name.
            let original = command
                .name
                .strip_prefix('_')
                .filter(|name| self.calls.definitions.contains_key(*name));
            return self.builtin(original.unwrap_or(&command.name), command);
        }
        let arguments = self.arguments(&command.words);
        if &*command.name == "option" && self.is_module_option(&arguments) {
            return self.module_option(&arguments);
        }
        for (when, definition) in definitions {
            self.under(when, |walk| {
                walk.with_allowance(|walk| walk.invoke(&command.name, &definition, &arguments))
            });
        }
        self.under(undefined, |walk| walk.builtin(&command.name, command));
    }

    /// False for a call that is left out, as it recurses on ever more conditions.
    fn invoke(&mut self, name: &str, definition: &Rc<Definition>, arguments: &[Item]) -> bool {
        let mut paths: Vec<Guard> = self
            .calls
            .active
            .iter()
            .filter(|(other, _)| Rc::ptr_eq(other, definition))
            .map(|&(_, path)| path)
            .collect();
        paths.dedup();
        let limit = if paths.len() > 1 && self.values.logic.is_in_doubt(self.path) {
            1
        } else {
            budget::OPEN_RECURSION
        };
        if paths.len() > limit {
            return false;
        }
        let variables = self.bind(definition, arguments);
        self.calls.active.push((definition.clone(), self.path));
        self.calls.depth += 1;
        let bindings = std::mem::replace(&mut self.calls.bindings, definition.bindings.clone());
        let policies = std::mem::replace(&mut self.policies, definition.policies.clone());
        self.enter(&definition.file, |walk| {
            if definition.is_macro {
                let outer =
                    definition.bindings.iter().flat_map(|bindings| bindings.iter().cloned());
                let own = variables.into_iter().filter(|&(_, value)| value != Val::UNSET);
                walk.calls.bindings = Some(Rc::new(outer.chain(own).collect()));
                return walk.run(&definition.body);
            }
            let outer = std::mem::replace(&mut walk.calls.arguments, arguments.to_vec());
            walk.in_scope(None, |walk| {
                for (name, value) in variables {
                    let name = walk.values.text(&name);
                    walk.overwrite(name, value);
                }
                walk.define("CMAKE_CURRENT_FUNCTION", name);
                walk.define(
                    "CMAKE_CURRENT_FUNCTION_LIST_DIR",
                    path::directory(&definition.file.path),
                );
                let propagated = walk.run_until_return(&definition.body);
                walk.propagate(&propagated);
            });
            walk.calls.arguments = outer;
        });
        let after = std::mem::replace(&mut self.policies, policies);
        self.policies.adopt(&definition.policies, &after);
        self.calls.bindings = bindings;
        self.calls.depth -= 1;
        self.calls.active.pop();
        true
    }

    fn bind(&mut self, definition: &Definition, arguments: &[Item]) -> Vec<(Rc<str>, Val)> {
        let named = definition.parameters.len();
        let sure = arguments.iter().take_while(|item| item.when == Guard::ALWAYS).count();
        let numbered = if definition.counts_arguments {
            arguments.len().min(sure + OPEN_POSITIONS)
        } else {
            0
        };
        let leading = self.values.leading(arguments, named.max(numbered));
        let leading: Vec<Val> =
            leading.into_iter().map(|value| self.values.narrow(value, self.path)).collect();
        let rest = self.values.skip(arguments, named);
        let mut variables: Vec<(Rc<str>, Val)> =
            definition.parameters.iter().cloned().zip(leading.iter().copied()).collect();
        variables.push(("ARGN".into(), self.values.append(Val::EMPTY, &rest)));
        variables.push(("ARGV".into(), self.values.append(Val::EMPTY, arguments)));
        if definition.counts_arguments {
            variables
                .push(("ARGC".into(), self.values.count(arguments.iter().map(|item| item.when))));
            variables.extend(
                leading[..numbered]
                    .iter()
                    .enumerate()
                    .map(|(n, &value)| (format!("ARGV{n}").into(), value)),
            );
        }
        variables
    }

    /// Runs `action` as something that the current command calls, written in `file`.
    pub(super) fn enter(&mut self, file: &Rc<Listfile>, action: impl FnOnce(&mut Self)) {
        let chain = self.chain;
        self.chain = chain.through(self.site.command.line);
        self.callers.push(self.site.clone());
        self.site.file = file.clone();
        action(self);
        self.chain = chain;
        if let Some(site) = self.callers.pop() {
            self.site = site;
        }
    }

    /// Runs a body that `return()` leaves. The result is what it asked to propagate.
    pub(super) fn run_until_return(&mut self, body: &Body) -> Vec<Item> {
        let (path, exits) = (self.path, std::mem::replace(&mut self.exits, Exits::NONE));
        let outer = std::mem::take(&mut self.calls.propagated);
        self.run(body);
        (self.path, self.exits) = (path, exits);
        std::mem::replace(&mut self.calls.propagated, outer)
    }

    pub(super) fn cmake_language(&mut self, command: &Command) {
        let position =
            |keyword| command.words.iter().position(|word| word.literal() == Some(keyword));
        match (command.words.first().and_then(Word::literal), position("CALL")) {
            (Some("EVAL"), _) => {
                let arguments = self.arguments(&command.words);
                self.each_case(arguments.get(2..).unwrap_or_default(), |walk, code, _| {
                    walk.evaluate_code(&code.join(" "))
                });
            }
            (Some(mode @ ("CALL" | "DEFER")), Some(at)) => {
                let Some((name, words)) = command.words[at + 1..].split_first() else { return };
                let name = self.evaluate(name);
                let directory = position("DIRECTORY")
                    .filter(|&n| n < at)
                    .map(|n| self.evaluate(&command.words[n + 1]));
                self.each_text(name, |walk, name| {
                    let call = Rc::new(Command {
                        name: walk
                            .values
                            .as_str(name)
                            .unwrap_or_default()
                            .to_ascii_lowercase()
                            .into(),
                        words: words
                            .iter()
                            .map(|word| Word::new(&word.text, word.quoting))
                            .collect(),
                        line: command.line,
                    });
                    match mode {
                        "CALL" => walk.run(&[syntax::Statement::Call(call)]),
                        _ => walk.defer(call, directory),
                    }
                });
            }
            (Some("GET_MESSAGE_LOG_LEVEL"), _) | (Some("DEFER"), None) => {
                self.foreign_command(command)
            }
            _ => {}
        }
    }

    fn evaluate_code(&mut self, code: &str) {
        // Its lines are numbered as if it began on the line of the call.
        let padding = "\n".repeat(self.site.command.line.saturating_sub(1) as usize);
        match syntax::parse(&(padding + code)) {
            Ok(body) if !code.contains(super::arguments::UNKNOWN) => {
                let file = Rc::new(Listfile {
                    path: "".into(),
                    shown: self.site.file.shown.clone(),
                    body,
                });
                let bindings = self.calls.bindings.take();
                self.enter(&file, |walk| walk.run(&file.body));
                self.calls.bindings = bindings;
            }
            _ if self.is_on_baseline() => self.skip("code that is only known during a configure"),
            _ => {}
        }
    }
}
