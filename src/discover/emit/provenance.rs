//! What entries were made from: see [`Provenance`].

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Emitter;
use crate::discover::findings::{Maker, Setting};
use crate::discover::logic::{Guard, InputId, Trust};
use crate::discover::symbolic::{Node, Val};
use crate::model::probe::Kind;
use crate::model::{Cond, Location, OptionId, Provenance, Stage, Steered, Text, TextId, Value};

#[derive(Default)]
struct Texts {
    all: Vec<Text>,
    of: FxHashMap<Val, TextId>,
}

impl Texts {
    fn add(&mut self, text: Text) -> TextId {
        self.all.push(text);
        TextId(self.all.len() as u32 - 1)
    }
}

impl Emitter<'_> {
    /// Called last, so that no rule goes short of steps for its sake.
    pub(super) fn add_provenance(&mut self) {
        let findings = self.findings;
        let (mut texts, mut results) = (Texts::default(), Vec::new());
        for call in &findings.steered {
            let has_failed =
                || self.tree.cached_value(&call.subject).is_some_and(|text| !Value::is_true(&text));
            if !matches!(call.kind, Kind::Check | Kind::Package) && has_failed() {
                continue;
            }
            let when = self.export(call.when, Trust::Likely);
            let settings =
                call.settings.iter().map(|one| ((*one.name).into(), self.setting(&mut texts, one)));
            let (settings, location) = (settings.collect(), call.location.clone());
            results.push(Steered {
                subject: (*call.subject).into(),
                kind: call.kind,
                when,
                settings,
                location,
            });
        }
        let mut initial_flags = Vec::new();
        for (&name, writes) in &findings.writes {
            let entry = self.values.as_str(name).and_then(|name| name.strip_suffix("_INIT"));
            let entry = entry.filter(|name| name.starts_with("CMAKE_") && name.contains("_FLAGS"));
            let Some((entry, last)) = entry.map(Value::from).zip(writes.last()) else { continue };
            let mut text = self.text(&mut texts, Val::UNSET);
            for write in writes {
                let (when, value) =
                    (self.export(write.when, Trust::Likely), self.text(&mut texts, write.value));
                text = texts.add(Text::Choice(when, value, text));
            }
            initial_flags.push((entry, text, last.location.clone()));
        }
        initial_flags.sort_by(|a, b| a.0.cmp(&b.0));
        let toolchain = findings.writes.get(&self.values.text("CMAKE_TOOLCHAIN_FILE"));
        let toolchain = toolchain.into_iter().flatten().rfind(|write| {
            write.value != Val::UNSET && self.values.logic.at_baseline(write.when) == Guard::ALWAYS
        });
        let inputs = (0..self.values.inputs.len() as u32).map(InputId);
        let pinned = inputs.filter(|&input| self.values.input(input).is_pinned);
        let pinned: FxHashSet<OptionId> =
            pinned.filter_map(|input| self.option_of(input)).collect();
        let provenance = Provenance {
            pinned_edits: pinned
                .iter()
                .copied()
                .filter(|&id| self.tree.edit(self.model.name(id)).is_some())
                .collect(),
            pinned,
            has_left_baseline: self.values.pins.has_left_baseline,
            unforced: self.unforced(),
            texts: texts.all,
            results,
            initial_flags,
            toolchain_named_at: toolchain.map(|write| write.location.clone()),
            tested_early: self.tested_early(),
            orphans: self.orphans(),
            newest_listfile: findings.newest_listfile(),
        };
        let is_whole = self.values.logic.fuel > 0 && !findings.is_cut_short;
        self.model.provenance = is_whole.then(|| Arc::new(provenance));
    }

    fn orphans(&self) -> FxHashMap<OptionId, bool> {
        let read: FxHashSet<&str> = self.values.inputs.iter().map(|input| &*input.name).collect();
        let orphan = |name: &String| Some((self.model.find(name)?, read.contains(&**name)));
        self.findings.orphans.iter().filter_map(orphan).collect()
    }

    fn unforced(&mut self) -> FxHashMap<OptionId, Option<Value>> {
        let mut unforced = FxHashMap::default();
        for declared in &self.findings.declared {
            let name = self.values.input(declared.input).name.clone();
            let ([default], Some(option)) =
                (&declared.defaults[..], self.option_of(declared.input))
            else {
                continue;
            };
            let mut writes =
                self.findings.writes.get(&self.values.text(&name)).into_iter().flatten();
            if writes.any(|write| write.directory.is_none() && write.value == default.value) {
                match declared.maker {
                    Maker::Force => unforced.insert(option, None),
                    Maker::CMake if &*name == "CMAKE_BUILD_TYPE" => {
                        unforced.insert(option, Some(Value::default()))
                    }
                    _ => None,
                };
            }
        }
        unforced
    }

    /// Not those that the project tests in order to give them a default.
    fn tested_early(&mut self) -> Vec<(OptionId, Location)> {
        let mut tested = Vec::new();
        for (input, when, location) in &self.findings.tested_unopened {
            let Some(declared) = self.findings.declaration(*input) else { continue };
            let name = self.values.input(*input).name.clone();
            let is_plain = declared.maker == Maker::Declaration
                && declared.location != *location
                && !self.findings.writes.contains_key(&self.values.text(&name))
                && !self.values.input(*input).is_pinned
                && !self.values.logic.inputs_of(declared.when).contains(input)
                && self.values.logic.at_baseline(*when) == Guard::ALWAYS;
            tested.extend(
                self.option_of(*input).filter(|_| is_plain).map(|id| (id, location.clone())),
            );
        }
        tested
    }

    fn setting(&mut self, texts: &mut Texts, setting: &Setting) -> TextId {
        let normal = self.text(texts, setting.normal);
        let cached = match (setting.cached, self.model.find(&setting.name)) {
            (Some(Val::UNSET), _) | (None, None) => return normal,
            (Some(value), _) => self.text(texts, value),
            (None, Some(option)) => {
                let unset = self.text(texts, Val::UNSET);
                texts.add(Text::Option(option, Stage::Given, unset))
            }
        };
        texts.add(Text::Either(normal, cached))
    }

    fn text(&mut self, texts: &mut Texts, value: Val) -> TextId {
        if let Some(&id) = texts.of.get(&value) {
            return id;
        }
        let text = match self.values.node(value) {
            Node::Unset => Text::Unset,
            Node::Text(text) => Text::Literal((*text).into()),
            Node::Opaque(_) => Text::Unknown,
            Node::Named { inner, .. } => return self.text(texts, inner),
            Node::Entry { input, default } => {
                match (self.option_of(input), &self.values.input(input).saved) {
                    (Some(option), _) => {
                        Text::Option(option, self.stage_of(option), self.text(texts, default))
                    }
                    (None, Some(saved)) => Text::Literal(saved.clone()),
                    (None, None) => return self.text(texts, default),
                }
            }
            Node::Cased { case, inner } => Text::Cased(case, self.text(texts, inner)),
            Node::Choice { when, then, otherwise } => {
                let when = self.export(when, Trust::Likely);
                Text::Choice(when, self.text(texts, then), self.text(texts, otherwise))
            }
            Node::Concat(parts) => {
                Text::Concat(parts.iter().map(|&part| self.text(texts, part)).collect())
            }
            Node::Append { list, items } => {
                let mut all = vec![(Cond::TRUE, self.text(texts, list))];
                for item in items.iter() {
                    all.push((self.export(item.when, Trust::Likely), self.text(texts, item.value)));
                }
                Text::List(all)
            }
        };
        let id = texts.add(text);
        texts.of.insert(value, id);
        id
    }
}
