//! Where each option stands in the project, and which undeclared names are likely to be switches.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Emitter;
use crate::discover::data::commands::is_among;
use crate::discover::findings::{Declared, DeclaredBy};
use crate::discover::logic::Guard;
use crate::discover::symbolic::{Node, Val};
use crate::discover::text::{headings, path, references};
use crate::files;
use crate::model::{DeclarationSite, OptionId, Role, Value};

/// Directories that hold other people's projects, in lower case and without `_` or `-`.
const FOREIGN: &str = "thirdparty 3rdparty 3rd external externals extern vendor vendored deps \
    dependencies contrib submodules subprojects bundled tpls";
const LICENCES: [&str; 6] =
    ["LICENSE", "LICENSE.txt", "LICENSE.md", "COPYING", "COPYING.txt", "COPYRIGHT"];
/// A name that the project puts together is a switch if it starts so, but for the project's name.
const VERBS: &str = "BUILD WITH WITHOUT ENABLE DISABLE USE";
/// So few undeclared names are all shown.
const FEW: usize = 5;
/// More names than this that the project puts together are a convention, such as `USE_<package>`
/// in every spelling, and no list of switches.
const MOST_COMPOSED: usize = 25;

impl Emitter<'_> {
    pub(super) fn add_sites(&mut self) {
        self.model.project = self.findings.project.clone().unwrap_or_default();
        let findings = self.findings;
        let mut by_file: FxHashMap<&Arc<str>, Vec<(u32, usize, OptionId)>> = FxHashMap::default();
        for (rank, (declared, at)) in findings.declared.iter().zip(&findings.statements).enumerate()
        {
            let is_own = |&id: &OptionId| matches!(self.model.option(id).role, Role::Project);
            if let Some(id) = self.option_of(declared.input).filter(is_own) {
                by_file.entry(&at.file).or_default().push((at.line, rank, id));
            }
        }
        let mut weights: FxHashMap<String, usize> = FxHashMap::default();
        for (&word, [top, others]) in &self.findings.weights {
            let name = match self.values.node(word) {
                Node::Entry { input, .. } | Node::Named { input, .. } => {
                    &self.values.input(input).name
                }
                _ => self.values.as_str(word).unwrap_or_default(),
            };
            // Projects often test a copy of an option, in upper case.
            let name = name.to_ascii_uppercase();
            *weights.entry(name).or_default() += top + 2 * (others + 1).ilog2() as usize;
        }
        let mut owners = FxHashMap::default();
        let top = path::text_of(self.tree.source);
        for (file, mut members) in by_file {
            members.sort_unstable();
            let lines: Vec<u32> = members.iter().map(|&(line, ..)| line).collect();
            let all = if members.len() > 2 { headings::of(&self.read(file)) } else { Vec::new() };
            for ((_, rank, id), heading) in members.into_iter().zip(headings::over(&all, &lines)) {
                let declared = &findings.declared[rank];
                let source = findings.sources.get(&declared.directory);
                let directory =
                    source.map(|source| path::relative(source, &top)).unwrap_or_default();
                let owner = owners.entry(source).or_insert_with(|| self.owner(&directory));
                let bundled = owner.clone().or_else(|| foreign(path::directory(file)));
                let name = self.model.name(id);
                let weight = weights.get(&name.to_ascii_uppercase()).copied().unwrap_or(0);
                let site = DeclarationSite {
                    rank,
                    file: file.clone(),
                    directory: directory.into(),
                    heading: heading.map(Value::from),
                    bundled: bundled.filter(|_| !self.is_projects(name)),
                    weight: self.weigh(id, declared, weight),
                };
                self.model.option_mut(id).site = Some(Arc::new(site));
            }
        }
    }

    /// One that a subdirectory declares counts for less, and one that is not on offer for nothing.
    fn weigh(&mut self, id: OptionId, declared: &Declared, commands: usize) -> usize {
        let name = self.values.text(self.model.name(id));
        let writes = self.findings.writes.get(&name).into_iter().flatten();
        let fallbacks = writes.filter(|write| write.unmet.is_some()).map(|write| write.when);
        let hidden = declared.hidden.iter().map(|way| way.when);
        let mut withdrawals = fallbacks.chain(hidden).chain([!declared.when]);
        let is_withdrawn =
            withdrawals.any(|when| self.values.logic.at_baseline(when) == Guard::ALWAYS);
        let option = self.model.option(id);
        let is_switch = !option.is_free_text();
        if !is_switch
            || option.name.split('_').any(|word| is_among(word, "DEPRECATED INTERNAL IMPL"))
            || declared.declared_by == DeclaredBy::Force
            || is_withdrawn
        {
            return 0;
        }
        if declared.directory == 0 { 2 * commands + 1 } else { commands }
    }

    /// Empty if it cannot be read: only the order of the screen depends on it.
    fn read(&self, file: &str) -> String {
        files::listfile(&self.tree.source.join(file)).unwrap_or_default()
    }

    fn is_projects(&self, name: &str) -> bool {
        let project = &self.model.project;
        let start = name.get(..project.len());
        !project.is_empty() && start.is_some_and(|start| start.eq_ignore_ascii_case(project))
    }

    /// The other project that a directory is part of: by its path, or by a licence of its own.
    fn owner(&self, directory: &str) -> Option<Value> {
        let licence = |directory: &Path| {
            let directory = self.tree.source.join(directory);
            LICENCES.iter().find_map(|name| Some(directory.join(name).metadata().ok()?.len()))
        };
        foreign(directory).or_else(|| {
            let within = Path::new(directory).ancestors().filter(|one| one.file_name().is_some());
            let own = licence(Path::new(""));
            // Many projects have the same licence, so under `lib` any will do.
            let is_library = |one: &Path| {
                one.parent().is_some_and(|parent| ["lib", "libs"].map(Path::new).contains(&parent))
            };
            let is_other =
                |one: &&Path| licence(one).is_some_and(|size| Some(size) != own || is_library(one));
            let other = within.filter(is_other).last()?;
            Some(other.file_name()?.to_str()?.into())
        })
    }

    /// Puts under advanced the undeclared names that are more likely the project's internals.
    pub(super) fn hide_internals(&mut self) {
        let mut first_read = FxHashMap::default();
        for &(input, when, _) in &self.findings.tested_unopened {
            first_read.extend(self.option_of(input).map(|id| (id, when)));
        }
        let all = self.model.options().filter(|(_, one)| matches!(one.role, Role::Undeclared));
        let all: Vec<OptionId> = all.map(|(id, _)| id).collect();
        let mut texts: FxHashMap<Arc<str>, String> = FxHashMap::default();
        let mut composed = Vec::new();
        for &id in all.iter().filter(|_| all.len() > FEW) {
            let option = self.model.option(id);
            let is_given = option.saved.is_some() || self.tree.edit(&option.name).is_some();
            let Some(at) = option.declared_at.as_ref().filter(|_| !is_given) else { continue };
            let name = &*option.name;
            let is_projects = self.is_projects(name);
            let is_own = is_projects || self.owner(path::directory(&at.file)).is_none();
            let is_reached = first_read
                .get(&id)
                .is_none_or(|&when| self.values.logic.at_baseline(when) != Guard::NEVER);
            let has_verb = match name.splitn(3, '_').collect::<Vec<_>>()[..] {
                [first, _, ..] if is_among(first, VERBS) => true,
                [first, second, _] => {
                    first.eq_ignore_ascii_case(&self.model.project) && is_among(second, VERBS)
                }
                _ => false,
            };
            let mut is_spelled = || {
                let text = texts.entry(at.file.clone()).or_insert_with(|| self.read(&at.file));
                references::identifiers(text).any(|word| word == name)
            };
            let is_it = |&other: &Val| self.values.as_str(other) == Some(name);
            let has_default = self.findings.optional.iter().any(is_it);
            let is_written = has_default || is_spelled();
            composed.extend((is_own && is_reached && has_verb && !is_written).then_some(id));
            self.model.option_mut(id).advanced |=
                !(is_own && is_reached && (has_verb || is_written));
        }
        for &id in composed.iter().filter(|_| composed.len() > MOST_COMPOSED) {
            self.model.option_mut(id).advanced = true;
        }
    }
}

/// The name that follows a directory such as `third_party`.
fn foreign(directory: &str) -> Option<Value> {
    let is_foreign = |part: &&str| is_among(&part.to_lowercase().replace(['_', '-'], ""), FOREIGN);
    let mut parts = directory.split('/').skip_while(|part| !is_foreign(part));
    let holder = parts.next()?;
    let name = parts.next().unwrap_or(holder);
    Some(name.strip_suffix("-src").unwrap_or(name).into())
}
