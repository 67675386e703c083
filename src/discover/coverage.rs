//! The edits that one walk was made for.
//!
//! A switch has two values, and the walk follows both. Text has no end of them, so the walk follows
//! a few, among them the edited one. Of an entry that it frozen, it follows only the present value.
//! An edit to a value that it did not follow calls for another walk.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::symbolic::Input;
use crate::model::{Request, Requests, Value, ValueType};

#[derive(Debug, Default)]
pub struct Coverage {
    edits: Requests,
    /// For each input that is not frozen, the values that are followed whatever the edits are.
    followed: FxHashMap<Arc<str>, Followed>,
}

#[derive(Debug)]
enum Followed {
    OnAndOff,
    Choices(Vec<Value>),
}

impl Coverage {
    pub fn new(inputs: &[Input], edits: Option<&Requests>) -> Self {
        let followed = inputs.iter().filter(|input| !input.is_frozen).map(|input| {
            let followed = match input.is_bool {
                true => Followed::OnAndOff,
                false => Followed::Choices(input.followed_choices().to_vec()),
            };
            ((*input.name).into(), followed)
        });
        Self { edits: edits.cloned().unwrap_or_default(), followed: followed.collect() }
    }

    pub fn agree_with(&self, edits: &Requests) -> bool {
        let mut names = self.edits.iter().chain(edits.iter()).map(|(name, _)| name);
        names.all(|name| {
            let [then, now] = [&self.edits, edits].map(|edits| {
                let edit = edits.get(name).filter(|edit| !self.follows(name, edit));
                edit.map(|edit| (&edit.value, edit.kind))
            });
            then == now
        })
    }

    fn follows(&self, name: &str, edit: &Request) -> bool {
        match (self.followed.get(name), &edit.value) {
            _ if edit.kind == Some(ValueType::Uninitialized) => false,
            (Some(Followed::OnAndOff), value) => {
                value.as_deref().is_none_or(|text| Value::as_constant(text).is_some())
            }
            (Some(Followed::Choices(choices)), Some(value)) => choices.contains(value),
            _ => false,
        }
    }
}
