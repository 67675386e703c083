//! `include()` and `include_guard()`.

use std::path::Path;
use std::rc::Rc;

use super::{Walk, calls, control, directories, find_package, indirect, listfiles};
use crate::discover::budget::size;
use crate::discover::data::commands::WALKED_MODULES;
use crate::discover::data::policies::Policy;
use crate::discover::language::expect_count;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::arguments::{self, UNKNOWN};
use crate::discover::state::stack::{Frame, Listfile};
use crate::discover::state::unread::{self, Footprint};
use crate::discover::state::{Context, State, uses};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::{Recursion, path};
use crate::discover::world::disk::is_in_build_tree;
use crate::discover::world::packages;
use crate::model::Location;

pub fn include(w: &mut Walk, arguments: &[Item]) {
    expect_count(w, arguments, 1, 5);
    w.each_case(arguments, |w, words, values| {
        let Some((&name, flags)) = words.split_first() else { return };
        let mut result = Val::UNSET;
        match name {
            "" => {}
            UNKNOWN => include_unknown(w, arguments[0].value, values[0]),
            _ if matches!(path::name(name), "Cmtui" | "Cmtui.cmake") => {
                super::module_projects::include(w, name)
            }
            _ => result = include_named(w, name, flags),
        }
        if let Some(at) = flags
            .iter()
            .position(|flag| *flag == "RESULT_VARIABLE")
            .filter(|at| at + 1 < flags.len())
        {
            let unknown = w.values.opaque(Unknown::about(format!("whether {name} is there")));
            let result = w.values.or_else(result, unknown);
            w.assign_named(values[at + 2], result);
        }
    });
}

/// `case` is what `name` comes to on this path.
fn include_unknown(w: &mut Walk, name: Val, case: Val) {
    let unknown = w.values.why_unknown(case);
    if unknown.sought.is_some() {
        // It is one of a package's files, which have been read for their footprint.
        return directories::not_read(w, unknown);
    }
    uses::note_unread_code(w);
    if !unknown.is_hypothetical && !w.stack.is_in_cmakes_file() {
        let files = files_that_fit(w, name);
        let unwalked = (unknown, Footprint::anything());
        packages::note_unwalked(&mut w.state, &mut w.world, &files, unwalked);
    }
}

/// The files that a name which is partly known may stand for.
fn files_that_fit(w: &mut Walk, name: Val) -> Vec<String> {
    let mut patterns = Vec::new();
    for name in unread::patterns_of(w, name)
        .iter()
        .filter(|name| !name.starts_with('*') || name.ends_with(".cmake") && !name.contains('/'))
    {
        patterns.push(w.source_path(name));
        for place in
            w.present_texts("CMAKE_MODULE_PATH").iter().filter(|_| !path::is_absolute(name))
        {
            patterns.push(w.source_path(&format!("{place}/{name}.cmake")));
        }
    }
    let files = patterns.iter().filter_map(|pattern| w.world.disk.glob(pattern, Recursion::No));
    let files: Vec<String> = files.flatten().filter(|file| file.ends_with(".cmake")).collect();
    if files.len() > size::UNREAD_FILES { Vec::new() } else { files }
}

/// Includes a module or a file, and returns which file that is, or NOTFOUND. Unset if not known.
pub fn include_named(w: &mut Walk, name: &str, flags: &[&str]) -> Val {
    let is_module = !path::is_absolute(name) && !name.ends_with(".cmake");
    let cmakes = is_module.then(|| w.world.module(name)).flatten();
    let prefers_cmakes = cmakes.is_some() && w.stack.is_in_cmakes_file();
    let mut files = if is_module && !prefers_cmakes { locate_module(w, name) } else { Vec::new() };
    let elsewhere = !w.any(files.iter().map(|&(when, _)| when));
    files.push((elsewhere, cmakes.unwrap_or_else(|| w.source_path(name))));
    let mut results = Vec::new();
    for (when, file) in files {
        w.under(when, |w| {
            let exists = w.world.disk.is_file(&file) || w.world.disk.written(&file).is_some();
            let may_appear = w.world.disk.may_appear(&mut w.state, &file);
            let is_optional = flags.contains(&"OPTIONAL");
            let mut value = w.values.text(if exists { &file } else { "NOTFOUND" });
            if !exists && is_module && !name.contains(['/', '.']) {
                value = missing_module(w, name, is_optional);
            } else if exists || !is_optional {
                include_any(w, &file, flags);
            } else if w.may_hold(may_appear)
                && !w.stack.is_in_cmakes_file()
                && w.world.disk.is_in_changing_directory(&mut w.state, &file)
            {
                w.under(may_appear, |w| include_any(w, &file, flags));
                value = Val::UNSET;
            }
            results.push(Item { when, value });
        });
    }
    w.values.one_of(&results)
}

/// A package may have added to `CMAKE_MODULE_PATH`, and then the module is one of its files.
fn missing_module(w: &mut Walk, name: &str, is_optional: bool) -> Val {
    let search_path = w.variable("CMAKE_MODULE_PATH");
    let items = w.values.items(search_path);
    let mut unknown = vec![w.unread().any_command()];
    unknown
        .extend(items.iter().filter(|item| !w.values.is_settled(item.value)).map(|item| item.when));
    let may_exist = if w.world.cmake.is_none() { Guard::ALWAYS } else { w.any(unknown) };
    if !is_optional {
        w.refuse(!may_exist, format!("the module {name} is included, but is not found"));
    }
    w.under(may_exist, |w| {
        directories::not_read(w, Unknown::about(format!("what the module {name} does")))
    });
    let missing = w.values.text("NOTFOUND");
    w.values.choice(may_exist, Val::UNSET, missing)
}

/// Where `CMAKE_MODULE_PATH` leads to a file for this module. The guards exclude each other.
pub fn locate_module(w: &mut Walk, name: &str) -> Vec<(Guard, String)> {
    let (mut found, mut rest) = (Vec::new(), Guard::ALWAYS);
    for (when, directory) in w.texts_in("CMAKE_MODULE_PATH") {
        let file = w.source_path(&format!("{directory}/{name}.cmake"));
        if (w.world.disk.is_file(&file) || w.world.disk.written(&file).is_some())
            && !listfiles::is_cmakes(w, &file)
        {
            let when = w.here(when);
            found.push((w.and(rest, when), file));
            rest = w.and(rest, !when);
        }
    }
    found
}

/// Walks the file, or notes its footprint if it is one of CMake's modules.
fn include_any(w: &mut Walk, file: &str, flags: &[&str]) {
    let name = path::name(file).trim_end_matches(".cmake");
    let is_module =
        listfiles::is_cmakes(w, file) && !w.stack.is_in_cmakes_file() && w.world.disk.is_file(file);
    match name.strip_prefix("Find").filter(|package| !package.starts_with("Package")) {
        _ if !is_module
            || WALKED_MODULES.contains(&name)
            || !name.starts_with("Find") && file.contains("/Platform/") =>
        {
            include_file(w, file, flags)
        }
        Some(package) => find_package::by_cmakes_module(w, package),
        None => {
            packages::include_module(&mut w.state, &mut w.world, file);
            let enables_testing = if name == "CTest" { w.is_on("BUILD_TESTING") } else { return };
            w.under(enables_testing, |w| w.define("CMAKE_TESTING_ENABLED", "1"));
        }
    }
}

/// Runs `action` on the listfile as the configure will find it, and `not_read` where that is not
/// known.
pub fn each_listfile(
    w: &mut Walk,
    file: &str,
    not_read: fn(&mut State, Unknown),
    mut action: impl FnMut(&mut Walk, &Rc<Listfile>),
) {
    let mut is_followed = Guard::NEVER;
    if let Some(written) = w.world.disk.written(file) {
        let content = w.here_value(written.content);
        is_followed = w.is_defined(content);
        let shown = Location::new(w.tree.source, Path::new(file), 0).file;
        let place = Listfile { path: file.into(), shown, body: [].into(), is_cmakes: false };
        w.under(is_followed, |w| indirect::each_text_as_code(w, content, (&place, 1), &mut action));
    }
    w.under(!is_followed, |w| {
        if w.world.disk.is_file(file) {
            let is_as_it_was = as_it_was(w, file);
            return w.under(is_as_it_was, |w| {
                listfiles::load(w, file).into_iter().for_each(|file| action(w, &file))
            });
        }
        if !is_in_build_tree(w, file) {
            w.findings.listfiles.push((file.into(), None));
        }
        w.world.disk.require(&mut w.state, file);
        let [_, is_missing] = w.world.disk.missing(&mut w.state, file);
        // A project falls back on a copy that it lacks where a check fails. That is far likelier to
        // be the failure just noted than a directory which some program has made unasked.
        let reached = w.state.values.logic.at_baseline(w.state.path);
        if file.ends_with("/CMakeLists.txt")
            && w.values.logic.has_open_unknown(reached)
            && w.world.disk.may_appear(&mut w.state, file) == Guard::NEVER
        {
            return;
        }
        let shown = Location::new(w.tree.source, Path::new(file), 0).file;
        let unknown =
            Unknown::about(format!("what {shown} does, which is not there before a configure"));
        w.under(!is_missing, |w| not_read(w, unknown));
    });
}

/// Where a listfile runs as it is now. One that the configure writes anew, in a way that is not
/// followed, is assumed to come out the same. One in the build tree at least sets the same names.
fn as_it_was(w: &mut Walk, file: &str) -> Guard {
    let may_change = w.world.disk.may_change(&mut w.state, file);
    if !w.may_hold(may_change) {
        return Guard::ALWAYS;
    }
    let unknown = Unknown::volatile(format!("what the configure makes of {}", path::name(file)));
    let is_same = w.values.logic.assume(unknown.clone());
    let differs = w.and(may_change, !is_same);
    w.under(differs, |w| {
        let footprint = match is_in_build_tree(w, file) {
            true => Footprint { defines_any_command: true, ..Footprint::default() },
            false => Footprint::anything(),
        };
        let unwalked = (unknown, footprint);
        packages::note_unwalked(&mut w.state, &mut w.world, &[file.to_owned()], unwalked)
    });
    !differs
}

pub fn include_file(w: &mut Walk, file: &str, flags: &[&str]) {
    each_listfile(w, file, unread::note_skipped_code, |w, file| {
        let parent = w.variable("CMAKE_CURRENT_LIST_FILE");
        let [own, directory] =
            [&*file.path, path::directory(&file.path)].map(|text| w.values.text(text));
        let variables = [
            ("CMAKE_PARENT_LIST_FILE", parent),
            ("CMAKE_CURRENT_LIST_FILE", own),
            ("CMAKE_CURRENT_LIST_DIR", directory),
        ];
        let has_scope = !flags.contains(&"NO_POLICY_SCOPE")
            && w.is_new(Policy::IncludeScopesPolicies) != Guard::NEVER;
        let run = |w: &mut Walk| {
            let propagated = control::run_until_return(w, &file.body);
            control::propagate(w, &propagated);
        };
        w.in_policy_scope(has_scope, |w| {
            w.with_variables(&variables, |w| calls::enter(w, file, Frame::default(), run))
        });
    });
}

pub fn include_guard(w: &mut Walk, arguments: &[Item]) {
    let file = w.variable("CMAKE_CURRENT_LIST_FILE");
    let file = w.values.as_text(file).unwrap_or_else(|| w.stack.site.file.path.clone());
    let earlier = match &*arguments::outline(w, arguments).concat() {
        "" => {
            let name = format!("__INCGUARD_{file}");
            let earlier = w.is_on(&name);
            w.define(&name, "ON");
            earlier
        }
        scope => {
            let open = w.stack.directories.iter().map(|directory| Some(directory.id));
            let places: Vec<_> = if scope == "GLOBAL" { vec![None] } else { open.collect() };
            let guarded =
                |w: &Walk, &place| w.directories.guarded.get(&(file.clone(), place)).copied();
            let earlier: Vec<Guard> = places.iter().filter_map(|place| guarded(w, place)).collect();
            let own = places[places.len() - 1];
            let now = guarded(w, &own).unwrap_or(Guard::NEVER);
            let now = w.or_here(now);
            w.directories.guarded.insert((file.clone(), own), now);
            w.any(earlier)
        }
    };
    let (path, earlier) = (w.path, w.here(earlier));
    let gone = w.and(path, earlier);
    w.exits.returned = w.state.or(w.exits.returned, gone);
    w.path = w.and(path, !earlier);
}
