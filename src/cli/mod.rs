//! The command line: arguments, the scriptable commands and their exit status.

mod args;
mod configure;
mod diff;
mod export;
mod fixes;
mod inspect;
mod interrupt;
mod json;
mod manual;
mod needs;
mod output;
mod start;
mod target;
mod trial;

use std::cell::OnceCell;
use std::ffi::OsString;
use std::io::ErrorKind;
use std::mem::ManuallyDrop;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Result;
use clap::Parser;

use crate::cmake::{Arguments, Program};
use crate::model::Requests;
use crate::pace::walk_thread;
use crate::project::configure::outcome;
use crate::project::invocation::{Invocation, Scripts, list_presets};
use crate::project::stale::Stale;
use crate::project::{
    Depth, Loaded, Project, load, resolve_fully, translate_legacy_switches, unmet,
};
use crate::resolver::{Resolution, resolve};
use args::{Cli, Command, Tree, Trying};

/// How a command ended, short of an error. An error exits with 2.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Status {
    Fine,
    /// A certain conflict, an invalid value or a failed configure.
    Refused,
    /// Bad usage, which has been reported.
    Misused,
    /// Ended by this signal, or by Ctrl-C.
    Interrupted(u8),
}

impl Status {
    fn unmet() -> Self {
        output::warn("a request is not met, which --strict makes an error");
        Self::Refused
    }

    fn of(resolution: &Resolution) -> Self {
        if resolution.has_certain_conflict() { Self::Refused } else { Self::Fine }
    }
}

pub fn main() -> ExitCode {
    match run(std::env::args_os().collect()) {
        Ok(Status::Fine) => ExitCode::SUCCESS,
        Ok(Status::Refused) => ExitCode::from(1),
        Ok(Status::Misused) => ExitCode::from(2),
        Ok(Status::Interrupted(signal)) => ExitCode::from(128 + signal),
        // The reader of a pipe has all that it wants.
        Err(error) if is_broken_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            if let Some(interrupt::Interrupted(signal)) = error.downcast_ref() {
                return ExitCode::from(128 + signal);
            }
            output::warn(&format!("{error:#}"));
            ExitCode::from(2)
        }
    }
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<std::io::Error>().is_some_and(|io| io.kind() == ErrorKind::BrokenPipe)
}

fn run(mut words: Vec<OsString>) -> Result<Status> {
    let rest = words.split_off(words.len().min(1));
    let (for_cmake, own) = Arguments::split(rest);
    let cli = match Cli::try_parse_from(words.into_iter().chain(own)) {
        Ok(cli) => cli,
        // The message quotes what the user typed.
        Err(error) if error.use_stderr() => {
            output::error_lines([error.render().to_string().trim_end()]);
            return Ok(Status::Misused);
        }
        Err(help) => help.exit(),
    };
    let arguments = Arguments::parse(&for_cmake)?;
    if !arguments.manual.is_empty() {
        let cmake = Program::locate(cli.tree.cmake.as_deref(), None)?;
        let answered = cmake.command().args(&arguments.manual).status()?.success();
        return Ok(if answered { Status::Fine } else { Status::Refused });
    }
    if arguments.list_presets {
        let arguments = Arguments { path: cli.tree.path, ..arguments };
        output::lines(list_presets(&arguments, cli.tree.cmake.as_deref())?.lines())?;
        return Ok(Status::Fine);
    }
    let run =
        |tree: &Tree, arguments| Opened::new(tree, arguments, Scripts::Run(tree.cmake.clone()));
    match cli.command {
        None => start::interface(&cli.tree, arguments, &cli.look),
        Some(Command::Demo { dir, cmake, look }) => start::demo(&dir, cmake, arguments, &look),
        Some(Command::Init { dir, force }) => start::init(&dir, force),
        Some(Command::List { tree, trying, changed, json }) => {
            read(&tree, arguments, trying, json, |opened| inspect::list(opened, changed, json))
        }
        Some(Command::Check { tree, trying, strict, json }) => {
            read(&tree, arguments, trying, json, |opened| {
                let thorough = opened.thorough(opened.resolution.has_conflict_of_edits())?;
                inspect::check(thorough.as_ref().unwrap_or(opened), strict, json)
            })
        }
        Some(Command::Explain { name, tree, trying, json }) => {
            read(&tree, arguments, trying, true, |opened| {
                let is_option = opened.loaded.model.find(&name).is_some();
                let thorough = opened.thorough(!is_option)?;
                inspect::explain(thorough.as_ref().unwrap_or(opened), &name, json)
            })
        }
        Some(Command::Configure { tree, asking, force, refresh, compare, strict }) => {
            let flags = configure::Flags { force, refresh, compare, strict };
            configure::run(&tree, arguments, flags, asking)
        }
        Some(Command::Diff { a, b, cmake, json }) => {
            diff::run([&a, &b], arguments.source.as_deref(), cmake, json)
        }
        Some(Command::Export { tree, options }) => export::run(run(&tree, arguments)?, &options),
        Some(Command::Completions { shell }) => {
            manual::completions(shell)?;
            Ok(Status::Fine)
        }
        Some(Command::Man) => {
            manual::man_page()?;
            Ok(Status::Fine)
        }
    }
}

/// Runs a command that only reads the project.
fn read(
    tree: &Tree,
    arguments: Arguments,
    trying: Trying,
    is_full: bool,
    report: impl FnOnce(&Opened) -> Result<Status> + Send,
) -> Result<Status> {
    walk_thread::enter(|| {
        let (project, requests) = open(tree, invoke(tree, arguments, Scripts::Read)?)?;
        let depth = if is_full { Depth::Full } else { Depth::Rules };
        let opened = match (trying.trial, trying.asking.probe) {
            (true, _) => Opened::probe(project, &requests).and_then(trial::run),
            (_, true) => Opened::probe(project, &requests),
            _ => Opened::load(project, &requests, depth),
        };
        // Freeing a large model piece by piece would only delay the exit.
        report(&ManuallyDrop::new(opened?))
    })
}

fn invoke(tree: &Tree, mut arguments: Arguments, scripts: Scripts) -> Result<Invocation> {
    arguments.path = tree.path.clone().or(arguments.path);
    let invocation = Invocation::new(&arguments, scripts)?;
    invocation.warnings.iter().for_each(|warning| output::warn(warning));
    Ok(invocation)
}

fn open(tree: &Tree, invocation: Invocation) -> Result<(Project, Requests)> {
    let (mut project, mut requests) =
        Project::open(invocation, tree.cmake.clone(), tree.rules.clone())?;
    let warnings = translate_legacy_switches(&project, &mut requests)?;
    output::error_lines(warnings.iter().map(|warning| format!("warning: {warning}")));
    // The module translates the switches in the same way.
    Arc::make_mut(&mut project.setup.given).requests = requests.clone();
    outcome::lost_edits(&project).iter().for_each(|line| output::warn(line));
    Ok((project, requests))
}

/// A project with all its rules loaded and the command line's requests resolved.
struct Opened {
    project: Project,
    loaded: Loaded,
    resolution: Resolution,
    stale: OnceCell<Stale>,
}

impl Opened {
    fn new(tree: &Tree, arguments: Arguments, scripts: Scripts) -> Result<Self> {
        let (project, requests) = open(tree, invoke(tree, arguments, scripts)?)?;
        Self::load(project, &requests, Depth::Rules)
    }

    fn load(project: Project, requests: &Requests, depth: Depth) -> Result<Self> {
        let loaded = load(&project, requests, depth)?;
        let resolution = resolve(&loaded.model, requests);
        Ok(Self { project, loaded, resolution, stale: OnceCell::new() })
    }

    fn probe(mut project: Project, requests: &Requests) -> Result<Self> {
        let loaded = needs::probe(&mut project, requests)?;
        let resolution = resolve(&loaded.model, requests);
        Ok(Self { project, loaded, resolution, stale: OnceCell::new() })
    }

    fn stale(&self) -> &Stale {
        self.stale.get_or_init(|| {
            let mut stale = Stale::of(&self.project, &self.loaded.baseline, &self.resolution);
            // The same files have just been read well, and what is known so far stands.
            _ = stale.deepen(&self.project, &self.loaded.baseline, &self.resolution, resolve_fully);
            stale
        })
    }

    /// The same by a thorough load, if that is wanted and could say more.
    fn thorough(&self, is_wanted: bool) -> Result<Option<Self>> {
        let load = || {
            let mut project = self.project.clone();
            project.is_thorough = true;
            Self::load(project, self.resolution.requests(), Depth::Full)
        };
        (is_wanted && self.loaded.could_say_more(&self.project)).then(load).transpose()
    }

    /// A line for each request that comes to nothing.
    fn unmet(&self) -> Vec<String> {
        unmet::lines(&self.project, &self.loaded, &self.resolution)
    }

    /// What `--strict` asks.
    fn meets_requests(&self) -> bool {
        !unmet::is_denied(&self.resolution) && self.unmet().is_empty()
    }

    /// The places where discovery gave up.
    fn skipped(&self) -> &[String] {
        self.loaded.discovery.as_ref().map_or(&[], |discovery| &discovery.skipped)
    }
}
