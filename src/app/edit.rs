//! Changing the requests, and saying what followed from it.

use std::sync::Arc;

use super::history::Snapshot;
use super::keys::Action;
use super::{App, Mark, Severity};
use crate::model::{Certainty, OptionId, Origin, Request, Requests, Value, ValueType};
use crate::resolver::{Diff, Resolution, resolve};
use crate::text::count;
use crate::wording::moves::Moves;
use crate::wording::{built, quoted};

impl App {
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

    fn own_text(&self, id: OptionId) -> Value {
        let edited = self.resolution.edit(id).and_then(|_| self.resolution.requested(id));
        edited.unwrap_or_else(|| self.resolution.value(id))
    }

    /// The choice `by` steps on from the present one, going round at the ends.
    pub(super) fn stepped(&self, id: OptionId, by: isize) -> Option<Value> {
        let (choices, own) = (self.choices(id), self.own_value(id));
        let at = choices
            .iter()
            .position(|choice| *choice == own)
            .map_or(-by.signum().max(0), |at| at as isize);
        choices.get((at + by).checked_rem_euclid(choices.len() as isize)? as usize).cloned()
    }

    /// Unlike the `-D` that it replaces, an edit leaves an entry its type.
    pub(super) fn put_request(&self, requests: &mut Requests, id: OptionId, request: Request) {
        let name = self.model().name(id);
        let earlier = self.requests.get(name).and_then(|earlier| earlier.kind);
        let kind = request.kind.or(earlier.filter(|&kind| kind != ValueType::Uninitialized));
        requests.put(name, Request { kind, ..request });
    }

    /// The requests as they would be with this one made.
    pub(super) fn with_request(&self, id: OptionId, request: Request) -> Requests {
        let mut requests = self.requests.clone();
        self.put_request(&mut requests, id, request);
        requests
    }

    pub(super) fn set(&mut self, id: OptionId, value: Value) {
        self.apply(self.with_value(id, value));
    }

    /// The requests as they would be with this edit made. A level sets all its plugin's options.
    pub(super) fn with_value(&self, id: OptionId, value: Value) -> Requests {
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

    pub(super) fn put_value(&self, requests: &mut Requests, id: OptionId, value: Value) {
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

    /// [`resolve`], unless that has just been done.
    pub(super) fn resolved(&mut self, requests: &Requests) -> Resolution {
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

    /// Takes the entry out of the cache, after which the project gives it its default again.
    pub(super) fn put_removal(&self, requests: &mut Requests, id: OptionId, action: Action) {
        let (option, default) = (self.model().option(id), self.resolution.default(id));
        let saved_is_default =
            option.saved.as_ref().zip(default.as_ref()).is_some_and(|(saved, default)| {
                option.same(&saved.value, default)
                    && !(saved.by.is_recorded() && saved.by.is_choice())
            });
        self.put_request(requests, id, Request::remove());
        if option.saved.is_none() || (action == Action::Reset && saved_is_default) {
            requests.withdraw(&option.name);
        }
    }

    pub(super) fn remove(&mut self, id: OptionId, action: Action) {
        let (option, default) = (self.model().option(id).clone(), self.resolution.default(id));
        let mut requests = self.requests.clone();
        for &id in self.model().selector_of(id).map_or(&[id][..], |plugin| &plugin.options) {
            self.put_removal(&mut requests, id, action);
        }
        self.apply(requests);
        if self.status.is_none() {
            let name = &option.name;
            self.say(match (action, default) {
                (Action::Reset, Some(default)) => {
                    format!("{name} has its default, {}", quoted(&default))
                }
                (Action::Reset, None) => format!("{name} gets its default at the next configure"),
                _ => format!(
                    "{name} is deleted; a configure brings it back if the project declares it"
                ),
            });
        }
    }

    /// Makes `requests` the edits, as one undo step.
    pub fn apply(&mut self, requests: Requests) {
        let before = self.snapshot();
        if requests != self.requests {
            self.history.record(before);
        }
        self.adopt(requests);
    }

    /// Records an undo step for a change that is about to be made to the setup too.
    pub(super) fn checkpoint(&mut self) {
        self.history.record(self.snapshot());
    }

    fn snapshot(&self) -> Snapshot {
        let (requests, setup) = (self.requests.clone(), self.project.setup.clone());
        Snapshot { requests, setup, focus: self.selected_name() }
    }

    pub(super) fn travel(&mut self, forward: bool) {
        let word = if forward { "redo" } else { "undo" };
        let Some(mut reached) = self.history.travel(self.snapshot(), forward) else {
            return self.say(format!("Nothing to {word}"));
        };
        for (name, request) in reached.requests.clone().iter() {
            // Keeping a value changes only whose it is.
            let option = self.model().find(name).map(|id| self.model().option(id));
            let is_kept = request.origin == Origin::User
                && option.is_some_and(|option| option.set_by().is_default());
            if !self.failed && !is_kept && !self.is_unsaved(name, request) {
                reached.requests.withdraw(name);
            }
        }
        self.project.setup = reached.setup;
        self.adopt(reached.requests);
        let focus = reached.focus.and_then(|name| self.model().find(&name));
        if let Some(id) = focus.filter(|&id| self.selected() != Some(id)) {
            self.land_on(id);
        }
        if self.status.is_none() {
            self.say(if forward { "Redone" } else { "Undone" });
        }
    }

    /// Whether the request would change the cache.
    pub(super) fn is_unsaved(&self, name: &str, request: &Request) -> bool {
        let Some(option) = self.model().find(name).map(|id| self.model().option(id)) else {
            return true;
        };
        match (&option.saved, &request.value) {
            (Some(saved), Some(value)) => !option.same(&saved.value, value),
            (saved, value) => saved.is_some() != value.is_some(),
        }
    }

    pub(super) fn adopt(&mut self, requests: Requests) {
        let admitted = self.loaded.admit(&requests);
        if admitted || *self.resolution.requests() != self.requests {
            self.resolution = resolve(self.model(), &self.requests);
        }
        let after = self.resolved(&requests);
        let mut diff = self.resolution.diff(&after);
        diff.moved.retain(|&id| self.resolution.edit(id) == after.edit(id));
        let moves = Moves::of(&self.resolution, &after, diff.moved.iter().copied());
        self.marks.retain(|_, mark| *mark != Mark::Moved);
        let names: Vec<Arc<str>> =
            diff.moved.iter().map(|&id| self.model().option(id).name.clone()).collect();
        self.marks.extend(names.into_iter().map(|name| (name, Mark::Moved)));
        (self.requests, self.resolution) = (requests, after);
        self.rebuild_view(self.selected_name().as_deref());
        self.status = self.consequences(&diff, &moves);
        if admitted {
            self.request_load(false);
        } else {
            self.reload_if_outdated();
        }
    }

    fn consequences(&self, diff: &Diff, moves: &Moves) -> Option<(Severity, String)> {
        let fix = self.preferences.keymap.key(Action::Fix);
        let mut severity = Severity::Note;
        let mut parts = Vec::new();
        let denied = |&id: &OptionId| {
            self.resolution.edit(id).is_some() && self.own_text(id) != self.resolution.value(id)
        };
        if let Some(id) = self.selected().filter(denied).filter(|_| diff.new_conflicts.is_empty()) {
            severity = Severity::Warning;
            let value = self.resolution.value(id);
            let why = match self.resolution.overwritten_by(id) {
                Some(rule) => {
                    let place = self.model().rule(rule).location.as_ref();
                    let place = place.map(|at| format!(" at {at}")).unwrap_or_default();
                    format!("your edit is kept, but the project overwrites it{place}")
                }
                None => format!("{fix} shows what it would take"),
            };
            parts.push(format!("{} stays {}: {why}", self.model().name(id), quoted(&value)));
        }
        let others = [(moves.changed.len(), "changed")].into_iter().chain(moves.offers());
        let others = others.filter(|&(number, _)| number > 0);
        parts
            .extend(others.map(|(number, how)| format!("{} {how}", count(number, "other option"))));
        if !diff.cleared.is_empty() && diff.new_conflicts.is_empty() {
            severity = Severity::Success;
            parts.push(format!("{} cleared", count(diff.cleared.len(), "conflict")));
        }
        if let Some(first) = diff.new_conflicts.first() {
            let certain = first.certainty == Certainty::Certain;
            severity = if certain { Severity::Error } else { Severity::Warning };
            let noun = if certain { "new conflict" } else { "possible conflict" };
            let number =
                diff.new_conflicts.iter().filter(|one| one.certainty == first.certainty).count();
            parts.insert(0, format!("{}: {fix} offers fixes", count(number, noun)));
        }
        (!parts.is_empty()).then(|| (severity, parts.join("; ")))
    }
}
