//! What comes into the interface, and what it asks of the world.

use std::path::PathBuf;
use std::time::Instant;

use crossterm::event::KeyEvent;

use super::jobs::{Answer, Job};
use super::keys::Action;
use super::lanes::Lane;
use crate::model::Value;
use crate::project::configure::Progress;

pub const SIGINT: u8 = 2;

pub enum Event {
    Input(Input),
    /// No more input is waiting, and the screen is about to be drawn.
    Settle,
    /// There has been no input for a moment, so background work may start. `Settle` follows.
    Pause,
    Drawn(Viewport),
    /// Sent only while CMake runs.
    Tick(Instant),
    /// The cache file's time or size has changed.
    CacheTouched,
    /// A listfile or the rule file has changed, gone or appeared.
    SourcesTouched,
    Terminate(u8),
    /// A line from CMake.
    Output(String),
    /// How many of its questions the probe is done with.
    Probed(usize),
    /// How far the trial has come.
    Tried(Progress),
    /// With the lane of its job, if that has one.
    Answer(Option<Lane>, Box<Answer>),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Input {
    Key(KeyEvent),
    Paste(String),
    Click(Target),
    /// Lines to scroll; up is negative.
    Wheel(isize),
}

/// Something on the screen that can be clicked.
#[derive(Debug, Clone, PartialEq)]
pub enum Target {
    Panel(usize),
    Row(usize),
    /// A value in a row's toggle or selector.
    Value(usize, Value),
    Action(Action),
    /// A line of the top dialog's list.
    Item(usize),
    /// A key that a dialog's footer names.
    Key(KeyEvent),
}

/// What the last frame showed, which paging and scrolling go by.
#[derive(Debug, Clone, Copy, Default)]
pub struct Viewport {
    pub top: usize,
    pub rows: usize,
    /// The lines that the list has, however few rows fill them.
    pub page: usize,
    pub dialog_rows: usize,
    /// The furthest that the top dialog's text can scroll.
    pub dialog_overflow: usize,
}

pub enum Effect {
    Job(Box<Job>),
    UseTheme(String),
    /// Offer the built-in themes and the user's own.
    ListThemes,
    OpenInEditor(PathBuf, u32),
    Suspend,
    End(Ending),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Ending {
    /// With a parting line to print, if anything was written.
    Done(Option<String>),
    /// By this signal. Ctrl-C counts as SIGINT.
    Signal(u8),
}
