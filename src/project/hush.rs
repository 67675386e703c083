//! Keeping a traced configure as quiet as a plain one.
//!
//! Tracing turns on CMake's optional policy warnings, which `-Werror=dev` would even make fatal. Only
//! a variable for each policy turns them off again, so those are in the cache while CMake runs.

use std::fs::File;

use anyhow::Result;

use super::Project;
use crate::model::ValueType;

/// The policies that have an optional warning, up to CMake 4.5.
const OPTIONAL: [u16; 25] = [
    25, 47, 56, 60, 65, 66, 67, 82, 89, 102, 112, 116, 126, 128, 129, 133, 156, 159, 172, 179, 181,
    199, 200, 206, 220,
];
/// Those of the next few releases, any of which may have one.
const FUTURE: std::ops::Range<u16> = 221..261;
/// A false value that nobody else would write, so that only our own entries are taken out again.
const OFF: &str = "cmtui-NOTFOUND";

fn names() -> impl Iterator<Item = String> {
    OPTIONAL.into_iter().chain(FUTURE).map(|number| format!("CMAKE_POLICY_WARNING_CMP{number:04}"))
}

impl Project {
    pub(super) fn hush(&mut self) -> Result<()> {
        // Whoever asks for debug output is given these warnings by plain CMake too.
        if self.setup.always.iter().any(|argument| argument == "--debug-output") {
            return Ok(());
        }
        let mut cache = self.on_disk.as_deref().cloned().unwrap_or_default();
        for name in names() {
            if cache.get(&name).is_none() {
                cache.set(&name, Some(ValueType::Internal), OFF)?;
            }
        }
        self.replace_cache(&cache)
    }

    /// The cache keeps its time: were it newer than the build files, a build would configure again.
    pub(super) fn unhush(&mut self) -> Result<()> {
        let Some(mut cache) = self.on_disk.as_deref().cloned() else { return Ok(()) };
        let ours: Vec<_> =
            names().filter(|name| cache.value(name).as_deref() == Some(OFF)).collect();
        if ours.is_empty() {
            return Ok(());
        }
        ours.iter().for_each(|name| cache.remove(name));
        let modified = self.cache_file().metadata()?.modified()?;
        self.replace_cache(&cache)?;
        Ok(File::options().write(true).open(self.cache_file())?.set_modified(modified)?)
    }
}
