//! What `PLUGINS`, MANDATORY and removal mean for plugins' levels.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plugin::Siblings;
use super::{LEVEL_PREFIX, PluginDecl, reject};
use crate::model::{
    Assigned, Certainty, Effect, Level, Model, OptionId, Role, Rule, Selector, Stage, Test, Value,
    did_you_mean,
};

pub(super) fn add(model: &mut Model, plugins: &[(OptionId, &PluginDecl)]) {
    if plugins.is_empty() {
        return;
    }
    spread_removals(model, plugins);
    for &(id, plugin) in plugins {
        let Some(selection) = model.find(&plugin.selection) else { continue };
        let words = &mut model.option_mut(selection).checks.words;
        let all = words.is_empty().then(|| "ALL".into());
        words.extend(words_for(plugin).into_iter().chain(all));
        add_default(model, id, plugin, selection);
        if plugin.mandatory {
            add_mandatory(model, id, plugin);
        }
    }
    add_misspelt_levels(model, plugins);
}

fn words_for(plugin: &PluginDecl) -> Vec<Value> {
    [&plugin.name].into_iter().chain(&plugin.categories).cloned().collect()
}

fn add_default(model: &mut Model, id: OptionId, plugin: &PluginDecl, selection: OptionId) {
    let declared = plugin.default.unwrap_or(plugin.linkage.lowest());
    let fixed = plugin.set_before.clone();
    let follows_selection = fixed.is_none() && !plugin.mandatory;
    model.option_mut(id).default = fixed.or_else(|| Some(declared.as_str().into()));
    if !follows_selection {
        return;
    }
    if let Some(shared) = plugin.shared_entry().and_then(|entry| model.find(&entry)) {
        for level in Level::ALL.map(|level| Value::from(level.as_str())) {
            let when = model.graph.test(shared, Stage::Given, Test::Equals(level.clone()));
            let effect = Effect::Default { option: id, value: Assigned::Text(level) };
            let note = format!("from {}", model.name(shared));
            model.add_rule(Rule::new(when, effect, plugin.location.clone()).with_note(note));
        }
    }
    // A plugin that is off by default is selected by its name or a category, but not by ALL.
    let in_all = plugin.linkage.built(declared) != Level::No;
    let selector = Arc::new(Selector { words: words_for(plugin), in_all });
    let selected = model.graph.test(selection, Stage::Required, Test::Selects(selector));
    let (when, level, note) = if in_all {
        (model.graph.not(selected), Level::No, "not selected")
    } else {
        (selected, plugin.linkage.lowest(), "selected")
    };
    let note = format!("{note} by {}", plugin.selection);
    let effect = Effect::Default { option: id, value: Assigned::Text(level.as_str().into()) };
    model.add_rule(Rule::new(when, effect, plugin.location.clone()).with_note(note));
}

fn add_mandatory(model: &mut Model, id: OptionId, plugin: &PluginDecl) {
    let name = &plugin.name;
    let unbuilt = plugin.is_built(model, id, &[Level::No]);
    let message =
        format!("the plugin {name} is mandatory, but {} does not build it", plugin.entry());
    reject(model, unbuilt, (Certainty::Certain, message), vec![id], &plugin.location);
    if let Some(reason) = model.option(id).plugin().and_then(|plugin| plugin.removed.clone()) {
        // Only possible: the user may have installed what was missing.
        let message = format!("the plugin {name} is mandatory, but was removed: {reason}");
        let built = model.graph.not(unbuilt);
        reject(model, built, (Certainty::Possible, message), vec![id], &plugin.location);
    }
}

/// A plugin whose dependency was removed is removed too.
fn spread_removals(model: &mut Model, plugins: &[(OptionId, &PluginDecl)]) {
    let mut dependents: FxHashMap<String, Vec<(OptionId, &PluginDecl)>> = FxHashMap::default();
    let siblings = Siblings::of(plugins);
    for &(id, plugin) in plugins {
        for other in &plugin.depends {
            dependents.entry(siblings.entry(plugin, other)).or_default().push((id, plugin));
        }
    }
    let mut removed: Vec<(&PluginDecl, String)> = plugins
        .iter()
        .filter_map(|&(_, plugin)| Some((plugin, plugin.removal.as_ref()?.reason.to_string())))
        .collect();
    while let Some((gone, cause)) = removed.pop() {
        for (id, dependent) in dependents.remove(&gone.entry()).unwrap_or_default() {
            if let Role::Plugin(plugin) = &mut model.option_mut(id).role
                && plugin.removed.is_none()
            {
                plugin.removed =
                    Some(format!("depends on {}, which was removed: {cause}", gone.name));
                removed.push((dependent, cause.clone()));
            }
        }
    }
}

fn add_misspelt_levels(model: &mut Model, plugins: &[(OptionId, &PluginDecl)]) {
    let strays = model.options().filter(|(_, def)| {
        def.name.starts_with(LEVEL_PREFIX) && !def.checks.by_module && def.declared_at.is_none()
    });
    for id in strays.map(|(id, _)| id).collect::<Vec<_>>() {
        let name = model.name(id);
        let hint = did_you_mean(name, plugins.iter().map(|&(level, _)| model.name(level)));
        let message = format!("{name} matches no plugin{hint}");
        let given = model.graph.test(id, Stage::Given, Test::Defined);
        reject(model, given, (Certainty::Possible, message), vec![id], &None);
    }
}
