//! The targets, each with the condition under which it is built.

use indexmap::IndexMap;

use super::Emitter;
use crate::discover::findings::Built;
use crate::discover::symbolic::Val;
use crate::model::Target;

impl Emitter<'_> {
    pub(super) fn add_targets(&mut self) {
        let mut by_name: IndexMap<Val, Vec<&Built>> = IndexMap::new();
        for built in self.findings.targets.iter().filter(|_| self.tree.weighs_needs) {
            if self.values.as_str(built.name).is_some() {
                by_name.entry(built.name).or_default().push(built);
            }
        }
        for (&name, definitions) in &by_name {
            let when = self.values.logic.any(definitions.iter().map(|one| one.when));
            let mut links = Vec::new();
            for (path, item) in definitions.iter().flat_map(|one| &one.links) {
                if let Some(linked) = by_name.get_index_of(&item.value) {
                    let conditions = [*path, item.when].map(|guard| self.condition(guard));
                    links.push((linked, self.model.graph.all(conditions)));
                }
            }
            let compiled =
                definitions.iter().filter(|one| self.values.as_str(one.kind) != Some("UTILITY"));
            let compiled: Vec<_> = compiled.map(|one| one.when).collect();
            let real = if compiled.is_empty() { when } else { self.values.logic.any(compiled) };
            let [built, is_real] = [when, real].map(|guard| self.condition(guard));
            let name = self.values.as_str(name).unwrap_or_default().into();
            let location = definitions[0].location.clone();
            self.model.targets.push(Target { name, location, built, is_real, links });
        }
    }
}
