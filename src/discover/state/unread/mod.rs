//! What code that the walk did not read may have done: set variables, or defined commands and
//! targets. All of that is unknown from then on, and never absent.
//!
//! ```cmake
//! find_package(Foo)                # footprint: Foo_*, FOO_*, and the names in FooConfig.cmake
//! include(${generated})            # footprint: *
//! if(Foo_VERSION)                  # unknown, because of the first line
//! ```
//!
//! Each run of such code is an event with a *footprint*, the names that it can touch. Events are
//! applied to a variable only when it is next used, so a wide footprint costs little.

mod variables;

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::scopes::ScopeId;
use super::{State, uses};
use crate::discover::budget;
use crate::discover::data::names;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::symbolic::{Node, Val};
use crate::model::Location;
pub use variables::{apply_to, apply_to_options};

/// The names that some code can touch. A `*` in one stands for any text.
#[derive(Default, Clone)]
pub struct Footprint {
    pub variables: Vec<Arc<str>>,
    pub targets: Vec<Arc<str>>,
    /// Of any owner. A variable of the environment is among them as `ENV{NAME}`.
    pub properties: Vec<Arc<str>>,
    /// With the names of the variables that each sets, in which `${n}` stands for that argument
    /// and a leading `*` for any.
    pub commands: Vec<(Arc<str>, Arc<[String]>)>,
    /// It runs further code, which may define any command.
    pub defines_any_command: bool,
}

impl Footprint {
    pub fn of_variables(names: &str) -> Self {
        Self { variables: names.split_whitespace().map(Arc::from).collect(), ..Self::default() }
    }

    fn is_wide(&self) -> bool {
        self.variables.iter().any(|name| &**name == "*")
    }

    pub fn anything() -> Self {
        Self { targets: vec!["*".into()], defines_any_command: true, ..Self::of_variables("*") }
    }
}

#[derive(Clone)]
pub enum UnreadCode {
    /// CMake itself, which sets only what is not set yet: surely and to something, or else perhaps.
    CMake { is_sure: bool },
    /// A package, whose footprint counts where it is found. Its own files may override an option.
    /// If it is probed, the targets that it names are surely there.
    Package { name: Rc<str>, searched: Guard, has_own_files: bool, is_probed: bool },
    /// Code in a scope of its own, such as a directory that is not downloaded yet.
    Other,
    /// Code that stands in for the project's own, and so may change what the project has set.
    Project,
}

/// How far an assignment reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Normal,
    Parent,
    Cache,
}

/// Unread code that may have made a target.
pub struct TargetSource {
    pub when: Guard,
    pub is_package: bool,
    pub is_sure: bool,
    /// The package, if the target's name points to it.
    pub named_after: Option<Rc<str>>,
}

#[derive(Clone)]
struct Event {
    when: Guard,
    code: UnreadCode,
    unknown: Unknown,
    scope: ScopeId,
    storage: Storage,
    location: Location,
}

#[derive(Default)]
pub struct Unread {
    /// The runs of code that may set any variable.
    wide_events: Vec<Rc<Event>>,
    /// For each command that a missing package would have defined: that package.
    lacking: FxHashMap<Arc<str>, Rc<str>>,
    events: Vec<Rc<Event>>,
    by_name: FxHashMap<Arc<str>, Vec<usize>>,
    /// By the first byte in upper case, or `*`.
    by_pattern: FxHashMap<u8, Vec<(usize, Arc<str>)>>,
    /// By name: how many events have been applied to it.
    applied: Vec<u32>,
    /// The variables that only a footprint as wide as `*` gives a value.
    guessed: FxHashSet<Val>,
    /// The variables that one search has set, and so the next that fits sets too.
    found: FxHashSet<Val>,
    /// In the order in which they were first defined.
    commands: IndexMap<Arc<str>, (Guard, Arc<[String]>), FxBuildHasher>,
    any_command: Guard,
    anything: Guard,
    targets: Vec<(Arc<str>, Rc<Event>)>,
    properties: Vec<(Arc<str>, Guard)>,
}

impl Unread {
    pub fn is_guess(&self, name: Val) -> bool {
        self.guessed.contains(&name)
    }

    pub fn is_entry_of_search(&self, name: Val, text: &str) -> bool {
        self.found.contains(&name)
            && names::package_variable(text) == names::PackageVariable::Searched
    }

    pub fn note_assigned(&mut self, name: Val) {
        self.guessed.remove(&name);
    }

    pub fn has_run_projects_code(&self) -> bool {
        self.events.iter().any(|event| matches!(event.code, UnreadCode::Project))
    }

    /// Whether unread code may have made this cache entry. A package keeps to its own names.
    pub fn may_declare(&self, name: &str) -> bool {
        let upper = name.to_ascii_uppercase();
        self.by_name.contains_key(name)
            || self.by_pattern.values().flatten().any(|(index, pattern)| match &**pattern {
                "*" => !matches!(self.events[*index].code, UnreadCode::Package { .. }),
                _ => names::fits(name, pattern) || names::fits(&upper, pattern),
            })
    }

    /// Where a module has defined the command, and the variables that it sets.
    pub fn command(&self, name: &str) -> Option<(Guard, Arc<[String]>)> {
        self.commands.get(name).cloned()
    }

    /// The missing package that would have defined the command.
    pub fn package_lacking(&self, command: &str) -> Option<Rc<str>> {
        self.lacking.get(command).cloned()
    }

    pub fn command_count(&self) -> usize {
        self.commands.len()
    }

    /// Where the command has been defined, if that was first done after `count` others.
    pub fn defined_since(&self, name: &str, count: usize) -> Guard {
        let later = (count < self.commands.len()).then(|| self.commands.get_full(name)).flatten();
        later.filter(|&(at, ..)| at >= count).map_or(Guard::NEVER, |(.., defined)| defined.0)
    }

    /// Where code has run that may define any command.
    pub fn any_command(&self) -> Guard {
        self.any_command
    }

    /// Where code has run that stands in for the project's own, and that may have done anything.
    pub fn anything(&self) -> Guard {
        self.anything
    }

    pub fn target_count(&self) -> usize {
        self.targets.len()
    }

    pub fn sources_of_target<'u>(&'u self, target: &'u str) -> impl Iterator<Item = TargetSource> {
        let upper = target.to_ascii_uppercase();
        let fits =
            move |pattern: &str| names::fits(target, pattern) || names::fits(&upper, pattern);
        self.targets.iter().filter(move |(pattern, _)| fits(pattern)).map(
            move |(pattern, event)| {
                let package = match &event.code {
                    UnreadCode::Package { name, .. } => Some(name.clone()),
                    _ => None,
                };
                let is_package = package.is_some();
                TargetSource {
                    when: event.when,
                    is_package,
                    is_sure: matches!(event.code, UnreadCode::Package { is_probed: true, .. })
                        && **pattern == *target,
                    named_after: package.filter(|_| &**pattern != "*"),
                }
            },
        )
    }
}

/// Notes that unread code runs on the current path, where `when` holds.
pub fn note(
    s: &mut State,
    when: Guard,
    (code, unknown): (UnreadCode, Unknown),
    footprint: &Footprint,
    storage: Storage,
) {
    let when = s.and(s.path, when);
    // A package's files are none of the project's, and a probe answers for them.
    if footprint.defines_any_command && footprint.is_wide() && unknown.sought.is_none() {
        s.risk(when, unknown.what.to_string().into());
    }
    let depth = match storage {
        Storage::Normal => s.scopes.depth(),
        Storage::Parent => s.scopes.depth().saturating_sub(1),
        Storage::Cache => 0,
    };
    let (scope, location) = (s.scopes.id(depth), s.stack.location());
    let when = s.values.logic.compact(when);
    let event = Rc::new(Event { when, code, unknown, scope, storage, location });
    let (unread, logic) = (&mut s.unread, &mut s.values.logic);
    for (name, sets) in &footprint.commands {
        let known = unread.commands.entry(name.clone()).or_insert((when, sets.clone()));
        known.0 = logic.widen(known.0, when);
    }
    if footprint.defines_any_command {
        unread.any_command = logic.widen(unread.any_command(), when);
    }
    if matches!(event.code, UnreadCode::Project | UnreadCode::Other) && footprint.is_wide() {
        unread.anything = logic.widen(unread.anything(), when);
    }
    unread.targets.extend(footprint.targets.iter().map(|name| (name.clone(), event.clone())));
    unread.properties.extend(footprint.properties.iter().map(|name| (name.clone(), when)));
    let index = unread.events.len();
    for name in &footprint.variables {
        if &**name == "*" {
            unread.wide_events.push(event.clone());
            if !s.spending.precision.follows_unread_code {
                continue;
            }
        }
        match name.bytes().next().filter(|_| name.contains('*')) {
            Some(first) => {
                let patterns = unread.by_pattern.entry(first.to_ascii_uppercase()).or_default();
                patterns.push((index, name.clone()));
            }
            None => unread.by_name.entry(name.clone()).or_default().push(index),
        }
    }
    unread.events.extend((!footprint.variables.is_empty()).then_some(event));
}

/// The same for code that surely runs here, in the current scope.
pub fn note_here(s: &mut State, code: UnreadCode, unknown: Unknown, footprint: &Footprint) {
    note(s, Guard::ALWAYS, (code, unknown), footprint, Storage::Normal);
}

/// Notes that the package would have defined the command, had it been found.
pub fn note_missing_command(s: &mut State, command: Arc<str>, package: &str) {
    s.unread.lacking.insert(command, package.into());
}

/// A property or a variable of the environment, which is `value` unless unread code has set it.
pub fn property(s: &mut State, name: &str, value: Val) -> Val {
    let setters = s.unread.properties.iter().filter(|(pattern, _)| names::fits(name, pattern));
    let anything = if value == Val::UNSET { s.unread.anything() } else { Guard::NEVER };
    let may = s.values.logic.any(setters.map(|&(_, when)| when).chain([anything]));
    if !s.may_hold(may) || !s.spending.precision.follows_unread_code {
        return value;
    }
    let unknown = Unknown::volatile(format!("what other code makes of {name}"));
    let (is_left, other) = (s.values.logic.assume(unknown.clone()), s.values.opaque(unknown));
    let is_left = s.or(!may, is_left);
    let value = s.values.choice(is_left, value, other);
    s.values.current(value)
}

/// The first run of code that may set any variable, among those that the present values lead to.
fn first_wide(s: &mut State) -> Option<Rc<Event>> {
    let mut events = s.unread.wide_events.iter();
    events.find(|event| s.values.freeze_guard(event.when) != Guard::NEVER).cloned()
}

/// Whether such code is why the walk has so many unknowns.
pub(super) fn sets_many_variables(s: &mut State) -> bool {
    s.unread.guessed.len() > budget::skip::UNREAD_VARIABLES && first_wide(s).is_some()
}

/// Where a failure stands, although the walk has ignored unread code before it.
pub(super) fn despite_ignored_code(s: &mut State) -> Guard {
    match (!s.spending.precision.follows_unread_code).then(|| first_wide(s)).flatten() {
        Some(event) => s.unknown(event.unknown.clone()),
        None => Guard::ALWAYS,
    }
}

/// Comes after the walk. One that ignored unread code holds for the present values alone.
pub fn conclude(s: &mut State) {
    if !s.spending.precision.follows_unread_code {
        s.findings.is_incomplete = true;
        s.values.inputs.iter_mut().for_each(|input| input.is_frozen = true);
        if let Some(event) = first_wide(s) {
            let (place, what) = (&event.location, &event.unknown.what);
            s.findings.add_skipped(format!("{place}: {what}; nothing after it is certain"));
        }
    }
}

/// The project's own code was to run here, and did not.
pub fn note_skipped_code(s: &mut State, unknown: Unknown) {
    note_skipped_writes(s, Storage::Normal, unknown);
}

pub fn note_skipped_writes(s: &mut State, storage: Storage, unknown: Unknown) {
    uses::note_unread_code(s);
    if !unknown.is_hypothetical && !s.stack.is_in_cmakes_file() {
        note(s, Guard::ALWAYS, (UnreadCode::Project, unknown), &Footprint::anything(), storage);
    }
}

/// `name` is unknown on this path, where it comes to the opaque value `case`.
pub(super) fn write_to_unknown_name(s: &mut State, name: Val, case: Val, storage: Storage) {
    uses::note_untracked_use(s);
    let unknown = s.values.why_unknown(case);
    if unknown.is_hypothetical || s.stack.is_in_cmakes_file() {
        return;
    }
    let (properties, variables) =
        patterns_of(s, name).into_iter().partition(|name| name.starts_with("ENV{"));
    let footprint = Footprint { variables, properties, ..Footprint::default() };
    note(s, Guard::ALWAYS, (UnreadCode::Project, unknown), &footprint, storage);
}

/// Notes that properties which fit these patterns are set, of owners that are not known.
pub fn write_to_property(s: &mut State, properties: Vec<Arc<str>>, unknown: Unknown) {
    if !unknown.is_hypothetical && !s.stack.is_in_cmakes_file() {
        let footprint = Footprint { properties, ..Footprint::default() };
        note_here(s, UnreadCode::Other, unknown, &footprint);
    }
}

/// The cases of a value that are not known on this path, with `*` for each such part.
pub fn patterns_of(s: &mut State, value: Val) -> Vec<Arc<str>> {
    let mut patterns = Vec::new();
    for case in s.values.exact_cases(value).iter() {
        let parts = match s.values.node(case.value) {
            Node::Concat(parts) => parts,
            _ => [case.value].into(),
        };
        let pattern: String = parts.iter().map(|&p| s.values.as_str(p).unwrap_or("*")).collect();
        if pattern.contains('*') && s.may_hold(case.when) {
            patterns.push(pattern.into());
        }
    }
    patterns
}
