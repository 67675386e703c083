//! Any value that CMake can store survives an edit, each format of export, and real CMake.
#![cfg(unix)]

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::{Run, Sandbox};

const COUNT: usize = 400;

/// Declares the entries as STRING, PATH or not at all, and writes out what CMake then holds.
const PROJECT: &str = r#"
foreach(i RANGE 1 400)
  math(EXPR sort "${i} % 4")
  if(sort EQUAL 0)
    set(V${i} "default" CACHE PATH "A path.")
    set_property(CACHE V${i} PROPERTY TYPE PATH)
  elseif(NOT sort EQUAL 1)
    set(V${i} "default" CACHE STRING "Some \"text\" with \${this} and \@that\@.")
  endif()
  string(HEX "$CACHE{V${i}}" hex)
  string(APPEND seen "${hex}\n")
endforeach()
file(WRITE "${CMAKE_BINARY_DIR}/seen" "${seen}")
"#;

fn storable_values(source: &str) -> Vec<String> {
    let troublesome = [
        "${X}",
        "$env{HOME}",
        "$ENV{HOME}",
        "${sourceDir}",
        "$",
        "$e",
        "$<1:x>",
        "@CMAKE_COMMAND@",
        "$(id)",
        "`",
        "'",
        "\"",
        "\\",
        "\\;",
        ";",
        "[[",
        "]]",
        "]=]",
        "#",
        "//",
        "/",
        "..",
        "~",
        "=",
        ":",
        " ",
        "\t",
        "\r",
        "\x1b[2J",
        "\u{9b}",
        "\u{202e}",
        "é",
        "😀",
        "*",
        "!",
        "%s",
        "-NOTFOUND",
        "CACHE",
        "FORCE",
        "PARENT_SCOPE",
        "-D",
        source,
    ];
    let piece = prop_oneof![3 => proptest::sample::select(troublesome.map(String::from).to_vec()), 1 => "[^\n\0]"];
    let value = proptest::collection::vec(piece, 0..5)
        .prop_map(|pieces| pieces.concat())
        .prop_filter("CMake drops these when it reads its cache", |value| {
            !(value.ends_with('\r')
                || (value.len() > 1 && value.starts_with('\'') && value.ends_with('\'')))
        });
    proptest::collection::vec(value, COUNT)
        .new_tree(&mut TestRunner::deterministic())
        .unwrap()
        .current()
}

#[track_caller]
fn assert_holds(sandbox: &Sandbox, build: &str, values: &[String]) {
    let seen = sandbox.read(&format!("{build}/seen"));
    assert_eq!(seen.lines().count(), COUNT);
    for (number, (hex, value)) in (1..).zip(seen.lines().zip(values)) {
        let expected: String = value.bytes().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(hex, expected, "V{number} = {value:?}");
    }
}

#[test]
fn values_survive_edit_export_and_cmake() {
    let sandbox = Sandbox::project(PROJECT);
    let values = storable_values(sandbox.path("src").to_str().unwrap());
    sandbox.configure(&[]).ok();
    // CMake would complete a path that came with no type.
    let kind = |n: usize| if n.is_multiple_of(4) { ":STRING" } else { "" };
    let edits: Vec<_> =
        (1..).zip(&values).map(|(n, value)| format!("-DV{n}{}='{value}'", kind(n))).collect();
    sandbox.on_tree("configure", &edits.iter().map(String::as_str).collect::<Vec<_>>()).ok();
    assert_holds(&sandbox, "build", &values);
    sandbox.configure(&[]).ok();
    assert_holds(&sandbox, "build", &values);

    sandbox.on_tree("export", &["--name=mine"]).ok();
    sandbox.configure_other("mine");
    assert_holds(&sandbox, "other", &values);

    let [script, line] = ["script", "args"]
        .map(|format| sandbox.on_tree("export", &["--format", format]).ok().stdout);
    assert!(![&script, &line].iter().any(|text| text.contains(['\x1b', '\r', '\u{9b}'])));
    sandbox.write("init.cmake", script);
    sandbox.cmake(&["-Ssrc", "-Bscripted", "-Cinit.cmake"]).ok();
    assert_holds(&sandbox, "scripted", &values);

    std::fs::remove_dir_all(sandbox.path("build")).unwrap();
    Run::of(sandbox.command("sh").args(["-c", &line])).ok();
    assert_holds(&sandbox, "build", &values);
}
