//! The table of CMake's own commands.

use super::Walk;
use crate::discover::findings::Cause;
use crate::discover::logic::{Doubt, Guard};
use crate::discover::symbolic::{Item, Val};
use crate::discover::syntax::{Command, Word};

/// Commands that set no variable and bear on no option.
const INERT: [&str; 21] = [
    "add_compile_definitions",
    "add_compile_options",
    "add_definitions",
    "add_feature_info",
    "add_link_options",
    "cmake_dump_variables",
    "cmake_print_properties",
    "cmake_print_variables",
    "define_property",
    "enable_testing",
    "feature_summary",
    "include_regular_expression",
    "link_directories",
    "mark_as_superbuild",
    "remove_definitions",
    "set_directory_properties",
    "set_package_properties",
    "set_source_files_properties",
    "set_tests_properties",
    "source_group",
    "variable_watch",
];

type Handler<'a> = fn(&mut Walk<'a>, &[Item]);

impl<'a> Walk<'a> {
    fn handler(name: &str) -> Option<Handler<'a>> {
        Some(match name {
            "unset" => |walk, arguments| walk.set(arguments, true),
            "option" => Self::option,
            "cmake_dependent_option" => Self::dependent_option,
            "mark_as_advanced" => Self::mark_as_advanced,
            "list" => Self::list,
            "string" => Self::string,
            "math" => Self::math,
            "separate_arguments" => Self::separate_arguments,
            "get_filename_component" => Self::filename_component,
            "cmake_path" => Self::cmake_path,
            "cmake_parse_arguments" => Self::parse_arguments,
            "file" => Self::file,
            "configure_file" => Self::configure_file,
            "execute_process" | "exec_program" => Self::execute_process,
            "include" => Self::include,
            "include_guard" => Self::include_guard,
            "add_subdirectory" => Self::add_subdirectory,
            "project" => Self::declare_project,
            "enable_language" => Self::enable_languages,
            "cmake_minimum_required" | "cmake_policy" => Self::cmake_policy,
            "set_property" => Self::set_property,
            "get_property" => Self::get_property,
            "get_cmake_property" => Self::get_cmake_property,
            "find_package" => Self::find_package,
            "find_dependency" => |walk, arguments| {
                let required = Item::always(walk.values.text("REQUIRED"));
                walk.find_package(&[arguments, &[required]].concat());
            },
            "find_library" | "find_path" | "find_file" | "find_program" => Self::find_file,
            "pkg_check_modules" | "pkg_search_module" => Self::pkg_check_modules,
            "find_package_handle_standard_args" => Self::handle_standard_args,
            "cmtui_option" => Self::module_option,
            "cmtui_add_plugin" => Self::module_plugin,
            "cmtui_add_plugins" => Self::module_plugins,
            "cmtui_define_policy" => Self::module_policy,
            "cmtui_policy" => Self::module_policy_call,
            _ => return None,
        })
    }

    pub(super) fn builtin(&mut self, name: &str, command: &Command) {
        match name {
            "set" => {
                let arguments = self.arguments_with_whole_lists(&command.words, 1);
                self.set(&arguments, false);
            }
            "list" if command.words.first().and_then(Word::literal) == Some("APPEND") => {
                let arguments = self.arguments_with_whole_lists(&command.words, 2);
                self.list(&arguments);
            }
            "message" => self.message(command),
            "return" | "break" | "continue" => self.leave(command),
            "cmake_language" => self.cmake_language(command),
            _ => match Self::handler(name) {
                Some(handler) => {
                    let arguments = self.arguments(&command.words);
                    handler(self, &arguments);
                }
                None if INERT.contains(&name) || self.target_command(name, command) => {}
                None => self.foreign_command(command),
            },
        }
    }

    pub(super) fn is_command(&mut self, name: &str) -> Guard {
        let name = name.to_ascii_lowercase();
        let is_own = matches!(
            &*name,
            "set" | "message" | "cmake_language" | "block" | "cmake_host_system_information"
        ) || (Self::handler(&name).is_some()
            && (!name.starts_with("cmtui_") || self.module.is_included))
            || INERT.contains(&&*name)
            || name.starts_with("target_");
        let defined = self.is_defined_command(&name);
        if is_own || defined != Guard::NEVER || !self.packages.has_unseen_code {
            return self.or(defined, is_own.into());
        }
        let doubt = self.packages.doubt(
            &mut self.values.logic,
            Doubt::about(format!("whether there is a command {name}")),
        );
        self.or(defined, doubt)
    }

    fn message(&mut self, command: &Command) {
        let Some((mode, words)) = command.words.split_first() else { return };
        if mode.literal().is_some_and(|mode| !matches!(mode, "FATAL_ERROR" | "SEND_ERROR")) {
            return;
        }
        let mode = self.evaluate(mode);
        let modes = self.values.items(mode);
        let Some(mode) = modes.first().filter(|mode| self.values.is_settled(mode.value)) else {
            return;
        };
        let is_error = ["FATAL_ERROR", "SEND_ERROR"]
            .map(|word| self.values.holds(mode.value, &crate::model::Test::Equals(word.into())));
        let is_error = self.values.logic.any(is_error);
        let is_error = self.and(is_error, mode.when);
        self.under(is_error, |walk| {
            let mut parts: Vec<Val> = Vec::new();
            for item in modes[1..].iter().copied().chain(walk.arguments(words)) {
                parts.push(walk.values.choice(item.when, item.value, Val::EMPTY));
            }
            let written: String = words.iter().map(|word| &*word.text).collect();
            let text = walk.values.concat(&parts);
            walk.fail(Guard::ALWAYS, Cause::Message(text, written.into()));
        });
    }
}
