//! What real configures teach, and how long that holds.

use super::{NONE, configured, conflicts};
use crate::support::Sandbox;

/// `answer` is whatever MODE says, but only running the process shows that.
const PROBING: &str = r#"
    option(FAST "" ON)
    option(GREEDY "" OFF)
    set(MODE slow CACHE STRING "")
    execute_process(COMMAND ${CMAKE_COMMAND} -E echo_append ${MODE} OUTPUT_VARIABLE answer)
    if(answer STREQUAL "slow")
      set(FAST OFF)
    elseif(answer STREQUAL "broken")
      message(FATAL_ERROR "broken")
    endif()
    message(STATUS "The key is $ENV{SOME_KEY}")"#;

fn fast(project: &Sandbox, edits: &[&str]) -> Option<String> {
    let report = project.check(edits);
    (report.option("FAST")["known"] == true).then(|| report.value("FAST").to_owned())
}

#[test]
fn an_edit_shows_only_what_it_newly_puts_at_risk() {
    let project = configured(PROBING);
    assert_eq!(conflicts(&project.check(&[])), NONE);
    assert_eq!(conflicts(&project.check(&["-DGREEDY=ON"])), NONE);
    assert_eq!(conflicts(&project.check(&["-DMODE=other"])), ["possible CMakeLists.txt:10 broken"]);
}

#[test]
fn a_traced_configure_settles_what_only_running_shows_while_its_inputs_stay() {
    let project = configured(PROBING);
    assert_eq!(fast(&project, &[]), None);
    project.on_tree("configure", &[]).ok().never_says("Trace");
    assert_eq!(fast(&project, &["-DGREEDY=ON"]).as_deref(), Some("OFF"));
    assert_eq!(fast(&project, &["-DMODE=quick"]), None);
}

#[test]
fn what_a_trace_showed_is_dropped_when_a_listfile_or_the_cache_changes() {
    let project = Sandbox::project(PROBING);
    project.on_tree("configure", &[]).ok();
    project.configure(&["-DMODE=quick"]).ok();
    assert_eq!(fast(&project, &[]), None);
    project.on_tree("configure", &[]).ok();
    assert_eq!(fast(&project, &[]).as_deref(), Some("ON"));
    project.write("src/CMakeLists.txt", project.read("src/CMakeLists.txt") + "# changed\n");
    assert_eq!(fast(&project, &[]), None);
}

#[test]
fn neither_the_trace_nor_a_secret_is_kept_however_the_configure_ends() {
    let project = Sandbox::project(PROBING);
    for (mode, code) in [("-DMODE=slow", 0), ("-DMODE=broken", 1)] {
        let mut command = project.command(crate::support::CMTUI);
        command.env("SOME_KEY", "hunter2").args(["configure", "-S", "src", "-B", "build", mode]);
        crate::support::Run::of(&mut command).exits(code);
        assert!(!project.path("build/.cmtui/trace.json").exists());
        assert!(!project.read("build/.cmtui/digest.json").contains("hunter2"));
    }
}

#[test]
fn a_digest_from_a_newer_cmtui_is_named_and_not_used() {
    let project = Sandbox::project(PROBING);
    project.on_tree("configure", &[]).ok();
    project.write("build/.cmtui/digest.json", r#"{"version": 99}"#);
    project.on_tree("check", &[]).ok().says("digest.json: a newer cmtui wrote it");
}

#[test]
fn an_error_that_was_added_after_the_last_configure_shows() {
    let project = configured("option(A \"\" ON)");
    let file = project.path("src/CMakeLists.txt");
    project.write(
        "src/CMakeLists.txt",
        project.read("src/CMakeLists.txt") + "message(FATAL_ERROR new)\n",
    );
    let later = std::time::SystemTime::now() + std::time::Duration::from_secs(5);
    std::fs::File::options().write(true).open(file).unwrap().set_modified(later).unwrap();
    assert_eq!(conflicts(&project.check(&[])), ["certain CMakeLists.txt:4 new"]);
}
