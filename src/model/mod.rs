//! What is known about a project: its options and the rules between them.
//!
//! This layer does no I/O and knows nothing of the terminal. Every source of rules (the CMake
//! module, discovery, `cmtui.toml`) adds to one [`Model`], in one form.

pub mod check;
mod comparison;
mod condition;
pub mod declared;
mod group;
pub mod influence;
pub mod list;
mod location;
mod need;
mod option;
mod pattern;
mod plugin;
pub mod probe;
mod provenance;
mod request;
mod rule;
mod run;
mod schedule;
pub mod search;
mod target;
mod test;
mod unknown;
mod validate;
mod value;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

pub use comparison::{Comparison, Scale};
pub use condition::{Cond, Graph, Node, Truth, UnknownId};
pub use group::{DeclarationSite, Groups, PLUGIN_GROUP, SHORT};
pub use location::Location;
pub use need::{DependentFailure, Fetcher, Hint, Need, NeedId, Remark, Search, Source};
pub use option::{OptionDef, OptionId, Origin, Role, Saved, SetBy};
pub use pattern::{Match, Pattern};
pub use plugin::{Level, Linkage, Plugin, Selector};
pub use provenance::{Provenance, Steered};
pub use request::{Request, Requests};
pub use rule::{Assigned, Certainty, Effect, InCache, Part, Rule, RuleId, Stage, Template};
pub use run::{Blocked, Edits, Risk, RiskKind, Run, Stopped};
pub use schedule::{Schedule, Step};
pub use target::{OptionPlugin, Target, TargetId};
pub use test::{Case, Shaped, Test};
pub use unknown::UnknownKind;
pub use validate::{Checks, Problem, did_you_mean, slips_between, unstorable};
pub use value::{Value, ValueType};

/// Options in order of declaration, and rules in order of execution.
#[derive(Debug, Clone, Default)]
pub struct Model {
    /// As its `project()` has it. Empty until discovery has read that.
    pub project: Value,
    options: Vec<OptionDef>,
    by_name: FxHashMap<Arc<str>, OptionId>,
    /// The options of named groups, in the order in which they were put there.
    placed: Vec<OptionId>,
    rules: Vec<Rule>,
    needs: Vec<Need>,
    /// The conditions that rules refer to. Nodes that no rule reaches cost nothing to resolve.
    pub graph: Graph,
    /// `None` unless discovery has read the whole project.
    pub provenance: Option<Arc<Provenance>>,
    /// `None` unless discovery has read the whole project.
    pub influence: Option<Arc<influence::Influence>>,
    /// Empty unless they were asked for: they take time to work out.
    pub targets: Vec<Target>,
    /// Those of the module are options with [`Role::Plugin`] instead.
    pub plugins: Vec<OptionPlugin>,
    pub risks: Vec<Risk>,
    pub remarks: Vec<Remark>,
    /// The latest last.
    pub runs: Vec<Run>,
    schedule: OnceLock<Schedule>,
}

impl Model {
    pub fn with_capacity(options: usize) -> Self {
        let mut model = Self::default();
        model.options.reserve(options);
        model.by_name.reserve(options);
        model
    }

    /// The option with this name, added as a bare entry of type `kind` if there is none yet.
    pub fn ensure(&mut self, name: &str, kind: ValueType) -> OptionId {
        if let Some(id) = self.find(name) {
            return id;
        }
        let id = OptionId::new(self.options.len());
        let option = OptionDef::new(name, kind);
        self.by_name.insert(option.name.clone(), id);
        self.options.push(option);
        id
    }

    pub fn find(&self, name: &str) -> Option<OptionId> {
        self.by_name.get(name).copied()
    }

    pub fn option(&self, id: OptionId) -> &OptionDef {
        &self.options[id.index()]
    }

    pub fn option_mut(&mut self, id: OptionId) -> &mut OptionDef {
        &mut self.options[id.index()]
    }

    /// Puts an option last in the named group. Groups show in the order in which they first appear.
    pub fn place(&mut self, id: OptionId, group: Value) {
        self.option_mut(id).group = Some(group);
        self.placed.push(id);
    }

    /// Adds a plugin in place of any that has one of its options, and lists those together.
    pub fn add_plugin(&mut self, plugin: OptionPlugin) {
        self.plugins.retain(|other| !other.options.iter().any(|id| plugin.options.contains(id)));
        for &id in &plugin.options {
            if plugin.has_selector || self.option(id).group.is_none() {
                self.placed.retain(|&other| other != id);
                self.place(id, PLUGIN_GROUP.into());
            }
        }
        self.plugins.push(plugin);
    }

    /// The plugin that this option helps to switch.
    pub fn plugin_of(&self, id: OptionId) -> Option<&OptionPlugin> {
        self.plugins.iter().find(|plugin| plugin.options.contains(&id))
    }

    /// The plugin whose levels this option's row offers.
    pub fn selector_of(&self, id: OptionId) -> Option<&OptionPlugin> {
        self.plugin_of(id).filter(|plugin| plugin.has_selector && plugin.options[0] == id)
    }

    pub fn find_target(&self, name: &str) -> Option<TargetId> {
        self.targets.iter().position(|target| *target.name == *name)
    }

    pub fn name(&self, id: OptionId) -> &str {
        &self.option(id).name
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = OptionId> + use<> {
        (0..self.options.len()).map(OptionId::new)
    }

    pub fn options(&self) -> impl ExactSizeIterator<Item = (OptionId, &OptionDef)> {
        self.ids().zip(&self.options)
    }

    pub fn add_rule(&mut self, rule: Rule) -> RuleId {
        self.schedule.take();
        self.rules.push(rule);
        RuleId::new(self.rules.len() - 1)
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    pub fn rules(&self) -> impl ExactSizeIterator<Item = (RuleId, &Rule)> {
        (0..self.rules.len()).map(RuleId::new).zip(&self.rules)
    }

    /// Gives the model its needs, which its conditions may have referred to already.
    pub fn set_needs(&mut self, needs: Vec<Need>) {
        self.needs = needs;
    }

    pub fn add_need(&mut self, need: Need) -> NeedId {
        self.needs.push(need);
        NeedId(self.needs.len() as u32 - 1)
    }

    pub fn need(&self, id: NeedId) -> &Need {
        &self.needs[id.0 as usize]
    }

    pub fn needs(&self) -> impl Iterator<Item = (NeedId, &Need)> {
        (0..).map(NeedId).zip(&self.needs)
    }

    pub fn needs_mut(&mut self) -> &mut [Need] {
        &mut self.needs
    }

    /// Lets a rule hold only where `also` does too.
    pub fn restrict(&mut self, id: RuleId, also: Cond) {
        self.schedule.take();
        let rule = &mut self.rules[id.index()];
        rule.when = self.graph.and(rule.when, also);
    }

    /// The order of evaluation, worked out on first use.
    pub fn schedule(&self) -> &Schedule {
        self.schedule.get_or_init(|| Schedule::of(self))
    }
}
