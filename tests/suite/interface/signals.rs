//! However cmtui is stopped, the terminal is restored and no CMake is left running.

use super::*;
use crate::support::key::*;
use crate::support::{CMTUI, Run};

/// With `T_HANG` on, the configure starts a grandchild that says its id and never ends.
const HANGS: &str = r#"
option(T_HANG "" OFF)
option(T_OTHER "" OFF)
if(T_HANG)
  execute_process(COMMAND sh -c "echo $$ > pid; echo hanging; exec sleep 1000" WORKING_DIRECTORY ${CMAKE_BINARY_DIR})
endif()
"#;

fn kill(sandbox: &Sandbox, signal: &str, pid: u32) {
    Run::of(sandbox.command("sh").args(["-c", &format!("kill -{signal} {pid}")])).ok();
}

/// A process that has ended but that nobody has waited for counts as gone.
#[track_caller]
fn assert_grandchild_gone(sandbox: &Sandbox) {
    let state = Run::of(sandbox.command("ps").args([
        "-o",
        "stat=",
        "-p",
        sandbox.read("build/pid").trim(),
    ]));
    assert!(matches!(state.stdout.trim().chars().next(), None | Some('Z')), "{state:?}");
}

#[test]
fn escape_and_ctrl_c_cancel_a_configure_and_keep_the_edits() {
    for key in [ESC, "\x03"] {
        let sandbox = configured(HANGS);
        let mut terminal = sandbox.open(&[]).ready();
        terminal.go_to("T_HANG").press(" c").sees("hanging").sees_line(&["░", " s"]);
        terminal.press(key).sees("Cancelled. Edits are kept").sees_line(&["* T_HANG", "ON"]);
        assert_grandchild_gone(&sandbox);
        terminal.press("R").sees("Restored");
        assert_eq!(sandbox.cached("build", "T_HANG").unwrap(), "OFF");
    }
}

#[test]
fn a_signal_ends_cmake_too_and_restores_the_terminal() {
    for (signal, status) in [("TERM", 143), ("INT", 130), ("HUP", 129)] {
        let sandbox = configured(HANGS);
        let mut terminal = sandbox.open(&["-DT_HANG=ON"]).ready();
        kill(&sandbox, signal, terminal.press("c").sees("hanging").pid());
        terminal.exits(status).assert_restored();
        assert_grandchild_gone(&sandbox);
    }
}

#[test]
fn ctrl_c_cancels_the_configure_command() {
    let sandbox = configured(HANGS);
    let mut terminal =
        Terminal::spawn(sandbox.command(CMTUI).args(["configure", "build", "-DT_HANG=ON"]), 80, 24);
    terminal.sees("hanging").press("\x03").exits(130);
    assert_grandchild_gone(&sandbox);
}

#[test]
fn ctrl_c_quits_and_asks_first_about_unsaved_edits() {
    let sandbox = configured(PLAIN);
    sandbox.open(&[]).ready().press("\x03").exits(130).assert_restored();
    sandbox
        .open(&["-DAPP_FAST=ON"])
        .ready()
        .press("\x03")
        .sees("Quit?")
        .press("\x03")
        .exits(130)
        .assert_restored();
}

#[test]
fn ctrl_z_hands_the_terminal_to_the_shell_and_fg_brings_the_edits_back() {
    let sandbox = configured(PLAIN);
    let mut shell = sandbox.command("sh");
    let mut terminal =
        Terminal::spawn(shell.arg("-i").env("PS1", "prompt> ").env("CMTUI", CMTUI), 120, 32);
    terminal
        .sees("prompt>")
        .press("sh -c '\"$CMTUI\" build; echo ended'\r")
        .sees("APP_FAST")
        .press(" ")
        .sees("1 edit");
    terminal.press("\x1a").sees("Stopped").assert_restored();
    terminal
        .press("stty -a; fg\r")
        .sees_line(&["* APP_FAST", "ON"])
        .press("w")
        .sees("Wrote")
        .sees(" icanon");
}

#[test]
fn ctrl_z_and_ctrl_c_in_the_editor_are_the_editors() {
    let sandbox = configured(PLAIN);
    sandbox.write("edit.sh", "echo editing; read -r line; echo \"got $line\"; read -r line");
    let mut shell = sandbox.command("sh");
    shell.arg("-i").env("PS1", "prompt> ").env("CMTUI", CMTUI).env("EDITOR", "sh edit.sh");
    let mut terminal = Terminal::spawn(&shell, 120, 32);
    terminal
        .sees("prompt>")
        .press("\"$CMTUI\" build\r")
        .sees("CMakeLists.txt:3")
        .press(" o")
        .sees("editing");
    terminal.press("\x1a").sees("Stopped").press("fg\rmore\r").sees("got more");
    terminal
        .press("\x03")
        .sees("Cannot open the editor")
        .press(ENTER)
        .sees_line(&["* APP_FAST", "ON"]);
}
