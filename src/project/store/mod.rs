//! cmtui's own files in a build tree, in `<build>/.cmtui`.

pub mod state;
