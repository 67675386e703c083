//! The older `WITH_X` and `WITHOUT_X` switches, which stand for a plugin's level.

use super::LEVEL_PREFIX;
use crate::model::{Level, Linkage, Model, Plugin, Request, Requests, Role, Value};

/// Replaces requests for the legacy switches of `model`'s plugins by requests for their levels.
/// Returns a warning for each plugin whose level was requested as well, since that wins.
pub fn translate_legacy_switches(model: &Model, requests: &mut Requests) -> Vec<String> {
    let mut warnings = Vec::new();
    if !requests.iter().any(|(name, _)| name.starts_with("WITH")) {
        return warnings;
    }
    for (_, def) in model.options() {
        let (Some(plugin), Some(stem)) = (def.plugin(), def.name.strip_prefix(LEVEL_PREFIX)) else {
            continue;
        };
        let [with, without] = ["WITH", "WITHOUT"].map(|prefix| {
            let names = ["", "_STORAGE_ENGINE"].map(|suffix| format!("{prefix}_{stem}{suffix}"));
            names.into_iter().filter_map(|name| take(model, requests, name)).collect::<Vec<_>>()
        });
        let Some((switch, first)) = with.first().or(without.first()) else { continue };
        if requests.get(&def.name).is_some_and(|request| request.value.is_some()) {
            warnings.push(format!("{switch} is ignored, as {} is given too", def.name));
            continue;
        }
        let [with, without] = [&with, &without].map(|given| {
            given.iter().any(|(_, request)| request.value.as_deref().is_some_and(Value::is_true))
        });
        let level = level_for(plugin, with, without).as_str();
        requests.put(&def.name, Request { origin: first.origin.clone(), ..Request::set(level) });
    }
    warnings
}

/// Withdraws the request that gives `name` a value, unless the project declares that name itself.
fn take(model: &Model, requests: &mut Requests, name: String) -> Option<(String, Request)> {
    let request = requests.get(&name).filter(|request| request.value.is_some())?.clone();
    let declared = model.find(&name).map(|id| model.option(id)).is_some_and(|def| {
        def.declared_at.is_some()
            || !matches!(def.role, Role::Undeclared)
                && !def.help.is_empty()
                && !def.help.starts_with("No help,")
    });
    (!declared).then(|| {
        requests.withdraw(&name);
        (name, request)
    })
}

fn level_for(plugin: &Plugin, with: bool, without: bool) -> Level {
    match (with, without) {
        (false, false) if plugin.is_off_by_default => Level::No,
        (false, false) => Level::Dynamic,
        (false, true) => Level::No,
        (true, true) if plugin.linkage == Linkage::DynamicOnly => Level::No,
        (true, _) => Level::Static,
    }
}
