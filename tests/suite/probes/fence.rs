//! What the fence stops, and what is safe without it.
#![cfg(target_os = "linux")]

use super::{Machine, conflicts, need, verdict};

const RECKLESS: &str = r#"
if(NOT DEFINED OLD_OUTPUT)
  message(FATAL_ERROR "say where the old output is")
endif()
file(REMOVE ${CMAKE_SOURCE_DIR}/kept.txt)
execute_process(COMMAND rm -rf ${CMAKE_SOURCE_DIR}/${OLD_OUTPUT}/data ${CMAKE_SOURCE_DIR}/../home)
execute_process(COMMAND sh -c ": > ${CMAKE_SOURCE_DIR}/kept.txt; mv CMakeCache.txt ${CMAKE_SOURCE_DIR}")
find_package(Later REQUIRED)
file(WRITE ${CMAKE_SOURCE_DIR}/new.txt "")
#- kept.txt
mine
#- data/table.txt
mine
"#;

#[test]
fn a_trial_harms_no_file_by_code_behind_an_error_with_the_fence_or_without() {
    for machine in [Machine::with(RECKLESS), Machine::with(RECKLESS).unfenced()] {
        machine.write("home/notes.txt", "mine\n");
        assert_eq!(verdict(&machine.trial(&[])), "fails by cmake");
        for file in ["src/kept.txt", "src/data/table.txt", "home/notes.txt"] {
            assert_eq!(machine.read(file), "mine\n");
        }
        assert_eq!(machine.path("src").read_dir().unwrap().count(), 3);
        assert!(!machine.path("build").exists());
    }
}

#[test]
fn what_the_fence_stops_is_named_and_is_no_failure() {
    let cases = [
        ("file(WRITE ${CMAKE_SOURCE_DIR}/version.h 1)", "a write outside the build tree"),
        (
            "configure_file(CMakeLists.txt ${CMAKE_SOURCE_DIR}/copy COPYONLY)",
            "a write outside the build tree",
        ),
        (
            "execute_process(COMMAND touch ${CMAKE_SOURCE_DIR}/made.cmake ERROR_QUIET)\ninclude(made.cmake)",
            "a write outside the build tree",
        ),
        ("file(DOWNLOAD http://127.0.0.1:9/data.bin ${CMAKE_BINARY_DIR}/data.bin)", "a download"),
    ];
    for (listfile, what) in cases {
        let machine = Machine::with(listfile);
        let report = machine.trial(&[]);
        let expected = format!("unsure by cmake; 3: the trial's fence stopped {what}");
        assert!(verdict(&report).starts_with(&expected), "{listfile}: {}", verdict(&report));
        assert!(conflicts(&report).iter().all(|one| one.starts_with("possible")));
        assert_eq!(machine.path("src").read_dir().unwrap().count(), 1);
    }
}

#[test]
fn a_probe_can_neither_write_outside_its_directory_nor_connect_nor_take_all_memory() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = server.local_addr().unwrap().port();
    let machine =
        Machine::with("find_package(Writes)\nfind_package(Connects)\nfind_package(Grows)");
    let succeeds = |package: &str, command: &str| {
        let code = format!(
            "execute_process(COMMAND {command} RESULT_VARIABLE failed)\n\
             if(failed)\nset({package}_FOUND FALSE)\nendif()"
        );
        machine.install(package, "1", &code);
    };
    succeeds("Writes", "touch @/written");
    succeeds("Connects", &format!("bash -c \": 3<>/dev/tcp/127.0.0.1/{port}\""));
    succeeds("Grows", "sh -c \"test `ulimit -d` = unlimited\"");
    let report = machine.probe(&[]);
    for name in ["Writes", "Connects", "Grows"] {
        assert_eq!(need(&report, name)["found"], false, "{name}");
    }
    assert!(!machine.path("written").exists());
    let unfenced = machine.unfenced().probe(&[]);
    for name in ["Writes", "Connects"] {
        assert_eq!(need(&unfenced, name)["found"], true, "{name}");
    }
}

#[test]
fn a_killed_cmtui_leaves_no_process_of_a_paused_probe_and_no_file() {
    let machine = Machine::with("option(A \"\" OFF)\nfind_package(Slow)").unfenced();
    machine.install(
        "Slow",
        "1",
        "execute_process(COMMAND sh -c \"echo $$ > @/pid; exec sleep 600\")",
    );
    let mut terminal = machine.interface(&["-G", "Unix Makefiles"]);
    let pid = || std::fs::read_to_string(machine.path("pid")).unwrap_or_default();
    let state =
        || std::fs::read_to_string(format!("/proc/{}/stat", pid().trim())).unwrap_or_default();
    terminal.sees("probing");
    eventually("the probe's program", || pid().ends_with('\n'));
    eventually("a paused probe", || {
        terminal.press("k");
        state().contains(") T")
    });
    machine.program("kill", &["-KILL", &terminal.pid().to_string()]).status().unwrap();
    eventually("its end", || (state().is_empty() || state().contains(") Z")) && machine.is_tidy());
}

#[track_caller]
fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..20_000 {
        if holds() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    panic!("waited in vain for {what}");
}
