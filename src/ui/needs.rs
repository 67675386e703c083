//! A row of the Needs panel, and what the detail pane says of it.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Paragraph, indent, width};
use super::theme::Role;
use crate::app::App;
use crate::app::keys::Action;
use crate::model::Truth;
use crate::model::probe::Kind;
use crate::resolver::NeedStatus;
use crate::wording::advice::{self, Steps};
use crate::wording::needs::{self, Facts};

/// The cursor and the state glyph, each with a space.
const MARGIN: u16 = 4;
/// `not known, required`, and a gap.
const STATE: u16 = 21;
/// How many of the options that want it are named.
const NAMED: usize = 6;

pub fn role(status: &NeedStatus) -> Role {
    match (status.found, status.required) {
        (Truth::True, _) => Role::Success,
        (Truth::False, true) => Role::Conflict,
        (Truth::Unknown, true) => Role::Possible,
        (_, false) => Role::Dim,
    }
}

fn state(app: &App, status: &NeedStatus) -> String {
    let is_download = app.model().need(status.need).kind == Kind::Download;
    let state = if is_download { "download" } else { needs::state(status.found) };
    format!("{state}{}", if status.required { ", required" } else { "" })
}

pub fn row(canvas: &mut Canvas, area: Rect, app: &App, status: &NeedStatus, selected: bool) {
    let name_of = |one: &NeedStatus| &app.model().need(one.need).name;
    let names = app.view.needs.iter().map(|one| width(name_of(one)));
    let column = names.filter(|&cells| cells <= area.width / 3).max().unwrap_or(0);
    let glyph = match role(status) {
        Role::Conflict => "!",
        Role::Possible => "?",
        _ => " ",
    };
    canvas.put(indent(area, 2), role(status), glyph);
    canvas.put(indent(area, MARGIN), Role::of_name(selected), name_of(status));
    let rest = indent(area, MARGIN + column.max(width(name_of(status)).min(area.width)) + 2);
    canvas.put(rest, role(status), &state(app, status));
    let gist = Facts::of(app.resolution(), status.need).gist(status.found);
    if rest.width >= STATE + 8 {
        canvas.put(indent(rest, STATE), Role::Dim, &gist);
    }
}

/// In order of importance.
pub fn details(app: &App, status: &NeedStatus) -> Vec<Paragraph> {
    let (model, resolution) = (app.model(), app.resolution());
    let (need, facts) = (model.need(status.need), Facts::of(resolution, status.need));
    let gist = match facts.gist(status.found) {
        gist if gist.is_empty() => gist,
        gist => format!(": {gist}"),
    };
    let (kind, state) = (needs::kind_name(need), needs::state(status.found));
    let opening = match need.kind {
        Kind::Download => format!("{} is a download{gist}", need.name),
        _ => format!("The {kind} {} is {state}{gist}", need.name),
    };
    let mut text = vec![(role(status), opening)];
    let ways =
        advice::instead_of_download(resolution, status).filter(|_| need.kind == Kind::Download);
    text.extend(ways.map(|ways| (Role::Path, ways)));
    let options = resolution.wanting(status);
    let names: Vec<&str> = options.iter().take(NAMED).map(|&id| model.name(id)).collect();
    let more = if options.len() > NAMED { " and more" } else { "" };
    let weight = if status.required { "Required" } else { "Optional" };
    text.push((
        Role::Text,
        match names.is_empty() {
            true => format!("{weight}, and always looked for ({})", need.location),
            false => format!("{weight}, because of {}{more} ({})", names.join(", "), need.location),
        },
    ));
    if status.found == Truth::False {
        let own = Steps::of(resolution, &status.alike).labelled();
        let all = advice::install_lines(resolution, &app.view.needs);
        let is_news = |line: &String| facts.install.as_ref().is_none_or(|own| !line.ends_with(own));
        let lines = own.into_iter().chain(all.into_iter().filter(is_news));
        text.extend(lines.map(|line| (Role::Path, line)));
    }
    text.extend(app.view.notes.iter().map(|note| (Role::Possible, note.clone())));
    if let Some(name) =
        needs::chooser(resolution, status.need).filter(|_| status.found == Truth::True)
    {
        let key = app.key(Action::Edit);
        text.push((Role::Dim, format!("{key} chooses another copy, by {name}")));
    } else if status.found != Truth::True && need.source.is_none() {
        text.push((Role::Dim, format!("{} probes again", app.key(Action::Probe))));
    }
    if !status.required && need.source.is_none() {
        let key = app.key(Action::Toggle);
        text.push((Role::Dim, format!("{key} requires or forbids it")));
    }
    text
}
