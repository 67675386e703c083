//! What a project looks for on the machine.

use std::sync::Arc;

use super::probe::{Answer, Kind, Question, Reply};
use super::{Cond, Location, Value};

/// An index into one model's needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NeedId(pub u32);

/// A package, a file, a language or a check. A find module of the project's is one need, with all
/// its searches.
#[derive(Debug, Clone)]
pub struct Need {
    pub name: Value,
    pub kind: Kind,
    pub location: Location,
    /// As a find module of the project's has read it.
    pub version: Option<Value>,
    /// For a download or a submodule.
    pub source: Option<Source>,
    /// Where the project looks for it.
    pub when: Cond,
    pub found: Cond,
    /// Where the search itself stops the configure if it fails.
    pub required: Cond,
    /// The other ways to fail that it affects.
    pub failures: Vec<DependentFailure>,
    pub searches: Vec<Search>,
    /// Where it is looked for with other settings than those of `searches`.
    pub otherwise: Cond,
    /// How to get what its searches miss, by the index of each.
    pub hints: Vec<(usize, Hint)>,
}

/// One way for the configure to fail.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DependentFailure {
    pub if_missing: Cond,
    pub if_found: Cond,
}

#[derive(Debug, Clone)]
pub struct Search {
    pub when: Cond,
    /// `None` if something that steers it is not known.
    pub question: Option<Arc<Question>>,
    /// `None` until it has been asked. The cache's record of a search counts as an answer.
    pub reply: Option<Reply>,
}

/// Where something comes from that is fetched.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    /// As far as it is known.
    pub url: Option<Value>,
    pub by: Fetcher,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fetcher {
    Git,
    FetchContent,
    Cpm,
    File,
    /// It downloads during the build.
    ExternalProject,
}

/// How to get one of the system's packages.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Hint {
    Package {
        installer: &'static str,
        name: Value,
    },
    /// A command that names the package.
    LookUp(Value),
}

/// A fact about the project that may be why something is missing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Remark {
    /// It lists its packages in this file.
    Vcpkg(&'static str),
    Conan(&'static str),
    /// It runs this file of the build tree, which is empty.
    EmptyListfile(Value),
    /// The preset reads this variable of the environment, which is not set.
    UnsetForPreset(Value),
}

impl Search {
    pub fn answer(&self) -> Option<&Answer> {
        self.reply.as_ref()?.as_deref().ok()
    }
}
