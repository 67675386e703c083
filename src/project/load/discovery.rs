//! Running discovery on a project, and telling it how the last configure went.

pub use crate::discover::Discovery;
use crate::discover::{self, Tree};
use crate::model::{Model, Requests};
use crate::project::{Depth, Project};

pub fn add(model: &mut Model, project: &Project, edits: &Requests, depth: Depth) -> Discovery {
    let cache = project.cache();
    let cached =
        |name: &str| cache?.get(name).map(|entry| (entry.kind(), entry.value().into_owned()));
    let environment =
        |name: &str| match project.setup.environment.iter().rfind(|(other, _)| other == name) {
            Some((_, value)) => Some(value.clone()),
            None => std::env::var(name).ok(),
        };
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
        succeeded_at: project.succeeded_at(),
        has_generated: project.generated_at().is_some(),
        has_failed: depth == Depth::Lines || project.last_configure_failed(),
    };
    discover::discover(&tree, model)
}
