//! What the tests share: scratch projects, finished processes and a pseudo-terminal.

mod random;
mod run;
mod sandbox;
mod terminal;

pub use random::Random;
pub use run::{Report, Run};
pub use sandbox::{CMTUI, Sandbox, cmakes};
pub use terminal::{Terminal, key};
