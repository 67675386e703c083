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
fn what_only_running_shows_stays_unknown_after_a_configure() {
    let project = Sandbox::project(PROBING);
    project.on_tree("configure", &[]).ok();
    assert_eq!(conflicts(&project.check(&[])), NONE);
    assert_eq!(fast(&project, &["-DMODE=quick"]), None);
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

/// Which of its options are declared hangs on a process alone.
const BY_MACHINE: &str = r#"
    include(CMakeDependentOption)
    option(FETCH "" ON)
    execute_process(COMMAND ${CMAKE_COMMAND} -E echo_append wide OUTPUT_VARIABLE machine)
    if(machine STREQUAL "wide")
      option(VECTORS "" ON)
      cmake_dependent_option(FAST "" ON VECTORS OFF)
    else()
      option(SCALARS "" OFF)
    endif()
    if(FETCH)
      include(FetchContent)
    endif()"#;

#[test]
fn the_entries_show_what_was_declared_even_after_the_cache_is_saved_again() {
    let project = configured(BY_MACHINE);
    let later = std::time::SystemTime::now() + std::time::Duration::from_secs(5);
    let cache = std::fs::File::options().write(true).open(project.path("build/CMakeCache.txt"));
    cache.unwrap().set_modified(later).unwrap();
    assert_eq!(fast(&project, &["-DVECTORS=OFF"]).as_deref(), Some("OFF"));
    assert_eq!(project.check(&[]).option("SCALARS")["available"], false);
}

#[test]
fn an_option_that_may_not_be_declared_is_not_known_to_be_off() {
    let report = Sandbox::project(BY_MACHINE).check(&["-DFETCH=OFF"]);
    assert_eq!(report.option("SCALARS")["known"], false);
    assert_eq!(report.option("FETCHCONTENT_QUIET")["available"], false);
}
