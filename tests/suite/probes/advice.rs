//! What is really wrong with a need, how to get it, and fixes that keep the build.

use serde_json::json;

use super::{C_PROJECT, Machine, conflicts, need};
use crate::support::key;

const FETCHES: &str = "include(FetchContent)
FetchContent_Declare(widget GIT_REPOSITORY file:///absent/widget.git)
FetchContent_MakeAvailable(widget)";
/// With this, nothing of the system's is found.
const BARE: [&str; 4] = [
    "-DCMAKE_FIND_ROOT_PATH=@/usr",
    "-DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY",
    "-DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY=ONLY",
    "-DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY",
];

#[test]
fn a_need_says_whether_it_is_absent_too_old_or_without_a_component() {
    let machine = Machine::with(
        "find_package(Old 7.45 REQUIRED)\nfind_package(Kit REQUIRED Core Vector)\nfind_package(PkgConfig)
        pkg_check_modules(A REQUIRED present absent)\npkg_check_modules(B REQUIRED present>=2)",
    );
    machine.install("Old", "2.10", "");
    machine.install("Kit", "6.4", "set(KitCore_FOUND 1)\nset(KitVector_FOUND 0)\nset(Kit_FOUND 0)");
    machine.write("usr/lib/pkgconfig/present.pc", "Name: p\nDescription: p\nVersion: 1.0\n");
    (machine.run("check", &["--probe"]))
        .says("version 2.10 is there, and 7.45 is wanted")
        .says("version 6.4 is there, without Vector")
        .says("no absent.pc")
        .says("version 1.0 is there, and 2 is wanted");
    let report = machine.probe(&[]);
    assert_eq!(
        (&need(&report, "Old")["wanted"], &need(&report, "Kit")["components"]),
        (&json!("7.45"), &json!(["Vector"]))
    );
}

#[test]
fn all_that_is_missing_is_one_install_line_with_no_index() {
    let machine = Machine::with(&format!(
        "{C_PROJECT}list(APPEND CMAKE_MODULE_PATH ${{CMAKE_SOURCE_DIR}})\nfind_package(Sound REQUIRED)
        find_package(BLAS REQUIRED)\nfind_package(Qt5 REQUIRED Core Svg)\nfind_package(X11 REQUIRED)
        if(NOT X11_Xrandr_INCLUDE_PATH)\nmessage(FATAL_ERROR \"no resizing\")\nendif()
#- FindSound.cmake
        find_path(A ogg/ogg.h)\nfind_path(B vorbis/codec.h)\ninclude(FindPackageHandleStandardArgs)
        find_package_handle_standard_args(Sound DEFAULT_MSG A B)"
    ));
    machine.script("usr/bin/apt-get", "");
    machine.script("usr/bin/apt-file", "exit 3");
    let report = machine.probe(&BARE);
    assert_eq!(need(&report, "Sound")["files"], json!(["ogg/ogg.h", "vorbis/codec.h"]));
    assert_eq!(need(&report, "BLAS")["sought"], "libblas.so");
    let line = "sudo apt install libogg-dev libvorbis-dev libopenblas-dev qtbase5-dev libqt5svg5-dev libx11-dev libxrandr-dev";
    assert_eq!(report.0["steps"], json!([line]));

    let mut terminal = machine.interface(&[&BARE[..], &["-G", "Unix Makefiles"]].concat());
    terminal.sees("5 conflicts").press(key::BACK_TAB).press(key::BACK_TAB).press(key::BACK_TAB);
    terminal.sees("sudo apt install libogg-dev").press("qy").exits(0);
    assert!(terminal.text().contains("To get all that is required"));
}

#[test]
fn a_missing_part_that_the_project_takes_out_of_the_cache_is_not_linked() {
    let machine = Machine::with(&format!(
        "{C_PROJECT}option(CLEARS \"\" ON)\nfind_package(Kit REQUIRED)
        if(CLEARS)\nunset(Kit_gear_LIB CACHE)\nendif()
        add_library(a a.c)\ntarget_link_libraries(a ${{Kit_gear_LIB}})\n#- a.c"
    ));
    let searches = "find_path(Kit_gear_INCLUDE_PATH gear.h)\nfind_library(Kit_gear_LIB gear)";
    machine.install("Kit", "1.0", searches);
    assert!(machine.agrees(&[], true).conflicts().is_empty());
    assert_eq!(machine.agrees(&["-DCLEARS=OFF"], false).conflicts().len(), 1);
}

#[test]
fn one_missing_thing_is_one_conflict() {
    let machine = Machine::with(
        "find_package(Gone REQUIRED)\nadd_subdirectory(a)\n#- a/CMakeLists.txt\nfind_package(Gone REQUIRED)",
    );
    assert_eq!(conflicts(&machine.agrees(&[], false)), ["certain needs Gone"]);
}

#[test]
fn a_submodule_that_is_not_checked_out_is_a_need() {
    for uses in [
        "add_subdirectory(deps/mini)",
        "if(NOT EXISTS ${CMAKE_SOURCE_DIR}/deps/mini/a.h)\nmessage(FATAL_ERROR absent)\nendif()",
        "add_library(a deps/mini/a.c)",
    ] {
        let machine =
            Machine::with(&format!("{C_PROJECT}option(MINI \"\" ON)\nif(MINI)\n{uses}\nendif()"));
        machine.write(
            "src/.gitmodules",
            "[submodule \"mini\"]\r\n\tpath = deps/mini\r\n\turl = ../mini\r\n",
        );
        let report = machine.agrees(&[], false);
        let submodule = need(&report, "deps/mini");
        assert_eq!(
            (&submodule["kind"], &submodule["required"]),
            (&json!("submodule"), &json!(true)),
            "{uses}"
        );
        assert_eq!(report.0["steps"], json!(["git submodule update --init --recursive"]));
        assert_eq!(machine.agrees(&["-DMINI=OFF"], true).0["steps"], json!([]));
    }
}

#[test]
fn downloads_are_named_before_the_first_configure() {
    let machine = Machine::with(&format!(
        "option(WITH_WIDGET \"\" ON)\nfile(DOWNLOAD file:///absent/data.bin data.bin)\ninclude(ExternalProject)
        ExternalProject_Add(tool URL file:///absent/tool.tar)\nif(WITH_WIDGET)\n{FETCHES}\nendif()"
    ));
    (machine.run("check", &[]).ok())
        .says("widget: the configure fetches it from file:///absent/widget.git")
        .says("set WITH_WIDGET to avoid it, or FETCHCONTENT_SOURCE_DIR_WIDGET for a local copy")
        .says("data.bin: the configure fetches it")
        .says("tool: the build fetches it from file:///absent/tool.tar");
    machine.run("configure", &[]).exits(1).says("FETCHCONTENT_TRY_FIND_PACKAGE_MODE=ALWAYS");
}

#[test]
fn what_may_be_why_is_noted() {
    let machine =
        Machine::with("find_package(Absent REQUIRED)\n#- vcpkg.json\n{}\n#- conanfile.txt\n");
    (machine.run("check", &["--probe", "-DCMAKE_PREFIX_PATH=/a:/b"]))
        .says("vcpkg.json lists packages")
        .says("conan install")
        .says("no colon: /a;/b");

    let machine = Machine::with("include(${CMAKE_BINARY_DIR}/got.cmake)\nfrom_there()");
    machine.write("build/got.cmake", "");
    machine.run("configure", &[]).exits(1).says("got.cmake is empty");

    let presets = r#"{"version": 3, "configurePresets": [{"name": "p", "toolchainFile": "$env{NO_SUCH_ROOT}/t.cmake"}]}"#;
    machine.write("src/CMakePresets.json", presets);
    machine.run("check", &["--preset", "p"]).says("needs NO_SUCH_ROOT, which is not set");
}

#[test]
fn a_hint_that_was_passed_over_is_named_and_a_key_chooses_another_copy() {
    let machine = Machine::with(&format!(
        "{C_PROJECT}find_package(EXPAT REQUIRED)\nfind_package(Python3)\nfind_package(Aaa)"
    ));
    ["own/include/expat.h", "usr/lib/libexpat.so"].iter().for_each(|file| machine.write(file, ""));
    (machine.run("check", &["--probe", "-DEXPAT_ROOT=@/own", "-DPYTHON_EXECUTABLE=/bin/true"]))
        .says("your EXPAT_ROOT was passed over for EXPAT_LIBRARY")
        .says("does not read PYTHON_EXECUTABLE; it reads Python3_EXECUTABLE");
    machine
        .run("check", &["--probe", "-DCMAKE_PREFIX_PATH=@/own"])
        .says("EXPAT has its headers from");

    let machine = Machine::with("find_package(Aaa)");
    machine.install("Aaa", "1", "");
    let mut terminal = machine.interface(&["-G", "Unix Makefiles"]);
    terminal.sees("Needs").press(key::BACK_TAB).sees("chooses another copy, by Aaa_DIR");
    terminal.press("\r/opt/aaa\r").sees_line(&["Aaa_DIR", "/opt/aaa"]);
}

#[test]
fn a_fix_keeps_the_toolchain_and_the_platform_and_leads_into_no_download() {
    let machine = Machine::with(&format!(
        "set(PLATFORM Desktop CACHE STRING \"\")\noption(BUNDLED \"\" OFF)\noption(ENABLE_SOUND \"\" ON)
        if(BUNDLED)\n{FETCHES}\nelseif(PLATFORM STREQUAL Desktop AND CMAKE_CROSSCOMPILING)
        find_package(Window REQUIRED)\nendif()\nif(ENABLE_SOUND)\nfind_package(Sound REQUIRED)\nendif()"
    ));
    machine.write("cross.cmake", "set(CMAKE_SYSTEM_NAME Linux)");
    let cross = "-DCMAKE_TOOLCHAIN_FILE=@/cross.cmake";
    let report = machine.agrees(&[cross], false);
    assert_eq!(
        (&report.conflicts()[0]["fixes"], &report.0["plan"]),
        (&json!([]), &json!({"ENABLE_SOUND": "OFF"}))
    );
    machine
        .run("check", &["--probe", cross])
        .says("plan (it still fails, with 1 conflict): set ENABLE_SOUND = OFF (no sound)");
}

#[test]
fn a_plan_leaves_a_possible_conflict_that_stands_behind_a_certain_one() {
    let machine = Machine::with(
        "find_package(Gone REQUIRED)\noption(CHECKED \"\" ON)\nexecute_process(COMMAND a RESULT_VARIABLE r)
        option(STRICT \"\" OFF)\nif(STRICT AND CHECKED AND r)\nmessage(FATAL_ERROR maybe)\nendif()",
    );
    let report = machine.probe(&["-DSTRICT=ON"]);
    assert_eq!((report.conflicts().len(), &report.0["plan"]), (2, &json!(null)));
}
