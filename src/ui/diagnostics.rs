//! The errors and warnings of the last configure: a list, and the chosen one with its remedies.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Paragraph, indent, line, width, wrap};
use super::offers::{self, Sheet};
use super::theme::Role;
use super::{needs, popup};
use crate::app::diagnostics::DiagnosticsDialog;
use crate::app::keys::Action;
use crate::app::{App, Target};
use crate::cmake::diagnostics::Severity;
use crate::project::failure::Finding;
use crate::resolver::NeedStatus;
use crate::text::count;

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App, dialog: &DiagnosticsDialog) {
    let outcome = if app.failed { "The configure failed" } else { "The last configure" };
    let Some(findings) = dialog.findings.ready() else {
        return offers::waiting(canvas, area, outcome, "Reading CMake's output");
    };
    let Some(finding) = findings.get(dialog.finding) else {
        let inside = popup::open(canvas, area, outcome, 40, 1);
        let text = if app.log.lines.is_empty() {
            "cmtui has not run CMake here yet."
        } else {
            "No errors or warnings."
        };
        canvas.put(inside, Role::Text, text);
        return;
    };
    let errors = findings.iter().filter(|one| one.diagnostic.severity == Severity::Error).count();
    let counts = [(errors, "error"), (findings.len() - errors, "warning")];
    let counts: Vec<String> =
        counts.iter().filter(|(n, _)| *n > 0).map(|&(n, noun)| count(n, noun)).collect();
    let rows = findings.len().min((usize::from(area.height) / 6).max(1));
    let sheet = Sheet {
        title: &format!("{outcome}: {}", counts.join(", ")),
        above: rows + 1,
        explanation: &details(canvas, app, finding, popup::inner_width(area, offers::WIDTH)),
        remedies: &finding.remedies,
        cursor: dialog.remedy,
        first_item: dialog.first_remedy_item(),
        scroll: dialog.scroll,
    };
    let mut above = sheet.draw(canvas, area, app.resolution());
    let viewport = canvas.drawn.viewport;
    list(canvas, offers::take(&mut above, rows), findings, dialog.finding);
    canvas.drawn.viewport = viewport;
    canvas.fill(above, Role::Border, canvas.glyphs.border.horizontal_top);
}

pub fn hints(app: &App, dialog: &DiagnosticsDialog) -> Vec<(String, &'static str)> {
    let key = |action| app.key(action);
    let findings = dialog.findings.ready().map_or(&[][..], Vec::as_slice);
    let finding = findings.get(dialog.finding);
    let remedies = finding.map_or(0, |finding| finding.remedies.all.len());
    let hints = [
        (remedies > 0, "enter".into(), "apply"),
        (remedies > 1, "up/down".into(), "choose"),
        (findings.len() > 1, key(Action::NextGroup), "next"),
        (app.view.viewport.dialog_overflow > 0, key(Action::PageDown), "scroll"),
        (true, key(Action::Log), "log"),
        (finding.is_some_and(|one| one.place().is_some()), key(Action::Open), "open source"),
        (true, "esc".into(), "close"),
    ];
    hints.into_iter().filter_map(|(shown, key, label)| shown.then_some((key, label))).collect()
}

fn list(canvas: &mut Canvas, area: Rect, findings: &[Finding], cursor: usize) {
    let rows = usize::from(area.height);
    let overflow = findings.len().saturating_sub(rows);
    let top = cursor.saturating_sub(rows / 2).min(overflow);
    for (index, finding) in findings.iter().enumerate().skip(top).take(rows) {
        let row = line(area, index - top);
        canvas.target(row, Target::Item(index));
        if index == cursor && findings.len() > 1 {
            canvas.put(row, Role::Key, canvas.glyphs.cursor);
        }
        let (role, word) = match finding.diagnostic.severity {
            Severity::Error => (Role::Conflict, "error   "),
            Severity::Warning => (Role::Possible, "warning "),
        };
        let mut rest = canvas.put(indent(row, if findings.len() > 1 { 2 } else { 0 }), role, word);
        let place = finding.place().map(|at| format!("  {at}")).unwrap_or_default();
        if width(&place) <= rest.width / 2 {
            rest = canvas.put_right(rest, Role::Dim, &place);
        }
        canvas.put(rest, Role::of_name(index == cursor), &finding.headline());
    }
    popup::scroll_marks(canvas, area, top, overflow);
}

/// The cause comes before CMake's own words, which can fill a small screen.
fn details(canvas: &Canvas, app: &App, finding: &Finding, width: u16) -> Vec<Paragraph> {
    let diagnostic = &finding.diagnostic;
    let mut text = Vec::new();
    if finding.avoided {
        let key = app.key(Action::Configure);
        text.push((
            Role::Success,
            format!("Your edits since may avoid this: {key} configures again"),
        ));
    }
    // A line in a loop or a function can miss several things. CMake stopped at the first.
    let at_place =
        app.resolution().conflicts().iter().find(|one| one.location.as_ref() == finding.place());
    let own: Vec<_> =
        at_place.iter().flat_map(|one| app.resolution().missing_for(one.subject)).collect();
    let is_other =
        |one: &&NeedStatus| needs::role(one) == Role::Conflict && !own.contains(&one.need);
    let others =
        app.view.needs.iter().filter(is_other).map(|one| &*app.model().need(one.need).name);
    if let others @ [_, ..] = &others.collect::<Vec<_>>()[..]
        && diagnostic.severity == Severity::Error
    {
        let key = app.key(Action::Plan);
        text.push((
            Role::Conflict,
            format!("Also missing: {} ({key} fixes all)", others.join(", ")),
        ));
    }
    if !finding.causes.is_empty() {
        text.push((Role::Heading, "It came to this because".to_owned()));
        text.extend(finding.causes.iter().map(|cause| (Role::Edited, cause.clone())));
    }
    text.push((Role::Text, diagnostic.message.clone()));
    let mut lines = wrap(&text, width);
    lines.extend(offers::excerpt(canvas, &finding.excerpt));
    let callers =
        diagnostic.call_stack.iter().map(|frame| ("from", &frame.location, &frame.command));
    let frames =
        diagnostic.location.iter().map(|at| ("at", at, &diagnostic.command)).chain(callers);
    let frames = frames.map(|(word, at, command)| {
        let command = command.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
        (Role::Dim, format!("  {word} {at}{command}"))
    });
    lines.extend(wrap(&frames.collect::<Vec<_>>(), width));
    lines
}
