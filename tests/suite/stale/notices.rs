//! What CMake passes over in silence.
#![cfg(unix)]

use super::*;
use crate::support::{CMTUI, Run};

const WITH_C: &str = "cmake_minimum_required(VERSION 3.20)\nproject(p C)";

#[test]
fn a_compiler_or_flags_in_the_environment_that_the_cache_outranks_are_named() {
    let sandbox = Sandbox::seen(WITH_C, &["-DCMAKE_C_FLAGS=-O1 -g"]);
    let with = |command: &str, variable: &str, value: &str| {
        Run::of(sandbox.command(CMTUI).args([command, "build"]).env(variable, value)).ok()
    };
    with("check", "CC", "/no/such/cc").says("CC=/no/such/cc in the environment is ignored");
    with("configure", "CFLAGS", "-O3").says("CFLAGS=-O3 in the environment is ignored");
    with("check", "CFLAGS", "-g").never_says("ignored");
    with("check", "CC", &sandbox.cached("build", "CMAKE_C_COMPILER").unwrap())
        .never_says("ignored");
    with("check", "CXXFLAGS", "-O3").never_says("ignored");
}

#[test]
fn flags_that_replace_a_toolchains_are_named() {
    let sandbox = Sandbox::project(WITH_C);
    sandbox.write("board.cmake", "set(CMAKE_C_FLAGS_INIT \"-DBOARD -g\")");
    let toolchain = format!("-DCMAKE_TOOLCHAIN_FILE={}", sandbox.full("board.cmake"));
    sandbox.on_tree("check", &[&toolchain, "-DCMAKE_C_FLAGS=-g"]).says("and so drops -DBOARD");
    sandbox.on_tree("configure", &[&toolchain]).ok().never_says("note:");
    sandbox.on_tree("check", &[]).never_says("note:").never_says("stale");
    sandbox.on_tree("check", &["-DCMAKE_C_FLAGS=-g -DBOARD -O1"]).never_says("note:");
    sandbox.on_tree("check", &["-DCMAKE_C_FLAGS=-O1"]).says("and so drops -DBOARD -g");
}

#[test]
fn a_toolchain_file_that_was_named_too_late_is_loaded_by_a_refresh() {
    let sandbox = Sandbox::project("option(T_MINE \"\" OFF)\nmessage(STATUS \"board=${BOARD}.\")");
    sandbox.write("board.cmake", "set(BOARD small)");
    sandbox.configure(&["-DT_MINE=ON"]).ok();
    sandbox.configure(&[&format!("-DCMAKE_TOOLCHAIN_FILE={}", sandbox.full("board.cmake"))]).ok();
    sandbox.on_tree("configure", &[]).ok().says("named too late").says("board=.");
    sandbox.on_tree("configure", &["--refresh"]).ok().says("board=small.");
    sandbox.holds("T_MINE", "ON");
    sandbox.on_tree("check", &[]).never_says("too late");

    let own = Sandbox::seen("set(CMAKE_TOOLCHAIN_FILE ${CMAKE_SOURCE_DIR}/board.cmake)", &[]);
    own.on_tree("check", &[]).says("that CMakeLists.txt:3 names was never loaded");
}

#[test]
fn an_option_that_is_read_before_it_is_declared_makes_the_second_configure_differ() {
    let sandbox = Sandbox::project(
        r#"if(NOT T_THREADS)
             set(T_POOL OFF)
           endif()
           option(T_THREADS "" ON)
           option(T_POOL "" ON)"#,
    );
    let notice =
        "T_THREADS is read (CMakeLists.txt:3) before it is declared; T_POOL was OFF and will be ON";
    sandbox.on_tree("configure", &[]).ok().says(notice);
    assert!(sandbox.check(&[]).0["notices"][0].as_str().unwrap().contains(notice));
    sandbox.on_tree("configure", &[]).ok();
    sandbox.on_tree("check", &[]).never_says("note:").never_says("stale");

    let harmless = Sandbox::seen("if(NOT DEFINED T_A)\n option(T_A \"\" ON)\nendif()", &[]);
    harmless.on_tree("check", &[]).never_says("note:");
}
