//! Explanations in words, shared by the detail pane and `cmtui explain`.

use rustc_hash::FxHashSet;

use crate::model::{Certainty, Effect, Level, OptionDef, OptionId, Origin};
use crate::resolver::{Cause, Conflict, Explanation, ReasonKind, Resolution};

/// Deeper causes are listed without further indentation.
const DEEPEST_INDENT: usize = 8;

/// A value in a sentence, where an empty one would go unseen.
pub fn quoted(value: &str) -> &str {
    if value.is_empty() { "\"\"" } else { value }
}

/// What the plugin's level leads to, such as "built dynamically: has no static build".
pub fn plugin_outcome(resolution: &Resolution, option: OptionId) -> Option<String> {
    let plugin = resolution.model().option(option).plugin()?;
    Some(plugin.outcome(Level::parse(&resolution.value(option))?))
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

/// One indented line for each cause, then what only a configure can tell.
pub fn causes(resolution: &Resolution, explanation: &Explanation) -> Vec<String> {
    let mut placed = FxHashSet::default();
    let known = explanation.causes.iter().map(|one| {
        // A rule's place goes with its first cause. A conflict's stands with its message.
        let rule = one
            .triggers
            .filter(|&rule| placed.insert(rule))
            .map(|rule| resolution.model().rule(rule));
        let place = rule
            .filter(|rule| rule.effect.target().is_some())
            .and_then(|rule| rule.location.as_ref());
        let place = place.map(|at| format!(", at {at}")).unwrap_or_default();
        format!(
            "{}{}{place}",
            "  ".repeat(one.depth.min(DEEPEST_INDENT) + 1),
            cause(resolution, one)
        )
    });
    let graph = &resolution.model().graph;
    let unknown =
        explanation.unknowns.iter().map(|&id| format!("  it depends on {}", graph.describe(id)));
    let mut lines: Vec<String> = known.chain(unknown).collect();
    lines.dedup();
    lines
}

/// Why an option has its value: a sentence, then the chain back to the user's edit.
pub fn story(resolution: &Resolution, option: OptionId) -> Vec<String> {
    let value = resolution.value(option);
    let reasons = resolution.reasons(option);
    let chain = causes(resolution, &resolution.explain_option(option));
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
        Some(reason) if reason.kind == ReasonKind::Unavailable || chain.is_empty() => {
            sentence += &format!(": {}{place}", reason.text);
        }
        Some(_) => sentence += " because",
        None => sentence = unconstrained(resolution, option, sentence),
    }
    std::iter::once(sentence).chain(chain).collect()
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

/// `conflict: ...` or `possible conflict: ...`.
pub fn conflict(conflict: &Conflict) -> String {
    let doubt = if conflict.certainty == Certainty::Possible { "possible " } else { "" };
    format!("{doubt}conflict: {}", conflict.message.trim())
}
