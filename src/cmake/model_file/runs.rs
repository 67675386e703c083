//! Folding the records of one or more runs into declarations.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::record::{Call, Record};
use crate::model::declared::{
    Declaration, Failure, OptionDecl, PluginDecl, PolicyAction, PolicyCall, PolicyDecl, PolicyRule,
    Removal, level_entry,
};
use crate::model::{Location, Value};

/// Locations have line 0, as a CMake function cannot know the line that called it.
pub(super) struct Runs<'a> {
    source_dir: &'a Path,
    pub included_by: Option<Location>,
    declarations: Vec<Declaration>,
    by_entry: FxHashMap<String, usize>,
    /// The entries that only a run before the last has declared.
    pub unreached: FxHashSet<String>,
    /// Policy calls by file and arguments, each with the number of the run that made it.
    calls: Vec<((String, Vec<Value>), usize, PolicyCall)>,
    run: usize,
    /// This run's removals, which may come before their plugins.
    removals: FxHashMap<String, Removal>,
    resolved: Vec<Value>,
}

impl<'a> Runs<'a> {
    pub fn new(source_dir: &'a Path) -> Self {
        Self {
            source_dir,
            included_by: None,
            declarations: Vec::new(),
            by_entry: FxHashMap::default(),
            unreached: FxHashSet::default(),
            calls: Vec::new(),
            run: 0,
            removals: FxHashMap::default(),
            resolved: Vec::new(),
        }
    }

    pub fn begin(&mut self, included_by: Option<&str>) {
        self.included_by = included_by.and_then(|file| self.location(file));
        self.run += 1;
        self.unreached = self.by_entry.keys().cloned().collect();
        self.removals.clear();
        self.resolved.clear();
    }

    pub fn add(&mut self, record: Record) {
        // A record that refers to nothing known is passed over.
        let _: Option<()> = self.try_add(record);
    }

    fn try_add(&mut self, record: Record) -> Option<()> {
        match record {
            Record::Option(call) => self.add_option(call)?,
            Record::Plugin(call) => self.add_plugin(call)?,
            Record::Policy(call) => {
                let policy = PolicyDecl::from_arguments(&call.arguments)?;
                let (module_version, location) = (call.module_version, self.location(&call.file));
                self.declare(Declaration::Policy(PolicyDecl {
                    module_version,
                    location,
                    ..policy
                }));
            }
            Record::PolicyCall(call) => self.add_policy_call(call)?,
            Record::Searched { plugin } => {
                let plugin = self.plugin(&plugin)?;
                (plugin.searched, plugin.removal) = (true, None);
            }
            Record::Removed { plugin, reason, early } => {
                self.removals
                    .insert(level_entry(&plugin), Removal { reason: reason.clone(), early });
                self.plugin(&plugin)?.removal = Some(Removal { reason, early });
            }
            // Until it reports its end, a check counts as failed.
            Record::Validating { option, value } => {
                self.option(&option)?.failure = Some(Failure { value, message: None });
            }
            Record::Invalid { option, message } => {
                self.option(&option)?.failure.as_mut()?.message.get_or_insert(message);
            }
            Record::Validated { option } => {
                self.option(&option)?.failure.take_if(|failure| failure.message.is_none());
            }
            Record::Resolved { options } => self.resolved = options,
            Record::AllDeclared => {
                for declaration in &mut self.declarations {
                    if let Declaration::Plugin(plugin) = declaration {
                        plugin.others_known = true;
                    }
                }
            }
            Record::Run { .. } | Record::Other => {}
        }
        Some(())
    }

    fn add_option(&mut self, call: Call) -> Option<()> {
        let mut option = OptionDecl::from_record(&call.arguments, !call.no_help)?;
        for (_, requirement) in &mut option.requires {
            requirement.late = call.late.contains(&requirement.option);
        }
        let earlier =
            self.option(&option.name).filter(|earlier| earlier.validate == option.validate);
        option.failure = earlier.and_then(|earlier| earlier.failure.take());
        (option.group, option.set_before, option.root) = (call.group, call.set_before, call.root);
        option.location = self.location(&call.file);
        self.declare(Declaration::Option(option));
        Some(())
    }

    fn add_plugin(&mut self, call: Call) -> Option<()> {
        let mut plugin = PluginDecl::from_arguments(&call.arguments)?;
        for requirement in &mut plugin.requires {
            requirement.late = call.late.contains(&requirement.option);
        }
        plugin.key = call.key.unwrap_or(plugin.key);
        plugin.project = call.project.unwrap_or_default();
        plugin.selection = call.selection.unwrap_or(plugin.selection);
        let is_late = |other: &&Value| {
            let is_foreign = self.plugin(other).is_some_and(|it| it.project != plugin.project);
            let key =
                if is_foreign { format!("{}_{other}", plugin.project) } else { other.to_string() };
            call.late.contains(&level_entry(&key).into())
        };
        plugin.late_depends = plugin.depends.iter().filter(is_late).cloned().collect();
        plugin.categories.extend(call.readme);
        (plugin.set_before, plugin.searched) = (call.set_before, call.searched);
        let earlier = call.removed.map(|reason| Removal { reason, early: false });
        plugin.removal = self.removals.remove(&plugin.entry()).or(earlier);
        plugin.location = self.location(&call.file);
        self.declare(Declaration::Plugin(plugin));
        Some(())
    }

    fn add_policy_call(&mut self, call: Call) -> Option<()> {
        let (verb, rest) = call.arguments.split_first()?;
        let action = match (&**verb, rest) {
            ("GET", [id, _]) => PolicyAction::Get {
                id: id.clone(),
                in_scope: call.in_scope.and_then(|rule| PolicyRule::parse(&rule)),
                module_version: call.module_version,
            },
            ("SET", [id, rule]) => {
                PolicyAction::Set { id: id.clone(), rule: PolicyRule::parse(rule)? }
            }
            ("VERSION", [version, _, module]) => {
                PolicyAction::Version { module: module.clone(), version: version.clone() }
            }
            _ => return None,
        };
        let location = self.location(&call.file);
        self.calls.push(((call.file, call.arguments), self.run, PolicyCall { action, location }));
        Some(())
    }

    fn declare(&mut self, declaration: Declaration) {
        let entry = declaration.entry().unwrap_or_default();
        self.unreached.remove(&entry);
        let index = *self.by_entry.entry(entry).or_insert(self.declarations.len());
        match self.declarations.get_mut(index) {
            Some(earlier) => *earlier = declaration,
            None => self.declarations.push(declaration),
        }
    }

    fn option(&mut self, name: &str) -> Option<&mut OptionDecl> {
        match self.declarations.get_mut(*self.by_entry.get(name)?)? {
            Declaration::Option(option) => Some(option),
            _ => None,
        }
    }

    fn plugin(&mut self, name: &str) -> Option<&mut PluginDecl> {
        match self.declarations.get_mut(*self.by_entry.get(&level_entry(name))?)? {
            Declaration::Plugin(plugin) => Some(plugin),
            _ => None,
        }
    }

    fn location(&self, file: &str) -> Option<Location> {
        (!file.is_empty()).then(|| Location::new(self.source_dir, Path::new(file), 0))
    }

    pub fn into_declarations(mut self) -> Vec<Declaration> {
        let latest: FxHashMap<_, usize> =
            self.calls.iter().map(|(key, run, _)| (key, *run)).collect();
        let calls = self.calls.iter().filter(|(key, run, _)| latest.get(key) == Some(run));
        self.declarations.extend(calls.map(|(_, _, call)| Declaration::PolicyCall(call.clone())));
        if !self.resolved.is_empty() {
            self.declarations.push(Declaration::Resolved(self.resolved));
        }
        self.declarations
    }
}
