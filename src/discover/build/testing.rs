//! Tests: where each is added, and the commands that name one.

use super::targets::text;
use super::{Build, expressions};
use crate::discover::language::signatures::expect_value;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::{Context, State, arguments};
use crate::discover::symbolic::{Item, Val};

pub fn add_test(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let at = usize::from(arguments::position(s, arguments, "NAME") == Some(0));
    s.each_text(arguments.get(at).map_or(Val::EMPTY, |name| name.value), |s, name| {
        let added = build.tests.entry((s.stack.directory().id, name)).or_insert(Guard::NEVER);
        if at == 1 && s.may_hold(*added) {
            let name = text(s, name);
            s.refuse(*added, format!("the test \"{name}\" is added twice"));
        }
        *added = s.or_here(*added);
    });
    if at == 1 {
        expect_value(s, arguments, "COMMAND", "CONFIGURATIONS WORKING_DIRECTORY");
    }
    // Up to some release of CMake 4, a test is generated only once testing is enabled.
    let is_enabled =
        if s.policies.cmake() >= (4, 5) { Guard::ALWAYS } else { s.is_on("CMAKE_TESTING_ENABLED") };
    s.under(is_enabled, |s| expressions::note(s, build, arguments));
}

/// Where `if(TEST name)` holds.
pub fn has_test(s: &mut State, build: &Build, name: &str) -> Guard {
    let key = (s.stack.directory().id, s.values.text(name));
    let added = build.tests.get(&key).copied().unwrap_or(Guard::NEVER);
    let perhaps = s.unknown(Unknown::about(format!("whether there is a test {name}")));
    let perhaps = s.and(perhaps, s.unread().any_command());
    s.or(added, perhaps)
}

pub fn set_tests_properties(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let count = arguments::position(s, arguments, "PROPERTIES").unwrap_or(0);
    let is_here = arguments::position(s, arguments, "DIRECTORY").is_none();
    for test in arguments[..count].iter().filter(|_| is_here) {
        s.each_text(test.value, |s, name| {
            // Any other name may be that of a test which the walk knows nothing of.
            let Some(&added) = build.tests.get(&(s.stack.directory().id, name)) else { return };
            let missing = s.and(test.when, !added);
            if s.may_hold(missing) {
                let message =
                    format!("the test \"{}\" is given properties, but is not added", text(s, name));
                s.error(missing, build.handed_over.certainty(&[name]), message);
            }
        });
    }
}
