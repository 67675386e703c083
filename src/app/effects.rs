//! What each option does to the build. A worker follows the edits, so that no key waits for it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::OptionId;
use crate::pace::pause;
use crate::resolver::{Part, Resolution};
use crate::wording::effects::{self, NoEffect, OptionEffects};

/// An answer stays on the screen until the next one comes, and so goes by names.
#[derive(Default)]
pub struct EffectsByOption {
    resolution: Option<Resolution>,
    /// By option. They are the same for all resolutions of one model.
    general: Arc<Vec<Vec<Part>>>,
    /// Each with the names of its parts in lower case, for searching.
    by_name: FxHashMap<Arc<str>, (OptionEffects, String)>,
}

impl EffectsByOption {
    /// Slow: for a worker, which it stops while the user types. `earlier` is any earlier answer.
    pub fn of(resolution: Resolution, earlier: &Self) -> Self {
        let model = resolution.model();
        let options = || model.ids().inspect(|_| pause::wait());
        let general = match &earlier.resolution {
            Some(other) if Arc::ptr_eq(other.model(), model) => earlier.general.clone(),
            _ => Arc::new(resolution.parts_in_general(options())),
        };
        let all = model.ids().zip(effects::of(&resolution, options(), &general));
        let with_news = all.filter(|(_, one)| one.no_effect.is_some() || !one.parts.is_empty());
        let by_name = with_news.map(|(id, effects)| {
            let texts: Vec<&str> = effects.parts.iter().map(|part| &*part.text).collect();
            let index = texts.join("\n").to_lowercase();
            (model.option(id).name.clone(), (effects, index))
        });
        Self { by_name: by_name.collect(), general, resolution: Some(resolution) }
    }

    pub fn get(&self, name: &str) -> Option<&OptionEffects> {
        self.by_name.get(name).map(|(effects, _)| effects)
    }

    /// Nothing for an option that has been edited since.
    pub fn no_effect(&self, now: &Resolution, id: OptionId) -> Option<&NoEffect> {
        let name = now.model().name(id);
        let is_current = self.resolution.as_ref()?.requests().get(name) == now.requests().get(name);
        self.get(name)?.no_effect.as_ref().filter(|_| is_current)
    }

    /// Whether each word, in lower case, is in the name of something that the option decides.
    pub(super) fn mentions(&self, name: &str, words: &[String]) -> bool {
        let found = self.by_name.get(name);
        found.is_some_and(|(_, index)| words.iter().all(|word| index.contains(word)))
    }

    /// Whether a worker would have something else to say now.
    pub(super) fn is_behind(&self, now: &Resolution) -> bool {
        let last = self.resolution.as_ref();
        (now.model().influence.is_some() || !self.by_name.is_empty())
            && !last.is_some_and(|last| last.is_of(now.model(), now.requests()))
    }
}
