//! Options and rules read from a project's own CMake files, without running them.
