//! Reading presets.

use serde_json::json;

use super::{PROJECT, USER_PRESETS};
use crate::support::{CMTUI, Run, Sandbox};

const PRESETS: &str = "src/CMakePresets.json";

fn with_file(contents: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::project(PROJECT);
    sandbox.write(PRESETS, contents);
    sandbox
}

/// A file whose presets start on line 3.
fn file(version: u32, presets: &str) -> String {
    format!("{{\"version\": {version},\n\"configurePresets\": [\n{presets}\n]}}")
}

fn values<const N: usize>(sandbox: &Sandbox, names: [&str; N]) -> [String; N] {
    let report = sandbox.check(&["--preset", "p"]);
    names.map(|name| report.value(name).replace(sandbox.root().to_str().unwrap(), ""))
}

#[track_caller]
fn refused(contents: impl AsRef<[u8]>, message: &str) {
    with_file(contents)
        .on_tree("check", &["--preset=p"])
        .exits(2)
        .says(&format!("CMakePresets.json:{message}"));
}

#[test]
fn every_schema_version_is_read() {
    let preset = r#"{"name": "p", "generator": "Unix Makefiles", "binaryDir": "b", "cacheVariables": {"FAST": "ON"}}"#;
    for version in 1..=13 {
        assert_eq!(values(&with_file(file(version, preset)), ["FAST"]), ["ON"]);
    }
    refused(file(0, preset), "1: \"version\" must be a number from 1 to 13");
}

#[test]
fn a_file_may_be_saved_in_any_ordinary_way() {
    let text = "{ // comment\r\n\t\"version\": 10, \"$comment\": [\"x\"], /* block */\r\n\t\"vendor\": {\"any\": [1]},\r\n\
                \t\"configurePresets\": [{\"name\": \"p\", \"$comment\": \"y\", \"cacheVariables\": {\"NAME\": \"é\"}}]}";
    assert_eq!(values(&with_file(format!("\u{feff}{text}")), ["NAME"]), ["é"]);
}

#[test]
fn faults_are_named_with_their_line() {
    refused("", "1: the file is empty");
    refused("{\n\"version\": 3,\n}", "2: invalid JSON");
    refused(
        "{\"version\": 3}".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
        "1: it is UTF-16",
    );
    refused(b"{\"version\": 3, \"configurePresets\": [{\"name\": \"p\",\n\"cacheVariables\": {\"A\": \"\xe9\"}}]}", "2: \"cacheVariables\" has text that is not UTF-8");
    for (version, preset, message) in [
        (3, r#""binarydir": "b""#, r#"4: unknown field "binarydir"; did you mean "binaryDir"?"#),
        (3, r#""cacheVariables": {"N": 1}"#, r#"4: "N" must be a string or"#),
        (3, r#""name": "q""#, r#"4: "name" is given twice"#),
        (9, r#""$comment": "x""#, r#"4: "$comment" needs version 10"#),
        (
            3,
            r#""inherits": "q""#,
            r#"4: preset "p": it refers to the configure preset "q", which does not"#,
        ),
        (3, r#""inherits": ["p"]"#, r#"4: preset "p": its inheritance forms a cycle"#),
        (
            3,
            r#""cacheVariables": {"N": "${X}"}"#,
            r#"4: preset "p": ${X} is not a macro; to keep it as text, write ${dollar}{X}"#,
        ),
        (3, r#""binaryDir": "${fileDir}""#, r#"4: preset "p": ${fileDir} needs version 4"#),
        (3, r#""environment": {"A": "$env{A}"}"#, r#"4: preset "p": $env{A} is part of a cycle"#),
        (2, r#""generator": "Ninja""#, r#"3: preset "p": "binaryDir" is missing"#),
        (3, r#""hidden": true"#, r#"3: preset "p": it is hidden"#),
        (3, r#""condition": false"#, r#"3: preset "p": it is disabled"#),
        (3, r#""binaryDir": "$vendor{x}""#, r#"3: preset "p": it has a $vendor{} macro"#),
    ] {
        refused(file(version, &format!("{{\"name\": \"p\",\n{preset}}}")), message);
    }
}

#[test]
fn variables_take_every_form_and_come_out_as_in_cmake() {
    let sandbox = with_file(file(
        2,
        r#"{"name": "a", "hidden": true, "binaryDir": "b", "environment": {"E": "${presetName}", "GONE": "x"},
            "cacheVariables": {"FIRST": "a", "NULLED": "a", "WHO": "${presetName} $env{F}$env{GONE}"}},
           {"name": "b", "hidden": true, "generator": "Unix Makefiles", "cacheVariables": {"FIRST": "b", "ONLY": "b"}},
           {"name": "p", "inherits": ["a", "b"], "environment": {"F": "<$env{E}>", "GONE": null},
            "cacheVariables": {"T": true, "F": false, "NULLED": null, "NAME": "",
              "DATA": {"type": "PATH", "value": "${sourceDir}/d/"}, "B": {"type": "BOOL", "value": true},
              "TEXT": "${dollar}{X} $$ $en $x{y} ${generator} ${sourceDirName}"}}"#,
    ));
    sandbox.on_tree("configure", &["--preset", "p"]).ok();
    sandbox.configure_other("p");
    for name in ["FIRST", "ONLY", "NULLED", "WHO", "T", "F", "NAME", "DATA", "B", "TEXT"] {
        assert_eq!(sandbox.cached("build", name), sandbox.cached("other", name), "{name}");
    }
    assert_eq!(["FIRST", "WHO", "NAME"].map(|name| sandbox.entry(name)), ["a", "p <p>", ""]);
    assert_eq!(sandbox.check(&[]).option("T")["reasons"][0]["kind"], "preset");
}

#[test]
#[ignore = "needs CMake 3.21: ./dev test runs it"]
fn only_usable_presets_are_listed_just_as_cmake_lists_them() {
    let preset = |name: &str, condition| json!({"name": name, "displayName": "Shown", "condition": condition});
    let matches = |regex: &str| json!({"type": "matches", "string": "a{2}\\", "regex": regex});
    let presets = [
        preset("equal", json!({"type": "equals", "lhs": "${presetName}", "rhs": "equal"})),
        preset("not-in", json!({"type": "notInList", "string": "x", "list": ["y", "x"]})),
        preset("regex", matches("^a{2}[\\]$")),
        preset("no-classes", matches("\\d")),
        preset(
            "any",
            json!({"type": "anyOf", "conditions": [false, {"type": "not", "condition": false}]}),
        ),
        preset(
            "all",
            json!({"type": "allOf", "conditions": [true, {"type": "const", "value": false}]}),
        ),
        json!({"name": "heir", "inherits": "all"}),
        json!({"name": "freed", "inherits": "all", "condition": null}),
        json!({"name": "elsewhere", "generator": "No Such Generator"}),
    ];
    let sandbox = with_file(json!({"version": 3, "configurePresets": presets}).to_string());
    let listed = sandbox.cmtui(&["-S", "src", "--list-presets"]).ok().stdout;
    let names: Vec<_> = listed.split('"').skip(1).step_by(2).collect();
    assert_eq!(names, ["equal", "regex", "any", "freed"]);
    assert_eq!(listed.trim(), sandbox.cmake(&["-S", "src", "--list-presets"]).ok().stdout.trim());
}

#[test]
fn includes_take_macros_and_file_dir_changes_meaning_in_version_12() {
    let base = r#"{"name": "base", "hidden": true, "cacheVariables": {"NAME": "${fileDir}"}}"#;
    let sandbox = with_file(
        r#"{"version": 9, "include": ["${sourceDir}/$penv{LC_ALL}/base.json"],
            "configurePresets": [{"name": "p", "inherits": "base"}]}"#,
    );
    sandbox.write("src/C.UTF-8/base.json", file(11, base));
    assert_eq!(values(&sandbox, ["NAME"]), ["/src"]);
    sandbox.write("src/C.UTF-8/base.json", file(12, base));
    assert_eq!(values(&sandbox, ["NAME"]), ["/src/C.UTF-8"]);
}

#[test]
fn a_cycle_of_includes_and_a_deleted_one_are_named() {
    refused("{\"version\": 4,\n\"include\": [\"./CMakePresets.json\"]}", "2: including");
    refused(
        "{\"version\": 4,\n\"include\": [\"../build/generators/CMakePresets.json\"]}",
        "2: it includes",
    );
}

#[test]
fn the_users_file_sees_the_projects_but_not_the_reverse() {
    let sandbox = with_file(file(3, r#"{"name": "base", "cacheVariables": {"FAST": true}}"#));
    sandbox.write(USER_PRESETS, file(3, r#"{"name": "p", "inherits": "base"}"#));
    assert_eq!(values(&sandbox, ["FAST"]), ["ON"]);
    sandbox.write(PRESETS, file(3, r#"{"name": "base"}, {"name": "q", "inherits": "p"}"#));
    sandbox
        .on_tree("check", &["--preset=p"])
        .exits(2)
        .says("a file that this one does not include");
}

#[test]
fn a_preset_applies_once_but_its_environment_lasts() {
    let sandbox = Sandbox::project(&format!("{PROJECT}message(STATUS \"sees <$ENV{{MARK}}>\")"));
    let preset = r#"{"name": "p", "binaryDir": "../build", "environment": {"MARK": "it"},
                     "cacheVariables": {"NAME": "preset", "FAST": "ON"}}"#;
    sandbox.write(PRESETS, file(3, preset));
    let mut in_source = sandbox.command(CMTUI);
    in_source.current_dir(sandbox.path("src")).args(["configure", "-DFAST=OFF", "--preset", "p"]);
    Run::of(&mut in_source).ok().says("sees <it>");
    assert_eq!([sandbox.entry("NAME"), sandbox.entry("FAST")], ["preset", "OFF"]);
    sandbox.on_tree("configure", &["-DNAME=edited"]).ok();
    sandbox.on_tree("configure", &[]).ok().says("sees <it>");
    assert_eq!(sandbox.entry("NAME"), "edited");
}

#[test]
fn a_preset_for_a_newer_cmake_is_not_configured() {
    let sandbox = with_file(
        r#"{"version": 3, "cmakeMinimumRequired": {"major": 99}, "configurePresets": [{"name": "p"}]}"#,
    );
    sandbox.on_tree("configure", &["--preset=p"]).exits(2).says("it needs CMake 99.0.0");
}

#[test]
fn runaway_files_end_at_a_stated_limit() {
    refused(
        format!("{{\"version\": 3, \"vendor\": {}", "[".repeat(100_000)),
        "1: invalid JSON: Maximum nesting depth",
    );
    let chain: Vec<_> = (0..5000)
        .map(|n| json!({"name": format!("n{n}"), "inherits": format!("n{}", n + 1)}))
        .collect();
    let doubling: serde_json::Map<_, _> = (0..60)
        .map(|n| (format!("E{n}"), format!("x$env{{E{0}}}$env{{E{0}}}", n + 1).into()))
        .collect();
    for (presets, limit) in
        [(json!(chain), "500 levels"), (json!([{"name": "p", "environment": doubling}]), "64 MiB")]
    {
        let sandbox = with_file(json!({"version": 3, "configurePresets": presets}).to_string());
        sandbox.on_tree("check", &["--preset=p"]).exits(2).says(&format!("the limit of {limit}"));
    }
}
