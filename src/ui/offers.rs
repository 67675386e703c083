//! The parts that the fix dialog and the list of errors share: remedies, previews and source lines.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Paragraph, below, indent, line, width, wrap};
use super::theme::Role;
use super::{picker, popup};
use crate::project::fixes::{Remedies, Remedy};
use crate::resolver::Resolution;
use crate::wording::assignment;
use crate::wording::fix::{self, Consequence};

pub const WIDTH: u16 = 120;

/// A horizontal line with a heading on it. Returns the area below.
fn heading(canvas: &mut Canvas, area: Rect, text: &str) -> Rect {
    canvas.fill(line(area, 0), Role::Border, canvas.glyphs.border.horizontal_top);
    canvas.put(area, Role::Heading, &format!("{text} "));
    below(area, 1)
}

/// Takes `height` lines off the top of `area`.
pub fn take(area: &mut Rect, height: usize) -> Rect {
    let rest = below(*area, height);
    let taken = Rect { height: area.height - rest.height, ..*area };
    *area = rest;
    taken
}

/// Shares `room` lines between two texts. Each gets half at least, if it needs that much.
fn share(room: usize, first: usize, second: usize) -> (usize, usize) {
    let first = first.min(room.saturating_sub(second).max(room.div_ceil(2)));
    (first, second.min(room - first))
}

pub fn excerpt(canvas: &Canvas, lines: &[(u32, String)]) -> Vec<Paragraph> {
    let bar = canvas.glyphs.border.vertical_left;
    lines.iter().map(|(number, text)| (Role::Dim, format!("{number:>5} {bar} {text}"))).collect()
}

/// What is said under the list: obstacles, and that time ran out.
fn remarks(remedies: &Remedies, width: u16) -> Vec<Paragraph> {
    let obstacles = remedies.obstacles.iter().map(|text| (Role::Text, format!("  {text}")));
    let shortfall = remedies.shortfall().map(|text| (Role::Possible, format!("  {text}")));
    wrap(&obstacles.chain(shortfall).collect::<Vec<_>>(), width)
}

/// The numbered list. Its clicks are numbered from `first_item`.
fn list(canvas: &mut Canvas, area: Rect, remedies: &[Remedy], cursor: usize, first_item: usize) {
    let rows = usize::from(area.height);
    let overflow = remedies.len().saturating_sub(rows);
    let top = cursor.saturating_sub(rows / 2).min(overflow);
    for (index, remedy) in remedies.iter().enumerate().skip(top).take(rows) {
        let label = format!("{}  {}", index + 1, remedy.label());
        let row = line(area, index - top);
        let rest =
            indent(picker::choice(canvas, row, &label, first_item + index, first_item + cursor), 2);
        let caveat = remedy.caveat();
        let doubtful =
            matches!(remedy, Remedy::Fix(fix) if !fix.sure || !fix.diff.new_conflicts.is_empty());
        let role = if doubtful { Role::Possible } else { Role::Dim };
        // The preview has it in full.
        if rest.width >= width(&caveat).min(12) {
            canvas.put(rest, role, &caveat);
        }
    }
    popup::scroll_marks(canvas, area, top, overflow);
}

fn preview(canvas: &Canvas, before: &Resolution, remedy: &Remedy, width: u16) -> Vec<Paragraph> {
    let text: Vec<Paragraph> = match remedy {
        Remedy::Fix(fix) | Remedy::Only(fix) => (fix::preview(before, fix, canvas.glyphs.arrow)
            .into_iter())
        .map(|consequence| match consequence {
            Consequence::Moves { direct: true, text } => (Role::Edited, format!("  * {text}")),
            Consequence::Moves { text, .. } => (Role::Constrained, format!("  ~ {text}")),
            Consequence::Risks(text) => (Role::Possible, format!("  ? {text}")),
            Consequence::Clears(text) => (Role::Success, format!("    {text}")),
        })
        .collect(),
        Remedy::Ask(name) => {
            let help = before.model().find(name).map(|id| &before.model().option(id).help);
            let help =
                help.filter(|help| !help.is_empty()).map(|help| (Role::Dim, format!("  {help}")));
            [(Role::Text, format!("  Opens the editor on {name}."))]
                .into_iter()
                .chain(help)
                .collect()
        }
        Remedy::Edit { requests, .. } => (requests.iter())
            .map(|(name, request)| match &request.value {
                Some(value) => (Role::Edited, format!("  * {}", assignment(name, value))),
                None => (Role::Edited, format!("  * {name} is removed")),
            })
            .collect(),
    };
    wrap(&text, width)
}

/// Two texts that scroll together, each as far as it goes.
fn scroll_both(canvas: &mut Canvas, texts: [(Rect, &[Paragraph]); 2], scroll: usize) {
    let (mut overflow, mut rows) = (0, usize::MAX);
    for (area, lines) in texts {
        popup::scroll(canvas, area, lines, scroll);
        let hidden = canvas.drawn.viewport.dialog_overflow;
        if hidden > 0 {
            (overflow, rows) = (overflow.max(hidden), rows.min(area.height.into()));
        }
    }
    (canvas.drawn.viewport.dialog_overflow, canvas.drawn.viewport.dialog_rows) =
        (overflow, rows.min(u16::MAX.into()));
}

/// An explanation, the remedies and the preview of the highlighted one, in a dialog that keeps its
/// size as the highlight moves.
pub struct Sheet<'a> {
    pub title: &'a str,
    /// How many lines at the top are left to the caller.
    pub above: usize,
    pub explanation: &'a [Paragraph],
    pub remedies: &'a Remedies,
    pub cursor: usize,
    pub first_item: usize,
    pub scroll: usize,
}

impl Sheet<'_> {
    /// Returns the area that is left to the caller.
    pub fn draw(&self, canvas: &mut Canvas, within: Rect, before: &Resolution) -> Rect {
        let width = popup::inner_width(within, WIDTH);
        let all = &self.remedies.all;
        let previews: Vec<_> = all.iter().map(|one| preview(canvas, before, one, width)).collect();
        let longest = previews.iter().map(Vec::len).max().unwrap_or(0);
        let remarks = remarks(self.remedies, width);
        let install = self.remedies.install.iter().map(|text| (Role::Path, format!("  {text}")));
        let install = wrap(&install.collect::<Vec<_>>(), width);

        let room = usize::from(within.height).saturating_sub(2 + self.above);
        let listed = all.len().min((room / 3).max(2));
        let headings =
            usize::from(listed + remarks.len() + install.len() > 0) + usize::from(longest > 0);
        let fixed = install.len() + listed + remarks.len() + headings;
        let (upper, lower) = share(room.saturating_sub(fixed), self.explanation.len(), longest);
        let mut rest =
            popup::open(canvas, within, self.title, width, self.above + fixed + upper + lower);
        let (above, upper) = (take(&mut rest, self.above), take(&mut rest, upper));
        if headings > 0 {
            let nothing = all.is_empty() && install.is_empty() && !self.remedies.cut_short;
            rest = heading(canvas, rest, if nothing { "No fix is known" } else { "Fixes" });
        }
        rest = canvas.lines(rest, &install);
        list(canvas, take(&mut rest, listed), all, self.cursor, self.first_item);
        rest = canvas.lines(rest, &remarks);
        if longest > 0 {
            rest = heading(canvas, rest, &format!("Fix {} would change", self.cursor + 1));
        }
        let preview = previews.get(self.cursor).map_or(&[][..], Vec::as_slice);
        scroll_both(canvas, [(upper, self.explanation), (rest, preview)], self.scroll);
        above
    }
}

pub fn waiting(canvas: &mut Canvas, within: Rect, title: &str, doing: &str) {
    let inside = popup::open(canvas, within, title, 40, 1);
    canvas.put(inside, Role::Dim, &format!("{doing}{}", canvas.glyphs.ellipsis));
}
