//! What the CMake on PATH really prints, and the forms that only other versions print.

use super::*;
use crate::cmake::{Cancel, Program, run};

fn configure(code: &str, args: &[&str]) -> Vec<Diagnostic> {
    let dir = tempfile::tempdir().unwrap();
    let preamble = "cmake_minimum_required(VERSION 3.10)\nproject(p NONE)\n";
    std::fs::write(dir.path().join("CMakeLists.txt"), format!("{preamble}{code}")).unwrap();
    let mut command = Program::locate(None, None).unwrap().command();
    command.current_dir(&dir).args(["-S.", "-Bbuild"]).args(args);
    let mut log = String::new();
    run(command, &Cancel::default(), &mut |line| log += &(line + "\n")).unwrap();
    parse(&log, dir.path())
}

fn kinds(diagnostics: Vec<Diagnostic>) -> Vec<Kind> {
    diagnostics.into_iter().map(|diagnostic| diagnostic.kind).collect()
}

fn strings(words: &str) -> Vec<String> {
    words.split_whitespace().map(Into::into).collect()
}

fn missing(name: &str, search: SearchMode, variables: &str) -> Kind {
    Kind::MissingPackage { name: name.into(), search, variables: strings(variables) }
}

#[test]
fn an_error_keeps_its_words_its_place_and_its_callers() {
    let text = format!("One. {}end\nSecond\n  kept   as is", "word ".repeat(30));
    let found =
        configure(&format!("function(f)\nmessage(FATAL_ERROR {text:?})\nendfunction()\nf()"), &[]);
    let at = |line| Location { file: "CMakeLists.txt".into(), line };
    let expected = Diagnostic {
        severity: Severity::Error,
        location: Some(at(4)),
        command: Some("message".into()),
        message: text,
        call_stack: vec![Frame { location: at(6), command: Some("f".into()) }],
        kind: Kind::Other,
    };
    assert_eq!(found, [expected]);
}

#[test]
fn warnings_about_policies_and_unused_variables() {
    let found = configure("set(X 1)\noption(X x)\nmessage(DEPRECATION old)", &["-DA=1", "-DB=2"]);
    assert!(found.iter().all(|diagnostic| diagnostic.severity == Severity::Warning));
    assert_eq!(
        kinds(found),
        [Kind::Policy { id: "CMP0077".into() }, Kind::Other, Kind::UnusedVariables]
    );
}

#[test]
fn missing_packages_and_programs() {
    let found = |code| kinds(configure(code, &[]));
    assert_eq!(
        found("find_package(Nope REQUIRED)"),
        [missing("Nope", SearchMode::Config, "Nope_DIR")]
    );
    assert_eq!(
        found(
            "include(FindPackageHandleStandardArgs)\nfind_package_handle_standard_args(Z REQUIRED_VARS Z_A Z_B)\n\
               set(Y_FIND_REQUIRED 1)\nfind_package_handle_standard_args(Y REQUIRED_VARS Y_A Y_B)"
        ),
        [missing("Y", SearchMode::Module, "Y_A Y_B")]
    );
    assert_eq!(
        found("find_program(T nonesuch REQUIRED)"),
        [Kind::NotFound { variables: strings("T") }]
    );
}

#[test]
fn forms_of_other_versions() {
    let log = "\
-- Checking for modules 'a>=1.2;b'
CMake Error at C:/Program Files (x86)/FindPkgConfig.cmake:556 (message):
  A required package was not found
CMake Error at /src/FindPkgConfig.cmake:1250 (message):
  The following required packages were not found:

   - c>=1

Call Stack (most recent call first):
  CMakeLists.txt:18 (pkg_check_modules)
CMake Error at CMakeLists.txt:1 (cmake_minimum_required):
  Compatibility with CMake < 3.5 has been removed from CMake.
CMake Error: The following variables are used in this project, but they are set to NOTFOUND.
Please set them or make sure they are set and tested correctly in the CMake files:
Z_LIB (ADVANCED)
    linked by target \"x\" in directory /src

CMake Warning (policy) in CMakeLists.txt:
  Policy CMP0200 is not set: words.
";
    let found = parse(log, Path::new("/src"));
    let places: Vec<_> =
        found.iter().flat_map(|one| &one.location).map(Location::to_string).collect();
    assert_eq!(
        places[..2],
        ["C:/Program Files (x86)/FindPkgConfig.cmake:556", "FindPkgConfig.cmake:1250"]
    );
    assert_eq!(found[1].call_stack.len(), 1);
    let expected = [
        missing("a, b", SearchMode::PkgConfig, ""),
        missing("c", SearchMode::PkgConfig, ""),
        Kind::OldMinimumVersion { minimum: "3.5".into() },
        Kind::NotFound { variables: strings("Z_LIB") },
        Kind::Policy { id: "CMP0200".into() },
    ];
    assert_eq!(kinds(found), expected);
}
