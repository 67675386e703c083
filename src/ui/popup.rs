//! The frame of a dialog, and the scrolling of text inside one.

use ratatui::layout::{Margin, Rect};
use ratatui::widgets::{Block, Widget};

use super::canvas::{Canvas, Paragraph, indent, line};
use super::theme::Role;

/// The cells that the frame and its padding take from a dialog's width.
pub const FRAME_WIDTH: u16 = 4;

/// The width inside a dialog that would like `wanted`.
pub fn inner_width(within: Rect, wanted: u16) -> u16 {
    wanted.min(within.width.saturating_sub(FRAME_WIDTH))
}

/// Draws a frame in the middle of `within`, with room for this much inside, and returns the inside.
pub fn open(canvas: &mut Canvas, within: Rect, title: &str, width: u16, height: usize) -> Rect {
    canvas.cover();
    let width = inner_width(within, width) + FRAME_WIDTH;
    let height = height.saturating_add(2).min(within.height.into()) as u16;
    let area = Rect::new(
        within.x + (within.width - width) / 2,
        within.y + (within.height - height) / 2,
        width,
        height,
    );
    // The sliver of a row beside a dialog is only noise.
    let margin = if within.width - width < 12 { within.width } else { 1 };
    canvas.fade(within);
    canvas.clear(Rect {
        x: area.x.saturating_sub(margin),
        width: width.saturating_add(margin.saturating_mul(2)),
        ..area
    });
    let block = Block::bordered()
        .border_set(canvas.glyphs.border)
        .border_style(canvas.theme.style(Role::Key));
    block.render(area, canvas.buffer);
    let top = line(area.inner(Margin::new(2, 0)), 0);
    canvas.put(top, Role::Title, &format!(" {title} "));
    area.inner(Margin::new(2, 1))
}

/// Shows wrapped lines from number `scroll` on, or the last page if that is past it.
pub fn scroll(canvas: &mut Canvas, area: Rect, lines: &[Paragraph], scroll: usize) {
    let overflow = lines.len().saturating_sub(area.height.into());
    let top = scroll.min(overflow);
    canvas.lines(area, &lines[top..]);
    scroll_marks(canvas, area, top, overflow);
}

/// Marks the frame where there is more, and reports how far the text can scroll.
pub fn scroll_marks(canvas: &mut Canvas, area: Rect, top: usize, overflow: usize) {
    let edge = indent(Rect { width: area.width + 2, ..area }, area.width + 1);
    if top > 0 {
        canvas.put(edge, Role::Key, canvas.glyphs.above);
    }
    if top < overflow {
        canvas.put(
            line(edge, usize::from(area.height).saturating_sub(1)),
            Role::Key,
            canvas.glyphs.below,
        );
    }
    canvas.drawn.viewport.dialog_rows = area.height.into();
    canvas.drawn.viewport.dialog_overflow = overflow;
}
