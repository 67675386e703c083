//! The disk as the configure will find it: what is there now, and what the project does to it.

use std::collections::BTreeSet;
use std::fs;

use rustc_hash::FxHashMap;

use super::fetched::Submodules;
use crate::discover::budget;
use crate::discover::data::names;
use crate::discover::findings::Cause;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::State;
use crate::discover::symbolic::Val;
use crate::discover::text::{self, Recursion, path};
use crate::model::{Certainty, Value};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    File,
    Directory,
}

/// A path that the configure itself writes or removes.
#[derive(Clone, Copy, Default)]
pub struct Written {
    /// Where it has done either.
    pub touched: Guard,
    /// Where the path is there afterwards.
    pub exists: Guard,
    kind: Kind,
    /// Unset where that is not followed.
    pub content: Val,
}

#[derive(Default)]
pub struct Disk {
    kinds: FxHashMap<String, Option<Kind>>,

    written: FxHashMap<String, Written>,
    /// Paths in and below which a process or a download may have made anything, and where.
    unsettled: Vec<(String, Guard)>,
    /// The same for paths at and below which what is there now may be changed, or be gone.
    where_changed: Vec<(String, Guard)>,
    /// Where a program has run that may have made files anywhere.
    ran_program: Guard,
    /// Where one of the project's own scripts has, which may well write to the sources.
    ran_script: Guard,
    /// Where a command has run that was not read, and may have written to the build tree.
    ran_unread: Guard,
    entries_read: usize,
    submodules: Submodules,
}

/// Whether the file is in a build tree that is apart from the sources.
pub fn is_in_build_tree(s: &State, file: &str) -> bool {
    let top = s.stack.top();
    path::is_within(file, &top.build) && !path::is_within(&top.source, &top.build)
}

/// CMake makes these itself, before it runs a directory's listfile.
fn is_binary_directory(s: &State, file: &str) -> bool {
    let directory = file.strip_suffix("/CMakeFiles").unwrap_or(file);
    *s.stack.top().build == *directory || s.stack.sources.contains_key(directory)
}

pub fn is_in_sources(s: &State, file: &str) -> bool {
    path::is_within(file, &s.stack.top().source) && !is_in_build_tree(s, file)
}

impl Disk {
    pub fn kind(&mut self, file: &str) -> Option<Kind> {
        if let Some(&kind) = self.kinds.get(file) {
            return kind;
        }
        let kind = fs::metadata(file)
            .ok()
            .map(|found| if found.is_dir() { Kind::Directory } else { Kind::File });
        self.kinds.insert(file.to_owned(), kind);
        kind
    }

    /// For a file whose text comes from elsewhere.
    pub fn assume_file(&mut self, file: &str) {
        self.kinds.insert(file.to_owned(), Some(Kind::File));
    }

    pub fn is_file(&mut self, file: &str) -> bool {
        self.kind(file) == Some(Kind::File)
    }

    pub fn written(&self, file: &str) -> Option<Written> {
        self.written.get(file).copied()
    }

    pub fn is_written_in(&self, directory: &str) -> bool {
        self.written.keys().any(|file| path::directory(file) == directory)
    }

    /// Notes that the path is written on the current path or, with no kind, removed.
    pub fn write(&mut self, s: &mut State, file: String, kind: Option<Kind>, content: Val) {
        let old = self.written(&file).unwrap_or_default();
        let exists = s.values.logic.choose(s.path, kind.is_some().into(), old.exists);
        let new = Written {
            touched: s.or_here(old.touched),
            exists: s.values.logic.compact(exists),
            kind: kind.unwrap_or(old.kind),
            content: s.values.choice(s.path, content, old.content),
        };
        let parent = path::directory(&file).to_owned();
        self.written.insert(file, new);
        if kind.is_some() && parent.len() > 1 && self.kind(&parent).is_none() {
            let known = self.written(&parent).unwrap_or_default().exists;
            if s.here(known) != Guard::ALWAYS {
                self.write(s, parent, Some(Kind::Directory), Val::UNSET);
            }
        }
    }

    /// Notes that anything may appear at or below this path.
    pub fn note_may_appear(&mut self, s: &mut State, root: String) {
        add_root(s, &mut self.unsettled, root);
    }

    /// Notes that what is at or below this path may be replaced or removed.
    pub fn note_may_change(&mut self, s: &mut State, root: String) {
        for (file, written) in
            self.written.iter_mut().filter(|(file, _)| path::is_within(file, &root))
        {
            if written.kind == Kind::File {
                let what = format!("whether the configure leaves {}", path::name(file));
                let is_left = s.values.logic.assume(Unknown::about(what));
                let is_left = s.or(!s.path, is_left);
                written.exists = s.and(written.exists, is_left);
                written.content = s.values.choice(s.path, Val::UNSET, written.content);
            }
        }
        if self.kind(&root).is_some() {
            add_root(s, &mut self.where_changed, root);
        }
    }

    /// Notes that the path is removed, with all that the configure has written below it.
    pub fn remove_all(&mut self, s: &mut State, root: String) {
        let below = self.written.keys().filter(|file| path::is_within(file, &root));
        for file in below.cloned().chain([root.clone()]).collect::<BTreeSet<_>>() {
            self.write(s, file, None, Val::UNSET);
        }
        if self.kind(&root).is_some() {
            add_root(s, &mut self.where_changed, root);
        }
    }

    /// Notes that unread code is given a path in one of the trees, and may make it.
    pub fn note_output(&mut self, s: &mut State, file: String) {
        let is_own = is_in_sources(s, &file) || is_in_build_tree(s, &file);
        if is_own && !is_binary_directory(s, &file) && self.kind(&file).is_none() {
            self.note_may_appear(s, file);
        }
    }

    /// Where a file that is there now may have other contents by the time that it is read.
    pub fn may_change(&self, s: &mut State, file: &str) -> Guard {
        let where_changed = self.where_changed(s, file);
        s.or(where_changed, self.written(file).unwrap_or_default().touched)
    }

    /// Where a file that is there now may not be as it is.
    pub fn where_changed(&self, s: &mut State, file: &str) -> Guard {
        below(s, &self.where_changed, file)
    }

    /// Whether the configure may have made the matches of a glob other than they are now.
    pub fn may_change_glob(&self, s: &mut State, pattern: &str, matches: &[String]) -> bool {
        let mut written = self.written.iter().filter(|(file, _)| names::fits(file, pattern));
        written.any(|(file, written)| {
            let is_gone = s.and(written.touched, !written.exists);
            s.here(if matches.contains(file) { is_gone } else { written.exists }) != Guard::NEVER
        }) || self.unsettled.iter().any(|(root, when)| {
            names::fits(root, pattern) && !matches.contains(root) && s.may_hold(*when)
        }) || matches.iter().any(|file| {
            let where_changed = self.where_changed(s, file);
            s.may_hold(where_changed)
        })
    }

    pub fn note_program(&mut self, s: &mut State) {
        self.ran_program = s.or_here(self.ran_program);
    }

    pub fn note_script(&mut self, s: &mut State) {
        self.ran_script = s.or_here(self.ran_script);
    }

    pub fn note_unread_command(&mut self, s: &mut State) {
        self.ran_unread = s.or_here(self.ran_unread);
    }

    /// Whether the configure may have put something below the directory by now. Of the files that
    /// the walk has seen written, only those count whose names pass.
    pub fn may_have_filled(
        &self,
        s: &mut State,
        directory: &str,
        passes: impl Fn(&str) -> bool,
    ) -> bool {
        let roots = self.unsettled.iter();
        let roots = roots.filter(|(root, _)| {
            path::is_within(root, directory) || path::is_within(directory, root)
        });
        let files = self.written.iter().filter(|(file, written)| {
            written.kind == Kind::File
                && path::is_within(file, directory)
                && passes(path::name(file))
        });
        let guards = roots.map(|&(_, when)| when).chain(files.map(|(_, written)| written.exists));
        let point = s.values.point_on(s.path);
        guards.chain([s.unread().anything()]).any(|when| s.values.is_at(&point, when))
    }

    /// Where something that the walk does not follow may make the file.
    pub fn may_appear(&self, s: &mut State, file: &str) -> Guard {
        let is_followed = self.written.contains_key(file) || file.ends_with("/CMakeCache.txt");
        if is_in_build_tree(s, file) && !is_followed && !file.ends_with("/CMakeLists.txt") {
            return Guard::ALWAYS;
        }
        self.unsettled(s, file)
    }

    fn unsettled(&self, s: &mut State, file: &str) -> Guard {
        below(s, &self.unsettled, file)
    }

    pub fn is_in_changing_directory(&self, s: &mut State, file: &str) -> bool {
        self.unsettled(s, file) != Guard::NEVER
    }

    /// Where the path exists, and is of this kind if one is given.
    pub fn exists(&mut self, s: &mut State, file: &str, wanted: Option<Kind>) -> Guard {
        if file.is_empty() || !path::is_absolute(file) && self.is_nowhere(s, file) {
            return Guard::NEVER;
        } else if !path::is_absolute(file) || file.starts_with('~') {
            return s.unknown(Unknown::about(format!("where CMake looks for {file}")));
        }
        let file = path::normal(file);
        let suits = |kind| wanted.is_none_or(|wanted| wanted == kind);
        if is_binary_directory(s, &file) {
            return suits(Kind::Directory).into();
        }
        let is_fresh_cache =
            s.tree.cache.is_none() && file == format!("{}/CMakeCache.txt", s.stack.top().build);
        let now = match self.kind(&file).filter(|_| !is_fresh_cache) {
            Some(kind) => match self.where_changed(s, &file) {
                Guard::NEVER => suits(kind).into(),
                may => {
                    let what = format!("whether the configure leaves {}", path::name(&file));
                    let is_left = s.values.logic.assume(Unknown::about(what));
                    let is_left = s.or(!may, is_left);
                    s.and(is_left, suits(kind).into())
                }
            },
            None => {
                let checked_out =
                    self.submodules.around(s, &file).map_or(Guard::NEVER, |(_, it)| it);
                let appears = self.appears(s, &file);
                s.or(appears, checked_out)
            }
        };
        let Some(Written { touched, exists, kind, .. }) = self.written(&file) else { return now };
        s.values.logic.choose(touched, if suits(kind) { exists } else { Guard::NEVER }, now)
    }

    /// Where a path that is not there now has been made, in a way that the walk does not follow. A
    /// new build tree is empty until something writes there.
    fn appears(&self, s: &mut State, file: &str) -> Guard {
        let name = path::name(file);
        let is_cmakes = is_in_build_tree(s, file) && file.contains("/CMakeFiles/");
        let below = self.unsettled.iter().filter(|(root, _)| path::is_within(root, file));
        let as_parent = s.any(below.map(|&(_, when)| when));
        let may = self.unsettled(s, file);
        let may = s.any([may, as_parent, is_cmakes.into()]);
        if may != Guard::NEVER {
            let appears = s.unknown(Unknown::about(format!("whether the configure makes {name}")));
            return s.and(may, appears);
        }
        let ran = match is_in_build_tree(s, file) {
            true => s.any([self.ran_program, self.ran_unread, s.unread().anything()]),
            false => s.and(self.ran_script, is_in_sources(s, file).into()),
        };
        match ran {
            Guard::NEVER => Guard::NEVER,
            ran => {
                let stays_missing =
                    s.values.logic.assume(Unknown::about(format!("whether a script makes {name}")));
                s.and(ran, !stays_missing)
            }
        }
    }

    /// Where the path is a symbolic link.
    pub fn is_link(&mut self, s: &mut State, file: &str) -> Guard {
        let changes = [self.unsettled(s, file), self.where_changed(s, file)];
        let touched = self.written(file).unwrap_or_default().touched;
        let may_change = s.any(changes.into_iter().chain([touched]));
        let now = std::path::Path::new(file).is_symlink().into();
        if may_change == Guard::NEVER {
            return now;
        }
        let what = format!("whether the configure leaves a link at {}", path::name(file));
        let is_link = s.unknown(Unknown::about(what));
        s.values.logic.choose(may_change, is_link, now)
    }

    /// A relative path starts from wherever CMake is started, which is one of these.
    fn is_nowhere(&mut self, s: &State, file: &str) -> bool {
        let (top, here) = (s.stack.top(), s.stack.directory());
        let started = path::text_of(s.tree.working_directory);
        [&*started, &top.source, &top.build, &here.source, &here.build].into_iter().all(|base| {
            let file = path::absolute(file, base);
            self.kind(&file).is_none() && self.written(&file).is_none()
        })
    }

    /// Where a file that is not there now is still missing, and where that is sure.
    pub fn missing(&self, s: &mut State, file: &str) -> [Guard; 2] {
        if is_in_build_tree(s, file) {
            return [Guard::NEVER; 2];
        }
        let missing = !self.written(file).unwrap_or_default().exists;
        let may_appear = self.may_appear(s, file);

        [missing, s.all([missing, !may_appear, !self.ran_program, !s.unread().anything()])]
    }

    /// Notes that the configure fails for want of a file that is not there now.
    pub fn require(&mut self, s: &mut State, file: &str) {
        let [missing, surely] = self.missing(s, file);
        if let Some((name, is_there)) = self.submodules.around(s, file) {
            let what = format!("whether the configure checks out {name}");
            let stays = s.unknown(Unknown::about(what));
            let stays = s.values.logic.choose(surely, Guard::ALWAYS, !stays);
            let fails = s.all([missing, !is_there, stays]);
            return s.fail(fails, Cause::Need((*name).into()));
        }
        let message = needs_file(s, file);
        let perhaps = s.and(missing, !surely);
        s.refuse(surely, &*message);
        s.error(perhaps, Certainty::Possible, message);
    }

    /// Notes that the project looks at this place, which may be in a submodule.
    pub fn note_sought(&mut self, s: &mut State, file: &str) -> Option<(Value, Guard)> {
        self.submodules.around(s, file)
    }

    /// `None` once too many directories have been read, and for a search of the whole disk: that is
    /// `${DIR}/*.c` on a path where DIR is not set.
    pub fn glob(&mut self, pattern: &str, recursion: Recursion) -> Option<Vec<String>> {
        if recursion != Recursion::No && path::directory(pattern).len() <= 1 {
            return None;
        }
        let mut left = budget::size::DIRECTORY_ENTRIES - self.entries_read;
        let matches = text::glob(pattern, recursion, &mut left);
        self.entries_read = budget::size::DIRECTORY_ENTRIES - left;
        matches
    }
}

fn add_root(s: &mut State, roots: &mut Vec<(String, Guard)>, root: String) {
    match roots.iter_mut().find(|(other, _)| *other == root) {
        Some((_, when)) => *when = s.or_here(*when),
        None => roots.push((root, s.path)),
    }
}

fn below(s: &mut State, roots: &[(String, Guard)], file: &str) -> Guard {
    let roots = roots.iter().filter(|(root, _)| path::is_within(file, root));
    s.any(roots.map(|&(_, when)| when))
}

pub fn needs_file(s: &State, file: &str) -> String {
    let shown = file.strip_prefix(&format!("{}/", s.stack.top().source)).unwrap_or(file);
    match path::name(shown).strip_suffix("-NOTFOUND") {
        Some(sought) => format!("needs {sought}, which was not found"),
        None => format!("needs {shown}, which does not exist"),
    }
}
