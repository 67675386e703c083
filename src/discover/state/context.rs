//! Running something on a part of the path, in a scope, or within a budget.

use super::{State, arguments, spending};
use crate::discover::findings::DirectoryId;
use crate::discover::logic::Guard;
use crate::discover::symbolic::{Few, Item, Val};

/// The state, or something that holds it, so that an action gets back all that its caller has.
pub trait Context<'a>: Sized {
    fn state(&mut self) -> &mut State<'a>;

    /// Runs `action` on the part of the path where `when` holds, if there is one.
    fn under(&mut self, when: Guard, action: impl FnOnce(&mut Self)) {
        let s = self.state();
        let (outer, when) = (s.path, s.values.in_force(when));
        let inner = s.and(outer, when);
        if inner != Guard::NEVER {
            s.path = inner;
            action(self);
            // The action may have been a macro that returns.
            let s = self.state();
            s.path =
                if s.path == inner { outer } else { s.values.logic.choose(when, s.path, outer) };
        }
    }

    /// Runs `action` with true where the guard holds, and with false elsewhere.
    fn either_way(&mut self, when: Guard, mut action: impl FnMut(&mut Self, bool)) {
        self.under(when, |this| action(this, true));
        self.under(!when, |this| action(this, false));
    }

    /// Runs `action` for each text that the value can be on this path, where that is known.
    fn each_text(&mut self, value: Val, mut action: impl FnMut(&mut Self, Val)) {
        if self.state().values.as_str(value).is_some() {
            return action(self, value);
        }
        for case in self.state().values.concrete(value).iter() {
            if self.state().values.as_str(case.value).is_some() {
                self.under(case.when, |this| action(this, case.value));
            }
        }
    }

    /// Runs `action` on each case of the arguments, with [`arguments::UNKNOWN`] for opaque ones.
    fn each_case(&mut self, items: &[Item], mut action: impl FnMut(&mut Self, &[&str], &[Val])) {
        for (when, values) in arguments::cases(self.state(), items) {
            let texts = arguments::texts(&self.state().values, values.iter().copied());
            let texts: Few<&str> = texts.iter().map(|text| &**text).collect();
            self.under(when, |this| action(this, &texts, &values));
        }
    }

    /// The value that `action` gives for each case of the arguments.
    fn map_cases(
        &mut self,
        items: &[Item],
        mut action: impl FnMut(&mut Self, &[&str], &[Val]) -> Val,
    ) -> Val {
        let mut results = Few::new();
        self.each_case(items, |this, texts, values| {
            let value = action(this, texts, values);
            results.push(Item { when: this.state().path, value });
        });
        self.state().values.one_of(&results)
    }

    fn in_scope(&mut self, directory: Option<DirectoryId>, action: impl FnOnce(&mut Self)) {
        let s = self.state();
        s.scopes.push(s.path, directory);
        action(self);
        self.state().scopes.pop();
    }

    /// Runs `action` with these variables set, and then gives them their earlier values back.
    fn with_variables(&mut self, variables: &[(&str, Val)], action: impl FnOnce(&mut Self)) {
        let s = self.state();
        let mut earlier = Vec::new();
        for &(name, value) in variables {
            let name = s.values.text(name);
            earlier.push((name, s.normal(name)));
            s.overwrite(name, value);
        }
        action(self);
        earlier.into_iter().rev().for_each(|(name, value)| self.state().overwrite(name, value));
    }

    /// Runs a loop or a call.
    fn within_budget(&mut self, action: impl FnOnce(&mut Self)) {
        let outer = spending::begin(self.state());
        action(self);
        spending::end(self.state(), outer);
    }

    /// Runs a directory, which does not count against the loop or the call that adds it.
    fn at_own_cost(&mut self, action: impl FnOnce(&mut Self)) {
        let outer = spending::suspend(self.state());
        action(self);
        spending::resume(self.state(), outer);
    }

    /// Counts one step. False once a budget is spent, or if the path is no longer followed.
    fn may_go_on(&mut self) -> bool {
        spending::may_go_on(self.state())
    }

    fn give_up(&mut self, spent: &str) {
        spending::give_up(self.state(), spent);
    }
}

impl<'a> Context<'a> for State<'a> {
    fn state(&mut self) -> &mut Self {
        self
    }
}
