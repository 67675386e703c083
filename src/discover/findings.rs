//! What the walk finds, in terms of its own guards and values, before it becomes rules.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use super::logic::{Guard, InputId, Logic};
use super::symbolic::{Item, Val};
use crate::model::declared::Declaration;
use crate::model::influence::PartKind;
use crate::model::probe::{Answer, Kind, Question, Reply};
use crate::model::{Certainty, Location, Remark, Source, Value, ValueType};

/// An index into [`Findings::parents`]. The top directory is 0.
pub type DirectoryId = usize;

pub struct Built {
    pub name: Val,
    pub when: Guard,
    /// As its TYPE property has it.
    pub kind: Val,
    pub location: Location,
    /// What it links, each with the path of the command.
    pub links: Vec<(Guard, Item)>,
}

#[derive(Default)]
pub struct Findings {
    /// The name in the top directory's `project()`.
    pub project: Option<Value>,
    /// For each word of a condition, a measure of the code that it guards:
    /// in the top directory, and in the others or in calls.
    pub weights: FxHashMap<Val, [usize; 2]>,
    /// In order of first declaration.
    pub declared: Vec<Declared>,
    /// For each of those, the statement at the top level of a file that led to it, as the call of a
    /// wrapper does.
    pub statements: Vec<Location>,
    pub declared_index: FxHashMap<InputId, usize>,
    /// Assignments to directories' variables and to the cache, in order, by name.
    pub writes: FxHashMap<Val, Vec<Write>>,
    pub failures: Vec<Failure>,
    failure_index: FxHashMap<(Cause, Option<Location>), usize>,
    /// Variables that a condition read although nothing had set them, and where it first did.
    pub switches: Vec<(InputId, Location)>,
    /// The names that the project assigns, other than to give a switch its default.
    pub assigned: FxHashSet<Val>,
    pub assigned_endings: Vec<String>,
    /// From some point on, the whole walk followed the present values only.
    pub froze_the_rest: bool,
    /// The names that get a default by `if(NOT DEFINED X)`.
    pub optional: FxHashSet<Val>,
    /// Each definition of a target that the project builds.
    pub targets: Vec<Built>,
    /// CMake's own directory, with its modules and its manual.
    pub cmake_root: Option<PathBuf>,
    /// Variables whose names a condition took for text, where they were not defined.
    pub names_as_text: FxHashSet<Val>,
    pub advanced: FxHashMap<Val, bool>,
    /// Packages that are searched for, by the prefix of their variables.
    pub packages: Vec<Rc<str>>,
    /// What was sought for each `X-NOTFOUND`.
    pub sought: FxHashMap<Val, Rc<str>>,
    pub needs: Vec<Need>,
    /// For each answer, where its question is asked, with any frozen switches that lead there.
    pub asked_on: FxHashMap<Guard, Guard>,
    /// A package that the last configure found is gone.
    pub has_lost_package: bool,
    /// The searches and checks, and how many calls of each have been noted.
    pub steered: Vec<Steered>,
    pub steered_calls: FxHashMap<Rc<str>, u8>,
    /// The entries that the walk first met in a condition, with that condition's path and place.
    pub tested_unopened: Vec<(InputId, Guard, Location)>,
    /// The tree's entries that nothing can have made.
    pub orphans: Vec<String>,
    /// Calls of the CMake module's commands.
    pub module_calls: Vec<Declaration>,
    /// The entries whose calls have an argument that only a configure can tell.
    pub guessed: FxHashSet<String>,
    /// The parent of each directory. That of the top one is itself.
    pub parents: Vec<DirectoryId>,
    /// The place in the sources of each directory but the top one.
    pub sources: FxHashMap<DirectoryId, Rc<str>>,
    pub spans: FxHashSet<Span>,
    pub order: Order,
    /// Where code runs that could not be read, or a download is made. Either may stop the
    /// configure.
    pub unread: Vec<(Way, Rc<str>)>,
    pub skipped: Vec<String>,
    pub remarks: Vec<Remark>,
    /// Where CMake 4 refuses a project's minimum version.
    pub old_minimums: Vec<Location>,
    /// The walk ran out of a budget, and did not see the rest of the project.
    pub is_incomplete: bool,
    /// The project's listfiles that were read or looked for, and when each was changed.
    pub listfiles: Vec<(PathBuf, Option<SystemTime>)>,
}

/// How a cache entry came to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DeclaredBy {
    /// `option()` or `set(CACHE)`, which respect a value that is given.
    Declaration,
    /// Only ever `set(CACHE FORCE)`.
    Force,
    /// CMake's start-up files, or a module of its own.
    CMake,
    /// A `find_*` command.
    Search,
    /// The CMake module, whose declarations are compiled elsewhere.
    Module,
}

pub struct Declared {
    pub input: InputId,
    pub kind: ValueType,
    pub help: Value,
    pub declared_by: DeclaredBy,
    /// The package whose find module declares it.
    pub package: Option<Rc<str>>,
    pub location: Location,
    pub directory: DirectoryId,
    /// Where any of its declarations is reached.
    pub when: Guard,
    /// The conditions around its first declaration, as written.
    pub unmet: String,
    /// The first that holds counts.
    pub defaults: Vec<Item>,
    /// Where the project has made it INTERNAL since, and the first line that does.
    pub hidden: Option<Way>,
}

#[derive(Clone)]
pub struct Write {
    pub when: Guard,
    /// It may be unset.
    pub value: Val,
    /// `None` for the cache.
    pub directory: Option<DirectoryId>,
    pub location: Location,
    /// For the fallback of a dependent option: what it depends on.
    pub unmet: Option<Rc<str>>,
}

/// What one line looks for on the machine.
pub struct Need {
    pub kind: Kind,
    pub name: Rc<str>,
    pub location: Location,
    pub version: Option<Value>,
    pub source: Option<Source>,
    pub when: Guard,
    pub found: Guard,
    /// Where the command itself stops the configure if it is missing.
    pub required: Guard,
    /// Where its find module has done so.
    pub has_failed: Guard,
    /// Where it is looked for with other settings than those of `searches`.
    pub otherwise: Guard,
    /// The atoms that stand for the outcomes of its searches.
    pub unknowns: Vec<Guard>,
    pub searches: Vec<GuardedSearch>,
}

pub struct GuardedSearch {
    pub when: Guard,
    pub question: Option<Arc<Question>>,
    pub reply: Option<Reply>,
}

impl Need {
    pub fn new(kind: Kind, name: Rc<str>, location: Location) -> Self {
        let [when, found, required, has_failed, otherwise] = [Guard::NEVER; 5];
        let (version, unknowns, searches) = Default::default();
        Self {
            kind,
            name,
            location,
            version,
            source: None,
            when,
            found,
            required,
            has_failed,
            otherwise,
            unknowns,
            searches,
        }
    }

    /// Notes an answer that no probe was asked for.
    pub fn add_answer(&mut self, when: Guard, answer: Answer) {
        self.searches.push(GuardedSearch { when, question: None, reply: Some(Ok(answer.into())) });
    }
}

/// See [`crate::model::Steered`].
pub struct Steered {
    pub subject: Rc<str>,
    pub kind: Kind,
    pub when: Guard,
    pub settings: Vec<Variable>,
    pub location: Location,
}

/// A variable as it stood, without the cost or the consequences of reading it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Variable {
    pub name: Val,
    pub normal: Val,
    /// `None` if the walk had not met the entry.
    pub cached: Option<Val>,
    /// `Definition` if only its truth counts.
    pub kind: Option<PartKind>,
}

/// A way for the configure to fail.
pub struct Failure {
    /// It fails where any of these holds, at that place.
    pub ways: Vec<Way>,
    pub cause: Cause,
}

#[derive(Debug, Clone)]
pub struct Way {
    pub when: Guard,
    pub location: Location,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Cause {
    /// The project's own error, and its fixed words for where the value cannot be followed.
    Message(Val, Rc<str>),
    Need(Rc<str>),
    /// An error of CMake's own. It is dropped if it would have stopped a configure that succeeded.
    CMake(Rc<str>, Certainty),
}

/// The order in which lines run. It is kept only after a failure, as the spans are.
#[derive(Debug, Clone, Default)]
pub struct Order {
    /// For each line, how many others had run before it first did.
    pub lines: FxHashMap<Location, usize>,
    /// For each place at which the configure can stop, how many had run when it last could.
    pub failures: FxHashMap<Location, usize>,
}

/// Lines of a file that run where the guard holds.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: Arc<str>,
    pub lines: (u32, u32),
    pub when: Guard,
}

impl Findings {
    pub fn new() -> Self {
        Self { parents: vec![0], ..Self::default() }
    }

    /// False if this adds nothing to the ways in which the configure is known to fail.
    pub fn add_failure(&mut self, logic: &mut Logic, cause: Cause, way: Way) -> bool {
        /// Of the ways to reach one failure, later ones are joined to the last.
        const MOST_WAYS: usize = 64;
        if way.when == Guard::NEVER || logic.steps_left == 0 {
            return false;
        }
        // One missing thing is one conflict, however many lines stumble over it.
        let place = matches!(cause, Cause::Message(..)).then(|| way.location.clone());
        let index = *self.failure_index.entry((cause.clone(), place)).or_insert_with(|| {
            self.failures.push(Failure { ways: Vec::new(), cause });
            self.failures.len() - 1
        });
        let ways = &mut self.failures[index].ways;
        if ways.iter().any(|other| logic.implies(way.when, other.when)) {
            return false;
        }
        match ways.get_mut(MOST_WAYS - 1) {
            Some(last) => {
                last.when = logic.widen(last.when, way.when);
            }
            None => ways.push(way),
        }
        true
    }

    pub fn add_skipped(&mut self, line: String) {
        const MOST_NOTES: usize = 100;
        if (self.skipped.len() < MOST_NOTES || self.is_incomplete) && !self.skipped.contains(&line)
        {
            self.skipped.push(line);
        }
    }

    pub fn newest_listfile(&self) -> Option<SystemTime> {
        self.listfiles.iter().filter_map(|&(_, modified)| modified).max()
    }

    pub fn declaration(&self, input: InputId) -> Option<&Declared> {
        self.declared.get(*self.declared_index.get(&input)?)
    }

    /// Whether the project assigns the variable, and shows no sign of expecting it from users.
    pub fn is_internal(&self, name: Val, text: &str) -> bool {
        !self.optional.contains(&name)
            && (self.assigned.contains(&name)
                || self.assigned_endings.iter().any(|ending| text.ends_with(ending)))
    }

    pub fn is_within(&self, mut directory: DirectoryId, ancestor: DirectoryId) -> bool {
        while directory > ancestor {
            directory = self.parents[directory];
        }
        directory == ancestor
    }
}
