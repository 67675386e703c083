//! One row: a glyph for its state, the name, the value or selector, and the reason.
//!
//! A name is never clipped, since two might then look alike. It goes on over further lines.

use std::borrow::Cow;

use ratatui::layout::Rect;

use super::canvas::{Canvas, Paragraph, indent, line, split_at_width, width};
use super::theme::Role;
use super::{needs, stale};
use crate::app::view::{PanelKey, Row};
use crate::app::{App, Mark, Target};
use crate::model::{self, Certainty, Level, OptionId, Origin, TargetId, Truth, Value, ValueType};
use crate::project::News;
use crate::resolver::{Conflict, NeedStatus, Reason, ReasonKind};
use crate::text::printable;
use crate::wording::{self, effects};

/// The cursor and the state glyph, each with a space.
const MARGIN: u16 = 4;
const GAP: u16 = 2;
/// A value always gets this much of its line.
const LEAST_VALUE: u16 = 10;
/// With less room beside its outcome, a plugin's help is left to the detail pane.
const LEAST_HELP: u16 = 16;
/// With more, no one of them explains a value.
const MOST_CAUSES: usize = 4;
/// The columns of a longer list are measured on its first rows alone.
const MEASURED: usize = 400;

pub struct Columns {
    total: u16,
    name: u16,
    value: u16,
}

impl Columns {
    pub fn of(app: &App, rows: &[Row], total: u16) -> Self {
        let options = || {
            rows.iter()
                .take(MEASURED)
                .filter_map(|row| if let Row::Option(id) = row { Some(*id) } else { None })
        };
        let room = total - MARGIN;
        let hidden = rows.iter().take(MEASURED).filter_map(|row| match row {
            Row::Hidden(index) => Some(width(&app.stale().at(*index)?.name)),
            _ => None,
        });
        let name = options()
            .map(|id| width(app.model().name(id)))
            .chain(hidden)
            .filter(|&cells| cells <= room * 3 / 5)
            .max();
        let mut columns = Self { total, name: name.unwrap_or(0), value: 0 };
        let values = options().map(|id| columns.value_of(app, id).width());
        columns.value = values.filter(|&cells| cells <= (room / 4).max(22)).max().unwrap_or(0);
        columns
    }

    /// A selector where its choices fit, else the value alone.
    fn value_of(&self, app: &App, id: OptionId) -> Shown {
        let option = app.model().option(id);
        let (value, choices) = (app.values.shown_value(id), app.values.choices(id));
        let start = MARGIN + self.name.max(width(&option.name)) + GAP;
        let selector = Shown::Selector(choices.clone(), value.clone());
        let is_toggle = option.kind == ValueType::Bool && app.model().selector_of(id).is_none();
        let is_choice = !is_toggle && !choices.is_empty();
        match option.kind {
            _ if is_choice
                && choices.contains(&value)
                && start.saturating_add(selector.width()) <= self.total =>
            {
                selector
            }
            _ if is_choice => Shown::Text(Role::Choice, format!("[{}]", label(&value))),
            ValueType::Bool => Shown::Toggle(Value::is_true(&value)),
            kind if Value::is_not_found(&value) && kind.is_path() => {
                Shown::Text(Role::Dim, "not found".into())
            }
            _ if value.is_empty() => Shown::Text(Role::Dim, "\"\"".into()),
            kind => Shown::Text(
                if kind.is_path() { Role::Path } else { Role::String },
                value.to_string(),
            ),
        }
    }
}

enum Shown {
    Toggle(bool),
    Selector(Vec<Value>, Value),
    Text(Role, String),
}

fn label(choice: &str) -> &str {
    if choice.is_empty() { "unset" } else { choice }
}

impl Shown {
    /// A value stands one cell in from a selector's bracket, so that their letters line up.
    fn width(&self) -> u16 {
        match self {
            Self::Toggle(_) => 5,
            Self::Selector(choices, _) => {
                choices.iter().fold(0, |sum: u16, one| sum.saturating_add(width(label(one)) + 2))
            }
            Self::Text(Role::Choice, text) => width(text),
            Self::Text(_, text) => width(text).saturating_add(2),
        }
    }
}

/// A row with its layout worked out.
pub enum Planned<'a> {
    Heading(&'a str),
    Advice(&'a str),
    Conflict(&'a Conflict),
    Need(&'a NeedStatus),
    Target(TargetId),
    /// With the column at which values start.
    Stale(&'a Row, u16),
    Option(Entry),
}

pub struct Entry {
    id: OptionId,
    name: Vec<String>,
    value: Shown,
    value_at: u16,
    note: Option<Paragraph>,
    note_at: u16,
    /// The note is too weighty to clip, and has a line of its own.
    note_below: bool,
}

impl<'a> Planned<'a> {
    pub fn new(app: &'a App, row: &'a Row, columns: &Columns) -> Self {
        let id = match row {
            Row::Heading(title) => return Self::Heading(title),
            Row::Advice(line) => return Self::Advice(line),
            Row::Conflict(index) => return Self::Conflict(&app.resolution().conflicts()[*index]),
            Row::Need(index) => return Self::Need(&app.view.needs[*index]),
            Row::Target(id) => return Self::Target(*id),
            Row::Hidden(_) | Row::Notice(_) => {
                return Self::Stale(row, MARGIN + columns.name + GAP);
            }
            Row::Option(id) => *id,
        };
        let full = printable(app.model().name(id));
        let (mut name, mut rest) = (Vec::new(), &*full);
        while !rest.is_empty() || name.is_empty() {
            let (part, after) =
                split_at_width(rest, (columns.total - MARGIN - GAP - LEAST_VALUE).into());
            name.push(part.to_owned());
            rest = after;
        }
        let value = columns.value_of(app, id);
        let value_at = MARGIN + columns.name.max(width(&name[0])) + GAP - 1;
        let value_end = value_at.saturating_add(value.width());
        let aligned =
            value_end.max(MARGIN + columns.name + GAP - 1 + columns.value).saturating_add(1);
        let (note, weighty) = note(app, id);
        let needed = note.as_ref().filter(|_| weighty).map_or(0, |(role, text)| {
            // A conflict's message is long, and stands whole in the detail pane.
            if matches!(role, Role::Conflict | Role::Possible | Role::Dim) {
                width(text).min(24)
            } else {
                width(text)
            }
        });
        let fits = |at: u16| at.saturating_add(needed) <= columns.total;
        let (note_at, note_below) = match value_end.saturating_add(1) {
            _ if fits(aligned) || !weighty => (aligned, false),
            close if fits(close) => (close, false),
            _ => ((value_at + 1).min(columns.total.saturating_sub(needed)).max(MARGIN + GAP), true),
        };
        Self::Option(Entry { id, name, value, value_at, note, note_at, note_below })
    }

    pub fn height(&self) -> usize {
        match self {
            Self::Option(entry) => {
                entry.name.len().max(1 + usize::from(entry.note_below))
                    + usize::from(entry.note_below && entry.name.len() > 1)
            }
            _ => 1,
        }
    }
}

pub fn conflict_role(conflict: &Conflict) -> Role {
    if conflict.certainty == Certainty::Certain { Role::Conflict } else { Role::Possible }
}

fn conflict_glyph(certainty: Certainty) -> &'static str {
    if certainty == Certainty::Certain { "!" } else { "?" }
}

fn one_line(text: &str) -> String {
    text.split_whitespace().take(100).collect::<Vec<_>>().join(" ")
}

fn conflict_of(app: &App, id: OptionId) -> Option<&Conflict> {
    app.resolution().conflicts().get(*app.view.conflict_of.get(&id)?)
}

/// The most important thing to say about an option, and whether it must be readable.
fn note(app: &App, id: OptionId) -> (Option<Paragraph>, bool) {
    let resolution = app.resolution();
    // Under its conflict, a row need not repeat it.
    let listed = app.view.panel_key() == Some(&PanelKey::Conflicts);
    if let Some(conflict) = conflict_of(app, id).filter(|_| !listed) {
        return (Some((conflict_role(conflict), one_line(&wording::conflict(conflict)))), true);
    }
    if let Some(news) = app.loaded().news.get(&id).filter(|_| resolution.edit(id).is_none())
        && app.view.panel_key() == Some(&PanelKey::New)
    {
        let text = match news {
            News::Appeared => format!("new: {}", one_line(&purpose(app, id))),
            News::Default(value) => format!("its default is now {}", wording::quoted(value)),
            News::Gone => "gone: the project no longer has it".into(),
        };
        return (Some((Role::New, text)), false);
    }
    let reasons = resolution.reasons(id);
    // For an option that nobody chose, what is uncertain or has many causes is left to the detail pane.
    let is_chosen = resolution.requested(id).is_some();
    let is_default = resolution.default(id) == Some(resolution.value(id));
    let explains = |reason: &Reason| match reason.by.len() {
        0 => !is_default || !reason.missing.is_empty(),
        causes => causes <= MOST_CAUSES,
    };
    let ruled = reasons.iter().find(|reason| {
        matches!(reason.kind, ReasonKind::Constrained | ReasonKind::Unavailable)
            && (is_chosen && !resolution.has_configured() || reason.certainty == Certainty::Certain)
            && (is_chosen || reason.kind == ReasonKind::Unavailable || explains(reason))
    });
    if let Some(entry) = app.stale().get(app.model().name(id))
        && (ruled.is_none() || app.view.panel_key() == Some(&PanelKey::Stale))
    {
        return (Some(stale::note(entry)), true);
    }
    let is_refreshed = resolution.edit(id).is_some_and(|edit| edit.origin == Origin::Default);
    let removed = resolution.edit(id).is_some_and(|edit| edit.value.is_none());
    let note = match (ruled, wording::plugin_outcome(resolution, id)) {
        (Some(reason), _) if reason.kind == ReasonKind::Unavailable => {
            (Role::Dim, reason.text.clone())
        }
        (Some(_), _) if resolution.overwritten_by(id).is_some() => {
            (Role::Constrained, "overwritten by the project".into())
        }
        (Some(reason), _) if reason.certainty == Certainty::Possible => {
            (Role::Possible, reason.text.clone())
        }
        (Some(reason), _) if reason.by.len() > 2 && reason.missing.is_empty() => {
            let (first, more) = (app.model().name(reason.by[0]), reason.by.len() - 1);
            (Role::Constrained, format!("constrained by {first} and {more} more"))
        }
        (Some(reason), _) => (Role::Constrained, reason.text.clone()),
        (None, Some(outcome)) if app.model().plugin_of(id).is_some() => {
            return (Some((Role::Text, outcome)), false);
        }
        (None, Some(outcome)) => (Role::Text, outcome),
        (None, None) if is_refreshed => (Role::Edited, "refreshed".into()),
        (None, None) if removed => (Role::Edited, "leaves the cache".into()),
        (None, None) if listed && is_chosen => {
            return (reasons.into_iter().next().map(|reason| (Role::Dim, reason.text)), false);
        }
        (None, None) => match app.option_effects.no_effect(resolution, id).filter(|_| !listed) {
            Some(claim) if effects::is_asked_for(resolution, id) => {
                (Role::Possible, claim.text.clone())
            }
            claim => {
                let help = purpose(app, id);
                let claim = claim.filter(|claim| !claim.is_mild || help.is_empty());
                let text = claim.map_or_else(|| one_line(&help), |claim| claim.text.clone());
                return (Some((Role::Dim, text)), false);
            }
        },
    };
    (Some(note), true)
}

/// Its help. An undeclared switch has none of its own, so it is what it does, or where it is read.
fn purpose(app: &App, id: OptionId) -> Cow<'_, str> {
    let option = app.model().option(id);
    let (model::Role::Undeclared, Some(at)) = (&option.role, &option.declared_at) else {
        return Cow::Borrowed(&option.help);
    };
    let summary =
        app.option_effects.get(app.model().name(id)).and_then(|effects| effects.summary.as_deref());
    summary.map_or_else(|| format!("read at {at}").into(), Cow::Borrowed)
}

/// Whether this choice is a level that the plugin cannot be built at.
fn lacks_level(app: &App, id: OptionId, choice: &str) -> bool {
    let Some(level) = Level::parse(choice).filter(|&level| level != Level::No) else {
        return false;
    };
    match app.model().option(id).plugin() {
        Some(plugin) => plugin.linkage.built(level) != level,
        None => {
            app.model().plugin_of(id).is_some_and(|it| it.levels.iter().all(|one| one.0 != level))
        }
    }
}

fn state(app: &App, id: OptionId) -> (Role, &'static str) {
    let resolution = app.resolution();
    let entries = app.model().selector_of(id).map_or(std::slice::from_ref(&id), |it| &it.options);
    match (conflict_of(app, id), app.view.mark(app.model().name(id))) {
        (Some(conflict), _) => (conflict_role(conflict), conflict_glyph(conflict.certainty)),
        _ if entries.iter().any(|&id| resolution.edit(id).is_some()) => (Role::Edited, "*"),
        (_, Some(Mark::New)) => (Role::New, "+"),
        (_, Some(Mark::Changed | Mark::Moved)) => (Role::Constrained, "~"),
        _ if resolution.unavailability(id).is_some() => (Role::Dim, "-"),
        _ if app.stale().get(app.model().name(id)).is_some() => (Role::Possible, stale::GLYPH),
        _ => (Role::Text, " "),
    }
}

pub fn draw(
    canvas: &mut Canvas,
    area: Rect,
    app: &App,
    planned: &Planned,
    index: usize,
    selected: bool,
) {
    if selected {
        canvas.paint(area, Role::Cursor);
        canvas.put(area, Role::Key, canvas.glyphs.cursor);
    }
    if !matches!(planned, Planned::Heading(_) | Planned::Advice(_)) {
        canvas.target(area, Target::Row(index));
    }
    match planned {
        Planned::Heading(title) => _ = canvas.put(indent(area, 2), Role::Heading, title),
        Planned::Advice(line) => _ = canvas.put(indent(area, 2), Role::Path, line),
        Planned::Conflict(conflict) => {
            let role = if selected { Role::Focus } else { conflict_role(conflict) };
            canvas.put(indent(area, 2), role, &one_line(&wording::conflict(conflict)));
        }
        Planned::Need(status) => needs::row(canvas, area, app, status, selected),
        Planned::Target(id) => {
            let (name, built) = (&app.model().targets[*id].name, app.resolution().is_built(*id));
            let rest = canvas.put(indent(area, MARGIN), Role::of_name(selected), name);
            let role = if built == Truth::True { Role::Success } else { Role::Dim };
            canvas.put(
                indent(rest, GAP),
                role,
                &format!("target, {}", wording::built::state(built)),
            );
        }
        Planned::Stale(row, value_at) => stale::row(canvas, area, app, (row, *value_at), selected),
        Planned::Option(entry) => entry.draw(canvas, area, app, index, selected),
    }
}

impl Entry {
    fn draw(&self, canvas: &mut Canvas, area: Rect, app: &App, index: usize, selected: bool) {
        let resolution = app.resolution();
        let dimmed = resolution.unavailability(self.id).is_some();
        let tone = |role: Role| if dimmed { Role::Dim } else { role };
        let (role, glyph) = state(app, self.id);
        canvas.put(indent(area, 2), role, glyph);
        for (number, part) in self.name.iter().enumerate() {
            canvas.put(
                indent(line(area, number), MARGIN),
                if selected { Role::Focus } else { tone(Role::Text) },
                part,
            );
        }
        let risk = |value: &Value| {
            app.forecast.of(self.id, value).and_then(|prediction| prediction.certainty())
        };
        let mut rest = indent(line(area, 0), self.value_at);
        match &self.value {
            Shown::Text(role, text) => {
                rest =
                    canvas.put(indent(rest, u16::from(*role != Role::Choice)), tone(*role), text);
            }
            Shown::Toggle(on) => {
                let role = tone(if *on { Role::On } else { Role::Off });
                let other = app.values.own_value(self.id);
                let target = Target::Value(index, Value::from_bool(!Value::is_true(&other)));
                canvas.button(indent(rest, 1), role, &Value::from_bool(*on), target);
            }
            Shown::Selector(choices, value) => {
                let asked = resolution.requested(self.id).map(|asked| {
                    app.model()
                        .selector_of(self.id)
                        .map_or(asked, |_| app.values.own_value(self.id))
                });
                for choice in choices {
                    let (role, left, right) = match risk(choice) {
                        _ if choice == value => (Role::Choice, "[", "]"),
                        _ if Some(choice) == asked.as_ref() => (Role::Edited, "(", ")"),
                        Some(Certainty::Certain) => (Role::Conflict, " ", "!"),
                        Some(Certainty::Possible) => (Role::Possible, " ", "?"),
                        None if lacks_level(app, self.id, choice) => (Role::Dim, " ", "-"),
                        None => (Role::Dim, " ", " "),
                    };
                    let text = format!("{left}{}{right}", label(choice));
                    rest = canvas.button(
                        rest,
                        tone(role),
                        &text,
                        Target::Value(index, choice.clone()),
                    );
                }
            }
        }
        if let Some((role, text)) = &self.note {
            let place =
                indent(line(area, if self.note_below { self.name.len() } else { 0 }), self.note_at);
            if place.width >= 8 {
                rest = canvas.put(place, *role, text);
            }
        }
        // Where they do not fit, the detail pane still has them.
        let categories = wording::categories(app.model().option(self.id)).unwrap_or_default();
        if width(&categories) + GAP < rest.width {
            rest = canvas.put_right(rest, Role::Dim, &format!("{categories} "));
        }
        let option = app.model().option(self.id);
        let is_plugin = option.plugin().is_some() || app.model().plugin_of(self.id).is_some();
        let help = one_line(&option.help);
        if is_plugin
            && rest.width > LEAST_HELP
            && self.note.as_ref().is_none_or(|note| note.1 != help)
        {
            canvas.put(indent(Rect { width: rest.width - 1, ..rest }, GAP), Role::Dim, &help);
        }
    }
}
