//! `update` by itself: events go in, and the test decides when each job is run.

use std::ffi::OsString;
use std::fs;

use crossterm::event::KeyCode;
use tempfile::TempDir;

use super::*;
use crate::cmake::Arguments;
use crate::project::invocation::{Invocation, Scripts};
use crate::project::{Depth, load};

const PROJECT: &str = r#"
    cmake_minimum_required(VERSION 3.20)
    project(example NONE)
    option(WITH_GUI "The window" OFF)
    option(WITH_X11 "X11" OFF)
    if(WITH_GUI AND NOT WITH_X11)
      message(FATAL_ERROR "the window needs X11")
    endif()"#;

struct Harness {
    app: App,
    /// Asked for, and not run yet.
    jobs: VecDeque<Job>,
    ending: Option<Ending>,
    source: TempDir,
}

impl Harness {
    /// With the rules read, and the cursor on WITH_GUI.
    fn new() -> Self {
        let source = TempDir::new().unwrap();
        fs::write(source.path().join("CMakeLists.txt"), PROJECT).unwrap();
        let build = source.path().join("build");
        let words: [OsString; 5] =
            ["-S".into(), source.path().into(), "-B".into(), build.into(), "-GNinja".into()];
        let invocation = Invocation::new(&Arguments::parse(&words).unwrap(), Scripts::Read);
        let (project, requests) = Project::open(invocation.unwrap(), None, None).unwrap();
        let loaded = load(&project, &requests, Depth::Full).unwrap();
        let values = Values::read(&project, loaded, requests);
        let (app, _) = App::new(project, values, Preferences::default());
        let mut harness = Self { app, jobs: VecDeque::new(), ending: None, source };
        harness.pause();
        harness.press("/WITH_GUI\n");
        harness
    }

    fn send(&mut self, event: Event) {
        for effect in self.app.update(event) {
            match effect {
                Effect::Job(job) => self.jobs.push_back(*job),
                Effect::End(ending) => self.ending = Some(ending),
                _ => panic!("an effect that no test expects"),
            }
        }
    }

    fn press(&mut self, keys: &str) {
        for key in keys.chars() {
            let code = if key == '\n' { KeyCode::Enter } else { KeyCode::Char(key) };
            self.send(Event::Input(Input::Key(code.into())));
        }
    }

    /// Runs the jobs, and those that follow from them, but leaves a configure waiting.
    fn answer(&mut self) {
        while let Some(at) = self.jobs.iter().position(|job| !matches!(job, Job::Configure(..))) {
            let job = self.jobs.remove(at).unwrap();
            self.send(Event::Answer(job.lane(), job.run(&|_| {}).into()));
        }
    }

    fn pause(&mut self) {
        self.send(Event::Pause);
        self.answer();
    }

    fn edits(&self) -> Vec<&str> {
        self.app.requests().iter().map(|(name, _)| name).collect()
    }
}

#[test]
fn an_edit_and_its_undo_need_no_job_and_no_file() {
    let mut harness = Harness::new();
    fs::remove_dir_all(harness.source.path()).unwrap();
    harness.press(" ");
    assert_eq!(harness.app.resolution().conflicts()[0].message, "the window needs X11");
    harness.press("u");
    assert!(harness.app.resolution().conflicts().is_empty());
    assert!(harness.edits().is_empty() && harness.jobs.is_empty());
}

#[test]
fn a_configure_leaves_it_to_jobs_to_look_at_the_tree() {
    let mut harness = Harness::new();
    harness.press("j c");
    assert!(matches!(harness.jobs.make_contiguous(), [Job::CatchUp { .. }]));
    assert!(!harness.app.log.is_running());
    harness.answer();
    assert!(matches!(harness.jobs.make_contiguous(), [Job::Configure(..)]));
    assert!(harness.app.log.is_running());
}

#[test]
fn keys_typed_ahead_wait_for_each_answer_that_they_depend_on() {
    let mut harness = Harness::new();
    // `c` finds the conflict, and only then is there a question for `y` to answer.
    harness.press(" fqcy");
    assert!(matches!(harness.jobs.make_contiguous(), [Job::Fix(..)]));
    harness.answer();
    assert!(matches!(harness.jobs.make_contiguous(), [Job::Configure(..)]));
    assert_eq!(harness.edits(), ["WITH_GUI"]);
}

#[test]
fn new_rules_keep_the_edits_and_the_cursor_on_its_line() {
    let mut harness = Harness::new();
    harness.press(" ");
    let line = |app: &App| app.view.cursor - app.view.viewport.top;
    let (cursor, before) = (harness.app.view.cursor, line(&harness.app));
    let more = PROJECT.replace("option(WITH_GUI", "option(WITH_ALSA \"\" ON)\noption(WITH_GUI");
    fs::write(harness.source.path().join("CMakeLists.txt"), more).unwrap();
    harness.send(Event::SourcesTouched);
    harness.pause();
    assert_eq!(harness.app.selected_name().as_deref(), Some("WITH_GUI"));
    assert_eq!((harness.app.view.cursor, line(&harness.app)), (cursor + 1, before));
    assert_eq!(harness.edits(), ["WITH_GUI"]);
}

#[test]
fn quitting_asks_only_if_there_are_edits() {
    let mut harness = Harness::new();
    harness.press(" q");
    assert!(matches!(harness.app.dialogs[..], [Dialog::Confirm(_)]) && harness.ending.is_none());
    harness.press("nuq");
    assert_eq!(harness.ending, Some(Ending::Done(None)));
}
