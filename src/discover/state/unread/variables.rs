//! What a variable may be after the unread code whose footprint has its name.
//!
//! ```cmake
//! set(Foo_DIR /opt/foo)
//! find_package(Foo)                # Foo_DIR is kept, Foo_LIBRARIES is set, Foo_HAS_X may be set
//! ```

use std::rc::Rc;

use super::{Event, Storage, Unread, UnreadCode};
use crate::discover::data::names::{self, PackageVariable};
use crate::discover::findings::{self, Write};
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::{State, cache, uses};
use crate::discover::symbolic::Val;
use crate::model::UnknownKind;

impl Unread {
    /// The events that concern the variable and have not been applied to it, each with the
    /// narrowest of its names that fits.
    fn pending(&mut self, name: Val, text: &str) -> Vec<(Rc<Event>, Fit)> {
        if self.applied.len() <= name.index() {
            self.applied.resize(name.index() + 1, 0);
        }
        let since = std::mem::replace(&mut self.applied[name.index()], self.events.len() as u32);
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

/// Applies to the variable what unread code has done since it was last used.
pub fn apply_to(s: &mut State, name: Val) {
    let applied = s.unread.applied.get(name.index()).map_or(0, |&count| count as usize);
    if applied == s.unread.events.len() {
        return;
    }
    let Some(text) = s.values.as_text(name) else { return };
    let mut pending = s.unread.pending(name, &text);
    // Several unread files may have set this variable. One unknown stands for all of them.
    let is_wide = |(event, fit): &(Rc<Event>, Fit)| {
        *fit == Fit::Any && !matches!(event.code, UnreadCode::Project)
    };
    pending.dedup_by(|later, earlier| {
        let joins = is_wide(later) && is_wide(earlier);
        if joins {
            let (when, scope) =
                (s.values.logic.widen(earlier.0.when, later.0.when), s.scopes.id(0));
            earlier.0 = Rc::new(Event { when, scope, ..Event::clone(&earlier.0) });
        }
        joins
    });
    let since = (!pending.is_empty()).then(|| uses::Checkpoint::of(&s.values));
    for (event, fit) in pending {
        let depth = match (s.scopes.depth_of(event.scope), &event.code) {
            (Some(depth), _) => depth,
            (None, UnreadCode::Project) => continue,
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
            let directory = directory.filter(|_| event.storage != Storage::Cache);
            let location = event.location.clone();
            let write = Write { when, value, directory, location, unmet: None };
            s.findings.writes.entry(name).or_default().push(write);
        }
    }
    since.into_iter().for_each(|since| uses::note_inherited(s, since));
}

/// Applies unread code to every option, so that those which unread code may override are recorded.
pub fn apply_to_options(s: &mut State) {
    let may_override = |event: &Rc<Event>| {
        matches!(event.code, UnreadCode::Project | UnreadCode::Package { has_own_files: true, .. })
            && s.scopes.depth_of(event.scope) == Some(s.scopes.depth())
    };
    if s.unread.events.iter().rev().any(may_override) {
        s.cache.input_names().into_iter().for_each(|name| apply_to(s, name));
    }
}

/// What is known of a variable when unread code runs.
struct Variable<'t> {
    text: &'t str,
    is_cache_entry: bool,
    /// It has no value, or only one that unread code may have given it.
    is_unset: bool,
    /// The project assigns it somewhere.
    is_projects: bool,
    /// An earlier search has set it.
    is_result: bool,
}

/// What unread code does to a variable that its footprint has.
#[derive(PartialEq, Eq)]
enum Effect {
    Keeps,
    /// It may set it, but is assumed not to.
    Unlikely,
    Perhaps,
    /// It may leave it, but is assumed to set it.
    Likely,
    /// It sets it to a true value.
    Surely,
}

fn effect(code: &UnreadCode, fit: Fit, variable: &Variable, is_tested: bool) -> Effect {
    let &Variable { text, is_cache_entry, is_unset, is_projects, is_result } = variable;
    let is_private = text.starts_with('_');
    match *code {
        // Most often the project has a private name of its own that is spelled the same.
        UnreadCode::CMake { .. } | UnreadCode::Package { has_own_files: false, .. }
            if is_private && is_projects =>
        {
            Effect::Keeps
        }
        UnreadCode::CMake { .. } if !is_unset => Effect::Keeps,
        UnreadCode::CMake { is_sure } => {
            if is_sure {
                Effect::Surely
            } else {
                Effect::Perhaps
            }
        }
        // A config file may set what is CMake's, and most often puts it back.
        UnreadCode::Package { has_own_files: true, .. }
            if fit == Fit::Exact && !is_unset && (names::is_cmakes(text) || is_private) =>
        {
            if is_private || names::reader(text).is_some() {
                Effect::Unlikely
            } else {
                Effect::Keeps
            }
        }
        UnreadCode::Package { ref name, has_own_files, .. } if fit != Fit::Any => {
            let rest = text.get(name.len()..).filter(|_| fit == Fit::Pattern).unwrap_or(text);
            let kind = names::package_variable(rest);
            let is_set = match fit {
                _ if is_result => true,
                Fit::Exact if has_own_files || is_unset => true,
                _ if is_cache_entry || kind == PackageVariable::Hint => false,
                Fit::Exact => !names::is_cmakes(text),
                _ if is_unset => !is_projects || kind != PackageVariable::Other,
                _ => kind == PackageVariable::List,
            };
            match kind {
                _ if !is_set => Effect::Keeps,
                PackageVariable::Hint | PackageVariable::Found | PackageVariable::Other => {
                    Effect::Perhaps
                }
                _ if is_cache_entry => Effect::Perhaps,
                PackageVariable::Searched | PackageVariable::List | PackageVariable::Detail => {
                    Effect::Surely
                }
            }
        }
        _ if fit == Fit::Any && (names::is_cmakes(text) || !names::is_identifier(text)) => {
            Effect::Keeps
        }
        UnreadCode::Project if !is_unset || is_projects => Effect::Unlikely,
        _ if !is_unset || is_projects => Effect::Keeps,
        // What a project uses without testing it first, it takes to be there.
        _ => {
            if is_tested {
                Effect::Perhaps
            } else {
                Effect::Likely
            }
        }
    }
}

/// An entry that is only made on another path, or only read, leaves the name free for this event.
fn is_cache_entry(s: &mut State, name: Val, event: &Event) -> bool {
    let cached = cache::lookup(s, name).map_or(Guard::NEVER, |value| s.is_defined(value));
    let is_given_or_declared = s.cache.input(name).is_some_and(|input| {
        let declared = s.findings.declaration(input);
        s.values.input(input).present().is_some()
            || declared.is_some_and(|declared| declared.declared_by != findings::DeclaredBy::Search)
    });
    s.switches.is_declared(name)
        || cached != Guard::NEVER
            && (is_given_or_declared || s.values.logic.implies(event.when, cached))
}

/// Where the event sets the variable, what to, and what it is elsewhere. `None` if it is left
/// alone.
fn outcome(
    s: &mut State,
    (name, text): (Val, &str),
    old: Val,
    event: &Event,
    fit: Fit,
) -> Option<(Guard, Val, Val)> {
    let (is_cache_entry, is_guess) = (is_cache_entry(s, name, event), s.unread.is_guess(name));
    let variable = Variable {
        text,
        is_cache_entry,
        is_unset: (old == Val::UNSET || is_guess) && !is_cache_entry,
        is_projects: s.findings.assigned.contains(&name),
        is_result: s.unread.found.contains(&name),
    };
    let effect = effect(&event.code, fit, &variable, s.switches.is_testing);
    let (mut unknown, mut otherwise) = (event.unknown.clone(), old);
    match (&event.code, &effect) {
        (_, Effect::Keeps) => return None,
        (UnreadCode::Project, Effect::Unlikely) => {
            // A path is hardly ever changed so, and all that follows would be lost with it.
            let is_path = s.values.as_str(old).is_some_and(|old| old.contains('/'));
            if is_guess || fit != Fit::Exact && (is_path || text.ends_with("_DIR")) {
                return None;
            }
        }
        (_, Effect::Unlikely) => {}
        (UnreadCode::CMake { .. }, _) => {
            unknown = Unknown::about(format!("the value of {text}"));
            s.findings.assigned.insert(name);
        }
        (UnreadCode::Package { searched, .. }, _) if fit != Fit::Any => {
            unknown.what = UnknownKind::Variable(text.into());
            s.unread.found.insert(name);
            s.findings.assigned.insert(name);
            let is_searched = names::package_variable(text) == PackageVariable::Searched;
            if effect == Effect::Surely && is_searched && variable.is_unset {
                let missing = s.values.text(&format!("{text}-NOTFOUND"));
                otherwise = s.values.choice(*searched, missing, old);
            }
        }
        _ => _ = s.unread.guessed.insert(name),
    }
    let when = match effect {
        Effect::Surely => return Some((Guard::ALWAYS, s.values.opaque_true(unknown), otherwise)),
        Effect::Likely => s.values.logic.assume(unknown.clone()),
        Effect::Unlikely => !s.values.logic.assume(unknown.clone()),
        Effect::Perhaps | Effect::Keeps => s.unknown(unknown.clone()),
    };
    Some((when, s.values.opaque(unknown), otherwise))
}
