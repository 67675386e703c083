//! The machine, as far as it can be read: the disk, CMake's own files, packages and compilers.
//!
//! Whatever only running something can tell is a doubt, which the cache often settles.

pub mod checks;
pub mod disk;
pub mod files;
pub mod footprints;
pub mod installation;
mod locate;
pub mod packages;
pub mod processes;
pub mod searches;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::findings::Cause;
use super::logic::{Doubt, Guard, Trust};
use super::state::State;

pub struct World {
    pub cmake: Option<installation::Installation>,
    pub disk: disk::Disk,
    pub footprints: footprints::Footprints,
    pub packages: packages::Packages,
    pub compilers: checks::Compilers,
    pub questions: Questions,
}

impl World {
    pub fn new(cmake: Option<installation::Installation>) -> Self {
        Self {
            cmake,
            disk: disk::Disk::default(),
            footprints: footprints::Footprints::default(),
            packages: packages::Packages::default(),
            compilers: checks::Compilers::default(),
            questions: Questions::default(),
        }
    }

    /// The file of one of CMake's own modules, if it has one of that name.
    pub fn module(&mut self, name: &str) -> Option<String> {
        let file = format!("{}/{name}.cmake", self.cmake.as_ref()?.modules);
        self.disk.is_file(&file).then_some(file)
    }
}

/// What has been asked of the machine, so that the same question gets the same doubt.
#[derive(Default)]
pub struct Questions {
    doubts: FxHashMap<(Rc<str>, String), Guard>,
}

impl Questions {
    pub fn doubt(&mut self, s: &mut State, doubt: Doubt, details: &str) -> Guard {
        let key = (doubt.what.clone(), details.to_owned());
        *self.doubts.entry(key).or_insert_with(|| s.values.logic.doubt(doubt))
    }

    /// Where a search succeeds. `evidence` is what the cache says of it.
    pub fn search(
        &mut self,
        s: &mut State,
        sought: &str,
        details: &str,
        evidence: Option<bool>,
    ) -> Guard {
        let found = self.doubt(s, Doubt::search(sought), details);
        match evidence {
            Some(true) => s.values.logic.learn(found, Trust::Firm),
            Some(false) => s.values.logic.learn(!found, Trust::Likely),
            None => {}
        }
        found
    }
}

/// A search's result, which is success wherever a configure can get past it.
pub fn require(s: &mut State, sought: &str, found: Guard, required: Guard) -> Guard {
    let fails = s.and(required, !found);
    s.fail(fails, Cause::Need(sought.into()));
    s.or(found, required)
}
