//! Reading and replacing users' files.
//!
//! Every read has a size limit and every write is atomic. Errors name the path and the cause.

mod host;
mod path;
mod read;
mod replace;
mod text;

pub use host::host_system_name;
pub use path::{absolute, same_file};
pub use read::read;
pub use replace::replace;
pub use text::{decode_text, line_at, parse_versioned_toml, read_text};
