//! Who set each value, which the cache does not say.
//!
//! An entry is the user's if it has a [`Choice`] that stands, and the project's if it has the value
//! that a configure was seen to give it. Any other was set where cmtui could not see.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::cmake::{Cache, normalise_paths};
use crate::files;
use crate::model::{Origin, Value};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    pub choices: BTreeMap<String, Choice>,
    /// Choices whose entries the project read and then took out of the cache.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub consumed: BTreeMap<String, Value>,
    /// The value with which CMake created each entry that nobody had asked for.
    pub defaults: BTreeMap<String, Value>,
    /// The latest value of each of those that a later configure changed.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub rewritten: BTreeMap<String, Value>,
    /// The environment variables through which the user set entries.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub environment: BTreeMap<String, String>,
    /// The entries that the last configure made.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub latest: Vec<String>,
    /// The entries that the last edits left stale, or may have.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub left_behind: BTreeSet<String>,
    /// The variables that steered each search and check, by its entry or its package.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub made_with: BTreeMap<String, BTreeMap<Value, Value>>,
}

/// A request that has reached the cache.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    /// `None` where a rule file forced an option that had no value of its own.
    pub value: Option<Value>,
    /// `None` for a value that a reset carried over without knowing whose it was.
    pub origin: Option<Origin>,
    /// What the cache held afterwards. It differs from `value` where a rule displaced the request.
    pub stored: Value,
    /// Whether CMake changed the entry from what it was given.
    #[serde(default)]
    pub overridden: bool,
    /// Whether a configure has since started from `stored`, and so never saw `value`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub lapsed: bool,
    /// Whether it was saved with no configure to follow.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub untried: bool,
}

impl Choice {
    pub fn new(value: Value, origin: Option<Origin>) -> Self {
        let stored = value.clone();
        Self {
            value: Some(value),
            origin,
            stored,
            overridden: false,
            lapsed: false,
            untried: false,
        }
    }

    fn stands(&self, name: &str, cache: &Cache) -> bool {
        cache.value(name).is_some_and(|now| *now == *self.stored)
    }
}

impl Record {
    /// The choices that nothing else has changed since.
    pub fn standing<'a>(
        &'a self,
        cache: Option<&'a Cache>,
    ) -> impl Iterator<Item = (&'a str, &'a Choice)> {
        let choices = self.choices.iter().map(|(name, choice)| (name.as_str(), choice));
        choices.filter(move |(name, choice)| cache.is_some_and(|cache| choice.stands(name, cache)))
    }

    /// The saved edits that were replaced before cmtui saw a configure take them.
    pub fn lost<'a>(&'a self, cache: &'a Cache) -> impl Iterator<Item = (&'a str, &'a Choice)> {
        let choices = self.choices.iter().map(|(name, choice)| (name.as_str(), choice));
        choices.filter(|(name, choice)| {
            let is_completed =
                || cache.value(name).is_some_and(|now| completes(&choice.stored, &now));
            choice.untried && !choice.stands(name, cache) && !is_completed()
        })
    }

    pub fn forget_what_changed(&mut self, cache: &Cache) {
        self.choices.retain(|name, choice| choice.stands(name, cache));
    }

    /// The value that a configure was last seen to give an entry that nobody had asked for.
    pub fn projects_value(&self, name: &str) -> Option<&Value> {
        self.rewritten.get(name).or(self.defaults.get(name))
    }

    /// Notes what CMake made of the cache that it was given.
    pub fn learn(&mut self, given: &Cache, after: &Cache) {
        self.choices.retain(|name, choice| {
            choice.untried = false;
            choice.lapsed = choice.overridden;
            let Some(value) = after.value(name) else {
                let is_asked = choice.origin.as_ref().is_some_and(|by| *by != Origin::Default);
                let asked = choice.value.clone().filter(|_| is_asked);
                self.consumed.extend(asked.map(|asked| (name.clone(), asked)));
                return false;
            };
            if *value != *choice.stored {
                let completed =
                    choice.value.as_deref().is_some_and(|asked| completes(asked, &value));
                choice.stored = (*value).into();
                choice.overridden = !completed;
                if completed {
                    choice.value = Some(choice.stored.clone());
                }
            }
            true
        });
        self.consumed.retain(|name, _| after.get(name).is_none());
        self.defaults.retain(|name, _| after.get(name).is_some());
        self.rewritten.retain(|name, _| after.get(name).is_some());
        self.latest.clear();
        for entry in after.entries().filter(|entry| !entry.kind().is_hidden()) {
            let (name, value) = (entry.name(), entry.value());
            match given.value(&name) {
                None => {
                    self.rewritten.remove(&*name);
                    self.latest.push(name.to_string());
                    self.defaults.insert(name.into_owned(), (*value).into());
                }
                // What the project makes of a value of unknown origin may still hold the user's.
                Some(old) => {
                    let was_projects = !self.choices.contains_key(&*name)
                        && self.projects_value(&name).is_some_and(|seen| **seen == *old);
                    if old != value && was_projects {
                        self.rewritten.insert(name.into_owned(), (*value).into());
                    }
                }
            }
        }
    }
}

/// Whether `stored` is `asked` as CMake completes relative paths and programs' names, and so the
/// same choice.
fn completes(asked: &str, stored: &str) -> bool {
    let is_same = |(asked, stored): (&str, &str)| {
        let tail = asked.trim_start_matches(['.', '/']);
        let bare = stored.strip_suffix(std::env::consts::EXE_SUFFIX).unwrap_or(stored);
        asked == stored
            || files::absolute(Path::new(asked)) == Path::new(stored)
            || (!tail.is_empty() && [stored, bare].iter().any(|one| Path::new(one).ends_with(tail)))
    };
    let [asked, stored] = [asked, stored].map(normalise_paths);
    let [asked, stored] = [&asked, &stored].map(|list| list.split(';'));
    asked.clone().count() == stored.clone().count() && asked.zip(stored).all(is_same)
}
