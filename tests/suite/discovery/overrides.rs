//! Requests that the project overrides.

use super::{configured, state};
use crate::support::Sandbox;

#[test]
fn a_chain_of_overrides_is_explained_step_by_step() {
    let project = configured(
        r#"
        option(A "" OFF)
        option(B "" OFF)
        option(C "" ON)
        if(A)
          set(B ON)
        endif()
        if(B)
          set(C OFF CACHE BOOL "" FORCE)
        endif()"#,
    );
    let report = project.check(&["-DA=ON"]);
    assert_eq!(
        [state(&report, "B"), state(&report, "C")],
        ["ON: constrained by A", "OFF: constrained by B"]
    );
    assert_eq!(report.option("C")["reasons"][0]["line"], 10);
}

#[test]
fn an_option_that_is_always_overwritten_is_not_editable() {
    let project = configured("option(A \"\" OFF)\noption(B \"\" OFF)\nset(A ON)\nset(B ${A})");
    let report = project.check(&["-DA=OFF"]);
    assert_eq!(state(&report, "A"), "ON: set by the project");
    assert_eq!([&report.option("A")["editable"], &report.option("B")["editable"]], [false, false]);
}

#[test]
fn force_can_come_from_a_variable() {
    let project = configured(
        r#"
        option(RESET "" OFF)
        if(RESET)
          set(force FORCE)
        endif()
        set(KIND plain CACHE STRING "Some kind" ${force})"#,
    );
    assert_eq!(project.check(&["-DKIND=own"]).value("KIND"), "own");
    assert_eq!(
        state(&project.check(&["-DKIND=own", "-DRESET=ON"]), "KIND"),
        "plain: constrained by RESET"
    );
}

#[test]
fn turning_off_what_is_not_declared_yet_overrides_its_default() {
    let project = Sandbox::project("if(NOT A)\nset(A OFF)\nendif()\noption(A \"\" ON)");
    assert_eq!(project.check(&[]).value("A"), "OFF");
    assert_eq!(project.check(&["-DA=ON"]).value("A"), "ON");
}

#[test]
fn unsetting_the_entry_overrides_it() {
    let project =
        configured("option(A \"\" OFF)\noption(B \"\" ON)\nif(A)\nunset(B CACHE)\nendif()");
    assert_eq!(state(&project.check(&["-DA=ON"]), "B"), "OFF: constrained by A");
}

#[test]
fn an_entry_that_is_removed_and_declared_again_has_its_second_value() {
    let project = Sandbox::project(
        r#"
        set(SHELL auto CACHE STRING "")
        if(SHELL STREQUAL "auto")
          unset(SHELL CACHE)
          set(SHELL dash CACHE STRING "")
        endif()"#,
    );
    assert_eq!(project.check(&["-DSHELL=zsh"]).value("SHELL"), "zsh");
    assert_eq!(project.check(&[]).value("SHELL"), "dash");
    project.configure(&[]).ok();
    assert_eq!(project.cached("build", "SHELL").as_deref(), Some("dash"));
    assert_eq!(project.check(&["-DSHELL=auto"]).value("SHELL"), "dash");
}

#[test]
fn unsetting_an_empty_variable_uncovers_the_entry() {
    let project = configured("set(NAME red CACHE STRING \"\")\nset(NAME \"\")\nunset(NAME)");
    assert_eq!(project.check(&["-DNAME=blue"]).value("NAME"), "blue");
}

#[test]
fn respelling_or_restoring_a_value_is_no_override() {
    let project = configured(
        r#"
        option(A "" ON)
        if(A)
          set(A 1)
        else()
          set(A 0)
        endif()
        option(B "" ON)
        set(kept ${B})
        set(B OFF)
        set(B ${kept})
        set(B "${B}" CACHE BOOL "" FORCE)"#,
    );
    let report = project.check(&[]);
    assert_eq!([state(&report, "A"), state(&report, "B")], ["ON: default", "ON: default"]);
}

#[test]
fn a_subdirectory_reaches_its_parent_only_by_parent_scope() {
    let project = configured(
        r#"
        option(A "" OFF)
        option(LOCAL "" ON)
        option(PASSED "" ON)
        add_subdirectory(sub)
        #- sub/CMakeLists.txt
        if(A)
          set(LOCAL OFF)
          set(PASSED OFF)
        endif()
        set(PASSED ${PASSED} PARENT_SCOPE)"#,
    );
    let report = project.check(&["-DA=ON"]);
    assert_eq!(
        [state(&report, "LOCAL"), state(&report, "PASSED")],
        ["ON: default", "OFF: constrained by A"]
    );
    assert_eq!(report.option("PASSED")["reasons"][0]["line"], 3);
}

#[test]
fn whether_option_honours_a_variable_depends_on_the_policy() {
    for (version, value) in [("3.12", "OFF"), ("3.13", "ON")] {
        let text = format!(
            "cmake_minimum_required(VERSION {version})\nproject(p NONE)\nset(A ON)\noption(A \"\" OFF)"
        );
        assert_eq!(Sandbox::project(&text).check(&[]).value("A"), value, "{version}");
    }
}

#[test]
fn forcing_an_empty_build_type_gives_it_a_default() {
    let project = Sandbox::project(
        r#"
        if(NOT CMAKE_BUILD_TYPE)
          set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
        endif()"#,
    );
    project.configure(&[]).ok();
    assert_eq!(state(&project.check(&[]), "CMAKE_BUILD_TYPE"), "Release: default");
    assert_eq!(project.check(&["-DCMAKE_BUILD_TYPE="]).value("CMAKE_BUILD_TYPE"), "Release");
}

#[test]
fn an_override_that_hangs_on_a_search_is_not_claimed() {
    let project = configured(
        r#"
        option(ZIP "" OFF)
        if(ZIP)
          find_library(ZIP_LIBRARY no-such-zip)
          if(NOT ZIP_LIBRARY)
            set(ZIP OFF)
          endif()
        endif()"#,
    );
    let report = project.check(&["-DZIP=ON"]);
    assert_eq!(report.value("ZIP"), "ON");
    assert_eq!(report.option("ZIP")["known"], false);
    project.configure(&["-DZIP=ON"]).ok();
    let report = project.check(&[]);
    assert_eq!(report.value("ZIP"), "OFF");
    assert_eq!(report.option("ZIP")["known"], true);
}

#[test]
fn a_directory_that_either_of_two_lines_adds_is_one_directory() {
    let project = Sandbox::project(
        r#"
        option(EARLY "" OFF)
        if(EARLY)
          add_subdirectory(part)
        endif()
        if(NOT EARLY)
          add_subdirectory(part)
        endif()
        #- part/CMakeLists.txt
        option(INNER "" OFF)
        set(INNER ON)"#,
    );
    for argument in ["-DEARLY=ON", "-DEARLY=OFF"] {
        assert_eq!(project.check(&[argument]).value("INNER"), "ON", "{argument}");
    }
}
