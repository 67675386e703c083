//! cmtui, a terminal configurator for CMake. This library exists for the binary and has no API.

mod app;
mod assets;
mod cli;
mod cmake;
mod discover;
mod files;
mod model;
mod pace;
mod project;
mod resolver;
mod terminal;
mod text;
mod ui;
mod wording;

#[doc(hidden)]
pub fn main() -> std::process::ExitCode {
    // On Windows, the main thread has an eighth of the stack that it has elsewhere.
    if cfg!(windows)
        && let Ok(thread) = std::thread::Builder::new().stack_size(terminal::STACK).spawn(cli::main)
    {
        return thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
    cli::main()
}
