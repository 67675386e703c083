//! Reading and replacing users' files.
//!
//! Every read has a size limit and every write is atomic. Errors name the path and the cause.

mod access;
pub mod completion;
mod host;
mod path;
mod read;
mod replace;
mod text;

pub use access::{create_dir_like_parent, give_to_owner_of, private_dir, restrict_like};
pub use host::{host_system_name, is_outside_system_directories, system_directories};
pub use path::{absolute, real, same_file};
pub use read::{digest, modified, read, read_dated};
pub use replace::{replace, replace_like};
pub use text::{decode_text, line_at, listfile, parse_versioned_toml, read_text};
