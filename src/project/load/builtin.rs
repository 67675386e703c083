//! What CMake itself puts in every cache, so that a user's choices stand out from it.
//!
//! A default is given only where it is certain. An entry that CMake works out from the machine,
//! such as a tool's path, has none: it is only marked as chosen by nobody.

use std::path::{Path, PathBuf};

use super::windows_flags;
use crate::cmake::{Cache, is_multi_config};
use crate::files::is_outside_system_directories;
use crate::model::{Model, OptionDef, Origin, Role, SetBy, Value, ValueType};

const BUILD_TYPE: &str = "CMAKE_BUILD_TYPE";
const BUILD_TYPE_HELP: &str =
    "Choose the type of build, options are: None Debug Release RelWithDebInfo MinSizeRel ...";
const PREFIX: &str = "CMAKE_INSTALL_PREFIX";
const PREFIX_HELP: &str = "Install path prefix, prepended onto install directories.";

/// Each build type, with the flags of GCC and Clang for it.
const BUILD_TYPES: [(&str, &str); 4] = [
    ("Debug", "-g"),
    ("Release", "-O3 -DNDEBUG"),
    ("RelWithDebInfo", "-O2 -g -DNDEBUG"),
    ("MinSizeRel", "-Os -DNDEBUG"),
];

const CONSTANTS: [(&str, &str); 21] = [
    ("CMAKE_COLOR_MAKEFILE", "ON"),
    ("CMAKE_EXPORT_BUILD_DATABASE", ""),
    ("CMAKE_EXPORT_COMPILE_COMMANDS", ""),
    ("CMAKE_INSTALL_OLDINCLUDEDIR", "/usr/include"),
    ("CMAKE_OSX_ARCHITECTURES", ""),
    ("CMAKE_OSX_DEPLOYMENT_TARGET", ""),
    ("CMAKE_SKIP_INSTALL_RPATH", "NO"),
    ("CMAKE_SKIP_RPATH", "NO"),
    ("CMAKE_VERBOSE_MAKEFILE", "FALSE"),
    ("COVERAGE_EXTRA_FLAGS", "-l"),
    ("CTEST_SUBMIT_RETRY_COUNT", "3"),
    ("CTEST_SUBMIT_RETRY_DELAY", "5"),
    ("DART_TESTING_TIMEOUT", "1500"),
    ("EXECUTABLE_OUTPUT_PATH", ""),
    ("FETCHCONTENT_FULLY_DISCONNECTED", "OFF"),
    ("FETCHCONTENT_QUIET", "ON"),
    ("FETCHCONTENT_UPDATES_DISCONNECTED", "OFF"),
    ("LIBRARY_OUTPUT_PATH", ""),
    ("MEMORYCHECK_SUPPRESSIONS_FILE", ""),
    ("PKG_CONFIG_ARGN", ""),
    ("CMAKE_BACKWARDS_COMPATIBILITY", "2.4"),
];

/// Worked out from the machine, by CMake or its CTest module.
const PROBED: [&str; 4] = ["BUILDNAME", "CMAKE_OSX_SYSROOT", "MAKECOMMAND", "SITE"];

/// The package generators that CPack turns on by itself.
const CPACK_ON: &str = match cfg!(windows) {
    true => "BINARY_NSIS SOURCE_7Z SOURCE_ZIP",
    false => "BINARY_STGZ BINARY_TGZ BINARY_TZ SOURCE_TBZ2 SOURCE_TGZ SOURCE_TXZ SOURCE_TZ",
};

/// `generator` is the one that the next configure will use, if that is settled.
pub fn describe(model: &mut Model, cache: Option<&Cache>, generator: Option<&str>) {
    let is_multi_config = generator.is_some_and(is_multi_config);
    let empty = Cache::default();
    let cache = cache.unwrap_or(&empty);
    if cache.get("CMAKE_CACHEFILE_DIR").is_none() {
        offer(model, PREFIX, ValueType::Path, PREFIX_HELP);
        if !is_multi_config {
            offer(model, BUILD_TYPE, ValueType::String, BUILD_TYPE_HELP);
        }
    }
    for name in CONSTANTS.map(|(name, _)| name).into_iter().chain(PROBED) {
        if let Some(id) = model.find(name).filter(|&id| model.option(id).advanced) {
            model.option_mut(id).role = Role::CMake;
        }
    }
    let machine = Machine::of(cache);
    for id in model.ids() {
        if matches!(model.option(id).role, Role::CMake) {
            machine.describe(model.option_mut(id));
        }
    }
    if !is_multi_config {
        offer_build_types(model);
    }
    // ccmake and cmake-gui mark what the user edits.
    for entry in cache.entries().filter(|entry| entry.modified()) {
        let saved = model.find(&entry.name()).and_then(|id| model.option_mut(id).saved.as_mut());
        saved.into_iter().for_each(|saved| saved.by = SetBy::Recorded(Origin::User));
    }
}

/// An entry that users want to set before the first configure.
fn offer(model: &mut Model, name: &str, kind: ValueType, help: &str) {
    let id = model.ensure(name, kind);
    let option = model.option_mut(id);
    (option.kind, option.help, option.role) = (kind, help.into(), Role::CMake);
}

/// The usual four, none, those that the project has flags for, and the one in use.
fn offer_build_types(model: &mut Model) {
    let Some(id) = model.find(BUILD_TYPE).filter(|&id| model.option(id).choices.is_empty()) else {
        return;
    };
    let mut choices: Vec<Value> = BUILD_TYPES.iter().map(|&(name, _)| name.into()).collect();
    let current = model.option(id).saved.as_ref().map(|saved| saved.value.clone());
    choices.extend(current.filter(|current| !current.is_empty() && !choices.contains(current)));
    for (_, option) in model.options().filter(|(_, option)| matches!(option.role, Role::CMake)) {
        let custom =
            ["CMAKE_C_FLAGS_", "CMAKE_CXX_FLAGS_"].iter().find_map(|p| option.name.strip_prefix(p));
        let is_new =
            |name: &&str| *name != "INIT" && !choices.iter().any(|c| c.eq_ignore_ascii_case(name));
        choices.extend(custom.filter(is_new).map(Value::from));
    }
    choices.insert(0, Value::default());
    model.option_mut(id).choices = choices;
}

struct Machine<'a> {
    cache: &'a Cache,
    /// Where CMake looks for programs: on PATH, and beside the compilers.
    tool_dirs: Vec<PathBuf>,
    has_toolchain: bool,
    /// The compiler is Microsoft's, or stands in for it. `None` where a new tree does not tell yet.
    is_msvc: Option<bool>,
    is_xcode: bool,
}

impl<'a> Machine<'a> {
    fn of(cache: &'a Cache) -> Self {
        let mut tool_dirs: Vec<_> =
            std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
        let compilers = ["CMAKE_C_COMPILER", "CMAKE_CXX_COMPILER"].map(|name| cache.value(name));
        let beside = compilers.iter().flatten().filter_map(|file| Path::new(&**file).parent());
        tool_dirs.extend(beside.map(Path::to_owned));
        let has_toolchain =
            cache.value("CMAKE_TOOLCHAIN_FILE").is_some_and(|file| !file.is_empty());
        let is_settled = !cfg!(windows) || cache.get("CMAKE_CACHEFILE_DIR").is_some();
        let is_msvc = is_settled.then(|| cache.get("CMAKE_MT").is_some());
        let is_xcode = cache.value("CMAKE_GENERATOR").is_some_and(|name| name == "Xcode");
        Self { cache, tool_dirs, has_toolchain, is_msvc, is_xcode }
    }

    fn describe(&self, option: &mut OptionDef) {
        option.default = self.default(option).map(Value::from);
        let is_probed = option.default.is_none() && self.is_probed(option);
        if let Some(saved) = option.saved.as_mut().filter(|_| is_probed) {
            saved.by.or_record(Origin::Default);
        }
    }

    fn default(&self, option: &OptionDef) -> Option<String> {
        let (name, help) = (&*option.name, &*option.help);
        if let Some((_, value)) = CONSTANTS.iter().find(|(constant, _)| *constant == name) {
            return Some((*value).into());
        }
        // Other help than CMake's means that the project made the entry, with a default of its own.
        let has_help = |usual: &str| help.is_empty() || help == usual;
        Some(match name {
            BUILD_TYPE if has_help(BUILD_TYPE_HELP) => {
                if self.is_msvc? { "Debug" } else { "" }.into()
            }
            PREFIX if has_help(PREFIX_HELP) && !cfg!(windows) => "/usr/local".into(),
            "CMAKE_C_COMPILER" => return self.usual_compiler("cc"),
            "CMAKE_CXX_COMPILER" => return self.usual_compiler("c++"),
            "FETCHCONTENT_BASE_DIR" => {
                format!("{}/_deps", self.cache.value("CMAKE_CACHEFILE_DIR")?)
            }
            _ if name.starts_with("FETCHCONTENT_SOURCE_DIR_") => String::new(),
            _ if name.starts_with("FETCHCONTENT_UPDATES_DISCONNECTED_") => "OFF".into(),
            _ if name.starts_with("CMAKE_INSTALL_") => return install_dir(help),
            _ if name.starts_with("CPACK_") && help.starts_with("Enable to build") => {
                Value::from_bool(CPACK_ON.split(' ').any(|suffix| name.ends_with(suffix)))
                    .to_string()
            }
            _ if help.starts_with("Flags used by") || help.is_empty() => return self.flags(name),
            _ => return None,
        })
    }

    fn usual_compiler(&self, name: &str) -> Option<String> {
        let found = self.tool_dirs.iter().map(|dir| dir.join(name)).find(|file| file.is_file());
        found.filter(|_| !self.has_toolchain)?.to_str().map(Into::into)
    }

    /// Known for GCC and Clang, unless a toolchain file may have given others.
    fn flags(&self, name: &str) -> Option<String> {
        let (tool, config) = name.strip_prefix("CMAKE_")?.split_once("_FLAGS")?;
        if self.has_toolchain || self.is_msvc? {
            return None;
        }
        let for_config = |(usual, _): &(&str, &str)| {
            config.get(1..).is_some_and(|c| c.eq_ignore_ascii_case(usual))
        };
        let Some((_, flags)) =
            BUILD_TYPES.into_iter().find(for_config).filter(|_| !tool.ends_with("LINKER"))
        else {
            return Some(String::new());
        };
        // Xcode brings its own Clang, of which the cache says nothing.
        let own = (self.is_xcode && matches!(tool, "C" | "CXX")).then_some("clang".into());
        let compiler = self.cache.value(&format!("CMAKE_{tool}_COMPILER")).or(own)?;
        let mut words = compiler.rsplit('/').next()?.split(['-', '.']);
        let is_usual =
            words.any(|word| ["cc", "c++", "gcc", "g++", "clang", "clang++"].contains(&word));
        is_usual.then(|| flags.into())
    }

    fn is_probed(&self, option: &OptionDef) -> bool {
        let Some(saved) = &option.saved else { return false };
        let (name, value) = (&*option.name, &*saved.value);
        // Visual Studio, the Windows SDK and Xcode keep their tools off PATH.
        let has_kit = self.is_xcode || self.is_msvc == Some(true);
        let is_in_reach = || {
            has_kit && !is_outside_system_directories(value)
                || Path::new(value)
                    .parent()
                    .is_some_and(|dir| self.tool_dirs.iter().any(|d| d == dir))
        };
        match name {
            _ if PROBED.contains(&name) || Value::is_not_found(value) => true,
            "CMAKE_ASM_COMPILER" => {
                self.cache.value("CMAKE_C_COMPILER").is_some_and(|c| c == value)
            }
            "CMAKE_CONFIGURATION_TYPES" => {
                ["Debug;Release;RelWithDebInfo", "Debug;Release;MinSizeRel;RelWithDebInfo"]
                    .contains(&value)
            }
            "CMAKE_TOOLCHAIN_FILE" => false,
            "CMAKE_RC_COMPILER" => is_in_reach(),
            PREFIX => ["C:/Program Files/", "C:/Program Files (x86)/"].iter().any(|base| {
                let rest = value.strip_prefix(base);
                rest.is_some() && rest == self.cache.value("CMAKE_PROJECT_NAME").as_deref()
            }),
            _ if self.is_msvc == Some(true) && name.contains("_FLAGS") => {
                windows_flags::are_msvcs(name, value)
            }
            _ if name.ends_with("_STANDARD_LIBRARIES") => windows_flags::are_standard(value),
            _ if name.ends_with("_COMPILER") => false,
            _ if option.kind == ValueType::FilePath => option.advanced && is_in_reach(),
            _ => value.is_empty() && option.help.starts_with("Flags used by"),
        }
    }
}

/// GNUInstallDirs ends each entry's help with its default: "User executables (bin)". One that
/// follows another directory, "(DATAROOTDIR/man)", is empty in the cache.
fn install_dir(help: &str) -> Option<String> {
    let (_, default) = help.strip_suffix(')')?.rsplit_once(" (")?;
    let is_derived = default.starts_with(|c: char| c.is_ascii_uppercase());
    (!default.contains(' ')).then(|| if is_derived { "" } else { default }.into())
}
