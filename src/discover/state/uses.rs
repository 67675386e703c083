//! The log of every command that reaches the build, and of what each unknown was made from.
//!
//! ```cmake
//! execute_process(COMMAND gen ${X} OUTPUT_VARIABLE Y)   # Y is unknown, but changes whenever X does
//! target_compile_definitions(app PRIVATE ${Y})          # a use of Y, so X has an effect
//! ```
//!
//! An unknown is taken to be made from all that its command read, so a command that gives up on a
//! value need not say so.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::stack::Condition;
use super::{State, cache};
use crate::discover::data::names::{self, Reader};
use crate::discover::findings::Variable;
use crate::discover::logic::Guard;
use crate::discover::symbolic::{Item, Val, Values};
use crate::discover::syntax::{Body, Command, Statement};
use crate::model::Location;
use crate::model::influence::{PartKind, Weight};

#[derive(Default)]
pub struct Uses {
    pub all: Vec<Use>,
    /// In the order of the walk.
    pub origins: Vec<Origin>,
    pub sources: Vec<Val>,
    /// What unread code left in variables, which is not made from the command that came to see it.
    pub inherited: Vec<Range<Checkpoint>>,
    /// The assignments that made these values.
    pub places: Vec<(Val, Location)>,
    /// By name: whether a command has read it.
    read: Vec<bool>,
    /// The arms that never run, each with the condition that it would need, and that one's file.
    pub unreached: Vec<(Arc<str>, Condition, Body)>,
    seen_arms: FxHashSet<*const Statement>,
    /// The summary of features goes into a variable or a file.
    pub keeps_summary: bool,
    /// The variables that CMake itself reads, as far as the project or the user sets them.
    watched: FxHashMap<Reader, Vec<Val>>,
    hints: Vec<Val>,
    is_classified: Vec<bool>,
    classified_inputs: usize,
    last_settings: Rc<[Variable]>,
    began: Checkpoint,
    began_with: usize,
    reads_anything: bool,
}

/// How many atoms and values there were at some point. Both are numbered in the order in which
/// they are made, so two checkpoints tell which command made one.
#[derive(Clone, Copy, Default)]
pub struct Checkpoint {
    pub atoms: u32,
    pub values: u32,
    unknowns: u32,
}

/// What the unknowns of one command were made from.
pub struct Origin {
    pub checkpoints: Range<Checkpoint>,
    pub sources: Range<usize>,
    /// It read a variable whose name is not known.
    pub reads_anything: bool,
}

pub struct Use {
    pub weight: Weight,
    pub when: Guard,
    pub command: Arc<Command>,
    /// The current binary directory.
    pub directory: Rc<str>,
    pub location: Location,
    pub arguments: Vec<Item>,
    pub variables: Vec<Variable>,
    /// The variables that CMake reads there.
    pub settings: Rc<[Variable]>,
    /// It counts only where one of these is true, if there are any.
    pub found: Vec<Variable>,
    /// It counts only if the summary of features is kept.
    pub is_summary: bool,
}

impl Checkpoint {
    pub fn of(values: &Values) -> Self {
        let [atoms, values, unknowns] = values.counts();
        Self { atoms, values, unknowns }
    }
}

impl Uses {
    pub fn is_read(&self, name: Val) -> bool {
        self.read.get(name.index()).is_some_and(|&is_read| is_read)
    }
}

/// How many commands have reached the build.
pub fn count(s: &State) -> usize {
    s.uses.all.len()
}

/// Notes that the summary of features goes into a variable or a file.
pub fn keep_summary(s: &mut State) {
    s.uses.keeps_summary = true;
}

/// Notes that the current command made this value.
pub fn note_place(s: &mut State, value: Val) {
    s.uses.places.push((value, s.stack.location()));
}

/// True if the flag was not set before.
fn raise(flags: &mut Vec<bool>, name: Val) -> bool {
    if flags.len() <= name.index() {
        flags.resize(2 * name.index() + 1, false);
    }
    !std::mem::replace(&mut flags[name.index()], true)
}

/// Notes that the current command works with this value.
pub fn source(s: &mut State, value: Val) -> Val {
    if !s.values.is_plain(value) {
        s.uses.sources.push(value);
    }
    value
}

pub(super) fn note_read(s: &mut State, name: Val, value: Val) {
    raise(&mut s.uses.read, name);
    source(s, value);
}

/// Notes that the current command reads the variable, whatever it is on any path.
pub fn read_as_it_stands(s: &mut State, name: Val) {
    let values = [s.normal(name), cache::lookup(s, name).unwrap_or(Val::UNSET)];
    values.into_iter().filter(|&value| value != Val::UNSET).for_each(|one| note_read(s, name, one));
}

pub fn note_unknown_read(s: &mut State) {
    s.uses.reads_anything = true;
}

/// Whether the current command has made an unknown so far.
pub fn has_unknowns(s: &State) -> bool {
    Checkpoint::of(&s.values).unknowns != s.uses.began.unknowns
}

/// Comes between any two commands.
pub fn next_command(s: &mut State) {
    let (now, uses) = (Checkpoint::of(&s.values), &mut s.uses);
    if now.unknowns == uses.began.unknowns {
        uses.sources.truncate(uses.began_with);
    } else {
        let (checkpoints, sources) = (uses.began..now, uses.began_with..uses.sources.len());
        uses.origins.push(Origin { checkpoints, sources, reads_anything: uses.reads_anything });
    }
    (uses.began, uses.began_with, uses.reads_anything) = (now, uses.sources.len(), false);
}

/// Notes that the unknowns since then come from unread code.
pub(super) fn note_inherited(s: &mut State, since: Checkpoint) {
    let now = Checkpoint::of(&s.values);
    s.uses.inherited.extend((now.unknowns != since.unknowns).then_some(since..now));
}

/// Notes that the variable may have a value that CMake did not give it.
pub fn watch(s: &mut State, name: Val) {
    if raise(&mut s.uses.is_classified, name)
        && let Some(text) = s.values.as_str(name)
    {
        if let Some(reader) = names::reader(text) {
            s.uses.watched.entry(reader).or_default().push(name);
        } else if names::is_hint(text) {
            s.uses.hints.push(name);
        }
    }
}

/// The variables that look like hints for a package, and start with this in any case.
pub fn prefixed(s: &State, prefix: &str) -> Vec<Val> {
    let starts = |&name: &Val| {
        let start = s.values.as_str(name).and_then(|name| name.get(..prefix.len()));
        start.is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    };
    s.uses.hints.iter().copied().filter(starts).collect()
}

pub fn peek(s: &State, name: Val, kind: Option<PartKind>) -> Variable {
    Variable { name, normal: s.scopes.lookup(name), cached: cache::peek(s, name), kind }
}

/// The variables that this part of CMake reads, and what the project has changed of the
/// environment.
pub fn settings(s: &mut State, reader: Reader) -> Vec<Variable> {
    while let Some(input) = s.values.inputs.get(s.uses.classified_inputs) {
        let name = input.name.clone();
        let name = s.values.text(&name);
        watch(s, name);
        s.uses.classified_inputs += 1;
    }
    let names = s.uses.watched.get(&reader).into_iter().flatten();
    let environment = s.scopes.environment.iter();
    let environment = environment
        .filter(|_| reader != Reader::Build)
        .map(|(&name, &normal)| Variable { name, normal, cached: Some(Val::UNSET), kind: None });
    names.map(|&name| peek(s, name, None)).chain(environment).collect()
}

/// Logs the current command. The caller adds whatever else it reads.
pub fn log<'s>(s: &'s mut State, weight: Weight, arguments: &[Item]) -> &'s mut Use {
    let at = s.uses.all.len();
    s.uses.all.push(Use {
        weight,
        when: s.path,
        command: s.stack.site.command.clone(),
        directory: s.stack.directory().build.clone(),
        location: s.stack.location(),
        arguments: arguments.to_vec(),
        variables: Vec::new(),
        settings: Rc::default(),
        found: Vec::new(),
        is_summary: false,
    });
    &mut s.uses.all[at]
}

/// The same for a command that also takes CMake's variables as they stand.
pub fn log_with_settings<'s>(s: &'s mut State, arguments: &[Item]) -> &'s mut Use {
    let now = settings(s, Reader::Build);
    if *now != *s.uses.last_settings {
        s.uses.last_settings = now.into();
    }
    let settings = s.uses.last_settings.clone();
    let logged = log(s, Weight::Whole, arguments);
    logged.settings = settings;
    logged
}

/// Notes that code runs here which may make anything of any variable.
pub fn note_unread_code(s: &mut State) {
    if !s.stack.is_in_cmakes_file() {
        log(s, Weight::Unread, &[]);
    }
}

/// Notes that all that the current command has read goes where the walk cannot follow it.
pub fn note_untracked_use(s: &mut State) {
    if !s.stack.is_in_cmakes_file() {
        let sources = &s.uses.sources[s.uses.began_with..];
        let sources: Vec<Item> = sources.iter().copied().map(Item::always).collect();
        log(s, Weight::Whole, &sources);
    }
}

/// Notes an arm that does not run here. It would if the condition held.
pub fn note_unreached(s: &mut State, condition: &Condition, body: &Body) {
    if !s.stack.is_in_cmakes_file() && s.uses.seen_arms.insert(body.as_ptr()) {
        s.uses.unreached.push((s.stack.site.file.shown.clone(), condition.clone(), body.clone()));
    }
}
