//! Resets, failures, other writers, kills and full disks: the user's choices outlast them all.
#![cfg(unix)]

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Stdio};

use super::{PROJECT, USER_PRESETS};
use crate::support::{CMTUI, Run, Sandbox};

const CACHE: &str = "build/CMakeCache.txt";

/// A C project with one choice made by plain CMake and one by cmtui.
fn with_choices() -> Sandbox {
    let sandbox =
        Sandbox::project(&format!("cmake_minimum_required(VERSION 3.20)\nproject(p C)\n{PROJECT}"));
    sandbox.configure(&["-GUnix Makefiles", "-DNAME=earlier", "-DCMAKE_BUILD_TYPE=Debug"]).ok();
    sandbox.on_tree("configure", &["-DFAST=ON", "-DOWN:BOOL=ON"]).ok();
    sandbox
}

#[track_caller]
fn assert_choices_stand(sandbox: &Sandbox) {
    let values = ["NAME", "CMAKE_BUILD_TYPE", "FAST"].map(|name| sandbox.entry(name));
    assert_eq!(values, ["earlier", "Debug", "ON"]);
    assert!(sandbox.read(CACHE).contains("\nOWN:BOOL=ON\n"));
}

fn write_program(sandbox: &Sandbox, name: &str, code: &str) -> String {
    sandbox.write(name, format!("#!/bin/sh\n{code}\n"));
    fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    sandbox.path(name).display().to_string()
}

#[test]
fn a_new_compiler_resets_the_tree_and_keeps_the_choices() {
    let sandbox = with_choices();
    let compiler = write_program(&sandbox, "other-cc", "exec cc \"$@\"");
    let change = format!("-DCMAKE_C_COMPILER={compiler}");
    sandbox.on_tree("configure", &[&change, "-DDATA=/new"]).ok().says("the build tree is reset");
    assert_eq!([sandbox.entry("CMAKE_C_COMPILER"), sandbox.entry("DATA")], [&compiler, "/new"]);
    assert_choices_stand(&sandbox);
    sandbox.on_tree("configure", &[&change]).ok().never_says("reset");
}

#[test]
fn choices_outlast_a_compiler_that_does_not_work() {
    let sandbox = with_choices();
    let good = sandbox.read(CACHE);
    sandbox.on_tree("configure", &["-DCMAKE_C_COMPILER=/no/such/cc"]).exits(1);
    assert_eq!(sandbox.read("build/.cmtui/last-good-cache.txt"), good);
    sandbox.on_tree("configure", &["-DCMAKE_C_COMPILER=cc"]).ok();
    assert_choices_stand(&sandbox);
}

#[test]
fn a_new_toolchain_resets_the_tree_and_keeps_the_choices() {
    let sandbox = with_choices();
    sandbox.write("tools.cmake", "set(CMAKE_C_FLAGS_INIT -DFROM_TOOLCHAIN)");
    sandbox
        .on_tree("configure", &["--toolchain", "../tools.cmake"])
        .ok()
        .says("the build tree is reset");
    assert_eq!(sandbox.entry("CMAKE_C_FLAGS"), "-DFROM_TOOLCHAIN");
    assert_choices_stand(&sandbox);
}

#[test]
#[ignore = "needs ninja: ./dev test runs it"]
fn a_new_generator_resets_the_tree_and_keeps_the_choices() {
    let sandbox = with_choices();
    sandbox.on_tree("configure", &["-GNinja"]).ok().says("the generator changes to Ninja");
    assert_choices_stand(&sandbox);
    sandbox.cmake(&["--build", "build"]).ok();
}

#[test]
fn a_reset_keeps_the_bytes_of_a_value_that_is_not_utf_8() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.write("latin.cmake", b"set(NAME caf\xe9 CACHE STRING \"\")");
    sandbox.configure(&["-C", "latin.cmake"]).ok();
    sandbox.write("tools.cmake", "");
    let toolchain = sandbox.path("tools.cmake").display().to_string();
    sandbox.on_tree("configure", &["--toolchain", &toolchain]).ok().says("reset");
    let cache = fs::read(sandbox.path(CACHE)).unwrap();
    assert!(cache.split(|&byte| byte == b'\n').any(|line| line == b"NAME:STRING=caf\xe9"));
}

#[test]
fn a_reset_keeps_what_only_plain_cmake_was_told() {
    let sandbox = Sandbox::project(&format!(
        "cmake_minimum_required(VERSION 3.20)\nproject(p C)\n{PROJECT}
         set(CMAKE_BUILD_TYPE \"${{CMAKE_BUILD_TYPE}}\" CACHE STRING \"Our own help.\" FORCE)
         #- tools.cmake"
    ));
    let toolchain = sandbox.path("src/tools.cmake").display().to_string();
    let given = [
        ("CMAKE_TOOLCHAIN_FILE", &*toolchain),
        ("CMAKE_BUILD_TYPE", "Debug"),
        ("SHELL_EXECUTABLE", "/my/sh"),
    ];
    let args = given.map(|(name, value)| format!("-D{name}={value}"));
    sandbox.configure(&args.each_ref().map(String::as_str)).ok();
    let compiler = write_program(&sandbox, "other-cc", "exec cc \"$@\"");
    sandbox
        .on_tree("configure", &[&format!("-DCMAKE_C_COMPILER={compiler}")])
        .ok()
        .says("is reset");
    given.into_iter().for_each(|(name, value)| assert_eq!(sandbox.entry(name), value));
}

#[test]
fn a_mistyped_generator_costs_nothing() {
    let sandbox = with_choices();
    let before = sandbox.read(CACHE);
    sandbox.on_tree("configure", &["-GNinjaa"]).exits(2).says("Ninjaa").says("did you mean Ninja?");
    assert_eq!(sandbox.read(CACHE), before);
}

#[test]
fn a_failed_configure_keeps_the_edits_and_the_last_good_cache() {
    let sandbox = Sandbox::project(&format!(
        "{PROJECT}if(EXISTS ${{CMAKE_SOURCE_DIR}}/broken)
           set(NAME spoiled CACHE STRING \"\" FORCE)\nmessage(FATAL_ERROR no)\nendif()"
    ));
    sandbox.on_tree("configure", &["-DNAME=mine"]).ok();
    let good = sandbox.read(CACHE);
    sandbox.write("src/broken", "");
    for edit in ["-DFAST=ON", "-DDATA=/d"] {
        sandbox.on_tree("configure", &[edit, "--force"]).exits(1);
    }
    assert_eq!(sandbox.read("build/.cmtui/last-good-cache.txt"), good);
    fs::remove_file(sandbox.path("src/broken")).unwrap();
    sandbox.on_tree("configure", &[]).ok().says("did not hold: NAME is spoiled, not mine");
    sandbox.open(&[]).sees("? help").press("g").exits(0);
    assert_eq!(["FAST", "DATA", "NAME"].map(|name| sandbox.entry(name)), ["ON", "/d", "mine"]);
}

/// Starts a configure that waits in a grandchild, and gives that process's id.
fn hanging_configure(sandbox: &Sandbox, edit: &str) -> (Child, String) {
    let mut command = sandbox.command(CMTUI);
    command.args(["configure", "build", edit]).env("HANG", "1").stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let pid =
        lines.map(Result::unwrap).find_map(|line| Some(line.strip_prefix("pid ")?.to_owned()));
    (child, pid.unwrap())
}

#[test]
fn a_cancelled_configure_keeps_the_edits_and_leaves_no_process() {
    let sandbox = Sandbox::project(&format!(
        "{PROJECT}if(DEFINED ENV{{HANG}})\nexecute_process(COMMAND sh -c \"sleep 600 & echo pid $!; wait\")\nendif()"
    ));
    sandbox.configure(&[]).ok();
    let (mut child, sleeper) = hanging_configure(&sandbox, "-DFAST=ON");
    sandbox.on_tree("configure", &["-DNAME=second"]).exits(2).says("another cmtui is configuring");
    Run::of(sandbox.command("sh").args(["-c", &format!("kill -INT {}", child.id())])).ok();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let state = Run::of(sandbox.command("ps").args(["-ostate=", "-p", &sleeper])).stdout;
    assert!(["", "Z"].contains(&state.trim()), "{state}");
    assert_eq!([sandbox.entry("FAST"), sandbox.entry("NAME")], ["ON", "plain"]);
}

#[test]
fn what_plain_cmake_changed_meanwhile_is_not_undone() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.on_tree("configure", &["-DNAME=first", "-DFAST=ON"]).ok();
    sandbox.configure(&["-DNAME=later"]).ok();
    sandbox.on_tree("configure", &["-DDATA=/d"]).ok();
    assert_eq!(["NAME", "FAST", "DATA"].map(|name| sandbox.entry(name)), ["later", "ON", "/d"]);
}

/// Runs cmtui where no file can grow past 16 KiB. The write that tries either kills the process on
/// the spot or, with the signal ignored, fails as it would on a full disk.
fn with_no_room(sandbox: &Sandbox, survives: bool, args: &[&str]) -> Run {
    let trap = if survives { "trap '' XFSZ;" } else { "" };
    let script = format!("{trap} ulimit -c 0; ulimit -f 32; exec \"$@\"");
    Run::of(sandbox.command("sh").args(["-c", &script, "sh", CMTUI]).args(args))
}

#[test]
fn a_kill_or_a_full_disk_in_mid_write_leaves_the_old_file() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.on_tree("configure", &[]).ok();
    sandbox.on_tree("export", &["--name=old"]).ok();
    let before = [CACHE, USER_PRESETS].map(|file| sandbox.read(file));
    let large = format!("-DNAME={}", "x".repeat(50_000));
    for survives in [true, false] {
        for command in [&["configure"][..], &["export", "--name=new"]] {
            let run = with_no_room(&sandbox, survives, &[command, &["build", &large]].concat());
            assert_eq!(run.code, survives.then_some(2), "{run:?}");
            assert!(!survives || run.stderr.contains("cannot write"), "{run:?}");
            assert_eq!([CACHE, USER_PRESETS].map(|file| sandbox.read(file)), before);
        }
        if survives {
            assert_eq!(
                fs::read_dir(sandbox.path("src")).unwrap().count(),
                2,
                "no temporary file is left"
            );
        }
    }
    sandbox.on_tree("configure", &[&large]).ok();
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let sandbox = Sandbox::project(
        "string(ASCII 27 esc)\nset(X \"${esc}]0;title\" CACHE STRING \"${esc}[2J\")\nmessage(STATUS \"${esc}c\")",
    );
    for args in [
        &["configure"][..],
        &["list"],
        &["explain", "X"],
        &["export", "--all", "--name=n", "--output=-"],
    ] {
        let run = sandbox.on_tree(args[0], &args[1..]).ok();
        assert!(!run.text().contains('\x1b') && run.text().contains("1b"), "{run:?}");
    }
}

#[test]
fn state_from_a_newer_cmtui_or_damaged_is_named_and_left_alone() {
    let sandbox = Sandbox::project(PROJECT);
    for (state, message) in
        [(r#"{"version": 99, "choices": 1}"#, "from a newer cmtui"), ("{", "is damaged")]
    {
        sandbox.write("build/.cmtui/state.json", state);
        sandbox.on_tree("configure", &[]).exits(2).says("state.json").says(message);
        assert_eq!(sandbox.read("build/.cmtui/state.json"), state);
    }
}
