//! The list of panels: a sidebar, or in a narrow terminal a line of tabs.

use ratatui::layout::Rect;

use super::canvas::{Canvas, below, indent, line, width};
use super::needs;
use super::theme::Role;
use crate::app::view::{Panel, PanelKey};
use crate::app::{App, Target};

/// The cursor, the count, the border and the spaces between them.
const BESIDE_TITLE: u16 = 10;

fn size(app: &App, panel: &Panel) -> usize {
    match panel.key {
        PanelKey::Conflicts => app.resolution().conflicts().len(),
        PanelKey::Stale => app.stale().size(),
        PanelKey::Needs => app.view.needs.len(),
        PanelKey::Targets => app.view.targets.len(),
        _ => panel.options.len(),
    }
}

fn role(app: &App, index: usize, panel: &Panel) -> Role {
    match panel.key {
        _ if index == app.view.panel => Role::Focus,
        PanelKey::Conflicts if app.resolution().has_certain_conflict() => Role::Conflict,
        PanelKey::Conflicts | PanelKey::Stale => Role::Possible,
        PanelKey::New => Role::New,
        PanelKey::Changed | PanelKey::Pinned => Role::Edited,
        PanelKey::Needs if app.view.needs.iter().any(|one| needs::role(one) == Role::Conflict) => {
            Role::Conflict
        }
        PanelKey::Needs | PanelKey::Targets | PanelKey::Main | PanelKey::Group(_) => Role::Text,
    }
}

/// It goes by all groups, shown or not, so that the layout stays still.
pub fn sidebar_width(app: &App) -> u16 {
    let titles = app.loaded().groups.all().iter().map(|group| width(&group.title));
    titles.max().unwrap_or(0).clamp(10, 26) + BESIDE_TITLE
}

pub fn sidebar(canvas: &mut Canvas, area: Rect, app: &App) {
    canvas.fill(indent(area, area.width - 1), Role::Border, canvas.glyphs.border.vertical_left);
    let area = Rect { width: area.width - 1, ..area };
    canvas.put(indent(area, 1), Role::Title, "Groups");
    let (list, panels) = (below(area, 1), &app.view.panels);
    let height = usize::from(list.height);
    let top = app.view.panel.saturating_sub(height / 2).min(panels.len().saturating_sub(height));
    if panels.len() > height {
        canvas.put_right(area, Role::Dim, &format!("{}/{} ", app.view.panel + 1, panels.len()));
    }
    for (index, panel) in panels.iter().enumerate().skip(top).take(height) {
        let (row, role) = (line(list, index - top), role(app, index, panel));
        let open = index == app.view.panel;
        if open {
            canvas.paint(row, Role::Focus);
            canvas.put(indent(row, 1), role, canvas.glyphs.cursor);
        }
        let rest = canvas.put_right(
            row,
            if role == Role::Text { Role::Dim } else { role },
            &format!(" {} ", size(app, panel)),
        );
        canvas.put(indent(rest, 3), role, panel.key.title());
        canvas.target(row, Target::Panel(index));
    }
}

pub fn title(canvas: &mut Canvas, area: Rect, app: &App) {
    canvas.put(indent(area, 1), Role::Title, app.view.panel_key().map_or("", PanelKey::title));
}

pub fn tabs(canvas: &mut Canvas, area: Rect, app: &App) {
    let (panels, open) = (&app.view.panels, app.view.panel);
    if panels.is_empty() {
        return;
    }
    let label = |index: usize| {
        let (left, right) = if index == open { ("[", "]") } else { (" ", " ") };
        format!("{left}{} {}{right}", panels[index].key.title(), size(app, &panels[index]))
    };
    // Grown outwards from the open tab, so that it has neighbours on both sides.
    let (mut first, mut last) = (open, open);
    let mut room = area.width.saturating_sub(2).saturating_sub(width(&label(open)));
    let mut fits =
        |index: usize| room.checked_sub(width(&label(index))).map(|left| room = left).is_some();
    loop {
        let right = last + 1 < panels.len() && fits(last + 1);
        let left = first > 0 && fits(first - 1);
        (first, last) = (first - usize::from(left), last + usize::from(right));
        if !left && !right {
            break;
        }
    }
    if first > 0 {
        canvas.button(area, Role::Key, canvas.glyphs.before, Target::Panel(first - 1));
    }
    let mut rest = indent(area, 1);
    for (index, panel) in panels.iter().enumerate().take(last + 1).skip(first) {
        rest = canvas.button(rest, role(app, index, panel), &label(index), Target::Panel(index));
    }
    if last + 1 < panels.len() {
        canvas.button(
            indent(area, area.width - 1),
            Role::Key,
            canvas.glyphs.after,
            Target::Panel(last + 1),
        );
    }
}
