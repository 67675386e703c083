//! What an edit would do, worked out before it is made.

use super::App;
use crate::model::{Certainty, OptionId, Request, Requests, Value};
use crate::resolver::{Conflict, Resolution, resolve};
use crate::wording::{self, quoted};

/// A longer selector is not tried value by value: each costs a resolve on every key press.
const MOST_CHOICES: usize = 12;

/// What each other value of the selected option would lead to.
#[derive(Debug, Default)]
pub struct Forecast {
    pub option: Option<OptionId>,
    /// Starting with the value that the edit key would give.
    pub outlooks: Vec<(Value, Outlook)>,
}

#[derive(Debug, Default)]
pub struct Outlook {
    pub changes: Vec<Change>,
    pub conflicts: Vec<Conflict>,
    pub cleared: usize,
}

#[derive(Debug)]
pub struct Change {
    pub option: OptionId,
    /// Such as `NAME to ON`, or `NAME to available`.
    pub text: String,
    pub was: Value,
}

impl Outlook {
    pub fn between(before: &Resolution, after: &Resolution) -> Self {
        let diff = before.diff(after);
        let change = |option: OptionId| {
            let (was, value) = (before.value(option), after.value(option));
            let becomes = match (before.unavailability(option), after.unavailability(option)) {
                (None, Some(_)) => "unavailable".to_owned(),
                (Some(_), None) if was == value => "available".to_owned(),
                _ => quoted(&value).to_owned(),
            };
            Change { option, text: format!("{} to {becomes}", after.model().name(option)), was }
        };
        let changes = diff.moved.into_iter().map(change).collect();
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
        let values = (1..=choices)
            .filter_map(|by| self.stepped(id, by as isize))
            .filter(|value| *value != own);
        let outlook = |value: Value| {
            let after = resolve(self.model(), &self.with_request(id, Request::set(value.clone())));
            let mut outlook = Outlook::between(&self.resolution, &after);
            outlook.changes.retain(|change| change.option != id);
            (value, outlook)
        };
        self.forecast = Forecast { option: Some(id), outlooks: values.map(outlook).collect() };
    }

    /// The requests as they would be with `more` on top.
    pub(super) fn with_requests(&self, more: &Requests) -> Requests {
        let mut requests = self.requests.clone();
        more.iter().for_each(|(name, request)| requests.put(name, request.clone()));
        requests
    }

    /// A line for each thing that `more` would change or break.
    pub(super) fn preview(&self, more: &Requests) -> Vec<String> {
        let requests = self.with_requests(more);
        let mut loaded = self.loaded.clone();
        loaded.admit(&requests);
        let after = resolve(&loaded.model, &requests);
        let outlook = Outlook::between(&resolve(&loaded.model, &self.requests), &after);
        let changes = outlook.changes.iter().map(|change| {
            let by_rule = after.reasons(change.option).into_iter().next();
            let by_rule = by_rule
                .filter(|_| after.is_constrained(change.option))
                .map(|r| format!(": {}", r.text));
            format!("{} (was {}){}", change.text, quoted(&change.was), by_rule.unwrap_or_default())
        });
        outlook.conflicts.iter().map(wording::conflict).chain(changes).collect()
    }
}
