//! Other projects' plugins: options that share a prefix with `PLUGIN` in it, and a set of levels.

use std::collections::BTreeMap;

use super::Emitter;
use crate::discover::logic::InputId;
use crate::model::{OptionId, Role, Value, ValueType};

/// In the order in which a selector offers them.
const LEVELS: [&str; 10] =
    ["STATIC", "DYNAMIC", "SHARED", "MODULE", "BUILTIN", "AUTO", "YES", "ON", "NO", "OFF"];

/// `CLIENT_PLUGIN` for `CLIENT_PLUGIN_ZLIB`.
fn family(name: &str) -> Option<&str> {
    let (at, word) =
        name.match_indices("PLUGIN_").find(|&(at, _)| at == 0 || name[..at].ends_with('_'))?;
    Some(&name[..at + word.len() - 1])
}

fn rank(value: &str) -> Option<usize> {
    LEVELS.iter().position(|level| level.eq_ignore_ascii_case(value))
}

impl Emitter<'_> {
    pub(super) fn add_families(&mut self) {
        let mut families: BTreeMap<Value, Vec<(OptionId, Vec<Value>)>> = BTreeMap::new();
        for id in (0..self.values.inputs.len() as u32).map(InputId) {
            let input = self.values.input(id);
            let (Some(title), Some(option)) = (family(&input.name), self.option_of(id)) else {
                continue;
            };
            let def = self.model.option(option);
            if def.kind == ValueType::Bool
                || def.checks.by_module
                || !matches!(def.role, Role::Project | Role::Undeclared)
            {
                continue;
            }
            let defaults =
                self.findings.declaration(id).into_iter().flat_map(|declared| &declared.defaults);
            let defaults =
                defaults.filter_map(|default| self.values.as_str(default.value).map(Value::from));
            let known = input.listed.iter().cloned();
            let mut levels: Vec<Value> = if input.listed.is_empty() {
                input.compared.iter().cloned().chain(defaults).collect()
            } else {
                known.collect()
            };
            levels.retain(|level| rank(level).is_some());
            levels.sort_by_key(|level| rank(level));
            levels.dedup_by_key(|level| rank(level));
            if !levels.is_empty() || input.choices.iter().any(|choice| rank(choice).is_some()) {
                families.entry(title.into()).or_default().push((option, levels));
            }
        }
        for (title, members) in families.into_iter().filter(|(_, members)| members.len() > 1) {
            for (option, levels) in members {
                self.model.place(option, title.clone());
                let def = self.model.option_mut(option);
                if def.choices.is_empty() && (levels.len() > 1 || def.saved.is_none()) {
                    def.choices = levels;
                }
            }
        }
    }
}
