//! Entries that are held at one value, because following all their values costs too much.
//!
//! A list such as `PLUGINS`, which hundreds of plugins each search, makes every later condition
//! depend on every item. With the list held the rules are exact again, but for that value only, so
//! discovery must be run anew when it is edited.

use std::sync::Arc;

use crate::model::{Request, Requests, Value};

#[derive(Debug, Clone)]
pub struct Held {
    pub name: Arc<str>,
    edit: Option<Request>,
}

impl Held {
    pub(super) fn new(name: &str, edits: Option<&Requests>) -> Self {
        Self { name: name.into(), edit: edits.and_then(|edits| edits.get(name)).cloned() }
    }

    pub(super) fn is_edited(&self) -> bool {
        self.edit.is_some()
    }

    /// What CMake would find in the cache.
    pub(super) fn value(&self, saved: Option<Value>) -> Option<Value> {
        self.edit.as_ref().map_or(saved, |edit| edit.value.clone())
    }

    /// Whether rules that were found with it hold under these edits.
    pub fn agrees_with(&self, edits: &Requests) -> bool {
        edits.get(&self.name) == self.edit.as_ref()
    }
}
