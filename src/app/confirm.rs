//! A question with a few replies, each on a letter.

use crossterm::event::KeyCode;

use super::keys::Action;
use super::{Ending, Input};
use crate::model::Requests;

pub struct Confirm {
    pub title: &'static str,
    pub text: String,
    pub replies: Vec<(char, &'static str, Reply)>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Reply {
    Act(Action),
    /// Go on with `c`, `g` or `w` in spite of a certain conflict.
    Overrule(Action),
    /// Go on with `c`, `g` or `w`, with nothing more to ask.
    Save(Action),
    /// Make these requests, and then go on with `c`, `g` or `w`.
    Refresh(Requests, Option<Action>),
    /// Go on with one of those, and leave what is stale.
    Unrefreshed(Action),
    End(Ending),
    ReplacePreset,
}

impl Confirm {
    pub(super) fn reply_to(&self, input: &Input) -> Option<Reply> {
        let pressed = match input.code()? {
            // Pressed again, the key that asked to quit confirms it.
            KeyCode::Char('q') if self.is_about_quitting() => 'y',
            KeyCode::Char(letter) => letter,
            _ => return None,
        };
        self.replies.iter().find(|(letter, ..)| *letter == pressed).map(|(.., reply)| reply.clone())
    }

    /// The command that a certain conflict is holding up.
    pub(super) fn overruled(&self) -> Option<Action> {
        self.replies.iter().find_map(|(.., reply)| match reply {
            Reply::Overrule(action) => Some(*action),
            _ => None,
        })
    }

    pub(super) fn is_about_quitting(&self) -> bool {
        self.replies.iter().any(|(.., reply)| matches!(reply, Reply::End(_)))
    }
}
