//! Merging every source of options and rules into one model. Nothing is run or written.

mod advice;
mod builtin;
mod choices;
pub mod declared;
pub mod discovery;
mod entries;
pub mod failures;
mod news;
pub mod policies;
mod rule_file;
mod runs;
mod windows_flags;

use std::sync::Arc;

use anyhow::Result;
use rustc_hash::FxHashMap;

use super::Project;
use super::stale::Baseline;
use super::store::failures::Failures;
use crate::model::{
    Cond, Groups, Model, OptionId, Requests, Risk, RiskKind, SetBy, Value, ValueType,
};
use crate::resolver::{Pristine, Resolution, on_when_unset, resolve};
use discovery::Discovery;
pub use news::News;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// The build tree and the rule file only: enough for a first screen.
    Quick,
    /// Also what discovery finds in the project's CMake files.
    Rules,
    /// Also the targets, and which failures each need affects, for whoever lists those.
    Full,
    /// Also the conditions under which lines run, which a full load has only after a failure.
    Lines,
}

#[derive(Clone)]
pub struct Loaded {
    pub model: Arc<Model>,
    pub groups: Arc<Groups>,
    pub pristine: Arc<Pristine>,
    pub baseline: Arc<Baseline>,
    /// `None` after a quick load.
    pub discovery: Option<Arc<Discovery>>,
    /// The edits that it was made with.
    pub requests: Arc<Requests>,
    pub news: Arc<FxHashMap<OptionId, News>>,
}

/// The requests under all the rules that can be found.
pub fn resolve_fully(project: &Project, requests: &Requests) -> Result<Resolution> {
    Ok(resolve(&load(project, requests, Depth::Rules)?.model, requests))
}

/// The model has an option for each name in `requests`. Its rules follow any edit of a switch, but
/// for those of text see [`Loaded::is_complete_for`].
pub fn load(project: &Project, requests: &Requests, depth: Depth) -> Result<Loaded> {
    let mut model = entries::model_of(project.cache());
    builtin::describe(&mut model, project.cache(), project.generator().as_deref());
    add_requested(&mut model, requests);
    choices::recall(&mut model, project);
    let recorded = project.tolerate(declared::read(project))?;
    let add_rules = |model: &mut Model, declarations: &[_]| {
        declared::add(model, project, declarations);
        choices::recall_presets(model, project);
        (depth != Depth::Quick).then(|| discovery::add(model, project, requests, depth))
    };
    // Only the walk tells whether the module's record is out of date. If it is, all starts again.
    let bare = (depth != Depth::Quick && !recorded.declarations.is_empty()).then(|| model.clone());
    let mut discovery = add_rules(&mut model, &recorded.declarations);
    if let Some((bare, found)) = bare.zip(discovery.as_ref())
        && let Some(revised) = declared::revised(project, &recorded, found)
    {
        model = bare;
        discovery = add_rules(&mut model, &revised);
    }
    for id in on_when_unset(&model) {
        model.option_mut(id).default = Some(Value::from_bool(true));
    }
    policies::add(&mut model, project);
    discovery.iter_mut().for_each(|discovery| discovery.watch(project.rule_file()));
    project.tolerate(rule_file::add(&mut model, project))?;
    let remembered = match Failures::read(project.store()) {
        Err(_) if project.cache().is_none() => Failures::default(),
        read => project.tolerate(read)?,
    };
    failures::recall(&mut model, project, discovery.as_ref(), remembered.combinations);
    if let Some(discovery) = &discovery {
        advice::add(&mut model, project, discovery);
        runs::add(&mut model, project, (discovery, requests), remembered.attempts);
        let skipped = discovery.skipped.iter().map(|what| RiskKind::Skipped((**what).into()));
        let kinds =
            skipped.chain(project.machine.has_stopped_early.then_some(RiskKind::ProbingStopped));
        model.risks.splice(0..0, kinds.map(|kind| Risk { when: Cond::TRUE, kind, location: None }));
    }
    project.machine.add_hints(&mut model);
    choices::recall_defaults(&mut model, project);
    let mut model = Arc::new(model);
    let left = choices::let_outcome_win(&mut model, project, requests);
    for (id, origin) in Pristine::presume_origins(&model) {
        let saved = Arc::make_mut(&mut model).option_mut(id).saved.as_mut();
        if let Some(saved) = saved.filter(|_| !left.contains(&id)) {
            saved.by = SetBy::Presumed(origin);
        }
    }
    let saved = resolve(&model, &Requests::default());
    let baseline = Arc::new(Baseline::of(project, &saved));
    let news =
        Arc::new(discovery.iter().flat_map(|found| news::of(project, found, &saved)).collect());
    let loaded = Loaded::new(&saved, discovery.map(Arc::new), baseline, Arc::new(requests.clone()));
    Ok(Loaded { news, ..loaded })
}

impl Loaded {
    /// `saved` is the resolution with no edit.
    fn new(
        saved: &Resolution,
        discovery: Option<Arc<Discovery>>,
        baseline: Arc<Baseline>,
        requests: Arc<Requests>,
    ) -> Self {
        let model = saved.model().clone();
        let (groups, pristine) = (Arc::new(Groups::of(&model)), Arc::new(Pristine::of(saved)));
        Self { model, groups, pristine, baseline, discovery, requests, news: Arc::default() }
    }

    /// Whether it has all the rules that can be found, and they hold under these requests.
    pub fn is_complete_for(&self, requests: &Requests) -> bool {
        self.discovery.as_ref().is_some_and(|discovery| discovery.holds_for(requests))
    }

    /// Whether a thorough load would follow more options with all their values.
    pub fn could_say_more(&self, project: &Project) -> bool {
        !project.is_thorough && self.discovery.as_ref().is_some_and(|it| it.froze_the_rest)
    }

    /// Adds an option for each requested name that has none. True if there was any.
    pub fn admit(&mut self, requests: &Requests) -> bool {
        let mut names = requests.iter().filter(|(_, request)| request.value.is_some());
        let any = names.any(|(name, _)| self.model.find(name).is_none());
        if any {
            let mut model = Model::clone(&self.model);
            add_requested(&mut model, requests);
            let admitted = Self::new(
                &resolve(&Arc::new(model), &Requests::default()),
                self.discovery.take(),
                self.baseline.clone(),
                self.requests.clone(),
            );
            *self = Self { news: self.news.clone(), ..admitted };
        }
        any
    }
}

fn add_requested(model: &mut Model, requests: &Requests) {
    for (name, request) in requests.iter() {
        if let (Some(value), None) = (&request.value, model.find(name)) {
            let kind = request.kind.unwrap_or(ValueType::Uninitialized);
            let id = model.ensure(name, kind);
            model.option_mut(id).role = entries::role(name, kind, value, "");
        }
    }
}
