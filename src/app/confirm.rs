//! Questions that stand between a key and something that loses work or is bound to fail.

use crossterm::event::KeyCode;

use super::keys::Action;
use super::run::how_to_build;
use super::{App, Dialog, Ending, Input, SIGINT};
use crate::cmake::Exit;
use crate::model::{Certainty, Requests};
use crate::text::count;
use crate::wording;
use crate::wording::advice::Steps;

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

impl App {
    pub(super) fn confirm_input(&mut self, confirm: Confirm, input: &Input) -> Option<Dialog> {
        let pressed = match input.code() {
            Some(KeyCode::Esc | KeyCode::Char('n')) => return None,
            // Pressed again, the key that asked to quit confirms it.
            Some(KeyCode::Char('q')) if confirm.is_about_quitting() => 'y',
            Some(KeyCode::Char(letter)) => letter,
            _ => return Some(Dialog::Confirm(confirm)),
        };
        match confirm
            .replies
            .iter()
            .find(|(letter, ..)| *letter == pressed)
            .map(|(.., reply)| reply.clone())
        {
            Some(Reply::Act(action)) => self.act(action),
            Some(Reply::Overrule(action)) => self.ask_to_reset(action),
            Some(Reply::Save(action)) => self.save(action),
            Some(Reply::Refresh(requests, then)) => self.refresh(requests, then),
            Some(Reply::Unrefreshed(action)) => self.ask_about_conflicts(action),
            Some(Reply::End(ending)) => self.end(ending),
            Some(Reply::ReplacePreset) => self.replace_preset(),
            None => return Some(Dialog::Confirm(confirm)),
        }
        None
    }

    /// Ctrl-C: cancels a configure, closes a dialog, or quits.
    pub(super) fn interrupt(&mut self) {
        match self.dialogs.last() {
            _ if self.log.is_running() => self.log.cancel(),
            Some(Dialog::Confirm(confirm)) if confirm.is_about_quitting() => {
                self.end(Ending::Signal(SIGINT))
            }
            None if self.trying.is_asked && self.trial_progress().is_some() => {
                self.toggle_trial(None)
            }
            None | Some(Dialog::Start(_)) => self.ask_to_quit(Some(SIGINT)),
            Some(_) => self.on_input(Input::Key(KeyCode::Esc.into())),
        }
    }

    /// How to build, or what gets the missing needs, to be printed once the screen is gone.
    fn parting_steps(&self) -> Option<String> {
        if self.log.exit == Some(Exit::Success) && !self.failed {
            return Some(how_to_build(&self.project));
        }
        let lines = Steps::required(&self.resolution).lines();
        (!lines.is_empty())
            .then(|| format!("To get all that is required:\n  {}", lines.join("\n  ")))
    }

    pub(super) fn ask_to_quit(&mut self, signal: Option<u8>) {
        let ending = signal.map_or_else(|| Ending::Done(self.parting_steps()), Ending::Signal);
        let unsaved = self.requests.iter().filter(|(name, request)| self.is_unsaved(name, request));
        let names: Vec<&str> = unsaved.map(|(name, _)| name).collect();
        if names.is_empty() {
            return self.end(ending);
        }
        let more = if names.len() > 8 { ", ..." } else { "" };
        let text = format!(
            "You have {}: {}{more}",
            count(names.len(), "unsaved edit"),
            names[..names.len().min(8)].join(", ")
        );
        let replies = vec![
            ('y', "discard and quit", Reply::End(ending)),
            ('w', "write and quit", Reply::Act(Action::Write)),
            ('g', "generate and quit", Reply::Act(Action::Generate)),
        ];
        self.dialogs.push(Dialog::Confirm(Confirm { title: "Quit?", text, replies }));
    }

    pub(super) fn ask_to_save(&mut self, action: Action) {
        if !self.offer_refresh(action) {
            self.ask_about_conflicts(action);
        }
    }

    /// A possible conflict never stands in the way, and a certain one can be overruled.
    pub(super) fn ask_about_conflicts(&mut self, action: Action) {
        let may_be_old = self.project.machine.answers_for(&self.project).is_some();
        self.warn_of_conflict(action);
        if let Some(Dialog::Confirm(confirm)) = self.dialogs.last_mut().filter(|_| may_be_old)
            && confirm.overruled().is_some()
        {
            confirm.text += "\n\nProbing again; it goes ahead by itself if this is out of date.";
            self.probe_again();
        }
    }

    pub(super) fn warn_of_conflict(&mut self, action: Action) {
        let mut conflicts = self.resolution.conflicts().iter();
        let certain = conflicts.find(|conflict| conflict.certainty == Certainty::Certain);
        let Some(conflict) = certain.filter(|_| action != Action::Write && !self.has_old_rules)
        else {
            return self.ask_to_reset(action);
        };
        let replies = vec![
            ('y', "configure anyway", Reply::Overrule(action)),
            ('f', "fix", Reply::Act(Action::Fix)),
        ];
        let text = wording::conflict(conflict);
        self.dialogs.push(Dialog::Confirm(Confirm { title: "CMake will fail", text, replies }));
    }

    pub(super) fn ask_to_reset(&mut self, action: Action) {
        let Some(reason) = self.project.reset_reason(&self.requests) else {
            return self.save(action);
        };
        let text = format!(
            "Since {reason}, the build tree will be reset: CMake detects the compilers and looks for \
             packages again. Your choices are carried over."
        );
        let replies = vec![('y', "reset and go on", Reply::Save(action))];
        self.dialogs.push(Dialog::Confirm(Confirm {
            title: "Reset the build tree?",
            text,
            replies,
        }));
    }
}

impl Confirm {
    /// The command that a certain conflict is holding up.
    pub(super) fn overruled(&self) -> Option<Action> {
        self.replies.iter().find_map(|(.., reply)| match reply {
            Reply::Overrule(action) => Some(*action),
            _ => None,
        })
    }

    fn is_about_quitting(&self) -> bool {
        self.replies.iter().any(|(.., reply)| matches!(reply, Reply::End(_)))
    }
}
