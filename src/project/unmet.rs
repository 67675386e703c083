//! The user's requests that come to nothing. CMake says little of these, and only once.

use std::fs;
use std::path::Path;

use super::Project;
use super::failure::typo;
use super::load::Loaded;
use crate::files;
use crate::model::{Level, OptionId, Pattern, Risk, Truth, Value};
use crate::resolver::{Resolution, Subject};
use crate::wording::{assignment, built, effects, plugin_outcome};

/// A line for each request that has no effect, builds no plugin, or names nothing that is read.
pub fn lines(project: &Project, loaded: &Loaded, resolution: &Resolution) -> Vec<String> {
    let (model, typos) = (resolution.model(), typo::all(project, resolution));
    let idle = effects::idle_requests(resolution).into_iter();
    let mut lines: Vec<_> =
        idle.filter_map(|(line, is_denied)| is_denied.then_some(line)).collect();
    let is_told = |lines: &[String], start: &str| lines.iter().any(|line| line.starts_with(start));
    for id in model.ids().filter(|&id| lacks_plugin(resolution, id)) {
        let asked = assignment(model.name(id), &resolution.value(id));
        let outcome = plugin_outcome(resolution, id).filter(|_| !is_told(&lines, &asked));
        lines.extend(outcome.map(|outcome| format!("warning: {asked}, but it is {outcome}")));
    }
    lines.extend(typos.iter().map(|typo| format!("warning: {}", typo.message())));
    let names = unread(loaded, resolution).into_iter().map(|id| model.name(id));
    let others = names.filter(|name| typos.iter().all(|typo| typo.given != **name));
    lines.extend(others.map(|name| format!("warning: nothing reads {name}")));
    lines
}

/// Whether a rule gives an option another value than was asked for, or that value is not valid.
pub fn is_denied(resolution: &Resolution) -> bool {
    let is_overridden =
        |id| resolution.requested(id).is_some_and(|asked| asked != resolution.value(id));
    let model = resolution.model();
    model.ids().any(|id| is_overridden(id) && !resolution.is_built_on(id))
        || resolution.conflicts().iter().any(|one| matches!(one.subject, Subject::Invalid(_)))
}

/// Whether the user has asked for a plugin by this option, and it is not built.
fn lacks_plugin(resolution: &Resolution, id: OptionId) -> bool {
    let model = resolution.model();
    if resolution.requested(id).is_none() {
        return false;
    } else if let Some(plugin) = model.option(id).plugin() {
        let level = Level::parse(&resolution.value(id)).unwrap_or(Level::No);
        return level != Level::No
            && (plugin.removed.is_some() || plugin.linkage.built(level) == Level::No);
    }
    model.plugin_of(id).is_some_and(|plugin| {
        let never = |conds: [_; 2]| conds.iter().all(|&it| resolution.truth(it) == Truth::False);
        plugin.options[0] == id
            && built::level(resolution, plugin) != Some(Level::No)
            && Value::is_true(&resolution.value(id))
            && plugin.built.is_some_and(never)
    })
}

/// The names that the user gave, and that neither the project nor CMake has a word of. There are
/// none where a part of the project was not read.
fn unread(loaded: &Loaded, resolution: &Resolution) -> Vec<OptionId> {
    let model = resolution.model();
    let (Some(discovery), Some(influence)) = (&loaded.discovery, &model.influence) else {
        return Vec::new();
    };
    let is_suspect = |&id: &OptionId| {
        !typo::is_known(model.option(id))
            && resolution.requested(id).is_some()
            && !influence.readings.contains_key(&id)
    };
    let mut suspects: Vec<OptionId> = model.ids().filter(is_suspect).collect();
    let is_all_read = || {
        let is_unread = |risk: &Risk| resolution.truth(risk.when) != Truth::False;
        !model.risks.iter().any(is_unread)
            && resolution.analyse_effects().is_some_and(|it| !it.has_unread_code())
    };
    let root = discovery.cmake_root.as_ref().filter(|_| !suspects.is_empty() && is_all_read());
    let Some(root) = root else { return Vec::new() };
    let documented = variables_in_manual(root);
    suspects.retain(|&id| {
        let name = model.name(id);
        !documented.iter().any(|pattern| pattern.is_match(name))
            && (!documented.is_empty() || !name.starts_with("CMAKE_"))
    });
    let mut pending: Vec<_> = discovery.files().cloned().chain([root.join("Modules")]).collect();
    while let Some(path) = pending.pop().filter(|_| !suspects.is_empty()) {
        pending.extend(fs::read_dir(&path).into_iter().flatten().flatten().map(|it| it.path()));
        let text = files::listfile(&path).unwrap_or_default();
        suspects.retain(|&id| !has_word(&text, model.name(id)));
    }
    suspects
}

fn has_word(text: &str, word: &str) -> bool {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    text.match_indices(word).any(|(at, _)| {
        !text[..at].ends_with(is_part) && !text[at + word.len()..].starts_with(is_part)
    })
}

/// The names in cmake-variables(7), where `<LANG>` and such stand for any text.
fn variables_in_manual(root: &Path) -> Vec<Pattern> {
    let pages = fs::read_dir(root.join("Help/variable")).into_iter().flatten().flatten();
    let pattern = |page: fs::DirEntry| {
        let text = files::listfile(&page.path()).unwrap_or_default();
        let title =
            text.lines().find(|line| line.starts_with(|c: char| c.is_alphabetic() || c == '<'))?;
        let fixed: Vec<&str> = title.trim().split(['<', '>']).step_by(2).collect();
        Pattern::new(&format!("^{}$", fixed.join(".+")))
    };
    pages.filter_map(pattern).collect()
}
