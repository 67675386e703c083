//! Optional dependencies that are required or forbidden, so that a build does not follow the machine.

use super::Machine;
use crate::support::Run;

const OPTIONAL: &str = r#"
option(WITH_SOUND "" ON)
if(WITH_SOUND)
  find_package(Sound CONFIG)
endif()
find_package(Here CONFIG)
find_package(Gone CONFIG)
find_program(HELPER no-such-helper)
foreach(name Sound Here Gone)
  if(${name}_FOUND)
    message("has ${name}")
  endif()
endforeach()"#;

#[test]
fn a_locked_preset_builds_the_same_features_or_fails() {
    let machine = Machine::with(OPTIONAL);
    machine.install("Here", "1.0", "");
    machine
        .run("export", &["--lock", "--name", "fixed"])
        .ok()
        .says("left to detection: no-such-helper");
    let preset = machine.read("src/CMakeUserPresets.json");
    assert!(preset.contains("WITH_SOUND") && !preset.contains("usr/"), "{preset}");
    let configure = || {
        _ = std::fs::remove_dir_all(machine.path("build"));
        Run::of(&mut machine.program("cmake", &["-S", "src", "--preset", "fixed"]))
    };
    machine.install("Gone", "1.0", "");
    machine.install("Sound", "1.0", "");
    configure().ok().says("has Here").never_says("has Gone").never_says("has Sound");
    std::fs::remove_dir_all(machine.path("usr/lib/cmake/Here")).unwrap();
    configure().exits(1).says("HereConfig.cmake");
}

#[test]
fn a_package_that_takes_a_second_search_is_not_required() {
    let machine = Machine::with(
        "find_package(Two CONFIG QUIET)\nif(NOT Two_FOUND)
        set(CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR})\nfind_package(Two MODULE)\nendif()
#- FindTwo.cmake\nset(Two_FOUND TRUE)",
    );
    machine.run("export", &["--lock", "--name", "fixed"]).ok();
    Run::of(&mut machine.program("cmake", &["-S", "src", "--preset", "fixed"])).ok();
}

#[test]
fn a_key_requires_one_dependency_and_another_fixes_all() {
    let machine = Machine::with(OPTIONAL);
    machine.install("Here", "1.0", "");
    machine.real(&[]).ok();
    let mut terminal = machine.interface(&[]);
    terminal
        .sees("? help")
        .no_longer_sees("reading rules")
        .no_longer_sees("probing")
        .press("\x1b[Z")
        .sees("requires or forbids");
    terminal.press(" ").sees("require it").press("\r").sees("1 conflict");
    terminal.press("u").sees("1 conflict cleared").press("L").sees("left to detection");
    terminal.press("\rg").exits(0);
    let names =
        ["WITH_SOUND", "CMAKE_REQUIRE_FIND_PACKAGE_Here", "CMAKE_DISABLE_FIND_PACKAGE_Gone"];
    assert_eq!(names.map(|name| machine.cached("build", name).unwrap()), ["OFF", "ON", "ON"]);
}
