//! Running discovery on a project, and telling it how the last configure went.

use std::path::Path;

use super::Depth;
use crate::cmake::{Cache, Program};
pub use crate::discover::Discovery;
use crate::discover::{self, Tree};
use crate::files;
use crate::model::{Model, Requests};
use crate::project::Project;

pub fn add(model: &mut Model, project: &Project, edits: &Requests, depth: Depth) -> Discovery {
    let cache = project.cache();
    let cached =
        |name: &str| cache?.get(name).map(|entry| (entry.kind(), entry.value().into_owned()));
    let environment = |name: &str| project.environment(name);
    let generator = project.generator().or_else(|| environment("CMAKE_GENERATOR"));
    let program = project.program().ok();
    let flags = project.setup.once.iter().chain(&project.setup.always);
    let flags = flags.map(|flag| flag.to_string_lossy().into_owned());
    let warnings: Vec<String> = flags.filter(|flag| flag.starts_with("-W")).collect();
    let entries = || {
        let entries = cache.into_iter().flat_map(Cache::entries);
        entries.map(|entry| entry.name().into_owned()).collect()
    };
    let project_file =
        project.setup.project_file.clone().or_else(|| project.cached("CMAKE_LIST_FILE_NAME"));
    let none = Default::default();
    let tree = Tree {
        source: &project.source,
        build: &project.build,
        project_file: project_file.as_deref().unwrap_or("CMakeLists.txt"),
        working_directory: &files::absolute(Path::new(".")),
        cmake: program.as_ref().map(Program::path),
        generator: generator.as_deref(),
        warnings: &warnings,
        entries: &entries,
        cache: cache.and(Some(&cached)),
        edits: Some(edits),
        environment: &environment,
        answers: project
            .machine
            .is_wanted()
            .then(|| project.machine.answers_for(project).unwrap_or(&none)),
        is_thorough: project.is_thorough,
        weighs_needs: depth != Depth::Rules,
        succeeded_at: project.succeeded_at(),
        generated_at: project.generated_at(),
        has_failed: depth == Depth::Lines
            || project.last_configure_failed()
            || project.trials.iter().any(|trial| !trial.errors.is_empty()),
    };
    discover::discover(&tree, model)
}
