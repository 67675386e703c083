//! Following what is stale from edit to edit, and refreshing or keeping it.

use super::confirm::{Confirm, Reply};
use super::jobs::Job;
use super::keys::Action;
use super::lanes::Lane;
use super::view::Row;
use super::{App, Dialog, Severity};
use crate::model::{Request, Requests, ValueType};
use crate::project::stale::{Cause, Entry, Stale};
use crate::resolver::{Resolution, resolve};
use crate::text::count;
use crate::wording::{self, quoted};

/// A dialog lists this many entries.
const PREVIEWED: usize = 8;

pub(super) fn is_for(then: &Option<Resolution>, now: &Resolution) -> bool {
    then.as_ref().is_some_and(|then| then.is_of(now.model(), now.requests()))
}

impl App {
    pub(super) fn work_out_stale(&mut self) {
        self.stale = Stale::of(&self.project, &self.loaded.baseline, &self.resolution);
        self.stale_for = Some(self.resolution.clone());
    }

    /// For a command that cannot wait for the worker.
    fn update_stale(&mut self) {
        if !is_for(&self.stale_for, &self.resolution) {
            self.work_out_stale();
            self.rebuild_view(self.selected_name().as_deref());
        }
    }

    /// Has a worker follow the edits, and then walk again if that can tell more. Half-typed text
    /// is not worth a walk.
    pub(super) fn tend_stale(&mut self) {
        let is_current = is_for(&self.stale_for, &self.resolution);
        let may_walk = !self.is_loading() && !self.log.is_running() && self.dialogs.is_empty();
        if is_current && !(may_walk && self.stale.is_partial) || self.lanes.is_busy(Lane::Stale) {
            return;
        }
        let partial = is_current.then(|| self.stale.clone());
        self.stale.is_partial = false;
        let (project, baseline) = (self.project.clone(), self.loaded.baseline.clone());
        self.start_job(Job::Stale {
            project,
            baseline,
            resolution: self.resolution.clone(),
            partial,
        });
    }

    pub(super) fn take_stale(&mut self, resolution: Resolution, stale: Stale) {
        let before = self.newly_stale();
        (self.stale, self.stale_for) = (stale, Some(resolution));
        self.rebuild_view(self.selected_name().as_deref());
        if self.newly_stale() > before && self.dialogs.is_empty() {
            let key = self.preferences.keymap.key(Action::Refresh);
            let news = format!("{}: {key} refreshes", count(self.newly_stale(), "stale value"));
            match &mut self.status {
                Some(_) if before > 0 => {}
                Some((_, text)) => *text += &format!("; {news}"),
                None => self.say(news),
            }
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
    fn newly_stale(&self) -> usize {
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
        self.update_stale();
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
        self.update_stale();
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
        self.update_stale();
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
        self.update_stale();
        let Some(entry) = self.selected_stale().cloned() else {
            return self.say("This is not stale");
        };
        let kind = entry.option.is_none().then_some(ValueType::Internal);
        let mut requests = self.requests.clone();
        requests.put(&entry.name, Request { kind, ..Request::set(entry.value.clone()) });
        self.apply(requests);
        self.update_stale();
        self.say(format!("{} = {} is your choice now", entry.name, quoted(&entry.value)));
    }
}
