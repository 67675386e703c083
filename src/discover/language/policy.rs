//! `cmake_minimum_required()` and `cmake_policy()`.

use crate::discover::data::{self, policies};
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::arguments::UNKNOWN;
use crate::discover::state::{Context, State};
use crate::discover::symbolic::{Item, Val};
use crate::model::{Comparison, Test};

pub fn minimum_required(s: &mut State, arguments: &[Item]) {
    s.each_case(arguments, |s, words, _| {
        let Some(&[_, range]) = words.windows(2).find(|pair| pair[0] == "VERSION") else { return };
        let least = range.split("...").next().unwrap_or(range);
        if range != UNKNOWN {
            s.define("CMAKE_MINIMUM_REQUIRED_VERSION", least);
        }
        set_version(s, range);
    });
}

pub fn policy(s: &mut State, arguments: &[Item]) {
    s.each_case(arguments, |s, words, values| match *words {
        ["VERSION", range, ..] => set_version(s, range),
        ["SET", _, setting] if !matches!(setting, "NEW" | "OLD" | UNKNOWN) => {
            s.reject_arguments(arguments, "a policy is either NEW or OLD")
        }
        ["SET" | "GET", id, _]
            if policies::number(id).is_some_and(|n| n > s.policies.last_known())
                && s.policies.knows_cmake() =>
        {
            s.refuse(Guard::ALWAYS, format!("this CMake does not know the policy {id}"))
        }
        ["SET", id, setting] => match policies::number(id) {
            Some(number)
                if number <= policies::REMOVED_IN_4
                    && setting == "OLD"
                    && s.policies.cmake() >= (4, 0) =>
            {
                let message = format!("the policy {id} is set to OLD, which CMake 4 no longer has");
                s.refuse(s.policies.knows_cmake().into(), message);
            }
            Some(number) => s.policies.set(s.path, (number, number), Some(setting != "OLD")),
            None => {}
        },
        ["GET", id, _, ..] => {
            let value = setting(s, id);
            s.assign_named(values[2], value);
        }
        ["GET_WARNING", _, _] => s.assign_unknown(values[2], Unknown::about("a policy")),
        ["PUSH"] => s.policies.push(s.path),
        ["POP"] if !s.policies.pop(&mut s.values.logic, s.path) => {
            s.reject_arguments(&[], "nothing is pushed")
        }
        _ => {}
    });
}

fn setting(s: &mut State, id: &str) -> Val {
    let Some(number) = policies::number(id).filter(|&number| number <= s.policies.last_known())
    else {
        return s.values.opaque(Unknown::about(format!("the policy {id}")));
    };
    let [new, old] = [true, false].map(|is| s.policies.is(&mut s.values.logic, number, Some(is)));
    let default = s.variable(&format!("CMAKE_POLICY_DEFAULT_{id}"));
    let (set, default) =
        (s.values.flag(new, ["NEW", "OLD"]), s.values.or_else(default, Val::EMPTY));
    let is_set = s.or(new, old);
    s.values.choice(is_set, set, default)
}

/// Where `if(POLICY id)` holds.
pub fn exists(s: &mut State, id: &str) -> Guard {
    match policies::number(id) {
        Some(number) if number <= s.policies.last_known() => Guard::ALWAYS,
        Some(_) if !s.policies.knows_cmake() => {
            s.unknown(Unknown::about(format!("whether CMake has {id}")))
        }
        _ => Guard::NEVER,
    }
}

/// Where the version in a variable is below this one.
fn is_below(s: &mut State, version: Val, other: &str) -> Guard {
    let less = Comparison::parse("VERSION_LESS").map(|less| Test::Compares(less, other.into()));
    less.map_or(Guard::NEVER, |less| s.values.holds(version, &less))
}

fn set_version(s: &mut State, range: &str) {
    if range == UNKNOWN {
        let is_recent = match s.policies.knows_cmake() {
            true => s.values.logic.assume(Unknown::about("which policies are asked for")),
            false => Guard::ALWAYS,
        };
        s.policies.set(s.path, (0, u32::MAX), None);
        return s.under(is_recent, |s| s.policies.set(s.path, (0, u32::MAX), Some(true)));
    }
    let (least, most) = range.split_once("...").unwrap_or((range, range));
    let running = s.variable("CMAKE_VERSION");
    if let Some(text) = s.values.as_text(running) {
        let is_too_old = is_below(s, running, least);
        s.refuse(
            is_too_old,
            format!("the project needs CMake {least} or later, and this is {text}"),
        );
    }
    let mut versions = vec![(Guard::ALWAYS, most.into())];
    if s.policies.cmake() >= (4, 0) {
        // Older releases wrote this into the files of exported targets, so it is still taken.
        if range == "2.6" && s.stack.site.command.name.ends_with("cmake_policy") {
            versions[0].1 = "3.5".into();
        }
        versions.extend(minimum_versions(s));
        let is_too_new =
            versions.iter().filter(|(_, version)| data::version(version) >= policies::OLDEST_FOR_4);
        let is_too_new = !s.any(is_too_new.map(|&(when, _)| when).collect::<Vec<_>>());
        let message = format!(
            "CMake 4 does not take a project that is written for {most}, unless CMAKE_POLICY_VERSION_MINIMUM is 3.5 or more"
        );
        if s.values.as_str(running).is_some() {
            s.refuse(is_too_new, message);
            let place = (is_too_new != Guard::NEVER).then(|| s.stack.location());
            s.findings.old_minimums.extend(place);
        }
    }
    s.policies.set(s.path, (0, u32::MAX), None);
    let last_new = policies::last_asked_for(most);
    let open = last_new + 1..=s.policies.last_known();
    for number in policies::FOLLOWED.iter().copied().filter(|number| open.contains(number)) {
        let default = s.variable(&format!("CMAKE_POLICY_DEFAULT_CMP{number:04}"));
        let is_new = s.equals(default, "NEW");
        let is_new = s.values.freeze_guard(is_new);
        s.under(is_new, |s| s.policies.set(s.path, (number, number), Some(true)));
    }
    for (when, version) in versions {
        s.under(when, |s| {
            s.policies.set(s.path, (0, policies::last_asked_for(&version)), Some(true))
        });
    }
}

/// The versions to which the user raises every project's policies.
fn minimum_versions(s: &mut State) -> Vec<(Guard, std::rc::Rc<str>)> {
    const NAME: &str = "CMAKE_POLICY_VERSION_MINIMUM";
    let given = s.variable(NAME);
    if given == Val::UNSET {
        return (s.tree.environment)(NAME)
            .map(|text| (Guard::ALWAYS, text.into()))
            .into_iter()
            .collect();
    }
    s.texts_in(NAME)
}
