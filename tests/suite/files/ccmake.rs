//! The same arguments and the same keys give the same cache in ccmake and in cmtui.

use std::collections::BTreeMap;
use std::fs;

use crate::support::{CMTUI, Sandbox, Terminal, key};

const PROJECT: &str = r#"
option(FAST "Go fast." OFF)
option(SMALL "Be small." ON)
set(TITLE "plain" CACHE STRING "What to call it.")
set(DATA "" CACHE PATH "Where the data is.")
set(RELATIVE "" CACHE PATH "Completed by CMake.")
set(MODE "a" CACHE STRING "One of three.")
set_property(CACHE MODE PROPERTY STRINGS a b c)
set(DOOMED "default" CACHE STRING "To be deleted.")
if(FAST)
  set(SPEED 9 CACHE STRING "Only when fast.")
endif()
#- init.cmake
set(TITLE "from the script" CACHE STRING "")
set(MODE b CACHE STRING "")
set(OWN OFF CACHE BOOL "" FORCE)
#- tools.cmake
set(FROM_TOOLCHAIN yes CACHE STRING "Set by the toolchain.")
#- CMakePresets.json
{"version": 1, "configurePresets": [{"name": "dev", "generator": "Unix Makefiles", "binaryDir": "../build",
  "cacheVariables": {"SMALL": "OFF", "RELATIVE": ""}}]}
"#;

/// Every entry that users can see, as `TYPE=value`.
fn visible_entries(sandbox: &Sandbox) -> BTreeMap<String, String> {
    let cache = sandbox.read("build/CMakeCache.txt");
    let entries = cache
        .lines()
        .filter(|line| !line.starts_with(['#', '/']))
        .filter_map(|line| line.split_once(':'));
    let visible =
        entries.filter(|(_, rest)| !rest.starts_with("INTERNAL") && !rest.starts_with("STATIC"));
    visible.map(|(name, rest)| (name.to_owned(), rest.to_owned())).collect()
}

fn edit(terminal: &mut Terminal) {
    let retype = |text: &str| format!("i{}{text}{}", key::CLEAR, key::ENTER);
    terminal.go_to("FAST").press(key::ENTER);
    terminal.go_to("TITLE").press(&retype("a b;c=\"d\" #e"));
    terminal.go_to("DATA").press(&retype("/some//dir/"));
    terminal.go_to("MODE").press(key::ENTER);
    terminal.go_to("DOOMED").press("d");
}

/// `earlier` is for a first configure by plain CMake, if there is to be one. No `-D` in `args` names
/// an edited entry: ccmake applies those again at each configure, over the edit.
fn compare(earlier: Option<&[&str]>, args: &[&str]) {
    let sandbox = Sandbox::project(PROJECT);
    let root = sandbox.root().to_str().unwrap();
    let args: Vec<_> = args.iter().map(|arg| arg.replace("ROOT", root)).collect();
    let start = |program: &str| {
        let _ = fs::remove_dir_all(sandbox.path("build"));
        earlier.map(|args| sandbox.configure(args).ok());
        Terminal::spawn(sandbox.command(program).arg("--no-warn-unused-cli").args(&args), 120, 32)
    };

    // ccmake takes keys in turn, and generates only once a configure has found nothing new.
    let mut ccmake = start("ccmake");
    edit(ccmake.sees("Keys:").press("c").sees("DOOMED"));
    ccmake.press("ccg").exits(0);
    let expected = visible_entries(&sandbox);
    assert_eq!([&expected["FAST"], &expected["DOOMED"]], ["BOOL=ON", "STRING=default"]);

    let mut cmtui = start(CMTUI);
    edit(cmtui.sees("cmtui").press("c").sees("Configured in"));
    cmtui.press("g").exits(0);
    assert_eq!(visible_entries(&sandbox), expected);
}

#[test]
#[ignore = "needs ccmake: ./dev test runs it"]
fn in_a_new_tree() {
    let values = ["-DSMALL=OFF", "-D", "RELATIVE=x/../y", "-DOWN:BOOL=ON"];
    let others = [
        "-Csrc/init.cmake",
        "--toolchain",
        "ROOT/src/tools.cmake",
        "--install-prefix=/opt/p",
        "-Wno-dev",
    ];
    compare(
        None,
        &[&["-S", "src", "-Bbuild", "-G", "Unix Makefiles"][..], &values, &others].concat(),
    );
}

#[test]
#[ignore = "needs ccmake: ./dev test runs it"]
fn in_a_configured_tree() {
    let earlier = ["-DOLD_A=1", "-DOLD_B=2", "-DSMALL=OFF", "-DDOOMED=mine", "-DMODE=c"];
    compare(Some(&earlier), &["-UOLD_*", "-DOLD_B=again", "-U", "SMALL", "build/CMakeCache.txt"]);
}

/// Older ccmakes ignore a preset's variables, so none of them makes a difference here.
#[test]
#[ignore = "needs ccmake: ./dev test runs it"]
fn from_a_preset() {
    compare(None, &["-S", "src", "--preset", "dev", "-DSMALL=ON"]);
}
