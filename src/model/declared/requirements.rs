//! REQUIRES and DEPENDS as rules.
//!
//! A cycle is an error whatever the values are, as the module could not order its members.

use rustc_hash::{FxHashMap, FxHashSet};

use super::plugin::Siblings;
use super::{OptionDecl, PluginDecl, Requirement, declared_entry, reject};
use crate::model::{
    Certainty, Cond, Effect, Level, Linkage, Location, Model, OptionId, Rule, Stage, Test, Value,
    did_you_mean,
};

const BUILT: [Level; 2] = [Level::Static, Level::Dynamic];

/// What one option asks of another while `when` holds.
struct Demand {
    by: OptionId,
    when: Cond,
    on: OptionId,
    value: Value,
    /// Empty but for DEPENDS, which leaves a level alone that is high enough.
    tolerated: Vec<Value>,
    late: bool,
}

struct Demands<'a> {
    model: &'a mut Model,
    all: Vec<Demand>,
    plugins: &'a [(OptionId, &'a PluginDecl)],
    siblings: Siblings<'a>,
    /// The paths that dependencies declare.
    rooted: FxHashMap<OptionId, &'a OptionDecl>,
    /// What is required of each name that the module does not declare.
    undeclared: FxHashMap<Value, Vec<(OptionId, Cond, Value)>>,
}

pub(super) fn add(
    model: &mut Model,
    options: &[(OptionId, &OptionDecl)],
    plugins: &[(OptionId, &PluginDecl)],
) {
    let mut demands = Demands {
        model,
        all: Vec::new(),
        plugins,
        siblings: Siblings::of(plugins),
        rooted: options.iter().copied().filter(|(_, option)| option.root.is_some()).collect(),
        undeclared: FxHashMap::default(),
    };
    for &(id, option) in options {
        for (own, requirement) in &option.requires {
            let own = demands.model.option(id).normalise(&option.rooted(own));
            let when = demands.model.graph.test(id, Stage::Required, Test::Equals(own));
            demands.require(id, when, requirement);
        }
    }
    for &(id, plugin) in plugins {
        demands.add_plugin(id, plugin);
    }
    let mut all = demands.all;
    for demand in &mut all {
        demand.late |= model.option(demand.on).checks.resolved_early;
    }
    for cycle in cycles(&all.iter().collect::<Vec<_>>()) {
        reject_cycle(model, &cycle);
    }
    // The rest can be evaluated without the last step of each cycle. A late demand sets nothing.
    let setting: Vec<&Demand> = all.iter().filter(|demand| !demand.late).collect();
    let closing: FxHashSet<(OptionId, OptionId)> = cycles(&setting)
        .iter()
        .filter_map(|cycle| Some((*cycle.last()?, *cycle.first()?)))
        .collect();
    for demand in all {
        if demand.when != Cond::FALSE && (demand.late || !closing.contains(&(demand.by, demand.on)))
        {
            demand.add_rule(model);
        }
    }
}

impl Demands<'_> {
    fn add_plugin(&mut self, id: OptionId, plugin: &PluginDecl) {
        let counts = !plugin.removal.as_ref().is_some_and(|removal| removal.early);
        let mut built =
            |ways: &[Level]| plugin.is_built(self.model, id, if counts { ways } else { &[] });
        let [at_all, statically, dynamically] =
            [&BUILT[..], &BUILT[..1], &BUILT[1..]].map(&mut built);
        for requirement in &plugin.requires {
            self.require(id, at_all, requirement);
        }
        for name in &plugin.depends {
            let level = self.model.find(&self.siblings.entry(plugin, name));
            let other = level.and_then(|on| Some((on, self.model.option(on).plugin()?.linkage)));
            let Some((on, linkage)) = other else {
                let hint = did_you_mean(name, self.plugins.iter().map(|(_, other)| &*other.name));
                let message =
                    format!("{} depends on {name}, which is no plugin{hint}", plugin.name);
                let certainty =
                    if plugin.others_known { Certainty::Certain } else { Certainty::Possible };
                self.refuse(id, at_all, (certainty, message), None);
                continue;
            };
            // Another project's plugin that came first has been built or passed over.
            let mut earlier = self.plugins.iter().take_while(|&&(other, _)| other != id);
            let late = plugin.late_depends.contains(name)
                || earlier.any(|&(other, theirs)| other == on && theirs.project != plugin.project);
            let mut raise = |when, level: Level| {
                let enough = BUILT.into_iter().filter(|&other| other >= level);
                let tolerated = enough.map(|level| level.as_str().into()).collect();
                let value = level.as_str().into();
                self.all.push(Demand { by: id, when, on, value, tolerated, late });
            };
            raise(dynamically, linkage.lowest());
            if linkage == Linkage::DynamicOnly {
                let message = format!(
                    "{} is built statically and depends on {name}, which has no static build",
                    plugin.name
                );
                self.refuse(id, statically, (Certainty::Certain, message), Some(on));
            } else {
                raise(statically, Level::Static);
            }
        }
    }

    fn require(&mut self, by: OptionId, when: Cond, requirement: &Requirement) {
        let Requirement { option, value, late } = requirement;
        let Some(on) = declared_entry(self.model, option) else {
            self.check_agreement(by, when, requirement);
            return self.check_undeclared(by, when, requirement);
        };
        let def = self.model.option(on);
        let rooted = self.rooted.get(&on).map(|option| option.rooted(value));
        let value = def.normalise(rooted.as_ref().unwrap_or(value));
        let when = match def
            .problem(&value)
            .filter(|problem| problem.certainty == Certainty::Certain)
        {
            None => when,
            Some(problem) => {
                let message =
                    format!("{} requires a bad value: {}", self.model.name(by), problem.message);
                self.refuse(by, when, (Certainty::Certain, message), Some(on));
                Cond::FALSE
            }
        };
        self.all.push(Demand { by, when, on, value, tolerated: Vec::new(), late: *late });
    }

    /// Requirements that disagree fail even on a name that nothing declares.
    fn check_agreement(&mut self, by: OptionId, when: Cond, requirement: &Requirement) {
        let Requirement { option, value, .. } = requirement;
        let value = Value::as_constant(value).map_or_else(|| value.clone(), Value::from_bool);
        let earlier = self.undeclared.entry(option.clone()).or_default();
        let others: Vec<_> = earlier.iter().filter(|other| other.2 != value).cloned().collect();
        earlier.push((by, when, value.clone()));
        for (other, holds, theirs) in others {
            let [name, other_name] = [by, other].map(|id| self.model.name(id));
            let message = format!(
                "{option} is both {theirs} and {value}, as {other_name} and {name} require"
            );
            let both = self.model.graph.and(when, holds);
            self.refuse(
                by,
                both,
                (Certainty::Certain, message),
                Some(other).filter(|&id| id != by),
            );
        }
    }

    /// The module cannot set a variable that it does not declare. It fails if the value is wrong.
    fn check_undeclared(&mut self, by: OptionId, when: Cond, requirement: &Requirement) {
        let Requirement { option, value, .. } = requirement;
        let Some(on) = self.model.find(option) else { return };
        let graph = &mut self.model.graph;
        let differs = match Value::as_constant(value) {
            Some(required) => {
                let truthy = graph.test(on, Stage::Effective, Test::Truthy);
                if required { graph.not(truthy) } else { truthy }
            }
            None => {
                let equal = graph.test(on, Stage::Effective, Test::Equals(value.clone()));
                graph.not(equal)
            }
        };
        let defined = graph.test(on, Stage::Effective, Test::Defined);
        let when = graph.all([when, defined, differs]);
        let message = format!(
            "{} requires {option} = {value}, and cannot set it, as cmtui_option does not declare it",
            self.model.name(by)
        );
        // An entry with no help may belong to a declaration that no configure has reached yet.
        let is_plain = !self.model.option(on).help.is_empty();
        let certainty = if is_plain { Certainty::Certain } else { Certainty::Possible };
        self.refuse(by, when, (certainty, message), Some(on));
    }

    fn refuse(
        &mut self,
        by: OptionId,
        when: Cond,
        what: (Certainty, String),
        on: Option<OptionId>,
    ) {
        let location = self.model.option(by).declared_at.clone();
        reject(self.model, when, what, [by].into_iter().chain(on).collect(), &location);
    }
}

impl Demand {
    fn add_rule(self, model: &mut Model) {
        let Self { by, when, on, value, tolerated, late } = self;
        let location = model.option(by).declared_at.clone();
        if late {
            let accepted = tolerated.iter().chain([&value]).cloned();
            let tests: Vec<Cond> = accepted
                .map(|ok| model.graph.test(on, Stage::Required, Test::Equals(ok)))
                .collect();
            let met = model.graph.any(tests);
            let unmet = model.graph.not(met);
            let when = model.graph.and(when, unmet);
            let [by_name, name] = [by, on].map(|id| model.name(id));
            let message = format!(
                "{by_name} requires {name} = {value}, but {name} is already resolved when {by_name} is declared"
            );
            return reject(model, when, (Certainty::Certain, message), vec![by, on], &location);
        }
        let note = (!tolerated.is_empty()).then(|| "depends on it".into());
        let effect = Effect::Require { option: on, stage: Stage::Required, value, tolerated };
        model.add_rule(Rule { note, ..Rule::new(when, effect, location) });
    }
}

/// Enough cycles that none is left without the step from each one's last member to its first.
fn cycles(demands: &[&Demand]) -> Vec<Vec<OptionId>> {
    let mut unexplored: FxHashMap<OptionId, Vec<OptionId>> = FxHashMap::default();
    for demand in demands.iter().rev() {
        unexplored.entry(demand.by).or_default().push(demand.on);
    }
    let (mut found, mut closing) = (Vec::new(), FxHashSet::default());
    for demand in demands {
        let mut path = vec![demand.by];
        let mut depths = FxHashMap::from_iter([(demand.by, 0)]);
        while let Some(&at) = path.last() {
            let Some(next) = unexplored.get_mut(&at).and_then(Vec::pop) else {
                depths.remove(&at);
                path.pop();
                continue;
            };
            if let Some(&depth) = depths.get(&next) {
                if closing.insert((at, next)) {
                    found.push(path[depth..].to_vec());
                }
            } else {
                depths.insert(next, path.len());
                path.push(next);
            }
        }
    }
    found
}

fn reject_cycle(model: &mut Model, members: &[OptionId]) {
    let names: Vec<&str> =
        members.iter().chain(members.first()).map(|&id| model.name(id)).collect();
    let message = format!("circular requirements: {}", names.join(" -> "));
    let location: Option<Location> =
        members.last().and_then(|&id| model.option(id).declared_at.clone());
    reject(model, Cond::TRUE, (Certainty::Certain, message), members.to_vec(), &location);
}
