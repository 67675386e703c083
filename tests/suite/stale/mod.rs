//! What a new tree with the same choices would have differently, and refreshing only that.

mod defaults;
mod differential;
mod interface;
mod notices;
mod results;

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::support::{Report, Sandbox};

/// Two links of defaults, and an option that has nothing to do with them.
const CHAIN: &str = r#"
option(T_NATIVE "Tune for this machine" ON)
if(T_NATIVE)
  set(explicit OFF)
else()
  set(explicit ON)
endif()
option(T_WIDE "Wide registers" ${explicit})
option(T_FUSED "Fused operations" ${T_WIDE})
option(T_OTHER "Unrelated" OFF)
"#;

impl Report {
    /// `NAME=fresh` for each stale entry, with `?` where no new value is known.
    fn stale(&self) -> Vec<String> {
        let stale = self.options().iter().filter(|option| !option["stale"].is_null());
        let word = |option: &serde_json::Value| {
            let fresh = option["stale"]["fresh"].as_str().unwrap_or("?");
            format!("{}={fresh}", option["name"].as_str().unwrap())
        };
        let mut stale: Vec<String> = stale.map(word).collect();
        stale.sort();
        stale
    }
}

impl Sandbox {
    fn seen(fixture: &str, args: &[&str]) -> Self {
        let sandbox = Self::project(fixture);
        sandbox.on_tree("configure", args).ok();
        sandbox
    }

    /// Changes the listfile, at a time that is surely after the last configure.
    fn revise(&self, old: &str, new: &str) {
        self.write("src/CMakeLists.txt", self.read("src/CMakeLists.txt").replace(old, new));
        let file = File::options().write(true).open(self.path("src/CMakeLists.txt")).unwrap();
        file.set_modified(SystemTime::now() + Duration::from_millis(20)).unwrap();
    }

    fn full(&self, relative: &str) -> String {
        self.path(relative).to_str().unwrap().to_owned()
    }

    #[track_caller]
    fn holds(&self, name: &str, value: &str) {
        assert_eq!(self.cached("build", name).as_deref(), Some(value), "{name}");
    }

    #[track_caller]
    fn has_nothing_stale(&self, args: &[&str]) {
        assert_eq!(self.check(args).stale(), [""; 0]);
    }
}
