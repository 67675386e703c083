//! A policy as an option, whose value is the rule that applies where the project has not set one.

use super::policy::PREFIX;
use super::{PolicyAction, PolicyCall, PolicyDecl, PolicyRule, reject, strict_entry};
use crate::model::{
    Assigned, Certainty, Cond, Effect, Model, OptionId, Origin, Role, Rule, Stage, Test, Value,
    ValueType,
};

pub(super) fn add(model: &mut Model, policies: &[&PolicyDecl], calls: &[&PolicyCall]) {
    if policies.is_empty() {
        return;
    }
    let fallback = rule_entry(model, &format!("{PREFIX}DEFAULT"));
    model.option_mut(fallback).help =
        "The rule for each policy that nothing else sets, in place of its own default.".into();
    for policy in policies {
        let id = rule_entry(model, &policy.entry());
        describe(model, id, policy);
        add_defaults(model, id, policy, calls, fallback);
        add_project_setting(model, id, policy, calls);
        add_rejections(model, id, policy, calls);
    }
}

fn rule_entry(model: &mut Model, name: &str) -> OptionId {
    let id = strict_entry(model, name, ValueType::String);
    let def = model.option_mut(id);
    def.role = Role::Policy;
    def.choices = PolicyRule::ALL.map(|rule| rule.as_str().into()).to_vec();
    def.checks.synonyms = PolicyRule::SYNONYMS;
    // Nothing but a user gives these entries a value, and an empty one says nothing.
    def.saved = def.saved.take().filter(|saved| !saved.value.is_empty());
    if let Some(saved) = &mut def.saved {
        saved.by.or_record(Origin::User);
    }
    id
}

fn describe(model: &mut Model, id: OptionId, policy: &PolicyDecl) {
    let def = model.option_mut(id);
    def.help = policy.doc.clone();
    def.declared_at = policy.location.clone();
    def.default = Some(policy.default.unwrap_or(PolicyRule::Warn).as_str().into());
    let PolicyDecl { module, version, .. } = policy;
    def.notes.push(if policy.opt_in {
        format!("An opt-in policy of {module} {version}: NEW only where the project or you say so.")
    } else {
        format!("A policy of {module}, which is NEW from version {version}.")
    });
    def.notes.extend(policy.alias.as_ref().map(|alias| format!("Also called {alias}.")));
    if policy.required {
        def.notes.push("Required: the old behaviour is gone.".to_owned());
    }
}

/// In order of precedence: the alias's entry, the module's version unless the policy is opt-in,
/// `CMTUI_POLICY_DEFAULT`.
fn add_defaults(
    model: &mut Model,
    id: OptionId,
    policy: &PolicyDecl,
    calls: &[&PolicyCall],
    fallback: OptionId,
) {
    let add_default = |model: &mut Model, when, rule: PolicyRule, note: String| {
        let effect = Effect::Default { option: id, value: Assigned::Text(rule.as_str().into()) };
        model.add_rule(Rule::new(when, effect, policy.location.clone()).with_note(note));
    };
    let follow = |model: &mut Model, other: OptionId| {
        for rule in PolicyRule::ALL {
            let when = model.graph.test(other, Stage::Given, Test::Equals(rule.as_str().into()));
            add_default(model, when, rule, format!("from {}", model.name(other)));
        }
    };
    let alias_entry = policy.alias.as_ref().map(|alias| format!("{PREFIX}{alias}"));
    if let Some(name) = alias_entry.filter(|name| model.find(name).is_some()) {
        let alias = rule_entry(model, &name);
        model.option_mut(alias).help = format!("Another name for {}.", policy.entry()).into();
        follow(model, alias);
    }
    let at_get = calls.iter().find_map(|call| match &call.action {
        PolicyAction::Get { id, module_version, .. } if policy.is_called(id) => {
            module_version.as_ref()
        }
        _ => None,
    });
    let current = at_get.or(policy.module_version.as_ref());
    match current.filter(|version| !policy.opt_in && policy.is_reached_by(version)) {
        Some(version) => {
            let note = format!("{} {version} has reached {}", policy.module, policy.version);
            add_default(model, Cond::TRUE, PolicyRule::New, note);
        }
        None => follow(model, fallback),
    }
}

/// The user has no say if the project sets the policy wherever its case is met.
fn add_project_setting(
    model: &mut Model,
    id: OptionId,
    policy: &PolicyDecl,
    calls: &[&PolicyCall],
) {
    let settings: Vec<(PolicyRule, &PolicyCall)> =
        calls.iter().filter_map(|&call| Some((set_by(call, policy)?, call))).collect();
    let met: Vec<Option<PolicyRule>> = gets(policy, calls).map(|(in_scope, _)| in_scope).collect();
    if met.contains(&None) {
        let places = settings.iter().filter_map(|(rule, call)| {
            Some(format!(
                "The project sets it to {} for a part of the tree, at {}.",
                rule.as_str(),
                call.location.as_ref()?
            ))
        });
        model.option_mut(id).notes.extend(places);
        return;
    }
    let used = met.first().copied().flatten();
    if let Some((rule, call)) =
        settings.iter().rfind(|(rule, _)| used.is_none_or(|used| used == *rule))
    {
        let effect = Effect::Force { option: id, value: Assigned::Text(rule.as_str().into()) };
        model.add_rule(Rule::new(Cond::TRUE, effect, call.location.clone()));
    }
}

fn set_by(call: &PolicyCall, policy: &PolicyDecl) -> Option<PolicyRule> {
    match &call.action {
        PolicyAction::Set { id, rule } if policy.is_called(id) => Some(*rule),
        PolicyAction::Version { module, version } if *module == policy.module => {
            policy.is_reached_by(version).then_some(PolicyRule::New)
        }
        _ => None,
    }
}

/// The places where the policy's case is met, each with the project's setting there.
fn gets<'a>(
    policy: &'a PolicyDecl,
    calls: &'a [&'a PolicyCall],
) -> impl Iterator<Item = (Option<PolicyRule>, &'a PolicyCall)> {
    calls.iter().filter_map(|&call| match &call.action {
        PolicyAction::Get { id, in_scope, .. } if policy.is_called(id) => Some((*in_scope, call)),
        _ => None,
    })
}

fn add_rejections(model: &mut Model, id: OptionId, policy: &PolicyDecl, calls: &[&PolicyCall]) {
    let fails = |rule| rule == PolicyRule::Error || policy.required && rule != PolicyRule::New;
    let verdict = if policy.required { "must be NEW" } else { "is ERROR, and its case is met" };
    let message = format!(
        "policy {} {verdict}: {}",
        policy.id,
        policy.doc.lines().next().unwrap_or_default()
    );
    let failing = gets(policy, calls).find(|(in_scope, _)| in_scope.is_some_and(fails));
    let Some((in_scope, call)) =
        failing.or_else(|| gets(policy, calls).find(|(in_scope, _)| in_scope.is_none()))
    else {
        return;
    };
    let when = if in_scope.is_some() {
        Cond::TRUE
    } else {
        let rules = PolicyRule::ALL.into_iter().filter(|&rule| fails(rule));
        let tests: Vec<Cond> = rules
            .map(|rule| {
                model.graph.test(id, Stage::Declared, Test::Equals(Value::from(rule.as_str())))
            })
            .collect();
        model.graph.any(tests)
    };
    reject(model, when, (Certainty::Certain, message), vec![id], &call.location);
}
