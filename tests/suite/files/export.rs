//! What an export holds.

use serde_json::{Value, json};

use super::{PROJECT, USER_PRESETS};
use crate::support::{Run, Sandbox};

fn export(sandbox: &Sandbox, args: &[&str]) -> (Value, Run) {
    let run = sandbox.on_tree("export", &[&["--name", "mine", "--force"], args].concat()).ok();
    (sandbox.user_preset("mine"), run)
}

fn names(preset: &Value) -> Vec<&str> {
    preset["cacheVariables"].as_object().unwrap().keys().map(String::as_str).collect()
}

#[test]
fn a_preset_holds_the_choices_the_generator_and_the_build_tree() {
    let sandbox = Sandbox::project(PROJECT);
    let data = sandbox.path("src/data");
    sandbox
        .on_tree(
            "configure",
            &["-GUnix Makefiles", "-DNAME=${X}", &format!("-DDATA={}", data.display())],
        )
        .ok();
    let expected = json!({
        "name": "mine",
        "generator": "Unix Makefiles",
        "binaryDir": sandbox.path("build"),
        "cacheVariables": {
            "DATA": {"type": "PATH", "value": "${sourceDir}/data"},
            "FAST": "ON",
            "NAME": "${dollar}{X}",
        },
    });
    assert_eq!(export(&sandbox, &["-DFAST=ON"]).0, expected);
    assert!(sandbox.read(USER_PRESETS).contains("\"version\": 2,"));
    assert_eq!(sandbox.entry("FAST"), "OFF", "an export leaves the build tree alone");
    sandbox.configure_other("mine");
    assert_eq!(sandbox.cached("other", "NAME").unwrap(), "${X}");
}

#[test]
fn a_default_that_a_later_choice_has_moved_is_included_with_a_note() {
    let sandbox = Sandbox::project("option(NET \"\" ON)\noption(TLS \"\" ${NET})");
    sandbox.on_tree("configure", &[]).ok();
    let (preset, run) = export(&sandbox, &["-DNET=OFF"]);
    assert_eq!(preset["cacheVariables"], json!({"NET": "OFF", "TLS": "ON"}));
    run.says("included because a new tree would get another value: TLS");
}

#[test]
fn a_tree_from_plain_cmake_gives_a_short_preset() {
    let sandbox = Sandbox::project(&format!(
        "cmake_minimum_required(VERSION 3.20)\nproject(p C)\n{PROJECT}
         include(GNUInstallDirs)\ninclude(CTest)\ninclude(FetchContent)\ninclude(CPack)\nfind_package(Nope QUIET)
         set(TOOLS_DIR ${{CMAKE_INSTALL_SBINDIR}} CACHE PATH \"Follows one of CMake's.\")"
    ));
    let args = [
        "-DFAST=ON",
        "-DCMAKE_BUILD_TYPE=Release",
        "-DCMAKE_C_FLAGS=-Wall",
        "-DCMAKE_INSTALL_BINDIR:PATH=tools",
    ];
    sandbox.configure(&args).ok();
    let (preset, run) = export(&sandbox, &[]);
    assert_eq!(
        names(&preset),
        ["CMAKE_BUILD_TYPE", "CMAKE_C_FLAGS", "CMAKE_INSTALL_BINDIR", "FAST"]
    );
    run.never_says("not known");
    let changed = sandbox.on_tree("list", &["--changed", "--json"]).report();
    assert_eq!(changed.options().len(), 4, "{changed:?}");
    let everything = export(&sandbox, &["--all"]).0;
    assert!(
        ["NAME", "SHELL_EXECUTABLE", "CMAKE_C_COMPILER"]
            .iter()
            .all(|name| names(&everything).contains(name))
    );
    sandbox.configure_other("mine");
}

#[test]
fn an_entry_whose_default_is_not_known_is_included_with_a_note() {
    let sandbox = Sandbox::project(
        "string(RANDOM seed)\nset(SEED ${seed} CACHE STRING \"Chosen by chance.\")",
    );
    sandbox.configure(&[]).ok();
    let (preset, run) = export(&sandbox, &[]);
    assert_eq!(preset["cacheVariables"], json!({"SEED": sandbox.entry("SEED")}));
    run.says("the default is not known: SEED");
}

#[test]
fn a_search_result_is_included_once_the_user_has_set_it() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.on_tree("configure", &[]).ok();
    sandbox.on_tree("configure", &["-DSHELL_EXECUTABLE=/my/sh"]).ok();
    assert_eq!(names(&export(&sandbox, &[]).0), ["SHELL_EXECUTABLE"]);
}

#[test]
fn a_search_result_that_may_be_the_users_is_pointed_out() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.configure(&["-DSHELL_EXECUTABLE=/my/sh"]).ok();
    export(&sandbox, &[]).1.says("given them to cmake yourself: SHELL_EXECUTABLE");
    assert!(
        names(&export(&sandbox, &["-DSHELL_EXECUTABLE=/my/sh"]).0).contains(&"SHELL_EXECUTABLE")
    );
}

#[test]
fn a_default_that_a_new_tree_would_not_get_is_included() {
    let sandbox = Sandbox::project("option(A a OFF)\noption(B b ${A})");
    sandbox.on_tree("configure", &[]).ok();
    sandbox.on_tree("configure", &["-DA=ON"]).ok();
    assert_eq!(export(&sandbox, &[]).0["cacheVariables"], json!({"A": "ON", "B": "OFF"}));
}

#[test]
fn what_the_project_was_seen_to_probe_is_left_out() {
    let sandbox = Sandbox::project(
        r#"
        set(BUNDLE auto CACHE STRING "Where it is.")
        if(BUNDLE STREQUAL auto)
          unset(BUNDLE CACHE)
          file(GLOB found "${CMAKE_SOURCE_DIR}/*.txt")
          set(BUNDLE "${found}" CACHE STRING "Where it is.")
        endif()
        "#,
    );
    sandbox.on_tree("configure", &["-DOWN=1"]).ok();
    assert_eq!(names(&export(&sandbox, &[]).0), ["OWN"]);
}

#[test]
fn a_choice_is_included_even_if_it_is_the_default() {
    let sandbox =
        Sandbox::project("option(A a ON)\nif(NOT DEFINED B OR B)\nmessage(STATUS b)\nendif()");
    assert_eq!(
        export(&sandbox, &["-DA=1", "-DB=OFF"]).0["cacheVariables"].as_object().unwrap().len(),
        2
    );
    sandbox.configure_other("mine");
    assert_eq!(sandbox.cached("other", "B").unwrap(), "OFF");
}

const WITH_BASE: &str = r#"#- CMakePresets.json
{"version": 3, "configurePresets": [{"name": "dev", "generator": "Unix Makefiles",
  "binaryDir": "${sourceDir}/../build", "installDir": "/opt/dev",
  "cacheVariables": {"FAST": true, "NAME": "from ${presetName}", "KEPT": "${hostSystemName}", "EXTRA": "1"}}]}"#;

#[test]
#[ignore = "needs CMake 3.21: ./dev test runs it"]
fn it_inherits_from_the_first_preset_and_holds_the_difference() {
    let sandbox = Sandbox::project(&format!("{PROJECT}{WITH_BASE}"));
    sandbox.on_tree("configure", &["--preset=dev"]).ok();
    sandbox.on_tree("configure", &["-DFAST=OFF", "-UEXTRA", "--install-prefix=/opt/mine"]).ok();
    let expected = json!({
        "name": "mine",
        "inherits": "dev",
        "installDir": "/opt/mine",
        "cacheVariables": {"FAST": "OFF", "NAME": "from dev", "EXTRA": null},
    });
    assert_eq!(export(&sandbox, &[]).0, expected);
    assert!(sandbox.read(USER_PRESETS).contains("\"version\": 3,"));
    sandbox.configure_other("mine");
    for name in ["FAST", "NAME", "KEPT", "EXTRA", "CMAKE_INSTALL_PREFIX"] {
        assert_eq!(sandbox.cached("other", name), sandbox.cached("build", name), "{name}");
    }
    sandbox.on_tree("export", &["--format=args"]).ok().says("-DKEPT=").never_says("EXTRA");
}

#[test]
fn exporting_over_the_first_preset_keeps_its_other_fields() {
    let sandbox = Sandbox::project(PROJECT);
    let mut preset = json!({"name": "mine", "description": "Mine.", "binaryDir": "../build",
                            "environment": {"A": "$penv{HOME}"}, "cacheVariables": {"NAME": "n"}});
    sandbox.write(USER_PRESETS, json!({"version": 3, "configurePresets": [preset]}).to_string());
    preset["cacheVariables"]["FAST"] = "ON".into();
    assert_eq!(export(&sandbox, &["--preset=mine", "-DFAST=ON"]).0, preset);
}

#[test]
fn a_value_that_a_rule_file_forces_is_included() {
    let sandbox = Sandbox::project(&format!(
        "{PROJECT}#- cmtui.toml\nversion = 1\n[[rule]]\nwhen.FAST = true\nrequires.NAME = 'quick'"
    ));
    assert_eq!(
        export(&sandbox, &["-DFAST=ON", "-DNAME=slow"]).0["cacheVariables"],
        json!({"FAST": "ON", "NAME": "quick"})
    );
}

#[test]
fn a_certain_conflict_is_not_exported() {
    let sandbox = Sandbox::project(&format!(
        "{PROJECT}#- cmtui.toml\nversion = 1\n[[rule]]\nconflicts.FAST = true"
    ));
    sandbox
        .on_tree("export", &["--name=mine", "-DFAST=ON"])
        .exits(1)
        .says("FAST = ON is not allowed");
    assert!(!sandbox.path(USER_PRESETS).exists());
}

/// Making such a tree needs Xcode, so a real one is given Xcode's cache, which names no compiler.
#[test]
#[cfg(unix)]
fn only_the_users_choices_leave_an_xcode_tree() {
    let sandbox = Sandbox::project("cmake_minimum_required(VERSION 3.20)\nproject(p C)");
    sandbox.configure(&[]).ok();
    let real = sandbox.read("build/CMakeCache.txt");
    let kept = real
        .lines()
        .filter(|line| line.contains(":INTERNAL=") || line.starts_with("CMAKE_C_FLAGS"));
    let cache = format!(
        "CMAKE_AR:FILEPATH=/Applications/Xcode.app/Contents/Developer/Toolchains/A/usr/bin/ar
        CMAKE_CONFIGURATION_TYPES:STRING=Debug;Release;MinSizeRel;RelWithDebInfo
        CMAKE_OSX_ARCHITECTURES:STRING=arm64;x86_64
        CMAKE_OSX_DEPLOYMENT_TARGET:STRING=
        CMAKE_OSX_SYSROOT:PATH=/Applications/Xcode.app/Contents/Developer/SDKs/MacOSX.sdk
        {}
        CMAKE_GENERATOR:INTERNAL=Xcode\n\n",
        kept.collect::<Vec<_>>().join("\n")
    );
    sandbox.write("build/CMakeCache.txt", cache);
    assert!(sandbox.check(&[]).find("CMAKE_BUILD_TYPE").is_none());
    // On any other system, that CMake has no such generator is a conflict.
    let (preset, _) = export(&sandbox, &[]);
    assert_eq!(preset["generator"], "Xcode");
    assert_eq!(names(&preset), ["CMAKE_OSX_ARCHITECTURES"]);
}
