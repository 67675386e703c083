//! Following what is stale from edit to edit, and refreshing or keeping it.

use std::sync::Arc;

use super::confirm::{Confirm, Reply};
use super::jobs::Job;
use super::keys::Action;
use super::view::Row;
use super::{App, Dialog, Severity};
use crate::model::{Request, Requests, ValueType};
use crate::project::stale::{Cause, Entry, Stale};
use crate::resolver::{Resolution, resolve};
use crate::text::count;
use crate::wording::{self, quoted};

/// A dialog lists this many entries.
const PREVIEWED: usize = 8;

fn is_same(a: &Resolution, b: &Resolution) -> bool {
    Arc::ptr_eq(a.model(), b.model()) && a.requests() == b.requests()
}

impl App {
    pub(super) fn update_stale(&mut self) {
        if !self.stale_for.as_ref().is_some_and(|then| is_same(then, &self.resolution)) {
            self.stale = Stale::of(&self.project, &self.loaded.baseline, &self.resolution);
            self.stale_for = Some(self.resolution.clone());
        }
    }

    /// Starts the further walk, if one can tell more. Half-typed text is not worth one.
    pub(super) fn deepen_stale(&mut self) {
        let is_settled = !self.is_loading && !self.log.is_running() && self.dialogs.is_empty();
        if is_settled && self.stale.is_partial {
            let (project, resolution) = (self.project.clone(), self.resolution.clone());
            self.start_job(Job::Deepen {
                project,
                baseline: self.loaded.baseline.clone(),
                resolution,
                stale: self.stale.clone(),
            });
            self.stale.is_partial = false;
        }
    }

    pub(super) fn deepened(&mut self, resolution: &Resolution, stale: Stale) {
        if is_same(resolution, &self.resolution) {
            self.stale = stale;
            self.rebuild_view(self.selected_name().as_deref());
        }
    }

    pub fn selected_stale(&self) -> Option<&Entry> {
        match *self.view.rows.get(self.view.cursor)? {
            Row::Option(id) => self.stale.get(self.model().name(id)),
            Row::Hidden(index) => self.stale.at(index),
            _ => None,
        }
    }

    /// What the edits have made stale. A leftover does no harm that is worth a question.
    pub(super) fn newly_stale(&self) -> usize {
        self.stale.entries().filter(|entry| entry.is_new && entry.cause != Cause::Leftover).count()
    }

    fn preview_refresh(&self, refresh: &Requests) -> String {
        let has_remedy = self.stale.notices.iter().any(|notice| notice.has_remedy());
        let reset = has_remedy
            .then(|| "The tree is reset, so that the toolchain file is loaded".to_owned());
        let all: Vec<String> =
            reset.into_iter().chain(self.stale.entries().map(Entry::preview)).collect();
        let mut lines: Vec<String> = all.iter().take(PREVIEWED).cloned().collect();
        lines
            .extend((all.len() > PREVIEWED).then(|| format!("and {} more", all.len() - PREVIEWED)));
        let after = resolve(self.model(), &Stale::beside(&self.requests, refresh.clone()));
        let conflicts = self.resolution.diff(&after).new_conflicts;
        lines.extend(
            conflicts.first().map(|first| format!("\nThat brings a {}", wording::conflict(first))),
        );
        lines.join("\n")
    }

    pub(super) fn ask_to_refresh(&mut self) {
        let refresh = self.stale.refresh();
        if refresh.is_empty() {
            return self.say(match self.stale.size() {
                _ if self.loaded.discovery.is_none() => "Discovery is still reading the project",
                0 => "Nothing is stale",
                _ => "A refresh would change nothing here",
            });
        }
        let text = self.preview_refresh(&refresh);
        let mut replies = vec![('y', "refresh all", Reply::Refresh(refresh, None))];
        if let Some(entry) = self.selected_stale() {
            let one = Stale::refreshing([entry]);
            if self.stale.entries().len() > 1 && !one.is_empty() {
                replies.push(('o', "refresh only the selected one", Reply::Refresh(one, None)));
            }
            replies.push(('k', "keep the selected value as your choice", Reply::Act(Action::Keep)));
        }
        self.dialogs.push(Dialog::Confirm(Confirm {
            title: "Refresh what is stale?",
            text,
            replies,
        }));
    }

    /// Before `c`, `g` or `w`. False if there is nothing to ask.
    pub(super) fn offer_refresh(&mut self, action: Action) -> bool {
        let (number, refresh) = (self.newly_stale(), self.stale.refresh());
        if number == 0 || refresh.is_empty() {
            return false;
        }
        let text = format!(
            "Your edits leave {} behind, which CMake would keep. With a refresh:\n\n{}",
            count(number, "stale value"),
            self.preview_refresh(&refresh)
        );
        let replies = vec![
            ('y', "refresh and go on", Reply::Refresh(refresh, Some(action))),
            ('c', "go on without", Reply::Unrefreshed(action)),
        ];
        self.dialogs.push(Dialog::Confirm(Confirm { title: "Refresh first?", text, replies }));
        true
    }

    /// One undo step.
    pub(super) fn refresh(&mut self, refresh: Requests, then: Option<Action>) {
        let number = refresh.len();
        self.apply(Stale::beside(&self.requests, refresh));
        match then {
            // A conflict may rest on what was just dropped, and only the next load would tell.
            Some(action) if !self.loaded.is_complete_for(&self.requests) => {
                self.ask_to_reset(action)
            }
            Some(action) => self.ask_about_conflicts(action),
            None if matches!(self.status, Some((Severity::Error, _))) => {}
            None => {
                let key = self.preferences.keymap.key(Action::Configure);
                let text = format!("Refreshed {}; {key} configures", count(number, "value"));
                self.status = Some((Severity::Success, text));
            }
        }
    }

    pub(super) fn keep(&mut self) {
        let Some(entry) = self.selected_stale().cloned() else {
            return self.say("This is not stale");
        };
        let kind = entry.option.is_none().then_some(ValueType::Internal);
        let mut requests = self.requests.clone();
        requests.put(&entry.name, Request { kind, ..Request::set(entry.value.clone()) });
        self.apply(requests);
        self.say(format!("{} = {} is your choice now", entry.name, quoted(&entry.value)));
    }
}
