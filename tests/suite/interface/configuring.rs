//! Configuring from the interface, and what it leaves behind when that goes wrong.

use super::*;
use crate::support::key::*;

#[test]
fn new_and_changed_entries_are_marked() {
    let sandbox = configured(
        r#"option(T_MORE "" OFF)
           set(T_STAMP old CACHE STRING "")
           if(T_MORE)
             option(T_EXTRA "" ON)
             execute_process(COMMAND ${CMAKE_COMMAND} -E echo_append new OUTPUT_VARIABLE stamp)
             set(T_STAMP ${stamp} CACHE STRING "" FORCE)
           endif()"#,
    );
    let mut terminal = sandbox.open(&[]).ready();
    terminal.go_to("T_MORE").press(" c").sees("1 new, 1 changed");
    terminal.sees("+ T_EXTRA").sees_line(&["~ T_STAMP", "new"]).sees_line(&["New", "2"]);
    terminal.press("l").sees("Configuring done");
}

#[test]
fn a_certain_conflict_asks_first_and_a_failure_keeps_the_edits_and_the_last_good_cache() {
    let sandbox = configured(
        r#"option(T_BAD "" OFF)
           set(T_SIDE good CACHE STRING "")
           if(T_BAD)
             set(T_SIDE spoiled CACHE STRING "" FORCE)
             message(FATAL_ERROR "no good")
           endif()"#,
    );
    let good = sandbox.read("build/CMakeCache.txt");
    let mut terminal = sandbox.open(&[]).ready();
    terminal
        .go_to("T_BAD")
        .press(" g")
        .sees("CMake will fail")
        .press("y")
        .sees("R restores the last good cache");
    assert_eq!(sandbox.cached("build", "T_SIDE").unwrap(), "spoiled");
    terminal.press("R").sees("Restored the last good cache, with 1 edit on top");
    assert_eq!(sandbox.read("build/CMakeCache.txt"), good);
    terminal
        .sees_line(&["! T_BAD", "ON"])
        .press("u")
        .sees_line(&["T_SIDE", "good"])
        .press("g")
        .exits(0);
}

#[test]
fn a_cache_that_changed_on_disk_is_reloaded_under_the_edits() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&[]).ready();
    terminal.go_to("APP_FAST").press(" ").sees("1 edit");
    sandbox.configure(&["-DAPP_NAME=outside"]).ok();
    terminal
        .press("j")
        .sees("changed on disk")
        .sees_line(&["APP_NAME", "outside"])
        .sees_line(&["* APP_FAST", "ON"]);
    sandbox.configure(&["-DAPP_TAGS=later"]).ok();
    terminal.press("w").exits(0);
    let values =
        ["APP_FAST", "APP_NAME", "APP_TAGS"].map(|name| sandbox.cached("build", name).unwrap());
    assert_eq!(values, ["ON", "outside", "later"]);
}

#[test]
fn a_define_applies_once_and_does_not_come_back_over_an_edit() {
    let sandbox = configured(PLAIN);
    let mut terminal = sandbox.open(&["-DAPP_MODE=large"]).ready();
    terminal.press("c").sees("Configured in").go_to("APP_MODE").press(" g").exits(0);
    assert_eq!(sandbox.cached("build", "APP_MODE").unwrap(), "small");
}

#[test]
#[ignore = "needs ninja: ./dev test runs it"]
fn changing_the_generator_warns_and_carries_the_choices_over() {
    let sandbox = Sandbox::project(PLAIN);
    sandbox.configure(&["-GUnix Makefiles", "-DAPP_NAME=kept"]).ok();
    let mut terminal = sandbox.open(&[]).ready();
    terminal
        .press("GNinja\r")
        .sees("uses Ninja")
        .press("g")
        .sees("Reset the build tree?")
        .press("y")
        .exits(0);
    assert_eq!(sandbox.cached("build", "CMAKE_GENERATOR").unwrap(), "Ninja");
    assert_eq!(sandbox.cached("build", "APP_NAME").unwrap(), "kept");
}

#[test]
fn a_policy_of_cmakes_that_warned_gets_a_selector() {
    let sandbox = Sandbox::project(
        "cmake_minimum_required(VERSION 3.12)
         project(p NONE)
         set(T_A ON)
         option(T_A \"\" OFF)
         set(T_B ON)
         option(T_B \"\" OFF)",
    );
    let mut terminal = sandbox.open(&[]);
    terminal.sees("New build tree").press("c").sees("2 warnings");
    terminal
        .go_to("CMP0077")
        .sees("> Policies")
        .sees("Warned 2 times: CMakeLists.txt:4, CMakeLists.txt:6");
    terminal.press("h").sees("honors normal variables").sees("OLD").press("q");
    terminal.press(LEFT).sees_line(&["* CMAKE_POLICY_DEFAULT_CMP0077", "[NEW]"]);
    terminal
        .press("c")
        .sees("Configured in")
        .no_longer_sees("warnings")
        .sees("honors normal variables");
    assert_eq!(sandbox.cached("build", "CMAKE_POLICY_DEFAULT_CMP0077").unwrap(), "NEW");
}
