//! Defaults that have moved, and entries that nothing declares.

use super::*;

#[test]
fn a_whole_chain_of_defaults_is_stale_and_only_a_refresh_renews_it() {
    let sandbox = Sandbox::seen(CHAIN, &[]);
    sandbox.has_nothing_stale(&[]);
    sandbox.has_nothing_stale(&["-DT_OTHER=ON"]);
    assert_eq!(sandbox.check(&["-DT_NATIVE=OFF"]).stale(), ["T_FUSED=ON", "T_WIDE=ON"]);
    sandbox
        .on_tree("configure", &["-DT_NATIVE=OFF"])
        .ok()
        .says("T_WIDE = OFF; a new tree has ON: it follows T_NATIVE = OFF");
    sandbox.holds("T_WIDE", "OFF");
    sandbox.on_tree("explain", &["T_WIDE"]).says("stale").never_says("(default)");
    sandbox.on_tree("configure", &["--refresh"]).ok().says("T_FUSED becomes ON (was OFF)");
    sandbox.holds("T_FUSED", "ON");
    sandbox.holds("T_NATIVE", "OFF");
    sandbox.has_nothing_stale(&[]);
}

#[test]
fn a_choice_is_never_stale_even_if_it_was_the_default() {
    let sandbox = Sandbox::seen(CHAIN, &["-DT_WIDE=OFF"]);
    sandbox.has_nothing_stale(&["-DT_NATIVE=OFF"]);
    sandbox.on_tree("configure", &["--refresh", "-DT_NATIVE=OFF"]).ok();
    sandbox.holds("T_WIDE", "OFF");
}

#[test]
fn in_a_tree_of_plain_cmakes_what_had_its_default_when_first_seen_is_not_the_users() {
    let sandbox = Sandbox::project(CHAIN);
    sandbox.configure(&[]).ok();
    assert_eq!(sandbox.check(&["-DT_NATIVE=OFF"]).stale(), ["T_FUSED=ON", "T_WIDE=ON"]);
    // With --force, the project is read only while CMake runs.
    sandbox.on_tree("configure", &["--force", "-DT_NATIVE=OFF"]).ok();
    let report = sandbox.check(&[]);
    assert_eq!(report.stale(), ["T_FUSED=ON", "T_WIDE=ON"]);
    assert!(report.option("T_WIDE")["requested"].is_null());

    let unseen = Sandbox::project(CHAIN);
    unseen.configure(&["-DT_NATIVE=OFF", "-DT_WIDE=OFF"]).ok();
    unseen.has_nothing_stale(&[]);
}

#[test]
fn paths_follow_the_install_prefix_also_through_commands_on_text() {
    let sandbox = Sandbox::seen(
        r#"set(T_DATA "${CMAKE_INSTALL_PREFIX}/share/app" CACHE PATH "Data")
           get_filename_component(above "${T_DATA}" DIRECTORY)
           set(T_ICONS "${above}/icons" CACHE PATH "Icons")"#,
        &[],
    );
    let expected = ["T_DATA=/opt/x/share/app", "T_ICONS=/opt/x/share/icons"];
    assert_eq!(sandbox.check(&["-DCMAKE_INSTALL_PREFIX=/opt/x"]).stale(), expected);
    sandbox.on_tree("configure", &["-DCMAKE_INSTALL_PREFIX=/opt/x"]).ok();
    assert_eq!(sandbox.check(&[]).stale(), expected);
    sandbox.on_tree("configure", &["--refresh"]).ok();
    sandbox.holds("T_ICONS", "/opt/x/share/icons");
}

#[test]
fn a_value_that_is_forced_only_while_empty_is_a_default() {
    let sandbox = Sandbox::seen(
        r#"option(T_DEVELOP "" OFF)
           if(NOT T_LEVEL)
             if(T_DEVELOP)
               set(T_LEVEL loud CACHE STRING "Logging" FORCE)
             else()
               set(T_LEVEL quiet CACHE STRING "Logging" FORCE)
             endif()
           endif()
           if(CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
             set(CMAKE_INSTALL_PREFIX /opt/${T_LEVEL} CACHE PATH "Prefix" FORCE)
           endif()"#,
        &[],
    );
    sandbox.has_nothing_stale(&[]);
    assert!(sandbox.check(&["-DT_DEVELOP=ON"]).stale().contains(&"T_LEVEL=loud".into()));
    sandbox.on_tree("configure", &["--refresh", "-DT_DEVELOP=ON"]).ok();
    sandbox.holds("T_LEVEL", "loud");
    sandbox.holds("CMAKE_INSTALL_PREFIX", "/opt/loud");
}

#[test]
fn what_a_lifted_rule_forced_is_stale_and_a_choice_that_it_replaced_comes_back() {
    let sandbox = Sandbox::seen(
        r#"option(T_ALL "" OFF)
           option(T_ONE "" OFF)
           set(T_TWO few CACHE STRING "")
           if(T_ALL)
             set(T_ONE ON CACHE BOOL "" FORCE)
             set(T_TWO all CACHE STRING "" FORCE)
           endif()"#,
        &["-DT_TWO=some"],
    );
    sandbox.on_tree("configure", &["-DT_ALL=ON"]).ok();
    sandbox.has_nothing_stale(&[]);
    assert_eq!(sandbox.check(&["-DT_ALL=OFF"]).stale(), ["T_ONE=OFF", "T_TWO=some"]);
    sandbox.on_tree("configure", &["--refresh", "-DT_ALL=OFF"]).ok();
    sandbox.holds("T_ONE", "OFF");
    sandbox.holds("T_TWO", "some");
}

#[test]
fn a_default_that_the_project_has_changed_and_an_entry_that_it_has_dropped_are_stale() {
    let fixture = r#"option(T_NEW_WAY "" OFF)
                     option(T_GONE "Old" ON)
                     option(T_MINE "Old" ON)"#;
    let sandbox = Sandbox::seen(fixture, &["-DT_MINE=OFF", "-DT_UNUSED=1"]);
    sandbox.revise(r#""" OFF"#, r#""" ON"#);
    sandbox.revise(r#"option(T_GONE "Old" ON)"#, "");
    sandbox.revise(r#"option(T_MINE "Old" ON)"#, "");
    assert_eq!(sandbox.check(&[]).stale(), ["T_GONE=?", "T_NEW_WAY=ON"]);
    let run = sandbox.on_tree("check", &[]).ok();
    run.says("the project has changed its default").says("nothing declares it any more");
    sandbox.on_tree("configure", &["--refresh"]).ok();
    assert_eq!(sandbox.cached("build", "T_GONE"), None);
    sandbox.holds("T_MINE", "OFF");
    sandbox.holds("T_NEW_WAY", "ON");
}

#[test]
fn an_undeclared_value_that_may_be_the_users_stays_while_the_project_reads_it() {
    let declarations = "option(T_READ \"Old\" OFF)\noption(T_UNREAD \"Old\" OFF)";
    let sandbox = Sandbox::project(&format!("{declarations}\nif(T_READ)\nendif()"));
    sandbox.configure(&["-DT_READ=ON"]).ok();
    sandbox.revise(declarations, "");
    assert_eq!(sandbox.check(&[]).stale(), ["T_UNREAD=?"]);
}

#[test]
fn what_only_a_first_run_sets_or_a_program_tells_is_not_stale() {
    let sandbox = Sandbox::seen(
        r#"if(NOT T_HAS_RUN)
             set(T_FLAVOUR tuned CACHE STRING "" FORCE)
             option(T_ONCE "" ON)
             set(T_HAS_RUN 1 CACHE INTERNAL "")
           endif()
           set(T_FLAVOUR plain CACHE STRING "")
           execute_process(COMMAND ${CMAKE_COMMAND} -E echo_append ON OUTPUT_VARIABLE told)
           option(T_TOLD "" ${told})
           option(T_OTHER "" OFF)"#,
        &[],
    );
    sandbox.has_nothing_stale(&[]);
    sandbox.has_nothing_stale(&["-DT_OTHER=ON"]);
}
