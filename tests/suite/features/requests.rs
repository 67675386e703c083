//! Requests that come to nothing, and `--strict`.

use super::project;

const STORE: &str = r#"
option(ENABLE_STORE "" ON)
option(FAST "" OFF)
set(MODE small CACHE STRING "")
set_property(CACHE MODE PROPERTY STRINGS small large)
add_library(core a.c)
target_compile_definitions(core PRIVATE FAST=${FAST} ${MODE} ${EXTRA_NAME})
if(ENABLE_STORE)
  find_library(STORE_LIBRARY no_such_store)
  if(STORE_LIBRARY)
    target_link_libraries(core ${STORE_LIBRARY})
  endif()
endif()"#;

#[test]
fn a_feature_without_its_package_is_named_even_if_on_is_the_default() {
    let sandbox = project(STORE);
    sandbox.on_tree("check", &["--probe", "--strict"]).ok();
    sandbox
        .on_tree("check", &["--probe", "-DENABLE_STORE=ON"])
        .ok()
        .says("ENABLE_STORE = ON has no effect");
    sandbox.on_tree("check", &["--probe", "--strict", "-DENABLE_STORE=ON"]).exits(1);
    sandbox
        .on_tree("configure", &["-DENABLE_STORE=ON"])
        .ok()
        .says("ENABLE_STORE = ON has no effect");
    sandbox.on_tree("configure", &["--strict"]).exits(1).says("a request is not met");
    sandbox.on_tree("configure", &["--strict", "-DENABLE_STORE=OFF"]).ok();
}

#[test]
fn a_name_that_nothing_reads_and_a_mistyped_value_fail_only_with_strict() {
    let sandbox = project(STORE);
    for (argument, words) in [
        ("-DCMAKE_RELEASE_TYPE=Release", "nothing reads CMAKE_RELEASE_TYPE"),
        ("-DP_WITH_THREADS=ON", "nothing reads P_WITH_THREADS"),
        ("-DFASST=ON", "did you mean FAST"),
        ("-DMODE=lage", "not one of small, large"),
    ] {
        sandbox.on_tree("check", &["--probe", argument]).ok().says(words);
        sandbox.on_tree("check", &["--probe", "--strict", argument]).exits(1);
    }
    let read = [
        "-DCMAKE_C_COMPILER_LAUNCHER=env",
        "-DCMAKE_UNITY_BUILD=ON",
        "-DEXTRA_NAME=X",
        "-DFAST=ON",
    ];
    sandbox.on_tree("check", &[&["--probe", "--strict"][..], &read].concat()).ok();
}

#[test]
fn a_prefix_is_not_said_to_drop_targets() {
    let sandbox =
        project("find_package(Extra CONFIG)\nif(Extra_FOUND)\nadd_library(x a.c)\nendif()");
    let args = ["CMAKE_PREFIX_PATH", "--probe", "-DCMAKE_PREFIX_PATH=/absent"];
    sandbox.on_tree("explain", &args).ok().says("/absent").never_says("drops");
}
