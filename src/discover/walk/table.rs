//! The table of commands. Each is a function that is given only the rooms that it needs.

use super::{
    Walk, control, directories, fetch, find_package, includes, indirect, module, project,
    unread_commands,
};
use crate::discover::build::{Build, commands as targets, install, links, properties, testing};
use crate::discover::data::{self};
use crate::discover::language::{self, entries, keywords, lists, message, policy, set, strings};
use crate::discover::logic::Doubt;
use crate::discover::state::{State, arguments};
use crate::discover::symbolic::Item;
use crate::discover::syntax::{Command, Word};
use crate::discover::world::{World, checks, files, packages, processes, searches};
use crate::model::check::Check;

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

/// The commands of the `cmake` program.
pub fn builtin(name: &str) -> Option<Handler> {
    use Handler::{Build, Language, Nothing, Query, Walk, Words, World};
    Some(match name {
        "set" => Language(set::set),
        "unset" => Language(set::unset),
        "list" => Language(lists::list),
        "string" => Language(strings::string),
        "math" => Language(strings::math),
        "separate_arguments" => Language(strings::separate_arguments),
        "get_filename_component" => Language(strings::filename_component),
        "cmake_path" => Language(strings::cmake_path),
        "cmake_parse_arguments" => Language(keywords::parse_arguments),
        "mark_as_advanced" => Language(entries::mark_as_advanced),
        "cmake_minimum_required" => Language(|s, arguments| {
            policy::minimum_required(s, arguments);
            directories::forget_parent_file(s);
        }),
        "cmake_policy" => Language(policy::policy),
        "enable_testing" => Language(|s, _| s.define("CMAKE_TESTING_ENABLED", "1")),
        "cmake_host_system_information" => Language(processes::host_information),
        "site_name" => Language(entries::site_name),
        "build_command" | "build_name" | "get_source_file_property" | "create_test_sourcelist" => {
            Language(|s, arguments| unknown_output(s, arguments, 0))
        }
        "load_cache" => Language(entries::load_cache),
        "get_test_property" => {
            Language(|s, arguments| unknown_output(s, arguments, arguments.len().max(1) - 1))
        }
        "remove" | "cmake_diagnostic" | "qt_wrap_cpp" | "qt_wrap_ui" | "fltk_wrap_ui"
        | "variable_requires" | "utility_source" => Language(language::unmodelled),
        "cmake_pkg_config" => Language(searches::cmake_pkg_config),

        "file" => World(files::file),
        "make_directory" | "write_file" => World(files::make_by_older_command),
        "aux_source_directory" => World(files::aux_source_directory),
        "configure_file" => World(files::configure_file),
        "execute_process" | "exec_program" => World(processes::execute_process),
        "find_library" | "find_path" | "find_file" | "find_program" => World(searches::find_file),
        "try_compile" => World(checks::try_compile),
        "try_run" => World(checks::try_run),

        "add_library" => Build(targets::add_library),
        "add_executable" => Build(targets::add_executable),
        "add_custom_target" => Build(targets::add_custom_target),
        "add_custom_command" => Build(targets::add_custom_command),
        "add_dependencies" => Build(targets::add_dependencies),
        "add_test" => Build(testing::add_test),
        "set_tests_properties" => Build(testing::set_tests_properties),
        "target_sources" => Build(targets::target_sources),
        "target_link_libraries" => Build(links::target_link_libraries),
        "target_include_directories" => Build(targets::target_include_directories),
        "target_compile_features" => Build(targets::target_compile_features),
        "target_compile_definitions"
        | "target_compile_options"
        | "target_link_directories"
        | "target_link_options"
        | "target_precompile_headers" => Build(targets::add_to_target),
        "include_directories" | "link_libraries" => Build(links::use_found),
        "install" | "export" => Build(install::install),
        "define_property" => Build(properties::define_property),
        "set_property" => Build(properties::set_property),
        "set_target_properties" => Build(properties::set_target_properties),
        "set_directory_properties" => Build(properties::set_directory_properties),
        "set_source_files_properties" => Build(properties::set_source_files_properties),
        "get_property" => Query(properties::get_property),
        "get_cmake_property" | "get_target_property" | "get_directory_property" => {
            Query(properties::get_of_kind)
        }

        "variable_watch" => Walk(unread_commands::watch),
        "option" => Walk(module::option),
        "include" => Walk(includes::include),
        "include_guard" => Walk(includes::include_guard),
        "add_subdirectory" => Walk(directories::add_subdirectory),
        "subdirs" => Walk(directories::subdirs),
        "project" => Walk(project::project),
        "enable_language" => Walk(project::enable_language),
        "find_package" => Walk(find_package::find_package),
        "return" | "break" | "continue" => Walk(control::leave),
        "cmake_language" => Words(indirect::cmake_language),
        "message" => Words(|walk, command| message::message(walk, command)),

        "add_compile_definitions"
        | "add_compile_options"
        | "add_definitions"
        | "add_link_options"
        | "remove_definitions"
        | "link_directories"
        | "include_regular_expression"
        | "source_group"
        | "install_files"
        | "install_programs"
        | "install_targets"
        | "include_external_msproject"
        | "cmake_file_api"
        | "cmake_instrumentation"
        | "discover_tests"
        | "add_custom_rule"
        | "subdir_depends"
        | "export_library_dependencies"
        | "output_required_files"
        | "use_mangled_mesa"
        | "load_command" => Nothing,
        _ => return None,
    })
}

/// The commands of CMake's modules that are modelled, in place of their code.
pub fn of_cmakes_modules(name: &str) -> Option<Handler> {
    use Handler::{Nothing, Walk, World};
    Some(match name {
        "cmake_dependent_option" => Walk(control::dependent_option),
        "find_dependency" => Walk(find_package::find_dependency),
        "fetchcontent_declare" => Walk(fetch::declare),
        "fetchcontent_makeavailable" => Walk(fetch::make_available),
        "fetchcontent_populate" => Walk(fetch::populate),
        "fetchcontent_getproperties" => Walk(fetch::get_properties),
        "pkg_check_modules" | "pkg_search_module" => World(searches::pkg_check_modules),
        "find_package_handle_standard_args" => World(searches::handle_standard_args),
        "set_package_properties" => World(packages::set_package_properties),
        "feature_summary" => World(packages::feature_summary),
        "check_language" => World(checks::check_language),
        "check_ipo_supported" => World(checks::check_ipo_supported),
        "test_big_endian" => World(checks::try_compile),
        _ if Check::named(name).is_some() => World(checks::check),
        "add_feature_info"
        | "cmake_print_variables"
        | "cmake_print_properties"
        | "find_package_message" => Nothing,
        _ => return None,
    })
}

/// The commands of cmtui's own module.
pub fn of_the_module(name: &str) -> Option<Handler> {
    Some(Handler::Walk(match name {
        "cmtui_option" => module::declare_option,
        "cmtui_add_plugin" => module::add_plugin,
        "cmtui_add_plugins" => module::add_plugins,
        "cmtui_define_policy" => module::define_policy,
        "cmtui_policy" => module::policy,
        _ => return name.starts_with("cmtui_").then_some(Handler::Nothing),
    }))
}

/// The first word from which a command only passes lists on, and needs none of their items.
fn whole_lists_from(name: &str, words: &[Word]) -> usize {
    match (name, words.first().and_then(Word::literal)) {
        ("include_directories" | "link_libraries", _) => 0,
        ("set" | "install" | "export" | "add_custom_target", _) => 1,
        ("list", Some("APPEND")) | ("add_test" | "add_custom_command", _) => 2,
        ("set_property", _) => words
            .iter()
            .position(|word| word.literal() == Some("PROPERTY"))
            .map_or(usize::MAX, |at| at + 2),
        ("target_link_libraries" | "target_sources", _) => usize::MAX,
        _ if name.starts_with("target_") => 2,
        _ => usize::MAX,
    }
}

pub fn run(walk: &mut Walk, name: &str, handler: Handler, command: &Command) {
    let signature = data::signatures::of(name);
    let arguments = match handler {
        Handler::Nothing => {
            if let Some(signature) = signature {
                let arguments = arguments::with_whole_lists(walk, &command.words, 0);
                language::signatures::check(walk, signature, &arguments);
            }
            return super::uses::unmodelled(walk, name, command);
        }
        Handler::Words(run) => return run(walk, command),
        _ => arguments::with_whole_lists(
            walk,
            &command.words,
            whole_lists_from(name, &command.words),
        ),
    };
    let Walk { state, world, build, .. } = walk;
    signature.into_iter().for_each(|one| language::signatures::check(state, one, &arguments));
    match handler {
        Handler::Language(run) => run(state, &arguments),
        Handler::World(run) => run(state, world, &arguments),
        Handler::Build(run) => run(state, build, &arguments),
        Handler::Query(run) => run(state, world, build, &arguments),
        Handler::Walk(run) => run(walk, &arguments),
        Handler::Nothing | Handler::Words(_) => {}
    }
    super::uses::note(walk, name, handler, &arguments);
}

fn unknown_output(s: &mut State, arguments: &[Item], index: usize) {
    let value =
        s.values.opaque(Doubt::lost(format!("the result of {}()", s.stack.site.command.name)));
    s.assign_output(arguments, index, value);
}
