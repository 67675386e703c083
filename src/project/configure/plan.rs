//! What a configure or a write is to start from: the cache with every request in it, and the
//! record.

use anyhow::Result;

use super::reset;
use crate::cmake::{Cache, CacheArgument, environment, path_text};
use crate::model::{Effect, Origin, Request, Requests, Stage, Value, ValueType};
use crate::project::Project;
use crate::project::load::declared;
use crate::project::stale::Baseline;
use crate::project::store::record::{Choice, Record};
use crate::resolver::Resolution;

/// Releases that traced a configure gave this value to `CMAKE_POLICY_WARNING_*` entries while it
/// ran.
const LEFT_BY_TRACING: &str = "cmtui-NOTFOUND";

pub struct Plan {
    /// The cache with every request in it.
    pub cache: Cache,
    pub record: Record,
    /// The requests that the command line's own arguments do not make.
    pub edits: Requests,
    /// The entries for which an argument's request was taken back.
    pub withdrawn: Vec<String>,
    /// Whether it starts from no cache, with the user's choices among the edits.
    pub is_new: bool,
}

impl Plan {
    pub fn of(project: &Project, resolution: &Resolution, reset: bool) -> Result<Self> {
        let mut plan = Self::before_requests(project, reset);
        if !reset {
            Baseline::remember(project, resolution, &mut plan.record);
        }
        let requests = match reset {
            true => reset::carried_over(project, resolution),
            false => pending(project, resolution),
        };
        let given = &project.setup.given;
        for (name, request) in requests.iter() {
            if given.requests.get(name) == Some(request) {
                // What to make of a value that it cannot store is for CMake to say.
                _ = plan.put(name, request);
            } else {
                plan.edit(name, request)?;
            }
        }
        let withdrawn = given.requests.iter().filter(|(name, _)| requests.get(name).is_none());
        plan.withdrawn = withdrawn.map(|(name, _)| name.to_owned()).collect();
        if reset {
            plan.keep_doubts(resolution);
            plan.record.environment = project.state.record.environment.clone();
            // What is in the environment now, or was edited, outdates what was there before.
            plan.record.environment.retain(|variable, _| {
                let entry = environment::entry_of(variable);
                std::env::var_os(variable).is_none()
                    && entry.is_none_or(|entry| resolution.requests().get(entry).is_none())
            });
        }
        plan.force_by_rule_file(resolution)?;
        // Text stands in for bytes that are not UTF-8.
        for argument in &given.arguments {
            if let CacheArgument::Define { text, .. } = argument
                && let Ok(line) = Cache::parse(text.as_encoded_bytes().to_vec())
            {
                plan.cache.respell_as(&line)?;
            }
        }
        if let Some(old) = project.cache().filter(|_| reset) {
            plan.cache.respell_as(old)?;
        }
        Ok(plan)
    }

    /// The same with only the edits, for as long as CMake has yet to act on the arguments.
    pub fn of_edits_alone(&self, project: &Project) -> Result<Self> {
        let mut plan = Self::before_requests(project, false);
        for (name, request) in self.edits.iter() {
            plan.put(name, request)?;
            let choice = self.record.choices.get(name).cloned();
            plan.record.choices.extend(choice.map(|choice| (name.to_owned(), choice)));
        }
        Ok(plan)
    }

    fn before_requests(project: &Project, reset: bool) -> Self {
        let old = project.cache().filter(|_| !reset);
        let mut cache = old.cloned().unwrap_or_default();
        let leftovers = old.into_iter().flat_map(Cache::entries);
        for entry in leftovers.filter(|entry| entry.value() == LEFT_BY_TRACING) {
            cache.remove(&entry.name());
        }
        let mut record = old.map(|_| project.state.record.clone()).unwrap_or_default();
        record.forget_what_changed(&cache);
        Self {
            cache,
            record,
            edits: Requests::default(),
            withdrawn: Vec::new(),
            is_new: old.is_none(),
        }
    }

    pub fn put(&mut self, name: &str, request: &Request) -> Result<()> {
        self.record.choices.remove(name);
        self.record.consumed.remove(name);
        match &request.value {
            Some(value) => {
                self.cache.set(name, request.kind, value)?;
                let choice = Choice::new(value.clone(), Some(request.origin.clone()));
                self.record.choices.insert(name.to_owned(), choice);
            }
            None => self.cache.remove(name),
        }
        declared::record_edit(&mut self.cache, name);
        Ok(())
    }

    fn edit(&mut self, name: &str, request: &Request) -> Result<()> {
        self.edits.put(name, request.clone());
        self.put(name, request)
    }

    /// Being carried over does not make a value the user's.
    fn keep_doubts(&mut self, resolution: &Resolution) {
        for (id, option) in resolution.model().options() {
            let is_unrecorded = option.saved.as_ref().is_some_and(|saved| !saved.by.is_recorded());
            let choice = self.record.choices.get_mut(&*option.name);
            if let Some(choice) = choice.filter(|choice| choice.origin == Some(Origin::User))
                && is_unrecorded
                && resolution.edit(id).is_none()
            {
                choice.origin = None;
            }
        }
    }

    /// The project knows nothing of a rule file, so its forced values must go into the cache.
    fn force_by_rule_file(&mut self, resolution: &Resolution) -> Result<()> {
        let model = resolution.model();
        for (_, rule) in model.rules() {
            let Effect::Require { option, stage: Stage::Given, .. } = rule.effect else { continue };
            let Some(forced) = resolution.text_at(option, Stage::Given) else { continue };
            let name = model.name(option);
            let asked: Option<Value> = self.cache.value(name).map(|value| (*value).into());
            if asked.as_ref() != Some(&forced) {
                self.edit(name, &Request::set(forced.clone()))?;
                let choice =
                    Choice { value: asked, ..Choice::new(forced, resolution.origin(option)) };
                self.record.choices.insert(name.to_owned(), choice);
            }
        }
        Ok(())
    }

    /// The cache, with what else a later run needs where CMake has never saved one.
    pub fn standalone_cache(&self, project: &Project) -> Result<Cache> {
        let setup = &project.setup;
        let from_environment = || std::env::var("CMAKE_GENERATOR").ok();
        let program = project.program().ok();
        let settings = [
            ("CMAKE_HOME_DIRECTORY", Some(path_text(&project.source))),
            ("CMAKE_COMMAND", program.map(|cmake| path_text(cmake.path()))),
            ("CMAKE_GENERATOR", setup.generator.clone().or_else(from_environment)),
            ("CMAKE_GENERATOR_PLATFORM", setup.platform.clone()),
            ("CMAKE_GENERATOR_TOOLSET", setup.toolset.clone()),
            ("CMAKE_LIST_FILE_NAME", setup.project_file.clone()),
        ];
        let mut cache = self.cache.clone();
        for (name, value) in settings {
            if let (Some(value), None) = (value.filter(|value| !value.is_empty()), cache.get(name))
            {
                cache.set(name, Some(ValueType::Internal), &value)?;
            }
        }
        Ok(cache)
    }
}

/// The earlier requests that a rule displaced from the cache, then the new ones.
fn pending(project: &Project, resolution: &Resolution) -> Requests {
    let model = resolution.model();
    let mut requests = Requests::default();
    for (name, choice) in project.standing_choices() {
        let saved = model.find(name).and_then(|id| model.option(id).saved.as_ref());
        let displaced = choice.value.as_ref() != Some(&choice.stored);
        let comes_back = !choice.overridden || project.setup.asks_again;
        if displaced && comes_back && saved.map(|saved| &saved.value) == choice.value.as_ref() {
            let origin = choice.origin.clone().unwrap_or(Origin::Default);
            requests.put(name, Request { value: choice.value.clone(), kind: None, origin });
        }
    }
    resolution.requests().iter().for_each(|(name, edit)| requests.put(name, edit.clone()));
    requests
}
