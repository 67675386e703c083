//! Trials, from the command line and from the interface.
#![cfg(target_os = "linux")]

use super::{Machine, conflicts, need, verdict};
use crate::support::key;

const MAKE: [&str; 2] = ["-G", "Unix Makefiles"];

/// Reading cannot tell which packages it asks for.
const OPAQUE: &str = r#"
option(WITH_EXTRAS "" ON)
execute_process(COMMAND printf "First;Second" OUTPUT_VARIABLE wanted)
if(WITH_EXTRAS)
  foreach(name IN LISTS wanted)
    find_package(${name} CONFIG REQUIRED)
    set_target_properties(${name}::core PROPERTIES FOLDER extras)
  endforeach()
  execute_process(COMMAND false RESULT_VARIABLE status)
  if(status)
    message(FATAL_ERROR "the generator is broken")
  endif()
endif()
"#;

#[test]
fn its_errors_become_conflicts_and_needs_without_those_that_follow() {
    let machine = Machine::with(OPAQUE);
    assert!(verdict(&machine.probe(&[])).starts_with("unsure by cmtui"));
    let report = machine.trial(&[]);
    assert_eq!(verdict(&report), "fails by cmake");
    let expected =
        ["certain needs First", "possible needs Second", "possible the generator is broken"];
    assert_eq!(conflicts(&report), expected);
    assert_eq!(report.conflicts()[0]["fixes"][0]["WITH_EXTRAS"], "OFF");
    assert_eq!(need(&report, "First")["sought"], "FirstConfig.cmake");
    assert_eq!(need(&report, "Second")["found"], false);
    assert_eq!(verdict(&machine.trial(&["-DWITH_EXTRAS=OFF"])), "configures by cmake");

    let unfenced = machine.unfenced();
    assert_eq!(conflicts(&unfenced.trial(&[])), expected[..1]);
    unfenced.run("check", &["--trial"]).exits(1).says("no fence");
}

#[test]
fn it_goes_on_in_a_project_that_replaces_the_same_commands() {
    let own = "function(message)\n_message(${ARGV})\nendfunction()\n\
               macro(find_package)\n_find_package(${ARGV})\nendmacro()\n";
    let report = Machine::with(&format!("{own}{OPAQUE}")).trial(&[]);
    assert_eq!(need(&report, "Second")["found"], false);
}

#[test]
fn it_starts_from_the_trees_cache_and_downloads_and_leaves_the_tree_alone() {
    let machine = Machine::with(
        r#"set(OUT ${CMAKE_BINARY_DIR}/out CACHE PATH "")
        set(MODE a CACHE STRING "")
        file(WRITE ${OUT}/mode ${MODE})
        include(FetchContent)
        FetchContent_Declare(part URL ${CMAKE_SOURCE_DIR}/../part.tar)
        FetchContent_MakeAvailable(part)
        execute_process(COMMAND test "${KEY}${MODE}" != kb RESULT_VARIABLE clash)
        if(clash)
          message(FATAL_ERROR "that key needs another mode")
        endif()"#,
    );
    machine.write("part/CMakeLists.txt", "");
    machine.cmake(&["-E", "tar", "cf", "part.tar", "part"]).ok();
    machine.real(&["-DKEY=k"]).ok();
    std::fs::remove_file(machine.path("part.tar")).unwrap();
    let cache = machine.read("build/CMakeCache.txt");
    assert_eq!(verdict(&machine.trial(&["-DMODE=c"])), "configures by cmake");
    assert_eq!(conflicts(&machine.trial(&["-DMODE=b"])), ["certain that key needs another mode"]);
    assert_eq!(
        (machine.read("build/CMakeCache.txt"), machine.read("build/out/mode")),
        (cache, "a".into())
    );
}

#[test]
fn a_key_makes_one_and_the_fix_dialog_has_a_fix_confirmed() {
    let machine = Machine::with(OPAQUE);
    let mut terminal = machine.interface(&MAKE);
    terminal.sees("outcome not known").press("S").sees("Only CMake can tell").press(key::ESC);
    terminal
        .press("v")
        .sees("CMake fails with this: First was not found")
        .sees("fails, says CMake");
    terminal.no_longer_sees("probing").press("f").sees("set WITH_EXTRAS = OFF").press("v");
    terminal.sees("Fix 1: CMake confirmed it").press(key::ENTER).sees("configures, says CMake");
    terminal.press("qy").exits(0);
    assert!(machine.is_tidy() && !machine.path("build").exists());
}

#[test]
fn one_follows_a_failed_configure() {
    let machine = Machine::with(OPAQUE);
    machine
        .run("configure", &[])
        .exits(1)
        .says("missing and required: First, Second")
        .says("the generator is broken");
    std::fs::remove_dir_all(machine.path("build")).unwrap();
    machine.interface(&MAKE).sees("WITH_EXTRAS").press("c").sees("Also missing: Second");
}

#[test]
fn it_shows_its_progress_and_is_cancelled_by_its_key_or_by_quitting() {
    let machine = Machine::with("option(A \"\" OFF)\nexecute_process(COMMAND sleep 600)");
    let mut terminal = machine.interface(&MAKE);
    terminal.sees("should configure").press("v").sees("trial 99%").press("v").sees("cancelled");
    terminal.no_longer_sees("trial 99%").press("v").sees("trial 99%").press("q").exits(0);
    assert!(machine.is_tidy());
}
