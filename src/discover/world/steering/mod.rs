//! Making a question for the machine from a command: its arguments, and all else that steers it.
//!
//! A question is made for the present values, or for the nearest that reach the command.
//!
//! ```cmake
//! set(OPENSSL_USE_STATIC_LIBS ON)
//! list(APPEND CMAKE_PREFIX_PATH /opt/ssl)
//! find_package(OpenSSL 3)          # the question has these arguments, and both variables
//! ```

mod package;

use std::collections::BTreeSet;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::World;
use super::disk::is_in_build_tree;
use crate::discover::data::commands::is_among;
use crate::discover::logic::Guard;
use crate::discover::state::{State, cache};
use crate::discover::symbolic::{GAP, Item, Point, Val};
use crate::discover::text::path;
use crate::model::Value;
use crate::model::check::{CHECK_SETTINGS, Check, Parameter};
use crate::model::probe::{
    Kind, POLICIES, Question, SEARCH_SETTINGS, Toolchain, Variables, is_hint_of_environment,
    is_search_hint,
};
use crate::model::search::{Call, Part};
pub use package::package;

const SYSTEM_SETTINGS: &str = "CMAKE_TOOLCHAIN_FILE CMAKE_SYSTEM_NAME CMAKE_SYSTEM_PROCESSOR \
    CMAKE_SYSTEM_VERSION CMAKE_SYSROOT CMAKE_OSX_SYSROOT CMAKE_OSX_ARCHITECTURES \
    CMAKE_OSX_DEPLOYMENT_TARGET CMAKE_ANDROID_NDK CMAKE_ANDROID_ARCH_ABI CMAKE_MAKE_PROGRAM \
    CMAKE_TRY_COMPILE_TARGET_TYPE CMAKE_EXE_LINKER_FLAGS";
const COMPILER_SETTINGS: &str = "CMAKE_*_COMPILER CMAKE_*_COMPILER_TARGET CMAKE_*_FLAGS CMAKE_*_ARCHITECTURES CMAKE_*_HOST_COMPILER";

#[derive(Default)]
pub struct Steering {
    /// As they were before the toolchain file ran. `None` if one of them is not known.
    system: Option<Variables>,
    compilers: FxHashMap<Rc<str>, Variables>,
    /// The words of each file of a package, and of each of CMake's find modules.
    words: FxHashMap<String, Rc<FxHashSet<Box<str>>>>,
    /// The search that defined each imported target.
    pub targets: FxHashMap<Value, Arc<Question>>,
    /// The searches that found a package, in order, and where each did.
    pub found: Vec<(Arc<Question>, Guard)>,
    /// The variables that answers have set, which are results and steer nothing.
    pub results: FxHashSet<Val>,
}

/// A question, if one can be put.
pub struct Asked {
    pub question: Option<Arc<Question>>,
    /// No hint had to be left out for not being known, so that a failure counts too.
    pub is_whole: bool,
    /// A place that it searches, to which the configure may have written by then.
    pub filled: Option<String>,
    /// Where the command has these very arguments and settings.
    pub same: Guard,
}

impl Asked {
    pub const NOTHING: Self =
        Self { question: None, is_whole: false, filled: None, same: Guard::ALWAYS };
}

struct Draft<'s, 'a> {
    s: &'s mut State<'a>,
    point: Point,
    question: Question,
    is_whole: bool,
}

impl<'s, 'a> Draft<'s, 'a> {
    /// `None` if nobody will ask.
    fn new(s: &'s mut State<'a>, command: &str) -> Option<Self> {
        s.tree.answers?;
        let question =
            Question { command: command.trim_start_matches('_').into(), ..Question::default() };
        Some(Self { point: s.values.point_on(s.path), s, question, is_whole: true })
    }

    /// Does `action` without letting the question depend on what it decides.
    fn loosely<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let (decided, is_whole) = (self.point.decided.len(), self.is_whole);
        let result = action(self);
        self.point.decided.truncate(decided);
        self.is_whole = is_whole;
        result
    }

    /// The text without the items that are not known.
    fn known(&mut self, text: &str) -> String {
        self.is_whole &= !text.contains(GAP);
        text.split(';').filter(|item| !item.contains(GAP)).collect::<Vec<_>>().join(";")
    }

    /// It leaves alone what unread code may have set, and opens no input.
    fn variable(&mut self, name: &str) -> Option<String> {
        let name = self.s.values.text(name);
        let normal = self.s.values.narrow(self.s.scopes().lookup(name), self.s.path);
        let text = self.s.values.text_at(&mut self.point, normal).or_else(|| self.cached(name));
        text.filter(|text| !Value::is_not_found(text))
    }

    fn cached(&mut self, name: Val) -> Option<String> {
        match cache::peek(self.s, name) {
            Some(value) => self.s.values.text_at(&mut self.point, value),
            None => given(self.s, self.s.values.as_str(name)?),
        }
    }

    fn pass(&mut self, name: &str) {
        if let Some(text) = self.variable(name) {
            let mut text = self.known(&text);
            if is_search_hint(name) {
                // A package's root starts from where CMake runs, and the others from the sources.
                let start = path::text_of(self.s.tree.working_directory);
                let place = |item| {
                    let mut places = [self.s.source_path(item), path::absolute(item, &start)];
                    places.rotate_left(usize::from(name.ends_with("_ROOT")));
                    places.into_iter().find(|place| Path::new(place).exists())
                };
                let items = text.split(';').filter(|item| !item.is_empty());
                text = items
                    .map(|item| place(item).unwrap_or(item.into()))
                    .collect::<Vec<_>>()
                    .join(";");
            }
            if !text.is_empty() || name.ends_with("_FLAGS") {
                self.question.settings.insert(name.into(), text.into());
            }
        }
    }

    fn arguments(&mut self, items: &[Item]) -> Vec<String> {
        let is_idle = |word: &str| matches!(word, "REQUIRED" | "OPTIONAL" | "QUIET" | "");
        let is_relevant = |item: &&Item| {
            let cases = self.s.values.cases(item.value);
            !cases.iter().all(|case| {
                case.value == Val::UNSET || self.s.values.as_str(case.value).is_some_and(is_idle)
            })
        };
        let items: Vec<Item> = items.iter().filter(is_relevant).copied().collect();
        let texts = self.s.values.texts_at(&mut self.point, &items);
        let texts: Vec<String> = texts.iter().map(|text| self.known(text)).collect();
        texts
            .iter()
            .flat_map(|text| text.split(';'))
            .filter(|word| !is_idle(word))
            .map(str::to_owned)
            .collect()
    }

    /// Without what cannot change the result. A relative hint starts from the current directory.
    fn set_call(&mut self, kind: Kind, words: &[String]) {
        let Some((subject, rest)) = words.split_first() else { return };
        let (mut arguments, mut is_listing) = (vec![subject.clone()], false);
        let mut call = Call::parse(kind, rest.iter().map(String::as_str)).words.into_iter();
        while let Some((part, word)) = call.next() {
            match (part, word) {
                (Part::Keyword, "REQUIRED" | "OPTIONAL" | "QUIET" | "COMPONENTS") => continue,
                (Part::Keyword, "GLOBAL") if kind == Kind::Package => continue,
                (Part::Keyword, "DOC") => _ = call.next(),
                (Part::Hint | Part::Path, _) if !word.starts_with(['~', '[']) => {
                    arguments.push(self.s.source_path(word))
                }
                (Part::Component, _) if !is_listing => {
                    arguments.extend(["COMPONENTS".into(), word.into()])
                }
                _ => arguments.push(word.into()),
            }
            is_listing = part == Part::Component;
        }
        self.question.arguments = arguments.into_iter().map(Value::from).collect();
    }

    /// A probe only asks which find modules there are. Projects add to the path in many
    /// directories, and each other spelling of it would have the same package looked for again.
    fn module_path(&mut self) {
        self.pass("CMAKE_MODULE_PATH");
        let Some(list) = self.question.settings.get_mut(&"CMAKE_MODULE_PATH".into()) else {
            return;
        };
        let has_modules = |directory: &&str| {
            let mut entries = std::fs::read_dir(directory).into_iter().flatten().flatten();
            entries.any(|entry| entry.file_name().as_encoded_bytes().starts_with(b"Find"))
        };
        let directories: BTreeSet<&str> = list.split(';').collect();
        *list = Vec::from_iter(directories.into_iter().filter(has_modules)).join(";").into();
    }

    /// `reads` tells whether the search may read a variable of the environment.
    fn search_settings(&mut self, world: &World, reads: impl Fn(&str) -> bool) {
        for name in SEARCH_SETTINGS {
            match name {
                "CMAKE_MODULE_PATH" if &*self.question.command != "find_package" => {}
                "CMAKE_MODULE_PATH" => self.loosely(Self::module_path),
                "CMAKE_SYSROOT" => {}
                // These are mostly CMake's own, and the probe has them too.
                _ if name.starts_with("CMAKE_SYSTEM_") || name.ends_with("_ARCHITECTURE") => {
                    self.loosely(|draft| draft.pass(name))
                }
                _ => self.pass(name),
            }
        }
        // CMake's own files add it to the system's prefixes, where the walk has those to read.
        if let Some(prefix) =
            given(self.s, "CMAKE_INSTALL_PREFIX").filter(|_| world.cmake.is_none())
        {
            self.question
                .settings
                .entry("CMAKE_SYSTEM_PREFIX_PATH".into())
                .or_insert(prefix.into());
        }
        let mut changed: Vec<(Val, Val)> =
            self.s.scopes().environment.iter().map(|(&name, &value)| (name, value)).collect();
        changed.sort_unstable();
        for (name, value) in changed {
            let name = self.s.text_of(name);
            let is_hint = is_hint_of_environment(&name);
            let text = (is_hint || reads(&name))
                .then(|| self.s.values.text_at(&mut self.point, value))
                .flatten();
            if let Some(text) =
                text.filter(|text| Some(text) != (self.s.tree.environment)(&name).as_ref())
            {
                let text = self.known(&text);
                self.is_whole &= is_hint;
                self.question
                    .settings
                    .extend(is_hint.then(|| (format!("ENV{{{name}}}").into(), text.into())));
            }
        }
    }

    fn is_new(&mut self, policy: &str) -> bool {
        let number = policy.trim_start_matches("CMP").parse().unwrap_or(0);
        let is_new = self.s.policies.is(&mut self.s.values.logic, number, Some(true));
        self.s.values.is_at(&self.point, is_new)
    }

    /// The enabled languages among these, short of any that has no compiler.
    fn languages(&mut self, world: &World, among: &str) -> Vec<Rc<str>> {
        let all = world.compilers.languages().iter();
        let all = all.filter(|(name, _)| {
            is_among(name, among) && world.steering.compilers.contains_key(name)
        });
        all.filter(|(_, when)| self.s.values.decide(&mut self.point, *when))
            .map(|(name, _)| name.clone())
            .collect()
    }

    fn finish(mut self, world: &World, languages: &[Rc<str>], own: Variables) -> Option<Asked> {
        let mut settings = world.steering.system.clone()?;
        let compilers = languages.iter().filter_map(|name| world.steering.compilers.get(name));
        settings.extend(compilers.flat_map(Variables::clone));
        settings.extend(own);
        let languages = languages.iter().map(|name| Value::from(&**name)).collect();
        self.question.toolchain = Arc::new(Toolchain { languages, settings });
        if &*self.question.command != "enable_language" {
            self.question.policies = POLICIES
                .into_iter()
                .filter(|policy| self.is_new(policy))
                .map(Value::from)
                .collect();
        }
        let filled = self.filled_place(world);
        let Self { s, point, question, is_whole } = self;
        let decided: Vec<Guard> = point.decided.into_iter().map(|guard| s.here(guard)).collect();
        let same = s.all(decided);
        let same = s.values.logic.compact(same);
        (s.and(s.path, same) != Guard::NEVER).then(|| Asked {
            question: Some(Arc::new(question)),
            is_whole,
            filled,
            same,
        })
    }

    /// A probe sees the build tree as it is now.
    fn filled_place(&mut self, world: &World) -> Option<String> {
        let Question { arguments, settings, command, .. } = &self.question;
        let is_searched =
            |name: &str| !name.starts_with("CMAKE_SYSTEM_") && name != "CMAKE_MODULE_PATH";
        let settings =
            settings.iter().filter(|(name, _)| is_searched(name)).map(|(_, value)| value);
        let words = arguments.iter().chain(settings).flat_map(|list| list.split([';', ' ']));
        let is_sought = |file: &str| {
            let mut names = arguments.iter().map(|word| path::name(word).to_lowercase());
            command.starts_with("check_") || names.any(|name| file.to_lowercase().contains(&name))
        };
        let mut places = words.map(|word| word.trim_start_matches("-I"));
        let place = places.find(|place| {
            is_in_build_tree(self.s, place) && world.disk.may_have_filled(self.s, place, is_sought)
        });
        place.map(str::to_owned)
    }

    fn toolchain_settings(
        &mut self,
        names: impl Iterator<Item = String>,
        is_given_only: bool,
    ) -> Option<Variables> {
        let mut settings = Variables::new();
        for name in names {
            let key = self.s.values.text(&name);
            // Flags grow as the project goes on, and would have the compiler examined again each
            // time.
            let is_open =
                name.ends_with("_FLAGS") && !self.s.values.is_plain(self.s.scopes().lookup(key));
            let text =
                if is_given_only || is_open { given(self.s, &name) } else { self.variable(&name) };
            match text.filter(|text| Value::is_true(text)) {
                Some(text) if !text.contains(GAP) => _ = settings.insert(name.into(), text.into()),
                Some(_) if name.ends_with("_COMPILER") || name.ends_with("_FILE") => return None,
                _ => {}
            }
        }
        Some(settings)
    }
}

/// What CMake is given for an entry.
fn given(s: &State, name: &str) -> Option<String> {
    match s.tree.edit(name) {
        Some(edit) => edit.value.as_deref().map(str::to_owned),
        None => s.tree.cached_value(name),
    }
}

/// Called before the toolchain file runs.
pub fn note_system(s: &mut State, world: &mut World) {
    let Some(mut draft) = Draft::new(s, "") else { return };
    let mut settings =
        draft.toolchain_settings(SYSTEM_SETTINGS.split_whitespace().map(str::to_owned), false);
    if let Some(file) =
        settings.as_mut().and_then(|all| all.get_mut(&"CMAKE_TOOLCHAIN_FILE".into()))
    {
        let places = [s.tree.build, s.tree.source, s.tree.working_directory];
        let files = places.map(|place| path::absolute(file, &path::text_of(place)));
        *file = files
            .into_iter()
            .find(|file| Path::new(file).is_file())
            .map_or(file.clone(), Value::from);
    }
    world.steering.system = settings;
}

/// `enable_language()`. With `is_enabled`, later questions are asked with this compiler.
pub fn language(
    s: &mut State,
    world: &mut World,
    language: &str,
    is_enabled: bool,
) -> Option<Asked> {
    let mut draft = Draft::new(s, "enable_language")?;
    let has_file = world.steering.system.as_ref()?.contains_key(&"CMAKE_TOOLCHAIN_FILE".into());
    let names = COMPILER_SETTINGS.split_whitespace().map(|name| name.replace('*', language));
    let own = draft.loosely(|draft| draft.toolchain_settings(names, has_file))?;
    let stands_alone = is_among(language, "C CXX Fortran");
    let earlier =
        draft.loosely(|draft| draft.languages(world, if stands_alone { "" } else { "C CXX" }));
    draft.question.arguments.push(language.into());
    let asked = draft.finish(world, &earlier, own.clone())?;
    let reply = asked.question.as_ref().and_then(|question| s.tree.answers?.get(question));
    if is_enabled && !reply.is_some_and(|reply| reply.as_ref().is_ok_and(|answer| !answer.found)) {
        world.steering.compilers.insert(language.into(), own);
    }
    Some(asked)
}

/// `find_library()` and the like, and pkg-config.
pub fn search(s: &mut State, world: &World, arguments: &[Item]) -> Option<Asked> {
    let command = s.stack.site.command.name.clone();
    let mut draft = Draft::new(s, &command)?;
    let (words, kind) = (draft.arguments(arguments), draft.question.kind()?);
    let runs_program = matches!(kind, Kind::Program | Kind::PkgConfig);
    draft.search_settings(world, |name| {
        runs_program && name == "PATH" || words.iter().any(|word| word == name)
    });
    draft.set_call(kind, &words);
    if kind == Kind::PkgConfig {
        ["EXECUTABLE", "ARGN", "USE_CMAKE_PREFIX_PATH"]
            .iter()
            .for_each(|name| draft.hint(world, &format!("PKG_CONFIG_{name}"), true));
    } else {
        draft.package_roots();
    }
    let languages = draft.loosely(|draft| draft.languages(world, "C CXX Fortran"));
    (draft.question.arguments.len() > 1).then_some(())?;
    draft.finish(world, &languages[..languages.len().min(1)], Variables::new())
}

impl Draft<'_, '_> {
    /// Inside a find module, every search looks under its package's root first.
    fn package_roots(&mut self) {
        let mut roots = Vec::new();
        for (package, _) in self.s.stack.searches.clone().iter().rev() {
            for (policy, package) in
                [("CMP0074", package.to_string()), ("CMP0144", package.to_ascii_uppercase())]
            {
                let name = format!("{package}_ROOT");
                if self.is_new(policy) {
                    roots.extend(self.variable(&name).into_iter().chain(
                        (self.s.tree.environment)(&name).map(|list| list.replace(':', ";")),
                    ));
                }
            }
        }
        roots.extend(self.question.settings.get(&"CMAKE_PREFIX_PATH".into()).map(Value::to_string));
        roots.retain(|root| !root.is_empty());
        if !roots.is_empty() {
            let roots = self.known(&roots.join(";"));
            self.question.settings.insert("CMAKE_PREFIX_PATH".into(), roots.into());
        }
    }

    /// Passes a variable of a package's, unless it only holds what an earlier search gave.
    fn hint(&mut self, world: &World, name: &str, may_be_result: bool) {
        let key = self.s.values.text(name);
        let is_open =
            self.loosely(|draft| draft.variable(name)).is_some_and(|text| text.contains(GAP));
        if !may_be_result || !is_open && !world.steering.results.contains(&key) {
            self.pass(name);
        } else if let Some(text) = given(self.s, name).filter(|text| Value::is_true(text)) {
            self.question.settings.insert(name.into(), text.into());
        }
    }
}

/// One of the `check_*()` commands.
pub fn check(s: &mut State, world: &World, arguments: &[Item]) -> Option<Asked> {
    let command = s.stack.site.command.name.clone();
    let mut draft = Draft::new(s, &command)?;
    let check = Check::named(&draft.question.command).filter(|check| check.is_probed)?;
    let words = draft.s.values.texts_at(&mut draft.point, arguments);
    let after_keyword =
        words.iter().position(|word| is_among(word, "LANGUAGE LANGUAGES")).map(|at| at + 1);
    let named = check.position(Parameter::Language).or(after_keyword).and_then(|at| words.get(at));
    let among =
        named.map_or(if check.language == "C" { "C CXX" } else { check.language }, String::as_str);
    let language = draft.loosely(|draft| draft.languages(world, among)).into_iter().min()?;
    CHECK_SETTINGS.iter().for_each(|name| draft.pass(&name.replace('*', &language)));
    let libraries = draft
        .question
        .settings
        .get(&"CMAKE_REQUIRED_LIBRARIES".into())
        .cloned()
        .unwrap_or_default();
    for library in libraries
        .split(';')
        .chain(words.first().map(String::as_str).filter(|_| command.contains("library")))
    {
        match world.steering.targets.get(&library.into()) {
            Some(search) => draft.question.after.push(search.clone()),
            None => draft.is_whole &= !library.contains("::"),
        }
    }
    draft.question.after.dedup();
    (draft.is_whole && !words.iter().any(|word| word.contains(GAP))).then_some(())?;
    draft.question.arguments = words.into_iter().map(Value::from).collect();
    let mut languages = vec![language];
    let others = draft.question.after.iter().flat_map(|search| &search.toolchain.languages);
    languages.extend(others.map(|name| Rc::from(&**name)));
    languages.sort();
    languages.dedup();
    draft.finish(world, &languages, Variables::new())
}
