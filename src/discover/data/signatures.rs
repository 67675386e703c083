//! What CMake asks of a command's arguments before it looks at their meaning.

#[derive(Clone, Copy, Default)]
pub struct Signature {
    pub least: usize,
    /// A position, and the keywords of which one must stand there, if anything does.
    pub keyword: Option<(usize, &'static str)>,
    /// Keywords of which one must stand somewhere.
    pub needs: Option<&'static str>,
}

const INSTALL_MODES: &str = "TARGETS FILES PROGRAMS DIRECTORY SCRIPT CODE EXPORT EXPORT_ANDROID_MK \
    IMPORTED_RUNTIME_ARTIFACTS RUNTIME_DEPENDENCY_SET PACKAGE_INFO SBOM";
const OWNERS: &str = "GLOBAL DIRECTORY TARGET FILE_SET RULE SOURCE TEST CACHE INSTALL VARIABLE \
    CACHED_VARIABLE";
const SCOPES: &str = "PUBLIC PRIVATE INTERFACE BEFORE AFTER SYSTEM REUSE_FROM";

/// `None` for a command that takes anything, or whose own function checks its arguments.
pub fn of(command: &str) -> Option<Signature> {
    let (least, keyword, needs) = match command {
        "enable_language" | "export" | "mark_as_advanced" | "source_group" | "variable_watch" => {
            (1, None, None)
        }
        "add_test" | "get_cmake_property" | "get_directory_property" => (2, None, None),
        "set_source_files_properties" => (2, None, None),
        "get_target_property" | "try_compile" => (3, None, None),
        "try_run" => (4, None, None),
        "add_custom_command" => (4, None, Some("OUTPUT TARGET")),
        "cmake_host_system_information" => (3, Some((0, "RESULT")), Some("QUERY")),
        "cmake_policy" => {
            (1, Some((0, "SET GET PUSH POP VERSION GET_WARNING ISSUE_WARNING")), None)
        }
        "define_property" => (1, Some((0, OWNERS)), Some("PROPERTY")),
        "execute_process" => (1, None, Some("COMMAND")),
        "get_property" => (3, Some((1, OWNERS)), Some("PROPERTY")),
        "include_guard" => (0, Some((0, "DIRECTORY GLOBAL")), None),
        "install" => (0, Some((0, INSTALL_MODES)), None),
        "set_directory_properties" => (1, None, None),
        "set_property" => (2, Some((0, OWNERS)), Some("PROPERTY")),
        "set_target_properties" => (2, None, Some("PROPERTIES")),
        "set_tests_properties" => (1, None, Some("PROPERTIES")),
        "target_link_libraries" => return None,
        _ if command.starts_with("target_") => (2, Some((1, SCOPES)), None),
        _ => return None,
    };
    Some(Signature { least, keyword, needs })
}

/// The targets that every generator, or some, makes itself.
pub const RESERVED_TARGETS: &str =
    "all ALL_BUILD help install INSTALL preinstall clean edit_cache rebuild_cache ZERO_CHECK";
