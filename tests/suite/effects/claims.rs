//! Each reason for having no effect, and each way of having one.

use serde_json::json;

use super::{CURVE, claim, configured};
use crate::support::Sandbox;

#[test]
fn the_option_in_the_way_is_named_and_is_no_conflict() {
    let project = configured(CURVE);
    let report = project.check(&["-DSODIUM=ON"]);
    let expected = json!({"text": "no effect until CURVE is ON", "by": ["CURVE"]});
    assert_eq!(report.option("SODIUM")["no_effect"], expected);
    assert_eq!((claim(&report, "CURVE"), claim(&report, "TOOLS")), (None, None));
    assert_eq!(claim(&project.check(&["-DSODIUM=ON", "-DCURVE=ON"]), "SODIUM"), None);

    let said = "SODIUM = ON has no effect until CURVE is ON";
    project.on_tree("check", &[]).ok().never_says("no effect");
    project.on_tree("check", &["-DSODIUM=ON"]).ok().says(said).says("no conflicts");
    project.on_tree("configure", &["-DSODIUM=ON"]).ok().says(said);
    project.on_tree("explain", &["SODIUM"]).ok().says("fix 1: set CURVE = ON");
}

#[test]
fn the_package_in_the_way_is_the_one_that_the_option_looks_for() {
    let project = configured(
        r#"
        option(VIDEO "" ON)
        option(GUI "" ON)
        if(GUI)
          find_package(NoSuchToolkit QUIET)
        endif()
        set(CMAKE_MODULE_PATH "${CMAKE_SOURCE_DIR}")
        if(VIDEO)
          find_package(NoSuchCodec)
        endif()
        if(NoSuchCodec_FOUND)
          add_definitions(-DVIDEO)
        endif()
        #- FindNoSuchCodec.cmake
        find_path(CODEC_INCLUDE_DIR no_such_codec.h)
        find_library(CODEC_LIBRARY no_such_codec)
        if(CODEC_INCLUDE_DIR AND CODEC_LIBRARY AND NOT TARGET Codec::codec)
          add_library(Codec::codec UNKNOWN IMPORTED)
        endif()
        if(TARGET Codec::codec)
          set(NoSuchCodec_FOUND TRUE)
        endif()"#,
    );
    assert_eq!(claim(&project.check(&[]), "VIDEO"), Some("no effect: NoSuchCodec was not found"));
    project.on_tree("explain", &["VIDEO"]).ok().never_says("NoSuchToolkit").never_says("no fix");
}

#[test]
fn the_projects_default_for_an_undeclared_name_overrides_nothing() {
    let project = configured(
        r#"
        option(APP_DOCS "" OFF)
        set(APP_DATA share CACHE STRING "")
        if(NOT DEFINED APP_MANUALS)
          set(APP_MANUALS ${APP_DATA}/man)
        endif()
        if(APP_DOCS)
          install(FILES CMakeLists.txt DESTINATION ${APP_MANUALS})
        endif()"#,
    );
    assert_eq!(claim(&project.check(&[]), "APP_MANUALS"), Some("no effect until APP_DOCS is ON"));
}

#[test]
fn no_feature_is_to_be_switched_off_only_because_a_probe_was_made_with_it() {
    let project = Sandbox::project(
        r#"
        option(SOUND "" ON)
        option(VIEWER "" ON)
        if(SOUND)
          set(CMAKE_PREFIX_PATH /absent/sound)
        endif()
        if(VIEWER)
          find_package(NoSuchKit QUIET)
        endif()
        if(NoSuchKit_FOUND)
          add_definitions(-DVIEWER)
        endif()"#,
    );
    let run = project.on_tree("explain", &["VIEWER", "--probe"]).ok();
    run.says("no effect: NoSuchKit was not found").never_says("SOUND = OFF");
}

#[test]
fn each_reason_has_its_words() {
    let project = configured(
        r#"
        foreach(name PIPES DIALOGS FORGOTTEN CHATTY)
          option(${name} "" ON)
        endforeach()
        set(ZIP AUTO CACHE STRING "")
        set_property(CACHE ZIP PROPERTY STRINGS AUTO ON OFF)
        if(PIPES)
          find_package(NoSuchPipes QUIET)
          if(NoSuchPipes_FOUND)
            add_definitions(-DPIPES)
          endif()
        endif()
        if(WIN32)
          if(DIALOGS)
            add_definitions(-DDIALOGS)
          endif()
        endif()
        if(CHATTY)
          message(STATUS "hello")
        endif()
        if(ZIP STREQUAL "AUTO")
          add_definitions(-DZIP)
        elseif(ZIP)
          add_definitions(-DZIP)
        endif()"#,
    );
    let report = project.check(&["-DZIP=ON"]);
    for (name, why) in [
        ("PIPES", "NoSuchPipes was not found"),
        ("DIALOGS", "Windows only"),
        ("FORGOTTEN", "never read"),
        ("CHATTY", "nothing that is built depends on it"),
        ("ZIP", "the same as AUTO here"),
    ] {
        assert_eq!(claim(&report, name), Some(&*format!("no effect: {why}")));
    }
    assert_eq!(claim(&project.check(&[]), "ZIP"), None);
    assert_eq!(claim(&project.check(&["-DCMAKE_PREFIX_PATH=/elsewhere"]), "PIPES"), None);
}

#[test]
fn no_way_of_reaching_the_build_is_called_no_effect() {
    let project = configured(
        r#"
        foreach(name DEFINE AT BRACE EXPRESSION VARIABLE PROPERTY PROCESS ENVIRONMENT CONTENT
            PACKAGED HINTED CHECKED COMPUTED POLICY IDLE)
          option(BY_${name} "" OFF)
        endforeach()
        configure_file(a.in a.txt)
        add_custom_target(t COMMAND echo $<$<BOOL:${BY_EXPRESSION}>:x>)
        set(CMAKE_POSITION_INDEPENDENT_CODE ${BY_VARIABLE})
        set_property(GLOBAL PROPERTY USE_FOLDERS ${BY_PROPERTY})
        set(ENV{WISH} ${BY_ENVIRONMENT})
        execute_process(COMMAND ${CMAKE_COMMAND} -E echo ${BY_PROCESS} OUTPUT_VARIABLE out)
        string(REPLACE ${BY_COMPUTED} x computed "${out}")
        file(CONFIGURE OUTPUT b.txt CONTENT "@BY_CONTENT@ @computed@")
        include(CMakePackageConfigHelpers)
        configure_package_config_file(c.in c.cmake INSTALL_DESTINATION lib)
        find_package(Own PATHS ${CMAKE_SOURCE_DIR}/own)
        if(BY_POLICY)
          cmake_policy(SET CMP0112 OLD)
        endif()
        if(BY_CHECKED)
          message(FATAL_ERROR "no")
        endif()
        #- a.in
        #cmakedefine BY_DEFINE
        @BY_AT@ ${BY_BRACE}
        #- c.in
        ${@BY_PACKAGED@_DIR}
        #- own/OwnConfig.cmake
        if(BY_HINTED)
          add_definitions(-DHINTED)
        endif()"#,
    );
    let report = project.check(&[]);
    let idle = report.options().iter().filter(|option| !option["no_effect"].is_null());
    assert_eq!(idle.map(|option| &option["name"]).collect::<Vec<_>>(), ["BY_IDLE"]);
}

#[test]
fn a_packages_command_reads_the_names_that_it_puts_together_and_no_others() {
    let project = configured(
        r#"
        option(KIT_FAST_MODE "" OFF)
        option(KIT_FORGOTTEN "" OFF)
        option(KIT_LISTED "" OFF)
        find_package(Kit CONFIG REQUIRED PATHS ${CMAKE_SOURCE_DIR}/kit)
        kit_tune(FAST)
        #- kit/KitConfig.cmake
        include(CheckIncludeFile)
        set(kit_switches KIT_LISTED)
        function(kit_tune what)
          foreach(name ${kit_switches})
            add_definitions(-D${name}=${${name}})
          endforeach()
          add_definitions(-DMODE=${KIT_${what}_MODE})
        endfunction()"#,
    );
    let report = project.check(&[]);
    assert_eq!(claim(&report, "KIT_FAST_MODE"), None);
    assert_eq!(claim(&report, "KIT_LISTED"), None);
    assert_eq!(claim(&report, "KIT_FORGOTTEN"), Some("no effect: never read"));
}

#[test]
fn code_that_cannot_be_read_may_read_anything() {
    let project = configured(
        r#"
        option(LATE "" OFF)
        option(ANY "" OFF)
        if(LATE)
          execute_process(COMMAND ${CMAKE_COMMAND} -E echo_append more OUTPUT_VARIABLE file)
          include(${file}.cmake)
        endif()"#,
    );
    assert!(claim(&project.check(&[]), "ANY").is_some());
    assert_eq!(claim(&project.check(&["-DLATE=ON"]), "ANY"), None);
}

#[test]
fn what_hangs_on_an_option_is_listed_with_its_place() {
    let project = configured(CURVE);
    let report = project.check(&[]);
    let part = |kind, text, line| json!({"kind": kind, "text": text, "file": "CMakeLists.txt", "line": line});
    let expected = json!([part("source", "salty.c", 14), part("library", "sodium", 11)]);
    assert_eq!(report.option("SODIUM")["does"], expected);
    let run = project.on_tree("explain", &["TOOLS"]).ok();
    run.says("ON adds 1 target and 2 sources, defines WITH_TOOLS, links m")
        .says("target dump CMakeLists.txt:16");
}

#[test]
fn a_summary_names_what_is_spelled_out_first() {
    let project = configured(
        r#"
        enable_language(C)
        option(MORE "" OFF)
        add_executable(main a.c)
        if(MORE)
          target_link_libraries(main $<$<CONFIG:Debug>:dl> m rt)
        endif()
        #- a.c"#,
    );
    project.on_tree("explain", &["MORE"]).ok().says("ON links m and 2 more");
}

#[test]
fn the_fix_that_keeps_more_targets_comes_first() {
    let project = configured(
        r#"
        option(A_LARGE "" ON)
        option(B_SMALL "" ON)
        option(NEW "" OFF)
        if(A_LARGE)
          add_custom_target(one)
          add_custom_target(two)
        endif()
        if(NEW AND A_LARGE AND B_SMALL)
          message(FATAL_ERROR "not all three")
        endif()"#,
    );
    assert_eq!(project.check(&["-DNEW=ON"]).conflicts()[0]["fixes"][0], json!({"B_SMALL": "OFF"}));
}

#[test]
fn reading_a_file_that_may_be_missing_is_an_effect() {
    let project = configured(
        r#"
        set(MODE good CACHE STRING "")
        option(FAST "" OFF)
        file(SIZE "${CMAKE_SOURCE_DIR}/${MODE}.txt" size)
        if(FAST)
          file(SIZE "${CMAKE_SOURCE_DIR}/fast.txt" size)
        endif()
        #- good.txt"#,
    );
    assert_eq!(claim(&project.check(&["-DMODE=bad"]), "MODE"), None);
    assert_eq!(claim(&project.check(&["-DFAST=ON"]), "FAST"), None);
}
