//! What a change does to the other options, in words.

use super::{listed, quoted};
use crate::model::{OptionId, Origin};
use crate::resolver::{ReasonKind, Resolution};

/// How many options are named where many come or go together.
const NAMED: usize = 3;

/// Why an option that nobody edited has another value than before.
pub fn why(before: &Resolution, after: &Resolution, option: OptionId) -> String {
    let reason = after.reasons(option).into_iter().next();
    match reason {
        Some(one) if matches!(one.kind, ReasonKind::Constrained | ReasonKind::Unavailable) => {
            return one.text;
        }
        _ if !after.is_known(option) => return after.not_known().into(),
        _ => {}
    }
    let is_default = after.origin(option) == Some(Origin::Default);
    let causes = after.explain_option(option).causes;
    let moved = causes.iter().filter(|one| one.depth == 0 && before.value(one.option) != one.value);
    let names: Vec<&str> = moved.map(|one| after.model().name(one.option)).collect();
    match (before.unavailability(option), before.is_constrained(option)) {
        (Some(_), _) if is_default => "now available, with its default".into(),
        (Some(_), _) => "now available".into(),
        (None, true) if is_default => "back to its default".into(),
        (None, true) => "no longer constrained".into(),
        _ if names.is_empty() => "its default follows your edits".into(),
        _ => format!("its default follows {}", listed(&names, NAMED)),
    }
}

/// The options of a [`Diff`](crate::resolver::Diff), by what happens to them.
#[derive(Default)]
pub struct Moves {
    /// They get another value.
    pub changed: Vec<OptionId>,
    /// Those that only become available, and those that only cease to be.
    offered: [Vec<OptionId>; 2],
}

impl Moves {
    pub fn of(
        before: &Resolution,
        after: &Resolution,
        moved: impl Iterator<Item = OptionId>,
    ) -> Self {
        let mut moves = Self::default();
        // What a search leaves in the cache is nobody's choice.
        for option in moved.filter(|&id| after.model().option(id).package().is_none()) {
            match before.value(option) == after.value(option) {
                true => {
                    moves.offered[usize::from(after.unavailability(option).is_some())].push(option)
                }
                false => moves.changed.push(option),
            }
        }
        moves
    }

    /// How many only become available, and how many only cease to be.
    pub fn offers(&self) -> [(usize, &'static str); 2] {
        [(self.offered[0].len(), "now available"), (self.offered[1].len(), "now unavailable")]
    }

    /// "makes A, B and 9 more available", and the same for unavailable.
    pub fn availability(&self, after: &Resolution, verb: &str) -> Vec<String> {
        let phrase = |(options, state): (&Vec<OptionId>, &str)| {
            let names: Vec<&str> = options.iter().map(|&id| after.model().name(id)).collect();
            (!names.is_empty()).then(|| format!("{verb} {} {state}", listed(&names, NAMED)))
        };
        self.offered.iter().zip(["available", "unavailable"]).filter_map(phrase).collect()
    }
}

/// `B becomes ON: its default follows A`.
pub fn becomes(before: &Resolution, after: &Resolution, option: OptionId) -> String {
    let (name, value) = (after.model().name(option), after.value(option));
    match why(before, after, option) {
        _ if value.is_empty() && !after.is_known(option) => {
            format!("{name} is no longer known until you configure")
        }
        why if after.unavailability(option).is_some() => {
            format!("{name} becomes {} and {why}", quoted(&value))
        }
        why => format!("{name} becomes {}: {why}", quoted(&value)),
    }
}
