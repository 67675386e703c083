//! The interface's state, and the one function that changes it.
//!
//! [`App::update`] takes an event and returns effects as data. It does no I/O and knows nothing of
//! how the state is drawn.

mod actions;
mod bulk;
mod checklist;
mod chord;
mod compare;
pub mod config;
pub mod confirm;
pub mod diagnostics;
mod dialog;
mod doings;
mod edit;
pub mod editor;
mod event;
pub mod export;
pub mod field;
pub mod fix;
pub mod forecast;
mod history;
pub mod jobs;
pub mod keys;
mod lanes;
mod listing;
pub mod new_entry;
mod offers;
pub mod picker;
pub mod pins;
pub mod probing;
mod reload;
pub mod run;
pub mod search;
mod stale;
pub mod start;
mod surveyed;
mod ticks;
mod trial;
pub mod view;

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::model::{Model, OptionId, PLUGIN_GROUP, Requests};
use crate::project::stale::Stale;
use crate::project::{Loaded, Project};
use crate::resolver::{Resolution, resolve};
pub use dialog::{Dialog, Reader, Reading};
pub use event::{Effect, Ending, Event, Input, SIGINT, Target, Viewport};
use forecast::Forecast;
use history::History;
use keys::{Action, Keymap};
use run::Log;
use view::{PanelKey, Row, View};

/// What the interface starts with, besides the project.
pub struct Preferences {
    pub keymap: Keymap,
    pub theme: String,
    /// Whether to probe without being asked.
    pub probes: bool,
    /// Whether a trial is fenced here, so that one may follow a failed configure by itself.
    pub is_fenced: bool,
    pub pins: IndexSet<String>,
    /// Whether the user named the build tree. If not, a preset chosen at the start may.
    pub build_given: bool,
    /// Mistakes in the user's settings, to be shown once.
    pub warnings: Vec<String>,
    /// What to know about the tree, also shown once.
    pub notes: Vec<String>,
}

/// What happened to a row lately.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// The last configure added it.
    New,
    /// The last configure changed it.
    Changed,
    /// The last edit changed it, by way of a rule.
    Moved,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Note,
    Success,
    Warning,
    Error,
}

pub struct App {
    pub project: Project,
    pub loaded: Loaded,
    /// The unsaved edits.
    pub requests: Requests,
    /// Of `requests`, plus the text being typed while an editor is open.
    pub resolution: Resolution,
    pub view: View,
    /// The last one has the keyboard.
    pub dialogs: Vec<Dialog>,
    pub status: Option<(Severity, String)>,
    pub marks: FxHashMap<Arc<str>, Mark>,
    pub forecast: Forecast,
    pub stale: Stale,
    /// What that was worked out for.
    stale_for: Option<Resolution>,
    /// The last few, since most edits have been forecast, or go back to where they came from.
    recent: VecDeque<Resolution>,
    pub log: Log,
    pub probing: probing::Probing,
    pub preferences: Preferences,
    pub viewport: Viewport,
    /// Whether the last configure failed or was cancelled.
    pub failed: bool,
    surveyed: Arc<surveyed::Surveyed>,
    trying: trial::Trying,
    history: History,
    /// The hits of the last search, by name.
    matches: Vec<Arc<str>>,
    lanes: lanes::Lanes,
    /// A load that waits for a lull, and whether it is skipped where the cache is as it was.
    next_load: Option<bool>,
    /// The files that the rules come from have changed since they were read.
    has_old_rules: bool,
    /// The end waits until the processes and files of probes and trials are gone.
    ending: Option<Ending>,
    effects: Vec<Effect>,
}

impl App {
    /// Starts from a quick load, and asks for the full one.
    pub fn new(
        project: Project,
        loaded: Loaded,
        requests: Requests,
        preferences: Preferences,
    ) -> (Self, Vec<Effect>) {
        let mut app = Self {
            resolution: resolve(&loaded.model, &requests),
            failed: project.last_configure_failed(),
            project,
            loaded,
            requests,
            view: View::default(),
            dialogs: Vec::new(),
            status: None,
            marks: FxHashMap::default(),
            forecast: Forecast::default(),
            stale: Stale::default(),
            stale_for: None,
            recent: VecDeque::new(),
            log: Log::default(),
            probing: Default::default(),
            preferences,
            viewport: Viewport::default(),
            surveyed: Arc::default(),
            trying: Default::default(),
            history: History::default(),
            matches: Vec::new(),
            lanes: Default::default(),
            next_load: None,
            has_old_rules: false,
            ending: None,
            effects: Vec::new(),
        };
        app.work_out_stale();
        app.rebuild_view(None);
        app.request_load(false);
        app.offer_start();
        if app.failed {
            app.warn(format!("The last configure failed. {}", app.after_failure_hint()));
        }
        let Preferences { warnings, notes, .. } = &mut app.preferences;
        let messages = [("Your settings", warnings), ("This build tree", notes)];
        for (title, lines) in messages.map(|(title, lines)| (title, std::mem::take(lines))) {
            if !lines.is_empty() {
                app.read(Reading::Message { title: title.into(), text: lines.join("\n\n") });
            }
        }
        let effects = std::mem::take(&mut app.effects);
        (app, effects)
    }

    /// For the demo: starts on the plugins, with something to try.
    pub fn open_on_plugins(&mut self) {
        if !self.failed {
            let first = self.model().ids().find(|&id| self.model().option(id).plugin().is_some());
            self.land_in(&PanelKey::Group(PLUGIN_GROUP.into()), first.map(Row::Option).as_ref());
            let key = |action| self.preferences.keymap.key(action);
            let (turn, fix) = (key(Action::NextValue), key(Action::Fix));
            self.say(format!("Try: {turn} changes a plugin's level, and {fix} fixes a conflict"));
        }
    }

    pub fn update(&mut self, event: Event) -> Vec<Effect> {
        match event {
            Event::Input(input) => self.on_input(input),
            Event::Lull => {
                self.tend_trial();
                self.tend_probes();
                self.tend_loads();
                self.tend_stale();
                self.tend_doings();
            }
            Event::Settle => self.update_forecast(),
            Event::Probed(done) => self.probing.advance(done),
            Event::Drawn(viewport) => self.viewport = viewport,
            Event::Tick(now) => self.log.tick(now),
            Event::CacheTouched if !self.log.is_running() => self.request_load(true),
            Event::SourcesTouched if !self.log.is_running() => self.reread_sources(),
            Event::CacheTouched | Event::SourcesTouched => {}
            Event::Tried(progress) => self.trying.progress = progress,
            Event::Terminate(signal) => self.end(Ending::Signal(signal)),
            Event::Output(line) => self.log.push(&line),
            Event::Answer(lane, answer) => self.on_answer(lane, answer),
        }
        std::mem::take(&mut self.effects)
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.loaded.model
    }

    pub fn selected(&self) -> Option<OptionId> {
        self.view.selected()
    }

    fn selected_name(&self) -> Option<Arc<str>> {
        self.selected().map(|id| self.model().option(id).name.clone())
    }

    fn say(&mut self, text: impl Into<String>) {
        self.status = Some((Severity::Note, text.into()));
    }

    fn warn(&mut self, text: impl Into<String>) {
        self.status = Some((Severity::Warning, text.into()));
    }

    /// An error gets a dialog, since its cause and place seldom fit on the status line.
    fn fail(&mut self, title: &str, error: &anyhow::Error) {
        self.status = Some((Severity::Error, format!("{title}; your edits are still here")));
        self.read(Reading::Message { title: title.into(), text: format!("{error:#}") });
    }

    fn read(&mut self, what: Reading) {
        let scroll = if what == Reading::Log { usize::MAX } else { 0 };
        self.dialogs.push(Dialog::Reader(Reader { what, scroll }));
    }

    fn start_job(&mut self, job: jobs::Job) {
        if self.ending.is_none() {
            self.effects.extend(self.lanes.submit(job).map(|job| Effect::Job(Box::new(job))));
        }
    }
}
