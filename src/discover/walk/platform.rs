//! What CMake itself sets: the host, `project()`, and each language's compiler.
//!
//! A configured tree records its system and compilers in listfiles, which are simply walked.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Walk;
use super::arguments::UNKNOWN;
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::path;
use crate::files::host_system_name;
use crate::model::{Certainty, Test, ValueType};

/// Undefined variables of CMake's that have one of these in their name are taken to be set by it.
const SET_BY_CMAKE: [&str; 24] = [
    "_COMPILER_ID",
    "_COMPILER_VERSION",
    "_COMPILE_FEATURES",
    "_IMPLICIT_",
    "_LIBRARY_PREFIX",
    "_LIBRARY_SUFFIX",
    "_MODULE_PREFIX",
    "_MODULE_SUFFIX",
    "_FLAG",
    "_COMPILE_OPTION",
    "_LINK_OPTIONS_",
    "_DL_LIBS",
    "_THREAD_LIBS_INIT",
    "_SIZEOF_",
    "_SYSTEM_",
    "_HOST_",
    "_BYTE_ORDER",
    "_ARCHITECTURE_ID",
    "_LIBRARY_ARCHITECTURE",
    "_COMPILER_IS_",
    "_EXECUTABLE_FORMAT",
    "_STANDARD_DEFAULT",
    "_INSTALL_PREFIX",
    "_CFG_INTDIR",
];
const ALSO_SET_BY_CMAKE: [&str; 13] = [
    "COMMAND",
    "CTEST_COMMAND",
    "ROOT",
    "VERSION",
    "MAJOR_VERSION",
    "MINOR_VERSION",
    "PATCH_VERSION",
    "GENERATOR",
    "MAKE_PROGRAM",
    "AR",
    "RANLIB",
    "LINKER",
    "SYSTEM",
];
const SYSTEM_FLAGS: [&str; 9] =
    ["UNIX", "WIN32", "APPLE", "ANDROID", "IOS", "LINUX", "BSD", "CYGWIN", "EMSCRIPTEN"];

#[derive(Default)]
pub struct Platform {
    pub cmake_version: Option<String>,
    cmake_root: Option<String>,
    pub is_multi_config: bool,
    /// Nothing says that the build is for another system.
    pub is_native: bool,
    pub languages: Vec<Item>,
    /// Entries that a check has stored a result in.
    pub checked: FxHashSet<Val>,
    /// Where each piece of fetched content has been added.
    pub fetched: FxHashMap<String, Guard>,
    has_system: bool,
    unknowns: FxHashMap<Val, Val>,
}

impl Platform {
    pub fn is_cmakes_file(&self, file: &str) -> bool {
        self.cmake_root
            .as_ref()
            .is_some_and(|root| path::is_within(file, &format!("{root}/Modules")))
    }
}

/// Which of [`SYSTEM_FLAGS`] CMake sets for a system.
fn has_flag(system: &str, flag: &str) -> bool {
    match flag {
        "UNIX" => !system.starts_with("Windows") && !system.starts_with("Generic"),
        "WIN32" => system.starts_with("Windows"),
        "APPLE" => matches!(system, "Darwin" | "iOS" | "tvOS" | "watchOS" | "visionOS"),
        "BSD" => system.ends_with("BSD"),
        _ => system.eq_ignore_ascii_case(flag),
    }
}

impl Walk<'_> {
    pub(super) fn describe_host(&mut self) {
        let tree = self.tree;
        let (source, build) = (self.source.clone(), self.build.clone());
        self.define("CMAKE_SOURCE_DIR", &source);
        self.define("CMAKE_BINARY_DIR", &build);
        self.define("CMAKE_FILES_DIRECTORY", "/CMakeFiles");
        self.define("CMAKE_HOST_SYSTEM_NAME", host_system_name());
        let parts = ["MAJOR", "MINOR", "PATCH"]
            .map(|part| (part, tree.cached_value(&format!("CMAKE_CACHE_{part}_VERSION"))));
        if let [(_, Some(major)), (_, Some(minor)), (_, Some(patch))] = &parts {
            let version = format!("{major}.{minor}.{patch}");
            self.define("CMAKE_VERSION", &version);
            self.platform.cmake_version = Some(version);
            parts.iter().for_each(|(part, number)| {
                self.define(&format!("CMAKE_{part}_VERSION"), number.as_deref().unwrap_or_default())
            });
        }
        self.platform.cmake_root =
            tree.cached_value("CMAKE_ROOT").or_else(|| Some("/cmake".into()));
        if tree.cached("CMAKE_ROOT").is_none() {
            self.define("CMAKE_ROOT", "/cmake");
        }
        if let Some(generator) = tree.generator {
            self.define("CMAKE_GENERATOR", generator);
        }
        let is_multi = |name: &str| {
            name.starts_with("Visual Studio") || name == "Xcode" || name.ends_with("Multi-Config")
        };
        self.platform.is_multi_config = tree.generator.map_or(cfg!(windows), is_multi);
        self.platform.is_native = ["CMAKE_TOOLCHAIN_FILE", "CMAKE_SYSTEM_NAME"]
            .iter()
            .all(|name| self.model.find(name).is_none());
        for flag in SYSTEM_FLAGS.into_iter().filter(|flag| has_flag(host_system_name(), flag)) {
            self.define(&format!("CMAKE_HOST_{flag}"), "1");
        }
        self.describe_system(Some(host_system_name()));
    }

    /// Sets the flags of a system, or makes them unknown.
    fn describe_system(&mut self, system: Option<&str>) {
        let is_recent = self.knows_policy("CMP0140");
        for flag in SYSTEM_FLAGS {
            let holds = match system {
                Some(system) => (has_flag(system, flag)
                    && (is_recent || !matches!(flag, "LINUX" | "BSD")))
                .into(),
                None => self.values.logic.doubt(Doubt::about("the system that the build is for")),
            };
            let one = self.values.text("1");
            let value = self.values.choice(holds, one, Val::UNSET);
            self.define_as(flag, value);
        }
    }

    /// Walks a file in which CMake recorded what it detected. False if there is none.
    fn recall(&mut self, name: &str) -> bool {
        let Some(version) = &self.platform.cmake_version else { return false };
        let file = format!("{}/CMakeFiles/{version}/{name}.cmake", self.build);
        let is_there = self.disk.is_file(&file);
        if is_there {
            let writes = std::mem::take(&mut self.findings.writes);
            self.include_file(&file, &[]);
            self.findings.writes = writes;
        }
        is_there
    }

    fn detect_system(&mut self) {
        if std::mem::replace(&mut self.platform.has_system, true) {
            return;
        }
        let system = if self.recall("CMakeSystem") {
            let name = self.variable("CMAKE_SYSTEM_NAME");
            self.values.as_text(name)
        } else if self.platform.is_native {
            self.define("CMAKE_SYSTEM_NAME", host_system_name());
            self.define("CMAKE_CROSSCOMPILING", "FALSE");
            // Other systems and processors spell this in ways of their own.
            if cfg!(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))
            {
                self.define("CMAKE_SYSTEM_PROCESSOR", std::env::consts::ARCH);
                self.define("CMAKE_HOST_SYSTEM_PROCESSOR", std::env::consts::ARCH);
            }
            Some(host_system_name().into())
        } else {
            None
        };
        self.describe_system(system.as_deref());
        self.platform.is_native = system.as_deref() == Some(host_system_name());
    }

    pub(super) fn declare_project(&mut self, arguments: &[Item]) {
        let outline = self.outline(arguments);
        let Some(name) = outline.first() else { return };
        let (source, build, is_top) = (
            self.directory().source.clone(),
            self.directory().build.clone(),
            self.directory().id == 0,
        );
        self.define_as("PROJECT_NAME", arguments[0].value);
        if is_top {
            self.define_as("CMAKE_PROJECT_NAME", arguments[0].value);
        }
        let mut settings = vec![
            ("SOURCE_DIR".to_owned(), self.values.text(&source)),
            ("BINARY_DIR".to_owned(), self.values.text(&build)),
            ("IS_TOP_LEVEL".to_owned(), self.values.text(if is_top { "ON" } else { "OFF" })),
        ];
        let mut languages = Vec::new();
        let mut rest = arguments.iter().zip(&outline).skip(1);
        while let Some((&item, word)) = rest.next() {
            match &**word {
                "VERSION" | "DESCRIPTION" | "HOMEPAGE_URL" | "COMPAT_VERSION" | "SPDX_LICENSE" => {
                    let Some((value, _)) = rest.next() else { break };
                    settings.push((word.to_string(), value.value));
                    for (index, part) in ["MAJOR", "MINOR", "PATCH", "TWEAK"]
                        .into_iter()
                        .enumerate()
                        .filter(|_| &**word == "VERSION")
                    {
                        let number = self.compute(&[Item::always(value.value)], |words, _| {
                            Ok(words[0].split('.').nth(index).unwrap_or_default().into())
                        });
                        settings.push((format!("VERSION_{part}"), number));
                    }
                }
                "LANGUAGES" => {}
                _ => languages.push(item),
            }
        }
        for (suffix, value) in settings {
            self.define_as(&format!("PROJECT_{suffix}"), value);
            self.define_as(&format!("{name}_{suffix}"), value);
            if is_top {
                self.define_as(&format!("CMAKE_PROJECT_{suffix}"), value);
            }
            if suffix.ends_with("_DIR") {
                let name = self.values.text(&format!("{name}_{suffix}"));
                self.store(name, value);
            }
        }
        self.detect_system();
        if languages.is_empty() && !outline.iter().any(|word| &**word == "LANGUAGES") {
            languages =
                ["C", "CXX"].map(|language| Item::always(self.values.text(language))).to_vec();
        }
        self.enable_languages(&languages);
    }

    pub(super) fn enable_languages(&mut self, languages: &[Item]) {
        for language in languages {
            self.under(language.when, |walk| walk.each_text(language.value, Self::enable_language));
        }
    }

    fn enable_language(&mut self, language: Val) {
        let name = self.values.as_text(language).unwrap_or_default();
        if matches!(&*name, "NONE" | "OPTIONAL" | UNKNOWN) {
            return;
        }
        if !self.platform.is_multi_config {
            let initial = (self.tree.environment)("CMAKE_BUILD_TYPE").unwrap_or_default();
            let [entry, initial] =
                ["CMAKE_BUILD_TYPE", &initial].map(|text| self.values.text(text));
            let input = self.input(entry, Some(ValueType::String));
            self.note_given(input);
            self.fill(entry, initial);
        }
        let loaded = self.is_on(&format!("CMAKE_{name}_COMPILER_LOADED"));
        self.under(!loaded, |walk| {
            walk.platform.languages.push(Item { when: walk.path, value: language });
            let compiler = format!("CMAKE_{name}_COMPILER");
            let has_failed = walk
                .tree
                .cached_value(&compiler)
                .is_some_and(|path| !crate::model::Value::is_true(&path));
            if has_failed || !walk.recall(&format!("CMake{name}Compiler")) {
                let known = walk.variable(&compiler);
                let known = walk.values.holds(known, &Test::Truthy);
                let path = walk.compiler(&name, !known);
                walk.define_as(&compiler, path);
            }
            walk.define(&format!("{compiler}_LOADED"), "1");
            let id = walk.variable(&format!("{compiler}_ID"));
            let simulated = walk.variable(&format!("CMAKE_{name}_SIMULATE_ID"));
            let [is, acts_like] =
                [id, simulated].map(|id| walk.values.holds(id, &Test::Equals("MSVC".into())));
            let (windows, either) = (walk.is_on("WIN32"), walk.or(is, acts_like));
            let msvc = walk.and(windows, either);
            walk.under(msvc, |walk| {
                walk.define("MSVC", "1");
                let version = walk.values.opaque_true(Doubt::about("the version of the compiler"));
                walk.define_as("MSVC_VERSION", version);
            });
        });
    }

    pub(super) fn require_language(&mut self, language: &str) {
        let enabled = self
            .platform
            .languages
            .iter()
            .filter(|item| self.values.as_str(item.value) == Some(language));
        let enabled: Vec<Guard> = enabled.map(|item| item.when).collect();
        let enabled = self.values.logic.any(enabled);
        if language != UNKNOWN {
            self.fault(
                !enabled,
                Certainty::Certain,
                format!("a check uses the language {language}, which is not enabled"),
            );
        }
    }

    fn compiler(&mut self, language: &str, required: Guard) -> Val {
        let sought = format!("a compiler for {}", if language == "CXX" { "C++" } else { language });
        if required != Guard::NEVER && language.starts_with("ASM") && language.len() == 3 {
            // The C compiler serves as the assembler.
            return self.values.opaque_true(Doubt::about(sought));
        }
        self.search_result(&format!("CMAKE_{language}_COMPILER"), &sought, "", required)
    }

    pub(super) fn check_language(&mut self, language: &str) {
        let name = self.values.text(&format!("CMAKE_{language}_COMPILER"));
        let known = self.read(name);
        let is_known = self.values.holds(known, &Test::Defined);
        self.under(!is_known, |walk| {
            let path = walk.compiler(language, Guard::NEVER);
            walk.store(name, path);
        });
    }

    /// What an undefined `CMAKE_*` variable holds, if CMake is likely to have set it.
    pub(super) fn cmake_variable(&mut self, name: Val, text: &Rc<str>) -> Option<Val> {
        let rest = text.strip_prefix("CMAKE")?;
        if text.starts_with("CMAKE_HOST_")
            && SYSTEM_FLAGS.iter().chain(&["SOLARIS"]).any(|flag| text.ends_with(flag))
            || text.ends_with("_INITIALIZED_TO_DEFAULT") && self.tree.cache.is_some()
            || text.starts_with("CMAKE_REQUIRED_")
            || text.starts_with("CMAKE_SYSTEM_") && !self.platform.has_system
        {
            return None;
        }
        if let Some(language) = ["_COMPILER_ID", "_COMPILER_VERSION"]
            .iter()
            .find_map(|suffix| rest.strip_suffix(suffix))
        {
            let enabled = self
                .platform
                .languages
                .iter()
                .any(|item| self.values.as_str(item.value) == language.get(1..));
            enabled.then_some(())?;
        } else if rest.contains("_COMPILER_IS_") && self.tree.cache.is_some() {
            return None;
        }
        let is_set = SET_BY_CMAKE.iter().any(|part| rest.contains(part))
            || rest.get(1..).is_some_and(|rest| ALSO_SET_BY_CMAKE.contains(&rest));
        let doubt = || Doubt::about(format!("the value of {text}"));
        let is_filled = !rest.contains("_FLAG")
            && !rest.contains("_IS_")
            && !rest.contains("_LIBS")
            && !rest.ends_with("_DEFAULT");
        is_set.then(|| {
            *self.platform.unknowns.entry(name).or_insert_with(|| match is_filled {
                true => self.values.opaque_true(doubt()),
                false => self.values.opaque(doubt()),
            })
        })
    }
}
