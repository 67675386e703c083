//! cmtui, a terminal configurator for CMake. This library exists for the binary and has no API.

mod cmake;
mod discover;
mod files;
mod model;
mod project;
mod resolver;

#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::SUCCESS
}
