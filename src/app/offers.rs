//! What the fix dialog and the list of errors have in common: waiting for a worker, and applying
//! the remedy that the user picks.

use crossterm::event::KeyCode;

use super::{App, edit, editor};
use crate::app::Input;
use crate::model::{Request, Requests, ValueType};
use crate::project::fixes::Remedy;

/// An answer from a worker, or the wait for it.
pub enum Awaited<T> {
    /// Keys pressed meanwhile are kept for when the answer comes, so that typing ahead is safe.
    Pending(Vec<Input>),
    Ready(T),
}

impl<T> Awaited<T> {
    pub fn ready(&self) -> Option<&T> {
        if let Self::Ready(answer) = self { Some(answer) } else { None }
    }

    /// Waits for another answer in place of this one.
    pub fn renew(&mut self) {
        if self.ready().is_some() {
            *self = Self::default();
        }
    }

    /// Takes in the answer, and returns what was typed meanwhile.
    pub fn fulfil(&mut self, answer: T) -> Vec<Input> {
        match std::mem::replace(self, Self::Ready(answer)) {
            Self::Pending(typed) => typed,
            Self::Ready(_) => Vec::new(),
        }
    }

    /// Keeps an input for later if the answer has not come. Esc gives up the wait instead, unless
    /// it ends a run of keys typed ahead.
    pub fn defers(&mut self, input: &Input) -> bool {
        let Self::Pending(typed) = self else { return false };
        let is_escape = |input: &Input| input.code() == Some(KeyCode::Esc);
        let defers = !is_escape(input) || typed.last().is_some_and(|last| !is_escape(last));
        typed.extend(defers.then(|| input.clone()));
        defers
    }
}

impl<T> Default for Awaited<T> {
    fn default() -> Self {
        Self::Pending(Vec::new())
    }
}

/// One undo step.
pub(super) fn apply_remedy(app: &mut App, remedy: &Remedy) {
    let (requests, focus) = match remedy {
        Remedy::Ask(name) => return ask_for_value(app, name),
        Remedy::Fix(fix) | Remedy::Only(fix) => (fix.after.requests().clone(), None),
        Remedy::Edit { requests: edits, .. } => {
            let mut requests = app.requests().clone();
            for (name, request) in edits {
                requests.withdraw(name);
                if app.values.is_unsaved(name, request) {
                    requests.put(name, request.clone());
                }
            }
            (requests, edits.last().and_then(|(name, _)| app.model().find(name)))
        }
    };
    edit::apply(app, requests);
    focus.into_iter().for_each(|id| app.land_on(id));
    let (severity, follows) = match app.status.take() {
        Some((severity, text)) => (severity, format!("; {text}")),
        None => (super::Severity::Success, String::new()),
    };
    app.status = Some((severity, format!("Applied: {}{follows}", remedy.label())));
}

pub(super) fn ask_for_value(app: &mut App, name: &str) {
    let mut wanted = Requests::default();
    let kind = if name.ends_with("_FILE") { ValueType::FilePath } else { ValueType::Path };
    wanted.put(name, Request { kind: Some(kind), ..Request::set("") });
    if app.values.admit(&wanted) {
        app.rebuild_view();
    }
    if let Some(id) = app.model().find(name) {
        app.land_on(id);
        editor::open(app, id, false);
    }
}
