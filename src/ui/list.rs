//! A scrolling list of rows: the open panel's, or the hits of a search.

use ratatui::layout::Rect;
use rustc_hash::FxHashMap;

use super::canvas::{Canvas, below, indent};
use super::row::{Columns, Planned};
use super::theme::Role;
use super::{field, row};
use crate::app::App;
use crate::app::keys::Action;
use crate::app::search::SearchDialog;
use crate::app::view::Row;
use crate::text::count;

/// Returns the selected row.
pub fn panel<'a>(canvas: &mut Canvas, area: Rect, app: &'a App) -> Option<&'a Row> {
    let view = &app.view;
    if view.rows.is_empty() {
        let key = |action| app.key(action);
        let text = match app.project.cache() {
            _ if app.loaded().discovery.is_none() => "Reading the project's CMake files".to_owned(),
            _ if view.hidden > 0 => {
                format!("All options are advanced: {} shows them", key(Action::Advanced))
            }
            _ => format!(
                "No options yet: {} configures, {} adds an entry",
                key(Action::Configure),
                key(Action::Add)
            ),
        };
        canvas.put(indent(below(area, 1), 4), Role::Dim, &text);
    }
    canvas.drawn.viewport.top =
        rows(canvas, area, app, &view.rows, view.cursor, app.view.viewport.top);
    view.rows.get(view.cursor)
}

pub fn search<'a>(
    canvas: &mut Canvas,
    title: Rect,
    area: Rect,
    app: &App,
    search: &'a SearchDialog,
) -> Option<&'a Row> {
    canvas.cover();
    let found = match search.hits.len() {
        0 if search.field.text().is_empty() => "names, help and values ".to_owned(),
        hits => format!("{} ", count(hits, "result")),
    };
    let title = canvas.put_right(title, Role::Dim, &found);
    let rest = canvas.put(indent(title, 1), Role::Title, "Search: ");
    field::draw(canvas, rest, &search.field, "");
    rows(canvas, area, app, &search.hits, search.cursor, 0);
    // Landing on a hit goes by what the panel showed.
    canvas.drawn.viewport.rows = app.view.viewport.rows;
    search.hits.get(search.cursor)
}

/// Scrolls as little as possible from `top` to show the cursor, and returns the new top.
fn rows(
    canvas: &mut Canvas,
    area: Rect,
    app: &App,
    rows: &[Row],
    cursor: usize,
    top: usize,
) -> usize {
    let height = usize::from(area.height);
    let columns = Columns::of(app, rows, area.width);
    let plan = |index: usize| Planned::new(app, &rows[index], &columns);
    let mut plans = FxHashMap::default();
    let mut top_for_bottom = |bottom: usize| {
        let mut used = 0;
        let fitting = (0..=bottom).rev().take_while(|&index| {
            used += plans.entry(index).or_insert_with(|| plan(index)).height();
            used <= height
        });
        fitting.last().unwrap_or(bottom)
    };
    let Some(last) = rows.len().checked_sub(1) else { return 0 };
    // A heading scrolls in together with its first option.
    let heading = (0..cursor)
        .rev()
        .take_while(|&above| matches!(rows[above], Row::Heading(_) | Row::Advice(_)))
        .last();
    let top = top.min(heading.unwrap_or(cursor));
    let top = if top + height > last { top.min(top_for_bottom(last)) } else { top };
    let top = top.max(top_for_bottom(cursor));

    let (mut rest, mut next) = (area, top);
    while next <= last && !rest.is_empty() {
        let planned = plans.remove(&next).unwrap_or_else(|| plan(next));
        let own = Rect { height: rest.height.min(planned.height() as u16), ..rest };
        row::draw(canvas, own, app, &planned, next, next == cursor);
        (rest, next) = (below(rest, planned.height()), next + 1);
    }
    // On the rule below the list, where it takes no room from the rows.
    let unseen = [(canvas.glyphs.above, top), (canvas.glyphs.below, rows.len() - next)];
    let unseen: String = unseen
        .iter()
        .filter(|(_, rows)| *rows > 0)
        .map(|(arrow, rows)| format!(" {arrow} {rows} more "))
        .collect();
    canvas.put(indent(Rect { y: area.bottom(), height: 1, ..area }, 1), Role::Dim, &unseen);
    (canvas.drawn.viewport.rows, canvas.drawn.viewport.page) = (next - top, height);
    top
}
