//! The fix dialog: how to clear a conflict, or to get the value that a rule denies.

use std::sync::Arc;

use crossterm::event::KeyCode;

use super::jobs::Job;
use super::keys::Action;
use super::lanes::Lane;
use super::offers::Awaited;
use super::{App, Dialog, Input, Target, offers, probing, trial};
use crate::model::{Location, OptionId, Value};
use crate::project::fixes::{self, Offer, Remedy};
use crate::resolver::{Conflict, Goal};

#[derive(Default)]
pub struct FixDialog {
    about: About,
    pub answer: Awaited<Box<Offer>>,
    pub cursor: usize,
    /// Of the causes and the preview, each as far as it goes.
    pub scroll: usize,
}

/// By words and names rather than ids, since the model may be loaded again meanwhile.
#[derive(Default)]
enum About {
    /// Whatever is selected once the rules are known.
    #[default]
    Selection,
    Conflict(String, Option<Location>),
    Wish(Arc<str>, Value),
    /// An option that has no effect.
    NoEffect(Arc<str>),
    Target(Value),
    /// All conflicts at once.
    Plan,
}

impl About {
    fn conflict(conflict: &Conflict) -> Self {
        Self::Conflict(conflict.message.clone(), conflict.location.clone())
    }
}

pub(super) fn open(app: &mut App) {
    if app.view.selected_target().is_some() || app.resolution().has_conflict_of_edits() {
        app.read_thoroughly();
    }
    open_about(app, About::Selection);
}

pub(super) fn open_plan(app: &mut App) {
    open_about(app, About::Plan);
}

fn open_about(app: &mut App, about: About) {
    let mut dialog = FixDialog { about, ..FixDialog::default() };
    if search_for(app, &mut dialog, &mut Vec::new()) {
        app.dialogs.push(Dialog::Fix(dialog));
    }
}

/// The selected row's certain conflict, else its denied value or its want of effect, else any
/// conflict.
fn thing_to_fix(app: &App) -> Option<About> {
    if let Some(id) = app.view.selected_target() {
        return Some(About::Target(app.model().targets[id].name.clone()));
    }
    let conflicts = app.resolution().conflicts();
    let own = app.view.selected_conflict().and_then(|index| conflicts.get(index));
    let wish = app.selected().and_then(|id| {
        let value = fixes::wanted_value(app.resolution(), id)?;
        Some(About::Wish(app.model().option(id).name.clone(), value))
    });
    let is_certain = |one: &&Conflict| one.certainty == crate::model::Certainty::Certain;
    (own.filter(is_certain).map(About::conflict).or(wish))
        .or_else(|| conflicts.first().filter(is_certain).or(own).map(About::conflict))
        .or_else(|| {
            app.resolution().analyse_effects()?.why_no_effect(app.selected()?)?;
            app.selected_name().map(About::NoEffect)
        })
        .or_else(|| conflicts.first().map(About::conflict))
}

fn goal_of(app: &App, about: &About) -> Option<Goal> {
    match about {
        About::Selection | About::Plan | About::NoEffect(_) => None,
        About::Conflict(message, location) => {
            let mut conflicts = app.resolution().conflicts().iter();
            let same = conflicts.find(|one| one.message == *message && one.location == *location);
            same.map(|conflict| Goal::Clear(conflict.subject))
        }
        About::Target(name) => app.model().find_target(name).map(Goal::Build),
        About::Wish(name, value) => {
            Some(Goal::Reach { option: app.model().find(name)?, value: value.clone() })
        }
    }
}

/// Starts the search. False if there is nothing to search for, and then `unused` gets the keys
/// that were typed ahead.
pub(super) fn search_for(app: &mut App, dialog: &mut FixDialog, unused: &mut Vec<Input>) -> bool {
    app.lanes.outdate(Lane::Fix);
    dialog.answer.renew();
    (dialog.cursor, dialog.scroll) = (0, 0);
    if app.loaded().discovery.is_none() {
        return true;
    }
    if matches!(dialog.about, About::Selection) {
        dialog.about = thing_to_fix(app).unwrap_or_default();
    }
    let is_plan = matches!(dialog.about, About::Plan);
    if is_plan && !app.resolution().conflicts().is_empty() {
        app.start_job(Job::Plan(app.resolution().clone()));
        return true;
    }
    if let About::NoEffect(name) = &dialog.about
        && let Some(option) = app.model().find(name)
    {
        let (project, resolution) = (app.project.clone(), app.resolution().clone());
        app.start_job(Job::Effect(project, resolution, option));
        return true;
    }
    let Some(goal) = goal_of(app, &dialog.about) else {
        let more = if is_plan { "" } else { ", and no rule holds this option" };
        app.say(format!("Nothing to fix: there is no conflict{more}"));
        if let Awaited::Pending(typed) = &mut dialog.answer {
            unused.append(typed);
        }
        return false;
    };
    let (project, resolution) = (app.project.clone(), app.resolution().clone());
    app.start_job(Job::Fix(project, resolution, goal));
    true
}

pub(super) fn show(app: &mut App, offer: Box<Offer>) {
    let open = app.dialogs.iter_mut().rev().find_map(|dialog| match dialog {
        Dialog::Fix(dialog) => Some(dialog),
        _ => None,
    });
    let typed = open.map(|dialog| dialog.answer.fulfil(offer));
    app.replay(typed.unwrap_or_default());
}

/// The other values that could be wished for, if the dialog is about a wish.
pub fn other_wishes(app: &App, goal: &Option<Goal>) -> Option<(OptionId, Vec<Value>)> {
    let Some(Goal::Reach { option, value }) = goal else { return None };
    let mut values = app
        .model()
        .selector_of(*option)
        .map_or_else(|| app.values.choices(*option), |_| Vec::new());
    if app.resolution().unavailability(*option).is_none() {
        values.retain(|other| *other != app.resolution().value(*option));
    }
    values.iter().any(|other| other != value).then_some((*option, values))
}

pub(super) fn on_input(app: &mut App, mut dialog: FixDialog, input: &Input) -> Option<Dialog> {
    if dialog.answer.defers(input) {
        return Some(Dialog::Fix(dialog));
    }
    let offer = dialog.answer.ready()?;
    let remedies = &offer.remedies.all;
    let last = remedies.len().saturating_sub(1);
    let action = app.action_of(input);
    match (input, input.code(), action) {
        (_, Some(KeyCode::Esc), _) | (.., Some(Action::Quit)) => return None,
        (Input::Click(Target::Item(item)), ..) if *item != dialog.cursor => {
            (dialog.cursor, dialog.scroll) = (last.min(*item), 0);
        }
        (Input::Click(Target::Item(_)), ..) | (_, Some(KeyCode::Enter), _) => {
            remedies.get(dialog.cursor).into_iter().for_each(|one| offers::apply_remedy(app, one));
            return None;
        }
        (_, Some(KeyCode::Char(digit @ '1'..='9')), None) => {
            (dialog.cursor, dialog.scroll) = (last.min(digit as usize - '1' as usize), 0);
        }
        (.., Some(Action::NextValue | Action::PreviousValue)) => {
            let by = if action == Some(Action::NextValue) { 1 } else { -1 };
            if let Some(about) = next_wish(app, &offer.goal, by) {
                dialog.about = about;
                search_for(app, &mut dialog, &mut Vec::new());
            }
        }
        (.., Some(Action::NextGroup | Action::PreviousGroup)) => {
            let by = if action == Some(Action::NextGroup) { 1 } else { -1 };
            if let Some(about) = next_conflict(app, &offer.goal, by) {
                dialog.about = about;
                search_for(app, &mut dialog, &mut Vec::new());
            }
        }
        (.., Some(Action::Plan)) => {
            dialog.about = About::Plan;
            search_for(app, &mut dialog, &mut Vec::new());
        }
        (.., Some(Action::Trial)) => {
            let fix = remedies.get(dialog.cursor).and_then(Remedy::fix);
            trial::toggle(app, fix.map(|fix| &fix.after))
        }
        (.., Some(Action::Probe)) => probing::probe_again(app),
        (.., Some(Action::Open)) => app.open_place(offer.location.as_ref()),
        (Input::Wheel(_), ..) | (.., Some(Action::PageDown | Action::PageUp)) => {
            dialog.scroll = app.scrolled(dialog.scroll, input);
        }
        _ => {
            if let Some(by) = app.step_of(input, 1) {
                (dialog.cursor, dialog.scroll) =
                    (last.min(dialog.cursor.saturating_add_signed(by)), 0);
            }
        }
    }
    Some(Dialog::Fix(dialog))
}

fn next_wish(app: &App, goal: &Option<Goal>, by: isize) -> Option<About> {
    let (Goal::Reach { value, .. }, (option, values)) = (goal.as_ref()?, other_wishes(app, goal)?)
    else {
        return None;
    };
    let next = neighbour(&values, |other| other == value, by)?;
    Some(About::Wish(app.model().option(option).name.clone(), next.clone()))
}

fn next_conflict(app: &App, goal: &Option<Goal>, by: isize) -> Option<About> {
    let is_present = |conflict: &Conflict| *goal == Some(Goal::Clear(conflict.subject));
    neighbour(app.resolution().conflicts(), is_present, by).map(About::conflict)
}

/// The item `by` places on from the present one, going round at the ends, or else the first.
fn neighbour<T>(items: &[T], is_present: impl Fn(&T) -> bool, by: isize) -> Option<&T> {
    let next = items.iter().position(is_present).map_or(0, |at| at as isize + by);
    items.get(next.checked_rem_euclid(items.len() as isize)? as usize)
}
