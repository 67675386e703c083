//! A fix in words: a one-line summary, and a preview of all that it changes.

use super::moves::{self, Moves};
use super::{gist, headline, listed, quoted};
use crate::model::{Certainty, OptionId, Value, ValueType};
use crate::resolver::{Change, Conflict, Fix, Resolution, Setting};
use crate::text::count;

fn change(fix: &Fix, change: &Change) -> String {
    let name = fix.after.model().name(change.option);
    let shows = |value: &Value| {
        fix.after.value(change.option) == *value && fix.diff.moved.contains(&change.option)
    };
    match (&change.setting, &change.value) {
        (Setting::Revert, Some(value)) if !shows(value) => format!("take back your edit of {name}"),
        (Setting::Revert, Some(value)) => format!("revert {name} to {}", quoted(value)),
        (_, Some(value)) => format!("{name} = {}", quoted(value)),
        (_, None) => format!("unset {name}"),
    }
}

/// `set A = ON, B = OFF; revert C to OFF`.
pub fn summary(fix: &Fix, most: usize) -> String {
    let is_set = |one: &&Change| matches!(one.setting, Setting::Set(_));
    let (sets, others): (Vec<_>, Vec<_>) = fix.changes.iter().take(most).partition(is_set);
    let words = |one| change(fix, one);
    let sets: Vec<String> = sets.into_iter().map(words).collect();
    let sets = (!sets.is_empty()).then(|| format!("set {}", sets.join(", ")));
    let parts: Vec<String> = sets.into_iter().chain(others.into_iter().map(words)).collect();
    match fix.changes.len().saturating_sub(most) {
        0 => parts.join("; "),
        more => format!("{} and {more} more", parts.join("; ")),
    }
}

/// For a plan that leaves the configure failing.
pub fn shortfall(after: &Resolution) -> Option<String> {
    let left = after.conflicts().iter().filter(|one| one.certainty == Certainty::Certain).count();
    (left > 0).then(|| format!("it still fails, with {}", count(left, "conflict")))
}

/// `no client, no sound`, for a fix that does without something which is missing.
fn given_up(fix: &Fix) -> Option<String> {
    const VERBS: [&str; 6] = ["WITH", "ENABLE", "BUILD", "USE", "SUPPORT", "HAVE"];
    let model = fix.after.model();
    let feature = |change: &Change| {
        let (option, value) = (model.option(change.option), change.value.as_ref()?);
        (option.kind == ValueType::Bool && !Value::is_true(value)).then_some(())?;
        let words: Vec<&str> = option.name.split('_').collect();
        let start =
            words.iter().position(|word| VERBS.contains(word)).filter(|at| at + 1 < words.len())?;
        // Without a system's copy, a project builds its own.
        let rest = &words[start + 1..];
        (!rest.iter().any(|word| matches!(*word, "SYSTEM" | "EXTERNAL")))
            .then(|| format!("no {}", rest.join(" ").to_lowercase()))
    };
    let features: Vec<String> = fix.changes.iter().filter_map(feature).collect();
    let does_without = fix.diff.cleared.iter().any(|one| !one.needs.is_empty());
    (does_without && !features.is_empty()).then(|| features.join(", "))
}

/// What a user should know before choosing this fix, in a few words each.
pub fn caveats(fix: &Fix) -> Vec<String> {
    let is_direct = |option: &&OptionId| fix.changes.iter().any(|one| one.option == **option);
    let others = fix.diff.moved.iter().filter(|option| !is_direct(option)).count();
    let mut caveats = Vec::from_iter(given_up(fix));
    caveats.extend(match fix.overridden[..] {
        [] => None,
        [only] => Some(format!("overrides your {}", fix.after.model().name(only))),
        ref several => Some(format!("overrides {} of your choices", several.len())),
    });
    caveats.extend(
        (others > fix.overridden.len()).then(|| format!("moves {}", count(others, "other option"))),
    );
    caveats.extend((!fix.sure).then(|| "only a configure can tell".to_owned()));
    caveats.extend(match &fix.diff.new_conflicts[..] {
        [] => None,
        [only] if !only.needs.is_empty() => Some(gist(&format!(
            "needs {}",
            only.needs.iter().map(|name| &**name).collect::<Vec<_>>().join(", ")
        ))),
        several => Some(format!("adds {}", count(several.len(), "possible conflict"))),
    });
    caveats
}

/// One line of a preview.
pub enum Consequence {
    /// `direct` tells a change that the fix makes from one that follows.
    Moves {
        direct: bool,
        text: String,
    },
    Clears(String),
    Risks(String),
}

/// All that the fix changes: its own changes, the conflicts that come and go, and what follows.
pub fn preview(before: &Resolution, fix: &Fix, arrow: &str) -> Vec<Consequence> {
    let after = &fix.after;
    let moves = |option, direct: bool| {
        let (name, old, new) =
            (before.model().name(option), before.value(option), after.value(option));
        let mut text = match old == new {
            true => format!("{name} stays {}", quoted(&new)),
            false => format!("{name}: {} {arrow} {}", quoted(&old), quoted(&new)),
        };
        if after.unavailability(option).is_some() && before.unavailability(option).is_none() {
            text += ", now unavailable";
        } else if !direct || after.is_constrained(option) {
            text += &format!(", {}", moves::why(before, after, option));
        }
        Consequence::Moves { direct, text }
    };
    let direct: Vec<OptionId> = fix.changes.iter().map(|change| change.option).collect();
    let following = fix.diff.moved.iter().filter(|option| direct.binary_search(option).is_err());
    let following = Moves::of(before, after, following.copied());
    let mut lines: Vec<Consequence> = direct.iter().map(|&option| moves(option, true)).collect();
    lines.extend(fix.diff.new_conflicts.split_first().map(|(first, others)| {
        Consequence::Risks(format!("adds a {}{}", headline(first), and_more(others.len())))
    }));
    if !fix.sure {
        lines.push(Consequence::Risks("only a configure can tell whether this is enough".into()));
    }
    lines.extend(following.changed.iter().map(|&option| moves(option, false)));
    let offers = following.availability(after, "makes").into_iter();
    lines.extend(offers.map(|text| Consequence::Moves { direct: false, text }));
    lines.extend(cleared(&fix.diff.cleared).into_iter().map(Consequence::Clears));
    lines
}

fn and_more(conflicts: usize) -> String {
    if conflicts == 0 {
        String::new()
    } else {
        format!(", and {}", count(conflicts, "more conflict"))
    }
}

/// A line for all that only name a missing thing, and one for the first of the others.
fn cleared(conflicts: &[Conflict]) -> Vec<String> {
    const NAMED: usize = 8;
    let (mut needed, mut others) = (Vec::new(), Vec::new());
    for conflict in conflicts {
        match conflict.needs.first().filter(|_| conflict.is_need) {
            Some(name) if conflict.certainty == Certainty::Certain => needed.push(&**name),
            _ => others.push(conflict),
        }
    }
    let needs = (!needed.is_empty()).then(|| format!("clears: needs {}", listed(&needed, NAMED)));
    let first = others.first().map(|first| {
        let doubt = if first.certainty == Certainty::Possible { " (possible)" } else { "" };
        format!("clears{doubt}: {}{}", gist(&first.message), and_more(others.len() - 1))
    });
    needs.into_iter().chain(first).collect()
}
