//! Whether a plugin or a target is built, and why, in words.

use indexmap::IndexSet;

use super::{assignment, listed};
use crate::model::{Cond, Level, OptionId, OptionPlugin, TargetId, Truth, Value};
use crate::resolver::Resolution;

/// How many causes an outcome names.
const NAMED: usize = 2;

/// What the level of the plugin that has this option leads to, such as "built dynamically".
pub fn plugin_outcome(resolution: &Resolution, option: OptionId) -> Option<String> {
    match resolution.model().option(option).plugin() {
        Some(plugin) => Some(plugin.outcome(Level::parse(&resolution.value(option))?)),
        None => outcome(resolution, resolution.model().plugin_of(option)?),
    }
}

/// The level that the options have. `None` for a value that is no level, such as `AUTO`.
pub fn level(resolution: &Resolution, plugin: &OptionPlugin) -> Option<Level> {
    plugin.level(|id, value| resolution.model().option(id).same(&resolution.value(id), value))
}

fn outcome(resolution: &Resolution, plugin: &OptionPlugin) -> Option<String> {
    let ([dynamic, built_in], level) = (plugin.built?, level(resolution, plugin));
    let (text, built) = match [dynamic, built_in].map(|cond| resolution.truth(cond)) {
        [Truth::True, _] => ("built dynamically", Level::Dynamic),
        [Truth::False, Truth::True] => ("built statically", Level::Static),
        [Truth::False, Truth::False] => ("not built", Level::No),
        _ => return Some(resolution.not_known().into()),
    };
    let why = match level.filter(|&level| level != built) {
        None => None,
        Some(Level::No) => {
            causes(resolution, plugin, if built == Level::Static { built_in } else { dynamic })
        }
        Some(Level::Static) if built == Level::Dynamic => causes(resolution, plugin, dynamic),
        Some(Level::Static) => causes(resolution, plugin, built_in),
        Some(Level::Dynamic) => causes(resolution, plugin, dynamic),
    };
    let lacks_level = || match plugin.options[..] {
        [only]
            if level.is_none() && built == Level::No && Value::is_true(&resolution.value(only)) =>
        {
            Some(format!("has no {} build", resolution.value(only).to_lowercase()))
        }
        _ => None,
    };
    Some(why.or_else(lacks_level).map_or(text.into(), |why| format!("{text}: {why}")))
}

/// What decides the condition, other than the plugin's own options.
fn causes(resolution: &Resolution, plugin: &OptionPlugin, cond: Cond) -> Option<String> {
    let (model, explanation) = (resolution.model(), resolution.explain_condition(cond));
    let mut packages: IndexSet<(&str, bool)> =
        explanation.missing.iter().map(|&id| (&*model.need(id).name, false)).collect();
    let mut all = Vec::new();
    for one in
        explanation.causes.iter().filter(|it| it.depth == 0 && !plugin.options.contains(&it.option))
    {
        match model.option(one.option).package() {
            Some(name) => _ = packages.insert((name, Value::is_true(&one.value))),
            None => all.push(assignment(model.name(one.option), &one.value)),
        }
    }
    // Searches share variables, so earlier ones can seem to have a part in this one.
    if packages.len() > 1 {
        let own = plugin.name.to_lowercase();
        packages.retain(|(name, _)| own.contains(name.to_lowercase().trim_start_matches("lib")));
        all.clear();
    }
    let state =
        |(name, found)| format!("{name} {}", if found { "was found" } else { "is missing" });
    all.splice(0..0, packages.into_iter().map(state));
    (!all.is_empty()).then(|| listed(&all, NAMED))
}

pub fn state(built: Truth) -> &'static str {
    match built {
        Truth::True => "built",
        Truth::Unknown => "not known",
        Truth::False => "not built",
    }
}

/// "tool is not built because", which its causes follow.
pub fn sentence(resolution: &Resolution, id: TargetId) -> String {
    let target = &resolution.model().targets[id];
    let explanation = resolution.explain_condition(target.built);
    let has_causes = !explanation.causes.is_empty() || !explanation.missing.is_empty();
    match resolution.is_built(id) {
        Truth::Unknown => format!("Whether {} is built is not known", target.name),
        built if has_causes => format!("{} is {} because", target.name, state(built)),
        built => format!("{} is {}", target.name, state(built)),
    }
}

/// The sentence, and the chain of causes down to options and needs.
pub fn story(resolution: &Resolution, id: TargetId) -> Vec<String> {
    let explanation = resolution.explain_condition(resolution.model().targets[id].built);
    [sentence(resolution, id)].into_iter().chain(super::causes(resolution, &explanation)).collect()
}
