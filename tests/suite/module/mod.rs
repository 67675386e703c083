//! The CMake module, and its agreement with the resolver.
