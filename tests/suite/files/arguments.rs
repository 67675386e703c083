//! ccmake's options, and the ways to name the trees.

use super::PROJECT;
use crate::support::{CMTUI, Run, Sandbox};

#[test]
fn any_path_to_either_tree_opens_it() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.configure(&["-DNAME=mine"]).ok();
    for (dir, args) in [
        (".", &["build"][..]),
        (".", &["build/CMakeCache.txt"]),
        (".", &["-Bbuild"]),
        (".", &["-S", "src", "build"]),
        (".", &["src", "-B=build"]),
        ("build", &[]),
        ("build", &["../src"]),
        ("build", &["../src/CMakeLists.txt"]),
    ] {
        let mut command = sandbox.command(CMTUI);
        let run =
            Run::of(command.current_dir(sandbox.path(dir)).args(["list", "--json"]).args(args));
        assert_eq!(run.ok().report().value("NAME"), "mine", "{args:?}");
    }
}

#[test]
fn a_tree_that_cannot_be_used_is_explained() {
    let sandbox = Sandbox::project(&format!("{PROJECT}#- second/CMakeLists.txt"));
    sandbox.configure(&[]).ok();
    let refused = |args: &[&str]| sandbox.cmtui(&[&["check"], args].concat()).exits(2);
    refused(&["."]).says("has no CMakeLists.txt");
    refused(&["nowhere"]).says("nowhere does not exist");
    refused(&["-Ssrc/second", "-Bbuild"]).says("does not match");
    refused(&["-Ssrc", "-Bsrc/CMakeLists.txt"]).says("is a file");
    refused(&["build", "-C", "absent.cmake"]).says("absent.cmake");
}

#[test]
fn definitions_and_removals_apply_in_order() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.configure(&["-DNAME=old", "-DFAST=ON", "-DX_1=1", "-DX_2=2"]).ok();
    let args =
        ["-DX_3=3", "-UX_*", "-D", "X_2=again", "-U", "FAST", "-DNAME='new '", "-DDATA:PATH=a\\b/"];
    sandbox.on_tree("configure", &args).ok();
    assert_eq!([sandbox.cached("build", "X_1"), sandbox.cached("build", "X_3")], [None, None]);
    assert_eq!(
        ["X_2", "FAST", "NAME", "DATA"].map(|name| sandbox.entry(name)),
        ["again", "OFF", "'new '", "a/b"]
    );
    assert!(sandbox.read("build/CMakeCache.txt").contains("//What to call it.\nNAME:STRING="));
}

#[test]
fn an_initial_cache_script_is_run_as_cmake_would() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.write(
        "init.cmake",
        r#"
        execute_process(COMMAND ${CMAKE_COMMAND} -E echo_append "a;b" OUTPUT_VARIABLE ran)
        set(RAN "${ran}" CACHE STRING "")
        set(NAME "loses to the earlier -D" CACHE STRING "")
        set(FAST ON CACHE BOOL "" FORCE)
        set(DATA "${CMAKE_SOURCE_DIR}/${NAME}" CACHE PATH "")
        set(HAVE_IT 1 CACHE INTERNAL "")
        "#,
    );
    let args = ["-DNAME=first", "-DFAST=OFF", "-C", "init.cmake"];
    sandbox.on_tree("configure", &args).ok();
    sandbox.cmake(&[&["-Ssrc", "-Bother"][..], &args].concat()).ok();
    for name in ["RAN", "NAME", "FAST", "DATA", "HAVE_IT"] {
        assert_eq!(Some(sandbox.entry(name)), sandbox.cached("other", name), "{name}");
    }
}

#[test]
fn check_reads_a_script_without_running_it() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.write(
        "init.cmake",
        "file(WRITE ran.txt x)\nset(FAST ON CACHE BOOL \"\")\nset(NAME script CACHE STRING \"\")",
    );
    let report = sandbox.check(&["-DNAME=first", "-Cinit.cmake"]);
    assert_eq!([report.value("FAST"), report.value("NAME")], ["ON", "first"]);
    assert!(!sandbox.path("ran.txt").exists() && !sandbox.path("build").exists());
}

#[test]
fn check_says_what_it_cannot_tell_without_running_a_script() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.write(
        "init.cmake",
        "execute_process(COMMAND id OUTPUT_VARIABLE who)\nset(NAME \"${who}\" CACHE STRING \"\")",
    );
    sandbox.on_tree("check", &["-Cinit.cmake"]).ok().says("can tell what it does to NAME");
}

#[test]
fn a_failing_script_stops_everything_and_is_quoted() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.write("init.cmake", "\nmessage(FATAL_ERROR \"no luck\")");
    let export = ["--format=args", "-Cinit.cmake"];
    sandbox.on_tree("export", &export).exits(2).says("init.cmake:2").says("no luck");
    assert!(!sandbox.path("build").exists());
    sandbox.on_tree("configure", &["-Cinit.cmake"]).exits(1).says("init.cmake:2").says("no luck");
}

#[test]
fn toolchain_prefix_warning_and_log_options_reach_cmake() {
    let sandbox = Sandbox::project(
        "message(AUTHOR_WARNING nag)\nmessage(DEBUG \"detail ${MARK}\")\n#- tools.cmake\nset(MARK marked)",
    );
    let args = [
        "--toolchain",
        "tools.cmake",
        "--install-prefix=/opt/x/",
        "-Wno-dev",
        "--log-level",
        "debug",
    ];
    sandbox.on_tree("configure", &args).ok().says("detail marked").never_says("nag");
    assert_eq!(sandbox.entry("CMAKE_INSTALL_PREFIX"), "/opt/x");
    sandbox.on_tree("configure", &args).ok().never_says("reset");
}

#[test]
fn fresh_forgets_the_old_cache_even_if_it_is_corrupt() {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.configure(&["-DNAME=old"]).ok();
    sandbox.cmtui(&["configure", "--fresh", "build", "-DFAST=ON"]).ok();
    assert_eq!([sandbox.entry("NAME"), sandbox.entry("FAST")], ["plain", "ON"]);
    sandbox.write("build/CMakeCache.txt", "garbage");
    sandbox.on_tree("configure", &["--fresh"]).ok();
    assert_eq!(sandbox.entry("FAST"), "OFF");
}

#[test]
fn cmakes_manual_is_at_hand() {
    Sandbox::empty().cmtui(&["--help-policy", "CMP0077"]).ok().says("honors normal variables");
}

#[test]
#[ignore = "needs ninja: ./dev test runs it"]
fn a_multi_config_tree_offers_configuration_types_and_no_build_type() {
    let sandbox = Sandbox::project(PROJECT);
    assert!(sandbox.check(&[]).find("CMAKE_BUILD_TYPE").is_some());
    assert!(sandbox.check(&["-GNinja Multi-Config"]).find("CMAKE_BUILD_TYPE").is_none());
    sandbox
        .on_tree("configure", &["-GNinja Multi-Config", "-DCMAKE_CONFIGURATION_TYPES=Debug;Odd"])
        .ok();
    assert!(sandbox.path("build/build-Odd.ninja").exists());
}
