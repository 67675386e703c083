//! Projects and build trees of the module's earlier releases, and `cmtui init` on them.

use std::fs;

use super::project::{each, each_parent};

const FIXTURE: &str = r#"
cmtui_option(STRICT "" REQUIRES MODE SAFE)
cmtui_option(MODE ENUM SAFE FAST MODE)
cmtui_define_policy(P1 p 3 "" DEFAULT QUIET)
cmtui_add_plugins(plugins)
#- plugins/x/CMakeLists.txt
cmtui_add_plugin(x SOURCES ../../empty.c)
cmtui_add_plugin(y SOURCES ../../empty.c)"#;

#[test]
fn a_tree_of_an_earlier_release_opens_and_survives_the_update() {
    for release in [1, 2] {
        each(&FIXTURE.replace("FAST MODE", "FAST \"The mode.\""), |project| {
            project.put_release(release, ".");
            let rows = ["MODE = SAFE [constrained by STRICT]", "BUILD_PLUGIN_Y = NO [default]"];
            project.gives(&["-DSTRICT=ON", "-DMODE=FAST", "-DPLUGINS=x"], &rows);
            project.shows(project.configure_by_cmtui(&[]), &rows);
            project.sandbox.cmtui(&["init", "src"]).ok().says(&format!("release {release}, older"));
            assert_eq!(project.sandbox.check(&["-DSTRICT=OFF"]).value("MODE"), "FAST");
            project.gives(&[], &rows);
            project.gives(&["-DSTRICT=OFF"], &["MODE = FAST [user configured]", rows[1]]);
        });
    }
}

#[test]
fn a_record_of_the_first_release_always_ends_in_help() {
    each(FIXTURE, |project| {
        project.put_first_release(".");
        project.configure(&[]).ok();
        assert_eq!(project.sandbox.check(&[]).option("MODE")["help"], "MODE");
    });
}

#[test]
fn a_dependency_keeps_the_selection_that_it_shared() {
    let fixture = format!(
        "cmake_minimum_required(VERSION 3.20)\n{}\nadd_subdirectory(lib)\n#- empty.c
        #- lib/CMakeLists.txt\nproject(lib NONE)\ninclude(cmake/Cmtui.cmake)
        cmtui_add_plugin(x SOURCES ../empty.c)",
        super::project::UNTESTED_C
    );
    each_parent(&fixture, &[], |project| {
        project.put_first_release("lib");
        project.gives(&["-DPLUGINS=-x"], &["BUILD_PLUGIN_X = NO [default]"]);
        project.sandbox.cmtui(&["init", "src/lib"]).ok();
        project.gives(&[], &["LIB_PLUGINS = -x [user configured]"]);
    });
}

#[test]
fn init_updates_an_older_copy_unless_that_would_lose_something() {
    each("", |project| {
        let sandbox = &project.sandbox;
        let init = |args: &[&str]| sandbox.cmtui(&[&["init", "src"], args].concat());
        let (entry, part) = ("src/cmake/Cmtui.cmake", "src/cmake/cmtui/Options.cmake");
        let current = sandbox.read(entry);
        init(&[]).ok().says("up to date");

        project.put_first_release(".");
        sandbox.write(part, sandbox.read(part).replace('\n', "\r\n"));
        init(&[]).ok().says("release 1, older than");
        assert_eq!(sandbox.read(entry), current);

        project.put_first_release(".");
        sandbox.write(part, "# mine");
        init(&[]).exits(2).says("Options.cmake differs from release 1").says("older");
        assert_eq!(fs::read(sandbox.path(part)).unwrap(), b"# mine");
        init(&["--force"]).ok().says("release 1, older than");

        sandbox.write(entry, current.replace("set(_cmtui_release ", "set(_cmtui_release 9"));
        init(&[]).exits(2).says("newer than this cmtui");
    });
}
