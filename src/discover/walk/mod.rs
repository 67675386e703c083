//! The walk: CMake's language, run once with options left open.
//!
//! There is one state and no forking. Every command runs under `path`, the condition on which a
//! real configure would reach it, and what it assigns is a choice between the new value and the
//! old. Both arms of an `if` run, one after the other, unless one is infeasible.

mod allowance;
mod arguments;
mod cache;
mod calls;
mod commands;
mod condition;
mod control;
mod directories;
mod files;
mod foreign;
mod keywords;
mod lists;
mod module;
mod packages;
mod platform;
mod policies;
mod properties;
mod sources;
mod strings;
mod switches;
mod targets;
mod variables;

use std::rc::Rc;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::findings::{Alarm, Cause, Findings, Way};
use super::logic::{Guard, InputId, Logic};
use super::symbolic::{Val, Values};
use super::syntax::Command;
use super::text::{Patterns, path};
use super::{Tree, budget};
use crate::model::facts::CallChain;
use crate::model::{Certainty, Location, Model};
pub use switches::looks_like_a_switch;

/// Of the ways to reach one failure, later ones are dropped.
const WAYS_TO_FAIL: usize = 64;

/// A command that is running, and the file that it is written in.
#[derive(Clone)]
struct Site {
    file: Rc<sources::Listfile>,
    command: Rc<Command>,
}

/// The paths that have left early, and so skip what follows.
#[derive(Clone, Copy)]
struct Exits {
    returned: Guard,
    broken: Guard,
}

impl Exits {
    const NONE: Self = Self { returned: Guard::NEVER, broken: Guard::NEVER };
}

pub struct Walk<'a> {
    tree: &'a Tree<'a>,
    model: &'a Model,
    /// The entries whose values are not left open.
    held: &'a [Rc<str>],
    source: String,
    build: String,
    pub values: Values,
    pub findings: Findings,
    path: Guard,
    exits: Exits,
    /// The conditions of the `if`s around the current command, as a user would read them.
    conditions: Vec<String>,
    site: Site,
    callers: Vec<Site>,
    chain: CallChain,
    nesting: usize,
    commands_run: usize,
    allowance: allowance::Allowance,
    started: Instant,
    scopes: Vec<variables::Scope>,
    directories: Vec<directories::Directory>,
    cache: FxHashMap<Val, cache::Cached>,
    inputs: FxHashMap<Val, InputId>,
    environment: FxHashMap<Val, Val>,
    properties: FxHashMap<Val, Val>,
    policies: policies::Policies,
    calls: calls::Calls,
    sources: sources::Sources,
    switches: switches::Switches,
    disk: files::Disk,
    packages: packages::Packages,
    platform: platform::Platform,
    targets: targets::Targets,
    module: module::Module,
    patterns: Patterns,
    alarm_index: FxHashMap<(Cause, Option<Location>), usize>,
}

impl<'a> Walk<'a> {
    pub fn new(tree: &'a Tree<'a>, model: &'a Model, held: &'a [Rc<str>]) -> Self {
        let command = Rc::new(Command { name: "".into(), words: [].into(), line: 1 });
        let mut walk = Self {
            tree,
            model,
            held,
            source: path::text_of(tree.source),
            build: path::text_of(tree.build),
            values: Values::new(Logic::new(budget::LOGIC_STEPS)),
            findings: Findings { parents: vec![0], ..Findings::default() },
            path: Guard::ALWAYS,
            exits: Exits::NONE,
            conditions: Vec::new(),
            site: Site { file: Rc::new(sources::Listfile::empty(tree.project_file)), command },
            callers: Vec::new(),
            chain: CallChain::default(),
            nesting: 0,
            commands_run: 0,
            allowance: allowance::Allowance::default(),
            started: Instant::now(),
            scopes: vec![variables::Scope::new(Guard::ALWAYS, Some(0))],
            directories: Vec::new(),
            cache: FxHashMap::default(),
            inputs: FxHashMap::default(),
            environment: FxHashMap::default(),
            properties: FxHashMap::default(),
            policies: policies::Policies::default(),
            calls: calls::Calls::default(),
            sources: sources::Sources::default(),
            switches: switches::Switches::default(),
            disk: files::Disk::default(),
            packages: packages::Packages::default(),
            platform: platform::Platform::default(),
            targets: targets::Targets::default(),
            module: module::Module::default(),
            patterns: Patterns::default(),
            alarm_index: FxHashMap::default(),
        };
        walk.describe_host();
        walk
    }

    fn and(&mut self, a: Guard, b: Guard) -> Guard {
        self.values.logic.and(a, b)
    }

    fn or(&mut self, a: Guard, b: Guard) -> Guard {
        self.values.logic.or(a, b)
    }

    /// Runs `action` on the part of the path where `when` holds, if there is one.
    fn under(&mut self, when: Guard, action: impl FnOnce(&mut Self)) {
        let (outer, inner) = (self.path, self.values.logic.and(self.path, when));
        if inner != Guard::NEVER {
            self.path = inner;
            action(self);
            // The action may have been a macro that returns.
            let (left, after) = (self.path != inner, self.path);
            self.path = if left { self.values.logic.choose(when, after, outer) } else { outer };
        }
    }

    /// Whether the last configure, or one with no edit, surely comes this way.
    fn is_on_baseline(&mut self) -> bool {
        self.values.logic.at_baseline(self.path) == Guard::ALWAYS
    }

    fn location(&self) -> Location {
        self.site.location()
    }

    /// Where the project spells out `name`: here, or else at the call of the wrapper that we are in.
    fn location_of(&self, name: &str) -> Location {
        let sites = || [&self.site].into_iter().chain(self.callers.iter().rev());
        let spells = |site: &&Site| site.command.words.iter().any(|word| *word.text == *name);
        let spells_part = |site: &&Site| {
            let mut words = site.command.words.iter().filter_map(|word| word.literal());
            words.any(|word| word.len() > 1 && name.ends_with(&word.to_ascii_uppercase()))
        };
        let found = sites()
            .find(spells)
            .or_else(|| sites().skip(1).take(self.calls.depth).find(spells_part));
        found.unwrap_or(&self.site).location()
    }

    /// Notes that the configure fails here where `when` holds.
    fn fail(&mut self, when: Guard, cause: Cause) {
        let location = match cause {
            Cause::Need(_) => self.packages.outermost_search().unwrap_or_else(|| self.location()),
            _ => self.location(),
        };
        let when = self.and(self.path, when);
        self.raise(when, cause, location);
    }

    fn fault(&mut self, when: Guard, certainty: Certainty, message: impl Into<Rc<str>>) {
        self.fail(when, Cause::Fault(message.into(), certainty));
    }

    fn raise(&mut self, when: Guard, cause: Cause, location: Location) {
        if when == Guard::NEVER || self.values.logic.fuel == 0 {
            return;
        }
        // One missing thing is one conflict, however many lines stumble over it.
        let place = matches!(cause, Cause::Message(..)).then(|| location.clone());
        let alarms = &mut self.findings.alarms;
        let index = *self.alarm_index.entry((cause.clone(), place)).or_insert_with(|| {
            alarms.push(Alarm { ways: Vec::new(), cause });
            alarms.len() - 1
        });
        let ways = &mut alarms[index].ways;
        if ways.len() < WAYS_TO_FAIL
            && !ways.iter().any(|way| self.values.logic.implies(when, way.when))
        {
            ways.push(Way { when, location });
            self.allowance.effects +=
                usize::from(matches!(alarms[index].cause, Cause::Message(..) | Cause::Need(_)));
        }
    }

    fn skip(&mut self, what: impl std::fmt::Display) {
        self.note_skipped(format!("{}: {what}", self.location()));
    }

    fn note_skipped(&mut self, line: String) {
        const MOST_NOTES: usize = 100;
        let skipped = &mut self.findings.skipped;
        if (skipped.len() < MOST_NOTES || self.findings.is_cut_short) && !skipped.contains(&line) {
            skipped.push(line);
        }
    }
}

impl Site {
    fn location(&self) -> Location {
        Location { file: self.file.shown.clone(), line: self.command.line }
    }
}
