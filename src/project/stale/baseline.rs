//! What holds for the tree as it is saved, whatever is edited: above all, which entries nobody
//! chose.

use std::fs;
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Stale;
use super::notices::{self, Notice};
use super::results::{self, Kept};
use crate::cmake::environment;
use crate::files;
use crate::model::{Model, OptionId, Origin, Provenance, Request, Requests, Role, Value};
use crate::project::Project;
use crate::project::store::record::Record;
use crate::resolver::{Cached, Resolution, new_tree, resolve};

/// Taking one entry for a choice can make the next one uncertain too.
const MOST_ROUNDS: usize = 8;

#[derive(Debug, Clone, Default)]
pub struct Baseline {
    /// The entries that a new tree would not be given.
    pub(super) unchosen: FxHashSet<OptionId>,
    /// Those of them that are stale with no edit.
    pub(super) outdated: FxHashSet<OptionId>,
    /// Those whose default only a configure can tell. It is taken to tell the same again.
    detected: FxHashSet<OptionId>,
    /// Choices that the project once overwrote in the cache, with what the user had asked for.
    pub(super) overwritten: FxHashMap<OptionId, Request>,
    pub(super) results: Vec<Kept>,
    pub(super) toolchain: Option<Notice>,
    /// That the next configure will differ from the last.
    pub order: Option<Notice>,
    /// Whether the project's files are newer than the tree.
    pub(super) has_changed: bool,
}

/// A new version of CMake describes the system again, beside the old description.
pub(super) fn born_at(project: &Project) -> Option<SystemTime> {
    let directories = fs::read_dir(project.build.join("CMakeFiles")).ok()?.flatten();
    let versions = directories.filter(|entry| {
        entry.file_name().as_encoded_bytes().first().is_some_and(u8::is_ascii_digit)
    });
    versions.filter_map(|entry| files::modified(&entry.path().join("CMakeSystem.cmake"))).min()
}

impl Baseline {
    /// `saved` is the resolution with no edit.
    pub fn of(project: &Project, saved: &Resolution) -> Self {
        let model = saved.model();
        let mut baseline =
            Self { toolchain: notices::of_toolchain(project, model), ..Self::default() };
        let Some(provenance) = model.provenance.as_ref().filter(|_| project.cache().is_some())
        else {
            return baseline;
        };
        baseline.has_changed =
            born_at(project).is_some_and(|at| provenance.newest_listfile > Some(at));
        baseline.gather(project, saved);
        let mut then = baseline.new_tree(saved);
        for _ in 0..MOST_ROUNDS {
            let differs = |&id: &OptionId| match baseline.in_new_tree(&then, id) {
                Cached::Value(value) | Cached::Perhaps(value) => {
                    saved.cached(id).value() != Some(&value)
                }
                Cached::Absent => true,
                Cached::Hidden => model.option(id).set_by().origin().is_none(),
                Cached::Unknown => model.option(id).set_by().origin().is_none(),
            };
            let (outdated, doubtful): (FxHashSet<_>, FxHashSet<_>) =
                (baseline.unchosen.iter().copied())
                    .filter(differs)
                    .partition(|&id| baseline.has_cause_to_differ(project, provenance, saved, id));
            baseline.outdated = outdated;
            if doubtful.is_empty() {
                break;
            }
            baseline.unchosen.retain(|id| !doubtful.contains(id));
            then = baseline.new_tree(saved);
        }
        baseline.results = results::kept(project, &then);
        baseline.order = notices::of_order(project, saved);
        baseline
    }

    fn gather(&mut self, project: &Project, saved: &Resolution) {
        let (model, record) = (saved.model(), &project.state.record);
        // The user gave these by way of the environment.
        let is_inherited = |name: &str| {
            environment::VARIABLES.iter().any(|&(variable, entry)| {
                let is_set = record.environment.contains_key(variable)
                    || project.variable(variable).is_some();
                is_set
                    && (entry == name || variable == "LDFLAGS" && name.ends_with("_LINKER_FLAGS"))
            })
        };
        for (id, option) in model.options().filter(|(_, option)| option.saved.is_some()) {
            let is_declared = option.declared_at.is_some();
            let is_candidate = match option.role {
                Role::Project => !option.checks.by_module,
                Role::CMake => !is_inherited(&option.name) && !option.name.ends_with("_COMPILER"),
                Role::Package(_) => is_declared && !results::is_searched(model, &option.name),
                Role::Undeclared | Role::Plugin(_) | Role::Policy => false,
            };
            let choice = record.choices.get(&*option.name).filter(|choice| choice.overridden);
            let is_stored =
                |stored: &Value| option.saved.as_ref().is_some_and(|saved| saved.value == *stored);
            match choice.filter(|choice| is_stored(&choice.stored) && !option.checks.by_module) {
                Some(choice) => {
                    let origin = choice.origin.clone().unwrap_or(Origin::User);
                    self.overwritten
                        .insert(id, Request { value: choice.value.clone(), kind: None, origin });
                }
                None if is_candidate && !option.set_by().is_choice() => {
                    self.unchosen.insert(id);
                    let is_forced = saved.is_constrained(id) && saved.is_known(id);
                    let is_detected = saved.default(id).is_none() && !is_forced;
                    self.detected.extend(is_detected.then_some(id));
                }
                None => {}
            }
        }
    }

    /// Where the model does not give the saved value, it is more likely to be wrong than the entry
    /// is to be stale, unless cmtui saw the project make that value and something has moved since.
    fn has_cause_to_differ(
        &self,
        project: &Project,
        provenance: &Provenance,
        saved: &Resolution,
        id: OptionId,
    ) -> bool {
        let (model, record) = (saved.model(), &project.state.record);
        let option = model.option(id);
        let is_recorded = option.set_by().is_recorded();
        let is_setting = |other: &OptionId| model.option(*other).package().is_none();
        let is_projects = option.declared_at.is_some()
            || provenance.initial_flags.iter().any(|(name, ..)| **name == *option.name);
        is_recorded
            && (record.left_behind.contains(&*option.name)
                || is_projects && (self.has_changed || provenance.has_left_baseline)
                || is_projects && saved.influences_on(id).iter().any(is_setting))
    }

    /// A new tree with the choices that `now` has.
    pub(super) fn new_tree(&self, now: &Resolution) -> Resolution {
        let model = now.model();
        let mut choices = now.requests().clone();
        for (&id, request) in self.overwritten.iter().filter(|(id, _)| now.edit(**id).is_none()) {
            choices.put(model.name(id), request.clone());
        }
        let stays = |id| {
            self.detected.contains(&id) && now.default(id).is_none()
                || model.provenance.as_ref().is_some_and(|all| all.frozen_edits.contains(&id))
        };
        new_tree(model, choices, |id| self.unchosen.contains(&id) && !stays(id))
    }

    /// The same verdicts on who chose what, for a model of the same tree under other edits.
    pub(super) fn carried(&self, from: &Model, to: &Model) -> Self {
        let there = |id: OptionId| to.find(from.name(id));
        let all = |ids: &FxHashSet<OptionId>| ids.iter().filter_map(|&id| there(id)).collect();
        Self {
            unchosen: all(&self.unchosen),
            outdated: all(&self.outdated),
            detected: all(&self.detected),
            has_changed: self.has_changed,
            ..Self::default()
        }
    }

    /// An entry that had to stay in for the model's sake is judged by its default.
    pub(super) fn in_new_tree(&self, fresh: &Resolution, id: OptionId) -> Cached {
        let stayed = self.unchosen.contains(&id) && fresh.edit(id).is_none();
        let is_frozen =
            fresh.model().provenance.as_ref().is_some_and(|all| all.frozen.contains(&id));
        match fresh.cached(id) {
            // The walk may have passed over what the project does where a frozen entry is missing.
            Cached::Absent if is_frozen && fresh.unavailability(id).is_none() => Cached::Unknown,
            Cached::Value(value) | Cached::Perhaps(value)
                if is_frozen && value.is_empty() && fresh.model().option(id).default.is_none() =>
            {
                Cached::Unknown
            }
            Cached::Value(_) | Cached::Perhaps(_) if stayed && !fresh.is_constrained(id) => {
                match (fresh.unavailability(id), fresh.default(id)) {
                    (Some(_), _) => Cached::Absent,
                    (None, default) => default.map_or(Cached::Unknown, Cached::Value),
                }
            }
            cached => cached,
        }
    }

    /// Notes in `record` what cannot be told any more once the edits of `now` are in the cache.
    pub(in crate::project) fn remember(project: &Project, now: &Resolution, record: &mut Record) {
        let model = now.model();
        if model.provenance.is_none() {
            now.requests().iter().for_each(|(name, _)| _ = record.made_with.remove(name));
            return;
        }
        let baseline = Self::of(project, &resolve(model, &Requests::default()));
        for &id in baseline.unchosen.iter().filter(|&&id| now.edit(id).is_none()) {
            let option = model.option(id);
            if let Some(saved) = option.saved.as_ref().filter(|saved| !saved.by.is_recorded()) {
                record.rewritten.remove(&*option.name);
                record.defaults.insert(option.name.to_string(), saved.value.clone());
            }
        }
        let stale = Stale::of(project, &baseline, now);
        let options = stale.entries().filter(|entry| entry.option.is_some());
        record.left_behind = options.map(|entry| entry.name.to_string()).collect();
        // What is looked for or checked again may come out otherwise, and defaults with it.
        if now.requests().iter().any(|(name, edit)| {
            edit.value.is_none() && results::is_searched(model, name)
                || model.find(name).is_some_and(|id| model.option(id).package().is_some())
        }) {
            let open = baseline
                .unchosen
                .iter()
                .filter(|&&id| now.default(id).is_none() && model.option(id).declared_at.is_some());
            record.left_behind.extend(open.map(|&id| model.name(id).to_owned()));
        }
        results::remember(project, &baseline, now, record);
    }
}
