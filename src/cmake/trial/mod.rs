//! A trial: real CMake on the project itself, in a temporary build tree.
//!
//! The first run is a plain configure, so its outcome is the truth. If that fails inside the fence,
//! a second run in the same tree goes on past errors, to meet the others. Without the fence there
//! is no second run: code behind a `FATAL_ERROR` was never meant to run.

mod output;

use std::cell::Cell;
use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::diagnostics::{self, Diagnostic, Kind, Severity};
use super::run::run_in;
use super::script::command;
use super::{Cache, Cancel, Exit, Fence, fence, path_text};
use crate::model::{Location, Stopped};
use output::Output;

const GO_ON: &str = include_str!("go_on.cmake");
const HOOK: &str = "CMAKE_PROJECT_INCLUDE_BEFORE";
/// Past its errors, a project may well loop for ever.
const PATIENCE: Duration = Duration::from_secs(120);
const NO_PROXY: &str = "http://[fenced";
const MOST_ERRORS: usize = 2000;

pub struct Trial<'a> {
    pub source: &'a Path,
    /// All that the trial may write to.
    pub directory: &'a Path,
    /// The build tree in it.
    pub build: &'a Path,
    /// Makes CMake's command line.
    pub command: &'a dyn Fn() -> Command,
    pub cancel: &'a Cancel,
    /// Is told which line of the top listfile is running, and whether that is past an error.
    pub progress: &'a dyn Fn(u32, bool),
}

pub struct Outcome {
    /// Those of the plain configure. None if it succeeded.
    pub errors: Vec<Diagnostic>,
    /// Those of the run that went on. They may only follow from an earlier one.
    pub later_errors: Vec<Diagnostic>,
    /// What the fence stopped before the first error.
    pub stopped: Vec<Stopped>,
}

impl Trial<'_> {
    /// `None` if it was cancelled.
    pub fn run(&self) -> Result<Option<Outcome>> {
        let (exit, first) = self.configure((self.command)(), false)?;
        let mut outcome =
            Outcome { errors: Vec::new(), later_errors: Vec::new(), stopped: Vec::new() };
        if exit == Exit::Failure {
            outcome.errors = self.errors_in(&first.log);
            if outcome.errors.is_empty() {
                outcome.errors.push(unexplained(&first.log));
            }
        }
        if Fence::here().is_whole() {
            outcome.stopped = first.stopped;
            if exit == Exit::Failure {
                let (_, second) = self.configure(self.going_on()?, true)?;
                // Past what the fence has stopped, the project's complaints are mostly of that.
                let (before, after) =
                    second.log.split_at(second.first_stop.unwrap_or(second.log.len()));
                let missed =
                    self.errors_in(after).into_iter().filter(|error| error.kind != Kind::Other);
                outcome.later_errors = self.errors_in(before).into_iter().chain(missed).collect();
                if outcome.stopped.is_empty() {
                    outcome.stopped = second.stopped;
                }
            }
        }
        Ok((!self.cancel.is_cancelled()).then_some(outcome))
    }

    fn going_on(&self) -> Result<Command> {
        let file = self.directory.join("go_on.cmake");
        let own = Cache::read(self.build).ok().flatten();
        let own = own.as_ref().and_then(|cache| cache.value(HOOK)).unwrap_or_default();
        let includes = own.split(';').filter(|file| !file.is_empty());
        let mut code: String = includes.map(|file| command("include", &[file])).collect();
        code += GO_ON;
        fs::write(&file, code).with_context(|| format!("cannot write {}", file.display()))?;
        let mut command = (self.command)();
        command.arg(OsString::from_iter([format!("-D{HOOK}=").into(), file.into_os_string()]));
        fence::limit_memory(&mut command);
        Ok(command)
    }

    fn configure(&self, mut command: Command, goes_on: bool) -> Result<(Exit, Output<'_>)> {
        command.args(["--trace", "--no-warn-unused-cli"]);
        command
            .args(["-DCMAKE_EXPORT_NO_PACKAGE_REGISTRY=ON", "-DCMAKE_EXPORT_PACKAGE_REGISTRY=OFF"]);
        // The fence shows in the words with which programs complain.
        command.env("LANGUAGE", "en").env("LC_MESSAGES", "C");
        if Fence::here().is_whole() {
            // A connection that is denied is tried again for minutes, and a malformed proxy is not.
            command.envs(["http_proxy", "https_proxy", "ftp_proxy"].map(|name| (name, NO_PROXY)));
            command.env_remove("no_proxy").env_remove("NO_PROXY");
        }
        Fence::here().confine(&mut command, self.directory)?;
        let (start, errors, mut output) = (Instant::now(), Cell::new(0), Output::new(self.source));
        let is_endless = || goes_on && (start.elapsed() > PATIENCE || errors.get() > MOST_ERRORS);
        let is_cancelled = || self.cancel.is_cancelled() || is_endless();
        let exit = run_in(Some(self.directory), command, &is_cancelled, &mut |line| {
            let before = output.top_line;
            output.take(&line);
            errors.set(output.errors);
            if output.top_line > before {
                (self.progress)(output.top_line, goes_on);
            }
        })?;
        Ok((exit, output))
    }

    /// Without the places in the temporary directory, which will be gone.
    fn errors_in(&self, log: &str) -> Vec<Diagnostic> {
        let own = path_text(self.directory);
        let mut errors = diagnostics::parse(log, self.source);
        errors.retain(|one| one.severity == Severity::Error);
        for error in &mut errors {
            let is_own = |at: &Location| at.file.starts_with(&*own);
            error.call_stack.retain(|frame| !is_own(&frame.location));
            if error.location.take_if(|at| is_own(at)).is_some() && !error.call_stack.is_empty() {
                let caller = error.call_stack.remove(0);
                (error.location, error.command) = (Some(caller.location), caller.command);
            }
        }
        errors
    }
}

/// Stands for a failure in which CMake raised no error, as when it crashed.
fn unexplained(log: &str) -> Diagnostic {
    let last = log.lines().rfind(|line| !line.trim().is_empty());
    Diagnostic {
        severity: Severity::Error,
        location: None,
        command: None,
        message: last.unwrap_or("CMake failed, and did not say why").to_owned(),
        call_stack: Vec::new(),
        kind: Kind::Other,
    }
}
