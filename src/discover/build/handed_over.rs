//! What the project has given to commands whose code is not read. No failure over it is certain.

use rustc_hash::FxHashSet;

use crate::discover::state::State;
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::path;
use crate::model::Certainty;

#[derive(Default)]
pub struct HandedOver {
    /// A target or a test of such a name may have been added, changed or installed.
    names: FxHashSet<Val>,
    /// Of files, from whose names those of generated sources may be made.
    stems: FxHashSet<Box<str>>,
}

impl HandedOver {
    /// `may_change_targets` is false for CMake's own modules, whose commands only add to one.
    pub fn note(&mut self, s: &State, arguments: &[Item], may_change_targets: bool) {
        for argument in arguments {
            let Some(text) = s.values.as_str(argument.value) else { continue };
            let stem = path::name(text).split_once('.').filter(|(stem, _)| !stem.is_empty());
            self.stems.extend(stem.map(|(stem, _)| stem.into()));
            self.names.extend(may_change_targets.then_some(argument.value));
        }
    }

    /// Of a failure over these targets or tests.
    pub fn certainty(&self, names: &[Val]) -> Certainty {
        match names.iter().any(|name| self.names.contains(name)) {
            true => Certainty::Possible,
            false => Certainty::Certain,
        }
    }

    pub fn may_generate(&self, file: &str) -> bool {
        self.stems.iter().any(|stem| path::name(file).contains(&**stem))
    }
}
