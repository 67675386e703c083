//! Searches: `find_package()`, `find_library()` and their kin, and pkg-config.
//!
//! The project's own find modules are walked. CMake's, and packages' own files, are modelled by
//! their effect. Whether a search succeeds is a doubt, which the cache often settles.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Walk;
use super::arguments::UNKNOWN;
use crate::discover::findings::{Cause, Maker};
use crate::discover::logic::{Doubt, Guard, Logic, Trust};
use crate::discover::symbolic::{Item, Val};
use crate::model::{Location, Test, Value, ValueType};

const CONFIG_ONLY: [&str; 8] = [
    "CONFIG",
    "NO_MODULE",
    "CONFIGS",
    "NAMES",
    "HINTS",
    "PATHS",
    "PATH_SUFFIXES",
    "NO_DEFAULT_PATH",
];
const FLAGS: [&str; 9] = [
    "REQUIRED",
    "QUIET",
    "EXACT",
    "MODULE",
    "GLOBAL",
    "COMPONENTS",
    "NO_POLICY_SCOPE",
    "IMPORTED_TARGET",
    "NO_CMAKE_PATH",
];

/// A package whose variables and targets are set by code that the walk does not see.
#[derive(Clone, Copy)]
pub struct Foreign {
    pub searched: Guard,
    pub found: Guard,
}

#[derive(Default)]
pub struct Packages {
    /// By name in upper case.
    foreign: FxHashMap<String, (Rc<str>, Foreign)>,
    /// The find modules that are running, and where each was asked for.
    active: Vec<(Rc<str>, Location)>,
    doubts: FxHashMap<(Rc<str>, String), Guard>,
    results: FxHashMap<Val, (Val, Guard)>,
    /// Some file that may define commands was not walked.
    pub has_unseen_code: bool,
}

impl Packages {
    pub fn outermost_search(&self) -> Option<Location> {
        self.active.first().map(|(_, location)| location.clone())
    }

    pub fn innermost(&self) -> Option<Rc<str>> {
        self.active.last().map(|(package, _)| package.clone())
    }

    /// The same doubt for the same question.
    pub fn doubt(&mut self, logic: &mut Logic, doubt: Doubt) -> Guard {
        self.doubt_with(logic, doubt, String::new())
    }

    fn doubt_with(&mut self, logic: &mut Logic, doubt: Doubt, details: String) -> Guard {
        *self.doubts.entry((doubt.what.clone(), details)).or_insert_with(|| logic.doubt(doubt))
    }

    /// The package that a variable or a target is named after.
    pub fn owner(&self, name: &str) -> Option<(Rc<str>, Foreign)> {
        if self.foreign.is_empty() {
            return None;
        }
        let name = name.to_ascii_uppercase();
        name.rmatch_indices(['_', ':']).find_map(|(at, _)| self.foreign.get(&name[..at])).cloned()
    }
}

impl Walk<'_> {
    fn search(&mut self, sought: &str, details: String, evidence: Option<bool>) -> Guard {
        let found =
            self.packages.doubt_with(&mut self.values.logic, Doubt::search(sought), details);
        match evidence {
            Some(true) => self.values.logic.learn(found, Trust::Firm),
            Some(false) => self.values.logic.learn(!found, Trust::Likely),
            None => {}
        }
        found
    }

    /// The search's result, which is success wherever a configure can get past it.
    fn settle_search(&mut self, sought: &str, found: Guard, required: Guard) -> Guard {
        let fails = self.and(required, !found);
        self.fail(fails, Cause::Need(sought.into()));
        self.or(found, required)
    }

    pub(super) fn note_package(&mut self, prefix: &str, found: Guard) {
        let (searched, found) = (self.path, self.values.logic.and(self.path, found));
        let unseen = || (prefix.into(), Foreign { searched: Guard::NEVER, found: Guard::NEVER });
        let (_, known) =
            self.packages.foreign.entry(prefix.to_ascii_uppercase()).or_insert_with(unseen);
        *known = Foreign {
            searched: self.values.logic.or(known.searched, searched),
            found: self.values.logic.or(known.found, found),
        };
    }

    pub(super) fn find_package(&mut self, arguments: &[Item]) {
        // Search paths do not matter here, and would multiply the cases.
        let end = arguments
            .iter()
            .position(|item| matches!(self.values.as_str(item.value), Some("HINTS" | "PATHS")));
        let is_required = |item: &&Item| self.values.as_str(item.value) == Some("REQUIRED");
        let (head, tail) = arguments.split_at(end.map_or(arguments.len(), |at| at + 1));
        let arguments: Vec<Item> =
            head.iter().chain(tail.iter().filter(is_required)).copied().collect();
        self.each_case(&arguments, |walk, words, _| {
            let Some((&name, rest)) = words.split_first().filter(|(name, _)| **name != UNKNOWN)
            else {
                return;
            };
            if !walk.findings.packages.iter().any(|known| **known == *name) {
                walk.findings.packages.push(name.into());
            }
            let required = walk.is_on(&format!("CMAKE_REQUIRE_FIND_PACKAGE_{name}"));
            let required = walk.or(required, rest.contains(&"REQUIRED").into());
            let mut elsewhere = !walk.is_on(&format!("CMAKE_DISABLE_FIND_PACKAGE_{name}"));
            walk.under(!elsewhere, |walk| _ = walk.settle_search(name, Guard::NEVER, required));
            let is_running = walk.packages.active.iter().any(|(other, _)| **other == *name);
            if !is_running && !rest.iter().any(|word| CONFIG_ONLY.contains(word)) {
                for (when, file) in walk.locate_module(&format!("Find{name}")) {
                    let when = walk.and(when, elsewhere);
                    elsewhere = walk.and(elsewhere, !when);
                    walk.under(when, |walk| walk.run_find_module(name, &file, rest, required));
                }
            }
            walk.under(elsewhere, |walk| walk.find_foreign(name, rest, required));
        });
    }

    fn run_find_module(&mut self, name: &str, file: &str, words: &[&str], required: Guard) {
        let version =
            words.first().filter(|word| word.starts_with(|first: char| first.is_ascii_digit()));
        let components: Vec<&str> = words[usize::from(version.is_some())..]
            .iter()
            .copied()
            .filter(|word| !FLAGS.contains(word) && *word != "OPTIONAL_COMPONENTS")
            .collect();
        let one = self.values.text("1");
        let settings = [
            ("REQUIRED", self.values.choice(required, one, Val::UNSET)),
            ("QUIETLY", if words.contains(&"QUIET") { one } else { Val::UNSET }),
            ("VERSION", version.map_or(Val::UNSET, |version| self.values.text(version))),
            (
                "COMPONENTS",
                match components.contains(&UNKNOWN) {
                    true => self.values.opaque(Doubt::intricate()),
                    false => self.values.text(&components.join(";")),
                },
            ),
        ];
        let names = settings.map(|(suffix, _)| format!("{name}_FIND_{suffix}"));
        let mut variables: Vec<(&str, Val)> =
            names.iter().map(String::as_str).zip(settings.map(|(_, value)| value)).collect();
        variables.push(("CMAKE_FIND_PACKAGE_NAME", self.values.text(name)));
        self.packages.active.push((name.into(), self.location()));
        self.with_variables(&variables, |walk| walk.include_file(file, &[]));
        self.packages.active.pop();
    }

    fn find_foreign(&mut self, name: &str, words: &[&str], required: Guard) {
        let upper =
            if name == "PkgConfig" { "PKG_CONFIG".to_owned() } else { name.to_ascii_uppercase() };
        let demands = words
            .iter()
            .take_while(|word| !CONFIG_ONLY[2..].contains(word) && **word != "OPTIONAL_COMPONENTS");
        let demands: Vec<&str> = demands
            .copied()
            .filter(|word| !FLAGS.contains(word) && !CONFIG_ONLY.contains(word))
            .collect();
        let wants_config = words.iter().any(|word| CONFIG_ONLY.contains(word));
        let cached =
            |name: String| self.tree.cached_value(&name).map(|value| Value::is_true(&value));
        let by_module = || {
            let details = [name, &upper]
                .into_iter()
                .find_map(|name| cached(format!("FIND_PACKAGE_MESSAGE_DETAILS_{name}")));
            let results = ["EXECUTABLE", "INCLUDE_DIR", "LIBRARY"]
                .into_iter()
                .flat_map(|suffix| [name, &upper].map(|name| format!("{name}_{suffix}")));
            details.or_else(|| results.filter_map(cached).min())
        };
        let evidence =
            (!wants_config).then(by_module).flatten().or_else(|| cached(format!("{name}_DIR")));
        // That a package was found does not say that it has what this search asks for.
        let evidence =
            evidence.filter(|&found| !found || demands.is_empty() || self.is_on_baseline());
        let found = self.search(name, format!("{wants_config} {}", demands.join(" ")), evidence);
        let found = self.settle_search(name, found, required);
        self.packages.has_unseen_code = true;
        self.note_package(&upper, found);
        self.note_package(name, found);
        self.report_found([name, &upper], found);
        if name == "Threads" {
            let posix = self.is_on("UNIX");
            let posix = self.and(found, posix);
            let value = self.values.flag(posix, ["1", "0"]);
            self.define_as("CMAKE_USE_PTHREADS_INIT", value);
        }
    }

    fn report_found(&mut self, names: [&str; 2], found: Guard) {
        let value = self.values.flag(found, ["TRUE", "FALSE"]);
        let value = self.values.narrow(value, self.path);
        names.into_iter().for_each(|name| self.define_as(&format!("{name}_FOUND"), value));
    }

    /// What an undefined variable holds, if it is named like a result of a package's search.
    pub(super) fn package_result(&mut self, name: Val, text: &str) -> Option<Val> {
        const ALWAYS_SET: [&str; 4] = ["LIBRAR", "INCLUDE_DIR", "VERSION", "EXECUTABLE"];
        const HINTS: [&str; 6] = ["_ROOT", "_USE_", "_FIND_", "_NO_", "_PREFER_", "_WITH_"];
        let (package, Foreign { searched, found }) = self.packages.owner(text)?;
        let rest = text.get(package.len()..)?;
        if HINTS.iter().any(|hint| rest.contains(hint)) && !rest.ends_with("_USE_FILE") {
            return None;
        }
        let (value, is_set) = *self.packages.results.entry(name).or_insert_with(|| {
            let doubt = Doubt {
                sought: Some(package.clone()),
                ..Doubt::about(format!("what is found for {text}"))
            };
            let is_set = if ALWAYS_SET.iter().any(|word| rest.contains(word)) {
                Guard::ALWAYS
            } else {
                self.values.logic.doubt(doubt.clone())
            };
            (self.values.opaque_true(doubt), is_set)
        });
        let is_entry = matches!(rest, "_INCLUDE_DIR" | "_LIBRARY" | "_EXECUTABLE");
        let missing =
            if is_entry { self.values.text(&format!("{text}-NOTFOUND")) } else { Val::UNSET };
        let missing = self.values.choice(searched, missing, Val::UNSET);
        let is_set = self.and(found, is_set);
        let value = self.values.choice(is_set, value, missing);
        Some(self.values.narrow(value, self.path))
    }

    /// `find_library()`, `find_path()`, `find_file()` and `find_program()`.
    pub(super) fn find_file(&mut self, arguments: &[Item]) {
        let outline = self.outline(arguments);
        let words: Vec<&str> = outline.iter().map(|word| &**word).collect();
        let Some(variable) = arguments.first() else { return };
        let required = arguments
            .iter()
            .zip(&words)
            .filter(|(_, word)| **word == "REQUIRED")
            .map(|(item, _)| item.when);
        let required = self.values.logic.any(required.collect::<Vec<_>>());
        let file = words[1..]
            .iter()
            .find(|word| !word.starts_with("NAMES") && !FLAGS.contains(word))
            .filter(|word| **word != UNKNOWN && **word != "HINTS" && **word != "PATHS");
        let (kind, help) = match &*self.site.command.name {
            "find_path" => (ValueType::Path, "Path to a file."),
            "find_library" => (ValueType::FilePath, "Path to a library."),
            "find_program" => (ValueType::FilePath, "Path to a program."),
            _ => (ValueType::FilePath, "Path to a file."),
        };
        let help = words
            .iter()
            .position(|word| *word == "DOC")
            .and_then(|at| arguments.get(at + 1))
            .map_or(self.values.text(help), |doc| doc.value);
        self.each_text(variable.value, |walk, name| {
            let text = walk.values.as_text(name).unwrap_or_default();
            let sought = walk.packages.innermost();
            let sought = sought.unwrap_or_else(|| file.map_or(text.clone(), |&file| file.into()));
            let is_cached = !words.contains(&"NO_CACHE");
            if is_cached {
                let input = walk.declare(name, kind, help, Maker::Search).input;
                walk.values.input_mut(input).is_searched = true;
            }
            let known = walk.read(name);
            let known = walk.values.holds(known, &Test::Truthy);
            walk.under(!known, |walk| {
                let result =
                    walk.search_result(&text, &sought, file.copied().unwrap_or_default(), required);
                let is_shadowed = walk.values.holds(walk.normal(name), &Test::Defined);
                walk.under(if is_cached { is_shadowed } else { Guard::ALWAYS }, |walk| {
                    walk.define_as(&text, result)
                });
                if is_cached {
                    walk.store(name, result);
                }
            });
        });
    }

    /// The path that a search stores in the entry `name`, or `name-NOTFOUND`.
    pub(super) fn search_result(
        &mut self,
        name: &str,
        sought: &str,
        file: &str,
        required: Guard,
    ) -> Val {
        let evidence = self.tree.cached_value(name).map(|value| Value::is_true(&value));
        let found = self.search(sought, format!("{name} {file}"), evidence);
        let found = self.settle_search(sought, found, required);
        let path = self.values.opaque_true(Doubt::about(format!("where {sought} is found")));
        let missing = self.values.text(&format!("{name}-NOTFOUND"));
        self.targets.note_search(missing, sought);
        self.values.choice(found, path, missing)
    }

    pub(super) fn pkg_check_modules(&mut self, arguments: &[Item]) {
        self.each_case(arguments, |walk, words, _| {
            let Some((&prefix, rest)) = words.split_first() else { return };
            let modules: Vec<&str> = rest
                .iter()
                .copied()
                .filter(|word| {
                    !FLAGS.contains(word) && !word.starts_with("NO_CMAKE") && *word != UNKNOWN
                })
                .collect();
            let sought = if modules.is_empty() { prefix.to_owned() } else { modules.join(", ") };
            let evidence = walk
                .tree
                .cached_value(&format!("{prefix}_FOUND"))
                .map(|value| Value::is_true(&value));
            let asked = walk.tree.cached_value(&format!("__pkg_config_arguments_{prefix}"));
            let evidence = evidence.filter(|&found| {
                !found
                    || asked.is_none_or(|asked| modules.iter().all(|module| asked.contains(module)))
            });
            let found = walk.search(&sought, "pkg-config".into(), evidence);
            let found = walk.settle_search(&sought, found, rest.contains(&"REQUIRED").into());
            walk.note_package(prefix, found);
            walk.note_package(&format!("PkgConfig::{prefix}"), found);
            let (name, value) =
                (walk.values.text(&format!("{prefix}_FOUND")), walk.values.flag(found, ["1", ""]));
            walk.store(name, value);
        });
    }

    /// `find_package_handle_standard_args()`.
    pub(super) fn handle_standard_args(&mut self, arguments: &[Item]) {
        const KEYWORDS: [&str; 10] = [
            "REQUIRED_VARS",
            "FOUND_VAR",
            "VERSION_VAR",
            "HANDLE_VERSION_RANGE",
            "HANDLE_COMPONENTS",
            "CONFIG_MODE",
            "NAME_MISMATCHED",
            "REASON_FAILURE_MESSAGE",
            "FAIL_MESSAGE",
            "DEFAULT_MSG",
        ];
        let outline = self.outline(arguments);
        let [name, second, ..] = &outline[..] else { return };
        let has = |keyword: &str| outline.iter().any(|word| **word == *keyword);
        let mut lists_variables =
            !KEYWORDS[..9].contains(&&**second) || &**second == "REQUIRED_VARS";
        let mut found = Guard::ALWAYS;
        for (item, word) in arguments.iter().zip(&outline).skip(2) {
            if KEYWORDS.contains(&&**word) {
                lists_variables = &**word == "REQUIRED_VARS";
            } else if lists_variables {
                let value = self.read_named(item.value, Self::read);
                let is_set = self.values.holds(value, &Test::Truthy);
                let is_met = self.or(!item.when, is_set);
                found = self.and(found, is_met);
            }
        }
        let was_found = self.tree.cached(&format!("FIND_PACKAGE_MESSAGE_DETAILS_{name}")).is_some();
        let wants_version =
            has("VERSION_VAR") && self.variable(&format!("{name}_FIND_VERSION")) != Val::UNSET;
        if has("CONFIG_MODE") {
            found = self.is_on(&format!("{name}_FOUND"));
        } else if wants_version || has("HANDLE_COMPONENTS") {
            let suits = self.search(name, "as asked".into(), was_found.then_some(true));
            found = self.and(found, suits);
        }
        if was_found && self.is_on_baseline() {
            self.values.logic.learn(found, Trust::Likely);
        }
        let required = self.is_on(&format!("{name}_FIND_REQUIRED"));
        let found = self.settle_search(name, found, required);
        let found = self.values.logic.tame(found);
        self.report_found([name, &name.to_ascii_uppercase()], found);
    }
}
