//! The request behind a module option's cache entry, which itself shows the effective value.
//!
//! This mirrors `assets/cmake/cmtui/Entries.cmake`.

use crate::cmake::Cache;
use crate::model::{Origin, Saved, SetBy, Value};

fn state_entry(name: &str) -> String {
    format!("_CMTUI_STATE_{name}")
}

/// What the next configure will take for the request of the option `name`, if it has one.
pub fn standing_request(cache: &Cache, name: &str) -> Option<Saved> {
    let given = (Origin::User, (*cache.value(name)?).into());
    let (origin, value) = untouched_request(cache, name).unwrap_or(given);
    (origin != Origin::Default).then_some(Saved { value, by: SetBy::Recorded(origin) })
}

/// Whether someone has set the option `name` since the module last wrote its entry.
pub fn is_given_since(cache: &Cache, name: &str) -> bool {
    cache.get(name).is_some() && untouched_request(cache, name).is_none()
}

fn untouched_request(cache: &Cache, name: &str) -> Option<(Origin, Value)> {
    let entry = cache.get(name)?;
    let (origin, request, shown) = parse(&cache.value(&state_entry(name))?)?;
    let defined_again = entry.help().starts_with(Cache::COMMAND_LINE_HELP);
    (*shown == *entry.value() && !defined_again).then_some((origin, request))
}

fn parse(state: &str) -> Option<(Origin, Value, Value)> {
    let (origin, values) = state.split_once(';')?;
    let (request, shown) = values.split_once(';')?;
    serde_json::from_str(&format!("[\"{origin}\",{request},{shown}]")).ok()
}

/// Has the module take the entry `name` for a new request, even if it shows that value already.
pub fn forget_request(cache: &mut Cache, name: &str) {
    cache.remove(&state_entry(name));
}

/// Whether the module has yet to complete a run, so that the environment gives defaults.
pub fn is_fresh(cache: &Cache) -> bool {
    cache.get("_CMTUI_CONFIGURED").is_none()
}
