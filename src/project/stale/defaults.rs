//! Entries that hold a default which has moved since, and those that nothing declares any more.

use super::{Baseline, Cause, Entry, Stale};
use crate::model::{Effect, OptionId, Origin, Request, Role, Stage};
use crate::project::Project;
use crate::resolver::{Cached, Resolution, resolve};
use crate::wording::quoted;

/// How many options a reason names.
const NAMED: usize = 2;

pub(super) fn stale(
    project: &Project,
    baseline: &Baseline,
    now: &Resolution,
    fresh: &Resolution,
) -> Vec<Entry> {
    let model = now.model();
    let mut entries = Vec::new();
    for (id, option) in
        model.options().filter(|(id, option)| now.edit(*id).is_none() && !option.checks.by_module)
    {
        let (is_unchosen, asked) = (baseline.unchosen.contains(&id), baseline.overwritten.get(&id));
        if !is_unchosen && asked.is_none() && now.requested(id).is_some() {
            continue;
        }
        let Cached::Value(value) = now.cached(id) else { continue };
        let is_cached = || {
            project
                .cache()
                .and_then(|cache| cache.get(&option.name))
                .is_some_and(|entry| !entry.kind().is_hidden())
        };
        let (cause, new, why) = match baseline.in_new_tree(fresh, id) {
            _ if is_orphan(baseline, now, id) => {
                (Cause::Leftover, None, "nothing declares it any more".into())
            }
            Cached::Value(new) | Cached::Perhaps(new) if new != value => {
                let why = match asked {
                    Some(_) => {
                        "a configure replaced your value, under a rule that no longer holds".into()
                    }
                    None => why_moved(baseline, now, fresh, id),
                };
                (Cause::Default, Some(new), why)
            }
            Cached::Absent | Cached::Hidden if is_unchosen && is_cached() => {
                let Some(why) = why_absent(fresh, id) else { continue };
                (Cause::Leftover, None, why)
            }
            _ => continue,
        };
        let is_removable = is_unchosen || cause == Cause::Leftover;
        entries.push(Entry {
            name: option.name.clone(),
            option: Some(id),
            cause,
            value,
            fresh: new,
            is_new: !baseline.outdated.contains(&id)
                && !is_orphan(baseline, now, id)
                && !now.requests().is_empty(),
            why,
            location: option.declared_at.clone(),
            refresh: asked.cloned().or_else(|| is_removable.then(Request::refresh)),
        });
    }
    make_sure(now, &mut entries);
    entries
}

fn is_orphan(baseline: &Baseline, now: &Resolution, id: OptionId) -> bool {
    let option = now.model().option(id);
    let orphan = now.model().provenance.as_ref().and_then(|all| all.orphans.get(&id));
    let Some(&is_read) = orphan else { return false };
    baseline.has_changed
        && matches!(option.role, Role::Project | Role::Undeclared)
        // A value that may be the user's stays for as long as it can have any effect.
        && option.set_by().origin().map_or(!is_read, |origin| *origin == Origin::Default)
}

/// Taking an entry out gives it a new tree's value, unless the project reads others before it
/// declares them. Then the value itself goes in, and a leftover that would come back is none.
fn make_sure(now: &Resolution, entries: &mut Vec<Entry>) {
    if entries.is_empty() {
        return;
    }
    let mut requests = now.requests().clone();
    Stale::refreshing(&*entries)
        .iter()
        .for_each(|(name, request)| requests.put(name, request.clone()));
    let after = resolve(now.model(), &requests);
    entries.retain_mut(|entry| {
        let Some(id) = entry.option else { return true };
        let is_frozen = now.model().provenance.as_ref().is_some_and(|all| all.frozen.contains(&id));
        match (after.cached(id), &entry.fresh) {
            (Cached::Value(value), Some(fresh)) if value != *fresh && !is_frozen => {
                if entry.refresh == Some(Request::refresh()) {
                    entry.refresh =
                        Some(Request { value: Some(fresh.clone()), ..Request::refresh() });
                }
                true
            }
            (Cached::Value(_), None) => {
                after.model().option(id).declared_at.is_none()
                    || after.unavailability(id).is_some()
                    || matches!(after.model().option(id).role, Role::Undeclared)
            }
            _ => true,
        }
    });
}

/// The options behind a value, those that the user has just edited before all others.
fn why_moved(baseline: &Baseline, now: &Resolution, fresh: &Resolution, id: OptionId) -> String {
    let model = now.model();
    let cited: Vec<OptionId> =
        fresh.explain_option(id).causes.iter().map(|cause| cause.option).collect();
    let rank = |&other: &OptionId| {
        let weight = match now.edit(other) {
            Some(edit) if edit.origin != Origin::Default => 0,
            _ if now.requested(other).is_some() => 1,
            _ if now.value(other) != fresh.value(other) => 2,
            _ if !baseline.has_changed => 3,
            _ => return None,
        };
        Some((weight, !cited.contains(&other)))
    };
    let influences = fresh.influences_on(id);
    let best = influences.iter().filter_map(rank).min();
    let behind =
        influences.iter().filter(|other| best.is_some() && rank(other) == best).take(NAMED);
    let behind: Vec<String> = behind
        .map(|&other| format!("{} = {}", model.name(other), quoted(&fresh.value(other))))
        .collect();
    match behind.is_empty() {
        false => format!("it follows {}", behind.join(" and ")),
        true if baseline.has_changed && baseline.outdated.contains(&id) => {
            "the project has changed its default".into()
        }
        true => "its default was worked out from other values".into(),
    }
}

fn why_absent(fresh: &Resolution, id: OptionId) -> Option<String> {
    let model = fresh.model();
    let rule = fresh.unavailability(id).map(|rule| &model.rule(rule).effect);
    match rule {
        // An entry that the project hides is as good as gone, but keeps its value for later.
        _ if fresh.cached(id) == Cached::Hidden => None,
        Some(Effect::Unavailable { unmet, .. }) => {
            Some(format!("it is declared only with {unmet}"))
        }
        _ => {
            let was_forced = !model.schedule().rules_for(id, Stage::Effective).is_empty();
            (was_forced && model.option(id).declared_at.is_some())
                .then(|| "the project no longer sets it".into())
        }
    }
}
