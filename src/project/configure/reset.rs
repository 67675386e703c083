//! Changes that CMake can only take in a new cache: compiler, toolchain and generator.
//!
//! Left to itself, CMake refuses them, ignores them or drops every earlier choice. cmtui starts a
//! new cache itself and carries the choices over.

use anyhow::{Result, ensure};

use crate::cmake::is_generator;
use crate::files::is_outside_system_directories;
use crate::model::{Origin, Request, Requests, Role, ValueType, did_you_mean};
use crate::project::Project;
use crate::project::tree::toolchain::{TOOLCHAIN, is_compiler, needs_reset};
use crate::resolver::Resolution;

/// Everything to put in a new cache: the earlier choices, then the edits.
pub fn carried_over(project: &Project, resolution: &Resolution) -> Requests {
    let model = resolution.model();
    let edits = resolution.requests();
    let resets = edits.iter().filter(|(name, edit)| needs_reset(project, name, edit));
    let resets: Vec<_> = resets.map(|(name, _)| name).collect();
    let new_toolchain = resets.contains(&TOOLCHAIN);
    let mut carried = Requests::default();
    for (id, option) in model.options().filter(|&(id, _)| resolution.edit(id).is_none()) {
        let Some(saved) = &option.saved else { continue };
        let origin = resolution.origin(id);
        let is_for_compiler = option.name.contains("_FLAGS") || option.kind == ValueType::FilePath;
        // Where nothing says whether the user set a value, losing a choice is the greater harm.
        let keep = match (&origin, &option.role) {
            _ if is_compiler(&option.name) => !new_toolchain,
            (Some(origin), _) if *origin != Origin::Default => true,
            (_, Role::Package(_)) => !new_toolchain && is_outside_system_directories(&saved.value),
            // Even CMake's default is a choice where the project has another for a new tree.
            _ if !saved.by.is_recorded() && *option.name == *"CMAKE_INSTALL_PREFIX" => true,
            (Some(_), _) => false,
            (None, _) if resolution.is_built_on(id) => true,
            (None, Role::CMake) if is_for_compiler && *option.name != *TOOLCHAIN => {
                resets.is_empty()
            }
            (None, _) => !resolution.is_constrained(id),
        };
        if keep {
            let presumed = if option.package().is_some() { Origin::Default } else { Origin::User };
            let origin = origin.unwrap_or(presumed);
            // An entry with no help is the user's own, and no declaration will give it a type.
            let entry = project.cache().and_then(|cache| cache.get(&option.name));
            let is_own = option.help.is_empty() && option.declared_at.is_none();
            let kind = entry.map(|entry| entry.kind()).filter(|_| is_own);
            carried.put(&option.name, Request { value: Some(saved.value.clone()), kind, origin });
        }
    }
    edits.iter().for_each(|(name, request)| carried.put(name, request.clone()));
    carried
}

/// Refuses a generator that CMake does not have, before the tree is reset for its sake.
pub fn check_generator(project: &Project) -> Result<()> {
    let Some(name) = &project.setup.generator else { return Ok(()) };
    let known = project.program()?.generators()?;
    let hint = || did_you_mean(name, known.iter().map(String::as_str));
    ensure!(is_generator(name, &known), "CMake has no generator {name}{}", hint());
    Ok(())
}
