//! CMake's own modules, modelled by their effect, and commands that the walk knows nothing of.

use std::path::Path;

use super::Walk;
use crate::discover::findings::Cause;
use crate::discover::logic::{Doubt, Guard, Trust};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::Command;
use crate::model::{Test, Value};

const INSTALL_DIRS: [&str; 16] = [
    "BIN",
    "SBIN",
    "LIBEXEC",
    "SYSCONF",
    "SHAREDSTATE",
    "LOCALSTATE",
    "RUNSTATE",
    "LIB",
    "INCLUDE",
    "OLDINCLUDE",
    "DATAROOT",
    "DATA",
    "INFO",
    "LOCALE",
    "MAN",
    "DOC",
];

/// Which argument of a check names the cache entry for its result.
fn result_of_check(command: &str) -> Option<usize> {
    let check = command.strip_prefix("check_")?;
    let general = ["c_", "cxx_", "objc_", "objcxx_", "fortran_"]
        .iter()
        .find_map(|language| check.strip_prefix(language));
    Some(match (general.unwrap_or(check), general.is_some()) {
        ("source_compiles" | "source_runs" | "compiler_flag", true) => 1,
        (
            "include_file" | "include_files" | "include_file_cxx" | "function_exists"
            | "variable_exists" | "type_size",
            _,
        ) => 1,
        (
            "source_compiles" | "source_runs" | "compiler_flag" | "linker_flag" | "symbol_exists",
            _,
        ) => 2,
        ("library_exists" | "struct_has_member", _) => 3,
        ("prototype_definition", _) => 4,
        _ => return None,
    })
}

impl Walk<'_> {
    /// `include()` of one of CMake's modules. Most only define commands.
    pub(super) fn cmake_module(&mut self, name: &str) {
        match name {
            "CTest" => {
                let [name, help, on] = ["BUILD_TESTING", "Build the testing tree.", "ON"]
                    .map(|text| self.values.text(text));
                self.declare_option(name, help, on);
            }
            "GNUInstallDirs" => {
                for kind in INSTALL_DIRS {
                    let [name, full] =
                        ["", "FULL_"].map(|full| format!("CMAKE_INSTALL_{full}{kind}DIR"));
                    let place =
                        self.values.opaque_true(Doubt::about(format!("the value of {name}")));
                    self.define_as(&full, place);
                    // Those that the cache leaves empty follow another of these directories.
                    if self.tree.cached_value(&name).is_none_or(|value| value.is_empty()) {
                        self.define_as(&name, place);
                    }
                }
            }
            "FindPackageHandleStandardArgs" | "FindPackageMessage" => {}
            _ => match name.strip_prefix("Find") {
                Some(package) => {
                    let package = Item::always(self.values.text(package));
                    self.find_package(&[package]);
                }
                None => self.packages.has_unseen_code = true,
            },
        }
    }

    pub(super) fn foreign_command(&mut self, command: &Command) {
        let arguments = self.arguments(&command.words);
        let outline = self.outline(&arguments);
        let result =
            |walk: &mut Self, index: usize| walk.values.leading(&arguments, index + 1)[index];
        match (&*command.name, result_of_check(&command.name)) {
            (name, Some(index)) => {
                let language = match name {
                    "check_compiler_flag"
                    | "check_linker_flag"
                    | "check_source_compiles"
                    | "check_source_runs" => outline.first().map(|word| &**word),
                    _ if name.contains("cxx") => Some("CXX"),
                    _ => name.starts_with("check_c_").then_some("C"),
                };
                let variable = result(self, index);
                if name == "check_type_size" {
                    let have = self.values.text("HAVE_");
                    let have = self.values.concat(&[have, variable]);
                    self.check(have, false);
                    let size = self.values.opaque(Doubt::about("the size of a type"));
                    return self.each_text(variable, |walk, name| _ = walk.fill(name, size));
                }
                if let Some(language) = language {
                    let known = self.read_named(variable, Self::read);
                    let is_known = self.values.holds(known, &Test::Defined);
                    self.under(!is_known, |walk| walk.require_language(language));
                }
                self.check(variable, false);
            }
            ("test_big_endian" | "try_compile", _) => {
                let variable = result(self, 0);
                self.check(variable, true);
                self.assign_results(
                    &arguments,
                    &["OUTPUT_VARIABLE"],
                    &Doubt::about("what the compiler says"),
                );
            }
            ("try_run", _) => {
                let (exit, compiled) = (result(self, 0), result(self, 1));
                self.check(compiled, true);
                let doubt = Doubt::about("how a test program runs");
                self.assign_unknown(exit, doubt.clone());
                self.assign_results(
                    &arguments,
                    &["OUTPUT_VARIABLE", "RUN_OUTPUT_VARIABLE", "COMPILE_OUTPUT_VARIABLE"],
                    &doubt,
                );
            }
            ("check_language", _) => {
                self.check_language(outline.first().map_or("", |language| language))
            }
            ("check_ipo_supported", _) => {
                let what = "link-time optimisation";
                let supported = self.packages.doubt(&mut self.values.logic, Doubt::search(what));
                let value = self.values.flag(supported, ["YES", "NO"]);
                self.assign_results(&arguments, &["OUTPUT"], &Doubt::about(what));
                match outline.iter().position(|word| &**word == "RESULT") {
                    Some(at) => self.assign_output(&arguments, Some(at + 1), value),
                    None => self.fail(!supported, Cause::Need(what.into())),
                }
            }
            ("select_library_configurations", _) => {
                self.select_library(outline.first().map_or("", |name| name))
            }
            ("fetchcontent_declare", _) => self.declare_content(&arguments),
            ("fetchcontent_makeavailable", _) => {
                outline.iter().for_each(|name| self.fetch(name, true))
            }
            ("fetchcontent_populate", _) => {
                outline.iter().take(1).for_each(|name| self.fetch(name, false))
            }
            (
                "fetchcontent_getproperties"
                | "cmake_push_check_state"
                | "cmake_pop_check_state"
                | "cmake_reset_check_state",
                _,
            ) => {}
            (
                "get_directory_property"
                | "get_source_file_property"
                | "get_test_property"
                | "site_name"
                | "aux_source_directory",
                _,
            ) => {
                let index = usize::from(&*command.name == "aux_source_directory");
                let variable = result(self, index);
                self.assign_unknown(
                    variable,
                    Doubt {
                        volatile: true,
                        ..Doubt::about(format!("the result of {}()", command.name))
                    },
                );
            }
            (name, _) if name.starts_with("cmtui_") || name.starts_with("cpack_") => {}
            (name, _) => self.unknown_command(name, &arguments),
        }
    }

    /// A compile test. Most are not repeated once the variable is defined.
    fn check(&mut self, variable: Val, repeats: bool) {
        self.each_text(variable, |walk, name| {
            let known = walk.read(name);
            let is_known =
                if repeats { Guard::NEVER } else { walk.values.holds(known, &Test::Defined) };
            walk.under(!is_known, |walk| {
                let text = walk.values.as_text(name).unwrap_or_default();
                let passes = walk.values.logic.doubt(Doubt::about(format!("the check for {text}")));
                // An entry that the project reuses holds the result of its last check only.
                let is_first = walk.platform.checked.insert(name);
                if let Some(value) =
                    walk.tree.cached_value(&text).filter(|_| is_first && walk.is_on_baseline())
                {
                    walk.values
                        .logic
                        .learn(if Value::is_true(&value) { passes } else { !passes }, Trust::Hope);
                }
                let value =
                    walk.values.flag(passes, if repeats { ["TRUE", "FALSE"] } else { ["1", ""] });
                walk.store(name, value);
            });
        });
    }

    fn select_library(&mut self, base: &str) {
        let [release, debug] =
            ["RELEASE", "DEBUG"].map(|kind| self.variable(&format!("{base}_LIBRARY_{kind}")));
        let [has_release, has_debug] =
            [release, debug].map(|value| self.values.holds(value, &Test::Truthy));
        let missing = self.values.text(&format!("{base}_LIBRARY-NOTFOUND"));
        let library = self.values.choice(has_debug, debug, missing);
        let library = self.values.choice(has_release, release, library);
        ["LIBRARY", "LIBRARIES"]
            .iter()
            .for_each(|suffix| self.define_as(&format!("{base}_{suffix}"), library));
    }

    /// Notes content that is on disk already, so that it needs no download.
    fn declare_content(&mut self, arguments: &[Item]) {
        let outline = self.outline(arguments);
        let is_remote =
            outline.iter().any(|word| word.ends_with("_REPOSITORY") || &**word == "URL");
        if let (Some(at), false) =
            (outline.iter().position(|word| &**word == "SOURCE_DIR"), is_remote)
            && let Some(directory) = arguments.get(at + 1)
        {
            self.define_as(
                &format!("FETCHCONTENT_SOURCE_DIR_{}", outline[0].to_ascii_uppercase()),
                directory.value,
            );
        }
    }

    fn fetch(&mut self, name: &str, adds_directory: bool) {
        let lower = name.to_ascii_lowercase();
        let given =
            self.variable(&format!("FETCHCONTENT_SOURCE_DIR_{}", name.to_ascii_uppercase()));
        let base = self
            .tree
            .cached_value("FETCHCONTENT_BASE_DIR")
            .unwrap_or_else(|| format!("{}/_deps", self.build));
        let (is_given, usual) =
            (self.values.is_filled(given), self.values.text(&format!("{base}/{lower}-src")));
        let source = self.values.choice(is_given, given, usual);
        let build = format!("{base}/{lower}-build");
        self.define_as(&format!("{lower}_SOURCE_DIR"), source);
        self.define(&format!("{lower}_BINARY_DIR"), &build);
        self.define(&format!("{lower}_POPULATED"), "True");
        self.each_text(source, |walk, source| {
            let source = walk.values.as_text(source).unwrap_or_default();
            let is_there = walk.tree.cache.is_some() || !walk.is_generated(&source);
            if !is_there
                || Path::new(&*source)
                    .read_dir()
                    .map_or(true, |mut entries| entries.next().is_none())
            {
                let what = format!("a download of {name}");
                let succeeds = walk.packages.doubt(&mut walk.values.logic, Doubt::search(&what));
                walk.fail(!succeeds, Cause::Need(what.into()));
                walk.note_package(name, Guard::ALWAYS);
                walk.packages.has_unseen_code = true;
            } else if adds_directory && walk.disk.is_file(&format!("{source}/CMakeLists.txt")) {
                let earlier = walk.platform.fetched.get(&lower).copied().unwrap_or(Guard::NEVER);
                let now = walk.or(earlier, walk.path);
                walk.platform.fetched.insert(lower.clone(), now);
                walk.under(!earlier, |walk| walk.subdirectory(&source, &build, &[]));
            }
        });
    }

    /// It may set any variable that it is given the name of, and make a target of the first.
    fn unknown_command(&mut self, command: &str, arguments: &[Item]) {
        let doubt = Doubt { volatile: true, ..Doubt::about(format!("what {command}() does")) };
        let is_name = |text: &str| {
            !text.is_empty()
                && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        };
        for (index, argument) in arguments.iter().enumerate() {
            let Some(text) = self.values.as_text(argument.value) else { continue };
            if index == 0 {
                self.perhaps_target(argument.value, &doubt);
            }
            let follows_keyword = index > 0
                && self
                    .values
                    .as_str(arguments[index - 1].value)
                    .is_some_and(|word| word.contains("RESULT") || word.contains("VAR"));
            let is_keyword =
                text.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit());
            let is_free =
                self.normal(argument.value) == Val::UNSET && self.cached(argument.value).is_none();
            if is_name(&text) && (follows_keyword || (is_free && !is_keyword)) {
                let value = self.values.opaque(doubt.clone());
                self.define_as(&text, value);
            }
        }
    }
}
