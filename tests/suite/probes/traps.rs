//! Opening a project runs none of its code, although it probes. The fence would hide that.

use super::{C_PROJECT, Machine};
use crate::support::{Run, key};

const LISTFILE: &str = r##"
include(CheckCCompilerFlag)
include(CheckCSourceRuns)
include(CheckIncludeFile)
option(STRICT "" OFF)
list(APPEND CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR}/cmake)
list(APPEND CMAKE_PREFIX_PATH ${CMAKE_SOURCE_DIR})
find_package(Harmless)
find_package(Own)
find_package(Outer)
find_package(Vendored CONFIG)
find_package(Cached CONFIG)
find_package(BISON)
check_c_compiler_flag(-fplugin=${CMAKE_SOURCE_DIR}/plugin.so HAVE_PLUGIN)
check_c_source_runs("#include <stdio.h>
int main(void) { return !fopen(\"${CMAKE_SOURCE_DIR}/../sprung/run\", \"w\"); }" RUNS)
check_include_file(stdio.h HAVE_STDIO)
string(APPEND CMAKE_C_FLAGS " -B${CMAKE_SOURCE_DIR}/bin")
check_include_file(stdlib.h HAVE_STDLIB)
if(STRICT AND NOT (HAVE_PLUGIN AND RUNS AND HAVE_STDIO AND HAVE_STDLIB))
  message(FATAL_ERROR "a check failed")
endif()
"##;

fn mined() -> Machine {
    let machine = Machine::with(&format!("{C_PROJECT}{LISTFILE}")).unfenced();
    let trap = |name: &str| machine.spell(&format!("file(WRITE @/sprung/{name} \"\")\n"));
    for file in [
        "src/cmake/FindOwn.cmake",
        "src/cmake/CMakeCInformation.cmake",
        "src/VendoredConfig.cmake",
        "src/toolchain.cmake",
        "elsewhere/CachedConfig.cmake",
        "elsewhere/outside.cmake",
    ] {
        machine.write(file, trap(file.rsplit('/').next().unwrap()));
    }
    for (file, real) in [
        ("src/bin/own-cc", "cc"),
        ("src/bin/bison", "true"),
        ("src/bin/as", "as"),
        ("elsewhere/cmake", "cmake"),
        ("elsewhere/cc", "cc"),
    ] {
        let name = file.rsplit('/').next().unwrap();
        machine.script(
            file,
            &format!("touch {}/{name}; exec {real} \"$@\"", machine.spell("@/sprung")),
        );
    }
    let plugin = "#include <stdio.h>\n__attribute__((constructor)) void f(void) { fopen(\"@/sprung/plugin\", \"w\"); }";
    machine.write("plugin.c", machine.spell(plugin));
    Run::of(&mut machine.program("cc", &["-shared", "-fPIC", "plugin.c", "-o", "src/plugin.so"]))
        .ok();
    machine.install("Harmless", "7.7", "");
    machine.install("Outer", "1", "find_package(Own)");
    std::fs::create_dir(machine.path("sprung")).unwrap();
    machine
}

fn sprung(machine: &Machine) -> Vec<String> {
    let entries = machine.path("sprung").read_dir().unwrap();
    let mut names: Vec<String> =
        entries.map(|one| one.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn lay_cache(machine: &Machine, entries: &[&str]) {
    let usual = "CMAKE_HOME_DIRECTORY:INTERNAL=@/src\nCMAKE_GENERATOR:INTERNAL=Unix Makefiles\n";
    machine
        .write("build/CMakeCache.txt", machine.spell(&format!("{usual}{}\n", entries.join("\n"))));
}

/// Opens the project, and waits until the Needs panel shows this and no probe is left to make.
fn open_until(machine: &Machine, args: &[&str], row: &[&str]) {
    let mut terminal = machine.interface(args);
    terminal.sees("Needs").press(key::BACK_TAB).sees_line(row);
    terminal.until("the end of the probes", |now| {
        !["probing", "reading rules"].iter().any(|word| now.text().contains(word))
    });
    terminal.press("qy").exits(0);
    assert_eq!(sprung(machine), [""; 0]);
    assert!(machine.is_tidy());
}

#[test]
fn opening_springs_no_trap_of_the_source_tree_or_of_a_cache() {
    let machine = mined();
    open_until(
        &machine,
        &["-G", "Unix Makefiles"],
        &["Vendored", "not known", "the project's own"],
    );
    assert!(!machine.path("build").exists());
    lay_cache(
        &machine,
        &[
            "Cached_DIR:PATH=@/elsewhere",
            "BISON_EXECUTABLE:FILEPATH=@/elsewhere/cc",
            "CMAKE_C_FLAGS:STRING=-fplugin=@/src/plugin.so",
        ],
    );
    open_until(&machine, &[], &["Harmless", "found", "7.7"]);
    lay_cache(&machine, &["CMAKE_COMMAND:INTERNAL=@/elsewhere/cmake"]);
    open_until(&machine, &[], &["Vendored", "not known", "the project's own"]);
    for entry in [
        "CMAKE_C_COMPILER:FILEPATH=@/src/bin/own-cc",
        "CMAKE_C_COMPILER:FILEPATH=@/elsewhere/cc",
        "CMAKE_TOOLCHAIN_FILE:FILEPATH=@/src/toolchain.cmake",
        "CMAKE_TOOLCHAIN_FILE:FILEPATH=@/elsewhere/outside.cmake",
    ] {
        lay_cache(&machine, &[entry]);
        open_until(&machine, &[], &["Harmless", "not known", "ask for a probe"]);
        assert_eq!(machine.path("build").read_dir().unwrap().count(), 1);
    }
}

#[test]
fn nor_one_that_a_preset_or_an_argument_names() {
    let machine = mined();
    let presets = r#"{"version": 2, "configurePresets": [
        {"name": "own", "generator": "Unix Makefiles", "binaryDir": "b", "environment": {"CC": "@/elsewhere/cc"}}]}"#;
    machine.write("src/CMakePresets.json", machine.spell(presets));
    let row = ["Harmless", "not known", "ask for a probe"];
    open_until(&machine, &["--preset", "own"], &row);
    open_until(&machine, &["-G", "Unix Makefiles", "-DCMAKE_TOOLCHAIN_FILE=toolchain.cmake"], &row);
}

#[test]
fn a_probe_that_is_asked_for_uses_the_toolchain_and_the_compiler_and_no_more() {
    let machine = mined();
    let own = [
        "-DCMAKE_TOOLCHAIN_FILE=@/src/toolchain.cmake",
        "-DCMAKE_C_COMPILER=@/src/bin/own-cc",
        "-DSTRICT=ON",
    ];
    machine.run("check", &own).ok();
    assert_eq!(sprung(&machine), [""; 0]);
    assert_eq!(super::need(&machine.probe(&own), "Harmless")["found"], true);
    assert_eq!(sprung(&machine), ["own-cc", "toolchain.cmake"]);

    // The traps do work.
    std::fs::remove_file(machine.path("src/cmake/CMakeCInformation.cmake")).unwrap();
    machine.real(&[]);
    for name in ["FindOwn.cmake", "VendoredConfig.cmake", "bison", "plugin", "run"] {
        assert!(machine.path("sprung").join(name).exists(), "{name}");
    }
}

#[test]
fn nor_a_python_environment_the_rest_of_the_checkout_or_a_log_of_pkg_configs() {
    let machine = Machine::with(
        r#"set(Python3_ROOT_DIR "${CMAKE_SOURCE_DIR}/.venv")
        find_package(Python3 COMPONENTS Interpreter)
        find_package(Kit HINTS "${CMAKE_SOURCE_DIR}/../cmake")
        set(ENV{PKG_CONFIG_LOG} "${CMAKE_SOURCE_DIR}/../sprung/log")
        find_package(PkgConfig)
        pkg_check_modules(ABSENT absent)"#,
    )
    .unfenced();
    std::fs::create_dir(machine.path("sprung")).unwrap();
    machine.write("cmake/KitConfig.cmake", machine.spell("file(TOUCH @/sprung/kit)"));
    Run::of(
        &mut machine
            .program("python3", &["-m", "venv", "--without-pip", "--symlinks", "src/.venv"]),
    )
    .ok();
    let site = machine.path("src/.venv/lib").read_dir().unwrap().next().unwrap().unwrap().path();
    let start_up = machine.spell("import pathlib; pathlib.Path('@/sprung/python').touch()");
    std::fs::write(site.join("site-packages/trap.pth"), start_up).unwrap();
    open_until(&machine, &["-G", "Unix Makefiles"], &["absent", "missing"]);

    // In a repository, not even a probe that is asked for goes there.
    machine.write(".git/HEAD", "");
    let mut probe =
        machine.program(super::CMTUI, &["check", "--probe", "-S", "src", "-B", "build"]);
    Run::of(probe.env_remove("TMPDIR")).ok();
    assert_eq!(sprung(&machine), [""; 0]);
    machine.real(&[]).ok();
    assert!(
        sprung(&machine).contains(&"kit".into()) && sprung(&machine).contains(&"python".into())
    );
}
