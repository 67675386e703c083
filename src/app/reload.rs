//! Taking in newly loaded rules under the same edits.

use anyhow::Result;

use super::jobs::Reloaded;
use super::keys::Action;
use super::values::Values;
use super::{App, Dialog, diagnostics, fix, picker, search};
use crate::project::Project;
use crate::text::count;

pub(super) fn reloaded(app: &mut App, result: Result<Option<Reloaded>>) {
    let Reloaded { mut project, values, changed, log } = match result {
        Ok(Some(reloaded)) => reloaded,
        Ok(None) => return,
        Err(error) => return app.fail("Cannot read the project", &error),
    };
    // The user may have chosen a preset or a generator meanwhile.
    project.setup = app.project.setup.clone();
    if app.log.lines.is_empty() {
        log.iter().for_each(|text| app.log.push(text.trim_end()));
    }
    take_over(app, project, values);
    let skipped = app.loaded().discovery.as_ref().map_or(0, |discovery| discovery.skipped.len());
    if changed {
        app.say("The cache changed on disk and was reloaded; your edits are on top");
    } else if skipped > 0 && app.status.is_none() {
        let key = app.key(Action::Skipped);
        app.say(format!("Discovery skipped {}: {key} lists them", count(skipped, "place")));
    }
}

/// Option ids mean nothing in another model, so whatever holds one is worked out again.
pub(super) fn take_over(app: &mut App, mut project: Project, values: Values) {
    (project.machine, project.trials) = (app.project.machine.clone(), app.project.trials.clone());
    project.is_thorough = app.project.is_thorough;
    (app.project, app.loading.has_old_rules) = (project, false);
    app.failed = app.project.last_configure_failed();
    app.values.replace_rules(values);
    app.forecast = Default::default();
    app.rebuild_view();
    let (mut dialogs, mut typed) = (std::mem::take(&mut app.dialogs), Vec::new());
    dialogs.retain_mut(|dialog| {
        match dialog {
            Dialog::Search(search) => search::run(app, search),
            Dialog::Picker(picker) => picker::preview_choice(app, picker),
            Dialog::Diagnostics(list) => diagnostics::diagnose(app, list),
            Dialog::Fix(dialog) => return fix::search_for(app, dialog, &mut typed),
            _ => {}
        }
        true
    });
    app.dialogs = dialogs;
    app.replay(typed);
    if app.values.has_outgrown_rules() {
        app.request_load();
    }
}
