//! The scriptable commands and probes on Windows, with CMake, Ninja and TinyCC on PATH.
//! `./dev cross` runs them under Wine.
#![cfg(windows)]

mod caches;
mod paths;
mod processes;
mod shells;
#[allow(dead_code, unused_imports, reason = "it is the main suite's")]
#[path = "../suite/support/mod.rs"]
mod support;

use support::{CMTUI, Run, Sandbox};

const NINJA: &str = "-GNinja";

impl Sandbox {
    /// As Windows spells it.
    fn native(&self, relative: &str) -> String {
        self.path(relative).display().to_string().replace('/', "\\")
    }

    /// As CMake spells it.
    fn cmakes(&self, relative: &str) -> String {
        self.native(relative).replace('\\', "/")
    }
}

#[test]
fn the_whole_job_without_the_interface() {
    let sandbox = Sandbox::project(
        r#"
        include(cmake/Cmtui.cmake)
        option(TLS "" OFF)
        option(WEB "" OFF)
        option(X11 "" OFF)
        add_subdirectory(part)
        #- part/CMakeLists.txt
        if(WEB AND NOT TLS)
          message(FATAL_ERROR "WEB needs TLS")
        elseif(X11 AND WIN32)
          message(FATAL_ERROR "no X11 on Windows")
        endif()
        "#,
    );
    sandbox.cmtui(&["init", "src"]).ok();
    let report = sandbox.check(&["-DX11=ON"]);
    assert_eq!(report.conflicts()[0]["file"], "part/CMakeLists.txt");
    sandbox.on_tree("configure", &[NINJA, "-DWEB=ON"]).exits(1).says("set TLS = ON");
    sandbox.on_tree("configure", &[NINJA, "-DWEB=ON", "--force"]).exits(1).says("WEB needs TLS");
    sandbox.on_tree("configure", &["-DTLS=ON"]).ok().says("Generating done");
    sandbox.on_tree("explain", &["TLS"]).ok().says("It is ON (your choice)");
    sandbox.on_tree("export", &["--name", "mine"]).ok();
    let presets: serde_json::Value =
        serde_json::from_str(&sandbox.read("src/CMakeUserPresets.json")).unwrap();
    assert_eq!(
        presets["configurePresets"][0]["cacheVariables"],
        serde_json::json!({"TLS": "ON", "WEB": "ON"})
    );
    sandbox.cmake(&["-S", "src", "-B", "again", "--preset", "mine"]).ok();
    assert_eq!(sandbox.cached("again", "WEB").unwrap(), "ON");
}

#[test]
fn a_probe_examines_the_compiler_and_makes_its_checks() {
    let sandbox = Sandbox::project(
        r#"
        cmake_minimum_required(VERSION 3.20)
        project(p C)
        include(CheckIncludeFile)
        check_include_file(windows.h HAVE_WINDOWS_H)
        check_include_file(sys/epoll.h HAVE_EPOLL_H)
        option(EPOLL "" ON)
        if(NOT HAVE_WINDOWS_H OR (EPOLL AND NOT HAVE_EPOLL_H))
          message(FATAL_ERROR "no way to wait")
        endif()
        "#,
    );
    let mut command = sandbox.command(CMTUI);
    command.args(["check", "--probe", NINJA, "-Ssrc", "-Bbuild"]).env("CC", "tcc");
    let run = Run::of(command.env("CMTUI_PROBE_TIMEOUT", "120")).exits(1);
    run.says("sys/epoll.h is missing").says("fix 1: set EPOLL = OFF");
}
