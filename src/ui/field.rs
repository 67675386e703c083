//! A text field, scrolled to keep its cursor in sight.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, indent, line, split_at_width};
use super::theme::Role;
use crate::app::field::Field;
use crate::text::printable;

/// `placeholder` shows while the field is empty.
pub fn draw(canvas: &mut Canvas, area: Rect, field: &Field, placeholder: &str) {
    let (row, column) = field.cursor();
    let top = (row + 1).saturating_sub(area.height.into());
    if field.text().is_empty() {
        canvas.put(area, Role::Dim, placeholder);
    }
    for (index, text) in field.lines().iter().enumerate().skip(top).take(area.height.into()) {
        let mut place = line(area, index - top);
        if field.is_list() {
            place = canvas.put(place, Role::Dim, &format!("{:>2}  ", index + 1));
        }
        let mut shown = &*printable(text);
        if index == row {
            let before: String = text.chars().take(column).collect();
            let mut cells = printable(&before).width();
            // Room for the cursor, and for an ellipsis at either end.
            let room =
                usize::from(place.width).saturating_sub(2 * canvas.glyphs.ellipsis.width() + 2);
            if cells > room {
                let (hidden, rest) = split_at_width(shown, cells - room);
                (shown, cells) = (rest, cells.saturating_sub(hidden.width()));
                place = canvas.put(place, Role::Dim, canvas.glyphs.ellipsis);
            }
            canvas.cursor = Some(indent(place, cells as u16).as_position());
        }
        canvas.put(place, Role::Text, shown);
    }
}
