//! Initial-cache scripts, the files of `cmake -C`: writing them, and seeing what one does.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;

use super::{Cache, Cancel, Exit, Program, path_text, run};
use crate::files;
use crate::model::{Origin, Request, ValueType};
use crate::text::is_command;

/// Writes a line for each cache entry. Hexadecimal keeps any value in one piece.
const DUMP: &str = r#"
function(_cmtui_dump file)
  get_cmake_property(names CACHE_VARIABLES)
  set(lines "")
  foreach(name IN LISTS names)
    get_property(type CACHE "${name}" PROPERTY TYPE)
    get_property(value CACHE "${name}" PROPERTY VALUE)
    string(HEX "${value}" value)
    string(APPEND lines "${type} ${value} ${name}\n")
  endforeach()
  file(WRITE "${file}" "${lines}")
endfunction()
"#;

/// A call in CMake code whose arguments are exactly these texts, under any policies.
pub fn command(name: &str, arguments: &[&str]) -> String {
    let mut controls = BTreeSet::new();
    let arguments: Vec<_> = arguments.iter().map(|text| argument(text, &mut controls)).collect();
    let mut code = String::new();
    for control in controls {
        let bytes: Vec<_> = control.to_string().bytes().map(|byte| byte.to_string()).collect();
        code += &format!("string(ASCII {} _char_{})\n", bytes.join(" "), u32::from(control));
    }
    code + &format!("{name}({})\n", arguments.join(" "))
}

/// CMake has no escape for most control characters, so each of `controls` needs a variable.
fn argument(text: &str, controls: &mut BTreeSet<char>) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-+.".contains(c)) {
        return text.to_owned();
    }
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '\\' | '"' | '$' | '@' => quoted.extend(['\\', character]),
            '\n' | '\r' | '\t' => quoted.extend(character.escape_default()),
            _ if is_command(character) => {
                controls.insert(character);
                quoted += &format!("${{_char_{}}}", u32::from(character));
            }
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// The command that gives a cache entry this value, whatever it held.
pub fn set_command(name: &str, kind: ValueType, value: &str, help: &str) -> String {
    command("set", &[name, value, "CACHE", kind.as_str(), help, "FORCE"])
}

/// What `script` does to `cache`, found by running it in script mode, which touches neither tree.
pub fn evaluate(
    program: &Program,
    script: &Path,
    (source, build): (&Path, &Path),
    cache: &Cache,
) -> Result<Vec<(String, Request)>> {
    let scratch = files::private_dir().context("cannot make a temporary directory")?;
    let [driver, before, after] = ["run.cmake", "before", "after"].map(|f| scratch.path().join(f));
    let mut code = DUMP.to_owned() + "unset(CMAKE_SCRIPT_MODE_FILE)\n";
    for entry in cache.entries() {
        code += &set_command(&entry.name(), entry.kind(), &entry.value(), "");
    }
    for (suffix, dir) in [("SOURCE_DIR", source), ("BINARY_DIR", build)] {
        for prefix in ["CMAKE", "CMAKE_CURRENT"] {
            code += &command("set", &[&format!("{prefix}_{suffix}"), &path_text(dir)]);
        }
    }
    for (name, file) in [("_cmtui_dump", &*before), ("include", script), ("_cmtui_dump", &after)] {
        code += &command(name, &[&path_text(file)]);
    }
    fs::write(&driver, code).with_context(|| format!("cannot write {}", driver.display()))?;

    let mut command = program.command();
    command.arg("-P").arg(&driver);
    let mut log = Vec::new();
    let exit = run(command, &Cancel::default(), &mut |line| log.push(line))?;
    log.retain(|line| !line.contains(&*path_text(&driver)));
    let log = log.join("\n");
    let log = log.trim_end().trim_end_matches("Call Stack (most recent call first):").trim_end();
    ensure!(exit == Exit::Success, "the script {} failed:\n{log}", script.display());
    let [before, after] = [before, after].map(fs::read);
    Ok(changes(&String::from_utf8_lossy(&before?), &String::from_utf8_lossy(&after?)))
}

/// Two scripts to put around the user's own in a real configure, which show what those did.
pub struct Witness(tempfile::TempDir);

pub struct Changes {
    pub entries: Vec<(String, Request)>,
    pub environment: Vec<(String, String)>,
}

impl Witness {
    pub fn new() -> Result<Self> {
        let witness = Self(files::private_dir().context("cannot make a temporary directory")?);
        for stage in ["before", "after"] {
            let [script, cache, environment] =
                ["cmake", "cache", "env"].map(|kind| path_text(&witness.file(stage, kind)));
            let list = format!(
                "execute_process(COMMAND \"${{CMAKE_COMMAND}}\" -E environment OUTPUT_FILE {})\n",
                argument(&environment, &mut BTreeSet::new())
            );
            // Without a version, a script's policies are unset and the escapes may draw warnings.
            let code =
                ["cmake_policy(VERSION 3.20)\n", DUMP, &command("_cmtui_dump", &[&cache]), &list];
            fs::write(&script, code.concat()).with_context(|| format!("cannot write {script}"))?;
        }
        Ok(witness)
    }

    fn file(&self, stage: &str, kind: &str) -> std::path::PathBuf {
        self.0.path().join(stage).with_extension(kind)
    }

    pub fn before(&self) -> [OsString; 2] {
        ["-C".into(), self.file("before", "cmake").into()]
    }

    pub fn after(&self) -> [OsString; 2] {
        ["-C".into(), self.file("after", "cmake").into()]
    }

    /// Whether a line of CMake's output is there only because of these scripts.
    pub fn is_about(&self, line: &str) -> bool {
        self.0.path().file_name().is_some_and(|name| line.contains(&*name.to_string_lossy()))
    }

    /// `None` if CMake did not get that far.
    pub fn changes(&self) -> Option<Changes> {
        let read = |stage, kind| {
            Some(String::from_utf8_lossy(&fs::read(self.file(stage, kind)).ok()?).into_owned())
        };
        let (before, after) = (read("before", "env")?, read("after", "env")?);
        let set = after.lines().filter(|line| !before.lines().any(|old| old == *line));
        let set = set.filter_map(|line| line.split_once('='));
        Some(Changes {
            entries: changes(&read("before", "cache")?, &read("after", "cache")?),
            environment: set.map(|(name, value)| (name.to_owned(), value.to_owned())).collect(),
        })
    }
}

fn changes(before: &str, after: &str) -> Vec<(String, Request)> {
    let mut before: FxHashMap<_, _> = dumped(before).collect();
    let mut changes = Vec::new();
    for (name, (kind, hex)) in dumped(after) {
        if before.remove(name) != Some((kind, hex)) {
            let value = Some(from_hex(hex).into());
            let request = Request { value, kind: ValueType::parse(kind), origin: Origin::User };
            changes.push((name.to_owned(), request));
        }
    }
    changes.extend(before.into_keys().map(|name| (name.to_owned(), Request::remove())));
    changes
}

/// Each entry's name, with its type and encoded value.
fn dumped(dump: &str) -> impl Iterator<Item = (&str, (&str, &str))> {
    dump.lines().filter_map(|line| {
        let (kind, rest) = line.split_once(' ')?;
        let (hex, name) = rest.split_once(' ')?;
        Some((name, (kind, hex)))
    })
}

pub(super) fn from_hex(hex: &str) -> String {
    let byte = |at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok();
    let bytes: Vec<u8> = (0..hex.len()).step_by(2).filter_map(byte).collect();
    String::from_utf8_lossy(&bytes).into_owned()
}
