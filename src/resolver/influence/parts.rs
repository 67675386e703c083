//! The parts of the build that come and go with an option: targets, sources, definitions and so on.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::world::{Given, NO, Print, Shift, World, YES};
use crate::model::influence::{PartKind, Term, TermId};
use crate::model::{Location, Model};

#[rustfmt::skip]
const KEYWORDS: [&str; 24] = [
    "PUBLIC", "PRIVATE", "INTERFACE", "LINK_PUBLIC", "LINK_PRIVATE", "STATIC", "SHARED", "MODULE",
    "OBJECT", "EXCLUDE_FROM_ALL", "MACOSX_BUNDLE", "BEFORE", "AFTER", "SYSTEM", "REQUIRED", "QUIET",
    "IMPORTED_TARGET", "RUNTIME", "LIBRARY", "ARCHIVE", "OPTIONAL", "debug", "optimized", "general",
];
/// Stands for text that only a configure can tell.
const UNKNOWN: &str = "...";
/// Of the terms that one part's text is put together from.
const LONGEST_SPELLING: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Turn {
    Comes,
    Goes,
    Changes,
}

#[derive(Debug, Clone)]
pub struct Part {
    pub kind: PartKind,
    pub text: String,
    pub location: Location,
    pub turn: Turn,
}

/// A part before it is put into words.
#[derive(Clone, Copy)]
struct Found<'a> {
    kind: PartKind,
    term: TermId,
    place: &'a Location,
    /// It is one of CMake's variables as a command finds it.
    is_setting: bool,
    /// All of it counts, and not only what has changed in it.
    is_whole: bool,
}

/// By fingerprint.
type Listing<'a> = IndexMap<(PartKind, u64), Found<'a>, FxBuildHasher>;

/// What comes and goes with the shifts, the weightiest first.
pub fn between(world: &mut World, model: &Model, shifts: &[Shift]) -> Vec<Part> {
    let step = world.shift(shifts);
    if step.uses.is_empty() {
        world.undo(step);
        return Vec::new();
    }
    let runs_both_ways =
        |&(at, old): &(usize, Print)| (at, old.truth != NO && world.of_use(at).truth != NO);
    let uses: Vec<(usize, bool)> = step.uses.iter().map(runs_both_ways).collect();
    let changed: FxHashSet<TermId> = step.terms.iter().map(|&(term, _)| term).collect();
    let new = listing(world, &uses, &changed);
    let redo = world.swap(step);
    let old = listing(world, &uses, &changed);

    let mut parts: IndexMap<(PartKind, String), Part, FxBuildHasher> = IndexMap::default();
    let mut add = |world: &World, own: &Listing, other: &Listing, turn| {
        for (_, found) in own.iter().filter(|(key, _)| !other.contains_key(*key)) {
            for (kind, text) in words(world, model, found) {
                let part = Part { kind, text: text.clone(), location: found.place.clone(), turn };
                let part = parts.entry((kind, text)).or_insert(part);
                part.turn = if part.turn == turn { turn } else { Turn::Changes };
            }
        }
    };
    add(world, &old, &new, Turn::Goes);
    let step = world.swap(redo);
    add(world, &new, &old, Turn::Comes);
    world.undo(step);
    // Any other word that both sides have is only listed in another way.
    let has_changed = |part: &Part| part.turn != Turn::Changes || part.kind == PartKind::Setting;
    let mut parts: Vec<Part> = parts.into_values().filter(has_changed).collect();
    parts.sort_by_key(|part| part.kind);
    parts
}

fn has_edge(text: &str) -> bool {
    text.starts_with([' ', ';']) || text.ends_with([' ', ';'])
}

/// Each use comes with whether it runs both ways. CMake's variables are only news for one that does.
fn listing<'a>(
    world: &World<'a>,
    uses: &[(usize, bool)],
    changed: &FxHashSet<TermId>,
) -> Listing<'a> {
    let (influence, mut listing, mut seen) =
        (world.influence, Listing::default(), FxHashSet::default());
    let may_hold = |when: TermId| world.print(when).truth != NO;
    let mut pending = Vec::new();
    for &(at, both_ways) in uses.iter().rev() {
        let one = &influence.uses[at];
        let operands =
            one.operands.iter().rev().filter(|own| may_hold(one.when) && may_hold(own.when));
        pending.extend(operands.filter_map(|operand| {
            let (kind, term, place) = (operand.kind?, operand.value, &one.location);
            let is_setting =
                kind == PartKind::Setting && !matches!(influence.term(term), Term::Text(_));
            let is_whole = !both_ways || changed.contains(&operand.when);
            (both_ways || !is_setting).then_some(Found { kind, term, place, is_setting, is_whole })
        }));
    }
    while let Some(found) = pending.pop() {
        let print = world.print(found.term);
        let is_news = found.is_whole || changed.contains(&found.term);
        if print.text == NO || !is_news || !seen.insert((found.kind, found.term, found.is_whole)) {
            continue;
        }
        let old = |term| Found { term, ..found };
        let new = |term| Found {
            place: influence.places.get(&found.term).unwrap_or(found.place),
            ..old(term)
        };
        let under = |when, part: Found<'a>| Found {
            is_whole: part.is_whole || changed.contains(&when),
            ..part
        };
        let is_separator =
            |&part: &TermId| matches!(influence.term(part), Term::Text(text) if has_edge(text));
        match *influence.term(found.term) {
            Term::Choice { when, then, otherwise } => {
                pending
                    .extend((world.print(when).truth != YES).then(|| under(when, old(otherwise))));
                pending.extend(may_hold(when).then(|| under(when, new(then))));
            }
            Term::Either(first, second) => {
                pending.extend((world.print(first) != print).then(|| under(first, old(second))));
                pending.push(old(first));
            }
            Term::Entry(option, default) if world.given[option.index()] == Given::Text(None) => {
                pending.push(under(found.term, old(default)))
            }
            Term::List(list, ref items) => {
                let items = items.iter().rev().filter(|&&(when, _)| may_hold(when));
                pending
                    .extend(items.map(|&(when, item)| under(when, new(item))).chain([old(list)]));
            }
            Term::Joined(ref parts) if found.is_setting || parts.iter().any(is_separator) => {
                pending.extend(parts.iter().rev().copied().map(old))
            }
            Term::Named(ref name, inner)
                if name.starts_with("CMAKE_") && name.contains("_FLAGS") =>
            {
                pending.push(Found { kind: PartKind::Flag, is_setting: false, ..old(inner) })
            }
            Term::Named(_, inner) => {
                let mut inner = inner;
                while let Term::Either(first, _) | Term::Choice { when: first, .. } =
                    *influence.term(inner)
                    && !influence.places.contains_key(&inner)
                {
                    inner = first;
                }
                let place = influence.places.get(&inner).filter(|_| found.is_setting);
                let found = Found { place: place.unwrap_or(found.place), ..found };
                listing.entry((found.kind, print.text)).or_insert(found);
            }
            _ => _ = listing.entry((found.kind, print.text)).or_insert(found),
        }
    }
    listing
}

fn spell(world: &World, model: &Model, term: TermId) -> String {
    let (mut text, mut pending) = (String::new(), vec![term]);
    for _ in 0..LONGEST_SPELLING {
        let Some(term) = pending.pop() else { break };
        match *world.influence.term(term) {
            _ if world.print(term).text == NO => {}
            Term::Text(ref own) | Term::Named(ref own, _) => text += own,
            Term::Entry(option, default) => match &world.given[option.index()] {
                Given::Text(Some(own)) => text += own,
                Given::Text(None) => pending.push(default),
                Given::Open => text += &format!("${{{}}}", model.name(option)),
            },
            Term::Choice { when, then, otherwise } => {
                let is_other = world.print(when).truth == NO || world.print(then).text == NO;
                pending.push(if is_other { otherwise } else { then });
            }
            Term::Cased(case, inner) => text += &case.apply(&spell(world, model, inner)),
            Term::Joined(ref parts) => pending.extend(parts.iter().rev()),
            Term::Opaque { name: Some(ref name), .. } => text += name,
            _ => text += UNKNOWN,
        }
    }
    text
}

fn words(world: &World, model: &Model, found: &Found) -> Vec<(PartKind, String)> {
    let text = spell(world, model, found.term);
    let has_flags = matches!(found.kind, PartKind::Flag | PartKind::Definition);
    let words = text.split(|c| c == ';' || c == ' ' && has_flags).map(str::trim);
    let is_telling = |word: &&str| {
        word.contains(char::is_alphanumeric)
            && !KEYWORDS.contains(word)
            && !word.ends_with("-NOTFOUND")
    };
    let classify = |word: &str| match (found.kind, word.strip_prefix("-D")) {
        (_, Some(name)) if has_flags => (PartKind::Definition, name.to_owned()),
        (PartKind::Definition | PartKind::Library, _) if word.starts_with('-') => {
            match word.strip_prefix("-l").filter(|_| found.kind == PartKind::Library) {
                Some(library) => (PartKind::Library, library.to_owned()),
                None => (PartKind::Flag, word.to_owned()),
            }
        }
        (kind, _) => {
            let roots = world.influence.roots.iter();
            (kind, roots.fold(word.to_owned(), |word, root| word.replace(&**root, "")))
        }
    };
    words.filter(is_telling).map(classify).filter(|(_, text)| !text.is_empty()).collect()
}
