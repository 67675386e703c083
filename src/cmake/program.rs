//! Which `cmake` to run, and what it can tell about itself.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::Cache;
use crate::files;

#[derive(Debug, Clone)]
pub struct Program(PathBuf);

impl Program {
    /// The program given with `--cmake`, else the one that made the cache if it is still there,
    /// else the one on PATH. Nothing is run.
    pub fn locate(given: Option<&Path>, cache: Option<&Cache>) -> Result<Self> {
        if let Some(given) = given {
            let is_bare_name = given.parent() == Some(Path::new(""));
            let found = is_bare_name.then(|| on_path(given)).flatten();
            return found.or_else(|| executable(given)).map(Self).with_context(|| {
                format!("--cmake names {}, which is not a program that can be run", given.display())
            });
        }
        let cached = cache.and_then(|cache| cache.value("CMAKE_COMMAND"));
        let cached = cached.and_then(|path| executable(Path::new(&*path)));
        cached.or_else(|| on_path(Path::new("cmake"))).map(Self).context(
            "CMake was not found: install it and put `cmake` on PATH, or name it with --cmake FILE",
        )
    }

    pub fn command(&self) -> Command {
        Command::new(&self.0)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Whether this version accepts the presets of `source`, or those of `file`.
    pub fn reads_presets(&self, source: &Path, file: Option<&Path>) -> bool {
        let mut command = self.command();
        command.arg("-S").arg(source).arg("--list-presets");
        command.args(file.iter().flat_map(|file| ["--presets-file".as_ref(), file.as_os_str()]));
        // Some versions complain, and exit with 0 all the same.
        let output = command.stdin(Stdio::null()).output();
        output.is_ok_and(|output| output.status.success() && output.stderr.is_empty())
    }

    /// CMake's default first, then others whose build tool is installed, then the rest.
    pub fn generators(&self) -> Result<Vec<String>> {
        let capabilities = self.capabilities()?;
        let listed = capabilities["generators"].as_array().into_iter().flatten();
        let mut names: Vec<String> =
            listed.filter_map(|generator| Some(generator["name"].as_str()?.to_owned())).collect();
        let help = self.ask(&["--help"])?;
        let marked = help.lines().find_map(|line| line.strip_prefix("* ")?.split('=').next());
        let default = marked.map(str::trim);
        names.sort_by_cached_key(|name| {
            (!has_build_tool(name), Some(name.as_str()) != default, name.clone())
        });
        Ok(names)
    }

    /// The manual's text on a policy such as CMP0077.
    pub fn policy_help(&self, id: &str) -> Result<String> {
        self.ask(&["--help-policy", id])
    }

    /// Major, minor and patch.
    pub fn version(&self) -> Result<[u64; 3]> {
        let version = &self.capabilities()?["version"];
        Ok(["major", "minor", "patch"].map(|part| version[part].as_u64().unwrap_or(0)))
    }

    fn capabilities(&self) -> Result<serde_json::Value> {
        serde_json::from_str(&self.ask(&["-E", "capabilities"])?)
            .with_context(|| format!("{} does not answer as CMake does", self.0.display()))
    }

    fn ask(&self, args: &[&str]) -> Result<String> {
        let output = self.command().args(args).stdin(Stdio::null()).output();
        let output = output.with_context(|| format!("cannot run {}", self.0.display()))?;
        let [stdout, stderr] = [&output.stdout, &output.stderr].map(|s| String::from_utf8_lossy(s));
        let said = format!("{stderr}{stdout}");
        ensure!(output.status.success(), "cmake {} failed: {}", args.join(" "), said.trim());
        Ok(stdout.into_owned())
    }
}

/// Whether CMake takes `name` for one of its `generators`. It may have an IDE before it, as in
/// "Kate - Ninja", and Visual Studio's may lack the year.
pub fn is_generator(name: &str, generators: &[String]) -> bool {
    let main = name.rsplit(" - ").next().unwrap_or(name);
    main.starts_with("Visual Studio") && cfg!(windows)
        || generators.iter().any(|known| known == main)
}

fn has_build_tool(generator: &str) -> bool {
    let tool = match generator {
        "Unix Makefiles" | "MSYS Makefiles" => "make",
        "Ninja" | "Ninja Multi-Config" => "ninja",
        "MinGW Makefiles" => "mingw32-make",
        "NMake Makefiles" => "nmake",
        "Xcode" => "xcodebuild",
        "FASTBuild" => "fbuild",
        // CMake finds Visual Studio by itself.
        other => return other.starts_with("Visual Studio"),
    };
    on_path(Path::new(tool)).is_some()
}

/// Whether `asked`, which may be a bare name, is the program at the path `cached`.
pub fn is_same_program(asked: &str, cached: &str) -> bool {
    let (asked, cached) = (Path::new(asked), Path::new(cached));
    asked == cached || on_path(asked).is_some_and(|found| found == files::absolute(cached))
}

pub fn on_path(name: &Path) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?).find_map(|dir| executable(&dir.join(name)))
}

#[cfg(unix)]
pub(super) fn executable(path: &Path) -> Option<PathBuf> {
    use std::os::unix::fs::PermissionsExt;
    let metadata = path.metadata().ok()?;
    (metadata.is_file() && metadata.permissions().mode() & 0o111 != 0)
        .then(|| files::absolute(path))
}

/// Windows tells a program by its extension, which need not be given.
#[cfg(not(unix))]
pub(super) fn executable(path: &Path) -> Option<PathBuf> {
    let with = |extension: &&str| match path.extension() {
        Some(own) if own.eq_ignore_ascii_case(extension) => path.to_owned(),
        _ => [path.as_os_str(), extension.as_ref()].join(".".as_ref()).into(),
    };
    let file = ["com", "exe", "bat", "cmd"].iter().map(with).find(|file| file.is_file())?;
    Some(files::absolute(&file))
}

/// With such a generator, the configuration is chosen at build time.
pub fn is_multi_config(generator: &str) -> bool {
    ["Multi-Config", "Visual Studio", "Xcode"].iter().any(|name| generator.contains(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cmake_that_is_gone_gives_way_to_the_one_on_path() {
        let cache = Cache::parse(b"CMAKE_COMMAND:INTERNAL=/gone/cmake\n".to_vec()).unwrap();
        let program = Program::locate(None, Some(&cache)).unwrap();
        assert!(has_build_tool(&program.generators().unwrap()[0]));
        assert!(program.policy_help("CMP0077").unwrap().contains("option"));
        assert!(program.policy_help("CMP9999").is_err());
    }

    #[test]
    fn a_given_cmake_that_is_missing_is_an_error() {
        let error = Program::locate(Some(Path::new("/gone/cmake")), None).unwrap_err();
        assert!(error.to_string().contains("/gone/cmake"));
    }
}
