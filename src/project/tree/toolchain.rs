//! The compilers, the toolchain file and the generator, which CMake settles once for a tree.

use std::path::{Path, PathBuf};

use super::Project;
use crate::cmake::is_same_program;
use crate::files;
use crate::model::{Request, Requests};

pub const TOOLCHAIN: &str = "CMAKE_TOOLCHAIN_FILE";

pub fn is_compiler(name: &str) -> bool {
    name.starts_with("CMAKE_") && name.ends_with("_COMPILER")
}

/// What makes the next configure start from a new cache, such as "the generator changes".
pub(super) fn reset_reason(project: &Project, requests: &Requests) -> Option<String> {
    let old_generator = project.cached_generator()?;
    let settings = [
        ("generator", &project.setup.generator, Some(old_generator)),
        ("platform", &project.setup.platform, project.cached("CMAKE_GENERATOR_PLATFORM")),
        ("toolset", &project.setup.toolset, project.cached("CMAKE_GENERATOR_TOOLSET")),
    ];
    let setting = settings.into_iter().find_map(|(what, new, old)| {
        let new = new.as_ref().filter(|&new| *new != old.clone().unwrap_or_default())?;
        Some(format!("the {what} changes to {new}"))
    });
    setting.or_else(|| {
        let (name, _) =
            requests.iter().find(|(name, request)| needs_reset(project, name, request))?;
        Some(format!("{name} changes"))
    })
}

pub fn needs_reset(project: &Project, name: &str, request: &Request) -> bool {
    // CMake carries on after `-U`, where resetting an option asks for its default.
    if request.value.is_none() && project.setup.given.requests.get(name) == Some(request) {
        return false;
    }
    let asked = request.value.as_deref().unwrap_or_default();
    match project.cached(name) {
        Some(cached) if is_compiler(name) => !is_same_program(asked, &cached),
        cached if name == TOOLCHAIN => {
            // CMake looks for a relative toolchain file in the build tree, then the source tree.
            let cached = cached.unwrap_or_default();
            let is_cached = |base: &Path| files::absolute(&base.join(asked)) == Path::new(&cached);
            let is_edit = project.setup.given.requests.get(name) != Some(request);
            asked != cached && !is_cached(&project.build) && !is_cached(&project.source)
                || is_edit && is_toolchain_unloaded(project)
        }
        _ => false,
    }
}

/// Whether the first configure went without the toolchain file that the cache names now.
pub fn is_toolchain_unloaded(project: &Project) -> bool {
    let Some(named) = project.cached(TOOLCHAIN) else { return false };
    let places = [&project.build, &project.source].map(|base| base.join(&named));
    loaded_toolchain(project).is_some_and(|loaded| {
        let is_named = |file: &Path| {
            file.ends_with(&named) || places.iter().any(|place| files::same_file(file, place))
        };
        loaded.is_none_or(|file| !is_named(Path::new(&file)))
    })
}

/// `None` if the tree does not tell.
pub fn loaded_toolchain(project: &Project) -> Option<Option<String>> {
    let text = files::listfile(&system_file(project)?)?;
    let included =
        text.lines().find_map(|line| line.strip_prefix("include(\"")?.strip_suffix("\")"));
    Some(included.map(str::to_owned))
}

/// The file in which a tree's first configure describes the system. No later one touches it.
fn system_file(project: &Project) -> Option<PathBuf> {
    let patch = project.cached("CMAKE_CACHE_PATCH_VERSION")?;
    let version = format!("{}.{patch}", project.cmake_version()?);
    Some(project.build.join("CMakeFiles").join(version).join("CMakeSystem.cmake"))
}
