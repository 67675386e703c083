//! A configure through cmtui is CMake's own, and nothing that happens to it loses the user's work.
#![cfg(unix)]

mod access;
mod changes;
mod cut_short;
mod differential;
mod edits;
mod export;
mod same_as_cmake;

use std::ffi::OsStr;
use std::fs;

use crate::support::{CMTUI, Run, Sandbox};

/// One project twice: plain CMake configures the first, and cmtui the second.
struct Twins {
    plain: Sandbox,
    ours: Sandbox,
}

impl Twins {
    fn of(fixture: &str) -> Self {
        Self { plain: Sandbox::project(fixture), ours: Sandbox::project(fixture) }
    }

    fn write(&self, file: &str, contents: &[u8]) {
        [&self.plain, &self.ours].into_iter().for_each(|sandbox| sandbox.write(file, contents));
    }

    /// Gives both the same arguments, and requires the same result.
    #[track_caller]
    fn configure<S: AsRef<OsStr>>(&self, args: &[S]) -> Run {
        let args: Vec<&OsStr> = args.iter().map(AsRef::as_ref).collect();
        // Not every CMake has --fresh.
        if args.contains(&OsStr::new("--fresh")) {
            _ = fs::remove_file(self.plain.path("build/CMakeCache.txt"));
            _ = fs::remove_dir_all(self.plain.path("build/CMakeFiles"));
        }
        let tree = ["-S", "src", "-B", "build"];
        let plain_args = args.iter().filter(|arg| **arg != "--fresh");
        let plain = Run::of(self.plain.command("cmake").args(tree).args(plain_args));
        let ours =
            Run::of(self.ours.command(CMTUI).args(["configure", "--force"]).args(tree).args(&args));
        let (expected, actual) = (
            result(&self.plain, &(plain.stdout.clone() + &plain.stderr)),
            result(&self.ours, &ours.stdout),
        );
        let only = |one: &[String], other: &[String]| -> Vec<String> {
            one.iter().filter(|line| !other.contains(line)).cloned().collect()
        };
        assert!(
            expected == actual && plain.code == ours.code,
            "{args:?}\nonly cmake: {:#?}\nonly cmtui: {:#?}\n{plain:?}\n{ours:?}",
            only(&expected, &actual),
            only(&actual, &expected)
        );
        ours
    }
}

/// The cache without its help, the file `seen` that the project wrote, and the warnings and errors.
fn result(sandbox: &Sandbox, output: &str) -> Vec<String> {
    let files = ["build/CMakeCache.txt", "build/seen"].map(|file| fs::read(sandbox.path(file)));
    let lines = files.iter().flatten().flat_map(|bytes| bytes.split(|&byte| byte == b'\n'));
    let lines = lines.map(|line| line.escape_ascii().to_string());
    let said = output.lines().filter(|line| line.starts_with("CMake ") || line.starts_with("  "));
    let all = lines.filter(|line| !line.starts_with("//")).chain(said.map(str::to_owned));
    all.map(|line| line.replace(sandbox.root().to_str().unwrap(), "ROOT")).collect()
}
