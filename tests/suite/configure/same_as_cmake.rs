//! `cmtui configure ARGS` against `cmake ARGS`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use super::Twins;
use crate::support::{CMTUI, Run, Sandbox, Terminal, key};

const NONE: &[&str] = &[];

#[test]
fn relative_paths_are_completed_every_time() {
    let twins = Twins::of(
        r#"set(DATA "" CACHE PATH "Where the data is.")
        #- CMakePresets.json
        {"version": 1, "configurePresets": [{"name": "p", "generator": "Unix Makefiles",
          "binaryDir": "b", "cacheVariables": {"DATA": "by/preset"}}]}"#,
    );
    for argument in ["-DDATA=here", "-DDATA=here", "--preset=p", "-DDATA:PATH=typed/", "-DDATA=a;b"]
    {
        let run = twins.configure(&[argument, "-DCMAKE_INSTALL_PREFIX=stage"]);
        run.never_says("did not hold");
    }
    twins.ours.open(&[]).sees("? help").press("p").sees("Presets").press("\rg").exits(0);
    assert_eq!(
        twins.ours.cached("build", "DATA").unwrap(),
        twins.ours.path("by/preset").to_str().unwrap()
    );
}

#[test]
fn help_outlasts_a_typed_definition_and_no_build_configures_again_for_that() {
    let sandbox = Sandbox::project(r#"set(NAME plain CACHE STRING "What to call it.")"#);
    sandbox.configure(&[]).ok();
    sandbox.on_tree("configure", &["-DNAME:STRING=typed"]).ok();
    assert!(sandbox.read("build/CMakeCache.txt").contains("//What to call it.\nNAME:STRING=typed"));
    sandbox.cmake(&["--build", "build"]).ok().never_says("Configuring");
}

#[test]
fn an_unused_variable_draws_cmakes_warning() {
    let twins = Twins::of("");
    twins.configure(&["-DSTRAY=1"]).says("were not used by the project: STRAY");
    twins.configure(&["-DSTRAY=1"]).never_says("were not used");
    twins.configure(&["-DSTRAY=2"]).says("were not used");
}

#[test]
fn a_script_runs_once_and_whole() {
    let twins = Twins::of(
        r#"file(READ ${CMAKE_BINARY_DIR}/runs runs)
        file(WRITE ${CMAKE_BINARY_DIR}/seen "$ENV{BOARD} ${runs}")"#,
    );
    twins.write(
        "init.cmake",
        b"set(ENV{BOARD} tiny)\nfile(APPEND ${CMAKE_BINARY_DIR}/runs x)
        set(MODE caf\xe9 CACHE STRING \"From the script.\")
        set_property(CACHE MODE PROPERTY STRINGS a b)\nmark_as_advanced(MODE)
        message(WARNING \"from the script\")",
    );
    let run = twins.configure(&["-C", "init.cmake"]);
    assert_eq!(run.stdout.matches("loading initial cache").count(), 1);
    assert_eq!(twins.ours.read("build/seen"), "tiny x");
    assert!(twins.ours.read("build/CMakeCache.txt").contains("//From the script.\nMODE:"));
    twins.configure(&["-UMODE", "-Cinit.cmake"]);
}

#[test]
fn a_script_may_use_commands_that_work_only_in_a_configure() {
    let twins = Twins::of("");
    twins.write("init.cmake", b"add_definitions(-DX)\nset(OWN 1 CACHE STRING \"\")");
    twins.ours.on_tree("check", &[""]).ok();
    twins.configure(&["-Cinit.cmake", "-L"]).ok().says("OWN:STRING=1");
    let mut terminal = twins.ours.open(&["--fresh", "-GUnix Makefiles", "-Cinit.cmake"]);
    terminal.sees("may be missing").press(key::ESC).press("g").exits(0);
    assert_eq!(twins.ours.cached("build", "OWN").as_deref(), Some("1"));
}

#[test]
fn a_definition_may_hold_any_bytes() {
    Twins::of("").configure(&[OsStr::from_bytes(b"-DNAME=caf\xe9")]).ok();
}

const FIRST_RUN: &str = r#"
    cmake_minimum_required(VERSION 3.20)
    if(NOT EXISTS ${CMAKE_BINARY_DIR}/CMakeCache.txt)
      set(RUN first CACHE STRING "")
    endif()
    project(p NONE)
    option(FAST "" OFF)
    set(BOARD "$ENV{BOARD}" CACHE STRING "")
    #- init.cmake
    set(ENV{BOARD} tiny)
    set(LEVEL 1 CACHE STRING "" FORCE)"#;

#[test]
fn a_first_run_finds_no_cache_file_and_neither_does_a_fresh_one_or_a_reset() {
    let twins = Twins::of(FIRST_RUN);
    twins.configure(&["-DFAST=ON"]);
    twins.configure(&["--fresh", "-DFAST=ON"]);
    twins.ours.on_tree("configure", &["--toolchain=init.cmake"]).ok().says("is reset");
    assert_eq!(twins.ours.cached("build", "RUN").as_deref(), Some("first"));
}

#[test]
fn the_interface_passes_its_arguments_on_once_with_the_edits_over_them() {
    let sandbox = Sandbox::project(FIRST_RUN);
    let mut terminal =
        sandbox.open(&["-GUnix Makefiles", "-Csrc/init.cmake", "-DSTRAY=1", "-DFAST=ON"]);
    terminal.sees("? help").no_longer_sees("reading rules");
    terminal.go_to("FAST").press(" ").go_to("LEVEL").press("i0\r");
    terminal.press("c").sees("lists 1 warning").press("g").exits(0);
    let values =
        ["RUN", "BOARD", "FAST", "LEVEL"].map(|name| sandbox.cached("build", name).unwrap());
    assert_eq!(values, ["first", "tiny", "OFF", "10"]);
}

#[test]
fn a_command_never_repeats_an_earlier_request() {
    let twins = Twins::of(
        r#"option(SMALL "" OFF)
        option(TLS "" OFF)
        if(SMALL)
          set(TLS OFF CACHE BOOL "" FORCE)
        endif()
        set(FLAGS "${FLAGS} -x" CACHE STRING "" FORCE)"#,
    );
    twins.configure(&["-DSMALL=ON", "-DTLS=ON", "-DFLAGS=-a"]).says("did not hold: TLS is OFF");
    assert_eq!(twins.ours.check(&["-DSMALL=OFF"]).value("TLS"), "OFF");
    twins.configure(&["-DSMALL=OFF"]).says("did not hold: TLS is OFF");
    twins.ours.open(&[]).sees("? help").press("g").exits(0);
    assert_eq!(twins.ours.cached("build", "TLS").as_deref(), Some("ON"));
}

#[test]
fn the_project_sees_no_entry_of_ours_and_old_ones_are_cleared_away() {
    let twins = Twins::of(
        r#"get_cmake_property(names CACHE_VARIABLES)
        file(WRITE ${CMAKE_BINARY_DIR}/seen "${names}")"#,
    );
    twins.configure(NONE).never_says("race mode");
    let (ours, cache) = (&twins.ours, "build/CMakeCache.txt");
    ours.write(cache, ours.read(cache) + "CMAKE_POLICY_WARNING_CMP0126:INTERNAL=cmtui-NOTFOUND\n");
    let old = ["build/.cmtui/digest.json", "build/.cmtui/trace.json"];
    old.into_iter().for_each(|file| ours.write(file, r#"{"version": 1}"#));
    ours.on_tree("check", &[]).ok();
    twins.configure(NONE);
    assert!(!old.into_iter().any(|file| ours.path(file).exists()));
}

#[test]
fn arguments_that_cmake_rejects_are_not_kept() {
    let sandbox = Sandbox::project("");
    sandbox.on_tree("configure", &["-GNo Such", "-DKEPT=1"]).exits(1);
    sandbox.on_tree("configure", &[]).ok();
}

#[test]
fn a_cache_in_the_source_tree_is_pointed_out() {
    let sandbox = Sandbox::project("");
    sandbox.cmake(&["-Ssrc", "-Bsrc"]).ok();
    sandbox.cmtui(&["configure", "src"]).ok().says("it is the build tree too");
    sandbox.on_tree("configure", &[]).ok().never_says("build tree too");
}

#[test]
fn an_error_in_colour_is_still_understood() {
    let sandbox = Sandbox::project("find_package(Absent REQUIRED)");
    let mut command = sandbox.command(CMTUI);
    command.env("CLICOLOR_FORCE", "1").args(["configure", "--force", "-Ssrc", "-Bbuild"]);
    Run::of(&mut command).exits(1).says("error: Absent was not found").never_says("[0m");
}

#[test]
fn an_entry_that_cmake_asks_for_is_the_remedy() {
    let sandbox = Sandbox::project(
        "cmake_minimum_required(VERSION 3.20)\nproject(p C)
        try_run(EXITS BUILDS ${CMAKE_BINARY_DIR}/try ${CMAKE_SOURCE_DIR}/main.c)
        #- main.c\nint main(void) { return 0; }",
    );
    let run = sandbox.on_tree("configure", &["-DCMAKE_SYSTEM_NAME=Generic", "--force"]);
    run.exits(1).says("set EXITS to a value of your own");
}

#[test]
fn a_usage_error_spells_out_control_characters() {
    let sandbox = Sandbox::empty();
    let mut terminal = Terminal::spawn(sandbox.command(CMTUI).arg("--x\x1b]0;t\x07"), 80, 24);
    assert!(!terminal.sees("--x").exits(2).raw.contains(&0x07));
}
