//! The detail pane: why the selected option has its value, and what an edit would do.

use ratatui::layout::Rect;

use super::canvas::{self, Canvas, Paragraph, below, indent, line, width, wrap};
use super::row::conflict_role;
use super::theme::Role;
use super::{needs, stale};
use crate::app::App;
use crate::app::forecast::Prediction;
use crate::app::keys::Action;
use crate::app::view::Row;
use crate::model::{OptionId, TargetId, Truth, Value};
use crate::resolver::Conflict;
use crate::text::count;
use crate::wording::effects::{self, OptionEffects};
use crate::wording::{self, quoted};

/// No pane shows more of a long chain than this, so no more is worded for one.
const PANE_LINES: usize = 16;

/// Draws the rule above the pane, and returns the pane.
pub fn frame(canvas: &mut Canvas, area: Rect, beside_sidebar: bool) -> Rect {
    canvas.fill(line(area, 0), Role::Border, canvas.glyphs.border.horizontal_top);
    if beside_sidebar {
        canvas.fill(Rect::new(area.x - 1, area.y, 1, 1), Role::Border, canvas.glyphs.junction);
    }
    let pane = indent(below(area, 1), 1);
    Rect { width: pane.width.saturating_sub(1), ..pane }
}

/// The name, the type and the place of declaration. Returns the area below.
pub fn title(canvas: &mut Canvas, area: Rect, app: &App, id: OptionId) -> Rect {
    let option = app.model().option(id);
    let mut rest = canvas.put(area, Role::Title, &option.name);
    let advanced = if option.advanced { ", advanced" } else { "" };
    rest = canvas.put(indent(rest, 2), Role::Dim, &format!("{}{advanced}", option.kind.as_str()));
    if let Some(place) = option.declared_at.as_ref().map(ToString::to_string) {
        let short = place.rsplit('/').next().unwrap_or_default();
        let fitting = [&*place, short].into_iter().find(|text| width(text) + 2 <= rest.width);
        canvas.put_right(rest, Role::Dim, fitting.unwrap_or_default());
    }
    below(area, 1)
}

pub fn pane(canvas: &mut Canvas, area: Rect, app: &App, row: Option<&Row>) {
    let (area, mut help, mut facts) = match row {
        Some(&Row::Option(id)) => {
            (title(canvas, area, app, id), help(app, id), facts(app, id, PANE_LINES))
        }
        Some(&Row::Conflict(index)) => {
            (area, Vec::new(), conflict(app, &app.resolution().conflicts()[index]))
        }
        Some(&Row::Need(index)) => (area, Vec::new(), needs::details(app, &app.view.needs[index])),
        Some(&Row::Target(id)) => (area, Vec::new(), target(app, id)),
        Some(row @ (Row::Hidden(_) | Row::Notice(_))) => {
            (area, Vec::new(), stale::details(app, row))
        }
        _ => return,
    };
    facts.truncate(PANE_LINES);
    // A value may run to megabytes, and this is drawn on every key.
    for (_, text) in help.iter_mut().chain(&mut facts) {
        text.truncate(canvas::head(text).len());
    }
    let (mut help, facts) = (wrap(&help, area.width), wrap(&facts, area.width));
    let height = usize::from(area.height);
    let whole = help.len() + facts.len() <= height;
    // The help gives way to the reasons, but keeps its first line.
    help.truncate(height.saturating_sub(facts.len()).max(1));
    let rest = canvas.lines(area, &help);
    canvas.lines(rest, &facts);
    if !whole {
        let rule = Rect {
            y: area.y.saturating_sub(if matches!(row, Some(Row::Option(_))) { 2 } else { 1 }),
            ..area
        };
        canvas.put_right(rule, Role::Key, &format!(" {} shows more ", app.key(Action::Help)));
    }
}

/// All that the pane has to say, for the details dialog.
pub fn whole(app: &App) -> Vec<Paragraph> {
    let id = match app.view.rows.get(app.view.cursor) {
        Some(&Row::Option(id)) => id,
        Some(&Row::Need(index)) => return needs::details(app, &app.view.needs[index]),
        Some(&Row::Target(id)) => return target(app, id),
        Some(&Row::Conflict(index)) => return conflict(app, &app.resolution().conflicts()[index]),
        Some(row @ (Row::Hidden(_) | Row::Notice(_))) => return stale::details(app, row),
        _ => return vec![(Role::Dim, "Nothing is selected.".into())],
    };
    let option = app.model().option(id);
    let group = &app.loaded().groups.containing(id).title;
    let place =
        option.declared_at.as_ref().map(|at| format!(", declared at {at}")).unwrap_or_default();
    let mut text = vec![
        (Role::Title, option.name.to_string()),
        (Role::Dim, format!("{} in {group}{place}", option.kind.as_str())),
    ];
    let choices: Vec<&str> = option.choices.iter().map(|choice| quoted(choice)).collect();
    text.extend(
        (!choices.is_empty()).then(|| (Role::Dim, format!("One of {}", choices.join(", ")))),
    );
    for section in [help(app, id), facts(app, id, usize::MAX), parts(app, id)]
        .into_iter()
        .filter(|section| !section.is_empty())
    {
        text.push((Role::Text, String::new()));
        text.extend(section);
    }
    text
}

fn target(app: &App, id: TargetId) -> Vec<Paragraph> {
    let key = app.key(Action::Fix);
    let offer = match app.resolution().is_built(id) {
        Truth::False => "gets it built",
        _ => "builds only this",
    };
    let heading = (Role::Dim, format!("{}; {key} {offer}", app.model().targets[id].location));
    let story = wording::built::story(app.resolution(), id).into_iter();
    [heading].into_iter().chain(story.map(|line| (Role::Text, line))).collect()
}

fn parts(app: &App, id: OptionId) -> Vec<Paragraph> {
    let lines = app
        .option_effects
        .get(app.model().name(id))
        .map(OptionEffects::lines)
        .unwrap_or_default()
        .into_iter();
    let role = |line: &str| if line.starts_with(' ') { Role::Text } else { Role::Heading };
    let mut text: Vec<Paragraph> = lines.map(|line| (role(&line), line)).collect();
    let key = app.key(Action::Open);
    text.first_mut()
        .into_iter()
        .for_each(|(_, first)| *first += &format!(" ({key} opens a place)"));
    text
}

fn help(app: &App, id: OptionId) -> Vec<Paragraph> {
    let help = app.model().option(id).help.trim();
    if help.is_empty() { Vec::new() } else { vec![(Role::Text, help.to_owned())] }
}

fn conflict(app: &App, conflict: &Conflict) -> Vec<Paragraph> {
    conflict_as(app, conflict, conflict)
}

/// With the words of `shown`.
fn conflict_as(app: &App, conflict: &Conflict, shown: &Conflict) -> Vec<Paragraph> {
    let causes =
        wording::causes(app.resolution(), &app.resolution().explain_conflict(conflict.subject));
    let place = conflict.location.as_ref().map(|at| format!(" ({at})")).unwrap_or_default();
    let message = (conflict_role(conflict), format!("{}{place}", wording::conflict(shown)));
    let causes = causes.into_iter().chain(app.stale().causes(conflict));
    std::iter::once(message).chain(causes.map(|cause| (Role::Text, cause))).collect()
}

/// In order of importance. At most `most` lines of any one chain.
fn facts(app: &App, id: OptionId, most: usize) -> Vec<Paragraph> {
    let (resolution, option) = (app.resolution(), app.model().option(id));
    let mut facts = Vec::new();
    let is_involved =
        |one: &&Conflict| app.view.conflict_of.contains_key(&id) && one.options.contains(&id);
    let mut involved = resolution.conflicts().iter().filter(is_involved);
    if most == usize::MAX {
        facts.extend(involved.flat_map(|one| conflict(app, one)));
    } else if let Some(first) = involved.next() {
        // The pane has room for the one that CMake meets first, and for the start of its message.
        let short = Conflict { message: wording::gist(&first.message), ..first.clone() };
        facts.extend(conflict_as(app, first, &short).into_iter().take(most));
        let more = Some(involved.count()).filter(|&more| more > 0);
        facts.extend(more.map(|more| (Role::Dim, format!("and {}", count(more, "more conflict")))));
    }
    if let Some(plugin) = app.model().plugin_of(id) {
        let set = |&id: &OptionId| wording::assignment(app.model().name(id), &resolution.value(id));
        let entries: Vec<String> = plugin.options.iter().map(set).collect();
        let outcome = wording::plugin_outcome(resolution, id).map(|it| format!(": {it}"));
        facts.push((Role::Text, format!("{}{}", entries.join(", "), outcome.unwrap_or_default())));
    }
    let role = if resolution.is_constrained(id) { Role::Constrained } else { Role::Dim };
    match app.stale().get(&option.name) {
        Some(entry) => facts.extend(stale::facts(app, entry)),
        None => facts
            .extend(wording::story(resolution, id).into_iter().take(most).map(|line| (role, line))),
    }
    let notices = app.stale().notices.iter().filter(|notice| notice.name == option.name);
    facts.extend(notices.map(|notice| (Role::Possible, notice.text.clone())));
    if let Some(claim) =
        app.option_effects.no_effect(resolution, id).filter(|_| !resolution.is_constrained(id))
    {
        let role = if effects::is_asked_for(resolution, id) { Role::Possible } else { Role::Dim };
        let place = claim.location.as_ref().map(|at| format!(" ({at})")).unwrap_or_default();
        facts.push((role, format!("It has {}{place}", claim.text)));
    } else if let Some(summary) =
        app.option_effects.get(app.model().name(id)).and_then(|effects| effects.summary.clone())
    {
        facts.push((Role::Text, summary));
    }
    let forecasts = app.forecast.predictions.iter().filter(|_| app.forecast.option == Some(id));
    facts.extend(forecasts.flat_map(|(value, prediction)| forecast(value, prediction)));
    if let Some(plugin) = option.plugin() {
        let mut words: Vec<String> = wording::plugin_outcome(resolution, id).into_iter().collect();
        words.extend(wording::categories(option).map(|list| format!("categories: {list}")));
        words.extend((!plugin.searched).then(|| "its libraries have not been looked for".into()));
        facts.push((Role::Dim, format!("Plugin: {}", words.join("; "))));
    }
    if option.checks.at_configure {
        facts.push((Role::Dim, "The project checks this value when you configure".into()));
    }
    facts.extend(option.notes.iter().map(|note| (Role::Dim, note.clone())));
    facts
}

/// Nothing where the value would have no consequence.
pub fn forecast(value: &Value, prediction: &Prediction) -> Option<Paragraph> {
    let mut parts = Vec::new();
    let problem = prediction.conflicts.first();
    parts.extend(problem.map(|conflict| format!("cause a {}", wording::headline(conflict))));
    parts.extend(
        (prediction.cleared > 0)
            .then(|| format!("clear {}", count(prediction.cleared, "conflict"))),
    );
    parts.extend(prediction.changes.iter().cloned());
    let role = problem.map_or(Role::Text, |_| Role::Possible);
    (!parts.is_empty()).then(|| (role, format!("{} would {}", quoted(value), parts.join("; "))))
}
