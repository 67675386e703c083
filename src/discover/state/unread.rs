//! What code that the walk did not read may have done: set variables, or defined commands and
//! targets. All of that is unknown from then on, and never absent.
//!
//! Each run of such code is an event with a footprint, the names that it can touch. A variable
//! takes on the events that concern it only when it is next used, so a wide footprint costs little.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::scopes::ScopeId;
use super::{State, cache, uses};
use crate::discover::budget;
use crate::discover::data::names::{self, HINTS, RESULTS, SEARCHED};
use crate::discover::findings::{self, Write};
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::{Node, Val};
use crate::model::{Location, Test};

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

    pub fn anything() -> Self {
        Self { targets: vec!["*".into()], defines_any_command: true, ..Self::of_variables("*") }
    }
}

#[derive(Clone)]
pub enum Author {
    /// CMake itself, which sets only what is not set yet: surely and to something, or else perhaps.
    CMake { is_sure: bool },
    /// A package, whose footprint counts where it is found. Its own files may override an option.
    /// If it is probed, the targets that it names are surely there.
    Package { name: Rc<str>, searched: Guard, has_own_files: bool, is_probed: bool },
    /// Code in a scope of its own, such as a directory that is not downloaded yet.
    Stranger,
    /// Code that stands in for the project's own, and so may change what the project has set.
    Project,
}

/// How far an assignment reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
#[expect(clippy::enum_variant_names, reason = "each reads as a phrase with the type's name")]
pub enum Lasts {
    InScope,
    InParent,
    InCache,
}

/// Unread code that may have made a target.
pub struct Maker {
    pub when: Guard,
    pub is_package: bool,
    pub is_sure: bool,
    /// The package, if the target's name points to it.
    pub named_after: Option<Rc<str>>,
}

#[derive(Clone)]
struct Event {
    when: Guard,
    author: Author,
    doubt: Doubt,
    scope: ScopeId,
    lasts: Lasts,
    location: Location,
}

/// What the walk does with unread code that may set any variable. Each variable that the project
/// tests after it is another doubt, and a large project has too many of those.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub enum Wide {
    #[default]
    Followed,
    /// The walk has stopped, and is to be made again.
    TooCostly,
    /// It is taken to set none. No value is known then, and no later conflict is certain.
    SetAside,
}

#[derive(Default)]
pub struct Unread {
    pub wide: Wide,
    wide_events: Vec<Rc<Event>>,
    /// For each command that a missing package would have defined: that package.
    pub lacking: FxHashMap<Arc<str>, Rc<str>>,
    events: Vec<Rc<Event>>,
    by_name: FxHashMap<Arc<str>, Vec<usize>>,
    /// By the first byte in upper case, or `*`.
    by_pattern: FxHashMap<u8, Vec<(usize, Arc<str>)>>,
    /// By name: how many events it has taken on.
    settled: Vec<u32>,
    /// The variables that only a footprint as wide as `*` gives a value.
    guessed: FxHashSet<Val>,
    /// The variables that one search has set, and so the next that fits sets too.
    found: FxHashSet<Val>,
    /// In the order in which they were first defined.
    commands: IndexMap<Arc<str>, (Guard, Arc<[String]>), FxBuildHasher>,
    any_command: Option<Guard>,
    anything: Option<Guard>,
    targets: Vec<(Arc<str>, Rc<Event>)>,
    properties: Vec<(Arc<str>, Guard)>,
}

impl Unread {
    pub fn is_guess(&self, name: Val) -> bool {
        self.guessed.contains(&name)
    }

    pub fn note_assigned(&mut self, name: Val) {
        self.guessed.remove(&name);
    }

    pub fn has_run_projects_code(&self) -> bool {
        self.events.iter().any(|event| matches!(event.author, Author::Project))
    }

    /// Whether unread code may have made this cache entry. A package keeps to its own names.
    pub fn may_declare(&self, name: &str) -> bool {
        let upper = name.to_ascii_uppercase();
        self.by_name.contains_key(name)
            || self.by_pattern.values().flatten().any(|(index, pattern)| match &**pattern {
                "*" => !matches!(self.events[*index].author, Author::Package { .. }),
                _ => names::fits(name, pattern) || names::fits(&upper, pattern),
            })
    }

    /// Where a module has defined the command, and the variables that it sets.
    pub fn command(&self, name: &str) -> Option<(Guard, Arc<[String]>)> {
        self.commands.get(name).cloned()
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
        self.any_command.unwrap_or(Guard::NEVER)
    }

    /// Where code has run that stands in for the project's own, and that may have done anything.
    pub fn anything(&self) -> Guard {
        self.anything.unwrap_or(Guard::NEVER)
    }

    pub fn target_count(&self) -> usize {
        self.targets.len()
    }

    pub fn makers_of<'u>(&'u self, target: &'u str) -> impl Iterator<Item = Maker> {
        let upper = target.to_ascii_uppercase();
        let fits =
            move |pattern: &str| names::fits(target, pattern) || names::fits(&upper, pattern);
        self.targets.iter().filter(move |(pattern, _)| fits(pattern)).map(
            move |(pattern, event)| {
                let package = match &event.author {
                    Author::Package { name, .. } => Some(name.clone()),
                    _ => None,
                };
                let is_package = package.is_some();
                Maker {
                    when: event.when,
                    is_package,
                    is_sure: matches!(event.author, Author::Package { is_probed: true, .. })
                        && **pattern == *target,
                    named_after: package.filter(|_| &**pattern != "*"),
                }
            },
        )
    }

    /// The events that concern the variable and that it has not taken on, each with the narrowest
    /// of its names that fits.
    fn pending(&mut self, name: Val, text: &str) -> Vec<(Rc<Event>, Fit)> {
        if self.settled.len() <= name.index() {
            self.settled.resize(name.index() + 1, 0);
        }
        let since = std::mem::replace(&mut self.settled[name.index()], self.events.len() as u32);
        let is_new = |index: usize| index >= since as usize;
        let exact = self.by_name.get(text).into_iter().flatten();
        // A name that is private by convention is in reach of only the patterns that say so.
        let keys = if text.starts_with('_') { 1 } else { 2 };
        let mut found: Vec<_> = exact.filter(|&&n| is_new(n)).map(|&n| (n, Fit::Exact)).collect();
        let first = text.bytes().next().unwrap_or(0).to_ascii_uppercase();
        let mut upper = None;
        for key in [first, b'*'].into_iter().take(keys) {
            let patterns = self.by_pattern.get(&key).into_iter().flatten().rev();
            for (index, pattern) in patterns.take_while(|&&(index, _)| is_new(index)) {
                let upper = upper.get_or_insert_with(|| text.to_ascii_uppercase());
                if names::fits(text, pattern) || upper != text && names::fits(upper, pattern) {
                    found.push((*index, if &**pattern == "*" { Fit::Any } else { Fit::Pattern }));
                }
            }
        }
        found.sort_unstable();
        found.dedup_by_key(|&mut (index, _)| index);
        found.into_iter().map(|(index, fit)| (self.events[index].clone(), fit)).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    Pattern,
    Any,
}

/// Notes that unread code runs on the current path, where `when` holds.
pub fn note(
    s: &mut State,
    when: Guard,
    (author, doubt): (Author, Doubt),
    footprint: &Footprint,
    lasts: Lasts,
) {
    let when = s.and(s.path, when);
    let depth = match lasts {
        Lasts::InScope => s.scopes.depth(),
        Lasts::InParent => s.scopes.depth().saturating_sub(1),
        Lasts::InCache => 0,
    };
    let (scope, location) = (s.scopes.id(depth), s.stack.location());
    let when = s.values.logic.compact(when);
    let event = Rc::new(Event { when, author, doubt, scope, lasts, location });
    let (unread, logic) = (&mut s.unread, &mut s.values.logic);
    for (name, sets) in &footprint.commands {
        let known = unread.commands.entry(name.clone()).or_insert((when, sets.clone()));
        let either = logic.or(known.0, when);
        known.0 = logic.compact(either);
    }
    if footprint.defines_any_command {
        let either = logic.or(unread.any_command(), when);
        unread.any_command = Some(logic.compact(either));
    }
    if matches!(event.author, Author::Project | Author::Stranger)
        && footprint.variables.iter().any(|name| &**name == "*")
    {
        let either = logic.or(unread.anything(), when);
        unread.anything = Some(logic.compact(either));
    }
    unread.targets.extend(footprint.targets.iter().map(|name| (name.clone(), event.clone())));
    unread.properties.extend(footprint.properties.iter().map(|name| (name.clone(), when)));
    let index = unread.events.len();
    for name in &footprint.variables {
        if &**name == "*" {
            unread.wide_events.push(event.clone());
            if unread.wide == Wide::SetAside {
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

/// A property or a variable of the environment, which is `value` unless unread code has set it.
pub fn property(s: &mut State, name: &str, value: Val) -> Val {
    let setters = s.unread.properties.iter().filter(|(pattern, _)| names::fits(name, pattern));
    let anything = if value == Val::UNSET { s.unread.anything() } else { Guard::NEVER };
    let may = s.values.logic.any(setters.map(|&(_, when)| when).chain([anything]));
    if s.here(may) == Guard::NEVER || s.unread.wide == Wide::SetAside {
        return value;
    }
    let doubt = Doubt::volatile(format!("what other code makes of {name}"));
    let (is_left, other) = (s.values.logic.hope(doubt.clone()), s.values.opaque(doubt));
    let is_left = s.or(!may, is_left);
    let value = s.values.choice(is_left, value, other);
    s.values.current(value)
}

/// The first run of code that may set any variable, among those that the present values lead to.
fn first_wide(s: &mut State) -> Option<Rc<Event>> {
    let mut events = s.unread.wide_events.iter();
    events.find(|event| s.values.pin_guard(event.when) != Guard::NEVER).cloned()
}

/// True if the walk is to stop, and to start again with wide footprints set aside.
pub(super) fn blame_for_cost(s: &mut State) -> bool {
    let is_to_blame = s.unread.wide == Wide::Followed
        && s.unread.guessed.len() > budget::in_doubt::VARIABLES
        && first_wide(s).is_some();
    if is_to_blame {
        s.unread.wide = Wide::TooCostly;
    }
    is_to_blame
}

/// Where a failure stands, although code before it was set aside.
pub(super) fn despite_what_is_set_aside(s: &mut State) -> Guard {
    match (s.unread.wide == Wide::SetAside).then(|| first_wide(s)).flatten() {
        Some(event) => s.values.logic.doubt(event.doubt.clone()),
        None => Guard::ALWAYS,
    }
}

/// Comes after the walk. One that set code aside holds for the present values alone.
pub fn conclude(s: &mut State) {
    if s.unread.wide == Wide::SetAside {
        s.findings.is_cut_short = true;
        s.values.inputs.iter_mut().for_each(|input| input.is_pinned = true);
        if let Some(event) = first_wide(s) {
            let (place, what) = (&event.location, &event.doubt.what);
            s.findings.add_skipped(format!("{place}: {what}; nothing after it is certain"));
        }
    }
}

/// The project's own code was to run here, and did not.
pub fn cut_short(s: &mut State, lasts: Lasts, doubt: Doubt) {
    uses::blind(s);
    if !doubt.is_hypothetical && !s.stack.is_in_cmakes_file() {
        note(s, Guard::ALWAYS, (Author::Project, doubt), &Footprint::anything(), lasts);
    }
}

/// `name` is unknown on this path, where it comes to the opaque value `case`.
pub(super) fn write_to_unknown_name(s: &mut State, name: Val, case: Val, lasts: Lasts) {
    uses::lose_track(s);
    let doubt = s.values.doubt_of(case);
    if doubt.is_hypothetical || s.stack.is_in_cmakes_file() {
        return;
    }
    let (properties, variables) =
        patterns_of(s, name).into_iter().partition(|name| name.starts_with("ENV{"));
    let footprint = Footprint { variables, properties, ..Footprint::default() };
    note(s, Guard::ALWAYS, (Author::Project, doubt), &footprint, lasts);
}

/// Notes that properties which fit these patterns are set, of owners that are not known.
pub fn write_to_property(s: &mut State, properties: Vec<Arc<str>>, doubt: Doubt) {
    if !doubt.is_hypothetical && !s.stack.is_in_cmakes_file() {
        let footprint = Footprint { properties, ..Footprint::default() };
        note(s, Guard::ALWAYS, (Author::Stranger, doubt), &footprint, Lasts::InScope);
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
        if pattern.contains('*') && s.here(case.when) != Guard::NEVER {
            patterns.push(pattern.into());
        }
    }
    patterns
}

/// Has the variable take on what unread code has done since it was last used.
pub fn settle(s: &mut State, name: Val) {
    let settled = s.unread.settled.get(name.index()).map_or(0, |&count| count as usize);
    if settled == s.unread.events.len() {
        return;
    }
    let Some(text) = s.values.as_text(name) else { return };
    let mut pending = s.unread.pending(name, &text);
    // One doubt serves for all the strangers that may have set it.
    let is_wide = |(event, fit): &(Rc<Event>, Fit)| {
        *fit == Fit::Any && !matches!(event.author, Author::Project)
    };
    pending.dedup_by(|later, earlier| {
        let joins = is_wide(later) && is_wide(earlier);
        if joins {
            let when = s.values.logic.or(earlier.0.when, later.0.when);
            let (when, scope) = (s.values.logic.compact(when), s.scopes.id(0));
            earlier.0 = Rc::new(Event { when, scope, ..Event::clone(&earlier.0) });
        }
        joins
    });
    let since = (!pending.is_empty()).then(|| uses::Age::of(&s.values));
    for (event, fit) in pending {
        let depth = match (s.scopes.depth_of(event.scope), &event.author) {
            (Some(depth), _) => depth,
            (None, Author::Project) => continue,
            // What it left in the cache is still there.
            (None, _) => 0,
        };
        let old = s.scopes.lookup_at(depth, name);
        let Some((when, value, otherwise)) = outcome(s, (name, &text), old, &event, fit) else {
            continue;
        };
        let when = s.and(when, event.when);
        let new = s.values.choice(when, value, otherwise);
        s.scopes.set(depth, name, new);
        let directory = s.scopes.directory(depth);
        if directory.is_some() && s.cache.input(name).is_some() {
            let directory = directory.filter(|_| event.lasts != Lasts::InCache);
            let location = event.location.clone();
            let write = Write { when, value, directory, location, unmet: None };
            s.findings.writes.entry(name).or_default().push(write);
        }
    }
    since.into_iter().for_each(|since| uses::note_inherited(s, since));
}

/// Settles every option, so that those which unread code may override are recorded.
pub fn settle_options(s: &mut State) {
    let may_override = |event: &Rc<Event>| {
        matches!(event.author, Author::Project | Author::Package { has_own_files: true, .. })
            && s.scopes.depth_of(event.scope) == Some(s.scopes.depth())
    };
    if s.unread.events.iter().rev().any(may_override) {
        s.cache.input_names().into_iter().for_each(|name| settle(s, name));
    }
}

/// Where the event sets the variable, what to, and what it is elsewhere. `None` if it is left alone.
fn outcome(
    s: &mut State,
    (name, text): (Val, &str),
    old: Val,
    event: &Event,
    fit: Fit,
) -> Option<(Guard, Val, Val)> {
    let is_guess = s.unread.is_guess(name);
    // An entry that is only made on another path, or only read, leaves the name free here.
    let cached =
        cache::lookup(s, name).map_or(Guard::NEVER, |value| s.values.holds(value, &Test::Defined));
    let is_entry = s.switches.is_declared(name)
        || cached != Guard::NEVER
            && (s.values.logic.implies(event.when, cached)
                || s.cache.input(name).is_some_and(|input| {
                    s.values.input(input).present().is_some()
                        || s.findings
                            .declaration(input)
                            .is_some_and(|declared| declared.maker != findings::Maker::Search)
                }));
    let is_own = s.findings.assigned.contains(&name);
    let is_unset = (old == Val::UNSET || is_guess) && !is_entry;
    let mut doubt = event.doubt.clone();
    let has_own_files = matches!(event.author, Author::Package { has_own_files: true, .. });
    match &event.author {
        // Most often the project has a private name of its own that is spelled the same.
        Author::CMake { .. } | Author::Package { .. }
            if text.starts_with('_') && is_own && !has_own_files =>
        {
            return None;
        }
        Author::Package { .. }
            if has_own_files
                && fit == Fit::Exact
                && !is_unset
                && (names::is_cmakes(text) || text.starts_with('_')) =>
        {
            let counts = text.starts_with('_') || names::reader(text).is_some();
            return counts
                .then(|| (!s.values.logic.hope(doubt.clone()), s.values.opaque(doubt), old));
        }
        Author::CMake { is_sure } if is_unset => {
            doubt = Doubt::about(format!("the value of {text}"));
            s.findings.assigned.insert(name);
            if *is_sure {
                return Some((Guard::ALWAYS, s.values.opaque_true(doubt), old));
            }
        }
        Author::CMake { .. } => return None,
        Author::Package { name: package, searched, .. } if fit != Fit::Any => {
            let rest = text.get(package.len()..).filter(|_| fit == Fit::Pattern).unwrap_or(text);
            let is_hint = HINTS.iter().any(|hint| rest.contains(hint)) && !rest.ends_with("_FILE");
            let is_result = RESULTS.iter().any(|word| rest.contains(word)) && !is_hint;
            let is_replaced = match fit {
                _ if s.unread.found.contains(&name) => true,
                Fit::Exact if has_own_files => true,
                Fit::Exact => is_unset || !is_entry && !is_hint && !names::is_cmakes(text),
                _ if is_unset => !is_hint && (!is_own || is_result || rest.ends_with("_FOUND")),
                _ => !is_entry && (rest.ends_with("_LIBRARIES") || rest.ends_with("_INCLUDE_DIRS")),
            };
            if !is_replaced {
                return None;
            }
            doubt.what = format!("what is found for {text}").into();
            s.unread.found.insert(name);
            s.findings.assigned.insert(name);
            if is_result && !is_entry {
                let is_searched = SEARCHED.iter().any(|end| rest.ends_with(end)) && is_unset;
                let missing = s.values.text(&format!("{text}-NOTFOUND"));
                let otherwise =
                    if is_searched { s.values.choice(*searched, missing, old) } else { old };
                return Some((Guard::ALWAYS, s.values.opaque_true(doubt), otherwise));
            }
        }
        _ if fit == Fit::Any && (names::is_cmakes(text) || !names::is_identifier(text)) => {
            return None;
        }
        Author::Project if !is_unset || is_own => {
            // A path is hardly ever changed so, and all that follows would be lost with it.
            let is_place = s.values.as_str(old).is_some_and(|old| old.contains('/'));
            if fit != Fit::Exact && (is_place || text.ends_with("_DIR")) || is_guess {
                return None;
            }
            let is_left = s.values.logic.hope(doubt.clone());
            return Some((!is_left, s.values.opaque(doubt), old));
        }
        _ if is_unset && !is_own => {
            s.unread.guessed.insert(name);
            // What a project uses without asking, it takes to be there.
            if !s.switches.is_testing {
                return Some((s.values.logic.hope(doubt.clone()), s.values.opaque(doubt), old));
            }
        }
        _ => return None,
    }
    Some((s.values.logic.doubt(doubt.clone()), s.values.opaque(doubt), old))
}
