//! CMake's policies, as far as they change what a variable or a condition means.

use super::Walk;
use crate::discover::logic::Doubt;
use crate::discover::symbolic::Item;

#[derive(Clone, Copy)]
pub enum Policy {
    DependencyMustExist = 46,
    QuotedIsText = 54,
    OptionHonoursVariable = 77,
    CacheKeepsVariable = 126,
    FullConditions = 127,
}

type Version = (u32, u32);

/// The last policy that each version of CMake has.
const LAST_POLICY: [(Version, u32); 34] = [
    ((2, 8), 23),
    ((3, 0), 50),
    ((3, 1), 54),
    ((3, 2), 56),
    ((3, 3), 63),
    ((3, 4), 65),
    ((3, 7), 66),
    ((3, 8), 67),
    ((3, 9), 69),
    ((3, 10), 71),
    ((3, 11), 72),
    ((3, 12), 75),
    ((3, 13), 81),
    ((3, 14), 88),
    ((3, 15), 94),
    ((3, 16), 97),
    ((3, 17), 102),
    ((3, 18), 108),
    ((3, 19), 114),
    ((3, 20), 120),
    ((3, 21), 126),
    ((3, 22), 128),
    ((3, 23), 129),
    ((3, 24), 139),
    ((3, 25), 142),
    ((3, 26), 143),
    ((3, 27), 151),
    ((3, 28), 155),
    ((3, 29), 161),
    ((3, 30), 170),
    ((3, 31), 180),
    ((4, 0), 196),
    ((4, 1), 197),
    ((4, 2), u32::MAX),
];

#[derive(Clone, Default, PartialEq, Eq)]
struct Settings {
    /// Those up to this number are NEW, unless they are set by themselves.
    last_new: u32,
    set: Vec<(u32, bool)>,
}

#[derive(Clone, Default)]
pub struct Policies {
    current: Settings,
    pushed: Vec<Settings>,
}

impl Policies {
    pub fn is_new(&self, policy: Policy) -> bool {
        self.setting(policy as u32) == Some(true)
    }

    fn setting(&self, number: u32) -> Option<bool> {
        let set = self.current.set.iter().rfind(|&&(other, _)| other == number);
        set.map(|&(_, new)| new).or((number <= self.current.last_new).then_some(true))
    }

    fn set(&mut self, number: u32, new: bool) {
        self.current.set.retain(|&(other, _)| other != number);
        self.current.set.push((number, new));
    }

    /// Takes on what a function or a macro set, which reaches its caller.
    pub fn adopt(&mut self, before: &Self, after: &Self) {
        if before.current.last_new != after.current.last_new {
            self.current = after.current.clone();
        }
        for &(number, new) in
            after.current.set.iter().filter(|one| !before.current.set.contains(one))
        {
            self.set(number, new);
        }
    }
}

fn last_policy(version: &str) -> u32 {
    let mut numbers = version.split('.').map(|number| number.parse().unwrap_or(0));
    let version = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
    LAST_POLICY.iter().rfind(|&&(since, _)| since <= version).map_or(0, |&(_, last)| last)
}

fn number(id: &str) -> Option<u32> {
    id.strip_prefix("CMP")?.parse().ok()
}

impl Walk<'_> {
    /// Before a first configure, CMake is taken to be the latest.
    fn last_known_policy(&self) -> u32 {
        self.platform.cmake_version.as_deref().map_or(u32::MAX, last_policy)
    }

    pub(super) fn knows_policy(&self, id: &str) -> bool {
        number(id).is_some_and(|number| number <= self.last_known_policy())
    }

    /// Also `cmake_minimum_required()`. A setting is taken to hold on every path.
    pub(super) fn cmake_policy(&mut self, arguments: &[Item]) {
        self.each_case(arguments, |walk, words, values| match *words {
            ["VERSION", range, ..] => {
                if &*walk.site.command.name == "cmake_minimum_required" {
                    walk.define(
                        "CMAKE_MINIMUM_REQUIRED_VERSION",
                        range.split("...").next().unwrap_or(range),
                    );
                }
                let asked = if range == super::arguments::UNKNOWN {
                    u32::MAX
                } else {
                    last_policy(range.rsplit("...").next().unwrap_or(range))
                };
                let last_new = asked.min(walk.last_known_policy());
                walk.policies.current = Settings { last_new, set: Vec::new() };
                for policy in [
                    Policy::QuotedIsText,
                    Policy::OptionHonoursVariable,
                    Policy::CacheKeepsVariable,
                    Policy::FullConditions,
                ] {
                    let default =
                        walk.variable(&format!("CMAKE_POLICY_DEFAULT_CMP{:04}", policy as u32));
                    let is_new =
                        walk.values.holds(default, &crate::model::Test::Equals("NEW".into()));
                    let is_new = walk.values.logic.at_baseline(is_new).constant() == Some(true);
                    if is_new || walk.values.as_str(default) == Some("NEW") {
                        walk.policies.set(policy as u32, true);
                    }
                }
            }
            ["SET", id, setting] => walk.policies.set(number(id).unwrap_or(0), setting == "NEW"),
            ["GET", id, _, ..] => match number(id).map(|number| walk.policies.setting(number)) {
                Some(setting) => {
                    let text =
                        walk.values.text(setting.map_or("", |new| if new { "NEW" } else { "OLD" }));
                    walk.assign(values[2], text);
                }
                None => walk.assign_unknown(values[2], Doubt::about("a policy")),
            },
            ["PUSH"] => walk.policies.pushed.push(walk.policies.current.clone()),
            ["POP"] => {
                walk.policies.current =
                    walk.policies.pushed.pop().unwrap_or(walk.policies.current.clone())
            }
            _ => {}
        });
    }
}
