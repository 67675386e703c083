//! Sorting options into panels. Every option is in exactly one.
//!
//! The project's own structure decides where discovery has seen it, and the options' names
//! elsewhere.

mod sections;
mod site;
mod split;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::{Model, OptionId, Role, Value};
pub use site::DeclarationSite;
pub use split::Section;
use split::{Split, merged, shared_depth};

pub const PLUGIN_GROUP: &str = "BUILD_PLUGIN";
const GENERAL: &str = "General";
const OTHER: &str = "Other";
const BUNDLED: &str = "Bundled";
const PACKAGES: &str = "Packages";

/// So many rows are taken in at a glance, and need no sub-headings.
pub const SHORT: usize = 16;
/// More rows than this are divided, whatever it takes.
const LONG: usize = 40;
/// The fewest options that make a panel for a directory, and for a file, a heading or a prefix.
const OF_A_DIRECTORY: usize = 3;
const OF_A_TOPIC: usize = 5;
/// With CMake's two, they fill the panel at 80 by 24.
const MAIN_SWITCHES: usize = 10;

#[derive(Debug, Clone)]
pub struct Group {
    pub title: Value,
    pub options: Vec<OptionId>,
    sections: OnceLock<Vec<Section>>,
}

impl Group {
    /// Its options under sub-headings, or all under an empty one. Worked out on first use.
    pub fn sections(&self, model: &Model) -> &[Section] {
        self.sections.get_or_init(|| {
            let owner = |id: &OptionId| self.owner(model, *id).map(str::to_ascii_uppercase);
            let is_ordered = self.options.iter().any(|&id| model.option(id).group.is_some());
            if self.has_owners() {
                let runs = self.options.chunk_by(|a, b| owner(a) == owner(b)).map(|run| Section {
                    title: self.owner(model, run[0]).unwrap_or(OTHER).into(),
                    options: run.to_vec(),
                });
                runs.flat_map(|run| sections::under(model, &run)).collect()
            } else if is_ordered && self.options.len() <= LONG
                || *self.title == *PLUGIN_GROUP && !model.plugins.is_empty()
            {
                vec![Section { title: Value::default(), options: self.options.clone() }]
            } else {
                sections::sections(model, &self.options)
            }
        })
    }

    /// Whether its sub-headings say whose each option is, and so matter however short it is.
    pub fn has_owners(&self) -> bool {
        matches!(&*self.title, BUNDLED | PACKAGES)
    }

    fn owner<'a>(&self, model: &'a Model, id: OptionId) -> Option<&'a str> {
        let option = model.option(id);
        option.package().or_else(|| option.site.as_ref()?.bundled.as_ref()).map(|name| &**name)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Groups {
    list: Vec<Group>,
    of_option: Vec<u32>,
    main: Vec<OptionId>,
}

impl Groups {
    /// Named groups in order, then the project's parts, then the fixed panels with CMake's last.
    pub fn of(model: &Model) -> Self {
        let mut named = Vec::new();
        let [mut own, mut bundled, mut policies, mut undeclared, mut packages, mut cmake] =
            [const { Vec::new() }; 6];
        let mut seen = vec![false; model.ids().len()];
        for id in model.placed.iter().copied().chain(model.ids()) {
            if std::mem::replace(&mut seen[id.index()], true) {
                continue;
            }
            let option = model.option(id);
            let is_bundled = option.site.as_ref().is_some_and(|site| site.bundled.is_some());
            match (&option.group, &option.role) {
                _ if option.name.starts_with("BUILD_PLUGIN_") => {
                    named.push(part(PLUGIN_GROUP, vec![id]))
                }
                (Some(title), _) => named.push(Section { title: title.clone(), options: vec![id] }),
                (None, Role::Project) if is_bundled => bundled.push(id),
                (None, Role::Project | Role::Plugin(_)) => own.push(id),
                (None, Role::Policy) => policies.push(id),
                (None, Role::Undeclared) => undeclared.push(id),
                (None, Role::Package(_)) => packages.push(id),
                (None, Role::CMake) => cmake.push(id),
            }
        }
        let site = |id: OptionId| model.option(id).site.as_deref();
        // A few stay as the first screen had them. Many are easier to follow in the project's
        // order.
        let is_long = shown(model, &own) > SHORT;
        let rank = |id| site(id).filter(|_| is_long).map_or(usize::MAX, |site| site.rank);
        own.sort_by_key(|&id| (rank(id), model.name(id)));
        bundled.sort_by_cached_key(|&id| {
            site(id).map(|site| (site.bundled.as_ref().map(|name| name.to_uppercase()), site.rank))
        });
        for options in [&mut policies, &mut undeclared, &mut cmake] {
            options.sort_by_key(|&id| model.name(id));
        }
        packages.sort_by_cached_key(|&id| {
            (model.option(id).package().map(|name| name.to_ascii_uppercase()), model.name(id))
        });
        // Who names groups has said what comes first.
        let is_curated = named.iter().any(|one| !one.title.contains("PLUGIN"));
        let main = if is_curated { Vec::new() } else { main_switches(model, &own) };
        let fixed = [
            part(BUNDLED, bundled),
            part("Policies", policies),
            part("Undeclared", undeclared),
            part(PACKAGES, packages),
            part("CMake", cmake),
        ];
        let all = merged(named.into_iter().chain(parts_of_project(model, &own)).chain(fixed));
        let mut of_option = vec![0; seen.len()];
        for (index, group) in all.iter().enumerate() {
            group.options.iter().for_each(|id| of_option[id.index()] = index as u32);
        }
        let group =
            |Section { title, options }| Group { title, options, sections: OnceLock::new() };
        Self { list: all.into_iter().map(group).collect(), of_option, main }
    }

    pub fn all(&self) -> &[Group] {
        &self.list
    }

    pub fn containing(&self, option: OptionId) -> &Group {
        &self.list[self.of_option[option.index()] as usize]
    }

    /// What a newcomer to a large project should see first. Each is in a group as well.
    pub fn main(&self) -> &[OptionId] {
        &self.main
    }
}

fn part(title: &str, options: Vec<OptionId>) -> Section {
    Section { title: title.into(), options }
}

fn shown(model: &Model, options: &[OptionId]) -> usize {
    options.iter().filter(|&&id| !model.option(id).advanced).count()
}

/// A panel has enough rows, and does not shrink to one when advanced options are hidden.
fn at_least(model: &Model, least: usize) -> impl Fn(&[OptionId]) -> bool {
    move |options| match shown(model, options) {
        0 => options.len() >= least,
        1 => false,
        shown => shown >= least || options.len() > SHORT,
    }
}

/// The switches on which most of the build hangs, then those that every project has.
fn main_switches(model: &Model, own: &[OptionId]) -> Vec<OptionId> {
    let weight = |id: OptionId| model.option(id).site.as_ref().map_or(0, |site| site.weight);
    let is_candidate = |&id: &OptionId| weight(id) > 0 && !model.option(id).advanced;
    let mut heaviest: Vec<OptionId> = own.iter().copied().filter(is_candidate).collect();
    if shown(model, own) <= SHORT || heaviest.len() < OF_A_DIRECTORY {
        return Vec::new();
    }
    heaviest.sort_by_key(|&id| (model.name(id) != "BUILD_SHARED_LIBS", Reverse(weight(id))));
    heaviest.truncate(MAIN_SWITCHES);
    let usual = ["CMAKE_BUILD_TYPE", "CMAKE_INSTALL_PREFIX"].map(|name| model.find(name));
    let in_order = own.iter().copied().filter(|id| heaviest.contains(id));
    in_order.chain(usual.into_iter().flatten()).collect()
}

/// The top listfile's, then its other files', then the directories', and last what is left.
fn parts_of_project(model: &Model, own: &[OptionId]) -> Vec<Section> {
    let (directories, rest) = directories(model, own, 1);
    let site = |id: OptionId| model.option(id).site.as_deref();
    let (top, mut rest): (Vec<_>, Vec<_>) =
        rest.iter().partition(|&&id| site(id).is_some_and(|site| site.directory.is_empty()));
    let mut files = match top.len() > SHORT {
        true => Split::by_file(model, &top, &at_least(model, OF_A_TOPIC)),
        false => Split { parts: Vec::new(), rest: top },
    };
    let (mut top, strays): (Vec<_>, Vec<_>) =
        files.rest.iter().partition(|&&id| site(id).is_some_and(|s| s.included_file().is_none()));
    rest.splice(..0, strays);
    let weight = |id: &OptionId| site(*id).map_or(0, |site| site.weight);
    files.parts.sort_by_key(|part| Reverse(part.options.iter().map(weight).sum::<usize>()));
    let has_parts = !directories.is_empty() || !files.parts.is_empty();
    if has_parts && shown(model, &top) < OF_A_DIRECTORY && shown(model, &rest) > 0 {
        rest.splice(..0, top.drain(..));
    } else if shown(model, &rest) < OF_A_TOPIC || shown(model, &top) < OF_A_DIRECTORY {
        top.append(&mut rest);
    }
    let is_alone = !has_parts && rest.is_empty();
    let is_listed = |&id: &OptionId| site(id).is_some_and(|site| site.included_file().is_none());
    if is_alone && (shown(model, &top) <= SHORT || !top.iter().any(is_listed)) {
        return families(model, top, GENERAL);
    }
    let title = if model.project.is_empty() { GENERAL } else { &model.project };
    let parts = [part(title, top)].into_iter().chain(files.parts).chain(directories);
    let parts = parts.flat_map(|part| topics(model, part));
    parts.chain(families(model, rest, OTHER)).collect()
}

/// A part for each directory that has enough options, or for its subdirectories if it has too many.
fn directories(model: &Model, options: &[OptionId], depth: usize) -> (Vec<Section>, Vec<OptionId>) {
    let least = if depth == 1 { OF_A_DIRECTORY } else { 2 * OF_A_TOPIC };
    let Split { parts, rest } = Split::by_directory(model, options, &at_least(model, least), depth);
    let mut all = Vec::new();
    for mut part in parts {
        let (inner, own) = match shown(model, &part.options) > LONG + SHORT {
            true => directories(model, &part.options, shared_depth(model, &part.options) + 1),
            false => (Vec::new(), Vec::new()),
        };
        if !inner.is_empty() && shown(model, &own) != 1 {
            part.options = own;
            all.extend([part].into_iter().chain(inner));
        } else {
            all.push(part);
        }
    }
    (all, rest)
}

/// The headings of a long part become panels, if most of it stands under them.
fn topics(model: &Model, whole: Section) -> Vec<Section> {
    let split = Split::by_heading(model, &whole.options, &at_least(model, OF_A_TOPIC));
    let (all, left) = (shown(model, &whole.options), shown(model, &split.rest));
    if all <= LONG || split.parts.len() < 2 || left * 2 > all {
        return vec![whole];
    }
    let rest = Section { title: whole.title, options: split.rest };
    let Split { mut parts, .. } = split;
    match parts.last_mut().filter(|_| left == 1) {
        Some(last) => last.options.extend(rest.options),
        None => parts.push(rest),
    }
    parts
}

/// Parts by name prefix, and last the others under `title`. A few options stay together, unless
/// their prefixes leave none over.
fn families(model: &Model, options: Vec<OptionId>, title: &str) -> Vec<Section> {
    let is_short = shown(model, &options) <= SHORT;
    let least = if is_short { 2 } else { OF_A_TOPIC };
    let Split { parts, rest } = Split::by_prefix(model, &options, &at_least(model, least));
    let is_leftovers = title == OTHER && shown(model, &options) <= LONG;
    if is_leftovers || parts.is_empty() || is_short && (parts.len() < 2 || !rest.is_empty()) {
        return vec![part(title, options)];
    }
    let mut all = Vec::new();
    for one in parts {
        let holds_most = one.options.len() > LONG && one.options.len() * 2 > options.len();
        match holds_most && one.title.matches('_').count() < 2 {
            true => all.extend(families(model, one.options, &one.title)),
            false => all.push(one),
        }
    }
    match all.last_mut().filter(|_| shown(model, &rest) == 1) {
        Some(last) => last.options.extend(rest),
        None => all.push(part(title, rest)),
    }
    all
}
