//! Generated projects: each claim of no effect, against the files that CMake then generates.
//!
//! `CMTUI_TEST_SEEDS=500` tries more projects than the few that every run does.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::claim;
use crate::support::{Random, Sandbox};

const SEEDS: u64 = 20;
const OPTIONS: [&str; 7] = ["A", "B", "C", "D", "E", "F", "G"];
const VARIABLES: [&str; 3] = ["x", "y", "z"];
/// `%O` is an option, `%V` a variable, `%C` a condition, `%W` a word and `%N` a new number.
const STATEMENTS: [&str; 27] = [
    "set(%V %W)",
    "set(%V ${%O})",
    "set(%V \"${%V}-%W\")",
    "unset(%V)",
    "list(APPEND %V %W)",
    "list(REMOVE_ITEM %V %W)",
    "string(TOUPPER \"${%V}\" %V)",
    "string(REPLACE \"${%O}x\" %W %V \"${said}\")",
    "string(MD5 %V \"${%V}${said}\")",
    "set(%V ${${said}})",
    "set(%O OFF)",
    "set(%O ${%O})",
    "message(STATUS \"${%O}\")",
    "mark(%V %O)",
    "foreach(item ${%V})\nlist(APPEND %V i${item})\nendforeach()",
    "add_custom_target(t%N COMMAND echo ${%V})",
    "add_custom_target(t%N COMMAND echo $<$<BOOL:${%O}>:%W>)",
    "add_test(NAME t%N COMMAND echo \"${%V}\")",
    "install(FILES one.in DESTINATION \"d${%V}\")",
    "configure_file(one.in %N.txt)",
    "configure_file(two.in %N.txt @ONLY)",
    "file(GENERATE OUTPUT %N.txt CONTENT \"${%V}\")",
    "set_property(GLOBAL APPEND PROPERTY kept %W)\nget_property(%V GLOBAL PROPERTY kept)",
    "set(CMAKE_INSTALL_MESSAGE NEVER)",
    "find_program(missing%N no-such-program)",
    "find_package(NoSuch%W QUIET)",
    "add_subdirectory(sub s%N)",
];
const CONDITIONS: [&str; 10] = [
    "%O",
    "NOT %O",
    "%O AND %O",
    "%O OR NOT %O",
    "%O AND WIN32",
    "%V",
    "DEFINED %V AND %O",
    "\"%W\" IN_LIST %V",
    "NoSuch%W_FOUND",
    "said MATCHES \"${%O}|G\"",
];

struct Generator(Random, usize);

impl Generator {
    fn fill(&mut self, pattern: &str) -> String {
        let mut parts = pattern.split('%');
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            self.1 += 1;
            text += &match &part[..1] {
                "O" => self.0.pick(&OPTIONS).to_owned(),
                "V" => self.0.pick(&VARIABLES).to_owned(),
                "W" => self.0.pick(&["p", "q"]).to_owned(),
                "N" => self.1.to_string(),
                _ => {
                    let condition = self.0.pick(&CONDITIONS);
                    self.fill(condition)
                }
            };
            text += &part[1..];
        }
        text + if pattern.ends_with(')') { "\n" } else { "" }
    }

    fn block(&mut self, length: usize, depth: usize) -> String {
        let mut text = String::new();
        for _ in 0..length {
            if depth < 2 && self.0.one_in(2) {
                text += &(self.fill("if(%C)") + &self.block(2, depth + 1));
                if self.0.one_in(3) {
                    text += &format!("else()\n{}", self.block(1, depth + 1));
                }
                text += "endif()\n";
            } else {
                let statement = self.0.pick(&STATEMENTS);
                text += &self.fill(statement);
            }
        }
        text
    }

    fn project(&mut self) -> String {
        let declare = |name| format!("option({name} \"\" {})\n", self.0.pick(&["ON", "OFF"]));
        let options = OPTIONS.map(declare).concat();
        let (body, end) =
            (self.block(6, 0), self.fill("file(WRITE ${CMAKE_BINARY_DIR}/end \"${%V}\")"));
        let files = self.fill(
            "#- one.in\n#cmakedefine %O\n${%V}\n#- two.in\n#cmakedefine01 %V\n@%O@ ${%O}\n\
             #- sub/CMakeLists.txt\nif(%C)\nset(%V %W PARENT_SCOPE)\nendif()",
        );
        format!(
            "{options}enable_testing()\n\
             execute_process(COMMAND ${{CMAKE_COMMAND}} -E echo_append G OUTPUT_VARIABLE said)\n\
             function(mark out name)\nif(${{name}})\nset(${{out}} m PARENT_SCOPE)\nendif()\nendfunction()\n\
             {body}{end}{files}"
        )
    }
}

/// Without the files and lines that only list what CMake has read.
fn generated(directory: &Path, files: &mut BTreeMap<PathBuf, Vec<String>>) {
    for path in fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            generated(&path, files);
        } else if !path.ends_with("CMakeCache.txt") && !path.ends_with("Makefile.cmake") {
            let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
            let lines = text.lines().filter(|line| !line.contains("CMakeCache.txt"));
            let lines = lines.filter(|line| !line.contains("_BACKTRACE_TRIPLES"));
            files.insert(path, lines.map(str::to_owned).collect());
        }
    }
}

#[test]
fn no_claim_about_a_generated_project_is_false() {
    let seeds = std::env::var("CMTUI_TEST_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let mut claims = 0;
    for seed in 1..=seeds {
        let fixture = Generator(Random(seed), 0).project();
        let project = Sandbox::project(&fixture);
        let configure = |arguments: &[&str]| {
            project.configure(arguments).ok();
            let mut files = BTreeMap::new();
            generated(&project.path("build"), &mut files);
            files
        };
        let before = configure(&[]);
        let (report, cache) = (project.check(&[]), project.read("build/CMakeCache.txt"));
        for name in OPTIONS.into_iter().filter(|name| claim(&report, name).is_some()) {
            let is_on = project.cached("build", name).as_deref() == Some("ON");
            let after = configure(&[&format!("-D{name}={}", if is_on { "OFF" } else { "ON" })]);
            assert!(before == after, "seed {seed}, {name}: {:?}\n{fixture}", claim(&report, name));
            project.write("build/CMakeCache.txt", &cache);
            claims += 1;
        }
    }
    assert!(claims > seeds, "only {claims} claims");
}
