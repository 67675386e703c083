//! Asking about a target: whether it is built, what would build it, and building only that.

use serde_json::Value;

use super::{project, real_targets};
use crate::support::Random;

const SEEDS: u64 = 8;
const SWITCHES: [&str; 5] = ["A", "B", "C", "D", "E"];

fn condition(random: &mut Random) -> String {
    let mut term = || format!("{}{}", random.pick(&["", "", "NOT "]), random.pick(&SWITCHES));
    let (first, second) = (term(), term());
    format!("{first} {} {second}", random.pick(&["AND", "AND", "OR"]))
}

fn generated(random: &mut Random) -> String {
    let mut code = "include(CMakeDependentOption)\n".to_owned();
    for (at, name) in SWITCHES.iter().enumerate() {
        let default = random.pick(&["ON", "OFF"]);
        code += &match at > 0 && random.one_in(3) {
            true => {
                format!("cmake_dependent_option({name} \"\" {default} {} OFF)\n", SWITCHES[at - 1])
            }
            false => format!("option({name} \"\" {default})\n"),
        };
    }
    code += &format!("if({})\nset({} OFF)\nendif()\n", condition(random), random.pick(&SWITCHES));
    for at in 0..4 {
        let also = if at > 0 && random.one_in(3) {
            format!("TARGET t{} AND ", at - 1)
        } else {
            String::new()
        };
        code += &format!("if({also}({}))\nadd_library(t{at} a.c)\nendif()\n", condition(random));
    }
    code
}

#[test]
fn explain_agrees_with_cmake_and_its_fixes_build_the_target() {
    let (mut fixed, mut cut) = (0, 0);
    for seed in 0..SEEDS {
        let code = generated(&mut Random(seed));
        let sandbox = project(&code);
        let real = real_targets(&sandbox, &[]);
        for name in ["t0", "t1", "t2", "t3"] {
            let run = sandbox.on_tree("explain", &[name, "--json"]);
            if run.text().contains("there is no option") {
                assert!(!real.contains_key(name), "{name} in\n{code}");
                continue;
            }
            let report = run.report().0;
            assert_eq!(report["built"], real.contains_key(name), "{name} in\n{code}");
            let built_with = |fix: &Value| {
                let changes = fix.as_object().unwrap().iter();
                let args: Vec<_> = changes
                    .map(|(option, it)| format!("-D{option}={}", it.as_str().unwrap()))
                    .collect();
                let targets =
                    real_targets(&sandbox, &Vec::from_iter(args.iter().map(String::as_str)));
                assert!(targets.contains_key(name), "{name} with {args:?} in\n{code}");
                targets.len()
            };
            let with_fix = report["fixes"].get(0).map(built_with);
            fixed += usize::from(with_fix.is_some());
            if !report["smallest"].is_null() {
                let (left, before) =
                    (built_with(&report["smallest"]), with_fix.unwrap_or(real.len()));
                assert!(left <= before, "{name} in\n{code}");
                cut += usize::from(left < before);
            }
        }
    }
    assert!(fixed > 5 && cut > 3, "{fixed} fixed and {cut} cut");
}

const TOOL: &str = r#"
foreach(name CORE DOCS DEMOS)
  option(WITH_${name} "" ON)
  if(WITH_${name})
    add_library(${name} a.c)
  elseif(name STREQUAL "DOCS")
    add_custom_target(${name})
  endif()
endforeach()
option(WITH_TOOL "" OFF)
if(WITH_TOOL)
  add_executable(my-tool a.c)
  target_link_libraries(my-tool CORE)
endif()
find_package(Absent CONFIG QUIET)
if(Absent_FOUND)
  add_library(bridge a.c)
endif()"#;

#[test]
fn the_chain_ends_at_options_and_needs_and_what_is_linked_stays() {
    let sandbox = project(TOOL);
    (sandbox.on_tree("explain", &["my-tool"]).ok())
        .says("my-tool is not built because WITH_TOOL = OFF")
        .says("fix 1: set WITH_TOOL = ON")
        .says("build only this")
        .says("WITH_DOCS = OFF")
        .never_says("WITH_CORE");
    assert_eq!(sandbox.on_tree("explain", &["bridge", "--json"]).report().0["built"], Value::Null);
    sandbox.on_tree("explain", &["bridge", "--probe"]).ok().says("Absent is missing");
}

#[test]
fn a_search_finds_a_target_and_the_dialog_builds_only_that() {
    let sandbox = project(TOOL);
    sandbox.configure(&[]).ok();
    let mut terminal = sandbox.open(&["--no-probe"]);
    terminal
        .sees("? help")
        .no_longer_sees("reading rules")
        .press("/my-tool")
        .sees("target, not built");
    terminal.press("\r").sees("my-tool is not built because").press("f").sees("build only this");
    terminal.press("2\r").sees("target, built").press("g").exits(0);
    assert!(terminal.text().contains("To build: cmake --build"));
    let saved =
        ["TOOL", "CORE", "DOCS"].map(|it| sandbox.cached("build", &format!("WITH_{it}")).unwrap());
    assert_eq!(saved, ["ON", "ON", "OFF"]);
}
