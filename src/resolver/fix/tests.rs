//! Cases that random models are too small or too plain to hit.

use std::sync::Arc;
use std::time::Duration;

use super::{Fixes, Goal};
use crate::model::{
    Assigned, Certainty, Cond, Effect, Model, OptionId, Part, Request, Requests, Role, Rule, Saved,
    SetBy, Stage, Template, Test, ValueType,
};
use crate::resolver::{Resolution, resolve};

const AMPLE: Duration = Duration::from_secs(600);

#[derive(Default)]
struct Rules(Model);

impl Rules {
    fn switch(&mut self, name: &str) -> OptionId {
        let id = self.0.ensure(name, ValueType::Bool);
        self.0.option_mut(id).default = Some("OFF".into());
        id
    }

    /// All of these switches are on, or off where the name starts with `!`.
    fn all(&mut self, names: &[&str]) -> Cond {
        names.iter().fold(Cond::TRUE, |all, name| {
            let id = self.switch(name.trim_start_matches('!'));
            let on = self.0.graph.test(id, Stage::Effective, Test::Truthy);
            let cond = if name.starts_with('!') { self.0.graph.not(on) } else { on };
            self.0.graph.and(all, cond)
        })
    }

    fn reject_if(&mut self, when: Cond, message: &str) {
        let (message, at_most) = (Template::text(message), Certainty::Certain);
        self.0.add_rule(Rule::new(when, Effect::Reject { message, at_most, about: vec![] }, None));
    }

    fn reject(&mut self, names: &[&str]) {
        let when = self.all(names);
        self.reject_if(when, &names.join(" and "));
    }

    fn with(self, edits: &[(&str, &str)]) -> Resolution {
        let mut requests = Requests::default();
        edits.iter().for_each(|(name, value)| requests.put(name, Request::set(*value)));
        resolve(&Arc::new(self.0), &requests)
    }
}

fn first_conflict(before: &Resolution, budget: Duration) -> Fixes {
    before.fixes(&Goal::Clear(before.conflicts()[0].subject), budget)
}

fn offers(before: &Resolution) -> Vec<String> {
    let fixes = first_conflict(before, AMPLE).fixes.into_iter().map(|fix| {
        let changes = fix.changes.iter().map(|change| {
            let value = change.value.as_deref().unwrap_or("(unset)");
            format!("{}={value}", before.model().name(change.option))
        });
        changes.collect::<Vec<_>>().join(" ")
    });
    fixes.collect()
}

#[test]
fn a_chain_hundreds_deep_is_followed_to_its_end() {
    let mut rules = Rules::default();
    (0..500).for_each(|link| rules.reject(&[&format!("L{link}"), &format!("!L{}", link + 1)]));
    let fixes = first_conflict(&rules.with(&[("L0", "ON")]), AMPLE).fixes;
    assert_eq!(fixes.iter().map(|fix| fix.changes.len()).collect::<Vec<_>>(), [500, 1]);
}

#[test]
fn the_revert_has_a_place_even_among_many_better_fixes() {
    let mut rules = Rules::default();
    rules.reject(&["TLS", "!A", "!B", "!C", "!D", "!E", "!F", "!G"]);
    let offers = offers(&rules.with(&[("TLS", "ON")]));
    assert_eq!(offers, ["A=ON", "B=ON", "C=ON", "D=ON", "TLS=OFF"]);
}

#[test]
fn an_undeclared_switch_ranks_after_declared_options() {
    let mut rules = Rules::default();
    rules.reject(&["TLS", "!SECRET", "!A"]);
    rules.reject(&["A", "!B"]);
    let secret = rules.switch("SECRET");
    rules.0.option_mut(secret).role = Role::Undeclared;
    assert_eq!(offers(&rules.with(&[("TLS", "ON")])), ["A=ON B=ON", "SECRET=ON", "TLS=OFF"]);
}

#[test]
fn an_undeclared_variable_that_looks_like_no_switch_ranks_after_the_revert() {
    let mut rules = Rules::default();
    let when = rules.all(&["APP_TLS", "!SOME_SDK", "!APP_CONSOLE"]);
    rules.reject_if(when, "not on this system");
    for name in ["SOME_SDK", "APP_CONSOLE"] {
        let id = rules.switch(name);
        rules.0.option_mut(id).role = Role::Undeclared;
    }
    let offers = offers(&rules.with(&[("APP_TLS", "ON")]));
    assert_eq!(offers, ["APP_CONSOLE=ON", "APP_TLS=OFF", "SOME_SDK=ON"]);
}

#[test]
fn an_invalid_value_is_fixed_by_the_nearest_valid_one() {
    for (wrong, nearest) in [("relase", "MODE=Release"), ("DEBUG", "MODE=Debug")] {
        let mut rules = Rules::default();
        let mode = rules.0.ensure("MODE", ValueType::String);
        rules.0.option_mut(mode).choices = ["Small", "Debug", "Release"].map(Into::into).into();
        rules.0.option_mut(mode).default = Some("Small".into());
        assert_eq!(offers(&rules.with(&[("MODE", wrong)]))[0], nearest);
    }
    for (wrong, nearest) in [("ture", "A=ON"), ("disable", "A=OFF")] {
        let mut rules = Rules::default();
        rules.switch("A");
        assert_eq!(offers(&rules.with(&[("A", wrong)]))[0], nearest);
    }
}

#[test]
fn a_variable_that_must_not_exist_is_unset() {
    let mut rules = Rules::default();
    let old = rules.0.ensure("OLD", ValueType::Uninitialized);
    let defined = rules.0.graph.test(old, Stage::Given, Test::Defined);
    rules.reject_if(defined, "OLD is gone");
    assert_eq!(offers(&rules.with(&[("OLD", "1")])), ["OLD=(unset)"]);
}

#[test]
fn a_compiler_that_cmake_found_is_never_emptied() {
    let mut rules = Rules::default();
    let compiler = rules.0.ensure("CMAKE_CXX_COMPILER", ValueType::String);
    rules.0.option_mut(compiler).role = Role::CMake;
    rules.0.option_mut(compiler).saved = Some(Saved { value: "c++".into(), by: SetBy::Unknown });
    let conds = [rules.all(&["A"]), rules.0.graph.test(compiler, Stage::Given, Test::Truthy)];
    let when = rules.0.graph.all(conds);
    rules.reject_if(when, "not with this compiler");
    assert_eq!(offers(&rules.with(&[("A", "ON")])), ["A=OFF"]);
}

#[test]
fn a_template_with_too_many_texts_still_gives_only_real_fixes() {
    let mut rules = Rules::default();
    let parts = (0..12).map(|n| Part::Option(rules.switch(&format!("S{n}")), Stage::Effective));
    let value = Assigned::Template(Template(parts.collect()));
    let option = rules.0.ensure("ALL", ValueType::String);
    rules.0.add_rule(Rule::new(Cond::TRUE, Effect::Force { option, value }, None));
    let none = rules.0.graph.test(option, Stage::Effective, Test::Equals("OFF".repeat(12).into()));
    rules.reject_if(none, "choose one");
    let fixes = first_conflict(&rules.with(&[]), AMPLE).fixes;
    assert_eq!(fixes.len(), 5);
    assert!(fixes.iter().all(|fix| fix.changes.len() == 1 && fix.after.conflicts().is_empty()));
}

#[test]
fn without_time_it_says_so_and_still_offers_the_revert() {
    let mut rules = Rules::default();
    rules.reject(&["A", "!B"]);
    let answer = first_conflict(&rules.with(&[("A", "ON")]), Duration::ZERO);
    assert!(answer.cut_short && answer.obstacles.is_empty());
    assert_eq!(answer.fixes.len(), 1);
    assert!(answer.fixes[0].after.requests().is_empty());
}

#[test]
fn a_fix_that_gives_up_less_goes_before_one_with_fewer_changes() {
    let mut rules = Rules::default();
    rules.reject(&["!NO_CHANNELS", "!NO_USB", "!SIMULATED"]);
    rules.reject(&["NO_USB", "!NO_HOTPLUG"]);
    rules.reject(&["SIMULATED"]);
    for name in ["AUDIO", "VIDEO"] {
        let (option, when) = (rules.switch(name), rules.all(&["NO_CHANNELS"]));
        rules.0.option_mut(option).default = Some("ON".into());
        let effect = Effect::Unavailable { option, unmet: "channels".into(), fallback: None };
        rules.0.add_rule(Rule::new(when, effect, None));
    }
    assert_eq!(offers(&rules.with(&[])), ["NO_USB=ON NO_HOTPLUG=ON", "NO_CHANNELS=ON"]);
}

#[test]
fn the_plan_clears_what_can_be_cleared_and_has_no_needless_change() {
    let mut rules = Rules::default();
    rules.reject(&["!A", "!B"]);
    rules.reject_if(Cond::TRUE, "hopeless");
    rules.reject(&["!B"]);
    rules.reject(&["LATEST", "!C"]);
    let before = rules.with(&[("LATEST", "ON")]);
    let plan = before.plan(AMPLE).fixes.remove(0);
    let changed: Vec<&str> =
        plan.changes.iter().map(|one| before.model().name(one.option)).collect();
    assert_eq!(changed, ["B", "C"]);
    assert_eq!(
        plan.after.conflicts().iter().map(|one| &*one.message).collect::<Vec<_>>(),
        ["hopeless"]
    );
    assert!(plan.after.plan(AMPLE).fixes.is_empty());
}

#[test]
fn a_wish_that_would_break_a_rule_names_that_rule() {
    let mut rules = Rules::default();
    rules.reject(&["A"]);
    let option = rules.switch("A");
    let answer = rules.with(&[]).fixes(&Goal::Reach { option, value: "ON".into() }, AMPLE);
    assert_eq!(answer.obstacles[0].text, "it would cause another conflict: A");
}
