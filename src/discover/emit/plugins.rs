//! Plugins in a project that does not use the module, found from what options do to its targets.
//!
//! ```cmake
//! if(WITH_X AND WITH_X_PLUGIN)
//!   add_library(x MODULE x.c)          # only these two options decide this module and no other
//! elseif(WITH_X)
//!   target_sources(host PRIVATE x.c)   # the same source, with the second one off
//! endif()
//! ```

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Emitter;
use crate::discover::data::commands::is_among;
use crate::discover::logic::{Fork, Guard, InputId, Logic, Meaning};
use crate::discover::state::uses::Uses;
use crate::discover::symbolic::Val;
use crate::model::{Level, OptionDef, OptionPlugin, Role, Test, Value, ValueType};

/// Fewer switches than this that each build a module are no family of plugins.
const FEWEST_ALIKE: usize = 3;
const TAKE_SOURCES: &str = "add_library add_executable target_sources";
const TAKE_DEFINITIONS: &str = "target_compile_definitions add_compile_definitions add_definitions";
const VERBS: &str = "WITH ENABLE BUILD USE PLUGIN PLUGINS";

/// Values for some inputs. All others are left open.
type Setting = Vec<(InputId, Value)>;

/// The names and sources of targets that are added under one condition. Definitions add none.
struct Piece {
    when: Guard,
    words: FxHashSet<Val>,
}

/// The options that decide some modules and no others.
#[derive(Default)]
struct Candidate {
    inputs: Vec<InputId>,
    modules: BTreeSet<Val>,
}

/// What was found for a candidate.
struct Found {
    inputs: Vec<InputId>,
    levels: Vec<(Level, Setting)>,
    built_in: Vec<Guard>,
}

/// Whether the guard can fail, and whether it can hold.
fn possible(
    logic: &Logic,
    guard: Guard,
    passes: &impl Fn(InputId, &Test) -> Option<bool>,
    known: &mut FxHashMap<Guard, [bool; 2]>,
) -> [bool; 2] {
    let Some(Fork { atom, low, high }) = logic.fork(guard) else {
        return [guard == Guard::NEVER, guard == Guard::ALWAYS];
    };
    if let Some(&answer) = known.get(&guard) {
        return answer;
    }
    let given = match logic.meaning(atom) {
        Meaning::Given(input, test) | Meaning::Read(input, test, _) => passes(*input, test),
        _ => None,
    };
    let ways = match (given, logic.stands_for(atom)) {
        (Some(holds), _) => [!holds, holds],
        (_, Some(inner)) => possible(logic, inner, passes, known),
        _ => [true; 2],
    };
    let mut answer = [false; 2];
    for (side, _) in [low, high].into_iter().zip(ways).filter(|&(_, is_taken)| is_taken) {
        let [fails, holds] = possible(logic, side, passes, known);
        answer = [answer[0] || fails, answer[1] || holds];
    }
    known.insert(guard, answer);
    answer
}

fn level_named(value: &str) -> Option<Level> {
    match &*value.to_ascii_uppercase() {
        "STATIC" | "BUILTIN" => Some(Level::Static),
        "DYNAMIC" | "SHARED" | "MODULE" => Some(Level::Dynamic),
        "NO" | "OFF" => Some(Level::No),
        _ => None,
    }
}

/// The values of an option that could switch a plugin. Empty for any other option.
fn values_of(def: &OptionDef) -> Vec<Value> {
    let has_levels = def.choices.iter().any(|one| level_named(one) > Some(Level::No));
    match def.role {
        Role::Project | Role::Undeclared if def.checks.by_module => Vec::new(),
        Role::Project if def.kind == ValueType::Bool => [true, false].map(Value::from_bool).into(),
        Role::Project | Role::Undeclared if has_levels => {
            let has_off = def.choices.iter().any(|one| level_named(one) == Some(Level::No));
            def.choices.iter().cloned().chain((!has_off).then(|| "NO".into())).collect()
        }
        _ => Vec::new(),
    }
}

/// `X265` for `WITH_X265`.
fn short_name(option: &str) -> &str {
    let words = option.split('_').collect::<Vec<_>>();
    let verb = words[..words.len() - 1].iter().rposition(|word| is_among(word, VERBS));
    &option[verb.map_or(0, |at| words[..=at].iter().map(|word| word.len() + 1).sum())..]
}

impl Emitter<'_> {
    pub(super) fn add_plugins(&mut self, uses: &Uses) {
        let modules = self.modules();
        let candidates = self.candidates(&modules);
        if candidates.is_empty() || self.plugin_steps.get() == 0 {
            return;
        }
        let (pieces, words) = self.pieces(uses);
        let mut all = Vec::new();
        for Candidate { inputs, modules: names } in candidates {
            let dynamic = self.values.logic.any(names.iter().map(|name| modules[name]));
            let own: FxHashSet<Val> =
                names.iter().filter_map(|name| words.get(name)).flatten().copied().collect();
            let mut near: Vec<&Piece> =
                inputs.iter().filter_map(|input| pieces.get(input)).flatten().collect();
            near.retain(|piece| !self.values.logic.implies(piece.when, dynamic));
            let found = match inputs[..] {
                [only] if !self.is_switch(only) => self.by_choice(only, dynamic, &near),
                _ => self.by_switches(&inputs, dynamic, &near, &own).or_else(|| {
                    let named = inputs.iter().find(|&&input| self.is_named_after(input, &names))?;
                    self.by_switches(&[*named], dynamic, &near, &own)
                }),
            };
            // A switch for the tests or for a library may also be all that decides some module.
            let is_own = |found: &Found| {
                !found.built_in.is_empty() || self.is_named_after(found.inputs[0], &names)
            };
            all.extend(found.filter(is_own).map(|found| (found, dynamic)));
        }
        all.retain(|_| self.plugin_steps.get() > 0);
        let is_family = all.len() >= FEWEST_ALIKE;
        for (found, dynamic) in all {
            let builds_in = found.levels.iter().any(|&(level, _)| level == Level::Static);
            if is_family || builds_in && dynamic != Guard::NEVER {
                self.add_plugin(found, dynamic);
            }
        }
    }

    /// Whether the guard can hold with these values. Once the budget is spent, any can.
    fn may_hold(&self, guard: Guard, setting: &[(InputId, Value)]) -> bool {
        let (mut known, left) = (FxHashMap::default(), self.plugin_steps.get());
        let passes = |input, test: &Test| match setting.iter().find(|(id, _)| *id == input) {
            Some((_, value)) => Some(test.passes(Some(value))),
            // A second name that overrides a selector would hide what that does.
            None => self.is_unset_selector(input).then(|| test.passes(None)),
        };
        let holds = left == 0 || possible(&self.values.logic, guard, &passes, &mut known)[1];
        self.plugin_steps.set(left.saturating_sub(known.len()));
        holds
    }

    /// Whether the option is called a plugin's, or has the name of each of these modules.
    fn is_named_after(&self, input: InputId, modules: &BTreeSet<Val>) -> bool {
        let plain = |name: &str| name.to_lowercase().replace(['_', '-'], "");
        let option = &self.values.input(input).name;
        let has_name = |&module: &Val| {
            self.values
                .as_str(module)
                .is_some_and(|it| plain(it).contains(&plain(short_name(option))))
        };
        modules.len() <= 2 && option.contains("PLUGIN") || modules.iter().all(has_name)
    }

    fn is_unset_selector(&self, input: InputId) -> bool {
        let own = self.values.input(input);
        own.name.contains("PLUGIN")
            && own.present().is_none()
            && self.findings.declaration(input).is_none()
    }

    fn is_switch(&self, input: InputId) -> bool {
        self.option_of(input).is_some_and(|id| self.model.option(id).kind == ValueType::Bool)
    }

    fn switch_values(&self, input: InputId) -> Vec<Value> {
        self.option_of(input).map(|id| values_of(self.model.option(id))).unwrap_or_default()
    }

    /// Where each target is a module. A shared library counts if a name calls it a plugin.
    fn modules(&mut self) -> BTreeMap<Val, Guard> {
        let mut modules = BTreeMap::new();
        let says_plugin = |name: &str| name.to_ascii_uppercase().contains("PLUGIN");
        for target in &self.findings.targets {
            let [module, shared] = ["MODULE_LIBRARY", "SHARED_LIBRARY"]
                .map(|kind| self.values.holds(target.kind, &Test::Equals(kind.into())));
            let is_named = shared != Guard::NEVER
                && (self.values.as_str(target.name).is_some_and(says_plugin)
                    || (self.values.logic.inputs_of(target.when).iter())
                        .any(|&input| says_plugin(&self.values.input(input).name)));
            let logic = &mut self.values.logic;
            let kind = if is_named { logic.or(module, shared) } else { module };
            let when = logic.and(target.when, kind);
            if when != Guard::NEVER {
                let earlier = modules.entry(target.name).or_insert(Guard::NEVER);
                *earlier = logic.or(*earlier, when);
            }
        }
        modules
    }

    /// In order of declaration. An option that decides more modules than another is a master
    /// switch.
    fn candidates(&self, modules: &BTreeMap<Val, Guard>) -> Vec<Candidate> {
        let logic = &self.values.logic;
        let mut decided: BTreeMap<InputId, BTreeSet<Val>> = BTreeMap::new();
        for (&name, &when) in modules {
            for input in logic.inputs_of(when) {
                let stops = |value| !self.may_hold(when, &[(input, value)]);
                if self.switch_values(input).into_iter().any(stops) {
                    decided.entry(input).or_default().insert(name);
                }
            }
        }
        let mut by_modules: BTreeMap<&BTreeSet<Val>, Vec<InputId>> = BTreeMap::new();
        for (&input, own) in &decided {
            if !decided.values().any(|other| other.len() < own.len() && other.is_subset(own)) {
                by_modules.entry(own).or_default().push(input);
            }
        }
        let mut all = Vec::new();
        for (modules, mut inputs) in by_modules {
            let is_selector = |&input: &InputId| !self.is_switch(input);
            if inputs.iter().any(is_selector) {
                inputs.retain(is_selector);
                inputs.truncate(1);
            }
            all.push(Candidate { inputs, modules: modules.clone() });
        }
        // A member of a family of selectors is a plugin even if no value makes it a module.
        let others = (0..self.values.inputs.len() as u32).map(InputId).filter(|input| {
            !decided.contains_key(input)
                && self.values.input(*input).name.contains("PLUGIN")
                && self.option_of(*input).is_some_and(|id| self.model.option(id).group.is_some())
                && !self.switch_values(*input).is_empty()
                && !self.is_switch(*input)
        });
        all.extend(others.map(|input| Candidate { inputs: vec![input], ..Candidate::default() }));
        all.sort_by_key(|candidate| candidate.inputs[0]);
        all
    }

    /// The pieces that each input affects, and each target's name and sources.
    fn pieces(
        &mut self,
        uses: &Uses,
    ) -> (FxHashMap<InputId, Vec<Piece>>, FxHashMap<Val, Vec<Val>>) {
        let mut by_guards: BTreeMap<[Guard; 2], FxHashSet<Val>> = BTreeMap::new();
        let mut words: FxHashMap<Val, Vec<Val>> = FxHashMap::default();
        for logged in &uses.all {
            let command = logged.command.name.trim_start_matches('_');
            let Some(first) = logged.arguments.first() else { continue };
            if is_among(command, TAKE_DEFINITIONS) {
                by_guards.entry([logged.when, Guard::ALWAYS]).or_default();
            } else if is_among(command, TAKE_SOURCES) {
                for item in &logged.arguments {
                    let is_file = self.values.as_str(item.value).is_none_or(|it| it.contains('.'));
                    if is_file || item.value == first.value && command != "target_sources" {
                        by_guards.entry([logged.when, item.when]).or_default().insert(item.value);
                        words.entry(first.value).or_default().push(item.value);
                    }
                }
            }
        }
        let mut pieces: FxHashMap<InputId, Vec<Piece>> = FxHashMap::default();
        for ([path, own], words) in by_guards {
            let when = self.values.logic.and(path, own);
            for input in self.values.logic.inputs_of(when) {
                pieces.entry(input).or_default().push(Piece { when, words: words.clone() });
            }
        }
        (pieces, words)
    }

    /// The conditions of the pieces that can be there with `on`, and never are with `off`.
    fn switched<'p>(
        &self,
        pieces: impl Iterator<Item = &'p Piece>,
        on: &[(InputId, Value)],
        off: &[(InputId, Value)],
    ) -> Vec<Guard> {
        let guards = pieces.map(|piece| piece.when);
        guards.filter(|&when| self.may_hold(when, on) && !self.may_hold(when, off)).collect()
    }

    /// For an option whose values are named like levels.
    fn by_choice(&self, input: InputId, dynamic: Guard, near: &[&Piece]) -> Option<Found> {
        let values = self.switch_values(input);
        let setting = |level| {
            let value = values.iter().find(|value| level_named(value) == Some(level))?;
            Some(vec![(input, value.clone())])
        };
        let (fixed, off) = (setting(Level::Static), setting(Level::No)?);
        let with_sources = near.iter().copied().filter(|piece| !piece.words.is_empty());
        let built_in =
            fixed.as_ref().map(|on| self.switched(with_sources, on, &off)).unwrap_or_default();
        let loaded = setting(Level::Dynamic).filter(|on| self.may_hold(dynamic, on));
        let settings = [fixed.filter(|_| !built_in.is_empty()), loaded, Some(off)];
        let levels = Level::ALL.into_iter().zip(settings);
        let levels: Vec<_> = levels.filter_map(|(level, it)| Some((level, it?))).collect();
        (levels.len() > 1).then(|| Found { inputs: vec![input], levels, built_in })
    }

    /// For one or two switches. `own` are the names and sources of the modules.
    fn by_switches(
        &self,
        inputs: &[InputId],
        dynamic: Guard,
        near: &[&Piece],
        own: &FxHashSet<Val>,
    ) -> Option<Found> {
        let set = |input, on| (input, Value::from_bool(on));
        let [needed, flipped] = [true, false].map(|is_needed| {
            move |input| set(input, self.may_hold(dynamic, &[set(input, true)]) == is_needed)
        });
        // A helper that the module shares with the rest does not show that it is built in.
        let is_shared = |word: &&Val| near.iter().any(|piece| piece.words.contains(word));
        let has_most = 2 * own.iter().filter(is_shared).count() >= own.len();
        let same =
            || near.iter().copied().filter(|piece| has_most && !piece.words.is_disjoint(own));
        let (first, second) = match *inputs {
            [only] => {
                let (on, off) = (vec![needed(only)], vec![flipped(only)]);
                let [instead, besides] =
                    [(&off, &on), (&on, &off)].map(|(on, off)| self.switched(same(), on, off));
                let (levels, built_in) = match (instead.is_empty(), besides.is_empty()) {
                    (false, _) => {
                        ([(Level::Static, off), (Level::Dynamic, on)], [instead, besides].concat())
                    }
                    (_, false) => ([(Level::Static, on), (Level::No, off)], besides),
                    _ => ([(Level::Dynamic, on), (Level::No, off)], besides),
                };
                return Some(Found { inputs: vec![only], levels: levels.into(), built_in });
            }
            [first, second] if self.is_switch(first) => (first, second),
            _ => return None,
        };
        let with_lead = |lead, mode, is_by_name: bool| {
            let (fixed, off) = (vec![needed(lead), flipped(mode)], vec![flipped(lead)]);
            let built_in = match is_by_name {
                true => self.switched(near.iter().copied(), &fixed, &off),
                false => self.switched(same(), &fixed, &off),
            };
            let name = |input| &*self.values.input(input).name;
            let is_akin =
                name(mode).contains(short_name(name(lead))) && name(mode).len() > name(lead).len();
            let settings = [fixed, vec![needed(lead), needed(mode)], off];
            (!built_in.is_empty() && (is_akin || !is_by_name)).then(|| Found {
                inputs: vec![lead, mode],
                levels: Level::ALL.into_iter().zip(settings).collect(),
                built_in,
            })
        };
        [false, true].into_iter().find_map(|is_by_name| {
            with_lead(first, second, is_by_name).or_else(|| with_lead(second, first, is_by_name))
        })
    }

    fn add_plugin(&mut self, Found { inputs, levels, built_in }: Found, dynamic: Guard) {
        let built_in = self.values.logic.any(built_in);
        let built = Some([dynamic, built_in].map(|guard| self.condition(guard)));
        let options = |setting: Setting| {
            setting
                .into_iter()
                .filter_map(|(input, it)| Some((self.option_of(input)?, it)))
                .collect()
        };
        let plugin = OptionPlugin {
            name: short_name(&self.values.input(inputs[0]).name).into(),
            options: inputs.iter().filter_map(|&input| self.option_of(input)).collect(),
            levels: levels.into_iter().map(|(level, setting)| (level, options(setting))).collect(),
            has_selector: self.is_switch(inputs[0]),
            built,
        };
        self.model.add_plugin(plugin);
    }
}
