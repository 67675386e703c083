//! Reasons, messages and previews that say a thing once, and with the values that are known.

use super::{configured, options};
use crate::support::{Report, Sandbox, key};

#[track_caller]
fn reason<'a>(report: &'a Report, name: &str) -> &'a str {
    report.option(name)["reasons"][0]["text"].as_str().unwrap()
}

#[test]
fn an_unavailable_option_names_what_to_change_once() {
    let project = Sandbox::project(
        r#"
include(CMakeDependentOption)
option(NET "" ON)
option(WS "" OFF)
option(GPU "" OFF)
set(MODE fast CACHE STRING "")
cmake_dependent_option(BOTH "" ON "NET;WS;GPU" OFF)
cmake_dependent_option(EITHER "" ON "WS OR GPU" OFF)
cmake_dependent_option(CHECKS "" ON "MODE STREQUAL safe" OFF)
if(GPU)
  set(show_cards TRUE)
endif()
if(show_cards)
  option(CARD "" OFF)
endif()
"#,
    );
    let report = project.check(&[]);
    assert_eq!(reason(&report, "BOTH"), "unavailable: needs WS = ON and GPU = ON");
    assert_eq!(reason(&report, "EITHER"), "unavailable: needs WS = ON or GPU = ON");
    assert_eq!(reason(&report, "CHECKS"), "unavailable: needs MODE STREQUAL safe (it is fast)");
    assert_eq!(reason(&report, "CARD"), "unavailable: needs GPU = ON");
    let explained = project.on_tree("explain", &["CARD"]);
    explained.says("It is OFF and unavailable: needs GPU = ON").never_says("GPU = OFF");
}

#[test]
fn conditions_have_no_raw_references() {
    let project = configured(
        r#"
option(OLD "" OFF)
set(prefix zip)
if(${prefix}_HAS_TOOLS)
  option(TOOLS "" OFF)
endif()
if("${prefix}" STREQUAL "tar")
  option(SPARSE "" OFF)
endif()
if(${CMAKE_VERSION} VERSION_LESS 3.1 AND ${prefix}_HAS_TOOLS)
  if(OLD)
  endif()
endif()
"#,
    );
    let report = project.check(&[]);
    assert_eq!(reason(&report, "TOOLS"), "unavailable: needs zip_HAS_TOOLS");
    assert_eq!(reason(&report, "SPARSE"), "unavailable: needs prefix STREQUAL \"tar\"");
    assert_eq!(
        report.option("OLD")["no_effect"]["text"],
        "no effect: used only if CMAKE_VERSION VERSION_LESS 3.1 AND zip_HAS_TOOLS"
    );
}

#[test]
fn a_message_has_its_line_breaks_and_the_values_that_cmake_would_print() {
    let project = configured(
        r#"
foreach(number RANGE 1 30)
  option(CPU_${number} "" OFF)
  if(CPU_${number})
    list(APPEND all ${number})
    if(have)
      message(FATAL_ERROR "Already have ${have}, and now ${all}.\n  Choose one\n  of them.\n")
    endif()
    set(have CPU_${number})
  endif()
endforeach()
"#,
    );
    let edits = ["-DCPU_17=ON", "-DCPU_29=ON"];
    let first = "Already have CPU_17, and now 17;29.";
    let report = project.check(&edits);
    assert_eq!(report.conflicts().len(), 1);
    assert_eq!(report.conflicts()[0]["message"], format!("{first}\n  Choose one\n  of them."));
    let mut terminal = project.open(&edits);
    terminal.sees("1 conflict").press("f").sees_line(&["│       of them.  "]);
    project.configure(&edits).exits(1).says(first);
}

#[test]
fn an_override_with_many_causes_takes_one_line_and_is_told_once() {
    let fixture = "if(C_N00 AND NOT C_N01 AND NOT C_N02)\nset(FAST ON)\nendif()";
    let project = configured(&format!("{}option(FAST \"\" OFF)\n{fixture}", options("C_#", 3)));
    let run = project.on_tree("explain", &["FAST", "-DC_N00=ON"]).ok();
    assert_eq!(run.stdout.matches("sets FAST").count(), 1, "{}", run.stdout);
    project.open(&["-DC_N00=ON"]).sees_line(&["FAST", "ON", "constrained by C_N00 and 2 more"]);
}

#[test]
fn a_value_that_follows_says_what_it_follows() {
    let project = Sandbox::project("option(A \"\" OFF)\noption(B \"\" ${A})");
    project.on_tree("check", &["-DA=ON"]).ok().says("B becomes ON: its default follows A");
}

#[test]
fn what_only_a_configure_can_tell_is_named_and_searches_share_a_line() {
    let project = Sandbox::project(
        r#"
option(GPU "" OFF)
if(GPU)
  find_package(Frob QUIET)
  find_package(Twiddle QUIET)
  execute_process(COMMAND gpu-info --list RESULT_VARIABLE failed)
  if(failed AND NOT Frob_FOUND AND NOT Twiddle_FOUND)
    message(FATAL_ERROR "No card")
  endif()
endif()
"#,
    );
    let run = project.on_tree("check", &["-DGPU=ON"]);
    run.says("it depends on what `gpu-info --list` gives at CMakeLists.txt:7").says("are found");
}

/// One switch brings three possible errors, and five more options.
fn overlapping() -> String {
    let error = |name: &str| {
        format!(
            "execute_process(COMMAND {name} RESULT_VARIABLE failed)\n\
             if(failed)\nmessage(FATAL_ERROR \"No {name}\")\nendif()\n"
        )
    };
    let errors = ["compiler", "driver", "card"].map(error).concat();
    format!("option(GPU \"\" OFF)\nif(GPU)\n{}{errors}endif()", options("ARCH_#", 5))
}

#[test]
fn the_first_conflict_leads_and_the_others_are_folded() {
    let project = configured(&overlapping());
    let run = project.on_tree("check", &["-DGPU=ON"]);
    assert_eq!(run.stdout.matches("fix 1:").count(), 1, "{}", run.stdout);
    run.says("No compiler GPU = ON").says("possible conflict: No card");

    let mut terminal = project.open(&[]);
    terminal.sees("ARCH_N04").go_to("GPU").press(" ").sees("5 other options now available");
    terminal.sees("and 2 more conflicts").press("f").sees("2 more conflicts behind this one");
    terminal.sees("clears (possible): No compiler, and 2 more conflicts");
    terminal.sees("makes ARCH_N00, ARCH_N01, ARCH_N02 and 2 more unavailable");
    assert!(!terminal.text().contains("No driver") && !terminal.text().contains("stays"));
    terminal.press(key::TAB).sees("possible conflict: No driver");
}

#[test]
fn a_switch_that_is_off_for_a_missing_package_names_it() {
    let project = configured(
        r#"option(WITH_FOO "" ON)
        find_package(NoSuchFoo CONFIG QUIET)
        if(NOT NoSuchFoo_FOUND)
          set(WITH_FOO OFF)
        endif()"#,
    );
    for arguments in [&[][..], &["--probe"]] {
        let report = project.check(arguments);
        assert_eq!(report.option("WITH_FOO")["reasons"][0]["text"], "missing: NoSuchFoo");
        assert_eq!(report.option("WITH_FOO")["editable"], true);
    }
}

#[test]
fn a_revert_never_names_the_value_that_was_asked_for() {
    let project = Sandbox::project(
        r#"if(DEFINED WITH_FOO)
          message(FATAL_ERROR "WITH_FOO is found out, and not given")
        endif()
        option(WITH_FOO "" ON)"#,
    );
    let run = project.on_tree("check", &["-DWITH_FOO=ON"]).exits(1);
    run.says("take back your edit of WITH_FOO").never_says("revert WITH_FOO to ON");
}

#[test]
fn nothing_waits_for_a_configure_once_there_has_been_one() {
    let project = Sandbox::project(
        r#"option(FAST "" ON)
        execute_process(COMMAND ${CMAKE_COMMAND} -E echo slow OUTPUT_VARIABLE speed)
        if(speed MATCHES none)
          set(FAST OFF)
        endif()"#,
    );
    project.on_tree("check", &["--json"]).says("until you configure");
    project.configure(&[]).ok();
    project.on_tree("check", &["--json"]).never_says("until you configure");
}

#[test]
fn no_report_has_a_raw_reference_or_blames_a_search_on_the_build_type() {
    let project = configured(
        r#"enable_language(C)
        option(WITH_THREADS "" ON)
        add_library(core core.c)
        find_package(Threads)
        find_library(MATH m)
        target_link_libraries(core ${MATH})
        if(WITH_THREADS)
          target_link_libraries(core ${CMAKE_THREAD_LIBS_INIT} ${Threads_LIBRARIES})
        endif()
        #- core.c
        int core;"#,
    );
    project.on_tree("list", &["--json"]).ok().never_says("${");
    project
        .on_tree("explain", &["CMAKE_BUILD_TYPE", "-DCMAKE_BUILD_TYPE=Debug"])
        .never_says("links");
}

#[test]
fn a_name_for_every_package_in_every_spelling_is_not_shown() {
    let project = Sandbox::project(
        r#"foreach(n RANGE 30)
          if(DISABLE_P${n})
            add_custom_target(no_${n})
          endif()
        endforeach()
        if(WITH_EXTRAS)
          add_custom_target(extras)
        endif()"#,
    );
    let report = project.check(&[]);
    assert_eq!(report.option("DISABLE_P7")["advanced"], true);
    assert_eq!(report.option("WITH_EXTRAS")["advanced"], false);
}
