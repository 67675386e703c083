//! What cmtui knows from the model file, after configures that succeed and fail.

use super::project::{Project, each};

const PATH: &str = "build/_cmtui/model.jsonl";
const FIXTURE: &str = r#"
cmtui_option(A "" DEFAULT ON REQUIRES C ON)
cmtui_option(B "" REQUIRES C OFF)
cmtui_option(C "")
if(C)
endif()
string(TOUPPER later name)
cmtui_option(${name} "Declared after the read." REQUIRES LAST ON)
cmtui_option(LAST "")"#;

#[test]
fn a_failed_configure_keeps_what_it_never_reached() {
    each(FIXTURE, |project| {
        project.configure(&[]).ok();
        let complete = project.sandbox.read(PATH);
        for _ in 0..2 {
            project.refuses(&["-DB=ON"], "conflict", "C is both");
        }
        let report = project.sandbox.check(&["-DLATER=ON"]);
        assert_eq!(report.value("LAST"), "ON");
        let reason = &report.option("C")["reasons"][0];
        assert_eq!((&reason["file"], &reason["line"]), (&"CMakeLists.txt".into(), &5.into()));
        project.configure_by_cmtui(&["-UB"]).ok();
        assert_eq!(project.sandbox.read(PATH), complete);
    });
}

#[test]
fn a_file_of_a_newer_version_gets_a_clear_message() {
    each(FIXTURE, |project| {
        project.configure(&[]).ok();
        project
            .sandbox
            .write(PATH, project.sandbox.read(PATH).replace("\"version\":1", "\"version\":2"));
        project.sandbox.on_tree("check", &[]).exits(2).says("model.jsonl: it has version 2");
    });
}

#[test]
fn the_rules_go_when_the_project_drops_the_module() {
    each(FIXTURE, |project| {
        project.configure(&[]).ok();
        project
            .sandbox
            .write("src/CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\nproject(p NONE)");
        project.configure(&[]).ok();
        assert!(project.sandbox.check(&["-DB=ON"]).conflicts().is_empty());
    });
}

#[test]
fn a_dependency_is_certainly_missing_only_once_the_whole_project_was_read() {
    let fixture = r#"
        cmtui_add_plugin(a SOURCES empty.c DEPENDS b)
        if(STOP)
          message(FATAL_ERROR stop)
        endif()"#;
    each(fixture, |project| {
        for (argument, certainty) in [("-DSTOP=ON", "possible"), ("-DSTOP=OFF", "certain")] {
            project.configure(&[argument]).exits(1);
            assert_eq!(project.has_conflict(&[], "which is no plugin")["certainty"], certainty);
        }
    });
}

#[test]
fn what_a_first_configure_never_reached_does_not_hide_its_conflict() {
    each(&format!("{FIXTURE}\ncmtui_option(TOO_LATE \"\" DEFAULT ON REQUIRES B OFF)"), |project| {
        project.refuses(&["-DB=ON"], "conflict", "C is both");
    });
}

fn edit(project: &Project, path: &str, old: &str, new: &str) {
    let text = project.sandbox.read(path);
    assert!(text.contains(old), "{text}");
    project.sandbox.write(path, text.replace(old, new));
}

#[test]
fn changed_declarations_are_taken_from_the_listfiles() {
    let fixture = r#"
        include(values.cmake)
        cmtui_option(E ENUM ${VALUES} "")
        cmtui_option(A DEFAULT ON REQUIRES C ON)
        cmtui_option(B DEFAULT ON)
        cmtui_option(C)
        execute_process(COMMAND ${CMAKE_COMMAND} -E echo_append one OUTPUT_VARIABLE asked)
        cmtui_option(ASKED ENUM none ${asked} "")
        #- values.cmake
        set(VALUES x y)"#;
    each(fixture, |project| {
        let check = |args: &[&str]| project.sandbox.check(args);
        project.configure(&["-DC=OFF"]).ok();
        project.has_conflict(&["-DE=z"], "not one of x, y");
        edit(project, "src/values.cmake", "x y", "x y z");
        assert_eq!(check(&[]).option("ASKED")["choices"][1], "one");
        project.configure_by_cmtui(&["-DE=z", "-DASKED=one"]).ok();

        edit(project, "src/CMakeLists.txt", "(B DEFAULT ON", "(B DEFAULT ON REQUIRES C OFF");
        project.has_conflict(&[], "C is both");
        edit(project, "src/CMakeLists.txt", "cmtui_option(A DEFAULT ON REQUIRES C ON)", "");
        let report = check(&["-DB=OFF"]);
        assert!(report.conflicts().is_empty(), "{:#?}", report.conflicts());
        assert_eq!((report.value("C"), report.value("ASKED")), ("OFF", "one"));
    });
}

#[test]
fn a_change_counts_though_the_configure_after_it_never_reached_it() {
    let fixture = "if(STOP)\nmessage(FATAL_ERROR stop)\nendif()\ncmtui_option(E ENUM x y \"\")";
    each(fixture, |project| {
        project.configure(&[]).ok();
        edit(project, "src/CMakeLists.txt", "x y", "x y z");
        project.configure(&["-DSTOP=ON"]).exits(1);
        project.configure_by_cmtui(&["-DSTOP=OFF", "-DE=z"]).ok();
    });
}

#[test]
fn plugins_and_policies_follow_the_listfiles_too() {
    let fixture = r#"
        cmtui_define_policy(P1 p 1 "" OPT_IN REQUIRED)
        cmtui_policy(SET P1 NEW)
        cmtui_policy(GET P1 rule)
        cmtui_add_plugins(plugins)
        #- plugins/a/CMakeLists.txt
        cmtui_add_plugin(a SOURCES ../../empty.c DEPENDS b)
        #- plugins/b/CMakeLists.txt
        cmtui_add_plugin(b SOURCES ../../empty.c DEFAULT NO)"#;
    each(fixture, |project| {
        let level = |args: &[&str]| project.sandbox.check(args).value("BUILD_PLUGIN_B").to_owned();
        project.configure(&[]).ok();
        project.sandbox.write("src/plugins/b/README.md", "- infos/status = fresh");
        assert_eq!(level(&["-DPLUGINS=fresh"]), "DYNAMIC");
        project.configure(&[]).ok();
        std::fs::remove_dir_all(project.sandbox.path("src/plugins/a")).unwrap();
        assert_eq!(level(&[]), "NO");
        edit(project, "src/CMakeLists.txt", "cmtui_policy(SET P1 NEW)", "");
        project.has_conflict(&[], "policy P1 must be NEW");
    });
}

#[test]
#[cfg(unix)]
fn an_older_listfile_that_is_moved_into_place_counts_as_a_change() {
    each("cmtui_option(E ENUM x y)", |project| {
        let path = |name: &str| project.sandbox.path(name);
        let text = project.sandbox.read("src/CMakeLists.txt").replace("x y", "x y z");
        project.sandbox.write("other.txt", [text.as_bytes(), b"# Latin-1: \xe9"].concat());
        project.configure(&[]).ok();
        std::fs::rename(path("other.txt"), path("src/CMakeLists.txt")).unwrap();
        project.configure_by_cmtui(&["-DE=z"]).ok();
    });
}
