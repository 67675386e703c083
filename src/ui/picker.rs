//! A list to choose from, with the text that narrows it above and a preview below.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Paragraph, below, indent, line, width, wrap};
use super::row::conflict_role;
use super::theme::Role;
use super::{field, popup};
use crate::app::Target;
use crate::app::forecast::Preview;
use crate::app::picker::Picker;
use crate::wording;

const PREVIEW_LINES: usize = 14;
const NOTE_LINES: usize = 3;

pub fn draw(canvas: &mut Canvas, area: Rect, picker: &Picker) {
    let labels = picker.items.iter().map(|item| width(&item.label)).max().unwrap_or(0).min(40);
    let plain = picker.preview.is_none() && picker.items.iter().all(|item| item.detail.is_empty());
    let notes = Vec::from_iter(picker.notes.iter().map(|note| (Role::Path, note.clone())));
    let mut notes = wrap(&notes, popup::inner_width(area, 96));
    notes.truncate(NOTE_LINES);
    let room = usize::from(area.height).saturating_sub(3 + notes.len());
    let rows =
        picker.items.len().min(if picker.preview.is_some() { room / 2 } else { room.min(20) });
    let preview = picker.preview.as_ref().map_or(0, |_| PREVIEW_LINES);
    let width = if plain { labels.max(24) + 4 } else { 96 };
    let inside = popup::open(canvas, area, &picker.title, width, 1 + rows + notes.len() + preview);
    let rest = canvas.put(inside, Role::Key, ": ");
    field::draw(canvas, rest, &picker.field, "type to narrow");

    let list = Rect { height: rows as u16, ..below(inside, 1) };
    let overflow = picker.shown.len().saturating_sub(rows);
    let top = picker.cursor.saturating_sub(rows / 2).min(overflow);
    for (position, &index) in picker.shown.iter().enumerate().skip(top).take(rows) {
        let (item, row) = (&picker.items[index], line(list, position - top));
        let rest = choice(canvas, row, &item.label, position, picker.cursor);
        canvas.put(
            indent(row, (labels + 4).max(row.width - rest.width + 2)),
            Role::Dim,
            &item.detail,
        );
    }
    popup::scroll_marks(canvas, list, top, overflow);
    let rest = canvas.lines(below(inside, 1 + rows), &notes);
    if let Some(changes) = &picker.preview {
        changes_preview(canvas, rest, changes);
    }
}

/// One line of a dialog's list. Returns the rest of the line.
pub fn choice(canvas: &mut Canvas, row: Rect, label: &str, position: usize, cursor: usize) -> Rect {
    canvas.target(row, Target::Item(position));
    if position == cursor {
        canvas.paint(row, Role::Cursor);
        canvas.put(row, Role::Key, canvas.glyphs.cursor);
    }
    canvas.put(indent(row, 2), Role::of_name(position == cursor), label)
}

fn changes_preview(canvas: &mut Canvas, area: Rect, preview: &Preview) {
    let conflicts = preview.conflicts.iter().map(|it| (conflict_role(it), wording::headline(it)));
    let changes = preview.changes.iter().map(|text| (Role::Text, text.clone()));
    let changes: Vec<Paragraph> = conflicts.chain(changes).collect();
    canvas.fill(line(area, 0), Role::Border, canvas.glyphs.border.horizontal_top);
    canvas.put(
        area,
        Role::Heading,
        if changes.is_empty() { "Would change nothing " } else { "Would change " },
    );
    let area = below(area, 1);
    let height = usize::from(area.height);
    let shown = if changes.len() > height { height.saturating_sub(1) } else { changes.len() };
    let mut lines: Vec<Paragraph> = changes[..shown].to_vec();
    lines.extend(
        (shown < changes.len()).then(|| (Role::Dim, format!("and {} more", changes.len() - shown))),
    );
    canvas.lines(area, &lines);
}
