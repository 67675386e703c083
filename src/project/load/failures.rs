//! The combinations that failed to configure, as rules.

use std::path::Path;
use std::time::SystemTime;

use super::entries;
use crate::discover::Discovery;
use crate::files;
use crate::model::{
    Certainty, Cond, Effect, Location, Model, OptionId, Requests, Role, Rule, RuleId, Stage,
    Template, Test, Value, ValueType,
};
use crate::project::Project;
use crate::project::store::failures::{Combination, Failures, Setting};
use crate::resolver::{Subject, resolve};

const UNEXPLAINED: &str = "the cause is not known, and nothing ties this to an option";
pub const POLICY_MINIMUM: &str = "CMAKE_POLICY_VERSION_MINIMUM";

impl Combination {
    /// `None` if the project has changed so that the combination means nothing any more.
    fn add_to(&self, model: &mut Model, discovery: Option<&Discovery>) -> Option<RuleId> {
        let when = self.condition(model, discovery, &Requests::default())?;
        Some(add_rule(model, when, &self.message, self.location.clone()))
    }

    /// `requests` are those that `discovery` was made with.
    pub(super) fn condition(
        &self,
        model: &mut Model,
        discovery: Option<&Discovery>,
        requests: &Requests,
    ) -> Option<Cond> {
        let is_gone = |one: &Setting| !one.value.is_empty() && model.find(&one.name).is_none();
        if self.along.iter().chain(&self.settings).any(is_gone) {
            return None;
        }
        let is_present = |one: &Setting| one.is_saved(model) || requests.get(&one.name).is_some();
        let discovery = discovery.filter(|_| self.along.iter().all(is_present));
        let path = discovery.and_then(|discovery| condition_of(&self.path, model, discovery));
        let settings = self.along.iter().filter(|_| path.is_none()).chain(&self.settings);
        let conds: Vec<Cond> = settings.map(|setting| setting.holds(model)).chain(path).collect();
        Some(model.graph.all(conds))
    }
}

/// When the project runs all these lines. `None` if no option is known to decide that.
pub fn condition_of<'a>(
    frames: impl IntoIterator<Item = &'a Location>,
    model: &mut Model,
    discovery: &Discovery,
) -> Option<Cond> {
    let conds = frames.into_iter().filter_map(|at| discovery.reach.condition(&mut model.graph, at));
    let conds: Vec<Cond> = conds.collect();
    Some(model.graph.all(conds)).filter(|&all| all != Cond::TRUE)
}

pub fn add_rule(model: &mut Model, when: Cond, message: &str, at: Option<Location>) -> RuleId {
    let message = Template::text(message);
    let effect = Effect::Reject { message, at_most: Certainty::Possible, about: Vec::new() };
    model.add_rule(Rule::inferred(when, effect, at).with_note(UNEXPLAINED))
}

impl Setting {
    fn is_saved(&self, model: &Model) -> bool {
        let Some(option) = model.find(&self.name).map(|id| model.option(id)) else { return true };
        option.saved.as_ref().is_none_or(|saved| option.same(&saved.value, &self.value))
    }

    fn holds(&self, model: &mut Model) -> Cond {
        let id = model.find(&self.name).unwrap_or_else(|| add_hint(model, &self.name));
        let is_switch = model.option(id).kind == ValueType::Bool;
        let graph = &mut model.graph;
        if is_switch {
            let on = graph.test(id, Stage::Declared, Test::Truthy);
            return if Value::is_true(&self.value) { on } else { graph.not(on) };
        }
        let same = graph.test(id, Stage::Declared, Test::Equals(self.value.clone()));
        let Some(instead) = self.instead.clone() else { return same };
        // This adds nothing to the meaning, but has the fix search try that value.
        let better = graph.test(id, Stage::Declared, Test::Equals(instead));
        let not_better = graph.not(better);
        graph.and(same, not_better)
    }
}

/// An entry that is not in the cache yet, so that it has a row to be set in.
pub fn add_hint(model: &mut Model, name: &str) -> OptionId {
    let package = ["_ROOT_DIR", "_ROOT", "_DIR"].iter().find_map(|end| name.strip_suffix(end));
    let kind = if name == POLICY_MINIMUM { ValueType::String } else { ValueType::Path };
    let id = model.ensure(name, kind);
    let option = model.option_mut(id);
    option.role = entries::role(name, kind, "", "");
    if let Some(package) = package {
        option.role = Role::Package(package.into());
        option.help = format!("Where {package} is installed.").into();
    }
    id
}

/// Adds a possible conflict for each combination.
pub fn recall(
    model: &mut Model,
    project: &Project,
    discovery: Option<&Discovery>,
    mut failures: Vec<Combination>,
) {
    if project.cache().is_none() {
        return;
    }
    let failed_at = Failures::written_at(project.store());
    // As after installing a package and running plain `cmake`.
    let generated_at = project.generated_at();
    let has_succeeded_since =
        generated_at > failed_at && generated_at >= files::modified(&project.cache_file());
    if !failures.is_empty() && has_succeeded_since {
        let mut tried = model.clone();
        let rules: Vec<_> = failures.iter().map(|one| one.add_to(&mut tried, discovery)).collect();
        let saved = resolve(&tried.into(), &Requests::default());
        let holds = |rule| saved.certainty(Subject::Rule(rule)).is_some();
        let mut rules = rules.into_iter();
        failures.retain(|_| !rules.next().flatten().is_some_and(holds));
    }
    failures.retain(|failure| !is_installed_since(failure, model, failed_at));
    for failure in &failures {
        failure.add_to(model, discovery);
    }
}

/// Whether a probe has found what the error's line looks for, in a place that has changed since.
fn is_installed_since(failure: &Combination, model: &Model, failed_at: Option<SystemTime>) -> bool {
    let needs = model.needs().filter(|(_, need)| Some(&need.location) == failure.location.as_ref());
    let searches = needs.flat_map(|(_, need)| &need.searches).filter(|one| one.question.is_some());
    let mut places =
        searches.filter_map(|search| Path::new(&**search.answer()?.path.as_ref()?).parent());
    places.any(|place| files::modified(place) >= failed_at)
}
