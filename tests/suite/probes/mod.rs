//! Probes: asking the machine, with real CMake and packages that the tests install for themselves.

mod advice;
#[cfg(target_os = "linux")]
mod catalogue;
mod differential;
mod fence;
mod interface;
mod kinds;
mod locking;
mod remedies;
mod replay;
mod traps;
mod trials;
mod verdict;

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::Value;

use crate::support::{CMTUI, Report, Run, Sandbox, Terminal};

const C_PROJECT: &str = "cmake_minimum_required(VERSION 3.20)\nproject(p C)\n";
const TREE: [&str; 4] = ["-S", "src", "-B", "build"];

/// For a test that watches what a probe or a trial does, by the files that it writes.
const NO_FENCE: (&str, &str) = ("CMTUI_NO_FENCE", "1");

/// A project, and beside it a prefix `usr` that CMake searches and whose `bin` is on PATH.
struct Machine(Sandbox, Vec<(&'static str, &'static str)>);

impl std::ops::Deref for Machine {
    type Target = Sandbox;

    fn deref(&self) -> &Sandbox {
        &self.0
    }
}

impl Machine {
    fn with(fixture: &str) -> Self {
        let machine = Self(Sandbox::project(fixture), Vec::new());
        std::fs::create_dir(machine.path("tmp")).unwrap();
        machine
    }

    fn unfenced(self) -> Self {
        Self(self.0, vec![NO_FENCE])
    }

    /// `@` stands for the sandbox.
    fn spell(&self, text: &str) -> String {
        text.replace('@', self.root().to_str().unwrap())
    }

    fn install(&self, package: &str, version: &str, code: &str) {
        let base = format!("usr/lib/cmake/{package}/{package}Config");
        self.write(&format!("{base}.cmake"), self.spell(code));
        let suits = "if(NOT PACKAGE_FIND_VERSION VERSION_GREATER PACKAGE_VERSION)\n\
                     set(PACKAGE_VERSION_COMPATIBLE TRUE)\nendif()";
        self.write(
            &format!("{base}Version.cmake"),
            format!("set(PACKAGE_VERSION {version})\n{suits}"),
        );
    }

    fn script(&self, path: &str, code: &str) {
        self.write(path, format!("#!/bin/sh\n{code}\n"));
        std::fs::set_permissions(self.path(path), PermissionsExt::from_mode(0o755)).unwrap();
    }

    fn program(&self, program: &str, args: &[&str]) -> Command {
        let mut command = self.command(program);
        let path = format!("{}:{}", self.spell("@/usr/bin"), std::env::var("PATH").unwrap());
        command
            .env("PATH", path)
            .env("CMAKE_PREFIX_PATH", self.path("usr"))
            .env("TMPDIR", self.path("tmp"));
        command.envs(self.1.iter().copied());
        command.args(args.iter().map(|argument| self.spell(argument)));
        command
    }

    fn run(&self, command: &str, args: &[&str]) -> Run {
        Run::of(&mut self.program(CMTUI, &[&[command][..], &TREE, args].concat()))
    }

    #[track_caller]
    fn probe(&self, args: &[&str]) -> Report {
        self.run("check", &[&["--json", "--probe"], args].concat()).report()
    }

    #[track_caller]
    fn trial(&self, args: &[&str]) -> Report {
        let report = self.run("check", &[&["--json", "--trial"], args].concat()).report();
        assert!(self.is_tidy());
        report
    }

    fn real(&self, args: &[&str]) -> Run {
        Run::of(&mut self.program("cmake", &[&TREE, args].concat()))
    }

    fn interface(&self, args: &[&str]) -> Terminal {
        Terminal::spawn(&self.program(CMTUI, &[&TREE, args].concat()), 120, 32)
    }

    /// The probe foresees for certain what real CMake does in a new tree.
    #[track_caller]
    fn agrees(&self, args: &[&str], configures: bool) -> Report {
        let report = self.probe(args);
        let certainties: Vec<&Value> =
            report.conflicts().iter().map(|one| &one["certainty"]).collect();
        assert_eq!(certainties.is_empty(), configures, "{:#?}", report.conflicts());
        assert!(certainties.iter().all(|one| *one == "certain"), "{:#?}", report.conflicts());
        assert!(!self.path("build").exists() && self.is_tidy());
        self.real(args).exits(i32::from(!configures));
        std::fs::remove_dir_all(self.path("build")).unwrap();
        report
    }

    fn is_tidy(&self) -> bool {
        self.path("tmp").read_dir().unwrap().next().is_none()
    }
}

#[track_caller]
fn need<'a>(report: &'a Report, name: &str) -> &'a Value {
    let needs = report.0["needs"].as_array().unwrap();
    needs
        .iter()
        .find(|need| need["name"] == name)
        .unwrap_or_else(|| panic!("no {name} in {needs:#?}"))
}

/// As `outcome by judge`, and then each thing that is open.
fn verdict(report: &Report) -> String {
    let verdict = &report.0["verdict"];
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let open = verdict["open"].as_array().unwrap().iter();
    let open: String =
        open.map(|one| format!("; {}: {}", one["line"], text(&one["text"]))).collect();
    format!("{} by {}{open}", text(&verdict["outcome"]), text(&verdict["by"]))
}

/// Each conflict as `certainty message`.
fn conflicts(report: &Report) -> Vec<String> {
    let field = |one: &Value, name: &str| one[name].as_str().unwrap().to_owned();
    let line = |one| format!("{} {}", field(one, "certainty"), field(one, "message"));
    report.conflicts().iter().map(line).collect()
}
