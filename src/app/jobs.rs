//! The interface's I/O, as values that can be handed to a worker.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::config::Config;
use super::effects::EffectsByOption;
use super::keys::Action;
use super::values::Values;
use super::{Event, pins};
use crate::cmake::compilers::{self, Compiler};
use crate::cmake::{Cancel, Exit};
use crate::files::completion::PathHint;
use crate::model::probe::Question;
use crate::model::{OptionId, Requests, ValueType};
use crate::project::diff::{self, Compared, Side};
use crate::project::export::{Export, Placement};
use crate::project::failure::{self, Finding};
use crate::project::fixes::Offer;
use crate::project::invocation::{self, Preset};
use crate::project::stale::{Baseline, Stale};
use crate::project::{
    Depth, Loaded, Machine, Project, Renewal, Trial, configure, load, probing, resolve_fully,
};
use crate::resolver::{Goal, Resolution};

pub enum Job {
    /// What is stale or, given a partial answer, the further walk for it.
    Stale {
        project: Project,
        baseline: Arc<Baseline>,
        resolution: Resolution,
        partial: Option<Stale>,
    },
    /// What is stale, for a command that cannot wait for a worker.
    CatchUp {
        project: Project,
        baseline: Arc<Baseline>,
        resolution: Resolution,
        then: Option<Action>,
    },
    /// Whether this command would reset the build tree, and why.
    ResetReason(Project, Requests, Action),
    Load(Project, Requests, Load),
    Configure(Work, Cancel),
    Write(Work),
    Restore(Project, Requests),
    ListPresets(Project),
    ListGenerators(Project, Asker),
    ListCompilers,
    ListOthers(Project),
    Compare(Work, PathBuf),
    InspectPath {
        text: String,
        base: PathBuf,
        kind: ValueType,
    },
    PreviewExport {
        work: Work,
        placement: Placement,
        all: bool,
    },
    MoveExport(Box<Export>, Placement),
    Export {
        work: Work,
        placement: Placement,
        all: bool,
        replace: bool,
    },
    SavePin {
        source: PathBuf,
        name: Arc<str>,
        pinned: bool,
    },
    SaveTheme(String),
    Fix(Project, Resolution, Goal),
    /// What would give the option an effect.
    Effect(Project, Resolution, OptionId),
    OptionEffects {
        resolution: Resolution,
        earlier: Arc<EffectsByOption>,
    },
    Plan(Resolution),
    Trial(Work, Cancel),
    Probe(Project, Requests, Vec<Arc<Question>>, Cancel),
    /// Repeats the searches whose results the tree keeps.
    Renew(Project, Requests, Vec<Renewal>, Cancel),
    Diagnose(Project, Loaded, Resolution),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Load {
    Always,
    IfCacheChanged,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Asker {
    User,
    /// The dialog for a new build tree, which may be closed by the time of the answer.
    Start,
}

/// The project and its edits, for a job that acts on them.
pub struct Work {
    pub project: Project,
    pub requests: Requests,
    /// `None` if discovery had not finished, in which case the job does it first.
    pub resolution: Option<Resolution>,
}

pub struct Reloaded {
    pub project: Project,
    pub values: Values,
    /// Whether the cache had changed on disk.
    pub changed: bool,
    pub log: Option<String>,
}

pub enum Answer {
    Stale(Resolution, Stale),
    CaughtUp(Stale, Option<Action>),
    ResetReason(Option<String>, Action),
    /// `None` if there was nothing new to load.
    Loaded(Result<Option<Reloaded>>),
    Configured(Project, Result<Exit>, Result<Values>),
    Written(PathBuf),
    Restored(Project, Values),
    Presets(Vec<Preset>),
    Generators(Vec<String>, Asker),
    Compilers(Vec<Compiler>),
    Others(Vec<PathBuf>),
    Compared(Compared),
    Themes(Vec<String>),
    PathHint(PathHint),
    ExportPreview(Result<ExportPreview>),
    Exported(String),
    Fixes(Box<Offer>),
    EffectsByOption(Arc<EffectsByOption>),
    Findings(Vec<Finding>),
    Probed(Result<Arc<Machine>>),
    Tried(Arc<Trial>),
    /// The user's editor has ended, and may have changed the project.
    Edited,
    Done,
    Failed(&'static str, anyhow::Error),
}

impl Work {
    pub(super) fn resolved(&self) -> Result<Resolution> {
        match &self.resolution {
            Some(resolution) => Ok(resolution.clone()),
            None => resolve_fully(&self.project, &self.requests),
        }
    }
}

impl Job {
    /// The others are answered before the next key is read, so that typing ahead is safe.
    pub fn is_slow(&self) -> bool {
        self.lane().is_some()
            || matches!(
                self,
                Self::Configure(..) | Self::Compare(..) | Self::ListGenerators(_, Asker::Start)
            )
    }

    /// What to answer if the job cannot run or panics, so that nothing waits for it for ever.
    pub fn fallback(&self) -> Box<dyn FnOnce(anyhow::Error) -> Answer + Send> {
        match self {
            Self::Configure(Work { project, .. }, _) => {
                let project = project.clone();
                Box::new(|error| {
                    Answer::Configured(project, Err(error), Err(anyhow::anyhow!("not read")))
                })
            }
            Self::Probe(..) | Self::Renew(..) => Box::new(|error| Answer::Probed(Err(error))),
            _ => Box::new(|error| Answer::Failed("A background job failed", error)),
        }
    }

    /// `post` is told of its progress.
    pub fn run(self, post: &(dyn Fn(Event) + Sync)) -> Answer {
        let (title, result) = match self {
            Self::Load(project, requests, load) => {
                return Answer::Loaded(reload(project, requests, load == Load::IfCacheChanged));
            }
            Self::Configure(work, cancel) => {
                return configure(work, &cancel, &mut |line| post(Event::Output(line)));
            }
            Self::Probe(project, requests, questions, cancel) => {
                let progress = |done| post(Event::Probed(done));
                return Answer::Probed(Ok(probing::ask(
                    &project, &requests, &questions, &cancel, &progress,
                )));
            }
            Self::Renew(project, requests, results, cancel) => {
                return Answer::Probed(probing::renew(&project, &requests, results, &cancel));
            }
            Self::Trial(work, cancel) => {
                let progress = |progress| post(Event::Tried(progress));
                let trial = (work.resolved()).and_then(|resolution| {
                    configure::trial(&work.project, &resolution, &cancel, &progress)
                });
                (
                    "Cannot make a trial",
                    trial.map(|trial| trial.map_or(Answer::Done, Answer::Tried)),
                )
            }
            Self::OptionEffects { resolution, earlier } => {
                return Answer::EffectsByOption(EffectsByOption::of(resolution, &earlier).into());
            }
            Self::Effect(project, resolution, option) => {
                return Answer::Fixes(Offer::effect(&project, &resolution, option).into());
            }
            Self::Stale { project, baseline, resolution, partial: None } => {
                let stale = Stale::of(&project, &baseline, &resolution);
                return Answer::Stale(resolution, stale);
            }
            Self::Stale { project, baseline, resolution, partial: Some(mut stale) } => {
                let deepened = stale.deepen(&project, &baseline, &resolution, resolve_fully);
                ("Cannot read the project", deepened.map(|()| Answer::Stale(resolution, stale)))
            }
            Self::CatchUp { project, baseline, resolution, then } => {
                return Answer::CaughtUp(Stale::of(&project, &baseline, &resolution), then);
            }
            Self::ResetReason(project, requests, action) => {
                return Answer::ResetReason(project.reset_reason(&requests), action);
            }
            Self::Plan(resolution) => {
                return Answer::Fixes(Offer::plan(&resolution).into());
            }
            Self::Fix(project, resolution, goal) => {
                return Answer::Fixes(Offer::of(&project, &resolution, goal).into());
            }
            Self::Diagnose(project, loaded, resolution) => {
                return Answer::Findings(failure::findings(&project, &loaded, &resolution));
            }
            Self::InspectPath { text, base, kind } => {
                return Answer::PathHint(PathHint::of(&base, &text, kind == ValueType::FilePath));
            }
            Self::PreviewExport { work, placement, all } => {
                let export = work
                    .resolved()
                    .and_then(|one| Export::new(&work.project, &one, &placement, all));
                return Answer::ExportPreview(export.and_then(ExportPreview::of));
            }
            Self::MoveExport(export, placement) => {
                return Answer::ExportPreview(ExportPreview::of(export.moved(&placement)));
            }
            Self::ListCompilers => return Answer::Compilers(compilers::on_path()),
            Self::ListOthers(project) => return Answer::Others(diff::others(&project)),
            Self::Compare(work, other) => {
                let ours =
                    work.resolved().map(|resolution| Side { project: work.project, resolution });
                let compared = ours.and_then(|ours| Compared::of(ours, other));
                ("Cannot compare", compared.map(Answer::Compared))
            }
            Self::Write(mut work) => {
                let written = work
                    .resolved()
                    .and_then(|resolution| configure::write(&mut work.project, &resolution));
                (
                    "Cannot write the cache",
                    written.map(|()| Answer::Written(work.project.cache_file())),
                )
            }
            Self::Restore(mut project, requests) => {
                let values =
                    configure::restore(&mut project).and_then(|()| read(&project, requests));
                ("Cannot restore", values.map(|values| Answer::Restored(project, values)))
            }
            Self::ListPresets(project) => (
                "Cannot read the presets",
                invocation::presets(&project.source).map(Answer::Presets),
            ),
            Self::ListGenerators(project, asker) => (
                "Cannot run CMake",
                project
                    .program()
                    .and_then(|cmake| cmake.generators())
                    .map(|names| Answer::Generators(names, asker)),
            ),
            Self::Export { work, placement, all, replace } => {
                ("Cannot export", export(&work, &placement, all, replace).map(Answer::Exported))
            }
            Self::SavePin { source, name, pinned } => {
                ("Cannot save the pin", pins::save(&source, &name, pinned).map(|()| Answer::Done))
            }
            Self::SaveTheme(name) => {
                ("Cannot save the theme", Config::save_theme(&name).map(|()| Answer::Done))
            }
        };
        result.unwrap_or_else(|error| Answer::Failed(title, error))
    }
}

fn read(project: &Project, requests: Requests) -> Result<Values> {
    Ok(Values::read(project, load(project, &requests, Depth::Full)?, requests))
}

fn reload(mut project: Project, requests: Requests, if_changed: bool) -> Result<Option<Reloaded>> {
    let changed = project.refresh()? && project.cache().is_some();
    if if_changed && !changed && project.cache().is_some() {
        return Ok(None);
    }
    let values = read(&project, requests)?;
    Ok(Some(Reloaded { log: project.last_log(), project, values, changed }))
}

fn configure(mut work: Work, cancel: &Cancel, on_line: &mut dyn FnMut(String)) -> Answer {
    let exit = work.resolved().and_then(|resolution| {
        configure::configure(&mut work.project, &resolution, cancel, on_line)
    });
    let requests =
        if matches!(exit, Ok(Exit::Success)) { Requests::default() } else { work.requests };
    let values = read(&work.project, requests);
    Answer::Configured(work.project, exit, values)
}

/// What the export dialog shows.
pub struct ExportPreview {
    pub json: String,
    pub notes: Vec<String>,
    pub target: PathBuf,
    pub replaces: bool,
    pub export: Box<Export>,
}

impl ExportPreview {
    fn of(export: Export) -> Result<Self> {
        Ok(Self {
            json: export.json()?,
            notes: export.notes().to_vec(),
            target: export.target().to_owned(),
            replaces: export.replaces(),
            export: export.into(),
        })
    }
}

/// Reads the presets file afresh, since it may have changed while the preview was open.
fn export(work: &Work, placement: &Placement, all: bool, replace: bool) -> Result<String> {
    let export = Export::new(&work.project, &work.resolved()?, placement, all)?;
    export.write(replace)?;
    let file = export.target().file_name().unwrap_or_default().to_string_lossy();
    Ok(format!("Wrote preset {} to {file}", placement.name))
}
