//! The CMake module against real CMake, and cmtui's reading of what it records.
//!
//! CMTUI_TEST_CMAKES (a path list) and CMTUI_TEST_GENERATORS (a `;` list) name what to cover.

mod definitions;
mod demo;
mod dependencies;
mod differential;
mod hosts;
mod manual;
mod model_file;
mod options;
mod overriding;
mod phases;
mod plugins;
mod policies;
mod preset;
mod project;
mod releases;
mod requests;
mod requirements;
mod running;
mod summary;
mod text;
mod third_phase;
