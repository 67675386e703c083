//! The edits of text entries that one run of discovery was made for.
//!
//! A switch has two values, and the walk follows both. Text has no end of them, so the walk follows
//! a few, among them the edited one. Another edit calls for another run.
//!
//! An entry is *held* at its one present value if even that costs too much: a list such as
//! `PLUGINS`, which hundreds of plugins each search, makes every later condition depend on every item.

use std::sync::Arc;

use super::symbolic::Input;
use crate::model::{Request, Requests, Value};

#[derive(Debug, Clone)]
pub struct Premise {
    name: Arc<str>,
    edit: Option<Request>,
    /// Edits to these values are as good as none, since they are followed anyway.
    choices: Vec<Value>,
}

impl Premise {
    /// `None` for a switch.
    pub fn of(input: &Input, edits: Option<&Requests>) -> Option<Self> {
        (!input.is_bool).then(|| Self {
            name: (*input.name).into(),
            edit: edits.and_then(|edits| edits.get(&input.name)).cloned(),
            choices: if input.is_held { Vec::new() } else { input.followed_choices().to_vec() },
        })
    }

    pub fn agrees_with(&self, edits: &Requests) -> bool {
        let is_followed =
            |edit: &&Request| edit.value.as_ref().is_some_and(|value| self.choices.contains(value));
        let [then, now] = [self.edit.as_ref(), edits.get(&self.name)]
            .map(|edit| edit.filter(|edit| !is_followed(edit)).map(|edit| &edit.value));
        then == now
    }
}
