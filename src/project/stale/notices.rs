//! What CMake passes over without a word, and no single entry stands for.

use std::path::Path;
use std::sync::Arc;

use super::Baseline;
use super::baseline::born_at;
use super::spelling::{Spelling, surplus, words};
use crate::cmake::{environment, is_same_program};
use crate::files;
use crate::model::{Model, OptionId, Origin, Request, Requests, Stage, Value, ValueType};
use crate::project::Project;
use crate::project::tree::toolchain::{TOOLCHAIN, is_toolchain_unloaded, loaded_toolchain};
use crate::resolver::{Cached, Resolution, resolve};
use crate::wording::quoted;

#[derive(Debug, Clone)]
pub struct Notice {
    /// The entry that it is about.
    pub name: Arc<str>,
    pub text: String,
    pub(super) refresh: Option<(Arc<str>, Request)>,
}

impl Notice {
    fn new(name: &str, text: String) -> Self {
        Self { name: name.into(), text, refresh: None }
    }

    pub fn has_remedy(&self) -> bool {
        self.refresh.is_some()
    }
}

pub(super) fn all(project: &Project, baseline: &Baseline, now: &Resolution) -> Vec<Notice> {
    let is_reset = project.reset_reason(now.requests()).is_some();
    let standing = baseline.toolchain.iter().chain(&baseline.order).filter(|_| !is_reset).cloned();
    of_environment(project, now).chain(of_initial_flags(now)).chain(standing).collect()
}

fn of_environment(project: &Project, now: &Resolution) -> impl Iterator<Item = Notice> {
    environment::VARIABLES.into_iter().filter_map(|(variable, entry)| {
        let text = project.variable(variable)?;
        let given = now.text_at(now.model().find(entry)?, Stage::Given)?;
        let differs = match entry {
            _ if entry.ends_with("_FLAGS") => !surplus(&text, &given).is_empty(),
            _ if entry.ends_with("_COMPILER") => {
                let is_same = |program| is_same_program(program, &given) || files::same_file(Path::new(program), Path::new(&*given));
                !is_same(&text) && !words(&text).next().is_none_or(is_same)
            }
            _ => false,
        };
        let text = format!(
            "{variable}={text} in the environment is ignored, since {entry} is set, to {}; change that entry instead",
            quoted(&given)
        );
        differs.then(|| Notice::new(entry, text))
    })
}

fn of_initial_flags(now: &Resolution) -> Vec<Notice> {
    let model = now.model();
    let Some(provenance) = model.provenance.as_ref().filter(|all| !all.initial_flags.is_empty())
    else {
        return Vec::new();
    };
    let spelling = Spelling::new(provenance, now);
    let notices = provenance.initial_flags.iter().filter_map(|(entry, initial, place)| {
        let (given, initial) = (now.requested(model.find(entry)?)?, spelling.text(*initial)?);
        let lost = surplus(&initial, &given);
        let text = format!(
            "your {entry} replaces the toolchain's {entry}_INIT ({place}), and so drops {}",
            lost.join(" ")
        );
        (!lost.is_empty()).then(|| Notice::new(entry, text))
    });
    notices.collect()
}

pub(super) fn of_toolchain(project: &Project, model: &Model) -> Option<Notice> {
    let declared_at = model.find(TOOLCHAIN).and_then(|id| model.option(id).declared_at.clone());
    let by_project =
        model.provenance.as_ref().and_then(|all| all.toolchain_named_at.clone()).or(declared_at);
    let notice = match (by_project, project.cached(TOOLCHAIN)) {
        (Some(place), _)
            if loaded_toolchain(project) == Some(None)
                && model
                    .find(TOOLCHAIN)
                    .is_none_or(|id| model.option(id).set_by().origin() != Some(&Origin::User)) =>
        {
            let text = format!(
                "the toolchain file that {place} names was never loaded: it has to be set before the first project() of a new tree"
            );
            Notice::new(TOOLCHAIN, text)
        }
        (_, Some(file)) if is_toolchain_unloaded(project) => {
            let text = format!(
                "the toolchain file {file} was named too late to be loaded; a refresh resets the tree, and keeps your choices"
            );
            let request = Request { kind: Some(ValueType::FilePath), ..Request::set(file) };
            Notice { refresh: Some((TOOLCHAIN.into(), request)), ..Notice::new(TOOLCHAIN, text) }
        }
        _ => return None,
    };
    Some(notice)
}

/// The entries that the last configure made, and so did not have from its first line on.
fn latest_entries(project: &Project, saved: &Resolution) -> Vec<OptionId> {
    let model = saved.model();
    let is_unchosen = |id: &OptionId| {
        saved.origin(*id) == Some(Origin::Default) && model.option(*id).saved.is_some()
    };
    if let Some(at) = project.state.succeeded_with(project.cache()) {
        let names =
            project.state.record.latest.iter().filter(|_| project.generated_at() <= Some(at));
        return names.filter_map(|name| model.find(name)).filter(is_unchosen).collect();
    }
    // Every configure begins by making this directory anew, from CMake 3.24 on.
    let begun_at = files::modified(&project.build.join("CMakeFiles/pkgRedirects"));
    let is_first =
        project.succeeded_at().is_some() && begun_at.is_some_and(|at| Some(at) <= born_at(project));
    model.ids().filter(|_| is_first).filter(is_unchosen).collect()
}

/// That the next configure will differ from the last with no edit.
pub(super) fn of_order(project: &Project, saved: &Resolution) -> Option<Notice> {
    let model = saved.model();
    let provenance = model.provenance.as_ref().filter(|all| !all.tested_early.is_empty())?;
    let latest = latest_entries(project, saved);
    let is_on =
        |id: OptionId| matches!(saved.cached(id), Cached::Value(value) if Value::is_true(&value));
    let early = provenance.tested_early.iter().filter(|(id, _)| latest.contains(id) && is_on(*id));
    let early: Vec<_> = early.collect();
    let mut requests = Requests::default();
    early.iter().for_each(|(id, _)| requests.put(model.name(*id), Request::refresh()));
    let (first, place) = early.first()?;
    let last = resolve(model, &requests);
    let moves = |&id: &OptionId| {
        last.is_known(id)
            && saved.is_known(id)
            && last.value(id) != saved.value(id)
            && model.option(id).declared_at.is_some()
    };
    let moved = model.ids().find(moves);
    let causes = moved.map(|id| saved.influences_on(id)).unwrap_or_default();
    let (option, place) = early
        .iter()
        .find(|(id, _)| causes.contains(id))
        .map_or((first, place), |(id, place)| (id, place));
    let example = moved.map(|id| {
        format!(
            "; {} was {} and will be {}",
            model.name(id),
            quoted(&last.value(id)),
            quoted(&saved.value(id))
        )
    });
    let verb = if example.is_some() { "will" } else { "may" };
    let name = model.name(*option);
    let text = format!(
        "the next configure {verb} differ from the last: {name} is read ({place}) before it is declared{}",
        example.unwrap_or_default()
    );
    Some(Notice::new(name, text))
}
