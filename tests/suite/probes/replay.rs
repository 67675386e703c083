//! A probe has the state that the configure would have at each search, and hands back what it sets.

use super::{C_PROJECT, Machine, conflicts, need, verdict};
use crate::support::{Run, cmakes};

const REFUSES: &str = "set(Foo_FOUND FALSE)";

#[test]
fn a_package_sees_the_variables_that_its_files_read() {
    let machine = Machine::with(
        "option(Foo_STATIC \"\" ON)\noption(BUILD_SHARED_LIBS \"\" ON)\nfind_package(Foo REQUIRED)",
    );
    machine.install(
        "Foo",
        "1",
        &format!("if(NOT Foo_STATIC OR NOT BUILD_SHARED_LIBS)\n{REFUSES}\nendif()"),
    );
    machine.agrees(&[], true);
    machine.agrees(&["-DFoo_STATIC=OFF"], false);
    machine.agrees(&["-DBUILD_SHARED_LIBS=OFF"], false);
}

#[test]
fn and_what_earlier_searches_left_behind() {
    let machine =
        Machine::with("find_package(Base REQUIRED HINTS ${SDK})\nfind_package(Foo REQUIRED)");
    machine.write(
        "sdk/BaseConfig.cmake",
        "if(NOT TARGET Base::Base)\nadd_library(Base::Base INTERFACE IMPORTED)\nendif()",
    );
    for code in [
        &format!("if(NOT TARGET Base::Base)\n{REFUSES}\nendif()"),
        "include(CMakeFindDependencyMacro)\nfind_dependency(Base)",
    ] {
        machine.install("Foo", "1", code);
        machine.agrees(&["-DSDK=@/sdk"], true);
    }
}

#[test]
fn whether_it_is_found_is_read_as_cmake_reads_it() {
    let machine = Machine::with(
        "find_package(Foo REQUIRED 9.0)\nfind_package(PackageHandleStandardArgs REQUIRED)",
    );
    machine.install("Foo", "1", "");
    machine.agrees(&[], true);
    for code in [
        &format!("set(FOO_FOUND TRUE)\n{REFUSES}"),
        "if(Foo_FIND_REQUIRED)\nmessage(FATAL_ERROR no)\nendif()",
    ] {
        machine.install("Foo", "1", code);
        machine.agrees(&[], false);
    }
}

#[test]
fn all_that_a_package_sets_is_handed_back() {
    let machine = Machine::with(&format!(
        "{C_PROJECT}find_package(Foo REQUIRED)\nadd_custom_target(mine)\nadd_dependencies(mine headers)
        include(CheckSymbolExists)\ncheck_symbol_exists(FOO_ABI stdio.h HAVE_ABI)
        if(NOT HAVE_ABI OR NOT _foo_prefix)\nmessage(FATAL_ERROR lost)\nendif()"
    ));
    let code = "set(_foo_prefix /opt)\nadd_custom_target(headers)\n";
    machine.install("Foo", "1", &format!("{code}string(APPEND CMAKE_C_FLAGS \" -DFOO_ABI\")"));
    machine.agrees(&[], true);
    machine.install("Foo", "1", code);
    machine.agrees(&[], false);
}

#[test]
fn properties_policies_roots_and_the_environment_steer_it() {
    let cases: [(&str, &[&str], bool); 5] = [
        ("set_property(GLOBAL PROPERTY FIND_LIBRARY_USE_LIB64_PATHS ON)\nfind_library(L wide REQUIRED)", &[], true),
        ("set(CMAKE_LIBRARY_ARCHITECTURE own)\nfind_library(L narrow REQUIRED)", &[], true),
        ("find_package(Kit REQUIRED)", &["-DKit_ROOT=sdk"], true),
        ("set(ENV{OPENALDIR} ${SDK})\nfind_package(OpenAL REQUIRED)", &["-DSDK=@/sdk"], true),
        (
            "cmake_policy(SET CMP0128 NEW)\nset(CMAKE_C_EXTENSIONS OFF)\ninclude(CheckSymbolExists)
            check_symbol_exists(strsep string.h HAVE_IT)\nif(NOT HAVE_IT)\nmessage(FATAL_ERROR no)\nendif()",
            &[],
            false,
        ),
    ];
    for (listfile, args, configures) in cases {
        let machine = Machine::with(&format!("{C_PROJECT}{listfile}"));
        for file in [
            "usr/lib64/libwide.so",
            "usr/lib/own/libnarrow.so",
            "sdk/KitConfig.cmake",
            "sdk/include/AL/al.h",
            "sdk/lib/libopenal.so",
        ] {
            machine.write(file, "");
        }
        machine.agrees(args, configures);
    }
}

#[test]
fn fetched_content_and_redirects_answer_find_package() {
    for before in [
        "include(FetchContent)\nFetchContent_Declare(Foo SOURCE_DIR ${CMAKE_SOURCE_DIR}/foo OVERRIDE_FIND_PACKAGE)",
        "file(WRITE ${CMAKE_FIND_PACKAGE_REDIRECTS_DIR}/foo-config.cmake \"\")",
    ] {
        Machine::with(&format!("{before}\nfind_package(Foo REQUIRED)\n#- foo/CMakeLists.txt\n"))
            .agrees(&[], true);
    }
}

#[test]
fn a_chain_of_any_length_is_followed() {
    let searches: String = (0..15).map(|n| format!("find_package(P{n} CONFIG)\n")).collect();
    let machine = Machine::with(&format!("{searches}find_package(Last CONFIG REQUIRED)"));
    for n in 0..15 {
        machine.install(
            &format!("P{n}"),
            "1",
            &format!("list(APPEND CMAKE_PREFIX_PATH @/more/{n})"),
        );
    }
    assert_eq!(conflicts(&machine.agrees(&[], false)), ["certain needs Last"]);
}

#[test]
fn missing_is_not_certain_where_the_probe_had_to_do_without_something() {
    let machine = Machine::with("set(Foo_FLAGS -fplugin=a.so)\nfind_package(Foo REQUIRED)");
    machine.install("Foo", "1", &format!("if(NOT Foo_FLAGS)\n{REFUSES}\nendif()"));
    let report = machine.probe(&[]);
    assert!(verdict(&report).starts_with("unsure") && need(&report, "Foo")["found"].is_null());
    machine.real(&[]).ok();
}

#[test]
fn a_request_that_a_package_overwrites_is_named() {
    let machine =
        Machine::with("find_package(Foo REQUIRED)\nadd_custom_target(uses${Foo_VERSION_MAJOR})");
    machine.install("Foo", "6.1", "");
    machine
        .run("check", &["--probe", "-DFoo_VERSION_MAJOR=5"])
        .says("Foo_VERSION_MAJOR is 6, not 5");
}

#[test]
fn a_wrapper_script_is_known_for_the_cmake_that_it_runs() {
    let machine = Machine::with(
        "cmake_minimum_required(VERSION 3.1)\nproject(p NONE)\nset(MAJOR ${CMAKE_MAJOR_VERSION} CACHE STRING \"\")",
    );
    for cmake in cmakes() {
        let found = Run::of(&mut machine.program("which", &[&cmake])).stdout;
        machine.script("shim/cmake", &format!("exec \"{}\" \"$@\"", found.trim()));
        let report = machine.run("check", &["--json", "--cmake", "@/shim/cmake"]).report();
        let banner = Run::of(&mut machine.program(&cmake, &["--version"])).stdout;
        assert!(banner.contains(&format!("version {}.", report.value("MAJOR"))), "{banner}");
        let fixes = Vec::from_iter(report.conflicts().iter().map(|one| one["fixes"].to_string()));
        let cure = r#"[{"CMAKE_POLICY_VERSION_MINIMUM":"3.5"}]"#;
        assert_eq!(fixes, Vec::from_iter((report.value("MAJOR") == "4").then_some(cure)));
    }
}
