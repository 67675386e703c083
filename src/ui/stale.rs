//! What is stale: its words in a row and in the detail pane, and the rows that are no options.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Paragraph, indent};
use super::theme::Role;
use crate::app::App;
use crate::app::keys::Action;
use crate::app::view::Row;
use crate::project::stale::Entry;
use crate::wording::quoted;

pub const GLYPH: &str = "%";

/// The new value comes first, since a narrow row cuts off the end.
pub fn note(entry: &Entry) -> Paragraph {
    let fresh = entry.fresh.as_ref().map(|fresh| format!("{} in a new tree; ", quoted(fresh)));
    (Role::Possible, format!("stale: {}{}", fresh.unwrap_or_default(), entry.why))
}

pub fn facts(app: &App, entry: &Entry) -> Vec<Paragraph> {
    let key = |action| app.key(action);
    vec![
        (Role::Possible, format!("Stale; {}", entry.text())),
        (
            Role::Dim,
            format!(
                "{} refreshes; {} keeps {} as your choice",
                key(Action::Refresh),
                key(Action::Keep),
                quoted(&entry.value)
            ),
        ),
    ]
}

/// Of a hidden entry or a notice.
pub fn details(app: &App, row: &Row) -> Vec<Paragraph> {
    match *row {
        Row::Hidden(index) => app.stale().at(index).map_or(Vec::new(), |entry| {
            let place =
                entry.location.as_ref().map(|at| format!(", from {at}")).unwrap_or_default();
            let title = (Role::Title, format!("{} = {}", entry.name, quoted(&entry.value)));
            [
                vec![title, (Role::Text, format!("The hidden result of a check{place}"))],
                facts(app, entry),
            ]
            .concat()
        }),
        Row::Notice(index) => app
            .stale()
            .notices
            .get(index)
            .map(|one| (Role::Possible, one.text.clone()))
            .into_iter()
            .collect(),
        _ => Vec::new(),
    }
}

/// `value_at` is where the options' values start.
pub fn row(
    canvas: &mut Canvas,
    area: Rect,
    app: &App,
    (row, value_at): (&Row, u16),
    selected: bool,
) {
    let role = Role::of_name(selected);
    match *row {
        Row::Hidden(index) => {
            let Some(entry) = app.stale().at(index) else { return };
            canvas.put(indent(area, 2), Role::Possible, GLYPH);
            let rest = canvas.put(indent(area, 4), role, &entry.name);
            let rest = indent(area, value_at.max(rest.x - area.x + 2));
            canvas.put(rest, Role::Dim, quoted(&entry.value));
            let (role, text) = note(entry);
            canvas.put(indent(rest, 5), role, &text);
        }
        Row::Notice(index) => {
            let text = app.stale().notices.get(index).map_or("", |notice| &notice.text);
            canvas.put(indent(area, 2), role, text);
        }
        _ => {}
    }
}
