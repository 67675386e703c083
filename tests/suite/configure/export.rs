//! An export holds all that the user gave, and nothing that the project did.

use crate::support::{CMTUI, Run, Sandbox};

fn arguments(sandbox: &Sandbox) -> Run {
    sandbox.on_tree("export", &["--format=args"]).ok()
}

const FORCING: &str = r#"
    cmake_minimum_required(VERSION 3.20)
    project(p C)
    if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
      set(CMAKE_INSTALL_PREFIX /opt/theirs CACHE PATH "Where it goes." FORCE)
    endif()
    if(NOT CMAKE_BUILD_TYPE)
      set(CMAKE_BUILD_TYPE Release CACHE STRING "How it is built." FORCE)
    endif()
    set(CMAKE_C_FLAGS "${CMAKE_C_FLAGS} -Wall" CACHE STRING "" FORCE)
    set(BUNDLE auto CACHE STRING "A file, or auto.")
    if(BUNDLE STREQUAL auto)
      unset(BUNDLE CACHE)
      if(EXISTS ${CMAKE_SOURCE_DIR}/CMakeLists.txt)
        set(BUNDLE ${CMAKE_SOURCE_DIR}/CMakeLists.txt CACHE STRING "A file.")
      endif()
    endif()"#;

#[test]
fn what_the_project_set_is_never_the_users() {
    for by_cmtui in [true, false] {
        let sandbox = Sandbox::project(FORCING);
        for _ in 0..2 {
            if by_cmtui { sandbox.on_tree("configure", &[]) } else { sandbox.configure(&[]) }.ok();
        }
        let report = sandbox.check(&[]);
        for name in ["CMAKE_INSTALL_PREFIX", "CMAKE_BUILD_TYPE", "CMAKE_C_FLAGS", "BUNDLE"] {
            assert!(report.option(name)["requested"].is_null(), "{}", report.option(name));
        }
        arguments(&sandbox).never_says("-D");
    }
}

#[test]
fn what_the_user_gave_is_there_even_if_it_is_cmakes_default() {
    let sandbox = Sandbox::project(FORCING);
    sandbox.on_tree("configure", &["-DCMAKE_INSTALL_PREFIX=/usr/local", "-DCMAKE_C_FLAGS=-g"]).ok();
    sandbox.on_tree("configure", &[]).ok();
    arguments(&sandbox).says("-DCMAKE_C_FLAGS=-g -DCMAKE_INSTALL_PREFIX:PATH=/usr/local");
    let sandbox = Sandbox::project(FORCING);
    sandbox.configure(&["-DCMAKE_INSTALL_PREFIX=/usr/local", "-DCMAKE_BUILD_TYPE=Debug"]).ok();
    arguments(&sandbox).says("-DCMAKE_BUILD_TYPE=Debug -DCMAKE_INSTALL_PREFIX:PATH=/usr/local");
}

#[test]
fn what_came_through_the_environment_or_a_script_is_there_and_outlasts_a_reset() {
    let sandbox =
        Sandbox::project("cmake_minimum_required(VERSION 3.20)\nproject(p C)\n#- tools.cmake");
    sandbox.write(
        "init.cmake",
        "set(ENV{BOARD} tiny)\nexecute_process(COMMAND printf 7 OUTPUT_VARIABLE n)\nset(N ${n} CACHE STRING \"\")",
    );
    let args = ["configure", "-Ssrc", "-Bbuild", "-Cinit.cmake"];
    Run::of(sandbox.command(CMTUI).env("CFLAGS", "-O1").args(args)).ok();
    arguments(&sandbox).says("BOARD=tiny CFLAGS=-O1").says("-DN:STRING=7");
    sandbox.on_tree("configure", &["--toolchain=tools.cmake"]).ok().says("is reset");
    assert_eq!(sandbox.cached("build", "CMAKE_C_FLAGS").as_deref(), Some("-O1"));
}

#[test]
fn a_choice_that_the_project_took_out_of_the_cache_is_there_until_another_replaces_it() {
    let sandbox = Sandbox::project(
        r#"set(MODE a CACHE STRING "")
        if(DEFINED OLD_MODE)
          set(MODE ${OLD_MODE} CACHE STRING "" FORCE)
          unset(OLD_MODE CACHE)
        endif()"#,
    );
    sandbox.on_tree("configure", &["-DOLD_MODE=b"]).ok();
    arguments(&sandbox).says("-DOLD_MODE=b");
    sandbox.on_tree("configure", &["-DMODE=c"]).ok();
    arguments(&sandbox).says("-DMODE=c").never_says("OLD_MODE");
}
