//! A scratch project that includes the module, with one CMake and one generator.

use std::collections::BTreeMap;
use std::env;
use std::path::PathBuf;
use std::process::Command;

use crate::support::{CMTUI, Report, Run, Sandbox};

/// For a project that has no targets.
const NO_LANGUAGE: &str = "project(p VERSION 2.0 LANGUAGES NONE)";
/// For one that has targets and is never built: testing the compiler takes most of a configure.
pub const UNTESTED_C: &str =
    "set(CMAKE_C_COMPILER_ID_RUN ON)\nset(CMAKE_C_COMPILER_FORCED ON)\nproject(p C)";

#[derive(Clone, Debug)]
pub struct Tools {
    cmake: PathBuf,
    generator: Option<String>,
}

impl Tools {
    pub fn on_path() -> Self {
        Self { cmake: "cmake".into(), generator: None }
    }

    pub fn all() -> Vec<Self> {
        let cmakes = env::var_os("CMTUI_TEST_CMAKES").unwrap_or("cmake".into());
        let generators = env::var("CMTUI_TEST_GENERATORS").unwrap_or_default();
        let with_generators = |cmake: PathBuf| {
            let names =
                generators.split(';').map(|name| (!name.is_empty()).then(|| name.to_owned()));
            names.map(move |generator| Self { cmake: cmake.clone(), generator })
        };
        env::split_paths(&cmakes).flat_map(with_generators).collect()
    }
}

/// Runs `test` on a new copy of `fixture` for each CMake and generator.
pub fn each(fixture: &str, test: impl Fn(&Project)) {
    for tools in Tools::all() {
        println!("with {tools:?}");
        test(&Project::new(tools, fixture));
    }
}

/// As [`each`], for a fixture that is taken as it is. Each of `users` gets a copy of the module.
pub fn each_parent(fixture: &str, users: &[&str], test: impl Fn(&Project)) {
    for tools in Tools::all() {
        println!("with {tools:?}");
        let sandbox = Sandbox::project(fixture);
        for directory in users {
            sandbox.cmtui(&["init", &format!("src/{directory}")]).ok();
        }
        test(&Project { sandbox, tools });
    }
}

/// Configuring each fixture fails with its message.
#[track_caller]
pub fn each_fails(cases: &[(&str, &str)]) {
    for (fixture, message) in cases {
        each(fixture, |project| drop(project.configure(&[]).exits(1).says(message)));
    }
}

pub struct Project {
    pub sandbox: Sandbox,
    tools: Tools,
}

impl Project {
    /// See [`Sandbox::project`]. The module is included after `project()`, which is added if missing.
    pub fn new(tools: Tools, fixture: &str) -> Self {
        let top = fixture.split("#- ").next().unwrap();
        let (head, body) = match top.find("project(") {
            Some(start) => fixture.split_at(start + top[start..].find(')').unwrap() + 1),
            None if fixture.contains("_plugin") => (UNTESTED_C, fixture),
            None => (NO_LANGUAGE, fixture),
        };
        let sandbox = Sandbox::project(&format!(
            "cmake_minimum_required(VERSION 3.20)\n{head}\ninclude(cmake/Cmtui.cmake)\n{body}"
        ));
        sandbox.write("src/empty.c", "int unused;\n");
        Self::around(tools, sandbox)
    }

    /// Adds the module's files to the source tree of `sandbox`.
    pub fn around(tools: Tools, sandbox: Sandbox) -> Self {
        sandbox.cmtui(&["init", "src"]).ok();
        Self { sandbox, tools }
    }

    /// Gives a directory of the source tree the module as cmtui 0.1.0 wrote it.
    pub fn put_first_release(&self, directory: &str) {
        self.put_release(1, directory);
    }

    pub fn put_release(&self, release: u32, directory: &str) {
        let directory = self.sandbox.path(&format!("src/{directory}"));
        _ = std::fs::remove_dir_all(directory.join("cmake"));
        let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/module/fixtures");
        let archive = &format!("{fixtures}/release-{release}.tar.gz");
        Run::of(self.cmake().args(["-E", "tar", "xf", archive]).current_dir(directory)).ok();
    }

    /// CMake, with no arguments yet.
    pub fn cmake(&self) -> Command {
        let mut command = self.sandbox.command(&self.tools.cmake);
        command.env("CMTUI_APPEND_PRESET", "OFF");
        command.envs(self.tools.generator.iter().map(|name| ("CMAKE_GENERATOR", name)));
        command
    }

    pub fn configuring(&self, args: &[&str]) -> Command {
        let mut command = self.cmake();
        command.args(["-S", "src", "-B", "build"]).args(args);
        command
    }

    pub fn configure(&self, args: &[&str]) -> Run {
        Run::of(&mut self.configuring(args))
    }

    /// `cmtui configure`, which writes the cache and passes no `-D`.
    pub fn configure_by_cmtui(&self, args: &[&str]) -> Run {
        let mut command = self.sandbox.command(CMTUI);
        command.envs(self.tools.generator.iter().map(|name| ("CMAKE_GENERATOR", name)));
        command.args(["configure", "-S", "src", "-B", "build", "--cmake"]).arg(&self.tools.cmake);
        Run::of(command.args(args))
    }

    /// Configures, and checks the `NAME = value [reason]` rows, in the summary and in cmtui.
    #[track_caller]
    pub fn gives(&self, args: &[&str], rows: &[&str]) -> Run {
        self.shows(self.configure(args), rows)
    }

    #[track_caller]
    pub fn shows(&self, run: Run, rows: &[&str]) -> Run {
        let run = run.ok();
        let (printed, report) = (summary(&run), self.sandbox.check(&[]));
        for row in rows {
            let (name, expected) = Row::parse(row).unwrap();
            assert_eq!(printed.get(&name), Some(&expected), "{name} in\n{}", run.stdout);
            assert_eq!(Row::reported(&report, &name), expected, "{name} in cmtui");
            assert_eq!(self.cached(&name), Some(expected.value), "{name} in the cache");
        }
        run
    }

    /// Configuring fails with `message`, and cmtui then has a conflict that says `conflict`.
    #[track_caller]
    pub fn refuses(&self, args: &[&str], message: &str, conflict: &str) -> Run {
        let run = self.configure(args).exits(1).says(message);
        self.has_conflict(&[], conflict);
        run
    }

    #[track_caller]
    pub fn has_conflict(&self, args: &[&str], text: &str) -> serde_json::Value {
        let report = self.sandbox.check(args);
        let mut conflicts = report.conflicts().iter();
        let found = conflicts.find(|conflict| conflict["message"].as_str().unwrap().contains(text));
        found.unwrap_or_else(|| panic!("no {text:?} in {:#?}", report.conflicts())).clone()
    }

    pub fn cached(&self, name: &str) -> Option<String> {
        self.sandbox.cached("build", name)
    }

    pub fn cache(&self) -> String {
        self.sandbox.read("build/CMakeCache.txt")
    }

    /// Changes a value and nothing else, as ccmake does.
    pub fn edit_cache(&self, name: &str, value: &str) {
        let edit = |line: &str| match line.split_once('=') {
            Some((key, _)) if key.split(':').next() == Some(name) => format!("{key}={value}\n"),
            _ => format!("{line}\n"),
        };
        self.sandbox
            .write("build/CMakeCache.txt", self.cache().lines().map(edit).collect::<String>());
    }

    #[track_caller]
    pub fn build(&self) -> Run {
        Run::of(self.cmake().args(["--build", "build"])).ok()
    }

    #[track_caller]
    pub fn run(&self, program: &str) -> Run {
        Run::of(&mut self.sandbox.command(self.sandbox.path(&format!("build/{program}")))).ok()
    }

    #[track_caller]
    pub fn ctest(&self) -> Run {
        let mut command = self.sandbox.command(self.tools.cmake.with_file_name("ctest"));
        Run::of(command.current_dir(self.sandbox.path("build"))).ok()
    }
}

/// An option's value and reason. The names after `constrained by` are sorted.
#[derive(Debug, PartialEq, Eq)]
pub struct Row {
    pub value: String,
    pub reason: String,
}

impl Row {
    fn parse(line: &str) -> Option<(String, Self)> {
        let (name, rest) = line.split_once(" = ").filter(|(name, _)| !name.contains(' '))?;
        let (value, reason) = rest.strip_suffix(']')?.rsplit_once(" [")?;
        let value = value.split(" (of ").next()?.to_owned();
        let reason = match reason.strip_prefix("constrained by ") {
            Some(names) => constrained_by(names.split(", ").collect()),
            None => reason.to_owned(),
        };
        Some((name.to_owned(), Self { value, reason }))
    }

    #[track_caller]
    pub fn reported(report: &Report, name: &str) -> Self {
        let reasons = report.option(name)["reasons"].as_array().unwrap();
        let reason = match reasons[0]["kind"].as_str().unwrap() {
            "user" | "preset" => "user configured".to_owned(),
            "constrained" => {
                let names = reasons.iter().flat_map(|reason| reason["by"].as_array().unwrap());
                constrained_by(names.map(|name| name.as_str().unwrap()).collect())
            }
            other => other.to_owned(),
        };
        Self { value: report.value(name).to_owned(), reason }
    }
}

fn constrained_by(mut names: Vec<&str>) -> String {
    names.sort_unstable();
    names.dedup();
    format!("constrained by {}", names.join(", "))
}

/// The rows of the summary that a configure printed.
pub fn summary(run: &Run) -> BTreeMap<String, Row> {
    run.stdout.lines().filter_map(|line| Row::parse(line.strip_prefix("-- ")?)).collect()
}

/// Text that CMake, JSON, C or a comment could each mistake for syntax.
pub const AWKWARD: &str = r#"a;b "q" \n \q ${X} $ENV{X} @X@ */ /* ]] [ ??/ é 漢 #x\"#;
