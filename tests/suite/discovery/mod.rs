//! Rules discovered in plain CMake, checked against what real CMake does.
