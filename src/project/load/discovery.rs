//! Running discovery on a project, and telling it how the last configure went.

use std::path::Path;
use std::time::SystemTime;

pub use crate::discover::Discovery;
use crate::discover::{self, Tree};
use crate::model::{Model, Requests};
use crate::project::{Depth, Project};

/// Every generator writes this anew, and only once the configure has succeeded.
pub const GENERATED: &str = "CMakeFiles/TargetDirectories.txt";

fn modified(file: &Path) -> Option<SystemTime> {
    file.metadata().ok()?.modified().ok()
}

pub fn add(model: &mut Model, project: &Project, edits: &Requests, depth: Depth) -> Discovery {
    let cache = project.cache();
    let cached =
        |name: &str| cache?.get(name).map(|entry| (entry.kind(), entry.value().into_owned()));
    let environment =
        |name: &str| match project.setup.environment.iter().rfind(|(other, _)| other == name) {
            Some((_, value)) => Some(value.clone()),
            None => std::env::var(name).ok(),
        };
    let generated_at = cache.and(modified(&project.build.join(GENERATED)));
    let cache_is_older =
        |at: &SystemTime| modified(&project.cache_file()).is_some_and(|written| written <= *at);
    let succeeded_at = project.state.succeeded_with(cache).max(generated_at.filter(cache_is_older));
    let generator = project.generator();
    let project_file =
        project.setup.project_file.clone().or_else(|| project.cached("CMAKE_LIST_FILE_NAME"));
    let tree = Tree {
        source: &project.source,
        build: &project.build,
        project_file: project_file.as_deref().unwrap_or("CMakeLists.txt"),
        generator: generator.as_deref(),
        cache: cache.and(Some(&cached)),
        edits: Some(edits),
        environment: &environment,
        facts: None,
        succeeded_at: succeeded_at.filter(|_| !project.last_configure_failed()),
        has_generated: generated_at.is_some(),
        has_failed: depth == Depth::Lines || project.last_configure_failed(),
    };
    discover::discover(&tree, model)
}
