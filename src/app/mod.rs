//! The interface's state, and the one function that changes it.
//!
//! [`App::update`] takes an event and returns effects as data. It does no I/O and knows nothing of
//! how the state is drawn.
//!
//! [`App`] only holds the parts, and each part keeps its own state: [`Values`], [`View`], the
//! dialogs, [`Log`] and one for each kind of background work. A command is a function of the app,
//! in the file of its dialog or its subject, and `actions.rs` has one line for each key.

mod actions;
mod answers;
mod bulk;
mod checklist;
mod chord;
mod compare;
pub mod config;
pub mod confirm;
pub mod diagnostics;
mod dialog;
mod edit;
pub mod editor;
mod effects;
mod event;
pub mod export;
pub mod field;
pub mod fix;
pub mod forecast;
mod history;
mod input;
pub mod jobs;
pub mod keys;
mod lanes;
mod listing;
mod loading;
pub mod new_entry;
mod offers;
pub mod picker;
pub mod pins;
pub mod probing;
mod questions;
mod reload;
pub mod run;
pub mod search;
mod stale;
pub mod start;
#[cfg(test)]
mod tests;
mod ticks;
mod trial;
mod values;
pub mod view;

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexSet;

use crate::model::{Location, Model, OptionId, PLUGIN_GROUP, Requests};
use crate::project::configure::Progress;
use crate::project::stale::Stale;
use crate::project::{Loaded, Project};
use crate::resolver::Resolution;
pub use dialog::{Dialog, Reader, Reading};
pub use event::{Effect, Ending, Event, Input, SIGINT, Target, Viewport};
use forecast::Forecast;
use history::History;
use jobs::Load;
use jobs::{Job, Work};
use keys::{Action, Keymap};
use lanes::{Lane, Lanes};
use loading::Loading;
use run::Log;
pub use values::Values;
pub use view::Mark;
use view::{PanelKey, Row, View};

/// What the interface starts with, besides the project.
#[derive(Default)]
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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Note,
    Success,
    Warning,
    Error,
}

pub struct App {
    pub project: Project,
    pub preferences: Preferences,
    pub values: Values,
    pub view: View,
    /// The last one has the keyboard.
    pub dialogs: Vec<Dialog>,
    pub status: Option<(Severity, String)>,
    pub forecast: Forecast,
    pub option_effects: Arc<effects::EffectsByOption>,
    pub log: Log,
    /// Whether the last configure failed or was cancelled.
    pub failed: bool,
    pub probing: probing::Probing,
    trials: trial::Trials,
    loading: Loading,
    history: History,
    lanes: Lanes,
    /// Keys that waited for a dialog's answer, and are still to be handled.
    typed_ahead: VecDeque<Input>,
    /// The end waits until the processes and files of probes and trials are gone.
    ending: Option<Ending>,
    effects: Vec<Effect>,
}

impl App {
    /// Starts from a quick load, and asks for the full one.
    pub fn new(
        project: Project,
        values: Values,
        mut preferences: Preferences,
    ) -> (Self, Vec<Effect>) {
        let mut app = Self {
            failed: project.last_configure_failed(),
            view: View::with_pins(std::mem::take(&mut preferences.pins)),
            project,
            preferences,
            values,
            dialogs: Vec::new(),
            status: None,
            forecast: Forecast::default(),
            option_effects: Arc::default(),
            log: Log::default(),
            probing: Default::default(),
            trials: Default::default(),
            loading: Loading::default(),
            history: History::default(),
            lanes: Lanes::default(),
            typed_ahead: VecDeque::new(),
            ending: None,
            effects: Vec::new(),
        };
        app.rebuild_view();
        app.request_load();
        start::offer(&mut app);
        if app.failed {
            app.warn(format!("The last configure failed. {}", run::after_failure_hint(&app)));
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
            let panel = PanelKey::Group(PLUGIN_GROUP.into());
            self.view.land_in(&self.values, &panel, first.map(Row::Option).as_ref());
            let (turn, fix) = (self.key(Action::NextValue), self.key(Action::Fix));
            self.say(format!("Try: {turn} changes a plugin's level, and {fix} fixes a conflict"));
        }
    }

    pub fn update(&mut self, event: Event) -> Vec<Effect> {
        match event {
            Event::Input(input) => input::on_input(self, input),
            Event::Pause => self.start_background_work(),
            Event::Settle => {
                let selected = self.selected().filter(|_| self.dialogs.is_empty());
                let forecast = selected.map(|id| Forecast::for_option(&mut self.values, id));
                self.forecast = forecast.unwrap_or_default();
            }
            Event::Probed(done) => self.probing.advance(done),
            Event::Drawn(viewport) => self.view.viewport = viewport,
            Event::Tick(now) => self.log.tick(now),
            Event::CacheTouched | Event::SourcesTouched if self.log.is_running() => {}
            Event::CacheTouched if self.values.is_complete() => {
                self.loading.request(&mut self.lanes, Load::IfCacheChanged)
            }
            Event::CacheTouched => self.request_load(),
            // Until the new rules are there, the old ones are shown, and nothing is decided by
            // them.
            Event::SourcesTouched => {
                self.loading.has_old_rules = true;
                self.trials.forget(&mut self.project, &mut self.lanes);
                self.request_load();
            }
            Event::Tried(progress) => self.trials.progress = progress,
            Event::Terminate(signal) => run::end(self, Ending::Signal(signal)),
            Event::Output(line) => self.log.push(&line),
            Event::Answer(lane, answer) => answers::on_answer(self, lane, answer),
        }
        // A quick job is answered before the next key, so its answer goes on with these.
        let is_quick = |effect: &Effect| matches!(effect, Effect::Job(job) if !job.is_slow());
        while !self.effects.iter().any(is_quick)
            && let Some(input) = self.typed_ahead.pop_front()
        {
            input::on_input(self, input);
        }
        std::mem::take(&mut self.effects)
    }

    fn start_background_work(&mut self) {
        trial::go_on(self);
        probing::go_on(self);
        if self.probing.take_done() {
            questions::after_probe(self);
        }
        if let Some(load) = self.loading.take_due(&self.lanes) {
            let (project, requests) = (self.project.clone(), self.requests().clone());
            self.start_job(Job::Load(project, requests, load));
        }
        stale::go_on(self);
        if !self.lanes.is_busy(Lane::OptionEffects)
            && self.option_effects.is_behind(self.resolution())
            && self.loaded().is_complete_for(self.resolution().requests())
        {
            let (resolution, earlier) = (self.resolution().clone(), self.option_effects.clone());
            self.start_job(Job::OptionEffects { resolution, earlier });
        }
    }

    pub fn model(&self) -> &Arc<Model> {
        self.values.model()
    }

    pub fn loaded(&self) -> &Loaded {
        self.values.loaded()
    }

    pub fn requests(&self) -> &Requests {
        self.values.requests()
    }

    pub fn resolution(&self) -> &Resolution {
        self.values.resolution()
    }

    pub fn stale(&self) -> &Stale {
        self.values.stale()
    }

    /// How to run the action, for use in a sentence.
    pub fn key(&self, action: Action) -> String {
        self.preferences.keymap.key(action)
    }

    fn is_loading(&self) -> bool {
        self.loading.is_busy(&self.lanes)
    }

    /// Also while answers are being taken in.
    pub fn is_probing(&self) -> bool {
        self.lanes.is_awaited(Lane::Probe) || self.is_loading() && self.probing.has_begun()
    }

    pub fn trial_progress(&self) -> Option<Progress> {
        self.lanes.is_awaited(Lane::Trial).then_some(self.trials.progress)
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

    fn rebuild_view(&mut self) {
        self.view.rebuild(&self.values);
    }

    fn land_on(&mut self, id: OptionId) {
        self.view.land_on(&self.values, id);
    }

    fn replay(&mut self, typed: Vec<Input>) {
        typed.into_iter().rev().for_each(|input| self.typed_ahead.push_front(input));
    }

    /// It starts in the next pause in the typing.
    fn request_load(&mut self) {
        self.loading.request(&mut self.lanes, Load::Always);
    }

    /// Has discovery take longer from now on, if it could then say more.
    fn read_thoroughly(&mut self) {
        if self.loaded().could_say_more(&self.project) {
            self.project.is_thorough = true;
            self.request_load();
        }
    }

    fn work(&self) -> Work {
        let is_current = self.values.is_complete() && !self.loading.has_old_rules;
        let resolution = is_current.then(|| self.resolution().clone());
        Work { project: self.project.clone(), requests: self.requests().clone(), resolution }
    }

    fn start_job(&mut self, job: Job) {
        if self.ending.is_none() {
            self.effects.extend(self.lanes.submit(job).map(|job| Effect::Job(Box::new(job))));
        }
    }

    /// The command that an input stands for, outside a text field.
    fn action_of(&self, input: &Input) -> Option<Action> {
        match input {
            Input::Key(key) => self.preferences.keymap.action(*key),
            Input::Click(Target::Action(action)) => Some(*action),
            _ => None,
        }
    }

    /// How far an input moves in a list or a text, outside a text field.
    fn step_of(&self, input: &Input, page: usize) -> Option<isize> {
        let page = page.max(1) as isize;
        match (input, self.action_of(input)) {
            (Input::Wheel(lines), _) => Some(*lines),
            (_, Some(Action::Down)) => Some(1),
            (_, Some(Action::Up)) => Some(-1),
            (_, Some(Action::PageDown)) => Some(page),
            (_, Some(Action::PageUp)) => Some(-page),
            (_, Some(Action::Last)) => Some(isize::MAX),
            (_, Some(Action::First)) => Some(-isize::MAX),
            _ => None,
        }
    }

    fn scrolled(&self, scroll: usize, input: &Input) -> usize {
        let by = self.step_of(input, self.view.viewport.dialog_rows.saturating_sub(1)).unwrap_or(0);
        scroll.saturating_add_signed(by).min(self.view.viewport.dialog_overflow)
    }

    fn open_place(&mut self, place: Option<&Location>) {
        match place {
            Some(at) => {
                self.effects.push(Effect::OpenInEditor(
                    self.project.source.join(&*at.file),
                    at.line.max(1),
                ));
            }
            None => self.say("This has no place in the project's files"),
        }
    }
}
