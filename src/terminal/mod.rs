//! The interface's dealings with the world: the terminal, signals, worker threads and the loop.
//!
//! Everything reports over one channel, on which the loop blocks. Only a running configure and
//! the pause after a key have a clock, so an idle cmtui never wakes.

mod editor;
mod input;
mod screen;
pub mod signals;
mod worker;

use std::collections::VecDeque;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, Result, ensure};
use crossterm::event::Event as TerminalEvent;

use crate::app::jobs::Answer;
use crate::app::{App, Effect, Ending, Event, SIGINT};
use crate::pace::pause;
use crate::ui::glyphs::Glyphs;
use crate::ui::theme::Theme;
use crate::ui::{self, Drawn};
use screen::Screen;
pub use worker::STACK;

/// How often the clock and the log of a running configure are drawn.
const TICK: Duration = Duration::from_millis(100);
const BETWEEN_LOOKS: Duration = Duration::from_millis(300);
const SIGHUP: u8 = 1;

pub struct Look {
    pub theme: Theme,
    pub glyphs: &'static Glyphs,
    pub mouse: bool,
}

enum Message {
    /// `more` says that further input is waiting, so that drawing now would be wasted.
    Terminal {
        event: TerminalEvent,
        more: bool,
    },
    Stop,
    App(Event),
}

pub fn require_terminal() -> Result<()> {
    let advice = "`cmtui list`, `check` and `configure` work without one";
    ensure!(
        std::io::stdin().is_terminal() && std::io::stdout().is_terminal(),
        "the interface needs a terminal, and standard input or output is not one; {advice}"
    );
    ensure!(
        std::env::var_os("TERM").is_none_or(|name| name != "dumb"),
        "the interface needs a terminal that can move its cursor, and TERM is dumb; {advice}"
    );
    Ok(())
}

pub fn run(app: App, effects: Vec<Effect>, look: Look) -> Result<Ending> {
    let (sender, receiver) = channel();
    let _watches = watch_signals(&sender)?;
    let screen = Screen::enter(look.mouse).context("cannot set up the terminal")?;
    let reader = input::Reader::spawn(sender.clone())?;
    let stamp = stamp_of(&app.project.cache_file());
    let (looked_at, drawn, awaits_pause, ending) = (Instant::now(), Drawn::default(), false, None);
    let mut session = Session {
        app,
        look,
        screen,
        reader,
        sender,
        stamp,
        looked_at,
        changed: Vec::new(),
        drawn,
        awaits_pause,
        ending,
    };
    let ending = session.run(effects, &receiver);
    // Freeing a large model piece by piece would only delay the exit.
    std::mem::forget(session.app);
    Ok(ending)
}

fn watch_signals(sender: &Sender<Message>) -> std::io::Result<[signals::Watch; 2]> {
    let (ends, stops) = (sender.clone(), sender.clone());
    let terminate = move |signal| {
        if !(screen::is_lent() && signal == SIGINT) {
            _ = ends.send(Message::App(Event::Terminate(signal)));
        }
    };
    // While an editor runs, the loop is waiting for it and could not act on a message.
    let stop =
        move || if screen::is_lent() { _ = signals::stop() } else { _ = stops.send(Message::Stop) };
    Ok([signals::on_termination(terminate)?, signals::on_stop(stop)?])
}

struct Session {
    app: App,
    look: Look,
    screen: Screen,
    reader: input::Reader,
    sender: Sender<Message>,
    /// The cache file's time and size when it was last looked at.
    stamp: Option<(SystemTime, u64)>,
    /// When the listfiles were.
    looked_at: Instant,
    /// Those that were then newer than the rules.
    changed: Vec<(PathBuf, Option<SystemTime>)>,
    drawn: Drawn,
    /// The last frame was drawn without starting the work that follows from it.
    awaits_pause: bool,
    ending: Option<Ending>,
}

fn stamp_of(file: &Path) -> Option<(SystemTime, u64)> {
    let metadata = file.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Session {
    fn run(&mut self, effects: Vec<Effect>, receiver: &Receiver<Message>) -> Ending {
        // The first screen goes out before any worker competes for the processor.
        let (slow, quick): (Vec<_>, Vec<_>) =
            effects.into_iter().partition(|e| matches!(e, Effect::Job(job) if job.is_slow()));
        self.perform(quick);
        self.draw(false);
        self.perform(slow);
        let mut drawn_at = Instant::now();
        loop {
            if let Some(ending) = self.ending.take() {
                return ending;
            }
            let tick = self.app.log.is_running().then(|| TICK.saturating_sub(drawn_at.elapsed()));
            let message = match tick.or(self.awaits_pause.then(pause::time_until)) {
                Some(patience) => receiver.recv_timeout(patience),
                None => receiver.recv().map_err(RecvTimeoutError::from),
            };
            let urgent = message.map_or(true, |message| self.receive(message));
            if self.ending.is_none() && (urgent || drawn_at.elapsed() >= TICK) {
                self.draw(pause::time_until().is_zero());
                drawn_at = Instant::now();
            }
        }
    }

    /// True if the screen should be drawn without delay.
    fn receive(&mut self, message: Message) -> bool {
        if self.app.log.is_running() {
            self.handle(Event::Tick(Instant::now()));
        }
        match message {
            Message::Terminal { event, more } => {
                pause::note_input();
                self.notice_changes(event == TerminalEvent::FocusGained);
                input::translate(event, &self.drawn)
                    .into_iter()
                    .for_each(|input| self.handle(Event::Input(input)));
                if self.app.log.is_running() {
                    self.handle(Event::Tick(Instant::now()));
                }
                // What is typed after the last key belongs to the shell.
                if self.ending.is_none() {
                    self.reader.resume();
                }
                return !more;
            }
            Message::Stop => self.perform(vec![Effect::Suspend]),
            Message::App(event) => {
                let is_output = matches!(event, Event::Output(_));
                self.handle(event);
                return !is_output;
            }
        }
        true
    }

    /// Looks on input and on regaining the focus, since polling would cost wake-ups. Listfiles are
    /// many, so they are not looked at for each key of a quick run.
    fn notice_changes(&mut self, has_returned: bool) {
        let stamp = stamp_of(&self.app.project.cache_file());
        if std::mem::replace(&mut self.stamp, stamp) != stamp {
            self.handle(Event::CacheTouched);
        }
        if has_returned || self.looked_at.elapsed() > BETWEEN_LOOKS {
            self.looked_at = Instant::now();
            let discovery = self.app.loaded().discovery.as_ref();
            let changed = discovery.map(|one| one.changed_files()).unwrap_or_default();
            if std::mem::replace(&mut self.changed, changed) != self.changed
                && !self.changed.is_empty()
            {
                self.handle(Event::SourcesTouched);
            }
        }
    }

    fn handle(&mut self, event: Event) {
        let effects = self.app.update(event);
        self.perform(effects);
    }

    fn perform(&mut self, effects: Vec<Effect>) {
        let mut queue = VecDeque::from(effects);
        while let Some(effect) = queue.pop_front() {
            let failure =
                |title, result: Result<()>| result.err().map(|error| Answer::Failed(title, error));
            let lane = if let Effect::Job(job) = &effect { job.lane() } else { None };
            let answer = match effect {
                Effect::Job(job) => worker::start(*job, &self.sender),
                Effect::ListThemes => Some(Answer::Themes(Theme::names())),
                Effect::UseTheme(name) => {
                    let theme =
                        Theme::load(&name).map(|theme| self.look.theme = theme.suit_environment());
                    failure("Cannot use the theme", theme)
                }
                Effect::OpenInEditor(file, line) => {
                    let opened = self.screen.lend(|| editor::open(&file, line));
                    Some(failure("Cannot open the editor", opened).unwrap_or(Answer::Edited))
                }
                Effect::Suspend => {
                    failure("Cannot suspend", self.screen.lend(|| Ok(signals::stop()?)))
                }
                Effect::End(ending) => {
                    self.ending.get_or_insert(ending);
                    None
                }
            };
            queue.extend(
                answer
                    .into_iter()
                    .flat_map(|answer| self.app.update(Event::Answer(lane, Box::new(answer)))),
            );
        }
    }

    fn draw(&mut self, is_pause: bool) {
        self.awaits_pause = !is_pause;
        if is_pause {
            self.handle(Event::Pause);
        }
        self.handle(Event::Settle);
        let Self { app, look, drawn, .. } = self;
        let shown =
            self.screen.draw(|frame| *drawn = ui::draw(frame, app, &look.theme, look.glyphs));
        // A terminal that takes no output is gone, and a running CMake must go too.
        self.handle(if shown.is_ok() {
            Event::Drawn(self.drawn.viewport)
        } else {
            Event::Terminate(SIGHUP)
        });
    }
}
