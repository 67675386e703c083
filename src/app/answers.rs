//! Handing the answer of each job to the part that asked for it.

use super::jobs::Answer;
use super::lanes::Lane;
use super::{
    App, Dialog, Ending, Severity, compare, diagnostics, export, fix, picker, probing, questions,
    reload, run, search, stale, start, trial,
};
use crate::text::count;

pub(super) fn on_answer(app: &mut App, lane: Option<Lane>, answer: Box<Answer>) {
    if let Some(lane) = lane {
        let (counts, next) = app.lanes.finish(lane, app.values.resolution());
        next.into_iter().for_each(|job| app.start_job(job));
        if let Some(ending) = app.ending.take() {
            return run::end(app, ending);
        } else if !counts {
            return;
        }
    }
    match *answer {
        Answer::Loaded(result) => reload::reloaded(app, result),
        Answer::Configured(project, exit, values) => run::configured(app, project, exit, values),
        Answer::Written(file) => {
            run::end(app, Ending::Done(Some(format!("Wrote {}", file.display()))))
        }
        Answer::Restored(project, values) => {
            app.loading.cancel(&mut app.lanes);
            app.view.set_marks(Default::default(), false);
            reload::take_over(app, project, values);
            let text = format!(
                "Restored the last good cache, with {} on top",
                count(app.requests().len(), "edit")
            );
            app.status = Some((Severity::Success, text));
        }
        Answer::Presets(presets) => start::offer_presets(app, presets),
        Answer::Generators(generators, asker) => start::offer_generators(app, generators, asker),
        Answer::Compilers(compilers) => start::offer_compilers(app, compilers),
        Answer::Others(others) => compare::pick_other(app, others),
        Answer::Compared(compared) => compare::show_differences(app, compared),
        Answer::Themes(names) => picker::pick_theme(app, names),
        Answer::PathHint(hint) => {
            if let Some(Dialog::Editor(editor)) = app.dialogs.last_mut() {
                editor.hint = Some(hint);
            }
        }
        Answer::ExportPreview(preview) => export::show(app, preview),
        Answer::Exported(message) => {
            app.dialogs.retain(|dialog| !matches!(dialog, Dialog::Export(_)));
            app.status = Some((Severity::Success, message));
        }
        Answer::Edited => app.request_load(),
        Answer::Fixes(offer) => fix::show(app, offer),
        Answer::Findings(findings) => diagnostics::show(app, findings),
        Answer::Tried(trial) => trial::take(app, trial),
        Answer::Probed(machine) => probing::probed(app, machine),
        Answer::EffectsByOption(effects) => {
            app.option_effects = effects;
            search::repeat(app);
        }
        Answer::Stale(resolution, stale) => stale::take(app, resolution, stale),
        Answer::CaughtUp(stale, then) => {
            app.values.set_stale(stale, app.resolution().clone());
            app.rebuild_view();
            then.into_iter().for_each(|action| app.act(action));
        }
        Answer::ResetReason(reason, action) => questions::ask_to_reset(app, reason, action),
        Answer::Done => {}
        Answer::Failed(title, error) => app.fail(title, &error),
    }
}
