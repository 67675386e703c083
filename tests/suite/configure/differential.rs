//! Seeded sequences of arguments: through cmtui against through CMake, and a tree against a new one
//! from its export. CMTUI_TEST_SEED and CMTUI_TEST_CASES choose the cases.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Twins;
use crate::support::{Random, Run, Sandbox};

/// Ways in which projects treat an entry. Each case takes some of them.
const IDIOMS: [&str; 10] = [
    "option(B \"Follows A.\" ${A})",
    "set(TEXT \"text-${A}\" CACHE STRING \"Follows A.\")",
    "set(DIR \"\" CACHE PATH \"A path.\")",
    "if(A)\nset(MODE fast CACHE STRING \"Forced.\" FORCE)\nendif()",
    "if(A)\nset(C OFF CACHE BOOL \"Forced.\" FORCE)\nendif()",
    "if(MODE STREQUAL slow)\nset(C ON)\nendif()",
    "include(CMakeDependentOption)\ncmake_dependent_option(D \"Needs A.\" ON A OFF)",
    "if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)\nset(CMAKE_INSTALL_PREFIX /opt/p CACHE PATH \"Ours.\" FORCE)\nendif()",
    "if(NOT CMAKE_BUILD_TYPE)\nset(CMAKE_BUILD_TYPE Release CACHE STRING \"Ours.\" FORCE)\nendif()",
    "find_program(TOOL sh)",
];

/// Their results hang on a tree's history, which no export can repeat.
const WITH_HISTORY: [&str; 4] = [
    "set(FLAGS \"${FLAGS} -x\" CACHE STRING \"Grows.\" FORCE)",
    "if(NOT EXISTS ${CMAKE_BINARY_DIR}/CMakeCache.txt)\nset(FIRST ${A} CACHE STRING \"\")\nendif()",
    "if(C AND MODE STREQUAL slow)\nmessage(FATAL_ERROR \"too slow\")\nendif()",
    "set(BOARD \"$ENV{BOARD}\" CACHE STRING \"\" FORCE)",
];

const FILES: &str = r#"
foreach(name A B C D MODE TEXT DIR TOOL CMAKE_INSTALL_PREFIX CMAKE_BUILD_TYPE)
  string(APPEND seen "${name}=${${name}}\n")
endforeach()
file(WRITE ${CMAKE_BINARY_DIR}/seen "${seen}")
#- gentle.cmake
set(ENV{BOARD} tiny)
set(MODE slow CACHE STRING "From the script.")
set(OWN "${A}" CACHE STRING "The script's own.")
mark_as_advanced(OWN)
#- firm.cmake
set(A ON CACHE BOOL "" FORCE)
set(DIR in/script/ CACHE PATH "" FORCE)
set(HIDDEN 1 CACHE INTERNAL "")
#- CMakePresets.json
{"version": 1, "configurePresets": [
  {"name": "one", "generator": "GENERATOR", "binaryDir": "b",
   "cacheVariables": {"A": "OFF", "DIR": "in/preset", "UNUSED": "1"}},
  {"name": "two", "inherits": "one", "warnings": {"dev": false},
   "cacheVariables": {"A": true, "MODE": {"type": "STRING", "value": "${presetName}"}}}]}"#;

const ARGUMENTS: [&str; 26] = [
    "-DA=ON",
    "-DA:BOOL=OFF",
    "-DB=OFF",
    "-DC=ON",
    "-DC=OFF",
    "-DD=OFF",
    "-DMODE=slow",
    "-DMODE:STRING=plain",
    "-DTEXT='a b '",
    "-DFLAGS=-a",
    "-DDIR=some/../where",
    "-DDIR:PATH=typed/",
    "-DTOOL=/my/sh",
    "-DSTRAY=1",
    "-DCMAKE_INSTALL_PREFIX=/usr/local",
    "-DCMAKE_INSTALL_PREFIX=stage",
    "-DCMAKE_BUILD_TYPE=Debug",
    "-UA",
    "-UMODE",
    "-U[BCD]",
    "-UT*",
    "-Csrc/gentle.cmake",
    "-Csrc/firm.cmake",
    "--preset=one",
    "--preset=two",
    "--fresh",
];

fn seeds() -> Range<u64> {
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = number("CMTUI_TEST_SEED", 0);
    first..first + number("CMTUI_TEST_CASES", 25)
}

fn project(random: &mut Random, idioms: &[&str]) -> String {
    let taken: Vec<&str> = idioms.iter().copied().filter(|_| !random.one_in(3)).collect();
    let generator = std::env::var("CMAKE_GENERATOR").unwrap_or("Unix Makefiles".into());
    let start = "option(A \"\" OFF)\noption(C \"\" OFF)\nset(MODE plain CACHE STRING \"How.\")";
    format!("{start}\n{}{}", taken.join("\n"), FILES.replace("GENERATOR", &generator))
}

fn steps(random: &mut Random) -> Vec<Vec<&'static str>> {
    let step = |_| {
        let mut args: Vec<_> = (0..random.below(5)).map(|_| random.pick(&ARGUMENTS)).collect();
        let mut presets = 0..;
        args.retain(|arg| !arg.starts_with("--preset") || presets.next() == Some(0));
        args
    };
    (0..4).map(step).collect()
}

#[test]
fn any_sequence_of_arguments_leaves_what_cmake_leaves() {
    for seed in seeds() {
        let mut random = Random(seed);
        let twins = Twins::of(&project(&mut random, &[&IDIOMS[..], &WITH_HISTORY].concat()));
        let steps = steps(&mut random);
        println!("seed {seed}: {steps:?}");
        for args in steps {
            twins.configure(&args);
        }
    }
}

/// The values that the project used, and those of the entries that users see.
fn values(sandbox: &Sandbox, build: &str) -> BTreeMap<String, String> {
    let [seen, cache] = ["seen", "CMakeCache.txt"].map(|f| sandbox.read(&format!("{build}/{f}")));
    let entries = cache.lines().filter(|line| !line.starts_with(['#', '/'])).filter_map(|line| {
        let ((name, kind), value) =
            line.split_once('=').and_then(|(l, r)| Some((l.split_once(':')?, r)))?;
        (!matches!(kind, "INTERNAL" | "STATIC")).then(|| (format!("cached {name}"), value))
    });
    let used = seen.lines().filter_map(|line| line.split_once('='));
    let all = used.map(|(name, value)| (name.to_owned(), value)).chain(entries);
    let plain = |value: &str| value.replace("TRUE", "ON");
    all.map(|(name, value)| (name, plain(value))).collect()
}

#[test]
fn a_new_tree_from_an_export_equals_the_exported_one() {
    for seed in seeds() {
        let mut random = Random(seed);
        let sandbox = Sandbox::project(&project(&mut random, &IDIOMS));
        let steps = steps(&mut random);
        for args in &steps {
            sandbox.on_tree("configure", args).ok();
        }
        let expected = values(&sandbox, "build");
        let format = random.pick(&["preset", "args", "script"]);
        let export = sandbox.on_tree("export", &["--name=mine", "--format", format]).ok();
        match format {
            "preset" => sandbox.cmake(&["-Ssrc", "-Bnew", "--preset=mine"]),
            "args" => {
                let line = format!("{} -Bnew", export.stdout.trim_end());
                Run::of(sandbox.command("sh").args(["-c", &line]))
            }
            _ => {
                sandbox.write("mine.cmake", &export.stdout);
                sandbox.cmake(&["-Ssrc", "-Bnew", "-Cmine.cmake"])
            }
        }
        .ok();
        let actual = values(&sandbox, "new");
        let names = expected.keys().chain(actual.keys());
        let differences: BTreeMap<_, _> = names
            .map(|name| (name, [expected.get(name), actual.get(name)]))
            .filter(|(_, [old, new])| old != new)
            .collect();
        assert!(
            differences.is_empty(),
            "seed {seed}: {differences:?}\n{steps:?}\n{export:?}\n{}",
            sandbox.read("src/CMakeLists.txt")
        );
    }
}
