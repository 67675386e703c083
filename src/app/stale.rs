//! Following what is stale from edit to edit, and refreshing or keeping it.

use super::confirm::{Confirm, Reply};
use super::jobs::Job;
use super::keys::Action;
use super::lanes::Lane;
use super::view::Row;
use super::{App, Dialog, Severity, edit};
use crate::model::{Request, Requests, ValueType};
use crate::project::stale::{Cause, Entry, Stale};
use crate::resolver::{Resolution, resolve};
use crate::text::count;
use crate::wording::{self, quoted};

/// A dialog lists this many entries.
const PREVIEWED: usize = 8;

/// Finds what is stale before the next key is read, and then runs the command.
pub(super) fn catch_up(app: &mut App, then: Option<Action>) {
    let (project, baseline) = (app.project.clone(), app.loaded().baseline.clone());
    app.start_job(Job::CatchUp { project, baseline, resolution: app.resolution().clone(), then });
}

/// Has a worker follow the edits, and then walk again if that can tell more. Half-typed text
/// is not worth a walk.
pub(super) fn go_on(app: &mut App) {
    let may_walk = !app.is_loading() && !app.log.is_running() && app.dialogs.is_empty();
    let is_done = app.values.is_stale_current() && !(may_walk && app.stale().is_partial);
    if !is_done && !app.lanes.is_busy(Lane::Stale) {
        let (project, baseline) = (app.project.clone(), app.loaded().baseline.clone());
        let (resolution, partial) = (app.resolution().clone(), app.values.take_partial_stale());
        app.start_job(Job::Stale { project, baseline, resolution, partial });
    }
}

pub(super) fn take(app: &mut App, resolution: Resolution, stale: Stale) {
    let before = newly_stale(app);
    app.values.set_stale(stale, resolution);
    app.rebuild_view();
    if newly_stale(app) > before && app.dialogs.is_empty() {
        let key = app.key(Action::Refresh);
        let news = format!("{}: {key} refreshes", count(newly_stale(app), "stale value"));
        match &mut app.status {
            Some(_) if before > 0 => {}
            Some((_, text)) => *text += &format!("; {news}"),
            None => app.say(news),
        }
    }
}

fn selected_stale(app: &App) -> Option<&Entry> {
    match *app.view.rows.get(app.view.cursor)? {
        Row::Option(id) => app.stale().get(app.model().name(id)),
        Row::Hidden(index) => app.stale().at(index),
        _ => None,
    }
}

/// What the edits have made stale. A leftover does no harm that is worth a question.
fn newly_stale(app: &App) -> usize {
    app.stale().entries().filter(|entry| entry.is_new && entry.cause != Cause::Leftover).count()
}

fn preview_refresh(app: &App, refresh: &Requests) -> String {
    let has_remedy = app.stale().notices.iter().any(|notice| notice.has_remedy());
    let reset =
        has_remedy.then(|| "The tree is reset, so that the toolchain file is loaded".to_owned());
    let all: Vec<String> =
        reset.into_iter().chain(app.stale().entries().map(Entry::preview)).collect();
    let mut lines: Vec<String> = all.iter().take(PREVIEWED).cloned().collect();
    lines.extend((all.len() > PREVIEWED).then(|| format!("and {} more", all.len() - PREVIEWED)));
    let after = resolve(app.model(), &Stale::beside(app.requests(), refresh.clone()));
    let conflicts = app.resolution().diff(&after).new_conflicts;
    lines.extend(
        conflicts.first().map(|first| format!("\nThat brings a {}", wording::conflict(first))),
    );
    lines.join("\n")
}

pub(super) fn ask_to_refresh(app: &mut App) {
    let refresh = app.stale().refresh();
    if refresh.is_empty() {
        return app.say(match app.stale().size() {
            _ if app.loaded().discovery.is_none() => "Discovery is still reading the project",
            0 => "Nothing is stale",
            _ => "A refresh would change nothing here",
        });
    }
    let text = preview_refresh(app, &refresh);
    let mut replies = vec![('y', "refresh all", Reply::Refresh(refresh, None))];
    if let Some(entry) = selected_stale(app) {
        let one = Stale::refreshing([entry]);
        if app.stale().entries().len() > 1 && !one.is_empty() {
            replies.push(('o', "refresh only the selected one", Reply::Refresh(one, None)));
        }
        replies.push(('k', "keep the selected value as your choice", Reply::Act(Action::Keep)));
    }
    app.dialogs.push(Dialog::Confirm(Confirm { title: "Refresh what is stale?", text, replies }));
}

/// Before `c`, `g` or `w`. False if there is nothing to ask.
pub(super) fn offer_refresh(app: &mut App, action: Action) -> bool {
    let (number, refresh) = (newly_stale(app), app.stale().refresh());
    if number == 0 || refresh.is_empty() {
        return false;
    }
    let text = format!(
        "Your edits leave {} behind, which CMake would keep. With a refresh:\n\n{}",
        count(number, "stale value"),
        preview_refresh(app, &refresh)
    );
    let replies = vec![
        ('y', "refresh and go on", Reply::Refresh(refresh, Some(action))),
        ('c', "go on without", Reply::Unrefreshed(action)),
    ];
    app.dialogs.push(Dialog::Confirm(Confirm { title: "Refresh first?", text, replies }));
    true
}

/// One undo step.
pub(super) fn refresh(app: &mut App, refresh: Requests) {
    let number = refresh.len();
    edit::apply(app, Stale::beside(app.requests(), refresh));
    catch_up(app, None);
    if !matches!(app.status, Some((Severity::Error, _))) {
        let key = app.key(Action::Configure);
        let text = format!("Refreshed {}; {key} configures", count(number, "value"));
        app.status = Some((Severity::Success, text));
    }
}

pub(super) fn keep(app: &mut App) {
    let Some(entry) = selected_stale(app).cloned() else {
        return app.say("This is not stale");
    };
    let kind = entry.option.is_none().then_some(ValueType::Internal);
    let mut requests = app.requests().clone();
    requests.put(&entry.name, Request { kind, ..Request::set(entry.value.clone()) });
    edit::apply(app, requests);
    catch_up(app, None);
    app.say(format!("{} = {} is your choice now", entry.name, quoted(&entry.value)));
}
