//! Targets, as far as options can make CMake fail over them: one that is used but was not made,
//! one that is made twice, or one that is given a library that was not found.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Walk;
use super::policies::Policy;
use crate::discover::findings::Cause;
use crate::discover::logic::{Doubt, Guard, Trust};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::{Command, Word};
use crate::model::{Certainty, Location};

#[derive(Default)]
pub struct Targets {
    /// Where each exists.
    made: FxHashMap<Val, Guard>,
    /// Where the project itself has made each, other than as an imported one.
    built: FxHashMap<Val, Guard>,
    /// A loop or a call was cut short, and might have made more.
    pub may_lack_some: bool,
    /// Where each export set is given a target, and the installs of export sets.
    exported: FxHashMap<Val, Guard>,
    installed_exports: Vec<(Val, Guard, Location)>,
    uses: Vec<Use>,
    seen: FxHashSet<(Val, Guard, bool)>,
    /// What was sought for each `X-NOTFOUND`.
    searches: FxHashMap<Val, Rc<str>>,
    /// The failed searches and the names of targets in each list that was passed to a target.
    suspects: FxHashMap<Val, Rc<[Item]>>,
}

struct Use {
    target: Val,
    /// Where it is used although it does not exist yet.
    when: Guard,
    /// It is enough that the target exists by the end.
    may_follow: bool,
    location: Location,
}

impl Targets {
    pub fn note_search(&mut self, missing: Val, sought: &str) {
        self.searches.entry(missing).or_insert_with(|| sought.into());
    }

    fn made(&self, name: Val) -> Guard {
        self.made.get(&name).copied().unwrap_or(Guard::NEVER)
    }
}

impl Walk<'_> {
    /// False if this is no command about targets.
    pub(super) fn target_command(&mut self, name: &str, command: &Command) -> bool {
        let words = &command.words[..];
        let first = words.first().and_then(Word::literal);
        let leading =
            |walk: &mut Self, count: usize| walk.arguments(&words[..count.min(words.len())]);
        match name {
            "add_library" | "add_executable" | "add_custom_target" => {
                let arguments = leading(self, 3);
                self.make_target(&arguments);
            }
            "target_link_libraries"
            | "target_include_directories"
            | "include_directories"
            | "link_libraries" => {
                let count = usize::from(name.starts_with("target_")).min(words.len());
                for (index, argument) in leading(self, count).into_iter().enumerate() {
                    if index == 0 {
                        self.use_target(argument)
                    } else {
                        self.pass_to_target(argument.value)
                    }
                }
                for word in &words[count..] {
                    let list = self.evaluate(word);
                    self.pass_to_target(list);
                }
            }
            "add_dependencies" => {
                let arguments = self.arguments(words);
                let count = if self.policies.is_new(Policy::DependencyMustExist) {
                    arguments.len()
                } else {
                    1
                };
                arguments
                    .into_iter()
                    .take(count)
                    .enumerate()
                    .for_each(|(index, target)| self.note_use(target, index > 0));
            }
            "set_target_properties" | "install" | "export" => {
                if name == "install" {
                    self.note_export(words);
                }
                let skipped = usize::from(name != "set_target_properties");
                if skipped == 0 || first == Some("TARGETS") {
                    let is_keyword = |word: &Word| {
                        word.literal().is_some_and(|text| {
                            text.bytes().all(|b| b.is_ascii_uppercase() || b == b'_')
                        })
                    };
                    let count =
                        words[skipped..].iter().take_while(|word| !is_keyword(word)).count();
                    self.arguments(&words[skipped..skipped + count])
                        .into_iter()
                        .for_each(|target| self.use_target(target));
                }
            }
            "add_custom_command" if first == Some("TARGET") => leading(self, 2)
                .into_iter()
                .skip(1)
                .take(1)
                .for_each(|target| self.use_target(target)),
            "add_custom_command" | "add_test" => {}
            "get_target_property" => {
                let arguments = self.arguments(words);
                arguments.get(1).into_iter().for_each(|&target| self.use_target(target));
                let value = self
                    .values
                    .opaque(Doubt { volatile: true, ..Doubt::about("a property of a target") });
                self.assign_output(&arguments, Some(0), value);
            }
            _ if name.starts_with("target_") => {
                leading(self, 1).into_iter().take(1).for_each(|target| self.use_target(target))
            }
            _ => return false,
        }
        words
            .iter()
            .filter(|word| word.text.contains("$<TARGET_"))
            .for_each(|word| self.use_in_expression(word));
        true
    }

    fn make_target(&mut self, arguments: &[Item]) {
        let Some(name) = arguments.first() else { return };
        let outline = self.outline(arguments);
        if let ([_, _, aliased], true) =
            (arguments, outline.get(1).is_some_and(|word| &**word == "ALIAS"))
        {
            self.use_target(*aliased);
        }
        let is_imported = outline.iter().any(|word| matches!(&**word, "IMPORTED" | "ALIAS"));
        self.each_text(name.value, |walk, name| {
            if !is_imported {
                walk.allowance.effects += 1;
                let built = walk.targets.built.get(&name).copied().unwrap_or(Guard::NEVER);
                if built != Guard::NEVER {
                    let text = walk.values.as_str(name).unwrap_or_default();
                    walk.fault(
                        built,
                        Certainty::Certain,
                        format!("the target \"{text}\" is made twice"),
                    );
                }
                let built = walk.or(built, walk.path);
                walk.targets.built.insert(name, built);
            }
            let made = walk.or(walk.targets.made(name), walk.path);
            walk.targets.made.insert(name, made);
        });
    }

    /// `install(EXPORT set)` fails unless some `install(TARGETS ... EXPORT set)` runs.
    fn note_export(&mut self, words: &[Word]) {
        let Some(at) = words.iter().position(|word| word.literal() == Some("EXPORT")) else {
            return;
        };
        let Some(name) = words.get(at + 1).map(|word| self.evaluate(word)) else { return };
        self.each_text(name, |walk, name| {
            if at == 0 {
                return walk.targets.installed_exports.push((name, walk.path, walk.location()));
            }
            let filled = walk.targets.exported.entry(name).or_insert(Guard::NEVER);
            *filled = walk.values.logic.or(*filled, walk.path);
        });
    }

    pub(super) fn perhaps_target(&mut self, name: Val, doubt: &Doubt) {
        if !self.values.logic.implies(self.path, self.targets.made(name)) {
            let perhaps = self.values.logic.doubt(doubt.clone());
            self.values.logic.learn(perhaps, Trust::Hope);
            let made = self.values.logic.choose(self.path, perhaps, Guard::NEVER);
            let made = self.or(self.targets.made(name), made);
            self.targets.made.insert(name, made);
        }
    }

    /// The package that would import a target of this name, and where it is found.
    fn importer(&self, name: &str) -> Option<(Rc<str>, Guard)> {
        self.packages.owner(&format!("{name}::")).map(|(package, foreign)| (package, foreign.found))
    }

    pub(super) fn is_target(&mut self, name: &str) -> Guard {
        let key = self.values.text(name);
        if self.targets.may_lack_some {
            self.perhaps_target(key, &Doubt::about(format!("whether there is a target {name}")));
        }
        let made = self.targets.made(key);
        let Some((package, found)) =
            self.importer(name).filter(|_| !self.targets.built.contains_key(&key))
        else {
            self.switches.met_undefined |= made == Guard::NEVER && name.contains("::");
            return made;
        };
        let doubt = Doubt {
            sought: Some(package),
            ..Doubt::about(format!("whether there is a target {name}"))
        };
        let imports = self.packages.doubt(&mut self.values.logic, doubt);
        let imported = self.and(found, imports);
        self.or(made, imported)
    }

    pub(super) fn use_target(&mut self, target: Item) {
        self.note_use(target, false);
    }

    fn note_use(&mut self, target: Item, may_follow: bool) {
        self.under(target.when, |walk| {
            walk.each_text(target.value, |walk, target| {
                let when = walk.and(walk.path, !walk.targets.made(target));
                if when != Guard::NEVER && walk.targets.seen.insert((target, when, may_follow)) {
                    walk.targets.uses.push(Use {
                        target,
                        when,
                        may_follow,
                        location: walk.location(),
                    });
                }
            });
        });
    }

    /// Only an expression that is sure to be evaluated counts: one that is not inside another.
    fn use_in_expression(&mut self, word: &Word) {
        let value = self.evaluate(word);
        self.each_text(value, |walk, text| {
            let text = walk.values.as_text(text).unwrap_or_default();
            let first =
                text.split_once("$<").and_then(|(_, rest)| rest.split_once('>')?.0.split_once(':'));
            if let Some((_, name)) = first.filter(|(kind, _)| {
                kind.starts_with("TARGET_") && (kind.contains("FILE") || kind.ends_with("OBJECTS"))
            }) {
                let name = Item::always(walk.values.text(name));
                walk.note_use(name, true);
            }
        });
    }

    /// Most libraries and directories are beyond doubt, so the others are picked out once.
    fn suspects(&mut self, list: Val) -> Rc<[Item]> {
        if let Some(suspects) = self.targets.suspects.get(&list) {
            return suspects.clone();
        }
        let mut suspects = Vec::new();
        for item in self.values.items(list).iter() {
            for case in self.values.cases(item.value).iter() {
                let text = self.values.as_str(case.value).unwrap_or_default();
                if text.ends_with("-NOTFOUND") || text.contains("::") && !text.contains('$') {
                    suspects.push(Item { when: self.and(item.when, case.when), ..*case });
                }
            }
        }
        self.targets.suspects.entry(list).or_insert(suspects.into()).clone()
    }

    fn pass_to_target(&mut self, list: Val) {
        for &suspect in self.suspects(list).iter() {
            match self.values.as_str(suspect.value).and_then(|text| text.strip_suffix("-NOTFOUND"))
            {
                Some(entry) => {
                    let sought = self.targets.searches.get(&suspect.value).cloned();
                    self.fail(suspect.when, Cause::Need(sought.unwrap_or_else(|| entry.into())));
                }
                None => self.note_use(suspect, true),
            }
        }
    }

    /// Raises the uses of targets that the project, or a package that it looks for, makes only
    /// on other paths. Any other name may be a target that the walk knows nothing of.
    pub(super) fn check_targets(&mut self) {
        if self.findings.is_cut_short || self.targets.may_lack_some {
            return;
        }
        for (name, when, location) in std::mem::take(&mut self.targets.installed_exports) {
            let Some(&filled) = self.targets.exported.get(&name) else { continue };
            let name = self.values.as_str(name).unwrap_or_default();
            let message = format!("the export set \"{name}\" is installed, but has no targets");
            // A target may join the set by a keyword that comes from a variable.
            let when = self.and(when, !filled);
            self.raise(when, Cause::Fault(message.into(), Certainty::Possible), location);
        }
        for Use { target, when, may_follow, location } in std::mem::take(&mut self.targets.uses) {
            let name = self.values.as_text(target).unwrap_or_default();
            let when = if may_follow { self.and(when, !self.targets.made(target)) } else { when };
            let package = self.importer(&name);
            let when = self.and(when, !package.as_ref().map_or(Guard::NEVER, |&(_, found)| found));
            let cause = match package {
                _ if self.targets.built.contains_key(&target) => Cause::Fault(
                    format!("the target \"{name}\" is used, but is not built").into(),
                    Certainty::Certain,
                ),
                Some((package, _)) => Cause::Need(package),
                None if self.targets.made.contains_key(&target) => {
                    Cause::Fault(format!("needs the target {name}").into(), Certainty::Possible)
                }
                None => continue,
            };
            self.raise(when, cause, location);
        }
    }
}
