//! Bringing back what earlier runs asked for, so that a rule never destroys a request.

use std::path::Path;
use std::sync::Arc;

use crate::cmake::{Cache, normalise_paths};
use crate::files;
use crate::model::{
    Assigned, Cond, Effect, Model, OptionId, Origin, Requests, Role, Rule, Saved, Stage, Test,
    ValueType,
};
use crate::project::Project;
use crate::project::store::state::{Choice, State};
use crate::resolver::resolve;

impl Project {
    /// The recorded choices that nothing else has changed since.
    pub fn standing_choices(&self) -> impl Iterator<Item = (&str, &Choice)> {
        let stands = |name: &str, choice: &Choice| {
            self.cache()
                .and_then(|cache| cache.value(name))
                .is_some_and(|now| *now == *choice.stored)
        };
        let choices = self.state.choices.iter().map(|(name, choice)| (name.as_str(), choice));
        choices.filter(move |(name, choice)| stands(name, choice))
    }

    pub fn recall_choices(&self, model: &mut Model) {
        for (name, choice) in self.standing_choices() {
            // The project may have hidden the entry since, but the request is still the user's.
            let id = model.ensure(name, ValueType::Uninitialized);
            let saved = |value| Saved { value, origin: choice.origin.clone() };
            model.option_mut(id).saved = choice.value.clone().map(saved);
        }
    }

    /// The CMake module keeps requests itself, but cannot tell a preset's from the user's own.
    pub fn recall_presets(&self, model: &mut Model) {
        for (name, choice) in self.standing_choices() {
            let saved = model.find(name).and_then(|id| model.option_mut(id).saved.as_mut());
            if let Some(saved) = saved.filter(|saved| Some(&saved.value) == choice.value.as_ref()) {
                saved.origin = choice.origin.clone().or(saved.origin.take());
            }
        }
    }

    pub fn recall_defaults(&self, model: &mut Model) {
        for (name, first) in self.state.defaults.iter().filter(|_| self.cache().is_some()) {
            let Some(id) = model.find(name) else { continue };
            let option = model.option_mut(id);
            let Some(saved) = &mut option.saved else { continue };
            if saved.origin.is_none() && saved.value == *first {
                saved.origin = Some(Origin::Default);
            }
            // What a search finds depends on the machine and the moment: it is no default.
            if option.default.is_none() && !matches!(option.role, Role::Package(_)) {
                option.default = Some(first.clone());
            }
        }
    }

    /// Adds a rule for each request that the last configure overrode although no rule says so.
    pub fn let_outcome_win(&self, model: Model) -> Arc<Model> {
        let mut model = Arc::new(model);
        let overridden: Vec<(OptionId, &Choice)> = self
            .standing_choices()
            .filter(|(_, choice)| choice.overridden)
            .filter_map(|(name, choice)| Some((model.find(name)?, choice)))
            .filter(|&(id, _)| !model.option(id).checks.by_module)
            .collect();
        if overridden.is_empty() {
            return model;
        }
        let predicted = resolve(&model, &Requests::default());
        let unexplained: Vec<_> = overridden
            .into_iter()
            .filter(|&(id, _)| {
                !predicted.is_constrained(id) && predicted.unavailability(id).is_none()
            })
            .filter(|&(id, choice)| !model.option(id).same(&predicted.value(id), &choice.stored))
            .collect();
        drop(predicted);
        let editable = Arc::make_mut(&mut model);
        for (option, choice) in unexplained {
            let asked = choice.value.clone().map(Test::Equals);
            let when =
                asked.map_or(Cond::TRUE, |test| editable.graph.test(option, Stage::Given, test));
            let effect = Effect::Force { option, value: Assigned::Text(choice.stored.clone()) };
            editable
                .add_rule(Rule::new(when, effect, None).with_note("changed by the last configure"));
        }
        model
    }
}

impl State {
    /// Notes what CMake made of the cache that it was given.
    pub fn learn(&mut self, before: &Cache, after: &Cache) {
        self.choices.retain(|name, choice| {
            let Some(entry) = after.get(name) else { return false };
            let value = entry.value();
            if *value != *choice.stored {
                let completed =
                    choice.value.as_deref().is_some_and(|asked| completes(asked, &value));
                choice.stored = (*value).into();
                choice.overridden = !completed;
                if completed {
                    choice.value = Some(choice.stored.clone());
                }
            }
            true
        });
        self.defaults.retain(|name, _| after.get(name).is_some());
        for entry in after.entries().filter(|entry| !entry.kind().is_hidden()) {
            if before.get(&entry.name()).is_none() {
                self.defaults.insert(entry.name().into_owned(), (*entry.value()).into());
            }
        }
    }
}

/// Whether `stored` is `asked` as CMake completes relative paths and programs' names, and so the
/// same choice.
fn completes(asked: &str, stored: &str) -> bool {
    let is_same = |(asked, stored): (&str, &str)| {
        let tail = asked.trim_start_matches(['.', '/']);
        asked == stored
            || files::absolute(Path::new(asked)) == Path::new(stored)
            || (!tail.is_empty() && Path::new(stored).ends_with(tail))
    };
    let [asked, stored] = [asked, stored].map(normalise_paths);
    let [asked, stored] = [&asked, &stored].map(|list| list.split(';'));
    asked.clone().count() == stored.clone().count() && asked.zip(stored).all(is_same)
}
