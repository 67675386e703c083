//! The user's unsaved edits: the only state. Everything else is derived from them.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Origin, Value, ValueType};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Request {
    /// `None` removes the entry from the cache, so that the project's default applies again.
    pub value: Option<Value>,
    /// The type to give the entry if it is new.
    pub kind: Option<ValueType>,
    pub origin: Origin,
}

impl Request {
    pub fn set(value: impl Into<Value>) -> Self {
        Self { value: Some(value.into()), kind: None, origin: Origin::User }
    }

    /// Takes out an entry that nobody chose, so that CMake makes it again.
    pub fn refresh() -> Self {
        Self { origin: Origin::Default, ..Self::remove() }
    }

    pub fn remove() -> Self {
        Self { value: None, kind: None, origin: Origin::User }
    }
}

/// Requests by option name, oldest first. Names keep them valid when the model is reloaded.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Requests(IndexMap<Arc<str>, Request, FxBuildHasher>);

impl Requests {
    /// Makes this the latest request, in place of any earlier one for the same name.
    pub fn put(&mut self, name: &str, request: Request) {
        self.withdraw(name);
        self.0.insert(name.into(), request);
    }

    pub fn withdraw(&mut self, name: &str) {
        self.0.shift_remove(name);
    }

    pub fn get(&self, name: &str) -> Option<&Request> {
        self.0.get(name)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &Request)> {
        self.0.iter().map(|(name, request)| (&**name, request))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
