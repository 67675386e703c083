//! The fixes that `check`, `explain` and the JSON give.

use serde_json::json;

use super::{CHAIN, DEPENDENT, with_module};
use crate::support::Sandbox;

#[test]
fn every_fix_in_the_json_configures_with_real_cmake() {
    let report = Sandbox::project(CHAIN).check(&["-DAPP_HTTP3=ON"]);
    let fixes = &report.conflicts()[0]["fixes"];
    let chain = json!({"APP_QUIC": "ON", "APP_TLS": "ON", "APP_CRYPTO": "ON"});
    assert_eq!(*fixes, json!([chain, {"APP_HTTP3": "OFF"}]));
    for fix in fixes.as_array().unwrap() {
        let changes = fix.as_object().unwrap().iter();
        let changes: Vec<_> =
            changes.map(|(name, v)| format!("-D{name}={}", v.as_str().unwrap())).collect();
        let args: Vec<&str> =
            ["-DAPP_HTTP3=ON"].into_iter().chain(changes.iter().map(|s| &**s)).collect();
        Sandbox::project(CHAIN).configure(&args).ok();
    }
}

#[test]
fn check_explain_and_configure_print_the_same_fixes() {
    let sandbox = Sandbox::project(CHAIN);
    for (command, name) in [("check", None), ("configure", None), ("explain", Some("APP_QUIC"))] {
        let args: Vec<&str> = name.into_iter().chain(["-DAPP_HTTP3=ON"]).collect();
        (sandbox.on_tree(command, &args).exits(1))
            .says("fix 1: set APP_QUIC = ON, APP_TLS = ON, APP_CRYPTO = ON")
            .says("fix 2: revert APP_HTTP3 to OFF");
    }
}

#[test]
fn a_preset_that_conflicts_fails_the_check_with_its_fixes() {
    let sandbox = Sandbox::project(CHAIN);
    let preset = json!({"name": "ci", "binaryDir": "b", "cacheVariables": {"APP_TLS": true}});
    let presets = json!({"version": 3, "configurePresets": [preset]});
    sandbox.write("src/CMakePresets.json", presets.to_string());
    (sandbox.cmtui(&["check", "-S", "src", "--preset", "ci"]).exits(1))
        .says("TLS needs ciphers")
        .says("fix 1: set APP_CRYPTO = ON");
}

#[test]
fn the_first_fix_keeps_the_latest_edit_and_waits_on_no_other_conflict() {
    let sandbox = Sandbox::project(
        r#"
option(A "" OFF)
option(B "" OFF)
option(BROKEN "" OFF)
if(BROKEN)
  message(SEND_ERROR "broken")
endif()
if(A AND B)
  message(FATAL_ERROR "A or B")
endif()
"#,
    );
    for (args, older, latest) in
        [(["-DA=ON", "-DB=ON"], "A", "B"), (["-DB=ON", "-DA=ON"], "B", "A")]
    {
        let report = sandbox.check(&[&["-DBROKEN=ON"], &args[..]].concat());
        assert_eq!(report.conflicts()[1]["fixes"], json!([{older: "OFF"}, {latest: "OFF"}]));
    }
}

#[test]
fn a_fix_that_needs_a_package_comes_after_one_that_does_not() {
    let sandbox = Sandbox::project(
        r#"
option(TLS "" OFF)
option(USE_FROB "" OFF)
option(USE_BUILTIN "" OFF)
if(TLS AND NOT USE_FROB AND NOT USE_BUILTIN)
  message(FATAL_ERROR "choose a backend")
endif()
if(USE_FROB)
  find_package(Frobnicator REQUIRED)
endif()
"#,
    );
    (sandbox.on_tree("check", &["-DTLS=ON"]).exits(1))
        .says("fix 1: set USE_BUILTIN = ON fix 2: set USE_FROB = ON (needs Frobnicator)");
}

#[test]
fn explain_says_what_an_unavailable_option_takes_or_what_stands_in_the_way() {
    let sandbox = Sandbox::project(DEPENDENT);
    sandbox.configure(&[]).ok();
    (sandbox.on_tree("explain", &["APP_TLS"]).ok())
        .says("For it to be ON: fix 1: set APP_NET = ON, APP_TLS = ON");
    (sandbox.on_tree("explain", &["APP_AMIGA"]).ok())
        .says("no fix: APP_AMIGA needs CMAKE_SYSTEM_NAME STREQUAL AmigaOS");
}

#[test]
fn a_clash_of_the_modules_requirements_is_fixed_at_its_roots() {
    let sandbox = with_module(
        r#"
cmtui_option(SERVER "" DEFAULT ON REQUIRES SECURE ON)
cmtui_option(SECURE "" REQUIRES TLS ON)
cmtui_option(TINY "" REQUIRES TLS OFF)
cmtui_option(TLS "")
"#,
    );
    let report = sandbox.check(&["-DTINY=ON"]);
    assert_eq!(report.conflicts()[0]["fixes"], json!([{"SERVER": "OFF"}, {"TINY": "OFF"}]));
    sandbox.on_tree("configure", &["-DTINY=ON", "-DSERVER=OFF"]).ok();
}

#[test]
fn a_mistyped_name_gets_the_nearest_real_one() {
    let sandbox = Sandbox::project(&format!("{CHAIN}\nmessage(STATUS \"${{APP_TLS2}}\")"));
    (sandbox.on_tree("check", &["-DAPP_CRYTPO=ON", "-DAPP_TLS2=x", "-DCMAKE_CXX_FLAGS=-g"]).ok())
        .says("the project does not use APP_CRYTPO; did you mean APP_CRYPTO?")
        .never_says("use APP_TLS2")
        .never_says("use CMAKE_CXX_FLAGS");
}

#[test]
fn one_of_many_values_that_would_do_is_left_to_the_user() {
    let project = Sandbox::project(
        r#"option(WITH_INI "" ON)
        set(STORAGE ini CACHE STRING "The default storage")
        set(built log net time user version)
        if(WITH_INI)
          list(APPEND built ini)
        endif()
        if(NOT STORAGE IN_LIST built)
          message(FATAL_ERROR "the default storage is not built")
        endif()"#,
    );
    (project.on_tree("check", &["-DWITH_INI=OFF"]).exits(1))
        .says("fix 1: revert WITH_INI to ON")
        .says("fix 2: set STORAGE to a value of your own")
        .never_says("set STORAGE =");
}
