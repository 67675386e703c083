//! Failures that an edit would cause.

use super::{NONE, configured, conflicts};
use crate::support::Sandbox;

#[test]
fn an_error_is_foreseen_through_helper_variables_with_its_own_message() {
    let project = configured(
        r#"
        option(GNUTLS "" OFF)
        option(OPENSSL "" ON)
        set(count 0)
        foreach(backend GNUTLS OPENSSL)
          if(${backend})
            math(EXPR count "${count} + 1")
          endif()
        endforeach()
        if(NOT count EQUAL 1)
          message(SEND_ERROR "Choose one backend, "
                             "not ${count}")
        endif()"#,
    );
    assert_eq!(conflicts(&project.check(&[])), NONE);
    let report = project.check(&["-DGNUTLS=ON"]);
    assert_eq!(conflicts(&report), ["certain CMakeLists.txt:12 Choose one backend, not 2"]);
    assert_eq!(report.conflicts()[0]["options"], serde_json::json!(["GNUTLS", "OPENSSL"]));
}

#[test]
fn and_and_or_pair_up_as_they_do_in_cmake() {
    let project = configured(
        r#"
        option(A "" OFF)
        if(A OR 0 AND 0)
          message(FATAL_ERROR "three")
        elseif(A OR 0 OR 0 AND 0)
          message(FATAL_ERROR "four")
        endif()"#,
    );
    assert_eq!(conflicts(&project.check(&["-DA=ON"])), ["certain CMakeLists.txt:7 four"]);
    project.configure(&["-DA=ON"]).exits(1).says("four");
}

#[test]
fn any_text_is_checked_as_the_project_would_check_it() {
    let project = configured(
        r#"
        set(CMAKE_BUILD_TYPE Debug CACHE STRING "")
        set(JOBS 4 CACHE STRING "")
        set(CODECS "zip;lz4" CACHE STRING "")
        string(TOLOWER "${CMAKE_BUILD_TYPE}" type)
        if(NOT type MATCHES "^(debug|release)$")
          message(FATAL_ERROR "no type ${CMAKE_BUILD_TYPE}")
        endif()
        if(JOBS GREATER 64)
          message(FATAL_ERROR "too many")
        endif()
        set(known zip lz4 xz)
        foreach(codec IN LISTS CODECS)
          if(NOT codec IN_LIST known)
            message(FATAL_ERROR "no codec ${codec}")
          endif()
        endforeach()"#,
    );
    let after = |edit| conflicts(&project.check(&[edit]));
    assert_eq!(after("-DCMAKE_BUILD_TYPE=Fast")[0], "certain CMakeLists.txt:8 no type Fast");
    assert_eq!(after("-DJOBS=65"), ["certain CMakeLists.txt:11 too many"]);
    assert_eq!(after("-DCODECS=rar"), ["certain CMakeLists.txt:16 no codec rar"]);
    for fine in ["-DCMAKE_BUILD_TYPE=Release", "-DJOBS=64", "-DCODECS=xz", "-DCODECS=lz4;zip"] {
        assert_eq!(after(fine), NONE, "{fine}");
    }
}

#[test]
fn a_search_that_must_succeed_is_a_possible_conflict_and_an_optional_one_is_none() {
    let project = configured(
        r#"
        list(APPEND CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR}/cmake)
        foreach(name HARD SOFT OWN CHECKED FORTRAN FETCHED)
          option(${name} "" OFF)
        endforeach()
        if(HARD)
          find_package(Hard REQUIRED)
        elseif(SOFT)
          find_package(Soft)
        elseif(OWN)
          find_package(Own REQUIRED)
        elseif(CHECKED)
          find_program(TOOL some-tool)
          if(NOT TOOL)
            message(FATAL_ERROR "install it")
          endif()
        elseif(FORTRAN)
          enable_language(Fortran)
        elseif(FETCHED)
          include(FetchContent)
          FetchContent_Declare(dep URL dep.zip)
          FetchContent_MakeAvailable(dep)
        endif()
        #- cmake/FindOwn.cmake
        find_path(OWN_HEADER own.h)
        include(FindPackageHandleStandardArgs)
        find_package_handle_standard_args(Own DEFAULT_MSG OWN_HEADER)"#,
    );
    let after = |edit| conflicts(&project.check(&[edit]));
    assert_eq!(after("-DHARD=ON"), ["possible CMakeLists.txt:8 needs Hard"]);
    assert_eq!(after("-DSOFT=ON"), NONE);
    assert_eq!(after("-DOWN=ON"), ["possible CMakeLists.txt:12 needs Own"]);
    assert_eq!(after("-DCHECKED=ON"), ["possible CMakeLists.txt:16 needs some-tool: install it"]);
    assert_eq!(after("-DFORTRAN=ON"), ["possible CMakeLists.txt:19 needs a compiler for Fortran"]);
    assert_eq!(after("-DFETCHED=ON"), ["possible CMakeLists.txt:23 needs a download of dep"]);
    assert_eq!(conflicts(&project.check(&["-DOWN=ON", "-DOWN_HEADER=/opt/own"])), NONE);
    project.on_tree("check", &["-DHARD=ON"]).ok();
}

#[test]
fn a_download_is_needed_where_the_project_checks_its_status() {
    let project = configured(
        r#"
        option(DATA "" OFF)
        if(DATA)
          file(DOWNLOAD file:///nowhere/data.zip data.zip STATUS status)
          list(GET status 0 code)
          if(code)
            message(FATAL_ERROR "no data")
          endif()
        endif()"#,
    );
    assert_eq!(
        conflicts(&project.check(&["-DDATA=ON"])),
        ["possible CMakeLists.txt:8 needs a download of data.zip: no data"]
    );
}

#[test]
fn a_package_that_was_missing_may_have_been_installed_since() {
    let project = configured(
        r#"
        option(STRICT "" OFF)
        find_program(LINTER no-such-linter)
        if(STRICT AND NOT LINTER)
          message(FATAL_ERROR "no linter")
        endif()"#,
    );
    assert_eq!(
        conflicts(&project.check(&["-DSTRICT=ON"])),
        ["possible CMakeLists.txt:6 needs no-such-linter: no linter"]
    );
}

#[test]
fn errors_of_cmakes_own_about_targets_are_foreseen() {
    let project = configured(
        r#"
        option(CORE "" ON)
        option(EVENTS "" OFF)
        add_library(app INTERFACE)
        if(CORE)
          add_library(core INTERFACE)
        endif()
        target_compile_definitions(core INTERFACE X)
        if(EVENTS)
          find_library(EV_LIBRARY no-such-ev)
          list(APPEND libraries ${EV_LIBRARY})
        endif()
        target_link_libraries(app INTERFACE ${libraries})"#,
    );
    assert_eq!(
        conflicts(&project.check(&["-DCORE=OFF"])),
        ["certain CMakeLists.txt:9 the target \"core\" is used, but is not built"]
    );
    assert_eq!(
        conflicts(&project.check(&["-DEVENTS=ON"])),
        ["possible CMakeLists.txt:14 needs no-such-ev"]
    );
    project.configure(&["-DCORE=OFF"]).exits(1);
}

#[test]
fn what_a_listfile_that_is_not_generated_yet_may_set_is_unknown() {
    let project = Sandbox::project(
        r#"
        option(A "" OFF)
        execute_process(OUTPUT_FILE names.cmake COMMAND ${CMAKE_COMMAND} -E echo "set(FIRST a)\nset(SECOND b)\nset(HAVE_NAMES 1)" WORKING_DIRECTORY ${CMAKE_BINARY_DIR})
        include(${CMAKE_BINARY_DIR}/names.cmake)
        add_custom_target(${FIRST} ALL)
        add_custom_target(${SECOND} ALL)
        if(WIN32 AND APPLE OR A AND NOT HAVE_NAMES)
          message(FATAL_ERROR "no names")
        endif()"#,
    );
    assert_eq!(conflicts(&project.check(&[])), NONE);
    assert_eq!(conflicts(&project.check(&["-DA=ON"])), ["possible CMakeLists.txt:9 no names"]);
    project.configure(&["-DA=ON"]).ok();
    assert_eq!(conflicts(&project.check(&[])), NONE);
}

#[test]
fn an_export_set_that_is_left_without_targets_is_foreseen() {
    let project = configured(
        r#"
        option(LIBRARY "" ON)
        if(LIBRARY)
          add_library(lib INTERFACE)
          install(TARGETS lib EXPORT all)
        endif()
        install(EXPORT all DESTINATION share)"#,
    );
    assert_eq!(
        conflicts(&project.check(&["-DLIBRARY=OFF"])),
        ["certain CMakeLists.txt:8 the export set \"all\" is installed, but has no targets"]
    );
    project.configure(&["-DLIBRARY=OFF"]).exits(1).says("unknown export");
}

#[test]
fn a_file_that_a_search_did_not_find_is_named_by_the_search() {
    let project = configured(
        r#"
        option(COPY "" OFF)
        set(TEMPLATE TEMPLATE-NOTFOUND)
        if(COPY)
          configure_file(${TEMPLATE} copy)
        endif()"#,
    );
    project.on_tree("check", &["-DCOPY=ON"]).says("needs TEMPLATE, which was not found");
    project.configure(&["-DCOPY=ON"]).exits(1).says("TEMPLATE-NOTFOUND");
}
