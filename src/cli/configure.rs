//! `cmtui configure`.

use std::thread::{self, JoinHandle};

use anyhow::{Result, bail};

use super::args::{Asking, Tree};
use super::interrupt::{Interrupted, watching};
use super::{Opened, Status, fixes, inspect, output};
use crate::cmake::{Arguments, Cancel, Exit};
use crate::model::{Requests, Stage, Value};
use crate::project::configure::{self, changes, outcome};
use crate::project::invocation::{Invocation, Scripts};
use crate::project::stale::Stale;
use crate::project::{Depth, Project, failure, load, resolve_fully};
use crate::resolver::Resolution;
use crate::terminal::STACK;
use crate::text::printable;

/// With this many cache entries, a project takes long enough to read for the wait to be felt.
const LARGE: usize = 300;

/// What a refreshed search or check finds can make further defaults stale, and takes another run.
const MOST_REFRESHES: usize = 3;

/// When discovery reads the project. Rules that need no discovery are always checked first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Check {
    Before,
    /// While CMake runs.
    Beside,
    /// CMake has succeeded with this cache, and nothing is asked for.
    Never,
}

impl Check {
    fn of(project: &Project, requests: &Requests, force: bool) -> Self {
        let is_routine = project.succeeded_at().is_some()
            && project.reset_reason(requests).is_none()
            && !project.rule_file().exists();
        match project.cache().filter(|_| is_routine) {
            Some(_) if requests.is_empty() && project.is_familiar() => Self::Never,
            Some(_) if requests.is_empty() => Self::Beside,
            Some(cache) if force || cache.len() >= LARGE => Self::Beside,
            _ => Self::Before,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Flags {
    pub force: bool,
    pub refresh: bool,
    pub compare: bool,
    pub strict: bool,
}

pub(super) fn run(
    tree: &Tree,
    arguments: Arguments,
    flags: Flags,
    asking: Asking,
) -> Result<Status> {
    let Flags { force, refresh, .. } = flags;
    let mut invocation = super::invoke(tree, arguments, Scripts::Preview(tree.cmake.clone()))?;
    invocation.setup.asks_again = refresh;
    // Only files that CMake does not read can fail to load.
    let (opened, check) = match open(tree, invocation.clone(), force, asking) {
        Ok(opened) => opened,
        Err(error) if error.is::<Interrupted>() => return Err(error),
        Err(error) if force => {
            output::warn(&format!("going on without a file: {error:#}"));
            invocation.setup.forced = true;
            open(tree, invocation, force, asking)?
        }
        Err(error) => bail!("{error:#}\n--force runs CMake without that file"),
    };
    if !refresh {
        return Ok(configure(&opened, check, flags)?.0);
    }
    let (mut opened, mut status) = (opened, Status::Fine);
    for round in 0..MOST_REFRESHES {
        let refresh = opened.stale().refresh();
        if round > 0 && refresh.is_empty() {
            break;
        }
        output::error_lines(
            opened.stale().entries().map(|entry| format!("refresh: {}", entry.preview())),
        );
        if !refresh.is_empty() {
            let requests = Stale::beside(opened.resolution.requests(), refresh);
            opened = Opened::load(opened.project, &requests, Depth::Rules)?;
        }
        let project;
        (status, project) = configure(&opened, Check::Before, flags)?;
        if status != Status::Fine || round + 1 == MOST_REFRESHES {
            break;
        }
        opened = Opened::load(project, &Requests::default(), Depth::Rules)?;
    }
    Ok(status)
}

/// Also returns the project as that leaves it.
fn configure(
    opened: &Opened,
    check: Check,
    Flags { force, compare, strict, .. }: Flags,
) -> Result<(Status, Project)> {
    let may_refuse = !force && !opened.project.setup.given.is_uncertain;
    let is_refused = may_refuse && opened.resolution.has_exact_conflict();
    if check == Check::Before || is_refused {
        output::error_lines(inspect::findings(opened));
    } else if check == Check::Never {
        output::error_lines(opened.stale().lines());
    }
    if is_refused {
        output::warn(
            "not configuring, since the project's rules forbid this; --force runs CMake anyway",
        );
        return Ok((Status::Refused, opened.project.clone()));
    }
    let (mut project, requests) = (opened.project.clone(), opened.resolution.requests());
    if let Some(reason) = project.reset_reason(requests) {
        output::warn(&format!(
            "{reason}, so the build tree is reset; your choices are carried over"
        ));
    }

    project.compares = compare;
    let beside = (check == Check::Beside).then(|| check_beside(opened)).flatten();
    let status = run_cmake(&mut project, &opened.resolution)?;
    if matches!(status, Status::Interrupted(_)) {
        return Ok((status, project));
    }
    let checked = beside.and_then(|thread| thread.join().ok()?);
    if let Some((foreseen, _)) = &checked {
        // CMake has done its work, and this record only serves advice.
        _ = configure::remember(&mut project, &opened.project, foreseen);
    }
    let foreseen = checked.as_ref().map_or(&opened.resolution, |(resolution, _)| resolution);
    if status == Status::Refused {
        let goes_back = !force && failure::was_foreseen(&project, foreseen);
        if goes_back {
            checked.iter().for_each(|(_, findings)| output::error_lines(findings));
        }
        let reported = report_failure(&project, requests);
        if goes_back {
            configure::go_back(&opened.project, &project)?;
            output::warn(
                "CMake failed as was foreseen, so the cache is as it was before; \
                 --force keeps what CMake leaves",
            );
            project = opened.project.clone();
        }
        return reported.map(|()| (status, project));
    }
    if foreseen.has_certain_conflict() {
        output::warn("CMake got past what cmtui took for a conflict, which is withdrawn");
    } else {
        checked.iter().for_each(|(_, findings)| output::error_lines(findings));
    }
    report_unheld(&opened.project, &project, foreseen);
    report_order(&project, foreseen);
    if let Some(changes) = &project.changes {
        _ = output::lines([format!("-- cmtui: {}", changes::line(changes, "--compare"))]);
    }
    // Only now is it known what the searches find.
    if strict || opened.project.succeeded_at().is_none() && !requests.is_empty() {
        let after = Opened::load(project.clone(), &Requests::default(), Depth::Rules)?;
        let told = if check == Check::Before { opened.unmet() } else { Vec::new() };
        let news = after.unmet().into_iter().filter(|line| !told.contains(line));
        output::error_lines(news.map(|line| printable(&line).into_owned()));
        let has_held = outcome::overridden_requests(&project, &after.resolution).is_empty();
        if strict && !(has_held && told.is_empty() && after.meets_requests()) {
            return Ok((Status::unmet(), project));
        }
    }
    Ok((status, project))
}

fn open(
    tree: &Tree,
    invocation: Invocation,
    force: bool,
    asking: Asking,
) -> Result<(Opened, Check)> {
    let (project, requests) = super::open(tree, invocation)?;
    if asking.probe {
        return Ok((Opened::probe(project, &requests)?, Check::Before));
    }
    let check = if project.setup.asks_again {
        Check::Before
    } else {
        Check::of(&project, &requests, force)
    };
    let depth = if check == Check::Before { Depth::Rules } else { Depth::Quick };
    Ok((Opened::load(project, &requests, depth)?, check))
}

/// The requests under all the rules, and what the check has to say.
type Checked = (Resolution, Vec<String>);

fn check_beside(opened: &Opened) -> Option<JoinHandle<Option<Checked>>> {
    let (project, requests) = (opened.project.clone(), opened.resolution.requests().clone());
    let check = move || {
        let opened = Opened::load(project, &requests, Depth::Rules).ok()?;
        let findings = inspect::findings(&opened);
        Some((opened.resolution, findings))
    };
    thread::Builder::new().stack_size(STACK).spawn(check).ok()
}

/// The project is read again only if the run has left something in the cache that was not foreseen.
fn report_unheld(before: &Project, after: &Project, foreseen: &Resolution) {
    let is_as_foreseen = before.cache().zip(after.cache()).is_some_and(|(old, new)| {
        new.entries().all(|entry| match foreseen.requests().get(&entry.name()) {
            Some(request) => request.value.as_deref() == Some(&entry.value()),
            // Projects rewrite hidden entries, with dates for example.
            None => old
                .value(&entry.name())
                .is_some_and(|value| entry.kind().is_hidden() || value == entry.value()),
        })
    });
    let again = (!is_as_foreseen && after.has_choices())
        .then(|| resolve_fully(after, &Requests::default()));
    for overridden_requests in
        outcome::overridden_requests(after, again.and_then(Result::ok).as_ref().unwrap_or(foreseen))
    {
        output::warn(&format!("your request did not hold: {}", overridden_requests.line()));
    }
}

/// Whether the run has made an option that the project read before declaring it.
fn report_order(after: &Project, foreseen: &Resolution) {
    let model = foreseen.model();
    let mut early = model.provenance.iter().flat_map(|provenance| &provenance.tested_early);
    if early.any(|&(id, _)| {
        foreseen.text_at(id, Stage::Given).is_none() && Value::is_true(&foreseen.value(id))
    }) && let Ok(loaded) = load(after, &Requests::default(), Depth::Rules)
    {
        output::error_lines(
            loaded.baseline.order.iter().map(|notice| format!("note: {}", notice.text)),
        );
    }
}

/// Runs CMake with its output on standard output. A signal cancels it.
pub(super) fn run_cmake(project: &mut Project, resolution: &Resolution) -> Result<Status> {
    let cancel = Cancel::default();
    // A closed pipe is no reason to leave the build tree half configured.
    let run = || {
        configure::configure(project, resolution, &cancel, &mut |line| drop(output::lines([line])))
    };
    let (exit, signal) = watching(&cancel, run)?;
    Ok(match exit? {
        Exit::Success => Status::Fine,
        Exit::Failure => Status::Refused,
        Exit::Cancelled => Status::Interrupted(signal.unwrap_or(0)),
    })
}

pub(super) fn report_failure(project: &Project, requests: &Requests) -> Result<()> {
    output::warn("the configure failed");
    output::error_lines(fixes::for_failure(project, requests)?);
    Ok(())
}
