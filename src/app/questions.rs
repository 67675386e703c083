//! Questions that stand between a key and something that loses work or is bound to fail.

use crossterm::event::KeyCode;

use super::confirm::{Confirm, Reply};
use super::jobs::Job;
use super::keys::Action;
use super::run::how_to_build;
use super::{App, Dialog, Ending, Input, SIGINT, export, input, probing, run, stale, trial};
use crate::cmake::Exit;
use crate::model::{Certainty, Truth};
use crate::text::count;
use crate::wording;
use crate::wording::advice::Steps;

pub(super) fn on_input(app: &mut App, confirm: Confirm, input: &Input) -> Option<Dialog> {
    match confirm.reply_to(input) {
        _ if matches!(input.code(), Some(KeyCode::Esc | KeyCode::Char('n'))) => {}
        Some(Reply::Act(action)) => app.act(action),
        Some(Reply::Overrule(action)) => look_for_reset(app, action),
        Some(Reply::Save(action)) => run::save(app, action),
        Some(Reply::Refresh(requests, then)) => {
            stale::refresh(app, requests);
            match then {
                // A conflict may rest on what was just dropped, and only the next load would tell.
                Some(action) if !app.values.is_complete() => look_for_reset(app, action),
                Some(action) => ask_about_conflicts(app, action),
                None => {}
            }
        }
        Some(Reply::Unrefreshed(action)) => ask_about_conflicts(app, action),
        Some(Reply::End(ending)) => run::end(app, ending),
        Some(Reply::ReplacePreset) => export::replace_preset(app),
        None => return Some(Dialog::Confirm(confirm)),
    }
    None
}

/// Ctrl-C: cancels a configure, closes a dialog, or quits.
pub(super) fn interrupt(app: &mut App) {
    match app.dialogs.last() {
        _ if app.log.is_running() => app.log.cancel(),
        Some(Dialog::Confirm(confirm)) if confirm.is_about_quitting() => {
            run::end(app, Ending::Signal(SIGINT))
        }
        None if app.trials.is_asked(&app.lanes) => trial::toggle(app, None),
        None | Some(Dialog::Start(_)) => ask_to_quit(app, Some(SIGINT)),
        Some(_) => input::on_input(app, Input::Key(KeyCode::Esc.into())),
    }
}

/// How to build, or what gets the missing needs, to be printed once the screen is gone.
fn parting_steps(app: &App) -> Option<String> {
    if app.log.exit == Some(Exit::Success) && !app.failed {
        return Some(how_to_build(&app.project));
    }
    let lines = Steps::required(app.resolution()).lines();
    (!lines.is_empty()).then(|| format!("To get all that is required:\n  {}", lines.join("\n  ")))
}

pub(super) fn ask_to_quit(app: &mut App, signal: Option<u8>) {
    let ending = signal.map_or_else(|| Ending::Done(parting_steps(app)), Ending::Signal);
    let unsaved =
        app.requests().iter().filter(|(name, request)| app.values.is_unsaved(name, request));
    let names: Vec<&str> = unsaved.map(|(name, _)| name).collect();
    if names.is_empty() {
        return run::end(app, ending);
    }
    let more = if names.len() > 8 { ", ..." } else { "" };
    let text = format!(
        "You have {}: {}{more}",
        count(names.len(), "unsaved edit"),
        names[..names.len().min(8)].join(", ")
    );
    let replies = vec![
        ('y', "discard and quit", Reply::End(ending)),
        ('w', "write and quit", Reply::Act(Action::Write)),
        ('g', "generate and quit", Reply::Act(Action::Generate)),
    ];
    app.dialogs.push(Dialog::Confirm(Confirm { title: "Quit?", text, replies }));
}

pub(super) fn ask_to_save(app: &mut App, action: Action) {
    if !stale::offer_refresh(app, action) {
        ask_about_conflicts(app, action);
    }
}

/// A possible conflict never stands in the way, and a certain one can be overruled.
fn ask_about_conflicts(app: &mut App, action: Action) {
    let may_be_old = app.project.machine.answers_for(&app.project).is_some();
    warn_of_conflict(app, action);
    if let Some(Dialog::Confirm(confirm)) = app.dialogs.last_mut().filter(|_| may_be_old)
        && confirm.overruled().is_some()
    {
        confirm.text += "\n\nProbing again; it goes ahead by itself if this is out of date.";
        probing::probe_again(app);
    }
}

fn warn_of_conflict(app: &mut App, action: Action) {
    let mut conflicts = app.resolution().conflicts().iter();
    let certain = conflicts.find(|conflict| conflict.certainty == Certainty::Certain);
    let Some(conflict) = certain.filter(|_| action != Action::Write && !app.loading.has_old_rules)
    else {
        return look_for_reset(app, action);
    };
    let replies = vec![
        ('y', "configure anyway", Reply::Overrule(action)),
        ('f', "fix", Reply::Act(Action::Fix)),
    ];
    let text = wording::conflict(conflict);
    app.dialogs.push(Dialog::Confirm(Confirm { title: "CMake will fail", text, replies }));
}

/// The probe that the user asked for is done. A configure that waited for it may go ahead.
pub(super) fn after_probe(app: &mut App) {
    if let Some(Dialog::Confirm(confirm)) = app.dialogs.last()
        && let Some(action) = confirm.overruled()
    {
        app.dialogs.pop();
        return warn_of_conflict(app, action);
    }
    let needs = app.resolution().needs();
    let key = app.key(Action::Plan);
    match needs.iter().filter(|one| one.found == Truth::False && one.required).count() {
        0 => app.say("Probed: nothing that is required is missing"),
        missing => app.warn(format!("Probed: {missing} still missing; {key} shows what to do")),
    }
}

fn look_for_reset(app: &mut App, action: Action) {
    app.start_job(Job::ResetReason(app.project.clone(), app.requests().clone(), action));
}

pub(super) fn ask_to_reset(app: &mut App, reason: Option<String>, action: Action) {
    let Some(reason) = reason else {
        return run::save(app, action);
    };
    let text = format!(
        "Since {reason}, the build tree will be reset: CMake detects the compilers and looks for \
         packages again. Your choices are carried over."
    );
    let replies = vec![('y', "reset and go on", Reply::Save(action))];
    app.dialogs.push(Dialog::Confirm(Confirm { title: "Reset the build tree?", text, replies }));
}
