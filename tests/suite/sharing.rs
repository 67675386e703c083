//! Presets for others, choices from elsewhere, and what differs between trees.

use serde_json::{Value, json};

use crate::support::key::{BACK_TAB, DOWN, RIGHT};
use crate::support::{Run, Sandbox};

const PROJECT: &str = r#"
include(CMakeDependentOption)
option(FAST "" OFF)
cmake_dependent_option(UNROLL "" ON FAST OFF)
set(TITLE plain CACHE STRING "")
set(OUTPUT "${CMAKE_BINARY_DIR}/out" CACHE PATH "")
enable_testing()
if(FAST)
  add_custom_target(fast ALL ${CMAKE_COMMAND} -E echo "built fast")
  add_test(NAME quick COMMAND ${CMAKE_COMMAND} -E true)
endif()"#;
const USER_FILE: &str = "src/CMakeUserPresets.json";

fn configured(args: &[&str]) -> Sandbox {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.on_tree("configure", args).ok();
    sandbox
}

fn read_json(sandbox: &Sandbox, path: &str) -> Value {
    serde_json::from_str(&sandbox.read(path)).unwrap()
}

#[test]
fn an_exported_preset_configures_builds_and_tests_in_a_clone() {
    let sandbox = configured(&["-DFAST=ON"]);
    let export =
        ["--name", "ci", "--build-dir", "out/ci", "--output", "src/CMakePresets.json", "--force"];
    sandbox.on_tree("export", &[&export[..], &["-DTITLE=old"]].concat()).ok();
    sandbox.on_tree("export", &export).ok().never_says("path of this machine");
    let file = read_json(&sandbox, "src/CMakePresets.json");
    assert_eq!(file["testPresets"], json!([{ "name": "ci", "configurePreset": "ci" }]));
    std::fs::rename(sandbox.path("src"), sandbox.path("clone")).unwrap();
    let run = |program, args: &[&str]| {
        Run::of(sandbox.command(program).args(args).current_dir(sandbox.path("clone"))).ok()
    };
    run("cmake", &["--preset", "ci"]);
    assert_eq!(sandbox.cached("clone/out/ci", "TITLE").unwrap(), "plain");
    run("cmake", &["--build", "--preset", "ci"]).says("built fast");
    run("ctest", &["--preset", "ci"]).says("quick");
}

#[test]
fn a_build_preset_of_the_users_and_an_old_version_are_left_alone() {
    let sandbox = configured(&[]);
    let old = r#"{"version": 1, "configurePresets": []}"#;
    sandbox.write(USER_FILE, old);
    sandbox.on_tree("export", &["--name", "a"]).ok().says("version 1 has no build presets");
    let own = json!([{ "name": "a", "configurePreset": "a", "jobs": 3 }]);
    let mut file = read_json(&sandbox, USER_FILE);
    (file["version"], file["buildPresets"]) = (json!(2), own.clone());
    sandbox.write(USER_FILE, file.to_string());
    sandbox.on_tree("export", &["--name", "a", "--force", "-DFAST=ON"]).ok();
    assert_eq!(read_json(&sandbox, USER_FILE)["buildPresets"], own);
}

#[test]
fn the_dialog_chooses_the_tree_and_the_file_and_points_out_a_private_path() {
    let sandbox = configured(&[]);
    let mut terminal =
        sandbox.open(&[&format!("-DCMAKE_PREFIX_PATH={}", sandbox.path("mine").display())]);
    terminal
        .sees("? help")
        .no_longer_sees("reading rules")
        .press("xasan")
        .sees("build-${presetName}")
        .sees("buildPresets");
    terminal.press("\x0f").sees("a path of this machine: CMAKE_PREFIX_PATH");
    terminal
        .press(BACK_TAB)
        .press("out")
        .sees("${sourceDir}/out")
        .press("\r")
        .sees("Wrote preset asan");
    let file = read_json(&sandbox, "src/CMakePresets.json");
    assert_eq!(file["configurePresets"][0]["binaryDir"], "${sourceDir}/out");
}

#[test]
fn version_13_is_read_and_a_later_one_as_far_as_it_goes() {
    let sandbox = Sandbox::project(PROJECT);
    let file = |version, more: &str| {
        let preset = r#""name": "one", "cacheVariables": {"TITLE": "${configurePresetName}"}"#;
        let text =
            format!(r#"{{"version": {version}, "configurePresets": [{{{preset}, {more}}}]}}"#);
        sandbox.write("src/CMakePresets.json", text);
    };
    file(13, r#""warnings": {"strict": true, "nonTargetDirective": false}"#);
    assert_eq!(sandbox.check(&["--preset", "one"]).value("TITLE"), "one");
    file(12, r#""hidden": false"#);
    sandbox.on_tree("check", &["--preset", "one"]).exits(2).says("13");
    file(99, r#""novelty": 1"#);
    sandbox
        .on_tree("list", &["--preset", "one"])
        .ok()
        .says("TITLE = one")
        .says("version 99 is newer");
    sandbox.on_tree("configure", &["--preset", "one"]).exits(2).says("CMake refuses it too");
}

#[test]
fn a_pasted_command_line_is_one_previewed_step() {
    let sandbox = configured(&[]);
    let mut terminal = sandbox.open(&[]);
    let line = "mkdir b && cmake .. -DFAST=ON \\\r  -D 'TITLE=two words' -DOUTPUT=$HOME/x && make";
    terminal
        .sees("? help")
        .no_longer_sees("reading rules")
        .press(&format!("\x1b[200~{line}\x1b[201~"));
    terminal
        .sees("TITLE to two words")
        .sees("Left out: -DOUTPUT=$HOME/x")
        .press("\r")
        .sees("2 edits");
    terminal.press("u").no_longer_sees("2 edits").press("a-DFAST=ON\r").sees("FAST to ON");
    terminal.press("\rw").exits(0);
    assert_eq!(sandbox.cached("build", "FAST").unwrap(), "ON");
}

#[test]
fn diff_tells_choices_from_what_follows_and_ignores_the_trees_own_paths() {
    let sandbox = configured(&[]);
    sandbox.cmake(&["-S", "src", "-B", "same"]).ok();
    sandbox.cmtui(&["diff", "build", "same"]).ok().says("no differences");
    sandbox.cmake(&["-S", "src", "-B", "other", "-DFAST=ON"]).ok();
    let presets =
        r#"{"version": 3, "configurePresets": [{"name": "p", "cacheVariables": {"FAST": "ON"}}]}"#;
    sandbox.write("src/CMakePresets.json", presets);
    let expected = json!([
        { "name": "FAST", "a": "OFF", "b": "ON", "follows": [] },
        { "name": "UNROLL", "a": "OFF", "b": "ON", "follows": ["FAST"] },
    ]);
    for other in ["other", "preset:p"] {
        let run = sandbox.cmtui(&["diff", "build", other, "-S", "src", "--json"]).exits(1);
        assert_eq!(serde_json::from_str::<Value>(&run.stdout).unwrap()["options"], expected);
    }
    sandbox.cmtui(&["diff", "other", "preset:p", "-S", "src"]).ok();
    sandbox.on_tree("export", &["--name", "q", "-DFAST=ON", "-DUNROLL=OFF"]).ok();
    sandbox.cmtui(&["diff", "preset:p", "preset:q", "-S", "src"]).exits(1).never_says("follows");
    sandbox.cmtui(&["diff", "build", "src"]).exits(2).says("src is no build tree");

    let mut terminal = sandbox.open(&[]);
    terminal
        .sees("? help")
        .no_longer_sees("reading rules")
        .press("=")
        .sees("preset:p")
        .press("other\r");
    terminal
        .sees_line(&["UNROLL", "OFF here, ON there, from FAST"])
        .press(DOWN)
        .press("\rw")
        .exits(0);
    assert_eq!(sandbox.cached("build", "FAST").unwrap(), "ON");
}

#[cfg(unix)]
#[test]
fn a_new_tree_chooses_its_compiler_and_starts_from_another_tree() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.cmake(&["-S", "src", "-B", "other", "-DTITLE=theirs"]).ok();
    let mut terminal = sandbox.open(&[]);
    terminal.sees("Compiler").press(&[DOWN, DOWN, RIGHT, DOWN, DOWN].concat());
    terminal.press("\r").sees("Compare with").press("\r").sees("take all that were chosen");
    terminal.press("\rg").exits(0);
    assert_eq!(sandbox.cached("build", "TITLE").unwrap(), "theirs");
    assert!(sandbox.cached("build", "CMAKE_C_COMPILER").is_some());
}

#[test]
fn the_new_panel_shows_what_an_update_did_before_any_configure() {
    let sandbox = configured(&["-DTITLE=mine"]);
    let text = sandbox.read("src/CMakeLists.txt").replace("FAST \"\" OFF", "FAST \"\" ON");
    let text = text.replace("set(TITLE plain CACHE STRING \"\")", "option(SAFE \"Check all\" ON)");
    sandbox.write("src/CMakeLists.txt", text);
    let mut terminal = sandbox.open(&[]);
    terminal.sees("New").press(&BACK_TAB.repeat(2));
    terminal.sees_line(&["SAFE", "new: Check all"]).sees_line(&["FAST", "its default is now ON"]);
    terminal.sees_line(&["TITLE", "gone"]);
}
