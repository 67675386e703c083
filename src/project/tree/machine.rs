//! What probes have found. It is kept in memory only: the next run of cmtui asks afresh.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Project;
use super::catalogue::Manager;
use crate::cmake::probe::Compilers;
use crate::model::probe::{Answers, Variables};
use crate::model::{Hint, Model, Value};

/// The entry of a search, with the settings that steer it.
pub type Renewal = (Arc<str>, Variables);

/// What has been learned of the machine.
#[derive(Clone, Default)]
pub struct Machine {
    pub(in crate::project) answers: Answers,
    /// By the file that was sought.
    pub(in crate::project) hints: FxHashMap<Value, Option<Hint>>,
    pub(in crate::project) manager: Option<&'static Manager>,
    pub(in crate::project) compilers: Compilers,
    /// What a new tree finds in place of each kept result, where a probe could tell.
    pub(in crate::project) renewed: FxHashMap<Renewal, Option<Value>>,
    setting: Setting,
    /// Probes may be made, so the walk is to put its questions.
    is_wanted: bool,
    pub(in crate::project) is_trusted: bool,
    /// Questions that affect the present values were left unasked.
    pub has_stopped_early: bool,
}

/// What answers hold for besides their questions: a generator that chooses the compilers, a preset
/// and its environment.
type Setting = (Vec<String>, Option<String>, Vec<(String, String)>);

impl Machine {
    /// Nothing is known yet, and the user has configured or asked for a probe.
    pub fn trusted() -> Arc<Self> {
        Arc::new(Self { is_wanted: true, is_trusted: true, ..Self::default() })
    }

    /// The same, but probes start by themselves.
    pub fn untrusted() -> Arc<Self> {
        Arc::new(Self { is_wanted: true, ..Self::default() })
    }

    /// A copy to add to: with what is known, unless that was learned under another setting.
    pub fn for_setting_of(&self, project: &Project) -> Self {
        match setting(project) {
            same if same == self.setting => self.clone(),
            setting => {
                Self { setting, is_wanted: true, is_trusted: self.is_trusted, ..Self::default() }
            }
        }
    }

    pub fn is_wanted(&self) -> bool {
        self.is_wanted
    }

    pub fn answers_for(&self, project: &Project) -> Option<&Answers> {
        (!self.answers.is_empty() && self.setting == setting(project)).then_some(&self.answers)
    }

    pub fn add_hints(&self, model: &mut Model) {
        let Some(manager) = self.manager else { return };
        for need in model.needs_mut() {
            let searches = need.searches.iter().enumerate();
            let hints = searches.flat_map(|(at, search)| {
                manager.hints(need, search, &self.hints).into_iter().map(move |hint| (at, hint))
            });
            need.hints = hints.collect();
        }
    }
}

fn setting(project: &Project) -> Setting {
    let mut flags = project.generator_flags();
    flags.retain(|flag| !flag.contains("Ninja") && !flag.contains("Makefiles"));
    (flags, project.preset().map(str::to_owned), project.setup.environment.clone())
}
