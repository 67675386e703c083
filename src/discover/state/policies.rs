//! The settings of CMake's policies, each with the path that it was made on.

use std::rc::Rc;

use crate::discover::data::policies::{REMOVED_IN_4, last_of};
use crate::discover::data::{NEWEST_CMAKE, Version};
use crate::discover::logic::{Guard, Logic};

#[derive(Clone, Copy)]
struct Setting {
    when: Guard,
    numbers: (u32, u32),
    /// `None` for a policy that is not set.
    is_new: Option<bool>,
}

#[derive(Clone)]
pub struct Policies {
    /// `None` if no CMake was found. It is then taken to be the newest that is known.
    cmake: Option<Version>,
    /// Of those that hold, the last counts.
    settings: Rc<Vec<Setting>>,
    /// The path on which these settings are used. One made on all of it needs no condition.
    base: Guard,
    pushed: Vec<Pushed>,
}

#[derive(Clone)]
struct Pushed {
    /// How many settings there were before.
    count: usize,
    /// Where it has not been popped.
    open: Guard,
}

impl Policies {
    pub fn new(cmake: Option<Version>) -> Self {
        Self { cmake, settings: Rc::default(), base: Guard::ALWAYS, pushed: Vec::new() }
    }

    pub fn cmake(&self) -> Version {
        self.cmake.unwrap_or(NEWEST_CMAKE)
    }

    /// Whether the walk knows all that this CMake has, so that what it does not know is an error.
    pub fn knows_cmake(&self) -> bool {
        self.cmake.is_some_and(|cmake| cmake <= NEWEST_CMAKE)
    }

    pub fn last_known(&self) -> u32 {
        last_of(self.cmake())
    }

    /// Where the policy is NEW, OLD or not set, as asked.
    pub fn is(&self, logic: &mut Logic, number: u32, wanted: Option<bool>) -> Guard {
        if number > self.last_known() {
            return wanted.is_none().into();
        } else if number <= REMOVED_IN_4 && self.cmake() >= (4, 0) {
            return (wanted == Some(true)).into();
        }
        let (mut holds, mut rest) = (Guard::NEVER, Guard::ALWAYS);
        for setting in self.settings.iter().rev() {
            if (setting.numbers.0..=setting.numbers.1).contains(&number) {
                if setting.is_new == wanted {
                    let here = logic.and(rest, setting.when);
                    holds = logic.or(holds, here);
                }
                rest = logic.and(rest, !setting.when);
                if rest == Guard::NEVER {
                    break;
                }
            }
        }
        if wanted.is_none() { logic.or(holds, rest) } else { holds }
    }

    pub fn set(&mut self, path: Guard, numbers: (u32, u32), is_new: Option<bool>) {
        let when = if path == self.base { Guard::ALWAYS } else { path };
        Rc::make_mut(&mut self.settings).push(Setting { when, numbers, is_new });
    }

    pub fn push(&mut self, path: Guard) {
        self.pushed.push(Pushed { count: self.settings.len(), open: path });
    }

    /// Takes back, on this path, what was set since its latest push. False if nothing is pushed.
    pub fn pop(&mut self, logic: &mut Logic, mut path: Guard) -> bool {
        for pushed in self.pushed.iter_mut().rev() {
            let here = logic.and(path, pushed.open);
            let settings = Rc::make_mut(&mut self.settings);
            for setting in &mut settings[pushed.count..] {
                setting.when = logic.and(setting.when, !here);
            }
            (path, pushed.open) = (logic.and(path, !here), logic.and(pushed.open, !here));
        }
        let was_pushed = !self.pushed.is_empty();
        while let Some(pushed) = self.pushed.pop_if(|pushed| pushed.open == Guard::NEVER) {
            let settings = Rc::make_mut(&mut self.settings);
            let later = settings.split_off(pushed.count);
            settings.extend(later.into_iter().filter(|setting| setting.when != Guard::NEVER));
        }
        was_pushed
    }

    /// A copy for a directory, a file or a block that runs on `path`, or for a definition.
    pub fn inner(&self, path: Guard) -> Self {
        Self { cmake: self.cmake, settings: self.settings.clone(), base: path, pushed: Vec::new() }
    }

    /// The settings that a function or a macro was defined with, for a call from here.
    pub fn for_call(&self, defined: &Self) -> Self {
        defined.inner(self.base)
    }

    /// Takes on what a function or a macro set, which reaches its caller.
    pub fn adopt(&mut self, defined: &Self, after: &Self) {
        if let Some(more @ [_, ..]) = after.settings.get(defined.settings.len()..) {
            Rc::make_mut(&mut self.settings).extend_from_slice(more);
        }
    }
}
