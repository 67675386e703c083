//! A scratch directory with a source tree in `src` and, once configured, a build tree in `build`.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::{Report, Run, Terminal};

pub const CMTUI: &str = env!("CARGO_BIN_EXE_cmtui");

const TREE: [&str; 4] = ["-S", "src", "-B", "build"];

pub struct Sandbox {
    _dir: TempDir,
    root: PathBuf,
}

impl Sandbox {
    pub fn empty() -> Self {
        let dir = TempDir::new().unwrap();
        // On Windows that would give a form that CMake does not take.
        let root =
            if cfg!(windows) { dir.path().into() } else { dir.path().canonicalize().unwrap() };
        Self { _dir: dir, root }
    }

    /// A source tree from one string, in which a line `#- PATH` starts a further file. The text
    /// before the first is CMakeLists.txt; if it has no `project`, a two-line preamble is added.
    pub fn project(fixture: &str) -> Self {
        let sandbox = Self::empty();
        let mut files = vec![("CMakeLists.txt", String::new())];
        for line in fixture.strip_prefix('\n').unwrap_or(fixture).lines() {
            match line.trim_start().strip_prefix("#- ") {
                Some(path) => files.push((path.trim(), String::new())),
                None => files.last_mut().unwrap().1.extend([line, "\n"]),
            }
        }
        if !files[0].1.contains("project(") {
            files[0].1.insert_str(0, "cmake_minimum_required(VERSION 3.20)\nproject(p NONE)\n");
        }
        for (path, text) in files {
            sandbox.write(&format!("src/{path}"), text);
        }
        sandbox
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.root.join(relative)
    }

    pub fn write(&self, relative: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, relative: &str) -> String {
        let bytes =
            fs::read(self.path(relative)).unwrap_or_else(|error| panic!("{relative}: {error}"));
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// The value of a cache entry of the build tree `build`.
    #[track_caller]
    pub fn cached(&self, build: &str, name: &str) -> Option<String> {
        self.read(&format!("{build}/CMakeCache.txt")).lines().find_map(|line| {
            let (_, value) = line.strip_prefix(name)?.strip_prefix(':')?.split_once('=')?;
            Some(value.to_owned())
        })
    }

    /// A command that runs in the sandbox, and sees none of the user's own configuration.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.root).env("XDG_CONFIG_HOME", self.path("config"));
        command.env("LC_ALL", "C.UTF-8").env_remove("NO_COLOR").env_remove("CCMAKE_COLORS");
        command
    }

    pub fn cmake(&self, args: &[&str]) -> Run {
        Run::of(self.command("cmake").args(args))
    }

    /// Plain CMake on `src` and `build`.
    pub fn configure(&self, args: &[&str]) -> Run {
        self.cmake(&[&TREE, args].concat())
    }

    pub fn cmtui(&self, args: &[&str]) -> Run {
        Run::of(self.command(CMTUI).args(args))
    }

    /// One of cmtui's commands on `src` and `build`.
    pub fn on_tree(&self, command: &str, args: &[&str]) -> Run {
        self.cmtui(&[&[command][..], &TREE, args].concat())
    }

    #[track_caller]
    pub fn check(&self, args: &[&str]) -> Report {
        self.on_tree("check", &[&["--json"], args].concat()).report()
    }

    /// The interface on `src` and `build`, at 120 by 32.
    pub fn open(&self, args: &[&str]) -> Terminal {
        Terminal::spawn(self.command(CMTUI).args(TREE).args(args), 120, 32)
    }
}

/// The CMakes that `./dev test` names, or else the one on PATH.
pub fn cmakes() -> Vec<String> {
    let listed = std::env::var_os("CMTUI_TEST_CMAKES").unwrap_or("cmake".into());
    std::env::split_paths(&listed).map(|path| path.display().to_string()).collect()
}
