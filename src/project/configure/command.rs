//! CMake's command line for one configure.

use std::ffi::OsString;
use std::process::Command;

use super::plan::Plan;
use crate::cmake::script::Witness;
use crate::cmake::{CacheArgument, Program, glob};
use crate::model::ValueType;
use crate::project::Project;
use crate::project::invocation::GivenPreset;

/// Edits that take more than this go into the cache file even in a new tree.
const LONGEST_EDITS: usize = if cfg!(windows) { 16 << 10 } else { 100 << 10 };

/// The edits as `-D`, for a new tree: a project can tell whether a cache file exists yet. `None` if
/// a command line might not hold them.
pub fn edits_as_arguments(plan: &Plan) -> Option<Vec<OsString>> {
    let entries = plan.edits.iter().filter_map(|(name, _)| plan.cache.get(name));
    let words: Vec<OsString> = entries.map(|entry| entry.definition()).collect();
    (words.iter().map(|word| word.len()).sum::<usize>() <= LONGEST_EDITS).then_some(words)
}

/// `edits` are those that the cache file does not hold.
pub fn command(
    project: &Project,
    program: &Program,
    plan: &Plan,
    edits: &[OsString],
    witness: Option<&Witness>,
) -> Command {
    let (setup, given) = (&project.setup, &project.setup.given);
    let mut command = program.command();
    command.arg("-S").arg(&project.source).arg("-B").arg(&project.build);
    let settings = [
        ("-G", &setup.generator),
        ("-A", &setup.platform),
        ("-T", &setup.toolset),
        ("--project-file", &setup.project_file),
    ];
    for (flag, value) in settings {
        command.args(value.iter().flat_map(|value| [flag, value]));
    }
    command.args(&setup.once).args(&setup.always).args(edits);
    command.envs(plan.record.environment.iter().filter(|_| plan.is_new));

    let edited = plan.edits.iter().map(|(name, _)| name);
    let overruled: Vec<&str> = edited.chain(plan.withdrawn.iter().map(String::as_str)).collect();
    let stands =
        |argument: &&CacheArgument| argument.name().is_none_or(|n| !overruled.contains(&n));
    let is_usable = |preset: &&GivenPreset| {
        setup.preset.as_ref() == Some(&preset.name)
            && preset.definitions.iter().all(|definition| stands(&definition))
            && program.reads_presets(&project.source, preset.file.as_deref())
    };
    if let Some(preset) = given.preset.as_ref().filter(is_usable) {
        command.arg(format!("--preset={}", preset.name));
        command.args(
            preset.file.iter().flat_map(|file| ["--presets-file".as_ref(), file.as_os_str()]),
        );
    } else {
        let definitions = given.preset.iter().flat_map(|preset| &preset.definitions);
        command.args(definitions.filter(stands).map(CacheArgument::word));
        command.envs(setup.environment.iter().cloned());
    }
    command.args(witness.iter().flat_map(|witness| witness.before()));
    command.args(given.arguments.iter().filter(stands).map(CacheArgument::word));

    // A preset that was chosen in the interface has its relative paths completed too.
    for (name, edit) in plan.edits.iter().filter(|_| !plan.is_new) {
        let untyped = edit.value.as_deref().filter(|_| edit.kind == Some(ValueType::Uninitialized));
        command.args(untyped.map(|value| CacheArgument::define(name, None, value).word()));
    }
    // An edit is later than any argument, so it is given again after those that could undo it.
    let could_undo = |name: &str| {
        given.arguments.iter().any(|argument| match argument {
            CacheArgument::Define { .. } => false,
            CacheArgument::Undefine(pattern) => glob(pattern).is_ok_and(|glob| glob.is_match(name)),
            CacheArgument::Script(_) => given.requests.get(name).is_some(),
        })
    };
    for name in overruled.into_iter().filter(|name| could_undo(name)) {
        let removal = || format!("-U{name}").into();
        command.arg(plan.cache.get(name).map_or_else(removal, |entry| entry.definition()));
    }
    command.args(witness.iter().flat_map(|witness| witness.after()));
    // cmtui has an export of its own.
    command.env("CMTUI_APPEND_PRESET", "OFF");
    command
}
