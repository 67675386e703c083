//! What all options do to the build under one resolution.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::pace::lull;
use crate::resolver::{Part, Resolution};
use crate::wording::effects::{self, Doings};

/// An answer stays on the screen until the next one comes, and so goes by names.
#[derive(Default)]
pub struct Surveyed {
    pub resolution: Option<Resolution>,
    /// By option. They are the same for all resolutions of one model.
    general: Arc<Vec<Vec<Part>>>,
    /// Each with the names of its parts in lower case, for searching.
    pub by_name: FxHashMap<Arc<str>, (Doings, String)>,
}

impl Surveyed {
    /// Slow: for a worker, which it stops while the user types. `earlier` is any earlier answer.
    pub fn of(resolution: Resolution, earlier: &Self) -> Self {
        let model = resolution.model();
        let options = || model.ids().inspect(|_| lull::wait());
        let general = match &earlier.resolution {
            Some(other) if Arc::ptr_eq(other.model(), model) => earlier.general.clone(),
            _ => Arc::new(resolution.parts_in_general(options())),
        };
        let all = model.ids().zip(effects::of(&resolution, options(), &general));
        let telling = all.filter(|(_, one)| one.no_effect.is_some() || !one.parts.is_empty());
        let by_name = telling.map(|(id, doings)| {
            let texts: Vec<&str> = doings.parts.iter().map(|part| &*part.text).collect();
            let index = texts.join("\n").to_lowercase();
            (model.option(id).name.clone(), (doings, index))
        });
        Self { by_name: by_name.collect(), general, resolution: Some(resolution) }
    }
}
