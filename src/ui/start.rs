//! The dialog for a build tree with no cache.

use ratatui::layout::Rect;

use super::canvas::{Canvas, below, indent, line, width};
use super::theme::Role;
use super::{picker, popup};
use crate::app::App;
use crate::app::start::{BUILD_TYPES, LINES, Line, Start, describe};

/// The lines of the dialog besides its presets.
const FIXED_LINES: usize = 5 + LINES.len();

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App, start: &Start) {
    let presets = start.presets.len();
    let rows = presets.min(usize::from(area.height).saturating_sub(FIXED_LINES + 2).max(1));
    let height = if presets > 0 { rows + FIXED_LINES } else { 2 + LINES.len() };
    let inside = popup::open(canvas, area, "New build tree", 72, height);
    canvas.put(
        inside,
        Role::Dim,
        &format!("{} has not been configured yet.", app.project.build.display()),
    );
    let mut rest = below(inside, 2);
    if presets > 0 {
        canvas.put(rest, Role::Heading, "Start from one of the project's presets");
        let list = Rect { height: rows as u16, ..below(rest, 1) };
        let top = start.cursor.saturating_sub(rows / 2).min(presets - rows);
        let names = start.presets.iter().map(|preset| width(&preset.name)).max().unwrap_or(0);
        for (index, preset) in start.presets.iter().enumerate().skip(top).take(rows) {
            picker::choice(canvas, line(list, index - top), &preset.name, index, start.cursor);
            canvas.put(
                indent(line(list, index - top), names.saturating_add(4)),
                Role::Dim,
                describe(preset),
            );
        }
        popup::scroll_marks(canvas, list, top, presets - rows);
        canvas.put(below(rest, rows + 2), Role::Heading, "Or choose");
        rest = below(rest, rows + 3);
    }
    let build_type = if start.is_multi_config() {
        "chosen when you build"
    } else {
        BUILD_TYPES[start.build_type]
    };
    let turned = |value: &str| {
        (Role::Choice, format!("{} {value} {}", canvas.glyphs.before, canvas.glyphs.after))
    };
    let settings = LINES.map(|line| match line {
        Line::Generator => ("Generator", turned(start.generator().unwrap_or("CMake's default"))),
        Line::BuildType => ("Build type", turned(build_type)),
        Line::Compiler => {
            ("Compiler", turned(start.compiler().map_or("CMake's default", |it| &it.c)))
        }
        Line::Toolchain => ("Toolchain", (Role::Dim, "enter asks for a toolchain file".into())),
        Line::OtherTree => {
            ("Other tree", (Role::Dim, "enter starts from another tree's choices".into()))
        }
    });
    for (index, (label, (role, text))) in settings.into_iter().enumerate() {
        picker::choice(canvas, line(rest, index), label, presets + index, start.cursor);
        canvas.put(indent(line(rest, index), 14), role, &text);
    }
}
