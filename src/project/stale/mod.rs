//! Stale entries: those that a new tree with the same choices would have differently.
//!
//! ```cmake
//! option(BUILD_ALL "" OFF)
//! option(BUILD_DOCS "" ${BUILD_ALL})   # turn BUILD_ALL on: the cache keeps OFF, a new tree has ON
//! ```
//!
//! A new tree is one more resolve of the same model, with all that the user did not choose taken
//! out. An entry is called stale only if the model gives its saved value for the saved choices, or
//! something is known to have changed since.

mod baseline;
mod deeper;
mod defaults;
mod lookup;
mod notices;
mod results;
mod spelling;

use std::sync::Arc;

use indexmap::IndexMap;

use super::Project;
use super::tree::Renewal;
use crate::model::{Location, OptionId, Request, Requests, Value};
use crate::resolver::{Conflict, Resolution};
use crate::text::count;
use crate::wording::quoted;
pub use baseline::Baseline;
pub use notices::Notice;

/// The most important first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Default,
    Search,
    Check,
    /// The project declares it only under a condition that no longer holds, or not at all.
    Leftover,
}

#[derive(Debug, Clone)]
pub struct Entry {
    pub name: Arc<str>,
    /// `None` for a hidden entry.
    pub option: Option<OptionId>,
    pub cause: Cause,
    /// What the next configure leaves in the cache.
    pub value: Value,
    /// What a new tree would hold, if that is known.
    pub fresh: Option<Value>,
    pub why: String,
    pub location: Option<Location>,
    /// `None` where it comes right together with others.
    refresh: Option<Request>,
    /// Whether the unsaved edits make it stale.
    pub is_new: bool,
}

impl Entry {
    /// The reason with the new value.
    pub fn text(&self) -> String {
        match (&self.fresh, self.cause) {
            (Some(fresh), _) => format!("a new tree has {}: {}", quoted(fresh), self.why),
            (None, Cause::Leftover) => format!("a new tree lacks it: {}", self.why),
            (None, _) => self.why.clone(),
        }
    }

    /// What a refresh does to it.
    pub fn preview(&self) -> String {
        let (name, value) = (&self.name, quoted(&self.value));
        match (&self.fresh, self.cause) {
            (Some(fresh), _) => format!("{name} becomes {} (was {value})", quoted(fresh)),
            (None, Cause::Leftover) => format!("{name} is dropped"),
            (None, Cause::Check) => format!("{name} is checked again"),
            (None, _) => format!("{name} is looked for again"),
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Stale {
    entries: IndexMap<Arc<str>, Entry>,
    pub notices: Vec<Notice>,
    /// The stale results that each conflict rests on, by its message.
    resting: Vec<(String, Vec<Arc<str>>)>,
    /// Whether [`Self::deepen`] may have more to tell.
    pub is_partial: bool,
    /// The results of searches that a probe has yet to hold against a new tree's.
    pub unsettled: Vec<Renewal>,
}

impl Stale {
    /// It takes no walk, and so may follow each edit.
    pub fn of(project: &Project, baseline: &Baseline, now: &Resolution) -> Self {
        let mut stale = Self { notices: notices::all(project, baseline, now), ..Self::default() };
        let provenance = now.model().provenance.as_ref();
        let is_kept = project.cache().is_some() && project.reset_reason(now.requests()).is_none();
        let Some(provenance) = provenance.filter(|_| is_kept) else { return stale };
        let fresh = baseline.new_tree(now);
        let mut entries = defaults::stale(project, baseline, now, &fresh);
        entries.extend(results::stale(project, baseline, &fresh, &mut stale.unsettled));
        entries.sort_by(|a, b| (a.cause, &a.name).cmp(&(b.cause, &b.name)));
        stale.is_partial = entries.iter().any(|entry| match entry.cause {
            Cause::Default => entry.option.is_some_and(|id| provenance.frozen.contains(&id)),
            Cause::Search | Cause::Check => now.has_certain_conflict(),
            Cause::Leftover => false,
        });
        entries.into_iter().for_each(|entry| stale.add(entry));
        stale
    }

    fn add(&mut self, entry: Entry) {
        self.entries.entry(entry.name.clone()).or_insert(entry);
    }

    pub fn entries(&self) -> impl ExactSizeIterator<Item = &Entry> + Clone {
        self.entries.values()
    }

    pub fn at(&self, index: usize) -> Option<&Entry> {
        self.entries.get_index(index).map(|(_, entry)| entry)
    }

    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.entries.get(name)
    }

    /// The rows of the Stale panel.
    pub fn size(&self) -> usize {
        self.entries.len() + self.notices.len()
    }

    /// The requests that refresh these entries.
    pub fn refreshing<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Requests {
        let mut requests = Requests::default();
        for entry in entries {
            entry.refresh.iter().for_each(|request| requests.put(&entry.name, request.clone()));
        }
        requests
    }

    /// The requests that refresh everything.
    pub fn refresh(&self) -> Requests {
        let mut requests = Self::refreshing(self.entries());
        for (name, request) in self.notices.iter().filter_map(|notice| notice.refresh.as_ref()) {
            requests.put(name, request.clone());
        }
        requests
    }

    /// The stale results without which the conflict would not be certain.
    pub fn behind(&self, conflict: &Conflict) -> impl Iterator<Item = &Entry> {
        let resting = self.resting.iter().find(|(message, _)| *message == conflict.message);
        resting.into_iter().flat_map(|(_, names)| names).filter_map(|name| self.get(name))
    }

    /// A line for each of those, to follow the conflict's causes.
    pub fn causes(&self, conflict: &Conflict) -> Vec<String> {
        let line = |Entry { name, value, why, .. }: &Entry| {
            format!("  it rests on {name} = {}, which is stale: {why}", quoted(value))
        };
        self.behind(conflict).map(line).collect()
    }

    /// For the command line. Checks and leftovers come by the dozen, and so share lines.
    pub fn lines(&self) -> Vec<String> {
        const NAMED: usize = 6;
        let mut groups: IndexMap<(&str, &str), Vec<&Entry>> = IndexMap::new();
        for entry in self.entries() {
            let own = if entry.cause < Cause::Check { &*entry.name } else { "" };
            groups.entry((own, &entry.why)).or_default().push(entry);
        }
        let line = |group: &Vec<&Entry>| match group[..] {
            [one] => format!("stale: {} = {}; {}", one.name, quoted(&one.value), one.text()),
            _ => {
                let names: Vec<&str> = group.iter().take(NAMED).map(|one| &*one.name).collect();
                let more = group.len() - names.len();
                let more = if more > 0 { format!(" and {more} more") } else { String::new() };
                format!("stale: {}{more}; for each, {}", names.join(", "), group[0].text())
            }
        };
        let mut lines: Vec<String> = groups.values().map(line).collect();
        if !lines.is_empty() {
            let entries = count(self.entries.len(), "stale value");
            lines.push(format!(
                "`cmtui configure --refresh` renews {entries}, and keeps your choices"
            ));
        }
        lines.extend(self.notices.iter().map(|notice| format!("note: {}", notice.text)));
        lines
    }
}
