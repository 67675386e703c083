//! The lock, and that nothing outlives a run that is stopped.

use std::fs::{self, File};
use std::os::windows::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, process, thread};

use windows_sys::Win32::System::Console::{
    CTRL_C_EVENT, GenerateConsoleCtrlEvent, SetConsoleCtrlHandler,
};
use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;

use crate::NINJA;
use crate::support::{CMTUI, Run, Sandbox};

const ROLE: &str = "CMTUI_TEST_ROLE";
const TREE: [&str; 3] = [NINJA, "-Ssrc", "-Bbuild"];
const PATIENCE: Duration = Duration::from_secs(90);

/// The arguments with which this program runs the present test again, up to [`play_role`].
fn this_test() -> [String; 2] {
    ["--exact".into(), thread::current().name().unwrap().into()]
}

fn in_role(role: &str) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(this_test()).env(ROLE, role).stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn play_role() {
    let Ok(role) = env::var(ROLE) else { return };
    let wait_for_orphan = || wait_until(|| fs::exists("started").unwrap());
    match &*role {
        // It holds a lock for as long as it lives.
        "orphan" => {
            let held = File::create("held").unwrap();
            held.lock().unwrap();
            fs::write("started", "").unwrap();
            thread::sleep(2 * PATIENCE);
        }
        "parent" => drop(in_role("orphan").spawn()),
        "stay" | "leave" => {
            assert!(in_role("parent").status().unwrap().success());
            wait_for_orphan();
            thread::sleep(if role == "stay" { 2 * PATIENCE } else { Duration::ZERO });
        }
        // A user who types these arguments, and then presses Ctrl-C.
        arguments => {
            // SAFETY: it takes plain values. A child inherits whether Ctrl-C is ignored.
            let ignore_ctrl_c =
                |is_ignored: bool| unsafe { SetConsoleCtrlHandler(None, is_ignored.into()) };
            ignore_ctrl_c(false);
            let mut cmtui =
                Command::new(CMTUI).args(arguments.split(' ')).args(TREE).spawn().unwrap();
            ignore_ctrl_c(true);
            wait_for_orphan();
            // SAFETY: it takes plain integers.
            unsafe { GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0) };
            process::exit(cmtui.wait().unwrap().code().unwrap());
        }
    }
    process::exit(0);
}

#[track_caller]
fn wait_until(holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE);
        thread::sleep(Duration::from_millis(20));
    }
}

fn wait_for_the_orphans_end(sandbox: &Sandbox) {
    wait_until(|| File::open(sandbox.path("held")).unwrap().try_lock().is_ok());
}

/// In a console of its own, so that Ctrl-C there reaches nothing else.
fn interrupted(sandbox: &Sandbox, arguments: &str) -> Command {
    let mut command = in_role(arguments);
    command.current_dir(sandbox.root()).creation_flags(CREATE_NO_WINDOW);
    command
}

/// The project looks for an installed package, whose file starts this program in that role.
fn with_package(role: &str) -> Sandbox {
    let sandbox =
        Sandbox::project("find_package(Slow CONFIG PATHS \"${CMAKE_SOURCE_DIR}/../slow\")");
    let (program, arguments) = (env::current_exe().unwrap(), this_test().join(" "));
    let (program, root) = (program.display(), sandbox.cmakes(""));
    // CMake would wait for a pipe that the orphan has inherited.
    let code = format!(
        "set(ENV{{{ROLE}}} {role})
         execute_process(COMMAND [[{program}]] {arguments} WORKING_DIRECTORY [[{root}]]
                         OUTPUT_FILE [[{root}/log]] ERROR_FILE [[{root}/log]])"
    );
    sandbox.write("slow/SlowConfig.cmake", code);
    sandbox
}

#[test]
fn ctrl_c_ends_cmake_with_all_that_it_started_and_keeps_the_choices() {
    play_role();
    let sandbox = with_package("stay");
    Run::of(&mut interrupted(&sandbox, "configure -DMINE=1")).exits(130);
    wait_for_the_orphans_end(&sandbox);
    assert_eq!(sandbox.cached("build", "MINE").unwrap(), "1");
}

#[test]
fn a_second_cmtui_is_refused_and_a_killed_one_takes_cmake_with_it() {
    play_role();
    let sandbox = with_package("stay");
    let mut first =
        sandbox.command(CMTUI).arg("configure").args(TREE).stdout(Stdio::null()).spawn().unwrap();
    wait_until(|| sandbox.path("started").exists());
    sandbox.write("slow/SlowConfig.cmake", "");
    let second = sandbox.on_tree("configure", &[]);
    first.kill().unwrap();
    first.wait().unwrap();
    second.exits(2).says("another cmtui is configuring");
    wait_for_the_orphans_end(&sandbox);
}

#[test]
fn a_probe_leaves_no_process_and_no_file_whether_it_ends_or_is_interrupted() {
    play_role();
    for (role, status) in [("leave", 0), ("stay", 130)] {
        let sandbox = with_package(role);
        let temporary = sandbox.path("temporary");
        fs::create_dir(&temporary).unwrap();
        let mut command = interrupted(&sandbox, "check --probe");
        if role == "leave" {
            command = sandbox.command(CMTUI);
            command.args(["check", "--probe"]).args(TREE);
        }
        Run::of(command.env("TMP", &temporary).env("CMTUI_PROBE_TIMEOUT", "600")).exits(status);
        wait_for_the_orphans_end(&sandbox);
        assert_eq!(fs::read_dir(temporary).unwrap().count(), 0);
    }
}
