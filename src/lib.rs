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
    // glibc would give each thread a heap of its own, and each would grow to hold a whole walk.
    // SAFETY: this only sets a limit, and no other thread runs yet.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
    // On Windows, the main thread has an eighth of the stack that it has elsewhere.
    if cfg!(windows)
        && let Ok(thread) = std::thread::Builder::new().stack_size(terminal::STACK).spawn(cli::main)
    {
        return thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
    cli::main()
}
