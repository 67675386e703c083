//! Options, plugins and policies as the CMake module declares them, and the rules they imply.
