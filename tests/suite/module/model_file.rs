//! What cmtui knows from the model file, after configures that succeed and fail.

use super::project::each;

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
