//! A row of the Needs panel, and what the detail pane says of it.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Paragraph, indent, width};
use super::theme::Role;
use crate::app::App;
use crate::app::keys::Action;
use crate::model::Truth;
use crate::model::probe::Kind;
use crate::resolver::Standing;
use crate::wording::advice::{self, Steps};
use crate::wording::needs::{self, Facts};

/// The cursor and the state glyph, each with a space.
const MARGIN: u16 = 4;
/// `not known, required`, and a gap.
const STATE: u16 = 21;
/// How many of the options that want it are named.
const NAMED: usize = 6;

pub fn role(standing: &Standing) -> Role {
    match (standing.found, standing.required) {
        (Truth::True, _) => Role::Success,
        (Truth::False, true) => Role::Conflict,
        (Truth::Unknown, true) => Role::Possible,
        (_, false) => Role::Dim,
    }
}

fn state(app: &App, standing: &Standing) -> String {
    let is_download = app.model().need(standing.need).kind == Kind::Download;
    let state = if is_download { "download" } else { needs::state(standing.found) };
    format!("{state}{}", if standing.required { ", required" } else { "" })
}

pub fn row(canvas: &mut Canvas, area: Rect, app: &App, standing: &Standing, selected: bool) {
    let name_of = |one: &Standing| &app.model().need(one.need).name;
    let names = app.view.needs.iter().map(|one| width(name_of(one)));
    let column = names.filter(|&cells| cells <= area.width / 3).max().unwrap_or(0);
    let glyph = match role(standing) {
        Role::Conflict => "!",
        Role::Possible => "?",
        _ => " ",
    };
    canvas.put(indent(area, 2), role(standing), glyph);
    canvas.put(
        indent(area, MARGIN),
        if selected { Role::Focus } else { Role::Text },
        name_of(standing),
    );
    let rest = indent(area, MARGIN + column.max(width(name_of(standing)).min(area.width)) + 2);
    canvas.put(rest, role(standing), &state(app, standing));
    let gist = Facts::of(app.resolution(), standing.need).gist(standing.found);
    if rest.width >= STATE + 8 {
        canvas.put(indent(rest, STATE), Role::Dim, &gist);
    }
}

/// In order of weight.
pub fn details(app: &App, standing: &Standing) -> Vec<Paragraph> {
    let (model, resolution) = (app.model(), app.resolution());
    let (need, facts) = (model.need(standing.need), Facts::of(resolution, standing.need));
    let gist = match facts.gist(standing.found) {
        gist if gist.is_empty() => gist,
        gist => format!(": {gist}"),
    };
    let (kind, state) = (needs::kind_name(need), needs::state(standing.found));
    let opening = match need.kind {
        Kind::Download => format!("{} is a download{gist}", need.name),
        _ => format!("The {kind} {} is {state}{gist}", need.name),
    };
    let mut text = vec![(role(standing), opening)];
    let ways =
        advice::instead_of_download(resolution, standing).filter(|_| need.kind == Kind::Download);
    text.extend(ways.map(|ways| (Role::Path, ways)));
    let options = resolution.wanting(standing);
    let names: Vec<&str> = options.iter().take(NAMED).map(|&id| model.name(id)).collect();
    let more = if options.len() > NAMED { " and more" } else { "" };
    let weight = if standing.required { "Required" } else { "Optional" };
    text.push((
        Role::Text,
        match names.is_empty() {
            true => format!("{weight}, and always looked for ({})", need.location),
            false => format!("{weight}, because of {}{more} ({})", names.join(", "), need.location),
        },
    ));
    if standing.found == Truth::False {
        let own = Steps::of(resolution, &standing.alike).labelled();
        let all = advice::install_lines(resolution, &app.view.needs);
        let is_news = |line: &String| facts.install.as_ref().is_none_or(|own| !line.ends_with(own));
        let lines = own.into_iter().chain(all.into_iter().filter(is_news));
        text.extend(lines.map(|line| (Role::Path, line)));
    }
    text.extend(app.view.notes.iter().map(|note| (Role::Possible, note.clone())));
    if let Some(name) =
        needs::chooser(resolution, standing.need).filter(|_| standing.found == Truth::True)
    {
        let key = app.key(Action::Edit);
        text.push((Role::Dim, format!("{key} chooses another copy, by {name}")));
    } else if standing.found != Truth::True && need.source.is_none() {
        text.push((Role::Dim, format!("{} probes again", app.key(Action::Probe))));
    }
    if !standing.required && need.source.is_none() {
        let key = app.key(Action::Toggle);
        text.push((Role::Dim, format!("{key} requires or forbids it")));
    }
    text
}
