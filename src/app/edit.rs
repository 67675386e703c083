//! Changing the requests, and saying what followed from it.

use super::history::Snapshot;
use super::keys::Action;
use super::values::Removal;
use super::{App, Severity};
use crate::model::{Certainty, OptionId, Origin, Requests, Value};
use crate::resolver::Diff;
use crate::text::count;
use crate::wording::moves::Moves;
use crate::wording::quoted;

pub(super) fn set(app: &mut App, id: OptionId, value: Value) {
    apply(app, app.values.with_value(id, value));
}

pub(super) fn remove(app: &mut App, id: OptionId, removal: Removal) {
    let (option, default) = (app.model().option(id).clone(), app.resolution().default(id));
    let mut requests = app.requests().clone();
    for &id in app.model().selector_of(id).map_or(&[id][..], |plugin| &plugin.options) {
        app.values.put_removal(&mut requests, id, removal);
    }
    apply(app, requests);
    if app.status.is_none() {
        let name = &option.name;
        app.say(match (removal, default) {
            (Removal::Reset, Some(default)) => {
                format!("{name} has its default, {}", quoted(&default))
            }
            (Removal::Reset, None) => format!("{name} gets its default at the next configure"),
            _ => {
                format!("{name} is deleted; a configure brings it back if the project declares it")
            }
        });
    }
}

/// Makes `requests` the edits, as one undo step.
pub fn apply(app: &mut App, requests: Requests) {
    let before = snapshot(app);
    if requests != *app.requests() {
        app.history.record(before);
    }
    adopt(app, requests);
}

/// Records an undo step for a change that is about to be made to the setup too.
pub(super) fn checkpoint(app: &mut App) {
    app.history.record(snapshot(app));
}

fn snapshot(app: &App) -> Snapshot {
    let (requests, setup) = (app.requests().clone(), app.project.setup.clone());
    Snapshot { requests, setup, focus: app.selected_name() }
}

pub(super) fn travel(app: &mut App, forward: bool) {
    let word = if forward { "redo" } else { "undo" };
    let Some(mut reached) = app.history.travel(snapshot(app), forward) else {
        return app.say(format!("Nothing to {word}"));
    };
    for (name, request) in reached.requests.clone().iter() {
        // Keeping a value changes only whose it is.
        let option = app.model().find(name).map(|id| app.model().option(id));
        let is_kept = request.origin == Origin::User
            && option.is_some_and(|option| option.set_by().is_default());
        if !app.failed && !is_kept && !app.values.is_unsaved(name, request) {
            reached.requests.withdraw(name);
        }
    }
    app.project.setup = reached.setup;
    adopt(app, reached.requests);
    let focus = reached.focus.and_then(|name| app.model().find(&name));
    if let Some(id) = focus.filter(|&id| app.selected() != Some(id)) {
        app.land_on(id);
    }
    if app.status.is_none() {
        app.say(if forward { "Redone" } else { "Undone" });
    }
}

pub(super) fn adopt(app: &mut App, requests: Requests) {
    let admitted = app.values.admit(&requests);
    let before = app.resolution().clone();
    app.values.set_requests(requests);
    let after = app.values.resolution();
    let mut diff = before.diff(after);
    diff.moved.retain(|&id| before.edit(id) == after.edit(id));
    let moves = Moves::of(&before, after, diff.moved.iter().copied());
    app.view.mark_moved(diff.moved.iter().map(|&id| after.model().option(id).name.clone()));
    app.rebuild_view();
    app.status = consequences(app, &diff, &moves);
    if admitted || app.values.has_outgrown_rules() {
        app.request_load();
    }
}

fn consequences(app: &App, diff: &Diff, moves: &Moves) -> Option<(Severity, String)> {
    let fix = app.key(Action::Fix);
    let mut severity = Severity::Note;
    let mut parts = Vec::new();
    let denied = |&id: &OptionId| {
        app.resolution().edit(id).is_some() && app.values.own_text(id) != app.resolution().value(id)
    };
    if let Some(id) = app.selected().filter(denied).filter(|_| diff.new_conflicts.is_empty()) {
        severity = Severity::Warning;
        let value = app.resolution().value(id);
        let why = match app.resolution().overwritten_by(id) {
            Some(rule) => {
                let place = app.model().rule(rule).location.as_ref();
                let place = place.map(|at| format!(" at {at}")).unwrap_or_default();
                format!("your edit is kept, but the project overwrites it{place}")
            }
            None => format!("{fix} shows what it would take"),
        };
        parts.push(format!("{} stays {}: {why}", app.model().name(id), quoted(&value)));
    }
    let others = [(moves.changed.len(), "changed")].into_iter().chain(moves.offers());
    let others = others.filter(|&(number, _)| number > 0);
    parts.extend(others.map(|(number, how)| format!("{} {how}", count(number, "other option"))));
    if !diff.cleared.is_empty() && diff.new_conflicts.is_empty() {
        severity = Severity::Success;
        parts.push(format!("{} cleared", count(diff.cleared.len(), "conflict")));
    }
    if let Some(first) = diff.new_conflicts.first() {
        let certain = first.certainty == Certainty::Certain;
        severity = if certain { Severity::Error } else { Severity::Warning };
        let noun = if certain { "new conflict" } else { "possible conflict" };
        let number =
            diff.new_conflicts.iter().filter(|one| one.certainty == first.certainty).count();
        parts.insert(0, format!("{}: {fix} offers fixes", count(number, noun)));
    }
    (!parts.is_empty()).then(|| (severity, parts.join("; ")))
}
