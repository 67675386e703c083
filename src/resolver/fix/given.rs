//! A fix that is made of given settings, and of whatever else those call for.

use std::time::Duration;

use super::{Change, Fix, Goal, Setting};
use crate::model::{Certainty, OptionId, Value};
use crate::resolver::{Resolution, resolve};

impl Resolution {
    /// The fix that leads from these requests to those of `after`.
    pub(in crate::resolver) fn fix_to(&self, after: Self, sure: bool) -> Fix {
        let changed = self.model.ids().filter(|&id| self.edit(id) != after.edit(id));
        let change = |option| match after.edit(option).map(|edit| edit.value.clone()) {
            None => Change { option, setting: Setting::Revert, value: Some(after.value(option)) },
            Some(None) => Change { option, setting: Setting::Unset, value: None },
            Some(Some(value)) => {
                Change { option, setting: Setting::Set(value.clone()), value: Some(value) }
            }
        };
        let changes = changed.map(change).collect();
        Fix { diff: self.diff(&after), sure, overridden: Vec::new(), changes, after }
    }

    /// Makes the settings, and clears a certain conflict that they cause by changing neither them
    /// nor `kept`, if that can be done.
    pub fn fix_of(&self, settings: &[(OptionId, Value)], kept: OptionId, budget: Duration) -> Fix {
        let (mut requests, mut changes) = (self.requests.clone(), Vec::new());
        for (option, value) in settings {
            let setting = Setting::Set(value.clone());
            setting.apply(self.model.name(*option), &mut requests);
            changes.push(Change { option: *option, setting, value: Some(value.clone()) });
        }
        let (mut after, mut sure) = (resolve(&self.model, &requests), true);
        let mut caused = self.diff(&after).new_conflicts.into_iter();
        if let Some(conflict) = caused.find(|conflict| conflict.certainty == Certainty::Certain) {
            let is_free = |change: &Change| {
                change.option != kept && settings.iter().all(|(set, _)| *set != change.option)
            };
            let mut fixes = after.fixes(&Goal::Clear(conflict.subject), budget).fixes.into_iter();
            if let Some(fix) = fixes.find(|fix| fix.changes.iter().all(is_free)) {
                changes.extend(fix.changes);
                (after, sure) = (fix.after, fix.sure);
            }
        }
        changes.sort_by_key(|change| change.option);
        Fix { diff: self.diff(&after), sure, overridden: Vec::new(), changes, after }
    }
}
