//! Each kind of question, against what real CMake then does.

use serde_json::json;

use super::{C_PROJECT, Machine, need};

#[test]
fn a_package_settles_a_conflict_both_ways_by_version_and_component() {
    let machine = Machine::with(
        r#"
        option(WITH_FROB "" OFF)
        option(WITH_GUI "" OFF)
        set(FROB_LEAST 1.0 CACHE STRING "")
        if(WITH_GUI)
          set(parts gui)
        endif()
        if(WITH_FROB)
          find_package(Frob ${FROB_LEAST} REQUIRED COMPONENTS core ${parts})
        endif()"#,
    );
    let on = "-DWITH_FROB=ON";
    assert_eq!(machine.agrees(&[], true).0["needs"], json!([]));
    let unasked = machine.run("check", &["--json", on]).ok().report();
    assert_eq!(
        [&need(&unasked, "Frob")["found"], &need(&unasked, "Frob")["required"]],
        [&json!(null), &json!(true)]
    );

    let report = machine.agrees(&[on], false);
    let frob = need(&report, "Frob");
    assert_eq!(
        [&frob["found"], &frob["kind"], &frob["sought"]],
        [&json!(false), &json!("package"), &json!("FrobConfig.cmake")]
    );
    assert!(frob["options"].as_array().unwrap().contains(&json!("WITH_FROB")));

    machine.install(
        "Frob",
        "1.5",
        "if(gui IN_LIST Frob_FIND_COMPONENTS)\nset(Frob_FOUND FALSE)\nendif()",
    );
    let report = machine.agrees(&[on], true);
    let frob = need(&report, "Frob");
    assert_eq!([&frob["found"], &frob["version"]], [&json!(true), &json!("1.5")]);
    assert_eq!(frob["path"], machine.spell("@/usr/lib/cmake/Frob/FrobConfig.cmake"));
    machine.agrees(&[on, "-DWITH_GUI=ON"], false);
    machine.agrees(&[on, "-DFROB_LEAST=2"], false);
    machine.run("check", &["--probe", on, "-DFROB_LEAST=2"]).exits(1).says("version 1.5 is there");
}

#[test]
fn what_a_package_defines_settles_values_and_targets() {
    let machine = Machine::with(
        r#"
        find_package(Frob QUIET)
        option(USE_FROB "" ${Frob_FOUND})
        option(WANT_FAST "" OFF)
        option(WANT_GUI "" OFF)
        if(WANT_FAST AND NOT FAST_FROBBING)
          message(FATAL_ERROR "Frob is slow")
        endif()
        if(WANT_GUI AND NOT TARGET Frob::gui)
          message(FATAL_ERROR "Frob has no GUI")
        endif()
        if(Frob_FOUND AND NOT TARGET Frob::core)
          message(FATAL_ERROR "Frob has no core")
        endif()"#,
    );
    let value = || {
        let report = machine.agrees(&[], true);
        assert_eq!(need(&report, "Frob")["required"], false);
        assert_eq!(report.option("USE_FROB")["known"], true);
        report.value("USE_FROB").to_owned()
    };
    assert_eq!(value(), "OFF");
    machine.install(
        "Frob",
        "1",
        "set(FAST_FROBBING 1)\nadd_library(Frob::core INTERFACE IMPORTED)",
    );
    assert_eq!(value(), "ON");
    machine.agrees(&["-DWANT_FAST=ON"], true);
    machine.agrees(&["-DWANT_GUI=ON"], false);
}

#[test]
fn files_and_programs_are_found_where_the_hints_point() {
    let machine = Machine::with(&format!(
        "{C_PROJECT}{}",
        r#"
        set(SDK "" CACHE PATH "")
        find_library(FROB_LIBRARY NAMES frob HINTS ${SDK}/lib REQUIRED)
        find_path(FROB_INCLUDE_DIR frob/frob.h REQUIRED)
        find_file(FROB_TABLE frob.txt PATHS data REQUIRED)
        find_library(KNOB_LIBRARY NAMES libknob knob)
        find_library(LIBRA_LIBRARY libra)
        find_program(FROBC frobc)
        if(NOT FROBC)
          message(FATAL_ERROR "install frobc")
        endif()
        #- data/frob.txt"#
    ));
    let report = machine.agrees(&[], false);
    assert_eq!(report.conflicts().len(), 3);
    let sought = ["frob", "frob/frob.h", "frobc"].map(|name| need(&report, name)["sought"].clone());
    assert_eq!(sought, ["libfrob.so", "frob/frob.h", "bin/frobc"]);
    assert_eq!(need(&report, "libknob")["sought"], "libknob.so");
    assert_eq!(need(&report, "libra")["sought"], "liblibra.so");
    assert_eq!(need(&report, "frob.txt")["path"], machine.spell("@/src/data/frob.txt"));

    machine.write("sdk/lib/libfrob.a", "");
    machine.write("usr/include/frob/frob.h", "");
    machine.script("usr/bin/frobc", "");
    machine.agrees(&[], false);
    let report = machine.agrees(&["-DSDK=@/sdk"], true);
    assert_eq!(
        [&need(&report, "frob")["kind"], &need(&report, "frobc")["kind"]],
        ["library", "program"]
    );
}

#[test]
fn the_projects_own_find_module_is_walked_and_its_searches_are_probed() {
    let machine = Machine::with(
        r#"
        list(APPEND CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR})
        find_package(Frob 2 REQUIRED)
        #- FindFrob.cmake
        find_path(FROB_INCLUDE_DIR frob.h)
        if(FROB_INCLUDE_DIR)
          file(STRINGS ${FROB_INCLUDE_DIR}/frob.h line REGEX VERSION)
          string(REGEX REPLACE ".* " "" Frob_VERSION "${line}")
        endif()
        include(FindPackageHandleStandardArgs)
        find_package_handle_standard_args(Frob REQUIRED_VARS FROB_INCLUDE_DIR VERSION_VAR Frob_VERSION)"#,
    );
    let report = machine.agrees(&[], false);
    assert_eq!(report.0["needs"].as_array().unwrap().len(), 1);
    assert_eq!(need(&report, "Frob")["sought"], "frob.h");
    machine.write("old/include/frob.h", "#define VERSION 1.9\n");
    machine.write("new/include/frob.h", "#define VERSION 2.1\n");
    machine.agrees(&["-DFrob_ROOT=@/old"], false);
    assert_eq!(need(&machine.agrees(&["-DFrob_ROOT=@/new"], true), "Frob")["version"], "2.1");
}

#[test]
fn pkg_config_is_asked_for_modules_and_their_versions() {
    let machine = Machine::with(
        r#"
        option(RECENT "" OFF)
        find_package(PkgConfig REQUIRED)
        pkg_check_modules(FROB REQUIRED IMPORTED_TARGET frob>=1)
        if(RECENT AND FROB_VERSION VERSION_LESS 2)
          message(FATAL_ERROR "too old")
        endif()"#,
    );
    assert_eq!(need(&machine.agrees(&[], false), "frob")["sought"], "frob.pc");
    machine.write("usr/lib/pkgconfig/frob.pc", "Name: frob\nDescription: -\nVersion: 1.4\n");
    assert_eq!(need(&machine.agrees(&[], true), "frob")["version"], "1.4");
    machine.agrees(&["-DRECENT=ON"], false);
}

#[test]
fn a_language_is_found_with_its_compiler_or_is_missing() {
    let machine = Machine::with(&format!(
        "{C_PROJECT}{}",
        r#"
        option(WITH_CXX "" OFF)
        option(ONLY_MSVC "" OFF)
        if(WITH_CXX)
          enable_language(CXX)
        endif()
        if(ONLY_MSVC AND NOT CMAKE_C_COMPILER_ID STREQUAL "MSVC")
          message(FATAL_ERROR "wrong compiler")
        endif()"#
    ));
    let report = machine.agrees(&["-DWITH_CXX=ON"], true);
    assert_eq!(
        [&need(&report, "C++")["kind"], &need(&report, "C++")["found"]],
        [&json!("language"), &json!(true)]
    );
    machine.agrees(&["-DWITH_CXX=ON", "-DCMAKE_CXX_COMPILER=no-such-compiler"], false);
    machine.agrees(&["-DONLY_MSVC=ON"], false);
}

#[test]
fn checks_are_compiled_with_what_steers_them() {
    let machine = Machine::with(&format!(
        "{C_PROJECT}{}",
        r#"
        foreach(module CCompilerFlag IncludeFile SymbolExists CSourceCompiles TypeSize)
          include(Check${module})
        endforeach()
        set(FLAG -Wall CACHE STRING "")
        set(HEADER stdio.h CACHE STRING "")
        option(WITH_LIBM "" ON)
        option(WITH_MACRO "" ON)
        check_c_compiler_flag(${FLAG} HAVE_FLAG)
        check_include_file(${HEADER} HAVE_HEADER)
        if(WITH_LIBM)
          set(CMAKE_REQUIRED_LIBRARIES m)
        endif()
        check_symbol_exists(cos math.h HAVE_COS)
        if(WITH_MACRO AND HAVE_COS)
          string(APPEND CMAKE_C_FLAGS " -DANSWER=0")
        endif()
        check_c_source_compiles("int main(void) { return ANSWER; }" HAVE_ANSWER)
        check_type_size(char CHAR_SIZE)
        foreach(result HAVE_FLAG HAVE_HEADER HAVE_COS HAVE_ANSWER)
          if(NOT ${result} OR NOT CHAR_SIZE EQUAL 1)
            message(FATAL_ERROR "no ${result}")
          endif()
        endforeach()"#
    ));
    machine.agrees(&[], true);
    for wrong in ["-DFLAG=-fno-such-thing", "-DWITH_LIBM=OFF", "-DWITH_MACRO=OFF"] {
        machine.agrees(&[wrong], false);
    }
    assert_eq!(need(&machine.agrees(&["-DHEADER=frob.h"], false), "frob.h")["kind"], "header");
}

#[test]
fn a_check_may_link_a_target_that_a_package_defined() {
    let machine = Machine::with(&format!(
        "{C_PROJECT}{}",
        r#"
        include(CheckSymbolExists)
        find_package(Frob REQUIRED)
        set(CMAKE_REQUIRED_LIBRARIES Frob::frob)
        check_symbol_exists(FROB_FAST frob.h HAVE_FAST)
        if(NOT HAVE_FAST)
          message(FATAL_ERROR "too slow")
        endif()"#
    ));
    let target = "add_library(Frob::frob INTERFACE IMPORTED)\ntarget_include_directories(Frob::frob INTERFACE @/own)";
    machine.install("Frob", "1", target);
    machine.write("own/frob.h", "");
    machine.agrees(&[], false);
    machine.write("own/frob.h", "#define FROB_FAST\n");
    machine.agrees(&[], true);
}

#[test]
fn a_cross_build_searches_the_targets_root_and_not_the_host() {
    let machine = Machine::with(&format!(
        "{C_PROJECT}{}",
        r#"
        option(HOSTED "" OFF)
        find_path(FROB_INCLUDE_DIR frob.h REQUIRED)
        if(HOSTED AND NOT UNIX)
          message(FATAL_ERROR "no operating system")
        endif()
        #- board.cmake
        set(CMAKE_SYSTEM_NAME Generic)
        set(CMAKE_C_COMPILER cc)
        set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
        set(CMAKE_FIND_ROOT_PATH ${CMAKE_CURRENT_LIST_DIR}/../root)
        set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)"#
    ));
    machine.write("usr/include/frob.h", "");
    let cross = "-DCMAKE_TOOLCHAIN_FILE=board.cmake";
    machine.agrees(&["-DHOSTED=ON"], true);
    machine.agrees(&[cross], false);
    machine.write("root/include/frob.h", "");
    assert_eq!(need(&machine.agrees(&[cross], true), "frob.h")["found"], true);
    machine.agrees(&[cross, "-DHOSTED=ON"], false);
}

#[test]
fn what_the_configure_may_yet_provide_is_never_called_missing() {
    let machine = Machine::with(
        r#"
        file(WRITE ${CMAKE_BINARY_DIR}/made/MadeConfig.cmake "")
        find_package(Made REQUIRED PATHS ${CMAKE_BINARY_DIR}/made)
        execute_process(COMMAND echo ${CMAKE_SOURCE_DIR}/sdk OUTPUT_VARIABLE sdk OUTPUT_STRIP_TRAILING_WHITESPACE)
        find_path(TOLD told.h HINTS ${sdk} REQUIRED)
        #- sdk/told.h"#,
    );
    let report = machine.run("check", &["--json", "--probe"]).ok().report();
    assert_eq!(
        [&need(&report, "Made")["found"], &need(&report, "told.h")["found"]],
        [&json!(null); 2]
    );
    machine.real(&[]).ok();
}

#[test]
fn a_search_that_failed_in_the_last_configure_is_made_again() {
    let machine = Machine::with(
        "option(NEEDED \"\" OFF)\nfind_program(FROBC frobc)\nif(NEEDED AND NOT FROBC)\nmessage(FATAL_ERROR no)\nendif()",
    );
    machine.real(&[]).ok();
    machine.run("check", &["--probe", "-DNEEDED=ON"]).exits(1);
    machine.script("usr/bin/frobc", "");
    machine.run("check", &["--probe", "-DNEEDED=ON"]).ok().says("no conflicts");
}

#[test]
fn a_configured_tree_with_two_languages_is_probed_with_both() {
    let machine = Machine::with(
        r#"
        cmake_minimum_required(VERSION 3.20)
        project(p C CXX)
        option(WITH_FROB "" OFF)
        find_package(Threads)
        if(NOT CMAKE_USE_PTHREADS_INIT)
          message(FATAL_ERROR "no threads")
        elseif(WITH_FROB)
          find_package(Frob REQUIRED)
        endif()"#,
    );
    machine.agrees(&[], true);
    machine.real(&[]).ok();
    machine.run("check", &["--probe", "-DWITH_FROB=ON"]).exits(1).says("Frob is missing");
}

#[test]
fn a_command_that_a_find_module_defines_only_with_its_program_needs_that_program() {
    let machine = Machine::with(
        r#"
        option(WITH_LEXER "" ON)
        set(CMAKE_FIND_ROOT_PATH /nowhere)
        set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM ONLY)
        find_package(FLEX)
        if(WITH_LEXER)
          flex_target(lexer a.l "${CMAKE_BINARY_DIR}/a.c")
        endif()"#,
    );
    let report = machine.agrees(&[], false);
    assert_eq!(report.conflicts()[0]["fixes"][0]["WITH_LEXER"], "OFF");
    assert_eq!(need(&report, "FLEX")["required"], true);
    machine.agrees(&["-DWITH_LEXER=OFF"], true);
}

#[test]
fn link_time_optimisation_is_tried() {
    let machine = Machine::with(&format!(
        r#"{C_PROJECT}
        option(WANTED "" ON)
        include(CheckIPOSupported)
        check_ipo_supported(RESULT works)
        if(WANTED AND NOT works OR works AND NOT WANTED)
          message(FATAL_ERROR "not as wanted")
        endif()"#
    ));
    machine.agrees(&[], true);
    machine.agrees(&["-DWANTED=OFF"], false);
}
