//! Drawing. It reads the state and never changes it.

mod canvas;
mod chrome;
mod colour;
mod detail;
mod diagnostics;
mod dialogs;
mod editor;
mod field;
mod fix;
pub mod glyphs;
mod list;
mod needs;
mod offers;
mod panels;
mod picker;
mod popup;
mod reader;
mod row;
mod stale;
mod start;
pub mod theme;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};

use crate::app::{App, Dialog, Target, Viewport};
use canvas::Canvas;
use glyphs::Glyphs;
use theme::{Role, Theme};

const SMALLEST: (u16, u16) = (40, 12);
/// In a narrower terminal, the list of groups folds into a line of tabs.
const SIDEBAR_FROM: u16 = 110;

/// What a frame showed, for the mouse and for scrolling.
#[derive(Default)]
pub struct Drawn {
    targets: Vec<(Rect, Target)>,
    pub viewport: Viewport,
}

impl Drawn {
    pub fn target_at(&self, x: u16, y: u16) -> Option<&Target> {
        let mut topmost_first = self.targets.iter().rev();
        topmost_first.find_map(|(area, target)| area.contains((x, y).into()).then_some(target))
    }
}

pub fn draw(frame: &mut Frame, app: &App, theme: &Theme, glyphs: &'static Glyphs) -> Drawn {
    let area = frame.area();
    let mut canvas = Canvas::new(frame.buffer_mut(), theme, glyphs);
    canvas.drawn.viewport = app.view.viewport;
    canvas.paint(area, Role::Text);
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        let (width, height) = SMALLEST;
        let text = format!(
            "Terminal too small: {}x{}; cmtui needs {width}x{height}",
            area.width, area.height
        );
        canvas.paragraphs(area, &[(Role::Text, text)]);
    } else {
        screen(&mut canvas, area, app);
    }
    let (drawn, cursor) = (canvas.drawn, canvas.cursor);
    cursor.into_iter().for_each(|position| frame.set_cursor_position(position));
    drawn
}

fn screen(canvas: &mut Canvas, area: Rect, app: &App) {
    use Constraint::{Fill, Length};
    let [header, body, status, footer] =
        Layout::vertical([Length(1), Fill(1), Length(1), Length(1)]).areas(area);
    chrome::header(canvas, header, app);
    let main = if area.width >= SIDEBAR_FROM {
        let [side, main] =
            Layout::horizontal([Length(panels::sidebar_width(app)), Fill(1)]).areas(body);
        panels::sidebar(canvas, side, app);
        main
    } else {
        body
    };
    let editor = app
        .dialogs
        .iter()
        .find_map(|d| if let Dialog::Editor(editor) = d { Some(editor) } else { None });
    let usual = (body.height / 3).clamp(3, 12) + 1;
    let lower = editor.map_or(usual, |editor| {
        editor::height(editor).clamp(usual, (body.height * 2 / 3).max(usual))
    });
    let [title, rows, lower] = Layout::vertical([Length(1), Fill(1), Length(lower)]).areas(main);

    let search = app
        .dialogs
        .iter()
        .find_map(|d| if let Dialog::Search(search) = d { Some(search) } else { None });
    let rows = canvas::indent(rows, u16::from(main.x > 0));
    let pane = detail::frame(canvas, lower, main.x > 0);
    let selected = match search {
        Some(search) => list::search(canvas, title, rows, app, search),
        None => {
            if area.width >= SIDEBAR_FROM {
                panels::title(canvas, title, app)
            } else {
                panels::tabs(canvas, title, app)
            }
            list::panel(canvas, rows, app)
        }
    };
    match editor {
        Some(editor) => editor::draw(canvas, pane, app, editor),
        None => detail::pane(canvas, pane, app, selected),
    }
    for dialog in &app.dialogs {
        dialogs::draw(canvas, body, app, dialog);
    }
    chrome::status(canvas, status, app);
    chrome::footer(canvas, footer, app);
}
