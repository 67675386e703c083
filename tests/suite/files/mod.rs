//! Users' files and ccmake's command line: caches, presets, exports and rule files.

mod arguments;
mod cache;
mod ccmake;
mod export;
mod export_file;
mod manual;
mod nothing_lost;
mod presets;
mod round_trip;
mod rule_file;

use serde_json::Value;

use crate::support::Sandbox;

const USER_PRESETS: &str = "src/CMakeUserPresets.json";

/// Three options of different types, and a search that finds something.
const PROJECT: &str = r#"
option(FAST "Go fast." OFF)
set(NAME "plain" CACHE STRING "What to call it.")
set(DATA "" CACHE PATH "Where the data is.")
find_program(SHELL_EXECUTABLE sh)
"#;

impl Sandbox {
    /// The value of an entry in the cache of `build`.
    #[track_caller]
    fn entry(&self, name: &str) -> String {
        self.cached("build", name).unwrap_or_else(|| panic!("no entry {name}"))
    }

    /// A configure preset in CMakeUserPresets.json.
    #[track_caller]
    fn user_preset(&self, name: &str) -> Value {
        let file: Value = serde_json::from_str(&self.read(USER_PRESETS)).unwrap();
        let presets = file["configurePresets"].as_array().unwrap();
        presets.iter().find(|preset| preset["name"] == name).unwrap().clone()
    }

    /// Plain CMake with a preset, in the new build tree `other`.
    #[track_caller]
    fn configure_other(&self, preset: &str) {
        self.cmake(&["-S", "src", "-B", "other", &format!("--preset={preset}")]).ok();
    }
}
