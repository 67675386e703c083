//! The machine, as far as it can be read: the disk, CMake's own files, packages and compilers.
//!
//! Whatever only running something can tell is an unknown, which a probe or the cache may settle.

pub mod checks;
pub mod disk;
pub mod fetched;
pub mod files;
pub mod footprints;
pub mod installation;
mod locate;
pub mod packages;
pub mod parsed;
pub mod processes;
pub mod provenance;
pub mod questions;
pub mod searches;
pub mod spellings;
pub mod steering;

use std::rc::Rc;

use super::findings::Cause;
use super::logic::Guard;
use super::state::State;
use super::text::path;

#[derive(Default)]
pub struct World {
    pub cmake: Option<installation::Installation>,
    pub disk: disk::Disk,
    pub scans: parsed::Scans,
    pub listings: locate::Listings,
    /// The files that the current command has run unread.
    pub recent_scans: Vec<Rc<footprints::Scan>>,
    pub packages: packages::Packages,
    pub compilers: checks::Compilers,
    pub questions: questions::Questions,
    pub steering: steering::Steering,
}

impl World {
    pub fn is_cmakes(&self, file: &str) -> bool {
        self.cmake.as_ref().is_some_and(|cmake| path::is_within(file, &cmake.modules))
    }

    /// The file of one of CMake's own modules, if it has one of that name.
    pub fn module(&mut self, name: &str) -> Option<String> {
        let file = format!("{}/{name}.cmake", self.cmake.as_ref()?.modules);
        self.disk.is_file(&file).then_some(file)
    }
}

/// A search's result, which is success wherever a configure can get past it.
pub fn require(s: &mut State, sought: &str, found: Guard, required: Guard) -> Guard {
    let switches = s.stack.switches(&mut s.values);
    let fails = s.all([required, !found, switches]);
    s.fail(fails, Cause::Need(sought.into()));
    s.or(found, required)
}
