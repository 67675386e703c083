//! CMake's own files and formats, and CMake as a program.
//!
//! Where CMake and common sense differ, this layer follows CMake.

mod arguments;
mod cache;
pub mod compilers;
pub mod diagnostics;
pub mod environment;
mod fence;
pub mod file_api;
pub mod model_file;
mod others;
pub mod presets;
pub mod probe;
mod process_tree;
mod program;
mod run;
pub mod script;
mod spelling;
pub mod trial;

pub use arguments::{ARGUMENTS_HELP, Arguments, CacheArgument};
pub use cache::{Cache, definition_text};
pub use fence::Fence;
pub use others::configuring_process;
pub use program::{Program, is_generator, is_multi_config, is_same_program, on_path};
pub use run::{Cancel, ENDED_ABNORMALLY, Exit, run};
pub use spelling::{glob, normalise_paths, path_text};
