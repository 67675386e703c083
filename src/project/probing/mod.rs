//! Asking the machine. Answers lead the walk to further questions, so the two take turns.

mod install;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use indexmap::IndexSet;

use crate::cmake::probe::{ProbeContext, Prober};
use crate::cmake::{Cancel, Fence, Program};
use crate::model::probe::{Answer, Kind, Question, Variables};
use crate::model::{Origin, Request, Requests, Search, Truth, Value};
use crate::project::fixes::BUDGET;
use crate::project::load::{Depth, Loaded, load};
use crate::project::stale::Stale;
use crate::project::tree::catalogue::MANAGERS;
use crate::project::tree::{Machine, Project, Renewal};
use crate::resolver::{Goal, Resolution, resolve};

/// Answers lead to further questions, which are asked for this many times the patience for one.
const PATIENCE_FOR_ALL: u32 = 6;
const PATIENCE: Duration = Duration::from_secs(20);
/// Sets that, in seconds.
const PATIENCE_VARIABLE: &str = "CMTUI_PROBE_TIMEOUT";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// What the present values lead to.
    Present,
    /// Also what other values would.
    All,
}

/// Searches go before checks, which are slow and seldom what stops a configure.
pub fn open_questions(
    project: &Project,
    resolution: &Resolution,
    scope: Scope,
) -> Vec<Arc<Question>> {
    let answers = project.machine.answers_for(project);
    let searches = resolution.model().needs().flat_map(|(_, need)| &need.searches);
    let searches = searches
        .filter(|search| scope == Scope::All || resolution.truth(search.when) != Truth::False);
    let open =
        searches.filter_map(|search| Some((search.question.as_ref()?, search.reply.is_some())));
    let open =
        open.filter(|(question, _)| answers.is_none_or(|answers| !answers.contains_key(*question)));
    // One that is on the screen already is asked again at once, or its row would flicker.
    let (first, later): (Vec<_>, Vec<_>) =
        open.partition(|&(question, is_shown)| is_shown || question.kind() != Some(Kind::Check));
    let next = if first.is_empty() { later } else { first };
    let next: IndexSet<&Arc<Question>> = next.into_iter().map(|(question, _)| question).collect();
    next.into_iter().cloned().collect()
}

/// The project's machine, with a reply to each question unless it is cancelled.
pub fn ask(
    project: &Project,
    requests: &Requests,
    questions: &[Arc<Question>],
    cancel: &Cancel,
    progress: &(dyn Fn(usize) + Sync),
) -> Arc<Machine> {
    let mut machine = project.machine.for_setting_of(project);
    let mut prober = match context(project, requests) {
        Ok(context) => Prober::new(context, std::mem::take(&mut machine.compilers), questions),
        Err(error) => {
            let why = Value::from(format!("{error:#}"));
            machine.answers.extend(questions.iter().map(|one| (one.clone(), Err(why.clone()))));
            return Arc::new(machine);
        }
    };
    machine.answers.extend(prober.ask(questions, cancel, progress));
    machine.manager = MANAGERS.iter().find(|one| prober.installed(one.program).is_some());
    let answers = machine.answers.values().flatten();
    let sought = answers.flat_map(|answer| answer.files.iter().cloned());
    let sought: Vec<Value> = sought.chain(project.sought_by_trials()).collect();
    let new: IndexSet<Value> =
        sought.into_iter().filter(|file| !machine.hints.contains_key(file)).collect();
    if let (false, Some(manager), Ok(scratch)) = (new.is_empty(), machine.manager, prober.scratch())
    {
        let (new, installed) = (Vec::from_iter(new), |name: &str| prober.installed(name));
        let hints = install::hints(&new, manager, installed, scratch.path(), cancel);
        machine.hints.extend(hints.into_iter().filter(|_| !cancel.is_cancelled()));
    }
    machine.compilers = prober.into_compilers();
    Arc::new(machine)
}

/// Asks all that affects the present values and on the fixes for them, as the user has asked.
pub fn settle(project: &mut Project, requests: &Requests, cancel: &Cancel) -> Result<Loaded> {
    project.machine = Machine::trusted();
    let loaded = follow(project, requests, cancel, questions_of_fixes)?;
    let unsettled =
        Stale::of(project, &loaded.baseline, &resolve(&loaded.model, requests)).unsettled;
    if !unsettled.is_empty() {
        project.machine = renew(project, requests, unsettled, cancel)?;
    }
    Ok(loaded)
}

/// Lets the walk and the probes take turns, until neither the values nor `further` has a question.
fn follow(
    project: &mut Project,
    requests: &Requests,
    cancel: &Cancel,
    further: fn(&Project, &Resolution) -> Vec<Arc<Question>>,
) -> Result<Loaded> {
    let deadline = Instant::now() + patience() * PATIENCE_FOR_ALL;
    loop {
        let loaded = load(project, requests, Depth::Full)?;
        let resolution = resolve(&loaded.model, requests);
        let mut questions = open_questions(project, &resolution, Scope::Present);
        let is_late = Instant::now() > deadline;
        if questions.is_empty() && !is_late {
            questions = further(project, &resolution);
        }
        if questions.is_empty() || cancel.is_cancelled() {
            return Ok(loaded);
        } else if is_late {
            Arc::make_mut(&mut project.machine).has_stopped_early = true;
            return load(project, requests, Depth::Full);
        }
        project.machine = ask(project, requests, &questions, cancel, &|_| {});
    }
}

/// The project's machine, with what the searches find once these results are out of the cache.
pub fn renew(
    project: &Project,
    requests: &Requests,
    results: Vec<Renewal>,
    cancel: &Cancel,
) -> Result<Arc<Machine>> {
    let (mut project, mut removed) = (project.clone(), Requests::default());
    let has_stopped_early = project.machine.has_stopped_early;
    results.iter().for_each(|(name, _)| removed.put(name, Request::refresh()));
    let requests = Stale::beside(requests, removed);
    let loaded = follow(&mut project, &requests, cancel, |_, _| Vec::new())?;
    let resolution = resolve(&loaded.model, &requests);
    let searches = loaded.model.needs().flat_map(|(_, need)| &need.searches);
    let made = searches.filter(|search| resolution.truth(search.when) == Truth::True);
    let answers: Vec<&Answer> = made.filter_map(Search::answer).collect();
    let mut machine = project.machine.for_setting_of(&project);
    machine.has_stopped_early = has_stopped_early;
    for result in results.into_iter().filter(|_| !cancel.is_cancelled()) {
        let values = answers.iter().filter_map(|answer| answer.entries.get(&(*result.0).into()));
        // The first search that succeeds fills the entry.
        let found = values.map(|(_, value)| value).min_by_key(|value| !Value::is_true(value));
        machine.renewed.insert(result, found.cloned());
    }
    Ok(Arc::new(machine))
}

fn patience() -> Duration {
    let seconds = std::env::var(PATIENCE_VARIABLE).ok().and_then(|text| text.parse::<u16>().ok());
    seconds.map_or(PATIENCE, |seconds| Duration::from_secs(seconds.into()))
}

/// A fix that turns to another package is good only if that one is there.
fn questions_of_fixes(project: &Project, resolution: &Resolution) -> Vec<Arc<Question>> {
    if open_questions(project, resolution, Scope::All).is_empty() {
        return Vec::new();
    }
    let conflicts = resolution.conflicts();
    let budget = BUDGET / conflicts.len().max(1) as u32;
    let fixes =
        conflicts.iter().flat_map(|one| resolution.fixes(&Goal::Clear(one.subject), budget).fixes);
    let doubtful = fixes.filter(|fix| !fix.sure || !fix.diff.new_conflicts.is_empty());
    let questions = doubtful.flat_map(|fix| open_questions(project, &fix.after, Scope::Present));
    questions.collect::<IndexSet<_>>().into_iter().collect()
}

fn context(project: &Project, requests: &Requests) -> Result<ProbeContext> {
    let is_trusted = project.machine.is_trusted;
    let entries = project.cache().into_iter().flat_map(|cache| cache.entries());
    let entries = entries.filter(|entry| !entry.kind().is_hidden() || !is_trusted);
    let mut stored: Variables =
        entries.map(|entry| (Value::from(&*entry.name()), Value::from(&*entry.value()))).collect();
    let mut given = Variables::new();
    for (name, request) in requests.iter() {
        stored.remove(&name.into());
        let own = if request.origin == Origin::User { &mut given } else { &mut stored };
        own.extend(request.value.clone().map(|value| (name.into(), value)));
    }
    // The preset of an earlier run gives its environment to every configure.
    let earlier = project.setup.preset.is_none().then(|| project.read_preset()?.ok()).flatten();
    Ok(ProbeContext {
        program: if is_trusted {
            project.program()?
        } else {
            Program::locate(project.cmake.as_deref(), None)?
        },
        version: project.cmake_version().filter(|_| !is_trusted && project.cmake.is_none()),
        source: project.source.clone(),
        build: project.build.clone(),
        generator: project.generator_flags(),
        environment: earlier
            .map_or_else(|| project.setup.environment.clone(), |one| one.environment),
        given,
        stored,
        is_trusted,
        fence: Fence::here(),
        keeps_compilers: project.cache().is_some() && project.reset_reason(requests).is_none(),
        patience: patience(),
    })
}
