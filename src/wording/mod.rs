//! What the resolver has worked out, in words. The interface and the commands share them.

pub mod advice;
pub mod built;
pub mod effects;
pub mod fix;
pub mod moves;
pub mod needs;
mod unknown;
pub mod verdict;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::model::{Certainty, Effect, OptionDef, OptionId, Origin, Rule, RuleId};
use crate::resolver::{Cause, Conflict, Explanation, ReasonKind, Resolution};

/// Deeper causes are listed without further indentation.
const DEEPEST_INDENT: usize = 8;
/// More untouched options than this in a row share one line.
const MOST_DEFAULTS: usize = 2;

/// How many of those, and how many of the things that only a configure can tell, are named.
const NAMED: usize = 4;

pub use built::plugin_outcome;
use unknown::describe_unknowns;

/// `A, B and C`, or `A, B and 5 more`.
pub fn listed<S: AsRef<str>>(items: &[S], most: usize) -> String {
    let all: Vec<&str> = items.iter().map(S::as_ref).collect();
    match all.split_last() {
        _ if all.len() > most + 1 => {
            format!("{} and {} more", all[..most].join(", "), all.len() - most)
        }
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => all.concat(),
    }
}

/// A value in a sentence, where an empty one would go unseen.
pub fn quoted(value: &str) -> &str {
    if value.is_empty() { "\"\"" } else { value }
}

/// `NAME = value`.
pub fn assignment(name: &str, value: &str) -> String {
    format!("{name} = {}", quoted(value))
}

/// A plugin's categories, if it has any.
pub fn categories(option: &OptionDef) -> Option<String> {
    let categories: Vec<&str> = option.plugin()?.categories.iter().map(|word| &**word).collect();
    (!categories.is_empty()).then(|| categories.join(", "))
}

/// Who chose an option's value, such as "your edit". `None` where nothing recorded it.
fn chooser(resolution: &Resolution, option: OptionId) -> Option<String> {
    Some(match resolution.origin(option)? {
        Origin::User if resolution.edit(option).is_some() => "your edit".into(),
        Origin::User => "your choice".into(),
        Origin::Default => "default".into(),
        Origin::Environment => "from the environment".into(),
        Origin::Preset(name) => format!("preset {name}"),
    })
}

/// `NAME = value (who chose it)`, then what it does to the option above it in the chain.
pub fn cause(resolution: &Resolution, cause: &Cause) -> String {
    let model = resolution.model();
    let mut line = format!("{} = {}", model.name(cause.option), quoted(&cause.value));
    if let Some(chooser) = chooser(resolution, cause.option).filter(|_| !cause.constrained) {
        line += &format!(" ({chooser})");
    }
    let Some(rule) = cause.triggers.map(|rule| model.rule(rule)) else { return line };
    match (&rule.effect, &rule.note) {
        (Effect::Require { .. }, Some(note)) => line += &format!(" {note}"),
        (Effect::Require { option, value, .. }, None) => {
            line += &format!(" requires {} = {}", model.name(*option), quoted(value));
        }
        (Effect::Force { option, .. }, _) => line += &format!(" sets {}", model.name(*option)),
        _ => {}
    }
    line
}

/// One line of an explanation.
pub struct Branch<'a> {
    pub depth: usize,
    pub text: String,
    /// The rule that it triggers, given with the first of that rule's causes only.
    pub rule: Option<&'a Rule>,
    pub kind: BranchKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BranchKind {
    /// Somebody asked for this value.
    Choice,
    Consequence,
    /// What merely stands by: defaults in bulk, and what only a configure can tell.
    Background,
}

/// The causes in depth-first order, then what is missing, then the unknowns.
pub fn branches<'a>(resolution: &'a Resolution, explanation: &Explanation) -> Vec<Branch<'a>> {
    let (model, causes) = (resolution.model(), &explanation.causes);
    let is_chosen = |one: &Cause| !one.constrained && resolution.requested(one.option).is_some();
    let is_bystander = |index: usize| {
        let one = &causes[index];
        let is_leaf = causes.get(index + 1).is_none_or(|next| next.depth <= one.depth);
        is_leaf && !one.constrained && !is_chosen(one)
    };
    let alike = |&a: &usize, &b: &usize| {
        is_bystander(a) && is_bystander(b) && causes[a].triggers == causes[b].triggers
    };
    let (mut placed, mut told) = (FxHashSet::default(), FxHashSet::default());
    let mut branches = Vec::new();
    // The lines on what is missing or unknown already cover the results of searches.
    let has_searches = !explanation.missing.is_empty() || !explanation.unknowns.is_empty();
    let is_told = |&index: &usize| {
        !(has_searches
            && is_bystander(index)
            && model.option(causes[index].option).package().is_some())
    };
    for run in (0..causes.len()).filter(is_told).collect::<Vec<_>>().chunk_by(alike) {
        let mut branch = |one: &Cause, text, kind| {
            let rule =
                one.triggers.filter(|&rule| placed.insert(rule)).map(|rule| model.rule(rule));
            branches.push(Branch { depth: one.depth, text, rule, kind });
        };
        let run = run.iter().map(|&index| &causes[index]);
        if run.len() > MOST_DEFAULTS {
            let values: Vec<_> = run
                .clone()
                .map(|one| format!("{} = {}", model.name(one.option), quoted(&one.value)))
                .collect();
            run.take(1).for_each(|first| {
                branch(first, format!("with {}", listed(&values, NAMED)), BranchKind::Background)
            });
        } else {
            let kind =
                |one| if is_chosen(one) { BranchKind::Choice } else { BranchKind::Consequence };
            run.for_each(|one| {
                // Of the causes of one override, only the first is said to set the option.
                let is_override =
                    |&rule: &RuleId| matches!(model.rule(rule).effect, Effect::Force { .. });
                let triggers = one.triggers.filter(|rule| !is_override(rule) || told.insert(*rule));
                branch(one, cause(resolution, &Cause { triggers, ..one.clone() }), kind(one));
            });
        }
    }
    let missing: IndexSet<String> =
        explanation.missing.iter().map(|&id| needs::absence(resolution, id)).collect();
    branches.extend(missing.into_iter().map(|text| Branch {
        depth: 0,
        text,
        rule: None,
        kind: BranchKind::Consequence,
    }));
    let unknowns: IndexSet<_> =
        explanation.unknowns.iter().map(|&id| model.graph.describe(id)).collect();
    branches.extend(describe_unknowns(unknowns).into_iter().map(|text| Branch {
        depth: 0,
        text,
        rule: None,
        kind: BranchKind::Background,
    }));
    branches
}

/// The same as indented lines.
pub fn causes(resolution: &Resolution, explanation: &Explanation) -> Vec<String> {
    let line = |branch: Branch| {
        // A conflict's place stands with its message.
        let rule = branch.rule.filter(|rule| rule.effect.target().is_some());
        let place = rule.and_then(|rule| rule.location.as_ref()).map(|at| format!(", at {at}"));
        let margin = "  ".repeat(branch.depth.min(DEEPEST_INDENT) + 1);
        format!("{margin}{}{}", branch.text, place.unwrap_or_default())
    };
    branches(resolution, explanation).into_iter().map(line).collect()
}

/// Why an option has its value: a sentence, then the chain back to the user's edit.
pub fn story(resolution: &Resolution, option: OptionId) -> Vec<String> {
    let value = resolution.value(option);
    let reasons = resolution.reasons(option);
    let explanation = resolution.explain_option(option);
    let chain = causes(resolution, &explanation);
    let rule = reasons
        .iter()
        .find(|r| matches!(r.kind, ReasonKind::Constrained | ReasonKind::Unavailable));
    let mut sentence = match resolution.requested(option) {
        Some(asked) if asked != value => {
            format!("You asked for {}; it is {}", quoted(&asked), quoted(&value))
        }
        _ => format!("It is {}", quoted(&value)),
    };
    let place = rule.and_then(|reason| reason.location.as_ref()).map(|at| format!(" ({at})"));
    let place = place.unwrap_or_default();
    match rule {
        Some(reason) if reason.certainty == Certainty::Possible => {
            sentence += &format!(", unless the project overrides it{place}");
        }
        Some(reason) if reason.kind == ReasonKind::Unavailable => {
            sentence += &format!(" and {}{place}", reason.text);
        }
        Some(reason) if chain.is_empty() => {
            sentence += &format!(": {}{place}", reason.text);
        }
        Some(_) => sentence += " because",
        None => sentence = unconstrained(resolution, option, sentence),
    }
    // The reason has named the options already, and a chain says more only if it goes on.
    let is_said = |one: &Cause| {
        one.depth == 0 && !one.constrained && resolution.requested(one.option).is_none()
    };
    let is_plain = rule.is_some_and(|one| {
        one.kind == ReasonKind::Unavailable && one.certainty == Certainty::Certain
    }) && explanation.missing.is_empty()
        && explanation.causes.iter().all(is_said);
    std::iter::once(sentence).chain(chain.into_iter().filter(|_| !is_plain)).collect()
}

fn unconstrained(resolution: &Resolution, option: OptionId, sentence: String) -> String {
    let default = resolution.default(option);
    let removed = resolution.edit(option).is_some_and(|edit| edit.value.is_none());
    if removed && default.is_none() {
        return "It leaves the cache; the next configure brings it back if the project declares it"
            .into();
    }
    let sentence = match (resolution.origin(option), resolution.reasons(option).first()) {
        (Some(Origin::Default), Some(reason)) => return format!("{sentence} ({})", reason.text),
        (Some(_), _) => format!("{sentence} ({})", chooser(resolution, option).unwrap_or_default()),
        (None, _) => sentence,
    };
    match default {
        Some(default) => format!("{sentence}; the default is {}", quoted(&default)),
        None => format!("{sentence}; the default is not known"),
    }
}

/// `conflict: ...` or `possible conflict: ...`, with the further lines of its message indented.
pub fn conflict(conflict: &Conflict) -> String {
    let doubt = if conflict.certainty == Certainty::Possible { "possible " } else { "" };
    format!("{doubt}conflict: {}", conflict.message.trim().replace('\n', "\n    "))
}

/// The start of a message, for where it gets one line: its first line that has words, or less.
pub fn gist(message: &str) -> String {
    const LONGEST: usize = 100;
    let mut lines =
        message.lines().map(str::trim).filter(|line| line.contains(char::is_alphanumeric));
    let first = lines.next().unwrap_or_default();
    let sentence = first.split_once(". ").filter(|_| first.len() > LONGEST);
    match sentence {
        Some((sentence, _)) => format!("{sentence}. ..."),
        None if lines.next().is_some() => format!("{first} ..."),
        None => first.to_owned(),
    }
}

/// The same for a conflict.
pub fn headline(conflict: &Conflict) -> String {
    self::conflict(&Conflict { message: gist(&conflict.message), ..conflict.clone() })
}
