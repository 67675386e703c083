//! The header, the status line and the footer.

use ratatui::layout::Rect;

use super::canvas::{Canvas, indent, width};
use super::dialogs;
use super::theme::Role;
use crate::app::keys::{Action, Chord};
use crate::app::{App, Severity, Target};
use crate::model::Certainty;
use crate::resolver::{Conflict, Outcome};
use crate::text::count;
use crate::wording::{self, verdict};

pub fn header(canvas: &mut Canvas, area: Rect, app: &App) {
    let conflicts = app.resolution().conflicts();
    let certain =
        conflicts.iter().filter(|conflict| conflict.certainty == Certainty::Certain).count();
    let possible = conflicts.len() - certain;
    let progress = app.probing.progress.map(|(done, total)| format!(" {done}/{total}"));
    let trial = app.trial_progress();
    let is_complete = app.values.is_complete();
    let counts = [
        (
            is_complete && app.is_probing(),
            format!("probing{}", progress.as_deref().unwrap_or(canvas.glyphs.ellipsis)),
        ),
        (!is_complete, format!("reading rules{}", canvas.glyphs.ellipsis)),
        (trial.is_some(), trial.unwrap_or_default().to_string()),
        (!app.requests().is_empty(), count(app.requests().len(), "edit")),
        (certain > 0, count(certain, "conflict")),
        (possible > 0, format!("{possible} possible")),
        (is_complete && !app.log.is_running(), verdict::short(app.resolution()).to_owned()),
    ];
    let mut counts: Vec<String> =
        counts.iter().filter(|(shown, _)| *shown).map(|(_, text)| format!(" {text} ")).collect();
    // On a narrow screen the verdict stays, and the program's name.
    while counts.len() > 1 && width(&counts.join(" ")) + width(" cmtui   ") > area.width {
        counts.remove(0);
    }
    let counts = counts.join(" ");
    canvas.paint(area, Role::Header);
    let left = canvas.put_right(area, Role::Header, &counts);

    let project = &app.project;
    let build = match project.build.file_name() {
        _ if project.build == project.source => "in the source tree".into(),
        name => name.unwrap_or_default().to_string_lossy(),
    };
    let name = match &*app.model().project {
        "" => project.name(),
        declared => declared.to_owned(),
    };
    let left =
        canvas.put(left, Role::Header, &format!(" cmtui  {name} {} {build}", canvas.glyphs.arrow));
    let version = project
        .cmake_version()
        .map_or("not configured".into(), |version| format!("CMake {version}"));
    let mut facts: Vec<String> = project.generator().into_iter().chain([version]).collect();
    facts.extend(project.preset().map(|name| format!("preset {name}")));
    while width(&facts.join(", ")) + 3 > left.width && facts.pop().is_some() {}
    canvas.put(indent(left, 3), Role::Header, &facts.join(", "));
}

pub fn status(canvas: &mut Canvas, area: Rect, app: &App) {
    let area = indent(area, 1);
    if let Some((severity, text)) = &app.status {
        let role = match severity {
            Severity::Note => Role::Text,
            Severity::Success => Role::Success,
            Severity::Warning => Role::Possible,
            Severity::Error => Role::Conflict,
        };
        canvas.put(area, role, text);
    } else if let Some(conflict) = unseen_conflict(app) {
        let key = app.key(Action::Fix);
        let rest = canvas.put_right(area, Role::Key, &format!(" {key} fixes it "));
        canvas.put(rest, Role::Conflict, &wording::headline(conflict));
    } else if app.view.hidden > 0 && app.dialogs.is_empty() {
        let key = app.key(Action::Advanced);
        canvas.put_right(area, Role::Dim, &format!("{key} shows {} advanced ", app.view.hidden));
    }
}

/// The first certain one, unless the cursor is on a conflict or a dialog is open.
fn unseen_conflict(app: &App) -> Option<&Conflict> {
    let is_seen = app.view.selected_conflict().is_some() || !app.dialogs.is_empty();
    app.resolution().conflicts().first().filter(|it| !is_seen && it.certainty == Certainty::Certain)
}

/// The keys that matter now. Where they do not all fit, the last ones stay and those before them
/// go.
pub fn footer(canvas: &mut Canvas, area: Rect, app: &App) {
    let mut hints: Vec<(String, &str, Option<Target>)> = match app.dialogs.last() {
        Some(dialog) => {
            let target = |key: &str| Chord::parse(key).map(|chord| Target::Key(chord.into()));
            dialogs::hints(app, dialog)
                .into_iter()
                .map(|(key, label)| (key.clone(), label, target(&key)))
                .collect()
        }
        None => {
            let hint = |action: Action| {
                (app.key(action), action.command().label, Some(Target::Action(action)))
            };
            footer_actions(app).into_iter().map(hint).collect()
        }
    };
    let needed = |hints: &[(String, &str, _)], gap: u16| -> u16 {
        hints.iter().map(|(key, label, _)| width(key) + 1 + width(label) + gap).sum::<u16>() + 1
            - gap.min(1)
    };
    while needed(&hints, 2) > area.width + 1 && hints.len() > 1 {
        let kept = if app.dialogs.is_empty() && hints.len() > 6 { 3 } else { 1 };
        hints.remove(hints.len() - 1 - kept);
    }
    let gap = if needed(&hints, 3) <= area.width { 3 } else { 2 };
    let mut rest = indent(area, 1);
    for (key, label, target) in hints {
        let start = rest;
        rest = canvas.put(rest, Role::Key, &key);
        rest = canvas.put(indent(rest, 1), Role::Text, label);
        target.into_iter().for_each(|target| {
            canvas.target(Rect { width: start.width - rest.width, ..start }, target)
        });
        rest = indent(rest, gap);
    }
}

fn footer_actions(app: &App) -> Vec<Action> {
    use Action::*;
    let on_plugin = app.selected().is_some_and(|id| app.model().option(id).plugin().is_some());
    let mut actions = vec![if app.view.selected_need().is_some() { Probe } else { Edit }, Fix];
    actions.extend((app.resolution().conflicts().len() > 1).then_some(Plan));
    if app.loaded().discovery.is_some() && app.resolution().verdict().0 == Outcome::Unsure {
        actions.push(Trial);
    }
    actions.extend(app.stale().entries().next().map(|_| Refresh));
    actions.extend([Configure, Search, Export, Generate, Undo]);
    actions.extend(on_plugin.then_some(Category));
    actions.extend([Presets, Help, Palette, NextGroup, Quit, Keys]);
    actions
}
