//! The scriptable commands: their JSON, their words and their exit status.

use serde_json::json;

use super::*;

const RULES: &str = r#"
include(cmake/Cmtui.cmake)
set(OPTION_GROUP Foo)
cmtui_option(FOO_EMULATED "Emulate it")
cmtui_option(FOO_LEVEL ENUM LOW HIGH "How hard" REQUIRES IF HIGH FOO_EMULATED OFF)
cmtui_option(FOO_PORTABLE "Run anywhere" REQUIRES FOO_EMULATED ON)
"#;

fn with_module() -> Sandbox {
    let sandbox = Sandbox::project(RULES);
    sandbox.cmtui(&["init", "src"]).ok().says("include(cmake/Cmtui.cmake)");
    sandbox.on_tree("configure", &[]).ok().says("Configuring done");
    sandbox
}

#[track_caller]
fn assert_has(actual: &serde_json::Value, expected: serde_json::Value) {
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&actual[key], value, "{key} of {actual:#}");
    }
}

#[test]
fn the_json_gives_default_requested_and_effective_values_with_the_reason() {
    let report = with_module().check(&["-DFOO_EMULATED=yes", "-DFOO_LEVEL=HIGH"]);
    assert_has(&report.0, json!({"version": 1, "conflicts": []}));
    let option = report.option("FOO_EMULATED");
    assert_has(
        option,
        json!({"type": "BOOL", "group": "Foo", "help": "Emulate it", "advanced": false}),
    );
    assert_has(option, json!({"choices": [], "default": "OFF", "requested": "ON", "value": "OFF"}));
    assert_has(
        &option["reasons"][0],
        json!({"kind": "constrained", "by": ["FOO_LEVEL"], "text": "constrained by FOO_LEVEL"}),
    );
    assert_has(&option["reasons"][0], json!({"file": "CMakeLists.txt", "line": 6}));
    assert_has(report.option("FOO_PORTABLE"), json!({"requested": null, "value": "OFF"}));
}

#[test]
fn a_conflict_or_an_invalid_value_exits_with_1_and_stops_a_configure() {
    let sandbox = with_module();
    let before = sandbox.read("build/CMakeCache.txt");
    let clash = ["-DFOO_LEVEL=HIGH", "-DFOO_PORTABLE=ON"];
    sandbox
        .on_tree("check", &clash)
        .exits(1)
        .says("conflict: FOO_EMULATED is both")
        .says("1 conflict");
    sandbox.on_tree("check", &["-DFOO_LEVEL=TOP"]).exits(1).says("not one of LOW, HIGH");
    sandbox.on_tree("configure", &clash).exits(1).says("--force").never_says("Configuring");
    assert_eq!(sandbox.read("build/CMakeCache.txt"), before);
    sandbox
        .on_tree("configure", &[&clash[..], &["--force"]].concat())
        .exits(1)
        .says("Configuring incomplete");
}

#[test]
fn explain_and_list_speak_in_words() {
    let sandbox = with_module();
    sandbox.on_tree("configure", &["-DFOO_EMULATED=ON", "-DFOO_LEVEL=HIGH"]).ok();
    let explained = sandbox.on_tree("explain", &["FOO_EMULATED"]).ok();
    explained
        .says("You asked for ON; it is OFF")
        .says("FOO_LEVEL = HIGH (your choice) requires FOO_EMULATED = OFF");
    assert_eq!(
        sandbox.on_tree("explain", &["FOO_EMULATED", "--json"]).ok().report().0["causes"][0]["name"],
        "FOO_LEVEL"
    );
    sandbox.on_tree("explain", &["FOO_LEVLE"]).exits(2).says("the nearest is FOO_LEVEL");
    let changed = sandbox.on_tree("list", &["--changed"]).ok();
    changed
        .says("FOO_LEVEL = HIGH [user configured]")
        .says("FOO_EMULATED = OFF [constrained by FOO_LEVEL]")
        .never_says("FOO_PORTABLE");
}

#[test]
fn bad_usage_exits_with_2() {
    let sandbox = configured(PLAIN);
    for args in [
        &["--nonsense"][..],
        &["check", "build", "-DNO_VALUE"],
        &["explain"],
        &["check", "missing"],
    ] {
        assert!(!sandbox.cmtui(args).exits(2).stderr.is_empty());
    }
}

#[test]
fn init_replaces_a_changed_module_only_when_forced() {
    let sandbox = with_module();
    sandbox.cmtui(&["init", "src"]).ok();
    sandbox.write("src/cmake/Cmtui.cmake", "# mine");
    sandbox.cmtui(&["init", "src"]).exits(2).says("Cmtui.cmake differs");
    assert_eq!(sandbox.read("src/cmake/Cmtui.cmake"), "# mine");
    sandbox.cmtui(&["init", "src", "--force"]).ok();
    sandbox.configure(&[]).ok();
}

#[test]
fn completions_and_the_man_page_know_the_commands_and_ccmakes_options() {
    let sandbox = Sandbox::empty();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        sandbox.cmtui(&["completions", shell]).ok().says("explain").says("theme").says("toolchain");
    }
    sandbox
        .cmtui(&["man"])
        .ok()
        .says(".TH cmtui 1")
        .says("toolchain")
        .says("\\-\\-changed")
        .says("EXIT STATUS");
}

/// In a `console` block, each `$ cmtui` line is run in a configured copy of the demo, and must print
/// the lines that follow it.
#[test]
fn the_examples_of_the_manual_print_what_it_says() {
    let sandbox = Sandbox::empty();
    sandbox.cmtui(&["demo", "tinydb"]).exits(2).says("needs a terminal");
    let manual = include_str!("../../../docs/command-line.md").replace("\r\n", "\n");
    let blocks = manual.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let examples: Vec<_> = blocks.flat_map(|block| block.split("$ cmtui ").skip(1)).collect();
    assert!(examples.len() >= 3);
    for (command, expected) in examples.into_iter().map(|example| example.split_once('\n').unwrap())
    {
        let mut cmtui = sandbox.command(crate::support::CMTUI);
        let run = crate::support::Run::of(
            cmtui.current_dir(sandbox.path("tinydb")).args(shlex::split(command).unwrap()),
        );
        assert_eq!(run.stdout, expected, "cmtui {command}\n{}", run.stderr);
    }
}

#[test]
fn a_configure_warns_of_no_more_than_plain_cmake_and_leaves_nothing_to_redo() {
    // Under --trace, CMP0126 warns that the cache entry takes the variable's place.
    let sandbox = Sandbox::project("set(T_A 1)\nset(T_A 2 CACHE STRING \"\")");
    sandbox.on_tree("configure", &["-Werror=dev"]).ok().never_says("CMP0126");
    assert!(!sandbox.read("build/CMakeCache.txt").contains("POLICY_WARNING"));
    sandbox.cmake(&["--build", "build"]).ok().never_says("Configuring");
}

#[test]
fn untouched_options_on_the_way_to_a_conflict_share_one_line() {
    let sandbox = configured(
        "foreach(name T_A T_B T_C T_WANTED)\n option(${name} \"\" OFF)\nendforeach()
         if(T_WANTED AND NOT (T_A OR T_B OR T_C))\n message(FATAL_ERROR \"needs a backend\")\nendif()",
    );
    let lines = sandbox.on_tree("check", &["-DT_WANTED=ON"]).exits(1).stdout;
    let lines: Vec<_> = lines.lines().collect();
    assert_eq!(lines[1], "  T_WANTED = ON (your edit)");
    assert!(lines[2].starts_with("  with ") && lines[2].matches("= OFF").count() == 3, "{lines:?}");
}

#[test]
fn a_missing_package_is_placed_in_the_arm_that_is_taken() {
    let sandbox = configured(
        "option(T_NET \"\" OFF)\noption(T_SMALL \"\" OFF)
         if(T_NET AND T_SMALL)\n find_package(Nope REQUIRED small)
         elseif(T_NET)\n find_package(Nope REQUIRED)\nendif()",
    );
    assert_eq!(sandbox.check(&["-DT_NET=ON"]).conflicts()[0]["line"], 8);
    assert_eq!(sandbox.check(&["-DT_NET=ON", "-DT_SMALL=ON"]).conflicts()[0]["line"], 6);
}

#[test]
fn a_value_that_the_project_probed_for_is_not_taken_for_the_users() {
    let sandbox = Sandbox::project(
        r#"set(T_CERTS auto CACHE STRING "")
           option(T_MINE "" OFF)
           if(T_CERTS STREQUAL "auto")
             execute_process(COMMAND ${CMAKE_COMMAND} -E echo_append /certs OUTPUT_VARIABLE found)
             set(T_CERTS ${found} CACHE STRING "" FORCE)
           endif()"#,
    );
    sandbox.configure(&["-DT_MINE=ON"]).ok();
    sandbox
        .on_tree("list", &["--changed"])
        .ok()
        .says("T_MINE = ON [user configured]")
        .never_says("T_CERTS");
}
