//! The table of commands: one row says all that discovery knows of one.
//!
//! ```text
//! "get_target_property" => row(Query(properties::get_of_kind), Reach::No, FIRST).takes(3),
//! ```
//!
//! That names the function which runs it, says that nothing of it reaches the build, that it sets
//! the variable which its first argument names, and that CMake wants three arguments.

use super::build::{Build, commands as targets, install, links, properties, testing};
use super::data::Version;
use super::data::commands::{INSTALL_MODES, OWNERS, SCOPES};
use super::language::signatures::Signature;
use super::language::{self, entries, keywords, lists, message, policy, set, strings};
use super::state::State;
use super::symbolic::Item;
use super::syntax::{Command, Word};
use super::text::outputs::{self, FIRST, NONE, Outputs, SECOND};
use super::text::parts::{self, Parts};
use super::walk::{
    Walk, control, directories, fetch, find_package, includes, indirect, module, project,
    unread_commands, uses,
};
use super::world::{World, checks, files, packages, processes, searches};
use crate::model::check::Check;
use crate::model::influence::PartKind;

/// The function that runs a command. It is given only the parts of the walk that it needs.
#[derive(Clone, Copy)]
pub enum Handler {
    /// It sets no variable, and cannot fail over anything that the walk follows.
    Nothing,
    Language(fn(&mut State, &[Item])),
    World(fn(&mut State, &mut World, &[Item])),
    Build(fn(&mut State, &mut Build, &[Item])),
    /// It reads from all three.
    Query(fn(&mut State, &World, &mut Build, &[Item])),
    /// It runs other code.
    Walk(fn(&mut Walk, &[Item])),
    /// It evaluates its words itself, if at all.
    Words(fn(&mut Walk, &Command)),
}

/// How a command reaches the build, which is what tells that an option has an effect.
#[derive(Clone, Copy)]
pub enum BuildEffect {
    /// Only by the variables that it sets.
    No,
    Arguments,
    /// Also by CMake's variables as they stand, as `add_library()` takes `CMAKE_C_STANDARD`.
    Settings,
    /// By its result, which also depends on the variables that steer a compile check.
    Check,
    /// It may make anything of any variable.
    Opaque,
    /// The function says how. It runs after the command.
    By(fn(&mut Walk, &[Item])),
}

#[derive(Clone, Copy)]
pub struct Row {
    pub handler: Handler,
    pub effect: BuildEffect,
    /// Which of its words name the variables that it sets, for code that is scanned and not run.
    pub outputs: Outputs,
    pub signature: Option<Signature>,
    /// What its arguments are to the user, in the description of an option's effect.
    pub parts: Parts,
    /// The first word from which it only passes lists on, and needs none of their items.
    pub whole_lists_from: fn(&[Word]) -> Option<usize>,
    /// The first CMake that has it, if that came after 3.20.
    pub since: Version,
}

fn row(handler: Handler, effect: BuildEffect, outputs: Outputs) -> Row {
    let (signature, parts, since) = (None, Parts::None, (0, 0));
    Row { handler, effect, outputs, signature, parts, whole_lists_from: |_| None, since }
}

impl Row {
    fn with_signature(self, change: impl FnOnce(Signature) -> Signature) -> Self {
        Self { signature: Some(change(self.signature.unwrap_or_default())), ..self }
    }

    /// CMake refuses fewer arguments.
    fn takes(self, least: usize) -> Self {
        self.with_signature(|old| Signature { least, ..old })
    }

    /// CMake refuses any other word at that position.
    fn keyword_at(self, position: usize, keywords: &'static str) -> Self {
        self.with_signature(|old| Signature { keyword: Some((position, keywords)), ..old })
    }

    /// CMake refuses it unless one of these stands somewhere.
    fn needs(self, keywords: &'static str) -> Self {
        self.with_signature(|old| Signature { needs: Some(keywords), ..old })
    }

    fn parts(self, parts: Parts) -> Self {
        Self { parts, ..self }
    }

    fn whole_lists(self, whole_lists_from: fn(&[Word]) -> Option<usize>) -> Self {
        Self { whole_lists_from, ..self }
    }

    fn since(self, major: u32, minor: u32) -> Self {
        Self { since: (major, minor), ..self }
    }
}

/// The commands of the `cmake` program.
#[rustfmt::skip]
pub fn builtin(name: &str) -> Option<Row> {
    use Handler::{Build, Language, Nothing, Query, Walk, Words, World};
    use PartKind::{Definition, Directory, File, Flag, Include, Library, Package, Source, Target, Test};
    use Parts::{After, At, From};
    use BuildEffect::{Arguments, By, No, Opaque, Settings};
    let of_target = |run| row(Build(run), Arguments, NONE).takes(2).keyword_at(1, SCOPES);
    let adds_to_target = |run| of_target(run).whole_lists(|_| Some(2));
    let unmodelled = row(Nothing, Arguments, NONE);
    Some(match name {
        "set" => row(Language(set::set), By(uses::set), FIRST).whole_lists(|_| Some(1)),
        "unset" => row(Language(set::unset), No, FIRST),
        "list" => row(Language(lists::list), By(uses::list), outputs::of_list)
            .whole_lists(|words| (words.first()?.literal()? == "APPEND").then_some(2)),
        "string" => row(Language(strings::string), By(uses::string), outputs::of_string),
        "math" => row(Language(strings::math), No, SECOND),
        "separate_arguments" => row(Language(strings::separate_arguments), No, FIRST),
        "get_filename_component" => row(Language(strings::filename_component), No, FIRST),
        "cmake_path" => row(Language(strings::cmake_path), No, outputs::of_cmake_path),
        "cmake_parse_arguments" => row(Language(keywords::parse_arguments), By(uses::parse_arguments), NONE),
        "mark_as_advanced" => row(Language(entries::mark_as_advanced), No, NONE).takes(1),
        "cmake_minimum_required" => row(Language(project::minimum_required), No, NONE),
        "cmake_policy" => row(Language(policy::policy), By(uses::cmake_policy), NONE)
            .takes(1).keyword_at(0, "SET GET PUSH POP VERSION GET_WARNING ISSUE_WARNING"),
        "enable_testing" => row(Language(|s, _| s.define("CMAKE_TESTING_ENABLED", "1")), Arguments, NONE),
        "cmake_host_system_information" => row(Language(processes::host_information), No, SECOND)
            .takes(3).keyword_at(0, "RESULT").needs("QUERY"),
        "site_name" => row(Language(entries::site_name), No, FIRST),
        "load_cache" => row(Language(entries::load_cache), No, NONE),
        "build_command" | "build_name" | "get_source_file_property" => row(Language(language::unknown_first), No, FIRST),
        "create_test_sourcelist" => row(Language(language::unknown_first), Arguments, FIRST),
        "get_test_property" => row(Language(language::unknown_last), No, outputs::LAST),
        "remove" | "variable_requires" | "utility_source" => row(Language(language::unmodelled), No, NONE),
        "qt_wrap_cpp" | "qt_wrap_ui" | "fltk_wrap_ui" => row(Language(language::unmodelled), Arguments, NONE),
        "cmake_diagnostic" => row(Language(language::unmodelled), No, NONE).since(4, 4),
        "cmake_pkg_config" => row(Language(searches::cmake_pkg_config), No, NONE).since(3, 31),

        "file" => row(World(files::file), By(uses::file), outputs::of_file).parts(Parts::By(parts::of_file)),
        "make_directory" | "write_file" => row(World(files::make_by_older_command), Arguments, NONE),
        "aux_source_directory" => row(World(files::aux_source_directory), No, SECOND),
        "configure_file" => row(World(files::configure_file), By(uses::configure_file), NONE).parts(At(File, 1)),
        "exec_program" => row(World(processes::execute_process), By(uses::process), outputs::of_process),
        "execute_process" => row(World(processes::execute_process), By(uses::process), outputs::of_process)
            .takes(1).needs("COMMAND").parts(After(PartKind::Command, "COMMAND")),
        "find_library" | "find_path" | "find_file" | "find_program" => row(World(searches::find_file), By(uses::find_file), FIRST),
        "try_compile" => row(World(checks::try_compile), By(uses::try_compile), FIRST).takes(3),
        "try_run" => row(World(checks::try_run), By(uses::try_compile), |_, _| vec![0, 1]).takes(4),

        "add_library" => row(Build(targets::add_library), By(uses::add_library), NONE).parts(Parts::By(parts::of_target)),
        "add_executable" => row(Build(targets::add_executable), Settings, NONE).parts(Parts::By(parts::of_target)),
        "add_custom_target" => row(Build(targets::add_custom_target), Settings, NONE).whole_lists(|_| Some(1)).parts(At(Target, 0)),
        "add_custom_command" => row(Build(targets::add_custom_command), Settings, NONE)
            .takes(4).needs("OUTPUT TARGET").whole_lists(|_| Some(2)).parts(Parts::By(parts::of_custom_command)),
        "add_dependencies" => row(Build(targets::add_dependencies), Arguments, NONE),
        "add_test" => row(Build(testing::add_test), Settings, NONE).takes(2).whole_lists(|_| Some(2)).parts(After(Test, "NAME")),
        "set_tests_properties" => row(Build(testing::set_tests_properties), Arguments, NONE)
            .takes(1).needs("PROPERTIES").parts(Parts::By(parts::of_properties)),
        "target_sources" => of_target(targets::target_sources).parts(From(Source, 1)),
        "target_link_libraries" => row(Build(links::target_link_libraries), Arguments, NONE).parts(From(Library, 1)),
        "target_include_directories" => adds_to_target(targets::target_include_directories).parts(From(Include, 1)),
        "target_compile_features" => adds_to_target(targets::target_compile_features).parts(From(Flag, 1)),
        "target_compile_definitions" => adds_to_target(targets::add_to_target).parts(From(Definition, 1)),
        "target_compile_options" | "target_link_options" => adds_to_target(targets::add_to_target).parts(From(Flag, 1)),
        "target_link_directories" | "target_precompile_headers" => adds_to_target(targets::add_to_target),
        "include_directories" => row(Build(links::use_found), Arguments, NONE).whole_lists(|_| Some(0)).parts(From(Include, 0)),
        "link_libraries" => row(Build(links::use_found), Arguments, NONE).whole_lists(|_| Some(0)).parts(From(Library, 0)),
        "install" => row(Build(install::install), Settings, NONE)
            .keyword_at(0, INSTALL_MODES).whole_lists(|_| Some(1)).parts(Parts::By(parts::of_install)),
        "export" => row(Build(install::install), Settings, NONE).takes(1).whole_lists(|_| Some(1)),
        "define_property" => row(Build(properties::define_property), Arguments, NONE).takes(1).keyword_at(0, OWNERS).needs("PROPERTY"),
        "set_property" => row(Build(properties::set_property), By(uses::set_property), NONE)
            .takes(2).keyword_at(0, OWNERS).needs("PROPERTY").parts(Parts::By(parts::of_properties))
            .whole_lists(|words| Some(words.iter().position(|word| word.literal() == Some("PROPERTY"))? + 2)),
        "set_target_properties" => row(Build(properties::set_target_properties), Arguments, NONE)
            .takes(2).needs("PROPERTIES").parts(Parts::By(parts::of_properties)),
        "set_directory_properties" => row(Build(properties::set_directory_properties), Arguments, NONE)
            .takes(1).parts(Parts::By(parts::of_properties)),
        "set_source_files_properties" => row(Build(properties::set_source_files_properties), Arguments, NONE)
            .takes(2).parts(Parts::By(parts::of_properties)),
        "get_property" => row(Query(properties::get_property), By(uses::get_property), FIRST).takes(3).keyword_at(1, OWNERS).needs("PROPERTY"),
        "get_cmake_property" => row(Query(properties::get_of_kind), By(uses::get_property), FIRST).takes(2),
        "get_directory_property" => row(Query(properties::get_of_kind), No, FIRST).takes(2),
        "get_target_property" => row(Query(properties::get_of_kind), No, FIRST).takes(3),

        "variable_watch" => row(Walk(unread_commands::watch), No, NONE).takes(1),
        "option" => row(Walk(module::option), No, FIRST),
        "include" => row(Walk(includes::include), By(uses::include), NONE),
        "include_guard" => row(Walk(includes::include_guard), No, NONE).keyword_at(0, "DIRECTORY GLOBAL"),
        "add_subdirectory" => row(Walk(directories::add_subdirectory), Arguments, NONE).parts(At(Directory, 0)),
        "subdirs" => row(Walk(directories::subdirs), Arguments, NONE),
        "project" => row(Walk(project::project), By(uses::enable_language), NONE),
        "enable_language" => row(Walk(project::enable_language), By(uses::enable_language), NONE).takes(1),
        "find_package" => row(Walk(find_package::find_package), By(uses::find_package), NONE).parts(At(Package, 0)),
        "return" | "break" | "continue" => row(Walk(control::leave), No, NONE),
        "cmake_language" => row(Words(indirect::cmake_language), No, NONE),
        "message" => row(Words(|walk, command| message::message(walk, command)), No, NONE),

        "add_definitions" | "add_compile_definitions" => unmodelled.parts(From(Definition, 0)),
        "add_compile_options" | "add_link_options" => unmodelled.parts(From(Flag, 0)),
        "source_group" => unmodelled.takes(1).whole_lists(|_| Some(0)),
        "cmake_file_api" => unmodelled.since(3, 27),
        "cmake_instrumentation" => unmodelled.since(4, 0),
        "discover_tests" => unmodelled.since(4, 4),
        "add_custom_rule" => unmodelled.since(4, 5),
        "load_command" => row(Nothing, Opaque, NONE),
        "remove_definitions" | "link_directories" | "include_regular_expression" | "install_files"
        | "install_programs" | "install_targets" | "include_external_msproject" | "subdir_depends"
        | "export_library_dependencies" | "output_required_files" | "use_mangled_mesa" => unmodelled,
        _ => return None,
    })
}

/// The commands of CMake's modules that are modelled, in place of their code.
#[rustfmt::skip]
pub fn of_cmakes_modules(name: &str) -> Option<Row> {
    use Handler::{Nothing, Walk, World};
    use BuildEffect::{Arguments, By, No};
    let package = Parts::At(PartKind::Package, 0);
    Some(match name {
        "cmake_dependent_option" => row(Walk(control::dependent_option), No, FIRST),
        "find_dependency" => row(Walk(find_package::find_dependency), By(uses::find_package), NONE).parts(package),
        "fetchcontent_declare" => row(Walk(fetch::declare), Arguments, NONE),
        "fetchcontent_makeavailable" => row(Walk(fetch::make_available), Arguments, NONE).parts(package),
        "fetchcontent_populate" => row(Walk(fetch::populate), Arguments, NONE),
        "fetchcontent_getproperties" => row(Walk(fetch::get_properties), Arguments, NONE),
        "pkg_check_modules" | "pkg_search_module" => row(World(searches::pkg_check_modules), By(uses::find_package), NONE)
            .parts(Parts::From(PartKind::Package, 1)),
        "find_package_handle_standard_args" => row(World(searches::handle_standard_args), BuildEffect::Check, NONE),
        "set_package_properties" => row(World(packages::set_package_properties), No, NONE),
        "feature_summary" => row(World(packages::feature_summary), By(uses::feature_summary), NONE),
        "add_feature_info" => row(Nothing, By(uses::add_feature_info), NONE),
        "check_language" => row(World(checks::check_language), BuildEffect::Check, NONE),
        "check_ipo_supported" => row(World(checks::check_ipo_supported), BuildEffect::Check, NONE),
        "test_big_endian" => row(World(checks::try_compile), BuildEffect::Check, FIRST),
        "cmake_print_variables" | "cmake_print_properties" | "find_package_message" => row(Nothing, No, NONE),
        _ if Check::named(name).is_some() => row(World(checks::check), BuildEffect::Check, outputs::of_check),
        _ => return None,
    })
}

/// The commands of cmtui's own module. The third phase of its plugins is not walked.
pub fn of_the_module(name: &str) -> Option<Row> {
    let (handler, effect) = match name {
        "cmtui_option" => (Handler::Walk(module::declare_option), BuildEffect::Arguments),
        "cmtui_add_plugin" => (Handler::Walk(module::add_plugin), BuildEffect::Opaque),
        "cmtui_add_plugins" => (Handler::Walk(module::add_plugins), BuildEffect::Opaque),
        "cmtui_define_policy" => (Handler::Walk(module::define_policy), BuildEffect::Arguments),
        "cmtui_policy" => (Handler::Walk(module::policy), BuildEffect::Arguments),
        _ if name.starts_with("cmtui_") => (Handler::Nothing, BuildEffect::Arguments),
        _ => return None,
    };
    Some(row(handler, effect, NONE))
}

fn of_cmake(name: &str) -> Option<Row> {
    builtin(name).or_else(|| of_cmakes_modules(name))
}

/// The positions of the words that name the variables which the command sets.
pub fn output_positions(command: &str, words: &[&str]) -> Vec<usize> {
    let row = of_cmake(command).filter(|_| !words.is_empty());
    row.map(|row| (row.outputs)(command, words)).unwrap_or_default()
}

pub fn parts_of(command: &str) -> Parts {
    // This one's code is not modelled, but users know the file that it writes.
    let command =
        if command == "configure_package_config_file" { "configure_file" } else { command };
    of_cmake(command).map_or(Parts::None, |row| row.parts)
}
