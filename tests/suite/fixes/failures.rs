//! Failed configures: their causes, their remedies, and the memory of them.

use serde_json::json;

use super::{CHAIN, NEEDS_PACKAGE};
use crate::support::{Sandbox, key};

/// Only a real run can tell that MODE must name a file, or that APP_FAST cannot work.
const OPAQUE: &str = r#"
set(MODE "good" CACHE STRING "Which file to read")
option(APP_FAST "" OFF)
option(APP_DOCS "" OFF)
set(wanted "${CMAKE_SOURCE_DIR}/${MODE}.txt")
file(CHMOD "${wanted}" PERMISSIONS OWNER_READ OWNER_WRITE)
if(APP_FAST)
  file(CHMOD "${CMAKE_SOURCE_DIR}/fast.txt" PERMISSIONS OWNER_READ OWNER_WRITE)
endif()
#- good.txt
"#;

const REMEMBERED: &str = "a configure failed like this";

#[test]
fn a_first_configure_that_misses_a_package_is_mended_by_turning_its_option_off() {
    let sandbox = Sandbox::project(NEEDS_PACKAGE);
    let mut terminal = sandbox.open(&["-DAPP_FROB=ON", "-DAPP_DOCS=ON", "-G", "Unix Makefiles"]);
    terminal.sees("APP_FROB").press("c").sees("The configure failed: 1 error");
    terminal.sees_line(&["error", "Frobnicator was not found", "CMakeLists.txt:6"]);
    terminal.sees("APP_FROB = ON (your edit)").sees_line(&[">", "set APP_FROB = OFF"]);
    terminal.press(key::ENTER).sees("Applied").press("g").exits(0);
    assert_eq!(sandbox.cached("build", "APP_FROB").as_deref(), Some("OFF"));
    assert_eq!(sandbox.cached("build", "APP_DOCS").as_deref(), Some("ON"));
}

#[test]
fn the_cursor_stays_on_the_cause_of_a_first_failure_once_it_is_fixed() {
    let sandbox = Sandbox::project(
        r#"
        option(APP_DOCS "" OFF)
        option(APP_FROB "Frobnicate" ON)
        if(APP_FROB)
          find_package(Frobnicator REQUIRED)
        endif()"#,
    );
    let mut terminal = sandbox.open(&["-G", "Unix Makefiles"]);
    terminal.sees("APP_FROB").press("c").sees("set APP_FROB = OFF").press(key::ENTER);
    terminal.sees("Applied").sees_line(&[">", "APP_FROB", "OFF"]);
}

#[test]
fn a_missing_package_is_mended_by_giving_its_directory() {
    let sandbox = Sandbox::project(NEEDS_PACKAGE);
    sandbox.configure(&[]).ok();
    let mut terminal = sandbox.open(&[]);
    terminal.sees("APP_FROB").go_to("APP_FROB").press(" c").sees("set Frobnicator_ROOT");
    terminal.press(key::DOWN).sees_line(&[">", "set Frobnicator_DIR"]).press(key::ENTER);
    let vendor = sandbox.path("src/vendor");
    terminal.press(key::CLEAR).press(vendor.to_str().unwrap()).press("\rg").exits(0);
    assert_eq!(sandbox.cached("build", "APP_FROB").as_deref(), Some("ON"));
    assert_eq!(sandbox.cached("build", "Frobnicator_DIR").as_deref(), vendor.to_str());
}

#[test]
fn the_configure_command_prints_the_cause_and_the_remedies() {
    let sandbox = Sandbox::project(NEEDS_PACKAGE);
    (sandbox.on_tree("configure", &["-DAPP_FROB=ON", "-DAPP_DOCS=ON"]).exits(1))
        .says("CMakeLists.txt:6: error: Frobnicator was not found APP_FROB = ON")
        .says("fix 1: set APP_FROB = OFF fix 2: set Frobnicator_DIR")
        .says("fix 3: set Frobnicator_ROOT");
    let root = format!("-DFrobnicator_ROOT={}", sandbox.path("src/vendor").display());
    sandbox.on_tree("configure", &[&root]).ok().says("Using the vendored Frobnicator");
    assert!(sandbox.check(&[]).conflicts().is_empty());
}

#[test]
fn a_failed_combination_is_a_possible_conflict_until_it_configures() {
    let sandbox = Sandbox::project(OPAQUE);
    sandbox.on_tree("configure", &["-DAPP_FAST=ON", "-DAPP_DOCS=ON"]).exits(1);
    sandbox.on_tree("configure", &["-DAPP_FAST=OFF"]).ok();
    assert!(sandbox.check(&[]).conflicts().is_empty());

    let report = sandbox.check(&["-DAPP_FAST=ON", "-DAPP_DOCS=OFF"]);
    let conflict = &report.conflicts()[0];
    assert_eq!(conflict["certainty"], "possible");
    assert_eq!(conflict["options"], json!(["APP_FAST"]));
    assert_eq!(conflict["fixes"], json!([{"APP_FAST": "OFF"}]));

    sandbox.write("src/fast.txt", "");
    sandbox.on_tree("configure", &["-DAPP_FAST=ON"]).ok();
    sandbox.on_tree("check", &[]).ok().never_says(REMEMBERED);
}

#[test]
fn a_failure_is_not_forgotten_because_another_came_first() {
    let sandbox = Sandbox::project(OPAQUE);
    sandbox.on_tree("configure", &["-DAPP_FAST=ON"]).exits(1);
    let listfile = sandbox.read("src/CMakeLists.txt");
    let stops =
        "option(APP_DOCS \"\" OFF)\nif(APP_DOCS)\nfind_package(Frobnicator REQUIRED)\nendif()";
    sandbox.write("src/CMakeLists.txt", listfile.replace("option(APP_DOCS \"\" OFF)", stops));
    sandbox
        .on_tree("configure", &["-DAPP_DOCS=ON"])
        .exits(1)
        .says("error: Frobnicator was not found");
    sandbox.on_tree("check", &["-DAPP_DOCS=OFF"]).ok().says(REMEMBERED).says("APP_FAST = OFF");
}

#[test]
fn a_package_that_a_find_module_misses_is_placed_at_the_call() {
    let module = r#"
#- FindFrobnicator.cmake
find_library(FROB_LIBRARY frobnicator)
include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(Frobnicator DEFAULT_MSG FROB_LIBRARY)
"#;
    let sandbox = Sandbox::project(&format!("{NEEDS_PACKAGE}{module}"));
    let path = format!("-DCMAKE_MODULE_PATH={}", sandbox.path("src").display());
    (sandbox.on_tree("configure", &[&path, "-DAPP_FROB=ON"]).exits(1))
        .says("CMakeLists.txt:6: error: Frobnicator was not found APP_FROB = ON")
        .says("set Frobnicator_ROOT");
}

#[test]
fn a_success_of_plain_cmake_outdates_the_memory_too() {
    let sandbox = Sandbox::project(OPAQUE);
    sandbox.on_tree("configure", &["-DAPP_FAST=ON"]).exits(1);
    sandbox.on_tree("check", &[]).ok().says(REMEMBERED);
    sandbox.write("src/fast.txt", "");
    sandbox.configure(&[]).ok();
    sandbox.on_tree("check", &[]).ok().never_says(REMEMBERED);
}

#[test]
fn an_error_that_hangs_on_a_program_is_tied_to_the_choices_that_the_program_was_given() {
    let sandbox = Sandbox::project(OPAQUE);
    sandbox.write("src/better.txt", "");
    sandbox.on_tree("configure", &["-DMODE=better", "-DAPP_DOCS=ON"]).ok();
    (sandbox.on_tree("configure", &["-DMODE=bad"]).exits(1))
        .says("MODE = bad (your edit) fix 1: set MODE = better")
        .never_says("APP_DOCS = ON (");
}

#[test]
fn an_error_that_was_foreseen_gets_that_conflicts_fixes_and_no_second_conflict() {
    let sandbox = Sandbox::project(CHAIN);
    (sandbox.on_tree("configure", &["--force", "-DAPP_TLS=ON"]).exits(1)).says(
        "error: TLS needs ciphers APP_TLS = ON (your edit) APP_CRYPTO = OFF (default) fix 1:",
    );
    assert_eq!(sandbox.check(&[]).conflicts().len(), 1);
}

/// CMake 4 says this of a project that asks for less than 3.5; here the project says it itself.
#[test]
fn a_project_too_old_for_cmake_4_gets_a_minimum_policy_version() {
    let sandbox = Sandbox::project(
        r#"
execute_process(COMMAND "${CMAKE_COMMAND}" -E echo_append "${CMAKE_POLICY_VERSION_MINIMUM}" OUTPUT_VARIABLE given)
if(NOT given)
  message(FATAL_ERROR "Compatibility with CMake < 3.5 has been removed from CMake.")
endif()
"#,
    );
    let mut terminal = sandbox.open(&["-G", "Unix Makefiles"]);
    terminal.sees("not configured").press("c");
    terminal.sees_line(&[">", "set CMAKE_POLICY_VERSION_MINIMUM = 3.5"]).press("\rg").exits(0);
}

#[test]
fn warnings_and_mistyped_names_can_be_browsed_after_a_success() {
    let sandbox = Sandbox::project(
        r#"
option(APP_LEGACY "" OFF)
option(APP_COLOUR "Colours" OFF)
function(complain)
  message(WARNING "The legacy code is going away")
endfunction()
if(APP_LEGACY)
  complain()
endif()
"#,
    );
    sandbox.on_tree("configure", &["-DAPP_LEGACY=ON", "-DAPP_COLOR=ON"]).ok();
    let mut terminal = sandbox.open(&[]);
    terminal.sees("APP_LEGACY").press("e").sees("The last configure: 3 warnings");
    terminal.press(key::TAB).sees("APP_LEGACY = ON").sees("from CMakeLists.txt:9 (complain)");
    terminal.press(key::TAB).sees("were not used");
    terminal.press(key::TAB).sees("set APP_COLOUR = ON instead").press("\rg").exits(0);
    assert_eq!(sandbox.cached("build", "APP_COLOUR").as_deref(), Some("ON"));
    assert_eq!(sandbox.cached("build", "APP_COLOR"), None);
}

#[test]
fn a_damaged_or_newer_memory_is_named() {
    let sandbox = Sandbox::project(CHAIN);
    sandbox.on_tree("configure", &[]).ok();
    sandbox.write("build/.cmtui/failures.json", r#"{"version": 2, "other": []}"#);
    sandbox.on_tree("check", &[]).exits(2).says("failures.json has format version 2");
    sandbox.write("build/.cmtui/failures.json", "{");
    sandbox.on_tree("check", &[]).exits(2).says("failures.json is damaged").says("line 1");
}
