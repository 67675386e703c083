//! The fix search and the explanations, against brute force over random models.
//!
//! The oracle uses only `resolve` and its list of conflicts. CMTUI_CASES sets the number of seeds.

mod generate;

use std::time::Duration;

use super::{Fix, Goal, Resolution, Setting, Subject, resolve};
use crate::model::{Certainty, Model, OptionId, Requests, Value};

const AMPLE: Duration = Duration::from_secs(600);

type Changes = Vec<(OptionId, Setting)>;

fn cases(cyclic: fn(u64) -> bool) -> impl Iterator<Item = (u64, Resolution)> {
    let count = std::env::var("CMTUI_CASES").ok().and_then(|text| text.parse().ok());
    (0..count.unwrap_or(300)).map(move |seed| (seed, generate::case(seed, cyclic(seed))))
}

/// Every conflict of every case, and one value for each option that a rule holds.
fn questions() -> impl Iterator<Item = (u64, Resolution, Goal)> {
    cases(|seed| seed % 5 == 0).flat_map(|(seed, before)| {
        let model = before.model();
        let mut goals: Vec<Goal> =
            before.conflicts().iter().map(|conflict| Goal::Clear(conflict.subject)).collect();
        for option in model.ids().filter(|&option| before.is_constrained(option)) {
            let mut values = generate::values(model, option).into_iter();
            let other = values.find(|value| *value != before.value(option));
            goals.extend(other.map(|value| Goal::Reach { option, value }));
        }
        goals.into_iter().map(move |goal| (seed, before.clone(), goal))
    })
}

fn changes_of(fix: &Fix) -> Changes {
    fix.changes.iter().map(|change| (change.option, change.setting.clone())).collect()
}

fn applied(before: &Resolution, changes: &[(OptionId, Setting)]) -> Resolution {
    let mut requests = before.requests().clone();
    for (option, setting) in changes {
        setting.apply(before.model().name(*option), &mut requests);
    }
    resolve(before.model(), &requests)
}

fn listed(resolution: &Resolution, subject: Subject) -> Option<Certainty> {
    let conflict = resolution.conflicts().iter().find(|conflict| conflict.subject == subject);
    conflict.map(|conflict| conflict.certainty)
}

fn is_fix(before: &Resolution, goal: &Goal, changes: &[(OptionId, Setting)]) -> bool {
    let after = applied(before, changes);
    let reached = match goal {
        Goal::Clear(subject) => {
            listed(&after, *subject).is_none_or(|now| Some(now) > listed(before, *subject))
        }
        Goal::Build(_) => unreachable!("these models have no targets"),
        Goal::Reach { option, value } => {
            let def = before.model().option(*option);
            let asked = after.asked(*option).value;
            let default = before.default_slot(*option).value;
            let untouched = changes.iter().all(|(other, _)| other != option);
            let fallback = if untouched { default } else { def.default.clone() };
            let is_asked_for = def.same(&asked.or(fallback).unwrap_or_default(), value);
            (is_asked_for || before.overwritten_by(*option).is_some())
                && after.value(*option) == *value
                && after.unavailability(*option).is_none()
        }
    };
    let mut certain = after.conflicts().iter().filter(|c| c.certainty == Certainty::Certain);
    reached && certain.all(|conflict| listed(before, conflict.subject) == Some(Certainty::Certain))
}

fn is_minimal(before: &Resolution, goal: &Goal, changes: &Changes) -> bool {
    (0..(1u32 << changes.len()) - 1).all(|mask| {
        let kept = changes.iter().enumerate().filter(|(index, _)| mask & (1 << index) != 0);
        !is_fix(before, goal, &kept.map(|(_, change)| change.clone()).collect::<Changes>())
    })
}

fn brute_force(before: &Resolution, goal: &Goal) -> Vec<Changes> {
    let model = before.model();
    let mut all: Vec<Changes> = vec![Vec::new()];
    for option in model.ids() {
        let present = before.asked(option).value;
        let mut settings: Vec<Setting> = (generate::values(model, option).into_iter())
            .filter(|value| Some(value) != present.as_ref())
            .filter(|_| before.overwritten_by(option).is_none())
            .map(Setting::Set)
            .collect();
        settings.extend(before.edit(option).map(|_| Setting::Revert));
        let longer = all.iter().flat_map(|changes| {
            settings.iter().map(move |one| [changes.clone(), vec![(option, one.clone())]].concat())
        });
        all.extend(longer.collect::<Vec<_>>());
    }
    all.sort_by_key(Vec::len);
    let mut minimal: Vec<Changes> = Vec::new();
    for changes in all {
        let is_part = |fix: &Changes| fix.iter().all(|change| changes.contains(change));
        if !minimal.iter().any(is_part) && is_fix(before, goal, &changes) {
            minimal.push(changes);
        }
    }
    minimal
}

/// The documented order, up to new needs.
fn rank(before: &Resolution, goal: &Goal, changes: &Changes) -> [usize; 7] {
    let (model, after) = (before.model(), applied(before, changes));
    let is_changed = |option| changes.iter().any(|(other, _)| *other == option);
    let is_choice = |option| before.requested(option).is_some();
    let is_undone = |option: OptionId| {
        let hidden =
            before.unavailability(option).is_none() && after.unavailability(option).is_some();
        let overridden = before.requested(option) == Some(before.value(option))
            && (after.value(option) != before.value(option)
                || (before.is_known(option) && !after.is_known(option))
                || (hidden && &*before.value(option) != "OFF"));
        is_choice(option) && (is_changed(option) || overridden)
    };
    let Goal::Clear(subject) = goal else { panic!("only fixes for conflicts are ranked here") };
    let latest = before.requests().iter().next_back().and_then(|(name, _)| model.find(name));
    let stays_hidden = |&o: &OptionId| !is_choice(o) && after.unavailability(o).is_some();
    let needs = after
        .conflicts()
        .iter()
        .filter(|conflict| conflict.is_need && listed(before, conflict.subject).is_none());
    let is_on = |one: &Resolution, option| {
        one.unavailability(option).is_none() && Value::is_true(&one.value(option))
    };
    let is_given_up = |&o: &OptionId| !is_changed(o) && is_on(before, o) && !is_on(&after, o);
    [
        latest.is_some_and(is_undone).into(),
        changes.iter().map(|(option, _)| *option).filter(stays_hidden).count(),
        listed(&after, *subject).is_some().into(),
        model.ids().filter(|&option| is_undone(option)).count(),
        model.ids().filter(is_given_up).count(),
        changes.len(),
        needs.count(),
    ]
}

#[test]
fn a_condition_that_no_rule_reaches_has_the_truth_of_its_operands() {
    for (seed, resolution) in cases(|_| false) {
        let mut model = Model::clone(resolution.model());
        let mut all: Vec<_> =
            model.rules().map(|(_, rule)| (rule.when, resolution.truth(rule.when))).collect();
        for at in 1..all.len() {
            let ((a, of_a), (b, of_b)) = (all[at], all[all.len() - 1 - at / 2]);
            let not_b = model.graph.not(b);
            // The graph knows that a condition excludes its negation, even if it is unknown.
            if ![b, not_b].contains(&a) {
                all.push((model.graph.and(a, not_b), of_a.min(!of_b)));
                all.push((model.graph.or(a, b), of_a.max(of_b)));
            }
        }
        let later = resolve(&model.into(), resolution.requests());
        assert!(all.iter().rev().all(|&(cond, truth)| later.truth(cond) == truth), "seed {seed}");
    }
}

#[test]
fn every_fix_is_whole_and_minimal() {
    let mut chains = 0;
    for (seed, before, goal) in questions() {
        for fix in before.fixes(&goal, AMPLE).fixes {
            let changes = changes_of(&fix);
            assert!(is_fix(&before, &goal, &changes), "seed {seed}: {goal:?} {changes:?}");
            assert!(is_minimal(&before, &goal, &changes), "seed {seed}: {goal:?} {changes:?}");
            assert_eq!(fix.diff.moved, before.diff(&applied(&before, &changes)).moved);
            chains += usize::from(changes.len() > 1);
        }
    }
    assert!(chains > 30, "the models are too easy: {chains} fixes of several changes");
}

#[test]
fn a_fix_is_found_whenever_one_exists_and_the_first_is_the_best() {
    for (seed, before, goal) in questions() {
        let (answer, all) = (before.fixes(&goal, AMPLE), brute_force(&before, &goal));
        assert!(!answer.cut_short);
        assert_eq!(answer.fixes.is_empty(), all.is_empty(), "seed {seed}: {goal:?} {all:?}");
        assert_eq!(answer.obstacles.is_empty(), !all.is_empty(), "seed {seed}: {goal:?}");
        if matches!(goal, Goal::Clear(_)) {
            let ranks: Vec<_> =
                answer.fixes.iter().map(|fix| rank(&before, &goal, &changes_of(fix))).collect();
            let best = all.iter().map(|changes| rank(&before, &goal, changes)).min();
            assert_eq!(ranks.first(), best.as_ref(), "seed {seed}: {goal:?} {all:?}");
            assert!(ranks.is_sorted() && ranks.len() <= 5, "seed {seed}: {goal:?} {ranks:?}");
        }
    }
}

#[test]
fn reverting_the_latest_edit_is_offered_whenever_it_is_enough() {
    for (seed, before, goal) in questions().filter(|(.., goal)| matches!(goal, Goal::Clear(_))) {
        let Some((name, _)) = before.requests().iter().next_back() else { continue };
        let revert = vec![(before.model().find(name).unwrap(), Setting::Revert)];
        if is_fix(&before, &goal, &revert) {
            let offered: Vec<_> = before.fixes(&goal, AMPLE).fixes.iter().map(changes_of).collect();
            assert!(offered.contains(&revert), "seed {seed}: {goal:?} {offered:?}");
        }
    }
}

#[test]
fn the_order_is_deterministic() {
    for ((seed, first, goal), (_, second, _)) in questions().zip(questions()) {
        let [first, second] = [first, second].map(|before| {
            before.fixes(&goal, AMPLE).fixes.iter().map(changes_of).collect::<Vec<_>>()
        });
        assert_eq!(first, second, "seed {seed}");
    }
}

#[test]
fn the_cited_causes_alone_reproduce_each_conflict() {
    for (seed, before) in cases(|_| false) {
        for conflict in before.conflicts() {
            let mut cited = Requests::default();
            for (name, request) in before.requests().iter() {
                if conflict.options.contains(&before.model().find(name).unwrap()) {
                    cited.put(name, request.clone());
                }
            }
            let again = listed(&resolve(before.model(), &cited), conflict.subject);
            assert_eq!(again, Some(conflict.certainty), "seed {seed}: {conflict:?}");
        }
    }
}
