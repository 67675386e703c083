//! Options that are lists of names, and the items that the project accepts in each.
//!
//! ```cmake
//! set(PARTS "core" CACHE STRING "")
//! if("front" IN_LIST PARTS)            # front
//! foreach(part IN LISTS PARTS)
//!   if(NOT part IN_LIST known)         # all of `known`
//!   add_subdirectory(parts/${part})    # all that stand beside parts/core
//! ```

use std::fs;

use indexmap::IndexSet;

use super::Emitter;
use crate::discover::findings::DeclaredBy;
use crate::discover::logic::InputId;
use crate::discover::text::path;
use crate::model::{Role, Value, ValueType, list};

impl Emitter<'_> {
    pub(super) fn add_items(&mut self, id: InputId) {
        let input = self.values.input(id);
        let option = self.option_of(id).filter(|_| input.is_split || !input.sought.is_empty());
        let Some(option) = option else { return };
        let def = self.model.option(option);
        if self.findings.declaration(id).is_some_and(|it| it.declared_by == DeclaredBy::Force) {
            return;
        }
        let declared = self.findings.declaration(id).into_iter().flat_map(|one| &one.defaults);
        let defaults: Vec<&str> =
            declared.filter_map(|one| self.values.as_str(one.value)).collect();
        let is_text = def.kind != ValueType::Bool && !def.kind.is_path();
        if !is_text || def.checks.by_module || !matches!(def.role, Role::Project | Role::Undeclared)
        {
            return;
        }
        let usual = defaults.iter().flat_map(|text| list::split(text));
        let usual: Vec<Value> =
            usual.filter(|item| !item.is_empty()).map(|it| (*it).into()).collect();
        let has_several = defaults.iter().any(|text| text.contains(';'))
            || input.present().is_some_and(|text| text.contains(';'));
        let directories = self.directories_beside(&usual);
        let is_checked = !input.listed.is_empty() || input.compared.len() > 1;
        // A single value is checked in the same ways, so there the name or the help decides.
        let help = def.help.to_lowercase();
        let sounds_plural =
            def.name.split('_').any(|word| word.ends_with(['S', 's']) || word == "LIST")
                || ["list", "separated"].iter().any(|word| help.contains(word));
        let is_list = !input.sought.is_empty()
            || has_several
            || def.choices.is_empty() && (is_checked && sounds_plural || !directories.is_empty());
        let sources = [&def.choices, &input.listed, &input.sought, &input.compared, &directories];
        let accepted = sources.into_iter().flatten();
        let names = accepted.map(|item| item.strip_prefix('-').unwrap_or(item));
        let mut items: IndexSet<Value> =
            names.filter(|name| is_name(name)).map(Value::from).collect();
        if !is_list || items.is_empty() {
            return;
        }
        items.extend(usual.into_iter().filter(|item| is_name(item)));
        let takes_exclusions = input.sought.iter().any(|item| item.starts_with('-'));
        let def = self.model.option_mut(option);
        (def.items, def.checks.takes_exclusions) = (items.into_iter().collect(), takes_exclusions);
        def.choices.clear();
    }

    /// If each item is a directory that the project adds, all the directories beside those.
    fn directories_beside(&self, items: &[Value]) -> Vec<Value> {
        let parent_of = |item: &Value| {
            let mut sources = self.findings.sources.values();
            sources.find_map(|source| source.strip_suffix(&**item)?.strip_suffix('/'))
        };
        let top = path::text_of(self.tree.source);
        let parent = items.first().and_then(parent_of).filter(|parent| **parent != *top);
        let parent = parent.filter(|&parent| items.iter().all(|it| parent_of(it) == Some(parent)));
        let entries = parent.and_then(|parent| fs::read_dir(parent).ok()).into_iter().flatten();
        let added = entries.flatten().filter(|entry| entry.path().join("CMakeLists.txt").is_file());
        let mut names: Vec<Value> =
            added.map(|entry| (*entry.file_name().to_string_lossy()).into()).collect();
        names.sort_unstable();
        names
    }
}

/// As opposed to a flag, a path or a pattern.
fn is_name(item: &str) -> bool {
    item.starts_with(char::is_alphanumeric)
        && item.chars().all(|c| c.is_alphanumeric() || "_-+.".contains(c))
}
