//! Drive letters, backslashes, and names in another case.

use std::fs;

use crate::NINJA;
use crate::support::{CMTUI, Run, Sandbox};

#[test]
fn a_tree_is_the_same_however_it_is_spelled() {
    let sandbox = Sandbox::project(
        r#"
        include(cmake/Cmtui.cmake)
        set(DATA "${CMAKE_SOURCE_DIR}/data" CACHE PATH "")
        cmtui_option(OUT PATH "" DEFAULT out)
        find_program(TOOL nothing)
        "#,
    );
    sandbox.cmtui(&["init", "src"]).ok();
    let (source, build) =
        (sandbox.native("SRC/").to_lowercase(), format!(r"\\?\{}", sandbox.native("b ü")));
    let tree = ["-S", &source.to_uppercase(), "-B", &build];
    let new = sandbox.cmtui(&[&["list", "--json"], &tree[..]].concat()).ok().report();
    let given = format!("-DSDK:PATH={}", sandbox.native("my sdk"));
    sandbox
        .cmtui(&[&["configure", NINJA, &given, "-DTOOL=ninja"], &tree[..]].concat())
        .ok()
        .never_says("did not hold");
    for name in ["DATA", "OUT"] {
        assert_eq!(sandbox.cached("b ü", name).unwrap(), new.value(name));
    }
    assert_eq!(new.value("DATA"), sandbox.cmakes("src/data"));
    let changed = sandbox.cmtui(&["list", "--changed", "-S", &source, "-B", r".\B Ü\"]).ok();
    changed
        .says(&sandbox.cmakes("my sdk"))
        .never_says("DATA")
        .never_says("OUT")
        .never_says("stale");
}

#[test]
fn a_compilers_bare_name_is_no_other_compiler() {
    let sandbox = Sandbox::project("");
    sandbox.write("Tools/cl.exe", "");
    let compiler = format!("-DCMAKE_C_COMPILER={}", sandbox.cmakes("Tools/cl.exe"));
    sandbox.configure(&[NINJA, &compiler]).ok();
    let path = format!("{};{}", sandbox.native("tools"), std::env::var("PATH").unwrap());
    let mut command = sandbox.command(CMTUI);
    command.args(["configure", "build", "-DCMAKE_C_COMPILER=cl"]).env("PATH", path);
    Run::of(&mut command).ok().never_says("reset");
}

#[test]
fn a_probe_finds_what_is_installed_and_runs_nothing_of_the_projects() {
    let sandbox = Sandbox::project(
        r#"
        find_package(Kiln 2 CONFIG)
        find_package(Glaze CONFIG REQUIRED)
        find_package(Own CONFIG PATHS "${CMAKE_SOURCE_DIR}/own")
        find_package(Runner CONFIG)
        find_path(CLAY_INCLUDE_DIR clay.h)
        #- own/OwnConfig.cmake
        file(WRITE "${CMAKE_CURRENT_LIST_DIR}/ran" "")
        "#,
    );
    sandbox.write("my sdk/include/clay.h", "");
    sandbox.write("my sdk/cmake/KilnConfig.cmake", "");
    sandbox.write(
        "my sdk/cmake/KilnConfigVersion.cmake",
        "set(PACKAGE_VERSION 2.1)\nset(PACKAGE_VERSION_COMPATIBLE TRUE)\n",
    );
    fs::write(sandbox.path("src/own/run.bat"), "echo > %~dp0ran").unwrap();
    let program = sandbox.native("src/own/run.bat").to_uppercase();
    sandbox.write(
        "my sdk/cmake/RunnerConfig.cmake",
        format!("execute_process(COMMAND [[{program}]])"),
    );
    let prefix = format!("-DCMAKE_PREFIX_PATH={}", sandbox.native("my sdk"));
    let report = sandbox.check(&["--probe", NINJA, &prefix]);
    let needs = report.0["needs"].as_array().unwrap();
    let need = |name: &str| needs.iter().find(|need| need["name"] == name).expect(name);
    assert_eq!(need("Kiln")["version"], "2.1", "{needs:#?}");
    assert_eq!(need("clay.h")["found"], true, "{needs:#?}");
    assert_eq!(need("Glaze")["found"], false, "{needs:#?}");
    assert_eq!(report.conflicts()[0]["certainty"], "certain");
    for name in ["Own", "Runner"] {
        assert!(
            need(name)["why_not_known"].to_string().contains("the project's own"),
            "{needs:#?}"
        );
    }
    assert!(!sandbox.path("src/own/ran").exists() && !sandbox.path("build").exists());
}
