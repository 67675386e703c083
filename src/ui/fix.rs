//! The fix dialog: the causes as a tree, the fixes, and a preview of the highlighted one.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Paragraph, width, wrap};
use super::offers::{self, Sheet};
use super::popup;
use super::row::conflict_role;
use super::theme::Role;
use crate::app::App;
use crate::app::fix::{FixDialog, other_wishes};
use crate::app::keys::Action;
use crate::model::Location;
use crate::project::fixes::{Offer, Remedy};
use crate::resolver::{Conflict, Goal, Resolution};
use crate::text::count;
use crate::wording::{self, Branch, BranchKind, assignment, quoted, verdict};

/// Deeper branches are not indented further, so that a long chain keeps its width.
const DEEPEST: usize = 6;

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App, dialog: &FixDialog) {
    let Some(offer) = dialog.answer.ready() else {
        let doing =
            if app.loaded().discovery.is_some() { "Searching" } else { "Reading the rules" };
        return offers::waiting(canvas, area, "Fix", doing);
    };
    let width = popup::inner_width(area, offers::WIDTH);
    let lead = tried(app, offer, dialog.cursor).into_iter().chain(folded(app, offer));
    let mut text = wrap(&Vec::from_iter(lead), width);
    text.extend(wrap(&opening(app.resolution(), offer), width));
    text.extend(tree(canvas, app.resolution(), offer, width));
    if let Some(at) = &offer.location {
        text.push((Role::Path, at.to_string()));
        text.extend(offers::excerpt(canvas, &offer.excerpt));
    }
    let sheet = Sheet {
        title: &title(app.resolution(), offer),
        above: 0,
        explanation: &text,
        remedies: &offer.remedies,
        cursor: dialog.cursor,
        first_item: 0,
        scroll: dialog.scroll,
    };
    sheet.draw(canvas, area, app.resolution());
}

pub fn hints(app: &App, dialog: &FixDialog) -> Vec<(String, &'static str)> {
    let key = |action| app.key(action);
    let offer = dialog.answer.ready();
    let remedies = offer.map_or(0, |offer| offer.remedies.all.len());
    let chosen = offer.and_then(|offer| offer.remedies.all.get(dialog.cursor));
    let other_conflicts = app.resolution().conflicts().len()
        > usize::from(offer.is_some_and(|offer| offer.conflict.is_some()));
    let hints = [
        (remedies > 0, "enter".into(), "apply"),
        (remedies > 1, "up/down".into(), "choose"),
        (chosen.and_then(Remedy::fix).is_some(), key(Action::Trial), "try it"),
        (
            offer.is_some_and(|one| other_wishes(app, &one.goal).is_some()),
            "left/right".into(),
            "other value",
        ),
        (app.view.viewport.dialog_overflow > 0, key(Action::PageDown), "scroll"),
        (other_conflicts, key(Action::NextGroup), "next conflict"),
        (
            other_conflicts && offer.is_some_and(|one| one.goal.is_some()),
            key(Action::Plan),
            "fix all",
        ),
        (offer.is_some_and(|offer| offer.location.is_some()), key(Action::Open), "open source"),
        (true, "esc".into(), "close"),
    ];
    hints.into_iter().filter_map(|(shown, key, label)| shown.then_some((key, label))).collect()
}

fn title(resolution: &Resolution, offer: &Offer) -> String {
    if let Some((option, _)) = offer.idle {
        return format!("What would give {} an effect", resolution.model().name(option));
    }
    match &offer.goal {
        None => "Fix all conflicts".to_owned(),
        Some(Goal::Reach { option, value }) => {
            format!("What it takes to have {}", assignment(resolution.model().name(*option), value))
        }
        Some(Goal::Build(target)) => {
            format!("The target {}", resolution.model().targets[*target].name)
        }
        Some(Goal::Clear(subject)) => {
            let all = resolution.conflicts();
            match all.iter().position(|conflict| conflict.subject == *subject) {
                Some(index) if all.len() > 1 => {
                    format!("Fix conflict {} of {}", index + 1, all.len())
                }
                _ => "Fix the conflict".to_owned(),
            }
        }
    }
}

/// What a trial has shown of the highlighted fix.
fn tried(app: &App, offer: &Offer, cursor: usize) -> Option<Paragraph> {
    let fix = offer.remedies.all.get(cursor)?.fix()?;
    let trial = app.project.trial_of(&fix.after.effective_edits())?;
    let (is_good, text) = verdict::of_trial(&trial.run, trial.headline.as_deref());
    Some((
        if is_good { Role::Success } else { Role::Possible },
        format!("Fix {}: {text}", cursor + 1),
    ))
}

/// One line for the conflicts that come after this one.
fn folded(app: &App, offer: &Offer) -> Option<Paragraph> {
    let (all, shown) = (app.resolution().conflicts(), offer.conflict.as_ref()?);
    let later = all.len() - 1 - all.iter().position(|one| one.subject == shown.subject)?;
    let key = app.key(Action::NextGroup);
    (later > 0).then(|| {
        (
            Role::Dim,
            format!("{} behind this one: {key} shows the next", count(later, "more conflict")),
        )
    })
}

/// The root of the tree.
fn opening(resolution: &Resolution, offer: &Offer) -> Vec<Paragraph> {
    if let Some((option, why)) = &offer.idle {
        let setting = assignment(resolution.model().name(*option), &resolution.value(*option));
        return vec![(Role::Constrained, format!("{setting} has {why}"))];
    }
    match (&offer.conflict, &offer.goal) {
        (Some(conflict), _) => {
            let text = wording::conflict(conflict);
            let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
            vec![(conflict_role(conflict), lines.join("\n"))]
        }
        (None, &Some(Goal::Reach { option, .. })) => {
            let reason = resolution.reasons(option).into_iter().next().map(|reason| reason.text);
            let (name, value) = (resolution.model().name(option), resolution.value(option));
            let text = format!("{name} is {}: {}", quoted(&value), reason.unwrap_or_default());
            vec![(Role::Constrained, text)]
        }
        (None, &Some(Goal::Build(target))) => {
            vec![(Role::Constrained, wording::built::sentence(resolution, target))]
        }
        (None, Some(Goal::Clear(_))) => Vec::new(),
        (None, None) => {
            let after = offer.remedies.first_outcome().unwrap_or(resolution);
            let stays = |one: &Conflict| {
                (conflict_role(one), format!("Not cleared: {}", wording::gist(&one.message)))
            };
            let left = wording::fix::shortfall(after).filter(|_| !offer.remedies.all.is_empty());
            let left =
                left.map(|left| (Role::Conflict, format!("With these changes alone {left}")));
            left.into_iter().chain(after.conflicts().iter().map(stays)).collect()
        }
    }
}

/// For each cause, whether a sibling follows it.
fn has_later_sibling(causes: &[Branch]) -> Vec<bool> {
    let mut open: Vec<bool> = Vec::new();
    let mut follows: Vec<bool> = (causes.iter().rev())
        .map(|cause| {
            open.resize(cause.depth + 1, false);
            std::mem::replace(&mut open[cause.depth], true)
        })
        .collect();
    follows.reverse();
    follows
}

fn tree(canvas: &Canvas, resolution: &Resolution, offer: &Offer, room: u16) -> Vec<Paragraph> {
    let (glyphs, causes) = (canvas.glyphs, wording::branches(resolution, &offer.explanation));
    let twig = |more: bool| {
        let corner = if more { glyphs.junction } else { glyphs.border.bottom_left };
        format!("{corner}{} ", glyphs.border.horizontal_top)
    };
    let stem = |more: bool| format!("{}  ", if more { glyphs.border.vertical_left } else { " " });
    let mut lines = Vec::new();
    let mut branch = |stems: &[bool], more: bool, role, text: String, at: Option<&Location>| {
        let margin: String = stems.iter().take(DEEPEST).map(|&more| stem(more)).collect();
        let room = room.saturating_sub(width(&margin) + 3);
        let place = at.filter(|&at| Some(at) != offer.location.as_ref()).map(Location::to_string);
        let gap =
            place.as_ref().and_then(|at| room.checked_sub(width(&text).saturating_add(width(at))));
        let text = match (place, gap) {
            (Some(at), Some(gap @ 2..)) => format!("{text}{}{at}", " ".repeat(gap.into())),
            (Some(at), _) => format!("{text} ({at})"),
            (None, _) => text,
        };
        for (index, (role, part)) in wrap(&[(role, text)], room).into_iter().enumerate() {
            let lead = if index == 0 { twig(more) } else { stem(more) };
            lines.push((role, format!("{margin}{lead}{part}")));
        }
    };
    let mut stems: Vec<bool> = Vec::new();
    for (cause, more) in causes.iter().zip(has_later_sibling(&causes)) {
        let role = match cause.kind {
            BranchKind::Choice => Role::Edited,
            BranchKind::Consequence => Role::Text,
            BranchKind::Background => Role::Dim,
        };
        stems.truncate(cause.depth);
        let place = cause.rule.and_then(|rule| rule.location.as_ref());
        branch(&stems, more, role, cause.text.clone(), place);
        stems.push(more);
    }
    lines
}
