//! Files that run other files: the top listfile, `add_subdirectory()` and `include()`.

use std::path::Path;
use std::rc::Rc;

use anyhow::Result;

use super::arguments::UNKNOWN;
use super::{Site, Walk};
use crate::discover::findings::DirectoryId;
use crate::discover::logic::Guard;
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::{Command, Statement};
use crate::discover::text::path;
use crate::model::Certainty;

pub struct Directory {
    pub id: DirectoryId,
    pub source: Rc<str>,
    pub build: Rc<str>,
    deferred: Vec<(Guard, Site)>,
    /// Where each file with an `include_guard()` has run, in this directory or one around it.
    guarded: Vec<(Rc<str>, Guard)>,
}

impl Walk<'_> {
    pub fn project(&mut self) {
        let (source, build) = (self.source.clone(), self.build.clone());
        let file = format!("{source}/{}", self.tree.project_file);
        self.open_directory(0, &source, &build);
        if let Some(file) = self.listfile(&file) {
            self.site.file = file.clone();
            self.run_directory(&file);
        }
        self.check_targets();
    }

    /// Walks a script by itself, as `cmake -C` runs one.
    pub fn script(&mut self, file: &Path) -> Result<()> {
        let (source, build) = (self.source.clone(), self.build.clone());
        self.open_directory(0, &source, &build);
        let file = self.parse_listfile(&path::text_of(file))?;
        self.site.file = file.clone();
        self.run_directory(&file);
        Ok(())
    }

    pub(super) fn directory(&self) -> &Directory {
        &self.directories[self.directories.len() - 1]
    }

    fn open_directory(&mut self, id: DirectoryId, source: &str, build: &str) {
        let guarded =
            self.directories.last().map(|outer| outer.guarded.clone()).unwrap_or_default();
        self.directories.push(Directory {
            id,
            source: source.into(),
            build: build.into(),
            deferred: Vec::new(),
            guarded,
        });
        self.define("CMAKE_CURRENT_SOURCE_DIR", source);
        self.define("CMAKE_CURRENT_BINARY_DIR", build);
    }

    fn run_directory(&mut self, file: &Rc<super::sources::Listfile>) {
        self.define("CMAKE_CURRENT_LIST_FILE", &file.path);
        self.define("CMAKE_PARENT_LIST_FILE", &file.path);
        self.define("CMAKE_CURRENT_LIST_DIR", path::directory(&file.path));
        let propagated = self.run_until_return(&file.body);
        self.propagate(&propagated);
        let mut next = 0;
        while let Some((when, site)) =
            self.directory().deferred.get(next).cloned().filter(|_| self.may_go_on())
        {
            next += 1;
            self.site.file = site.file;
            self.under(when, |walk| {
                _ = walk.run_until_return(&[Statement::Call(site.command)].into())
            });
        }
    }

    pub(super) fn defer(&mut self, command: Rc<Command>, directory: Option<Val>) {
        let named = directory.and_then(|directory| self.values.as_str(directory));
        let source = self.source_path(named.unwrap_or("."));
        let call = (self.path, Site { file: self.site.file.clone(), command });
        if let Some(directory) =
            self.directories.iter_mut().rfind(|directory| *directory.source == source)
        {
            directory.deferred.push(call);
        }
    }

    pub(super) fn source_path(&self, file: &str) -> String {
        path::absolute(file, &self.directory().source)
    }

    pub(super) fn add_subdirectory(&mut self, arguments: &[Item]) {
        self.each_case(arguments, |walk, words, _| match *words {
            [UNKNOWN, ..] => walk.skip_unknown("a directory"),
            [source, ref rest @ ..] => {
                let source = walk.source_path(source);
                let given = rest
                    .first()
                    .copied()
                    .filter(|word| !matches!(*word, "EXCLUDE_FROM_ALL" | "SYSTEM" | UNKNOWN));
                let Directory { source: outer, build, .. } = walk.directory();
                let build = path::absolute(given.unwrap_or(&path::relative(&source, outer)), build);
                walk.subdirectory(&source, &build, &[]);
            }
            [] => {}
        });
    }

    pub(super) fn subdirectory(&mut self, source: &str, build: &str, variables: &[(&str, &str)]) {
        let named = format!("{source}/{}", self.tree.project_file);
        let file =
            if Path::new(&named).is_file() { named } else { format!("{source}/CMakeLists.txt") };
        let Some(file) = self.existing_listfile(&file) else { return };
        let id = self.findings.parents.len();
        self.findings.parents.push(self.directory().id);
        let policies = self.policies.clone();
        self.in_file(&file, |walk| {
            walk.in_scope(Some(id), |walk| {
                walk.open_directory(id, source, build);
                variables.iter().for_each(|(name, value)| walk.define(name, value));
                walk.at_own_cost(|walk| walk.run_directory(&file));
                walk.directories.pop();
            });
        });
        self.policies = policies;
    }

    fn existing_listfile(&mut self, file: &str) -> Option<Rc<super::sources::Listfile>> {
        if Path::new(file).is_file() {
            return self.listfile(file);
        }
        self.require_file(file);
        None
    }

    /// Notes that the configure fails for want of a file that is not there now.
    pub(super) fn require_file(&mut self, file: &str) {
        if !self.is_generated(file) {
            let shown = file.strip_prefix(&format!("{}/", self.source)).unwrap_or(file);
            // A command that the walk does not run, such as a checkout, may yet make it.
            self.fault(
                Guard::ALWAYS,
                Certainty::Possible,
                format!("needs {shown}, which does not exist"),
            );
        }
    }

    fn skip_unknown(&mut self, what: &str) {
        if self.is_on_baseline() {
            self.skip(format_args!("{what} whose name is only known during a configure"));
        }
        self.packages.has_unseen_code = true;
    }

    fn in_file(&mut self, file: &Rc<super::sources::Listfile>, action: impl FnOnce(&mut Self)) {
        let outer = (self.calls.bindings.take(), std::mem::take(&mut self.calls.depth));
        self.enter(file, action);
        (self.calls.bindings, self.calls.depth) = outer;
    }

    pub(super) fn include(&mut self, arguments: &[Item]) {
        self.each_case(arguments, |walk, words, _| {
            let Some((&name, flags)) = words.split_first() else { return };
            if name == UNKNOWN {
                // Most often a file of a package that was found, which has no options of the project's.
                return walk.note_unseen_include();
            }
            if matches!(path::name(name), "Cmtui" | "Cmtui.cmake") {
                return walk.module.is_included = true;
            }
            let is_module = !path::is_absolute(name) && !name.ends_with(".cmake");
            let module = if is_module { walk.locate_module(name) } else { Vec::new() };
            let mut elsewhere = Guard::ALWAYS;
            for (when, file) in module {
                elsewhere = walk.and(elsewhere, !when);
                walk.under(when, |walk| walk.include_file(&file, flags));
            }
            walk.under(elsewhere, |walk| {
                let file = walk.source_path(name);
                let is_cmakes = walk.platform.is_cmakes_file(&file)
                    || (is_module && !name.contains(['/', '.']));
                if is_cmakes && (!is_module || !Path::new(&file).is_file()) {
                    walk.cmake_module(path::name(name).trim_end_matches(".cmake"));
                } else if Path::new(&file).is_file() || !flags.contains(&"OPTIONAL") {
                    walk.include_file(&file, flags);
                }
            });
            if let [.., "RESULT_VARIABLE", result] = *flags {
                let result = walk.values.text(result);
                walk.assign_unknown(
                    result,
                    crate::discover::logic::Doubt::about(format!("whether {name} is there")),
                );
            }
        });
    }

    /// Where `CMAKE_MODULE_PATH` leads to a file for this module. The guards exclude each other.
    pub(super) fn locate_module(&mut self, name: &str) -> Vec<(Guard, String)> {
        let search_path = self.variable("CMAKE_MODULE_PATH");
        let (mut found, mut rest) = (Vec::new(), self.path);
        for item in self.values.items(search_path).iter() {
            for case in self.values.concrete(item.value).iter() {
                let Some(directory) = self.values.as_str(case.value) else { continue };
                let file = self.source_path(&format!("{directory}/{name}.cmake"));
                let when = self.values.logic.all([rest, item.when, case.when]);
                if when != Guard::NEVER
                    && !self.platform.is_cmakes_file(&file)
                    && self.disk.is_file(&file)
                {
                    rest = self.and(rest, !when);
                    found.push((when, file));
                }
            }
        }
        found
    }

    pub(super) fn include_file(&mut self, file: &str, flags: &[&str]) {
        let Some(file) = self.existing_listfile(file) else { return self.note_unseen_include() };
        let parent = self.variable("CMAKE_CURRENT_LIST_FILE");
        let [own, directory] =
            [&*file.path, path::directory(&file.path)].map(|text| self.values.text(text));
        let variables = [
            ("CMAKE_PARENT_LIST_FILE", parent),
            ("CMAKE_CURRENT_LIST_FILE", own),
            ("CMAKE_CURRENT_LIST_DIR", directory),
        ];
        let policies = self.policies.clone();
        self.with_variables(&variables, |walk| {
            walk.in_file(&file, |walk| _ = walk.run_until_return(&file.body))
        });
        if !flags.contains(&"NO_POLICY_SCOPE") {
            self.policies = policies;
        }
    }

    pub(super) fn include_guard(&mut self, arguments: &[Item]) {
        let is_global = self.outline(arguments).iter().any(|word| &**word == "GLOBAL");
        let (file, path) = (self.site.file.path.clone(), self.path);
        let guarded = &self.directory().guarded;
        let earlier: Vec<Guard> =
            guarded.iter().filter(|(other, _)| *other == file).map(|&(_, when)| when).collect();
        let earlier = self.values.logic.any(earlier);
        self.path = self.and(path, !earlier);
        if self.path != Guard::NEVER {
            let outermost = if is_global { 0 } else { self.directories.len() - 1 };
            self.directories[outermost..]
                .iter_mut()
                .for_each(|directory| directory.guarded.push((file.clone(), path)));
        }
    }
}
