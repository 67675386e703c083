//! The verdict, and that real CMake outranks it.

use super::{C_PROJECT, Machine, conflicts, verdict};
use crate::support::{CMTUI, Run};

/// The package makes the files that the project then looks for, and no reading can see that.
const MISREAD: &str = r#"
option(WITH_GUI "" OFF)
option(BROKEN "" OFF)
find_package(Sly REQUIRED)
if(WITH_GUI)
  file(GLOB themes ${CMAKE_SOURCE_DIR}/themes/*)
  if(NOT themes)
    message(FATAL_ERROR "there are no themes")
  endif()
endif()
execute_process(COMMAND rm -r ${CMAKE_SOURCE_DIR}/themes)
execute_process(COMMAND test ${BROKEN} = OFF RESULT_VARIABLE status)
if(status)
  message(FATAL_ERROR "it is broken")
endif()
"#;

fn misread() -> Machine {
    let machine = Machine::with(MISREAD);
    let code = "execute_process(COMMAND mkdir -p @/src/themes/plain ERROR_QUIET)";
    machine.install("Sly", "1", code);
    machine
}

#[test]
fn what_could_still_stop_the_configure_makes_it_not_known() {
    let cases = [
        ("option(A \"\" ON)", "configures by cmtui"),
        ("find_package(Absent)", "configures by cmtui"),
        ("find_package(Absent REQUIRED)", "fails by cmtui"),
        (
            "file(DOWNLOAD http://127.0.0.1:9/a.bin a.bin)",
            "unsure by cmtui; 3: it depends on a download of a.bin",
        ),
        (
            "include(FetchContent)\nFetchContent_Declare(dep URL http://127.0.0.1:9/a.zip)\n\
             FetchContent_MakeAvailable(dep)",
            "unsure by cmtui; 5: it needs a download of dep",
        ),
        (
            "find_package(Own REQUIRED PATHS ${CMAKE_SOURCE_DIR})\n#- OwnConfig.cmake",
            "unsure by cmtui; 3: it needs Own",
        ),
        (
            "execute_process(COMMAND gen RESULT_VARIABLE bad)\nif(bad)\nmessage(FATAL_ERROR no)\nendif()",
            "unsure by cmtui; 5: it may stop with \"no\"; it depends on what `gen` gives",
        ),
        (
            "execute_process(COMMAND gen OUTPUT_VARIABLE dir)\nadd_subdirectory(${dir})",
            "unsure by cmtui; null: not read: CMakeLists.txt:4",
        ),
    ];
    for (listfile, expected) in cases {
        let said = verdict(&Machine::with(listfile).probe(&[]));
        assert!(said.starts_with(expected), "{listfile}: {said}");
    }
    let machine = Machine::with("find_package(Absent REQUIRED)");
    machine
        .run("check", &[])
        .ok()
        .says("needs Absent")
        .says("no conflicts; whether it configures is not known");
}

#[test]
fn a_new_build_tree_exists_and_is_empty_until_something_writes_there() {
    let exists = "option(A \"\" OFF)\nif(A)\nfile(WRITE ${CMAKE_BINARY_DIR}/a/b \"\")\nendif()\n\
                  if(NOT IS_DIRECTORY ${CMAKE_BINARY_DIR})\nmessage(FATAL_ERROR no)\nendif()";
    Machine::with(exists).agrees(&[], true);
    let empty = "if(EXISTS ${CMAKE_BINARY_DIR}/local.cmake)\ninclude(${CMAKE_BINARY_DIR}/local.cmake)\nendif()\n\
                 file(WRITE ${CMAKE_BINARY_DIR}/config.h \"\")\nlist(APPEND CMAKE_PREFIX_PATH ${CMAKE_BINARY_DIR})\n";
    Machine::with(&format!("{empty}find_package(Absent REQUIRED)")).agrees(&[], false);
    let filled =
        "file(WRITE ${CMAKE_BINARY_DIR}/MadeConfig.cmake \"\")\nfind_package(Made REQUIRED)";
    Machine::with(&format!("{empty}{filled}")).agrees(&[], true);
}

#[test]
fn a_standard_that_the_compiler_lacks_is_a_conflict() {
    for asks in [
        "target_compile_features(app PRIVATE c_std_11)",
        "set_target_properties(app PROPERTIES C_STANDARD 11 C_STANDARD_REQUIRED ON)",
    ] {
        let machine = Machine::with(&format!(
            "{C_PROJECT}add_executable(app m.c)\n{asks}\n#- m.c\nint main;"
        ));
        machine.agrees(&[], true);
        machine.script(
            "usr/bin/cc",
            "exec gcc -w -U__GNUC__ -D__GNUC__=4 -U__GNUC_MINOR__ -D__GNUC_MINOR__=4 \"$@\"",
        );
        machine.agrees(&["-DCMAKE_C_COMPILER=@/usr/bin/cc"], false);
    }
}

#[test]
fn configure_runs_cmake_in_spite_of_a_reading_and_what_it_got_past_is_withdrawn() {
    let machine = misread();
    assert_eq!(conflicts(&machine.probe(&["-DWITH_GUI=ON"])), ["certain there are no themes"]);
    machine.run("configure", &["-DWITH_GUI=ON"]).ok().says("which is withdrawn");
    assert_eq!(verdict(&machine.probe(&[])), "configures by cmake");

    let machine = misread();
    machine.run("configure", &["-DWITH_GUI=ON", "-DBROKEN=ON"]).exits(1);
    let report = machine.probe(&[]);
    assert_eq!(conflicts(&report), ["possible a configure failed like this: it is broken"]);
    assert!(verdict(&report).starts_with("unsure by cmake"));
}

#[test]
fn a_failure_that_was_foreseen_puts_the_cache_back_after_cmake_has_run_to_its_end() {
    let machine = Machine::with(
        "option(A \"\" OFF)\nif(A)\nfile(TOUCH ${CMAKE_BINARY_DIR}/reached)\nmessage(FATAL_ERROR no)\nendif()",
    );
    machine.run("configure", &["-DA=ON"]).exits(1).says("fix 1: revert A to OFF");
    assert!(
        machine.path("build/reached").exists() && !machine.path("build/CMakeCache.txt").exists()
    );
    machine.run("configure", &[]).ok();
    let cache = machine.read("build/CMakeCache.txt");
    machine.run("configure", &["-DA=ON"]).exits(1).says("as was foreseen");
    assert_eq!(machine.read("build/CMakeCache.txt"), cache);
    machine.run("configure", &["-DA=ON", "--force"]).exits(1);
    assert_eq!(machine.cached("build", "A").as_deref(), Some("ON"));
}

#[test]
fn a_failure_is_put_down_to_an_option_only_on_evidence() {
    let machine = Machine::with(
        "execute_process(COMMAND false RESULT_VARIABLE status)\nif(status)\nmessage(FATAL_ERROR \"no network\")\nendif()",
    );
    machine.write("cross.cmake", "set(CMAKE_SYSTEM_NAME Linux)");
    let failed = machine.run(
        "configure",
        &["-DCMAKE_TOOLCHAIN_FILE=@/cross.cmake", "-DCMAKE_INSTALL_PREFIX=/opt/p"],
    );
    failed.exits(1).never_says("fix 1").says("no fix: ");
    assert_eq!(machine.probe(&[]).conflicts()[0]["options"], serde_json::json!([]));
}

#[test]
fn listfiles_that_change_while_it_is_open_are_read_again() {
    let machine =
        Machine::with("option(A \"\" ON)\nif(A)\nmessage(FATAL_ERROR unsupported)\nendif()");
    let mut terminal = machine.interface(&["-G", "Unix Makefiles"]);
    terminal.sees("will fail");
    let mended = machine.read("src/CMakeLists.txt").replace("FATAL_ERROR", "STATUS");
    machine.write("src/CMakeLists.txt", format!("{mended}\noption(ADDED \"\" ON)"));
    terminal.press("\x1b[I").sees("ADDED").sees("should configure").press("g").exits(0);
}

#[test]
#[cfg(target_os = "linux")]
fn a_configure_that_cannot_save_its_cache_fails() {
    let machine = Machine::with(
        r#"set(MODE old CACHE STRING "")
        foreach(i RANGE 300)
          option(FILLER_${i} "an option that makes the cache longer" OFF)
        endforeach()
        if(MODE STREQUAL new)
          # No more than the small disk that the tree is on can hold.
          execute_process(COMMAND sh -c "head -c 2M /dev/zero > fill; truncate -s -8K fill"
                          WORKING_DIRECTORY ${CMAKE_BINARY_DIR} ERROR_QUIET)
        endif()"#,
    );
    let script = "mkdir disk && mount -t tmpfs -o size=2m none disk && \"$0\" configure -S src -B disk/b || exit 9\n\
                  \"$0\" configure disk/b -DMODE=new";
    let run = Run::of(&mut machine.program("unshare", &["-rm", "sh", "-c", script, CMTUI]));
    assert!(matches!(run.code, Some(1 | 2)), "{run:?}");
    run.says("the disk may be full");
}
