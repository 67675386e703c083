//! Text to scroll through: the keys, an option's details, a message, or CMake's log.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Paragraph, below, line, wrap};
use super::theme::Role;
use super::{detail, popup};
use crate::app::keys::TABLE;
use crate::app::run::Log;
use crate::app::{App, Reader, Reading};
use crate::cmake::Exit;

const BAR: usize = 20;

const GLYPHS: &str = "  *  edited, not saved yet        +  new since the last configure
  !  part of a conflict           ~  moved by an edit or a configure
  ?  part of a possible one       -  unavailable
  [A] the value   (B) what you asked for   C! would conflict";

const TEXT_KEYS: &str = "  ctrl-a ctrl-e  start, end       ctrl-b ctrl-f  back, forward
  ctrl-d ctrl-k  delete, to end   ctrl-u ctrl-w  clear, delete a word";

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App, reader: &Reader) {
    let (title, text, width) = match &reader.what {
        Reading::Log => return log(canvas, area, &app.log, reader.scroll),
        Reading::Keys => ("Keys", keys(app), 86),
        Reading::Details => ("Details", detail::whole(app), 100),
        Reading::Message { title, text } => (title.as_str(), vec![(Role::Text, text.clone())], 76),
    };
    let width = popup::inner_width(area, width);
    let lines = wrap(&text, width);
    let inside = popup::open(canvas, area, title, width, lines.len());
    popup::scroll(canvas, inside, &lines, reader.scroll);
}

fn keys(app: &App) -> Vec<Paragraph> {
    let mut text = Vec::new();
    for commands in TABLE.chunk_by(|a, b| a.section == b.section) {
        text.push((Role::Heading, commands[0].section.to_owned()));
        for command in commands {
            let keys = app.preferences.keymap.keys(command.action).join(" ");
            text.push((Role::Text, format!("  {keys:16} {}", command.description)));
        }
    }
    let rest = [
        (Role::Heading, "In a text field"),
        (Role::Text, TEXT_KEYS),
        (Role::Heading, "Marks"),
        (Role::Text, GLYPHS),
    ];
    text.extend(rest.map(|(role, words)| (role, words.to_owned())));
    text
}

fn log_line(text: &str) -> Paragraph {
    let role = match text {
        _ if text.starts_with("CMake Error") => Role::Conflict,
        _ if text.starts_with("CMake ") && text.contains("Warning") => Role::Possible,
        _ => Role::Text,
    };
    (role, text.to_owned())
}

/// A log can be long, so it scrolls by CMake's lines and only those in sight are wrapped.
fn log(canvas: &mut Canvas, area: Rect, log: &Log, scroll: usize) {
    let seconds = log.elapsed.as_secs_f64();
    let title = match log.exit {
        _ if log.is_cancelling() => "Cancelling".to_owned(),
        _ if log.is_running() => "Configuring".to_owned(),
        Some(Exit::Success) => format!("CMake's output: done in {seconds:.1} s"),
        Some(Exit::Failure) => format!("CMake's output: failed after {seconds:.1} s"),
        Some(Exit::Cancelled) => "CMake's output: cancelled".to_owned(),
        None => "CMake's output".to_owned(),
    };
    let mut inside = popup::open(canvas, area, &title, u16::MAX, usize::MAX);
    if log.is_running() {
        progress(canvas, line(inside, 0), log);
        inside = below(inside, 1);
    } else if log.lines.is_empty() {
        canvas.put(inside, Role::Dim, "cmtui has not run CMake in this build tree yet.");
    }
    let (height, wrapped) =
        (usize::from(inside.height), |text: &String| wrap(&[log_line(text)], inside.width));
    let mut used = 0;
    let last_page = log.lines.iter().rev().take_while(|text| {
        used += wrapped(text).len();
        used <= height
    });
    let overflow = log.lines.len().saturating_sub(last_page.count().max(1));
    let top = scroll.min(overflow);
    let lines: Vec<Paragraph> = log.lines[top..].iter().flat_map(wrapped).take(height).collect();
    canvas.lines(inside, &lines);
    popup::scroll_marks(canvas, inside, top, overflow);
}

/// With no earlier run to go by, a block travels along the bar.
fn progress(canvas: &mut Canvas, area: Rect, log: &Log) {
    let start = (log.elapsed.as_millis() / 100) as usize % BAR;
    let filled = log.progress().map_or(start..start + 3, |share| 0..(share * BAR as f64) as usize);
    let bar: String =
        (0..BAR).map(|cell| canvas.glyphs.bar[usize::from(!filled.contains(&cell))]).collect();
    let rest = canvas.put(area, Role::Key, &bar);
    let share =
        log.progress().map(|share| format!("about {:.0}%, ", share * 100.0)).unwrap_or_default();
    canvas.put(rest, Role::Text, &format!("  {share}{:.1} s", log.elapsed.as_secs_f64()));
}
