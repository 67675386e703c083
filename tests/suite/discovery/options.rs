//! Which options there are, and when they are on offer.

use serde_json::json;

use super::{NONE, configured, conflicts, panel, state};
use crate::support::Sandbox;

#[test]
fn options_are_found_through_wrappers_and_loops_before_any_configure() {
    let project = Sandbox::project(
        r#"
        include(cmake/wrappers.cmake)
        feature(tls DEFAULT ON HELP "Encrypt traffic")
        foreach(codec zip lz4)
          feature(${codec} HELP "The ${codec} codec")
        endforeach()
        set(LEVEL 2 CACHE STRING "How hard to try")
        set_property(CACHE LEVEL PROPERTY STRINGS 1 2 3)
        mark_as_advanced(LEVEL)
        #- cmake/wrappers.cmake
        function(feature name)
          cmake_parse_arguments(PARSE_ARGV 1 arg "" "DEFAULT;HELP" "")
          string(TOUPPER "with_${name}" variable)
          option(${variable} "${arg_HELP}" ${arg_DEFAULT})
        endfunction()"#,
    );
    let report = project.check(&[]);
    let tls = report.option("WITH_TLS");
    assert_eq!(
        [&tls["default"], &tls["help"], &tls["file"]],
        ["ON", "Encrypt traffic", "CMakeLists.txt"]
    );
    assert_eq!(tls["line"], 4);
    assert_eq!(report.option("WITH_LZ4")["help"], "The lz4 codec");
    assert_eq!(state(&report, "WITH_ZIP"), "OFF: default");
    assert_eq!(report.option("LEVEL")["choices"], json!(["1", "2", "3"]));
    assert_eq!(report.option("LEVEL")["advanced"], true);
    assert!(!project.path("build").exists());
}

#[test]
fn a_default_follows_another_option_until_it_is_cached() {
    let project = Sandbox::project("option(ALL \"\" OFF)\noption(DOCS \"\" ${ALL})");
    assert_eq!(state(&project.check(&["-DALL=ON"]), "DOCS"), "ON: default");
    project.configure(&[]).ok();
    assert_eq!(project.check(&["-DALL=ON"]).value("DOCS"), "OFF");
}

#[test]
fn an_option_inside_an_if_comes_alive_with_no_configure_between() {
    let project = configured(
        r#"
        option(GUI "" OFF)
        if(GUI)
          add_subdirectory(gui)
        endif()
        if(CMAKE_SYSTEM_NAME STREQUAL "Haiku")
          option(BEOS_KITS "" ON)
        endif()
        #- gui/CMakeLists.txt
        option(GUI_ICONS "Draw icons" ON)"#,
    );
    let report = project.check(&[]);
    assert_eq!(state(&report, "GUI_ICONS"), "OFF: unavailable: needs GUI = ON");
    assert_eq!(
        state(&report, "BEOS_KITS"),
        "OFF: unavailable: needs CMAKE_SYSTEM_NAME STREQUAL \"Haiku\""
    );
    assert_eq!(state(&project.check(&["-DGUI=ON"]), "GUI_ICONS"), "ON: default");
}

#[test]
fn a_dependent_option_keeps_its_request_while_it_is_unavailable() {
    let project = Sandbox::project(
        r#"
        include(CMakeDependentOption)
        option(NET "" ON)
        option(TINY "" OFF)
        cmake_dependent_option(TLS "" OFF "NET;NOT TINY" OFF)"#,
    );
    project.configure(&["-DTLS=ON", "-DTINY=ON"]).ok();
    let report = project.check(&[]);
    assert_eq!(state(&report, "TLS"), "OFF: unavailable: needs TINY = OFF");
    assert_eq!(report.option("TLS")["requested"], "ON");
    assert_eq!(state(&project.check(&["-DTINY=OFF"]), "TLS"), "ON: user configured");
}

#[test]
fn an_undeclared_name_whose_text_is_only_passed_on_is_no_switch() {
    let project = Sandbox::project(
        "if(DEFINED APP_STACK_SIZE)\nadd_definitions(-DSTACK=${APP_STACK_SIZE})\nendif()
        if(APP_TRACE)\nadd_definitions(-DTRACE=${APP_TRACE})\nendif()",
    );
    let report = project.check(&[]);
    assert_eq!(report.option("APP_STACK_SIZE")["type"], "STRING");
    assert_eq!(report.option("APP_TRACE")["type"], "BOOL");
}

#[test]
fn only_real_switches_are_offered_as_undeclared() {
    let project = configured(
        r#"
        if(WITHOUT_SERVER OR MSVC OR HAVE_FORK OR ZLIB_FOUND OR local_flag)
          message(FATAL_ERROR "the server is not optional")
        endif()
        if(CMAKE_SYSTEM_NAME STREQUAL "Haiku")
          set(USE_KITS ON)
        endif()
        if(NOT DEFINED PORT)
          set(PORT 80)
        endif()
        if(USE_KITS)
        endif()"#,
    );
    let report = project.check(&[]);
    assert_eq!(panel(&report, "Undeclared"), ["PORT", "WITHOUT_SERVER"]);
    assert_eq!(state(&report, "PORT"), "80: default");
    assert_eq!(
        conflicts(&project.check(&["-DWITHOUT_SERVER=1"])),
        ["certain CMakeLists.txt:4 the server is not optional"]
    );
}

#[test]
fn a_family_of_plugins_gets_a_panel_and_selectors_of_its_own_values() {
    let project = configured(
        r#"
        function(register name kind)
          if(NOT "${CLIENT_PLUGIN_${name}}" STREQUAL "")
            set(kind ${CLIENT_PLUGIN_${name}})
          endif()
          string(TOUPPER ${kind} kind)
          list(FIND ARGN ${kind} index)
          if(index EQUAL -1)
            message(FATAL_ERROR "${name} cannot be ${kind}")
          endif()
        endfunction()
        register(SOCKET STATIC DYNAMIC STATIC)
        register(ZSTD DYNAMIC OFF DYNAMIC STATIC)"#,
    );
    let report = project.check(&["-DCLIENT_PLUGIN_SOCKET=OFF"]);
    assert_eq!(panel(&report, "CLIENT_PLUGIN"), ["CLIENT_PLUGIN_SOCKET", "CLIENT_PLUGIN_ZSTD"]);
    assert_eq!(report.option("CLIENT_PLUGIN_ZSTD")["choices"], json!(["STATIC", "DYNAMIC", "OFF"]));
    assert_eq!(state(&report, "CLIENT_PLUGIN_ZSTD"), "DYNAMIC: default");
    assert_eq!(conflicts(&report)[0], "certain CMakeLists.txt:10 SOCKET cannot be OFF");
    assert_eq!(conflicts(&project.check(&["-DCLIENT_PLUGIN_ZSTD=OFF"])), NONE);
}

#[test]
fn options_in_the_style_of_maud_are_understood_without_a_configure() {
    let project = Sandbox::project(
        r#"
        option(LEVEL ENUM LOW HIGH "How much" REQUIRES IF HIGH EMULATED OFF)
        option(EMULATED "Emulate" DEFAULT ON)
        if(LEVEL STREQUAL "LOW" AND NOT EMULATED)
          message(FATAL_ERROR "too little")
        endif()"#,
    );
    let report = project.check(&["-DLEVEL=HIGH"]);
    assert_eq!(report.option("LEVEL")["choices"], json!(["LOW", "HIGH"]));
    assert_eq!(state(&report, "EMULATED"), "OFF: constrained by LEVEL");
    assert_eq!(
        conflicts(&project.check(&["-DEMULATED=OFF"])),
        ["certain CMakeLists.txt:6 too little"]
    );
}

#[test]
fn the_demo_reads_the_same_before_and_after_its_first_configure() {
    let project = Sandbox::empty();
    let demo = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/demo");
    project.cmtui(&["init", "src"]).ok();
    project.cmake(&["-E", "copy_directory", demo, "src"]).ok();
    let before = project.check(&[]);
    project.on_tree("configure", &[]).ok();
    let after = project.check(&[]);
    assert!(panel(&before, "BUILD_PLUGIN").len() > 3);
    assert_eq!(panel(&before, "BUILD_PLUGIN"), panel(&after, "BUILD_PLUGIN"));
    assert_eq!(panel(&before, "Policies"), panel(&after, "Policies"));
    for option in before.options().iter().filter(|option| option["known"] == true) {
        let name = option["name"].as_str().unwrap();
        assert_eq!(option["value"], after.value(name), "{name}");
    }
    assert_eq!([conflicts(&before), conflicts(&after)], [NONE, NONE]);
}

#[test]
fn the_list_that_a_value_is_checked_against_replaces_choices_that_it_would_refuse() {
    let project = configured(
        r#"
        set(levels low high)
        set(LEVEL low CACHE STRING "")
        set_property(CACHE LEVEL PROPERTY STRINGS levels)
        if(NOT LEVEL IN_LIST levels)
          message(FATAL_ERROR "no such level")
        endif()"#,
    );
    let report = project.check(&["-DLEVEL=high"]);
    assert_eq!(report.option("LEVEL")["choices"], serde_json::json!(["low", "high"]));
    assert!(report.conflicts().is_empty());
}

#[test]
fn opening_a_project_runs_and_writes_nothing() {
    let project = Sandbox::project(
        r#"
        execute_process(COMMAND ${CMAKE_COMMAND} -E touch ${CMAKE_SOURCE_DIR}/ran)
        file(WRITE ${CMAKE_SOURCE_DIR}/written "")
        option(LAST "" ON)"#,
    );
    assert_eq!(project.check(&[]).value("LAST"), "ON");
    assert_eq!(std::fs::read_dir(project.path("src")).unwrap().count(), 1);
}

#[test]
fn a_default_that_names_its_own_entry_is_not_taken_for_the_users() {
    let project = configured(
        r#"
        set(KINDS "first;${KINDS}" CACHE STRING "")
        if(NOT DEFINED SIZE)
          set(SIZE 64 CACHE STRING "")
        else()
          set(SIZE "${SIZE}" CACHE STRING "")
        endif()"#,
    );
    let report = project.check(&[]);
    assert_eq!(
        ["KINDS", "SIZE"].map(|name| state(&report, name)),
        ["first;: default", "64: default"]
    );
}
