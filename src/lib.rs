//! cmtui, a terminal configurator for CMake. This library exists for the binary and has no API.

mod app;
mod assets;
mod cli;
mod cmake;
mod discover;
mod files;
mod model;
mod project;
mod resolver;
mod terminal;
mod text;
mod ui;
mod wording;

#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    cli::main()
}
