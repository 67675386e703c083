//! The one way in which text reaches the screen, and so the one place that makes it safe.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::Drawn;
use super::glyphs::Glyphs;
use super::theme::{Role, Theme};
use crate::app::Target;
use crate::text::{printable, printable_lines};

/// Text in one role, which may span lines.
pub type Paragraph = (Role, String);

/// No terminal shows this many bytes on a line, so longer text is cut before it is measured.
const LONGEST_LINE: usize = 4096;

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
    pub glyphs: &'static Glyphs,
    pub drawn: Drawn,
    pub cursor: Option<Position>,
}

pub fn head(text: &str) -> &str {
    if text.len() <= LONGEST_LINE {
        return text;
    }
    let end = (0..=LONGEST_LINE).rfind(|&at| text.is_char_boundary(at));
    &text[..end.unwrap_or(0)]
}

/// The cells that `text` takes on one line.
pub fn width(text: &str) -> u16 {
    let text = head(text);
    let cells = if is_plain(text) { text.len() } else { printable(text).width() };
    cells.try_into().unwrap_or(u16::MAX)
}

/// Whether each byte is one cell. Most text is, and then needs no measuring.
fn is_plain(text: &str) -> bool {
    text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'))
}

/// Line number `index` of an area; empty if there is none.
pub fn line(area: Rect, index: usize) -> Rect {
    let index = index.min(area.height.into()) as u16;
    Rect { y: area.y + index, height: (area.height - index).min(1), ..area }
}

/// What is left of an area without its first `count` lines.
pub fn below(area: Rect, count: usize) -> Rect {
    let count = count.min(area.height.into()) as u16;
    Rect { y: area.y + count, height: area.height - count, ..area }
}

/// What is left of an area without its first `count` columns.
pub fn indent(area: Rect, count: u16) -> Rect {
    let count = count.min(area.width);
    Rect { x: area.x + count, width: area.width - count, ..area }
}

/// Breaks paragraphs into lines. A line that goes on is indented under its start.
pub fn wrap(paragraphs: &[Paragraph], width: u16) -> Vec<Paragraph> {
    let mut lines = Vec::new();
    for (role, text) in paragraphs {
        for source in printable_lines(text) {
            let leading = source.len() - source.trim_start_matches(' ').len();
            let hanging = " ".repeat(if leading == 0 {
                0
            } else {
                (leading + 2).min(usize::from(width) / 2)
            });
            let options = textwrap::Options::new(width.max(1).into())
                .subsequent_indent(&hanging)
                .word_splitter(textwrap::WordSplitter::NoHyphenation);
            lines.extend(
                textwrap::wrap(&source, options).into_iter().map(|line| (*role, line.into_owned())),
            );
        }
    }
    lines
}

impl<'a> Canvas<'a> {
    pub fn new(buffer: &'a mut Buffer, theme: &'a Theme, glyphs: &'static Glyphs) -> Self {
        Self { buffer, theme, glyphs, drawn: Drawn::default(), cursor: None }
    }

    pub fn clear(&mut self, area: Rect) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].reset();
            // A wide character just outside would reach into the area.
            let left = self.buffer.cell_mut((area.x.wrapping_sub(1), position.y));
            if let Some(cell) =
                left.filter(|cell| position.x == area.x && cell.symbol().width() > 1)
            {
                cell.set_symbol(" ");
            }
        }
        self.paint(area, Role::Text);
    }

    /// Takes all emphasis from an area, so that what is drawn over it stands out.
    pub fn fade(&mut self, area: Rect) {
        self.buffer.set_style(area, Style::reset());
        self.paint(area, Role::Text);
        self.paint(area, Role::Dim);
    }

    pub fn paint(&mut self, area: Rect, role: Role) {
        let style = self.theme.style(role);
        if style != Style::new() {
            self.buffer.set_style(area, style);
        }
    }

    /// Writes on the first line of `area`, and returns the rest of that line. What does not fit
    /// ends in an ellipsis.
    pub fn put(&mut self, area: Rect, role: Role, text: &str) -> Rect {
        let area = line(area.intersection(self.buffer.area), 0);
        if area.is_empty() {
            return area;
        }
        let (text, style) = (head(text), self.theme.style(role));
        if text.len() <= area.width.into() && is_plain(text) {
            for (position, byte) in area.positions().zip(text.bytes()) {
                self.buffer[position].set_char(byte.into()).set_style(style);
            }
            return indent(area, text.len() as u16);
        }
        let text = printable(text);
        let clipped = text.width() > area.width.into();
        let room = area.width.saturating_sub(if clipped { width(self.glyphs.ellipsis) } else { 0 });
        let (mut end, _) = self.buffer.set_stringn(area.x, area.y, &text, room.into(), style);
        if clipped && end < area.right() {
            let room = (area.right() - end).into();
            self.buffer.set_stringn(end, area.y, self.glyphs.ellipsis, room, style);
            end = area.right();
        }
        indent(area, end - area.x)
    }

    /// Writes at the right end of the line, and returns what is left of it.
    pub fn put_right(&mut self, area: Rect, role: Role, text: &str) -> Rect {
        let rest = area.width.saturating_sub(width(text));
        self.put(indent(area, rest), role, text);
        Rect { width: rest, ..area }
    }

    /// Like [`Self::put`], and a click on the text means `target`.
    pub fn button(&mut self, area: Rect, role: Role, text: &str, target: Target) -> Rect {
        let rest = self.put(area, role, text);
        self.target(Rect { width: area.width - rest.width, ..line(area, 0) }, target);
        rest
    }

    pub fn target(&mut self, area: Rect, target: Target) {
        self.drawn.targets.push((area, target));
    }

    /// Nothing drawn so far takes clicks or shows the cursor any more: a dialog covers it.
    pub fn cover(&mut self) {
        self.drawn.targets.clear();
        self.cursor = None;
    }

    pub fn fill(&mut self, area: Rect, role: Role, glyph: &str) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].set_symbol(glyph).set_style(self.theme.style(role));
        }
    }

    /// Writes wrapped lines, and returns the area below them.
    pub fn lines(&mut self, area: Rect, lines: &[Paragraph]) -> Rect {
        for (index, (role, text)) in lines.iter().take(area.height.into()).enumerate() {
            self.put(line(area, index), *role, text);
        }
        below(area, lines.len())
    }

    pub fn paragraphs(&mut self, area: Rect, paragraphs: &[Paragraph]) -> Rect {
        self.lines(area, &wrap(paragraphs, area.width))
    }
}

/// Splits text after `cells` cells, or after one character if even that is wider.
pub fn split_at_width(text: &str, cells: usize) -> (&str, &str) {
    if text.len() <= cells {
        return (text, "");
    }
    let mut used = 0;
    let too_far = text.grapheme_indices(true).find(|(at, grapheme)| {
        used += grapheme.width();
        used > cells && *at > 0
    });
    text.split_at(too_far.map_or(text.len(), |(at, _)| at))
}
