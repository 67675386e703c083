//! The files of one probe: a small project, with a directory for each question.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::off_limits::OffLimits;
use super::{Admitted, Batch};
use crate::cmake::path_text;
use crate::cmake::script::{command, set_command};
use crate::model::check::Check;
use crate::model::probe::{Kind, POLICIES, Question, Variables};
use crate::model::{Value, ValueType};

const HARNESS: &str = include_str!("harness.cmake");
/// The variable in which a search for a package reports the commands that there are.
pub const COMMANDS: &str = "CMTUI_PROBED_COMMANDS";
/// With a number, the prefix under which one pkg-config module is reported.
pub const MODULE: &str = "CMTUI_PROBED_MODULE";
/// Where CMake keeps what it has detected, in CMake's words.
const DESCRIPTIONS: &str = "${CMAKE_BINARY_DIR}/CMakeFiles/${CMAKE_VERSION}";
/// A toolchain file may have put directories into these, which the project adds to.
const EXTENDED: [&str; 10] = [
    "CMAKE_PREFIX_PATH",
    "CMAKE_INCLUDE_PATH",
    "CMAKE_LIBRARY_PATH",
    "CMAKE_PROGRAM_PATH",
    "CMAKE_FRAMEWORK_PATH",
    "CMAKE_FIND_ROOT_PATH",
    "CMAKE_SYSTEM_PREFIX_PATH",
    "CMAKE_SYSTEM_INCLUDE_PATH",
    "CMAKE_SYSTEM_LIBRARY_PATH",
    "CMAKE_SYSTEM_PROGRAM_PATH",
];

pub fn description_file(language: &str) -> String {
    format!("CMake{language}Compiler.cmake")
}

pub struct Script<'a> {
    pub directory: &'a Path,
    pub off_limits: &'a OffLimits,
    pub hidden_path: &'a [PathBuf],
    /// The toolchain may be the project's own.
    pub is_trusted: bool,
    /// A build tree whose description of the compilers may be used.
    pub described_in: Option<&'a Path>,
}

impl Script<'_> {
    pub fn write(&self, batch: &Batch, questions: &[Admitted]) -> io::Result<()> {
        fs::write(self.directory.join("harness.cmake"), HARNESS)?;
        let mut code = "cmake_minimum_required(VERSION 3.20)\ninclude(harness.cmake)\n".to_owned();
        code += &self.off_limits_properties();
        for (name, value) in &batch.settings.passed {
            code += &set_command(name, ValueType::String, value, "");
        }
        code += "set(FETCHCONTENT_FULLY_DISCONNECTED ON)\n";
        code += &self.descriptions(batch)?;
        let watch = "_cmtui_watch_listfiles()\n";
        code += if self.is_trusted { "" } else { watch };
        code += "project(probe NONE)\n";
        for language in &batch.languages {
            code += &command("enable_language", &[language]);
        }
        if let Some(language) = &batch.detects {
            code += "message(STATUS \"cmtui asks: 0\")\n_cmtui_begin()\n";
            code += &command("enable_language", &[language]);
            let file = description_file(language);
            code += &format!("file(COPY \"{DESCRIPTIONS}/{file}\" DESTINATION ..)\n");
            code += &command("_cmtui_report", &["0", &format!("CMAKE_{language}_COMPILER")]);
        } else {
            code += if self.is_trusted { watch } else { "" };
            code += &self.questions(questions)?;
        }
        // An error spares the time to generate.
        code += "message(STATUS \"cmtui asks: no more\")\nmessage(FATAL_ERROR done)\n";
        fs::write(self.directory.join("CMakeLists.txt"), code)
    }

    fn off_limits_properties(&self) -> String {
        let off_limits = self.off_limits;
        let properties = [
            ("_cmtui_own", &[self.directory.to_owned()][..]),
            ("_cmtui_own", &off_limits.allowed),
            ("_cmtui_trees", &[off_limits.checkout.clone(), off_limits.build.clone()]),
            ("_cmtui_stored", &off_limits.stored),
            ("_cmtui_system", &off_limits.system),
        ];
        let mut code = String::new();
        for (name, paths) in properties {
            for path in paths {
                // What would upset a CMake list is cut off, which can only put more off limits.
                let text = format!("{}/", path_text(path).trim_end_matches('/'));
                let start =
                    text.split([';', '[', ']', '\\', '\u{fffd}']).next().unwrap_or_default();
                if start.len() == text.len() || matches!(name, "_cmtui_trees" | "_cmtui_stored") {
                    code +=
                        &command("set_property", &["GLOBAL", "APPEND", "PROPERTY", name, start]);
                }
            }
        }
        code
    }

    /// With these in place, CMake does not examine the compilers again.
    fn descriptions(&self, batch: &Batch) -> io::Result<String> {
        let mut code = "set(CMAKE_PLATFORM_INFO_INITIALIZED 1 CACHE INTERNAL \"\")\n".to_owned();
        let copy = format!(
            "file(COPY \"${{file}}\" DESTINATION \"{DESCRIPTIONS}\" NO_SOURCE_PERMISSIONS)\n"
        );
        for (language, text) in &batch.descriptions {
            let file = self.directory.join(description_file(language));
            fs::write(&file, &**text)?;
            code += &[&*command("set", &["file", &path_text(&file)]), &copy].concat();
        }
        if let (Some(tree), Some(language)) = (self.described_in, &batch.detects) {
            code += &command("set", &["file", &path_text(tree)]);
            let name = description_file(language);
            code += &format!("string(APPEND file \"/CMakeFiles/${{CMAKE_VERSION}}/{name}\")\n");
            code += &format!("if(EXISTS \"${{file}}\")\n{copy}endif()\n");
        }
        Ok(code + "unset(file)\n")
    }

    fn questions(&self, questions: &[Admitted]) -> io::Result<String> {
        let mut code = "_cmtui_wrap_commands()\n".to_owned();
        for directory in self.hidden_path {
            code +=
                &command("list", &["APPEND", "CMAKE_SYSTEM_PROGRAM_PATH", &path_text(directory)]);
        }
        // Their commands keep the policies from here, which all questions of a run share. Some
        // also set variables, and do so only the first time that they are included.
        code.extend(questions.first().map(|first| policies(&first.question)));
        for check in questions.iter().filter_map(|one| Check::named(&one.question.command)) {
            code += &command("include", &[&check.module]);
        }
        for (id, admitted) in questions.iter().enumerate() {
            let directory = self.directory.join(id.to_string());
            fs::create_dir(&directory)?;
            let mut text = String::new();
            for earlier in &admitted.after {
                text += &prepare(&earlier.question, &earlier.settings.passed, &directory)?;
                text += &call(&earlier.question);
                text += &restore(earlier);
            }
            text += &prepare(&admitted.question, &admitted.settings.passed, &directory)?;
            if admitted.question.kind() == Some(Kind::Package) {
                text += "set(CMAKE_FIND_DEBUG_MODE ON)\n";
            }
            text += "_cmtui_begin()\n";
            text += &call(&admitted.question);
            if admitted.question.kind() == Some(Kind::Package) {
                text += &format!("get_cmake_property({COMMANDS} COMMANDS)\n");
            }
            if admitted.question.kind() == Some(Kind::PkgConfig) {
                text += &each_module(&admitted.question);
            }
            text += &report(id, admitted);
            text += &restore(admitted);
            fs::write(directory.join("CMakeLists.txt"), text)?;
            code += &format!("_cmtui_ask({id})\n");
        }
        Ok(code)
    }
}

fn call(question: &Question) -> String {
    let arguments: Vec<&str> = question.arguments.iter().map(|word| &**word).collect();
    command(&question.command, &arguments)
}

/// pkg-config's complaints differ by version, so after a failure each module is asked for alone.
fn each_module(question: &Question) -> String {
    let ask = |(at, (module, _)): (usize, (&str, _))| {
        command("pkg_check_modules", &[&format!("{MODULE}{at}"), "QUIET", module])
    };
    let all: String = super::lacks::modules(question).enumerate().map(ask).collect();
    command("if", &["NOT", &format!("{}_FOUND", question.subject())]) + &all + "endif()\n"
}

fn policies(question: &Question) -> String {
    let set = |policy: &str| {
        let is_new = question.policies.iter().any(|other| **other == *policy);
        let behaviour = if is_new { "NEW" } else { "OLD" };
        format!("if(POLICY {policy})\ncmake_policy(SET {policy} {behaviour})\nendif()\n")
    };
    POLICIES.map(set).concat()
}

fn prepare(question: &Question, settings: &Variables, directory: &Path) -> io::Result<String> {
    let mut code = policies(question);
    for (at, (name, value)) in settings.iter().enumerate() {
        let was = format!("_cmtui_setting_{at}");
        code += &match property(name) {
            Some(name) => format!("get_property({was} GLOBAL PROPERTY {name})\n"),
            None if name.starts_with("ENV{") => format!("set({was} \"${name}\")\n"),
            None => format!("set({was} \"${{{}}}\")\n", name.replace([',', '=', ':'], "_")),
        };
        code += &match (&**name, property(name)) {
            (_, Some(name)) => command("set_property", &["GLOBAL", "PROPERTY", name, value]),
            ("CMAKE_MODULE_PATH", _) => stand_ins(question, value, directory)?,
            (name, _) if EXTENDED.contains(&name) => command("list", &["PREPEND", name, value]),
            (name, _) => command("set", &[name, value]),
        };
    }
    if question.kind() == Some(Kind::PkgConfig) {
        code += "find_package(PkgConfig QUIET)\n";
    }
    Ok(code)
}

fn property(name: &str) -> Option<&str> {
    name.strip_prefix("PROPERTY{")?.strip_suffix('}')
}

/// Undoes the settings of one search, so that the next has only its own.
fn restore(admitted: &Admitted) -> String {
    let restore = |(at, name): (usize, &Value)| match property(name) {
        Some(name) => format!("set_property(GLOBAL PROPERTY {name} ${{_cmtui_setting_{at}}})\n"),
        None => format!("set({name} ${{_cmtui_setting_{at}}})\n"),
    };
    admitted.settings.passed.keys().enumerate().map(restore).collect()
}

/// The project's find modules would serve the searches that a package makes in its turn. Each
/// gets a stand-in that refuses, since the module path itself also reaches into compile checks.
fn stand_ins(question: &Question, module_path: &str, directory: &Path) -> io::Result<String> {
    let modules = directory.join("modules");
    fs::create_dir_all(&modules)?;
    let own = format!("Find{}.cmake", question.subject());
    let entries =
        module_path.split(';').filter_map(|path| fs::read_dir(path).ok()).flatten().flatten();
    for name in entries.filter_map(|entry| entry.file_name().into_string().ok()) {
        let is_helper = name.starts_with("FindPackage");
        if name.starts_with("Find") && name.ends_with(".cmake") && name != own && !is_helper {
            let why = format!("it would use the project's own {name}");
            fs::write(modules.join(name), command("_cmtui_refuse", &[&why]))?;
        }
    }
    Ok(command("list", &["PREPEND", "CMAKE_MODULE_PATH", &path_text(&modules)]))
}

fn report(id: usize, admitted: &Admitted) -> String {
    let (id, withheld) = (id.to_string(), admitted.settings.withheld.keys().map(|name| &**name));
    let arguments: Vec<&str> =
        [&*id, admitted.question.subject()].into_iter().chain(withheld).collect();
    command("_cmtui_report", &arguments)
}
