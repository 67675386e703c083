//! The parts of the build that come and go with an option: targets, sources, definitions and so on.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::evaluation::{Evaluation, Fingerprint, Given, NO, WhatIf, YES};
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
pub enum Direction {
    Added,
    Removed,
    Changed,
}

#[derive(Debug, Clone)]
pub struct Part {
    pub kind: PartKind,
    pub text: String,
    pub location: Location,
    pub direction: Direction,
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

/// What comes and goes with the what-ifs, the most important first.
pub fn between(evaluation: &mut Evaluation, model: &Model, what_ifs: &[WhatIf]) -> Vec<Part> {
    let step = evaluation.apply(what_ifs);
    if step.uses.is_empty() {
        evaluation.undo(step);
        return Vec::new();
    }
    let runs_both_ways = |&(at, old): &(usize, Fingerprint)| {
        (at, old.truth != NO && evaluation.of_use(at).truth != NO)
    };
    let uses: Vec<(usize, bool)> = step.uses.iter().map(runs_both_ways).collect();
    let changed: FxHashSet<TermId> = step.terms.iter().map(|&(term, _)| term).collect();
    let new = listing(evaluation, &uses, &changed);
    let redo = evaluation.swap(step);
    let old = listing(evaluation, &uses, &changed);

    let mut parts: IndexMap<(PartKind, String), Part, FxBuildHasher> = IndexMap::default();
    let mut add = |evaluation: &Evaluation, own: &Listing, other: &Listing, direction| {
        for (_, found) in own.iter().filter(|(key, _)| !other.contains_key(*key)) {
            for (kind, text) in words(evaluation, model, found) {
                let part =
                    Part { kind, text: text.clone(), location: found.place.clone(), direction };
                let part = parts.entry((kind, text)).or_insert(part);
                part.direction =
                    if part.direction == direction { direction } else { Direction::Changed };
            }
        }
    };
    add(evaluation, &old, &new, Direction::Removed);
    let step = evaluation.swap(redo);
    add(evaluation, &new, &old, Direction::Added);
    evaluation.undo(step);
    // Any other word that both sides have is only listed in another way.
    let has_changed =
        |part: &Part| part.direction != Direction::Changed || part.kind == PartKind::Setting;
    let mut parts: Vec<Part> = parts.into_values().filter(has_changed).collect();
    parts.sort_by_key(|part| part.kind);
    parts
}

fn has_edge(text: &str) -> bool {
    text.starts_with([' ', ';']) || text.ends_with([' ', ';'])
}

/// Each use comes with whether it runs both ways. CMake's variables are only news for one that
/// does.
fn listing<'a>(
    evaluation: &Evaluation<'a>,
    uses: &[(usize, bool)],
    changed: &FxHashSet<TermId>,
) -> Listing<'a> {
    let (influence, mut listing, mut seen) =
        (evaluation.influence, Listing::default(), FxHashSet::default());
    let may_hold = |when: TermId| evaluation.fingerprint(when).truth != NO;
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
        let fingerprint = evaluation.fingerprint(found.term);
        let is_news = found.is_whole || changed.contains(&found.term);
        if fingerprint.text == NO
            || !is_news
            || !seen.insert((found.kind, found.term, found.is_whole))
        {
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
                pending.extend(
                    (evaluation.fingerprint(when).truth != YES)
                        .then(|| under(when, old(otherwise))),
                );
                pending.extend(may_hold(when).then(|| under(when, new(then))));
            }
            Term::Either(first, second) => {
                pending.extend(
                    (evaluation.fingerprint(first) != fingerprint)
                        .then(|| under(first, old(second))),
                );
                pending.push(old(first));
            }
            Term::Entry(option, default)
                if evaluation.given[option.index()] == Given::Text(None) =>
            {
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
                listing.entry((found.kind, fingerprint.text)).or_insert(found);
            }
            _ => _ = listing.entry((found.kind, fingerprint.text)).or_insert(found),
        }
    }
    listing
}

fn spell(evaluation: &Evaluation, model: &Model, term: TermId) -> String {
    let (mut text, mut pending) = (String::new(), vec![term]);
    for _ in 0..LONGEST_SPELLING {
        let Some(term) = pending.pop() else { break };
        match *evaluation.influence.term(term) {
            _ if evaluation.fingerprint(term).text == NO => {}
            Term::Text(ref own) | Term::Named(ref own, _) => text += own,
            Term::Entry(option, default) => match &evaluation.given[option.index()] {
                Given::Text(Some(own)) => text += own,
                Given::Text(None) => pending.push(default),
                Given::Open => text += &format!("<{}>", model.name(option)),
            },
            Term::Choice { when, then, otherwise } => {
                let is_other = evaluation.fingerprint(when).truth == NO
                    || evaluation.fingerprint(then).text == NO;
                pending.push(if is_other { otherwise } else { then });
            }
            Term::Cased(case, inner) => text += &case.apply(&spell(evaluation, model, inner)),
            Term::Joined(ref parts) => pending.extend(parts.iter().rev()),
            Term::Opaque { name: Some(ref name), .. } if text.is_empty() && pending.is_empty() => {
                text += name
            }
            _ => text += UNKNOWN,
        }
    }
    text
}

fn words(evaluation: &Evaluation, model: &Model, found: &Found) -> Vec<(PartKind, String)> {
    let text = spell(evaluation, model, found.term);
    let has_flags = matches!(found.kind, PartKind::Flag | PartKind::Definition);
    let words = text.split(|c| c == ';' || c == ' ' && has_flags).map(str::trim);
    let is_worth_naming = |word: &&str| {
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
            let roots = evaluation.influence.roots.iter();
            (kind, roots.fold(word.to_owned(), |word, root| word.replace(&**root, "")))
        }
    };
    words.filter(is_worth_naming).map(classify).filter(|(_, text)| !text.is_empty()).collect()
}
