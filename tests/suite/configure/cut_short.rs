//! Runs that are cancelled, killed or out of disk, other runs of CMake, and terminals that close.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use crate::support::{CMTUI, Run, Sandbox, key};

/// With `WAIT` set, it says so and then waits for the end of the pipe `gate`.
const WAITING: &str = r#"
    option(FAST "" OFF)
    set(NAME plain CACHE STRING "")
    if(NOT EXISTS ${CMAKE_BINARY_DIR}/CMakeCache.txt)
      set(RUN first CACHE STRING "")
    endif()
    if(DEFINED ENV{WAIT})
      message(STATUS waiting)
      file(READ ${CMAKE_SOURCE_DIR}/gate text HEX)
    endif()
    #- tools.cmake"#;

/// Returns once the project waits. The child's output stays open.
fn waiting(sandbox: &Sandbox, command: &mut Command) -> Child {
    sandbox.command("mkfifo").arg("src/gate").output().unwrap();
    let mut child = command.env("WAIT", "1").stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap() == "-- waiting"));
    child
}

fn signal(sandbox: &Sandbox, child: &Child, name: &str) {
    Run::of(sandbox.command("sh").args(["-c", &format!("kill -{name} {}", child.id())])).ok();
}

fn open_gate(sandbox: &Sandbox) {
    fs::write(sandbox.path("src/gate"), "").unwrap();
}

#[track_caller]
fn assert_reopens(sandbox: &Sandbox, generator: &str) {
    assert_eq!(sandbox.cmtui(&["list", "--json", "build"]).report().value("NAME"), "mine");
    sandbox.cmtui(&["configure", "build"]).ok();
    let values =
        ["NAME", "CMAKE_GENERATOR", "RUN"].map(|name| sandbox.cached("build", name).unwrap());
    assert_eq!(values, ["mine", generator, "first"]);
}

#[test]
#[ignore = "needs ninja: ./dev test runs it"]
fn a_first_configure_or_a_reset_that_is_stopped_reopens_with_its_generator_and_choices() {
    for (name, is_reset) in [("TERM", false), ("KILL", false), ("TERM", true), ("KILL", true)] {
        let sandbox = Sandbox::project(WAITING);
        let mut args = &["-GNinja Multi-Config", "-DNAME=mine"][..];
        if is_reset {
            sandbox.configure(args).ok();
            args = &["--toolchain=tools.cmake"];
        }
        let mut command = sandbox.command(CMTUI);
        let mut child =
            waiting(&sandbox, command.args(["configure", "-Ssrc", "-Bbuild"]).args(args));
        signal(&sandbox, &child, name);
        child.wait().unwrap();
        assert_reopens(&sandbox, "Ninja Multi-Config");
        assert_eq!(sandbox.cached("build", "CMAKE_TOOLCHAIN_FILE").is_some(), is_reset);
    }
}

#[test]
fn a_first_configure_that_runs_out_of_room_reopens_with_its_choices() {
    for trap in ["", "trap '' XFSZ;"] {
        let sandbox = Sandbox::project(&format!(
            "string(REPEAT x 50000 long)\nset(LONG ${{long}} CACHE STRING \"\")\n{WAITING}"
        ));
        let script = format!("{trap} ulimit -c 0; ulimit -f 32; exec \"$@\"");
        let args = ["configure", "-Ssrc", "-Bbuild", "-GUnix Makefiles", "-DNAME=mine"];
        Run::of(sandbox.command("sh").args(["-c", &script, "sh", CMTUI]).args(args)).exits(1);
        assert_reopens(&sandbox, "Unix Makefiles");
    }
}

#[test]
fn a_cache_that_a_full_disk_left_empty_gives_way_to_the_choices() {
    let sandbox = Sandbox::project(WAITING);
    // On a full disk cmtui can write nothing afterwards either, so here it gets no chance to.
    let script = "#!/bin/sh\ncmake \"$@\"\n[ -z \"$FULL\" ] || { : > build/CMakeCache.txt; kill -KILL $PPID; }\n";
    sandbox.write("wrapper", script);
    Run::of(sandbox.command("chmod").args(["+x", "wrapper"])).ok();
    let args =
        ["configure", "--cmake=./wrapper", "-Ssrc", "-Bbuild", "-GUnix Makefiles", "-DNAME=mine"];
    assert_eq!(Run::of(sandbox.command(CMTUI).env("FULL", "1").args(args)).code, None);
    assert_reopens(&sandbox, "Unix Makefiles");
}

#[test]
fn under_nohup_a_configure_outlasts_a_hang_up() {
    let sandbox = Sandbox::project(WAITING);
    let mut command = sandbox.command("nohup");
    let mut child = waiting(&sandbox, command.args([CMTUI, "configure", "-Ssrc", "-Bbuild"]));
    signal(&sandbox, &child, "HUP");
    open_gate(&sandbox);
    assert!(child.wait().unwrap().success());
}

#[test]
#[cfg(target_os = "linux")]
fn an_edit_is_not_saved_under_a_cmake_that_would_overwrite_it() {
    let sandbox = Sandbox::project(WAITING);
    sandbox.configure(&[]).ok();
    let mut other = waiting(&sandbox, sandbox.command("cmake").arg("build"));
    let mut terminal = sandbox.open(&[]);
    terminal.go_to("FAST").press(" w").sees("CMake is configuring");
    terminal.press(key::ESC).press("g").sees("waiting for the CMake");
    open_gate(&sandbox);
    assert!(other.wait().unwrap().success());
    terminal.exits(0);
    assert_eq!(sandbox.cached("build", "FAST").as_deref(), Some("ON"));
}

#[test]
fn a_saved_edit_that_cmake_overwrote_all_the_same_is_named() {
    let sandbox = Sandbox::project(WAITING);
    sandbox.configure(&[]).ok();
    let before = sandbox.read("build/CMakeCache.txt");
    sandbox.open(&[]).go_to("FAST").press(" w").exits(0);
    sandbox.on_tree("list", &[]).ok().never_says("no longer");
    sandbox.write("build/CMakeCache.txt", before);
    sandbox.on_tree("list", &[]).ok().says("the saved edit FAST = ON is no longer in the cache");
    sandbox.open(&[]).sees("the saved edit FAST = ON");
}

#[test]
fn a_closed_terminal_ends_cmtui_with_129() {
    let sandbox = Sandbox::project(WAITING);
    sandbox.configure(&[]).ok();
    // The signal reaches it, is ignored, or goes only to the shell that leads the session.
    for script in
        ["exec \"$0\" build", "trap '' HUP; exec \"$0\" build", "trap : HUP; \"$0\" build; exit $?"]
    {
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", script, CMTUI]);
        command.cwd(sandbox.root());
        command.env("TERM", "xterm-256color");
        command.env("XDG_CONFIG_HOME", sandbox.path("config"));
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);
        let (mut screen, mut seen) = (pair.master.try_clone_reader().unwrap(), Vec::new());
        while !String::from_utf8_lossy(&seen).contains("FAST") {
            let mut buffer = [0; 4096];
            let count = screen.read(&mut buffer).unwrap();
            assert!(count > 0, "it ended before its first screen");
            seen.extend(&buffer[..count]);
        }
        drop((screen, pair.master));
        assert_eq!(child.wait().unwrap().exit_code(), 129, "{script}");
    }
}
