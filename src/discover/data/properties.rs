//! The properties that CMake keeps itself, or that its commands add to.

use super::Version;
use super::commands::is_among;

/// The languages whose standards are checked, each with the variable that gives targets theirs.
pub const STANDARD_LANGUAGES: [(&str, &str); 2] =
    [("C", "CMAKE_C_STANDARD"), ("CXX", "CMAKE_CXX_STANDARD")];

const STANDARDS: [(&str, &str, Version); 4] = [
    ("C", "90 99 11", (0, 0)),
    ("C", "17 23", (3, 21)),
    ("CXX", "98 11 14 17 20 23", (0, 0)),
    ("CXX", "26", (3, 25)),
];

pub fn standards(language: &str, cmake: Version) -> Vec<&'static str> {
    let known = STANDARDS.iter().filter(|&&(other, _, since)| other == language && since <= cmake);
    known.flat_map(|(_, levels, _)| levels.split(' ')).collect()
}

/// For a global property.
pub fn is_kept_by_cmake(name: &str) -> bool {
    const NAMES: &str = "COMMANDS MACROS COMPONENTS";
    const STARTS: [&str; 4] = ["FIND_LIBRARY_", "TARGET_SUPPORTS_", "_CMAKE_", "_FetchContent_"];
    is_among(name, NAMES)
        || STARTS.iter().any(|start| name.starts_with(start))
        || name.ends_with("_KNOWN_FEATURES")
}

/// Global properties that commands add to, whatever the project has set them to.
pub const ADDED_TO: &str = "ENABLED_FEATURES DISABLED_FEATURES PACKAGES_FOUND PACKAGES_NOT_FOUND";

pub fn is_kept_for_directory(name: &str) -> bool {
    const NAMES: &str = "BUILDSYSTEM_TARGETS IMPORTED_TARGETS SUBDIRECTORIES TESTS LISTFILE_STACK MACROS DEFINITIONS \
        VARIABLES PARENT_DIRECTORY SOURCE_DIR BINARY_DIR EXCLUDE_FROM_ALL SYSTEM CMAKE_CONFIGURE_DEPENDS LABELS";
    is_among(name, NAMES) || is_kept_for_target(name)
}

pub fn is_kept_for_target(name: &str) -> bool {
    const PARTS: [&str; 8] =
        ["LINK_", "COMPILE_", "INCLUDE_", "SOURCE", "HEADER", "LOCATION", "_SET", "DEPENDENCIES"];
    PARTS.iter().any(|part| name.contains(part))
}
