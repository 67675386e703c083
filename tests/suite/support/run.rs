//! A finished process, and the JSON report that cmtui prints.

use std::process::Command;

use serde_json::Value;

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| {
            panic!("cannot run {:?}: {error}. `./dev test` gets the tools", command.get_program())
        });
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        self.exits(0)
    }

    /// Both streams with white space folded, since CMake wraps its messages.
    pub fn text(&self) -> String {
        let words: Vec<_> =
            [&self.stdout, &self.stderr].iter().flat_map(|s| s.split_whitespace()).collect();
        words.join(" ")
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.text().contains(text), "no {text:?} in\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(!self.text().contains(text), "{text:?} in\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn report(&self) -> Report {
        let json = serde_json::from_str(&self.stdout);
        Report(json.unwrap_or_else(|error| panic!("{error} in\n{}{}", self.stdout, self.stderr)))
    }
}

/// The output of `list --json` or `check --json`.
#[derive(Debug)]
pub struct Report(pub Value);

impl Report {
    pub fn options(&self) -> &[Value] {
        self.0["options"].as_array().unwrap()
    }

    pub fn conflicts(&self) -> &[Value] {
        self.0["conflicts"].as_array().unwrap()
    }

    pub fn find(&self, name: &str) -> Option<&Value> {
        self.options().iter().find(|option| option["name"] == name)
    }

    #[track_caller]
    pub fn option(&self, name: &str) -> &Value {
        self.find(name).unwrap_or_else(|| panic!("no option {name}"))
    }

    #[track_caller]
    pub fn value(&self, name: &str) -> &str {
        self.option(name)["value"].as_str().unwrap()
    }
}
