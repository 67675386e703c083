//! What a variable comes to, once it takes on the runs of unread code that concern it.

use std::rc::Rc;

use super::{Author, Event, Lasts, Unread};
use crate::discover::data::names::{self, HINTS, RESULTS, SEARCHED};
use crate::discover::findings::{self, Write};
use crate::discover::logic::{Doubt, Guard};
use crate::discover::state::{State, cache, uses};
use crate::discover::symbolic::Val;
use crate::model::{Test, Unknown};

impl Unread {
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
            doubt.what = Unknown::Variable(text.into());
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
