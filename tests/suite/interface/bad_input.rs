//! Each bad start gets a message that names the cause, and changes nothing.

use super::*;
use crate::support::{CMTUI, Run};

#[test]
fn no_cmakelists() {
    let sandbox = Sandbox::empty();
    sandbox.write("src/readme", "");
    sandbox.cmtui(&["-S", "src", "-B", "build"]).exits(2).says("CMakeLists.txt");
    assert!(!sandbox.path("build").exists());
}

#[test]
fn no_cmake() {
    let sandbox = Sandbox::project(PLAIN);
    let run = |args: &[&str]| {
        Run::of(
            sandbox.command(CMTUI).args(args).args(["-S", "src", "-B", "build"]).env("PATH", ""),
        )
    };
    run(&[]).exits(2).says("--cmake");
    run(&["configure"]).exits(2).says("--cmake");
    run(&["list"]).ok().says("APP_FAST");
    assert!(!sandbox.path("build").exists());
}

#[test]
fn a_corrupt_cache() {
    let sandbox = Sandbox::project(PLAIN);
    sandbox.write("build/CMakeCache.txt", "A:BOOL=ON\nnonsense\n");
    sandbox.open(&[]).sees("CMakeCache.txt is corrupt: line 2").exits(2);
    assert_eq!(sandbox.read("build/CMakeCache.txt"), "A:BOOL=ON\nnonsense\n");
}

#[test]
fn no_terminal() {
    configured(PLAIN).cmtui(&["build"]).exits(2).says("needs a terminal").says("cmtui list");
}

#[test]
fn a_read_only_cache() {
    let sandbox = configured(PLAIN);
    let file = sandbox.path("build/CMakeCache.txt");
    let mut permissions = file.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(file, permissions).unwrap();
    let mut terminal = sandbox.open(&[]).ready();
    for key in ["c", "w"] {
        terminal
            .go_to("APP_MODE")
            .press("i\x15large\r")
            .press(key)
            .sees("read-only")
            .sees("your edits are still here");
        terminal.press("\r").no_longer_sees("read-only").sees_line(&["* APP_MODE", "[large]"]);
    }
    terminal.press("x\r").sees("Wrote preset");
    assert_eq!(sandbox.cached("build", "APP_MODE").unwrap(), "medium");
}
