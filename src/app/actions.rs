//! What each command of the key table does.

use indexmap::IndexSet;

use super::jobs::{Asker, Job};
use super::keys::Action;
use super::values::Removal;
use super::view::Row;
use super::{
    App, Dialog, Effect, Input, Reading, Target, bulk, checklist, diagnostics, edit, editor,
    export, fix, offers, picker, probing, questions, search, stale, trial,
};
use crate::model::Truth;
use crate::wording::{needs, verdict};

/// Input while no dialog is open.
pub(super) fn browse(app: &mut App, input: &Input) {
    match input {
        Input::Click(Target::Panel(panel)) => app.view.open_panel(&app.values, *panel),
        Input::Click(Target::Row(row)) if *row == app.view.cursor => app.act(Action::Edit),
        Input::Click(Target::Row(row)) => app.view.place(*row, false),
        Input::Click(Target::Value(row, value)) => {
            app.view.place(*row, false);
            if let Some(id) = app.selected() {
                edit::set(app, id, value.clone());
            }
        }
        Input::Wheel(lines) => app.view.move_cursor(&app.values, *lines),
        Input::Paste(text) => bulk::paste_command(app, text)
            .unwrap_or_else(|why| app.warn(format!("Not pasted: {why:#}"))),
        _ => app.action_of(input).into_iter().for_each(|action| app.act(action)),
    }
}

fn act(app: &mut App, action: Action) {
    // These go by what is stale, which a worker may not have caught up with.
    let goes_by_stale = matches!(
        action,
        Action::Refresh | Action::Keep | Action::Configure | Action::Generate | Action::Write
    );
    if goes_by_stale && !app.values.is_stale_current() {
        return stale::catch_up(app, Some(action));
    }
    let page = app.view.viewport.rows.max(2) as isize;
    let on_conflict = matches!(app.view.rows.get(app.view.cursor), Some(Row::Conflict(_)));
    let on_need = app.view.selected_need().is_some();
    match action {
        Action::Edit
            if matches!(
                app.view.rows.get(app.view.cursor),
                Some(Row::Hidden(_) | Row::Notice(_))
            ) =>
        {
            app.act(Action::Refresh)
        }
        Action::Down => app.view.move_cursor(&app.values, 1),
        Action::Up => app.view.move_cursor(&app.values, -1),
        Action::PageDown => app.view.move_cursor(&app.values, page),
        Action::PageUp => app.view.move_cursor(&app.values, -page),
        Action::First => app.view.place(0, false),
        Action::Last => app.view.place(usize::MAX, false),
        Action::NextGroup => app.view.step_panel(&app.values, 1),
        Action::PreviousGroup => app.view.step_panel(&app.values, -1),
        Action::Search => app.dialogs.push(Dialog::Search(Default::default())),
        Action::NextMatch => search::next_match(app, 1),
        Action::PreviousMatch => search::next_match(app, -1),
        Action::Advanced => {
            let state = if app.view.toggle_advanced(&app.values) { "shown" } else { "hidden" };
            app.say(format!("Advanced options are {state}"));
        }
        Action::Pin => toggle_pin(app),
        Action::Edit if on_conflict || app.view.selected_conflict().is_some() && on_need => {
            fix::open(app)
        }
        Action::Edit if app.view.selected_target().is_some() => fix::open(app),
        Action::Edit if on_need => point_to_need(app),
        Action::Toggle | Action::NextValue | Action::PreviousValue if on_need => {
            bulk::pick_stance(app)
        }
        Action::SetAll => bulk::pick_bulk(app),
        Action::Lock => bulk::pick_lock(app),
        Action::Diff => app.start_job(Job::ListOthers(app.project.clone())),
        Action::Edit
        | Action::Toggle
        | Action::Type
        | Action::NextValue
        | Action::PreviousValue => {
            edit_selected(app, action);
        }
        Action::Reset | Action::Delete => {
            let how = if action == Action::Reset { Removal::Reset } else { Removal::Delete };
            app.selected().into_iter().for_each(|id| edit::remove(app, id, how))
        }
        Action::Add => app.dialogs.push(Dialog::NewEntry(Default::default())),
        Action::Category => picker::pick_category(app),
        Action::Fix => fix::open(app),
        Action::Plan => fix::open_plan(app),
        Action::Probe => probing::probe_again(app),
        Action::Trial => trial::toggle(app, None),
        Action::Refresh => stale::ask_to_refresh(app),
        Action::Keep => stale::keep(app),
        Action::Undo => edit::travel(app, false),
        Action::Redo => edit::travel(app, true),
        Action::Configure | Action::Generate | Action::Write => questions::ask_to_save(app, action),
        Action::Compare => {
            app.project.compares = true;
            app.act(Action::Configure);
        }
        Action::Restore => app.start_job(Job::Restore(app.project.clone(), app.requests().clone())),
        Action::Presets => app.start_job(Job::ListPresets(app.project.clone())),
        Action::Generator => app.start_job(Job::ListGenerators(app.project.clone(), Asker::User)),
        Action::Export => export::open(app),
        Action::Quit => questions::ask_to_quit(app, None),
        Action::Help => app.read(Reading::Details),
        Action::Log => app.read(Reading::Log),
        Action::Errors => diagnostics::open(app),
        Action::Open => open_declaration(app),
        Action::Skipped => show_skipped(app),
        Action::Theme => app.effects.push(Effect::ListThemes),
        Action::Palette => picker::pick_command(app),
        Action::Keys => app.read(Reading::Keys),
    }
}

fn edit_selected(app: &mut App, action: Action) {
    let Some(id) = app.selected() else { return };
    let stepped = app.values.stepped(id, if action == Action::PreviousValue { -1 } else { 1 });
    match (action, stepped) {
        (Action::Type, _) => editor::open(app, id, false),
        (_, Some(value)) => edit::set(app, id, value),
        (Action::Edit | Action::Toggle, None)
            if !app.model().option(id).offered_items().is_empty() =>
        {
            checklist::open(app, id)
        }
        (Action::Edit, None) => editor::open(app, id, true),
        (_, None) => app.say(format!("{} edits this value", app.key(Action::Edit))),
    }
}

/// Opens the editor on the variable that says which copy of the selected need to use.
fn point_to_need(app: &mut App) {
    let Some(status) = app.view.selected_need() else { return };
    let name = match status.found {
        Truth::True => needs::chooser(app.resolution(), status.need),
        _ => needs::pointers(app.resolution(), status.need).into_iter().next(),
    };
    match name {
        Some(name) => offers::ask_for_value(app, &name),
        None => app.say("No variable is known to steer this search"),
    }
}

fn toggle_pin(app: &mut App) {
    let Some(name) = app.selected_name() else { return };
    let pinned = app.view.toggle_pin(&app.values, &name);
    app.say(format!("{name} is {}", if pinned { "pinned" } else { "no longer pinned" }));
    app.start_job(Job::SavePin { source: app.project.source.clone(), name, pinned });
}

fn open_declaration(app: &mut App) {
    let target = app.view.selected_target().map(|id| &app.model().targets[id]);
    let place = match (app.selected(), app.view.selected_need()) {
        _ if target.is_some() => target.map(|target| target.location.clone()),
        (Some(id), _) => app.model().option(id).declared_at.clone(),
        (_, Some(status)) => Some(app.model().need(status.need).location.clone()),
        _ => app
            .view
            .selected_conflict()
            .and_then(|index| app.resolution().conflicts()[index].location.clone()),
    };
    match place {
        Some(at) => {
            app.effects.push(Effect::OpenInEditor(app.project.source.join(&*at.file), at.line))
        }
        None => app.say("Where this is declared is not known"),
    }
}

fn show_skipped(app: &mut App) {
    let Some(discovery) = &app.loaded().discovery else {
        return app.say("Discovery is still reading the project");
    };
    let open = verdict::reasons(app.resolution()).into_iter().map(|one| one.with_place());
    let skipped = discovery.skipped.iter().map(|what| format!("not read: {what}"));
    let lines = Vec::from_iter(open.chain(skipped).collect::<IndexSet<_>>());
    if lines.is_empty() {
        return app.say("Discovery skipped nothing");
    }
    let key = app.key(Action::Trial);
    let text = format!("Only CMake can tell these; {key} has it try.\n\n{}", lines.join("\n"));
    app.read(Reading::Message { title: "What is not known".into(), text });
}

impl App {
    /// For a dialog that passes a key on.
    pub(super) fn act(&mut self, action: Action) {
        act(self, action);
    }
}
