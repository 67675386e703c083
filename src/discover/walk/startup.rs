//! What CMake does by itself: before the first line, and when a language is enabled.
//!
//! The files in which it describes a system or a language are simply walked, and so are those in
//! which a configured tree records what was detected. Detection itself is unread code.

use super::{Walk, includes, listfiles};
use crate::discover::data::{generators, names};
use crate::discover::findings::DeclaredBy;
use crate::discover::logic::{Guard, Unknown};
use crate::discover::state::unread::{self, Footprint, Storage, UnreadCode};
use crate::discover::state::{Context, State, cache, set_testing};
use crate::discover::symbolic::{Item, Val};
use crate::discover::text::path;
use crate::discover::world::{checks, questions, steering};
use crate::files::host_system_name;
use crate::model::probe::Kind;
use crate::model::{Certainty, Value, ValueType};

/// Notes that CMake sets these variables, to values that are not known.
fn set_by_cmake(s: &mut State, when: Guard, names: &str, is_sure: bool) {
    let code = (UnreadCode::CMake { is_sure }, Unknown::about("what CMake detects"));
    unread::note(s, when, code, &Footprint::of_variables(names), Storage::Normal);
}

pub fn describe_host(w: &mut Walk) {
    let (top, host) = (w.stack.top().clone(), host_system_name());
    set_by_cmake(w, Guard::ALWAYS, names::SET_BY_THE_PROGRAM, true);
    w.define("CMAKE_SOURCE_DIR", &top.source);
    w.define("CMAKE_HOME_DIRECTORY", &top.source);
    w.define("CMAKE_BINARY_DIR", &top.build);
    w.define("CMAKE_FILES_DIRECTORY", "/CMakeFiles");
    w.define("CMAKE_HOST_SYSTEM_NAME", host);
    if w.policies.cmake() >= (3, 24) {
        w.define("CMAKE_FIND_PACKAGE_REDIRECTS_DIR", &super::fetch::redirects(&top.build));
    }
    let knows_linux = w.policies.cmake() >= (3, 25);
    let flags = [
        ("UNIX", host != "Windows"),
        ("WIN32", host == "Windows"),
        ("APPLE", host == "Darwin"),
        ("LINUX", host == "Linux" && knows_linux),
        ("BSD", host.ends_with("BSD") && knows_linux),
    ];
    for (flag, _) in flags.into_iter().filter(|&(_, holds)| holds) {
        w.define(flag, "1");
        w.define(&format!("CMAKE_HOST_{flag}"), "1");
    }
    let (s, cmake) = (&mut w.state, w.world.cmake.as_ref());
    if let Some(cmake) = cmake {
        s.define("CMAKE_ROOT", &cmake.root);
        s.findings.cmake_root = Some(cmake.root.as_str().into());
        s.define("CMAKE_MAJOR_VERSION", &cmake.release.0.to_string());
        s.define("CMAKE_MINOR_VERSION", &cmake.release.1.to_string());
    }
    if let Some(version) = cmake.and_then(|cmake| cmake.version.as_deref()) {
        s.define("CMAKE_VERSION", version);
        s.define("CMAKE_PATCH_VERSION", version.rsplit('.').next().unwrap_or_default());
    }
    if let Some(generator) = s.tree.generator.or(generators::DEFAULT) {
        s.define("CMAKE_GENERATOR", generators::main(generator));
    }
}

pub fn check_generator(w: &mut Walk) {
    if let Some(name) = w.tree.generator.filter(|name| !generators::exists_here(name)) {
        let certainty =
            if w.policies.knows_cmake() { Certainty::Certain } else { Certainty::Possible };
        w.error(
            Guard::ALWAYS,
            certainty,
            format!("CMake has no generator \"{name}\" on this system"),
        );
    }
}

/// CMake runs a `PreLoad.cmake` at the top of either tree first, and keeps only its cache entries.
pub fn preload(w: &mut Walk) {
    let top = w.stack.top().clone();
    for file in [top.source, top.build].map(|place| format!("{place}/PreLoad.cmake")) {
        if w.world.disk.is_file(&file) {
            w.in_policy_scope(true, |w| {
                w.in_scope(None, |w| includes::include_file(w, &file, &[]))
            });
        }
    }
}

/// Walks a file in which CMake recorded what it detected. False if there is none.
fn recall(w: &mut Walk, name: &str) -> bool {
    let version = w
        .world
        .cmake
        .as_ref()
        .and_then(|cmake| cmake.version.as_ref())
        .filter(|_| w.tree.cache.is_some());
    let file =
        version.map(|version| format!("{}/CMakeFiles/{version}/{name}.cmake", w.stack.top().build));
    file.filter(|file| w.world.disk.is_file(file)).map(|file| run_cmakes(w, &file)).is_some()
}

/// Walks one of CMake's modules, or one of the project's that stands in for it. False if there is
/// none.
fn load(w: &mut Walk, module: &str) -> bool {
    let own = includes::locate_module(w, module).into_iter().map(|(_, file)| file).next();
    own.or_else(|| w.world.module(module)).map(|file| run_cmakes(w, &file)).is_some()
}

/// What CMake's own files test is no reason to show a variable as an option of the project.
fn run_cmakes(w: &mut Walk, file: &str) {
    let was_testing = set_testing(w, false);
    includes::include_file(w, file, &["NO_POLICY_SCOPE"]);
    set_testing(w, was_testing);
}

/// Includes the files that a variable such as `CMAKE_PROJECT_INCLUDE` lists.
pub fn include_listed(w: &mut Walk, variable: &str) {
    let list = w.variable(variable);
    let list = w.values.freeze(list);
    for item in w.values.items(list).iter() {
        w.under(item.when, |w| includes::include(w, &[Item::always(item.value)]));
    }
}

/// Gives an entry the value of the environment variable of its name, or else `usual`, unless it is
/// defined.
fn initialise(s: &mut State, name: &str, kind: ValueType, usual: Option<&str>) {
    let Some(text) = (s.tree.environment)(name).or(usual.map(str::to_owned)) else { return };
    let (name, value) = (s.values.text(name), s.values.text(&text));
    let normal = s.normal(name);
    let is_shadowed = s.is_defined(normal);
    s.under(!is_shadowed, |s| {
        let when = s.path;
        cache::declare(s, name, (kind, Val::EMPTY), DeclaredBy::CMake)
            .defaults
            .push(Item { when, value });
        cache::fill(s, name, value);
    });
}

/// Everything that the first `project()` or `enable_language()` does before it turns to languages.
pub fn load_system(w: &mut Walk) {
    let is_loaded = w.is_on("CMAKE_SYSTEM_LOADED");
    w.under(!is_loaded, |w| {
        let generator = w.tree.generator.or(generators::DEFAULT).unwrap_or("Visual Studio");
        if generators::is_multi_config(generator) {
            let usual = generators::configurations(generator);
            initialise(w, "CMAKE_CONFIGURATION_TYPES", ValueType::String, Some(usual));
        } else if w.policies.cmake() >= (3, 22) {
            initialise(w, "CMAKE_BUILD_TYPE", ValueType::String, None);
        }
        if generator.starts_with("Visual Studio") || generator == "Xcode" {
            set_by_cmake(w, Guard::ALWAYS, "CMAKE_VS_* CMAKE_XCODE_* XCODE* MSVC_IDE", false);
        }
        for (name, since) in names::FROM_THE_ENVIRONMENT {
            if w.policies.cmake() >= since {
                initialise(w, name, ValueType::String, None);
            }
        }
        steering::note_system(&mut w.state, &mut w.world);
        if !recall(w, "CMakeSystem") {
            detect_system(w);
        }
        load(w, "CMakeSystemSpecificInitialize");
        if w.policies.cmake() >= (3, 24) {
            include_listed(w, "CMAKE_PROJECT_TOP_LEVEL_INCLUDES");
        }
    });
}

fn detect_system(w: &mut Walk) {
    const TOOLCHAIN: &str = "CMAKE_TOOLCHAIN_FILE";
    set_by_cmake(w, Guard::ALWAYS, names::SET_WITH_THE_HOST, true);
    set_by_cmake(w, Guard::ALWAYS, names::MAYBE_SET_WITH_THE_HOST, false);
    // Other systems and processors spell this in ways of their own.
    if cfg!(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))) {
        w.define("CMAKE_HOST_SYSTEM_PROCESSOR", std::env::consts::ARCH);
    }
    if w.policies.cmake() >= (3, 21) {
        initialise(w, TOOLCHAIN, ValueType::FilePath, None);
    }
    let toolchain = w.variable(TOOLCHAIN);
    let toolchain = w.values.freeze(toolchain);
    let include = |w: &mut Walk| {
        w.each_case(&[Item::always(toolchain)], |w, words, values| {
            let places = [
                &*w.stack.top().build,
                &w.stack.top().source,
                &path::text_of(w.tree.working_directory),
            ];
            let files = places.map(|place| path::absolute(words[0], place));
            match files.iter().find(|file| w.world.disk.is_file(file)) {
                Some(file) => includes::include_file(w, file, &[]),
                None if !Value::is_true(words[0]) => {}
                None => includes::include(w, &[Item::always(values[0])]),
            }
        });
    };
    include(w);
    let is_cross = w.is_on("CMAKE_SYSTEM_NAME");
    let said = w.variable("CMAKE_CROSSCOMPILING");
    let is_said = w.is_defined(said);
    w.either_way(is_cross, |w, is_cross| {
        if is_cross {
            return w.under(!is_said, |w| w.define("CMAKE_CROSSCOMPILING", "TRUE"));
        }
        w.define("CMAKE_CROSSCOMPILING", "FALSE");
        for part in ["NAME", "VERSION", "PROCESSOR"] {
            let value = w.variable(&format!("CMAKE_HOST_SYSTEM_{part}"));
            w.define_as(&format!("CMAKE_SYSTEM_{part}"), value);
        }
    });
    set_by_cmake(w, Guard::ALWAYS, "CMAKE_SYSTEM", true);
    // Platforms such as Android work out more for themselves.
    w.under(is_cross, |w| {
        let name = w.variable("CMAKE_SYSTEM_NAME");
        let is_android = w.equals(name, "Android");
        set_by_cmake(w, is_android, names::MAYBE_SET_FOR_ANDROID, false);
    });
    include(w);
    w.define("CMAKE_SYSTEM_LOADED", "1");
}

/// What comes after the languages' compilers are known, and before their own files.
pub fn describe_system(w: &mut Walk) {
    let is_loaded = w.is_on("CMAKE_SYSTEM_SPECIFIC_INFORMATION_LOADED");
    w.under(!is_loaded, |w| {
        if !load(w, "CMakeSystemSpecificInformation") {
            let is_cross = w.is_on("CMAKE_CROSSCOMPILING");
            w.under(is_cross, |w| {
                for flag in ["UNIX", "WIN32", "APPLE", "LINUX", "BSD", "ANDROID", "IOS", "CYGWIN"] {
                    let unknown =
                        w.values.opaque(Unknown::about("the system that the build is for"));
                    w.define_as(flag, unknown);
                }
            });
            set_by_cmake(w, Guard::ALWAYS, names::MAYBE_SET_AT_START_UP, false);
            w.define("CMAKE_SYSTEM_SPECIFIC_INFORMATION_LOADED", "1");
        }
    });
}

pub fn find_compiler(w: &mut Walk, language: &str, is_optional: bool) {
    let compiler = format!("CMAKE_{language}_COMPILER");
    w.world.compilers.enable(&mut w.state, language);
    let is_loaded = w.is_on(&format!("{compiler}_LOADED"));
    w.under(!is_loaded, |w| {
        let is_changed = w.tree.edit(&compiler).is_some();
        let has_failed = w.tree.cached_value(&compiler).is_some_and(|path| !Value::is_true(&path));
        let asked = steering::language(&mut w.state, &mut w.world, language, true);
        let (file, required) = (format!("CMake{language}Compiler"), Guard::from(!is_optional));
        if !is_changed && !has_failed && recall(w, &file) {
            let [path, version] =
                ["", "_VERSION"].map(|end| w.variable(&format!("{compiler}{end}")));
            let need = (Kind::Language, checks::language_name(language));
            let index =
                w.world.questions.note_known(&mut w.state, need, path, (Guard::ALWAYS, required));
            w.findings.needs[index].version = questions::present_text(w, version);
            return;
        }
        let detection = format!("CMakeDetermine{language}Compiler");
        if w.world.cmake.is_some()
            && w.world.module(&detection).is_none()
            && includes::locate_module(w, &detection).is_empty()
        {
            let is_sure = w.unread().anything() == Guard::NEVER && !is_optional;
            let certainty = if is_sure { Certainty::Certain } else { Certainty::Possible };
            w.error(Guard::ALWAYS, certainty, format!("this CMake has no language {language}"));
        }
        // Detecting it leaves its path in the environment, for this run alone.
        if let Some((_, name)) =
            names::COMPILERS_IN_THE_ENVIRONMENT.iter().find(|(own, _)| *own == language)
        {
            let names = vec![format!("ENV{{{name}}}").into()];
            unread::write_to_property(w, names, Unknown::about("what CMake detects"));
        }
        let is_named = w.is_on(&compiler);
        let (path, description) =
            checks::compiler(&mut w.state, &mut w.world, language, asked, required);
        if let Some(description) =
            description.and_then(|text| listfiles::of_cmakes(w, &file, &text))
        {
            return run_cmakes(w, &description);
        }
        w.under(!is_named, |w| w.define_as(&compiler, path));
        w.define(&format!("{compiler}_LOADED"), "1");
        let own = names::MAYBE_SET_FOR_LANGUAGE
            .iter()
            .find(|(name, _)| *name == language)
            .map_or("", |(_, own)| own);
        let on_windows = w.variable("CMAKE_SYSTEM_NAME");
        let on_windows = w.equals(on_windows, "Windows");
        set_by_cmake(w, Guard::ALWAYS, &names::SET_WITH_A_COMPILER.replace("<L>", language), true);
        let perhaps = names::MAYBE_SET_WITH_A_COMPILER.replace("<L>", language);
        set_by_cmake(w, Guard::ALWAYS, &format!("{perhaps} {own}"), false);
        set_by_cmake(w, on_windows, names::MAYBE_SET_ON_WINDOWS, false);
    });
}

pub fn describe_language(w: &mut Walk, language: &str) {
    let is_loaded = w.is_on(&format!("CMAKE_{language}_INFORMATION_LOADED"));
    w.under(!is_loaded, |w| {
        if !load(w, &format!("CMake{language}Information")) {
            initialise(w, "CMAKE_BUILD_TYPE", ValueType::String, Some(""));
        }
    });
}

/// With CMP0220, what a directory learns of a language is seen outside it too.
pub fn raise_to_top(w: &mut Walk, language: &str) {
    let names = format!("CMAKE_{language}_* CMAKE_SIZEOF_VOID_P");
    let code = (UnreadCode::CMake { is_sure: false }, Unknown::about("what CMake detects"));
    unread::note(w, Guard::ALWAYS, code, &Footprint::of_variables(&names), Storage::Cache);
}
