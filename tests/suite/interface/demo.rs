//! The main job, end to end, on the demo.

use std::collections::BTreeMap;

use crate::support::key::*;
use crate::support::{CMTUI, Run, Sandbox, Terminal};

/// `cmtui demo src`. CI points `CMTUI_TEST_BINARY` at installed binaries too.
pub fn open_demo(sandbox: &Sandbox, cols: u16, rows: u16) -> Terminal {
    let binary = std::env::var_os("CMTUI_TEST_BINARY").unwrap_or(CMTUI.into());
    Terminal::spawn(sandbox.command(binary).args(["demo", "src"]), cols, rows).ready()
}

fn values(sandbox: &Sandbox, build: &str) -> BTreeMap<String, String> {
    let listed = sandbox.cmake(&["-N", "-LA", build]).ok().stdout;
    let entries = listed.lines().filter_map(|line| line.split_once('='));
    entries.map(|(name, value)| (name.to_owned(), value.to_owned())).collect()
}

#[test]
fn the_whole_job() {
    let sandbox = Sandbox::empty();
    let mut terminal = open_demo(&sandbox, 120, 36);
    terminal.go_to("BUILD_PLUGIN_ROCKS").press(LEFT);
    terminal.sees_line(&["* BUILD_PLUGIN_ROCKS", "[STATIC]", "built statically"]);
    terminal.sees_line(&["BUILD_PLUGIN_ZSTD", "[STATIC]", "constrained by BUILD_PLUGIN_ROCKS"]);
    terminal.go_to("BUILD_PLUGIN_AUDIT").press(LEFT).sees("built dynamically: has no static build");

    terminal.go_to("EMBEDDED").press(" ").sees("1 conflict");
    terminal.sees_line(&["! EMBEDDED", "conflict: WITH_TLS is both"]);
    terminal.go_to("BUILD_PLUGIN_PAM").sees_line(&["! BUILD_PLUGIN_PAM", "conflict"]);
    terminal.press(RIGHT).sees("1 conflict cleared").no_longer_sees("Conflicts");

    terminal.press("xmine").sees("\"name\": \"mine\"").sees("\"EMBEDDED\"");
    terminal.press(ENTER).sees("Wrote preset mine").press("g").exits(0).assert_restored();

    sandbox.cmake(&["-S", "src", "--preset", "mine", "-B", "again"]).ok();
    assert_eq!(values(&sandbox, "again"), values(&sandbox, "src/build"));
    sandbox.cmake(&["--build", "again"]).ok();
    let report = Run::of(&mut sandbox.command(sandbox.path("again/tinydb"))).ok();
    report
        .says("rocks (static)")
        .says("zstd (static)")
        .says("audit (dynamic)")
        .says("EMBEDDED = ON")
        .never_says("pam (");
}

#[test]
fn a_request_comes_back_when_its_rule_is_lifted_even_after_a_configure() {
    let sandbox = Sandbox::empty();
    let mut terminal = open_demo(&sandbox, 120, 36);
    terminal.go_to("BUILD_PLUGIN_ROCKS").press(LEFT).go_to("BUILD_PLUGIN_ZSTD").press(LEFT);
    terminal
        .sees("You asked for NO; it is STATIC")
        .sees("BUILD_PLUGIN_ROCKS = STATIC (your edit) depends on it");
    terminal.press("c").sees("Configured in").press("q").exits(0);

    let mut terminal = open_demo(&sandbox, 120, 36);
    terminal.go_to("BUILD_PLUGIN_ZSTD").sees("You asked for NO; it is STATIC");
    terminal.go_to("BUILD_PLUGIN_ROCKS").press(LEFT).sees_line(&[
        "BUILD_PLUGIN_ZSTD",
        "[NO]",
        "not built",
    ]);
    terminal.press("u").sees_line(&["BUILD_PLUGIN_ZSTD", "[STATIC]"]);
    terminal.press("\x12").sees_line(&["BUILD_PLUGIN_ZSTD", "[NO]"]).press("g").exits(0);
    assert_eq!(sandbox.cached("src/build", "BUILD_PLUGIN_ZSTD").unwrap(), "NO");
}

#[test]
fn the_detail_pane_foretells_an_edit_and_then_shows_its_chain() {
    let sandbox = Sandbox::empty();
    let mut terminal = open_demo(&sandbox, 160, 50);
    terminal.go_to("EMBEDDED").sees("ON would cause a conflict: WITH_TLS is both");
    terminal
        .go_to("BUILD_PLUGIN_CLUSTER")
        .sees_line(&["DYNAMIC would change", "WITH_REPLICATION to ON"]);
    terminal.press(LEFT).sees("other options changed");
    terminal.go_to("WITH_CHECKSUMS").sees_line(&["~ WITH_CHECKSUMS", "constrained by DURABILITY"]);
    terminal.sees("DURABILITY = FULL requires").sees("BUILD_PLUGIN_CLUSTER = DYNAMIC (your edit)");
}

#[test]
fn selector_values_that_would_conflict_are_marked() {
    let sandbox = Sandbox::empty();
    let mut terminal = open_demo(&sandbox, 120, 36);
    terminal.go_to("BUILD_PLUGIN_PAM").press(RIGHT).go_to("EMBEDDED").press(" ");
    terminal.go_to("BUILD_PLUGIN_PAM").sees_line(&[
        "BUILD_PLUGIN_PAM",
        "STATIC!",
        "DYNAMIC!",
        "[NO]",
    ]);
}

#[test]
fn plugins_follow_the_selection_as_it_is_typed_and_a_category_is_set_at_once() {
    let sandbox = Sandbox::empty();
    let mut terminal = open_demo(&sandbox, 120, 40);
    terminal.go_to("BUILD_PLUGIN_GPU").sees("the library tinygpu was not found");
    terminal.go_to("BUILD_PLUGIN_CLUSTER").sees("its libraries have not been looked for");
    terminal.go_to("PLUGINS").press("i;-csv").sees_line(&["BUILD_PLUGIN_CSV", "[NO]"]);
    terminal.press("x").sees("csvx").press(ESC).sees_line(&["BUILD_PLUGIN_CSV", "[DYNAMIC]"]);
    terminal.press("Cformat NO").sees("BUILD_PLUGIN_CSV to NO").press(ENTER);
    terminal.sees_line(&["* BUILD_PLUGIN_CSV", "[NO]"]).sees_line(&["* BUILD_PLUGIN_JSON", "[NO]"]);
    terminal.press("u").no_longer_sees("* BUILD_PLUGIN");
}

#[test]
fn type_errors_show_while_typing_and_a_validation_failure_lands_on_its_row() {
    let sandbox = Sandbox::empty();
    let mut terminal = open_demo(&sandbox, 120, 36);
    terminal.go_to("DURABILITY").press("ix").sees("which is not one of");
    terminal.press(ENTER).sees_line(&["! DURABILITY", "NORMALx"]).press("u");
    terminal.go_to("LISTEN_PORT").sees("checks this value when you configure");
    terminal.press(&format!("{ENTER}{CLEAR}0{ENTER}c")).sees("The configure failed").press(ESC);
    terminal.go_to("LISTEN_PORT").sees_line(&["! LISTEN_PORT", "conflict"]);
}

#[test]
fn an_edit_of_a_policy_holds_unless_the_project_has_set_it() {
    let sandbox = Sandbox::empty();
    let mut terminal = open_demo(&sandbox, 120, 36);
    terminal
        .go_to("CMTUI_POLICY_TDB0001")
        .press(RIGHT)
        .sees("your edit is kept, but the project overwrites it");
    terminal.go_to("CMTUI_POLICY_TDB0002").press(&format!("i{CLEAR}NEW{ENTER}"));
    terminal.sees_line(&["* CMTUI_POLICY_TDB0002", "[NEW]"]).press("g").exits(0);
    assert_eq!(sandbox.cached("src/build", "CMTUI_POLICY_TDB0002").unwrap(), "NEW");
}

#[test]
fn the_demo_is_not_copied_into_a_directory_with_other_files() {
    let sandbox = Sandbox::project("");
    sandbox.cmtui(&["demo", "src"]).exits(2).says("src is not empty");
    assert!(sandbox.read("src/CMakeLists.txt").contains("project(p NONE)"));
}
