//! What an edit would do, worked out before it is made.

use super::App;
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
    pub outlooks: Vec<(Value, Outlook)>,
}

#[derive(Debug, Default)]
pub struct Outlook {
    /// Such as `change NAME to ON`, or `make NAME available`.
    pub changes: Vec<String>,
    pub conflicts: Vec<Conflict>,
    pub cleared: usize,
}

impl Outlook {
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
    pub fn of(&self, option: OptionId, value: &Value) -> Option<&Outlook> {
        let outlooks = self.outlooks.iter().filter(|_| self.option == Some(option));
        outlooks.into_iter().find_map(|(other, outlook)| (other == value).then_some(outlook))
    }
}

impl App {
    pub(super) fn update_forecast(&mut self) {
        self.forecast = Forecast::default();
        let Some(id) = self.selected().filter(|_| self.dialogs.is_empty()) else { return };
        let choices = self.choices(id).len();
        if choices > MOST_CHOICES || self.model().rules().len() == 0 {
            return;
        }
        let own = self.own_value(id);
        let values = (1..=choices).filter_map(|by| self.stepped(id, by as isize));
        for value in values.filter(|value| *value != own).collect::<Vec<_>>() {
            let after = self.resolved(&self.with_value(id, value.clone()));
            self.forecast.outlooks.push((value, Outlook::of_edit(&self.resolution, &after, id)));
        }
        self.forecast.option = Some(id);
    }

    /// The requests as they would be with `more` on top.
    pub(super) fn with_requests(&self, more: &Requests) -> Requests {
        let mut requests = self.requests.clone();
        more.iter().for_each(|(name, request)| requests.put(name, request.clone()));
        requests
    }

    /// A line for each thing that these requests, in place of the present ones, would change or break.
    pub(super) fn preview(&self, requests: &Requests) -> Vec<String> {
        let mut loaded = self.loaded.clone();
        loaded.admit(requests);
        let after = resolve(&loaded.model, requests);
        let before = resolve(&loaded.model, &self.requests);
        let diff = before.diff(&after);
        let moves = Moves::of(&before, &after, diff.moved.into_iter());
        let changes = moves.changed.iter().map(|&id| {
            let (name, was, value) = (loaded.model.name(id), before.value(id), after.value(id));
            let is_asked =
                requests.get(name) != self.requests.get(name) && !after.is_constrained(id);
            let why = if is_asked {
                String::new()
            } else {
                format!(": {}", moves::why(&before, &after, id))
            };
            format!("{name} to {} (was {}){why}", quoted(&value), quoted(&was))
        });
        let conflicts = diff.new_conflicts.iter().map(wording::headline);
        conflicts.chain(changes).chain(moves.availability(&after, "makes")).collect()
    }
}
