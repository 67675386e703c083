//! `--probe`, and the needs in text and in JSON.

use anyhow::Result;
use serde::Serialize;

use super::interrupt::{Interrupted, watching};
use crate::cmake::Cancel;
use crate::model::probe::Kind;
use crate::model::{Requests, Truth, Value};
use crate::project::{Loaded, Project, probing};
use crate::resolver::Resolution;
use crate::text::printable;
use crate::wording::advice::{self, Steps};
use crate::wording::needs::{self, Facts};

pub fn probe(project: &mut Project, requests: &Requests) -> Result<Loaded> {
    let cancel = Cancel::default();
    let (loaded, signal) = watching(&cancel, || probing::settle(project, requests, &cancel))?;
    signal.map_or(loaded, |number| Err(Interrupted(number).into()))
}

#[derive(Serialize)]
pub struct Json<'a> {
    name: &'a str,
    kind: &'static str,
    found: Option<bool>,
    required: bool,
    version: Option<&'a Value>,
    path: Option<&'a Value>,
    wanted: Option<String>,
    components: Vec<&'a Value>,
    files: Vec<&'a Value>,
    options: Vec<&'a str>,
    install: Option<String>,
    sought: Option<&'a Value>,
    why_not_known: Option<&'a str>,
    file: &'a str,
    line: u32,
}

pub fn json(resolution: &Resolution) -> Vec<Json<'_>> {
    let model = resolution.model();
    let one = |status: crate::resolver::NeedStatus| {
        let (need, facts) = (model.need(status.need), Facts::of(resolution, status.need));
        Json {
            name: &need.name,
            kind: needs::kind_name(need),
            found: (status.found != Truth::Unknown).then_some(status.found == Truth::True),
            required: status.required,
            version: facts.version,
            path: facts.path,
            options: resolution.wanting(&status).iter().map(|&id| model.name(id)).collect(),
            install: Steps::of(resolution, &status.alike).lines().pop().or(facts.install),
            wanted: facts.wanted,
            components: facts.components,
            files: facts.files,
            sought: facts.sought,
            why_not_known: facts.why_unknown,
            file: &need.location.file,
            line: need.location.line,
        }
    };
    resolution.needs().into_iter().map(one).collect()
}

/// What is missing or will be fetched, what a probe could not tell, and what may be why.
pub fn lines(resolution: &Resolution) -> Vec<String> {
    let all = resolution.needs();
    let name = |need| &*resolution.model().need(need).name;
    let missing = |required: bool| {
        let missing =
            all.iter().filter(|one| one.found == Truth::False && one.required == required);
        let names =
            Vec::from_iter(missing.map(|one| name(one.need)).collect::<indexmap::IndexSet<_>>());
        let weight = if required { "required" } else { "optional" };
        (!names.is_empty()).then(|| format!("missing and {weight}: {}", names.join(", ")))
    };
    let unknown = all.iter().filter(|one| one.required).filter_map(|one| {
        Some(format!(
            "not known: {}: {}",
            name(one.need),
            Facts::of(resolution, one.need).why_unknown?
        ))
    });
    let downloads =
        all.iter().filter(|one| resolution.model().need(one.need).kind == Kind::Download);
    let downloads = downloads.flat_map(|one| {
        let origin = format!(
            "download: {}: {}",
            name(one.need),
            Facts::of(resolution, one.need).gist(one.found)
        );
        [origin]
            .into_iter()
            .chain(advice::instead_of_download(resolution, one).map(|ways| format!("  {ways}")))
    });
    let required = Steps::for_needs(resolution, &all, true).lines();
    let optional = Steps::for_needs(resolution, &all, false).lines().into_iter();
    let optional = optional
        .filter(|line| !required.contains(line))
        .map(|line| format!("for all that is missing: {line}"));
    let notes = advice::notes(resolution, &all).into_iter().map(|note| format!("note: {note}"));
    let lines = downloads
        .chain(missing(true))
        .chain(missing(false))
        .chain(optional)
        .chain(unknown)
        .chain(notes);
    lines.map(|line| printable(&line).into_owned()).collect()
}

/// The commands that get all that is required, each alone on its line.
pub fn steps(resolution: &Resolution) -> Vec<String> {
    let lines = Steps::required(resolution).lines();
    let heading = (!lines.is_empty()).then(|| "to get all that is required:".to_owned());
    heading.into_iter().chain(lines.iter().map(|line| format!("  {}", printable(line)))).collect()
}
