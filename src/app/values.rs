//! The values on the screen: the project's rules, the unsaved edits, and what follows from both.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::model::{Level, Model, OptionId, Request, Requests, Value, ValueType};
use crate::project::stale::Stale;
use crate::project::{Loaded, Project};
use crate::resolver::{Resolution, resolve};
use crate::wording::built;

pub struct Values {
    loaded: Loaded,
    /// The unsaved edits.
    requests: Requests,
    /// Of `requests`, plus the text being typed while an editor is open.
    resolution: Resolution,
    /// The last few, since most edits have been forecast, or go back to where they came from.
    recent: VecDeque<Resolution>,
    /// A worker finds what is stale, so after an edit this is behind for a moment.
    stale: Stale,
    stale_for: Resolution,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Removal {
    Delete,
    /// The same, except that an entry which has its default already is left alone.
    Reset,
}

impl Values {
    /// This looks at the disk, so `update` leaves it to a job.
    pub fn read(project: &Project, loaded: Loaded, requests: Requests) -> Self {
        let resolution = resolve(&loaded.model, &requests);
        let stale = Stale::of(project, &loaded.baseline, &resolution);
        let stale_for = resolution.clone();
        Self { loaded, requests, resolution, recent: VecDeque::new(), stale, stale_for }
    }

    pub fn loaded(&self) -> &Loaded {
        &self.loaded
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.loaded.model
    }

    pub fn requests(&self) -> &Requests {
        &self.requests
    }

    pub fn resolution(&self) -> &Resolution {
        &self.resolution
    }

    pub fn stale(&self) -> &Stale {
        &self.stale
    }

    /// Whether all rules have been read, and hold for the edits.
    pub fn is_complete(&self) -> bool {
        self.loaded.is_complete_for(&self.requests)
    }

    /// Whether the rules were read for values that the edits have left.
    pub fn has_outgrown_rules(&self) -> bool {
        self.loaded.discovery.is_some() && !self.is_complete()
    }

    pub fn is_stale_current(&self) -> bool {
        self.stale_for.is_of(self.model(), self.resolution.requests())
    }

    /// What is stale, for a worker that is to finish it. Nothing more is asked of this one.
    pub(super) fn take_partial_stale(&mut self) -> Option<Stale> {
        let partial =
            (self.is_stale_current() && self.stale.is_partial).then(|| self.stale.clone());
        self.stale.is_partial = false;
        partial
    }

    /// The results of searches that a probe is to repeat.
    pub(super) fn take_unsettled(&mut self) -> Vec<crate::project::Renewal> {
        if self.is_stale_current() { std::mem::take(&mut self.stale.unsettled) } else { Vec::new() }
    }

    pub(super) fn set_stale(&mut self, stale: Stale, resolution: Resolution) {
        (self.stale, self.stale_for) = (stale, resolution);
    }

    /// Gives each requested name an option. True if any lacked one.
    pub(super) fn admit(&mut self, requests: &Requests) -> bool {
        let admitted = self.loaded.admit(requests);
        self.show_draft(None);
        admitted
    }

    pub(super) fn set_requests(&mut self, requests: Requests) {
        (self.resolution, self.requests) = (self.resolved(&requests), requests);
    }

    /// Shows these requests without making them the edits, or with `None` the edits again.
    pub(super) fn show_draft(&mut self, draft: Option<&Requests>) {
        let requests = draft.unwrap_or(&self.requests);
        if !self.resolution.is_of(self.model(), requests) {
            self.resolution = resolve(self.model(), requests);
        }
    }

    /// Takes the rules that a job has read. The edits, and any draft, stay as they are now.
    pub(super) fn replace_rules(&mut self, mut new: Self) {
        new.loaded.admit(self.resolution.requests());
        new.show_draft(Some(self.resolution.requests()));
        *self = Self { requests: std::mem::take(&mut self.requests), ..new };
    }

    /// The values that the option's toggle or selector offers. None for free text.
    pub fn choices(&self, id: OptionId) -> Vec<Value> {
        let option = self.model().option(id);
        if let Some(plugin) = self.model().selector_of(id) {
            return plugin.levels.iter().map(|(level, _)| level.as_str().into()).collect();
        }
        match option.kind {
            ValueType::Bool => vec![Value::from_bool(false), Value::from_bool(true)],
            _ => option.choices.clone(),
        }
    }

    /// Where editing starts from: the user's own edit even if a rule overrides it, else the value.
    pub fn own_value(&self, id: OptionId) -> Value {
        let is_set = |id, value: &Value| self.model().option(id).same(&self.own_text(id), value);
        let level = self.model().selector_of(id).and_then(|plugin| plugin.level(is_set));
        level.map_or_else(|| self.own_text(id), |level| level.as_str().into())
    }

    /// What its row shows: the level of the plugin that it stands for, or else its value.
    pub fn shown_value(&self, id: OptionId) -> Value {
        let level = self.model().selector_of(id).and_then(|it| built::level(&self.resolution, it));
        level.map_or_else(|| self.resolution.value(id), |level| level.as_str().into())
    }

    pub fn own_text(&self, id: OptionId) -> Value {
        let edited = self.resolution.edit(id).and_then(|_| self.resolution.requested(id));
        edited.unwrap_or_else(|| self.resolution.value(id))
    }

    /// The choice `by` steps on from the present one, going round at the ends.
    pub fn stepped(&self, id: OptionId, by: isize) -> Option<Value> {
        let (choices, own) = (self.choices(id), self.own_value(id));
        let at = choices
            .iter()
            .position(|choice| *choice == own)
            .map_or(-by.signum().max(0), |at| at as isize);
        choices.get((at + by).checked_rem_euclid(choices.len() as isize)? as usize).cloned()
    }

    /// The requests as they would be with this one made.
    pub fn with_request(&self, id: OptionId, request: Request) -> Requests {
        let mut requests = self.requests.clone();
        self.put_request(&mut requests, id, request);
        requests
    }

    /// The requests as they would be with this edit made. A level sets all its plugin's options.
    pub fn with_value(&self, id: OptionId, value: Value) -> Requests {
        let mut requests = self.requests.clone();
        let mut levels = self.model().selector_of(id).into_iter().flat_map(|plugin| &plugin.levels);
        match levels.find(|(level, _)| *level.as_str() == *value) {
            Some((_, all)) => {
                all.iter().for_each(|(id, it)| self.put_value(&mut requests, *id, it.clone()))
            }
            None => self.put_value(&mut requests, id, value),
        }
        requests
    }

    pub fn put_value(&self, requests: &mut Requests, id: OptionId, value: Value) {
        let option = self.model().option(id);
        let unedited = option.saved.as_ref().map(|saved| saved.value.clone());
        let unedited = unedited.or_else(|| self.resolution.default(id));
        let is_back = unedited.is_some_and(|unedited| option.same(&unedited, &value));
        let overridden =
            self.resolution.is_constrained(id) && !option.same(&self.resolution.value(id), &value);
        self.put_request(requests, id, Request::set(option.spelled(value)));
        // Going back to the saved value is no edit, unless it is asked for in the face of a rule.
        if is_back && !overridden {
            requests.withdraw(&option.name);
        }
    }

    /// Takes the entry out of the cache, after which the project gives it its default again.
    pub fn put_removal(&self, requests: &mut Requests, id: OptionId, removal: Removal) {
        let (option, default) = (self.model().option(id), self.resolution.default(id));
        let saved_is_default =
            option.saved.as_ref().zip(default.as_ref()).is_some_and(|(saved, default)| {
                option.same(&saved.value, default)
                    && !(saved.by.is_recorded() && saved.by.is_choice())
            });
        self.put_request(requests, id, Request::remove());
        if option.saved.is_none() || (removal == Removal::Reset && saved_is_default) {
            requests.withdraw(&option.name);
        }
    }

    /// Whether the request would change the cache.
    pub fn is_unsaved(&self, name: &str, request: &Request) -> bool {
        let Some(option) = self.model().find(name).map(|id| self.model().option(id)) else {
            return true;
        };
        match (&option.saved, &request.value) {
            (Some(saved), Some(value)) => !option.same(&saved.value, value),
            (saved, value) => saved.is_some() != value.is_some(),
        }
    }

    /// [`resolve`], unless that has just been done.
    pub fn resolved(&mut self, requests: &Requests) -> Resolution {
        const KEPT: usize = 4;
        let known = self.recent.iter().position(|one| one.is_of(&self.loaded.model, requests));
        let known = known.and_then(|at| self.recent.remove(at));
        let resolution = known.unwrap_or_else(|| resolve(self.model(), requests));
        // Worked out before the copy is made, they are kept too.
        resolution.conflicts();
        self.recent.truncate(KEPT - 1);
        self.recent.push_front(resolution.clone());
        resolution
    }

    /// Unlike the `-D` that it replaces, an edit leaves an entry its type.
    fn put_request(&self, requests: &mut Requests, id: OptionId, request: Request) {
        let name = self.model().name(id);
        let earlier = self.requests.get(name).and_then(|earlier| earlier.kind);
        let kind = request.kind.or(earlier.filter(|&kind| kind != ValueType::Uninitialized));
        requests.put(name, Request { kind, ..request });
    }

    /// Switches an option on or off, if it is a switch or a plugin, or else gives it its default.
    pub fn put_state(&self, requests: &mut Requests, id: OptionId, on: Option<bool>) {
        let (option, selector) = (self.model().option(id), self.model().selector_of(id));
        let Some(on) = on else {
            let all = selector.map_or(std::slice::from_ref(&id), |plugin| &plugin.options);
            return all.iter().for_each(|&id| self.put_removal(requests, id, Removal::Reset));
        };
        let plugin = self.model().plugin_of(id).filter(|plugin| plugin.options[0] == id);
        let values = match (plugin, option.plugin()) {
            _ if Value::is_true(&self.own_value(id)) == on => Vec::new(),
            (Some(plugin), _) => {
                let mut levels =
                    plugin.levels.iter().filter(|(level, _)| (*level != Level::No) == on);
                // The first option alone, where that does it: how it is built is another choice.
                levels.next_back().map(|(_, values)| values[..1].to_vec()).unwrap_or_default()
            }
            (_, Some(plugin)) => {
                vec![(id, if on { plugin.linkage.lowest() } else { Level::No }.as_str().into())]
            }
            _ if option.kind == ValueType::Bool => vec![(id, Value::from_bool(on))],
            _ => {
                let is_it =
                    |choice: &&Value| !choice.is_empty() && Value::as_constant(choice) == Some(on);
                Vec::from_iter(option.choices.iter().find(is_it).map(|choice| (id, choice.clone())))
            }
        };
        values.into_iter().for_each(|(id, value)| self.put_value(requests, id, value));
    }

    /// The requests as they would be with `more` on top.
    pub fn with_requests(&self, more: &Requests) -> Requests {
        let mut requests = self.requests.clone();
        more.iter().for_each(|(name, request)| requests.put(name, request.clone()));
        requests
    }

    pub fn is_chosen(&self, id: OptionId) -> bool {
        self.resolution.requested(id).is_some() || self.resolution.edit(id).is_some()
    }
}
