//! What each option does to the build. A worker follows the edits, so that no key waits for it.

use std::sync::Arc;

use super::jobs::Job;
use super::lanes::Lane;
use super::picker::{Choice, Item};
use super::surveyed::Surveyed;
use super::{App, Dialog};
use crate::model::{Location, OptionId};
use crate::wording::effects::{self, Doings, NoEffect};

impl App {
    pub fn doings(&self, id: OptionId) -> Option<&Doings> {
        self.surveyed.by_name.get(self.model().name(id)).map(|(doings, _)| doings)
    }

    /// Nothing for an option that has been edited since the last answer.
    pub fn no_effect(&self, id: OptionId) -> Option<&NoEffect> {
        let (claim, name) = (self.doings(id)?.no_effect.as_ref()?, self.model().name(id));
        let then = self.surveyed.resolution.as_ref()?.requests().get(name);
        (then == self.resolution.requests().get(name)).then_some(claim)
    }

    /// Whether each word, in lower case, is in the name of something that the option decides.
    pub(super) fn decides(&self, id: OptionId, words: &[String]) -> bool {
        let found = self.surveyed.by_name.get(self.model().name(id));
        found.is_some_and(|(_, index)| words.iter().all(|word| index.contains(word)))
    }

    /// Asks for a new answer if the last one is out of date, and none is on its way.
    pub(super) fn tend_doings(&mut self) {
        let (model, requests) = (self.resolution.model(), self.resolution.requests());
        let last = self.surveyed.resolution.as_ref();
        let is_current = last.is_some_and(|last| last.is_of(model, requests));
        let has_news = model.influence.is_some() || !self.surveyed.by_name.is_empty();
        if !self.lanes.is_busy(Lane::Survey)
            && !is_current
            && has_news
            && self.loaded.is_complete_for(requests)
        {
            self.start_job(Job::Survey(self.resolution.clone(), self.surveyed.clone()));
        }
    }

    pub(super) fn take_doings(&mut self, surveyed: Arc<Surveyed>) {
        self.surveyed = surveyed;
        if let Some(Dialog::Search(mut search)) =
            self.dialogs.pop_if(|top| matches!(top, Dialog::Search(_)))
        {
            let cursor = search.cursor;
            self.run_search(&mut search);
            search.cursor = cursor.min(search.hits.len().saturating_sub(1));
            self.dialogs.push(Dialog::Search(search));
        }
    }

    /// Offers the places of all that the selected option decides. False if there are none.
    pub(super) fn pick_place(&mut self) -> bool {
        let Some((id, doings)) = self.selected().and_then(|id| Some((id, self.doings(id)?))) else {
            return false;
        };
        let item = |label: &str, at: &Location| Item {
            label: label.to_owned(),
            detail: at.to_string(),
            choice: Choice::Place(at.clone()),
        };
        let parts = doings.parts.iter().map(|part| item(&effects::label(part), &part.location));
        let mut items: Vec<Item> = parts.collect();
        if items.is_empty() {
            return false;
        }
        let declared = self.model().option(id).declared_at.iter();
        items.splice(0..0, declared.map(|at| item("its declaration", at)));
        self.pick("Open", items, None);
        true
    }
}
