//! What an edit would do, worked out before it is made.

use super::values::Values;
use crate::model::{Certainty, OptionId, Requests, Value};
use crate::resolver::{Conflict, Resolution, resolve};
use crate::wording::moves::{self, Moves};
use crate::wording::{self, quoted};

/// A longer selector is not tried value by value: each costs a resolve on every key press.
const MOST_CHOICES: usize = 12;
/// How many options a forecast names.
const NAMED: usize = 4;

/// What each other value of the selected option would lead to.
#[derive(Debug, Default)]
pub struct Forecast {
    pub option: Option<OptionId>,
    /// Starting with the value that the edit key would give.
    pub predictions: Vec<(Value, Prediction)>,
}

#[derive(Debug, Default)]
pub struct Prediction {
    /// Such as `change NAME to ON`, or `make NAME available`.
    pub changes: Vec<String>,
    pub conflicts: Vec<Conflict>,
    pub cleared: usize,
}

impl Prediction {
    fn of_edit(before: &Resolution, after: &Resolution, edited: OptionId) -> Self {
        let diff = before.diff(after);
        let own = before.model().selector_of(edited).map_or(vec![edited], |it| it.options.clone());
        let moves = Moves::of(before, after, diff.moved.into_iter().filter(|id| !own.contains(id)));
        let change =
            |&id: &OptionId| format!("{} to {}", after.model().name(id), quoted(&after.value(id)));
        let values: Vec<String> = moves.changed.iter().map(change).collect();
        let values =
            (!values.is_empty()).then(|| format!("change {}", wording::listed(&values, NAMED)));
        let changes = values.into_iter().chain(moves.availability(after, "make")).collect();
        Self { changes, conflicts: diff.new_conflicts, cleared: diff.cleared.len() }
    }

    pub fn certainty(&self) -> Option<Certainty> {
        self.conflicts.first().map(|conflict| conflict.certainty)
    }
}

impl Forecast {
    pub fn of(&self, option: OptionId, value: &Value) -> Option<&Prediction> {
        let predictions = self.predictions.iter().filter(|_| self.option == Some(option));
        predictions
            .into_iter()
            .find_map(|(other, prediction)| (other == value).then_some(prediction))
    }

    /// For each other value of this option.
    pub(super) fn for_option(values: &mut Values, id: OptionId) -> Self {
        let choices = values.choices(id).len();
        if choices > MOST_CHOICES || values.model().rules().len() == 0 {
            return Self::default();
        }
        let own = values.own_value(id);
        let others = (1..=choices).filter_map(|by| values.stepped(id, by as isize));
        let others: Vec<Value> = others.filter(|value| *value != own).collect();
        let prediction = |value: Value| {
            let after = values.resolved(&values.with_value(id, value.clone()));
            (value, Prediction::of_edit(values.resolution(), &after, id))
        };
        Self { option: Some(id), predictions: others.into_iter().map(prediction).collect() }
    }
}

/// What some requests, in place of the present ones, would break and change.
pub struct Preview {
    pub conflicts: Vec<Conflict>,
    pub changes: Vec<String>,
}

impl Preview {
    pub(super) fn of(values: &Values, requests: &Requests) -> Self {
        let mut loaded = values.loaded().clone();
        loaded.admit(requests);
        let after = resolve(&loaded.model, requests);
        let before = resolve(&loaded.model, values.requests());
        let diff = before.diff(&after);
        let moves = Moves::of(&before, &after, diff.moved.into_iter());
        let changes = moves.changed.iter().map(|&id| {
            let (name, was, value) = (loaded.model.name(id), before.value(id), after.value(id));
            let is_asked =
                requests.get(name) != values.requests().get(name) && !after.is_constrained(id);
            let why = if is_asked {
                String::new()
            } else {
                format!(": {}", moves::why(&before, &after, id))
            };
            format!("{name} to {} (was {}){why}", quoted(&value), quoted(&was))
        });
        let changes = changes.chain(moves.availability(&after, "makes")).collect();
        Self { conflicts: diff.new_conflicts, changes }
    }
}
