//! Directories: `add_subdirectory()`, and the calls that are deferred to the end of one.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Walk, calls, control, includes};
use crate::discover::data::policies::Policy;
use crate::discover::findings::DirectoryId;
use crate::discover::language::expect_count;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::arguments::{self, UNKNOWN};
use crate::discover::state::stack::{Directory, Frame, Listfile, Site};
use crate::discover::state::unread::{self, Footprint, Storage, UnreadCode};
use crate::discover::state::{Context, State, uses};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::{Command, Quoting, Statement, Word};
use crate::discover::text::path;

#[derive(Default)]
pub struct Directories {
    deferred: Vec<Deferred>,
    /// By parent, source and binary directory. Paths that exclude each other may each add one.
    ids: FxHashMap<(DirectoryId, String, String), DirectoryId>,
    /// Where each binary directory is taken.
    taken: FxHashMap<String, Guard>,
    /// Where each file with an `include_guard()` has run in a directory, or else anywhere.
    pub guarded: FxHashMap<(Rc<str>, Option<DirectoryId>), Guard>,
}

struct Deferred {
    directory: DirectoryId,
    id: Option<Val>,
    when: Guard,
    site: Site,
}

/// Runs the listfile of the directory that has just been entered. `prepare` runs first.
pub fn run(w: &mut Walk, file: &Rc<Listfile>, prepare: impl FnOnce(&mut Walk)) {
    let Directory { id, source, build } = w.stack.directory().clone();
    w.define("CMAKE_CURRENT_SOURCE_DIR", &source);
    w.define("CMAKE_CURRENT_BINARY_DIR", &build);
    w.define("CMAKE_CURRENT_LIST_FILE", &file.path);
    w.define("CMAKE_CURRENT_LIST_DIR", path::directory(&file.path));
    w.define("CMAKE_PARENT_LIST_FILE", &file.path);
    forget_parent_file(w);
    prepare(w);
    let propagated = control::run_until_return(w, &file.body);
    control::propagate(w, &propagated);
    let is_due = |call: &Deferred| call.directory == id;
    while let Some(at) = w.directories.deferred.iter().position(is_due)
        && w.may_go_on()
    {
        let Deferred { when, site, .. } = w.directories.deferred.remove(at);
        w.stack.site.file = site.file;
        w.under(when, |w| {
            _ = control::run_until_return(w, &[Statement::Call(site.command)].into())
        });
    }
    unread::apply_to_options(w);
    uses::log_with_settings(w, &[]);
}

/// With CMP0198, a directory's own listfile has no parent.
pub fn forget_parent_file(s: &mut State) {
    if s.stack.site.file.path.ends_with(s.tree.project_file) {
        let is_new = s.is_new(Policy::NoParentListFile);
        s.under(is_new, |s| s.define_as("CMAKE_PARENT_LIST_FILE", Val::UNSET));
    }
}

/// The directory that the options of a `cmake_language(DEFER)` name.
fn directory_in(s: &State, options: &[Item]) -> Option<DirectoryId> {
    let named = arguments::after(s, options, "DIRECTORY").and_then(|it| s.values.as_str(it.value));
    let place = s.source_path(named.unwrap_or("."));
    s.stack
        .directories
        .iter()
        .rfind(|open| *open.source == place || *open.build == place)
        .map(|open| open.id)
}

pub fn defer(w: &mut Walk, command: Arc<Command>, options: &[Item]) {
    let after = |w: &Walk, keyword| Some(arguments::after(w, options, keyword)?.value);
    let mut id = after(w, "ID");
    if let Some(variable) = after(w, "ID_VAR") {
        let made = *id.get_or_insert_with(|| made_id(w));
        w.assign_named(variable, made);
    }
    if let Some(directory) = directory_in(w, options) {
        let site = Site { file: w.stack.site.file.clone(), command };
        w.directories.deferred.push(Deferred { directory, id, when: w.state.path, site });
    }
}

fn made_id(s: &mut State) -> Val {
    s.values.opaque_true(Unknown::about("the name that CMake gives a deferred call"))
}

pub fn cancel(w: &mut Walk, options: &[Item], ids: &[Item]) {
    let (directory, s) = (directory_in(w, options), &mut w.state);
    let known: Vec<Val> = w.directories.deferred.iter().filter_map(|call| call.id).collect();
    for call in w.directories.deferred.iter_mut().filter(|call| Some(call.directory) == directory) {
        let id = *call.id.get_or_insert_with(|| made_id(s));
        let named = s.values.where_any(ids, |values, other| {
            if known.contains(&other) { (id == other).into() } else { values.equal(id, other) }
        });
        let cancelled = s.and(named, s.path);
        call.when = s.and(call.when, !cancelled);
    }
}

pub fn add_subdirectory(w: &mut Walk, arguments: &[Item]) {
    expect_count(w, arguments, 1, 4);
    w.each_case(arguments, |w, words, values| match *words {
        [UNKNOWN, ..] => {
            let unknown = w.values.why_unknown(values[0]);
            if w.is_on_baseline() && !unknown.is_hypothetical {
                w.skip("a directory whose name is only known during a configure");
            }
            not_read(w, unknown);
        }
        [source, ref rest @ ..] => {
            let (source, outer) = (w.source_path(source), w.stack.directory().clone());
            let given =
                rest.iter().copied().find(|word| !matches!(*word, "EXCLUDE_FROM_ALL" | "SYSTEM"));
            if given.is_none() && !path::is_within(&source, &outer.source) {
                w.reject_arguments(
                    arguments,
                    "a directory outside this one needs a binary directory",
                );
            }
            let build = given
                .filter(|given| *given != UNKNOWN)
                .map_or_else(|| path::relative(&source, &outer.source), str::to_owned);
            let build = path::absolute(&build, &outer.build);
            if given != Some(UNKNOWN) {
                take(w, &build);
            }
            enter(w, &source, &build, &[]);
        }
        [] => {}
    });
}

/// The older form runs its directories at the end of the current one.
pub fn subdirs(w: &mut Walk, arguments: &[Item]) {
    w.each_case(arguments, |w, words, _| {
        for word in
            words.iter().filter(|word| !matches!(**word, "EXCLUDE_FROM_ALL" | "PREORDER" | UNKNOWN))
        {
            let words = [Word::new(word, Quoting::Bracket)].into();
            let line = w.stack.site.command.line;
            defer(w, Arc::new(Command { name: "add_subdirectory".into(), words, line }), &[]);
        }
    });
}

fn take(w: &mut Walk, build: &str) {
    let earlier = w.directories.taken.get(build).copied().unwrap_or(Guard::NEVER);
    if earlier != Guard::NEVER {
        let shown = path::relative(build, &w.stack.top().build);
        w.refuse(earlier, format!("the directory {shown} is added twice"));
    }
    let taken = w.or_here(earlier);
    w.directories.taken.insert(build.to_owned(), taken);
}

/// Notes that a directory runs here which the walk cannot read.
pub fn not_read(s: &mut State, unknown: Unknown) {
    uses::note_unread_code(s);
    if !unknown.is_hypothetical {
        let code = (UnreadCode::Other, unknown);
        unread::note(s, Guard::ALWAYS, code, &Footprint::anything(), Storage::Cache);
    }
}

/// Runs a directory, with these variables set in it.
pub fn enter(w: &mut Walk, source: &str, build: &str, variables: &[(&str, &str)]) {
    let named = format!("{source}/{}", w.tree.project_file);
    let file =
        if w.world.disk.is_file(&named) { named } else { format!("{source}/CMakeLists.txt") };
    includes::each_listfile(w, &file, not_read, |w, file| {
        let (parent, parents) = (w.stack.directory().id, &mut w.state.findings.parents);
        let key = (parent, source.to_owned(), build.to_owned());
        let id = *w.directories.ids.entry(key).or_insert_with(|| {
            parents.push(parent);
            parents.len() - 1
        });
        w.findings.sources.insert(id, source.into());
        w.stack.sources.insert(build.into(), source.into());
        let walk_directory = |w: &mut Walk| {
            w.stack.directories.push(Directory { id, source: source.into(), build: build.into() });
            variables.iter().for_each(|(name, value)| w.define(name, value));
            w.at_own_cost(|w| run(w, file, |_| {}));
            w.stack.directories.pop();
        };
        w.in_policy_scope(true, |w| {
            calls::enter(w, file, Frame::default(), |w| w.in_scope(Some(id), walk_directory))
        });
    });
}
