//! What the generator expressions among a command's arguments need.

use super::Build;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::{Context, State};
use crate::discover::symbolic::{Item, Node, Val};
use crate::discover::text::expressions::{self, Demand};
use crate::model::Certainty;

/// Only an expression that is sure to be evaluated counts: one behind no open condition.
pub fn note(s: &mut State, build: &mut Build, arguments: &[Item]) {
    let (mut depth, mut is_passed_on) = (0, false);
    for argument in arguments {
        let is_outside = depth == 0;
        match s.values.as_str(argument.value) {
            Some(scope @ ("INTERFACE" | "PUBLIC" | "PRIVATE")) => {
                is_passed_on = scope == "INTERFACE"
            }
            Some(text) if depth > 0 || text.contains('$') => {
                depth = expressions::depth_after(text, depth)
            }
            _ => {}
        }
        if is_outside && may_demand(s, argument.value) {
            for case in s.values.concrete(argument.value).iter() {
                for demand in
                    s.values.as_str(case.value).map(expressions::demands).unwrap_or_default()
                {
                    let is_used = match is_passed_on {
                        true => s.unknown(Unknown::about("whether a target's interface is used")),
                        false => Guard::ALWAYS,
                    };
                    let when = s.all([argument.when, case.when, is_used]);
                    s.under(when, |s| meet(s, build, &demand));
                }
            }
        }
    }
}

fn may_demand(s: &State, value: Val) -> bool {
    match s.values.node(value) {
        Node::Text(text) => text.contains("$<"),
        _ if s.values.is_list(value) || s.values.may_be_any_list(value) => false,
        Node::Choice { then, otherwise, .. } => may_demand(s, then) || may_demand(s, otherwise),
        Node::Concat(parts) => parts
            .iter()
            .filter_map(|&part| s.values.as_str(part))
            .any(|text| text.ends_with("$<") || text.contains("$<TARGET_")),
        _ => false,
    }
}

fn meet(s: &mut State, build: &mut Build, demand: &Demand) {
    match demand {
        Demand::Target(name) => {
            let target = Item::always(s.values.text(name));
            build.targets.require(s, target, true);
        }
        Demand::BareCondition(text) => {
            let message = format!(
                "a generator expression at {} has \"{text}\" for a condition, and takes only 0 or 1",
                s.stack.location()
            );
            let certainty = if text.is_empty() { Certainty::Possible } else { Certainty::Certain };
            s.error(Guard::ALWAYS, certainty, message);
        }
    }
}
