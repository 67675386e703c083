//! What is offered against missing things: fixes, the plan and install lines.

use serde_json::json;

use super::{Machine, need};

pub const THREE_MISSING: &str = r#"
include(CMakeDependentOption)
option(WITH_CHANNELS "" ON)
cmake_dependent_option(WITH_PRINTER "" ON WITH_CHANNELS OFF)
cmake_dependent_option(WITH_USB "" ON WITH_CHANNELS OFF)
cmake_dependent_option(WITH_AUDIO "" ON WITH_CHANNELS OFF)
option(WITH_DOCS "" ON)
if(WITH_PRINTER)
  find_package(Printer REQUIRED)
endif()
if(WITH_USB)
  find_path(USB_INCLUDE_DIR some_usb.h REQUIRED)
endif()
if(WITH_DOCS)
  find_program(TYPESET typeset-it REQUIRED)
endif()
find_package(Extra QUIET)
"#;

const NO_WAY_ROUND: &str = r#"
option(WITH_TESTS "" ON)
option(UNRELATED "" ON)
find_program(MACROS macro-tool)
if(NOT MACROS)
  message(FATAL_ERROR "the library is generated")
endif()
if(WITH_TESTS AND NOT MACROS)
  message(FATAL_ERROR "the tests are generated")
endif()
"#;

#[test]
fn the_plan_clears_all_and_gives_up_least() {
    let machine = Machine::with(THREE_MISSING);
    let report = machine.agrees(&[], false);
    assert_eq!(
        report.conflicts()[0]["fixes"],
        json!([{"WITH_PRINTER": "OFF"}, {"WITH_CHANNELS": "OFF"}])
    );
    assert_eq!(
        report.0["plan"],
        json!({"WITH_PRINTER": "OFF", "WITH_USB": "OFF", "WITH_DOCS": "OFF"})
    );
    let after = machine.agrees(&["-DWITH_PRINTER=OFF", "-DWITH_USB=OFF", "-DWITH_DOCS=OFF"], true);
    assert_eq!(after.0["plan"], json!(null));
}

#[test]
fn a_fix_is_found_even_where_the_walk_follows_the_present_values_only() {
    let costly = r#"
        foreach(n RANGE 60)
          option(A${n} "" ON)
        endforeach()
        foreach(a RANGE 60)
          foreach(b RANGE 60)
            if(A${a} AND NOT A${b} OR odd AND A${b})
              set(odd ON)
            elseif(A${a})
              set(odd OFF)
            endif()
            option(SEEN "" ON)
          endforeach()
          if(a EQUAL 60)
            option(WITH_FROB "" ON)
            if(WITH_FROB)
              find_package(Frob REQUIRED)
            endif()
          endif()
        endforeach()"#;
    let report = Machine::with(costly).agrees(&[], false);
    assert_eq!(report.0["plan"], json!({"WITH_FROB": "OFF"}));
}

#[test]
fn a_fix_turns_to_the_backend_that_is_installed() {
    let machine = Machine::with(
        r#"
        set(TLS A CACHE STRING "")
        set_property(CACHE TLS PROPERTY STRINGS A B C)
        if(TLS STREQUAL "A")
          find_package(TlsA REQUIRED)
        elseif(TLS STREQUAL "B")
          find_package(TlsB REQUIRED)
        else()
          find_package(TlsC REQUIRED)
        endif()"#,
    );
    machine.install("TlsC", "1", "");
    assert_eq!(machine.agrees(&[], false).conflicts()[0]["fixes"], json!([{"TLS": "C"}]));
}

#[test]
fn where_no_option_helps_none_is_offered_before_or_after_a_failed_configure() {
    let machine = Machine::with(NO_WAY_ROUND);
    let offers_nothing = |args: &[&str]| {
        let report = machine.run("check", &[&["--json"], args].concat()).report();
        assert!(!report.conflicts().is_empty());
        let mut fixes = report.conflicts().iter().flat_map(|one| one["fixes"].as_array().unwrap());
        assert!(!fixes.any(|fix| fix.get("UNRELATED").is_some()));
        report.0["plan"].clone()
    };
    assert_eq!(offers_nothing(&["--probe"]), json!(null));
    machine
        .run("check", &["--probe"])
        .says("no option is known to do without macro-tool")
        .says("no bin/macro-tool");
    machine.run("configure", &["-DUNRELATED=OFF"]).exits(1);
    offers_nothing(&[]);
    assert_eq!(offers_nothing(&["--probe"]), json!(null));
}

#[test]
fn a_failed_configure_tells_of_all_that_is_still_missing() {
    let machine = Machine::with(THREE_MISSING);
    machine.run("configure", &["--probe"]).exits(1).says("as was foreseen");
    assert!(!machine.path("build/CMakeCache.txt").exists());
    (machine.run("configure", &[]).exits(1))
        .says("missing and required: Printer, some_usb.h, typeset-it")
        .says("plan: set WITH_DOCS = OFF, WITH_PRINTER = OFF, WITH_USB = OFF");
    machine.install("Printer", "1", "");
    let rest = ["--probe", "-DWITH_USB=OFF", "-DWITH_DOCS=OFF"];
    machine.run("check", &rest).ok().says("no conflicts");
    machine.run("configure", &rest).ok();
}

#[test]
fn a_package_that_has_been_removed_is_missing_although_the_tree_once_configured() {
    let machine = Machine::with("find_package(Frob REQUIRED)");
    machine.install("Frob", "1", "");
    machine.real(&[]).ok();
    machine.run("check", &["--probe"]).ok();
    std::fs::remove_dir_all(machine.path("usr")).unwrap();
    machine.run("check", &["--probe"]).exits(1).says("conflict: needs Frob");
    machine.real(&[]).exits(1);
}

#[test]
fn apt_files_index_names_the_packages_for_one_install_line() {
    let machine = Machine::with(THREE_MISSING);
    machine.script("usr/bin/apt-get", "exit 9");
    machine.script("usr/bin/apt-file", "echo 'E: The cache is empty.' >&2; exit 3");
    assert_eq!(need(&machine.probe(&[]), "some_usb.h")["install"], "apt-file search /some_usb.h");

    let index = "libprinter-dev: /usr/lib/cmake/printer/printer-config.cmake\n\
                 libusb-dev: /usr/include/some_usb.h\ntypeset: /usr/bin/typeset-it\n\
                 extra-dev: /usr/share/extra/ExtraConfig.cmake\n";
    machine.write("index", index);
    machine.script("usr/bin/apt-file", &machine.spell("grep -F -f \"$3\" @/index"));
    assert_eq!(need(&machine.probe(&[]), "some_usb.h")["install"], "sudo apt install libusb-dev");
    (machine.run("check", &["--probe"]).exits(1))
        .says("required: sudo apt install libprinter-dev libusb-dev typeset")
        .says("missing: sudo apt install libprinter-dev libusb-dev typeset extra-dev");
}

#[test]
fn all_that_one_line_misses_is_one_conflict_and_is_required() {
    let machine = Machine::with(
        r#"
        option(SCRATCH "" ON)
        option(WITH_PARSER "Build the parser" ON)
        find_program(FROBC frobc)
        find_program(FROBL frobl)
        foreach(file a.c b.c)
          if(SCRATCH AND WITH_PARSER AND NOT (FROBC AND FROBL))
            message(FATAL_ERROR "cannot make ${file}")
          endif()
        endforeach()"#,
    );
    let report = machine.agrees(&[], false);
    assert_eq!(report.conflicts().len(), 1);
    assert_eq!(report.conflicts()[0]["fixes"][0], serde_json::json!({"WITH_PARSER": "OFF"}));
    assert_eq!(["frobc", "frobl"].map(|name| need(&report, name)["required"] == true), [true; 2]);
}
