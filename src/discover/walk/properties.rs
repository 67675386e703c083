//! Properties. Global ones and those of cache entries are followed; the rest are unknown.

use super::Walk;
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::{Item, Val};
use crate::model::{Test, Value};

/// Global properties that CMake keeps itself, and that the walk does not follow.
const CMAKES_OWN: [&str; 9] = [
    "CACHE_VARIABLES",
    "VARIABLES",
    "COMMANDS",
    "MACROS",
    "COMPONENTS",
    "ENABLED_FEATURES",
    "DISABLED_FEATURES",
    "PACKAGES_FOUND",
    "PACKAGES_NOT_FOUND",
];

impl Walk<'_> {
    pub(super) fn set_property(&mut self, arguments: &[Item]) {
        let outline = self.outline(arguments);
        let Some(at) = outline.iter().position(|word| &**word == "PROPERTY").filter(|&at| at > 0)
        else {
            return;
        };
        let Some((property, items)) = arguments[at + 1..].split_first() else { return };
        let has = |flag: &str| outline[..at].iter().any(|word| **word == *flag);
        match &*outline[0] {
            "GLOBAL" => self.each_text(property.value, |walk, property| {
                let old = walk.properties.get(&property).copied().unwrap_or(Val::UNSET);
                let new = if has("APPEND") {
                    let items: Vec<Item> = items
                        .iter()
                        .map(|item| Item { when: walk.and(item.when, walk.path), ..*item })
                        .collect();
                    walk.values.append(old, &items)
                } else {
                    let value = walk.values.append(Val::UNSET, items);
                    let value = if has("APPEND_STRING") {
                        walk.values.concat(&[old, value])
                    } else {
                        value
                    };
                    walk.values.choice(walk.path, value, old)
                };
                walk.properties.insert(property, new);
            }),
            "CACHE" => {
                for entry in arguments[1..at]
                    .iter()
                    .zip(&outline[1..])
                    .filter(|(_, word)| !word.starts_with("APPEND"))
                {
                    self.each_text(entry.0.value, |walk, name| {
                        walk.set_entry_property(name, &outline[at + 1], items, has("APPEND"))
                    });
                }
            }
            "TARGET" => {
                let targets = arguments[1..at]
                    .iter()
                    .zip(&outline[1..])
                    .filter(|(_, word)| !word.starts_with("APPEND"));
                targets.for_each(|(&target, _)| self.use_target(target));
            }
            _ => {}
        }
    }

    fn set_entry_property(&mut self, name: Val, property: &str, items: &[Item], appends: bool) {
        let value = self.values.append(Val::EMPTY, items);
        match property {
            "VALUE" => {
                let old = if appends { self.read_cached(name) } else { Val::EMPTY };
                let new = self.values.append(old, items);
                self.log(name, new, None);
                self.store(name, new);
            }
            "ADVANCED" => {
                let advanced = self.values.holds(value, &Test::Truthy) != Guard::NEVER;
                self.findings.advanced.insert(name, advanced);
            }
            "STRINGS" => {
                let items = self.elements(value);
                let offered: Vec<Value> = items
                    .iter()
                    .filter_map(|item| self.values.as_str(item.value))
                    .map(Value::from)
                    .collect();
                let input = self.input(name, None);
                let choices = &mut self.values.input_mut(input).choices;
                if !appends && self.path == Guard::ALWAYS && offered.len() == items.len() {
                    choices.clear();
                }
                for choice in offered {
                    choices.extend((!choices.contains(&choice)).then_some(choice));
                }
            }
            _ => {}
        }
    }

    pub(super) fn get_property(&mut self, arguments: &[Item]) {
        self.each_case(arguments, |walk, words, values| {
            let (value, mode) = match *words {
                [_, "GLOBAL", "PROPERTY", _, ref mode @ ..] => {
                    (walk.global_property(values[3]), mode)
                }
                [_, "CACHE", _, "PROPERTY", property, ref mode @ ..] => {
                    (walk.entry_property(values[2], property), mode)
                }
                [_, ..] => (
                    walk.values.opaque(Doubt { volatile: true, ..Doubt::about("a property") }),
                    &["UNKNOWN"][..],
                ),
                [] => return,
            };
            let value = match mode {
                ["SET"] => {
                    let is_set = walk.values.holds(value, &Test::Defined);
                    walk.values.flag(is_set, ["1", "0"])
                }
                ["DEFINED" | "BRIEF_DOCS" | "FULL_DOCS"] => {
                    walk.values.opaque(Doubt::about("a property"))
                }
                _ => value,
            };
            walk.assign(values[0], value);
        });
    }

    pub(super) fn get_cmake_property(&mut self, arguments: &[Item]) {
        let [_, property] = arguments else { return };
        let (value, missing) =
            (self.read_named(property.value, Self::global_property), self.values.text("NOTFOUND"));
        let value = self.values.or_else(value, missing);
        self.assign_output(arguments, Some(0), value);
    }

    fn global_property(&mut self, property: Val) -> Val {
        if let Some(&value) = self.properties.get(&property) {
            return self.values.narrow(value, self.path);
        }
        let name = self.values.as_text(property).unwrap_or_default();
        match &*name {
            "GENERATOR_IS_MULTI_CONFIG" => {
                self.values.flag(self.platform.is_multi_config.into(), ["1", "0"])
            }
            "TARGET_SUPPORTS_SHARED_LIBS" if self.platform.is_native => self.values.text("TRUE"),
            "CMAKE_ROLE" => self.values.text("PROJECT"),
            "IN_TRY_COMPILE" => self.values.text("0"),
            "ENABLED_LANGUAGES" => self.values.append(Val::UNSET, &self.platform.languages),
            _ if CMAKES_OWN.contains(&&*name) || name.is_empty() || is_platforms(&name) => self
                .values
                .opaque(Doubt { volatile: true, ..Doubt::about(format!("the property {name}")) }),
            _ => Val::UNSET,
        }
    }

    fn entry_property(&mut self, name: Val, property: &str) -> Val {
        if self.values.as_str(name).is_none() {
            return self.values.made_from(&[name]);
        }
        let value = self.read_cached(name);
        let input = self.inputs.get(&name).copied();
        let declared = input.and_then(|input| self.findings.declaration(input));
        let stored = self.values.as_str(name).and_then(|name| self.tree.cached(name));
        let text = match (property, declared) {
            ("VALUE", _) => return value,
            ("TYPE", _) => declared
                .map(|declared| declared.kind)
                .or(stored.map(|(kind, _)| kind))
                .map(|kind| kind.as_str().to_owned()),
            ("HELPSTRING", Some(declared)) => Some(declared.help.to_string()),
            ("STRINGS", Some(declared)) => {
                let choices: Vec<&str> = self
                    .values
                    .input(declared.input)
                    .choices
                    .iter()
                    .map(|choice| &**choice)
                    .collect();
                Some(choices.join(";"))
            }
            _ => None,
        };
        let answer = match text {
            Some(text) => self.values.text(&text),
            None => self
                .values
                .opaque(Doubt { volatile: true, ..Doubt::about("how a cache entry was set") }),
        };
        let exists = self.values.holds(value, &Test::Defined);
        self.values.choice(exists, answer, Val::UNSET)
    }
}

fn is_platforms(property: &str) -> bool {
    ["FIND_LIBRARY_", "TARGET_SUPPORTS_", "_CMAKE_"].iter().any(|start| property.starts_with(start))
        || property.ends_with("_KNOWN_FEATURES")
}
