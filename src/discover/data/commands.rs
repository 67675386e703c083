//! What CMake's commands and the commands of its modules take, and which release has them.

use super::Version;
pub use crate::model::search::is_among;

/// Operators and keywords that came after 3.20 with no policy.
const LATER_OPERATORS: [(&str, Version); 10] = [
    ("INCREMENT", (4, 5)),
    ("DECREMENT", (4, 5)),
    ("RULE", (4, 5)),
    ("PREDICATE", (4, 4)),
    ("APPLY", (4, 4)),
    ("COMPARATOR", (4, 4)),
    ("IS_READABLE", (3, 29)),
    ("IS_WRITABLE", (3, 29)),
    ("IS_EXECUTABLE", (3, 29)),
    ("DIAGNOSTIC", (4, 4)),
];

/// The first release that has this operator or keyword, or 0.0.
pub fn since(name: &str) -> Version {
    let mut later = LATER_OPERATORS.iter();
    later.find(|(other, _)| *other == name).map_or((0, 0), |&(_, version)| version)
}

/// From this release on, an alias stands for its target in commands that change one.
pub const ALIASES_ARE_CHANGEABLE: Version = (4, 5);

/// The parser deals with these, so they are in no table of handlers.
pub const BLOCK_COMMANDS: &str = "if elseif else endif foreach endforeach while endwhile \
    function endfunction macro endmacro block endblock";

pub const INSTALL_MODES: &str = "TARGETS FILES PROGRAMS DIRECTORY SCRIPT CODE EXPORT \
    EXPORT_ANDROID_MK IMPORTED_RUNTIME_ARTIFACTS RUNTIME_DEPENDENCY_SET PACKAGE_INFO SBOM";
/// What can have a property.
pub const OWNERS: &str = "GLOBAL DIRECTORY TARGET FILE_SET RULE SOURCE TEST CACHE INSTALL VARIABLE \
    CACHED_VARIABLE";
/// What can follow the target in a `target_*()` command.
pub const SCOPES: &str = "PUBLIC PRIVATE INTERFACE BEFORE AFTER SYSTEM REUSE_FROM";

/// The targets that every generator, or some, makes itself.
pub const RESERVED_TARGETS: &str =
    "all ALL_BUILD help install INSTALL preinstall clean edit_cache rebuild_cache ZERO_CHECK";

/// These steer the run or print, and neither define nor run other code.
pub const FLOW_COMMANDS: &str = "if elseif else foreach while block message break continue return";

/// These work out variables from variables.
pub const ON_VARIABLES: &str = "set unset list string math get_filename_component cmake_path";

/// The modes of `message()` that never stop a configure.
pub const QUIET_MESSAGES: &str = "STATUS VERBOSE DEBUG TRACE NOTICE WARNING";

/// A project of only these needs no `cmake_minimum_required()`.
pub const OF_SIMPLE_PROJECTS: &str =
    "project set if add_executable add_library target_link_libraries option message";

/// CMake's modules that are walked like the project's own files: they only work out values.
pub const WALKED_MODULES: [&str; 4] =
    ["GNUInstallDirs", "CMakePushCheckState", "SelectLibraryConfigurations", "CMakeParseArguments"];

/// CMake's find modules that stop the configure unless C or C++ is enabled.
pub const PACKAGES_THAT_COMPILE: [&str; 3] = ["Threads", "Iconv", "Intl"];

/// The keywords after which `execute_process()` names a variable.
pub const PROCESS_RESULTS: &str =
    "OUTPUT_VARIABLE ERROR_VARIABLE RESULT_VARIABLE RESULTS_VARIABLE RETURN_VALUE";

/// Arguments of a process that show that it makes files, even if its output is wanted too.
pub const WRITING_VERBS: &str =
    "submodule clone checkout update install tar unzip copy apply --build";

/// A source that is named without one of these may get it from CMake.
pub const SOURCE_EXTENSIONS: &str = "c C c++ cc cpp cxx cu m M mm h hh h++ hm hpp hxx in txx";

/// The extensions from which CMake tells a target's language.
pub const LANGUAGE_EXTENSIONS: [(&str, &str); 3] =
    [("C", "c"), ("CXX", "C c++ cc cpp cxx"), ("Fortran", "f F f90 F90")];
